//! Random graphs as statements of Turtle, over so few names that their axioms meet.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;

#[derive(Clone, Copy, PartialEq)]
pub enum Vocabulary {
    /// Classes, properties and individuals keep to their places.
    Plain,
    /// Any name may stand anywhere, and so may those of RDF and OWL.
    Reflective,
}

const CLASSES: &[&str] = &[":A", ":B", ":C", ":D", ":E", ":A", ":B", ":C", "owl:Thing"];
const PROPERTIES: &[&str] = &[":p", ":q", ":r", ":s"];
const INDIVIDUALS: &[&str] = &[":a", ":b", ":c", ":d", ":e", "_:f"];
const LITERALS: &[&str] = &[
    "1",
    "1.0",
    "\"01\"^^xsd:byte",
    "-2",
    "\"x\"",
    "\"x\"^^xsd:token",
    "\"x\"@en",
    "\"x\"^^xsd:int",
    "\"2/2\"^^owl:rational",
    "\"u\"^^:unknown",
    "\"v\"^^:unknown",
];
const DATATYPES: &[&str] = &["xsd:integer", "xsd:string", "xsd:nonNegativeInteger", "rdfs:Literal"];
const BUILT_IN_PROPERTIES: &[&str] = &[
    "rdf:type",
    "owl:sameAs",
    "owl:differentFrom",
    "rdfs:subClassOf",
    "rdfs:subPropertyOf",
    "rdfs:domain",
    "owl:inverseOf",
    "owl:disjointWith",
    "rdf:first",
    "rdf:rest",
    "owl:onProperty",
    "rdf:_2",
    "rdf:type",
    "owl:sameAs",
];
const BUILT_IN_CLASSES: &[&str] =
    &["owl:Class", "owl:TransitiveProperty", "owl:FunctionalProperty", "owl:Nothing", "xsd:int"];

/// Forms with their weights. `C`, `P`, `I`, `L` and `D` stand for a class, a property, an individual, a literal and a
/// datatype, and a `*` after one for a list of them.
const FORMS: &[(u32, &str)] = &[
    (24, "I a C"),
    (40, "I P I"),
    (5, "I P L"),
    (2, "I owl:sameAs I"),
    (1, "I owl:sameAs L"),
    (2, "I owl:differentFrom I"),
    (5, "C rdfs:subClassOf C"),
    (2, "C owl:equivalentClass C"),
    (1, "C a owl:Class"),
    (1, "C owl:disjointWith C"),
    (1, "C owl:complementOf C"),
    (3, "C owl:intersectionOf C*"),
    (2, "C owl:unionOf C*"),
    (1, "C owl:oneOf I*"),
    (2, "C owl:hasKey P*"),
    (4, "C owl:onProperty P ; owl:someValuesFrom C"),
    (1, "C owl:onProperty P ; owl:someValuesFrom D"),
    (4, "C owl:onProperty P ; owl:allValuesFrom C"),
    (2, "C owl:onProperty P ; owl:hasValue I"),
    (1, "C owl:onProperty P ; owl:hasValue L"),
    (1, "C owl:onProperty P ; owl:maxCardinality 0"),
    (2, "C owl:onProperty P ; owl:maxCardinality 1"),
    (1, "C owl:onProperty P ; owl:maxQualifiedCardinality 0 ; owl:onClass C"),
    (2, "C owl:onProperty P ; owl:maxQualifiedCardinality 1 ; owl:onClass C"),
    (4, "P rdfs:subPropertyOf P"),
    (1, "P owl:equivalentProperty P"),
    (2, "P owl:inverseOf P"),
    (3, "P owl:propertyChainAxiom P*"),
    (2, "P rdfs:domain C"),
    (2, "P rdfs:range C"),
    (1, "P rdfs:range D"),
    (1, "P owl:propertyDisjointWith P"),
    (1, "P a owl:ObjectProperty"),
    (1, "P a owl:DatatypeProperty"),
    (2, "P a owl:TransitiveProperty"),
    (2, "P a owl:SymmetricProperty"),
    (1, "P a owl:FunctionalProperty"),
    (1, "P a owl:InverseFunctionalProperty"),
    (1, "P a owl:IrreflexiveProperty"),
    (1, "P a owl:AsymmetricProperty"),
    (1, "[] a owl:AllDifferent ; owl:members I*"),
    (1, "[] a owl:AllDifferent ; owl:distinctMembers I*"),
    (1, "[] a owl:AllDisjointClasses ; owl:members C*"),
    (1, "[] a owl:AllDisjointProperties ; owl:members P*"),
    (1, "[] owl:sourceIndividual I ; owl:assertionProperty P ; owl:targetIndividual I"),
    (1, "[] owl:sourceIndividual I ; owl:assertionProperty P ; owl:targetValue L"),
];

const REFLECTIVE_FORMS: &[(u32, &str)] =
    &[(2, "C owl:sameAs C"), (2, "P owl:sameAs P"), (6, "C P C"), (6, "P P P"), (3, "P P C"), (3, "P a C")];

const NETWORK_FORMS: &[(u32, &str)] = &[
    (3, "P a owl:TransitiveProperty"),
    (1, "P a owl:SymmetricProperty"),
    (1, "P rdfs:subPropertyOf P"),
    (1, "P owl:inverseOf P"),
    (3, "P owl:propertyChainAxiom P*"),
    (2, "C owl:onProperty P ; owl:someValuesFrom C"),
    (2, "C owl:onProperty P ; owl:allValuesFrom C"),
    (1, "C owl:onProperty P ; owl:hasValue :n0"),
    (1, "C owl:onProperty P ; owl:maxQualifiedCardinality 1 ; owl:onClass C"),
];

fn term(letter: &str, vocabulary: Vocabulary) -> Option<BoxedStrategy<&'static str>> {
    let (usual, built_in) = match letter {
        "C" => (CLASSES, BUILT_IN_CLASSES),
        "P" => (PROPERTIES, BUILT_IN_PROPERTIES),
        "I" => (INDIVIDUALS, CLASSES),
        "L" => (LITERALS, LITERALS),
        "D" => (DATATYPES, DATATYPES),
        _ => return None,
    };
    Some(match vocabulary {
        Vocabulary::Plain => select(usual).boxed(),
        Vocabulary::Reflective => prop_oneof![6 => select(usual), 1 => select(built_in)].boxed(),
    })
}

fn statement(
    forms: impl Iterator<Item = &'static (u32, &'static str)>,
    vocabulary: Vocabulary,
) -> impl Strategy<Value = String> {
    let word = |word: &'static str| match (
        term(word, vocabulary),
        word.strip_suffix('*').and_then(|letter| term(letter, vocabulary)),
    ) {
        (Some(term), _) => term.prop_map(String::from).boxed(),
        (_, Some(term)) => prop::collection::vec(term, 0..5).prop_map(|terms| format!("({})", terms.join(" "))).boxed(),
        _ => Just(word.to_owned()).boxed(),
    };
    let form = |&(weight, form): &(u32, &'static str)| {
        (weight, form.split(' ').map(word).collect::<Vec<_>>().prop_map(|words| words.join(" ") + " ."))
    };
    Union::new_weighted(forms.map(form).collect())
}

pub fn ontology(vocabulary: Vocabulary) -> impl Strategy<Value = Vec<String>> {
    let reflective = REFLECTIVE_FORMS.iter().filter(move |_| vocabulary == Vocabulary::Reflective);
    prop::collection::vec(statement(FORMS.iter().chain(reflective), vocabulary), 1..28)
}

/// Long, sparse paths, on which rules fire for many rounds with few new facts in each.
pub fn network() -> impl Strategy<Value = Vec<String>> {
    let edge = (0..40, select(PROPERTIES), -1..4)
        .prop_map(|(from, property, step)| format!(":n{from} {property} :n{} .", from + step));
    let typed = (0..40, select(CLASSES)).prop_map(|(node, class)| format!(":n{node} a {class} ."));
    let axioms = prop::collection::vec(statement(NETWORK_FORMS.iter(), Vocabulary::Plain), 1..7);
    (axioms, prop::collection::vec(edge, 0..150), prop::collection::vec(typed, 0..6))
        .prop_map(|parts| <[_; 3]>::from(parts).concat())
}
