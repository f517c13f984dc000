//! Reads the tables of plain assertions.
//!
//! Most literals matter only by the data ranges that they are in. Such a literal is replaced by its *cell*: the values
//! that no data range of the ontology tells from it. That is weaker, so it is sound. It loses nothing as long as the
//! value is never compared with another asserted one, since exchanging two values of a cell turns a model into a model.

use foldhash::HashMap;
use roaring::RoaringBitmap;
use surnia_datatypes::ranges::{Datum, Unsupported, ValueSet};
use surnia_owl::task::datum;
use surnia_owl::{Node, Tag};
use surnia_tables::{Graph, Pair, TermId, bitmap, components, text, vocabulary};

use super::Builder;
use super::expression::{Id, TRUE};
use crate::concept::{Concept, Role};
use crate::program::Kind;
use crate::roles::Roles;

/// With more data ranges than this, literals stay as they are.
const RANGES: usize = 128;

/// How much an ontology asks about the values of a data property.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Interest {
    /// Whether they are in its ranges.
    Range,
    /// Which data ranges they are in.
    Cell,
    /// How many there are.
    Count,
    /// Which they are.
    Identity,
}

struct Cells {
    /// The data ranges of the axioms, and whether a value is one of their literals.
    sets: Vec<ValueSet>,
    named: Vec<Datum>,
    /// By the sets that they are in, with one of their values.
    cells: HashMap<u128, (Id, Datum)>,
    of_literal: HashMap<TermId, Option<Id>>,
}

impl<'a> Builder<'a> {
    /// Takes in the classes and the object properties, and returns the tables of the data properties.
    pub fn object_tables(&mut self, graph: &'a Graph) -> Vec<(Role, Vec<&'a [Pair]>)> {
        for (&class, members) in &graph.classes {
            let class = self.class_named(class);
            self.assertions.types.extend(members.iter().map(|member| (self.places[member as usize], class)));
        }
        let is_data = |pair: &Pair| self.places.get(pair.1.index()).is_none_or(|&place| place == u32::MAX);
        let is_top = |name: &TermId| matches!(*name, vocabulary::TOP_OBJECT_PROPERTY | vocabulary::TOP_DATA_PROPERTY);
        let split = |&name: &TermId| {
            let runs = graph.pairs(name).chunk_by(|a, b| is_data(a) == is_data(b));
            (name, runs.partition::<Vec<&[Pair]>, _>(|run| is_data(&run[0])))
        };
        let tables: Vec<_> = graph.properties.keys().filter(|name| !is_top(name)).map(split).collect();
        let mut data_tables = Vec::new();
        for (name, (values, links)) in tables {
            for run in links {
                let role = self.property(name, false);
                let edge = |pair: &Pair| (self.places[pair.0.index()], role, self.places[pair.1.index()]);
                self.assertions.edges.extend(run.iter().map(edge));
            }
            if !values.is_empty() {
                data_tables.push((self.property(name, true), values));
            }
        }
        data_tables
    }

    /// With `exact`, the only value that another individual has of a counted property is replaced too. That is right
    /// for models in which it equals no other, and it is marked as inexact.
    pub fn data_tables(&mut self, tables: &[(Role, Vec<&[Pair]>)], roles: &Roles, exact: Option<&RoaringBitmap>) {
        let equal = bitmap(self.assertions.same.iter().flat_map(|&pair| <[u32; 2]>::from(pair)).collect());
        let (exact, mut inexact) = (exact.map(|exact| exact | equal), Vec::new());
        let is_literal =
            |set: usize| self.literals.binary_search_by_key(&self.atoms[&Kind::Values(set as u32)], |it| it.0).is_ok();
        let sets: Vec<ValueSet> =
            (0..self.values.len()).filter(|&set| !is_literal(set)).map(|set| self.values[set].clone()).collect();
        let has_cells = self.settings.cells && sets.len() <= RANGES;
        let family = self.families(roles);
        let interests: Vec<Interest> = tables
            .iter()
            .map(|table| if has_cells { self.interest(table.0, roles, &family) } else { Interest::Identity })
            .collect();
        let mut cells = Cells {
            sets,
            named: self.data.keys().cloned().collect(),
            cells: HashMap::default(),
            of_literal: HashMap::default(),
        };
        let counts = count_values(tables, &interests, &family);
        let first_read = self.kinds.len();
        for ((role, runs), &interest) in tables.iter().zip(&interests) {
            let mut concepts: HashMap<Id, Concept> = HashMap::default();
            for &(subject, literal) in runs.iter().copied().flatten() {
                let place = self.places[subject.index()];
                let is_only = || {
                    exact.as_ref().is_some_and(|exact| !exact.contains(place))
                        && counts[&(subject, family[role.0 as usize])] == 1
                };
                let is_replaced =
                    matches!(interest, Interest::Range | Interest::Cell) || (interest == Interest::Count && is_only());
                let cell = if is_replaced { self.cell(&mut cells, literal, first_read) } else { None };
                inexact.extend((cell.is_some() && interest == Interest::Count).then_some(place));
                let values = cell.unwrap_or_else(|| self.data_range(Node::leaf(Tag::Literal, literal)));
                let concept = *concepts.entry(values).or_insert_with(|| match (interest, cell) {
                    (Interest::Range, Some(cell)) => {
                        self.has_value(*role, cells.cells.values().find(|it| it.0 == cell), roles)
                    }
                    _ => self.asserted_value(*role, values, first_read),
                });
                self.assertions.types.push((place, concept));
            }
        }
        self.assertions.inexact = bitmap(inexact);
    }

    fn interest(&self, role: Role, roles: &Roles, family: &[u32]) -> Interest {
        let is_above = |other: Role| roles.implies(role, other);
        let is_simple_range = |range: Concept| {
            matches!(self.kinds[range.number()], Kind::Values(_))
                || self.unknown_datatypes.values().any(|&known| known == range)
        };
        if roles.has_disjoint(role) || self.keys.iter().flat_map(|key| &key.1).any(|&other| is_above(other)) {
            Interest::Identity
        } else if self.kinds.iter().any(|kind| matches!(kind, Kind::AtMost(bound) if is_above(bound.role))) {
            // A merge can give the value any property of the family, and with it a rival.
            let mut kin = (0..roles.count() as u32).filter(|&other| family[other as usize] == family[role.0 as usize]);
            if kin.any(|other| roles.has_disjoint(Role(other))) { Interest::Identity } else { Interest::Count }
        } else if self.universals.iter().any(|all| is_above(all.1) || is_above(all.1.inverse()))
            || self.ranges.iter().any(|range| is_above(range.0) && !is_simple_range(range.1))
        {
            Interest::Cell
        } else {
            Interest::Range
        }
    }

    /// By role: a number for the properties that the hierarchy connects it to.
    fn families(&self, roles: &Roles) -> Vec<u32> {
        let both = self.inclusions.iter().flat_map(|&(sub, sup)| [(sub.0, sup.0), (sup.0, sub.0)]);
        let related = surnia_tables::Lists::new(roles.count(), &both.collect::<Vec<_>>());
        components(roles.count(), |role| related[role].iter().copied())
    }

    /// The type that stands for an assertion. No axiom concludes it, so it tells asserted values from derived ones.
    fn asserted_value(&mut self, role: Role, values: Id, first_read: usize) -> Concept {
        let has = self.expressions.at_least(1, role, values);
        let name = self.name(has);
        let own = if name.number() < first_read { self.fresh() } else { name };
        self.imply(own, name);
        if let Kind::AtLeast(bound) = self.kinds[name.number()] {
            self.assertions.values.push((own, bound));
        }
        own
    }

    /// The cell of a literal. None if the axioms, whose atoms end at `first_read`, have it, or if it has no value.
    fn cell(&mut self, cells: &mut Cells, literal: TermId, first_read: usize) -> Option<Id> {
        let (node, text) = (Node::leaf(Tag::Literal, literal), self.factory.dictionary.text(literal));
        let is_plain_text =
            || text.ends_with('"') && text.bytes().all(|byte| matches!(byte, b' '..=b'[' | b']'..=b'~'));
        if cells.sets.is_empty() && cells.named.is_empty() && is_plain_text() {
            return Some(TRUE);
        }
        if let Some(&cell) = cells.of_literal.get(&literal) {
            return cell;
        }
        let cell = match datum(node, self.factory) {
            Ok(value) if self.data.get(&value).is_none_or(|atom| atom.number() >= first_read) => {
                let inside = cells.sets.iter().fold(0, |bits, set| bits << 1 | u128::from(set.contains(&value)));
                let cell = cells.cells.entry(inside).or_insert_with(|| {
                    let side = |set: &ValueSet| if set.contains(&value) { set.clone() } else { set.not() };
                    let set =
                        cells.sets.iter().fold(ValueSet::of_all(&cells.named).not(), |cell, set| cell.and(&side(set)));
                    let atom = self.values(set);
                    (self.expressions.literal(atom), value.clone())
                });
                Some(cell.0)
            }
            Err(Unsupported::UnknownDatatype) if !self.read.contains_key(&node) => {
                let atom = self.unknown(text::literal(text)?.datatype);
                Some(self.expressions.literal(atom))
            }
            _ => None,
        };
        *cells.of_literal.entry(literal).or_insert(cell)
    }

    /// What it means for an element to have a value that nothing looks at but the ranges.
    fn has_value(&mut self, role: Role, cell: Option<&(Id, Datum)>, roles: &Roles) -> Concept {
        let has = self.fresh();
        for (over, concept) in self.ranges.clone() {
            if roles.implies(role.inverse(), over) {
                self.imply(has, concept);
            } else if let (&Kind::Values(set), Some((_, value))) = (&self.kinds[concept.number()], cell)
                && roles.implies(role, over)
                && self.values[set as usize].contains(value) == concept.is_negative()
            {
                return Concept::BOTTOM;
            }
        }
        has
    }
}

/// How many counted values each individual has in each family.
fn count_values(
    tables: &[(Role, Vec<&[Pair]>)],
    interests: &[Interest],
    family: &[u32],
) -> HashMap<(TermId, u32), u32> {
    let mut counts = HashMap::default();
    for ((role, runs), _) in
        tables.iter().zip(interests).filter(|it| matches!(it.1, Interest::Count | Interest::Identity))
    {
        for pair in runs.iter().copied().flatten() {
            *counts.entry((pair.0, family[role.0 as usize])).or_default() += 1;
        }
    }
    counts
}
