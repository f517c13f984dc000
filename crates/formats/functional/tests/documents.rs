//! Reading and writing whole documents.

use std::collections::BTreeSet;

use surnia_diagnostic::Fault;
use surnia_functional::{read, write};
use surnia_owl::testing::{comparable, random};
use surnia_owl::{Factory, Notes};

fn axioms(text: &str) -> Result<(BTreeSet<String>, Notes), Fault> {
    let mut factory = Factory::default();
    let mut notes = Notes::default();
    let ontology = read(text, None, &mut factory, &mut notes)?;
    Ok((comparable(&ontology, &factory), notes))
}

fn document(axioms: &str) -> String {
    format!("Prefix(:=<e:>)\nOntology(\n{axioms}\n)")
}

#[test]
fn random_ontologies_read_back_and_are_errors_when_cut_short() {
    for seed in 0..500 {
        let mut factory = Factory::default();
        let mut bytes = Vec::new();
        let ontology = random(seed, &mut factory);
        write(&ontology, &factory, &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        assert_eq!(axioms(&text), Ok((comparable(&ontology, &factory), Notes::default())), "{text}");
        let cut = text.get(..seed as usize * 7919 % (text.len() - 1));
        assert!(cut.is_none_or(|cut| axioms(cut).is_err()), "{cut:?}");
    }
}

#[test]
fn comments_space_and_plain_literals_change_nothing() {
    let loose = "# note\r\n\r\nPrefix ( : = <e:> ) Ontology # here\r( DataPropertyAssertion ( :p :a \"x@EN\" ^^ rdf:PlainLiteral ) )";
    assert_eq!(axioms(loose), axioms(&document("DataPropertyAssertion(<e:p> <e:a> \"x\"@en)")));
}

#[test]
fn repairs_are_noted_once_for_each_kind() {
    let (lines, Notes(notes)) = axioms(&document("SubClassOf(<e:a b> ObjectUnionOf(<e:c#d#e>))")).unwrap();
    assert_eq!(Vec::from_iter(lines), ["SubClassOf(Class<e:a%20b> Class<e:c#d%23e>)"]);
    assert_eq!(Vec::from_iter(notes.iter().map(|note| (note.count, note.line))), [(2, Some(3)), (1, Some(3))]);
}

#[test]
fn errors_have_line_column_and_cause() {
    let deep = format!("SubClassOf(:A {}:B", "ObjectComplementOf(".repeat(100_000));
    for (text, expected) in [
        ("SubClassOf(:é)", "3:14: expected a class expression, found `)`"),
        ("SubClassOf(:A :B :C)", "3:18: expected `)`, found `:C`"),
        ("SubClassOf(:A x:B)", "3:15: the prefix `x:` is not declared"),
        ("SubclassOf(:A :B)", "3:1: expected an axiom, found `SubclassOf(`"),
        ("DataPropertyAssertion(:p :a \"x)", "3:29: this `\"` is never closed"),
        ("SubClassOf(:A ObjectOneOf())", "3:15: ObjectOneOf needs at least 1 arguments"),
        (&deep, "3:4879: an expression is nested past the limit of 256 levels"),
    ] {
        assert_eq!(axioms(&document(text)).unwrap_err().to_string(), expected);
    }
}
