//! The coupling of the graph with [saturation](crate::saturation), in the manner of Steigmiller and Glimm,
//! "Pay-As-You-Go Description Logic Reasoning by Coupling Tableau and Saturation Procedures" (2015).
//!
//! A successor starts unexpanded. Its label holds only what its parent puts there, its *core*, and no rule is applied
//! to it. The parent imports what the context of that core propagates back.

use std::sync::Arc;

use smallvec::SmallVec;

use super::node::Status;
use super::{Dep, Graph, NodeId, Step};
use crate::concept::{Concept, Role};
use crate::pseudo_model::Violation;
use crate::saturation::Summary;

/// How many decision levels are tried for removal from the dependency set of a core.
const MINIMISED_LEVELS: usize = 12;

impl Graph<'_> {
    /// The roles from the parent of an unexpanded node to it.
    pub(super) fn roles_to(&self, child: NodeId) -> SmallVec<[Role; 2]> {
        self.nodes[child].edges.iter().map(|edge| edge.role.inverse()).collect()
    }

    /// Adds to a node what follows from the cores of its unexpanded children.
    pub(super) fn import_from_children(&mut self, id: NodeId) -> Step {
        if !self.shared.settings.saturation {
            return Ok(());
        }
        let mut violations = Vec::new();
        for index in 0..self.nodes[id].children.len() {
            let child = self.nodes[id].children[index];
            if !self.nodes[child].is_unexpanded() {
                continue;
            }
            let Some(summary) = self.summarise(child) else { continue };
            if summary.has_clash {
                let dep = self.core_dep(child, None);
                return self.clash(id, [dep]);
            }
            let edge = self.roles_to(child);
            let parent = &self.nodes[id].label;
            summary.model.constraints.violations(&self.program.roles, &edge, parent, |violation, cause| {
                if violation != Violation::AtMost {
                    violations.push((violation, cause));
                }
            });
            if violations.is_empty() {
                continue;
            }
            // What follows from the part of the core that is as old as the edge depends on the edge alone.
            let mut by_edge = Vec::new();
            let (old_core, edge_dep) = self.core_up_to(child, 0);
            if old_core.len() < self.nodes[child].label.len() {
                let constraints = &self.shared.saturation.summary(&old_core).model.constraints;
                constraints.violations(&self.program.roles, &edge, &self.nodes[id].label, |violation, cause| {
                    by_edge.push((violation, cause));
                });
            }
            let (_, core_dep) = self.core_up_to(child, usize::MAX);
            for (violation, cause) in violations.drain(..) {
                let dep = if by_edge.contains(&(violation, cause)) { edge_dep } else { core_dep };
                let dep = self.deps.union(dep, cause.and_then(|cause| self.nodes[id].dep(cause)).unwrap_or_default());
                match violation {
                    Violation::Concept(concept) => self.add(id, concept, dep)?,
                    Violation::Role(role) => self.connect(id, role, child, dep)?,
                    Violation::AtMost => {}
                }
            }
        }
        Ok(())
    }

    fn summarise(&mut self, child: NodeId) -> Option<Arc<Summary>> {
        let node = &self.nodes[child];
        let size = node.label.len();
        if let Some((summary, summarised)) = &node.state.summary
            && *summarised == size
        {
            return Some(summary.clone());
        }
        if self.shared.saturation.is_exhausted() {
            return None;
        }
        let summary = self.shared.saturation.summary(node.label.items());
        self.edit(child).state.summary = Some((summary.clone(), size));
        Some(summary)
    }

    /// The part of a core that depends on no decision after `level` or after those of the edges, and its dependencies.
    fn core_up_to(&mut self, child: NodeId, level: usize) -> (Vec<Concept>, Dep) {
        let node = &self.nodes[child];
        let mut all = self.deps.union_all(node.edges.iter().map(|edge| edge.dep));
        let level = level.max(self.deps.level(all));
        let mut core = Vec::new();
        for (concept, dep) in node.concepts() {
            if self.deps.level(dep) <= level {
                core.push(concept);
                all = self.deps.union(all, dep);
            }
        }
        (core, all)
    }

    /// The decisions by which the core of an unexpanded node implies a concept, or with none is unsatisfiable. The
    /// concepts of each decision level are left out in turn, the latest first, for as long as it still does.
    pub(super) fn core_dep(&mut self, child: NodeId, implied: Option<Concept>) -> Dep {
        let node = &self.nodes[child];
        let edge = node.edges[0].dep;
        let mut core: Vec<(Concept, Dep)> = node.concepts().collect();
        let later = node.deps.iter().filter(|&&dep| dep != edge);
        let mut levels: Vec<usize> = later.map(|&dep| self.deps.level(dep)).filter(|&level| level > 0).collect();
        levels.sort_unstable();
        levels.dedup();
        for &level in levels.iter().rev().take(MINIMISED_LEVELS) {
            let stays = |&(_, dep): &(Concept, Dep)| dep == edge || self.deps.level(dep) != level;
            let smaller: Vec<Concept> = core.iter().copied().filter(stays).map(|(concept, _)| concept).collect();
            let summary = self.shared.saturation.summary(&smaller);
            if summary.has_clash || implied.is_some_and(|concept| summary.model.label.contains(concept)) {
                core.retain(stays);
            }
        }
        self.deps.union_all(core.into_iter().map(|(_, dep)| dep).chain([edge]))
    }

    /// From now on the rules apply to the node.
    pub(super) fn expand(&mut self, id: NodeId) {
        self.search.expansions += 1;
        self.nodes[id].expanded_at = self.search.expansions;
        let node = self.edit(id);
        let core_hash = node.label.hash();
        node.state.status = Status::Expanded;
        node.state.applied = 0;
        node.state.core_hash = core_hash;
        node.state.summary = None;
        node.state.blocker = None;
        self.enqueue(id);
        if self.shared.settings.subset_blocking {
            for key in self.blocker_keys(id, core_hash) {
                self.search.index.push(key, id);
            }
        }
    }
}
