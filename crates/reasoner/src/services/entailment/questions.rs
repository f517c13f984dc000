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
    let mut writer = Writer { axiom, factory, setting: Vec::new(), claims: Vec::new() };
    writer.write(axiom.tag(), &arguments)?;
    Ok(writer.claims)
}

struct Writer<'a> {
    axiom: Node,
    factory: &'a mut Factory,
    /// The axioms for the next claim.
    setting: Vec<Node>,
    claims: Vec<Claim>,
}

type Written = Result<(), Malformed>;

impl Writer<'_> {
    fn write(&mut self, tag: Tag, arguments: &[Node]) -> Written {
        use Tag::*;
        match (tag, arguments) {
            (SubClassOf, &[sub, sup]) => self.below(sub, sup),
            (EquivalentClasses, all) => self.around(all, Self::below),
            (DisjointClasses, all) => self.pairs(all, |writer, a, b| writer.never(&[a, b])),
            (DisjointUnion, &[whole, ref parts @ ..]) => {
                let union = self.factory.make(ObjectUnionOf, parts)?;
                self.write(EquivalentClasses, &[whole, union])?;
                self.write(DisjointClasses, parts)
            }
            (HasKey, [class, properties @ ..]) => self.key(*class, properties),
            _ if tag <= TransitiveObjectProperty => self.about_object_properties(tag, arguments),
            _ if tag <= DatatypeDefinition => self.about_data(tag, arguments),
            _ => self.assertion(tag, arguments),
        }
    }

    fn about_object_properties(&mut self, tag: Tag, arguments: &[Node]) -> Written {
        use Tag::*;
        let (x, first) = (self.factory.fresh(Class), arguments[0]);
        match (tag, arguments) {
            (SubObjectPropertyOf, &[chain, sup]) => {
                let links = if chain.tag() == ObjectPropertyChain { self.factory.arguments(chain) } else { &[chain] };
                let links = links.to_vec();
                let (sub, sup) = (self.path(&links, x)?, self.path(&[sup], x)?);
                self.below(sub, sup)
            }
            (EquivalentObjectProperties, all) => self.around(all, |it, a, b| it.write(SubObjectPropertyOf, &[a, b])),
            (InverseObjectProperties | SymmetricObjectProperty, [.., last]) => {
                let inverse = self.factory.inverse(*last);
                self.write(EquivalentObjectProperties, &[first, inverse])
            }
            (TransitiveObjectProperty, _) => {
                let chain = self.factory.flat(ObjectPropertyChain, &[first, first]);
                self.write(SubObjectPropertyOf, &[chain, first])
            }
            (ObjectPropertyDomain, &[_, class]) => {
                let any = self.factory.any(first);
                self.below(any, class)
            }
            (ObjectPropertyRange, &[_, class]) => {
                let both = self.factory.and(&[x, class])?;
                let (sub, sup) = (self.path(&[first], x)?, self.path(&[first], both)?);
                self.below(sub, sup)
            }
            (FunctionalObjectProperty, _) => {
                let y = self.factory.fresh(Class);
                let (each, both) = ([self.path(&[first], x)?, self.path(&[first], y)?], self.factory.and(&[x, y])?);
                let (sub, sup) = (self.factory.and(&each)?, self.path(&[first], both)?);
                self.below(sub, sup)
            }
            (InverseFunctionalObjectProperty, _) => {
                let inverse = self.factory.inverse(first);
                self.write(FunctionalObjectProperty, &[inverse])
            }
            (ReflexiveObjectProperty, _) => {
                let back = self.path(&[first], x)?;
                self.below(x, back)
            }
            (IrreflexiveObjectProperty, _) => self.never_meet(&[], &[first]),
            (AsymmetricObjectProperty, _) => self.never_meet(&[], &[first, first]),
            (_, disjoint) => self.pairs(disjoint, |writer, a, b| writer.never_meet(&[a], &[b])),
        }
    }

    fn about_data(&mut self, tag: Tag, arguments: &[Node]) -> Written {
        use Tag::*;
        match (tag, arguments) {
            (SubDataPropertyOf, &[sub, sup]) if sub == sup || sup == TOP_DATA => Ok(()),
            (SubDataPropertyOf, &[sub, sup]) => {
                let part = self.part_of(&[sub]);
                self.setting.push(self.factory.flat(DisjointDataProperties, &[part, sup]));
                let any = self.factory.any(part);
                self.never(&[any])
            }
            (EquivalentDataProperties, all) => self.around(all, |it, a, b| it.write(SubDataPropertyOf, &[a, b])),
            (DisjointDataProperties, all) => self.pairs(all, |writer, a, b| {
                let part = writer.part_of(&[a, b]);
                let any = writer.factory.any(part);
                writer.never(&[any])
            }),
            (DataPropertyDomain, &[property, class]) => {
                let any = if property == TOP_DATA { Node::THING } else { self.factory.any(property) };
                self.below(any, class)
            }
            (DataPropertyRange, &[property, range]) => {
                let part = self.part_of(&[property]);
                let (any, within) = (self.factory.any(part), self.factory.some(part, range)?);
                self.below(any, within)
            }
            (FunctionalDataProperty, _) => {
                let part = self.part_of(arguments);
                let two = self.factory.flat(DataMinCardinality, &[Node::number(2), part]);
                self.never(&[two])
            }
            (_, ranges) => self.around(ranges, |writer, a, b| {
                let any = writer.part_of(&[]);
                let (sub, sup) = (writer.factory.some(any, a)?, writer.factory.some(any, b)?);
                writer.below(sub, sup)
            }),
        }
    }

    fn assertion(&mut self, tag: Tag, arguments: &[Node]) -> Written {
        use Tag::*;
        match (tag, arguments) {
            (SameIndividual | DifferentIndividuals, all) => {
                let nominals: Vec<_> = all.iter().map(|&individual| self.factory.nominal(individual)).collect();
                self.write(if tag == SameIndividual { EquivalentClasses } else { DisjointClasses }, &nominals)
            }
            (ClassAssertion, &[class, individual]) => {
                let nominal = self.factory.nominal(individual);
                self.below(nominal, class)
            }
            _ => {
                let has_value = if arguments[0].tag() == DataProperty { DataHasValue } else { ObjectHasValue };
                let link = self.factory.flat(has_value, &[arguments[0], arguments[2]]);
                let subject = self.factory.nominal(arguments[1]);
                match tag {
                    ObjectPropertyAssertion | DataPropertyAssertion => self.below(subject, link),
                    _ => self.never(&[subject, link]),
                }
            }
        }
    }

    /// Two new named individuals of the class share a value of each property. Are they one?
    fn key(&mut self, class: Node, properties: &[Node]) -> Written {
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
        self.below(a, b)
    }

    fn below(&mut self, sub: Node, sup: Node) -> Written {
        self.claims.push(Claim { axiom: self.axiom, classes: (sub, sup), setting: std::mem::take(&mut self.setting) });
        Ok(())
    }

    fn never(&mut self, classes: &[Node]) -> Written {
        let all = self.factory.and(classes)?;
        self.below(all, Node::NOTHING)
    }

    /// Two paths from one element do not end in one. The end has no name, so that no key applies to it.
    fn never_meet(&mut self, one: &[Node], other: &[Node]) -> Written {
        let end = Node::leaf(Tag::AnonymousIndividual, self.factory.fresh_blank());
        let end = self.factory.nominal(end);
        let paths = [self.path(one, end)?, self.path(other, end)?];
        self.never(&paths)
    }

    fn path(&mut self, links: &[Node], end: Node) -> Result<Node, Malformed> {
        links.iter().rev().try_fold(end, |rest, &link| self.factory.some(link, rest))
    }

    /// A fresh data property below some others.
    fn part_of(&mut self, properties: &[Node]) -> Node {
        let part = self.factory.fresh(Tag::DataProperty);
        let others = properties.iter().filter(|&&property| property != TOP_DATA);
        self.setting.extend(others.map(|&property| self.factory.flat(Tag::SubDataPropertyOf, &[part, property])));
        part
    }

    /// Each with the next, and the last with the first.
    fn around(&mut self, all: &[Node], write: impl Fn(&mut Self, Node, Node) -> Written) -> Written {
        all.iter().zip(all.iter().cycle().skip(1)).try_for_each(|(&a, &b)| write(self, a, b))
    }

    fn pairs(&mut self, all: &[Node], write: impl Fn(&mut Self, Node, Node) -> Written) -> Written {
        (1..all.len()).try_for_each(|last| all[..last].iter().try_for_each(|&first| write(self, first, all[last])))
    }
}
