//! Seeded random ontologies in Turtle. `CASES` and `SEED` make a longer or another run.
//!
//! In a template, `C` is any class, `P` any object property, `D` any data property, `U` any property without an OWL
//! type, `A` any annotation property, `I` any named individual, `B` any blank node and `L` any literal.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub const PREFIXES: &str = "PREFIX : <urn:x:> PREFIX owl: <http://www.w3.org/2002/07/owl#> \
    PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> \
    PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX swrl: <http://www.w3.org/2003/11/swrl#> \
    PREFIX swrla: <http://swrl.stanford.edu/ontologies/3.3/swrla.owl#>\n";

pub const RL: &[&str] = &[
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
pub const FURTHER: &[&str] = &[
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
pub const EXISTENTIAL: &[&str] = &[
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom C ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty [ owl:inverseOf P ] ; owl:someValuesFrom C ]",
    "C owl:equivalentClass [ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom C ]",
    "C owl:equivalentClass [ a owl:Class ; owl:intersectionOf ( C [ a owl:Restriction ; owl:onProperty P ; \
        owl:someValuesFrom C ] ) ]",
    "P rdfs:range [ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom owl:Thing ]",
    "I a [ a owl:Restriction ; owl:onProperty P ; owl:someValuesFrom [ a owl:Restriction ; owl:onProperty P ; \
        owl:someValuesFrom C ] ]",
];
pub const NOMINAL: &[&str] = &[
    ":C0 rdfs:subClassOf [ a owl:Restriction ; owl:onProperty P ; owl:hasValue I ] . :i0 a :C0",
    ":C1 rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p0 ; owl:hasValue I ] . :i1 a :C1 . \
        [ a owl:Restriction ; owl:onProperty :p0 ; owl:someValuesFrom C ] rdfs:subClassOf C",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p1 ; owl:hasValue I ] . :p1 rdfs:range :C2 . \
        :C2 owl:disjointWith :C3",
];
pub const OUTSIDE_DL: &[&str] = &[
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
/// RDF as people write it. Each reading of the manual has its lines.
pub const UNTIDY: &[&str] = &[
    "U rdfs:domain C",
    "U a rdf:Property ; rdfs:domain C",
    "U rdfs:range C",
    "U rdfs:range xsd:integer",
    "U rdfs:subPropertyOf U",
    "U rdfs:subPropertyOf P",
    "U rdfs:subPropertyOf D",
    "P rdfs:subPropertyOf U",
    "U owl:equivalentProperty U",
    "U owl:sameAs P",
    "U a owl:FunctionalProperty",
    "U a owl:InverseFunctionalProperty",
    "U owl:inverseOf P",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty U ; owl:maxCardinality 1 ]",
    "C owl:hasKey ( U )",
    "C owl:hasKey ( D )",
    "C owl:hasKey ( P )",
    ":a0 a owl:AnnotationProperty ; rdfs:subPropertyOf A ; rdfs:domain C",
    ":a1 a owl:AnnotationProperty ; owl:equivalentProperty A",
    ":a1 a owl:AnnotationProperty , owl:DatatypeProperty , owl:FunctionalProperty",
    ":a0 a owl:AnnotationProperty ; rdfs:subPropertyOf D",
    "U rdfs:subPropertyOf A",
    "D rdfs:subPropertyOf A",
    "C owl:sameAs C",
    "P a owl:FunctionalProperty . :i0 :p0 C , C",
    ":p1 a owl:FunctionalProperty . :i1 :p1 C , C",
    ":p2 a owl:FunctionalProperty . :i2 :p2 P , P , I",
    ":p3 a owl:FunctionalProperty . :i3 :p3 rdf:type , I",
    "D rdfs:range xsd:date",
    "D rdfs:range rdf:langString",
    "D a owl:FunctionalProperty",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty D ; owl:maxQualifiedCardinality 1 ; owl:onDataRange xsd:integer ]",
    "C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty D ; owl:maxQualifiedCardinality 1 ; owl:onDataRange xsd:date ]",
    "xsd:positiveInteger owl:equivalentClass <urn:Count> . <urn:Count> a rdfs:Datatype . D rdfs:range <urn:Count>",
    "P rdfs:range rdfs:Resource",
    "P rdfs:domain owl:TransitiveProperty",
    "owl:Class rdfs:subClassOf C",
    ":p0 a owl:TransitiveProperty , owl:FunctionalProperty",
    ":p1 a owl:TransitiveProperty , owl:IrreflexiveProperty",
    ":p2 a owl:TransitiveProperty . C owl:equivalentClass [ a owl:Restriction ; owl:onProperty :p2 ; owl:minCardinality 1 ]",
    "[ a owl:Restriction ; owl:onProperty P ]",
    "I :items ( I L )",
    "[ a swrl:Imp ; swrla:isRuleEnabled false ; swrl:body ( [ a swrl:ClassAtom ; swrl:classPredicate C ; swrl:argument1 :x ] ) ; \
        swrl:head ( [ a swrl:ClassAtom ; swrl:classPredicate C ; swrl:argument1 :x ] ) ] . :x a swrl:Variable",
];
pub const UNTIDY_ASSERTIONS: &[&str] = &[
    "I U I",
    "I U I",
    "I U L",
    "I U L",
    "I A L",
    "I A I",
    "C A L",
    "I P L",
    "I D I",
    "I P C",
    "C a C",
    "B a C",
    "B a C ; D L",
    "B P I",
    "I P B",
    "B P B",
    "B owl:sameAs I",
    "I D '2020-01-01'^^xsd:date",
    "I D '2021-02-03'^^xsd:date",
    "I D 'n/a'^^xsd:integer",
    "I D '2/2'^^owl:rational",
    "I D 'o'^^<urn:Unknown>",
    "I D 'a'@en",
    "I D '1e-400'^^xsd:double",
    "I D 0e0",
];
pub const ASSERTIONS: &[&str] = &["I a C", "I a C", "I P I", "I P I", "I P I", "I P I", "I D L", "I owl:sameAs I"];
pub const RARE: &[&str] = &[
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

pub struct Dice(TestRng);

/// A number from the environment.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

impl Dice {
    pub fn for_case(case: u64) -> Self {
        let seed = [setting("SEED", 1), case, 0, 0].map(u64::to_le_bytes).concat();
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed))
    }

    /// Declarations for most names, and up to so many axioms from each list.
    pub fn schema(&mut self, mix: &[(&[&str], usize)]) -> String {
        let mut schema = String::new();
        for (name, count, kind) in [("C", 5, "Class"), ("p", 4, "ObjectProperty"), ("d", 2, "DatatypeProperty")] {
            schema.extend((0..count).filter(|_| self.below(10) > 0).map(|n| format!(":{name}{n} a owl:{kind} .\n")));
        }
        for &(templates, most) in mix {
            schema.extend((0..=self.below(most)).map(|_| self.fill(templates) + " .\n"));
        }
        schema
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn fill(&mut self, templates: &[&str]) -> String {
        let words = templates[self.below(templates.len())].split(' ').map(|word| match word {
            "C" => format!(":C{}", self.below(5)),
            "P" => format!(":p{}", self.below(4)),
            "D" => format!(":d{}", self.below(2)),
            "U" => format!(":u{}", self.below(3)),
            "A" => ["rdfs:label", ":a0", ":a1"][self.below(3)].to_owned(),
            "B" => format!("_:b{}", self.below(2)),
            "I" => format!(":i{}", self.below(7)),
            "L" => ["1", "1", "2", "2", "3", "1.0", "'a'"][self.below(7)].to_owned(),
            word => word.to_owned(),
        });
        words.collect::<Vec<_>>().join(" ")
    }

    pub fn assertion(&mut self) -> String {
        let templates = if self.below(8) == 0 { RARE } else { ASSERTIONS };
        let triple = self.fill(templates);
        if self.below(6) == 0 { format!("GRAPH :g{} {{ {triple} }}", self.below(2)) } else { triple + " ." }
    }
}
