//! The inclusions between properties that the axioms about properties give.

use hashbrown::{HashMap, HashSet};
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::*;
use surnia_tables::{Lists, TermId};

use crate::Premise;
use surnia_profile::property_name;

pub(crate) struct Told {
    /// The top, the bottom, and the named properties of one kind.
    pub entities: Vec<Node>,
    places: HashMap<u32, u32>,
    /// Pairs of places, whose transitive closure is the told hierarchy.
    pub inclusions: Vec<(u32, u32)>,
}

impl Told {
    pub fn new(kind: Tag, premise: &Premise, factory: &Factory) -> Self {
        let (built_in, names) = match kind {
            Tag::ObjectProperty => {
                ([TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY], &premise.signature.object_properties)
            }
            _ => ([TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY], &premise.signature.data_properties),
        };
        let names = || built_in.into_iter().chain(names.iter().map(TermId));
        let entities = names().map(|name| Node::leaf(kind, name)).collect();
        let mut told = Self { entities, places: names().map(|name| name.0).zip(0..).collect(), inclusions: Vec::new() };
        told.inclusions = between_names(&told.directed(premise, factory));
        told
    }

    /// The place of the property with this term.
    pub fn place(&self, name: u32) -> Option<u32> {
        self.places.get(&name).copied()
    }

    /// The told inclusions, where `2 * place` is a property and `2 * place + 1` is its inverse.
    fn directed(&self, premise: &Premise, factory: &Factory) -> Lists<u32> {
        use Tag::*;
        let is_data = self.entities[0].tag() == DataProperty;
        let number = |it: Node| 2 * self.places[&property_name(it, factory)] + u32::from(it.tag() == ObjectInverseOf);
        // The top and the bottom are their own inverses.
        let mut edges = vec![(0, 1), (2, 3)];
        for &axiom in &premise.axioms {
            match (factory.open(axiom), is_data) {
                ((SubObjectPropertyOf, &[sub, sup]), false) | ((SubDataPropertyOf, &[sub, sup]), true) => {
                    edges.extend((sub.tag() != ObjectPropertyChain).then(|| (number(sub), number(sup))));
                }
                ((EquivalentObjectProperties, all), false) | ((EquivalentDataProperties, all), true) => {
                    edges.extend(all.iter().zip(all.iter().cycle().skip(1)).map(|(&a, &b)| (number(a), number(b))));
                }
                ((InverseObjectProperties, &[a, b]), false) => {
                    edges.extend([(number(a), number(b) ^ 1), (number(b) ^ 1, number(a))]);
                }
                ((SymmetricObjectProperty, &[it]), false) => edges.push((number(it), number(it) ^ 1)),
                _ => {}
            }
        }
        let mirrored = edges.iter().flat_map(|&(sub, sup)| [(sub, sup), (sub ^ 1, sup ^ 1)]);
        Lists::sets(2 * self.entities.len(), &mirrored.collect::<Vec<_>>())
    }
}

/// The paths from one named property to the next, through inverses only.
fn between_names(edges: &Lists<u32>) -> Vec<(u32, u32)> {
    let mut inclusions = Vec::new();
    for (start, first) in edges.iter().step_by(2) {
        let (mut open, mut seen) = (first.to_vec(), HashSet::new());
        while let Some(next) = open.pop() {
            if next % 2 == 0 {
                inclusions.push((start / 2, next / 2));
            } else if seen.insert(next) {
                open.extend(&edges[next]);
            }
        }
    }
    inclusions
}
