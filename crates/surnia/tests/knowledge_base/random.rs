//! Random axioms and class expressions over four classes, two properties and three individuals.

use crate::generator::Dice;

pub const DECLARATIONS: &str = "Declaration(Class(:C0)) Declaration(Class(:C1)) Declaration(Class(:C2)) \
    Declaration(Class(:C3)) Declaration(ObjectProperty(:R0)) Declaration(ObjectProperty(:R1)) \
    Declaration(NamedIndividual(:I0)) Declaration(NamedIndividual(:I1)) Declaration(NamedIndividual(:I2))";

pub const IN_EL: &[&str] = &[
    "SubClassOf(C C)",
    "SubClassOf(C ObjectSomeValuesFrom(R C))",
    "SubClassOf(ObjectSomeValuesFrom(R C) C)",
    "EquivalentClasses(C ObjectIntersectionOf(C ObjectSomeValuesFrom(R C)))",
    "SubClassOf(Annotation(Annotation(rdfs:label \"inner\") rdfs:comment \"why\") C ObjectSomeValuesFrom(R C))",
    "SubObjectPropertyOf(R R)",
    "ObjectPropertyDomain(R C)",
    "ClassAssertion(C I)",
    "ClassAssertion(Annotation(rdfs:comment \"seen\") C I)",
    "ClassAssertion(ObjectSomeValuesFrom(R C) I)",
    "ObjectPropertyAssertion(R I I)",
];

pub const BEYOND_EL: &[&str] = &[
    "SubClassOf(C ObjectUnionOf(:C0 :C1 :C2))",
    "SubClassOf(C ObjectAllValuesFrom(R C))",
    "SubClassOf(C ObjectMaxCardinality(1 R C))",
    "SubClassOf(C ObjectHasValue(R I))",
    "SubClassOf(ObjectComplementOf(C) C)",
    "DisjointClasses(:C1 :C2 :C3)",
    "ObjectPropertyRange(R C)",
    "SymmetricObjectProperty(R)",
    "NegativeObjectPropertyAssertion(R I I)",
    "DifferentIndividuals(:I0 :I1 :I2)",
];

/// In Manchester syntax.
pub const EXPRESSIONS: &[&str] = &[
    "C",
    "C",
    "R some C",
    "C and R some C",
    "R some (C and R some C)",
    "C and C",
    "C or C",
    "not C",
    "R only C",
    "R min 2 C",
    "R value I",
    "{I}",
    "inverse R some C",
];

/// One of the templates, with a random entity for each `C`, `R` and `I`.
pub fn fill(dice: &mut Dice, templates: &[&str], prefix: &str) -> String {
    let template = templates[dice.below(templates.len())];
    let fill = |word: &str| {
        let letter = word.trim_end_matches([' ', ')', '}']);
        let count = match letter {
            "C" => 4,
            "R" => 2,
            "I" => 3,
            _ => return word.to_owned(),
        };
        format!("{prefix}{letter}{}{}", dice.below(count), &word[1..])
    };
    template.split_inclusive([' ', '(', ')', '{', '}']).map(fill).collect()
}

/// Every other case is in EL.
pub fn axiom(dice: &mut Dice, case: u64) -> String {
    let templates = if case.is_multiple_of(2) || dice.below(3) > 0 { IN_EL } else { BEYOND_EL };
    fill(dice, templates, ":")
}
