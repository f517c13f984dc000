//! The entailed axioms about properties.

use std::sync::Arc;

use hashbrown::HashSet;
use surnia_owl::{Node, Tag};
use surnia_profile::Dependencies;
use surnia_reasoner::{Expressions, Extent, Hierarchy};

use crate::{Error, ImportClosure, Session};

pub(crate) const OBJECT_CHARACTERISTICS: [Tag; 7] = [
    Tag::FunctionalObjectProperty,
    Tag::InverseFunctionalObjectProperty,
    Tag::ReflexiveObjectProperty,
    Tag::IrreflexiveObjectProperty,
    Tag::SymmetricObjectProperty,
    Tag::AsymmetricObjectProperty,
    Tag::TransitiveObjectProperty,
];

impl Session {
    /// The hierarchy of the properties that an axiom with this tag is about.
    fn property_hierarchy(&mut self, closure: &ImportClosure, tag: Tag) -> Result<Arc<Hierarchy>, Error> {
        let hierarchies = self.ask(closure, |solver| solver.classify())?.properties;
        Ok(hierarchies[if tag.is_object_property_axiom() { 0 } else { 1 }].clone())
    }

    pub(super) fn subproperties(
        &mut self,
        closure: &ImportClosure,
        tag: Tag,
        extent: Extent,
    ) -> Result<Vec<Node>, Error> {
        let hierarchy = self.property_hierarchy(closure, tag)?;
        self.made(tag, hierarchy.inclusions(extent))
    }

    pub(super) fn equivalent_properties(&mut self, closure: &ImportClosure, tag: Tag) -> Result<Vec<Node>, Error> {
        let hierarchy = self.property_hierarchy(closure, tag)?;
        self.made(tag, hierarchy.equivalents())
    }

    /// Two property expressions are equivalent if their restrictions to a class that no axiom has are.
    pub(super) fn inverses(&mut self, closure: &ImportClosure) -> Result<Vec<Node>, Error> {
        let properties = self.entities(Tag::ObjectProperty);
        let factory = self.factory_mut();
        let filler = factory.fresh(Tag::Class);
        let probes = |&property: &Node| {
            let both = [property, factory.inverse(property)];
            both.map(|expression| factory.flat(Tag::ObjectSomeValuesFrom, &[expression, filler]))
        };
        let probes: Vec<_> = properties.iter().map(probes).collect();
        let hierarchy = self.ask(closure, |solver| solver.order(probes.as_flattened().iter().copied()))?;
        let mut found = Vec::new();
        for (&property, [_, backwards]) in properties.iter().zip(probes) {
            let others =
                hierarchy.members(hierarchy.node(backwards)).filter_map(|it| self.factory().arguments(it).first());
            let others = others.filter(|&&other| other.tag() == Tag::ObjectProperty && other >= property);
            found.extend(others.map(|&other| [property, other]));
        }
        // An axiom that is stated the other way round is the same.
        let stated = self.premise().axioms.iter().filter(|axiom| axiom.tag() == Tag::InverseObjectProperties);
        let stated: HashSet<_> = stated.map(|&axiom| self.factory().arguments(axiom).to_vec()).collect();
        for pair in &mut found {
            if stated.contains(&[pair[1], pair[0]][..]) {
                pair.reverse();
            }
        }
        self.made(Tag::InverseObjectProperties, found)
    }

    /// Those that OWL 2 DL allows for each property.
    pub(super) fn characteristics(&mut self, closure: &ImportClosure, kind: Tag) -> Result<Vec<Node>, Error> {
        let tags = if kind == Tag::DataProperty { &[Tag::FunctionalDataProperty][..] } else { &OBJECT_CHARACTERISTICS };
        let mut claims = Vec::new();
        for &tag in tags {
            claims.extend(self.made(tag, self.entities(kind).into_iter().map(|property| [property]))?);
        }
        let dependencies = Dependencies::new(&self.premise().axioms, self.factory());
        claims.retain(|&claim| dependencies.breach(claim).is_none());
        let open: HashSet<_> = self.ask(closure, |solver| solver.not_shown(&claims))?.into_iter().collect();
        claims.retain(|claim| !open.contains(claim));
        Ok(claims)
    }

    /// The most specific named domains or ranges, without `owl:Thing`.
    pub(super) fn ends(&mut self, closure: &ImportClosure, tag: Tag) -> Result<Vec<Node>, Error> {
        let properties = self.entities(Tag::ObjectProperty);
        let factory = self.factory_mut();
        let with_a_link = |&property: &Node| {
            let from_end = if tag == Tag::ObjectPropertyDomain { property } else { factory.inverse(property) };
            factory.any(from_end)
        };
        let ends = Vec::from_iter(properties.iter().map(with_a_link));
        let classes = self.ask(closure, |solver| solver.most_specific_superclasses(&ends))?;
        let mut found = Vec::new();
        for (property, classes) in properties.into_iter().zip(classes) {
            found.extend(classes.into_iter().map(|class| [property, class]));
        }
        self.made(tag, found)
    }
}
