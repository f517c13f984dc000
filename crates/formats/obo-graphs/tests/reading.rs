//! Each construct beside its functional syntax, and bad input.

use std::collections::BTreeSet;

use surnia_diagnostic::Fault;
use surnia_obo_graphs::read;
use surnia_owl::testing::comparable;
use surnia_owl::{Factory, Notes};

const ANNOTATED: &str = r#""id": "t", "meta": {"version": "http://example.com/1", "basicPropertyValues": [
    {"pred": "owl:imports", "val": "http://example.com/i"}, {"pred": "rdfs:comment", "val": "é\n"}]},
  "nodes": [{"id": "X:A", "lbl": "a", "type": "CLASS", "meta": {
    "definition": {"val": "d", "xrefs": ["P:1"]}, "comments": ["c"], "subsets": ["slim"], "deprecated": true,
    "synonyms": [{"pred": "hasExactSynonym", "val": "s", "synonymType": "X:T", "xrefs": null}],
    "xrefs": [{"val": "Y:1", "lbl": "y", "meta": {"comments": ["inner"]}}],
    "basicPropertyValues": [{"pred": "X:n", "val": "http:\/\/example.com/a"}, {"pred": "X:n", "val": "http://a b"},
      {"pred": "X:n", "val": 7, "valType": "xsd:int"}, {"pred": "X:n", "val": "un", "lang": "fr"}, {"pred": "X:n"}]}}],
  "edges": [{"sub": "X:A", "pred": "is_a", "obj": "X:B", "meta": {"xrefs": [{"val": "P:2"}]}}]"#;

fn lines(text: &str) -> Result<(BTreeSet<String>, Notes), Fault> {
    let mut factory = Factory::default();
    let mut notes = Notes::default();
    let ontology = read(text, None, &mut factory, &mut notes)?;
    Ok((comparable(&ontology, &factory), notes))
}

fn document(graph: &str) -> String {
    format!("{{\"graphs\": [{{\n{graph}\n}}]}}")
}

fn functional(content: &str) -> BTreeSet<String> {
    let text = format!(
        "Prefix(:=<http://purl.obolibrary.org/obo/X_>) Prefix(obo:=<http://purl.obolibrary.org/obo/>)
        Prefix(oio:=<http://www.geneontology.org/formats/oboInOwl#>) Ontology({content})"
    );
    let mut factory = Factory::default();
    comparable(&surnia_functional::read(&text, None, &mut factory, &mut Notes::default()).unwrap(), &factory)
}

/// Compares all but the declarations. `losses` tells for each note whether it is one.
#[track_caller]
fn check(text: &str, expected: &str, losses: &[bool]) {
    let (mut lines, Notes(notes)) = lines(text).unwrap();
    lines.retain(|line| !line.starts_with("Declaration"));
    assert_eq!(lines, functional(expected));
    assert_eq!(Vec::from_iter(notes.iter().map(|note| note.is_loss)), losses, "{notes:?}");
}

#[test]
fn meta_becomes_annotations() {
    let expected = r#"obo:t.owl <http://example.com/1> Import(<http://example.com/i>) Annotation(rdfs:comment "é
")      AnnotationAssertion(rdfs:label :A "a") AnnotationAssertion(rdfs:comment :A "c")
        AnnotationAssertion(Annotation(oio:hasDbXref "P:1") obo:IAO_0000115 :A "d")
        AnnotationAssertion(oio:inSubset :A <http://purl.obolibrary.org/obo/t#slim>)
        AnnotationAssertion(owl:deprecated :A "true"^^xsd:boolean)
        AnnotationAssertion(Annotation(oio:hasSynonymType :T) oio:hasExactSynonym :A "s")
        AnnotationAssertion(Annotation(rdfs:label "y") Annotation(rdfs:comment "inner") oio:hasDbXref :A "Y:1")
        AnnotationAssertion(:n :A <http://example.com/a>) AnnotationAssertion(:n :A "http://a b")
        AnnotationAssertion(:n :A "7"^^xsd:int) AnnotationAssertion(:n :A "un"@fr) AnnotationAssertion(:n :A "")
        SubClassOf(Annotation(oio:hasDbXref "P:2") :A :B)"#;
    check(&document(ANNOTATED), expected, &[]);
    check(&format!("\r\n# note\r\n{}", document(ANNOTATED).replace('\n', "\r\n")), expected, &[]);
}

#[test]
fn the_types_of_nodes_decide_what_an_edge_means() {
    let graph = r#""edges": [{"sub": "X:A", "pred": "X:r", "obj": "X:B"}, {"sub": "X:i", "pred": "X:r", "obj": "X:j"},
        {"sub": "X:k", "pred": "X:r", "obj": "X:l"}, {"sub": "X:k", "pred": "type", "obj": "X:A"},
        {"sub": "X:r", "pred": "subPropertyOf", "obj": "X:s"}, {"sub": "X:r", "pred": "inverseOf", "obj": "X:t"},
        {"sub": "X:m", "pred": "subPropertyOf", "obj": "X:n"}, {"sub": "X:A", "pred": "X:n", "obj": "X:B"},
        {"sub": "X:A", "pred": "owl:disjointWith", "obj": "X:B"}]}, {
      "nodes": [{"id": "X:i", "type": "INDIVIDUAL"}, {"id": "X:n", "type": "PROPERTY", "propertyType": "ANNOTATION"}]"#;
    let expected = "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ObjectPropertyAssertion(:r :i :j)
        ObjectPropertyAssertion(:r :k :l) ClassAssertion(:A :k) SubObjectPropertyOf(:r :s) DisjointClasses(:A :B)
        InverseObjectProperties(:r :t) SubAnnotationPropertyOf(:m :n) AnnotationAssertion(:n :A :B)";
    check(&document(graph), expected, &[]);
}

#[test]
fn the_lists_of_axioms_are_read() {
    let graph = r#""equivalentNodesSets": [{"representativeNodeId": "X:A", "nodeIds": ["X:A", "X:B"]}],
      "logicalDefinitionAxioms": [{"definedClassId": "X:C", "genusIds": ["X:A"],
        "restrictions": [{"propertyId": "X:r", "fillerId": "X:B"}]}],
      "domainRangeAxioms": [{"predicateId": "X:r", "domainClassIds": ["X:A"], "rangeClassIds": ["X:B", "X:C"],
        "allValuesFromEdges": [{"sub": "X:A", "pred": "X:r", "obj": "X:D"}]}],
      "propertyChainAxioms": [{"predicateId": "X:r", "chainPredicateIds": ["X:s", "X:r"]}]"#;
    let expected = "EquivalentClasses(:A :B) EquivalentClasses(:C ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :B)))
        ObjectPropertyDomain(:r :A) ObjectPropertyRange(:r :B) ObjectPropertyRange(:r :C)
        SubClassOf(:A ObjectAllValuesFrom(:r :D)) SubObjectPropertyOf(ObjectPropertyChain(:s :r) :r)";
    check(&document(graph), expected, &[]);
}

#[test]
fn a_definition_that_lacks_a_part_is_only_necessary() {
    let graph = r#""logicalDefinitionAxioms": [{"definedClassId": "X:C", "genusIds": ["X:A"]},
        {"definedClassId": "X:D", "genusIds": ["X:A", "X:B"], "restrictions": [null]}]"#;
    check(&document(graph), "SubClassOf(:C :A) SubClassOf(:D ObjectIntersectionOf(:A :B))", &[true]);
}

#[test]
fn a_property_without_a_property_type_gets_it_from_its_use() {
    let graph = r#""nodes": [{"id": "X:r", "type": "PROPERTY"}, {"id": "X:n", "type": "PROPERTY"},
        {"id": "X:slim", "type": "PROPERTY"}, {"id": "oio:consider", "type": "PROPERTY"},
        {"id": "X:A", "meta": {"subsets": ["X:slim"], "basicPropertyValues": [{"pred": "X:n", "val": "v"}]}}]"#;
    let mut declared = lines(&document(graph)).unwrap().0;
    declared.retain(|line| line.starts_with("Declaration"));
    let annotating = [":n", ":slim", "oio:consider", "oio:inSubset"];
    let annotating = annotating.map(|name| format!("Declaration(AnnotationProperty({name}))")).concat();
    assert_eq!(declared, functional(&format!("Declaration(ObjectProperty(:r)) {annotating}")));
}

#[test]
fn a_context_gives_prefixes_and_a_bare_graph_is_read() {
    let text = r#"{"@context": {"E": "urn:e:"}, "edges": [{"sub": "E:a", "pred": "is_a", "obj": "owl:Thing"}]}"#;
    check(text, "SubClassOf(<urn:e:a> owl:Thing)", &[]);
}

#[test]
fn what_is_passed_over_is_noted() {
    check(&document(r#""disjointAxioms": [], "other": null"#), "", &[]);
    check(&document(r#""disjointAxioms": [{"classIds": ["X:A", "X:B"]}]"#), "", &[true]);
    check(&document(r#""nodes": [{"id": "X:A", "meta": {"colour": "red"}}]"#), "", &[false]);
    check(&document(r#""nodes": [{"id": "X:A", "type": "SHAPE"}]"#), "", &[true]);
    check(&document(r#""edges": [{"sub": "X:A", "pred": "owl:unionOf", "obj": "X:B"}]"#), "", &[true]);
}

#[test]
fn errors_have_line_column_and_cause() {
    for (graph, expected) in [
        (r#""nodes": [{"lbl": "é"} {}]"#, "2:24: expected `,` or `]`"),
        (r#""nodes": [{"lbl": "é"}]"#, "2:11: `id` is missing or empty"),
        ("\"nodes\": [{\"id\": \"X:A\",\n\"meta\": 7}]", "3:9: invalid type: integer `7`, expected a `meta` object"),
        (r#""edges": [{"sub": "_:a", "pred": "is_a"}]"#, "2:20: `sub` cannot be the blank node `_:a`"),
        (r#""nodes": [{"id": "X:A"#, "2:21: control character (\\u0000-\\u001F) found while parsing a string"),
    ] {
        assert_eq!(lines(&document(graph)).unwrap_err().to_string(), expected);
    }
    assert_eq!(lines("\n{\"a\": 1}").unwrap_err().to_string(), "2:1: the document has no key `graphs`");
    assert_eq!(lines("{\"graphs\": [").unwrap_err().to_string(), "1:13: the document ends too early");
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in [(r#""meta": {"definition": {"#, "}}"), (r#""x": {"#, "}")] {
        let graph = format!(r#""nodes": [{{"id": "X:A", {}{}}}]"#, open.repeat(50_000), close.repeat(50_000));
        assert_eq!(lines(&document(&graph)).unwrap_err().cause, "the JSON is nested past the limit of 127 levels");
    }
}

#[test]
fn damaged_documents_are_read_or_refused_at_a_place_within_them() {
    let text = document(ANNOTATED);
    for (at, char) in text.char_indices() {
        assert!(lines(&text[..at]).is_err());
        let other = ["", "\"", "{", "]", "\\", "é", ":", " ", "null"][at % 9];
        let damaged = [&text[..at], other, &text[at + char.len_utf8()..]].concat();
        assert!(
            lines(&damaged).err().is_none_or(|error| error.line.unwrap() <= text.lines().count() as u64),
            "{damaged}"
        );
    }
}
