//! The atoms of a body as datafrog's leapers, for one step of the [general join](super::leapjoin).
//!
//! datafrog takes leapers as a tuple, whose length is fixed in the source. A rule is only known at run time, so here
//! they are a list.

use std::sync::{Arc, OnceLock};

use datafrog::{Leaper, RelationLeaper, ValueFilter};
use roaring::RoaringBitmap;
use smallvec::SmallVec;
use surnia_tables::{Pair, TermId, bitmap, pairs};

use super::leapjoin::{Bound, Step};
use super::{Delta, intersection};
use crate::atom::{Argument, Atom, value};
use crate::bulk::database::Database;
use crate::table::{Direction, Run};

/// The values of a body's variables.
pub(super) trait Tuple: Ord + Clone + AsRef<[TermId]> + AsMut<[TermId]> + 'static {}

impl<R: Ord + Clone + AsRef<[TermId]> + AsMut<[TermId]> + 'static> Tuple for R {}

/// The facts that an atom reads, and its arguments.
pub(super) enum Input<'a> {
    Set(Set, [Argument; 1]),
    Table(Table<'a>, [Argument; 2]),
}

pub(super) struct Set {
    pub members: Arc<RoaringBitmap>,
    pub len: usize,
    /// A leaper proposes references, which a bitmap cannot give.
    listed: OnceLock<Vec<TermId>>,
}

impl Set {
    fn new(members: Arc<RoaringBitmap>) -> Self {
        Self { len: members.len() as usize, members, listed: OnceLock::new() }
    }
}

pub(super) struct Table<'a> {
    pub runs: &'a [Run],
    subjects: OnceLock<Set>,
}

impl Table<'_> {
    fn contains(&self, pair: Pair) -> bool {
        self.runs.iter().any(|run| pairs::contains(run.forward(), pair))
    }

    fn subjects(&self) -> &Set {
        let all = self.runs.iter().flat_map(|run| run.forward().iter());
        self.subjects.get_or_init(|| Set::new(Arc::new(bitmap(all.map(|pair| pair.0.0).collect()))))
    }
}

impl<'a> Input<'a> {
    pub fn of_body(body: &[Atom], database: &'a Database, delta: Option<Delta<'a>>) -> Vec<Self> {
        let mut inputs = Vec::new();
        let mut sets = Vec::new();
        for (position, &atom) in body.iter().enumerate() {
            match atom {
                Atom::Unary(class, member) => sets.push((member, Delta::members(delta, position, class, database))),
                Atom::Binary(table, subject, object) => {
                    let runs = Delta::runs(delta, position, table, database);
                    inputs.push(Self::Table(Table { runs, subjects: OnceLock::new() }, [subject, object]));
                }
            }
        }
        // Intersecting whole sets beats testing their members one by one, unless only a few new facts are joined.
        sets.sort_by_key(|(member, _)| *member);
        for group in sets.chunk_by(|a, b| delta.is_none() && a.0 == b.0 && a.0.variable().is_some()) {
            let members = intersection(group.iter().map(|(_, set)| *set).collect()).unwrap_or_default();
            inputs.push(Self::Set(Set::new(members), [group[0].0]));
        }
        inputs
    }

    pub fn arguments(&self) -> &[Argument] {
        match self {
            Self::Set(_, arguments) => arguments,
            Self::Table(_, arguments) => arguments,
        }
    }

    pub fn is_ground(&self, bound: &Bound) -> bool {
        self.arguments().iter().all(|&argument| bound.knows(argument))
    }

    /// Whether the atom is a fact under a row that has all its variables.
    pub fn holds(&self, row: &[TermId]) -> bool {
        match *self {
            Self::Set(ref set, [member]) => set.members.contains(value(member, row).0),
            Self::Table(ref table, [subject, object]) => table.contains((value(subject, row), value(object, row))),
        }
    }
}

/// How many values of the next variable each row is extended by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quota {
    One,
    All,
}

/// The leapers for one variable. At least one of them can propose values.
pub(super) struct Leapers<'a, R> {
    all: SmallVec<[Box<dyn Leaper<'a, R, TermId> + 'a>; 4]>,
    quota: Quota,
}

impl<'a, R: Tuple> Leapers<'a, R> {
    pub fn new(
        inputs: &'a [Input<'a>],
        bound: &Bound,
        step: Step,
        distinct: Option<[Argument; 2]>,
        quota: Quota,
    ) -> Self {
        let next = Argument::Variable(step.variable);
        let mut leapers = Self { all: SmallVec::new(), quota };
        for (position, input) in inputs.iter().enumerate().filter(|(_, input)| input.arguments().contains(&next)) {
            match *input {
                Input::Set(ref set, _) => leapers.add(set),
                Input::Table(ref table, [subject, _]) if bound.knows(subject) => {
                    leapers.add_extension(table, subject, Direction::Forward);
                }
                Input::Table(ref table, [_, object]) if bound.knows(object) && step.reads_backward => {
                    leapers.add_extension(table, object, Direction::Backward);
                }
                Input::Table(ref table, [_, object]) if bound.knows(object) => {
                    leapers.add_filter(move |row, subject| table.contains((subject, value(object, row))));
                }
                // Unless it is a loop, the atom is matched when its other end is bound.
                Input::Table(ref table, [subject, object]) => {
                    if position == step.proposer {
                        leapers.add(table.subjects());
                    }
                    if subject == object {
                        leapers.add_filter(|_, term| table.contains((term, term)));
                    }
                }
            }
        }
        if let Some([a, b]) = distinct.filter(|pair| pair.contains(&next)) {
            let other = if a == next { b } else { a };
            if other == next || bound.knows(other) {
                leapers.add_filter(move |row, term| other != next && term != value(other, row));
            }
        }
        leapers
    }

    fn add(&mut self, leaper: impl Leaper<'a, R, TermId> + 'a) {
        self.all.push(Box::new(leaper));
    }

    fn add_filter(&mut self, passes: impl Fn(&[TermId], TermId) -> bool + 'a) {
        self.add(ValueFilter::from(move |row: &R, &term: &TermId| passes(row.as_ref(), term)));
    }

    /// The other ends of the pairs that have `key` at one end.
    fn add_extension(&mut self, table: &'a Table<'a>, key: Argument, direction: Direction) {
        match table.runs {
            [run] => self.add(run.ordered(direction).extend_with(move |row: &R| value(key, row.as_ref()))),
            runs => self.add(ExtendWithRuns { runs, key, direction, matches: SmallVec::new() }),
        }
    }
}

impl<'a, R> datafrog::Leapers<'a, R, TermId> for Leapers<'a, R> {
    fn for_each_count(&mut self, row: &R, mut report: impl FnMut(usize, usize)) {
        for (position, leaper) in self.all.iter_mut().enumerate() {
            let count = leaper.count(row);
            report(position, count);
            if count == 0 {
                return;
            }
        }
    }

    fn propose(&mut self, row: &R, proposer: usize, values: &mut Vec<&'a TermId>) {
        self.all[proposer].propose(row, values);
    }

    fn intersect(&mut self, row: &R, proposer: usize, values: &mut Vec<&'a TermId>) {
        for (position, leaper) in self.all.iter_mut().enumerate() {
            if position != proposer {
                leaper.intersect(row, values);
            }
        }
        if self.quota == Quota::One {
            values.truncate(1);
        }
    }
}

impl<'a, R> Leaper<'a, R, TermId> for &'a Set {
    fn count(&mut self, _: &R) -> usize {
        self.len
    }

    fn propose(&mut self, _: &R, values: &mut Vec<&'a TermId>) {
        values.extend(self.listed.get_or_init(|| self.members.iter().map(TermId).collect()));
    }

    fn intersect(&mut self, _: &R, values: &mut Vec<&'a TermId>) {
        values.retain(|term| self.members.contains(term.0));
    }
}

/// What `extend_with` is for one relation, for the union of several.
struct ExtendWithRuns<'a> {
    runs: &'a [Run],
    key: Argument,
    direction: Direction,
    /// The pairs with the last row's key, for each run that has any.
    matches: SmallVec<[&'a [Pair]; 4]>,
}

impl<'a, R: Tuple> Leaper<'a, R, TermId> for ExtendWithRuns<'a> {
    fn count(&mut self, row: &R) -> usize {
        let all = crate::table::starting_with(self.runs, value(self.key, row.as_ref()), self.direction);
        self.matches.clear();
        self.matches.extend(all.filter(|pairs| !pairs.is_empty()));
        self.matches.iter().map(|pairs| pairs.len()).sum()
    }

    fn propose(&mut self, _: &R, values: &mut Vec<&'a TermId>) {
        values.extend(self.matches.iter().copied().flatten().map(|pair| &pair.1));
        // `extend_with` intersects by galloping.
        if self.matches.len() > 1 {
            values.sort();
        }
    }

    fn intersect(&mut self, _: &R, values: &mut Vec<&'a TermId>) {
        values.retain(|&term| self.matches.iter().any(|pairs| pairs.binary_search_by_key(term, |it| it.1).is_ok()));
    }
}
