//! Reading and writing whole documents.

use std::collections::BTreeSet;

use surnia_diagnostic::Fault;
use surnia_obo::{read, write};
use surnia_owl::testing::{comparable, random};
use surnia_owl::{Factory, Notes};

const SAMPLE: &str = r#"format-version: 1.2
subsetdef: slim "Slim"
idspace: ex http://example.com/
default-namespace: space
ontology: t

[Term]
id: A:1 ! a comment
name: one \! é\n
alt_id: A:9
def: "d" [X:1, X:2] {source="s"}
synonym: "uno" EXACT []
subset: slim
is_a: ex:b {gci_relation="part_of", gci_filler="A:3"}
relationship: part_of A:2 {cardinality="2"}
intersection_of: A:2
intersection_of: part_of A:3

[Typedef]
id: part_of
xref: BFO:0000050
is_transitive: true
transitive_over: r
"#;

fn axioms(text: &str) -> Result<(BTreeSet<String>, Notes), Fault> {
    let mut factory = Factory::default();
    let mut notes = Notes::default();
    let ontology = read(text, None, &mut factory, &mut notes)?;
    Ok((comparable(&ontology, &factory), notes))
}

fn has(lines: &BTreeSet<String>, part: &str) -> bool {
    lines.iter().any(|line| line.replace("http://purl.obolibrary.org/obo/", "").contains(part))
}

#[test]
fn clauses_map_to_axioms_whatever_the_line_ends() {
    let (lines, notes) = axioms(SAMPLE).unwrap();
    for part in [
        "SubClassOf(Class<A_1> ObjectExactCardinality(2 ObjectProperty<BFO_0000050> Class<A_2>))",
        "Class<A_3>)) Class<http://example.com/b>)",
        "EquivalentClasses(Class<A_1> ObjectIntersectionOf(Class<A_2> ObjectSomeValuesFrom(",
        "ObjectPropertyChain(ObjectProperty<BFO_0000050> ObjectProperty<t#r>)",
        "<IAO_0100001> <A_9> <A_1>)",
        "<A_1> \"one ! é\")",
        "hasOBONamespace> <A_1> \"space\")",
    ] {
        assert!(has(&lines, part), "{part}");
    }
    assert_eq!(notes, Notes::default());
    assert_eq!(axioms(&format!("! note\n\n{SAMPLE}").replace('\n', "\r\n")), Ok((lines, notes)));
}

#[test]
fn an_obo_document_is_written_with_tags_alone() {
    let mut factory = Factory::default();
    let mut bytes = Vec::new();
    let ontology = read(SAMPLE, None, &mut factory, &mut Notes::default()).unwrap();
    assert!(write(&ontology, &factory, &mut bytes).unwrap().is_empty());
    let text = String::from_utf8(bytes).unwrap();
    assert!(!text.contains("owl-axioms") && text.contains("id: part_of"), "{text}");
    assert_eq!(axioms(&text), axioms(SAMPLE));
}

#[test]
fn random_ontologies_read_back() {
    for seed in 0..500 {
        let mut factory = Factory::default();
        let mut bytes = Vec::new();
        let ontology = random(seed, &mut factory);
        let lost = write(&ontology, &factory, &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        let before = comparable(&ontology, &factory);
        let (after, notes) = axioms(&text).unwrap();
        assert_eq!(notes, Notes::default(), "{text}");
        assert!(before.difference(&after).all(|line| line.contains("\\r") && !lost.is_empty()), "{text}");
        let with_line_feeds = BTreeSet::from_iter(before.iter().map(|line| line.replace("\\r\\n", "\\n")));
        let is_built_in = |line: &String| line.starts_with("Declaration") || line.contains("oboInOwl#");
        assert!(after.difference(&with_line_feeds).all(is_built_in), "{text}");
    }
}

#[test]
fn damaged_documents_are_read_or_refused_at_a_line() {
    for (at, _) in SAMPLE.char_indices() {
        let (front, back) = SAMPLE.split_at(at);
        let inserted = ["\"", "\\", "{", "[", "\n", "é", "\\\n"].map(|extra| [front, extra, back].concat());
        for text in inserted.iter().map(String::as_str).chain([front]) {
            assert!(axioms(text).err().is_none_or(|error| error.line.unwrap() <= 25), "{text}");
        }
    }
}

#[test]
fn stray_quotes_and_braces_are_repaired() {
    let (lines, Notes(notes)) =
        axioms("[Instance]\nid: A:1\ndef: \"a \"b\" c\" []\nname: x {y} z\ninstance_of: A:2").unwrap();
    assert!(has(&lines, r#""a \"b\" c""#) && has(&lines, "\"x {y} z\"") && has(&lines, "ClassAssertion(Class<A_2>"));
    assert_eq!(Vec::from_iter(notes.iter().map(|note| note.line)), [Some(3), Some(4)]);
}

#[test]
fn errors_have_line_column_and_cause() {
    for (text, expected) in [
        ("[Term]\nname: a", "1:1: this `[Term]` has no `id`"),
        ("[Term]\nid: A:1\ndef: \"a", "3:6: this `\"` is never closed"),
        ("[Term]\nid: A:1\nis_a:", "3:6: expected an id, but the line ends"),
        ("[Term]\nid: A:1\nis_obsolete: yes", "3:14: expected `true` or `false`, found `yes`"),
    ] {
        assert_eq!(axioms(text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn the_xrefs_of_a_typedef_name_it_as_in_the_owl_api() {
    for (id, xrefs, name) in [
        ("r", "A:1 B:1", "A_1"),
        ("r", "A:1 BFO:1 BFO:2", "BFO_2"),
        ("r", "BFO:1 RO:1 RO:2 BFO:2", "RO_1"),
        ("X:1", "BFO:1", "X_1"),
        ("X:1", "RO:1", "RO_1"),
    ] {
        let xrefs = String::from_iter(xrefs.split(' ').map(|xref| format!("xref: {xref}\n")));
        let (lines, _) = axioms(&format!("[Typedef]\nid: {id}\n{xrefs}is_transitive: true")).unwrap();
        assert!(has(&lines, &format!("TransitiveObjectProperty(ObjectProperty<{name}>)")), "{id} {xrefs}");
    }
}
