//! The axioms that make the tableau search, or that keep it from taking individuals in groups.
//!
//! An axiom needs no choice if, written as clauses, none has two alternatives, so that it is Horn. All such axioms are saturated, whether
//! they are in OWL 2 EL or not.

use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::TOP_OBJECT_PROPERTY;

/// Why an axiom is off the fast path, from the dearest reason to the cheapest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// It has `owl:topObjectProperty` in a class expression or below another property.
    TopProperty,
    /// It is a key.
    Key,
    /// A class expression in it names an individual.
    Nominal,
    /// It leaves open which neighbours are the same.
    Counting,
    /// It leaves a choice between classes.
    Choice,
}

impl Obstacle {
    /// What the axiom does, and what that costs.
    pub fn reason(self) -> &'static str {
        match self {
            Self::TopProperty => "uses owl:topObjectProperty, so every class is searched together with all individuals",
            Self::Key => "is a key, so the tableau puts all individuals into one graph if it can apply",
            Self::Nominal => "names an individual in a class, so the tableau puts all individuals into one graph",
            Self::Counting => "counts neighbours, so the tableau searches for those that are the same",
            Self::Choice => "leaves a choice, so the tableau reasons by cases wherever it applies",
        }
    }
}

/// The dearest reason why an axiom is off the fast path, if it is.
pub fn obstacle(axiom: Node, factory: &Factory) -> Option<Obstacle> {
    use Tag::*;
    let mut walk = Walk { factory, worst: None, counts: false };
    let (tag, parts) = factory.open(axiom);
    let alternatives = match (tag, parts) {
        (SubClassOf, &[sub, sup]) => walk.class(sub).negative + walk.class(sup).positive,
        (EquivalentClasses | DisjointClasses | DisjointUnion, _) => {
            let all: Vec<Width> = parts.iter().map(|&part| walk.class(part)).collect();
            let mut negative: Vec<u8> = all.iter().map(|it| it.negative).collect();
            negative.sort_unstable();
            match tag {
                DisjointUnion => 2,
                DisjointClasses => negative.iter().rev().take(2).sum(),
                _ => negative.last().unwrap_or(&0) + all.iter().map(|it| it.positive).max().unwrap_or(0),
            }
        }
        (ObjectPropertyDomain | ObjectPropertyRange | DataPropertyDomain, &[_, class])
        | (ClassAssertion, &[class, _]) => walk.class(class).positive,
        (SubObjectPropertyOf, &[sub, _]) => {
            factory.for_each_leaf(sub, &mut |leaf| walk.property(leaf));
            0
        }
        (HasKey, _) => return Some(Obstacle::Key),
        _ => 0,
    };
    if alternatives > 1 {
        walk.note(if walk.counts { Obstacle::Counting } else { Obstacle::Choice });
    }
    walk.worst
}

/// The most alternatives in one clause of a class expression, and of its complement. 2 stands for any more.
#[derive(Clone, Copy)]
struct Width {
    positive: u8,
    negative: u8,
}

impl Width {
    const ATOM: Self = Self { positive: 1, negative: 0 };
    const THING: Self = Self { positive: 0, negative: 0 };

    fn not(self) -> Self {
        Self { positive: self.negative, negative: self.positive }
    }

    fn and(self, other: Self) -> Self {
        Self { positive: self.positive.max(other.positive), negative: (self.negative + other.negative).min(2) }
    }

    /// That there are so many neighbours in the class. Fewer than three means that some two of three are the same.
    fn at_least(self, count: u32) -> Self {
        match count {
            0 => Self::THING,
            1 => Self { positive: self.positive.max(1), negative: self.negative },
            2 => Self { positive: self.positive.max(1), negative: (1 + self.negative).min(2) },
            _ => Self { positive: self.positive.max(1), negative: 2 },
        }
    }
}

struct Walk<'a> {
    factory: &'a Factory,
    worst: Option<Obstacle>,
    counts: bool,
}

impl Walk<'_> {
    fn note(&mut self, obstacle: Obstacle) {
        self.worst = Some(self.worst.map_or(obstacle, |worst| worst.min(obstacle)));
    }

    fn property(&mut self, property: Node) {
        if property.term() == Some(TOP_OBJECT_PROPERTY) {
            self.note(Obstacle::TopProperty);
        }
    }

    /// The filler of a restriction, which has the property before it.
    fn filler(&mut self, parts: &[Node]) -> Width {
        self.property(parts[0]);
        match *parts {
            [property, class] if property.tag() != Tag::DataProperty => self.class(class),
            _ => Width::THING,
        }
    }

    fn class(&mut self, class: Node) -> Width {
        use Tag::*;
        let (tag, parts) = self.factory.open(class);
        match tag {
            _ if class == Node::THING || class == Node::NOTHING => Width::THING,
            ObjectComplementOf => self.class(parts[0]).not(),
            ObjectIntersectionOf => parts.iter().map(|&part| self.class(part)).fold(Width::THING, Width::and),
            ObjectUnionOf => parts.iter().map(|&part| self.class(part).not()).fold(Width::THING, Width::and).not(),
            ObjectOneOf | ObjectHasValue => {
                self.note(Obstacle::Nominal);
                Width::ATOM
            }
            ObjectSomeValuesFrom | DataSomeValuesFrom | DataHasValue => self.filler(parts).at_least(1),
            ObjectAllValuesFrom | DataAllValuesFrom => self.filler(parts).not().at_least(1).not(),
            _ => match parts.first().and_then(|number| number.as_number()) {
                None => Width::ATOM,
                Some(count) => {
                    let filler = self.filler(&parts[1..]);
                    let least = filler.at_least(count);
                    let most = filler.at_least(count.saturating_add(1)).not();
                    self.counts = true;
                    match tag {
                        ObjectMinCardinality | DataMinCardinality => least,
                        ObjectMaxCardinality | DataMaxCardinality => most,
                        _ => least.and(most),
                    }
                }
            },
        }
    }
}
