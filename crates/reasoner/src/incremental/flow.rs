//! Whether the links that superclasses require, by `some` or `value`, can tell their far end about their near one.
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
    /// None unless the links are as above. It is only right if its axioms are in OWL 2 RL.
    pub fn of(axioms: &[Node], factory: &mut Factory) -> Option<Self> {
        let mut walk = Walk { factory, flow: Self::default(), barred: Vec::new() };
        axioms.iter().try_for_each(|&axiom| walk.axiom(axiom))?;
        let Walk { factory, flow, barred } = walk;
        let roles = flow.required.iter().copied().chain(flow.values.iter().map(|value| value.0));
        let downward = RoleHierarchy::new(axioms.iter().copied(), factory).superroles(roles);
        (!barred.iter().any(|role| downward.contains(role))).then_some(flow)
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
        let mut is_covered = true;
        self.factory.for_each_leaf(axiom, &mut |leaf: Node| is_covered &= !BUILT_IN.map(Some).contains(&leaf.term()));
        is_covered.then_some(())?;
        let (tag, mut parts) = (axiom.tag(), self.factory.arguments(axiom).to_vec());
        let ring = || parts.iter().copied().zip(parts.iter().copied().cycle().skip(1)).collect::<Vec<_>>();
        match (tag, &parts[..]) {
            (SubClassOf, &[sub, sup]) => return self.inclusion(sub, sup),
            (EquivalentClasses, _) => return ring().into_iter().try_for_each(|(sub, sup)| self.inclusion(sub, sup)),
            (HasKey, _) => self.flow.has_keys = true,
            (DisjointClasses, _) => parts.iter().for_each(|&class| self.subclass(class)),
            (ObjectPropertyDomain | ObjectPropertyRange | DataPropertyDomain, &[_, class]) => {
                parts[1] = self.superclass(class)?;
            }
            (ClassAssertion, &[class, _]) => parts[0] = self.superclass(class)?,
            (SubObjectPropertyOf, &[chain, _]) if chain.tag() == ObjectPropertyChain => {
                self.factory.arguments(chain).to_vec().into_iter().for_each(|step| self.bar_both_ways(step));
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
        let (tag, parts) = (class.tag(), self.factory.arguments(class).to_vec());
        if let (Tag::ObjectSomeValuesFrom | Tag::ObjectHasValue, &[property, filler]) = (tag, &parts[..])
            && filler != Node::THING
        {
            self.barred.push(self.role(property).inverse());
        }
        parts.into_iter().for_each(|part| self.subclass(part));
    }

    /// The class with a fresh one for each existential restriction.
    fn superclass(&mut self, class: Node) -> Option<Node> {
        use Tag::*;
        let (tag, mut parts) = (class.tag(), self.factory.arguments(class).to_vec());
        match (tag, &parts[..]) {
            (ObjectHasValue, &[property, value]) => self.flow.values.push((self.role(property), value.term()?)),
            (ObjectSomeValuesFrom, &[property, filler]) => {
                self.flow.required.push(self.role(property));
                let name = self.factory.fresh(Class);
                return self.inclusion(name, filler).map(|()| name);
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
