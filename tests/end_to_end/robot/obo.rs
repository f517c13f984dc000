//! OBO as releases have it.

use super::with;
use crate::sandbox::Sandbox;

fn in_obo(axioms: &str) -> Sandbox {
    let sandbox = with("");
    let prefixes =
        "Prefix(:=<http://purl.obolibrary.org/obo/>) Prefix(oio:=<http://www.geneontology.org/formats/oboInOwl#>)";
    sandbox.write("in.ofn", format!("{prefixes} Ontology(<http://purl.obolibrary.org/obo/x.owl> {axioms})"));
    sandbox
}

#[test]
fn stanzas_have_the_order_and_the_comments_of_the_owl_api() {
    let sandbox = in_obo(
        "AnnotationAssertion(rdfs:label :X_1 \"bird\"@en) AnnotationAssertion(rdfs:label :RO_1 \"eats\")
        AnnotationAssertion(oio:hasExactSynonym :X_2 \"Strix\") AnnotationAssertion(oio:hasExactSynonym :X_2 \"hooter\")
        AnnotationAssertion(Annotation(oio:hasDbXref \"URL:http://a\") :IAO_0000115 :X_2 \"An owl.\")
        EquivalentClasses(:X_2 ObjectIntersectionOf(ObjectSomeValuesFrom(:RO_1 :X_1) :X_1))
        SubClassOf(Annotation(oio:source :PMID_1) :X_2 :X_1) TransitiveObjectProperty(:RO_1)",
    );
    sandbox.run("surnia robot annotate -i in.ofn -V obo:x/releases/1/x.owl -o x.obo").exits(0);
    let expected = r#"format-version: 1.2
data-version: releases/1
idspace: oio http://www.geneontology.org/formats/oboInOwl# 
ontology: x

[Term]
id: X:1
name: bird

[Term]
id: X:2
def: "An owl." [URL:http\://a]
synonym: "hooter" EXACT []
synonym: "Strix" EXACT []
is_a: X:1 {source="PMID:1"} ! bird
intersection_of: X:1 ! bird
intersection_of: RO:1 X:1 ! eats bird

[Typedef]
id: RO:1
name: eats
is_transitive: true

"#;
    assert_eq!(sandbox.read("x.obo"), expected);
}

#[test]
fn a_second_name_fails_unless_it_is_allowed_or_dropped() {
    let sandbox = in_obo(
        "AnnotationAssertion(rdfs:label :X_1 \"b\") AnnotationAssertion(rdfs:label :X_1 \"a\"@en) SubClassOf(:X_1 ObjectHasSelf(:RO_1))
        AnnotationAssertion(rdfs:comment :X_1 \"One.\") AnnotationAssertion(rdfs:comment :X_1 \"Two.\")
        SubClassOf(ObjectIntersectionOf(:X_1 ObjectSomeValuesFrom(:RO_1 :X_1)) :X_2)",
    );
    let convert = |flags: &str| sandbox.run(&format!("surnia robot convert -i in.ofn {flags} -o x.obo"));
    convert("").exits(1).says("repeated: name in X:1");
    assert!(!sandbox.path("x.obo").exists());
    let has = |parts: [&str; 3]| parts.map(|part| sandbox.read("x.obo").contains(part));
    convert("--check false").exits(0);
    assert_eq!(has(["name: a\nname: b\n", "owl-axioms", "gci_filler"]), [true; 3]);
    convert("--clean-obo 'drop-extra-labels merge-comments'").exits(0);
    assert_eq!(has(["name: a\ncomment: One. Two.\n", "owl-axioms", "gci_filler"]), [true; 3]);
    convert("--clean-obo simple").exits(0);
    assert_eq!(has(["name: a\ncomment: One.\n", "owl-axioms", "gci_filler"]), [true, false, false]);
    convert("--clean-obo shiny").exits(2).says("shiny");
}
