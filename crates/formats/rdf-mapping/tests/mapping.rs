//! Graphs in Turtle against ontologies in functional syntax.

use std::sync::Arc;

use surnia_owl::testing::{comparable, random};
use surnia_owl::{Factory, Notes, Ontology, Tag};
use surnia_rdf_mapping::{Mapped, from_rdf, to_rdf};
use surnia_tables::{Graph, TermId, Triple};

const DECLARED: &str = ":A a owl:Class . :B a owl:Class . :o a owl:ObjectProperty . :d a owl:DatatypeProperty .";

fn graph(turtle: &str, factory: &mut Factory) -> Graph {
    let mut parser = oxttl::TurtleParser::new();
    let own = [("", "e:"), ("swrl", "http://www.w3.org/2003/11/swrl#")];
    for (prefix, namespace) in surnia_tables::vocabulary::PREFIXES.into_iter().chain(own) {
        parser = parser.with_prefix(prefix, namespace).unwrap();
    }
    let dictionary = &mut factory.dictionary;
    let triples = parser.for_slice(turtle).map(Result::unwrap);
    triples
        .map(|t| [dictionary.intern(&t.subject), dictionary.intern(&t.predicate), dictionary.intern(&t.object)])
        .collect()
}

fn ontology(content: &str, factory: &mut Factory) -> Ontology {
    let text = format!("Prefix(:=<e:>) Ontology({content})");
    surnia_functional::read(&text, None, factory, &mut Notes::default()).unwrap()
}

/// Checks the content of a graph whose imports are [`DECLARED`], and that there is one note with each phrase.
#[track_caller]
fn check(turtle: &str, content: &str, phrases: &[&str]) -> Mapped {
    let mut factory = Factory::default();
    let mut notes = Notes::default();
    let triples = graph(turtle, &mut factory);
    let context = graph(DECLARED, &mut factory);
    let mapped = from_rdf(&triples, &context, &mut factory, &mut notes);
    let expected = ontology(content, &mut factory);
    assert_eq!(comparable(&mapped.ontology, &factory), comparable(&expected, &factory), "{turtle:.300}");
    let has = |phrase: &&str| notes.0.iter().any(|note| note.kind.contains(phrase));
    assert!(notes.0.len() == phrases.len() && phrases.iter().all(has), "{turtle:.300}: {notes:?}");
    assert_eq!(notes.0.iter().any(|note| note.is_loss), !mapped.unmapped.is_empty());
    mapped
}

/// Whether RDF has only an equivalent form for some axiom.
fn changes_form(ontology: &Ontology, factory: &Factory) -> bool {
    use Tag::*;
    let mut changes = false;
    ontology.for_each(factory, |axiom| {
        changes |= match axiom.tag {
            EquivalentClasses | EquivalentObjectProperties | EquivalentDataProperties | SameIndividual => {
                axiom.arguments.len() > 2
            }
            ObjectPropertyAssertion | InverseObjectProperties => axiom.arguments[0].tag() == ObjectInverseOf,
            _ => false,
        };
    });
    changes
}

#[test]
fn random_ontologies_read_back() {
    let mut compared = 0;
    for seed in 0..1500 {
        let mut factory = Factory::default();
        let mut notes = Notes::default();
        let ontology = random(seed, &mut factory);
        let (graph, lost) = to_rdf(&ontology, &mut factory);
        let mapped = from_rdf(&graph, &Graph::default(), &mut factory, &mut notes);
        assert_eq!((lost, notes), Default::default(), "seed {seed}");
        assert!(mapped.is_owl_2_dl_graph && mapped.has_header && mapped.undeclared.is_empty());
        if !changes_form(&ontology, &factory) {
            assert_eq!(comparable(&mapped.ontology, &factory), comparable(&ontology, &factory), "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 800, "{compared}");
}

#[test]
fn damaged_graphs_are_read_and_what_is_unmapped_is_counted() {
    for seed in 0..1500_u64 {
        let mut factory = Factory::default();
        let mut notes = Notes::default();
        let ontology = random(seed, &mut factory);
        let mut triples: Vec<Triple> = to_rdf(&ontology, &mut factory).0.triples().collect();
        let mut state = seed;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) as usize % bound
        };
        for _ in 0..1 + triples.len() / 6 {
            let to = below(triples.len());
            let from = below(triples.len());
            let any = TermId(below(factory.dictionary.len()) as u32);
            triples[to][below(3)] = if below(4) == 0 { any } else { triples[from][below(3)] };
        }
        let graph = Graph::from_iter(triples);
        let mapped = from_rdf(&graph, &Graph::default(), &mut factory, &mut notes);
        let counted = notes.0.iter().find(|note| note.kind.contains("no OWL axiom")).map_or(0, |note| note.count);
        assert_eq!(counted, mapped.unmapped.len());
        assert!(mapped.unmapped.without(&graph).is_empty());
        // What was read is well formed.
        let mut bytes = Vec::new();
        surnia_functional::write(&mapped.ontology, &factory, &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        assert_eq!(surnia_functional::read(&text, None, &mut factory, &mut notes).err(), None, "{text}");
        assert!(!to_rdf(&mapped.ontology, &mut factory).0.is_empty());
    }
}

#[test]
fn the_patterns_of_the_specification_need_no_note() {
    for (turtle, content) in [
        (
            ":A rdfs:subClassOf _:r . :B rdfs:subClassOf _:r . _:r a owl:Restriction; owl:onProperty :d; owl:cardinality 2 .",
            "SubClassOf(:A DataExactCardinality(2 :d)) SubClassOf(:B DataExactCardinality(2 :d))",
        ),
        (
            ":a a [a owl:Restriction; owl:onProperty [owl:inverseOf :o]; owl:hasSelf '1'^^xsd:boolean] .",
            "ClassAssertion(ObjectHasSelf(ObjectInverseOf(:o)) :a)",
        ),
        (
            ":d rdfs:range [a rdfs:Datatype; owl:onDatatype xsd:int; owl:withRestrictions ([xsd:minInclusive 1])] .",
            "DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:minInclusive \"1\"^^xsd:integer))",
        ),
        ("[a owl:AllDifferent; owl:distinctMembers (:a :b :c)] .", "DifferentIndividuals(:a :b :c)"),
        (":A owl:hasKey (:d :o) .", "HasKey(:A (:o) (:d))"),
        (
            ":A rdfs:subClassOf [a owl:Class; owl:complementOf :B] .
             _:x a owl:Axiom; owl:annotatedSource :A; owl:annotatedProperty rdfs:subClassOf; rdfs:label 'x';
                 owl:annotatedTarget [a owl:Class; owl:complementOf :B] .
             [a owl:Annotation; owl:annotatedSource _:x; owl:annotatedProperty rdfs:label; owl:annotatedTarget 'x';
                 rdfs:comment 'y'] .",
            "SubClassOf(Annotation(Annotation(rdfs:comment \"y\") rdfs:label \"x\") :A ObjectComplementOf(:B))",
        ),
        (
            ":x a swrl:Variable . [a swrl:Imp; swrl:body (); swrl:head ([a swrl:ClassAtom; swrl:classPredicate :A; swrl:argument1 :x])] .",
            "DLSafeRule(Body() Head(ClassAtom(:A Variable(:x))))",
        ),
        (
            ":inner a owl:Ontology; owl:versionIRI :v; owl:imports :third; rdfs:label 'inner' .
             :outer a owl:Ontology; owl:imports :v; rdfs:label 'outer' .",
            ":outer Import(:third) Import(:v) Annotation(rdfs:label \"outer\")",
        ),
    ] {
        assert!(check(turtle, content, &[]).is_owl_2_dl_graph);
    }
}

#[test]
fn owl_1_and_missing_declarations_are_noted_and_stay_in_owl_2_dl() {
    for (turtle, content, phrases) in [
        (":A owl:intersectionOf (:B) .", "EquivalentClasses(:A :B)", &["OWL 1"][..]),
        (":A rdfs:subClassOf [a owl:Class; owl:unionOf ()] .", "SubClassOf(:A owl:Nothing)", &["OWL 1"]),
        (
            ":d rdfs:range [a owl:DataRange; owl:oneOf [a rdf:List; rdf:first 'x'; rdf:rest ()]] .",
            "DataPropertyRange(:d DataOneOf(\"x\"))",
            &["OWL 1"],
        ),
        (":A a owl:DeprecatedClass .", "AnnotationAssertion(owl:deprecated :A \"true\"^^xsd:boolean)", &["OWL 1"]),
        (":p a owl:OntologyProperty .", "Declaration(AnnotationProperty(:p))", &["OWL 1"]),
        (":a :d 'x@en'^^rdf:PlainLiteral .", "DataPropertyAssertion(:d :a \"x\"@en)", &["PlainLiteral"]),
        (":d rdfs:range xsd:QName .", "DataPropertyRange(:d xsd:QName)", &["datatype map"]),
        (
            ":a :p :b . :p rdfs:domain :A .",
            "AnnotationAssertion(:p :a :b) AnnotationPropertyDomain(:p :A)",
            &["as an annotation property"],
        ),
        (
            ":a :p :b . :p rdfs:range :C .",
            "ObjectPropertyAssertion(:p :a :b) ObjectPropertyRange(:p :C)",
            &["not declared"],
        ),
        (
            ":a :p 'x' . :p rdfs:subPropertyOf :q . :d rdfs:subPropertyOf :q .",
            "DataPropertyAssertion(:p :a \"x\") SubDataPropertyOf(:p :q) SubDataPropertyOf(:d :q)",
            &["not declared"],
        ),
        ("[a owl:Class; owl:complementOf :A] .", "", &["in no axiom"]),
    ] {
        assert!(check(turtle, content, phrases).is_owl_2_dl_graph, "{turtle}");
    }
}

#[test]
fn other_repairs_leave_owl_2_dl() {
    for (turtle, content, phrases) in [
        (":C a rdfs:Class .", "Declaration(Class(:C))", &["no OWL type"][..]),
        (":d a owl:InverseFunctionalProperty .", "InverseFunctionalObjectProperty(:d)", &["two kinds"]),
        (
            ":a :o 'x', :b .",
            "AnnotationAssertion(:o :a \"x\") ObjectPropertyAssertion(:o :a :b)",
            &["two kinds", "has a literal"],
        ),
        (":a a owl:Datatype .", "ClassAssertion(owl:Datatype :a)", &["a name of RDF"]),
        (
            ":a a [owl:onProperty :o; owl:minCardinality '1'] .",
            "ClassAssertion(ObjectMinCardinality(1 :o) :a)",
            &["lacks", "wrong datatype"],
        ),
        (
            ":A a owl:Restriction; owl:onProperty :o; owl:hasValue :a .",
            "EquivalentClasses(:A ObjectHasValue(:o :a))",
            &["has an IRI"],
        ),
        (":A owl:hasKey [rdf:first :o; rdf:rest rdf:] .", "HasKey(:A (:o) ())", &["rdf:nil"]),
    ] {
        assert!(!check(turtle, content, phrases).is_owl_2_dl_graph, "{turtle}");
    }
}

#[test]
fn a_datatype_that_is_declared_a_class_follows_its_property() {
    check(
        "xsd:int a owl:Class . :o rdfs:range xsd:int . :d rdfs:range xsd:int .",
        "Declaration(Class(xsd:int)) ObjectPropertyRange(:o xsd:int) DataPropertyRange(:d xsd:int)",
        &[],
    );
}

#[test]
fn broken_and_cyclic_structures_are_unmapped() {
    for (turtle, phrases, count) in [
        (
            ":A owl:hasKey _:l . _:l rdf:first :o; rdf:rest [rdf:first :d; rdf:rest _:l] .",
            &["a list", "no OWL axiom"][..],
            5,
        ),
        (":A owl:hasKey [rdf:first :o] .", &["a list", "no OWL axiom"], 2),
        (":A rdfs:subClassOf _:c . _:c a owl:Class; owl:complementOf _:c .", &["an expression", "no OWL axiom"], 3),
        (":a a [a owl:Restriction; owl:onProperty :o; owl:cardinality -1] .", &["an expression", "no OWL axiom"], 4),
        ("[a owl:Axiom; owl:annotatedSource :A; rdfs:label 'x'] .", &["no OWL axiom"], 3),
        (":o owl:equivalentProperty :d . :A owl:subClassOf :B .", &["no OWL axiom"], 2),
    ] {
        assert_eq!(check(turtle, "", phrases).unmapped.len(), count, "{turtle}");
    }
}

#[test]
fn deep_nesting_and_exponential_sharing_are_losses() {
    let reifies = "a owl:Annotation; rdfs:label 'x'; owl:annotatedProperty rdfs:label; owl:annotatedTarget 'x'; owl:annotatedSource _:n{-}";
    for (start, level, levels) in [
        (":A rdfs:subClassOf _:n1", "a owl:Restriction; owl:onProperty :o; owl:someValuesFrom _:n{+}", 3000),
        (":A rdfs:subClassOf _:n1 . _:n41 a owl:Class; owl:oneOf (:a)", "a owl:Class; owl:unionOf (_:n{+} _:n{+})", 40),
        ("_:n0 a owl:Ontology; rdfs:label 'x'", reifies, 3000),
    ] {
        let line = |n: usize| {
            format!("_:n{n} {} .", level.replace("{+}", &(n + 1).to_string()).replace("{-}", &(n - 1).to_string()))
        };
        let mut factory = Factory::default();
        let mut notes = Notes::default();
        let graph = graph(&format!("{DECLARED} {start} . {}", String::from_iter((1..=levels).map(line))), &mut factory);
        let mapped = from_rdf(&graph, &Graph::default(), &mut factory, &mut notes);
        assert!(notes.0.iter().any(|note| note.is_loss && note.kind.contains("limit of nesting")), "{notes:?}");
        assert!(mapped.ontology.axioms.is_empty() && !mapped.unmapped.is_empty());
    }
}

#[test]
fn an_abox_shares_its_tables_in_both_directions() {
    let mut factory = Factory::default();
    let graph = graph(&format!("{DECLARED} :a a :A; :o [a :A; :d 1; rdfs:label 'x'] ."), &mut factory);
    let mapped = from_rdf(&graph, &Graph::default(), &mut factory, &mut Notes::default());
    let (back, _) = to_rdf(&mapped.ontology, &mut factory);
    assert!(mapped.ontology.axioms.is_empty() && !mapped.has_header);
    assert!(graph.classes.iter().all(|(class, members)| Arc::ptr_eq(members, &back.classes[class])));
    assert!(graph.properties.iter().all(|(property, pairs)| Arc::ptr_eq(pairs, &back.properties[property])));
}

#[test]
fn writing_declares_entities_and_uses_the_equivalent_forms() {
    let mut factory = Factory::default();
    let original =
        ontology("EquivalentClasses(:A :B :C) ObjectPropertyAssertion(ObjectInverseOf(:o) :a :b)", &mut factory);
    let (written, lost) = to_rdf(&original, &mut factory);
    let expected = ":A a owl:Class; owl:equivalentClass :B . :B a owl:Class; owl:equivalentClass :C . :C a owl:Class .
                    :o a owl:ObjectProperty . :b :o :a .";
    let expected = graph(expected, &mut factory);
    assert!(lost.is_empty() && expected.without(&written).is_empty());
    assert_eq!(written.len(), expected.len() + 1, "the header is the only other triple");
}

#[test]
fn writing_reports_what_rdf_cannot_hold() {
    for (content, phrase) in [
        ("AnnotationAssertion(rdfs:subClassOf :A :B)", "<e:A> rdfs:subClassOf <e:B>"),
        ("ClassAssertion(Annotation(rdfs:label \"x\") owl:Restriction :a)", "<e:a> rdf:type owl:Restriction"),
        ("ObjectPropertyDomain(:p :A) DataPropertyDomain(:p :B)", "which uses of <e:p>"),
    ] {
        let mut factory = Factory::default();
        let (_, lost) = to_rdf(&ontology(content, &mut factory), &mut factory);
        assert!(matches!(&lost[..], [only] if only.contains(phrase)), "{lost:?}");
    }
}
