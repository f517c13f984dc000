//! The contexts that no longer change.
//!
//! They are kept by the [`Scope`] of their core. No rule of a question has only premises of the theory, so a context
//! whose core is of the theory has no atom of a question and links to no context that has one. It is the same with any
//! extension and without, and outlives the question.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use foldhash::HashMap;

use super::context::{Context, Mode, Target};
use super::propagation::PropagationTables;
use super::{Core, Summary};
use crate::Settings;
use crate::concept::Concept;
use crate::program::{Program, Scope};
use crate::pseudo_model::PseudoModel;

/// The index of a context within its scope, with the scope in the lowest bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ContextId(u32);

impl ContextId {
    fn new(scope: Scope, index: usize) -> Self {
        Self((index as u32) << 1 | scope as u32)
    }

    fn scope(self) -> usize {
        self.0 as usize & 1
    }

    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }
}

/// A context, or none yet.
struct IdCell(AtomicU32);

impl IdCell {
    fn empty() -> Self {
        Self(AtomicU32::new(u32::MAX))
    }

    fn get(&self) -> Option<ContextId> {
        match self.0.load(Ordering::Acquire) {
            u32::MAX => None,
            id => Some(ContextId(id)),
        }
    }

    fn set(&self, id: ContextId) {
        self.0.store(id.0, Ordering::Release);
    }
}

pub struct Stored {
    pub context: Context,
    /// For a deterministic context: the nondeterministic one for its core.
    nondeterministic: IdCell,
    pub summary: OnceLock<Arc<Summary>>,
    pub pseudo_model: OnceLock<Arc<PseudoModel>>,
}

/// The contexts of one scope. The sizes are in concepts.
#[derive(Default)]
struct Contexts {
    all: boxcar::Vec<Stored>,
    size: AtomicUsize,
    /// The sizes of the nondeterministic runs that failed, and of those that found a model.
    failed: AtomicUsize,
    succeeded: AtomicUsize,
}

pub struct ContextStore {
    pub(super) propagation: PropagationTables,
    /// By scope.
    contexts: [Contexts; 2],
    /// By scope: the deterministic contexts that are not in `by_concept`.
    by_core: RwLock<[HashMap<Core, ContextId>; 2]>,
    /// By concept of the theory: the deterministic context of an element that has just that concept.
    by_concept: Vec<IdCell>,
    /// By mode: held during a large run, since two of them at a time mostly make the same contexts.
    pub(super) turns: [Mutex<()>; 2],
}

impl ContextStore {
    /// The program must not be extended.
    pub fn new(program: &Program, settings: &Settings) -> Self {
        Self {
            propagation: PropagationTables::new(program, settings),
            contexts: Default::default(),
            by_core: RwLock::default(),
            by_concept: (0..program.theory_atoms * 2).map(|_| IdCell::empty()).collect(),
            turns: Default::default(),
        }
    }

    pub fn end_question(&mut self) {
        self.contexts[Scope::Question as usize] = Contexts::default();
        self.by_core.get_mut().unwrap_or_else(PoisonError::into_inner)[Scope::Question as usize] = HashMap::default();
    }

    /// A measure of the memory, in concepts.
    pub fn size(&self) -> usize {
        self.sum(|contexts| &contexts.size)
    }

    /// How much more the failed nondeterministic runs have cost than the others.
    pub(super) fn waste(&self) -> usize {
        self.sum(|contexts| &contexts.failed).saturating_sub(self.sum(|contexts| &contexts.succeeded))
    }

    fn sum(&self, counter: impl Fn(&Contexts) -> &AtomicUsize) -> usize {
        self.contexts.iter().map(|contexts| counter(contexts).load(Ordering::Relaxed)).sum()
    }

    /// The number of the contexts of the theory.
    pub(super) fn count(&self) -> usize {
        self.contexts[Scope::Theory as usize].all.count()
    }

    #[inline]
    pub(super) fn get(&self, id: ContextId) -> &Stored {
        &self.contexts[id.scope()].all[id.index()]
    }

    #[inline]
    pub(super) fn context(&self, id: ContextId) -> &Context {
        &self.get(id).context
    }

    /// The deterministic context of a canonical core.
    pub(super) fn find(&self, core: &[Concept], program: &Program) -> Option<ContextId> {
        if let Some(cell) = self.cell_of(core) {
            return cell.get();
        }
        self.by_core.read().unwrap_or_else(PoisonError::into_inner)[program.scope(core) as usize].get(core).copied()
    }

    pub(super) fn find_by_concept(&self, concept: Concept) -> Option<ContextId> {
        self.by_concept.get(concept.index() as usize)?.get()
    }

    pub(super) fn find_nondeterministic(&self, deterministic: ContextId) -> Option<ContextId> {
        self.get(deterministic).nondeterministic.get()
    }

    fn cell_of(&self, core: &[Concept]) -> Option<&IdCell> {
        let [Concept::TOP, Concept::THING, concept] = *core else { return None };
        self.by_concept.get(concept.index() as usize)
    }

    /// Stores the contexts of a run, and returns the first.
    pub(super) fn publish(&self, mode: Mode, contexts: Vec<Context>, program: &Program) -> ContextId {
        let mut size = 0;
        for context in &contexts {
            size += context.size();
            self.contexts[program.scope(&context.core) as usize].size.fetch_add(context.size(), Ordering::Relaxed);
        }
        if mode == Mode::Nondeterministic {
            let own = &self.contexts[program.scope(&contexts[0].core) as usize];
            let counter = if contexts[0].is_complete { &own.succeeded } else { &own.failed };
            counter.fetch_add(size, Ordering::Relaxed);
        }
        // The lock reserves the ids. No context can be found before all that it links to are there.
        let mut by_core = self.by_core.write().unwrap_or_else(PoisonError::into_inner);
        let mut counts = self.contexts.each_ref().map(|contexts| contexts.all.count());
        let mut ids = Vec::with_capacity(contexts.len());
        for context in &contexts {
            let scope = program.scope(&context.core);
            ids.push(ContextId::new(scope, counts[scope as usize]));
            counts[scope as usize] += 1;
        }
        for (mut context, id) in contexts.into_iter().zip(&ids) {
            for link in &mut context.links {
                if let Some(Target::Local(index)) = link.target {
                    link.target = Some(Target::Stored(ids[index as usize]));
                }
            }
            self.contexts[id.scope()].all.push(Stored {
                context,
                nondeterministic: IdCell::empty(),
                summary: OnceLock::new(),
                pseudo_model: OnceLock::new(),
            });
        }
        for &id in &ids {
            let context = self.context(id);
            if mode == Mode::Nondeterministic {
                self.get(context.origin).nondeterministic.set(id);
            } else if let Some(cell) = self.cell_of(&context.core) {
                cell.set(id);
            } else {
                by_core[id.scope()].entry(context.core.clone()).or_insert(id);
            }
        }
        ids[0]
    }
}
