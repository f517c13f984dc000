//! From some inclusions to a taxonomy: equivalent entities become one node, and implied edges go.

use std::rc::Rc;

use crate::task::{NOTHING, THING};
use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_tables::{Lists, components, reachable};

/// The node of the top entity and of its equivalents. A node's parents have lower numbers than it has.
pub const TOP: u32 = 0;
/// The node of the bottom entity and of the unsatisfiable ones. It has no edges.
pub const BOTTOM: u32 = 1;

/// A transitively reduced order on sets of equivalent entities, which are known by their indexes.
pub struct Taxonomy {
    /// The node of each entity.
    pub nodes: Vec<u32>,
    /// The entities of each node, in order.
    pub members: Lists<u32>,
    /// The nodes directly above each node.
    pub parents: Lists<u32>,
}

impl Taxonomy {
    /// `above` has some of the entities above each. The first two are the top and the bottom, and differ.
    pub fn new(above: &Lists<u32>) -> Self {
        let count = above.len();
        let successors = |entity: u32| above[entity].iter().copied().chain([THING]);
        let component = components(count, successors);
        let by_component = Lists::new(count, &component.iter().copied().zip(0..).collect::<Vec<_>>());

        // Components come after all that is above them, and that of the top comes first.
        let mut nodes = vec![TOP; count];
        let mut next = BOTTOM + 1;
        for (_, entities) in by_component.iter().skip(1).filter(|(_, entities)| !entities.is_empty()) {
            let is_empty =
                |&entity: &u32| entity == NOTHING || above[entity].iter().any(|&it| nodes[it as usize] == BOTTOM);
            let node = if entities.iter().any(is_empty) { BOTTOM } else { next };
            next += u32::from(node != BOTTOM);
            for &entity in entities {
                nodes[entity as usize] = node;
            }
        }
        let mut edges = Vec::new();
        for (entity, others) in above.iter() {
            let node = nodes[entity as usize];
            let others = others.iter().map(|&other| nodes[other as usize]);
            edges.extend(others.filter(|&it| node > BOTTOM && it != node && it != TOP).map(|other| (node, other)));
        }
        let members = Lists::new(next as usize, &nodes.iter().copied().zip(0..).collect::<Vec<_>>());
        Self { nodes, members, parents: reduced(&Lists::sets(next as usize, &edges)) }
    }

    /// The nodes directly below each node.
    pub fn children(&self) -> Lists<u32> {
        let edges = self.parents.iter().flat_map(|(node, parents)| parents.iter().map(move |&parent| (parent, node)));
        Lists::new(self.parents.len(), &edges.collect::<Vec<_>>())
    }

    /// The nodes strictly above each of some.
    pub fn ancestors(&self, nodes: impl IntoParallelIterator<Item = u32>) -> Vec<Vec<u32>> {
        let unseen = || vec![false; self.parents.len()];
        nodes.into_par_iter().map_init(unseen, |seen, node| reachable(&self.parents, node, seen)).collect()
    }
}

/// The transitive reduction: the edges that no path implies, with one to the top from each node that has none.
///
/// An edge can be implied only if its source has another, and its target has another too. Only such targets are
/// remembered, so a tree of any depth or width has empty sets. A set lives until the last child has read it.
fn reduced(edges: &Lists<u32>) -> Lists<u32> {
    let count = edges.len();
    let mut readers = vec![0u32; count];
    let mut depth = vec![0u32; count];
    let mut may_be_implied = vec![false; count];
    for (node, targets) in edges.iter() {
        for &target in targets {
            readers[target as usize] += 1;
            may_be_implied[target as usize] |= targets.len() > 1;
            depth[node as usize] = depth[node as usize].max(depth[target as usize] + 1);
        }
    }
    let mut order: Vec<u32> = (BOTTOM + 1..count as u32).collect();
    order.sort_by_key(|&node| depth[node as usize]);

    let nothing = Rc::new(RoaringBitmap::new());
    let mut ancestors = vec![nothing.clone(); count];
    let mut kept = Vec::with_capacity(count);
    for node in order {
        let targets = &edges[node];
        let is_read = readers[node as usize] > 0;
        let mut above = nothing.clone();
        if targets.is_empty() {
            kept.push((node, TOP));
        }
        // A target comes before those above it.
        for (left, &target) in targets.iter().enumerate().rev() {
            readers[target as usize] -= 1;
            let theirs = match readers[target as usize] {
                0 => std::mem::replace(&mut ancestors[target as usize], nothing.clone()),
                _ => ancestors[target as usize].clone(),
            };
            if above.contains(target) {
                continue;
            }
            kept.push((node, target));
            if above.is_empty() {
                above = theirs;
            } else if (is_read || left > 0) && !theirs.is_empty() {
                *Rc::make_mut(&mut above) |= &*theirs;
            }
        }
        if may_be_implied[node as usize] && readers[node as usize] > 1 {
            Rc::make_mut(&mut above).insert(node);
        }
        if is_read {
            ancestors[node as usize] = above;
        }
    }
    Lists::sets(count, &kept)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    const ENTITIES: usize = 14;

    fn closed(edges: &[(u32, u32)]) -> [[bool; ENTITIES]; ENTITIES] {
        let mut below: [[bool; ENTITIES]; ENTITIES] =
            std::array::from_fn(|a| std::array::from_fn(|b| a == b || a == 1 || b == 0));
        for &(a, b) in edges {
            below[a as usize][b as usize] = true;
        }
        for via in 0..ENTITIES {
            for (a, b) in (0..ENTITIES).flat_map(|a| (0..ENTITIES).map(move |b| (a, b))) {
                below[a][b] |= below[a][via] && below[via][b];
            }
        }
        below
    }

    proptest! {
        #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(4), ..Config::default() })]

        #[test]
        fn the_taxonomy_is_the_one_that_the_definition_gives(
            free in prop::collection::vec((0..ENTITIES as u32, 0..ENTITIES as u32), 0..4),
            acyclic in prop::collection::vec((2..ENTITIES as u32, 2..ENTITIES as u32), 0..30),
        ) {
            let edges: Vec<_> = acyclic.into_iter().map(|(a, b)| (a.min(b), a.max(b))).chain(free).collect();
            let below = closed(&edges);
            prop_assume!(!below[0][1]);
            let taxonomy = Taxonomy::new(&Lists::new(ENTITIES, &edges));
            let strictly = |a: usize, b: usize| below[a][b] && !below[b][a] && !below[a][1];
            let entities = |nodes: &[u32]| -> BTreeSet<_> {
                nodes.iter().flat_map(|&node| &taxonomy.members[node]).map(|&entity| entity as usize).collect()
            };
            for (a, &node) in taxonomy.nodes.iter().enumerate() {
                let all = |test: &dyn Fn(usize) -> bool| (0..ENTITIES).filter(|&b| test(b)).collect::<BTreeSet<_>>();
                prop_assert_eq!(entities(&[node]), all(&|b| below[a][b] && below[b][a]));
                prop_assert_eq!(entities(&taxonomy.ancestors([node])[0]), all(&|b| strictly(a, b)));
                let is_direct = |b| strictly(a, b) && !(0..ENTITIES).any(|via| strictly(a, via) && strictly(via, b));
                prop_assert_eq!(entities(&taxonomy.parents[node]), all(&is_direct));
            }
        }
    }

    #[test]
    fn a_deep_hierarchy_with_shortcuts_is_a_chain() {
        let edges = (3..100_000).flat_map(|entity| [(entity, entity - 1), (entity, 2), (entity, 2.max(entity - 2))]);
        let taxonomy = Taxonomy::new(&Lists::new(100_000, &edges.collect::<Vec<_>>()));
        let node = |entity: usize| taxonomy.nodes[entity];
        assert!((3..100_000).all(|entity| taxonomy.parents[node(entity)] == [node(entity - 1)]));
    }

    #[test]
    fn a_class_can_have_very_many_children_and_parents() {
        let edges = (4..100_000).flat_map(|entity| [(entity, 2), (3, entity)]).chain([(3, 2)]);
        let taxonomy = Taxonomy::new(&Lists::new(100_000, &edges.collect::<Vec<_>>()));
        assert_eq!(taxonomy.parents[taxonomy.nodes[3]].len(), 99_996);
        assert_eq!(taxonomy.children()[taxonomy.nodes[2]].len(), 99_996);
    }
}
