//! Small random ontologies over few names, and the plain way to ask them.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use surnia_owl::{Factory, Node, Notes, Ontology};
use surnia_reasoner::justify::premise_of;
use surnia_reasoner::{Engine, Solver};
use surnia_tables::Graph;

/// `C` is a class, `R` an object property, `S` a simple one, `D` a data property and `I` an individual.
pub const FOR_RULES: &[&str] = &[
    "SubClassOf(C C)",
    "SubClassOf(C C)",
    "EquivalentClasses(C ObjectIntersectionOf(C C))",
    "SubClassOf(ObjectSomeValuesFrom(R C) C)",
    "SubClassOf(ObjectUnionOf(C C) C)",
    "SubClassOf(C ObjectAllValuesFrom(R C))",
    "SubClassOf(C ObjectMaxCardinality(1 S C))",
    "SubClassOf(C ObjectHasValue(R I))",
    "SubClassOf(ObjectOneOf(I I) C)",
    "SubClassOf(DataSomeValuesFrom(D xsd:byte) C)",
    "SubClassOf(DataHasValue(D \"01\"^^xsd:integer) C)",
    "SubObjectPropertyOf(S R)",
    "SubObjectPropertyOf(ObjectPropertyChain(<e:R0> S) <e:R0>)",
    "InverseObjectProperties(S S)",
    "SymmetricObjectProperty(R)",
    "TransitiveObjectProperty(R)",
    "FunctionalObjectProperty(S)",
    "InverseFunctionalObjectProperty(S)",
    "ObjectPropertyDomain(R C)",
    "ObjectPropertyRange(S C)",
    "SubDataPropertyOf(D D)",
    "DataPropertyDomain(D C)",
    "HasKey(C (S) ())",
    "HasKey(C () (D))",
    "SameIndividual(I I)",
    "ClassAssertion(C I)",
    "ClassAssertion(C I)",
    "ObjectPropertyAssertion(R I I)",
    "ObjectPropertyAssertion(S I I)",
    "DataPropertyAssertion(D I \"1\"^^xsd:int)",
];

const OTHERS: &[&str] = &[
    "SubClassOf(C C)",
    "SubClassOf(C ObjectSomeValuesFrom(R C))",
    "SubClassOf(C ObjectSomeValuesFrom(S C))",
    "SubClassOf(C ObjectUnionOf(C C))",
    "SubClassOf(ObjectComplementOf(C) C)",
    "SubClassOf(ObjectAllValuesFrom(R C) C)",
    "SubClassOf(C ObjectMinCardinality(2 S C))",
    "SubClassOf(ObjectMaxCardinality(1 S C) C)",
    "EquivalentClasses(C ObjectExactCardinality(0 S C))",
    "SubClassOf(C ObjectExactCardinality(1 S))",
    "SubClassOf(C ObjectHasSelf(S))",
    "SubClassOf(C ObjectOneOf(I))",
    "SubClassOf(owl:Thing ObjectOneOf(I))",
    "SubClassOf(C ObjectAllValuesFrom(owl:topObjectProperty C))",
    "SubObjectPropertyOf(R owl:bottomObjectProperty)",
    "DisjointClasses(C C)",
    "DisjointClasses(C C C)",
    "DisjointUnion(C C C)",
    "DisjointObjectProperties(S S)",
    "ReflexiveObjectProperty(R)",
    "IrreflexiveObjectProperty(S)",
    "AsymmetricObjectProperty(S)",
    "FunctionalDataProperty(D)",
    "DataPropertyRange(D xsd:boolean)",
    "SubClassOf(C DataMinCardinality(3 D xsd:boolean))",
    "SubClassOf(C DataMinCardinality(2 D))",
    "SubClassOf(DataAllValuesFrom(D xsd:boolean) C)",
    "DifferentIndividuals(I I)",
    "NegativeObjectPropertyAssertion(R I I)",
    "ClassAssertion(ObjectComplementOf(C) I)",
];

pub fn config(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() }
}

pub fn axiom_of(templates: Vec<&'static str>) -> impl Strategy<Value = String> {
    (select(templates), prop::collection::vec(0..6u8, 5)).prop_map(|(template, numbers)| {
        let mut numbers = numbers.into_iter();
        let mut name = |word: &str| match word.split_at(1) {
            (kind @ ("C" | "I"), end @ (" " | ")")) => format!("<e:{kind}{}>{end}", numbers.next().unwrap() % 3),
            (kind @ ("R" | "S" | "D"), end @ (" " | ")")) => format!("<e:{kind}{}>{end}", numbers.next().unwrap() % 2),
            _ => word.to_owned(),
        };
        template.split_inclusive(['(', ')', ' ']).map(&mut name).collect()
    })
}

pub fn axiom() -> impl Strategy<Value = String> {
    axiom_of([FOR_RULES, OTHERS].concat())
}

pub fn read(axioms: &[String], factory: &mut Factory) -> Ontology {
    surnia_functional::read(&format!("Ontology({})", axioms.join(" ")), None, factory, &mut Notes::default()).unwrap()
}

/// A node for each axiom.
pub fn nodes(ontology: &Ontology, factory: &mut Factory) -> Vec<Node> {
    let rows = ontology.assertions.triples().map(|row| factory.assertion(row));
    ontology.axioms.iter().map(|axiom| axiom.body).chain(rows).collect()
}

/// What the tableau alone says, with no module. Without a conclusion, the question is that of inconsistency.
pub fn entail(axioms: impl IntoIterator<Item = Node>, conclusion: &[Node], factory: &mut Factory) -> bool {
    let premise = premise_of(axioms, Graph::default(), factory);
    let mut solver = Solver { engine: Some(Engine::Tableau), ..Solver::new(factory, &premise) };
    let holds = solver.entails(conclusion).map_or(true, |found| found.failed.is_empty() && !conclusion.is_empty());
    assert_eq!(solver.work.gaps, []);
    holds
}
