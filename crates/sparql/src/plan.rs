//! The order of a query's joins, from samples of the data.
//!
//! Oxigraph's planner knows no sizes, and on a query with a cycle it can join everything with everything. Here the
//! order is greedy: a basic graph pattern starts with its smallest triple pattern, and goes on with the one that
//! extends a sample of the solutions so far to the fewest.
//!
//! In a store on disk a lookup costs as much as scanning dozens of triples. So where the solutions so far are many,
//! the next pattern is scanned once and joined by hashing.

use hashbrown::HashMap;
use spareval::{InternalQuad, QueryableDataset};
use spargebra::algebra::GraphPattern;
use spargebra::term::TriplePattern;

use crate::algebra;
use crate::workarounds::join_order::{allows_hash_joins, hash_join, lookup_join, single};

/// Planning costs the square of this.
const MAX_PATTERNS: usize = 24;
/// Patterns with more matches than this are taken to be equally large.
const MAX_COUNTED: usize = 2048;
const SAMPLE_ROWS: usize = 16;
/// A lookup costs as much as counting and then scanning this many triples.
const TRIPLES_PER_LOOKUP: f64 = 24.;

/// Counts the matches of a pattern, up to a limit.
pub(crate) type Counter<'a> = &'a dyn Fn(&TriplePattern, usize) -> Option<usize>;

/// How many solutions of a pattern are needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Demand {
    All,
    /// Lookups give their first solutions at once, and a hash join does not.
    First,
}

/// Orders the outermost basic graph patterns. The others may get bindings from outside, and are left to oxigraph.
///
/// Only with a `counter` are there hash joins.
pub(crate) fn order_joins<'a>(
    pattern: &mut GraphPattern,
    mut demand: Demand,
    dataset: &impl QueryableDataset<'a>,
    counter: Option<Counter<'_>>,
) {
    use GraphPattern::*;
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match pattern {
            Slice { length: Some(_), .. } => demand = Demand::First,
            OrderBy { .. } | Group { .. } => demand = Demand::All,
            _ => {}
        }
        if let Bgp { patterns } = pattern {
            let counter = if demand == Demand::All { counter } else { None };
            if let Some(joins) = joins(patterns, dataset, counter) {
                *pattern = joins;
            }
            continue;
        }
        match pattern {
            LeftJoin { left, .. } | Minus { left, .. } => pending.push(left),
            Join { .. } | Lateral { .. } | Graph { .. } => {}
            _ => pending.extend(algebra::children(pattern)),
        }
    }
}

/// A left-deep tree of joins for a basic graph pattern.
fn joins<'a>(
    patterns: &[TriplePattern],
    dataset: &impl QueryableDataset<'a>,
    counter: Option<Counter<'_>>,
) -> Option<GraphPattern> {
    let order = order(patterns, dataset)?;
    let (&first, rest) = order.split_first()?;
    let mut tree = single(&patterns[first]);
    let count = match counter {
        Some(count) if !rest.is_empty() && allows_hash_joins(patterns) => count,
        _ => return Some(rest.iter().fold(tree, |tree, &next| lookup_join(tree, &patterns[next]))),
    };

    let mut solutions = count(&patterns[first], usize::MAX).unwrap_or(0) as f64;
    let mut sample = Sample::new(patterns, dataset)?;
    sample.join(first);
    for &next in rest {
        let worth_scanning = (solutions * TRIPLES_PER_LOOKUP) as usize;
        tree = if count(&patterns[next], worth_scanning).is_some_and(|matches| matches < worth_scanning) {
            hash_join(tree, &patterns[next])
        } else {
            lookup_join(tree, &patterns[next])
        };
        solutions *= sample.count(next, MAX_COUNTED).max(1) as f64 / sample.rows.len() as f64;
        sample.join(next);
    }
    Some(tree)
}

/// The indexes of the patterns in a good order. It is `None` if they are too many, or if some share no variable with
/// the rest, where a hash join is better.
pub(crate) fn order<'a>(patterns: &[TriplePattern], dataset: &impl QueryableDataset<'a>) -> Option<Vec<usize>> {
    let mut remaining = Vec::from_iter(0..patterns.len());
    if patterns.len() <= 1 {
        return Some(remaining);
    }
    if patterns.len() > MAX_PATTERNS {
        return None;
    }
    let mut sample = Sample::new(patterns, dataset)?;
    let mut last = sample.smallest()?;
    let mut order = Vec::new();
    loop {
        order.push(last);
        remaining.retain(|&pattern| pattern != last);
        if remaining.is_empty() {
            return Some(order);
        }
        sample.join(last);
        last = sample.most_selective(&remaining)?;
    }
}

/// A slot for each constant and each variable of a basic graph pattern.
type Row<T> = Vec<Option<T>>;

/// Some solutions of the patterns that are joined so far. Patterns are named by their index.
struct Sample<'d, 'a, D: QueryableDataset<'a>> {
    dataset: &'d D,
    /// The three slots of each pattern.
    slots: Vec<[usize; 3]>,
    constants: Row<D::InternalTerm>,
    is_bound: Vec<bool>,
    /// There is at least one.
    rows: Vec<Row<D::InternalTerm>>,
}

impl<'d, 'a, D: QueryableDataset<'a>> Sample<'d, 'a, D> {
    fn new(patterns: &[TriplePattern], dataset: &'d D) -> Option<Self> {
        let mut slot_of = HashMap::new();
        let mut constants = Vec::new();
        let mut slot = |term| {
            *slot_of.entry(term).or_insert_with_key(|term| {
                constants.push(algebra::constant(term).map(|term| dataset.internalize_term(term)));
                constants.len() - 1
            })
        };
        let slots = patterns.iter().map(|pattern| algebra::terms(pattern).map(&mut slot)).collect();
        let constants: Row<_> = constants.into_iter().map(Option::transpose).collect::<Result<_, _>>().ok()?;
        Some(Self { dataset, slots, is_bound: vec![false; constants.len()], rows: vec![constants.clone()], constants })
    }

    fn matches(
        &self,
        pattern: usize,
        row: &Row<D::InternalTerm>,
    ) -> impl Iterator<Item = InternalQuad<D::InternalTerm>> + use<'a, D> {
        let [subject, predicate, object] = self.slots[pattern].map(|slot| row[slot].as_ref());
        self.dataset.internal_quads_for_pattern(subject, predicate, object, Some(None)).map_while(Result::ok)
    }

    fn variables(&self, pattern: usize) -> impl Iterator<Item = usize> {
        self.slots[pattern].into_iter().filter(|&slot| self.constants[slot].is_none())
    }

    /// The matches of a pattern under all rows, up to a limit.
    fn count(&self, pattern: usize, limit: usize) -> usize {
        self.rows.iter().flat_map(|row| self.matches(pattern, row)).take(limit).count()
    }

    /// The pattern with the fewest matches on its own. If all are large, it is the one with the fewest variables.
    fn smallest(&self) -> Option<usize> {
        let patterns = 0..self.slots.len();
        // All are read in step, so that counting ends with the smallest.
        let mut scans: Vec<_> = patterns.clone().map(|pattern| self.matches(pattern, &self.constants)).collect();
        let exhausted = (0..MAX_COUNTED).find_map(|_| scans.iter_mut().position(|scan| scan.next().is_none()));
        exhausted.or_else(|| patterns.min_by_key(|&pattern| self.variables(pattern).count()))
    }

    /// Of the candidates that share a variable with the rows, the first that extends them to the fewest.
    fn most_selective(&self, candidates: &[usize]) -> Option<usize> {
        let mut best = None;
        let mut fewest = MAX_COUNTED;
        for &candidate in candidates {
            let count = if self.variables(candidate).all(|slot| self.is_bound[slot]) {
                0
            } else if self.variables(candidate).any(|slot| self.is_bound[slot]) {
                self.count(candidate, fewest)
            } else {
                continue;
            };
            if best.is_none() || count < fewest {
                best = Some(candidate);
                fewest = count;
            }
        }
        best
    }

    fn join(&mut self, pattern: usize) {
        let mut extended = Vec::new();
        for row in &self.rows {
            for quad in self.matches(pattern, row).take(SAMPLE_ROWS.div_ceil(self.rows.len())) {
                let mut row = row.clone();
                for (slot, value) in self.slots[pattern].into_iter().zip([quad.subject, quad.predicate, quad.object]) {
                    row[slot] = Some(value);
                }
                extended.push(row);
            }
        }
        // A pattern that no row passes is selective. The old rows still say most about the other patterns.
        if !extended.is_empty() {
            self.rows = extended;
        }
        for slot in self.slots[pattern] {
            self.is_bound[slot] = true;
        }
    }
}
