//! The entities that an ontology speaks of.

use crate::{Factory, Node, Ontology, Tag};
use roaring::RoaringBitmap;
use surnia_tables::{TermId, bitmap, vocabulary};

/// The entities of the logical axioms and the declarations, without the built-in ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Signature {
    /// The classes.
    pub classes: RoaringBitmap,
    /// The object properties.
    pub object_properties: RoaringBitmap,
    /// The data properties.
    pub data_properties: RoaringBitmap,
    /// The individuals, named or not.
    pub individuals: RoaringBitmap,
}

impl Signature {
    /// The signature of an ontology.
    pub fn of(ontology: &Ontology, factory: &Factory) -> Self {
        let mut signature = Self::default();
        let declared = |class| ontology.declarations.classes.get(&class).map(|all| (**all).clone()).unwrap_or_default();
        signature.classes = declared(vocabulary::CLASS);
        signature.object_properties = declared(vocabulary::OBJECT_PROPERTY);
        signature.data_properties = declared(vocabulary::DATATYPE_PROPERTY);
        signature.individuals = declared(vocabulary::NAMED_INDIVIDUAL);
        for (class, members) in &ontology.assertions.classes {
            signature.classes.insert(class.0);
            signature.individuals |= &**members;
        }
        let literals = factory.dictionary.literals();
        for (property, pairs) in &ontology.assertions.properties {
            let objects = bitmap(pairs.iter().map(|pair| pair.1.0).collect());
            if !objects.is_disjoint(literals) {
                signature.data_properties.insert(property.0);
            }
            if !objects.is_subset(literals) {
                signature.object_properties.insert(property.0);
            }
            signature.individuals |= bitmap(pairs.iter().map(|pair| pair.0.0).collect()) | (objects - literals);
        }
        let bodies = ontology.axioms.iter().map(|axiom| axiom.body);
        signature.add(bodies.filter(|body| body.tag().is_logical_axiom() || body.tag() == Tag::Declaration), factory);
        signature
    }

    /// Adds the entities of some axioms or expressions.
    pub fn add(&mut self, nodes: impl IntoIterator<Item = Node>, factory: &Factory) {
        let mut found: [Vec<u32>; 4] = Default::default();
        let mut note = |leaf: Node| {
            let kind = match leaf.tag() {
                Tag::Class => 0,
                Tag::ObjectProperty => 1,
                Tag::DataProperty => 2,
                Tag::NamedIndividual | Tag::AnonymousIndividual => 3,
                _ => return,
            };
            found[kind].extend(leaf.term().map(|term| term.0));
        };
        for node in nodes {
            factory.for_each_leaf(node, &mut note);
        }
        let [classes, object_properties, data_properties, individuals] = found.map(bitmap);
        let without = |set: &mut RoaringBitmap, new, built_in: [TermId; 2]| {
            *set |= new;
            *set -= RoaringBitmap::from(built_in.map(|term| term.0));
        };
        use vocabulary::*;
        without(&mut self.classes, classes, [THING, NOTHING]);
        without(&mut self.object_properties, object_properties, [TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY]);
        without(&mut self.data_properties, data_properties, [TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY]);
        self.individuals |= individuals;
    }
}
