//! The name of the description logic that some axioms use.

use surnia_datatypes::Datatype;
use surnia_owl::{Factory, Node, Role, Tag};

/// How far the axioms count successors.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Counting {
    #[default]
    None,
    Functional,
    Unqualified,
    Qualified,
}

/// The constructors seen so far.
#[derive(Default)]
pub(crate) struct Logic {
    /// Whether the grammar of EL does not derive some axiom.
    pub exceeds_el: bool,
    /// Whether there is more than inclusions, intersections and existential restrictions.
    exceeds_elh: bool,
    transitivity: bool,
    hierarchy: bool,
    complex_roles: bool,
    nominals: bool,
    inverses: bool,
    counting: Counting,
    data: bool,
}

impl Logic {
    /// Notes a class or a property of a logical axiom.
    pub fn note_entity(&mut self, entity: Node) {
        self.data |= matches!(entity.tag(), Tag::DataProperty | Tag::Datatype);
        self.complex_roles |= entity == Role::TOP.property;
        self.exceeds_elh |= entity == Node::NOTHING;
    }

    /// Notes a logical axiom or one of its expressions, without what is nested in it.
    pub fn note(&mut self, tag: Tag, arguments: &[Node], factory: &Factory) {
        use Tag::*;
        match tag {
            SubObjectPropertyOf | SubDataPropertyOf | EquivalentObjectProperties | EquivalentDataProperties => {
                self.hierarchy = true;
            }
            TransitiveObjectProperty => self.transitivity = true,
            ObjectPropertyChain
            | ObjectHasSelf
            | ReflexiveObjectProperty
            | IrreflexiveObjectProperty
            | AsymmetricObjectProperty
            | DisjointObjectProperties => self.complex_roles = true,
            ObjectOneOf | ObjectHasValue => self.nominals = true,
            ObjectInverseOf | InverseObjectProperties | SymmetricObjectProperty => self.inverses = true,
            FunctionalObjectProperty | FunctionalDataProperty | InverseFunctionalObjectProperty => {
                self.inverses |= tag == InverseFunctionalObjectProperty;
                self.counting = self.counting.max(Counting::Functional);
            }
            ObjectMinCardinality
            | ObjectMaxCardinality
            | ObjectExactCardinality
            | DataMinCardinality
            | DataMaxCardinality
            | DataExactCardinality => {
                let is_top = |&filler: &Node| filler == Node::THING || is_rdfs_literal(filler, factory);
                let own = if arguments.get(2).is_none_or(is_top) { Counting::Unqualified } else { Counting::Qualified };
                self.counting = self.counting.max(own);
            }
            DisjointClasses
            | ObjectPropertyRange
            | HasKey
            | SameIndividual
            | DifferentIndividuals
            | NegativeObjectPropertyAssertion => self.exceeds_elh = true,
            _ => {}
        }
    }

    pub fn name(&self) -> String {
        let letter = |is_used, letter| if is_used { letter } else { "" };
        if !self.exceeds_el {
            let is_plus = self.exceeds_elh || self.transitivity || self.complex_roles || self.nominals || self.data;
            return ["EL", if is_plus { "++" } else { letter(self.hierarchy, "H") }].concat();
        }
        let base = if self.complex_roles {
            "SR"
        } else if self.transitivity {
            "S"
        } else {
            "ALC"
        };
        [
            base,
            letter(self.hierarchy && !self.complex_roles, "H"),
            letter(self.nominals, "O"),
            letter(self.inverses, "I"),
            ["", "F", "N", "Q"][self.counting as usize],
            letter(self.data, "(D)"),
        ]
        .concat()
    }
}

fn is_rdfs_literal(range: Node, factory: &Factory) -> bool {
    factory.iri_of(range) == Some(Datatype::Literal.iri())
}
