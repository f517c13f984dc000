//! What the engine needs to know about a program before it starts.

use oxrdf::NamedNodeRef;
use roaring::RoaringBitmap;
use surnia_datalog::{Condition, DatatypeMap, Program, Rule};
use surnia_tables::vocabulary::{DIFFERENT_FROM, FIRST, NIL, REST, SAME_AS};
use surnia_tables::{Dictionary, TermId};

use crate::atom::Argument;
use crate::plain;
use crate::specialise::{Template, unify_equated};

/// A program, sorted by how each rule is run.
#[derive(Clone)]
pub(crate) struct Compiled {
    pub templates: Vec<Template>,
    /// The constants that the rules match on.
    pub constants: RoaringBitmap,
    pub datatype_map: DatatypeMap,
    /// The id of each datatype of that map.
    pub datatypes: Vec<TermId>,
    pub has_equality: bool,
    pub reads_literals: bool,
    pub reads_numbered_properties: bool,
    /// Whether literals with one value are equal, as by `dt-eq`.
    pub equates_values: bool,
    /// Whether literals with different values differ, as by `dt-diff`.
    pub separates_values: bool,
}

impl Compiled {
    pub fn new(program: &Program, dictionary: &mut Dictionary) -> Self {
        let rules = plain::intern(&program.rules, dictionary);
        let datatypes = program.datatype_map.datatypes().iter();
        let mut compiled = Self {
            templates: Vec::new(),
            constants: [SAME_AS, DIFFERENT_FROM, FIRST, REST, NIL].map(|term| term.0).into(),
            datatype_map: program.datatype_map,
            datatypes: datatypes
                .map(|datatype| dictionary.intern(NamedNodeRef::new_unchecked(datatype.iri())))
                .collect(),
            has_equality: !program.equality_axioms.is_empty(),
            reads_literals: false,
            reads_numbered_properties: false,
            equates_values: false,
            separates_values: false,
        };
        for (position, rule) in rules.into_iter().enumerate() {
            if !program.equality_axioms.contains(&position) {
                compiled.add(rule);
            }
        }
        compiled
    }

    /// Adds a rule that is no axiom of equality.
    pub fn add(&mut self, rule: Rule<TermId>) {
        for condition in &rule.body {
            match condition {
                Condition::SameValue(..) => self.equates_values = true,
                Condition::DifferentValue(..) => self.separates_values = true,
                Condition::InValueSpace { .. } | Condition::OutsideValueSpace { .. } => self.reads_literals = true,
                Condition::NumberedProperty(_) => self.reads_numbered_properties = true,
                _ => {}
            }
        }
        // The engine stands in for these two rules.
        if matches!(rule.body[..], [Condition::SameValue(..) | Condition::DifferentValue(..)]) {
            self.reads_literals = true;
            return;
        }
        let template = Template::new(if self.has_equality { unify_equated(rule) } else { rule });
        self.constants.extend(template.rule.patterns().flatten().filter_map(Argument::constant).map(|term| term.0));
        self.templates.push(template);
    }
}
