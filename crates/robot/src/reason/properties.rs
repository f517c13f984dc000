//! The entailed axioms about properties.

use hashbrown::HashSet;
use surnia_owl::{Node, Tag};
use surnia_profile::Dependencies;
use surnia_reasoner::{Expressions, Extent};

use super::generators::Context;
use crate::order::{Order, listed, named};
use crate::{Error, Session};

impl Session {
    fn property_order(&mut self, (subject, premise): Context<'_>, is_of_data: bool) -> Result<Order, Error> {
        let mut hierarchies = self.solve(subject, premise, |solver| solver.classify())?.properties;
        Ok(Order::new(hierarchies.swap_remove(usize::from(is_of_data))))
    }

    pub(super) fn subproperties(&mut self, context: Context<'_>, tag: Tag, extent: Extent) -> Result<Vec<Node>, Error> {
        let order = self.property_order(context, tag == Tag::SubDataPropertyOf)?;
        self.made(tag, order.inclusions(extent))
    }

    pub(super) fn equivalent_properties(&mut self, context: Context<'_>, tag: Tag) -> Result<Vec<Node>, Error> {
        let order = self.property_order(context, tag == Tag::EquivalentDataProperties)?;
        self.made(tag, order.equivalents())
    }

    /// Two property expressions are equivalent if their restrictions to a class that no axiom has are.
    pub(super) fn inverses(&mut self, (subject, premise): Context<'_>) -> Result<Vec<Node>, Error> {
        let (factory, properties) = (&mut self.factory, Vec::from_iter(named(premise, Tag::ObjectProperty)));
        let unused = (0..).map(|number| factory.iri(&format!("urn:surnia:probe:{number}")));
        let unused = unused.into_iter().find(|term| !premise.signature.classes.contains(term.0)).unwrap_or_default();
        let probes = |&property: &Node| {
            let both = [property, factory.flat(Tag::ObjectInverseOf, &[property])];
            both.map(|it| factory.flat(Tag::ObjectSomeValuesFrom, &[it, Node::leaf(Tag::Class, unused)]))
        };
        let probes: Vec<_> = properties.iter().map(probes).collect();
        let classes = listed(probes.as_flattened().iter().copied());
        let order = Order::new(self.solve(subject, premise, |solver| solver.order(classes, &[]))?.0);
        let mut found = Vec::new();
        for (&property, [_, backwards]) in properties.iter().zip(probes) {
            let others = order.members(order.node(backwards)).filter_map(|it| self.factory.arguments(it).first());
            let others = others.filter(|&&other| other.tag() == Tag::ObjectProperty && other >= property);
            found.extend(others.map(|&other| [property, other]));
        }
        // An axiom that is stated the other way round is the same.
        let stated = premise.axioms.iter().filter(|axiom| axiom.tag() == Tag::InverseObjectProperties);
        let stated: HashSet<_> = stated.map(|&axiom| self.factory.arguments(axiom).to_vec()).collect();
        found.iter_mut().filter(|[a, b]| stated.contains(&[*b, *a][..])).for_each(|pair| pair.reverse());
        self.made(Tag::InverseObjectProperties, found)
    }

    /// Those that OWL 2 DL allows for each property.
    pub(super) fn characteristics(&mut self, (subject, premise): Context<'_>, kind: Tag) -> Result<Vec<Node>, Error> {
        let tags = match kind {
            Tag::DataProperty => Tag::FunctionalDataProperty..=Tag::FunctionalDataProperty,
            _ => Tag::FunctionalObjectProperty..=Tag::TransitiveObjectProperty,
        };
        let mut claims = Vec::new();
        for &tag in Tag::ALL.iter().filter(|tag| tags.contains(tag)) {
            claims.extend(named(premise, kind).map(|property| self.factory.flat(tag, &[property])));
        }
        let dependencies = Dependencies::new(&premise.axioms, &self.factory);
        claims.retain(|&claim| dependencies.breach(claim).is_none());
        let open: HashSet<_> = self.solve(subject, premise, |solver| solver.not_shown(&claims))?.into_iter().collect();
        claims.retain(|claim| !open.contains(claim));
        Ok(claims)
    }

    /// The most specific named domains or ranges, without `owl:Thing`.
    pub(super) fn ends(&mut self, (subject, premise): Context<'_>, tag: Tag) -> Result<Vec<Node>, Error> {
        let factory = &mut self.factory;
        let with_end = |property: Node| {
            let from_end = if tag == Tag::ObjectPropertyDomain { property } else { factory.inverse(property) };
            (property, factory.any(from_end))
        };
        let ends: Vec<_> = named(premise, Tag::ObjectProperty).map(with_end).collect();
        let classes = listed(named(premise, Tag::Class).chain(ends.iter().map(|it| it.1)));
        let order = Order::new(self.solve(subject, premise, |solver| solver.order(classes, &[]))?.0);
        let names = |node| order.members(node).filter(|class| class.tag() == Tag::Class && *class != Node::THING);
        let mut found = Vec::new();
        for (property, end) in ends {
            let own = order.node(end);
            let mut nodes: Vec<_> = order.above([own], 0).into_iter().chain([own]).collect();
            nodes.retain(|&node| names(node).next().is_some());
            nodes.sort_unstable();
            let implied = order.above(nodes.iter().copied(), 0);
            found.extend(nodes.into_iter().filter(|it| !implied.contains(it)).flat_map(names).map(|it| [property, it]));
        }
        self.made(tag, found)
    }
}
