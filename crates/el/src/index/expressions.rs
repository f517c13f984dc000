//! The concept of a class expression.

use smallvec::SmallVec;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::TermId;

use super::{Index, OUTSIDE_EL, Polarity, Shape, term};
use crate::ids::{BOTTOM, Concept, Id, Role, TOP};

impl Index {
    pub(super) fn concept(&mut self, node: Node, polarity: Polarity, factory: &Factory) -> Concept {
        use Tag::*;
        match factory.open(node) {
            (Class, _) => self.concepts.class(term(node)),
            (ObjectIntersectionOf, parts) => {
                let parts = self.concepts_of(parts, polarity, factory);
                if polarity.is_negative() {
                    self.conjunction(&parts, polarity)
                } else {
                    self.positive_conjunction(node, &parts)
                }
            }
            (ObjectSomeValuesFrom, &[property, filler]) if property.tag() == ObjectProperty => {
                let filler = self.concept(filler, polarity, factory);
                self.existential(self.role(property), filler, polarity)
            }
            (ObjectHasValue, &[property, individual]) if property.tag() == ObjectProperty => {
                let filler = self.nominal(term(individual), polarity);
                self.existential(self.role(property), filler, polarity)
            }
            (ObjectOneOf, &[first, ref others @ ..]) if others.iter().all(|&other| other == first) => {
                self.nominal(term(first), polarity)
            }
            (ObjectHasSelf, &[property]) => self.has_self(property, polarity, factory),
            (DataSomeValuesFrom | DataHasValue, &[property, range]) => {
                self.data_existential(node, property, range, polarity, factory)
            }
            _ => self.opaque(node, polarity, factory),
        }
    }

    pub(super) fn concepts_of(
        &mut self,
        all: &[Node],
        polarity: Polarity,
        factory: &Factory,
    ) -> SmallVec<[Concept; 4]> {
        all.iter().map(|&class| self.concept(class, polarity, factory)).collect()
    }

    /// A negative intersection, which is composed two at a time. It may be positive too.
    pub(super) fn conjunction(&mut self, parts: &[Concept], polarity: Polarity) -> Concept {
        let whole = parts.iter().fold(TOP, |all, &part| match (all.min(part), all.max(part)) {
            (TOP, other) => other,
            (BOTTOM, _) => BOTTOM,
            (a, b) if a == b => a,
            (a, b) => self.concepts.intern(Shape::Conjunction(a, b), Polarity::NEGATIVE),
        });
        if polarity.is_positive() && matches!(self.concepts.shape(whole), Shape::Conjunction(..)) {
            self.told.extend(parts.iter().map(|&part| (whole, part)));
        }
        whole
    }

    /// An intersection that is only decomposed.
    fn positive_conjunction(&mut self, node: Node, parts: &[Concept]) -> Concept {
        let known = self.concepts.len();
        let whole = self.concepts.intern(Shape::Opaque(node), Polarity::POSITIVE);
        if whole.index() == known {
            self.told.extend(parts.iter().map(|&part| (whole, part)));
        }
        whole
    }

    pub(super) fn nominal(&mut self, individual: TermId, polarity: Polarity) -> Concept {
        self.has_nominals |= polarity.is_positive();
        self.concepts.intern(Shape::Nominal(Some(self.equal.find(individual))), polarity)
    }

    pub(super) fn has_self(&mut self, property: Node, polarity: Polarity, factory: &Factory) -> Concept {
        let role = self.role_ignoring_inverse(property, factory);
        if polarity.is_negative() && !self.roles.is_simple(role) {
            self.gap("it asks whether a property with a chain below it links an individual to itself");
        }
        self.roles.has_loops = true;
        self.concepts.intern(Shape::HasSelf(role), polarity)
    }

    pub(super) fn existential(&mut self, role: Role, filler: Concept, polarity: Polarity) -> Concept {
        if filler == BOTTOM {
            return BOTTOM;
        }
        if !self.roles.is_universal(role) {
            return self.concepts.intern(Shape::Existential(role, filler), polarity);
        }
        // `∃top.C` holds everywhere if C has an instance. An instance of C marks the hub, where every element sees it.
        // The hub, its role and the mark are new, so they say nothing else.
        let anywhere = self.concepts.intern(Shape::Existential(role, filler), polarity.without(Polarity::NEGATIVE));
        if polarity.is_negative() {
            let hub = self.hub();
            let mark = self.concepts.fresh_atom();
            let marked_hub = self.concepts.fresh_atom();
            let marks = self.concepts.intern(Shape::Existential(self.roles.to_hub, marked_hub), Polarity::POSITIVE);
            let sees_mark = self.concepts.intern(Shape::Existential(self.roles.to_hub, mark), Polarity::NEGATIVE);
            self.told.extend([(marked_hub, hub), (marked_hub, mark), (filler, marks), (sees_mark, anywhere)]);
        }
        anywhere
    }

    /// The nominal of some element, to which every element links.
    pub(super) fn hub(&mut self) -> Concept {
        if let Some(hub) = self.hub {
            return hub;
        }
        let hub = self.concepts.intern(Shape::Nominal(None), Polarity::POSITIVE);
        let link = self.concepts.intern(Shape::Existential(self.roles.to_hub, hub), Polarity::POSITIVE);
        self.told.push((TOP, link));
        self.hub = Some(hub);
        self.has_nominals = true;
        hub
    }

    /// An atom for an expression outside EL, with what EL can say of it.
    fn opaque(&mut self, node: Node, polarity: Polarity, factory: &Factory) -> Concept {
        let whole = self.concepts.intern(Shape::Opaque(node), Polarity::NONE);
        let (tag, parts) = factory.open(node);
        if !exact_polarity(tag).includes(polarity) {
            self.gap(OUTSIDE_EL);
        }
        let new = polarity.without(self.concepts.polarity(whole));
        self.concepts.add_polarity(whole, polarity);
        match tag {
            Tag::ObjectUnionOf if new.is_negative() => {
                for &part in parts {
                    let part = self.concept(part, Polarity::NEGATIVE, factory);
                    self.told.push((part, whole));
                }
            }
            Tag::ObjectOneOf if new.is_negative() => {
                for &part in parts {
                    let part = self.nominal(term(part), Polarity::NEGATIVE);
                    self.told.push((part, whole));
                }
            }
            Tag::ObjectComplementOf if new.is_positive() => {
                let part = self.concept(parts[0], Polarity::NEGATIVE, factory);
                self.disjoint.push(vec![whole, part]);
            }
            _ if new.is_positive() => {
                if let Some((property, filler)) = implied_existential(node, factory) {
                    let filler = self.concept(filler, Polarity::POSITIVE, factory);
                    let existential = self.existential(self.role(property), filler, Polarity::POSITIVE);
                    self.told.push((whole, existential));
                }
            }
            _ => {}
        }
        whole
    }
}

/// The polarity in which a constructor outside EL loses nothing.
pub(crate) fn exact_polarity(tag: Tag) -> Polarity {
    match tag {
        Tag::ObjectUnionOf | Tag::ObjectOneOf => Polarity::NEGATIVE,
        Tag::ObjectComplementOf => Polarity::POSITIVE,
        _ => Polarity::NONE,
    }
}

/// The named property and the filler of the existential restriction that a cardinality implies.
pub(crate) fn implied_existential(node: Node, factory: &Factory) -> Option<(Node, Node)> {
    match factory.open(node) {
        (Tag::ObjectMinCardinality | Tag::ObjectExactCardinality, &[number, property, ref filler @ ..])
            if number != Node::number(0) && property.tag() == Tag::ObjectProperty =>
        {
            Some((property, filler.first().copied().unwrap_or(Node::THING)))
        }
        _ => None,
    }
}
