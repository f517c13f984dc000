//! SWRL rules inside ontologies.

use crate::sandbox::{Sandbox, functional};

const LINE: &str = "surnia materialize in.omn --inferred-only --require-complete";

/// A document of Manchester syntax with some frames and rules.
fn with(text: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    let head = "Prefix: : <http://example.com/> Prefix: swrlb: <http://www.w3.org/2003/11/swrlb#> Ontology:
        Class: A Class: B Class: C Class: D ObjectProperty: r ObjectProperty: s DataProperty: n DataProperty: m\n";
    sandbox.write("in.omn", [head, text].concat());
    sandbox
}

#[test]
fn rules_apply_in_every_syntax_and_to_every_question() {
    let sandbox = with(
        "Class: C SubClassOf: D Individual: a Facts: r b Individual: b Facts: n 17
        Rule: r(?x, ?y), n(?y, ?age), swrlb:lessThan(?age, 18) -> C(?x), s(?y, ?x)",
    );
    for syntax in ["ofn", "owx", "rdf", "ttl"] {
        sandbox.run(&format!("surnia convert in.omn -o in.{syntax}")).exits(0);
        sandbox.run(&LINE.replace("omn", syntax)).exits(0).gives(":a a :C, :D . :b :s :a .");
    }
    sandbox.run(&format!("{LINE} --infer relations")).exits(0).gives(":b :s :a .");
    sandbox.run("surnia realize in.omn --require-complete").exits(0).gives(":a a :C .");
    sandbox.run("surnia entails in.omn --axiom 'a Type D'").exits(0);
    sandbox.run("surnia entails in.omn --axiom 'b Type D' --counter-model").exits(1);
    sandbox.run("surnia entails in.omn --conclusion in.ofn").exits(0);
    let out = sandbox.run("surnia explain in.omn --axiom 'a Type D' --to text").exits(0).out;
    assert!(out.contains("-> C(?x)") && out.contains("b n 17") && out.contains("C SubClassOf D"), "{out}");
}

#[test]
fn rules_are_followed_by_cases_and_backwards() {
    let cases = "Individual: a Types: A or B Rule: A(?x) -> C(?x) Rule: B(?x) -> C(?x)";
    with(cases).run(LINE).exits(0).gives(":a a :C .");
    let backwards = with("Individual: a Types: not B Rule: A(?x) -> B(?x)");
    backwards.run("surnia entails in.omn --axiom 'a Type not A'").exits(0);
    backwards.run("surnia entails in.omn --axiom 'A SubClassOf B'").exits(1);
    let clash = "Individual: a Types: r some {b, c} Individual: b Individual: c Rule: r(?x, ?y) -> owl:Nothing(?x)";
    with(clash).run("surnia check in.omn").exits(1);
}

#[test]
fn only_named_individuals_are_matched() {
    let text = "Individual: a Types: r some A Individual: b Facts: r _:x Individual: _:x Types: A Rule: r(?x, ?y), A(?y) -> B(?x)";
    with(text).run(LINE).exits(0).gives("");
    with(&text.replace("r(?x, ?y), A(?y)", "(r some A)(?x)")).run(LINE).exits(0).gives(":a a :B . :b a :B .");
}

#[test]
fn different_individuals_must_be_known_to_differ() {
    let text = "Individual: a Types: A Facts: r p Individual: b Facts: r p Individual: c Types: B Facts: r p Individual: p
        DisjointClasses: A, B DifferentIndividuals: a, b Rule: r(?x, ?p), r(?y, ?p), DifferentFrom(?x, ?y) -> s(?x, ?y)";
    with(text).run(LINE).exits(0).gives(":a :s :b, :c . :b :s :a . :c :s :a .");
}

#[test]
fn the_built_ins_compute_and_compare() {
    for (given, atoms, value) in [
        ("7", "swrlb:add(?w, ?v, 1, 2)", "10"),
        ("7", "swrlb:subtract(?u, ?v, 1), swrlb:multiply(?w, ?u, 1.5)", "'9'^^xsd:decimal"),
        ("7", "swrlb:divide(?w, ?v, 2)", "3.5"),
        ("7", "swrlb:mod(1, ?v, 2), swrlb:integerDivide(?w, ?v, 2)", "3"),
        ("7", "swrlb:pow(?u, ?v, 2), swrlb:unaryMinus(?w, ?u)", "-49"),
        ("7", "swrlb:greaterThanOrEqual(?v, 7.0), swrlb:notEqual(?v, 8), swrlb:equal(?w, ?v)", "7"),
        ("7", "xsd:integer[> 5](?v), swrlb:stringConcat(?w, \"no. \", ?v)", "'no. 7'"),
        ("\"Hawk Owl\"", "swrlb:startsWith(?v, \"Hawk\"), swrlb:stringLength(?w, ?v)", "8"),
        (
            "\"Hawk Owl\"",
            "swrlb:containsIgnoreCase(?v, \"OWL\"), swrlb:substringBefore(?u, ?v, \" \"), swrlb:upperCase(?w, ?u)",
            "'HAWK'",
        ),
        ("\"Hawk Owl\"", "swrlb:matches(?v, \"^H\"), swrlb:replace(?w, ?v, \"w\", \"\")", "'Hak Ol'"),
        ("\"2026-03-01T00:00:00Z\"^^xsd:dateTime", "swrlb:dateTime(?v, ?y, ?w, ?d, ?h, ?i, ?c, ?z)", "3"),
    ] {
        let text = format!("Individual: a Facts: n {given} Rule: n(?x, ?v), {atoms} -> m(?x, ?w)");
        with(&text).run(LINE).exits(0).gives(&format!(":a :m {value} ."));
    }
}

#[test]
fn a_rule_that_cannot_be_applied_is_a_gap_and_the_others_apply() {
    for (rule, cause) in [
        ("n(?x, ?v), swrlb:tokenize(?w, ?v, \" \") -> m(?x, ?w)", "a built-in that is not supported"),
        ("A(?x) -> r(?x, ?y)", "gets no value from its body"),
        ("n(?x, ?v), swrlb:add(?v, ?w, 1) -> m(?x, ?w)", "gets no value from its body"),
    ] {
        let sandbox = with(&format!("Individual: a Types: A Facts: n 1 Rule: {rule} Rule: A(?x) -> B(?x)"));
        sandbox.run(LINE).exits(3).says(cause).gives(":a a :B .");
        sandbox.run("surnia entails in.omn --axiom 'a Type B'").exits(0);
        sandbox.run("surnia entails in.omn --axiom 'a Type C'").exits(3);
    }
    let endless = with("Individual: a Facts: n \"a\" Rule: n(?x, ?v), swrlb:stringConcat(?w, ?v, ?v) -> n(?x, ?w)");
    endless.run("surnia materialize in.omn -o out.nt").exits(3).says("computes new values from its own results");
}

#[test]
fn many_individuals_are_complete_without_choices_and_have_a_gap_with_them() {
    let rule = "DLSafeRule(Body(ClassAtom(:A Variable(:x)) ObjectPropertyAtom(:r Variable(:x) Variable(:y))) Head(ClassAtom(:B Variable(:y))))";
    // These make more instances of the rule than are followed by cases.
    let facts = String::from_iter((0..2100).map(|it| format!("ObjectPropertyAssertion(:r :n{it} :n{})\n", it + 1)));
    let (sandbox, line) = (Sandbox::with(&[]), LINE.replace("omn", "ofn"));
    let horn = format!(
        "{rule} {facts} ClassAssertion(:A :n0) SubClassOf(:B ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :C)))"
    );
    sandbox.write("in.ofn", functional(&horn));
    assert_eq!(sandbox.run(&format!("{line} --infer types")).exits(0).out.lines().count(), 4200);
    sandbox.write("in.ofn", functional(&format!("{horn} SubClassOf(:C ObjectUnionOf(:A :D))")));
    assert_eq!(sandbox.run(&format!("{line} --infer types")).exits(3).says("only by cases").out.lines().count(), 4200);
}

#[test]
fn a_value_or_an_equality_that_only_the_question_brings_meets_the_rules() {
    let sandbox = with("Individual: a Types: not B Rule: n(?x, 5) -> B(?x)");
    sandbox.run("surnia entails in.omn --axiom 'a Type not (n value 5)'").exits(0);
    sandbox.run("surnia entails in.omn --axiom 'a Type not (n value 6)'").exits(1);
    assert!(sandbox.run("surnia query in.omn --class 'not (n value 5)'").exits(0).out.contains("/a>"));
    let apart = with("Individual: a Facts: n 1 Individual: b Facts: m 2 Rule: n(?x, ?v), m(?x, ?w) -> owl:Nothing(?x)");
    apart.run("surnia entails in.omn --axiom 'a DifferentFrom b'").exits(0);
}

#[test]
fn an_explanation_knows_individuals_that_are_only_declared() {
    let sandbox = with(
        "Class: owl:Thing SubClassOf: A Individual: c Rule: A(?x) -> B(?x) Rule: owl:NamedIndividual(?x) -> C(?x)",
    );
    sandbox.run("surnia explain in.omn --axiom 'c Type B and C'").exits(0);
    sandbox.run("surnia explain in.omn --axiom 'c Type D'").exits(1);
    with("Individual: c Rule: owl:Thing(?x) -> owl:Nothing(?x)").run("surnia explain in.omn --inconsistency").exits(0);
}

#[test]
fn rules_apply_outside_dl_and_a_mistyped_value_is_a_gap() {
    let dated = with(
        "Individual: a Facts: n \"2020-01-01\"^^xsd:date Rule: n(?x, ?v), swrlb:lessThan(?v, \"2021-01-01\"^^xsd:date) -> A(?x)",
    );
    dated.run("surnia materialize in.omn --inferred-only").exits(0).gives(":a a :A .");
    let mistyped = with("Individual: a Facts: n \"20\" Rule: n(?x, ?v), swrlb:greaterThan(?v, 17) -> A(?x)");
    mistyped.run(LINE).exits(3).says("had no value for some arguments").gives("");
}
