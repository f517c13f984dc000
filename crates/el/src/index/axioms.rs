//! The told subsumers that an axiom gives.

use surnia_owl::{Factory, Node, Tag};

use super::{Index, Key, OUTSIDE_EL, Polarity, term};
use crate::ids::{BOTTOM, TOP};

impl Index {
    pub(super) fn index_axiom(&mut self, axiom: Node, factory: &Factory) {
        use Tag::*;
        self.current = Some(axiom);
        match factory.open(axiom) {
            (SubClassOf, &[sub, sup]) => {
                let sub = self.concept(sub, Polarity::NEGATIVE, factory);
                let sup = self.concept(sup, Polarity::POSITIVE, factory);
                self.told.push((sub, sup));
            }
            (EquivalentClasses, classes) => {
                let all = self.concepts_of(classes, Polarity::BOTH, factory);
                self.told.extend(all[1..].iter().flat_map(|&other| [(all[0], other), (other, all[0])]));
            }
            (DisjointClasses, classes) => {
                let all = self.concepts_of(classes, Polarity::NEGATIVE, factory);
                self.disjoint.push(all.into_vec());
            }
            (DisjointUnion, [whole, parts @ ..]) => {
                let whole = self.concepts.class(term(*whole));
                let parts = self.concepts_of(parts, Polarity::NEGATIVE, factory);
                self.told.extend(parts.iter().map(|&part| (part, whole)));
                self.disjoint.push(parts.into_vec());
                self.gap(OUTSIDE_EL);
            }
            (tag @ (ObjectPropertyDomain | ObjectPropertyRange), &[property, class]) => {
                let role = self.role_ignoring_inverse(property, factory);
                let class = self.concept(class, Polarity::POSITIVE, factory);
                let is_inverse = property.tag() == ObjectInverseOf;
                if (tag == ObjectPropertyDomain) != is_inverse {
                    self.roles.domains.push((role, class));
                } else {
                    self.roles.ranges.push((role, class, axiom));
                }
            }
            (ReflexiveObjectProperty, &[property]) => {
                let has_self = self.has_self(property, Polarity::POSITIVE, factory);
                self.told.push((TOP, has_self));
            }
            (IrreflexiveObjectProperty, &[property]) => {
                let has_self = self.has_self(property, Polarity::NEGATIVE, factory);
                self.told.push((has_self, BOTTOM));
            }
            (DataPropertyDomain, &[property, class]) => {
                let class = self.concept(class, Polarity::POSITIVE, factory);
                self.told.push((self.data.domain(self.data_role(property)), class));
            }
            (HasKey, [class, properties @ ..]) => self.index_key(*class, properties, factory),
            (ClassAssertion, &[class, individual]) => {
                let class = self.concept(class, Polarity::POSITIVE, factory);
                self.assertions.types.push((term(individual), class));
            }
            (tag @ (ObjectPropertyAssertion | NegativeObjectPropertyAssertion), &[property, subject, object]) => {
                let [subject, property, object] = match factory.arguments(property) {
                    &[named] => [object, named, subject],
                    _ => [subject, property, object],
                };
                if tag == ObjectPropertyAssertion {
                    self.assertions.links.push([subject, property, object].map(term));
                } else {
                    let subject = self.nominal(term(subject), Polarity::NEGATIVE);
                    let object = self.nominal(term(object), Polarity::NEGATIVE);
                    let link = self.existential(self.role(property), object, Polarity::NEGATIVE);
                    self.disjoint.push(vec![subject, link]);
                }
            }
            (DataPropertyAssertion, &[property, subject, value]) => {
                self.assertions.links.push([subject, property, value].map(term));
            }
            (NegativeDataPropertyAssertion, &[property, subject, value]) => {
                let subject = self.nominal(term(subject), Polarity::NEGATIVE);
                let has_value = self.data_existential(axiom, property, value, Polarity::NEGATIVE, factory);
                self.disjoint.push(vec![subject, has_value]);
            }
            (DifferentIndividuals, all) => self.assertions.different.push(all.iter().copied().map(term).collect()),
            // These are read before the index is made, or by `index_properties`.
            (SameIndividual | DataPropertyRange | FunctionalDataProperty | DatatypeDefinition, _) => {}
            (SubObjectPropertyOf | EquivalentObjectProperties | TransitiveObjectProperty, _) => {}
            (SubDataPropertyOf | EquivalentDataProperties | DisjointDataProperties, _) => {}
            _ => self.gap(OUTSIDE_EL),
        }
    }

    fn index_key(&mut self, class: Node, properties: &[Node], factory: &Factory) {
        let class = self.concept(class, Polarity::NEGATIVE, factory);
        self.looked_up.insert(class);
        let mut key = Key { class, roles: Vec::new(), data_roles: Vec::new() };
        for &property in properties {
            match property.tag() {
                Tag::ObjectProperty => key.roles.push(self.role(property)),
                Tag::DataProperty => key.data_roles.push(self.data_role(property)),
                _ => return self.gap(OUTSIDE_EL),
            }
        }
        // Any two individuals share a value of a universal property.
        key.roles.retain(|&role| !self.roles.is_universal(role));
        self.keys.push(key);
    }
}
