//! The table of concepts, each kept once.

use hashbrown::HashMap;
use surnia_owl::Node;
use surnia_tables::TermId;

use crate::ids::{Concept, Id, Role};

/// How a concept occurs. It is *positive* where an axiom concludes it, and *negative* where an axiom has it as a
/// condition. Only a positive one is decomposed, and only a negative one is composed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Polarity(u8);

impl Polarity {
    pub const NONE: Self = Self(0);
    pub const POSITIVE: Self = Self(1);
    pub const NEGATIVE: Self = Self(2);
    pub const BOTH: Self = Self(3);

    pub fn is_positive(self) -> bool {
        self.includes(Self::POSITIVE)
    }

    pub fn is_negative(self) -> bool {
        self.includes(Self::NEGATIVE)
    }

    pub fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Atom,
    Conjunction(Concept, Concept),
    Existential(Role, Concept),
    /// An asserted link, whose target has the role's range already.
    AssertedLink(Role, Concept),
    HasSelf(Role),
    /// An individual, or with `None` the hub.
    Nominal(Option<TermId>),
    /// A restriction in [`Data::restrictions`](super::Data::restrictions).
    DataExistential(u32),
    /// An expression that is never composed: one outside EL, or an intersection that is only positive.
    Opaque(Node),
}

const ABSENT: Concept = Concept(u32::MAX);

#[derive(Default)]
pub(crate) struct Concepts {
    shapes: Vec<Shape>,
    polarities: Vec<Polarity>,
    by_shape: HashMap<Shape, Concept>,
    /// The concept of each term that is a class, or [`ABSENT`].
    by_name: Vec<Concept>,
}

impl Concepts {
    /// An atom for each listed class, whose names are among the first `terms` terms.
    pub(super) fn new(listed: &[Node], terms: usize, capacity: usize) -> Self {
        let mut by_name = vec![ABSENT; terms];
        for (class, concept) in listed.iter().zip(Concept::all(listed.len())) {
            if let Some(name) = class.term() {
                by_name[name.index()] = concept;
            }
        }
        Self {
            shapes: vec![Shape::Atom; listed.len()],
            polarities: vec![Polarity::NONE; listed.len()],
            by_shape: HashMap::with_capacity(capacity),
            by_name,
        }
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Concept, Shape, Polarity)> + Clone {
        let entries = self.shapes.iter().zip(&self.polarities).zip(0..);
        entries.map(|((&shape, &polarity), number)| (Concept(number), shape, polarity))
    }

    /// A disjointness marker counts as an atom.
    pub fn shape(&self, concept: Concept) -> Shape {
        self.shapes.get(concept.index()).copied().unwrap_or(Shape::Atom)
    }

    pub fn polarity(&self, concept: Concept) -> Polarity {
        self.polarities[concept]
    }

    pub fn find(&self, shape: Shape) -> Option<Concept> {
        self.by_shape.get(&shape).copied()
    }

    pub fn find_class(&self, name: TermId) -> Option<Concept> {
        self.by_name.get(name.index()).copied().filter(|&concept| concept != ABSENT)
    }

    pub(super) fn class(&mut self, name: TermId) -> Concept {
        if self.by_name[name.index()] == ABSENT {
            self.by_name[name.index()] = self.fresh_atom();
        }
        self.by_name[name.index()]
    }

    pub(super) fn fresh_atom(&mut self) -> Concept {
        self.fresh(Shape::Atom, Polarity::NONE)
    }

    pub(super) fn fresh(&mut self, shape: Shape, polarity: Polarity) -> Concept {
        self.shapes.push(shape);
        self.polarities.push(polarity);
        Concept(self.shapes.len() as u32 - 1)
    }

    pub(super) fn intern(&mut self, shape: Shape, polarity: Polarity) -> Concept {
        let next = Concept(self.shapes.len() as u32);
        let concept = *self.by_shape.entry(shape).or_insert(next);
        if concept == next {
            self.fresh(shape, polarity);
        }
        self.add_polarity(concept, polarity);
        concept
    }

    pub(super) fn add_polarity(&mut self, concept: Concept, polarity: Polarity) {
        self.polarities[concept].0 |= polarity.0;
    }
}
