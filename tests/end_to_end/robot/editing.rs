//! `merge` and `annotate`.

use super::{importing, with};
use crate::sandbox::functional;

#[test]
fn merge_keeps_the_header_of_its_first_input() {
    let sandbox = importing(
        "Annotation(rdfs:label \"own\") SubClassOf(:A :B)",
        "Annotation(rdfs:label \"import\") SubClassOf(:B :C)",
    );
    sandbox.write("more/x.ofn", functional(":x Annotation(rdfs:label \"x\") SubClassOf(:C :D)"));
    let [own, more] = ["Annotation(rdfs:label \"own\")", "Annotation(rdfs:label \"x\")"];
    let [a, b, c] = ["SubClassOf(:A :B)", "SubClassOf(:B :C)", "SubClassOf(:C :D)"];
    sandbox.leaves("merge -i more/x.ofn", &[own, a, b, c]);
    assert!(sandbox.read("out.ofn").contains("Ontology(<http://example.com/own> <http://example.com/own-1>"));
    sandbox.leaves("relax merge --inputs 'more/*.ofn' --include-annotations true", &[own, more, a, b, c]);
    sandbox.leaves("merge -i more/x.ofn -c false", &[own, "Import(<http://example.com/import>)", a, c]);
    sandbox.robot("merge -p 'more/*.owl'").exits(2).says("no file matches");
    sandbox.run("surnia robot merge -i more/x.ofn -i in.ofn -c false").exits(0).says("is not imported");
}

#[test]
fn merge_keeps_anonymous_individuals_of_different_files_apart() {
    let sandbox = with("ClassAssertion(:A _:x) DisjointClasses(:A :B)");
    sandbox.write("b.ofn", functional("ClassAssertion(:B _:x)"));
    sandbox.write("c.ttl", "_:a0 a <http://example.com/B> . _:x a <http://example.com/B> .");
    sandbox.robot("merge -i b.ofn -i c.ttl reason").exits(0);
}

#[test]
fn merge_tells_where_entities_and_axioms_are_from() {
    let sandbox = importing("SubClassOf(:A :B)", "Declaration(Class(:B))");
    let defined = ["AnnotationAssertion(rdfs:isDefinedBy :A :own)", "AnnotationAssertion(rdfs:isDefinedBy :B :import)"];
    sandbox.leaves("merge --annotate-defined-by true", &[defined[0], defined[1], "SubClassOf(:A :B)"]);
    let derived = [
        "SubClassOf(Annotation(<http://www.w3.org/ns/prov#wasDerivedFrom> :own-1) :A :B)",
        "Declaration(Annotation(<http://www.w3.org/ns/prov#wasDerivedFrom> :import) Class(:B))",
    ];
    sandbox.leaves("merge --annotate-derived-from true annotate -f true", &derived);
}

#[test]
fn annotate_sets_the_header() {
    let sandbox = with(":old :old-1 Annotation(rdfs:comment \"old\")");
    sandbox.write("more.ofn", functional("Annotation(rdfs:seeAlso :more)"));
    let flags = "-R -O ex:new -V ex:new-1 --prefix 'ex: http://example.com/' -e true -a rdfs:comment 'was %{version_iri}' \
        -k dc:license GO:1 -l rdfs:label Eule de -t owl:versionInfo 2 xsd:int -A more.ofn";
    let annotations = [
        "Annotation(rdfs:comment \"was http://example.com/old-1\")",
        "Annotation(<http://purl.org/dc/terms/license> <http://purl.obolibrary.org/obo/GO_1>)",
        "Annotation(rdfs:label \"Eule\"@de)",
        "Annotation(owl:versionInfo \"2\"^^xsd:int)",
        "Annotation(rdfs:seeAlso :more)",
    ];
    sandbox.leaves(&format!("annotate {flags}"), &annotations);
    assert!(sandbox.read("out.ofn").contains("Ontology(<http://example.com/new> <http://example.com/new-1>\n"));
}

#[test]
fn annotate_refuses_what_it_cannot_write() {
    let sandbox = with("");
    sandbox.robot("annotate").exits(2).says("nothing to do");
    sandbox.robot("annotate -V http://example.com/1").exits(2).says("no IRI");
    sandbox.robot("annotate -a dcterms:title Owls").exits(2).says("--prefix");
    sandbox.robot("annotate -l rdfs:label Owls 'e n'").exits(2).says("no language tag");
}
