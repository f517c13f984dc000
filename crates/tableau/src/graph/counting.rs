//! At-most restrictions.
//!
//! A node that a nominal node counts must not be copied, so unless it is a child it becomes nominal too. Before that it
//! is merged into, or made different from, each nominal node counted with it, so that a bound of `n` makes no more than
//! `n + 1` of them. This does the work of the NN-rule of Horrocks and Sattler (2007) without guessing a number.
//! Promotion ends as it does there: a node only gets an edge to a promoted node by way of the branch above that node,
//! so a chain of promotions is no longer than a branch, which blocking bounds.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::search::Choice;
use super::{Dep, Graph, NodeId, Step};
use crate::concept::Bound;

/// What an at-most restriction calls for.
enum Need {
    Nothing,
    /// The graph has changed.
    Another,
    Decision(NodeId, NodeId),
}

impl Graph<'_> {
    /// Does what takes no decision, and notes whether one is called for.
    pub(super) fn count(&mut self, id: NodeId) -> Step {
        self.nodes[id].state.is_crowded = false;
        for place in 0..self.nodes[id].at_most.len() {
            match self.enforce(id, place)? {
                Need::Nothing => {}
                Need::Another => {
                    self.soil(id);
                    break;
                }
                Need::Decision(..) => self.nodes[id].state.is_crowded = true,
            }
        }
        Ok(())
    }

    /// Takes a step for a crowded node, and says whether there was one.
    pub(super) fn thin_out(&mut self, id: NodeId) -> Step<bool> {
        for place in 0..self.nodes[id].at_most.len() {
            match self.enforce(id, place)? {
                Need::Nothing => continue,
                Need::Another => self.soil(id),
                Need::Decision(first, second) => self.decide(Choice::Same(first, second))?,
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
    fn reason(&mut self, id: NodeId, bound: Bound, other: NodeId) -> Dep {
        let (near, far, role) = if self.nodes[id].edges.len() < self.nodes[other].edges.len() {
            (id, other, bound.role)
        } else {
            (other, id, bound.role.inverse())
        };
        let edges =
            self.nodes[near].edges.iter().filter(|edge| edge.to == far && self.program.roles.implies(edge.role, role));
        let edge = edges.map(|edge| edge.dep).min().expect("a neighbour has an edge");
        let filler = self.nodes[other].dep(bound.filler).unwrap_or_else(|| self.blame(other, Some(bound.filler)));
        self.deps.union(edge, filler)
    }

    fn enforce(&mut self, id: NodeId, place: usize) -> Step<Need> {
        let (bound, dep) = self.nodes[id].at_most[place];
        let (most, is_nominal) = (bound.count as usize, self.nodes[id].state.is_nominal);
        if !is_nominal && self.matching(id, bound).nth(most).is_none() {
            return Ok(Need::Nothing);
        }
        let mut counted = self.counted(id, bound);
        let is_stranger =
            |&&other: &&NodeId| !self.nodes[other].state.is_nominal && self.nodes[other].parent != Some(id);
        if let Some(&stranger) = counted.iter().find(is_stranger).filter(|_| is_nominal) {
            counted.retain(|&other| self.nodes[other].state.is_nominal);
            if counted.len() <= most {
                match counted.iter().find(|&&other| self.difference(stranger, other).is_none()) {
                    Some(&other) if most == 1 => counted = vec![other, stranger],
                    Some(&other) => return Ok(Need::Decision(stranger, other)),
                    None => {
                        self.promote(stranger);
                        return Ok(Need::Another);
                    }
                }
            }
        }
        if counted.len() <= most {
            return Ok(Need::Nothing);
        }
        if most == 1 {
            let reasons: Vec<Dep> = counted.iter().map(|&other| self.reason(id, bound, other)).collect();
            for (&other, &reason) in counted.iter().zip(&reasons).skip(1) {
                let is_left = |node| self.nodes[self.locate(node).0].is_alive();
                if self.nodes[id].is_alive() && is_left(counted[0]) && is_left(other) {
                    let dep = self.deps.union_all([dep, reasons[0], reason]);
                    self.identify(counted[0], other, dep)?;
                }
            }
            return Ok(Need::Another);
        }
        if self.variety != 0 {
            counted.sort_unstable_by_key(|&other| FixedState::default().hash_one((self.variety, other)));
        }
        let clique = self.clique(&counted, most + 1);
        if clique.len() > most {
            let mut deps = vec![dep];
            deps.extend(clique.iter().map(|&other| self.reason(id, bound, other)));
            deps.extend(self.differences(&clique));
            return self.clash(id, deps);
        }
        // The clique cannot grow, so each other node may be the same as one of its members.
        let mut members = clique.clone();
        members.sort_unstable();
        // Individuals are merged last, since each such merge has to be refuted.
        let is_nameless = |node: NodeId| !self.nodes[node].state.is_nominal;
        counted.retain(|other| members.binary_search(other).is_err());
        counted.sort_by_key(|&other| !is_nameless(other));
        let pair = counted.iter().find_map(|&other| {
            let partners = clique.iter().copied().filter(|&member| self.difference(other, member).is_none());
            let likeness = |&member: &NodeId| {
                let shared = self.nodes[other].label.items().iter().filter(|&&c| self.nodes[member].has(c));
                (is_nameless(member) && !is_nameless(other), shared.count())
            };
            partners.take(8).max_by_key(likeness).map(|member| Need::Decision(other, member))
        });
        Ok(pair.expect("a clique that is too small leaves out a node"))
    }

    /// Pairwise different nodes among these: `enough` of them, or a set that no other can join.
    pub(super) fn clique(&self, nodes: &[NodeId], enough: usize) -> Vec<NodeId> {
        let mut sizes: HashMap<u32, usize> = HashMap::default();
        nodes.iter().flat_map(|&id| &self.nodes[id].groups).for_each(|group| *sizes.entry(group.0).or_default() += 1);
        let largest = sizes.into_iter().map(|(group, size)| (size, group)).max().map(|largest| largest.1);
        let (mut clique, rest): (Vec<NodeId>, Vec<NodeId>) =
            nodes.iter().partition(|&&id| self.nodes[id].groups.iter().any(|group| Some(group.0) == largest));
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
    fn differences(&self, clique: &[NodeId]) -> Vec<Dep> {
        let in_group = |group: u32| {
            let member = |&id: &NodeId| self.nodes[id].groups.iter().find(|own| own.0 == group).map(|own| own.1);
            clique.iter().map(member).collect::<Option<Vec<Dep>>>()
        };
        self.nodes[clique[0]].groups.iter().find_map(|group| in_group(group.0)).unwrap_or_else(|| {
            let pairs =
                (0..clique.len()).flat_map(|place| clique[..place].iter().map(move |&other| (clique[place], other)));
            let mut deps: Vec<Dep> =
                pairs.filter_map(|(first, second)| self.difference(first, second)).flat_map(<[Dep; 2]>::from).collect();
            deps.sort_unstable();
            deps.dedup();
            deps
        })
    }
}
