//! Reads class expressions, properties and individuals.

use surnia_owl::{Node, Tag};
use surnia_tables::{TermId, vocabulary};

use super::Builder;
use super::nnf::{Expression, FALSE, Id, TRUE};
use crate::concept::{Concept, Role};
use crate::program::Kind;
use crate::roles::Property;

impl Builder<'_> {
    /// The tag says whether it is an object property or a data property.
    pub fn property(&mut self, name: TermId, tag: Tag) -> Role {
        if name == vocabulary::TOP_DATA_PROPERTY {
            self.gap("owl:topDataProperty is only allowed as a super-property");
        }
        let (number, is_new) =
            self.properties.insert_full(Property { name: Some(name), is_data: tag == Tag::DataProperty });
        let role = Role::forward(number);
        if is_new && [vocabulary::BOTTOM_OBJECT_PROPERTY, vocabulary::BOTTOM_DATA_PROPERTY].contains(&name) {
            self.ranges.push((role, Concept::BOTTOM));
        }
        if is_new && name == vocabulary::TOP_OBJECT_PROPERTY {
            self.simulate_universal_role(role);
        }
        role
    }

    /// The universal role. Every element gets a link to one new individual, and `link ∘ link⁻` implies the role.
    fn simulate_universal_role(&mut self, top: Role) {
        let link = Role::forward(self.properties.insert_full(Property { name: None, is_data: false }).0);
        self.chains.push((vec![link, link.inverse()], top));
        let nominal = self.atom(Kind::Nominal(self.assertions.count as u32));
        self.assertions.count += 1;
        let nominal = self.expressions.literal(nominal);
        let edge = self.expressions.at_least(1, link, nominal);
        self.enforce(Concept::THING, edge);
    }

    pub fn role(&mut self, node: Node) -> Role {
        match node.term() {
            Some(name) => self.property(name, node.tag()),
            None => self.role(self.factory.arguments(node)[0]).inverse(),
        }
    }

    pub fn individual(&self, node: Node) -> u32 {
        self.individuals[node.term().expect("an individual is a leaf").index()]
    }

    fn nominal(&mut self, node: Node) -> Id {
        let nominal = self.atom(Kind::Nominal(self.individual(node)));
        self.has_nominals = true;
        self.expressions.literal(nominal)
    }

    pub fn class_named(&mut self, name: TermId) -> Concept {
        match name {
            vocabulary::THING => Concept::TOP,
            vocabulary::NOTHING => Concept::BOTTOM,
            _ => self.classes.get(&name).copied().unwrap_or_else(|| {
                let atom = self.fresh();
                self.classes.insert(name, atom);
                atom
            }),
        }
    }

    pub fn class_list(&mut self, nodes: &[Node]) -> Vec<Id> {
        nodes.iter().map(|&node| self.class(node)).collect()
    }

    pub fn class(&mut self, node: Node) -> Id {
        if let Some(name) = node.term() {
            let atom = self.class_named(name);
            return self.expressions.literal(atom);
        }
        if let Some(&id) = self.read.get(&node) {
            return id;
        }
        let id = self.compound(node);
        self.read.insert(node, id);
        id
    }

    fn compound(&mut self, node: Node) -> Id {
        let (tag, parts) = self.factory.open(node);
        match tag {
            Tag::ObjectIntersectionOf => {
                let parts = self.class_list(parts);
                self.expressions.and(parts)
            }
            Tag::ObjectUnionOf => {
                let parts = self.class_list(parts);
                self.expressions.or(parts)
            }
            Tag::ObjectComplementOf => {
                let inner = self.class(parts[0]);
                self.expressions.not(inner)
            }
            Tag::ObjectOneOf => {
                let parts: Vec<Id> = parts.iter().map(|&part| self.nominal(part)).collect();
                self.expressions.or(parts)
            }
            Tag::ObjectHasSelf => {
                let role = self.role(parts[0]);
                self.expressions.make(Expression::Loop(role))
            }
            Tag::ObjectHasValue => {
                let role = self.role(parts[0]);
                let value = self.nominal(parts[1]);
                self.expressions.at_least(1, role, value)
            }
            Tag::DataSomeValuesFrom | Tag::DataAllValuesFrom if parts.len() != 2 => {
                self.gap("OWL 2 has no data range over several properties");
                let unknown = self.fresh();
                self.expressions.literal(unknown)
            }
            Tag::ObjectSomeValuesFrom | Tag::DataSomeValuesFrom | Tag::DataHasValue => {
                let (role, filler) = self.restriction(parts);
                self.expressions.at_least(1, role, filler)
            }
            Tag::ObjectAllValuesFrom | Tag::DataAllValuesFrom => {
                let (role, filler) = self.restriction(parts);
                self.expressions.all(role, filler)
            }
            _ => self.cardinality(tag, parts),
        }
    }

    fn restriction(&mut self, parts: &[Node]) -> (Role, Id) {
        let filler = match parts.get(1) {
            None => TRUE,
            Some(&range) if parts[0].tag() == Tag::DataProperty => self.data_range(range),
            Some(&class) => self.class(class),
        };
        (self.role(parts[0]), filler)
    }

    fn cardinality(&mut self, tag: Tag, parts: &[Node]) -> Id {
        let count = u64::from(parts[0].as_number().expect("the other class expressions are cardinalities"));
        let (role, filler) = self.restriction(&parts[1..]);
        let mut bounds = [TRUE; 2];
        if !matches!(tag, Tag::ObjectMaxCardinality | Tag::DataMaxCardinality) {
            bounds[0] = self.expressions.at_least(count, role, filler);
        }
        if !matches!(tag, Tag::ObjectMinCardinality | Tag::DataMinCardinality) {
            bounds[1] = self.expressions.at_most(count, role, filler);
        }
        if bounds[0] == FALSE { FALSE } else { self.expressions.and(bounds) }
    }
}
