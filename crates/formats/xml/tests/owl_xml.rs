//! Reading and writing OWL/XML.

use std::collections::BTreeSet;

use surnia_diagnostic::Fault;
use surnia_owl::testing::{comparable, random};
use surnia_owl::{Factory, Notes};
use surnia_xml::owl::{read, write};

/// The axioms, and the number of notes.
fn axioms(text: &str) -> Result<(BTreeSet<String>, usize), Fault> {
    let mut factory = Factory::default();
    let mut notes = Notes::default();
    let ontology = read(text, None, &mut factory, &mut notes)?;
    Ok((comparable(&ontology, &factory), notes.0.len()))
}

fn document(axioms: &str) -> String {
    let root = "<Ontology xmlns='http://www.w3.org/2002/07/owl#' xml:base='http://e/o' ontologyIRI='http://e/o'>";
    format!("{root}\r\n{axioms}</Ontology>")
}

#[test]
fn random_ontologies_read_back_and_are_errors_when_cut_short() {
    for seed in 0..500 {
        let mut factory = Factory::default();
        let mut bytes = Vec::new();
        let ontology = random(seed, &mut factory);
        assert_eq!(write(&ontology, &factory, &mut bytes).unwrap(), [""; 0]);
        let text = String::from_utf8(bytes).unwrap();
        assert_eq!(axioms(&text), Ok((comparable(&ontology, &factory), 0)), "{text}");
        let cut = text.get(..seed as usize * 7919 % (text.len() - 1));
        assert!(cut.is_none_or(|cut| axioms(cut).is_err()), "{cut:?}");

        let mut lines = Vec::from_iter(text.lines());
        let [from, to] = [31, 7919].map(|factor| seed as usize * factor % lines.len());
        lines.swap(from, to);
        assert!(axioms(&lines.join("\n")).err().is_none_or(|error| error.line.unwrap() > 0));
    }
}

#[test]
fn each_form_means_what_functional_syntax_says() {
    let plain = "datatypeIRI='http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral'";
    let literal =
        format!("<Annotation><AnnotationProperty IRI='#p'/><Literal {plain} xml:lang='en'>a@b</Literal></Annotation>");
    for (xml, functional, notes) in [
        (&*literal, "Annotation(:p \"a@b\"@en)", 0),
        (
            "<Prefix name='' IRI='#'/><Declaration><Class abbreviatedIRI='A'/></Declaration>",
            "Declaration(Class(:A))",
            0,
        ),
        ("<Declaration xml:base='a/'><Class IRI='A'/></Declaration>", "Declaration(Class(<http://e/a/A>))", 0),
        ("<Declaration><Class IRI='/A'/></Declaration>", "Declaration(Class(<http://e/o/A>))", 1),
        ("<Imports> e:i </Imports>", "Import(<e:i>)", 1),
        ("<ClassAssertion><Individual URI='#a'/><OWLClass URI='#A'/></ClassAssertion>", "ClassAssertion(:A :a)", 1),
        (
            "<EntityAnnotation><OWLClass URI='#A'/><Annotation annotationURI='#p'><Constant>x</Constant></Annotation>
             <Label>y</Label></EntityAnnotation>",
            "AnnotationAssertion(:p :A \"x\") AnnotationAssertion(rdfs:label :A \"y\")",
            1,
        ),
        ("<Unknown><Class/>a</Unknown>", "", 1),
    ] {
        let mut factory = Factory::default();
        let text = format!("Prefix(:=<http://e/o#>) Ontology(<http://e/o> {functional})");
        let expected = surnia_functional::read(&text, None, &mut factory, &mut Notes::default()).unwrap();
        assert_eq!(axioms(&document(xml)), Ok((comparable(&expected, &factory), notes)), "{xml}");
    }
}

#[test]
fn errors_have_line_column_and_cause() {
    let deep = format!("<SubClassOf>{}", "<ObjectComplementOf>".repeat(100_000));
    for (text, expected) in [
        ("<SubClassOf><Class IRI='#A'/></SubClassOf>", "2:1: SubClassOf needs at least 2 arguments"),
        ("<SubClassOf><Class/>", "2:13: `Class` needs the attribute `IRI`"),
        ("<SubClassOf><Klass/>", "2:13: the element `Klass` cannot be here"),
        ("<SubClassOf><Class abbreviatedIRI='x:A'/>", "2:13: the prefix `x:` is not declared"),
        (&deep, "2:5153: an expression is nested past the limit of 256 levels"),
    ] {
        assert_eq!(axioms(&document(text)).unwrap_err().to_string(), expected);
    }
}

#[test]
fn an_axiom_with_a_character_that_xml_cannot_hold_is_reported() {
    let mut factory = Factory::default();
    let mut bytes = Vec::new();
    let lost = "DataPropertyAssertion(<e:p> <e:a> \"\u{1}\")";
    let text = format!("Ontology({lost} SubClassOf(<e:A> <e:B>))");
    let ontology = surnia_functional::read(&text, None, &mut factory, &mut Notes::default()).unwrap();
    assert_eq!(write(&ontology, &factory, &mut bytes).unwrap(), [lost]);
    assert_eq!(axioms(str::from_utf8(&bytes).unwrap()).unwrap().0.len(), 1);
}
