//! Runs satisfiability tests, on all cores.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use surnia_owl::task::Conflict;
use surnia_tables::TermId;

use crate::graph::{Graph, Mark, NodeId, Outcome, Shared, Step};
use crate::program::Assertions;

/// Each round of jobs has this many times the effort of the last.
const GROWTH: u64 = 4;
/// What an explicit model may cost for each assertion.
const EXPLICIT_EFFORT: u64 = 20;

/// What the tests of a task add up to.
#[derive(Default)]
pub struct Tally<'t> {
    pub tests: AtomicU64,
    /// Whether a model rests on a data range that could not be decided.
    pub undecided: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
    progress: Option<&'t (dyn Fn(u64, u64) + Sync)>,
}

impl<'t> Tally<'t> {
    pub fn new(progress: Option<&'t (dyn Fn(u64, u64) + Sync)>) -> Self {
        Self { progress, ..Self::default() }
    }
}

/// A test was put off or given up.
#[derive(Debug)]
pub struct Unfinished;

pub type Tried<T = ()> = Result<T, Unfinished>;

/// The graphs that tests start from.
pub struct Base<'s> {
    /// Before any decision. Only kept if there was one.
    open: Option<Graph<'s>>,
    pub finished: Graph<'s>,
    /// False if the search for a model of the assertions was given up. No test may then be run.
    pub is_model: bool,
    assertions: Option<&'s Assertions>,
    pub shared: &'s Shared<'s>,
    pub tally: &'s Tally<'s>,
}

impl<'s> Base<'s> {
    pub fn empty(shared: &'s Shared<'s>, tally: &'s Tally<'s>) -> Self {
        Self { open: None, finished: Graph::new(shared), is_model: true, assertions: None, shared, tally }
    }

    /// A model of some assertions.
    pub fn of(assertions: &'s Assertions, shared: &'s Shared<'s>, tally: &'s Tally<'s>) -> Result<Self, Conflict> {
        let mut graph = Graph::new(shared);
        let loaded = graph.load(assertions);
        let open = loaded.is_ok().then(|| graph.clone());
        let outcome = graph.search(loaded, u64::MAX);
        let is_model = outcome == Outcome::Satisfiable;
        tally.tests.fetch_add(u64::from(outcome != Outcome::Unfinished), Ordering::Relaxed);
        if is_model {
            graph.harvest(0);
        } else if outcome != Outcome::Unfinished {
            let nearest = std::iter::successors(Some(graph.focus()), |&id| graph.nodes.get(id)?.parent).last();
            let name = nearest.and_then(|node| assertions.names.get(node));
            return Err(name.map_or(Conflict::Anywhere, |&name| Conflict::Individual(name)));
        }
        tally.undecided.fetch_or(std::mem::take(&mut graph.undecided), Ordering::Relaxed);
        let open = open.filter(|_| graph.has_decisions());
        Ok(Self { open, finished: graph, is_model, assertions: Some(assertions), shared, tally })
    }

    /// The individuals, which are the first nodes.
    pub fn names(&self) -> &'s [TermId] {
        self.assertions.map_or(&[], |assertions| &assertions.names)
    }

    /// A model of the assertions and of what `setup` adds, in which only nodes of the graph stand in for others, if one is soon found.
    pub fn explicit_model(&self, setup: impl Fn(&mut Graph<'s>) -> Step) -> Option<Graph<'s>> {
        let (assertions, mut graph) = (self.assertions?, Graph::new(self.shared));
        graph.is_explicit = true;
        let (loaded, effort) =
            (graph.load(assertions).and_then(|()| setup(&mut graph)), EXPLICIT_EFFORT * (100 + assertions.size()));
        (graph.search(loaded, effort) == Outcome::Satisfiable && !graph.undecided).then_some(graph)
    }

    /// One whose tests take all the effort that they need.
    pub fn prover(&self) -> Prover<'_, 's> {
        Prover { base: self, finished: None, open: None, effort: u64::MAX }
    }

    /// Does the jobs `0..count`, starting them in their order, and returns those that were given up.
    ///
    /// A job with a hard test is put off until the others are done, so that it does not use up their time. It is then
    /// started again with more effort, and with what the others have learnt.
    pub fn for_each(&self, count: usize, job: impl Fn(&mut Prover<'_, 's>, usize) -> Tried + Sync) -> Vec<usize> {
        self.for_each_within(usize::MAX, count, job)
    }

    /// The same, giving a job up when it has been started so many times.
    pub fn for_each_within(
        &self,
        mut tries: usize,
        count: usize,
        job: impl Fn(&mut Prover<'_, 's>, usize) -> Tried + Sync,
    ) -> Vec<usize> {
        let (tally, is_cancelled) = (self.tally, || !self.is_model || self.shared.horn.is_cancelled());
        tally.total.fetch_add(count as u64, Ordering::Relaxed);
        let mut provers: Vec<_> = (0..rayon::current_num_threads().min(count)).map(|_| self.prover()).collect();
        let mut effort = self.shared.settings.first_effort.saturating_mul(1 + self.finished.nodes.len() as u64 / 1000);
        let mut jobs: Vec<usize> = (0..count).collect();
        while !jobs.is_empty() && tries > 0 && !is_cancelled() {
            tries -= 1;
            let next = AtomicUsize::new(0);
            let work = |prover: &mut Prover<'_, 's>| {
                prover.effort = effort;
                let is_left = |&number: &usize| {
                    let is_left = is_cancelled() || job(prover, number).is_err();
                    let done = tally.done.fetch_add(u64::from(!is_left), Ordering::Relaxed) + u64::from(!is_left);
                    tally.progress.inspect(|progress| progress(done, tally.total.load(Ordering::Relaxed)));
                    is_left
                };
                let own = std::iter::from_fn(|| jobs.get(next.fetch_add(1, Ordering::Relaxed)).copied());
                own.filter(is_left).collect::<Vec<_>>()
            };
            jobs = provers.par_iter_mut().flat_map_iter(work).collect();
            jobs.sort_unstable();
            effort = effort.saturating_mul(GROWTH);
        }
        tally.done.fetch_add(jobs.len() as u64, Ordering::Relaxed);
        jobs
    }
}

/// A finished graph, and the node that the test was about.
pub struct Found<'g, 's> {
    pub graph: &'g Graph<'s>,
    pub node: NodeId,
    /// Where the test began, if that was in the finished base.
    pub since: Option<Mark>,
}

/// One thread's copies of a base.
pub struct Prover<'b, 's> {
    base: &'b Base<'s>,
    finished: Option<Graph<'s>>,
    open: Option<Graph<'s>>,
    effort: u64,
}

impl<'s> Prover<'_, 's> {
    /// Adds to the base what `setup` adds, and gives a model to `read` if there is one.
    ///
    /// The decisions of the finished base are kept if they can be, so that most tests touch few individuals.
    pub fn test<R>(
        &mut self,
        setup: impl Fn(&mut Graph<'s>) -> Step<NodeId>,
        mut read: impl FnMut(Found<'_, 's>) -> R,
    ) -> Tried<Option<R>> {
        if self.base.shared.settings.finished_base
            && self.base.open.is_some()
            && let Some(result) = self.attempt(true, &setup, &mut read)
        {
            return result;
        }
        self.test_afresh(setup, read)
    }

    /// The same, for a test that is known to go against the finished base.
    pub fn test_afresh<R>(
        &mut self,
        setup: impl Fn(&mut Graph<'s>) -> Step<NodeId>,
        mut read: impl FnMut(Found<'_, 's>) -> R,
    ) -> Tried<Option<R>> {
        self.attempt(self.base.open.is_none(), &setup, &mut read).expect("no decision stands in the way")
    }

    /// None if a decision of the base stands in the way.
    fn attempt<R>(
        &mut self,
        is_finished: bool,
        setup: &impl Fn(&mut Graph<'s>) -> Step<NodeId>,
        read: &mut impl FnMut(Found<'_, 's>) -> R,
    ) -> Option<Tried<Option<R>>> {
        let base = self.base;
        let graph = match &base.open {
            Some(open) if !is_finished => self.open.get_or_insert_with(|| open.clone()),
            _ => self.finished.get_or_insert_with(|| base.finished.clone()),
        };
        let mark = graph.mark();
        let start = setup(graph);
        let result = match (graph.search(start.map(drop), self.effort), start) {
            (Outcome::Satisfiable, Ok(node)) => {
                graph.harvest(mark.nodes);
                base.tally.undecided.fetch_or(graph.undecided, Ordering::Relaxed);
                Some(Ok(Some(read(Found { graph, node, since: is_finished.then_some(mark) }))))
            }
            (Outcome::Stuck, _) => None,
            (Outcome::Unfinished, _) => Some(Err(Unfinished)),
            _ => Some(Ok(None)),
        };
        base.tally.tests.fetch_add(u64::from(matches!(result, Some(Ok(_)))), Ordering::Relaxed);
        graph.end_test(mark);
        result
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
