//! The concept of a class expression.

use smallvec::SmallVec;
use surnia_owl::{Node, Tag};
use surnia_tables::TermId;

use super::{Index, NEGATIVE, POSITIVE, Shape, term};
use crate::{BOTTOM, Concept, NONE, Role, TOP};

pub(super) const OUTSIDE: &str = "it is outside OWL 2 EL";

impl Index<'_> {
    pub(super) fn class(&mut self, name: TermId) -> Concept {
        if self.classes[name.index()] == NONE {
            self.classes[name.index()] = self.fresh(Shape::Atom, 0);
        }
        self.classes[name.index()]
    }

    pub(super) fn concept(&mut self, node: Node, polarity: u8) -> Concept {
        use Tag::*;
        let is_named = |property: Node| property.tag() == ObjectProperty;
        match self.task.factory.open(node) {
            (Class, _) => self.class(term(node)),
            (ObjectIntersectionOf, parts) => {
                let parts = self.concepts_of(parts, polarity);
                match polarity & NEGATIVE {
                    0 => self.conclusion(node, &parts),
                    _ => self.and(&parts, polarity),
                }
            }
            (ObjectSomeValuesFrom, &[property, filler]) if is_named(property) => {
                let filler = self.concept(filler, polarity);
                self.some(self.role(property), filler, polarity)
            }
            (ObjectHasValue, &[property, individual]) if is_named(property) => {
                let filler = self.nominal(term(individual), polarity);
                self.some(self.role(property), filler, polarity)
            }
            (ObjectOneOf, &[first, ref others @ ..]) if others.iter().all(|&other| other == first) => {
                self.nominal(term(first), polarity)
            }
            (ObjectHasSelf, &[property]) => self.own_loop(property, polarity),
            (DataSomeValuesFrom | DataHasValue, &[property, range]) => {
                self.restriction(node, property, range, polarity)
            }
            _ => self.opaque(node, polarity),
        }
    }

    pub(super) fn concepts_of(&mut self, classes: &[Node], polarity: u8) -> SmallVec<[Concept; 4]> {
        classes.iter().map(|&class| self.concept(class, polarity)).collect()
    }

    /// An intersection as a condition, which is put together two at a time, and perhaps as a conclusion too.
    pub(super) fn and(&mut self, parts: &[Concept], polarity: u8) -> Concept {
        let whole = parts.iter().fold(TOP, |all, &part| match (all.min(part), all.max(part)) {
            (TOP, other) => other,
            (BOTTOM, _) => BOTTOM,
            (a, b) if a == b => a,
            (a, b) => self.intern(Shape::And(a, b), NEGATIVE),
        });
        if polarity & POSITIVE != 0 && matches!(self.shapes[whole as usize], Shape::And(..)) {
            self.told.extend(parts.iter().map(|&part| (whole, part)));
        }
        whole
    }

    /// An intersection that is only concluded.
    fn conclusion(&mut self, node: Node, parts: &[Concept]) -> Concept {
        let (count, whole) = (self.shapes.len(), self.intern(Shape::Opaque(node), POSITIVE));
        if whole as usize == count {
            self.told.extend(parts.iter().map(|&part| (whole, part)));
        }
        whole
    }

    pub(super) fn nominal(&mut self, individual: TermId, polarity: u8) -> Concept {
        self.has_nominals |= polarity & POSITIVE != 0;
        self.intern(Shape::Nominal(Some(self.equal.find(individual))), polarity)
    }

    pub(super) fn own_loop(&mut self, property: Node, polarity: u8) -> Concept {
        let role = self.role(self.task.factory.arguments(property).first().copied().unwrap_or(property));
        if polarity & NEGATIVE != 0 && !self.roles.is_simple(role) {
            self.gap("it asks whether a property with a chain below it links an individual to itself");
        }
        self.roles.has_loops = true;
        self.intern(Shape::Loop(role), polarity)
    }

    pub(super) fn some(&mut self, role: Role, filler: Concept, polarity: u8) -> Concept {
        if filler == BOTTOM {
            return BOTTOM;
        }
        if !self.roles.is_universal(role) {
            return self.intern(Shape::Some(role, filler), polarity);
        }
        // `∃top.C` holds everywhere if C has an instance. An instance of C marks the hub, where every element sees it.
        // The hub, its role and the mark are new, so they say nothing else.
        let (anywhere, to_hub) = (self.intern(Shape::Some(role, filler), polarity & POSITIVE), self.roles.to_hub);
        if polarity & NEGATIVE != 0 {
            let (hub, [mark, marked]) = (self.hub(), [(); 2].map(|()| self.fresh(Shape::Atom, 0)));
            let tell = self.intern(Shape::Some(to_hub, marked), POSITIVE);
            let hear = self.intern(Shape::Some(to_hub, mark), NEGATIVE);
            self.told.extend([(marked, hub), (marked, mark), (filler, tell), (hear, anywhere)]);
        }
        anywhere
    }

    /// The nominal of some element, to which every element links.
    pub(super) fn hub(&mut self) -> Concept {
        self.hub.unwrap_or_else(|| {
            let hub = self.intern(Shape::Nominal(None), POSITIVE);
            let link = self.intern(Shape::Some(self.roles.to_hub, hub), POSITIVE);
            self.told.push((TOP, link));
            (self.hub, self.has_nominals) = (Some(hub), true);
            hub
        })
    }

    /// An atom for an expression outside EL, with what EL can say of it. For a union as a condition and for a
    /// complement as a conclusion, that is all there is to say.
    pub(super) fn opaque(&mut self, node: Node, polarity: u8) -> Concept {
        use Tag::*;
        let whole = self.intern(Shape::Opaque(node), 0);
        let (tag, parts) = self.task.factory.open(node);
        let covered = match tag {
            ObjectUnionOf | ObjectOneOf => NEGATIVE,
            ObjectComplementOf => POSITIVE,
            _ => 0,
        };
        if polarity & !covered != 0 {
            self.gap(OUTSIDE);
        }
        let news = polarity & !self.flags[whole as usize];
        self.flags[whole as usize] |= polarity;
        match (tag, parts) {
            (ObjectUnionOf | ObjectOneOf, _) if news & NEGATIVE != 0 => {
                for &part in parts {
                    let part = if tag == ObjectOneOf {
                        self.nominal(term(part), NEGATIVE)
                    } else {
                        self.concept(part, NEGATIVE)
                    };
                    self.told.push((part, whole));
                }
            }
            (ObjectComplementOf, &[part]) if news & POSITIVE != 0 => {
                let part = self.concept(part, NEGATIVE);
                self.disjoint.push(vec![whole, part]);
            }
            (ObjectMinCardinality | ObjectExactCardinality, &[number, property, ref filler @ ..])
                if news & POSITIVE != 0 && number != Node::number(0) && property.tag() == ObjectProperty =>
            {
                let filler = filler.first().map_or(TOP, |&filler| self.concept(filler, POSITIVE));
                let some = self.some(self.role(property), filler, POSITIVE);
                self.told.push((whole, some));
            }
            _ => {}
        }
        whole
    }
}
