//! A taxonomy of entities or class expressions, to walk and to state as triples.

use std::sync::{Arc, OnceLock};

use hashbrown::{HashMap, HashSet};
use surnia_owl::task::{NOTHING, THING};
use surnia_owl::taxonomy::{BOTTOM, TOP, Taxonomy};
use surnia_owl::{Node, Tag};
use surnia_tables::vocabulary::{EQUIVALENT_CLASS, EQUIVALENT_PROPERTY, SUB_CLASS_OF, SUB_PROPERTY_OF};
use surnia_tables::{Graph, Lists, TermId, pairs};

/// In the direct hierarchy, more equivalent entities than this are linked through the first, and not pair by pair.
const MOST_PAIRED: usize = 100;

/// The hierarchy of some classes, object properties or data properties.
///
/// A *node* is a set of equivalents, and has a greater number than the nodes above it. The bottom node has no edges.
pub struct Hierarchy {
    /// The entities by index. The first two are the top and the bottom.
    pub entities: Vec<Node>,
    /// Their order.
    pub taxonomy: Taxonomy,
    nodes: OnceLock<HashMap<Node, u32>>,
    children: OnceLock<Lists<u32>>,
}

/// Which inclusions are stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// Those that no others imply.
    Direct,
    /// All.
    Indirect,
}

impl Hierarchy {
    /// `above` has, for the index of each entity, the indexes of some that are above it.
    pub(crate) fn new(entities: Vec<Node>, above: &Lists<u32>) -> Self {
        Self::of(entities, Taxonomy::new(above))
    }

    /// Some entities with their taxonomy.
    pub fn of(entities: Vec<Node>, taxonomy: Taxonomy) -> Self {
        Self { entities, taxonomy, nodes: OnceLock::new(), children: OnceLock::new() }
    }

    /// The node of an entity, if it is here.
    pub fn find(&self, entity: Node) -> Option<u32> {
        let index = || self.entities.iter().copied().zip(self.taxonomy.nodes.iter().copied()).collect();
        self.nodes.get_or_init(index).get(&entity).copied()
    }

    /// The node of an entity that is known to be here.
    pub fn node(&self, entity: Node) -> u32 {
        self.find(entity).expect("it was classified")
    }

    /// Each set of two or more satisfiable equivalents.
    pub fn equivalents(&self) -> impl Iterator<Item = Vec<Node>> {
        let sets = self.taxonomy.members.iter().filter(|(node, all)| *node != BOTTOM && all.len() > 1);
        sets.map(|(node, _)| self.members(node).collect())
    }

    /// Each satisfiable entity but the top, with each that is strictly above it.
    pub fn inclusions(&self, extent: Extent) -> Vec<[Node; 2]> {
        let nodes = &self.taxonomy.nodes[2..];
        let above = match extent {
            Extent::Direct => nodes.iter().map(|&node| self.parents(node).to_vec()).collect(),
            Extent::Indirect => self.taxonomy.ancestors(nodes.to_vec()),
        };
        let mut inclusions = Vec::new();
        for (&entity, above) in self.entities[2..].iter().zip(above) {
            inclusions.extend(above.into_iter().flat_map(|node| self.members(node)).map(|parent| [entity, parent]));
        }
        inclusions
    }

    /// The entities of a node.
    pub fn members(&self, node: u32) -> impl Iterator<Item = Node> {
        self.taxonomy.members[node].iter().map(|&index| self.entities[index as usize])
    }

    /// The nodes directly above one.
    pub fn parents(&self, node: u32) -> &[u32] {
        &self.taxonomy.parents[node]
    }

    /// The nodes directly below one, without the bottom.
    pub fn children(&self, node: u32) -> &[u32] {
        &self.children.get_or_init(|| self.taxonomy.children())[node]
    }

    /// Whether the first node is the second or below it.
    pub fn is_below(&self, sub: u32, sup: u32) -> bool {
        sub == sup || sub == BOTTOM || sup == TOP || self.ancestors([sub], sup).contains(&sup)
    }

    /// The nodes strictly above some, as far as their numbers are at least `lowest`.
    pub fn ancestors(&self, nodes: impl IntoIterator<Item = u32>, lowest: u32) -> HashSet<u32> {
        let mut found = HashSet::new();
        let mut open = Vec::from_iter(nodes);
        while let Some(node) = open.pop() {
            open.extend(self.parents(node).iter().filter(|&&parent| parent >= lowest && found.insert(parent)));
        }
        found
    }

    /// The nodes strictly below some, without the bottom.
    pub fn descendants(&self, nodes: impl IntoIterator<Item = u32>) -> HashSet<u32> {
        let mut found = HashSet::new();
        let mut open = Vec::from_iter(nodes);
        while let Some(node) = open.pop() {
            open.extend(self.children(node).iter().filter(|&&child| found.insert(child)));
        }
        found
    }

    /// The nodes strictly above one. Directly above the bottom are those without children.
    pub fn above(&self, node: u32, extent: Extent) -> Vec<u32> {
        let others = (TOP..self.taxonomy.members.len() as u32).filter(|&other| other != BOTTOM);
        match (node, extent) {
            (BOTTOM, Extent::Direct) => others.filter(|&other| self.children(other).is_empty()).collect(),
            (BOTTOM, Extent::Indirect) => others.collect(),
            (_, Extent::Direct) => self.parents(node).to_vec(),
            (_, Extent::Indirect) => Vec::from_iter(self.ancestors([node], TOP)),
        }
    }

    /// The nodes strictly below one, without the bottom.
    pub fn below(&self, node: u32, extent: Extent) -> Vec<u32> {
        match extent {
            Extent::Direct => self.children(node).to_vec(),
            Extent::Indirect => Vec::from_iter(self.descendants([node])),
        }
    }

    pub(crate) fn name(&self, index: u32) -> TermId {
        self.entities[index as usize].term().expect("an entity has a name")
    }

    /// The inclusions and the equivalences. None has the top as a superentity, and an unsatisfiable entity is only
    /// said to be below the bottom.
    pub fn triples(&self, extent: Extent) -> Graph {
        let Taxonomy { members, parents, .. } = &self.taxonomy;
        let ancestors = (extent == Extent::Indirect).then(|| self.taxonomy.ancestors(0..parents.len() as u32));
        let representatives = |node: u32| {
            let all = &members[node];
            if all.len() > MOST_PAIRED && extent == Extent::Direct { &all[..1] } else { all }
        };
        let unsatisfiable = members[BOTTOM].iter().filter(|&&index| index != NOTHING);
        let mut inclusions: Vec<_> = unsatisfiable.map(|&index| (self.name(index), self.name(NOTHING))).collect();
        let mut equivalences = Vec::new();
        for node in (TOP..parents.len() as u32).filter(|&node| node != BOTTOM) {
            let above = ancestors.as_ref().map_or(&parents[node], |all| &all[node as usize]);
            for &index in representatives(node) {
                let name = self.name(index);
                let others = above.iter().flat_map(|&other| representatives(other));
                inclusions.extend(others.filter(|&&other| other != THING).map(|&other| (name, self.name(other))));
                for &other in members[node].iter().filter(|&&other| other != index) {
                    equivalences.extend([(name, self.name(other)), (self.name(other), name)]);
                    if extent == Extent::Indirect && other != THING {
                        inclusions.push((name, self.name(other)));
                    }
                }
            }
        }
        let [below, equivalent] = match self.entities[0].tag() {
            Tag::Class => [SUB_CLASS_OF, EQUIVALENT_CLASS],
            _ => [SUB_PROPERTY_OF, EQUIVALENT_PROPERTY],
        };
        let mut triples = Graph::default();
        triples.add_pairs(below, Arc::new(pairs::sorted(inclusions)));
        triples.add_pairs(equivalent, Arc::new(pairs::sorted(equivalences)));
        triples
    }
}
