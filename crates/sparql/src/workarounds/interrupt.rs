//! Stopping spareval anywhere in a query.
//!
//! It looks at its own token only when it reads a triple, so it would finish a sort or a product of rows that it
//! holds. But it copies or hashes a term in nearly every step. So the terms count those steps, poll the
//! [`Cancellation`], and unwind the stack. Each call into the evaluator catches that, and makes it an error.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use oxigraph::model::Term;
use spareval::{
    InternalQuad, QueryEvaluationError, QueryResults, QuerySolutionIter, QueryTripleIter, QueryableDataset,
};
use surnia_diagnostic::Fault;
use surnia_tables::Cancellation;

use crate::Trust;

const STEPS_PER_POLL: u32 = 256;
/// A few calls of `CONCAT` or `REPLACE` could otherwise fill the memory.
const MAX_LITERAL_BYTES: usize = 16 << 20;
/// Copying a longer literal is more than a step.
const LONG_LITERAL_BYTES: usize = 1 << 12;

/// The payload of the unwinding.
enum Interruption {
    Cancelled,
    LongLiteral,
}

/// What interrupts one evaluation.
#[derive(Clone)]
pub(crate) struct Guard {
    cancellation: Option<Cancellation>,
    trust: Trust,
}

impl Guard {
    /// `None` if nothing can interrupt the evaluation.
    pub fn new(cancellation: Option<&Cancellation>, trust: Trust) -> Option<Self> {
        if cancellation.is_none() && trust == Trust::Trusted {
            return None;
        }
        Some(Self { cancellation: cancellation.cloned(), trust })
    }

    /// Unwinds if the token is cancelled.
    #[cold]
    pub fn poll(&self) {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            unwind(Interruption::Cancelled);
        }
    }

    /// Unwinds if the token is cancelled, or if a literal of this length is too long.
    pub fn check_literal(&self, bytes: usize) {
        self.poll();
        if self.trust == Trust::Untrusted && bytes > MAX_LITERAL_BYTES {
            unwind(Interruption::LongLiteral);
        }
    }

    /// Starts an evaluation, unless the token is cancelled already.
    pub fn catch<T>(&self, start: impl FnOnce() -> Result<T, QueryEvaluationError>) -> Result<T, QueryEvaluationError> {
        catch(|| {
            self.poll();
            start()
        })?
    }
}

fn unwind(interruption: Interruption) {
    // A second panic would abort the process.
    if !std::thread::panicking() {
        resume_unwind(Box::new(interruption));
    }
}

fn catch<T>(work: impl FnOnce() -> T) -> Result<T, QueryEvaluationError> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast_ref() {
        Some(Interruption::Cancelled) => QueryEvaluationError::Cancelled,
        Some(Interruption::LongLiteral) => {
            let cause = format!("the query could make a literal of over {} MiB", MAX_LITERAL_BYTES >> 20);
            QueryEvaluationError::Dataset(Box::new(Fault::new("", cause)))
        }
        None => resume_unwind(payload),
    })
}

/// The same items, where an interruption is the last. The evaluator is left in mid-step, so it is dropped then.
pub(crate) fn catch_in_items<T>(
    items: impl Iterator<Item = Result<T, QueryEvaluationError>>,
) -> impl Iterator<Item = Result<T, QueryEvaluationError>> {
    let mut rest = Some(items);
    std::iter::from_fn(move || {
        let items = rest.as_mut()?;
        catch(|| items.next()).unwrap_or_else(|interruption| {
            rest = None;
            Some(Err(interruption))
        })
    })
}

pub(crate) fn catch_in_results(results: QueryResults<'_>) -> QueryResults<'_> {
    match results {
        QueryResults::Solutions(rows) => QuerySolutionIter::new(rows.variables().into(), catch_in_items(rows)).into(),
        QueryResults::Graph(triples) => QueryTripleIter::new(catch_in_items(triples)).into(),
        QueryResults::Boolean(_) => results,
    }
}

/// Counts the steps of one evaluation. Without a guard it does nothing.
#[derive(Clone)]
struct Monitor(Option<Rc<Steps>>);

struct Steps {
    count: Cell<u32>,
    guard: Guard,
}

impl Monitor {
    #[inline]
    fn step(&self) {
        let Some(steps) = &self.0 else { return };
        steps.count.set(steps.count.get().wrapping_add(1));
        if steps.count.get().is_multiple_of(STEPS_PER_POLL) {
            steps.guard.poll();
        }
    }

    fn guard(&self) -> Option<&Guard> {
        self.0.as_ref().map(|steps| &steps.guard)
    }

    #[inline]
    fn attach<T>(&self, term: T) -> MonitoredTerm<T> {
        MonitoredTerm { term, monitor: self.clone() }
    }
}

/// A term for which a copy or a hash is a step.
pub(crate) struct MonitoredTerm<T> {
    term: T,
    monitor: Monitor,
}

impl<T: Clone> Clone for MonitoredTerm<T> {
    #[inline]
    fn clone(&self) -> Self {
        self.monitor.step();
        self.monitor.attach(self.term.clone())
    }
}

impl<T: Hash> Hash for MonitoredTerm<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.monitor.step();
        self.term.hash(state);
    }
}

impl<T: PartialEq> PartialEq for MonitoredTerm<T> {
    fn eq(&self, other: &Self) -> bool {
        self.term == other.term
    }
}

impl<T: Eq> Eq for MonitoredTerm<T> {}

/// A dataset on which the evaluator unwinds when a guard says so.
pub(crate) struct Monitored<D> {
    dataset: D,
    monitor: Monitor,
}

impl<D> Monitored<D> {
    pub fn new(dataset: D, guard: Option<Guard>) -> Self {
        Self { dataset, monitor: Monitor(guard.map(|guard| Rc::new(Steps { count: Cell::new(0), guard }))) }
    }
}

impl<'a, D: QueryableDataset<'a>> QueryableDataset<'a> for Monitored<D> {
    type InternalTerm = MonitoredTerm<D::InternalTerm>;
    type Error = D::Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Self::InternalTerm>,
        predicate: Option<&Self::InternalTerm>,
        object: Option<&Self::InternalTerm>,
        graph: Option<Option<&Self::InternalTerm>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Self::InternalTerm>, D::Error>> + use<'a, D> {
        let [subject, predicate, object] = [subject, predicate, object].map(|given| given.map(|given| &given.term));
        let graph = graph.map(|name| name.map(|name| &name.term));
        let monitor = self.monitor.clone();
        self.dataset.internal_quads_for_pattern(subject, predicate, object, graph).map(move |quad| {
            let quad = quad?;
            monitor.step();
            Ok(InternalQuad {
                subject: monitor.attach(quad.subject),
                predicate: monitor.attach(quad.predicate),
                object: monitor.attach(quad.object),
                graph_name: quad.graph_name.map(|name| monitor.attach(name)),
            })
        })
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Self::InternalTerm, D::Error>> + use<'a, D> {
        let monitor = self.monitor.clone();
        self.dataset.internal_named_graphs().map(move |name| Ok(monitor.attach(name?)))
    }

    fn internalize_term(&self, term: Term) -> Result<Self::InternalTerm, D::Error> {
        if let (Term::Literal(literal), Some(guard)) = (&term, self.monitor.guard()) {
            guard.check_literal(literal.value().len());
        }
        Ok(self.monitor.attach(self.dataset.internalize_term(term)?))
    }

    fn externalize_term(&self, term: Self::InternalTerm) -> Result<Term, D::Error> {
        let term = self.dataset.externalize_term(term.term)?;
        match (&term, self.monitor.guard()) {
            (Term::Literal(literal), Some(guard)) if literal.value().len() > LONG_LITERAL_BYTES => guard.poll(),
            _ => self.monitor.step(),
        }
        Ok(term)
    }
}
