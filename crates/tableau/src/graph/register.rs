//! Nodes by hash, with the means to take entries back.

use foldhash::HashMap;

use super::NodeId;

#[derive(Clone, Default)]
pub struct Register {
    nodes: HashMap<u64, Vec<NodeId>>,
    /// The key of each entry, in the order in which they were made.
    keys: Vec<u64>,
}

impl Register {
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
            if self.nodes.get_mut(&key).is_some_and(|list| list.pop().is_some() && list.is_empty()) {
                self.nodes.remove(&key);
            }
        }
    }
}
