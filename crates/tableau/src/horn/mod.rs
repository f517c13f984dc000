//! What follows from a set of concepts without a choice, for any element that has them.
//!
//! There is one *context* for each set, the *core*, and each existential restriction links it to the context of the
//! successor, as in Kazakov's calculus for Horn-SHIQ (2009). Contexts are shared by all tests.
//!
//! A context is *settled* if it and all that it links to have no open disjunction, no nominal and no count that calls
//! for a choice. The links then unravel into a model, so the label is all that follows.
//! `docs/internals/contexts.md` has more.

mod context;
mod counting;
mod guess;
mod links;
mod messages;
mod network;
mod run;

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use foldhash::HashMap;
use smallvec::SmallVec;

pub use self::context::Context;
use self::context::Target;
use self::messages::Messages;
pub use self::network::{Network, Roots};
use self::run::Run;
use crate::Settings;
use crate::concept::Concept;
use crate::program::Program;
use crate::witness::{Terms, Witness};
use surnia_tables::Cancellation;

/// When all contexts hold this many concepts, links stay with the contexts that they have.
const BUDGET: usize = 150_000_000;
/// Guessing ends when the failed guesses have cost this many concepts more than the good ones.
const WASTE: usize = 4_000_000;

/// In ascending order, with [`Concept::TOP`].
type Core = Arc<[Concept]>;

#[derive(Debug, Default)]
pub struct Summary {
    pub witness: Witness,
    /// The core is unsatisfiable.
    pub clash: bool,
    pub settled: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mode {
    /// A label holds only consequences of the core.
    #[default]
    Certain,
    /// Choices are made, to find a model. A clash proves nothing.
    Guess,
}

/// A context that no longer changes.
struct Finished {
    context: Context,
    /// For a certain context: the guess for its core, or `u32::MAX`.
    guess: AtomicU32,
    summary: OnceLock<Arc<Summary>>,
    witness: OnceLock<Arc<Witness>>,
}

pub struct Horn<'p> {
    program: &'p Program,
    messages: Messages<'p>,
    guesses: bool,
    cancellation: &'p Cancellation,
    finished: boxcar::Vec<Finished>,
    /// The certain contexts that are not in `single`.
    known: RwLock<HashMap<Core, u32>>,
    /// By concept: the certain context of an element that has just that concept, or `u32::MAX`.
    single: Vec<AtomicU32>,
    /// By mode: held during a large run, since two of them at a time mostly make the same contexts.
    turns: [Mutex<()>; 2],
    size: AtomicUsize,
    /// The sizes of the guesses that failed and of those that did not.
    guessed: [AtomicUsize; 2],
}

impl<'p> Horn<'p> {
    pub fn new(program: &'p Program, settings: &Settings, cancellation: &'p Cancellation) -> Self {
        Self {
            program,
            messages: Messages::new(program, settings.contexts && settings.withholding),
            guesses: settings.contexts && settings.guesses,
            cancellation,
            finished: boxcar::Vec::new(),
            known: RwLock::default(),
            single: (0..program.kinds.len() * 2).map(|_| AtomicU32::new(u32::MAX)).collect(),
            turns: Default::default(),
            size: AtomicUsize::new(0),
            guessed: Default::default(),
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancellation.is_cancelled()
    }

    /// Whether no more contexts are to be made than the runs under way need to end.
    pub fn is_full(&self) -> bool {
        self.size.load(Ordering::Relaxed) > BUDGET || self.is_cancelled()
    }

    /// The core and consequences of it. If the context is settled, these are all.
    pub fn certain(&self, core: &[Concept]) -> &Context {
        self.context(self.solve(&canonical(core.iter().copied())))
    }

    /// The same, in the form that the graph uses.
    pub fn summary(&self, core: &[Concept]) -> Arc<Summary> {
        let Finished { context, summary, .. } = &self.finished[self.solve(&canonical(core.iter().copied())) as usize];
        let make = || Summary { witness: self.describe(context), clash: context.clash, settled: context.settled };
        summary.get_or_init(|| Arc::new(make())).clone()
    }

    /// An element of some model that has the core, if a few tries find one.
    pub fn guess(&self, core: &[Concept]) -> Option<&Context> {
        self.find_model(core).map(|id| self.context(id))
    }

    /// The same, in the form that the graph uses. The label holds more than consequences.
    pub fn witness(&self, core: &[Concept]) -> Option<Arc<Witness>> {
        let Finished { context, witness, .. } = &self.finished[self.find_model(core)? as usize];
        Some(witness.get_or_init(|| Arc::new(self.describe(context))).clone())
    }

    fn find_model(&self, core: &[Concept]) -> Option<u32> {
        let [failed, good] = [0, 1].map(|outcome| self.guessed[outcome].load(Ordering::Relaxed));
        if !self.guesses || self.is_full() || failed > good + WASTE {
            return None;
        }
        let mut id = self.solve(&canonical(core.iter().copied()));
        if self.context(id).needs_guess() {
            id = self.run(Mode::Guess, || self.find_guess(id), |run| run.reach_guess(id));
        }
        self.context(id).settled.then_some(id)
    }

    fn context(&self, id: u32) -> &Context {
        &self.finished[id as usize].context
    }

    /// The certain context of a canonical core.
    fn solve(&self, core: &[Concept]) -> u32 {
        self.run(Mode::Certain, || self.find(core), |run| run.reach(core, None))
    }

    /// The context that `find` finds, or else the one that `start` reaches in a new run.
    fn run(&self, mode: Mode, find: impl Fn() -> Option<u32>, start: impl Fn(&mut Run<'_, 'p>) -> Target) -> u32 {
        let mut turn = None;
        let mut attempt = || {
            let mut run = Run::new(self, mode);
            match start(&mut run) {
                Target::Shared(id) => Some(id),
                Target::Local(_) => run.solve(&mut turn),
            }
        };
        loop {
            if let Some(id) = find().or_else(&mut attempt) {
                return id;
            }
        }
    }

    fn find(&self, core: &[Concept]) -> Option<u32> {
        match single(core) {
            Some(concept) => self.find_single(concept),
            None => self.known.read().unwrap_or_else(PoisonError::into_inner).get(core).copied(),
        }
    }

    fn find_guess(&self, certain: u32) -> Option<u32> {
        Some(self.finished[certain as usize].guess.load(Ordering::Acquire)).filter(|&id| id != u32::MAX)
    }

    fn find_single(&self, concept: Concept) -> Option<u32> {
        Some(self.single[concept.index() as usize].load(Ordering::Acquire)).filter(|&id| id != u32::MAX)
    }

    /// Shares the contexts of a run, and returns the number of the first.
    fn publish(&self, mode: Mode, contexts: Vec<Context>) -> u32 {
        let size = contexts.iter().map(Context::size).sum();
        self.size.fetch_add(size, Ordering::Relaxed);
        if mode == Mode::Guess {
            self.guessed[usize::from(contexts[0].settled)].fetch_add(size, Ordering::Relaxed);
        }
        // The lock keeps the numbers of a run together. No context can be found before all that it links to are there.
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        let first = self.finished.count() as u32;
        for mut context in contexts {
            context.finish(first);
            self.finished.push(Finished {
                context,
                guess: AtomicU32::new(u32::MAX),
                summary: OnceLock::new(),
                witness: OnceLock::new(),
            });
        }
        for id in first..self.finished.count() as u32 {
            let context = self.context(id);
            match (mode, single(&context.core)) {
                (Mode::Guess, _) => self.finished[context.origin as usize].guess.store(id, Ordering::Release),
                (_, Some(concept)) => self.single[concept.index() as usize].store(id, Ordering::Release),
                (_, None) => _ = known.entry(context.core.clone()).or_insert(id),
            }
        }
        first
    }

    fn describe(&self, context: &Context) -> Witness {
        let universals = context.senders.iter().flat_map(|sender| &self.program.universals[sender.index()]);
        let terms = Terms { universals: universals.copied().collect(), ..context.terms.clone() };
        Witness { label: context.label.clone(), terms }
    }
}

fn canonical(concepts: impl Iterator<Item = Concept>) -> SmallVec<[Concept; 64]> {
    let mut core: SmallVec<_> = concepts.chain([Concept::TOP]).collect();
    core.sort_unstable();
    core.dedup();
    core
}

fn single(core: &[Concept]) -> Option<Concept> {
    if let [Concept::TOP, Concept::THING, concept] = *core { Some(concept) } else { None }
}
