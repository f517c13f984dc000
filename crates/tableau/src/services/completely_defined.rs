//! Classes that one told superclass defines completely: the simplest case of Tsarkov and Horrocks, "Optimised
//! Classification for Taxonomic Knowledge Bases" (2005).
//!
//! If the only rule that has `C` as a premise is `C ⊑ P`, and `¬C` occurs nowhere, then any element of `P` in any model
//! can be put into `C`. So `C` has just `P` and the superclasses of `P` above it, and needs no test. That keeps a very
//! deep hierarchy linear.

use crate::concept::Concept;
use crate::program::Program;

/// For each class, that `P` if it has one.
pub fn defining_superclasses(program: &Program, classes: &[Concept]) -> Vec<Option<Concept>> {
    let is_negated = program.negated_atoms();
    let superclass = |&class: &Concept| {
        let is_used = class.number() < Concept::RESERVED
            || is_negated[class.number()]
            || program.counted[class.number()]
            || !program.pairs[class.index()].is_empty()
            || !program.universals[class.index()].is_empty();
        match program.implied[class.index()] {
            [only] if !is_used => Some(only),
            _ => None,
        }
    };
    classes.iter().map(superclass).collect()
}
