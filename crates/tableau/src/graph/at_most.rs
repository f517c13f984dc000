//! The ≤-rule, and what replaces the NN-rule.
//!
//! A node that a nominal node counts must not be copied, so unless it is a child it is *promoted* to a nominal node.
//! Before that it is merged into, or made different from, each nominal node counted with it, so that a bound of `n`
//! makes no more than `n + 1` of them. This does the work of the NN-rule of Horrocks and Sattler, "A Tableau Decision
//! Procedure for SHOIQ" (2007), without guessing a number. Promotion terminates as it does there: a node only gets an
//! edge to a promoted node by way of the branch above that node, so a chain of promotions is no longer than a branch,
//! which blocking bounds.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::branch::Choice;
use super::{Dep, Graph, NodeId, Step};
use crate::concept::Bound;

/// How many nodes are compared to find the best one to merge with.
const PARTNERS: usize = 8;

/// The result of one step for an at-most restriction.
enum Enforced {
    Satisfied,
    Changed,
    /// It takes a decision on whether these nodes are the same.
    Branch(NodeId, NodeId),
}

impl Graph<'_> {
    /// Makes the deterministic merges, and notes whether a nondeterministic one is called for.
    pub(super) fn apply_at_most(&mut self, id: NodeId) -> Step {
        self.nodes[id].state.must_merge = false;
        for index in 0..self.nodes[id].at_most.len() {
            match self.enforce(id, index)? {
                Enforced::Satisfied => {}
                Enforced::Changed => {
                    self.mark_dirty(id);
                    break;
                }
                Enforced::Branch(..) => self.nodes[id].state.must_merge = true,
            }
        }
        Ok(())
    }

    /// Takes a step for a node with too many neighbours, and says whether there was one.
    pub(super) fn branch_on_merge(&mut self, id: NodeId) -> Step<bool> {
        for index in 0..self.nodes[id].at_most.len() {
            match self.enforce(id, index)? {
                Enforced::Satisfied => continue,
                Enforced::Changed => self.mark_dirty(id),
                Enforced::Branch(first, second) => self.decide(Choice::Same(first, second))?,
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// The neighbours that a bound counts, each once.
    pub fn counted(&self, id: NodeId, bound: Bound) -> Vec<NodeId> {
        let mut all: Vec<NodeId> = self.matching(id, bound).map(|edge| edge.to).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// Why a neighbour is counted.
    fn counted_dep(&mut self, id: NodeId, bound: Bound, other: NodeId) -> Dep {
        let (near, far, role) = if self.nodes[id].edges.len() < self.nodes[other].edges.len() {
            (id, other, bound.role)
        } else {
            (other, id, bound.role.inverse())
        };
        let edges =
            self.nodes[near].edges.iter().filter(|edge| edge.to == far && self.program.roles.implies(edge.role, role));
        let edge = edges.map(|edge| edge.dep).min().expect("a neighbour has an edge");
        let filler = self.nodes[other].dep(bound.filler).unwrap_or_else(|| self.core_dep(other, Some(bound.filler)));
        self.deps.union(edge, filler)
    }

    fn enforce(&mut self, id: NodeId, index: usize) -> Step<Enforced> {
        let (bound, dep) = self.nodes[id].at_most[index];
        let most = bound.count as usize;
        let is_nominal = self.nodes[id].state.is_nominal;
        if !is_nominal && self.matching(id, bound).nth(most).is_none() {
            return Ok(Enforced::Satisfied);
        }
        let mut counted = self.counted(id, bound);
        let needs_promotion =
            |&&other: &&NodeId| !self.nodes[other].state.is_nominal && self.nodes[other].parent != Some(id);
        if is_nominal && let Some(&blockable) = counted.iter().find(needs_promotion) {
            counted.retain(|&other| self.nodes[other].state.is_nominal);
            if counted.len() <= most {
                match counted.iter().find(|&&other| self.difference(blockable, other).is_none()) {
                    Some(&other) if most == 1 => counted = vec![other, blockable],
                    Some(&other) => return Ok(Enforced::Branch(blockable, other)),
                    None => {
                        self.promote(blockable);
                        return Ok(Enforced::Changed);
                    }
                }
            }
        }
        if counted.len() <= most {
            return Ok(Enforced::Satisfied);
        }
        if most == 1 {
            self.merge_counted(id, bound, dep, &counted)?;
            return Ok(Enforced::Changed);
        }
        if self.options.seed != 0 {
            counted.sort_unstable_by_key(|&other| FixedState::default().hash_one((self.options.seed, other)));
        }
        let clique = self.clique(&counted, most + 1);
        if clique.len() > most {
            let mut deps = vec![dep];
            deps.extend(clique.iter().map(|&other| self.counted_dep(id, bound, other)));
            deps.extend(self.clique_deps(&clique));
            return self.clash(id, deps);
        }
        Ok(self.pick_merge(counted, &clique))
    }

    /// Merges all nodes that a bound of one counts.
    fn merge_counted(&mut self, id: NodeId, bound: Bound, dep: Dep, counted: &[NodeId]) -> Step {
        let reasons: Vec<Dep> = counted.iter().map(|&other| self.counted_dep(id, bound, other)).collect();
        for (&other, &reason) in counted.iter().zip(&reasons).skip(1) {
            let is_left = |node| self.nodes[self.representative(node)].is_alive();
            if self.nodes[id].is_alive() && is_left(counted[0]) && is_left(other) {
                let dep = self.deps.union_all([dep, reasons[0], reason]);
                self.merge(counted[0], other, dep)?;
            }
        }
        Ok(())
    }

    /// The clique is maximal, so each other node may be the same as one of its members. Individuals are merged last,
    /// since each such merge has to be refuted.
    fn pick_merge(&self, mut counted: Vec<NodeId>, clique: &[NodeId]) -> Enforced {
        let mut members = clique.to_vec();
        members.sort_unstable();
        let is_nominal = |node: NodeId| self.nodes[node].state.is_nominal;
        counted.retain(|other| members.binary_search(other).is_err());
        counted.sort_by_key(|&other| is_nominal(other));
        let pair = counted.iter().find_map(|&other| {
            let partners = clique.iter().copied().filter(|&member| self.difference(other, member).is_none());
            let likeness = |&member: &NodeId| {
                let shared = self.nodes[other].label.items().iter().filter(|&&concept| self.nodes[member].has(concept));
                (!is_nominal(member) && is_nominal(other), shared.count())
            };
            partners.take(PARTNERS).max_by_key(likeness).map(|member| Enforced::Branch(other, member))
        });
        pair.expect("a clique that is too small leaves out a node")
    }

    /// Pairwise different nodes among these: `enough` of them, or a set that no other can join.
    pub(super) fn clique(&self, nodes: &[NodeId], enough: usize) -> Vec<NodeId> {
        let mut sizes: HashMap<u32, usize> = HashMap::default();
        for &(set, _) in nodes.iter().flat_map(|&id| &self.nodes[id].distinct_sets) {
            *sizes.entry(set).or_default() += 1;
        }
        let largest = sizes.into_iter().max_by_key(|&(set, size)| (size, set)).map(|(set, _)| set);
        let (mut clique, rest): (Vec<NodeId>, Vec<NodeId>) =
            nodes.iter().partition(|&&id| self.nodes[id].distinct_sets.iter().any(|set| Some(set.0) == largest));
        clique.sort_unstable();
        clique.dedup();
        for id in rest {
            if clique.len() < enough && clique.iter().all(|&member| self.difference(id, member).is_some()) {
                clique.push(id);
            }
        }
        clique.truncate(enough);
        clique
    }

    /// Why the nodes are pairwise different.
    fn clique_deps(&self, clique: &[NodeId]) -> Vec<Dep> {
        for &(set, _) in &self.nodes[clique[0]].distinct_sets {
            let membership = |&id: &NodeId| self.nodes[id].distinct_sets.iter().find(|own| own.0 == set);
            if let Some(deps) = clique.iter().map(|id| Some(membership(id)?.1)).collect() {
                return deps;
            }
        }
        let mut deps = Vec::new();
        for (index, &first) in clique.iter().enumerate() {
            deps.extend(clique[..index].iter().filter_map(|&second| self.difference(first, second)).flatten());
        }
        deps.sort_unstable();
        deps.dedup();
        deps
    }
}
