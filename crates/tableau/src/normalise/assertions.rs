//! Reads the tables of plain assertions, with the *value partition*.
//!
//! Most literals matter only by the data ranges that they are in. Such a literal is replaced by its *region*: the
//! values that no data range of the ontology distinguishes from it. That is weaker, so it is sound. It loses nothing as
//! long as the value is never compared with another asserted one, since exchanging two values of a region turns a model
//! into a model.

use foldhash::HashMap;
use roaring::RoaringBitmap;
use surnia_datatypes::ranges::{Datum, Unsupported, ValueSet};
use surnia_owl::task::datum;
use surnia_owl::{Node, Tag};
use surnia_tables::{Graph, Lists, Pair, TermId, bitmap, components, text, vocabulary};

use super::nnf::{Id, TRUE};
use super::{Builder, Precision};
use crate::concept::{Concept, Role};
use crate::program::Kind;
use crate::roles::Roles;

/// The assertions of one data property.
pub struct DataTable<'a> {
    pub role: Role,
    runs: Vec<&'a [Pair]>,
}

impl DataTable<'_> {
    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.runs.iter().copied().flatten().copied()
    }
}

/// What the axioms can observe of the values of a data property.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Observed {
    /// Whether they are in its ranges.
    Range,
    /// Which data ranges they are in.
    Region,
    /// How many there are.
    Count,
    /// Which they are.
    Identity,
}

struct ValuePartition {
    /// The data ranges of the axioms.
    sets: Vec<ValueSet>,
    /// The values of the literals of the axioms.
    named: Vec<Datum>,
    /// By the sets that they are in, with one of their values.
    regions: HashMap<u128, (Id, Datum)>,
    of_literal: HashMap<TermId, Option<Id>>,
    /// The number of the atoms that the axioms have made.
    axiom_atoms: usize,
}

impl<'a> Builder<'a> {
    /// Reads the classes and the object properties, and returns the tables of the data properties.
    pub fn object_tables(&mut self, graph: &'a Graph) -> Vec<DataTable<'a>> {
        let is_data = |pair: &Pair| self.individuals.get(pair.1.index()).is_none_or(|&number| number == u32::MAX);
        let mut tables = Vec::new();
        for &name in graph.properties.keys() {
            if !matches!(name, vocabulary::TOP_OBJECT_PROPERTY | vocabulary::TOP_DATA_PROPERTY) {
                let runs = graph.pairs(name).chunk_by(|a, b| is_data(a) == is_data(b));
                let (values, links): (Vec<&[Pair]>, Vec<&[Pair]>) = runs.partition(|run| is_data(&run[0]));
                tables.push((name, values, links));
            }
        }
        // Growing these step by step would leave as much memory behind again. A data value becomes a type.
        let edges: usize = tables.iter().flat_map(|(_, _, links)| links).map(|run| run.len()).sum();
        self.assertions.edges.reserve(edges);
        self.assertions.types.reserve(graph.len() as usize - edges);

        for (&class, members) in &graph.classes {
            let class = self.class_named(class);
            self.assertions.types.extend(members.iter().map(|member| (self.individuals[member as usize], class)));
        }
        let mut data_tables = Vec::new();
        for (name, values, links) in tables {
            for run in links {
                let role = self.property(name, Tag::ObjectProperty);
                let edge = |pair: &Pair| (self.individuals[pair.0.index()], role, self.individuals[pair.1.index()]);
                self.assertions.edges.extend(run.iter().map(edge));
            }
            if !values.is_empty() {
                data_tables.push(DataTable { role: self.property(name, Tag::DataProperty), runs: values });
            }
        }
        data_tables
    }

    pub fn may_replace_literals(&self) -> bool {
        self.settings.value_partition && self.provisions.precision != Precision::Exact
    }

    /// With [`Precision::ExactFor`], the only value that another individual has of a counted property is replaced too.
    /// That is right for models in which it equals no other, and it is marked as inexact.
    pub fn data_tables(&mut self, tables: &[DataTable<'_>], roles: &Roles) {
        if tables.is_empty() {
            return;
        }
        let exact = self.exact_individuals();
        let mut partition = self.value_partition();
        let most_sets = self.settings.limits.partitioned_ranges.min(u128::BITS as usize);
        let is_partitioned = self.may_replace_literals() && partition.sets.len() <= most_sets;
        let families = self.families(roles);
        let observed: Vec<Observed> = tables
            .iter()
            .map(|table| if is_partitioned { self.observed(table.role, roles, &families) } else { Observed::Identity })
            .collect();
        let counts = count_values(tables, &observed, &families);
        let mut inexact = Vec::new();
        for (table, &observed) in tables.iter().zip(&observed) {
            let mut concepts: HashMap<Id, Concept> = HashMap::default();
            for (subject, literal) in table.pairs() {
                let individual = self.individuals[subject.index()];
                let is_replaced = match observed {
                    Observed::Range | Observed::Region => true,
                    Observed::Count => {
                        exact.as_ref().is_some_and(|exact| !exact.contains(individual))
                            && counts[&(subject, families[table.role.0 as usize])] == 1
                    }
                    Observed::Identity => false,
                };
                let region = if is_replaced { self.region(&mut partition, literal) } else { None };
                if region.is_some() {
                    self.shortcuts.has_replaced_literals = true;
                    if observed == Observed::Count {
                        inexact.push(individual);
                    }
                }
                let values = region.unwrap_or_else(|| self.data_range(Node::leaf(Tag::Literal, literal)));
                let concept = *concepts.entry(values).or_insert_with(|| {
                    if observed == Observed::Range && region.is_some() {
                        let sample = partition.regions.values().find(|(id, _)| *id == values).map(|(_, value)| value);
                        self.unobserved_value(table.role, sample, roles)
                    } else {
                        self.asserted_value(table.role, values, partition.axiom_atoms)
                    }
                });
                self.assertions.types.push((individual, concept));
            }
        }
        self.assertions.inexact = bitmap(inexact);
    }

    /// None if no individual may be inexact.
    fn exact_individuals(&self) -> Option<RoaringBitmap> {
        let Precision::ExactFor(exact) = &self.provisions.precision else { return None };
        if self.has_nominals {
            return None;
        }
        Some(exact | bitmap(self.assertions.same.iter().flat_map(|&(first, second)| [first, second]).collect()))
    }

    fn value_partition(&self) -> ValuePartition {
        let is_literal = |set: usize| {
            let atom = self.atoms[&Kind::Values(set as u32)];
            self.literals.binary_search_by_key(&atom, |literal| literal.0).is_ok()
        };
        ValuePartition {
            sets: (0..self.values.len()).filter(|&set| !is_literal(set)).map(|set| self.values[set].clone()).collect(),
            named: self.data.keys().cloned().collect(),
            regions: HashMap::default(),
            of_literal: HashMap::default(),
            axiom_atoms: self.kinds.len(),
        }
    }

    fn observed(&self, role: Role, roles: &Roles, families: &[u32]) -> Observed {
        let is_above = |other: Role| roles.implies(role, other);
        let is_simple_range = |range: Concept| {
            matches!(self.kinds[range.number()], Kind::Values(_))
                || self.unknown_datatypes.values().any(|&known| known == range)
        };
        if roles.has_disjoint(role) || self.keys.iter().flat_map(|key| &key.1).any(|&other| is_above(other)) {
            Observed::Identity
        } else if self.kinds.iter().any(|kind| matches!(kind, Kind::AtMost(bound) if is_above(bound.role))) {
            // A merge can give the value any property of the family, and one of those may be disjoint from another.
            let own = families[role.0 as usize];
            let mut family = (0..roles.count() as u32).filter(|&other| families[other as usize] == own);
            if family.any(|other| roles.has_disjoint(Role(other))) { Observed::Identity } else { Observed::Count }
        } else if self.universals.iter().any(|all| is_above(all.1) || is_above(all.1.inverse()))
            || self.ranges.iter().any(|range| is_above(range.0) && !is_simple_range(range.1))
        {
            Observed::Region
        } else {
            Observed::Range
        }
    }

    /// By role: its connected component in the hierarchy.
    fn families(&self, roles: &Roles) -> Vec<u32> {
        let both = self.inclusions.iter().flat_map(|&(sub, sup)| [(sub.0, sup.0), (sup.0, sub.0)]);
        let related = Lists::new(roles.count(), &both.collect::<Vec<_>>());
        components(roles.count(), |role| related[role].iter().copied())
    }

    /// The type that stands for an assertion. No axiom concludes it, so it tells asserted values from derived ones.
    fn asserted_value(&mut self, role: Role, values: Id, axiom_atoms: usize) -> Concept {
        let has = self.expressions.at_least(1, role, values);
        let name = self.name(has);
        let own = if name.number() < axiom_atoms { self.fresh() } else { name };
        self.imply(own, name);
        if let Kind::AtLeast(bound) = self.kinds[name.number()] {
            self.assertions.values.push((own, bound));
        }
        own
    }

    /// The region of a literal. None if the axioms have the literal, or if it has no value.
    fn region(&mut self, partition: &mut ValuePartition, literal: TermId) -> Option<Id> {
        let node = Node::leaf(Tag::Literal, literal);
        let text = self.factory.dictionary.text(literal);
        let is_plain_text =
            || text.ends_with('"') && text.bytes().all(|byte| matches!(byte, b' '..=b'[' | b']'..=b'~'));
        if partition.sets.is_empty() && partition.named.is_empty() && is_plain_text() {
            return Some(TRUE);
        }
        if let Some(&region) = partition.of_literal.get(&literal) {
            return region;
        }
        let region = match datum(node, self.factory) {
            Ok(value) if self.data.get(&value).is_none_or(|atom| atom.number() >= partition.axiom_atoms) => {
                Some(self.region_of_value(partition, value))
            }
            Err(Unsupported::UnknownDatatype) if !self.read.contains_key(&node) => {
                let atom = self.unknown_datatype(text::literal(text)?.datatype);
                Some(self.expressions.literal(atom))
            }
            _ => None,
        };
        partition.of_literal.insert(literal, region);
        region
    }

    fn region_of_value(&mut self, partition: &mut ValuePartition, value: Datum) -> Id {
        let membership = partition.sets.iter().fold(0, |bits, set| bits << 1 | u128::from(set.contains(&value)));
        if let Some(&(region, _)) = partition.regions.get(&membership) {
            return region;
        }
        let mut values = ValueSet::of_all(&partition.named).not();
        for set in &partition.sets {
            values = if set.contains(&value) { values.and(set) } else { values.and(&set.not()) };
        }
        let atom = self.values(values);
        let region = self.expressions.literal(atom);
        partition.regions.insert(membership, (region, value));
        region
    }

    /// What it means for an element to have a value that only the ranges of the role observe.
    fn unobserved_value(&mut self, role: Role, sample: Option<&Datum>, roles: &Roles) -> Concept {
        let has = self.fresh();
        for (over, concept) in self.ranges.clone() {
            if roles.implies(role.inverse(), over) {
                self.imply(has, concept);
            } else if roles.implies(role, over)
                && let Kind::Values(set) = self.kinds[concept.number()]
                && let Some(value) = sample
                && self.values[set as usize].contains(value) == concept.is_negative()
            {
                return Concept::BOTTOM;
            }
        }
        has
    }
}

/// How many counted values each individual has in each family.
fn count_values(tables: &[DataTable<'_>], observed: &[Observed], families: &[u32]) -> HashMap<(TermId, u32), u32> {
    let mut counts = HashMap::default();
    for (table, observed) in tables.iter().zip(observed) {
        if matches!(observed, Observed::Count | Observed::Identity) {
            for (subject, _) in table.pairs() {
                *counts.entry((subject, families[table.role.0 as usize])).or_default() += 1;
            }
        }
    }
    counts
}
