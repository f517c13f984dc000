//! Nodes by hash, in an index whose latest entries can be undone.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::NodeId;

#[derive(Clone, Default)]
pub struct NodeIndex {
    nodes: HashMap<u64, Vec<NodeId>>,
    /// The key of each entry, in the order in which they were made.
    keys: Vec<u64>,
}

impl NodeIndex {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn push(&mut self, key: u64, node: NodeId) {
        self.nodes.entry(key).or_default().push(node);
        self.keys.push(key);
    }

    /// The latest first.
    pub fn get(&self, key: u64) -> impl Iterator<Item = NodeId> + use<'_> {
        self.nodes.get(&key).into_iter().flatten().rev().copied()
    }

    pub fn truncate(&mut self, length: usize) {
        for key in self.keys.drain(length..) {
            if let Entry::Occupied(mut entry) = self.nodes.entry(key) {
                entry.get_mut().pop();
                if entry.get().is_empty() {
                    entry.remove();
                }
            }
        }
    }
}
