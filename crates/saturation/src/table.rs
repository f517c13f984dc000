//! The table of a binary predicate: a few sorted runs, with no pair in two of them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use surnia_tables::{Pair, Pairs, TermId, pairs};

/// Which end of the pairs they are sorted by, and have first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// The subject.
    Forward,
    /// The object.
    Backward,
}

impl Direction {
    /// The other one.
    pub fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// Sorted pairs, and the same pairs the other way round once something has asked for them. Clones share both.
#[derive(Clone)]
pub struct Run(Arc<Orders>);

struct Orders {
    forward: Arc<Pairs>,
    backward: OnceLock<Arc<Pairs>>,
    /// How often the run was scanned for want of `backward`.
    scans: AtomicUsize,
}

impl From<Arc<Pairs>> for Run {
    fn from(forward: Arc<Pairs>) -> Self {
        Self::with_orders(forward, None)
    }
}

impl From<Pairs> for Run {
    fn from(pairs: Pairs) -> Self {
        Arc::new(pairs).into()
    }
}

impl Run {
    fn with_orders(forward: Arc<Pairs>, backward: Option<Arc<Pairs>>) -> Self {
        Self(Arc::new(Orders {
            forward,
            backward: backward.map_or_else(OnceLock::new, OnceLock::from),
            scans: 0.into(),
        }))
    }

    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.0.forward.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.forward.is_empty()
    }

    /// The pairs by subject.
    pub fn forward(&self) -> &Arc<Pairs> {
        &self.0.forward
    }

    /// The pairs turned round, by object.
    pub fn backward(&self) -> &Arc<Pairs> {
        self.0.backward.get_or_init(|| Arc::new(pairs::transposed(&self.0.forward)))
    }

    /// One of the two orders.
    pub fn ordered(&self, direction: Direction) -> &Pairs {
        match direction {
            Direction::Forward => self.forward(),
            Direction::Backward => self.backward(),
        }
    }

    /// The backward order, once scans have cost about as much as building it does.
    pub fn backward_if_it_pays(&self) -> Option<&Pairs> {
        const SCANS_PER_SORT: usize = 6;
        let pays = self.0.backward.get().is_some() || self.0.scans.fetch_add(1, Ordering::Relaxed) >= SCANS_PER_SORT;
        pays.then(|| &**self.backward())
    }

    /// The same run with the orders exchanged.
    pub fn flipped(&self) -> Self {
        Self::with_orders(self.backward().clone(), Some(self.forward().clone()))
    }

    /// The pairs that another run lacks.
    pub fn without(self, known: &Self) -> Self {
        if Arc::ptr_eq(self.forward(), known.forward()) {
            return pairs::sorted(Vec::new()).into();
        }
        pairs::without(self.forward(), known.forward()).map_or(self, Self::from)
    }

    fn union(self, other: Self) -> Self {
        if Arc::ptr_eq(self.forward(), other.forward()) {
            return self;
        }
        let (long, short) = if self.len() >= other.len() { (self, other) } else { (other, self) };
        let backward = long.0.backward.get().map(|backward| Arc::new(pairs::union(backward, short.backward())));
        Self::with_orders(Arc::new(pairs::union(long.forward(), short.forward())), backward)
    }

    /// The union of runs, or `None` if it is empty.
    pub fn union_of(mut runs: Vec<Self>) -> Option<Self> {
        runs.retain(|run| !run.is_empty());
        runs.sort_by_key(Self::len);
        while runs.len() > 1 {
            runs = runs.into_par_iter().chunks(2).filter_map(|two| two.into_iter().reduce(Self::union)).collect();
        }
        runs.pop()
    }
}

/// Each run is more than twice as long as the next, so a pair is copied a logarithmic number of times.
#[derive(Clone, Default)]
pub struct Table {
    runs: Vec<Run>,
}

impl Table {
    /// The runs, with the longest first.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// As [`runs`](Self::runs).
    pub fn into_runs(self) -> Vec<Run> {
        self.runs
    }

    /// Adds pairs that the table does not hold.
    pub fn push(&mut self, mut new: Run) {
        while let Some(last) = self.runs.pop_if(|last| last.len() <= 2 * new.len()) {
            new = last.union(new);
        }
        self.runs.push(new);
    }
}

/// The number of pairs in some runs.
pub fn len(runs: &[Run]) -> usize {
    runs.iter().map(Run::len).sum()
}

/// The pairs that start with `first`, in one of the two orders.
pub fn starting_with(runs: &[Run], first: TermId, direction: Direction) -> impl Iterator<Item = &[Pair]> + Clone {
    runs.iter().map(move |run| pairs::starting_with(run.ordered(direction), first))
}

/// The pairs of `candidates` that are in none of `known`.
pub fn unknown(candidates: Run, known: &[Run]) -> Run {
    known.iter().fold(candidates, Run::without)
}
