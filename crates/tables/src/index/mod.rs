//! The pattern index: a set of triples that answers every triple pattern, and can change while others read it.
//!
//! It shares the tables of the [`Graph`] that it is made from, so making one copies no triple. A sort order that those
//! tables lack is built when a pattern first needs it.

mod table;

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use table::Table;

use crate::vocabulary::TYPE;
use crate::{Graph, Pairs, TermId, Triple, bitmap};

/// A triple with some of its terms left open.
pub type Pattern = [Option<TermId>; 3];

/// The matches of a pattern.
pub type Triples<'a> = Box<dyn Iterator<Item = Triple> + 'a>;

/// A set of triples. A clone is a snapshot: it shares all tables, and a change copies only the earlier changes.
#[derive(Clone, Default)]
pub struct Index {
    /// By predicate. No table is empty.
    tables: BTreeMap<TermId, Arc<Table>>,
}

impl Index {
    /// The triples of a graph, in time proportional to the number of its tables.
    pub fn of(graph: &Graph) -> Self {
        let mut tables = BTreeMap::new();
        if !graph.classes.is_empty() {
            tables.insert(TYPE, Arc::new(Table::of_classes(graph.classes.clone())));
        }
        for (&property, pairs) in &graph.properties {
            if !pairs.is_empty() {
                tables.insert(property, Arc::new(Table::of_pairs(pairs.clone())));
            }
        }
        Self { tables }
    }

    /// The same triples, where each table that `other` has too is shared with it, sort orders and all.
    #[must_use]
    pub fn sharing(mut self, other: &Self) -> Self {
        for (predicate, table) in &mut self.tables {
            if let Some(known) = other.tables.get(predicate)
                && known.is_copy_of(table)
            {
                *table = known.clone();
            }
        }
        self
    }

    /// Sorts the `rdf:type` triples by subject now, so that no later pattern waits for that.
    pub fn sort_types(&self) {
        if let Some(types) = self.tables.get(&TYPE) {
            types.sort_by_subject();
        }
    }

    /// The triples as a graph. Tables without changes are shared.
    pub fn to_graph(&self) -> Graph {
        let mut graph = Graph::default();
        for (&predicate, table) in &self.tables {
            table.add_to(&mut graph, predicate);
        }
        graph
    }

    /// The triples as a graph, with each term renamed. The renaming must keep the order of terms.
    pub fn renamed(&self, rename: impl Fn(TermId) -> TermId + Sync) -> Graph {
        let Graph { classes, properties } = self.to_graph().map_tables(
            |_, members| Arc::new(bitmap(members.iter().map(|member| rename(TermId(member)).0).collect())),
            |_, pairs| Arc::new(Pairs { elements: pairs.iter().map(|&(s, o)| (rename(s), rename(o))).collect() }),
        );
        Graph {
            classes: classes.into_iter().map(|(class, members)| (rename(class), members)).collect(),
            properties: properties.into_iter().map(|(property, pairs)| (rename(property), pairs)).collect(),
        }
    }

    /// The number of triples.
    pub fn len(&self) -> u64 {
        self.tables.values().map(|table| table.len() as u64).sum()
    }

    /// Whether there is no triple.
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    /// The predicates in use, in order.
    pub fn predicates(&self) -> impl Iterator<Item = TermId> {
        self.tables.keys().copied()
    }

    /// Whether it holds a triple.
    #[inline]
    pub fn contains(&self, [s, p, o]: Triple) -> bool {
        self.tables.get(&p).is_some_and(|table| table.contains((s, o)))
    }

    /// Adds a triple, and tells whether it is new.
    pub fn insert(&mut self, triple @ [s, p, o]: Triple) -> bool {
        if self.contains(triple) {
            return false;
        }
        let table = self.tables.entry(p).or_insert_with(|| Arc::new(Table::empty(p)));
        Arc::make_mut(table).insert_absent((s, o));
        true
    }

    /// Removes a triple, and tells whether it was there.
    pub fn remove(&mut self, [s, p, o]: Triple) -> bool {
        let Some(table) = self.tables.get_mut(&p) else { return false };
        if !table.contains((s, o)) {
            return false;
        }
        Arc::make_mut(table).remove_present((s, o));
        if table.len() == 0 {
            self.tables.remove(&p);
        }
        true
    }

    /// The triples that fit a pattern, by predicate. In a table, those that came since its last merge are last.
    pub fn matching(&self, [subject, predicate, object]: Pattern) -> Triples<'_> {
        let Some(predicate) = predicate else {
            return Box::new(self.tables.iter().flat_map(move |(&p, table)| table.matching(subject, p, object)));
        };
        match self.tables.get(&predicate) {
            Some(table) => table.matching(subject, predicate, object),
            None => Box::new(std::iter::empty()),
        }
    }

    /// Whether a triple fits a pattern.
    pub fn has(&self, pattern: Pattern) -> bool {
        self.matching(pattern).next().is_some()
    }

    /// About how many triples fit a pattern, for the order of a join. A pattern with all three terms counts as 0,
    /// since it adds no row, and one without a predicate as the highest number.
    pub fn estimate(&self, [subject, predicate, object]: Pattern) -> usize {
        let Some(predicate) = predicate else { return usize::MAX };
        self.tables.get(&predicate).map_or(0, |table| table.estimate(subject, object))
    }

    /// The triples that `other` lacks. It is quick if no table was merged since one was cloned from the other.
    pub fn without(&self, other: &Self) -> Vec<Triple> {
        let mut triples = Vec::new();
        for (&p, table) in &self.tables {
            match other.tables.get(&p) {
                Some(known) if Arc::ptr_eq(known, table) => {}
                Some(known) => triples.extend(table.without(known).into_iter().map(|(s, o)| [s, p, o])),
                None => triples.extend(table.pairs().map(|(s, o)| [s, p, o])),
            }
        }
        triples
    }

    /// The triples that pass a test, which runs on all cores.
    pub fn select(&self, test: impl Fn(Triple) -> bool + Sync) -> Vec<Triple> {
        let passing = self
            .tables
            .par_iter()
            .flat_map_iter(|(&p, table)| table.pairs().map(move |(s, o)| [s, p, o]).filter(|&triple| test(triple)));
        passing.collect()
    }

    /// Merges the tables that have many changes.
    pub fn compact(&mut self) {
        for table in self.tables.values_mut() {
            if table.is_due() {
                *table = Arc::new(table.merged());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn triple() -> impl Strategy<Value = Triple> {
        [0..14u32, 0..2, 0..14].prop_map(|ids| ids.map(TermId))
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn an_index_and_its_snapshots_agree_with_tree_sets(
            first in vec(triple(), 0..200),
            rounds in vec(vec((triple(), any::<bool>()), 0..300), 4),
        ) {
            let mut index = Index::of(&first.iter().copied().collect());
            let mut set = BTreeSet::from_iter(first);
            for changes in rounds {
                let (old_index, old_set) = (index.clone(), set.clone());
                for &(triple, is_added) in &changes {
                    if is_added {
                        prop_assert_eq!(index.insert(triple), set.insert(triple));
                    } else {
                        prop_assert_eq!(index.remove(triple), set.remove(&triple));
                    }
                }
                prop_assert_eq!(BTreeSet::from_iter(index.without(&old_index)), &set - &old_set);
                index.compact();
                prop_assert_eq!(BTreeSet::from_iter(old_index.without(&index)), &old_set - &set);
                prop_assert_eq!(&index.renamed(|term| term).triples().collect::<BTreeSet<_>>(), &set);
                prop_assert_eq!(index.len(), set.len() as u64);
                for (shape, (triple, _)) in changes.iter().enumerate().take(16) {
                    let is_fixed = |position: usize| shape >> position & 1 == 1;
                    let mut found = Vec::from_iter(index.matching([0, 1, 2].map(|at| is_fixed(at).then(|| triple[at]))));
                    found.sort_unstable();
                    let fits = |other: &&Triple| (0..3).all(|at| !is_fixed(at) || other[at] == triple[at]);
                    prop_assert!(found.iter().eq(set.iter().filter(fits)));
                }
            }
        }
    }
}
