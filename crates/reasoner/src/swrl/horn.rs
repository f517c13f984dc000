//! Whether some axioms ever force a choice.
//!
//! Axioms that do not are Horn clauses, and have a model in which an assertion about named individuals holds only if it
//! is entailed. Once the rules have been applied to all that is entailed, they hold in that model too. So it refutes
//! every assertion that the rules have not brought about, and every one with a class expression that is a condition.

use surnia_owl::{Factory, Node, Tag};

/// Any intersection of these is empty or has more values than an ontology has literals, and lies in a union of them
/// and of finitely many values only if it lies in one of them. So a required value can always be a new one.
const ROOMY: [&str; 11] =
    ["Literal", "PlainLiteral", "string", "decimal", "integer", "long", "int", "float", "double", "dateTime", "anyURI"];

/// What some axioms can make true.
#[derive(Clone, Default)]
pub(super) struct Shape {
    /// Whether two named individuals can be found equal, or one can be given a data value that is not asserted of it.
    pub moves_values: bool,
    has_choice: bool,
    requires_values: bool,
    has_narrow_range: bool,
}

impl Shape {
    pub fn of(axioms: &[Node], factory: &Factory) -> Self {
        let mut shape = Self::default();
        axioms.iter().for_each(|&axiom| shape.axiom(axiom, factory));
        shape
    }

    pub fn is_horn(&self) -> bool {
        !(self.has_choice || self.requires_values && self.has_narrow_range)
    }

    /// Whether the axioms would stay Horn with one that had this class as its condition.
    pub fn admits_condition(&self, class: Node, factory: &Factory) -> bool {
        let mut shape = self.clone();
        shape.class(class, false, factory);
        shape.is_horn()
    }

    fn axiom(&mut self, axiom: Node, factory: &Factory) {
        use Tag::*;
        let (tag, arguments) = factory.open(axiom);
        let classes = arguments.iter().copied().filter(|it| surnia_owl::Sort::ClassExpression.admits(it.tag()));
        self.moves_values |= matches!(tag, HasKey | FunctionalObjectProperty | InverseFunctionalObjectProperty);
        match tag {
            SubClassOf => {
                classes.zip([false, true]).for_each(|(it, is_concluded)| self.class(it, is_concluded, factory));
            }
            EquivalentClasses => {
                classes.for_each(|it| [false, true].into_iter().for_each(|way| self.class(it, way, factory)));
            }
            DisjointClasses | HasKey => classes.for_each(|it| self.class(it, false, factory)),
            DisjointUnion => (self.has_choice, self.moves_values) = (true, true),
            DataPropertyRange | DatatypeDefinition => self.range(arguments[1], factory),
            _ => classes.for_each(|it| self.class(it, true, factory)),
        }
    }

    /// A class is either concluded or a condition.
    fn class(&mut self, class: Node, is_concluded: bool, factory: &Factory) {
        use Tag::*;
        let (tag, arguments) = factory.open(class);
        let number = arguments.first().and_then(|it| it.as_number()).unwrap_or(1);
        let ways = match tag {
            ObjectComplementOf | ObjectMaxCardinality | DataMaxCardinality => &[!is_concluded][..],
            ObjectExactCardinality | DataExactCardinality => &[false, true],
            _ => &[is_concluded],
        };
        for &part in arguments {
            if surnia_owl::Sort::ClassExpression.admits(part.tag()) {
                ways.iter().for_each(|&way| self.class(part, way, factory));
            } else if surnia_owl::Sort::DataRange.admits(part.tag()) {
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
        let is_data = (DataSomeValuesFrom..=DataExactCardinality).contains(&tag);
        self.requires_values |=
            is_concluded && matches!(tag, DataSomeValuesFrom | DataMinCardinality | DataExactCardinality);
        self.moves_values |= match tag {
            ObjectOneOf | ObjectHasValue => is_concluded,
            ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality => true,
            _ => {
                is_data && is_concluded != matches!(tag, DataAllValuesFrom | DataMaxCardinality)
                    || tag == DataExactCardinality
            }
        };
    }

    fn range(&mut self, range: Node, factory: &Factory) {
        let iri = factory.iri_of(range).filter(|iri| surnia_tables::vocabulary::is_reserved(iri));
        self.has_narrow_range |= !iri.and_then(|iri| iri.rsplit('#').next()).is_some_and(|name| ROOMY.contains(&name));
    }
}
