//! `surnia diff`.

use crate::sandbox::{Ran, Sandbox, functional};

fn diff(old: &str, new: &str, flags: &str) -> Ran {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("old.ofn", functional(old));
    sandbox.write("new.ofn", functional(new));
    sandbox.run(&format!("surnia diff old.ofn new.ofn {flags}"))
}

/// The lists, without their markup and links.
fn lists(ran: Ran) -> String {
    let lines = ran.out.lines().skip(1).filter(|line| !line.is_empty()).map(|line| line.replace(['`', '#'], ""));
    let is_kept = |word: &&str| !word.starts_with("<http") && *word != "-";
    Vec::from_iter(lines.map(|line| Vec::from_iter(line.split_whitespace().filter(is_kept)).join(" "))).join("; ")
}

#[test]
fn only_what_is_entailed_counts_and_what_follows_is_listed_on_request() {
    let common = "SubClassOf(:B :Top) SubClassOf(:C :Top) SubClassOf(:Leaf :A)";
    let (old, new) = (format!("{common} SubClassOf(:A :B) SubClassOf(:A :Top)"), format!("{common} SubClassOf(:A :C)"));
    assert_eq!(
        lists(diff(&old, &new, "").exits(0)),
        "Subsumptions lost (1); A SubClassOf B; Subsumptions gained (1); A SubClassOf C"
    );
    assert_eq!(
        lists(diff(&old, &new, "--indirect --max 1")),
        "Subsumptions lost (2); A SubClassOf B; and 1 more; Subsumptions gained (2); A SubClassOf C; and 1 more"
    );
    assert_eq!(
        lists(diff(&new, &format!("{new} SubClassOf(:Leaf :Top)"), "")),
        "No change was found in the hierarchies."
    );
}

#[test]
fn unsatisfiable_classes_are_listed_as_that_and_not_by_their_subsumptions() {
    let old = "DisjointClasses(:A :B) SubClassOf(:Child :X) SubClassOf(:X :A)";
    let new = &format!("{old} SubClassOf(:X :B)");
    assert_eq!(lists(diff(old, new, "").exits(0)), "Made unsatisfiable (2); X (root); Child (needs X)");
    assert_eq!(lists(diff(new, old, "--coherent").exits(0)), "Classes made satisfiable (2); Child; X");
    diff(old, new, "--coherent").exits(1);
    diff(new, new, "--coherent").exits(0);
}

#[test]
fn equivalences_properties_and_new_entities_are_changes_too() {
    let new = "EquivalentClasses(:A :B) SubObjectPropertyOf(:p :q)";
    assert_eq!(
        lists(diff("SubClassOf(:A :B) Declaration(Class(:Gone)) Declaration(ObjectProperty(:q))", new, "")),
        "Subsumptions gained (1); B SubClassOf A; Classes removed (1); Gone; Subproperties gained (1); \
         p SubPropertyOf q; Properties added (1); p"
    );
}

#[test]
fn an_inconsistency_or_a_gap_is_said_in_the_result() {
    let (plain, broken) = ("SubClassOf(:A :B)", "ClassAssertion(owl:Nothing :a)");
    assert!(diff(plain, broken, "").exits(1).out.contains("The new ontology is inconsistent"));
    assert!(diff(broken, plain, "").exits(0).out.contains("The old ontology is inconsistent"));
    let out = diff(plain, "SubClassOf(:A ObjectUnionOf(:B :C))", "--engine el --require-complete").exits(3).out;
    assert!(out.contains("the new ontology may be incomplete"), "{out}");
    diff(plain, plain, "third.ofn").exits(2).says("two inputs");
}

#[test]
fn a_label_stays_text() {
    let new = "SubClassOf(:A :B) AnnotationAssertion(rdfs:label :A \"[x](y) `@all\n\")";
    assert!(diff("", new, "").out.contains("\n- ``'[x](y) `@all\\n'`` SubClassOf `B`\n"));
    let json: serde_json::Value = serde_json::from_str(&diff("", new, "--to json").out).unwrap();
    assert_eq!(json["classes"]["gained"][0]["sub"]["iri"], "http://example.com/A");
}
