//! What the engine needs to know about a program before it starts.

use oxrdf::NamedNodeRef;
use roaring::RoaringBitmap;
use surnia_datalog::{Condition, Program, Rule};
use surnia_tables::vocabulary::{DIFFERENT_FROM, FIRST, NIL, REST, SAME_AS};
use surnia_tables::{Dictionary, TermId, bitmap};

use crate::atom::Argument;
use crate::plain;
use crate::specialise::Template;

/// A program, sorted by how each rule is run.
pub(crate) struct Compiled {
    pub templates: Vec<Template>,
    /// The constants that the rules match on.
    pub constants: RoaringBitmap,
    /// The id of each datatype of the program's map.
    pub datatypes: Vec<TermId>,
    pub has_equality: bool,
    pub reads_literals: bool,
    pub reads_numbered_properties: bool,
    pub equates_values: bool,
    pub separates_values: bool,
}

impl Compiled {
    pub fn new(program: &Program, dictionary: &mut Dictionary) -> Self {
        let has =
            |test: fn(&Condition<oxrdf::Term>) -> bool| program.rules.iter().flat_map(|rule| &rule.body).any(test);
        let has_equality = !program.equality_axioms.is_empty();
        let is_built_in = |position: usize, rule: &Rule<TermId>| {
            program.equality_axioms.contains(&position)
                || matches!(rule.body[..], [Condition::SameValue(..) | Condition::DifferentValue(..)])
        };
        let rules = plain::intern(program, dictionary).into_iter().enumerate();
        let templates: Vec<Template> = rules
            .filter(|(position, rule)| !is_built_in(*position, rule))
            .map(|(_, rule)| Template::new(rule, has_equality))
            .collect();
        let patterns = templates.iter().flat_map(|template| template.rule.body.iter().flat_map(Condition::patterns));
        let constants = patterns.flatten().filter_map(Argument::constant).map(|term| term.0);
        let built_in = [SAME_AS, DIFFERENT_FROM, FIRST, REST, NIL];
        Self {
            constants: bitmap(constants.chain(built_in.map(|term| term.0)).collect()),
            templates,
            datatypes: program
                .datatype_map
                .datatypes()
                .iter()
                .map(|datatype| dictionary.intern(NamedNodeRef::new_unchecked(datatype.iri())))
                .collect(),
            has_equality,
            reads_literals: has(|condition| {
                matches!(
                    condition,
                    Condition::InValueSpace { .. }
                        | Condition::OutsideValueSpace { .. }
                        | Condition::SameValue(..)
                        | Condition::DifferentValue(..)
                )
            }),
            reads_numbered_properties: has(|condition| matches!(condition, Condition::NumberedProperty(_))),
            equates_values: has(|condition| matches!(condition, Condition::SameValue(..))),
            separates_values: has(|condition| matches!(condition, Condition::DifferentValue(..))),
        }
    }
}
