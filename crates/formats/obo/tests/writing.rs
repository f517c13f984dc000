//! The clauses that are written, which is what other tools see.

use std::collections::BTreeSet;

use surnia_obo::{Release, read, write, write_release};
use surnia_owl::testing::comparable;
use surnia_owl::{Factory, Notes, Ontology};

/// The plain document and the release. The plain one must read back with all axioms, and with no other labels.
fn written(ontology: &Ontology, factory: &Factory) -> [String; 2] {
    let mut plain = Vec::new();
    let mut release = Vec::new();
    assert_eq!(write(ontology, factory, &mut plain).unwrap(), [""; 0]);
    write_release(ontology, factory, Release::default(), &mut release).unwrap();
    let texts = [plain, release].map(|bytes| String::from_utf8(bytes).unwrap());

    let mut other = Factory::default();
    let back = read(&texts[0], None, &mut other, &mut Notes::default()).unwrap();
    let before = comparable(ontology, factory);
    let after = comparable(&back, &other);
    assert_eq!(before.difference(&after).next(), None, "{}", texts[0]);
    let is_added = |line: &&String| {
        let properties = [
            "#id>",
            "#hasOBOFormatVersion>",
            "#label> <http://www.geneontology",
            "#label> <http://purl.obolibrary.org/obo/IAO",
        ];
        line.starts_with("Declaration") || properties.iter().any(|part| line.contains(part))
    };
    assert_eq!(after.difference(&before).find(|line| !is_added(line)), None, "{}", texts[0]);
    texts
}

fn from_obo(text: &str) -> [String; 2] {
    let mut factory = Factory::default();
    let ontology = read(&format!("ontology: x\n{text}"), None, &mut factory, &mut Notes::default()).unwrap();
    written(&ontology, &factory)
}

fn from_owl(axioms: &str) -> [String; 2] {
    let text = format!(
        "Prefix(:=<http://purl.obolibrary.org/obo/>) Prefix(oio:=<http://www.geneontology.org/formats/oboInOwl#>)
        Ontology(<http://purl.obolibrary.org/obo/x.owl> {axioms})"
    );
    let mut factory = Factory::default();
    let ontology = surnia_functional::read(&text, None, &mut factory, &mut Notes::default()).unwrap();
    written(&ontology, &factory)
}

/// The lines of a document without their comments.
fn clauses(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| line.split(" ! ").next()).filter(|line| !line.is_empty())
}

/// The clauses that follow an id.
fn stanza<'a>(text: &'a str, id: &str) -> Option<Vec<&'a str>> {
    let line = format!("id: {id}");
    let stanza = text.split("\n\n").find(|stanza| clauses(stanza).any(|clause| clause == line))?;
    Some(clauses(stanza).skip(2).collect())
}

/// Both styles give back the clauses of a document, and need no `owl-axioms`.
fn assert_unchanged(source: &str) {
    for text in from_obo(source) {
        let kept = clauses(&text).filter(|line| !line.starts_with("format-version") && *line != "ontology: x");
        assert_eq!(BTreeSet::from_iter(kept), BTreeSet::from_iter(clauses(source)));
    }
}

#[test]
fn header_tags_stay_tags() {
    assert_unchanged(
        r#"data-version: releases/1
date: 01:02:2020 03:04
saved-by: me {source="s"}
default-namespace: two words
treat-xrefs-as-equivalent: CL
treat-xrefs-as-genus-differentia: CL part_of X:1
treat-xrefs-as-has-subclass: MA
logical-definition-view-relation: has
name: A title
remark: A \{remark\}
subsetdef: slim ""
synonymtypedef: ABBR "short" EXACT

[Term]
id: X:1
intersection_of: X:2
intersection_of: has X:3"#,
    );
}

#[test]
fn a_view_that_a_definition_lacks_is_no_tag() {
    let view = r#"Annotation(oio:logical-definition-view-relation "X:9")"#;
    for text in from_owl(&format!("{view} EquivalentClasses(:X_1 ObjectIntersectionOf(:X_2 :X_3))")) {
        assert!(
            !text.contains("\nlogical-definition-view-relation") && text.contains("intersection_of: X:2"),
            "{text}"
        );
    }
}

#[test]
fn ids_keep_their_form() {
    assert_unchanged(
        "[Term]\nid: X:a_b\nis_a: Wiki:Owl_(bird)\nis_a: NCBI_gene:1\nis_a: X:a/b:c\nis_a: X:é\nis_a: local
is_a: https://example.com/a_b#c\nrelationship: has_type xsd:string\nconsider: Wiki:a,b+c",
    );
}

#[test]
fn the_clauses_of_terms_and_typedefs_are_unchanged() {
    assert_unchanged(
        r#"[Term]
id: X:1
def: "d" [ISBN:1 "a book", URL:http\://a\,b] {source="s"}
xref: Y:1 "why"
relationship: part_of X:2 {all_only="true", all_some="true"}
relationship: part_of X:3 {minCardinality="0"}
relationship: seeAlso X:4

[Typedef]
id: part_of
alt_id: X:8
xref: BFO:0000050
xref: A:1
equivalent_to_chain: r r
disjoint_over: r
is_reflexive: false

[Typedef]
id: seeAlso
xref: http://www.w3.org/2000/01/rdf-schema#seeAlso
xref: A:2
domain: X:1
is_transitive: true
is_metadata_tag: true"#,
    );
}

#[test]
fn a_merged_term_is_obsolete_or_has_no_stanza() {
    let source = "[Term]\nid: X:1\nalt_id: X:2\nalt_id: X:3\nalt_id: X:4
[Term]\nid: X:2\nname: old\nis_obsolete: true\nreplaced_by: X:1
[Term]\nid: X:3\nis_a: X:1\nis_obsolete: true";
    let [plain, release] = from_obo(source);
    assert_eq!(stanza(&plain, "X:2").unwrap(), ["name: old", "is_obsolete: true", "replaced_by: X:1"]);
    assert_eq!(stanza(&release, "X:2"), None);
    for text in [plain, release] {
        assert_eq!(stanza(&text, "X:1").unwrap(), ["alt_id: X:2", "alt_id: X:3", "alt_id: X:4"]);
        assert_eq!(stanza(&text, "X:3").unwrap(), ["is_a: X:1", "is_obsolete: true", "replaced_by: X:1"]);
        assert_eq!(stanza(&text, "X:4"), None);
    }
}

#[test]
fn top_and_bottom_are_in_no_clause() {
    for text in from_owl(
        "SubClassOf(:X_1 owl:Thing) SubClassOf(:X_1 owl:Nothing) SubClassOf(owl:Nothing :X_1) DisjointClasses(:X_1 owl:Thing)
        SubClassOf(:X_1 ObjectSomeValuesFrom(:R_1 owl:Thing)) EquivalentClasses(:X_2 owl:Thing)
        SubObjectPropertyOf(:R_1 owl:topObjectProperty) ObjectPropertyRange(:R_1 owl:Thing)",
    ) {
        assert!(clauses(&text).all(|line| line.starts_with("owl-axioms") || !line.contains("owl")), "{text}");
    }
}

#[test]
fn a_language_a_datatype_or_an_iri_keeps_no_annotation_from_its_tag() {
    let [plain, release] = from_owl(
        r#"Annotation(rdfs:comment "about"@en) SubClassOf(Annotation(oio:source :PMID_1) :X_1 :X_2)
        AnnotationAssertion(rdfs:label :X_1 "owl"@en) AnnotationAssertion(rdfs:label :X_1 "owl")
        AnnotationAssertion(Annotation(oio:hasDbXref <http://example.com/a>) :IAO_0000115 :X_1 "A bird."@en)
        AnnotationAssertion(oio:inSubset :X_1 "slim") AnnotationAssertion(owl:deprecated :X_1 "true")
        AnnotationAssertion(:IAO_0100001 :X_1 "X:2")
        AnnotationAssertion(rdfs:label :X_2 "Vogel"@de) AnnotationAssertion(rdfs:label :X_2 "bird"@en)"#,
    );
    let expected = [
        "name: owl",
        r#"def: "A bird." [http://example.com/a]"#,
        "subset: slim",
        r#"is_a: X:2 {source="PMID:1"}"#,
        "is_obsolete: true",
        "replaced_by: X:2",
    ];
    for text in [&plain, &release] {
        assert_eq!(stanza(text, "X:1").unwrap(), expected);
        assert!(text.contains("\nremark: about\n"), "{text}");
    }
    assert_eq!(stanza(&plain, "X:2").unwrap(), ["name: bird"]);
    assert!(!release.contains("owl-axioms"), "{release}");
}

#[test]
fn an_xref_that_would_rename_a_typedef_is_no_xref_clause() {
    for text in from_owl(r#"TransitiveObjectProperty(:X_1) AnnotationAssertion(oio:hasDbXref :X_1 "RO:1")"#) {
        let expected = [r#"property_value: oio:hasDbXref "RO:1" xsd:string"#, "is_transitive: true"];
        assert_eq!(stanza(&text, "X:1").unwrap(), expected);
    }
}

#[test]
fn a_version_iri_of_any_form_is_a_data_version() {
    for text in from_owl("<http://purl.obolibrary.org/obo/x/1/x-base.owl>") {
        assert!(text.contains("\ndata-version: 1/x-base.owl\n"), "{text}");
    }
}

#[test]
fn a_carriage_return_becomes_a_line_feed_and_is_reported() {
    let text = "Ontology(Declaration(Class(<urn:a>)) AnnotationAssertion(rdfs:comment <urn:a> \"b\r\nc\"))";
    let mut factory = Factory::default();
    let ontology = surnia_functional::read(text, None, &mut factory, &mut Notes::default()).unwrap();
    let mut bytes = Vec::new();
    assert_eq!(write(&ontology, &factory, &mut bytes).unwrap().len(), 1);
    assert_eq!(stanza(&String::from_utf8(bytes).unwrap(), "urn:a").unwrap(), ["comment: b\\nc"]);
}

#[test]
fn owl_axioms_declares_what_has_no_stanza() {
    for text in from_owl("Declaration(DataProperty(<urn:age>)) DataPropertyDomain(<urn:age> :X_1)") {
        assert!(text.contains("Declaration(DataProperty(<urn:age>))"), "{text}");
    }
}
