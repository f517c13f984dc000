//! The general join: a backtracking search that always goes on with the atom that has the fewest matches.
//!
//! Sorted runs give that number for the price of a lookup, so the order adapts to each partial match, and a key
//! that starts with a property of few values costs no more than one that ends with it.

use std::ops::ControlFlow;
use std::sync::Arc;

use rayon::prelude::*;
use roaring::RoaringBitmap;
use smallvec::SmallVec;
use surnia_tables::{Pair, TermId, pairs};

use super::{Delta, intersection};
use crate::atom::{Argument, Atom, UNBOUND, Variable, value};
use crate::bulk::database::{Database, Facts};
use crate::table::{self, Run};

const CHUNK: usize = 1 << 11;

enum Condition<'a> {
    /// The set, with its size.
    Set(Arc<RoaringBitmap>, u64, Argument),
    Table(&'a [Run], Argument, Argument),
}

/// The matches of one condition, given the variables that are bound.
enum Candidates<'a> {
    /// Everything was bound, and the condition holds or not.
    Verdict(bool),
    Members(Box<roaring::bitmap::Iter<'a>>),
    Pairs {
        slices: SmallVec<[&'a [Pair]; 4]>,
        are_backward: bool,
    },
}

struct Frame<'a> {
    condition: usize,
    candidates: Candidates<'a>,
    /// The variable that each end of a candidate binds.
    binds: [Option<Variable>; 2],
    /// Whether all wanted variables were bound before, so that one match is enough.
    only_confirms: bool,
}

pub(crate) struct Search<'a> {
    conditions: Vec<Condition<'a>>,
    width: usize,
    wanted: Vec<Variable>,
    apart: Option<(Argument, Argument)>,
}

impl<'a> Search<'a> {
    pub fn new(body: &[Atom], database: &'a Database, delta: Delta<'a>) -> Self {
        let (mut conditions, mut sets) = (Vec::new(), Vec::new());
        for (position, atom) in body.iter().enumerate() {
            match (*atom, delta.filter(|(at, _)| *at == position).map(|(_, facts)| facts)) {
                (Atom::Unary(_, on), Some(Facts::Members(new))) => sets.push((on, new)),
                (Atom::Unary(class, on), _) => sets.push((on, database.set(class))),
                (Atom::Binary(_, s, o), Some(Facts::Pairs(new))) => {
                    conditions.push(Condition::Table(std::slice::from_ref(new), s, o));
                }
                (Atom::Binary(table, s, o), _) => conditions.push(Condition::Table(database.runs(table), s, o)),
            }
        }
        // Intersecting whole sets beats testing their members one by one, unless only a few new facts are joined.
        sets.sort_by_key(|(on, _)| *on);
        for group in sets.chunk_by(|a, b| delta.is_none() && a.0 == b.0 && a.0.variable().is_some()) {
            let members = intersection(group.iter().map(|(_, set)| *set).collect()).unwrap_or_default();
            conditions.push(Condition::Set(members.clone(), members.len(), group[0].0));
        }
        let width =
            body.iter().flat_map(|atom| atom.variables()).map(|variable| variable.index() + 1).max().unwrap_or(0);
        Self { conditions, width, wanted: (0..width as u32).map(Variable).collect(), apart: None }
    }

    /// Asks only for matches that differ in these variables, in rows of at least this width.
    pub fn wanting(self, wanted: Vec<Variable>, width: usize) -> Self {
        Self { wanted, width: self.width.max(width), ..self }
    }

    /// Asks only for matches in which two arguments differ.
    pub fn keeping_apart(self, apart: Option<(Argument, Argument)>) -> Self {
        Self { apart, ..self }
    }

    /// What `output` makes of each match, found on all cores. A match may come more than once.
    pub fn collect<T: Send>(&self, output: impl Fn(&[TermId]) -> T + Sync) -> Vec<T> {
        let row = vec![UNBOUND; self.width];
        let Some((first, candidates)) = self.choose(&row, &vec![false; self.conditions.len()]) else {
            return vec![output(&row)];
        };
        let parts: Vec<Candidates<'_>> = match (candidates, &self.conditions[first]) {
            (Candidates::Pairs { slices, are_backward }, _) => {
                let chunks = slices.into_iter().flat_map(|slice| slice.chunks(CHUNK));
                chunks.map(|chunk| Candidates::Pairs { slices: SmallVec::from_elem(chunk, 1), are_backward }).collect()
            }
            (Candidates::Members(_), Condition::Set(members, ..)) => {
                let starts: Vec<u32> = members.iter().step_by(CHUNK).chain([u32::MAX]).collect();
                starts.windows(2).map(|ends| Candidates::Members(Box::new(members.range(ends[0]..ends[1])))).collect()
            }
            (verdict, _) => vec![verdict],
        };
        let of_part = |candidates| {
            let mut found = Vec::new();
            let _never_breaks = self.run(first, candidates, |row| {
                found.push(output(row));
                ControlFlow::Continue(())
            });
            found
        };
        parts.into_par_iter().flat_map_iter(of_part).collect()
    }

    /// Shows `visit` each match, until it has seen enough.
    pub fn for_each(&self, mut visit: impl FnMut(&[TermId]) -> ControlFlow<()>) -> ControlFlow<()> {
        let row = vec![UNBOUND; self.width];
        match self.choose(&row, &vec![false; self.conditions.len()]) {
            Some((first, candidates)) => self.run(first, candidates, visit),
            None => visit(&row),
        }
    }

    fn run<'s>(
        &'s self,
        first: usize,
        candidates: Candidates<'s>,
        mut visit: impl FnMut(&[TermId]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (mut row, mut is_used) = (vec![UNBOUND; self.width], vec![false; self.conditions.len()]);
        let mut stack = vec![self.frame(first, candidates, &row)];
        let mut is_confirmed = false;
        while let Some(frame) = stack.last_mut() {
            is_confirmed &= frame.only_confirms;
            let next = if is_confirmed { None } else { frame.candidates.next() };
            is_used[frame.condition] = next.is_some();
            let ends = next.map_or([UNBOUND; 2], <[TermId; 2]>::from);
            for (variable, end) in frame.binds.into_iter().zip(ends) {
                if let Some(variable) = variable {
                    row[variable.index()] = end;
                }
            }
            if next.is_none() {
                stack.pop();
                continue;
            }
            let is_uneven_loop = frame.binds[0].is_some() && frame.binds[0] == frame.binds[1] && ends[0] != ends[1];
            if is_uneven_loop
                || self.apart.is_some_and(|(a, b)| value(a, &row) == value(b, &row) && value(a, &row) != UNBOUND)
            {
                continue;
            }
            match self.choose(&row, &is_used) {
                Some((condition, candidates)) => stack.push(self.frame(condition, candidates, &row)),
                None => {
                    visit(&row)?;
                    is_confirmed = true;
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn frame<'c>(&self, condition: usize, candidates: Candidates<'c>, row: &[TermId]) -> Frame<'c> {
        let free = |argument: Argument| argument.variable().filter(|variable| row[variable.index()] == UNBOUND);
        let binds = match self.conditions[condition] {
            Condition::Set(_, _, member) => [free(member), None],
            Condition::Table(_, subject, object) => [free(subject), free(object)],
        };
        let only_confirms = self.wanted.iter().all(|variable| row[variable.index()] != UNBOUND);
        Frame { condition, candidates, binds, only_confirms }
    }

    /// The unused condition with the fewest matches, looking at the cheapest lookups first.
    fn choose(&self, row: &[TermId], is_used: &[bool]) -> Option<(usize, Candidates<'_>)> {
        let is_bound = |argument| value(argument, row) != UNBOUND;
        let mut best: Option<(u64, usize)> = None;
        let mut best_slices = None;
        for effort in 0..4 {
            for (position, condition) in self.conditions.iter().enumerate().filter(|&(position, _)| !is_used[position])
            {
                let (count, slices) = match (effort, condition) {
                    (0, &Condition::Set(ref members, _, on)) if is_bound(on) => {
                        return Some((position, Candidates::Verdict(members.contains(value(on, row).0))));
                    }
                    (0, &Condition::Table(runs, s, o)) if is_bound(s) && is_bound(o) => {
                        let holds =
                            runs.iter().any(|run| pairs::contains(run.forward(), (value(s, row), value(o, row))));
                        return Some((position, Candidates::Verdict(holds)));
                    }
                    (1, &Condition::Table(runs, s, _)) if is_bound(s) => {
                        counted(table::starting_with(runs, value(s, row), false), false)
                    }
                    (2, &Condition::Table(runs, _, o)) if is_bound(o) => {
                        counted(table::starting_with(runs, value(o, row), true), true)
                    }
                    (3, &Condition::Table(runs, s, o)) if !is_bound(s) && !is_bound(o) => {
                        counted(runs.iter().map(|run| &run.forward()[..]), false)
                    }
                    (3, &Condition::Set(_, count, _)) => (count, None),
                    _ => continue,
                };
                if best.is_none_or(|(fewest, _)| count < fewest) {
                    (best, best_slices) = (Some((count, position)), slices);
                }
                if count <= 1 {
                    break;
                }
            }
            if best.is_some_and(|(fewest, _)| fewest <= 1) {
                break;
            }
        }
        let (_, position) = best?;
        Some((
            position,
            match &self.conditions[position] {
                Condition::Set(members, ..) => Candidates::Members(Box::new(members.iter())),
                Condition::Table(..) => best_slices?,
            },
        ))
    }
}

fn counted<'a>(slices: impl Iterator<Item = &'a [Pair]>, are_backward: bool) -> (u64, Option<Candidates<'a>>) {
    let slices: SmallVec<[&[Pair]; 4]> = slices.filter(|slice| !slice.is_empty()).collect();
    (slices.iter().map(|slice| slice.len() as u64).sum(), Some(Candidates::Pairs { slices, are_backward }))
}

impl Candidates<'_> {
    fn next(&mut self) -> Option<Pair> {
        match self {
            Self::Verdict(holds) => std::mem::take(holds).then_some((UNBOUND, UNBOUND)),
            Self::Members(members) => members.next().map(|member| (TermId(member), UNBOUND)),
            Self::Pairs { slices, are_backward } => {
                let &(a, b) = slices.last_mut()?.split_off_first()?;
                if slices.last().is_some_and(|slice| slice.is_empty()) {
                    slices.pop();
                }
                Some(if *are_backward { (b, a) } else { (a, b) })
            }
        }
    }
}
