//! `surnia profile`, and what a profile lets `materialize` claim.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn with_axioms(axioms: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    let label = "AnnotationAssertion(rdfs:label :A \"hawk owl\")";
    sandbox.write("in.ofn", format!("Prefix(:=<http://example.com/>) Ontology({label} {axioms})"));
    sandbox
}

fn verdicts(sandbox: &Sandbox, input: &str) -> Value {
    sandbox.run(&format!("surnia profile {input} --json -o p.json")).exits(0);
    json!(["el", "ql", "rl", "dl"].map(|profile| sandbox.json("p.json")[profile].clone()))
}

#[test]
fn each_profile_is_told_from_any_syntax() {
    for (axioms, expected) in [
        ("SubClassOf(:A :B)", [true, true, true, true]),
        ("SubClassOf(:A ObjectSomeValuesFrom(:p :B))", [true, true, false, true]),
        ("SubClassOf(:A ObjectAllValuesFrom(:p :B))", [false, false, true, true]),
        ("SubClassOf(:A ObjectUnionOf(:B :C))", [false, false, false, true]),
        ("TransitiveObjectProperty(:p) FunctionalObjectProperty(:p)", [false; 4]),
    ] {
        let sandbox = with_axioms(axioms);
        sandbox.run("surnia convert in.ofn -o in.rdf").exits(0);
        assert_eq!(
            [verdicts(&sandbox, "in.ofn"), verdicts(&sandbox, "in.rdf")],
            [json!(expected), json!(expected)],
            "{axioms}"
        );
    }
}

#[test]
fn an_offending_axiom_is_shown_with_its_labels() {
    let out = with_axioms("SubClassOf(:A ObjectAllValuesFrom(:p :B))").run("surnia profile in.ofn").exits(0).out;
    assert!(out.contains("Outside EL: 1\n  'hawk owl' SubClassOf p only B\n"), "{out}");
}

#[test]
fn only_the_axioms_that_need_a_search_are_off_the_fast_path() {
    let saturated = "InverseObjectProperties(:p :q) FunctionalObjectProperty(:p) SubClassOf(:A ObjectAllValuesFrom(:p :B))
        SubClassOf(ObjectUnionOf(:B :C) :D) SubClassOf(:A ObjectMinCardinality(3 :p :B)) SubClassOf(:A ObjectComplementOf(:B))
        SubClassOf(:A ObjectExactCardinality(1 :q :B)) SubObjectPropertyOf(:p owl:topObjectProperty)";
    assert!(with_axioms(saturated).run("surnia profile in.ofn").exits(0).out.contains("No axiom is off the fast path"));
    for (axiom, reason) in [
        ("SubClassOf(:A ObjectUnionOf(:B :C))", "leaves a choice"),
        ("EquivalentClasses(:A ObjectAllValuesFrom(:p :B))", "leaves a choice"),
        ("SubClassOf(ObjectComplementOf(:B) :A)", "leaves a choice"),
        ("ObjectPropertyRange(:p ObjectSomeValuesFrom(:q ObjectUnionOf(:B :C)))", "leaves a choice"),
        ("SubClassOf(:A ObjectMaxCardinality(2 :p))", "counts neighbours"),
        ("SubClassOf(ObjectMinCardinality(2 :p) :A)", "counts neighbours"),
        ("SubClassOf(:A ObjectHasValue(:p :a))", "names an individual"),
        ("HasKey(:A (:p) ())", "is a key"),
        ("SubClassOf(:A ObjectSomeValuesFrom(owl:topObjectProperty :B))", "uses owl:topObjectProperty"),
    ] {
        let sandbox = with_axioms(&format!("{saturated} {axiom}"));
        sandbox.run("surnia profile in.ofn --json -o p.json").exits(0);
        let profile = sandbox.json("p.json");
        assert_eq!(profile["obstacle_count"], 1, "{axiom}");
        assert!(profile["obstacles"][0]["reason"].as_str().unwrap().starts_with(reason), "{axiom}");
    }
}

#[test]
fn rdf_without_declarations_is_in_a_profile_only_after_repairs() {
    let sandbox = Sandbox::with(&[("in.ttl", ":Owl rdfs:subClassOf :Bird .")]);
    assert_eq!(verdicts(&sandbox, "in.ttl"), json!([false, false, false, false]));
    assert_eq!(sandbox.json("p.json")["after_repairs"], json!(["el", "ql", "rl", "dl"]));
}

#[test]
fn the_rules_alone_are_complete_only_for_facts_about_individuals_in_owl_2_rl() {
    for (axioms, kinds, expected) in [
        ("SubClassOf(:A ObjectAllValuesFrom(:p :B))", "types,relations,values,same-as", json!([true, true])),
        ("SubClassOf(:A ObjectAllValuesFrom(:p :B))", "default", json!([false, true])),
        ("SubClassOf(:A ObjectSomeValuesFrom(:p :B))", "types", json!([false, null])),
    ] {
        let sandbox = with_axioms(axioms);
        sandbox.run(&format!("surnia materialize in.ofn --engine rl --infer {kinds} --report r.json")).exits(0);
        assert_eq!(json!([sandbox.json("r.json")["complete"], sandbox.json("r.json")["consistent"]]), expected);
    }
}

#[test]
#[cfg(feature = "rocksdb")]
fn a_store_has_the_profile_and_the_axioms_of_its_input() {
    let sandbox = with_axioms("SubClassOf(:A ObjectMaxCardinality(1 :p))");
    sandbox.run("surnia materialize in.ofn --store db").exits(0);
    assert_eq!(verdicts(&sandbox, "--store db"), json!([false, false, true, true]));
    assert!(sandbox.run("surnia convert --store db --to ofn").exits(0).out.contains("ObjectMaxCardinality(1 "));
}
