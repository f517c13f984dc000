//! The edges from which the others follow.
//!
//! Each reason to drop an edge names edges that are strictly earlier: by the order of the properties, then by that
//! which subsumption and a transitive property make together, then by subsumption. So no reasons go round in a circle.

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_owl::{Factory, Node, Tag};

use super::Targets;
use crate::{Classification, Hierarchy};
use surnia_owl::taxonomy::{BOTTOM, Taxonomy};

pub(super) fn reduced(
    all: &[Targets],
    properties: &[Node],
    classification: &Classification,
    axioms: &[Node],
    factory: &Factory,
) -> Vec<Targets> {
    let Taxonomy { nodes, members, parents } = &classification.classes.taxonomy;
    let below = classification.properties.first().map(|hierarchy| strictly_below(properties, hierarchy));
    let of_property = |(number, targets): (usize, &Targets)| {
        let is_transitive = axioms.iter().any(|&axiom| makes_transitive(axiom, properties[number], factory));
        let of_node = |node: usize| {
            let own = &targets[node];
            let first = members[node as u32][0];
            let above = own.iter().flat_map(|index| &parents[nodes[index as usize]]).flat_map(|&it| &members[it]);
            let nearest = own - surnia_tables::bitmap(above.copied().collect());
            let mut kept = nearest.clone();
            // No edge of owl:Thing is written, so it cannot stand for one.
            for &parent in &parents[node as u32] {
                if parent > BOTTOM || members[parent].len() > 1 {
                    kept -= &targets[parent as usize];
                }
            }
            for &other in below.iter().flat_map(|below| &below[number]) {
                kept -= &all[other][node];
            }
            let of_index = |index: u32| &targets[nodes[index as usize] as usize];
            let is_bypassed = |end: u32| {
                let is_between =
                    |via| of_index(via).contains(end) && !of_index(via).contains(first) && !of_index(end).contains(via);
                is_transitive && nearest.iter().any(|via| via != surnia_owl::task::THING && is_between(via))
            };
            kept.iter().filter(|&end| !is_bypassed(end)).collect::<RoaringBitmap>()
        };
        (0..targets.len()).into_par_iter().map(of_node).collect()
    };
    all.iter().enumerate().map(of_property).collect()
}

/// For each property, the numbers of those that are strictly below it.
fn strictly_below(properties: &[Node], hierarchy: &Hierarchy) -> Vec<Vec<usize>> {
    let node = |property| {
        hierarchy.entities.iter().position(|it| it == property).map_or(BOTTOM, |it| hierarchy.taxonomy.nodes[it])
    };
    let nodes: Vec<u32> = properties.iter().map(node).collect();
    let above = hierarchy.taxonomy.ancestors(nodes.clone());
    nodes.iter().map(|node| (0..nodes.len()).filter(|&other| above[other].contains(node)).collect()).collect()
}

fn makes_transitive(axiom: Node, property: Node, factory: &Factory) -> bool {
    match factory.open(axiom) {
        (Tag::TransitiveObjectProperty, &[own]) => own == property || factory.arguments(own) == [property],
        (Tag::SubObjectPropertyOf, &[chain, own]) => own == property && factory.arguments(chain) == [property; 2],
        _ => false,
    }
}
