//! Seeded random schemas and changes. `CASES` and `SEED` make a longer or another run.

use std::collections::BTreeSet;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use surnia::{Engine, Kind, Reasoner};

use crate::Subject;

/// In these, `C` is any class, `P` any object property, `D` any data property, `I` any individual and `L` any literal.
const RL: &[&str] = &[
    "C rdfs:subClassOf C",
    "C rdfs:subClassOf C",
    "P rdfs:subPropertyOf P",
    "P owl:inverseOf P",
    "P rdfs:domain C",
    "P rdfs:range C",
    "P a owl:TransitiveProperty",
    "P a owl:SymmetricProperty",
    "P a owl:FunctionalProperty",
    "P a owl:InverseFunctionalProperty",
    "P owl:propertyChainAxiom ( P P )",
    "P owl:propertyChainAxiom ( P P P )",
    "[ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom C ] rdfs:subClassOf C",
    "[ a owl:Restriction ; owl:onProperty [ owl:inverseOf P ] ; owl:someValuesFrom C ] rdfs:subClassOf C",
    "[ a owl:Restriction ; owl:onProperty P ; owl:hasValue I ] rdfs:subClassOf C",
    "[ a owl:Class ; owl:intersectionOf ( C C ) ] rdfs:subClassOf C",
    "[ a owl:Class ; owl:oneOf ( I I ) ] rdfs:subClassOf C",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:allValuesFrom C ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:hasValue I ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:maxCardinality 1 ]",
    "C owl:equivalentClass [ a owl:Restriction ; owl:onProperty D ; owl:hasValue L ]",
    "[ a owl:Restriction ; owl:onProperty D ; owl:someValuesFrom xsd:integer ] rdfs:subClassOf C",
    "C owl:disjointWith C",
    "[] a owl:AllDisjointClasses ; owl:members ( :C0 :C2 :C4 )",
    "[] a owl:AllDifferent ; owl:members ( :i0 :i1 :i2 )",
    "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual I ; owl:assertionProperty P ; owl:targetIndividual I",
    "P owl:propertyDisjointWith P",
    "P a owl:AsymmetricProperty",
    "C owl:hasKey ( D )",
    "D rdfs:subPropertyOf D",
    "D rdfs:domain C",
    "D rdfs:range xsd:decimal",
    "D a owl:FunctionalProperty",
];
const FURTHER: &[&str] = &[
    "owl:Thing rdfs:subClassOf C",
    "owl:Thing rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:allValuesFrom C ]",
    "owl:Thing rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:hasValue I ]",
    "owl:Thing owl:hasKey ( P )",
    "C owl:hasKey ( P D )",
    "C rdfs:subClassOf owl:Nothing",
    "C owl:equivalentClass C",
    "P owl:equivalentProperty P",
    "P a owl:IrreflexiveProperty",
    "P a owl:ReflexiveProperty",
    "P rdfs:subPropertyOf owl:topObjectProperty",
    "P rdfs:subPropertyOf owl:bottomObjectProperty",
    "P owl:propertyChainAxiom ( P [ owl:inverseOf P ] )",
    "[ a owl:Restriction ; owl:onProperty P ; owl:hasSelf true ] rdfs:subClassOf C",
    "[ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom owl:Thing ] rdfs:subClassOf C",
    "[ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom [ a owl:Class ; owl:oneOf ( I ) ] ] rdfs:subClassOf C",
    "[ a owl:Restriction ; owl:onProperty D ; owl:someValuesFrom rdfs:Literal ] rdfs:subClassOf C",
    "[ a owl:Restriction ; owl:onProperty D ; owl:someValuesFrom xsd:string ] rdfs:subClassOf C",
    "[ a owl:Class ; owl:unionOf ( C C ) ] rdfs:subClassOf C",
    "C rdfs:subClassOf [ a owl:Class ; owl:complementOf C ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:maxCardinality 0 ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:maxQualifiedCardinality 1 ; owl:onClass C ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty D ; owl:maxCardinality 1 ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty D ; owl:allValuesFrom xsd:positiveInteger ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty D ; owl:someValuesFrom xsd:integer ]",
    "I a [ a owl:Restriction ; owl:onProperty P ; owl:allValuesFrom C ]",
    "D owl:propertyDisjointWith D",
    "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual I ; owl:assertionProperty D ; owl:targetValue L",
    "[] a owl:Axiom ; owl:annotatedSource I ; owl:annotatedProperty P ; owl:annotatedTarget I ; rdfs:label 'x'",
    ":note a owl:AnnotationProperty ; rdfs:domain C ; rdfs:subPropertyOf rdfs:seeAlso",
    "D rdfs:subPropertyOf rdfs:label",
    "rdfs:label rdfs:domain C",
    "I a owl:NamedIndividual",
];
const EXISTENTIAL: &[&str] = &[
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom C ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty [ owl:inverseOf P ] ; owl:someValuesFrom C ]",
    "C owl:equivalentClass [ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom C ]",
    "C owl:equivalentClass [ a owl:Class ; owl:intersectionOf ( C [ a owl:Restriction ; owl:onProperty P ; \
        owl:someValuesFrom C ] ) ]",
    "P rdfs:range [ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom owl:Thing ]",
    "I a [ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom [ a owl:Restriction ; owl:onProperty P ; \
        owl:someValuesFrom C ] ]",
];
const NOMINAL: &[&str] = &[
    ":C0 rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:hasValue I ] . :i0 a :C0",
    ":C1 rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p0 ; owl:hasValue I ] . :i1 a :C1 . \
        [ a owl:Restriction ; owl:onProperty :p0 ; owl:someValuesFrom C ] rdfs:subClassOf C",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p1 ; owl:hasValue I ] . :p1 rdfs:range :C2 . \
        :C2 owl:disjointWith :C3",
];
const OUTSIDE_DL: &[&str] = &[
    "C owl:sameAs C",
    "P owl:sameAs P",
    "P rdfs:subPropertyOf owl:sameAs",
    "P rdfs:subPropertyOf rdf:type",
    "P rdfs:subPropertyOf rdfs:subClassOf",
    "P rdfs:subPropertyOf D",
    "P rdfs:range owl:Class",
    "D a owl:InverseFunctionalProperty",
    "I P L",
    "I D \"2020-01-01\"^^xsd:date",
];
const ASSERTIONS: &[&str] = &["I a C", "I a C", "I P I", "I P I", "I P I", "I P I", "I D L", "I owl:sameAs I"];
const RARE: &[&str] = &[
    "I owl:differentFrom I",
    "I rdfs:label L",
    "I :note I",
    "I a owl:NamedIndividual",
    "I a :New",
    "I D \"2021-02-03\"^^xsd:date",
    "C rdfs:subClassOf C",
    "C P I",
    "C owl:sameAs I",
    "C a C",
    "C rdfs:label L",
    "I a owl:Thing",
    "I D 'a'@en",
    "I D 'a'^^xsd:token",
    "I D 1e0",
    "I D -1",
    "I D '2020-01-01T01:00:00+01:00'^^xsd:dateTime",
    "I D '2020-01-01T00:00:00Z'^^xsd:dateTime",
];

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn fill(&mut self, templates: &[&str]) -> String {
        let words = templates[self.below(templates.len())].split(' ').map(|word| match word {
            "C" => format!(":C{}", self.below(5)),
            "P" => format!(":p{}", self.below(4)),
            "D" => format!(":d{}", self.below(2)),
            "I" => format!(":i{}", self.below(7)),
            "L" => ["1", "1", "2", "2", "3", "1.0", "'a'"][self.below(7)].to_owned(),
            word => word.to_owned(),
        });
        words.collect::<Vec<_>>().join(" ")
    }

    fn assertion(&mut self) -> String {
        let templates = if self.below(8) == 0 { RARE } else { ASSERTIONS };
        let triple = self.fill(templates);
        if self.below(6) == 0 { format!("GRAPH :g{} {{ {triple} }}", self.below(2)) } else { triple + " ." }
    }
}

/// Runs random cases with so many axioms from each list, and gives the share of updates that were incremental.
fn run(reasoner: &Reasoner, mix: &[(&[&str], usize)]) -> f64 {
    let number = |name, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (mut incremental, mut all) = (0, 0);
    for case in 0..number("CASES", 30) {
        let seed = [number("SEED", 1), case, 0, 0].map(u64::to_le_bytes).concat();
        let dice = &mut Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &seed));
        let mut schema = String::new();
        for (name, count, kind) in [("C", 5, "Class"), ("p", 4, "ObjectProperty"), ("d", 2, "DatatypeProperty")] {
            schema.extend((0..count).filter(|_| dice.below(10) > 0).map(|n| format!(":{name}{n} a owl:{kind} .\n")));
        }
        for &(templates, most) in mix {
            schema.extend((0..=dice.below(most)).map(|_| dice.fill(templates) + " .\n"));
        }
        let mut present: BTreeSet<String> = (0..dice.below(10)).map(|_| dice.assertion()).collect();
        let ontology = schema + &present.iter().cloned().collect::<Vec<_>>().join("\n");
        let Ok(subject) = Subject::new(reasoner.clone(), &ontology) else { continue };
        println!("== case {case}\n{ontology}");
        for _ in 0..12 {
            let gone = Vec::from_iter(present.iter().filter(|_| dice.below(6) == 0).cloned());
            let new = Vec::from_iter((0..dice.below(4)).map(|_| dice.assertion()));
            let sparql = format!("DELETE DATA {{ {} }} ; INSERT DATA {{ {} }}", gone.join(" "), new.join(" "));
            println!("{sparql}");
            if let Some(updated) = subject.check(&sparql).filter(|it| it.added + it.removed > 0) {
                present.retain(|line| !gone.contains(line));
                present.extend(new);
                (incremental, all) = (incremental + u32::from(updated.is_incremental), all + 1);
            }
        }
    }
    f64::from(incremental) / f64::from(all)
}

#[track_caller]
fn is_at_least(share: f64, least: f64) {
    assert!(share >= least, "only {share} of the updates were incremental");
}

#[test]
fn in_rl_with_equality_chains_and_recursion() {
    is_at_least(run(&Reasoner::new(), &[(RL, 9)]), 0.35);
}

#[test]
fn with_the_rarer_constructs() {
    is_at_least(run(&Reasoner::new(), &[(RL, 3), (FURTHER, 3)]), 0.15);
}

#[test]
fn with_the_rarer_constructs_and_existential_restrictions() {
    is_at_least(run(&Reasoner::new(), &[(RL, 2), (FURTHER, 2), (EXISTENTIAL, 2)]), 0.1);
}

#[test]
fn with_the_rarer_constructs_and_nominals_or_outside_dl() {
    is_at_least(run(&Reasoner::new(), &[(RL, 2), (FURTHER, 2), (NOMINAL, 1)]), 0.05);
    is_at_least(run(&Reasoner::new(), &[(RL, 2), (FURTHER, 2), (OUTSIDE_DL, 1)]), 0.05);
}

#[test]
fn with_existential_restrictions() {
    is_at_least(run(&Reasoner::new(), &[(RL, 5), (EXISTENTIAL, 3)]), 0.2);
}

#[test]
fn with_nominals_that_can_change_the_hierarchy() {
    is_at_least(run(&Reasoner::new(), &[(RL, 4), (NOMINAL, 2)]), 0.1);
}

#[test]
fn outside_dl() {
    is_at_least(run(&Reasoner::new(), &[(RL, 6), (OUTSIDE_DL, 2)]), 0.15);
}

#[test]
fn with_the_rules_alone_and_some_kinds() {
    let reasoner = Reasoner::new().engine(Engine::Rl).infer([Kind::Types, Kind::Values, Kind::Classes]);
    is_at_least(run(&reasoner, &[(RL, 9), (EXISTENTIAL, 1)]), 0.35);
}
