//! One spelling for each inferred value.
//!
//! The engine keeps one literal for each value. A user who wrote `"07"^^xsd:int` expects that literal in the triples
//! that follow from it, and not a `7.0` from elsewhere in the file.

use hashbrown::HashMap;
use surnia_saturation::Closure;
use surnia_tables::vocabulary::{HAS_VALUE, ON_PROPERTY, SUB_PROPERTY_OF};
use surnia_tables::{Dictionary, Graph, Pair, Partition, TermId, Triple, pairs};

/// What gives a subject a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    /// An assertion about this subject, under any of its names.
    Assertion(TermId),
    /// An `owl:hasValue` restriction.
    Restriction,
}

pub(crate) struct Spellings<'a> {
    asserted: &'a Graph,
    /// The literals with one value.
    same_value: &'a Partition,
    /// The representative of each name that has another.
    representatives: HashMap<TermId, TermId>,
    /// The closed property hierarchy, between representatives.
    hierarchy: Graph,
    /// By origin and first spelling, the properties and spellings that the input has, for values with several.
    uses: HashMap<(Origin, TermId), Vec<Pair>>,
}

impl<'a> Spellings<'a> {
    /// `premises` are the asserted triples as the rules got them, and `facts` are those of the closure.
    pub fn new(
        dictionary: &Dictionary,
        asserted: &'a Graph,
        premises: &Graph,
        facts: &Graph,
        closure: &'a Closure,
    ) -> Self {
        let mut spellings = Self {
            asserted,
            same_value: &closure.values.spellings,
            representatives: HashMap::new(),
            hierarchy: Graph::default(),
            uses: HashMap::new(),
        };
        if spellings.same_value.is_empty() {
            return spellings;
        }
        for (&representative, names) in &closure.equal {
            let names = names.iter().filter(|name| !dictionary.literals().contains(name.0));
            spellings.representatives.extend(names.map(|&name| (name, representative)));
        }
        if let Some(edges) = facts.properties.get(&SUB_PROPERTY_OF) {
            spellings.hierarchy.add_pairs(SUB_PROPERTY_OF, edges.clone());
        }
        for (&property, pairs) in &premises.properties {
            for &(subject, object) in pairs.iter() {
                if !spellings.same_value.is_alone(object) {
                    spellings.add_use([subject, property, object], premises);
                }
            }
        }
        spellings
    }

    fn add_use(&mut self, [subject, predicate, literal]: Triple, premises: &Graph) {
        let (origin, property) = match pairs::starting_with(premises.pairs(ON_PROPERTY), subject).first() {
            Some(&(_, restricted)) if predicate == HAS_VALUE => (Origin::Restriction, restricted),
            _ => (Origin::Assertion(self.representative(subject)), predicate),
        };
        let new = (self.representative(property), literal);
        let uses = self.uses.entry((origin, self.same_value.find(literal))).or_default();
        if !uses.contains(&new) {
            uses.push(new);
        }
    }

    fn representative(&self, name: TermId) -> TermId {
        self.representatives.get(&name).copied().unwrap_or(name)
    }

    /// Whether a term is the first spelling of its value, as every term but some literals is.
    pub fn is_first(&self, term: TermId) -> bool {
        self.same_value.find(term) == term
    }

    /// The object to write for a triple that has a first spelling, or `None` if the triple is asserted in any.
    pub fn object(&self, [subject, predicate, first]: Triple) -> Option<TermId> {
        if self.same_value.is_alone(first) {
            return Some(first);
        }
        if self.same_value.names(&first).iter().any(|&object| self.asserted.contains([subject, predicate, object])) {
            return None;
        }
        let origins = [Origin::Assertion(self.representative(subject)), Origin::Restriction];
        let mut uses = origins.iter().filter_map(|&origin| self.uses.get(&(origin, first))).flatten();
        let target = self.representative(predicate);
        let is_subproperty = |&&(property, _): &&Pair| {
            property == target || self.hierarchy.contains([property, SUB_PROPERTY_OF, target])
        };
        let source = uses.clone().find(is_subproperty).or_else(|| uses.next());
        Some(source.map_or(first, |&(_, spelling)| spelling))
    }
}
