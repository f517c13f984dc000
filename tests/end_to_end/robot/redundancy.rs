//! `relax` and `reduce`.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{importing, with};

#[test]
fn relax_takes_definitions_apart() {
    let sandbox = with(
        "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectIntersectionOf(ObjectAllValuesFrom(:r :B) ObjectMinCardinality(2 :r :C))
            ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C)))) EquivalentClasses(:D :E) SubClassOf(:F ObjectIntersectionOf(:B :C))",
    );
    let [genus, counted] = ["SubClassOf(:A :B)", "SubClassOf(:A ObjectSomeValuesFrom(:r :C))"];
    sandbox.changes("relax", &[genus, counted, "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C)))"], &[]);
    let more = [genus, counted, "SubClassOf(:D :E)", "SubClassOf(:E :D)", "SubClassOf(:F :B)", "SubClassOf(:F :C)"];
    sandbox.changes(
        "relax --enforce-obo-format true --exclude-named-classes false --include-subclass-of true",
        &more,
        &[],
    );
}

#[test]
fn unlike_in_robot_relax_does_not_read_at_most_as_some() {
    let sandbox =
        with("EquivalentClasses(:A ObjectIntersectionOf(ObjectMaxCardinality(1 :r :B) ObjectMinCardinality(0 :r :C)))");
    sandbox.changes("relax", &[], &[]);
}

#[test]
fn reduce_uses_transitivity_and_imports_and_on_request_subproperties() {
    let some = |class: &str, property: &str, filler: &str| {
        format!("SubClassOf(:{class} ObjectSomeValuesFrom(:{property} :{filler}))")
    };
    let [near, far, general] = [some("A", "t", "B"), some("A", "t", "C"), some("A", "s", "B")];
    let imported = format!("{} TransitiveObjectProperty(:t) SubObjectPropertyOf(:t :s)", some("B", "t", "C"));
    let sandbox = importing(&[&*near, &far, &general].join(" "), &imported);
    sandbox.changes("reduce", &[], &[&far]);
    sandbox.changes("reduce --include-subproperties true", &[], &[&far, &general]);
    sandbox.changes("reduce --named-classes-only true", &[], &[]);
    sandbox.changes("reduce --reasoner structural", &[], &[]);
}

#[test]
fn reduce_looks_at_definitions_only_for_named_classes_and_keeps_annotated_axioms_on_request() {
    let annotated = "SubClassOf(Annotation(rdfs:comment \"x\") :A :C)";
    let sandbox = with(&format!(
        "SubClassOf(:A :B) SubClassOf(:B :C) {annotated} EquivalentClasses(:D ObjectIntersectionOf(:E :F)) SubClassOf(:G :D) SubClassOf(:G :E)"
    ));
    sandbox.changes("reduce", &[], &[annotated]);
    sandbox.changes("reduce --preserve-annotated-axioms true", &[], &[]);
    sandbox.changes("reduce -c true", &[], &[annotated, "SubClassOf(:G :E)"]);
}

#[test]
fn unlike_in_robot_reduce_loses_nothing_in_a_cycle() {
    let sandbox = with("SubClassOf(:A :B) SubClassOf(:B :A) SubClassOf(:A :C) SubClassOf(:D :D) SubClassOf(:D :C)");
    sandbox.changes("reduce", &[], &[]).says("2 subclass axiom(s) stay");
    sandbox.changes("reduce -c true", &[], &["SubClassOf(:D :D)"]);
}

fn expression() -> impl Strategy<Value = String> {
    let name = || (0..5).prop_map(|number| format!(":C{number}"));
    prop_oneof![
        3 => name(),
        2 => name().prop_map(|filler| format!("ObjectSomeValuesFrom(:r {filler})")),
        1 => (name(), name()).prop_map(|(genus, filler)| format!("ObjectIntersectionOf({genus} ObjectMaxCardinality(1 :s {filler}))")),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(7), ..Config::default() })]

    #[test]
    fn a_release_says_what_its_source_does(
        axioms in prop::collection::vec((prop::bool::weighted(0.15), expression(), expression()), 3..10),
        chain in prop::sample::select(&["reduce", "reduce -c true", "reason -A EquivalentClass", "reason relax -s true reduce -s true"][..]),
    ) {
        let axiom = |(is_definition, a, b): &(bool, String, String)| {
            format!("{}({a} {b}) ", if *is_definition { "EquivalentClasses" } else { "SubClassOf" })
        };
        let sandbox = with(&(String::from_iter(axioms.iter().map(axiom)) + "TransitiveObjectProperty(:r)"));
        sandbox.robot(chain).exits(0);
        sandbox.run("surnia entails in.ofn --conclusion out.ofn && surnia entails out.ofn --conclusion in.ofn").exits(0);
    }
}
