//! Clauses with one binary atom: sub-properties, inverses, domains, ranges and the value restrictions.

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_tables::{Pair, TermId, pairs};

use super::{Delta, Pass};
use crate::atom::{Argument, Atom, Clause};
use crate::bulk::database::Facts;
use crate::table::Run;

/// A lookup in a sorted run costs about as much as scanning this many pairs.
const PAIRS_PER_LOOKUP: u64 = 24;
const CHUNK: usize = 1 << 15;

#[derive(Clone)]
pub(crate) struct Scan {
    position: usize,
    ends: [Argument; 2],
    output: Output,
}

#[derive(Clone, Copy)]
enum Output {
    Subjects,
    Objects,
    Forward,
    Backward,
}

impl Scan {
    pub fn for_shape(Clause { head, body }: &Clause) -> Option<Self> {
        // Unary atoms sort first.
        let (&Atom::Binary(_, x @ Argument::Variable(_), y @ Argument::Variable(_)), classes) = body.split_last()?
        else {
            return None;
        };
        let output = match *head {
            Atom::Unary(_, member) if member == x => Output::Subjects,
            Atom::Unary(_, member) if member == y => Output::Objects,
            Atom::Binary(_, s, o) if (s, o) == (x, y) => Output::Forward,
            Atom::Binary(_, s, o) if (s, o) == (y, x) => Output::Backward,
            _ => return None,
        };
        let fits = x != y && classes.iter().all(|atom| matches!(*atom, Atom::Unary(_, on) if on == x || on == y));
        fits.then_some(Self { position: classes.len(), ends: [x, y], output })
    }

    pub fn evaluate(&self, pass: Pass<'_>) -> Vec<Facts> {
        let runs = Delta::runs(pass.delta, self.position, pass.clause.body[self.position].predicate(), pass.database);
        let [subjects, objects] = self.ends.map(|end| pass.members_of(end));
        let filters = [subjects.as_deref(), objects.as_deref()];
        if filters.iter().flatten().any(|members| members.is_empty()) {
            return Vec::new();
        }
        let of_run = |run: &Run| match (self.output, filters) {
            (Output::Forward, [None, None]) => Facts::Pairs(run.clone()),
            (Output::Backward, [None, None]) => Facts::Pairs(run.flipped()),
            (Output::Subjects, _) => Facts::from_ids(matches(run, filters, |pair| pair.0.0)),
            (Output::Objects, _) => Facts::from_ids(matches(run, filters, |pair| pair.1.0)),
            (Output::Forward, _) => Facts::from_pairs(matches(run, filters, |pair| pair)),
            (Output::Backward, _) => Facts::from_pairs(matches(run, filters, |(s, o)| (o, s))),
        };
        runs.iter().map(of_run).collect()
    }
}

/// What `output` makes of each pair whose ends pass the filters.
fn matches<T: PartialEq + Clone + Send>(
    run: &Run,
    [subjects, objects]: [Option<&RoaringBitmap>; 2],
    output: impl Fn(Pair) -> T + Sync,
) -> Vec<T> {
    let passes = |filter: Option<&RoaringBitmap>, term: TermId| filter.is_none_or(|members| members.contains(term.0));
    let is_few = |members: &&RoaringBitmap| members.len() * PAIRS_PER_LOOKUP < run.len() as u64;
    if let Some(subjects) = subjects.filter(is_few) {
        let pairs = subjects.iter().flat_map(|subject| pairs::starting_with(run.forward(), TermId(subject)));
        return pairs.filter(|pair| passes(objects, pair.1)).map(|&pair| output(pair)).collect();
    }
    if let Some(objects) = objects.filter(is_few)
        && let Some(backward) = run.backward_if_it_pays()
    {
        let pairs = objects.iter().flat_map(|object| pairs::starting_with(backward, TermId(object)));
        return pairs.filter(|pair| passes(subjects, pair.1)).map(|&(o, s)| output((s, o))).collect();
    }
    let of_chunk = |chunk: &[Pair]| {
        let mut found = Vec::with_capacity(chunk.len());
        found.extend(
            chunk.iter().filter(|pair| passes(subjects, pair.0) && passes(objects, pair.1)).map(|&pair| output(pair)),
        );
        found.dedup();
        found.shrink_to_fit();
        found
    };
    run.forward().par_chunks(CHUNK).map(of_chunk).collect::<Vec<_>>().concat()
}
