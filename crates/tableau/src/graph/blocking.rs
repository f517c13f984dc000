//! Pairwise blocking, which makes the search end.
//!
//! Stand-ins block earlier, but guarantee nothing: a successor may come to equal another node only after it has been
//! woken. A node is *blocked* if an older node that is not blocked has the same atoms, a parent with the same atoms and
//! the same roles to it, or if its parent is blocked. The model has a copy of the older node in its place. Age goes
//! by waking, so that a finished subtree is not given up for a sibling that was made with it.
//!
//! Quick checks suspend a node's children. [`Graph::blockers`] has the last word, when nothing else is left to do.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::{Graph, NodeId};
use crate::concept::{Concept, Role};

/// A walk up the branch finds every block by an ancestor. Below this depth it is made at each so-manieth level only.
const STRIDE: usize = 64;

/// Why a node is blocked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Block {
    By(NodeId),
    Above,
}

impl Graph<'_> {
    /// The atoms of a node. Its negations say nothing more about the model.
    fn atoms(&self, id: NodeId) -> impl Iterator<Item = Concept> {
        self.nodes[id].label.items().iter().copied().filter(|concept| !concept.is_negative())
    }

    /// The parent of a node that can be blocked, and the roles to it.
    fn pair(&self, id: NodeId) -> Option<(NodeId, Vec<Role>)> {
        let node = &self.nodes[id];
        let is_blockable = node.is_awake() && !node.state.is_nominal && !node.is_data;
        let parent = node.parent.filter(|&parent| is_blockable && !self.nodes[parent].state.is_nominal)?;
        let mut roles: Vec<Role> = node.edges.iter().filter(|edge| edge.to == parent).map(|edge| edge.role).collect();
        roles.sort_unstable();
        Some((parent, roles))
    }

    fn signature(&self, id: NodeId) -> Option<u64> {
        let (parent, roles) = self.pair(id)?;
        let sum = |id: NodeId| self.atoms(id).map(Concept::scatter).fold(0, u64::wrapping_add);
        Some(FixedState::default().hash_one((sum(id), sum(parent), roles)))
    }

    fn are_alike(&self, first: NodeId, second: NodeId) -> bool {
        let includes = |one: NodeId, other: NodeId| self.atoms(other).all(|atom| self.nodes[one].label.contains(atom));
        let same = |one: NodeId, other: NodeId| includes(one, other) && includes(other, one);
        self.pair(first)
            .zip(self.pair(second))
            .is_some_and(|(one, other)| one.1 == other.1 && same(first, second) && same(one.0, other.0))
    }

    /// By node.
    pub fn blockers(&self) -> Vec<Option<Block>> {
        let (mut blocks, mut firsts) = (vec![None::<Block>; self.nodes.len()], HashMap::default());
        let mut awake: Vec<_> =
            self.nodes.iter().enumerate().filter(|(_, node)| node.is_awake() && !node.is_data).collect();
        awake.sort_unstable_by_key(|(_, node)| node.woken);
        for (id, node) in awake {
            let is_below = !node.state.is_nominal && node.parent.is_some_and(|parent| blocks[parent].is_some());
            let blocker = || {
                let first = *firsts.entry(self.signature(id)?).or_insert(id);
                (first != id && self.are_alike(id, first)).then_some(Block::By(first))
            };
            blocks[id] = is_below.then_some(Block::Above).or_else(blocker);
        }
        blocks
    }

    /// Says whether the children of a node stay dormant for now, and if so notes it.
    pub(super) fn suspend(&mut self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        if node.state.is_suspended || node.state.is_cleared {
            return node.state.is_suspended;
        }
        // Labels grow from below, so the ancestors are looked at again, from the top.
        let reach = if node.depth <= STRIDE || node.depth.is_multiple_of(STRIDE) { usize::MAX } else { 1 };
        let branch = std::iter::successors(Some(id), |&id| self.nodes[id].parent).take(reach);
        let branch: Vec<(NodeId, u64)> = branch.map_while(|id| Some((id, self.signature(id)?))).collect();
        let is_blocked = branch.into_iter().rev().any(|(id, signature)| self.has_older_like(id, signature));
        let state = &mut self.edit(id).state;
        (state.is_suspended, state.is_cleared) = (is_blocked, !is_blocked);
        self.suspended.extend(is_blocked.then_some(id));
        is_blocked
    }

    /// Whether the node that was last noted under a signature is older and alike. If not, this one is noted.
    fn has_older_like(&mut self, id: NodeId, signature: u64) -> bool {
        let last = self.register.get(signature).next();
        let is_like = |other: NodeId| self.nodes[other].woken < self.nodes[id].woken && self.are_alike(id, other);
        let has_like = last.is_some_and(is_like);
        if !has_like && last != Some(id) {
            self.register.push(signature, id);
        }
        has_like
    }

    /// Resumes the suspended nodes that are not blocked. The others and their blocked ancestors are unfinished, and
    /// stop standing in for other nodes.
    pub(super) fn review_blocks(&mut self) {
        let is_waiting = |&id: &NodeId| self.nodes[id].is_awake() && self.nodes[id].state.is_suspended;
        let waiting: Vec<NodeId> = self.suspended.iter().copied().filter(is_waiting).collect();
        let blocks = if waiting.is_empty() { Vec::new() } else { self.blockers() };
        for id in waiting {
            if blocks[id].is_none() {
                let state = &mut self.edit(id).state;
                (state.is_suspended, state.is_cleared, state.resolved) = (false, true, 0);
                self.list(id);
            }
            let mut up = Some(id);
            while let Some(id) = up.filter(|&id| blocks[id].is_some()) {
                if !self.nodes[id].state.is_barred {
                    self.edit(id).state.is_barred = true;
                    self.recall(id);
                }
                up = self.nodes[id].parent;
            }
        }
    }
}
