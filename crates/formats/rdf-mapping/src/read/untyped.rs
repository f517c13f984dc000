//! The kinds of the properties that have no OWL type, as reasoning reads them.
//!
//! Such a property is logical if it has a domain, a range or another logical axiom, or a logical property above or
//! below it. It is then an object property, a data property or both, by its values and by what its axioms call for.
//! The others are annotation properties.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use surnia_tables::{Graph, Pair, Partition, TermId};

use super::Reader;
use super::kinds::{ANNOTATION, DATA, OBJECT, PROPERTY};
use crate::bits::Bits;
use crate::words::Word;

pub(super) const LOGICAL: u8 = OBJECT | DATA;

/// For each property, those at the other end of some axioms.
type Edges = BTreeMap<TermId, Vec<TermId>>;

/// The logical properties without an OWL type, each with its kinds so far.
type Kinds = BTreeMap<TermId, u8>;

impl Reader<'_> {
    pub(super) fn type_untyped_properties(&mut self, context: &Graph) {
        for switch in Vec::from_iter(self.rule_switches()) {
            self.declared[switch.index()] = ANNOTATION;
        }
        self.note_two_sided_declarations();
        let inverse_functional = self.forget_inverse_functional_declarations(context);
        let mut kinds = self.with_logical_axioms();
        let (above, neighbours) = self.hierarchy(&kinds);
        self.spread_logic(&mut kinds, &neighbours);
        for (&property, kind) in &mut kinds {
            *kind |= self.kinds_of_values(property);
        }
        pass_up(&mut kinds, &above);
        pass_to_unused(&mut kinds, &neighbours);
        pass_up(&mut kinds, &above);

        for (property, kind) in kinds {
            if inverse_functional.contains(&property) {
                self.declared[property.index()] |= kind;
            } else {
                self.guessed[property.index()] |= kind;
            }
            if kind == LOGICAL {
                self.two_sided.insert(property);
            }
        }
    }

    /// A property of both logical kinds is used both ways if it has both kinds of value, or if other documents say so.
    fn note_two_sided_declarations(&mut self) {
        let of_both_kinds = (0..self.declared.len() as u32).map(TermId);
        let of_both_kinds = of_both_kinds.filter(|property| self.declared[property.index()] & PROPERTY == LOGICAL);
        let is_declared_here = |it| self.is_a(it, Word::ObjectProperty) || self.is_a(it, Word::DatatypeProperty);
        let used_both_ways = of_both_kinds.filter(|&it| self.kinds_of_values(it) == LOGICAL || !is_declared_here(it));
        self.two_sided = used_both_ways.collect();
    }

    /// `owl:InverseFunctionalProperty` declares an object property in OWL 1, but people give it literals too.
    fn forget_inverse_functional_declarations(&mut self, context: &Graph) -> HashSet<TermId> {
        let declaration = |property| [property, self.words.term(Word::Type), self.words.term(Word::ObjectProperty)];
        let is_declared =
            |property| self.graph.contains(declaration(property)) || context.contains(declaration(property));
        let undeclared: HashSet<TermId> = self
            .members(Word::InverseFunctionalProperty)
            .filter(|&property| self.is_iri(property) && self.declared[property.index()] & PROPERTY == OBJECT)
            .filter(|&property| !is_declared(property) && !self.is_reserved(property))
            .collect();
        for property in &undeclared {
            self.declared[property.index()] &= !OBJECT;
        }
        undeclared
    }

    /// The predicates by which Protégé disables a rule. They annotate it, though some files declare them data properties.
    fn rule_switches(&self) -> impl Iterator<Item = TermId> {
        self.graph
            .properties
            .keys()
            .copied()
            .filter(|&predicate| self.text(predicate).ends_with("swrla.owl#isRuleEnabled>"))
    }

    fn is_untyped(&self, property: TermId) -> bool {
        !self.has_owl_type(property) && self.is_iri(property)
    }

    /// The untyped properties that have a logical axiom of their own, with the kinds that those call for.
    fn with_logical_axioms(&mut self) -> Kinds {
        let mut properties: Vec<TermId> = self.members(Word::FunctionalProperty).collect();
        properties.extend(self.pairs(Word::OnProperty).iter().map(|pair| pair.1));
        for word in [Word::Domain, Word::Range] {
            properties.extend(self.pairs(word).iter().map(|pair| pair.0));
        }
        for word in [Word::EquivalentProperty, Word::PropertyDisjointWith] {
            let is_annotation = |property: TermId| self.declared[property.index()] & PROPERTY == ANNOTATION;
            let logical = self.pairs(word).iter().filter(|pair| !is_annotation(pair.0) && !is_annotation(pair.1));
            properties.extend(logical.flat_map(|&(first, second)| [first, second]));
        }
        for &(_, key) in self.pairs(Word::HasKey) {
            properties.extend(self.peek_list(key));
        }
        properties.extend(self.disjoint_properties().into_iter().flatten());

        let demands = self.demanded_kinds().into_iter().chain(properties.into_iter().map(|property| (property, 0)));
        let mut kinds = Kinds::new();
        for (property, kind) in demands.filter(|demand| self.is_untyped(demand.0)) {
            *kinds.entry(property).or_default() |= kind;
        }
        kinds
    }

    fn disjoint_properties(&mut self) -> Vec<Vec<TermId>> {
        let lists: Vec<TermId> =
            self.members(Word::AllDisjointProperties).filter_map(|node| self.value(node, Word::Members)).collect();
        lists.into_iter().map(|list| self.peek_list(list)).collect()
    }

    /// The properties that must have the kinds of each, and those that an axiom compares it with in any way.
    fn hierarchy(&mut self, logical: &Kinds) -> (Edges, Edges) {
        let mut alike = [self.pairs(Word::EquivalentProperty), self.pairs(Word::PropertyDisjointWith)].concat();
        for list in self.disjoint_properties() {
            alike.extend(list.windows(2).map(|pair| (pair[0], pair[1])));
        }
        alike.extend(self.same_properties(logical));

        let mut above = Edges::new();
        let mut neighbours = Edges::new();
        let both_ways = alike.iter().flat_map(|&(first, second)| [(first, second), (second, first)]);
        for (sub, sup) in self.pairs(Word::SubPropertyOf).iter().copied().chain(both_ways) {
            above.entry(sub).or_default().push(sup);
            neighbours.entry(sub).or_default().push(sup);
            neighbours.entry(sup).or_default().push(sub);
        }
        (above, neighbours)
    }

    /// Pairs of properties that `owl:sameAs` triples link, which states their equivalence too.
    fn same_properties(&self, logical: &Kinds) -> Vec<Pair> {
        let mut others = Bits::new(self.declared.len());
        let in_hierarchy = self.pairs(Word::SubPropertyOf).iter().flat_map(|&(sub, sup)| [sub, sup]);
        let predicates = self.graph.properties.keys().chain(logical.keys()).copied();
        for term in predicates.chain(self.members(Word::Property)).chain(in_hierarchy) {
            others.insert(term);
        }
        let is_property = |term: TermId| self.has_owl_type(term) || others.contains(term);
        let equations = self.pairs(Word::SameAs);
        if !equations.iter().any(|pair| is_property(pair.0) || is_property(pair.1)) {
            return Vec::new();
        }
        let mut equal = Partition::default();
        for &(first, second) in equations.iter() {
            equal.join(first, second);
        }
        let mut pairs = Vec::new();
        for names in equal.sets().into_values() {
            let properties = Vec::from_iter(names.iter().copied().filter(|&name| is_property(name)));
            pairs.extend(properties.windows(2).map(|pair| (pair[0], pair[1])));
        }
        pairs
    }

    /// Adds the untyped properties that are linked to a logical one. Next to a declared one they get its kinds.
    fn spread_logic(&self, kinds: &mut Kinds, neighbours: &Edges) {
        let declared = |term: TermId| if self.is_blank(term) { OBJECT } else { self.declared[term.index()] & LOGICAL };
        let mut open: Vec<TermId> =
            neighbours.keys().copied().filter(|&term| declared(term) != 0 || kinds.contains_key(&term)).collect();
        while let Some(from) = open.pop() {
            for &to in neighbours[&from].iter().filter(|&&to| self.is_untyped(to)) {
                if !kinds.contains_key(&to) {
                    open.push(to);
                }
                *kinds.entry(to).or_default() |= declared(from);
            }
        }
    }

    fn kinds_of_values(&self, property: TermId) -> u8 {
        if !self.is_ordinary_property(property) {
            return 0;
        }
        let kind = |pair: &Pair| if self.literals.contains(pair.1) { DATA } else { OBJECT };
        self.graph.pairs(property).iter().fold(0, |kinds, pair| kinds | kind(pair))
    }

    /// Whether an axiom speaks of a property without an OWL type, so that the two purposes may read it differently.
    pub(super) fn has_untyped_schema(&self) -> bool {
        let is_guessed = self.guessed.iter().any(|kinds| kinds & PROPERTY != 0);
        let is_loose = |property: TermId| self.is_iri(property) && !self.is_a(property, Word::ObjectProperty);
        is_guessed
            || self.declared.iter().any(|kinds| kinds & LOGICAL == LOGICAL)
            || self.rule_switches().any(|switch| self.declared[switch.index()] & LOGICAL != 0)
            || self.members(Word::InverseFunctionalProperty).any(is_loose)
            || self.pairs(Word::Domain).iter().any(|pair| self.is_untyped(pair.0))
            || self.pairs(Word::SubPropertyOf).iter().any(|pair| self.is_untyped(pair.0) || self.is_untyped(pair.1))
            || self.members(Word::AllDisjointProperties).next().is_some() && !self.undeclared.is_empty()
            || self.pairs(Word::SameAs).iter().any(|pair| self.has_owl_type(pair.0) != self.has_owl_type(pair.1))
    }
}

/// Gives each property the kinds of those below it, whose values it has.
fn pass_up(kinds: &mut Kinds, above: &Edges) {
    let mut open: Vec<TermId> = kinds.keys().copied().collect();
    while let Some(sub) = open.pop() {
        let own = kinds[&sub];
        for sup in above.get(&sub).into_iter().flatten() {
            if let Some(kind) = kinds.get_mut(sup).filter(|kind| own & !**kind != 0) {
                *kind |= own;
                open.push(*sup);
            }
        }
    }
}

/// Gives a property whose kind is still unknown that of a neighbour, or else makes it an object property.
fn pass_to_unused(kinds: &mut Kinds, neighbours: &Edges) {
    let mut open: Vec<TermId> = kinds.iter().filter(|(_, kind)| **kind != 0).map(|(&property, _)| property).collect();
    while let Some(from) = open.pop() {
        let own = kinds[&from];
        for to in neighbours.get(&from).into_iter().flatten() {
            if let Some(kind) = kinds.get_mut(to).filter(|kind| **kind == 0) {
                *kind = own;
                open.push(*to);
            }
        }
    }
    for kind in kinds.values_mut().filter(|kind| **kind == 0) {
        *kind = OBJECT;
    }
}
