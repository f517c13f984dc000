//! The triples that rules read, by predicate.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use surnia_datalog::{Pattern, Term};
use surnia_tables::vocabulary::{SAME_AS, TYPE};
use surnia_tables::{Graph, Pair, Partition, TermId, Triple, pairs};

use crate::table::{self, Direction, Run, Table};

/// A predicate, and for `rdf:type` a class, as far as they are known.
pub(crate) type Name = (Option<TermId>, Option<TermId>);

/// The table that a pattern reads.
pub(crate) fn name_of([_, predicate, object]: &Pattern<TermId>) -> Name {
    let class = if *predicate == Term::Constant(TYPE) { object.constant() } else { None };
    (predicate.constant().copied(), class.copied())
}

/// The tables of a graph that some patterns can match.
#[derive(Clone, Default)]
pub struct Tables {
    has_all: bool,
    has_all_classes: bool,
    classes: BTreeSet<TermId>,
    properties: BTreeSet<TermId>,
}

impl Tables {
    /// Adds those of a pattern.
    pub fn add(&mut self, [_, predicate, object]: &Pattern<TermId>) {
        match (*predicate, *object) {
            (Term::Variable(_), _) => self.has_all = true,
            (Term::Constant(TYPE), Term::Variable(_)) => self.has_all_classes = true,
            (Term::Constant(TYPE), Term::Constant(class)) => {
                self.classes.insert(class);
            }
            (Term::Constant(property), _) => {
                self.properties.insert(property);
            }
        }
    }

    /// The part of a graph that is in them.
    pub fn of(&self, graph: &Graph) -> Graph {
        let mut part = graph.clone();
        part.classes.retain(|class, _| self.has_all || self.has_all_classes || self.classes.contains(class));
        part.properties.retain(|property, _| self.has_all || self.properties.contains(property));
        part
    }

    /// The classes and the properties that a pattern names.
    pub fn named(&self) -> impl Iterator<Item = TermId> {
        self.classes.iter().chain(&self.properties).copied()
    }
}

/// A set of triples that takes small additions cheaply. Clones share their tables.
#[derive(Clone, Default)]
pub(crate) struct Facts(BTreeMap<TermId, Table>);

impl Facts {
    /// The number of triples.
    pub(crate) fn len(&self) -> usize {
        self.0.values().map(|table| table::len(table.runs())).sum()
    }

    /// Adds triples, and adds those that are new to `delta` too.
    pub(crate) fn insert(&mut self, predicate: TermId, run: Run, delta: &mut Self) {
        let new = table::unknown(run, self.runs(predicate));
        if !new.is_empty() {
            self.0.entry(predicate).or_default().push(new.clone());
            delta.0.entry(predicate).or_default().push(new);
        }
    }

    pub(crate) fn insert_graph(&mut self, graph: &Graph, delta: &mut Self) {
        let members = |(&class, all): (&TermId, &Arc<roaring::RoaringBitmap>)| {
            Run::from(pairs::sorted(all.iter().map(|member| (TermId(member), class)).collect()))
        };
        if let Some(types) = Run::union_of(graph.classes.iter().map(members).collect()) {
            self.insert(TYPE, types, delta);
        }
        for (&property, pairs) in &graph.properties {
            self.insert(property, pairs.clone().into(), delta);
        }
    }

    fn runs(&self, predicate: TermId) -> &[Run] {
        self.0.get(&predicate).map_or(&[], Table::runs)
    }

    /// How many triples have a predicate and an object, as far as they are given, in one spelling.
    pub(crate) fn count(&self, predicate: Option<TermId>, object: Option<TermId>) -> usize {
        match (predicate, object) {
            (None, _) => self.len(),
            (Some(predicate), None) => table::len(self.runs(predicate)),
            (Some(predicate), Some(object)) => {
                table::starting_with(self.runs(predicate), object, Direction::Backward).map(<[Pair]>::len).sum()
            }
        }
    }

    /// How many triples are in the class or the property of a pattern.
    pub(crate) fn in_table(&self, pattern: &Pattern<TermId>) -> usize {
        let (predicate, class) = name_of(pattern);
        self.count(predicate, class)
    }

    /// The tables that have one of these triples, with repeats.
    pub(crate) fn names(&self) -> impl Iterator<Item = Name> {
        let by_class = self.runs(TYPE).iter().flat_map(|run| run.backward().chunk_by(|a, b| a.0 == b.0));
        let predicates = self.0.keys().flat_map(|&predicate| [(Some(predicate), None), (None, None)]);
        predicates.chain(by_class.map(|members| (Some(TYPE), Some(members[0].0))))
    }

    /// The triple as it is here, whose object may have another spelling.
    pub(crate) fn find(&self, triple: Triple, same: &Partition) -> Option<Triple> {
        self.spellings(triple, same.names(&triple[2])).next()
    }

    fn spellings(&self, [subject, predicate, _]: Triple, names: &[TermId]) -> impl Iterator<Item = Triple> {
        let runs = self.runs(predicate);
        let is_there = move |&name: &TermId| runs.iter().any(|run| pairs::contains(run.forward(), (subject, name)));
        names.iter().copied().filter(is_there).map(move |name| [subject, predicate, name])
    }

    /// Adds each triple that fits to `found`.
    pub(crate) fn collect(
        &self,
        [subject, predicate, object]: surnia_tables::Pattern,
        same: &Partition,
        found: &mut Vec<Triple>,
    ) {
        let range = predicate.map_or(TermId(0)..=TermId(u32::MAX), |it| it..=it);
        for (&p, table) in self.0.range(range) {
            let runs = table.runs();
            match (subject, object) {
                (Some(s), Some(o)) => found.extend(self.spellings([s, p, o], same.names(&o))),
                (Some(s), None) => {
                    found.extend(table::starting_with(runs, s, Direction::Forward).flatten().map(|it| [s, p, it.1]));
                }
                (None, Some(o)) => {
                    let turned =
                        same.names(&o).iter().flat_map(|&name| table::starting_with(runs, name, Direction::Backward));
                    found.extend(turned.flatten().map(|&(o, s)| [s, p, o]));
                }
                (None, None) => found.extend(runs.iter().flat_map(|run| run.forward().iter()).map(|&(s, o)| [s, p, o])),
            }
        }
    }

    /// The lowest name of an individual. It takes `owl:sameAs` to be closed.
    pub(crate) fn representative(&self, name: TermId) -> TermId {
        let others =
            table::starting_with(self.runs(SAME_AS), name, Direction::Forward).filter_map(|pairs| pairs.first());
        others.map(|pair| pair.1).fold(name, TermId::min)
    }
}
