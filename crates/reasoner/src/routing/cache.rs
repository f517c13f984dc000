//! What is kept about a premise from one question to the next: its compiled engines, and its results.
//!
//! A result is kept only if its work was not cut short, and is reused only under the same choice of engine. It answers
//! other questions only if it has no gap. So what was asked before changes the time of an answer, and not the answer.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use surnia_owl::{Factory, Node, Tag};
use surnia_tableau::Settings;
use surnia_tables::Graph;

use super::work::{Engine, Inconsistent, Work};
use crate::{Hierarchy, Realization};

#[derive(Default)]
pub(crate) struct Cache {
    engines: Mutex<Engines>,
    results: Mutex<Results>,
}

/// The engines that were compiled from the premise.
#[derive(Default)]
pub(super) struct Engines {
    pub el: Option<surnia_el::Engine>,
    pub tableau: Option<(Settings, surnia_tableau::Engine)>,
}

/// A result, with the work that it rests on.
#[derive(Clone)]
pub(crate) struct Kept<T> {
    pub value: T,
    pub work: Arc<Work>,
}

#[derive(Clone, Default)]
pub(crate) struct Results {
    /// The engine that was forced for all of them, if any was.
    choice: Option<Engine>,
    /// Only a certain verdict is kept.
    pub consistency: Option<Kept<Result<(), Inconsistent>>>,
    pub classes: Option<Kept<Arc<Hierarchy>>>,
    /// The hierarchies of the object properties and of the data properties.
    pub properties: Option<Kept<[Arc<Hierarchy>; 2]>>,
    pub realization: Option<Kept<Arc<Realization>>>,
    pub facts: Option<Kept<Arc<Graph>>>,
}

/// No lock is held while an engine works, so a panic cannot leave anything half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    /// Lends the engines out. After a panic they are gone, and are compiled again.
    pub(super) fn with_engines<T>(&self, work: impl FnOnce(&mut Engines) -> T) -> T {
        let mut engines = std::mem::take(&mut *lock(&self.engines));
        let result = work(&mut engines);
        *lock(&self.engines) = engines;
        result
    }

    /// Frees the memory of the engines. The results stay.
    pub fn drop_engines(&self) {
        *lock(&self.engines) = Engines::default();
    }

    /// The results under a choice of engine.
    pub fn results(&self, choice: Option<Engine>) -> Results {
        let results = lock(&self.results);
        if results.choice == choice { results.clone() } else { Results::default() }
    }

    /// Adds to the results. Those of the automatic choice take the place of a forced engine's, and never the reverse.
    pub fn keep(&self, choice: Option<Engine>, add: impl FnOnce(&mut Results)) {
        let mut results = lock(&self.results);
        if results.choice != choice {
            if results.choice.is_none() && results.consistency.is_some() {
                return;
            }
            *results = Results { choice, ..Results::default() };
        }
        add(&mut results);
    }
}

impl<T> Kept<T> {
    /// The tests are not counted again when the result is reused.
    pub fn new(value: T, work: &Work) -> Self {
        Self { value, work: Arc::new(Work { tests: 0, ..work.clone() }) }
    }
}

impl Results {
    /// Whether one class is below another, or a nominal in a class, if a complete result tells.
    pub fn subsumption(&self, sub: Node, sup: Node, factory: &Factory) -> Option<bool> {
        if let (Tag::ObjectOneOf, &[individual]) = factory.open(sub) {
            return complete(&self.realization)?.is_instance(individual.term()?, sup);
        }
        let classes = complete(&self.classes)?;
        Some(classes.is_below(classes.find(sub)?, classes.find(sup)?))
    }
}

fn complete<T>(kept: &Option<Kept<T>>) -> Option<&T> {
    let kept = kept.as_ref().filter(|kept| kept.work.is_complete())?;
    Some(&kept.value)
}
