//! Reading and writing whole documents.

use std::collections::BTreeSet;

use surnia_diagnostic::Fault;
use surnia_manchester::{read, write};
use surnia_owl::testing::{comparable, random};
use surnia_owl::{Factory, Notes, Ontology};

fn axioms(text: &str) -> Result<(BTreeSet<String>, Notes), Fault> {
    let mut factory = Factory::default();
    let mut notes = Notes::default();
    let ontology = read(text, None, &mut factory, &mut notes)?;
    Ok((comparable(&ontology, &factory), notes))
}

fn document(frames: &str) -> String {
    format!("Prefix: : <e:>\nOntology:\n{frames}")
}

fn functional(axioms: &str) -> (Ontology, Factory) {
    let mut factory = Factory::default();
    let text = format!("Prefix(:=<e:>) Ontology({axioms})");
    (surnia_functional::read(&text, None, &mut factory, &mut Notes::default()).unwrap(), factory)
}

fn written(ontology: &Ontology, factory: &Factory) -> (String, Vec<String>) {
    let mut bytes = Vec::new();
    let lost = write(ontology, factory, &mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), lost)
}

/// Checks what a document says, declarations aside, and how many kinds of note it gives.
fn assert_says(text: &str, expected: &str, notes: usize) {
    let (mut found, Notes(given)) = axioms(text).unwrap();
    let (ontology, factory) = functional(expected);
    found.retain(|line| !line.starts_with("Declaration"));
    assert_eq!((found, given.len()), (comparable(&ontology, &factory), notes), "{text}\n{given:?}");
}

#[test]
fn random_ontologies_read_back_but_for_what_is_reported_or_turned_round() {
    let mut exact = 0;
    for seed in 0..600 {
        let mut factory = Factory::default();
        let ontology = random(seed, &mut factory);
        let (text, lost) = written(&ontology, &factory);
        let before = comparable(&ontology, &factory);
        let (after, notes) = axioms(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert!(notes.0.iter().all(|note| note.kind.ends_with("read as a built-in")), "{text}\n{notes:?}");
        let changed = before.difference(&after).filter(|line| !line.contains("ObjectInverseOf")).count();
        assert!(changed <= lost.len() || text.contains("Class: owl:Thing and"), "{text}\n{:?}", &before - &after);
        exact += usize::from(before == after);
    }
    assert!(exact > 200, "{exact}");
}

#[test]
fn damaged_documents_are_read_or_refused_at_a_place() {
    for seed in 0..1500 {
        let mut factory = Factory::default();
        let ontology = random(seed, &mut factory);
        let mut chars = Vec::from_iter(written(&ontology, &factory).0.chars());
        let at = seed as usize * 7919 % chars.len();
        match seed % 3 {
            0 => chars.truncate(at),
            1 => drop(chars.drain(at..chars.len().min(at + 9))),
            _ => chars[at] = char::from(b"()[]{}<>\"'\\,?:^@#"[seed as usize % 17]),
        }
        let text = String::from_iter(chars);
        assert!(
            axioms(&text)
                .err()
                .is_none_or(|error| error.line.unwrap() as usize <= 1 + text.split(['\n', '\r']).count())
        );
    }
}

#[test]
fn each_construct_has_its_meaning() {
    for (frames, expected) in [
        (
            "Class: A SubClassOf: B that p some C or not D AND Thing, inverse p min 2 Class: C",
            "SubClassOf(:A ObjectUnionOf(ObjectIntersectionOf(:B ObjectSomeValuesFrom(:p :C))
             ObjectIntersectionOf(ObjectComplementOf(:D) owl:Thing))) SubClassOf(:A ObjectMinCardinality(2 ObjectInverseOf(:p)))",
        ),
        (
            "Class: p Self SubClassOf: d some integer[>=1,<5] and d only xsd:double[> 1.5]",
            r#"SubClassOf(ObjectHasSelf(:p) ObjectIntersectionOf(DataSomeValuesFrom(:d DatatypeRestriction(xsd:integer
               xsd:minInclusive "1"^^xsd:integer xsd:maxExclusive "5"^^xsd:integer))
               DataAllValuesFrom(:d DatatypeRestriction(xsd:double xsd:minExclusive "1.5"^^xsd:double))))"#,
        ),
        (
            "Individual: a Facts: d 1.5f, d -2.0, not d true, p _:x",
            r#"DataPropertyAssertion(:d :a "1.5"^^xsd:float) DataPropertyAssertion(:d :a "-2.0"^^xsd:decimal)
               NegativeDataPropertyAssertion(:d :a "true"^^xsd:boolean) ObjectPropertyAssertion(:p :a _:x)"#,
        ),
        (
            "Class: A HasKey: p d # keys\r\nDataProperty: d ObjectProperty: p InverseOf: q ObjectProperty: q InverseOf: p",
            "HasKey(:A (:p) (:d)) InverseObjectProperties(:p :q)",
        ),
        (
            "Class: A SubClassOf: d min 1 EquivalentProperties: d, e Individual: a Facts: e 1",
            r#"SubClassOf(:A DataMinCardinality(1 :d)) EquivalentDataProperties(:d :e) DataPropertyAssertion(:e :a "1"^^xsd:integer)"#,
        ),
        (
            "Class: Value SubClassOf: value value 1, Not",
            r#"SubClassOf(:Value DataHasValue(:value "1"^^xsd:integer)) SubClassOf(:Value :Not)"#,
        ),
        (
            r#"Class: A Annotations: Annotations: Annotations: n B n "2" n "1"@EN"#,
            r#"AnnotationAssertion(Annotation(Annotation(:n :B) :n "2") :n :A "1"@en)"#,
        ),
        (
            "Class: A DataProperty: d Rule: A(?x), d(?x, ?y), lessThan(?y, 3) -> SameAs(?x, a)",
            r#"DLSafeRule(Body(ClassAtom(:A Variable(<urn:swrl:var#x>))
               DataPropertyAtom(:d Variable(<urn:swrl:var#x>) Variable(<urn:swrl:var#y>))
               BuiltInAtom(<http://www.w3.org/2003/11/swrlb#lessThan> Variable(<urn:swrl:var#y>) "3"^^xsd:integer))
               Head(SameIndividualAtom(Variable(<urn:swrl:var#x>) :a)))"#,
        ),
    ] {
        assert_says(&document(frames), expected, 0);
    }
}

#[test]
fn guesses_and_repairs_are_noted() {
    assert_says(&document("Class: A SubClassOf: p some B"), "SubClassOf(:A ObjectSomeValuesFrom(:p :B))", 1);
    assert_says(&document("Class: A EquivalentTo: SubClassOf: B"), "SubClassOf(:A :B)", 1);
    assert_says("Class: <e:A> SubClassOf: <e:B>", "SubClassOf(:A :B)", 1);
    assert_says("Ontology: <e:/> Class: A SubClassOf: B", "<e:/> SubClassOf(<e:/A> <e:/B>)", 1);
}

#[test]
fn what_is_said_of_an_inverse_is_turned_round() {
    let (ontology, factory) = functional(
        "FunctionalObjectProperty(ObjectInverseOf(:p)) ObjectPropertyDomain(ObjectInverseOf(:p) :A)
         SubObjectPropertyOf(ObjectInverseOf(:p) :q) SubObjectPropertyOf(ObjectInverseOf(:q) ObjectInverseOf(:r))
         SubObjectPropertyOf(ObjectPropertyChain(:p ObjectInverseOf(:q)) ObjectInverseOf(:r))",
    );
    let expected = "InverseFunctionalObjectProperty(:p) ObjectPropertyRange(:p :A)
         SubObjectPropertyOf(ObjectInverseOf(:p) :q) SubObjectPropertyOf(:q :r)
         SubObjectPropertyOf(ObjectPropertyChain(:q ObjectInverseOf(:p)) :r)";
    assert_says(&written(&ontology, &factory).0, expected, 0);
}

#[test]
fn frames_have_a_shape_that_the_owl_api_reads() {
    let exact = "SubClassOf(ObjectComplementOf(:A) :B) SubClassOf(:B :C) DisjointUnion(:B :C :D)
        SubClassOf(ObjectUnionOf(ObjectHasSelf(:p) ObjectHasSelf(:q)) ObjectOneOf(_:x))";
    let (ontology, factory) = functional(&format!("{exact} SubClassOf(ObjectOneOf(:a) ObjectOneOf(:b))"));
    let (text, _) = written(&ontology, &factory);
    for part in ["Class: :B\n    DisjointUnionOf:", "SuperClassOf:", "Class: :p Self or (:q Self)", "Individual: _:"] {
        assert!(text.contains(part), "{part}\n{text}");
    }
    let padded = "SubClassOf(ObjectIntersectionOf(owl:Thing ObjectOneOf(:a)) ObjectOneOf(:b))";
    assert_says(&text, &format!("{exact} {padded}"), 0);
}

#[test]
fn what_the_syntax_cannot_hold_is_returned() {
    let lost = [r#"DatatypeDefinition(Annotation(:n "x") :T xsd:int)"#, r#"AnnotationAssertion(:n :nowhere "x")"#];
    let (ontology, factory) = functional(&lost.join(" "));
    let (text, returned) = written(&ontology, &factory);
    assert_eq!(returned, lost);
    assert_says(&text, "DatatypeDefinition(:T xsd:int)", 0);
}

#[test]
fn errors_have_line_column_and_cause() {
    for (text, expected) in [
        ("Class: é SubClassOf: and", "3:22: expected a class expression, found `and`"),
        ("Class: A SubClassOf: x:B", "3:22: the prefix `x:` is not declared"),
        ("Class: A SubClassOf B", "3:10: expected `,`, a section or a frame, found `SubClassOf`"),
        ("Class: A Domain: B", "3:10: a class has no `Domain:`"),
        ("Class: A SubClassOf: (B", "3:24: expected `)`, but the document ends"),
        ("Individual: a Facts: d \"x", "3:24: this `\"` is never closed"),
    ] {
        assert_eq!(axioms(&document(text)).unwrap_err().to_string(), expected);
    }
}

#[test]
fn nesting_has_a_limit_that_real_depths_stay_under() {
    for level in ["(", "not ", "p some ", "p some (", "Annotations: "] {
        let error = axioms(&document(&format!("Class: A SubClassOf: {}", level.repeat(20_000)))).unwrap_err();
        assert_eq!(error.cause, "an expression is nested past the limit of 256 levels");
    }
    assert!(axioms(&document(&format!("Class: A SubClassOf: {}B{}", "p some (".repeat(250), ")".repeat(250)))).is_ok());
}
