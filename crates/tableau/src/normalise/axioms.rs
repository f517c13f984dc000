//! Reads axioms and assertions.

use surnia_owl::{Node, Tag};
use surnia_tables::vocabulary;

use super::Builder;
use super::nnf::{Expression, FALSE, Id, TRUE};
use crate::concept::{Concept, Role};

pub fn is_assertion(axiom: Node) -> bool {
    matches!(
        axiom.tag(),
        Tag::ClassAssertion
            | Tag::ObjectPropertyAssertion
            | Tag::DataPropertyAssertion
            | Tag::NegativeObjectPropertyAssertion
            | Tag::NegativeDataPropertyAssertion
            | Tag::SameIndividual
            | Tag::DifferentIndividuals
    )
}

fn is_top(property: Node) -> bool {
    matches!(property.term(), Some(vocabulary::TOP_OBJECT_PROPERTY | vocabulary::TOP_DATA_PROPERTY))
}

impl Builder<'_> {
    pub fn axiom(&mut self, axiom: Node) {
        self.axiom = Some(axiom);
        let (tag, parts) = self.factory.open(axiom);
        match tag {
            Tag::SubClassOf => {
                let sub = self.class(parts[0]);
                let sup = self.class(parts[1]);
                self.include(sub, sup);
            }
            Tag::EquivalentClasses => {
                let classes = self.class_list(parts);
                self.equate(&classes);
            }
            Tag::DisjointClasses => {
                let classes = self.class_list(parts);
                self.disjoint(&classes);
            }
            Tag::DisjointUnion => {
                let classes = self.class_list(parts);
                let union = self.expressions.or(classes[1..].iter().copied());
                self.equate(&[classes[0], union]);
                self.disjoint(&classes[1..]);
            }
            Tag::DatatypeDefinition => self.define(parts[0], parts[1]),
            Tag::HasKey => {
                let class = self.class(parts[0]);
                let keyed = self.fresh();
                let named = self.expressions.literal(Concept::NAMED);
                let result = self.expressions.literal(keyed);
                let members = self.expressions.and([named, class]);
                self.include(members, result);
                let roles = parts[1..].iter().map(|&part| self.role(part)).collect();
                self.keys.push((keyed, roles));
            }
            _ if is_assertion(axiom) => self.assertion(tag, parts),
            _ => self.property_axiom(tag, parts),
        }
        self.axiom = None;
    }

    pub fn equate(&mut self, classes: &[Id]) {
        let is_name = |&&id: &&Id| matches!(self.expressions.get(id), Expression::Literal(atom) if !atom.is_negative());
        let Some(&pivot) = classes.iter().find(is_name).or(classes.first()) else { return };
        for &class in classes {
            self.include(pivot, class);
            self.include(class, pivot);
        }
    }

    fn property_axiom(&mut self, tag: Tag, parts: &[Node]) {
        match tag {
            Tag::SubObjectPropertyOf | Tag::SubDataPropertyOf if is_top(parts[1]) => {}
            Tag::SubObjectPropertyOf | Tag::SubDataPropertyOf => {
                let chain = match self.factory.open(parts[0]) {
                    (Tag::ObjectPropertyChain, links) => self.role_list(links),
                    _ => self.role_list(&parts[..1]),
                };
                match (&chain[..], self.role(parts[1])) {
                    (&[sub], sup) => self.inclusions.push((sub, sup)),
                    (_, sup) => self.chains.push((chain, sup)),
                }
            }
            Tag::EquivalentObjectProperties | Tag::EquivalentDataProperties => {
                for pair in self.role_list(parts).windows(2) {
                    self.inclusions.extend([(pair[0], pair[1]), (pair[1], pair[0])]);
                }
            }
            Tag::InverseObjectProperties => {
                let first = self.role(parts[0]);
                let second = self.role(parts[1]).inverse();
                self.inclusions.extend([(first, second), (second, first)]);
            }
            Tag::DisjointObjectProperties | Tag::DisjointDataProperties => {
                let roles = self.role_list(parts);
                self.disjoint_roles(roles);
            }
            Tag::SymmetricObjectProperty | Tag::TransitiveObjectProperty | Tag::ReflexiveObjectProperty
                if is_top(parts[0]) => {}
            Tag::SymmetricObjectProperty => {
                let role = self.role(parts[0]);
                self.inclusions.push((role, role.inverse()));
            }
            Tag::AsymmetricObjectProperty => {
                let role = self.role(parts[0]);
                self.disjoint_roles(vec![role, role.inverse()]);
            }
            Tag::TransitiveObjectProperty => {
                let role = self.role(parts[0]);
                self.chains.push((vec![role, role], role));
            }
            _ => match self.global_restriction(tag, parts) {
                Some(class) => self.enforce(Concept::THING, class),
                None => self.gap("the tableau does not know this kind of axiom"),
            },
        }
    }

    /// The class that an axiom about a property puts every element in.
    fn global_restriction(&mut self, tag: Tag, parts: &[Node]) -> Option<Id> {
        let property = *parts.first()?;
        Some(match tag {
            Tag::ObjectPropertyDomain | Tag::DataPropertyDomain if is_top(property) => self.class(parts[1]),
            Tag::ObjectPropertyRange if is_top(property) => self.class(parts[1]),
            Tag::DataPropertyRange if is_top(property) && self.data_range(parts[1]) == TRUE => TRUE,
            Tag::ObjectPropertyDomain | Tag::DataPropertyDomain => {
                let role = self.role(property);
                let class = self.class(parts[1]);
                self.expressions.all(role.inverse(), class)
            }
            Tag::ObjectPropertyRange => {
                let role = self.role(property);
                let class = self.class(parts[1]);
                self.expressions.all(role, class)
            }
            Tag::DataPropertyRange => {
                let role = self.role(property);
                let range = self.data_range(parts[1]);
                self.expressions.all(role, range)
            }
            Tag::FunctionalObjectProperty | Tag::FunctionalDataProperty => {
                let role = self.role(property);
                self.expressions.at_most(1, role, TRUE)
            }
            Tag::InverseFunctionalObjectProperty => {
                let role = self.role(property);
                self.expressions.at_most(1, role.inverse(), TRUE)
            }
            Tag::ReflexiveObjectProperty => {
                let role = self.role(property);
                self.expressions.make(Expression::Loop(role))
            }
            Tag::IrreflexiveObjectProperty => {
                let role = self.role(property);
                self.expressions.make(Expression::NoLoop(role))
            }
            _ => return None,
        })
    }

    fn role_list(&mut self, nodes: &[Node]) -> Vec<Role> {
        nodes.iter().map(|&node| self.role(node)).collect()
    }

    fn disjoint_roles(&mut self, roles: Vec<Role>) {
        self.must_be_simple.extend(roles.iter().map(|&role| (role, self.axiom)));
        self.disjoint.push(roles);
    }

    fn assertion(&mut self, tag: Tag, parts: &[Node]) {
        match tag {
            Tag::ClassAssertion => {
                let class = self.class(parts[0]);
                self.assert(self.individual(parts[1]), class);
            }
            Tag::ObjectPropertyAssertion | Tag::DataPropertyAssertion if is_top(parts[0]) => {}
            Tag::NegativeObjectPropertyAssertion | Tag::NegativeDataPropertyAssertion if is_top(parts[0]) => {
                self.assert(self.individual(parts[1]), FALSE);
            }
            Tag::ObjectPropertyAssertion => {
                let edge = (self.individual(parts[1]), self.role(parts[0]), self.individual(parts[2]));
                self.assertions.edges.push(edge);
            }
            Tag::DataPropertyAssertion | Tag::NegativeDataPropertyAssertion => {
                let role = self.role(parts[0]);
                let value = self.data_range(parts[2]);
                let has = self.expressions.at_least(1, role, value);
                let class = if tag == Tag::DataPropertyAssertion { has } else { self.expressions.not(has) };
                self.assert(self.individual(parts[1]), class);
            }
            // An atom that holds of the object does what a nominal would.
            Tag::NegativeObjectPropertyAssertion => {
                let role = self.role(parts[0]);
                let object = self.fresh();
                self.assertions.types.push((self.individual(parts[2]), object));
                let others = self.expressions.literal(!object);
                let class = self.expressions.all(role, others);
                self.assert(self.individual(parts[1]), class);
            }
            _ => {
                let all: Vec<u32> = parts.iter().map(|&part| self.individual(part)).collect();
                if tag == Tag::SameIndividual {
                    self.assertions.same.extend(all.windows(2).map(|pair| (pair[0], pair[1])));
                } else {
                    self.assertions.different.push(all);
                }
            }
        }
    }

    fn assert(&mut self, individual: u32, class: Id) {
        let name = self.name(class);
        self.assertions.types.push((individual, name));
    }
}
