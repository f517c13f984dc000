//! The fixpoint, by ELK's concurrent algorithm. Each context has a queue of conclusions to process, and is *active*
//! while that is not empty. One thread at a time works on it, and sends other contexts their conclusions.

mod links;
mod scratch;
mod values;
mod worker;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;
use rayon::prelude::*;
use surnia_tables::Cancellation;

use scratch::Scratch;
pub(crate) use values::Value;

use crate::Cancelled;
use crate::ids::{Concept, Context, Id, Role, Set};
use crate::program::Program;

/// The links of one role that come into a context.
#[derive(Clone)]
pub(crate) struct BackwardLinks {
    pub role: Role,
    pub sources: Set<Context>,
    /// What each source derives from its link.
    propagations: Vec<Concept>,
}

/// The conclusions of a context.
#[derive(Clone, Default)]
pub(crate) struct State {
    /// Empty until the context is started.
    pub subsumers: Set<Concept>,
    pub backward_links: Vec<BackwardLinks>,
    /// The targets of the outgoing links that can follow another in a chain, by role.
    pub forward_links: Vec<(Role, Set<Context>)>,
    pub values: Vec<Value>,
    /// The contexts that inherit from it, and started before it was final.
    pub children: Vec<Context>,
    /// The number of the fixpoint in which it started.
    epoch: u32,
    /// Whether the running trial has a copy of it.
    is_saved: bool,
}

impl State {
    fn is_started(&self) -> bool {
        !self.subsumers.is_empty()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    role: Role,
    target: Context,
    /// Whether it may have to follow another in a chain.
    needs_forward_link: bool,
}

#[derive(Clone, Copy)]
enum LinkEnd {
    /// With the source.
    Backward(Role, Context),
    /// With the target.
    Forward(Role, Context),
}

/// The conclusions that a context has yet to process.
#[derive(Default)]
struct Todo {
    composed: Vec<Concept>,
    inherited: Vec<Concept>,
    links: Vec<LinkEnd>,
}

/// What the completion must look at after a fixpoint.
#[derive(Default)]
pub(crate) struct Findings {
    /// Each nominal with a context that has it.
    pub nominals: Vec<(Concept, Context)>,
    /// Each context with a role that leads there and has [unchecked ranges](crate::index::Roles::unchecked_ranges).
    pub unchecked_ranges: Vec<(Context, Role)>,
}

/// A context that lasts for one trial.
struct Temporary {
    roots: Vec<Concept>,
    parents: Vec<Context>,
}

pub(crate) struct Saturation {
    pub program: Arc<Program>,
    states: Vec<Mutex<State>>,
    /// A context is active while it has one.
    todos: Vec<Mutex<Option<Box<Todo>>>>,
    active: Vec<Context>,
    /// They are numbered after those of the program.
    temporaries: Vec<Temporary>,
    /// One for each thread of the pool, after one for the caller.
    scratches: Vec<Mutex<Scratch>>,
    /// The number of fixpoints that have been reached outside trials.
    epoch: u32,
    pub findings: Findings,
    /// [`Findings::nominals`], by nominal.
    contexts_with_nominal: HashMap<Concept, Vec<Context>>,
    /// The derived subsumers of each nominal, which hold wherever it does.
    nominal_subsumers: HashMap<Concept, Vec<Concept>>,
    /// The nominal of each of those, in the order of their arrival.
    subsumed_nominals: Vec<Concept>,
    is_in_trial: bool,
    /// The contexts that the running trial has changed, as they were before.
    pub saved: Vec<(Context, State)>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Saturation {
    pub fn new(program: Arc<Program>) -> Self {
        Self {
            states: program.roots.iter().map(|_| Mutex::default()).collect(),
            todos: program.roots.iter().map(|_| Mutex::default()).collect(),
            program,
            active: Vec::new(),
            temporaries: Vec::new(),
            scratches: Vec::new(),
            epoch: 0,
            findings: Findings::default(),
            contexts_with_nominal: HashMap::new(),
            nominal_subsumers: HashMap::new(),
            subsumed_nominals: Vec::new(),
            is_in_trial: false,
            saved: Vec::new(),
        }
    }

    pub fn state(&self, context: Context) -> MutexGuard<'_, State> {
        lock(&self.states[context])
    }

    pub fn has(&self, context: Context, concept: Concept) -> bool {
        self.state(context).subsumers.contains(concept)
    }

    /// The subsumers of every context.
    pub fn subsumers(&mut self) -> Vec<&Set<Concept>> {
        self.states.iter_mut().map(|it| &it.get_mut().unwrap_or_else(PoisonError::into_inner).subsumers).collect()
    }

    pub fn roots(&self, context: Context) -> &[Concept] {
        match context.index().checked_sub(self.program.roots.len()) {
            Some(temporary) => &self.temporaries[temporary].roots,
            None => &self.program.roots[context.index()],
        }
    }

    fn parents(&self, context: Context) -> &[Context] {
        match context.index().checked_sub(self.program.roots.len()) {
            Some(temporary) => &self.temporaries[temporary].parents,
            None => &self.program.parents[context],
        }
    }

    /// Without nominals, conclusions pass only against links and to children. So what is started later cannot change a
    /// context that took part in a fixpoint.
    fn is_final(&self, state: &State) -> bool {
        !self.program.index.has_nominals && state.is_started() && state.epoch < self.epoch
    }

    /// Keeps a copy of a context before a trial first changes it.
    fn save(&self, context: Context, state: &mut State, scratch: &mut Scratch) {
        if self.is_in_trial && !state.is_saved {
            scratch.saved.push((context, state.clone()));
            state.is_saved = true;
        }
    }

    /// Starts a context, unless it has been.
    pub fn start(&mut self, context: Context) {
        if !self.state(context).is_started() {
            self.send(context, |_| {});
        }
    }

    /// Starts a context for the conjunction of some concepts, which lasts until the running trial ends.
    pub fn start_temporary(&mut self, concepts: &[Concept]) -> Context {
        debug_assert!(self.is_in_trial);
        let context = Context(self.states.len() as u32);
        let roots = self.program.roots_for(concepts);
        self.temporaries.push(Temporary { roots, parents: self.program.parents_for(concepts) });
        self.states.push(Mutex::default());
        self.todos.push(Mutex::default());
        self.start(context);
        context
    }

    /// Gives a subsumer to each context that has a nominal, now or later.
    pub fn add_nominal_subsumer(&mut self, nominal: Concept, subsumer: Concept) {
        self.nominal_subsumers.entry(nominal).or_default().push(subsumer);
        self.subsumed_nominals.push(nominal);
        for context in self.contexts_with_nominal.get(&nominal).cloned().unwrap_or_default() {
            self.send(context, |todo| todo.composed.push(subsumer));
        }
    }

    pub fn add_link(&mut self, source: Context, role: Role, target: Context) {
        self.send(target, |todo| todo.links.push(LinkEnd::Backward(role, source)));
        self.send(source, |todo| todo.links.push(LinkEnd::Forward(role, target)));
    }

    fn send(&mut self, context: Context, write: impl FnOnce(&mut Todo)) {
        let mut active = std::mem::take(&mut self.active);
        self.enqueue(context, &mut active, write);
        self.active = active;
    }

    /// Adds to the queue of a context, and puts it among the `activated` ones if it was not active.
    fn enqueue(&self, context: Context, activated: &mut Vec<Context>, write: impl FnOnce(&mut Todo)) {
        write(lock(&self.todos[context]).get_or_insert_with(|| {
            activated.push(context);
            Box::default()
        }));
    }

    /// Runs until no context is active. Cancelling empties the queues: the conclusions are then sound, but they can
    /// never be completed, unless a trial takes them back.
    pub fn run(&mut self, cancellation: &Cancellation) -> Result<(), Cancelled> {
        // The caller may be in another thread pool than last time.
        while self.scratches.len() <= rayon::current_num_threads() {
            self.scratches.push(Mutex::new(Scratch::new(self.program.size())));
        }
        let per_task = self.program.index.settings.contexts_per_task.max(1);
        while !self.active.is_empty() {
            let mut active = std::mem::take(&mut self.active);
            active.sort_unstable();
            let work = |contexts: &[Context]| {
                crate::poll(cancellation)?;
                let mut scratch = lock(&self.scratches[rayon::current_thread_index().map_or(0, |thread| thread + 1)]);
                for &context in contexts {
                    worker::process(self, context, &mut scratch);
                }
                Ok(())
            };
            let outcome =
                if active.len() <= per_task { work(&active) } else { active.par_chunks(per_task).try_for_each(work) };
            self.collect_from_threads();
            if outcome.is_err() {
                for context in self.active.drain(..).chain(active) {
                    *lock(&self.todos[context]) = None;
                }
                return outcome;
            }
        }
        // A trial may add to a context after a fixpoint, and takes back the contexts that it started.
        if !self.is_in_trial {
            self.epoch += 1;
        }
        Ok(())
    }

    fn collect_from_threads(&mut self) {
        for scratch in &self.scratches {
            let mut scratch = lock(scratch);
            self.active.append(&mut scratch.activated);
            for &(nominal, context) in &scratch.findings.nominals {
                self.contexts_with_nominal.entry(nominal).or_default().push(context);
            }
            self.findings.nominals.append(&mut scratch.findings.nominals);
            self.findings.unchecked_ranges.append(&mut scratch.findings.unchecked_ranges);
            self.saved.append(&mut scratch.saved);
        }
    }

    /// Runs `work`, which must leave no context active, and then takes back all that it assumed and concluded.
    pub fn trial<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let nominals = self.findings.nominals.len();
        let unchecked_ranges = self.findings.unchecked_ranges.len();
        let subsumed_nominals = self.subsumed_nominals.len();
        self.is_in_trial = true;
        let result = work(self);
        self.is_in_trial = false;
        debug_assert!(self.active.is_empty());
        for (context, state) in std::mem::take(&mut self.saved) {
            *self.state(context) = state;
        }
        for (nominal, _) in self.findings.nominals.drain(nominals..) {
            self.contexts_with_nominal.get_mut(&nominal).and_then(Vec::pop);
        }
        for nominal in self.subsumed_nominals.drain(subsumed_nominals..) {
            self.nominal_subsumers.get_mut(&nominal).and_then(Vec::pop);
        }
        self.findings.unchecked_ranges.truncate(unchecked_ranges);
        self.states.truncate(self.program.roots.len());
        self.todos.truncate(self.program.roots.len());
        self.temporaries.clear();
        result
    }
}
