//! A set of triples that answers every pattern.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::sorted::{Sorted, merge};
use crate::vocabulary::TYPE;
use crate::{Graph, Pair, Pairs, TermId, Triple, pairs};

/// A triple with some of its terms left open.
pub type Pattern = [Option<TermId>; 3];

const FIRST: TermId = TermId(0);
const LAST: TermId = TermId(u32::MAX);

/// The triples of one predicate.
#[derive(Clone, Default)]
struct Table {
    pairs: Sorted<Pair>,
    /// The base of `pairs` with the object first, once a pattern needs it.
    backward: Arc<OnceLock<Pairs>>,
    added_backward: BTreeSet<Pair>,
}

impl Table {
    fn of(pairs: Arc<Pairs>) -> Arc<Self> {
        Arc::new(Self { pairs: pairs.into(), ..Self::default() })
    }

    fn with_object(&self, object: TermId) -> &[Pair] {
        pairs::starting_with(self.backward.get_or_init(|| pairs::transposed(&self.pairs.base)), object)
    }

    fn matching(&self, subject: Option<TermId>, p: TermId, object: Option<TermId>) -> Triples<'_> {
        match (subject, object) {
            (Some(s), Some(o)) => Box::new(self.pairs.contains(&(s, o)).then_some([s, p, o]).into_iter()),
            (Some(s), None) => Box::new(self.pairs.between((s, FIRST), (s, LAST)).map(move |(s, o)| [s, p, o])),
            (None, None) => Box::new(self.pairs.iter().map(move |(s, o)| [s, p, o])),
            (None, Some(o)) => {
                let old = self.with_object(o).iter().filter(|&&(o, s)| !self.pairs.removed.contains(&(s, o)));
                Box::new(old.chain(self.added_backward.range((o, FIRST)..=(o, LAST))).map(move |&(o, s)| [s, p, o]))
            }
        }
    }

    fn merged(&self) -> Self {
        let removed = || self.pairs.removed.iter().map(|&(s, o)| (o, s)).collect();
        let backward = self.backward.get().map(|old| merge(old, &self.added_backward, &removed()));
        let backward = Arc::new(backward.map_or_else(OnceLock::new, OnceLock::from));
        Self { pairs: self.pairs.merged().into(), backward, added_backward: BTreeSet::new() }
    }
}

type Triples<'a> = Box<dyn Iterator<Item = Triple> + 'a>;

/// A set of triples. A clone shares all tables, and a change copies only the earlier changes to its own.
#[derive(Clone, Default)]
pub struct Index {
    /// None is empty.
    tables: BTreeMap<TermId, Arc<Table>>,
}

impl Index {
    /// The triples of a graph. Tables that `other` has too are shared with it.
    pub fn of(graph: &Graph, other: &Self) -> Self {
        let table = |predicate: TermId, pairs: &Arc<Pairs>| {
            let is_same = |known: &&Arc<Table>| {
                let known = known.pairs.merged();
                Arc::ptr_eq(&known, pairs) || known.elements == pairs.elements
            };
            (
                predicate,
                other.tables.get(&predicate).filter(is_same).map_or_else(|| Table::of(pairs.clone()), Arc::clone),
            )
        };
        let by_class = graph.classes.keys().flat_map(|&class| graph.members(class).map(move |member| (class, member)));
        let types = Arc::new(pairs::transposed(&by_class.collect::<Vec<_>>()));
        let all = graph.properties.iter().chain([(&TYPE, &types)]).filter(|(_, pairs)| !pairs.is_empty());
        Self { tables: all.map(|(&predicate, pairs)| table(predicate, pairs)).collect() }
    }

    /// The triples in the engine's tables, with each term renamed. The renaming must keep the order of terms.
    pub fn renamed(&self, rename: impl Fn(TermId) -> TermId + Sync) -> Graph {
        let table = |(&predicate, table): (&TermId, &Arc<Table>)| {
            let pairs = table.pairs.merged().iter().map(|&(s, o)| (rename(s), rename(o))).collect();
            (rename(predicate), Arc::new(Pairs { elements: pairs }))
        };
        let mut graph = Graph::default();
        for (predicate, pairs) in self.tables.par_iter().map(table).collect::<Vec<_>>() {
            graph.add_pairs(predicate, pairs);
        }
        graph
    }

    /// The number of triples.
    pub fn len(&self) -> u64 {
        self.tables.values().map(|table| table.pairs.len() as u64).sum()
    }

    /// Whether there is no triple.
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    /// Whether it holds a triple.
    #[inline]
    pub fn contains(&self, [s, p, o]: Triple) -> bool {
        self.tables.get(&p).is_some_and(|table| table.pairs.contains(&(s, o)))
    }

    /// Adds a triple, and tells whether it is new.
    pub fn insert(&mut self, triple @ [s, p, o]: Triple) -> bool {
        if self.contains(triple) {
            return false;
        }
        let table = Arc::make_mut(self.tables.entry(p).or_default());
        if !table.pairs.removed.remove(&(s, o)) {
            table.pairs.added.insert((s, o));
            table.added_backward.insert((o, s));
        }
        true
    }

    /// Removes a triple, and tells whether it was there.
    pub fn remove(&mut self, [s, p, o]: Triple) -> bool {
        let Some(table) = self.tables.get_mut(&p).filter(|table| table.pairs.contains(&(s, o))) else { return false };
        let table = Arc::make_mut(table);
        table.pairs.remove((s, o));
        table.added_backward.remove(&(o, s));
        if table.pairs.is_empty() {
            self.tables.remove(&p);
        }
        true
    }

    /// The triples that fit a pattern.
    pub fn matching(&self, [subject, predicate, object]: Pattern) -> Triples<'_> {
        match predicate.map(|p| (p, self.tables.get(&p))) {
            Some((p, Some(table))) => table.matching(subject, p, object),
            Some((_, None)) => Box::new(std::iter::empty()),
            None => Box::new(self.tables.iter().flat_map(move |(&p, table)| table.matching(subject, p, object))),
        }
    }

    /// Whether a triple fits a pattern.
    pub fn has(&self, pattern: Pattern) -> bool {
        self.matching(pattern).next().is_some()
    }

    /// About how many triples fit a pattern. It leaves the changes since the last merge out of account.
    pub fn estimate(&self, [subject, predicate, object]: Pattern) -> usize {
        let Some(predicate) = predicate else { return usize::MAX };
        self.tables.get(&predicate).map_or(0, |table| match (subject, object) {
            (Some(_), Some(_)) => 0,
            (Some(s), None) => 1 + pairs::starting_with(&table.pairs.base, s).len(),
            (None, Some(o)) => 1 + table.with_object(o).len(),
            (None, None) => table.pairs.len(),
        })
    }

    /// The triples that `other` lacks. It is quick if the two come from one index.
    pub fn without(&self, other: &Self) -> Vec<Triple> {
        let of_table = |(&p, table): (&TermId, &Arc<Table>)| {
            let pairs = match other.tables.get(&p) {
                Some(known) if Arc::ptr_eq(known, table) => Vec::new(),
                Some(known) => table.pairs.without(&known.pairs),
                None => table.pairs.iter().collect(),
            };
            pairs.into_iter().map(move |(s, o)| [s, p, o])
        };
        self.tables.iter().flat_map(of_table).collect()
    }

    /// The triples that pass a test, which runs on all cores.
    pub fn select(&self, test: impl Fn(Triple) -> bool + Sync) -> Vec<Triple> {
        let passing = self.tables.par_iter().flat_map_iter(|(&p, table)| {
            table.pairs.iter().map(move |(s, o)| [s, p, o]).filter(|&triple| test(triple))
        });
        passing.collect()
    }

    /// Merges the tables that have many changes.
    pub fn settle(&mut self) {
        for table in self.tables.values_mut().filter(|table| table.pairs.is_due()) {
            *table = Arc::new(table.merged());
        }
    }
}

#[cfg(test)]
mod tests {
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
            let mut index = Index::of(&first.iter().copied().collect(), &Index::default());
            let mut set = BTreeSet::from_iter(first);
            for changes in rounds {
                let (old_index, old_set) = (index.clone(), set.clone());
                for &(triple, is_added) in &changes {
                    match is_added {
                        true => prop_assert_eq!(index.insert(triple), set.insert(triple)),
                        false => prop_assert_eq!(index.remove(triple), set.remove(&triple)),
                    }
                }
                prop_assert_eq!(BTreeSet::from_iter(index.without(&old_index)), &set - &old_set);
                index.settle();
                prop_assert_eq!(BTreeSet::from_iter(old_index.without(&index)), &old_set - &set);
                prop_assert_eq!(&index.renamed(|term| term).triples().collect::<BTreeSet<_>>(), &set);
                for (shape, (triple, _)) in changes.iter().enumerate().take(16) {
                    let is_fixed = |place: usize| shape >> place & 1 == 1;
                    let mut found = Vec::from_iter(index.matching([0, 1, 2].map(|at| is_fixed(at).then(|| triple[at]))));
                    found.sort_unstable();
                    let fits = |other: &&Triple| (0..3).all(|at| !is_fixed(at) || other[at] == triple[at]);
                    prop_assert!(found.iter().eq(set.iter().filter(fits)));
                }
            }
        }
    }
}
