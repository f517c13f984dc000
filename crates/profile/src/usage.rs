//! Which constructs an ontology uses, and with which polarity: positively as conclusions, or negatively as conditions.

use roaring::RoaringBitmap;
use surnia_owl::{Factory, Node, Role, Tag};

#[derive(Clone, Copy)]
struct Polarity {
    is_positive: bool,
    is_negative: bool,
}

const POSITIVE: Polarity = Polarity { is_positive: true, is_negative: false };
const NEGATIVE: Polarity = Polarity { is_positive: false, is_negative: true };
const BOTH: Polarity = Polarity { is_positive: true, is_negative: true };

impl Polarity {
    fn flipped(self) -> Self {
        Self { is_positive: self.is_negative, is_negative: self.is_positive }
    }
}

/// The constructs that some axioms use.
#[derive(Default)]
pub struct Usage {
    /// Whether an axiom other than an assertion concludes a nominal, or any reads the top object property.
    ///
    /// If none does, a model stays one when a model of the axioms alone is put beside it. So consistent assertions
    /// change no hierarchy, and a counterexample to an inclusion can be a tree of unnamed elements.
    pub is_global: bool,
    /// Whether an axiom concludes that an element links to itself.
    pub has_loops: bool,
    /// The object properties that can have only so many values or subjects, so that two links may be one.
    pub counted: RoaringBitmap,
    /// The data properties that an axiom requires a value of.
    pub required: RoaringBitmap,
    /// The data properties for which a further value may break an axiom other than a range.
    pub limited: RoaringBitmap,
    /// The most values that the axioms require of one element, or single out.
    pub values: u64,
}

impl Usage {
    /// Surveys the axioms.
    pub fn of(axioms: &[Node], factory: &Factory) -> Self {
        let mut walk = Walk { usage: Self::default(), factory, is_in_assertion: false };
        for &axiom in axioms {
            walk.axiom(axiom);
        }
        walk.usage
    }
}

/// The term of a property, or of the one that it is the inverse of.
pub fn property_name(property: Node, factory: &Factory) -> u32 {
    Role::of(property, factory).property.term().expect("a property has a name").0
}

struct Walk<'a> {
    usage: Usage,
    factory: &'a Factory,
    is_in_assertion: bool,
}

impl Walk<'_> {
    fn axiom(&mut self, axiom: Node) {
        use Tag::*;
        self.is_in_assertion = axiom.tag().is_assertion();
        let (tag, arguments) = self.factory.open(axiom);
        let name = |property| property_name(property, self.factory);
        match (tag, arguments) {
            (SubClassOf, &[sub, sup]) => {
                self.part(sub, NEGATIVE);
                self.part(sup, POSITIVE);
            }
            (EquivalentClasses | DisjointUnion, _) => self.parts(arguments, BOTH),
            (DisjointClasses, _) => self.parts(arguments, NEGATIVE),
            (SubObjectPropertyOf, &[sub, _]) => self.part(sub, NEGATIVE),
            (HasKey, _) => {
                let data = arguments.iter().filter(|argument| argument.tag() == DataProperty);
                self.usage.limited.extend(data.map(|&property| name(property)));
                self.parts(arguments, NEGATIVE);
            }
            _ => {
                match tag {
                    FunctionalObjectProperty | InverseFunctionalObjectProperty => {
                        self.usage.counted.insert(name(arguments[0]));
                    }
                    FunctionalDataProperty => {
                        self.usage.limited.insert(name(arguments[0]));
                    }
                    ReflexiveObjectProperty => self.usage.has_loops = true,
                    _ => {}
                }
                self.parts(arguments, POSITIVE);
            }
        }
    }

    fn parts(&mut self, nodes: &[Node], polarity: Polarity) {
        for &node in nodes {
            self.part(node, polarity);
        }
    }

    fn part(&mut self, node: Node, polarity: Polarity) {
        use Tag::*;
        if node.tag().is_leaf() {
            self.usage.is_global |= node == Role::TOP.property;
            return;
        }
        let (tag, arguments) = self.factory.open(node);
        // The polarity of "there are so many links".
        let inner = match tag {
            ObjectComplementOf | ObjectMaxCardinality | DataMaxCardinality | DataAllValuesFrom => polarity.flipped(),
            ObjectExactCardinality | DataExactCardinality => BOTH,
            _ => polarity,
        };
        match (tag, arguments) {
            (ObjectOneOf | ObjectHasValue, _) => self.usage.is_global |= inner.is_positive && !self.is_in_assertion,
            (ObjectHasSelf, _) => self.usage.has_loops |= inner.is_positive,
            (ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality, &[number, property, ..]) => {
                let fewest = if tag == ObjectMinCardinality { 2 } else { 1 };
                if inner.is_negative && number.as_number() >= Some(fewest) {
                    self.usage.counted.insert(property_name(property, self.factory));
                }
            }
            (DataSomeValuesFrom | DataAllValuesFrom | DataHasValue, &[property, range]) => {
                let is_any = self.factory.iri_of(range) == Some(surnia_datatypes::Datatype::Literal.iri());
                // A new value is not a stated one, and is given only to an element that has some value already.
                let polarity = Polarity { is_negative: inner.is_negative && tag != DataHasValue && !is_any, ..inner };
                self.data(property, 1, polarity);
            }
            (DataMinCardinality | DataMaxCardinality | DataExactCardinality, &[number, property, ..]) => {
                self.data(property, u64::from(number.as_number().unwrap_or_default()) + 1, inner);
            }
            _ => {}
        }
        self.parts(arguments, inner);
    }

    fn data(&mut self, property: Node, values: u64, polarity: Polarity) {
        let name = property_name(property, self.factory);
        self.usage.values += values;
        if polarity.is_positive {
            self.usage.required.insert(name);
        }
        if polarity.is_negative {
            self.usage.limited.insert(name);
        }
    }
}
