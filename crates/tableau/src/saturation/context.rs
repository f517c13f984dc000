//! One context, and the rules that need no other.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::propagation::{Propagation, Relevance};
use super::{ContextId, Core};
use crate::concept::{Bound, Concept, Role};
use crate::label::{Label, clone_with_room};
use crate::program::{Kind, Program};
use crate::pseudo_model::{ParentConstraints, TightBound};
use crate::roles::Roles;

/// A version that no [`Relevance`] has.
const NEVER: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    /// A label holds only consequences of the core.
    #[default]
    Deterministic,
    /// Choices are made, to find a model. A clash proves nothing.
    Nondeterministic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    /// A context of the same run.
    Local(u32),
    Stored(ContextId),
}

/// Successors that are alike.
#[derive(Clone)]
pub(super) struct Link {
    pub roles: SmallVec<[Role; 2]>,
    /// The existential restrictions that they satisfy.
    pub existentials: Arc<[(Role, Concept)]>,
    pub count: u32,
    pub target: Option<Target>,
    /// A bit for each time that a merge has split a link. Links that share a bit lead to different successors.
    pub splits: u32,
    pub progress: Progress,
}

/// How much of the work on a link is done, for its present roles and target.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// The target's [`Context::restarts`].
    pub restarts: u8,
    /// Whether the link was compared with the others.
    pub is_compared: bool,
    /// Whether the target was seen to have the fillers, the ranges and what the first `sent` senders must send.
    pub is_supplied: bool,
    /// The number of the target's senders that were propagated back.
    pub received: u32,
    /// The number of the context's own senders whose reflections were added.
    pub reflected: u32,
    /// The number of the context's senders that were propagated to the target.
    pub sent: u32,
    /// The version of the target's relevance that the context has inherited.
    pub inherited_version: u32,
    /// The version of the target's relevance that `sent` goes by.
    pub sent_version: u32,
}

impl Progress {
    pub const NONE: Self = Self {
        restarts: 0,
        is_compared: false,
        is_supplied: false,
        received: 0,
        reflected: 0,
        sent: 0,
        inherited_version: NEVER,
        sent_version: NEVER,
    };
}

impl Link {
    fn new(bound: Bound) -> Self {
        Self {
            roles: smallvec![bound.role],
            existentials: [(bound.role, bound.filler)].into(),
            count: bound.count,
            target: None,
            splits: 0,
            progress: Progress::NONE,
        }
    }

    pub fn fillers(&self) -> impl Iterator<Item = Concept> {
        self.existentials.iter().map(|&(_, filler)| filler)
    }

    /// Adds a role, and keeps only the roles that no other implies.
    pub fn add_role(&mut self, role: Role, roles: &Roles) {
        if !roles.any_implies(&self.roles, role) {
            self.roles.retain(|own| !roles.implies(role, *own));
            self.roles.push(role);
            self.progress = Progress::NONE;
        }
    }

    /// Merges the successors of another link into these.
    pub fn merge(&mut self, other: &Self, roles: &Roles) {
        for &role in &other.roles {
            self.add_role(role, roles);
        }
        self.add_existentials(other);
        self.splits |= other.splits;
        self.progress.is_supplied = false;
    }

    pub fn add_existentials(&mut self, other: &Self) {
        self.existentials = self.existentials.iter().chain(other.existentials.iter()).copied().collect();
    }
}

#[derive(Default)]
pub struct Context {
    pub label: Label,
    /// The core is unsatisfiable, or a nondeterministic context has failed.
    pub has_clash: bool,
    pub is_complete: bool,
    /// The roles by which the element is its own neighbour.
    pub loops: Vec<Role>,
    pub(super) mode: Mode,
    pub(super) core: Core,
    /// The number of concepts in the label whose rules were applied.
    pub(super) applied: usize,
    /// The concepts in the label that have universal restrictions.
    pub(super) senders: Vec<Concept>,
    /// Only the tight bounds: the universals are those of the senders.
    pub(super) constraints: ParentConstraints,
    pub(super) relevance: Relevance,
    pub(super) links: Vec<Link>,
    /// The disjunctions that are not satisfied.
    pub(super) disjunctions: Vec<Concept>,
    pub(super) at_most: Vec<Bound>,
    /// Goes up with each concept in the label that an at-most restriction counts.
    pub(super) counted: usize,
    has_values: bool,
    /// No choice can complete it: it has or leads to a nominal, an undecided data range, or the end of a budget.
    pub(super) needs_graph: bool,
    /// The deterministic context that a nondeterministic one starts from.
    pub(super) origin: ContextId,
    /// How often a nondeterministic context has started again.
    pub(super) restarts: u8,
}

impl Context {
    pub(super) fn empty(propagation: &Propagation<'_>) -> Self {
        Self { relevance: propagation.empty_relevance(), ..Self::default() }
    }

    /// A copy that is to get more concepts.
    pub(super) fn copy(&self) -> Self {
        Self {
            label: self.label.clone_with_room(),
            is_complete: false,
            core: self.core.clone(),
            senders: clone_with_room(&self.senders),
            constraints: self.constraints.clone(),
            relevance: self.relevance.clone(),
            links: clone_with_room(&self.links),
            disjunctions: self.disjunctions.clone(),
            at_most: self.at_most.clone(),
            loops: self.loops.clone(),
            ..*self
        }
    }

    pub(super) fn nondeterministic_copy(&self, origin: ContextId, restarts: u8) -> Self {
        Self { mode: Mode::Nondeterministic, origin, restarts, ..self.copy() }
    }

    pub fn tight_bounds(&self) -> &[TightBound] {
        &self.constraints.tight_bounds
    }

    #[inline]
    pub(super) fn add(&mut self, concept: Concept) {
        if self.label.insert(concept) && self.label.contains(!concept) {
            self.has_clash = true;
        }
    }

    /// Its share of the memory, in concepts.
    pub(super) fn size(&self) -> usize {
        self.label.len() + self.relevance.size() + 4 * self.links.len() + 16
    }

    pub(super) fn is_saturated(&self) -> bool {
        self.applied == self.label.len() && !self.has_clash
    }

    /// Whether a nondeterministic copy may be complete, although this one is not.
    pub(super) fn needs_choices(&self) -> bool {
        self.mode == Mode::Deterministic && !(self.is_complete || self.has_clash || self.needs_graph)
    }

    /// Applies the rules of the new concepts. `found` is scratch space.
    pub(super) fn saturate(&mut self, program: &Program, propagation: &Propagation<'_>, found: &mut Vec<Concept>) {
        while !self.has_clash
            && let Some(&concept) = self.label.items().get(self.applied)
        {
            self.applied += 1;
            self.counted += usize::from(program.counted[concept.number()]);
            propagation.note(concept, &mut self.relevance);
            found.extend(&program.implied[concept.index()]);
            program.join(concept, &self.label, |_, result| found.push(result));
            if !program.universals[concept.index()].is_empty() {
                self.senders.push(concept);
                for &role in &self.loops {
                    propagation.send(role, &[concept], |filler| found.push(filler));
                }
            }
            match *program.kind(concept) {
                Kind::Plain => {}
                Kind::Or(_) => self.disjunctions.push(concept),
                Kind::AtLeast(bound) => {
                    found.extend(&program.ranges[bound.role.inverse().0]);
                    self.links.push(Link::new(bound));
                }
                Kind::AtMost(bound) => self.at_most.push(bound),
                Kind::Loop(role) => {
                    let both = [role, role.inverse()];
                    self.loops.extend(both);
                    self.has_clash |= program.roles.any_disjoint(&both, &self.loops);
                    for role in both {
                        found.extend(program.ranges[role.0].iter().chain(&program.loops[role.0]));
                        propagation.send(role, &self.senders, |filler| found.push(filler));
                        self.relevance.extend(propagation.crossing(role));
                    }
                }
                Kind::Nominal(_) | Kind::UnknownLiteral => self.needs_graph = true,
                Kind::Values(_) => self.has_values = true,
            }
            for concept in found.drain(..) {
                self.add(concept);
            }
        }
    }

    /// Boolean constraint propagation: applies the disjunctions that have one disjunct left, and checks the values.
    pub(super) fn propagate_units(&mut self, program: &Program) {
        let label = &self.label;
        let allowed = self.has_values.then(|| program.allowed(label));
        let mut units = Vec::new();
        match allowed.as_ref().map(|allowed| allowed.is_empty()) {
            Some(Some(true)) => units.push(Concept::BOTTOM),
            Some(None) => self.needs_graph = true,
            _ => {}
        }
        let is_possible = |&disjunct: &Concept| {
            if program.refuter(disjunct, label).is_some() {
                return false;
            }
            let both = allowed.as_ref().and_then(|allowed| Some(allowed.and(&program.value_set(disjunct)?)));
            both.is_none_or(|both| both.is_empty() != Some(true))
        };
        self.disjunctions.retain(|&disjunction| {
            let Kind::Or(disjuncts) = program.kind(disjunction) else { return false };
            if disjuncts.iter().any(|&disjunct| label.contains(disjunct)) {
                return false;
            }
            let mut possible = disjuncts.iter().copied().filter(is_possible);
            let first = possible.next();
            let is_open = possible.next().is_some();
            if !is_open {
                units.push(first.unwrap_or(Concept::BOTTOM));
            }
            is_open
        });
        for concept in units {
            self.add(concept);
        }
    }
}
