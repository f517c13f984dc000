//! The general join: datafrog's leapjoin, one variable at a time. It is the generic join of Ngo, Ré and Rudra.
//!
//! The smallest atom is scanned. Each further variable is bound by one leapjoin, in which every atom on that variable is
//! a [leaper](super::leapers): for each row, the one with the fewest values proposes them, and the others intersect.
//! Rows go from step to step in batches, depth first, so the memory is bounded. A sample of each batch picks its next
//! variable. A variable that nothing reads any more is projected away, which merges rows.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use datafrog::Relation;
use rayon::prelude::*;
use smallvec::SmallVec;
use surnia_tables::join::bind;
use surnia_tables::{Cancellation, Pair, TermId, pairs};

use super::Delta;
use super::leapers::{Input, Leapers, Quota, Tuple};
use crate::atom::{Argument, Atom, Row, UNBOUND, Variable, value};
use crate::bulk::database::Database;
use crate::table::{self, Direction};

/// The matches of the first atom that one thread takes at a time.
const PART: usize = 1 << 11;
/// About so many rows come out of one leapjoin.
const BATCH: usize = 1 << 12;
/// So many rows of a batch are looked up to pick the next variable.
const SAMPLE: usize = 8;
/// If a row has no more values than this by subject, it does not pay to sort a table by object.
const FEW_VALUES: usize = 2;
/// Rows of up to so many variables are arrays.
const NARROW: usize = 4;

/// Is shown each batch of matches, until it has seen enough.
type Sink<'s, R> = &'s mut dyn FnMut(&[R]) -> ControlFlow<()>;

/// Whether each variable has been bound. One that was projected away since has the value [`UNBOUND`] again.
#[derive(Clone)]
pub(super) struct Bound(SmallVec<[bool; 16]>);

impl Bound {
    pub fn knows(&self, argument: Argument) -> bool {
        argument.variable().is_none_or(|variable| self.0[variable.index()])
    }

    fn with(&self, arguments: &[Argument]) -> Self {
        let mut bound = self.clone();
        for variable in arguments.iter().filter_map(Argument::variable) {
            bound.0[variable.index()] = true;
        }
        bound
    }
}

/// How to bind the next variable.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub variable: Variable,
    /// The position of the input that is expected to propose the values.
    pub proposer: usize,
    /// The expected number of values for each row.
    fanout: usize,
    /// Whether tables may be read by object.
    pub reads_backward: bool,
}

/// Some matches of the first atom.
enum Part<'a> {
    Pairs(&'a [Pair], Direction),
    Members(Range<u32>),
}

/// The matches of a body.
pub(crate) struct Leapjoin<'a> {
    inputs: Vec<Input<'a>>,
    width: usize,
    /// The variables whose values the caller reads.
    wanted: Vec<Variable>,
    /// Two of those that must differ.
    distinct: Option<[Argument; 2]>,
    cancellation: &'a Cancellation,
}

impl<'a> Leapjoin<'a> {
    /// A join that gives all variables. Once the token is cancelled, it gives only some of the matches.
    pub fn new(
        body: &[Atom],
        database: &'a Database,
        delta: Option<Delta<'a>>,
        cancellation: &'a Cancellation,
    ) -> Self {
        let wanted: Vec<Variable> = body.iter().flat_map(|atom| atom.variables()).collect();
        let width = wanted.iter().map(|variable| variable.index() + 1).max().unwrap_or(0);
        Self { inputs: Input::of_body(body, database, delta), width, wanted, distinct: None, cancellation }
    }

    /// Asks only for the values of some variables.
    pub fn projected(self, wanted: Vec<Variable>) -> Self {
        Self { wanted, ..self }
    }

    /// Asks for rows of at least this width.
    pub fn widened(self, width: usize) -> Self {
        Self { width: self.width.max(width), ..self }
    }

    /// Asks only for matches in which two wanted arguments differ.
    pub fn with_distinct(self, arguments: [Argument; 2]) -> Self {
        Self { distinct: Some(arguments), ..self }
    }

    /// What `output` makes of each match, found on all cores. A match may come more than once.
    pub fn collect<T: Send>(&self, output: impl Fn(&[TermId]) -> T + Sync) -> Vec<T> {
        let (first, parts) = self.parts();
        let of_part = |part: Part<'_>| {
            let mut found = Vec::new();
            let _cancelled = self.visit_part(first, part, |row| {
                found.push(output(row));
                Continue(())
            });
            found
        };
        parts.into_par_iter().flat_map_iter(of_part).collect()
    }

    /// Shows `visit` each match, in an order that is the same in every run, until it has seen enough.
    pub fn for_each(&self, mut visit: impl FnMut(&[TermId]) -> ControlFlow<()>) -> ControlFlow<()> {
        let (first, parts) = self.parts();
        parts.into_iter().try_for_each(|part| self.visit_part(first, part, &mut visit))
    }

    fn nothing_bound(&self) -> Bound {
        Bound(SmallVec::from_elem(false, self.width))
    }

    /// The input to start from, and its matches. A body without variables starts from none, with one match.
    fn parts(&self) -> (Option<&Input<'a>>, Vec<Part<'a>>) {
        let Some(step) = self.plan(&[Row::from_elem(UNBOUND, self.width)], &self.nothing_bound()) else {
            return (None, vec![Part::Pairs(&[(UNBOUND, UNBOUND)], Direction::Forward)]);
        };
        let first = &self.inputs[step.proposer];
        let mut parts = Vec::new();
        match *first {
            Input::Set(ref set, _) => {
                let starts: Vec<u32> = set.members.iter().step_by(PART).chain([u32::MAX]).collect();
                parts.extend(starts.windows(2).map(|ends| Part::Members(ends[0]..ends[1])));
            }
            Input::Table(ref table, [subject, object]) => {
                for run in table.runs {
                    let (matches, direction) = match (subject.constant(), object.constant()) {
                        (Some(&subject), _) => (pairs::starting_with(run.forward(), subject), Direction::Forward),
                        (_, Some(&object)) => (pairs::starting_with(run.backward(), object), Direction::Backward),
                        _ => (&run.forward()[..], Direction::Forward),
                    };
                    parts.extend(matches.chunks(PART).map(|chunk| Part::Pairs(chunk, direction)));
                }
            }
        }
        (Some(first), parts)
    }

    fn visit_part(
        &self,
        first: Option<&Input<'_>>,
        part: Part<'_>,
        mut visit: impl FnMut(&[TermId]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if self.width <= NARROW {
            let (rows, bound) = self.scan(first, part, [UNBOUND; NARROW]);
            self.complete(rows, bound, None, &mut |rows| rows.iter().try_for_each(|row| visit(&row[..self.width])))
        } else {
            let (rows, bound) = self.scan(first, part, Row::from_elem(UNBOUND, self.width));
            self.complete(rows, bound, None, &mut |rows| rows.iter().try_for_each(|row| visit(row)))
        }
    }

    /// The rows for some matches of the first input that pass all atoms on the same variables.
    fn scan<R: Tuple>(&self, first: Option<&Input<'_>>, part: Part<'_>, blank: R) -> (Vec<R>, Bound) {
        let arguments = first.map_or(&[][..], Input::arguments);
        let bound = self.nothing_bound().with(arguments);
        let is_first = |input: &Input<'_>| first.is_some_and(|first| std::ptr::eq(first, input));
        let tests: SmallVec<[_; 4]> = self.inputs.iter().filter(|it| it.is_ground(&bound) && !is_first(it)).collect();
        let distinct = self.distinct.filter(|&[a, b]| bound.knows(a) && bound.knows(b));
        let unread = self.unread(&bound);
        let row_for = |terms: [TermId; 2]| {
            let mut row = blank.clone();
            let is_match = arguments.iter().zip(terms).all(|(&argument, term)| bind(argument, term, row.as_mut()))
                && distinct.is_none_or(|[a, b]| value(a, row.as_ref()) != value(b, row.as_ref()))
                && tests.iter().all(|input| input.holds(row.as_ref()));
            is_match.then(|| without(row, &unread))
        };
        let mut rows: Vec<R> = match (part, first) {
            (Part::Pairs(pairs, Direction::Forward), _) => pairs.iter().filter_map(|&(s, o)| row_for([s, o])).collect(),
            (Part::Pairs(pairs, Direction::Backward), _) => {
                pairs.iter().filter_map(|&(o, s)| row_for([s, o])).collect()
            }
            (Part::Members(range), Some(Input::Set(set, _))) => {
                set.members.range(range).filter_map(|member| row_for([TermId(member); 2])).collect()
            }
            (Part::Members(_), _) => unreachable!("only a set has members"),
        };
        rows.dedup();
        (rows, bound)
    }

    /// Binds the remaining variables of some rows. `quota` is given once the wanted ones are bound.
    fn complete<R: Tuple>(
        &self,
        rows: Vec<R>,
        bound: Bound,
        quota: Option<Quota>,
        sink: Sink<'_, R>,
    ) -> ControlFlow<()> {
        // Each batch is held in reverse, so that its first rows are the cheapest to take.
        let reversed = |rows: Vec<R>| Vec::from_iter(rows.into_iter().rev());
        let mut batches = Vec::new();
        let mut next = Some((rows, bound));
        loop {
            if self.cancellation.is_cancelled() {
                return Break(());
            }
            if let Some((rows, bound)) = next.take().filter(|(rows, _)| !rows.is_empty()) {
                let is_answer_known = self.wanted.iter().all(|variable| bound.0[variable.index()]);
                if self.inputs.iter().all(|input| input.is_ground(&bound)) {
                    sink(&rows)?;
                } else if is_answer_known && quota.is_none() {
                    self.confirm(rows, bound, sink)?;
                } else {
                    let step = self.plan(&rows, &bound).expect("an atom has an unbound variable");
                    batches.push((reversed(rows), bound, step));
                }
            }
            let Some((rows, bound, step)) = batches.last_mut() else { return Continue(()) };
            let count = (BATCH / step.fanout.max(1)).clamp(1, rows.len());
            let source = Relation { elements: Vec::from_iter(rows.drain(rows.len() - count..).rev()) };
            next = Some(self.leapjoin(&source, bound, *step, quota.unwrap_or(Quota::All)));
            if rows.is_empty() {
                batches.pop();
            }
        }
    }

    /// Gives those of some rows that can be completed, where one witness for each answer is enough.
    ///
    /// A first pass follows one value of each variable, which confirms most answers in a dense graph. The second pass
    /// follows all values, for the rows whose answer is still open.
    fn confirm<R: Tuple>(&self, mut rows: Vec<R>, bound: Bound, sink: Sink<'_, R>) -> ControlFlow<()> {
        let unwanted = Vec::from_iter((0..self.width as u32).map(Variable).filter(|it| !self.wanted.contains(it)));
        let answer = |row: &R| without(row.clone(), &unwanted);
        let mut candidates = rows.clone();
        candidates.dedup_by_key(|row| answer(row));
        let mut confirmed = Vec::new();
        self.complete(candidates, bound.clone(), Some(Quota::One), &mut |answers| {
            confirmed.extend_from_slice(answers);
            Continue(())
        })?;
        let confirmed = Relation::from_vec(confirmed);
        sink(&confirmed)?;
        rows.retain(|row| confirmed.binary_search(&answer(row)).is_err());
        self.complete(rows, bound, Some(Quota::All), sink)
    }

    fn leapjoin<R: Tuple>(&self, source: &Relation<R>, bound: &Bound, step: Step, quota: Quota) -> (Vec<R>, Bound) {
        let leapers = Leapers::new(&self.inputs, bound, step, self.distinct, quota);
        let bound = bound.with(&[Argument::Variable(step.variable)]);
        let unread = self.unread(&bound);
        let rows = Relation::from_leapjoin(source, leapers, |row, &term| {
            let mut row = row.clone();
            row.as_mut()[step.variable.index()] = term;
            without(row, &unread)
        });
        (rows.elements, bound)
    }

    /// The variables that are not wanted, and whose atoms have all been matched.
    fn unread(&self, bound: &Bound) -> SmallVec<[Variable; 4]> {
        let mut is_read = Bound(SmallVec::from_elem(false, self.width));
        let open = self.inputs.iter().filter(|input| !input.is_ground(bound)).flat_map(Input::arguments);
        for variable in open.filter_map(Argument::variable).chain(self.wanted.iter().copied()) {
            is_read.0[variable.index()] = true;
        }
        (0..self.width).filter(|&index| bound.0[index] && !is_read.0[index]).map(|it| Variable(it as u32)).collect()
    }

    /// The unbound variable with the fewest values for a sample of some rows, if there is one.
    fn plan<R: Tuple>(&self, rows: &[R], bound: &Bound) -> Option<Step> {
        let sample = || rows.iter().step_by(rows.len().div_ceil(SAMPLE));
        let fanout = |runs, key: Argument, direction| {
            let matches = sample().flat_map(|row| table::starting_with(runs, value(key, row.as_ref()), direction));
            matches.map(<[Pair]>::len).sum::<usize>().div_ceil(sample().len())
        };
        let mut best: Option<Step> = None;
        for direction in [Direction::Forward, Direction::Backward] {
            for (proposer, input) in self.inputs.iter().enumerate().filter(|(_, input)| !input.is_ground(bound)) {
                let (argument, fanout) = match (input, direction) {
                    (Input::Set(set, [member]), Direction::Forward) => (*member, set.len),
                    (Input::Table(table, [s, o]), Direction::Forward) if bound.knows(*s) => {
                        (*o, fanout(table.runs, *s, direction))
                    }
                    (Input::Table(table, [s, o]), Direction::Forward) if !bound.knows(*o) => {
                        (*s, table::len(table.runs))
                    }
                    (Input::Table(table, [s, o]), Direction::Backward) if bound.knows(*o) => {
                        (*s, fanout(table.runs, *o, direction))
                    }
                    _ => continue,
                };
                if best.is_none_or(|best| fanout < best.fanout) {
                    let variable = argument.variable().expect("the input is not ground");
                    best = Some(Step { variable, proposer, fanout, reads_backward: false });
                }
            }
            if direction == Direction::Forward && best.is_some_and(|best| best.fanout <= FEW_VALUES) {
                return best;
            }
        }
        best.map(|step| Step { reads_backward: true, ..step })
    }
}

/// A row without the values of some variables.
fn without<R: Tuple>(mut row: R, variables: &[Variable]) -> R {
    for variable in variables {
        row.as_mut()[variable.index()] = UNBOUND;
    }
    row
}
