//! For which signatures an axiom is not local.
//!
//! Each class and property outside the signature is read as empty, or each as full. An axiom is local if its form
//! shows that it then holds, whatever the rest means. Only `Never` and a gate that is off claim anything, so
//! `Always` is right wherever the form shows nothing.

use hashbrown::HashMap;
use smallvec::SmallVec;
use surnia_owl::{Factory, Node, Tag, is_built_in};
use surnia_tables::vocabulary::{self, NOTHING, THING};

use super::circuit::Signal::{self, Always, Never};
use super::circuit::Wiring;
use super::{Convention, Outside};

/// What is known of the extension of a class or a property.
#[derive(Clone, Copy)]
struct Extension {
    /// Unless this holds, it is empty.
    has_some: Signal,
    /// Unless this holds, it is full.
    lacks_some: Signal,
}

const EMPTY: Extension = Extension { has_some: Never, lacks_some: Always };
const FULL: Extension = Extension { has_some: Always, lacks_some: Never };
const UNKNOWN: Extension = Extension { has_some: Always, lacks_some: Always };

impl Extension {
    fn complement(self) -> Self {
        Self { has_some: self.lacks_some, lacks_some: self.has_some }
    }
}

/// The filler of a restriction.
#[derive(Clone, Copy)]
struct Filler {
    extension: Extension,
    /// How many members it has at least if it is full.
    members: u64,
}

type Extensions = SmallVec<[Extension; 4]>;

pub(super) struct Conditions<'a> {
    pub factory: &'a Factory,
    pub entities: &'a HashMap<Node, u32>,
    pub outside: Outside,
    pub convention: Convention,
    pub wiring: Wiring,
}

impl Conditions<'_> {
    /// The condition under which an axiom is not local.
    pub fn of(&mut self, axiom: Node) -> Signal {
        use Tag::*;
        let (tag, arguments) = self.factory.open(axiom);
        match tag {
            DLSafeRule => return Always,
            _ if !tag.is_logical_axiom() => return Never,
            SameIndividual | DifferentIndividuals | HasKey | DatatypeDefinition if self.is_owl_api() => return Never,
            SameIndividual | DifferentIndividuals => return Always,
            DatatypeDefinition => return Signal::Gate(self.entities[&arguments[0]]),
            _ => {}
        }
        let parts = self.each(arguments);
        match tag {
            SubClassOf | SubObjectPropertyOf | SubDataPropertyOf | ObjectPropertyDomain | ObjectPropertyRange
            | DataPropertyDomain | DataPropertyRange => self.wiring.all(&[parts[0].has_some, parts[1].lacks_some]),
            EquivalentClasses
            | EquivalentObjectProperties
            | EquivalentDataProperties
            | InverseObjectProperties
            | SymmetricObjectProperty
            | TransitiveObjectProperty => self.differ(&parts),
            DisjointClasses | DisjointObjectProperties | DisjointDataProperties => self.overlap(&parts),
            DisjointUnion => {
                let union = self.union(&parts[1..]);
                let either = [self.differ(&[parts[0], union]), self.overlap(&parts[1..])];
                self.wiring.any(&either)
            }
            HasKey => self.intersection(&parts).has_some,
            ReflexiveObjectProperty | ClassAssertion | ObjectPropertyAssertion | DataPropertyAssertion => {
                parts[0].lacks_some
            }
            // What is left limits or denies links.
            _ => parts[0].has_some,
        }
    }

    fn is_owl_api(&self) -> bool {
        self.convention == Convention::OwlApi
    }

    /// They are not all empty, and not all full.
    fn differ(&mut self, parts: &[Extension]) -> Signal {
        let both = [self.union(parts).has_some, self.intersection(parts).lacks_some];
        self.wiring.all(&both)
    }

    fn overlap(&mut self, parts: &[Extension]) -> Signal {
        self.wiring.at_least(2, &SmallVec::<[_; 4]>::from_iter(parts.iter().map(|part| part.has_some)))
    }

    fn intersection(&mut self, parts: &[Extension]) -> Extension {
        let (has, lacks): (SmallVec<[_; 4]>, SmallVec<[_; 4]>) =
            parts.iter().map(|part| (part.has_some, part.lacks_some)).unzip();
        Extension { has_some: self.wiring.all(&has), lacks_some: self.wiring.any(&lacks) }
    }

    fn union(&mut self, parts: &[Extension]) -> Extension {
        self.intersection(&Extensions::from_iter(parts.iter().map(|part| part.complement()))).complement()
    }

    fn each(&mut self, nodes: &[Node]) -> Extensions {
        nodes.iter().map(|&node| self.extension(node)).collect()
    }

    fn extension(&mut self, node: Node) -> Extension {
        use Tag::*;
        let (tag, arguments) = self.factory.open(node);
        match (tag, arguments) {
            (Class | ObjectProperty | DataProperty, _) => self.entity(node),
            (Datatype, _) if self.is_literal(node) => FULL,
            (ObjectInverseOf | ObjectHasSelf | ObjectHasValue | DataHasValue, &[property, ..]) => {
                self.extension(property)
            }
            (ObjectComplementOf, &[class]) => self.extension(class).complement(),
            (ObjectIntersectionOf | ObjectPropertyChain, _) => {
                let parts = self.each(arguments);
                self.intersection(&parts)
            }
            (ObjectUnionOf, _) => {
                let parts = self.each(arguments);
                self.union(&parts)
            }
            (ObjectSomeValuesFrom | DataSomeValuesFrom, &[property, filler]) => {
                let links = self.extension(property);
                let filler = self.filler(property, Some(filler));
                self.at_least(1, links, filler)
            }
            (ObjectAllValuesFrom | DataAllValuesFrom, &[property, filler]) => {
                let outside = match self.extension(filler).complement() {
                    // Every built-in datatype but the top one leaves some value out.
                    rest if tag == DataAllValuesFrom && rest.has_some == Always => {
                        if self.is_owl_api() || is_built_in(filler, self.factory) { FULL } else { UNKNOWN }
                    }
                    rest => rest,
                };
                let parts = [self.extension(property), outside];
                self.intersection(&parts).complement()
            }
            (_, &[number, property, ref filler @ ..]) if number.tag() == Number => {
                let count = u64::from(number.as_number().unwrap_or_default());
                let links = self.extension(property);
                let filler = self.filler(property, filler.first().copied());
                let least = self.at_least(count, links, filler);
                let mut most = self.at_least(count + 1, links, filler).complement();
                if self.is_owl_api() && count == 0 && property.tag() != DataProperty {
                    most.has_some = Always;
                }
                match tag {
                    ObjectMinCardinality | DataMinCardinality => least,
                    ObjectMaxCardinality | DataMaxCardinality => most,
                    _ => self.intersection(&[least, most]),
                }
            }
            _ => UNKNOWN,
        }
    }

    fn entity(&self, entity: Node) -> Extension {
        use vocabulary::{BOTTOM_DATA_PROPERTY, BOTTOM_OBJECT_PROPERTY, TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY};
        let is_fixed = is_built_in(entity, self.factory) && (entity.tag() == Tag::Class || !self.is_owl_api());
        let is_inside = Signal::Gate(self.entities[&entity]);
        match entity.term() {
            Some(THING | TOP_OBJECT_PROPERTY | TOP_DATA_PROPERTY) if is_fixed => FULL,
            Some(NOTHING | BOTTOM_OBJECT_PROPERTY | BOTTOM_DATA_PROPERTY) if is_fixed => EMPTY,
            _ if self.outside == Outside::Full => Extension { has_some: Always, lacks_some: is_inside },
            _ => Extension { has_some: is_inside, lacks_some: Always },
        }
    }

    /// A built-in datatype counts as full, since only its size matters. A world can have one element, which the OWL API
    /// overlooks.
    fn filler(&mut self, property: Node, filler: Option<Node>) -> Filler {
        const FINITE: [&str; 7] = ["boolean", "byte", "short", "int", "long", "float", "double"];
        if property.tag() != Tag::DataProperty {
            let extension = filler.map_or(FULL, |class| self.extension(class));
            return Filler { extension, members: if self.is_owl_api() { u64::MAX } else { 1 } };
        }
        if filler.is_some_and(|range| !is_built_in(range, self.factory)) {
            return Filler { extension: UNKNOWN, members: 0 };
        }
        let name = filler.and_then(|range| self.factory.iri_of(range)?.rsplit('#').next());
        let is_finite = name.is_some_and(|name| FINITE.contains(&name) || name.starts_with("unsigned"));
        Filler { extension: FULL, members: if is_finite { 2 } else { u64::MAX } }
    }

    fn at_least(&mut self, count: u64, links: Extension, filler: Filler) -> Extension {
        if count == 0 {
            return FULL;
        }
        let some = self.intersection(&[links, filler.extension]);
        if count <= filler.members { some } else { Extension { lacks_some: Always, ..some } }
    }

    fn is_literal(&self, datatype: Node) -> bool {
        self.factory.iri_of(datatype) == Some(surnia_datatypes::Datatype::Literal.iri())
    }
}
