//! A hierarchy of entities or class expressions, to look things up in.

use hashbrown::{HashMap, HashSet};
use surnia_owl::taxonomy::BOTTOM;
use surnia_owl::{Node, Tag};
use surnia_reasoner::{Extent, Hierarchy, Premise};
use surnia_tables::TermId;

/// A hierarchy. A node of it is a set of equivalents, and has a greater number than those above it.
pub(crate) struct Order {
    hierarchy: std::sync::Arc<Hierarchy>,
    nodes: HashMap<Node, u32>,
}

/// `owl:Thing`, `owl:Nothing`, and then some class expressions, each once.
pub(crate) fn listed(expressions: impl IntoIterator<Item = Node>) -> Vec<Node> {
    let mut seen = HashSet::new();
    [Node::THING, Node::NOTHING].into_iter().chain(expressions).filter(|&it| seen.insert(it)).collect()
}

/// The entities of a kind that a premise has, without the built-in ones.
pub(crate) fn named(premise: &Premise, kind: Tag) -> impl Iterator<Item = Node> + Clone {
    let terms = match kind {
        Tag::Class => &premise.signature.classes,
        Tag::ObjectProperty => &premise.signature.object_properties,
        Tag::DataProperty => &premise.signature.data_properties,
        _ => &premise.signature.individuals,
    };
    terms.iter().map(move |term| Node::leaf(kind, TermId(term)))
}

impl Order {
    pub fn new(hierarchy: impl Into<std::sync::Arc<Hierarchy>>) -> Self {
        let hierarchy = hierarchy.into();
        let nodes = hierarchy.entities.iter().copied().zip(hierarchy.taxonomy.nodes.iter().copied()).collect();
        Self { hierarchy, nodes }
    }

    /// All that is ordered, without the top and the bottom.
    pub fn entities(&self) -> &[Node] {
        &self.hierarchy.entities[2..]
    }

    pub fn node(&self, entity: Node) -> u32 {
        self.nodes[&entity]
    }

    pub fn members(&self, node: u32) -> impl Iterator<Item = Node> {
        self.hierarchy.members(node)
    }

    pub fn parents(&self, node: u32) -> &[u32] {
        &self.hierarchy.taxonomy.parents[node]
    }

    pub fn is_empty(&self, entity: Node) -> bool {
        self.node(entity) == BOTTOM
    }

    /// Each set of two or more satisfiable equivalents.
    pub fn equivalents(&self) -> impl Iterator<Item = Vec<Node>> {
        let sets = self.hierarchy.taxonomy.members.iter().filter(|(node, all)| *node != BOTTOM && all.len() > 1);
        sets.map(|(node, _)| self.members(node).collect())
    }

    /// The nodes strictly above some, as far as their numbers are at least `lowest`.
    pub fn above(&self, nodes: impl IntoIterator<Item = u32>, lowest: u32) -> HashSet<u32> {
        let (mut found, mut open) = (HashSet::new(), Vec::from_iter(nodes));
        while let Some(node) = open.pop() {
            open.extend(self.parents(node).iter().filter(|&&parent| parent >= lowest && found.insert(parent)));
        }
        found
    }

    /// Each entity with each that is strictly above it.
    pub fn inclusions(&self, extent: Extent) -> Vec<[Node; 2]> {
        let nodes: Vec<_> = self.entities().iter().map(|&entity| self.node(entity)).collect();
        let above = match extent {
            Extent::Direct => nodes.iter().map(|&node| self.parents(node).to_vec()).collect(),
            _ => self.hierarchy.taxonomy.ancestors(nodes),
        };
        let pairs = |(&entity, above): (&Node, Vec<u32>)| {
            above.into_iter().flat_map(|node| self.members(node)).map(move |parent| [entity, parent])
        };
        self.entities().iter().zip(above).flat_map(pairs).collect()
    }
}
