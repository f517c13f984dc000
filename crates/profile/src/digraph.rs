//! A directed graph over nodes. Nothing here recurses, because a hierarchy may be of any depth.

use hashbrown::{HashMap, HashSet};
use surnia_owl::Node;
use surnia_tables::components;

#[derive(Default)]
pub(crate) struct Digraph {
    successors: HashMap<Node, Vec<Node>>,
}

impl Digraph {
    pub fn add(&mut self, from: Node, to: Node) {
        self.successors.entry(from).or_default().push(to);
    }

    pub fn successors(&self, node: Node) -> &[Node] {
        self.successors.get(&node).map_or(&[], Vec::as_slice)
    }

    /// The starts and all that they lead to.
    pub fn reachable(&self, starts: impl IntoIterator<Item = Node>) -> HashSet<Node> {
        let (mut reached, mut pending) = (HashSet::new(), Vec::from_iter(starts));
        while let Some(node) = pending.pop() {
            if reached.insert(node) {
                pending.extend(self.successors(node));
            }
        }
        reached
    }

    /// The strongly connected components.
    pub fn components(&self) -> Components {
        // A node without successors is a component by itself, and needs no number.
        let nodes: Vec<Node> = self.successors.keys().copied().collect();
        let places: HashMap<Node, u32> = nodes.iter().copied().zip(0..).collect();
        let next = |place: u32| self.successors(nodes[place as usize]).iter().filter_map(|to| places.get(to).copied());
        Components(nodes.iter().copied().zip(components(nodes.len(), next)).collect())
    }
}

/// The number of the component of each node that has successors.
pub(crate) struct Components(HashMap<Node, u32>);

impl Components {
    /// Whether each of two nodes leads to the other. For the ends of an edge, that is whether it lies on a cycle.
    pub fn are_joined(&self, one: Node, other: Node) -> bool {
        one == other || self.0.get(&one).is_some_and(|number| self.0.get(&other) == Some(number))
    }
}
