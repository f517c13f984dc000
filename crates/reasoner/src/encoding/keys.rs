//! Keys that apply to named individuals only, as the Direct Semantics has it. The rule `prp-key` applies to all.
//!
//! The class of a key is intersected with the class of the named individuals. Each of its object properties is replaced
//! by its chain with the identity on those, so that the shared value is named too. An anonymous individual that is
//! equal to a named one gets both facts by that equality.

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::{Graph, TermId, bitmap, pairs};

use crate::Premise;
use crate::expressions::Expressions;

/// The tables that hold the named individuals.
#[derive(Clone)]
pub struct KeyGuard {
    /// The class of the named individuals.
    pub class: TermId,
    /// The property that links each of them to itself, if a key has an object property.
    pub identity: Option<TermId>,
    /// All fresh names of the guard.
    pub(super) names: RoaringBitmap,
}

impl KeyGuard {
    /// Guards the keys among some axioms, unless there is none or every individual is named.
    pub(super) fn add_to(axioms: &mut Vec<Node>, premise: &Premise, factory: &mut Factory) -> Option<Self> {
        if !premise.has_anonymous_individuals(factory) {
            return None;
        }
        let keys: Vec<Node> = axioms.extract_if(.., |axiom| axiom.tag() == Tag::HasKey).collect();
        if keys.is_empty() {
            return None;
        }
        let class = factory.iri("urn:surnia:key:named");
        let mut guard = Self { class, identity: None, names: [class.0].into() };
        for key in keys {
            guard.add_key(key, axioms, factory);
        }
        Some(guard)
    }

    fn add_key(&mut self, key: Node, axioms: &mut Vec<Node>, factory: &mut Factory) {
        let mut parts = factory.arguments(key).to_vec();
        let named = Node::leaf(Tag::Class, self.class);
        if parts[0] == Node::THING {
            parts[0] = named;
        } else {
            let keyed = self.new_name(Tag::Class, factory);
            axioms.push(factory.flat(Tag::SubClassOf, &[parts[0], keyed]));
            parts[0] = factory.flat(Tag::ObjectIntersectionOf, &[keyed, named]);
        }
        for property in parts[1..].iter_mut().filter(|property| property.tag() != Tag::DataProperty) {
            let identity = *self.identity.get_or_insert_with(|| factory.iri("urn:surnia:key:identity"));
            self.names.insert(identity.0);
            let chain = factory.flat(Tag::ObjectPropertyChain, &[*property, Node::leaf(Tag::ObjectProperty, identity)]);
            *property = self.new_name(Tag::ObjectProperty, factory);
            axioms.push(factory.flat(Tag::SubObjectPropertyOf, &[chain, *property]));
        }
        axioms.push(factory.flat(Tag::HasKey, &parts));
    }

    fn new_name(&mut self, tag: Tag, factory: &mut Factory) -> Node {
        let name = factory.iri(&format!("urn:surnia:key:{}", self.names.len()));
        self.names.insert(name.0);
        Node::leaf(tag, name)
    }

    /// The facts that make some individuals named.
    pub(super) fn facts(&self, individuals: impl Iterator<Item = TermId>) -> Graph {
        let members = bitmap(individuals.map(|individual| individual.0).collect());
        let mut facts = Graph::default();
        if let Some(identity) = self.identity {
            facts.add_pairs(identity, Arc::new(pairs::identity(&members)));
        }
        facts.add_members(self.class, Arc::new(members));
        facts
    }
}
