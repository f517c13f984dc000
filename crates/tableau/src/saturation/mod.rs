//! Consequence-based saturation: what follows deterministically from a set of concepts, for any element that has them.
//!
//! There is one *context* for each set, its *core*, and each existential restriction links it to the context of the
//! successor, as in Kazakov, "Consequence-Driven Reasoning for Horn SHIQ Ontologies" (2009). All tests share them.
//!
//! A context is *complete* if it and all that it links to have no open disjunction, no nominal and no count that calls
//! for a choice. (Konclude calls the others critical.) The links then unravel into a model, so the label is all that
//! follows. `docs/internals/contexts.md` has more.

mod at_most;
mod context;
mod export;
mod links;
mod nondeterministic;
mod propagation;
mod run;
mod store;

use std::sync::Arc;

use smallvec::SmallVec;
use surnia_tables::Cancellation;

pub use self::context::Context;
use self::context::{Mode, Target};
pub use self::export::{ContextGraph, Roots};
use self::propagation::Propagation;
use self::run::Run;
use self::store::ContextId;
pub use self::store::ContextStore;
use crate::Settings;
use crate::concept::{Concept, Role};
use crate::program::Program;
use crate::pseudo_model::{ParentConstraints, PseudoModel};

/// In ascending order, with [`Concept::TOP`].
type Core = Arc<[Concept]>;

/// A deterministic context, in the form that the graph uses.
#[derive(Debug, Default)]
pub struct Summary {
    pub model: PseudoModel,
    /// The core is unsatisfiable.
    pub has_clash: bool,
    pub is_complete: bool,
}

/// A neighbour in the model that a complete context unravels into.
pub struct Successor<'a> {
    pub roles: &'a [Role],
    /// The number of such successors, which are all different.
    pub count: u32,
    pub context: &'a Context,
}

/// Makes contexts on demand.
pub struct Saturation<'p> {
    program: &'p Program,
    store: &'p ContextStore,
    propagation: Propagation<'p>,
    settings: &'p Settings,
    cancellation: &'p Cancellation,
}

impl<'p> Saturation<'p> {
    pub fn new(
        program: &'p Program,
        store: &'p ContextStore,
        settings: &'p Settings,
        cancellation: &'p Cancellation,
    ) -> Self {
        Self { program, store, propagation: Propagation::new(program, &store.propagation), settings, cancellation }
    }

    /// Whether no more contexts are to be made than the runs under way need to end.
    pub fn is_exhausted(&self) -> bool {
        self.store.size() > self.settings.limits.context_concepts || self.cancellation.is_cancelled()
    }

    /// The core and consequences of it. If the context is complete, these are all.
    pub fn deterministic(&self, core: &[Concept]) -> &'p Context {
        self.store.context(self.saturate(&canonical(core.iter().copied())))
    }

    /// The same, in the form that the graph uses.
    pub fn summary(&self, core: &[Concept]) -> Arc<Summary> {
        let stored = self.store.get(self.saturate(&canonical(core.iter().copied())));
        let context = &stored.context;
        let make = || Summary {
            model: self.describe(context),
            has_clash: context.has_clash,
            is_complete: context.is_complete,
        };
        stored.summary.get_or_init(|| Arc::new(make())).clone()
    }

    /// A complete context that has the core, if a few tries find one. Its label may hold more than consequences.
    pub fn model(&self, core: &[Concept]) -> Option<&'p Context> {
        self.find_model(core).map(|id| self.store.context(id))
    }

    /// The same, in the form that the graph uses.
    pub fn pseudo_model(&self, core: &[Concept]) -> Option<Arc<PseudoModel>> {
        let stored = self.store.get(self.find_model(core)?);
        Some(stored.pseudo_model.get_or_init(|| Arc::new(self.describe(&stored.context))).clone())
    }

    /// The successors of a complete context.
    pub fn successors(&self, context: &'p Context) -> impl Iterator<Item = Successor<'p>> + use<'p> {
        let store = self.store;
        context.links.iter().map(move |link| {
            let Some(Target::Stored(id)) = link.target else { unreachable!("a complete context has all its targets") };
            Successor { roles: &link.roles, count: link.count, context: store.context(id) }
        })
    }

    fn find_model(&self, core: &[Concept]) -> Option<ContextId> {
        let is_enabled = self.settings.saturation && self.settings.nondeterministic_contexts;
        if !is_enabled || self.is_exhausted() || self.store.waste() > self.settings.limits.wasted_concepts {
            return None;
        }
        let mut id = self.saturate(&canonical(core.iter().copied()));
        if self.store.context(id).needs_choices() {
            id = self.run(
                Mode::Nondeterministic,
                || self.store.find_nondeterministic(id),
                |run| run.nondeterministic_target(id),
            );
        }
        if self.store.context(id).is_complete { Some(id) } else { None }
    }

    /// The deterministic context of a canonical core.
    fn saturate(&self, core: &[Concept]) -> ContextId {
        self.run(Mode::Deterministic, || self.store.find(core, self.program), |run| run.target_for(core, None))
    }

    /// The context that `find` finds, or else the one that `start` makes in a new run.
    fn run(
        &self,
        mode: Mode,
        find: impl Fn() -> Option<ContextId>,
        start: impl Fn(&mut Run<'_, 'p>) -> Target,
    ) -> ContextId {
        let mut turn = None;
        loop {
            if let Some(id) = find() {
                return id;
            }
            let mut run = Run::new(self, mode);
            if let Target::Stored(id) = start(&mut run) {
                return id;
            }
            if let Some(id) = run.finish(&mut turn) {
                return id;
            }
        }
    }

    fn describe(&self, context: &Context) -> PseudoModel {
        let universals = context.senders.iter().flat_map(|sender| &self.program.universals[sender.index()]);
        let constraints =
            ParentConstraints { universals: universals.copied().collect(), ..context.constraints.clone() };
        PseudoModel { label: context.label.clone(), constraints }
    }
}

fn canonical(concepts: impl Iterator<Item = Concept>) -> SmallVec<[Concept; 64]> {
    let mut core: SmallVec<_> = concepts.chain([Concept::TOP]).collect();
    core.sort_unstable();
    core.dedup();
    core
}
