//! Whether the links that superclasses require, by `some` or `value`, can pass information from their source to their
//! target.
//!
//! They cannot if, for the property of each and for each superproperty `s` of that:
//!
//! - no superclass has `s only C`, and no subclass has `inverse s some C` (but for `owl:Thing`) or `inverse s value a`;
//! - neither `s` nor its inverse is counted, functional, transitive or part of a chain.

use surnia_owl::{Factory, Node, Role, RoleHierarchy, Tag};
use surnia_tables::TermId;
use surnia_tables::vocabulary::*;

use crate::expressions::Expressions;

/// What the superclasses of some axioms require.
#[derive(Default)]
pub(super) struct Flow {
    /// The axioms, with a fresh class for each existential superclass.
    pub axioms: Vec<Node>,
    /// The properties of those superclasses.
    pub required: Vec<Role>,
    /// The property and the individual of each `value` superclass.
    pub values: Vec<(Role, TermId)>,
    pub has_keys: bool,
}

impl Flow {
    /// `None` unless the links are as above. The result is only right if its axioms are in OWL 2 RL.
    pub fn of(axioms: &[Node], factory: &mut Factory) -> Option<Self> {
        let mut walk = Walk { factory, flow: Self::default(), barred: Vec::new() };
        for &axiom in axioms {
            walk.axiom(axiom)?;
        }
        let Walk { factory, flow, barred } = walk;
        let required = flow.required.iter().copied().chain(flow.values.iter().map(|&(role, _)| role));
        let to_successors = RoleHierarchy::new(axioms.iter().copied(), factory).superroles(required);
        if barred.iter().any(|role| to_successors.contains(role)) {
            return None;
        }
        Some(flow)
    }
}

/// Takes the axioms apart. `None` is for a construct that the argument does not cover.
struct Walk<'a> {
    factory: &'a mut Factory,
    flow: Flow,
    /// The properties that must not lead to a required successor.
    barred: Vec<Role>,
}

impl Walk<'_> {
    fn role(&self, property: Node) -> Role {
        Role::of(property, self.factory)
    }

    fn bar_both_ways(&mut self, property: Node) {
        self.barred.extend([self.role(property), self.role(property).inverse()]);
    }

    fn axiom(&mut self, axiom: Node) -> Option<()> {
        use Tag::*;
        const BUILT_IN: [TermId; 4] =
            [TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY, BOTTOM_OBJECT_PROPERTY, BOTTOM_DATA_PROPERTY];
        let mut has_built_in = false;
        self.factory.for_each_leaf(axiom, &mut |leaf: Node| has_built_in |= BUILT_IN.map(Some).contains(&leaf.term()));
        if has_built_in {
            return None;
        }
        let tag = axiom.tag();
        let mut parts = self.factory.arguments(axiom).to_vec();
        match (tag, &parts[..]) {
            (SubClassOf, &[sub, sup]) => return self.inclusion(sub, sup),
            (EquivalentClasses, classes) => {
                // A cycle of inclusions says the same.
                for (index, &sub) in classes.iter().enumerate() {
                    self.inclusion(sub, classes[(index + 1) % classes.len()])?;
                }
                return Some(());
            }
            (HasKey, _) => self.flow.has_keys = true,
            (DisjointClasses, classes) => {
                for &class in classes {
                    self.subclass(class);
                }
            }
            (ObjectPropertyDomain | ObjectPropertyRange | DataPropertyDomain, &[_, class]) => {
                parts[1] = self.superclass(class)?;
            }
            (ClassAssertion, &[class, _]) => parts[0] = self.superclass(class)?,
            (SubObjectPropertyOf, &[chain, _]) if chain.tag() == ObjectPropertyChain => {
                for step in self.factory.arguments(chain).to_vec() {
                    self.bar_both_ways(step);
                }
            }
            (FunctionalObjectProperty | InverseFunctionalObjectProperty | TransitiveObjectProperty, &[property]) => {
                self.bar_both_ways(property);
            }
            _ => {}
        }
        self.flow.axioms.push(self.factory.make(tag, &parts).ok()?);
        Some(())
    }

    fn inclusion(&mut self, sub: Node, sup: Node) -> Option<()> {
        self.subclass(sub);
        let sup = self.superclass(sup)?;
        if sup != Node::THING {
            self.flow.axioms.push(self.factory.make(Tag::SubClassOf, &[sub, sup]).ok()?);
        }
        Some(())
    }

    fn subclass(&mut self, class: Node) {
        let parts = self.factory.arguments(class).to_vec();
        if let (Tag::ObjectSomeValuesFrom | Tag::ObjectHasValue, &[property, filler]) = (class.tag(), &parts[..])
            && filler != Node::THING
        {
            self.barred.push(self.role(property).inverse());
        }
        for part in parts {
            self.subclass(part);
        }
    }

    /// The class with a fresh one for each existential restriction.
    fn superclass(&mut self, class: Node) -> Option<Node> {
        use Tag::*;
        let tag = class.tag();
        let mut parts = self.factory.arguments(class).to_vec();
        match (tag, &parts[..]) {
            (ObjectHasValue, &[property, value]) => self.flow.values.push((self.role(property), value.term()?)),
            (ObjectSomeValuesFrom, &[property, filler]) => {
                self.flow.required.push(self.role(property));
                let name = self.factory.fresh(Class);
                self.inclusion(name, filler)?;
                return Some(name);
            }
            (ObjectAllValuesFrom, &[property, filler]) => {
                self.barred.push(self.role(property));
                parts[1] = self.superclass(filler)?;
            }
            (ObjectIntersectionOf, _) => {
                parts = parts.iter().map(|&part| self.superclass(part)).collect::<Option<_>>()?;
            }
            (ObjectMaxCardinality, &[_, property, ..]) => {
                self.bar_both_ways(property);
                self.subclass(class);
            }
            (ObjectComplementOf, _) => self.subclass(class),
            _ => return Some(class),
        }
        self.factory.make(tag, &parts).ok()
    }
}
