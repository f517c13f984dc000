//! Subset blocking, anywhere in the graph and across tests.
//!
//! When a parent has no decision left, a *blocker* is sought for each of its [unexpanded](super::unexpanded) children:
//! a complete context, an expanded node or an entry of the [cache](super::cache), whose
//! [pseudo model](crate::pseudo_model) fits under the parent. The model has a copy of the blocker instead of the child,
//! which is only expanded if there is none. The conditions on the parent play the part of those in Horrocks and
//! Sattler, "Optimised Reasoning for SHIQ" (2002).

use std::borrow::Borrow;

use smallvec::SmallVec;

use super::branch::Choice;
use super::{Blocker, Dep, Graph, NodeId, Step};
use crate::concept::{Bound, Concept, Role};
use crate::label::Label;
use crate::program::Kind;
use crate::pseudo_model::{Existentials, ParentConstraints, TightBound, Violation};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    Yes,
    /// It may fit if the parent gets this concept.
    Assuming(Concept),
    No,
}

/// How a possible blocker was found.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Match {
    WholeCore,
    FirstConcept,
}

impl Graph<'_> {
    /// Takes a step for the first unexpanded child that has no blocker, and says whether there was one.
    pub(super) fn block_or_expand_child(&mut self, id: NodeId) -> Step<bool> {
        while let Some(&child) = self.nodes[id].children.get(self.nodes[id].state.children_done) {
            if self.nodes[child].is_unexpanded() {
                match self.find_blocker(id, child) {
                    Fit::Yes => {}
                    Fit::Assuming(concept) => {
                        self.decide(Choice::Assume(id, concept))?;
                        return Ok(true);
                    }
                    Fit::No => {
                        if !self.suspend(id) {
                            self.expand(child);
                            return Ok(true);
                        }
                    }
                }
            }
            self.edit(id).state.children_done += 1;
        }
        Ok(false)
    }

    /// The keys under which a blocker for a node is sought: its whole core, and its first concept.
    pub(super) fn blocker_keys(&self, id: NodeId, core_hash: u64) -> [u64; 2] {
        [core_hash, !self.nodes[id].label.items()[0].scatter()]
    }

    fn find_blocker(&mut self, id: NodeId, child: NodeId) -> Fit {
        let edge = self.roles_to(child);
        let state = &self.nodes[child].state;
        if let Some((summary, _)) = &state.summary
            && summary.is_complete
            && !self.is_self_contained
            && self.fit(id, child, &edge, &summary.model.label, || &summary.model.constraints) == Fit::Yes
        {
            if state.blocker.is_some() {
                self.edit(child).state.blocker = None;
            }
            return Fit::Yes;
        }
        let may_assume = self.shared.settings.blocking_assumptions && !self.is_self_contained;
        let mut best = None;
        for (candidate, matched) in self.possible_blockers(child) {
            let fit = match &candidate {
                Blocker::Cached(model) => self.fit(id, child, &edge, &model.label, || &model.constraints),
                &Blocker::Node(other) if self.can_block(other, id) => {
                    self.fit(id, child, &edge, &self.nodes[other].label, || self.parent_constraints(other))
                }
                Blocker::Node(_) => Fit::No,
            };
            match fit {
                Fit::Yes => {
                    best = Some((candidate, fit));
                    break;
                }
                Fit::Assuming(_) if may_assume && matched == Match::WholeCore && best.is_none() => {
                    best = Some((candidate, fit));
                }
                _ => {}
            }
        }
        let Some((blocker, fit)) = best else { return Fit::No };
        if let Blocker::Node(other) = blocker
            && fit == Fit::Yes
        {
            self.edit(other).blocked.push(child);
        }
        self.edit(child).state.blocker = Some(blocker);
        fit
    }

    fn possible_blockers(&self, child: NodeId) -> SmallVec<[(Blocker, Match); 8]> {
        let node = &self.nodes[child];
        let mut found = SmallVec::new();
        if let Some(last) = &node.state.blocker {
            found.push((last.clone(), Match::WholeCore));
        }
        let keys = self.blocker_keys(child, node.label.hash());
        for (key, matched) in keys.into_iter().zip([Match::WholeCore, Match::FirstConcept]) {
            if !self.is_self_contained {
                self.shared.cache().for_each(key, |model| found.push((Blocker::Cached(model.clone()), matched)));
            }
            let others = self.search.index.get(key).take(self.shared.settings.limits.blockers_per_key);
            found.extend(others.map(|other| (Blocker::Node(other), matched)));
        }
        if node.state.summary.is_some()
            && node.state.blocker.is_none()
            && !self.is_self_contained
            && let Some(model) = self.shared.saturation.pseudo_model(node.label.items())
        {
            found.push((Blocker::Cached(model), Match::WholeCore));
        }
        found
    }

    /// A copy keeps its edges to nominal nodes, so none of them may be its new parent.
    fn can_block(&self, blocker: NodeId, parent: NodeId) -> bool {
        let node = &self.nodes[blocker];
        if !node.is_expanded() || node.state.is_nominal || node.state.is_pairwise_blocked {
            return false;
        }
        !self.nodes[parent].state.is_nominal
            || node.parent == Some(parent)
            || node.edges.iter().all(|edge| edge.to != parent)
    }

    /// Whether an element with this label and these constraints can replace a child.
    fn fit<T: Borrow<ParentConstraints>>(
        &self,
        id: NodeId,
        child: NodeId,
        edge: &[Role],
        label: &Label,
        constraints: impl FnOnce() -> T,
    ) -> Fit {
        let program = self.program;
        let parent = &self.nodes[id];
        let node = &self.nodes[child];
        let is_newly_counted = |(bound, _): &(Bound, Dep)| {
            program.roles.any_implies(edge, bound.role) && label.contains(bound.filler) && !node.has(bound.filler)
        };
        if !node.label.items().iter().all(|&concept| label.satisfies(concept))
            || parent.at_most.iter().any(is_newly_counted)
        {
            return Fit::No;
        }
        let can_assume = |concept: Concept| {
            program.refuter(concept, &parent.label).is_none() && !matches!(program.kind(concept), Kind::Nominal(_))
        };
        let mut fit = Fit::Yes;
        constraints().borrow().violations(&program.roles, edge, &parent.label, |violation, _| match violation {
            Violation::Concept(concept) if can_assume(concept) => {
                if fit == Fit::Yes {
                    fit = Fit::Assuming(concept);
                }
            }
            _ => fit = Fit::No,
        });
        fit
    }

    /// The constraints that a copy of an expanded node puts on a parent.
    pub fn parent_constraints(&self, id: NodeId) -> ParentConstraints {
        let node = &self.nodes[id];
        let needs_parent = |bound: &Bound| {
            let mut own: SmallVec<[NodeId; 4]> =
                self.satisfying(id, *bound).filter(|&other| Some(other) != node.parent).collect();
            own.sort_unstable();
            own.dedup();
            own.len() < bound.count as usize
        };
        let existentials = node.at_least.iter().map(|&(bound, _)| bound).filter(needs_parent);
        ParentConstraints {
            universals: node.universals.iter().map(|&(role, filler, _)| (role, filler)).collect(),
            existentials: existentials.map(|bound| (bound.role, bound.filler)).collect(),
            tight_bounds: node.at_most.iter().filter_map(|&(bound, _)| self.tight_bound(id, bound)).collect(),
        }
    }

    /// An at-most restriction of a node, if it has no room for a parent.
    pub fn tight_bound(&self, id: NodeId, bound: Bound) -> Option<TightBound> {
        let mut counted = self.counted(id, bound);
        counted.retain(|&other| Some(other) != self.nodes[id].parent);
        if counted.len() < bound.count as usize {
            return None;
        }
        let replaceable = match counted[..] {
            [only] if self.nodes[only].is_child_of(id) => self.existentials_of(id, only),
            _ => None,
        };
        Some(TightBound { role: bound.role, filler: bound.filler, replaceable })
    }

    /// The restrictions that a child helps to satisfy, unless one of them needs several successors.
    fn existentials_of(&self, id: NodeId, child: NodeId) -> Option<Existentials> {
        let mut existentials = Existentials::new();
        for &(bound, _) in &self.nodes[id].at_least {
            if self.matching(id, bound).any(|edge| edge.to == child) {
                if bound.count != 1 {
                    return None;
                }
                existentials.push((bound.role, bound.filler));
            }
        }
        Some(existentials)
    }

    /// A node has changed, so the nodes that it blocks have to be looked at again.
    pub(super) fn revisit_blocked(&mut self, blocker: NodeId) {
        while let Some(&blocked) = self.nodes[blocker].blocked.get(self.nodes[blocker].state.blocked_revisited) {
            self.edit(blocker).state.blocked_revisited += 1;
            let node = &self.nodes[blocked];
            if node.is_unexpanded()
                && let Some(parent) = node.parent
            {
                self.edit(parent).state.children_done = 0;
                self.schedule(parent);
            }
        }
    }

    /// In a complete graph, the label of the element that a child of an unblocked node is in the model.
    pub fn model_label(&self, id: NodeId) -> &Label {
        let node = &self.nodes[id];
        match (&node.state.blocker, &node.state.summary) {
            _ if !node.is_unexpanded() => &node.label,
            (Some(Blocker::Node(blocker)), _) => &self.nodes[*blocker].label,
            (Some(Blocker::Cached(model)), _) => &model.label,
            (None, Some((summary, _))) => &summary.model.label,
            (None, None) => unreachable!("such a child is expanded or has a blocker"),
        }
    }
}
