//! One spelling for each inferred value.
//!
//! The engine keeps one literal for each value. A user who wrote `"07"^^xsd:int` expects that literal in the triples
//! that follow from it, and not a `7.0` from elsewhere in the file.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_saturation::LiteralValues;
use surnia_tables::vocabulary::{HAS_VALUE, ON_PROPERTY, SUB_PROPERTY_OF};
use surnia_tables::{Dictionary, Graph, Pair, TermId, Triple, pairs};

pub(crate) struct Spellings<'a> {
    asserted: &'a Graph,
    values: &'a LiteralValues,
    /// The literals whose value has several spellings.
    varied: RoaringBitmap,
    /// The other spellings of each first one.
    others: HashMap<TermId, Vec<TermId>>,
    /// The representative of each name that has another.
    representatives: HashMap<TermId, TermId>,
    /// The closed property hierarchy, between representatives.
    hierarchy: Graph,
    /// The properties and spellings with which a subject has a value, or restrictions (`None`) do.
    uses: HashMap<(Option<TermId>, TermId), Vec<Pair>>,
}

impl<'a> Spellings<'a> {
    /// `premises` are the asserted triples as the rules got them.
    pub fn new(
        dictionary: &Dictionary,
        [asserted, premises]: [&'a Graph; 2],
        facts: &Graph,
        equal: &BTreeMap<TermId, Vec<TermId>>,
        values: &'a LiteralValues,
    ) -> Self {
        let varied = values.first_spelling.iter().flat_map(|(later, first)| [later.0, first.0]);
        let varied = surnia_tables::bitmap(varied.collect());
        let (others, representatives, hierarchy, uses) = Default::default();
        let mut spellings = Self { asserted, values, varied, others, representatives, hierarchy, uses };
        if spellings.varied.is_empty() {
            return spellings;
        }
        for (&later, &first) in &values.first_spelling {
            spellings.others.entry(first).or_default().push(later);
        }
        for (&representative, names) in equal {
            let names = names.iter().filter(|name| !dictionary.literals().contains(name.0));
            spellings.representatives.extend(names.map(|&name| (name, representative)));
        }
        spellings
            .hierarchy
            .properties
            .extend(facts.properties.get(&SUB_PROPERTY_OF).map(|edges| (SUB_PROPERTY_OF, edges.clone())));
        for (&property, pairs) in &premises.properties {
            pairs.iter().for_each(|&(subject, object)| spellings.note([subject, property, object], premises));
        }
        spellings
    }

    fn note(&mut self, [subject, predicate, literal]: Triple, premises: &Graph) {
        if !self.varied.contains(literal.0) {
            return;
        }
        let restricted = pairs::starting_with(premises.pairs(ON_PROPERTY), subject).first();
        let (user, property) = match restricted {
            Some(&(_, property)) if predicate == HAS_VALUE => (None, property),
            _ => (Some(self.representative(subject)), predicate),
        };
        let one = (self.representative(property), literal);
        let uses = self.uses.entry((user, self.values.first(literal))).or_default();
        if !uses.contains(&one) {
            uses.push(one);
        }
    }

    fn representative(&self, name: TermId) -> TermId {
        self.representatives.get(&name).copied().unwrap_or(name)
    }

    /// Whether a term is the first spelling of its value, as every term but some literals is.
    pub fn is_first(&self, term: TermId) -> bool {
        self.values.first(term) == term
    }

    /// The object to write for a triple that has a first spelling, or `None` if the triple is asserted in any.
    pub fn object(&self, [subject, predicate, first]: Triple) -> Option<TermId> {
        let Some(others) = self.others.get(&first) else { return Some(first) };
        if [first].iter().chain(others).any(|&object| self.asserted.contains([subject, predicate, object])) {
            return None;
        }
        let users = [Some(self.representative(subject)), None];
        let mut uses = users.iter().filter_map(|&user| self.uses.get(&(user, first))).flatten();
        let target = self.representative(predicate);
        let is_source = |&&(property, _): &&Pair| {
            property == target || self.hierarchy.contains([property, SUB_PROPERTY_OF, target])
        };
        Some(uses.clone().find(is_source).or_else(|| uses.next()).map_or(first, |&(_, spelling)| spelling))
    }
}
