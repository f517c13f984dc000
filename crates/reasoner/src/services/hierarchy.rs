//! A taxonomy of named entities, and its triples.

use std::sync::Arc;

use surnia_owl::task::{NOTHING, THING};
use surnia_owl::{Node, Tag};
use surnia_tables::vocabulary::{EQUIVALENT_CLASS, EQUIVALENT_PROPERTY, SUB_CLASS_OF, SUB_PROPERTY_OF};
use surnia_tables::{Graph, Lists, TermId, pairs};

use surnia_owl::taxonomy::{BOTTOM, TOP, Taxonomy};

/// In the direct hierarchy, more equivalent entities than this are linked through the first, and not pair by pair.
const MOST_PAIRED: usize = 100;

/// The hierarchy of the classes, of the object properties or of the data properties.
pub struct Hierarchy {
    /// The entity in each place. The first two are the top and the bottom.
    pub entities: Vec<Node>,
    /// Their order.
    pub taxonomy: Taxonomy,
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
    pub(crate) fn new(entities: Vec<Node>, above: &Lists<u32>) -> Self {
        Self { entities, taxonomy: Taxonomy::new(above) }
    }

    /// The entities of a node.
    pub fn members(&self, node: u32) -> impl Iterator<Item = Node> {
        self.taxonomy.members[node].iter().map(|&place| self.entities[place as usize])
    }

    pub(crate) fn name(&self, place: u32) -> TermId {
        self.entities[place as usize].term().expect("an entity has a name")
    }

    /// The inclusions and the equivalences. None has the top as a superentity, and an unsatisfiable entity is only
    /// said to be below the bottom.
    pub fn triples(&self, extent: Extent) -> Graph {
        let Taxonomy { members, parents, .. } = &self.taxonomy;
        let ancestors = (extent == Extent::Indirect).then(|| self.taxonomy.ancestors(0..parents.len() as u32));
        let named = |node: u32| match &members[node] {
            all if all.len() > MOST_PAIRED && extent == Extent::Direct => &all[..1],
            all => all,
        };
        let empty = members[BOTTOM].iter().filter(|&&place| place != NOTHING);
        let mut inclusions: Vec<_> = empty.map(|&place| (self.name(place), self.name(NOTHING))).collect();
        let mut equivalences = Vec::new();
        for node in (TOP..parents.len() as u32).filter(|&node| node != BOTTOM) {
            let above = ancestors.as_ref().map_or(&parents[node], |all| &all[node as usize]);
            for &place in named(node) {
                let (name, others) = (self.name(place), above.iter().flat_map(|&other| named(other)));
                inclusions.extend(others.filter(|&&other| other != THING).map(|&other| (name, self.name(other))));
                for &other in members[node].iter().filter(|&&other| other != place) {
                    equivalences.extend([(name, self.name(other)), (self.name(other), name)]);
                    inclusions.extend((extent == Extent::Indirect && other != THING).then(|| (name, self.name(other))));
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
