//! The class expressions of a later question, in terms of the index, which they leave as it is.
//!
//! They are weakened as [`Index`] weakens them, with the same gaps.

use surnia_owl::task::Gap;
use surnia_owl::{Factory, Node, Tag};

use super::automaton::{Automaton, Property};
use super::{Budget, Recompile};
use crate::ids::{Concept, TOP};
use crate::index::{Index, OUTSIDE_EL, Polarity, Shape, exact_polarity, implied_existential, term};

/// One element of the tree that a positive expression describes.
#[derive(Default)]
pub(super) struct Element {
    /// The element at the root of its tree.
    pub root: usize,
    /// The element that links to it.
    pub predecessor: Option<(usize, Property)>,
    /// The indexed concepts that it is told to be in.
    pub concepts: Vec<Concept>,
    /// The other atoms that it is told to be in. No axiom speaks of them.
    pub fresh_atoms: Vec<Node>,
    /// What it is told not to be in.
    pub complements: Vec<Condition>,
}

/// A negative expression.
pub(super) enum Condition {
    Nothing,
    Concept(Concept),
    FreshAtom(Node),
    And(Vec<Condition>),
    Or(Vec<Condition>),
    Existential(Automaton, Box<Condition>),
}

pub(super) struct Translator<'a> {
    index: &'a Index,
    factory: &'a Factory,
    budget: Budget,
    /// The whole expression that is being translated.
    current: Node,
    pub elements: Vec<Element>,
    pub gaps: Vec<Gap>,
    /// Whether some condition would follow assertions that the index has left out.
    pub follows_omitted_assertions: bool,
}

impl<'a> Translator<'a> {
    pub fn new(index: &'a Index, factory: &'a Factory) -> Self {
        Self {
            index,
            factory,
            budget: Budget(index.settings.largest_query),
            current: Node::THING,
            elements: Vec::new(),
            gaps: Vec::new(),
            follows_omitted_assertions: false,
        }
    }

    /// Adds the tree of a positive expression, and returns its root.
    pub fn positive(&mut self, expression: Node) -> Result<usize, Recompile> {
        self.current = expression;
        let root = self.elements.len();
        self.elements.push(Element { root, concepts: vec![TOP], ..Element::default() });
        self.describe(root, expression)?;
        Ok(root)
    }

    pub fn negative(&mut self, expression: Node) -> Result<Condition, Recompile> {
        self.current = expression;
        self.condition(expression)
    }

    fn describe(&mut self, element: usize, node: Node) -> Result<(), Recompile> {
        self.budget.spend()?;
        match self.factory.open(node) {
            (Tag::ObjectIntersectionOf, parts) => {
                return parts.iter().try_for_each(|&part| self.describe(element, part));
            }
            (Tag::ObjectSomeValuesFrom, &[property, filler]) if property.tag() == Tag::ObjectProperty => {
                return self.add_successor(element, property, filler);
            }
            (Tag::ObjectComplementOf, &[part]) => {
                let complement = self.condition(part)?;
                self.elements[element].complements.push(complement);
            }
            _ => {}
        }
        match self.atom(node, Polarity::POSITIVE)? {
            Some(concept) => self.elements[element].concepts.push(concept),
            None => self.elements[element].fresh_atoms.push(node),
        }
        if let Some((property, filler)) = implied_existential(node, self.factory) {
            self.add_successor(element, property, filler)?;
        }
        Ok(())
    }

    fn add_successor(&mut self, element: usize, property: Node, filler: Node) -> Result<(), Recompile> {
        let property = self.property(property)?;
        let mut concepts = vec![TOP];
        if let Property::Indexed(role) = property {
            self.elements[element].concepts.push(self.index.roles.domain(role));
            concepts.push(self.index.roles.range(role));
        }
        let root = self.elements[element].root;
        self.elements.push(Element { root, predecessor: Some((element, property)), concepts, ..Element::default() });
        self.describe(self.elements.len() - 1, filler)
    }

    fn condition(&mut self, node: Node) -> Result<Condition, Recompile> {
        self.budget.spend()?;
        if node == Node::NOTHING {
            return Ok(Condition::Nothing);
        }
        match self.factory.open(node) {
            (Tag::ObjectIntersectionOf, parts) => Ok(Condition::And(self.conditions(parts)?)),
            (Tag::ObjectUnionOf, parts) => {
                let mut alternatives = self.conditions(parts)?;
                alternatives.push(self.atomic_condition(node)?);
                Ok(Condition::Or(alternatives))
            }
            (Tag::ObjectSomeValuesFrom, &[property, filler]) if property.tag() == Tag::ObjectProperty => {
                let roles = &self.index.roles;
                let automaton = Automaton::new(self.property(property)?, roles, &mut self.budget)?;
                let is_followed = |role| automaton.properties().any(|it| Property::Indexed(role).is_below(it, roles));
                self.follows_omitted_assertions |= roles.with_omitted_assertions.iter().any(is_followed);
                Ok(Condition::Existential(automaton, Box::new(self.condition(filler)?)))
            }
            _ => self.atomic_condition(node),
        }
    }

    fn conditions(&mut self, nodes: &[Node]) -> Result<Vec<Condition>, Recompile> {
        nodes.iter().map(|&node| self.condition(node)).collect()
    }

    fn atomic_condition(&mut self, node: Node) -> Result<Condition, Recompile> {
        Ok(self.atom(node, Polarity::NEGATIVE)?.map_or(Condition::FreshAtom(node), Condition::Concept))
    }

    /// The concept of an expression that is not taken apart, if the index has one.
    fn atom(&mut self, node: Node, polarity: Polarity) -> Result<Option<Concept>, Recompile> {
        let concepts = &self.index.concepts;
        match self.factory.open(node) {
            (Tag::Class, _) => Ok(concepts.find_class(term(node))),
            (Tag::ObjectOneOf | Tag::ObjectHasValue, _) => Err(Recompile::Nominal),
            (Tag::ObjectHasSelf, _) => Err(Recompile::SelfRestriction),
            // Only in the polarity that it was indexed with has it the told subsumers and subsumees that it needs.
            (Tag::DataSomeValuesFrom | Tag::DataHasValue, &[property, range]) => {
                let role = self.index.data.hierarchy.find(term(property));
                match role.and_then(|role| self.index.data.concepts.get(&(role, range))) {
                    Some(&concept) if concepts.polarity(concept).includes(polarity) => Ok(Some(concept)),
                    _ => Err(Recompile::DataRestriction),
                }
            }
            (tag, _) => {
                if !exact_polarity(tag).includes(polarity) {
                    self.gaps.push(Gap::of_axiom(Some(self.current), OUTSIDE_EL));
                }
                Ok(concepts.find(Shape::Opaque(node)))
            }
        }
    }

    fn property(&self, property: Node) -> Result<Property, Recompile> {
        match self.index.roles.hierarchy.find(term(property)) {
            Some(role) if self.index.roles.is_universal(role) => Err(Recompile::TopProperty),
            Some(role) => Ok(Property::Indexed(role)),
            None => Ok(Property::Fresh(property)),
        }
    }
}
