//! `query` and `verify`.

use super::importing;
use crate::sandbox::Sandbox;

fn labelled() -> Sandbox {
    let own = "AnnotationAssertion(rdfs:label :A \"=a\") SubClassOf(Annotation(rdfs:comment \"x\") :A ObjectMinCardinality(2 :r :B))";
    let sandbox = importing(own, "Declaration(Class(:B)) AnnotationAssertion(rdfs:label :B \"b\")");
    sandbox.write("labels.rq", "SELECT ?label { ?class rdfs:label ?label } ORDER BY ?label");
    sandbox.write("unlabelled.rq", "SELECT ?class { ?class a owl:Class FILTER NOT EXISTS { ?class rdfs:label [] } }");
    sandbox.write("any.rq", "ASK { ?s ?p ?o }");
    sandbox
}

#[test]
fn query_sees_imports_only_as_graphs() {
    let sandbox = labelled();
    sandbox.write("graphs.rq", "SELECT ?graph { GRAPH ?graph { ?class rdfs:label 'b' } }");
    sandbox.run("surnia robot query -i in.ofn --query labels.rq own.tsv --select unlabelled.rq none.csv").exits(0);
    assert_eq!([sandbox.read("own.tsv"), sandbox.read("none.csv")], ["?label\n\"=a\"\n", ""]);
    sandbox.run("mkdir all; surnia robot query -i in.ofn -g true -f tsv -Q labels.rq graphs.rq any.rq -O all").exits(0);
    assert_eq!(sandbox.read("all/labels.tsv"), "?label\n\"=a\"\n\"b\"\n");
    assert_eq!(sandbox.read("all/graphs.tsv"), "?graph\n<http://example.com/import>\n");
    assert_eq!(sandbox.read("all/any.tsv"), "true\n");
}

#[test]
fn answers_are_csv_or_turtle_unless_a_name_says_otherwise() {
    let sandbox = labelled();
    sandbox.write("copy.rq", "CONSTRUCT WHERE { ?class rdfs:label ?label }");
    sandbox
        .run("surnia robot query -i in.ofn -q labels.rq a.txt -Q copy.rq query --verbatim -q labels.rq b.txt")
        .exits(0);
    assert_eq!([sandbox.read("a.txt"), sandbox.read("b.txt")], ["label\r\n'=a\r\n", "label\r\n=a\r\n"]);
    assert!(sandbox.read("copy.ttl").contains("<http://example.com/A> rdfs:label \"=a\" ."));
    sandbox.run("surnia robot query -i in.ofn -f ttl -q labels.rq c").exits(2).says("cannot be written as ttl");
    sandbox.write("bad.rq", "SELECT *\n{ ?s no:p ?o }");
    sandbox.run("surnia robot query -i in.ofn -q bad.rq c").exits(2).says("bad.rq:2");
}

#[test]
fn an_update_changes_the_ontology_and_nothing_else_of_it() {
    let sandbox = labelled();
    let update = "PREFIX : <http://example.com/> DELETE { ?c rdfs:label ?l } INSERT { ?c rdfs:comment ?l } WHERE { ?c rdfs:label ?l } ;
        INSERT DATA { :A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :r ; owl:allValuesFrom :B ] }";
    sandbox.write("move.ru", update);
    let added = ["AnnotationAssertion(rdfs:comment :A \"=a\")", "SubClassOf(:A ObjectAllValuesFrom(:r :B))"];
    sandbox.changes("query --update move.ru", &added, &["AnnotationAssertion(rdfs:label :A \"=a\")"]);
    sandbox.write("load.ru", "LOAD <file:///absent.ttl>");
    sandbox.robot("query -u load.ru").exits(2).says("only insert and delete");
}

#[test]
fn verify_fails_on_a_row_and_reports_it() {
    let sandbox = labelled();
    let ran = sandbox.robot("verify --queries unlabelled.rq labels.rq relax").exits(1).says("violates 1 rule");
    assert_eq!(ran.out, "PASS Rule unlabelled.rq: 0 violation(s)\nFAIL Rule labels.rq: 1 violation(s)\nlabel\n'=a\n");
    assert!(sandbox.read("labels.csv").starts_with("label") && !sandbox.path("unlabelled.csv").exists());
    assert!(!sandbox.path("out.ofn").exists());
    sandbox.robot("verify -q labels.rq --fail-on-violation false relax").exits(0);
    sandbox.robot("verify -q any.rq relax").exits(2).says("SELECT");
}
