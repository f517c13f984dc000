//! Runs satisfiability tests, on all cores.
//!
//! A test starts from a complete graph of the assertions, and keeps its decisions if it can, so that it touches few
//! individuals. This is the *completion graph caching* of Steigmiller, Glimm and Liebig, "Completion Graph Caching for
//! Expressive Description Logics" (2015).

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use surnia_owl::task::{Conflict, Gap};
use surnia_tables::TermId;

use super::Failure;
use crate::graph::{Graph, Mark, NodeId, Outcome, SavedGraph, Shared, Step};
use crate::program::Assertions;

const UNDECIDED: Gap =
    Gap::of_axiom(None, "a data range is too complex to count, or the value of an unknown literal is in doubt");

/// What the tests of a question add up to.
#[derive(Default)]
pub struct Statistics<'t> {
    tests: AtomicU64,
    /// Whether a model depends on a data range that could not be decided.
    is_undecided: AtomicBool,
    jobs_done: AtomicU64,
    jobs: AtomicU64,
    progress: Option<&'t (dyn Fn(u64, u64) + Sync)>,
}

impl<'t> Statistics<'t> {
    pub fn new(progress: Option<&'t (dyn Fn(u64, u64) + Sync)>) -> Self {
        Self { progress, ..Self::default() }
    }

    pub fn tests(&self) -> u64 {
        self.tests.load(Ordering::Relaxed)
    }

    /// The gap that an undecided data range leaves.
    pub fn gap(&self) -> Option<Gap> {
        if self.is_undecided.load(Ordering::Relaxed) { Some(UNDECIDED) } else { None }
    }

    fn count_test(&self) {
        self.tests.fetch_add(1, Ordering::Relaxed);
    }

    fn note_undecided(&self) {
        self.is_undecided.store(true, Ordering::Relaxed);
    }

    fn report_progress(&self, more_done: u64) {
        let done = self.jobs_done.fetch_add(more_done, Ordering::Relaxed) + more_done;
        if let Some(progress) = self.progress {
            progress(done, self.jobs.load(Ordering::Relaxed));
        }
    }
}

/// A test was postponed or given up.
#[derive(Debug)]
pub struct Unfinished;

pub type Tried<T = ()> = Result<T, Unfinished>;

/// The graphs that tests start from.
pub struct Base<'s> {
    /// The graph before any decision. Only kept if there was one.
    deterministic: Option<Graph<'s>>,
    pub complete: Graph<'s>,
    /// False if the search for a model of the assertions was given up. No test may then be run.
    pub is_model: bool,
    /// Whether the model depends on a data range that could not be decided.
    is_undecided: bool,
    assertions: Option<&'s Assertions>,
    pub shared: &'s Shared<'s>,
    pub statistics: &'s Statistics<'s>,
}

/// A model of the assertions of a program, between two questions.
pub struct SavedBase {
    deterministic: Option<SavedGraph>,
    complete: SavedGraph,
    is_undecided: bool,
}

impl<'s> Base<'s> {
    pub fn empty(shared: &'s Shared<'s>, statistics: &'s Statistics<'s>) -> Self {
        Self {
            deterministic: None,
            complete: Graph::new(shared),
            is_model: true,
            is_undecided: false,
            assertions: None,
            shared,
            statistics,
        }
    }

    /// A model of some assertions.
    pub fn of(
        assertions: &'s Assertions,
        shared: &'s Shared<'s>,
        statistics: &'s Statistics<'s>,
    ) -> Result<Self, Conflict> {
        let mut graph = Graph::new(shared);
        let loaded = graph.load(assertions);
        let deterministic = loaded.is_ok().then(|| graph.clone());
        let outcome = graph.search(loaded, u64::MAX);
        let is_model = outcome == Outcome::Satisfiable;
        if outcome != Outcome::Unfinished {
            statistics.count_test();
            if !is_model {
                let name = assertions.names.get(graph.clash_root());
                return Err(name.map_or(Conflict::Anywhere, |&name| Conflict::Individual(name)));
            }
            graph.cache_nodes(0);
        }
        let is_undecided = std::mem::take(&mut graph.is_undecided);
        if is_undecided {
            statistics.note_undecided();
        }
        Ok(Self {
            deterministic: if graph.has_decisions() { deterministic } else { None },
            complete: graph,
            is_model,
            is_undecided,
            assertions: Some(assertions),
            shared,
            statistics,
        })
    }

    /// A model of all assertions of the program: the saved one, or a new one. It is made before any test of the
    /// question, so the caches cannot bring an atom of the question into it.
    pub fn of_program(
        shared: &'s Shared<'s>,
        statistics: &'s Statistics<'s>,
        saved: Option<SavedBase>,
    ) -> Result<Self, Failure> {
        let assertions = &shared.program.assertions;
        if let Some(saved) = saved {
            if saved.is_undecided {
                statistics.note_undecided();
            }
            return Ok(Self {
                deterministic: saved.deterministic.map(|graph| Graph::resume(graph, shared)),
                complete: Graph::resume(saved.complete, shared),
                is_model: true,
                is_undecided: saved.is_undecided,
                assertions: Some(assertions),
                shared,
                statistics,
            });
        }
        if !assertions.inexact.is_empty() {
            return Err(Failure::Inexact(None));
        }
        if assertions.size() > shared.settings.largest_graph {
            return Err(Failure::TooLarge);
        }
        let _span = tracing::info_span!("consistency", individuals = assertions.count).entered();
        Ok(Self::of(assertions, shared, statistics)?)
    }

    /// None if the search was given up.
    pub fn save(self) -> Option<SavedBase> {
        if !self.is_model {
            return None;
        }
        Some(SavedBase {
            deterministic: self.deterministic.map(Graph::save),
            complete: self.complete.save(),
            is_undecided: self.is_undecided,
        })
    }

    /// The individuals, which are the first nodes.
    pub fn names(&self) -> &'s [TermId] {
        self.assertions.map_or(&[], |assertions| &assertions.names)
    }

    /// Whether no more tests are to be run.
    pub fn is_stopped(&self) -> bool {
        !self.is_model || self.shared.cancellation.is_cancelled()
    }

    /// A [self-contained](Graph::is_self_contained) model of the assertions and of what `setup` adds, if one is soon
    /// found.
    pub fn self_contained_model(&self, setup: impl Fn(&mut Graph<'s>) -> Step) -> Option<Graph<'s>> {
        let assertions = self.assertions?;
        let mut graph = Graph::new(self.shared);
        graph.is_self_contained = true;
        let loaded = graph.load(assertions).and_then(|()| setup(&mut graph));
        let effort = self.shared.settings.limits.path_model_effort.saturating_mul(100 + assertions.size());
        if graph.search(loaded, effort) != Outcome::Satisfiable || graph.is_undecided {
            return None;
        }
        Some(graph)
    }

    /// One whose tests take all the effort that they need.
    pub fn prover(&self) -> Prover<'_, 's> {
        Prover { base: self, complete: None, deterministic: None, effort: u64::MAX }
    }

    /// One whose tests take the effort of a round, counted from 0.
    pub fn prover_for_round(&self, round: u32) -> Prover<'_, 's> {
        Prover { effort: self.effort(round), ..self.prover() }
    }

    fn effort(&self, round: u32) -> u64 {
        let settings = self.shared.settings;
        let first = settings.first_effort.saturating_mul(1 + self.complete.nodes.len() as u64 / 1000);
        first.saturating_mul(settings.limits.effort_growth.saturating_pow(round))
    }

    /// Does the jobs `0..count`, starting them in their order, and returns those that were given up.
    ///
    /// A job with a hard test is postponed until the others are done, so that it does not use up their time. It is then
    /// started again with more effort, and with what the others have cached.
    pub fn for_each(&self, count: usize, job: impl Fn(&mut Prover<'_, 's>, usize) -> Tried + Sync) -> Vec<usize> {
        self.for_each_within(usize::MAX, count, job)
    }

    /// The same, giving a job up when it has been started so many times.
    pub fn for_each_within(
        &self,
        rounds: usize,
        count: usize,
        job: impl Fn(&mut Prover<'_, 's>, usize) -> Tried + Sync,
    ) -> Vec<usize> {
        self.statistics.jobs.fetch_add(count as u64, Ordering::Relaxed);
        let mut provers: Vec<_> = (0..rayon::current_num_threads().min(count)).map(|_| self.prover()).collect();
        let mut jobs: Vec<usize> = (0..count).collect();
        for round in (0..).take(rounds) {
            if jobs.is_empty() || self.is_stopped() {
                break;
            }
            let next = AtomicUsize::new(0);
            let work = |prover: &mut Prover<'_, 's>| {
                prover.effort = self.effort(round);
                let mut postponed = Vec::new();
                while let Some(&number) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let is_done = !self.is_stopped() && job(prover, number).is_ok();
                    if !is_done {
                        postponed.push(number);
                    }
                    self.statistics.report_progress(u64::from(is_done));
                }
                postponed
            };
            jobs = provers.par_iter_mut().flat_map_iter(work).collect();
            jobs.sort_unstable();
        }
        self.statistics.jobs_done.fetch_add(jobs.len() as u64, Ordering::Relaxed);
        jobs
    }

    /// A copy of one of its graphs, for tests.
    fn working_copy(&self, graph: &Graph<'s>) -> Graph<'s> {
        let mut copy = graph.clone();
        if self.assertions.is_some() {
            copy.add_question_nominals();
        }
        copy
    }
}

/// A complete graph, and the node that the test was about.
#[derive(Clone, Copy)]
pub struct Found<'g, 's> {
    pub graph: &'g Graph<'s>,
    pub node: NodeId,
    /// Where the test began, if that was in the complete graph of the base.
    pub since: Option<Mark>,
}

/// The graph of the base that a test starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Complete,
    Deterministic,
}

/// One thread's copies of a base.
pub struct Prover<'b, 's> {
    base: &'b Base<'s>,
    complete: Option<Graph<'s>>,
    deterministic: Option<Graph<'s>>,
    effort: u64,
}

impl<'s> Prover<'_, 's> {
    /// Adds to the base what `setup` adds, and gives a model to `read` if there is one.
    pub fn test<R>(
        &mut self,
        setup: impl Fn(&mut Graph<'s>) -> Step<NodeId>,
        mut read: impl FnMut(Found<'_, 's>) -> R,
    ) -> Tried<Option<R>> {
        if self.base.shared.settings.completion_graph_caching
            && self.base.deterministic.is_some()
            && let Some(result) = self.attempt(Start::Complete, &setup, &mut read)
        {
            return result;
        }
        self.test_afresh(setup, read)
    }

    /// The same without the decisions of the base, for a test that is known to go against them.
    pub fn test_afresh<R>(
        &mut self,
        setup: impl Fn(&mut Graph<'s>) -> Step<NodeId>,
        mut read: impl FnMut(Found<'_, 's>) -> R,
    ) -> Tried<Option<R>> {
        let start = if self.base.deterministic.is_some() { Start::Deterministic } else { Start::Complete };
        self.attempt(start, &setup, &mut read).expect("there is no earlier decision")
    }

    /// None if a decision of the base would have to be undone.
    fn attempt<R>(
        &mut self,
        start: Start,
        setup: &impl Fn(&mut Graph<'s>) -> Step<NodeId>,
        read: &mut impl FnMut(Found<'_, 's>) -> R,
    ) -> Option<Tried<Option<R>>> {
        let base = self.base;
        let graph = match (start, &base.deterministic) {
            (Start::Deterministic, Some(graph)) => self.deterministic.get_or_insert_with(|| base.working_copy(graph)),
            _ => self.complete.get_or_insert_with(|| base.working_copy(&base.complete)),
        };
        let mark = graph.mark();
        let node = setup(graph);
        let result = match (graph.search(node.map(drop), self.effort), node) {
            (Outcome::Satisfiable, Ok(node)) => {
                graph.cache_nodes(mark.nodes);
                if graph.is_undecided {
                    base.statistics.note_undecided();
                }
                let since = if start == Start::Complete { Some(mark) } else { None };
                Some(Ok(Some(read(Found { graph, node, since }))))
            }
            (Outcome::NeedsEarlierDecision, _) => None,
            (Outcome::Unfinished, _) => Some(Err(Unfinished)),
            _ => Some(Ok(None)),
        };
        if let Some(Ok(_)) = result {
            base.statistics.count_test();
        }
        graph.end_test(mark);
        result
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
