//! Ontologies in OWL 2 RL with `r value a` as a superclass, where assertions can change the hierarchies.
//!
//! An inclusion holds there if the rules derive it, or a clash, for a fresh member or a fresh pair. Those reach the
//! assertions only by their links to such an `a`. If the axioms have a [`Flow`] and `a` has a link by `r` already, a
//! further one adds nothing to `a`. What comes back along it depends on the classes and the other names of `a` alone.
//! So the hierarchies stay while those do, and any change to the names is a fallback of the rules.

use roaring::RoaringBitmap;
use surnia_owl::{Factory, Role};
use surnia_tables::vocabulary::{THING, TYPE};
use surnia_tables::{Index, Pattern, TermId, Triple};

use super::flow::Flow;
use crate::{Encoding, Premise};

#[derive(Default)]
pub(crate) struct Nominals {
    pub individuals: RoaringBitmap,
    /// The links to each.
    pub links: Vec<Pattern>,
}

impl Nominals {
    pub fn of(premise: &Premise, encoding: &Encoding, factory: &mut Factory) -> Option<Self> {
        let values = Flow::of(&encoding.encode_axioms(&premise.axioms, factory), factory)?.values;
        let link = |&(role, value): &(Role, TermId)| {
            let name = role.property.term();
            if role.is_inverse { [Some(value), name, None] } else { [None, name, Some(value)] }
        };
        Some(Self {
            individuals: values.iter().map(|value| value.1.0).collect(),
            links: values.iter().map(link).collect(),
        })
    }

    /// Whether two closures, which differ at most in `touched`, have the same hierarchies.
    pub fn keep_hierarchies(&self, old: &Index, new: &Index, touched: &[Triple]) -> bool {
        // The closure lists only some members of `owl:Thing`.
        let is_retyped = |&fact: &Triple| {
            fact[1] == TYPE
                && fact[2] != THING
                && self.individuals.contains(fact[0].0)
                && old.contains(fact) != new.contains(fact)
        };
        self.links.iter().all(|&link| old.has(link) && new.has(link)) && !touched.iter().any(is_retyped)
    }
}
