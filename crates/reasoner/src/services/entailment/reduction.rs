//! The subsumptions that together say what an axiom says.
//!
//! A fresh class can be any set of elements, a fresh individual any element, and a fresh subproperty any set of
//! links. So each picks out a counterexample, if there is one. The forms stay in EL where they can, and none needs
//! a simple property.

use surnia_owl::{Factory, Malformed, Node, Tag};
use surnia_tables::vocabulary::TOP_DATA_PROPERTY;

use super::Claim;
use crate::expressions::Expressions;

const TOP_DATA: Node = Node::leaf(Tag::DataProperty, TOP_DATA_PROPERTY);

pub(super) fn claims(axiom: Node, factory: &mut Factory) -> Result<Vec<Claim>, Malformed> {
    let arguments = factory.arguments(axiom).to_vec();
    let mut reduction = Reduction { axiom, factory, setting: Vec::new(), claims: Vec::new() };
    reduction.reduce(axiom.tag(), &arguments)?;
    Ok(reduction.claims)
}

struct Reduction<'a> {
    axiom: Node,
    factory: &'a mut Factory,
    /// The axioms for the next claim.
    setting: Vec<Node>,
    claims: Vec<Claim>,
}

type Reduced = Result<(), Malformed>;

impl Reduction<'_> {
    fn reduce(&mut self, tag: Tag, arguments: &[Node]) -> Reduced {
        use Tag::*;
        match (tag, arguments) {
            (SubClassOf, &[sub, sup]) => self.subsumption(sub, sup),
            (EquivalentClasses, all) => self.in_a_cycle(all, Self::subsumption),
            (DisjointClasses, all) => self.pairs(all, |reduction, a, b| reduction.unsatisfiable(&[a, b])),
            (DisjointUnion, &[whole, ref parts @ ..]) => {
                let union = self.factory.make(ObjectUnionOf, parts)?;
                self.reduce(EquivalentClasses, &[whole, union])?;
                self.reduce(DisjointClasses, parts)
            }
            (HasKey, [class, properties @ ..]) => self.key(*class, properties),
            _ if tag.is_object_property_axiom() => self.about_object_properties(tag, arguments),
            _ if tag.is_assertion() => self.assertion(tag, arguments),
            _ => self.about_data(tag, arguments),
        }
    }

    fn about_object_properties(&mut self, tag: Tag, arguments: &[Node]) -> Reduced {
        use Tag::*;
        let x = self.factory.fresh(Class);
        let first = arguments[0];
        match (tag, arguments) {
            (SubObjectPropertyOf, &[chain, sup]) => {
                let links = if chain.tag() == ObjectPropertyChain { self.factory.arguments(chain) } else { &[chain] };
                let links = links.to_vec();
                let sub = self.path(&links, x)?;
                let sup = self.path(&[sup], x)?;
                self.subsumption(sub, sup)
            }
            (EquivalentObjectProperties, all) => {
                self.in_a_cycle(all, |it, a, b| it.reduce(SubObjectPropertyOf, &[a, b]))
            }
            (InverseObjectProperties | SymmetricObjectProperty, [.., last]) => {
                let inverse = self.factory.inverse(*last);
                self.reduce(EquivalentObjectProperties, &[first, inverse])
            }
            (TransitiveObjectProperty, _) => {
                let chain = self.factory.flat(ObjectPropertyChain, &[first, first]);
                self.reduce(SubObjectPropertyOf, &[chain, first])
            }
            (ObjectPropertyDomain, &[_, class]) => {
                let any = self.factory.any(first);
                self.subsumption(any, class)
            }
            (ObjectPropertyRange, &[_, class]) => {
                let both = self.factory.and(&[x, class])?;
                let sub = self.path(&[first], x)?;
                let sup = self.path(&[first], both)?;
                self.subsumption(sub, sup)
            }
            (FunctionalObjectProperty, _) => {
                let y = self.factory.fresh(Class);
                let each = [self.path(&[first], x)?, self.path(&[first], y)?];
                let both = self.factory.and(&[x, y])?;
                let sub = self.factory.and(&each)?;
                let sup = self.path(&[first], both)?;
                self.subsumption(sub, sup)
            }
            (InverseFunctionalObjectProperty, _) => {
                let inverse = self.factory.inverse(first);
                self.reduce(FunctionalObjectProperty, &[inverse])
            }
            (ReflexiveObjectProperty, _) => {
                let back = self.path(&[first], x)?;
                self.subsumption(x, back)
            }
            (IrreflexiveObjectProperty, _) => self.disjoint_paths(&[], &[first]),
            (AsymmetricObjectProperty, _) => self.disjoint_paths(&[], &[first, first]),
            (_, disjoint) => self.pairs(disjoint, |reduction, a, b| reduction.disjoint_paths(&[a], &[b])),
        }
    }

    fn about_data(&mut self, tag: Tag, arguments: &[Node]) -> Reduced {
        use Tag::*;
        match (tag, arguments) {
            (SubDataPropertyOf, &[sub, sup]) if sub == sup || sup == TOP_DATA => Ok(()),
            (SubDataPropertyOf, &[sub, sup]) => {
                let part = self.fresh_subproperty(&[sub]);
                self.setting.push(self.factory.flat(DisjointDataProperties, &[part, sup]));
                let any = self.factory.any(part);
                self.unsatisfiable(&[any])
            }
            (EquivalentDataProperties, all) => self.in_a_cycle(all, |it, a, b| it.reduce(SubDataPropertyOf, &[a, b])),
            (DisjointDataProperties, all) => self.pairs(all, |reduction, a, b| {
                let part = reduction.fresh_subproperty(&[a, b]);
                let any = reduction.factory.any(part);
                reduction.unsatisfiable(&[any])
            }),
            (DataPropertyDomain, &[property, class]) => {
                let any = if property == TOP_DATA { Node::THING } else { self.factory.any(property) };
                self.subsumption(any, class)
            }
            (DataPropertyRange, &[property, range]) => {
                let part = self.fresh_subproperty(&[property]);
                let any = self.factory.any(part);
                let within = self.factory.some(part, range)?;
                self.subsumption(any, within)
            }
            (FunctionalDataProperty, _) => {
                let part = self.fresh_subproperty(arguments);
                let two = self.factory.flat(DataMinCardinality, &[Node::number(2), part]);
                self.unsatisfiable(&[two])
            }
            (_, ranges) => self.in_a_cycle(ranges, |reduction, a, b| {
                let any = reduction.fresh_subproperty(&[]);
                let sub = reduction.factory.some(any, a)?;
                let sup = reduction.factory.some(any, b)?;
                reduction.subsumption(sub, sup)
            }),
        }
    }

    fn assertion(&mut self, tag: Tag, arguments: &[Node]) -> Reduced {
        use Tag::*;
        match (tag, arguments) {
            (SameIndividual | DifferentIndividuals, all) => {
                let nominals: Vec<_> = all.iter().map(|&individual| self.factory.nominal(individual)).collect();
                self.reduce(if tag == SameIndividual { EquivalentClasses } else { DisjointClasses }, &nominals)
            }
            (ClassAssertion, &[class, individual]) => {
                let nominal = self.factory.nominal(individual);
                self.subsumption(nominal, class)
            }
            _ => {
                let has_value = if arguments[0].tag() == DataProperty { DataHasValue } else { ObjectHasValue };
                let link = self.factory.flat(has_value, &[arguments[0], arguments[2]]);
                let subject = self.factory.nominal(arguments[1]);
                match tag {
                    ObjectPropertyAssertion | DataPropertyAssertion => self.subsumption(subject, link),
                    _ => self.unsatisfiable(&[subject, link]),
                }
            }
        }
    }

    /// Two new named individuals of the class share a value of each property. Are they one?
    fn key(&mut self, class: Node, properties: &[Node]) -> Reduced {
        use Tag::*;
        let pair = [NamedIndividual; 2].map(|tag| self.factory.fresh(tag));
        for individual in pair {
            self.setting.push(self.factory.make(ClassAssertion, &[class, individual])?);
        }
        for &property in properties {
            let (tag, value) = match property.tag() {
                // A literal of an unknown datatype can be any value.
                DataProperty => {
                    let datatype = self.factory.fresh(Datatype);
                    let text = format!("\"shared\"^^{}", self.factory.text(datatype));
                    (DataPropertyAssertion, Node::leaf(Literal, self.factory.dictionary.intern_text(&text)))
                }
                _ => (ObjectPropertyAssertion, self.factory.fresh(NamedIndividual)),
            };
            self.setting.extend(pair.map(|individual| self.factory.flat(tag, &[property, individual, value])));
        }
        let [a, b] = pair.map(|individual| self.factory.nominal(individual));
        self.subsumption(a, b)
    }

    fn subsumption(&mut self, sub: Node, sup: Node) -> Reduced {
        self.claims.push(Claim { axiom: self.axiom, classes: (sub, sup), setting: std::mem::take(&mut self.setting) });
        Ok(())
    }

    fn unsatisfiable(&mut self, classes: &[Node]) -> Reduced {
        let all = self.factory.and(classes)?;
        self.subsumption(all, Node::NOTHING)
    }

    /// Two paths from one element do not end in one. The end has no name, so that no key applies to it.
    fn disjoint_paths(&mut self, one: &[Node], other: &[Node]) -> Reduced {
        let end = Node::leaf(Tag::AnonymousIndividual, self.factory.fresh_blank());
        let end = self.factory.nominal(end);
        let paths = [self.path(one, end)?, self.path(other, end)?];
        self.unsatisfiable(&paths)
    }

    fn path(&mut self, links: &[Node], end: Node) -> Result<Node, Malformed> {
        links.iter().rev().try_fold(end, |rest, &link| self.factory.some(link, rest))
    }

    /// A fresh data property below some others.
    fn fresh_subproperty(&mut self, properties: &[Node]) -> Node {
        let part = self.factory.fresh(Tag::DataProperty);
        let others = properties.iter().filter(|&&property| property != TOP_DATA);
        self.setting.extend(others.map(|&property| self.factory.flat(Tag::SubDataPropertyOf, &[part, property])));
        part
    }

    /// Each with the next, and the last with the first.
    fn in_a_cycle(&mut self, all: &[Node], reduce: impl Fn(&mut Self, Node, Node) -> Reduced) -> Reduced {
        all.iter().zip(all.iter().cycle().skip(1)).try_for_each(|(&a, &b)| reduce(self, a, b))
    }

    fn pairs(&mut self, all: &[Node], reduce: impl Fn(&mut Self, Node, Node) -> Reduced) -> Reduced {
        (1..all.len()).try_for_each(|last| all[..last].iter().try_for_each(|&first| reduce(self, first, all[last])))
    }
}
