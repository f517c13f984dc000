//! Which constructs an ontology uses, and whether as conclusions or as conditions.

use roaring::RoaringBitmap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::TOP_OBJECT_PROPERTY;

#[derive(Clone, Copy)]
struct Polarity {
    is_concluded: bool,
    is_condition: bool,
}

const CONCLUDED: Polarity = Polarity { is_concluded: true, is_condition: false };
const CONDITION: Polarity = Polarity { is_concluded: false, is_condition: true };
const BOTH: Polarity = Polarity { is_concluded: true, is_condition: true };

impl Polarity {
    fn flipped(self) -> Self {
        Self { is_concluded: self.is_condition, is_condition: self.is_concluded }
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
        axioms.iter().for_each(|&axiom| walk.axiom(axiom));
        walk.usage
    }
}

/// The term of a property, or of the one that it is the inverse of.
pub fn property_name(property: Node, factory: &Factory) -> u32 {
    factory.arguments(property).first().unwrap_or(&property).term().expect("a property has a name").0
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
                self.part(sub, CONDITION);
                self.part(sup, CONCLUDED);
            }
            (EquivalentClasses | DisjointUnion, _) => self.parts(arguments, BOTH),
            (DisjointClasses, _) => self.parts(arguments, CONDITION),
            (SubObjectPropertyOf, &[sub, _]) => self.part(sub, CONDITION),
            (HasKey, _) => {
                let data = arguments.iter().filter(|argument| argument.tag() == DataProperty);
                self.usage.limited.extend(data.map(|&property| name(property)));
                self.parts(arguments, CONDITION);
            }
            _ => {
                match tag {
                    FunctionalObjectProperty | InverseFunctionalObjectProperty => {
                        self.usage.counted.insert(name(arguments[0]));
                    }
                    FunctionalDataProperty => _ = self.usage.limited.insert(name(arguments[0])),
                    ReflexiveObjectProperty => self.usage.has_loops = true,
                    _ => {}
                }
                self.parts(arguments, CONCLUDED);
            }
        }
    }

    fn parts(&mut self, nodes: &[Node], polarity: Polarity) {
        nodes.iter().for_each(|&node| self.part(node, polarity));
    }

    fn part(&mut self, node: Node, polarity: Polarity) {
        use Tag::*;
        if node.tag().is_leaf() {
            self.usage.is_global |= node == Node::leaf(ObjectProperty, TOP_OBJECT_PROPERTY);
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
            (ObjectOneOf | ObjectHasValue, _) => self.usage.is_global |= inner.is_concluded && !self.is_in_assertion,
            (ObjectHasSelf, _) => self.usage.has_loops |= inner.is_concluded,
            (ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality, &[number, property, ..]) => {
                let fewest = if tag == ObjectMinCardinality { 2 } else { 1 };
                if inner.is_condition && number.as_number() >= Some(fewest) {
                    self.usage.counted.insert(property_name(property, self.factory));
                }
            }
            (DataSomeValuesFrom | DataAllValuesFrom | DataHasValue, &[property, range]) => {
                let is_any = self.factory.iri_of(range) == Some(surnia_datatypes::Datatype::Literal.iri());
                self.data(property, 1, inner, tag != DataHasValue && !is_any);
            }
            (DataMinCardinality | DataMaxCardinality | DataExactCardinality, &[number, property, ..]) => {
                self.data(property, u64::from(number.as_number().unwrap_or_default()) + 1, inner, true);
            }
            _ => {}
        }
        self.parts(arguments, inner);
    }

    fn data(&mut self, property: Node, values: u64, polarity: Polarity, sees_new_values: bool) {
        let name = property_name(property, self.factory);
        self.usage.values += values;
        self.usage.required.extend(polarity.is_concluded.then_some(name));
        self.usage.limited.extend((polarity.is_condition && sees_new_values).then_some(name));
    }
}
