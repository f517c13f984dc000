//! Successors that are not expanded.
//!
//! A successor starts dormant. Its parent takes in what the Horn context of its core demands. When the parent has no
//! decision left, a witness is sought that fits in the successor's place, and only if there is none is it woken.

use std::sync::Arc;

use smallvec::SmallVec;

use super::node::Status;
use super::search::Choice;
use super::{Dep, Graph, NodeId, StandIn, Step};
use crate::concept::{Bound, Concept, Role};
use crate::horn::Summary;
use crate::label::Label;
use crate::program::Kind;
use crate::witness::{Demand, Limit, Served, Terms};

/// How many witnesses are tried under one key.
const TRIES: usize = 6;

type Roles = SmallVec<[Role; 2]>;

enum Fit {
    Yes,
    /// It may fit if the parent gets this concept.
    With(Concept),
    No,
}

impl Graph<'_> {
    /// The roles from the parent of a dormant node to it.
    fn roles_to(&self, child: NodeId) -> Roles {
        self.nodes[child].edges.iter().map(|edge| edge.role.inverse()).collect()
    }

    fn dormant_child(&self, id: NodeId, place: usize) -> Option<NodeId> {
        Some(self.nodes[id].children[place]).filter(|&child| self.nodes[child].is_dormant())
    }

    /// Takes in what follows for a node from the cores of its dormant children.
    pub(super) fn import(&mut self, id: NodeId) -> Step {
        if !self.shared.settings.contexts {
            return Ok(());
        }
        let mut lacking = Vec::new();
        for place in 0..self.nodes[id].children.len() {
            let Some(child) = self.dormant_child(id, place) else { continue };
            let Some(summary) = self.summarise(child) else { continue };
            if summary.clash {
                let dep = self.blame(child, None);
                return self.clash(id, [dep]);
            }
            let roles = self.roles_to(child);
            summary.witness.terms.demands(&self.program.roles, &roles, &self.nodes[id].label, |demand, cause| {
                lacking.extend((demand != Demand::Room).then_some((demand, cause)));
            });
            if lacking.is_empty() {
                continue;
            }
            // What the certain part of the core demands rests on the edge alone.
            let mut sure = Vec::new();
            let (certain, edge) = self.core_up_to(child, 0);
            if certain.len() < self.nodes[child].label.len() {
                let terms = &self.shared.horn.summary(&certain).witness.terms;
                terms.demands(&self.program.roles, &roles, &self.nodes[id].label, |demand, cause| {
                    sure.push((demand, cause));
                });
            }
            let whole = self.core_up_to(child, usize::MAX).1;
            for (demand, cause) in lacking.drain(..) {
                let dep = if sure.contains(&(demand, cause)) { edge } else { whole };
                let dep = self.deps.union(dep, cause.and_then(|cause| self.nodes[id].dep(cause)).unwrap_or_default());
                match demand {
                    Demand::Concept(concept) => self.add(id, concept, dep)?,
                    Demand::Role(role) => self.connect(id, role, child, dep)?,
                    Demand::Room => {}
                }
            }
        }
        Ok(())
    }

    fn summarise(&mut self, child: NodeId) -> Option<Arc<Summary>> {
        let node = &self.nodes[child];
        match &node.state.summary {
            Some((summary, size)) if *size == node.label.len() => Some(summary.clone()),
            _ if self.shared.horn.is_full() => None,
            _ => {
                let (summary, size) = (self.shared.horn.summary(node.label.items()), node.label.len());
                self.edit(child).state.summary = Some((summary.clone(), size));
                Some(summary)
            }
        }
    }

    /// The part of a core that rests on no decision after `level` or after those of the edges, and what it rests on.
    fn core_up_to(&mut self, child: NodeId, level: usize) -> (Vec<Concept>, Dep) {
        let node = &self.nodes[child];
        let mut all = self.deps.union_all(node.edges.iter().map(|edge| edge.dep));
        let (level, mut core) = (level.max(self.deps.level(all)), Vec::new());
        for (&concept, &dep) in node.label.items().iter().zip(&node.deps) {
            if self.deps.level(dep) <= level {
                core.push(concept);
                all = self.deps.union(all, dep);
            }
        }
        (core, all)
    }

    /// The decisions by which the core of a dormant node implies a concept, or with none is unsatisfiable. The concepts
    /// that rest on a decision are left out in turn, the latest first, for as long as it still does.
    pub(super) fn blame(&mut self, child: NodeId, concept: Option<Concept>) -> Dep {
        const TRIED: usize = 12;
        let node = &self.nodes[child];
        let edge = node.edges[0].dep;
        let mut core: Vec<(Concept, Dep)> = node.label.items().iter().copied().zip(node.deps.iter().copied()).collect();
        let mut suspects: Vec<usize> = core
            .iter()
            .filter(|item| item.1 != edge)
            .map(|item| self.deps.level(item.1))
            .filter(|&level| level > 0)
            .collect();
        suspects.sort_unstable();
        suspects.dedup();
        for &level in suspects.iter().rev().take(TRIED) {
            let stays = |item: &(Concept, Dep)| item.1 == edge || self.deps.level(item.1) != level;
            let summary =
                self.shared.horn.summary(&core.iter().copied().filter(stays).map(|item| item.0).collect::<Vec<_>>());
            if summary.clash || concept.is_some_and(|concept| summary.witness.label.contains(concept)) {
                core.retain(stays);
            }
        }
        self.deps.union_all(core.into_iter().map(|item| item.1).chain([edge]))
    }

    /// Takes a step for the first dormant child that nothing stands in for, and says whether there was one.
    pub(super) fn resolve(&mut self, id: NodeId) -> Step<bool> {
        while self.nodes[id].state.resolved < self.nodes[id].children.len() {
            if let Some(child) = self.dormant_child(id, self.nodes[id].state.resolved) {
                match self.seek(id, child) {
                    Fit::Yes => {}
                    Fit::With(concept) => return self.decide(Choice::Assume(id, concept)).map(|()| true),
                    Fit::No if self.suspend(id) => {}
                    Fit::No => {
                        self.wake(child);
                        return Ok(true);
                    }
                }
            }
            self.edit(id).state.resolved += 1;
        }
        Ok(false)
    }

    /// The keys under which a witness for a node is sought: its whole core, and its first concept.
    pub(super) fn keys(&self, id: NodeId, core: u64) -> [u64; 2] {
        [core, !self.nodes[id].label.items()[0].scatter()]
    }

    fn seek(&mut self, id: NodeId, child: NodeId) -> Fit {
        let (node, roles) = (&self.nodes[child], self.roles_to(child));
        if let Some((summary, _)) = node.state.summary.as_ref().filter(|summary| summary.0.settled && !self.is_explicit)
            && matches!(self.fit(id, child, &roles, &summary.witness.label, || &summary.witness.terms), Fit::Yes)
        {
            if node.state.stand_in.is_some() {
                self.edit(child).state.stand_in = None;
            }
            return Fit::Yes;
        }
        let mut candidates: SmallVec<[(StandIn, bool); 8]> =
            node.state.stand_in.iter().map(|last| (last.clone(), true)).collect();
        for (key, is_exact) in self.keys(child, node.label.hash()).into_iter().zip([true, false]) {
            if !self.is_explicit {
                self.shared
                    .cache
                    .for_each(key, |witness| candidates.push((StandIn::Cached(witness.clone()), is_exact)));
            }
            let lenders = self.register.get(key).take(TRIES);
            candidates.extend(lenders.map(|lender| (StandIn::Lender(lender), is_exact)));
        }
        if node.state.summary.is_some() && node.state.stand_in.is_none() && !self.is_explicit {
            let guess = self.shared.horn.witness(node.label.items());
            candidates.extend(guess.map(|guess| (StandIn::Cached(guess), true)));
        }
        let mut best = None;
        for (candidate, is_exact) in candidates {
            let fit = match &candidate {
                StandIn::Cached(witness) => self.fit(id, child, &roles, &witness.label, || &witness.terms),
                &StandIn::Lender(lender) if self.can_lend(lender, id) => {
                    self.fit(id, child, &roles, &self.nodes[lender].label, || self.terms(lender))
                }
                StandIn::Lender(_) => Fit::No,
            };
            match fit {
                Fit::Yes => {
                    best = Some((candidate, fit));
                    break;
                }
                Fit::With(_) if is_exact && best.is_none() && self.shared.settings.adoption && !self.is_explicit => {
                    best = Some((candidate, fit));
                }
                _ => {}
            }
        }
        let Some((stand_in, fit)) = best else { return Fit::No };
        if let (&StandIn::Lender(lender), Fit::Yes) = (&stand_in, &fit) {
            self.edit(lender).borrowers.push(child);
        }
        self.edit(child).state.stand_in = Some(stand_in);
        fit
    }

    /// A copy keeps its edges to nominal nodes, so none of them may be its new parent.
    fn can_lend(&self, lender: NodeId, parent: NodeId) -> bool {
        let node = &self.nodes[lender];
        node.is_awake()
            && !(node.state.is_nominal || node.state.is_barred)
            && (!self.nodes[parent].state.is_nominal
                || node.parent == Some(parent)
                || node.edges.iter().all(|edge| edge.to != parent))
    }

    fn fit<T: std::borrow::Borrow<Terms>>(
        &self,
        id: NodeId,
        child: NodeId,
        edge: &[Role],
        label: &Label,
        terms: impl FnOnce() -> T,
    ) -> Fit {
        let (program, parent, node) = (self.program, &self.nodes[id], &self.nodes[child]);
        let holds = |&concept: &Concept| {
            if concept.is_negative() { !label.contains(!concept) } else { label.contains(concept) }
        };
        let is_uncounted = |(bound, _): &(Bound, Dep)| {
            program.roles.any_implies(edge, bound.role) && label.contains(bound.filler) && !node.has(bound.filler)
        };
        if !node.label.items().iter().all(holds) || parent.at_most.iter().any(is_uncounted) {
            return Fit::No;
        }
        let mut fit = Fit::Yes;
        terms().borrow().demands(&program.roles, edge, &parent.label, |demand, _| match demand {
            Demand::Concept(concept)
                if program.excluded(concept, &parent.label).is_none()
                    && !matches!(program.kind(concept), Kind::Nominal(_)) =>
            {
                if matches!(fit, Fit::Yes) {
                    fit = Fit::With(concept);
                }
            }
            _ => fit = Fit::No,
        });
        fit
    }

    /// What a copy of an awake node asks of a parent.
    pub fn terms(&self, id: NodeId) -> Terms {
        let node = &self.nodes[id];
        let others = |bound: Bound| {
            let mut others = self.counted(id, bound);
            others.retain(|&other| Some(other) != node.parent);
            others
        };
        let is_short = |bound: &Bound| {
            let mut own: SmallVec<[NodeId; 4]> =
                self.satisfying(id, *bound).filter(|&other| Some(other) != node.parent).collect();
            own.sort_unstable();
            own.dedup();
            own.len() < bound.count as usize
        };
        let served = |child: NodeId| {
            let bounds =
                node.at_least.iter().filter(|(bound, _)| self.matching(id, *bound).any(|edge| edge.to == child));
            bounds
                .map(|(bound, _)| (bound.count == 1).then_some((bound.role, bound.filler)))
                .collect::<Option<Served>>()
        };
        let limit = |&(bound, _): &(Bound, Dep)| {
            let instead = match others(bound)[..] {
                ref counted if counted.len() < bound.count as usize => return None,
                [only] if self.nodes[only].is_child_of(id) => served(only),
                _ => None,
            };
            Some(Limit { role: bound.role, filler: bound.filler, instead })
        };
        Terms {
            universals: node.universals.iter().map(|&(role, filler, _)| (role, filler)).collect(),
            needs: node
                .at_least
                .iter()
                .map(|least| least.0)
                .filter(is_short)
                .map(|bound| (bound.role, bound.filler))
                .collect(),
            limits: node.at_most.iter().filter_map(limit).collect(),
        }
    }

    pub(super) fn wake(&mut self, id: NodeId) {
        self.wakings += 1;
        self.nodes[id].woken = self.wakings;
        let node = self.edit(id);
        let key = node.label.hash();
        let state = &mut node.state;
        (state.status, state.done, state.key, state.summary, state.stand_in) = (Status::Awake, 0, key, None, None);
        self.enqueue(id);
        if self.shared.settings.lending {
            self.keys(id, key).into_iter().for_each(|key| self.register.push(key, id));
        }
    }

    /// A node has changed, so the nodes that it stands in for have to be looked at again.
    pub(super) fn recall(&mut self, lender: NodeId) {
        while let Some(&borrower) = self.nodes[lender].borrowers.get(self.nodes[lender].state.recalled) {
            self.edit(lender).state.recalled += 1;
            let node = &self.nodes[borrower];
            if let (Status::Dormant, Some(parent)) = (node.state.status, node.parent) {
                self.edit(parent).state.resolved = 0;
                self.list(parent);
            }
        }
    }
}
