//! What is written reads back, and the rest is returned.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use surnia_functional::Renderer;
use surnia_obo_graphs::{read, write, write_closure};
use surnia_owl::testing::{self, random};
use surnia_owl::{Factory, Notes, Ontology, Prefixes};

/// The lines of an ontology, where it does not matter which of two inverses comes first.
fn comparable(ontology: &Ontology, factory: &Factory) -> BTreeSet<String> {
    let in_order = |line: String| {
        let parts = line.strip_prefix("InverseObjectProperties(").and_then(|rest| rest.split_once(">)"));
        match parts.and_then(|(both, rest)| Some((both.split_once("> ")?, rest))) {
            Some(((a, b), rest)) => format!("InverseObjectProperties({}> {}>){rest}", a.min(b), a.max(b)),
            None => line,
        }
    };
    testing::comparable(ontology, factory).into_iter().map(in_order).collect()
}

/// The document, the lines of its reading, and what was returned.
fn round_trip(ontology: &Ontology, factory: &Factory) -> (String, BTreeSet<String>, Vec<String>) {
    let mut bytes = Vec::new();
    let lost = write(ontology, factory, &mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let mut factory = Factory::default();
    let mut notes = Notes::default();
    let back = read(&text, None, &mut factory, &mut notes).unwrap();
    assert_eq!(notes, Notes::default(), "{text}");
    (text, comparable(&back, &factory), lost)
}

fn functional(content: &str) -> (Ontology, Factory) {
    let text = format!(
        "Prefix(:=<http://example.com/o#>) Prefix(oio:=<http://www.geneontology.org/formats/oboInOwl#>)
        Prefix(obo:=<http://purl.obolibrary.org/obo/>) Ontology({content})"
    );
    let mut factory = Factory::default();
    (surnia_functional::read(&text, None, &mut factory, &mut Notes::default()).unwrap(), factory)
}

#[test]
fn each_axiom_of_a_random_ontology_reads_back_or_is_returned() {
    for seed in 0..1500 {
        let mut factory = Factory::default();
        let ontology = random(seed, &mut factory);
        let (text, back, lost) = round_trip(&ontology, &factory);
        let prefixes = Prefixes::new(&ontology.prefixes);
        let renderer = Renderer { factory: &factory, prefixes: &prefixes };
        let mut header = ontology.header.clone();
        header.annotations.retain(|&annotation| {
            let mut line = String::new();
            renderer.push_node(&mut line, annotation);
            !lost.contains(&line)
        });
        let mut held = comparable(&Ontology { header, ..Default::default() }, &factory);
        let mut kept = String::new();
        ontology.for_each(&factory, |axiom| {
            let mut line = String::new();
            renderer.push_axiom(&mut line, axiom);
            if !lost.contains(&line) {
                kept.push_str(&line);
            }
        });
        let (kept, kept_factory) = functional(&kept);
        held.extend(comparable(&kept, &kept_factory));
        assert!(held.is_subset(&back), "{:?}\n{text}", held.difference(&back));

        let without_annotations = |line: &String| line.split("Annotations(").next().unwrap().to_owned();
        let original = BTreeSet::from_iter(comparable(&ontology, &factory).iter().map(without_annotations));
        let mut logical =
            back.iter().filter(|line| !line.starts_with("Annotation") && !line.starts_with("Declaration"));
        assert_eq!(logical.find(|line| !original.contains(&without_annotations(line))), None, "{text}");
    }
}

#[test]
fn all_that_the_format_holds_reads_back_the_same() {
    let (ontology, factory) = functional(
        r#":o :v Import(:other) Annotation(rdfs:comment "about")
        Declaration(Class(:A)) Declaration(DataProperty(:d)) Declaration(NamedIndividual(:i))
        SubClassOf(Annotation(Annotation(:n "deep") oio:hasDbXref "X:1") :A <odd:B>)
        SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(Annotation(:n "all") :A ObjectAllValuesFrom(:r :B))
        EquivalentClasses(:A :B :C) EquivalentClasses(:D ObjectSomeValuesFrom(:r :B))
        EquivalentClasses(Annotation(:n :x) :E ObjectIntersectionOf(:A :B ObjectSomeValuesFrom(:r :C)))
        SubObjectPropertyOf(:r :s) SubDataPropertyOf(:d :e) SubAnnotationPropertyOf(:n rdfs:comment)
        InverseObjectProperties(:r :t) SubObjectPropertyOf(ObjectPropertyChain(:r :s :r) :t)
        ObjectPropertyDomain(:r :A) ObjectPropertyDomain(Annotation(:n "why") :r :B) ObjectPropertyRange(:r :C)
        ClassAssertion(:A :i) ObjectPropertyAssertion(:r :i _:x) ObjectPropertyAssertion(:r _:x :j)
        AnnotationAssertion(rdfs:label :A "a \"1\"") AnnotationAssertion(rdfs:label :A "")
        AnnotationAssertion(Annotation(:n "x") rdfs:label :B "b") AnnotationAssertion(rdfs:label :B "b")
        AnnotationAssertion(Annotation(:n "x") rdfs:label :C "c")
        AnnotationAssertion(Annotation(oio:hasDbXref "X:2") Annotation(:n "x") obo:IAO_0000115 :A "one")
        AnnotationAssertion(obo:IAO_0000115 :A "two") AnnotationAssertion(oio:hasDbXref :A "http://example.com/o#text")
        AnnotationAssertion(Annotation(oio:hasSynonymType :T) Annotation(oio:hasSynonymType :U) oio:hasBroadSynonym :A "s")
        AnnotationAssertion(oio:inSubset :A :slim) AnnotationAssertion(rdfs:comment _:x "c")
        AnnotationAssertion(owl:deprecated :A "true"^^xsd:boolean) AnnotationAssertion(owl:deprecated :B "false"^^xsd:boolean)"#,
    );
    let (text, back, lost) = round_trip(&ontology, &factory);
    let original = comparable(&ontology, &factory);
    assert_eq!(lost, [""; 0]);
    let mut changed = original.symmetric_difference(&back);
    assert_eq!(changed.find(|line| original.contains(*line) || !line.starts_with("Declaration")), None);
    assert!(text.contains(r#"{"id":"http://example.com/o#C","lbl":"c","#), "{text}");
}

#[test]
fn an_axiom_that_would_change_its_meaning_is_returned_and_not_written() {
    for axiom in [
        "ObjectPropertyAssertion(:r :A :i)",
        "SubClassOf(:i ObjectSomeValuesFrom(:r :A))",
        "SubClassOf(:A ObjectSomeValuesFrom(:n :A))",
        "SubClassOf(:A ObjectSomeValuesFrom(rdfs:subClassOf :B))",
        "EquivalentClasses(:i :j)",
        "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectAllValuesFrom(:r :C)))",
        "ObjectPropertyDomain(:n :A)",
        "TransitiveObjectProperty(:r)",
    ] {
        let (ontology, factory) = functional(&format!(
            "Declaration(Class(:A)) Declaration(NamedIndividual(:i)) Declaration(NamedIndividual(:j))
            Declaration(AnnotationProperty(:n)) {axiom}"
        ));
        let (_, back, lost) = round_trip(&ontology, &factory);
        assert_eq!(lost, [axiom]);
        assert!(back.iter().all(|line| line.starts_with("Declaration")), "{back:?}");
    }
}

#[test]
fn a_label_with_a_language_is_written_as_text_and_returned() {
    let axiom = r#"AnnotationAssertion(rdfs:label :A "chat"@fr)"#;
    let (ontology, factory) = functional(axiom);
    let (text, _, lost) = round_trip(&ontology, &factory);
    assert_eq!(lost, [axiom]);
    assert!(text.contains(r#"{"id":"http://example.com/o#A","lbl":"chat"}"#), "{text}");
}

#[test]
fn annotations_past_the_nesting_that_is_read_are_returned() {
    for (depth, returned) in [(32, 0), (60, 1)] {
        let nested = "Annotation(".repeat(depth) + &":n \"x\") ".repeat(depth);
        let (ontology, factory) = functional(&format!("{nested} SubClassOf({nested} :A ObjectAllValuesFrom(:r :B))"));
        assert_eq!(round_trip(&ontology, &factory).2.len(), 2 * returned);
    }
}

/// The graph for some axioms, with IRIs cut to their last part, and what was returned.
fn graph(content: &str) -> (Value, Vec<String>) {
    let (ontology, factory) = functional(content);
    let (mut text, back, lost) = round_trip(&ontology, &factory);
    if lost.is_empty() {
        let is_id = |line: &&String| line.contains("oboInOwl#id>");
        assert_eq!(comparable(&ontology, &factory).difference(&back).find(|line| !is_id(line)), None);
    }
    for namespace in ["http://example.com/o#", "http://www.w3.org/2000/01/rdf-schema#"] {
        text = text.replace(namespace, "");
    }
    (serde_json::from_str::<Value>(&text).unwrap()["graphs"][0].take(), lost)
}

#[test]
fn annotated_values_keep_their_keys_and_their_annotations() {
    let (graph, lost) = graph(
        r#"AnnotationAssertion(Annotation(:n "1") rdfs:comment :A "c") AnnotationAssertion(rdfs:comment :A "c")
        AnnotationAssertion(Annotation(:n "2") oio:inSubset :A :slim) AnnotationAssertion(oio:inSubset :A "text")
        AnnotationAssertion(Annotation(:n "3") owl:deprecated :A "true"^^xsd:boolean)
        AnnotationAssertion(Annotation(Annotation(rdfs:label "book") oio:hasDbXref "X:1") obo:IAO_0000115 :A "d")"#,
    );
    let meta = &graph["nodes"][0]["meta"];
    assert_eq!(lost, [""; 0]);
    assert_eq!(meta["comments"], json!(["c", "c"]));
    assert_eq!(meta["subsets"], json!(["slim", "\"text\""]));
    assert_eq!(meta["deprecated"], true);
    assert_eq!(meta["definition"]["xrefs"], json!(["X:1"]));
}

#[test]
fn an_iri_is_a_cross_reference_of_a_definition_a_synonym_or_an_edge() {
    let (graph, _) = graph(
        r#"AnnotationAssertion(Annotation(oio:hasDbXref :paper) obo:IAO_0000115 :A "d")
        AnnotationAssertion(Annotation(oio:hasDbXref :paper) Annotation(oio:hasSynonymType "T") oio:hasExactSynonym :A "s")
        SubClassOf(Annotation(oio:hasDbXref :paper) Annotation(rdfs:comment "why") :A :B)"#,
    );
    let synonym = json!({"synonymType": "\"T\"", "pred": "hasExactSynonym", "val": "s", "xrefs": ["paper"]});
    let of_node = json!({"definition": {"val": "d", "xrefs": ["paper"]}, "synonyms": [synonym]});
    let of_edge = json!({"xrefs": [{"val": "paper"}], "basicPropertyValues": [{"pred": "comment", "val": "why"}]});
    assert_eq!(graph["nodes"], json!([{"id": "A", "type": "CLASS", "meta": of_node}]));
    assert_eq!(graph["edges"][0]["meta"], of_edge);
}

#[test]
fn the_last_label_gets_the_key_and_an_id_is_not_repeated() {
    let (graph, _) = graph(
        r#"AnnotationAssertion(rdfs:label obo:X_1 "b") AnnotationAssertion(rdfs:label obo:X_1 "a")
        AnnotationAssertion(oio:id obo:X_1 "X:1") EquivalentClasses(:C :B) InverseObjectProperties(:s :r)"#,
    );
    assert_eq!(graph["nodes"][0]["lbl"], "b");
    assert_eq!(graph["nodes"][0]["meta"], json!({"basicPropertyValues": [{"pred": "label", "val": "a"}]}));
    assert_eq!(graph["equivalentNodesSets"], json!([{"representativeNodeId": "B", "nodeIds": ["B", "C"]}]));
    assert_eq!(graph["edges"], json!([{"sub": "r", "pred": "inverseOf", "obj": "s"}]));
}

#[test]
fn a_closure_has_a_graph_for_each_ontology() {
    let mut factory = Factory::default();
    let closure = ["<urn:a> Import(<urn:b>)", "<urn:b> SubClassOf(<urn:X> <urn:Y>)"].map(|content| {
        surnia_functional::read(&format!("Ontology({content})"), None, &mut factory, &mut Notes::default()).unwrap()
    });
    let mut bytes = Vec::new();
    assert_eq!(write_closure(&closure, &factory, &mut bytes).unwrap(), [""; 0]);
    let graphs = &serde_json::from_slice::<Value>(&bytes).unwrap()["graphs"];
    assert_eq!((&graphs[0]["id"], &graphs[0]["meta"]), (&json!("urn:a"), &json!({})));
    assert_eq!(graphs[1]["edges"][0]["obj"], "urn:Y");
}
