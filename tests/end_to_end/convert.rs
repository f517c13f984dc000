//! `surnia convert`, and every syntax in the other commands.

use crate::sandbox::{BIRDS, Sandbox};

const ZOO: &str = r#"Prefix(:=<http://example.com/>)
Ontology(<http://example.com/zoo>
Declaration(Class(:Owl)) Declaration(Class(:Bird)) Declaration(Class(:Vole))
Declaration(ObjectProperty(:hunts)) Declaration(NamedIndividual(:hedda))
AnnotationAssertion(rdfs:label :Owl "Hökuggla"@sv)
SubClassOf(Annotation(rdfs:comment "why") :Owl :Bird)
SubClassOf(:Owl ObjectAllValuesFrom(:hunts ObjectUnionOf(:Vole :Bird)))
ClassAssertion(:Owl :hedda)
)"#;

fn zoo() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("zoo.ofn", ZOO);
    sandbox
}

#[test]
fn each_syntax_keeps_the_axioms_and_is_told_from_its_content() {
    let sandbox = zoo();
    for name in ["ofn", "owx", "omn", "obo", "rdf", "ttl", "nt", "jsonld"] {
        sandbox.run(&format!("surnia convert zoo.ofn -o out.{name} --strict && mv out.{name} lie.owl")).exits(0);
        let back = sandbox.run("surnia convert lie.owl --to ofn --strict").exits(0).out;
        for part in ["rdfs:comment \"why\"", "ObjectAllValuesFrom(", "\"Hökuggla\"@sv", "ClassAssertion("] {
            assert!(back.contains(part), "{name}: {part} is not in\n{back}");
        }
        sandbox.run("surnia materialize lie.owl --inferred-only").exits(0).gives(":hedda a :Bird .");
    }
}

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    let sandbox = zoo();
    for (name, comment) in
        [("ofn", "# note"), ("omn", "# note"), ("obo", "! note"), ("owx", ""), ("rdf", ""), ("json", "")]
    {
        let text = sandbox.run(&format!("surnia convert zoo.ofn --to {name}")).exits(0).out;
        let windows = format!("\u{FEFF}\n{comment}\n{text}").replace('\n', "\r\n");
        let utf_16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let results = [text.as_bytes(), windows.as_bytes(), &utf_16].map(|bytes| {
            sandbox.write("in.owl", bytes);
            sandbox.run("surnia convert in.owl").exits(0).out
        });
        assert!(results[0] == results[1] && results[0] == results[2], "{name}");
    }
}

#[test]
fn the_datatype_of_a_literal_in_rdf_gets_a_frame_in_manchester_syntax() {
    let triples = r#"<urn:A> a <http://www.w3.org/2002/07/owl#Class> ;
        <http://www.w3.org/2000/01/rdf-schema#comment> "x"^^<urn:markup> ."#;
    let written = Sandbox::with(&[("in.ttl", triples)]).run("surnia convert in.ttl --to omn").exits(0).out;
    assert!(written.contains("\nDatatype: <urn:markup>\n"), "{written}");
}

#[test]
fn what_a_syntax_cannot_hold_is_named() {
    let sandbox = zoo();
    sandbox.run("surnia convert zoo.ofn -o out.json --report r.json").exits(0).says("left out: SubClassOf(");
    assert!(sandbox.json("r.json")["complete"] == false && sandbox.json("r.json")["left_out"][0].is_string());
    sandbox.run("surnia convert zoo.ofn -o strict.json --strict").exits(2).says("cannot hold");
    assert!(!sandbox.path("strict.json").exists());
}

#[test]
fn triples_that_map_to_no_axiom_are_shown_and_stay_in_rdf() {
    let stray = format!("{BIRDS} :a owl:onProperty :p .");
    let sandbox = Sandbox::with(&[("in.ttl", &stray)]);
    sandbox.run("surnia convert in.ttl").exits(0).gives(&stray);
    sandbox.run("surnia convert in.ttl --to ofn").exits(0).says("left out: <http://example.com/a>");
    sandbox.run("surnia convert in.ttl --strict").exits(2);
}

#[test]
fn a_repair_is_one_warning_or_with_strict_an_error() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("in.ofn", "Ontology(\nDeclaration(Class(<urn:a b>))\nDeclaration(Class(<urn:c d>)))");
    for command in ["convert", "materialize", "profile"] {
        let ran =
            sandbox.run(&format!("surnia {command} in.ofn")).exits(0).says("warning: in.ofn:2: an IRI").says("2 times");
        assert_eq!(ran.err.matches("warning").count(), 1);
        sandbox.run(&format!("surnia {command} in.ofn --strict")).exits(2).says("error: in.ofn:2: an IRI");
    }
}

#[test]
fn a_result_can_be_written_as_axioms() {
    let out = zoo().run("surnia materialize zoo.ofn --inferred-only --to ofn").exits(0).out;
    assert!(out.contains("ClassAssertion(:Bird :hedda)") && !out.contains("SubClassOf"), "{out}");
}

#[test]
fn a_file_that_is_no_ontology_is_named_for_what_it_is() {
    let sandbox = Sandbox::with(&[]);
    for (content, message) in [
        (&b""[..], "an empty file"),
        (b"<!DOCTYPE html><title>404", "an HTML page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"),
        (b"Ontology( # \xC3\xA9\n  Declaration(Class(<urn:\xE9>)))", "in.owl:2:26: a byte is not valid UTF-8"),
        (b"Ontology(\n  SubClassOf(<urn:a>))", "in.owl:2:21: expected a class expression"),
    ] {
        sandbox.write("in.owl", content);
        sandbox.run("surnia convert in.owl").exits(2).says(message).says("hint: ");
    }
}

#[test]
fn a_file_that_unpacks_without_end_is_refused() {
    let sandbox = Sandbox::with(&[]);
    let line = [vec![b' '; (1 << 18) - 1], vec![b'\n']].concat();
    sandbox.write("in.nt.zst", zstd::encode_all(&line.repeat(64)[..], 3).unwrap().repeat(1000));
    sandbox.run("surnia convert in.nt.zst").exits(2).says("unpacks past the limit");
}

#[test]
fn named_graphs_stay_beside_a_document_of_axioms() {
    let sandbox = Sandbox::with(&[("in.trig", ":g { :hedda a :Owl } :Owl a owl:Class .")]);
    sandbox.write("more.ofn", "Ontology(<http://example.com/o> Declaration(Class(<http://example.com/A>)))");
    let ran = sandbox.run("surnia convert in.trig more.ofn --to nq").exits(0);
    ran.gives(":g { :hedda a :Owl } :Owl a owl:Class . :o a owl:Ontology . :A a owl:Class .");
}
