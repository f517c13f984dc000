//! Anywhere pairwise blocking, which makes the search terminate. See Motik, Shearer and Horrocks, "Hypertableau
//! Reasoning for Description Logics" (2009).
//!
//! A node is *directly blocked* if an older node that is not blocked has the same atoms, a parent with the same atoms
//! and the same roles to it. It is *indirectly blocked* if its parent is blocked. The model has a copy of the older
//! node instead. Age goes by the time of expansion, so that a complete subtree is not given up for a sibling that was
//! created with it.
//!
//! [Subset blocking](super::subset_blocking) applies earlier, but guarantees nothing: a successor may come to equal
//! another node only after its expansion. Quick checks suspend a node's children, and [`Graph::blockers`] validates
//! them when nothing else is left to do.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::{Graph, NodeId};
use crate::concept::{Concept, Role};

/// A walk up the branch finds every block by an ancestor. Below this depth it is only made at its multiples.
const STRIDE: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Block {
    Direct(NodeId),
    Indirect,
}

impl Graph<'_> {
    /// The atoms of a node. Its negations say nothing more about the model.
    fn atoms(&self, id: NodeId) -> impl Iterator<Item = Concept> {
        self.nodes[id].label.items().iter().copied().filter(|concept| !concept.is_negative())
    }

    /// The parent of a blockable node, and the roles to it.
    fn parent_edge(&self, id: NodeId) -> Option<(NodeId, Vec<Role>)> {
        let node = &self.nodes[id];
        let parent = node.parent?;
        if !node.is_expanded() || node.state.is_nominal || node.is_data || self.nodes[parent].state.is_nominal {
            return None;
        }
        let mut roles: Vec<Role> = node.edges.iter().filter(|edge| edge.to == parent).map(|edge| edge.role).collect();
        roles.sort_unstable();
        Some((parent, roles))
    }

    /// A hash of the blocking signature.
    fn signature(&self, id: NodeId) -> Option<u64> {
        let (parent, roles) = self.parent_edge(id)?;
        let sum = |id: NodeId| self.atoms(id).map(Concept::scatter).fold(0, u64::wrapping_add);
        Some(FixedState::default().hash_one((sum(id), sum(parent), roles)))
    }

    fn have_same_signature(&self, first: NodeId, second: NodeId) -> bool {
        let Some((first_parent, first_roles)) = self.parent_edge(first) else { return false };
        let Some((second_parent, second_roles)) = self.parent_edge(second) else { return false };
        let includes = |one: NodeId, other: NodeId| self.atoms(other).all(|atom| self.nodes[one].label.contains(atom));
        let same = |one: NodeId, other: NodeId| includes(one, other) && includes(other, one);
        first_roles == second_roles && same(first, second) && same(first_parent, second_parent)
    }

    /// By node: whether and how it is blocked.
    pub fn blockers(&self) -> Vec<Option<Block>> {
        let mut blocks = vec![None::<Block>; self.nodes.len()];
        let mut oldest = HashMap::default();
        let mut expanded: Vec<_> =
            self.nodes.iter().enumerate().filter(|(_, node)| node.is_expanded() && !node.is_data).collect();
        expanded.sort_unstable_by_key(|(_, node)| node.expanded_at);
        for (id, node) in expanded {
            if !node.state.is_nominal && node.parent.is_some_and(|parent| blocks[parent].is_some()) {
                blocks[id] = Some(Block::Indirect);
            } else if let Some(signature) = self.signature(id) {
                let blocker = *oldest.entry(signature).or_insert(id);
                if blocker != id && self.have_same_signature(id, blocker) {
                    blocks[id] = Some(Block::Direct(blocker));
                }
            }
        }
        blocks
    }

    /// The quick check. Says whether the children of a node stay unexpanded for now, and if so notes it.
    pub(super) fn suspend(&mut self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        if node.state.is_suspended || node.state.is_known_unblocked {
            return node.state.is_suspended;
        }
        // Labels grow from below, so the ancestors are looked at again, from the top.
        let length = if node.depth <= STRIDE || node.depth.is_multiple_of(STRIDE) { usize::MAX } else { 1 };
        let branch = std::iter::successors(Some(id), |&id| self.nodes[id].parent).take(length);
        let branch: Vec<(NodeId, u64)> = branch.map_while(|id| Some((id, self.signature(id)?))).collect();
        let is_blocked = branch.into_iter().rev().any(|(id, signature)| self.has_indexed_blocker(id, signature));
        let state = &mut self.edit(id).state;
        state.is_suspended = is_blocked;
        state.is_known_unblocked = !is_blocked;
        if is_blocked {
            self.search.suspended.push(id);
        }
        is_blocked
    }

    /// Whether the node that was last indexed under a signature blocks this one. If not, this one is indexed.
    fn has_indexed_blocker(&mut self, id: NodeId, signature: u64) -> bool {
        let last = self.search.index.get(signature).next();
        let is_blocked = last.is_some_and(|other| {
            self.nodes[other].expanded_at < self.nodes[id].expanded_at && self.have_same_signature(id, other)
        });
        if !is_blocked && last != Some(id) {
            self.search.index.push(signature, id);
        }
        is_blocked
    }

    /// Resumes the suspended nodes that are not blocked. The others and their blocked ancestors are not complete, so
    /// they can no longer be subset blockers.
    pub(super) fn validate_blocks(&mut self) {
        let is_waiting = |&id: &NodeId| self.nodes[id].is_expanded() && self.nodes[id].state.is_suspended;
        let waiting: Vec<NodeId> = self.search.suspended.iter().copied().filter(is_waiting).collect();
        if waiting.is_empty() {
            return;
        }
        let blocks = self.blockers();
        for id in waiting {
            if blocks[id].is_none() {
                let state = &mut self.edit(id).state;
                state.is_suspended = false;
                state.is_known_unblocked = true;
                state.children_done = 0;
                self.schedule(id);
            }
            let mut ancestor = Some(id);
            while let Some(id) = ancestor
                && blocks[id].is_some()
            {
                if !self.nodes[id].state.is_pairwise_blocked {
                    self.edit(id).state.is_pairwise_blocked = true;
                    self.revisit_blocked(id);
                }
                ancestor = self.nodes[id].parent;
            }
        }
    }
}
