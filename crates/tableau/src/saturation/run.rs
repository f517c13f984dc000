//! The saturation of one core and of the new cores that it leads to. They are stored once none of them can change.

use std::collections::BinaryHeap;
use std::sync::{MutexGuard, PoisonError};

use fixedbitset::FixedBitSet;
use foldhash::HashMap;
use smallvec::SmallVec;

use super::context::{Context, Link, Mode, Target};
use super::nondeterministic::Choices;
use super::propagation::{Lazy, Propagation};
use super::{ContextId, ContextStore, Core, Saturation};
use crate::Limits;
use crate::concept::Concept;
use crate::program::Program;

/// How many concepts above a core are tried as the start of its context.
const SEEDS: usize = 12;

/// What the parents of a context can see of it. Each part only grows between two restarts.
#[derive(Default, PartialEq, Eq)]
struct VisibleState {
    senders: usize,
    counted: usize,
    relevance_version: u32,
    restarts: u8,
}

/// What a run keeps beside a context.
#[derive(Default)]
pub(super) struct Slot {
    /// The contexts that link to it, or once did.
    parents: SmallVec<[u32; 4]>,
    /// As of the last time that they were scheduled.
    visible: VisibleState,
    is_queued: bool,
    is_deferred: bool,
    pub choices: Choices,
}

pub(super) struct Run<'s, 'p> {
    pub saturation: &'s Saturation<'p>,
    pub program: &'p Program,
    pub store: &'p ContextStore,
    pub propagation: &'s Propagation<'p>,
    pub mode: Mode,
    pub contexts: Vec<Context>,
    pub slots: Vec<Slot>,
    /// The deterministic contexts, by their core.
    by_core: HashMap<Core, u32>,
    /// The nondeterministic contexts, by the deterministic one that they start from.
    by_origin: HashMap<ContextId, u32>,
    /// The contexts to which a rule may apply that makes no core grow.
    stack: Vec<usize>,
    /// Those that wait until there is no such rule anywhere, which saves the contexts for many cores in between.
    deferred: BinaryHeap<usize>,
    size: usize,
    /// This and the next two are scratch space, empty between steps.
    pub found: Vec<Concept>,
    pub relevant: FixedBitSet,
    pub offers: Vec<(Concept, Option<Lazy>)>,
}

impl<'s, 'p> Run<'s, 'p> {
    pub fn new(saturation: &'s Saturation<'p>, mode: Mode) -> Self {
        Self {
            saturation,
            program: saturation.program,
            store: saturation.store,
            propagation: &saturation.propagation,
            mode,
            contexts: Vec::new(),
            slots: Vec::new(),
            by_core: HashMap::default(),
            by_origin: HashMap::default(),
            stack: Vec::new(),
            deferred: BinaryHeap::new(),
            size: 0,
            found: Vec::new(),
            relevant: FixedBitSet::new(),
            offers: Vec::new(),
        }
    }

    /// Saturates and stores the contexts, and returns the first. None if the run has waited for its turn, and had
    /// better start again from what the other run has stored.
    pub fn finish(mut self, turn: &mut Option<MutexGuard<'p, ()>>) -> Option<ContextId> {
        loop {
            while let Some(index) = self.stack.pop() {
                self.visit(index);
            }
            if turn.is_none() && self.contexts.len() > self.limits().concurrent_run_contexts {
                let mutex = &self.store.turns[self.mode as usize];
                *turn = mutex.try_lock().ok();
                if turn.is_none() {
                    *turn = Some(mutex.lock().unwrap_or_else(PoisonError::into_inner));
                    return None;
                }
            }
            let Some(index) = self.deferred.pop() else { break };
            self.slots[index].is_deferred = false;
            if self.contexts[index].has_clash {
                continue;
            }
            if self.propagate_forward(index) || (self.mode == Mode::Nondeterministic && self.choose(index)) {
                // It goes under its new successors, to receive from them all at once.
                self.slots[index].is_queued = true;
                self.stack.insert(0, index);
            }
        }
        self.mark_complete();
        debug_assert!(
            (0..self.contexts.len()).all(|index| !self.contexts[index].is_complete || self.has_saturated_links(index))
        );
        Some(self.store.publish(self.mode, self.contexts, self.program))
    }

    pub fn limits(&self) -> &Limits {
        &self.saturation.settings.limits
    }

    pub fn get(&self, target: Target) -> &Context {
        match target {
            Target::Local(index) => &self.contexts[index as usize],
            Target::Stored(id) => self.store.context(id),
        }
    }

    pub fn target(&self, link: &Link) -> Option<&Context> {
        link.target.map(|target| self.get(target))
    }

    /// Whether links are to stay with the contexts that they have.
    pub fn is_exhausted(&self) -> bool {
        self.size > self.limits().run_concepts || self.saturation.is_exhausted()
    }

    /// The context of a core. If it is new, it starts as a copy of `seed`, whose core must follow from this one.
    pub fn target_for(&mut self, core: &[Concept], seed: Option<Target>) -> Target {
        if self.mode == Mode::Nondeterministic {
            return self.nondeterministic_target(self.saturation.saturate(core));
        }
        if let Some(&index) = self.by_core.get(core) {
            return Target::Local(index);
        }
        if let Some(id) = self.store.find(core, self.program) {
            return Target::Stored(id);
        }
        let mut context = match seed.or_else(|| self.find_seed(core)) {
            Some(seed) => self.get(seed).copy(),
            None => Context::empty(self.propagation),
        };
        for &concept in core {
            context.add(concept);
        }
        context.core = core.into();
        self.by_core.insert(context.core.clone(), self.contexts.len() as u32);
        self.push(context)
    }

    /// The nondeterministic context for the core of a deterministic one, or that one if choices cannot help it.
    pub fn nondeterministic_target(&mut self, origin: ContextId) -> Target {
        let deterministic = self.store.context(origin);
        if !deterministic.needs_choices() {
            return Target::Stored(origin);
        }
        if let Some(&index) = self.by_origin.get(&origin) {
            return Target::Local(index);
        }
        if let Some(id) = self.store.find_nondeterministic(origin) {
            return Target::Stored(id);
        }
        self.by_origin.insert(origin, self.contexts.len() as u32);
        self.push(deterministic.nondeterministic_copy(origin, 0))
    }

    /// The largest stored context of a single concept that the core has or soon implies.
    fn find_seed(&self, core: &[Concept]) -> Option<Target> {
        let [_, Concept::THING, concepts @ ..] = core else { return None };
        let mut above = SmallVec::<[Concept; 32]>::from_slice(concepts);
        let mut best: Option<(usize, ContextId)> = None;
        for next in 0..core.len() + SEEDS {
            let Some(&concept) = above.get(next) else { break };
            match self.store.find_by_concept(concept) {
                Some(id) => best = best.max(Some((self.store.context(id).label.len(), id))),
                None => above.extend(self.program.implied[concept.index()].iter().copied().take(SEEDS)),
            }
        }
        best.map(|(_, id)| Target::Stored(id))
    }

    fn push(&mut self, context: Context) -> Target {
        let index = self.contexts.len();
        for target in context.links.iter().filter_map(|link| link.target) {
            self.subscribe(index, target);
        }
        self.size += context.size();
        self.contexts.push(context);
        self.slots.push(Slot::default());
        self.schedule(index);
        Target::Local(index as u32)
    }

    pub fn subscribe(&mut self, parent: usize, target: Target) {
        if let Target::Local(index) = target {
            self.slots[index as usize].parents.push(parent as u32);
        }
    }

    fn schedule(&mut self, index: usize) {
        if !self.slots[index].is_queued {
            self.slots[index].is_queued = true;
            self.stack.push(index);
        }
    }

    /// Applies rules to a context until none is left, or until it has a new successor, which then goes first.
    fn visit(&mut self, index: usize) {
        self.slots[index].is_queued = false;
        let applied = self.contexts[index].applied;
        let contexts = self.contexts.len();
        let depth = self.stack.len();
        while self.contexts.len() == contexts {
            if self.contexts[index].has_clash && !self.restart(index) {
                break;
            }
            if !self.step(index) {
                break;
            }
        }
        let successors = self.stack.split_off(depth);
        self.size += self.contexts[index].applied.saturating_sub(applied);
        self.notify_parents(index);
        if !successors.is_empty() {
            self.schedule(index);
            self.stack.extend(successors);
        } else if !self.slots[index].is_deferred {
            self.slots[index].is_deferred = true;
            self.deferred.push(index);
        }
    }

    /// Schedules the parents of a context, if it has changed in a way that they can see.
    fn notify_parents(&mut self, index: usize) {
        let tight_bounds = self.tight_bounds(index);
        let context = &mut self.contexts[index];
        let visible = VisibleState {
            senders: context.senders.len(),
            counted: context.counted,
            relevance_version: context.relevance.version,
            restarts: context.restarts,
        };
        if !context.has_clash && visible == self.slots[index].visible && tight_bounds == context.tight_bounds() {
            return;
        }
        self.slots[index].visible = visible;
        context.constraints.tight_bounds = tight_bounds;
        for number in 0..self.slots[index].parents.len() {
            let parent = self.slots[index].parents[number] as usize;
            if !self.contexts[parent].has_clash {
                self.schedule(parent);
            }
        }
    }

    /// Applies the cheapest kind of rule that changes something, and says whether there was one.
    fn step(&mut self, index: usize) -> bool {
        self.contexts[index].saturate(self.program, self.propagation, &mut self.found);
        if self.contexts[index].has_clash || self.assign_targets(index) {
            return true;
        }
        self.drop_redundant_links(index);
        if self.propagate_backward(index) {
            return true;
        }
        self.contexts[index].propagate_units(self.program);
        if !self.contexts[index].is_saturated() || self.merge_functional(index) {
            return true;
        }
        self.inherit_relevance(index);
        false
    }

    /// Whether nothing is left open in the context itself.
    pub fn is_locally_complete(&self, index: usize) -> bool {
        let context = &self.contexts[index];
        !context.needs_graph
            && !context.has_clash
            && context.disjunctions.is_empty()
            && self.exceeded_bound(index).is_none()
            && (0..context.links.len()).all(|number| self.is_link_complete(context, number))
    }

    /// Data values that may be too few are left to the graph.
    fn is_link_complete(&self, context: &Context, number: usize) -> bool {
        let roles = &self.program.roles;
        let link = &context.links[number];
        let Some(target) = self.target(link) else { return false };
        let mut fits = target.is_complete || matches!(link.target, Some(Target::Local(_)));
        target.constraints.violations(roles, &link.roles, &context.label, |_, _| fits = false);
        if !fits || !roles.is_data(link.roles[0]) {
            return fits;
        }
        let count = u64::from(link.count);
        link.splits == 0
            && (count == 1 || self.program.allowed(&target.label).count(count).is_some_and(|all| all >= count))
            && !context.links[..number].iter().any(|other| roles.any_disjoint(&link.roles, &other.roles))
    }

    /// Works out which contexts are complete, as a greatest fixpoint, and which need the graph.
    fn mark_complete(&mut self) {
        for index in 0..self.contexts.len() {
            let needs_graph = |link: &Link| self.target(link).is_some_and(|target| target.needs_graph);
            if self.contexts[index].links.iter().any(needs_graph) {
                self.contexts[index].needs_graph = true;
            }
            self.contexts[index].is_complete = self.is_locally_complete(index);
        }
        let mut stack: Vec<usize> =
            (0..self.contexts.len()).filter(|&index| !self.contexts[index].is_complete).collect();
        while let Some(index) = stack.pop() {
            let needs_graph = self.contexts[index].needs_graph;
            for &parent in &self.slots[index].parents {
                let context = &mut self.contexts[parent as usize];
                if (context.is_complete || (needs_graph && !context.needs_graph))
                    && context.links.iter().any(|link| link.target == Some(Target::Local(index as u32)))
                {
                    context.is_complete = false;
                    context.needs_graph |= needs_graph;
                    stack.push(parent as usize);
                }
            }
        }
    }
}
