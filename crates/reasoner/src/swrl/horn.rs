//! Whether some axioms are Horn: they never force a choice.
//!
//! Such axioms have a model in which an assertion about named individuals holds only if it
//! is entailed. Once the rules have been applied to all that is entailed, they hold in that model too. So it refutes
//! every assertion that the rules have not brought about, and every one with a class expression that is a condition.

use surnia_owl::{Factory, Node, Sort, Tag};

/// Any intersection of these is empty or has more values than an ontology has literals, and lies in a union of them
/// and of finitely many values only if it lies in one of them. So a required value can always be a new one.
const INFINITE_RANGES: [&str; 11] =
    ["Literal", "PlainLiteral", "string", "decimal", "integer", "long", "int", "float", "double", "dateTime", "anyURI"];

/// Where a class expression stands in an axiom that is read as an implication.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Polarity {
    /// In the condition.
    Negative,
    /// In the conclusion.
    Positive,
}

/// What some axioms can make true.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    /// Whether two named individuals can be found equal, or one can be given a data value that is not asserted of it.
    pub moves_values: bool,
    has_choice: bool,
    requires_values: bool,
    has_narrow_range: bool,
}

impl Shape {
    pub fn of(axioms: &[Node], factory: &Factory) -> Self {
        let mut shape = Self::default();
        for &axiom in axioms {
            shape.axiom(axiom, factory);
        }
        shape
    }

    pub fn is_horn(&self) -> bool {
        !(self.has_choice || self.requires_values && self.has_narrow_range)
    }

    /// Whether the axioms would stay Horn with one that had this class as its condition.
    pub fn admits_condition(&self, class: Node, factory: &Factory) -> bool {
        let mut shape = self.clone();
        shape.class(class, Polarity::Negative, factory);
        shape.is_horn()
    }

    fn axiom(&mut self, axiom: Node, factory: &Factory) {
        use Tag::*;
        let (tag, arguments) = factory.open(axiom);
        self.moves_values |= matches!(tag, HasKey | FunctionalObjectProperty | InverseFunctionalObjectProperty);
        let classes = arguments.iter().copied().filter(|it| Sort::ClassExpression.admits(it.tag()));
        for (position, class) in classes.enumerate() {
            let polarities = match (tag, position) {
                (SubClassOf, 0) | (DisjointClasses | HasKey, _) => &[Polarity::Negative][..],
                (EquivalentClasses, _) => &[Polarity::Negative, Polarity::Positive],
                (DisjointUnion, _) => &[],
                _ => &[Polarity::Positive],
            };
            for &polarity in polarities {
                self.class(class, polarity, factory);
            }
        }
        match tag {
            DisjointUnion => {
                self.has_choice = true;
                self.moves_values = true;
            }
            DataPropertyRange | DatatypeDefinition => self.range(arguments[1], factory),
            _ => {}
        }
    }

    fn class(&mut self, class: Node, polarity: Polarity, factory: &Factory) {
        use Tag::*;
        let (tag, arguments) = factory.open(class);
        let is_concluded = polarity == Polarity::Positive;
        let number = arguments.first().and_then(|it| it.as_number()).unwrap_or(1);
        let reversed = if is_concluded { Polarity::Negative } else { Polarity::Positive };
        let inner = match tag {
            ObjectComplementOf | ObjectMaxCardinality | DataMaxCardinality => &[reversed][..],
            ObjectExactCardinality | DataExactCardinality => &[polarity, reversed],
            _ => &[polarity],
        };
        for &part in arguments {
            if Sort::ClassExpression.admits(part.tag()) {
                for &polarity in inner {
                    self.class(part, polarity, factory);
                }
            } else if Sort::DataRange.admits(part.tag()) {
                self.range(part, factory);
            }
        }
        self.has_choice |= match tag {
            ObjectUnionOf => is_concluded,
            ObjectOneOf => is_concluded && arguments.len() > 1,
            ObjectComplementOf | ObjectAllValuesFrom | DataAllValuesFrom => !is_concluded,
            ObjectMinCardinality | DataMinCardinality => !is_concluded && number > 1,
            ObjectMaxCardinality | ObjectExactCardinality | DataMaxCardinality | DataExactCardinality => {
                !is_concluded || number > 1
            }
            _ => false,
        };
        self.requires_values |=
            is_concluded && matches!(tag, DataSomeValuesFrom | DataMinCardinality | DataExactCardinality);
        self.moves_values |= match tag {
            ObjectOneOf | ObjectHasValue => is_concluded,
            ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality => true,
            DataSomeValuesFrom | DataHasValue | DataMinCardinality => is_concluded,
            DataAllValuesFrom | DataMaxCardinality => !is_concluded,
            DataExactCardinality => true,
            _ => false,
        };
    }

    fn range(&mut self, range: Node, factory: &Factory) {
        let iri = factory.iri_of(range).filter(|iri| surnia_tables::vocabulary::is_reserved(iri));
        self.has_narrow_range |=
            !iri.and_then(|iri| iri.rsplit('#').next()).is_some_and(|name| INFINITE_RANGES.contains(&name));
    }
}
