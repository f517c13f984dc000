//! What `classify`, `realize`, `check`, `entails`, `satisfiable` and `query --class` print, and how they end.

use serde_json::json;

use crate::sandbox::{BIRDS, CLASH, Sandbox, functional};

const BY_CASES: &str = "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D) ClassAssertion(:A :a)";
const PIGEONS: &str =
    "ClassAssertion(ObjectUnionOf(:B :C) :a) ClassAssertion(ObjectComplementOf(ObjectUnionOf(:C :B :D)) :a)";

fn with(axioms: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("in.ofn", functional(axioms));
    sandbox
}

fn many(count: usize, axiom: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| axiom(number) + "\n").collect()
}

#[test]
fn the_report_names_the_engines_that_ran() {
    for (axioms, flags, engines, is_complete) in [
        ("SubClassOf(:A ObjectSomeValuesFrom(:r :B))", "", json!(["el"]), true),
        (BY_CASES, "", json!(["el", "tableau"]), true),
        (BY_CASES, "--engine tableau", json!(["tableau"]), true),
        (BY_CASES, "--engine el", json!(["el"]), false),
        (BY_CASES, "--engine rl", json!(["rl"]), false),
    ] {
        let sandbox = with(axioms);
        let line = format!("surnia classify in.ofn {flags} --report r.json --require-complete");
        sandbox.run(&line).exits(if is_complete { 0 } else { 3 });
        let report = sandbox.json("r.json");
        assert_eq!(report["engines"], engines);
        assert_eq!(report["consistent"], json!(is_complete.then_some(true)));
        assert_eq!(report["tableau_tests"] != 0, engines.to_string().contains("tableau"));
    }
}

#[test]
fn a_gap_makes_a_no_unknown_and_leaves_a_yes() {
    let sandbox = with(BY_CASES);
    let ask = |axiom: &str| sandbox.run(&format!("surnia entails in.ofn --engine el --axiom '{axiom}'"));
    assert_eq!(ask("A SubClassOf D").exits(3).says("`A SubClassOf B or C` was not used in full").out, "unknown\n");
    assert_eq!(ask("B SubClassOf D").exits(0).out, "entailed\n");
    assert_eq!(sandbox.run("surnia check in.ofn --engine el").exits(3).out, "unknown\n");
    assert_eq!(sandbox.run("surnia satisfiable in.ofn --engine el --class A").exits(3).out, "unknown\n");
}

#[test]
fn what_is_not_read_as_an_axiom_is_a_gap() {
    let sandbox = Sandbox::with(&[("in.ttl", BIRDS), ("broken.ttl", ":Owl rdfs:subClassOf [ owl:onProperty :p ] .")]);
    sandbox.run("surnia check broken.ttl").exits(3);
    sandbox.run("surnia entails in.ttl --conclusion broken.ttl").exits(3);
}

#[test]
fn an_inconsistent_ontology_entails_everything_and_has_no_hierarchy() {
    for (sandbox, input, clash) in [
        (Sandbox::with(&[("in.ttl", &[BIRDS, CLASH].concat())]), "in.ttl", "clash by rule cax-dw"),
        (with(PIGEONS), "in.ofn", "clash by engine"),
    ] {
        for command in ["classify", "realize", "materialize", "query --class owl:Thing"] {
            sandbox.run(&format!("surnia {command} {input} -o out.nt")).exits(1).says(clash);
            assert!(!sandbox.path("out.nt").exists());
        }
        assert_eq!(sandbox.run(&format!("surnia check {input}")).exits(1).says(clash).out, "inconsistent\n");
        let ran = sandbox.run(&format!("surnia entails {input} --axiom 'owl:Thing SubClassOf owl:Nothing'"));
        assert_eq!(ran.exits(0).says("entails everything").out, "entailed\n");
        assert_eq!(
            sandbox.run(&format!("surnia satisfiable {input} --class owl:Thing")).exits(1).out,
            "unsatisfiable\n"
        );
    }
}

#[test]
fn a_stated_axiom_is_entailed_at_once_and_still_warns_of_an_inconsistency() {
    let different = format!("DifferentIndividuals({})", many(20_000, |number| format!(":n{number}")));
    with(&different).run("surnia entails in.ofn --conclusion in.ofn").exits(0);
    let sandbox = with("SubClassOf(owl:Thing ObjectUnionOf(:B :C)) SubClassOf(:B owl:Nothing) SubClassOf(:C :B)");
    sandbox.run("surnia entails in.ofn --axiom 'C SubClassOf B'").exits(0).says("entails everything");
}

#[test]
fn the_roots_of_unsatisfiability_come_first() {
    let sandbox = with(
        "SubClassOf(:A ObjectSomeValuesFrom(:r owl:Thing)) ObjectPropertyRange(:r :B) SubClassOf(:B :Z)
         SubClassOf(:Z :X) SubClassOf(:Z :Y) DisjointClasses(:X :Y)",
    );
    let expected = "consistent
unsatisfiable class Z <http://example.com/Z> (root)
unsatisfiable class B <http://example.com/B> (needs Z)
unsatisfiable object property r <http://example.com/r> (needs B)
unsatisfiable class A <http://example.com/A> (needs r)
";
    assert_eq!(sandbox.run("surnia check in.ofn").exits(0).out, expected);
    assert_eq!(sandbox.run("surnia check in.ofn --coherent").exits(1).out, expected);
    assert_eq!(sandbox.run("surnia check in.ofn --consistency-only").exits(0).out, "consistent\n");
}

#[test]
fn a_conclusion_takes_the_kinds_of_its_names_from_the_premise() {
    let premise = ":p a owl:SymmetricProperty . :a :p :b .";
    let sandbox = Sandbox::with(&[("in.ttl", premise), ("yes.ttl", ":b :p :a ."), ("no.ttl", ":b :p :a . :a :p :a .")]);
    sandbox.run("surnia entails in.ttl --conclusion yes.ttl").exits(0);
    assert_eq!(sandbox.run("surnia entails in.ttl --conclusion no.ttl").exits(1).out, "not entailed\n  a p a\n");
}

#[test]
fn a_cycle_of_anonymous_individuals_is_not_asked() {
    let sandbox = with("ObjectPropertyAssertion(:r :a :b)");
    sandbox.write("c.ofn", functional("ObjectPropertyAssertion(:r _:x _:y) ObjectPropertyAssertion(:r _:y _:x)"));
    sandbox.run("surnia entails in.ofn --conclusion c.ofn").exits(3).says("do not form a tree");
}

#[test]
fn a_class_query_lists_each_kind_of_relative() {
    let sandbox =
        with(&format!("{BY_CASES} SubClassOf(:D :E) SubClassOf(:F :B) ClassAssertion(:E :e) ClassAssertion(:E _:x)"));
    for (words, expected) in [
        ("'B or C'", "a"),
        ("E", "a e"),
        ("E --direct", "e"),
        ("'B or C' --show subclasses", "A B C F"),
        ("'B or C' --show subclasses --direct", "A B C"),
        ("'B or C' --show superclasses", "D E"),
        ("'B or C' --show superclasses --direct", "D"),
        ("'B and D' --show equivalents", "B"),
        ("'B and not D' --show superclasses --direct", "A C F"),
    ] {
        let ran = sandbox.run(&format!("surnia query in.ofn --results csv --class {words}")).exits(0);
        let names: Vec<_> = ran.out.lines().skip(1).map(|iri| iri.trim_start_matches("http://example.com/")).collect();
        assert_eq!(names.join(" "), expected, "{words}");
    }
}

#[test]
fn a_model_has_labels_and_marks_where_it_repeats() {
    let sandbox = with(
        r#"SubClassOf(:A ObjectSomeValuesFrom(:r :A)) AnnotationAssertion(rdfs:label :A "a \"b\" &lt;") Declaration(Class(:B))"#,
    );
    let text = sandbox.run("surnia satisfiable in.ofn --class A --model").exits(0).out;
    assert!(text.starts_with("satisfiable\n\n_:e1 (the example)\n  Types: 'a \"b\" &lt;'\n  r _:e2\n"), "{text}");
    assert!(text.contains("blocked: goes on as"), "{text}");
    sandbox.run("surnia entails in.ofn --axiom 'A SubClassOf B' --counter-model -o m.dot").exits(1);
    let dot = sandbox.read("m.dot");
    assert!(dot.starts_with("// not entailed\ndigraph") && dot.contains(r#"'a \"b\" &amp;lt;'"#), "{dot}");
    assert!(dot.contains("style=dashed"), "{dot}");
}

#[test]
fn a_broken_global_restriction_is_traced_to_its_chain() {
    let sandbox = with(
        "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r) SubObjectPropertyOf(:r :s)
         SubClassOf(:A ObjectMaxCardinality(1 :s)) SubClassOf(:B :A)",
    );
    let ran = sandbox.run("surnia classify in.ofn").exits(0).says("may be incomplete");
    let ran = ran.says("`s` is not simple, by `p o q SubPropertyOf r`, by `r SubPropertyOf s`");
    assert!(ran.out.contains("<http://example.com/B>"));
    with("SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r) SubObjectPropertyOf(ObjectPropertyChain(:r :s) :q)")
        .run("surnia check in.ofn")
        .says("`q` depends on what the chain implies, by `r o s SubPropertyOf q`");
    sandbox.run("surnia materialize in.ofn --require-complete").exits(3).says("`s` is not simple");
}

#[test]
fn an_unknown_datatype_is_a_gap_only_where_it_links_the_values_of_two_individuals() {
    let axioms =
        r#"DataPropertyRange(:d :Code) SubClassOf(DataSomeValuesFrom(:e :Code) :C) DataPropertyAssertion(:d :a "x")"#;
    let line = "surnia materialize in.ofn --inferred-only --require-complete";
    with(&format!(r#"{axioms} DataPropertyAssertion(:e :b "x"^^:Code)"#)).run(line).exits(0).gives(":b a :C .");
    with(&format!(r#"{axioms} DataPropertyAssertion(:e :b "x")"#)).run(line).exits(3).says("in this unknown datatype");
}

#[test]
fn an_ill_typed_literal_is_named_by_every_command_and_is_no_clash() {
    let sandbox = with(r#"Declaration(DataProperty(:d)) DataPropertyAssertion(:d :a "n/a"^^xsd:integer)"#);
    for command in ["check", "check --engine tableau", "classify", "realize", "materialize", "robot reason --input"] {
        sandbox.run(&format!("surnia {command} in.ofn")).exits(0).says(r#"such as "n/a"^^xsd:integer"#);
    }
}

#[test]
fn a_datatype_outside_the_map_gets_a_warning() {
    let sandbox = with(r#"DataPropertyRange(:d :Celsius) DataPropertyAssertion(:e :a "2020-02-02"^^xsd:date)"#);
    let ran = sandbox.run("surnia check in.ofn").exits(0);
    assert!(!ran.says("Celsius>: outside the OWL 2 datatype map").err.contains("xsd:date"));
}

#[test]
fn a_tree_shows_a_shared_branch_once() {
    let sandbox = with(
        "SubClassOf(:C :A) SubClassOf(:C :B) SubClassOf(:D :C) EquivalentClasses(:B :E) SubClassOf(:F owl:Nothing)",
    );
    let tree = sandbox.run("surnia classify in.ofn --to tree").exits(0).out;
    assert_eq!(tree, "owl:Thing\n  A\n    C\n      D\n  B = E\n    C (see above)\nowl:Nothing\n  F\n");
}

#[test]
fn the_result_grows_as_a_deep_or_cyclic_hierarchy_does() {
    let links = many(20_000, |number| format!("SubClassOf(:C{} :C{number})", number + 1));
    let sandbox = with(&links);
    assert_eq!(sandbox.run("surnia classify in.ofn").exits(0).out.lines().count(), 20_000);
    assert!(sandbox.run("surnia classify in.ofn --to tree").exits(0).out.ends_with(" [20001] C20000\n"));
    let cycle = with(&format!("{links} SubClassOf(:C0 :C20000)")).run("surnia classify in.ofn").exits(0);
    assert_eq!(cycle.out.lines().count(), 40_000);
}

#[test]
fn a_hierarchy_can_be_written_as_axioms() {
    let sandbox = with("SubDataPropertyOf(:p :q) SubDataPropertyOf(:q :r) SubDataPropertyOf(:p :r)");
    let text = sandbox.run("surnia classify in.ofn --to ofn --require-complete").exits(0).out;
    assert!(text.contains("SubDataPropertyOf(:p :q)") && !text.contains("(:p :r)"), "{text}");
}

#[test]
fn many_assertions_in_rl_go_to_the_rules() {
    let links = many(1000, |number| format!("ObjectPropertyAssertion(:r :n{number} :n{})", number + 1));
    let sandbox =
        with(&format!("{links} SubClassOf(:A ObjectAllValuesFrom(:r :A)) SubClassOf(:A :B) ClassAssertion(:A :n999)"));
    for engine in ["tableau", "auto"] {
        let line = format!("surnia realize in.ofn --engine {engine} --require-complete --report r.json");
        sandbox.run(&line).exits(0).gives(":n999 a :A . :n1000 a :A .");
    }
    assert_eq!(sandbox.json("r.json")["engines"][0], "rl");
}

#[test]
fn many_individuals_that_look_alike_are_materialized_by_cases() {
    let sandbox = with(&format!("{BY_CASES} {}", many(20_000, |number| format!("ClassAssertion(:A :n{number})"))));
    let line = "surnia materialize in.ofn --inferred-only --require-complete --report r.json";
    let types = many(20_000, |number| format!(":n{number} a :D ."));
    sandbox.run(line).exits(0).gives(&format!(":A rdfs:subClassOf :D . :a a :D . {types}"));
    assert!(sandbox.json("r.json")["tableau_tests"].as_u64().unwrap() < 100);
}

#[test]
fn a_materialization_outside_dl_is_incomplete_with_any_engine() {
    let line = "surnia materialize in.ofn --inferred-only --require-complete";
    let rule = "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:E Variable(:y))))";
    let all = ":A rdfs:subClassOf :D . :a a :D .";
    with(&format!("{BY_CASES} {rule}")).run(line).exits(3).says("gets no value from its body").gives(all);
    let sandbox = with(&format!("{BY_CASES} {rule} DatatypeDefinition(:Celsius :Celsius)"));
    sandbox.run(line).exits(3).says("the definition of a datatype is circular").gives(all);
    sandbox.run(&format!("{line} --engine tableau")).exits(3).gives(all);
}

#[test]
fn links_by_way_of_unnamed_parents_are_materialized() {
    let chains = "SubObjectPropertyOf(ObjectPropertyChain(:parent ObjectInverseOf(:parent)) :sibling)
        SubObjectPropertyOf(ObjectPropertyChain(:parent :sibling ObjectInverseOf(:parent)) :cousin)
        SubClassOf(:Person ObjectSomeValuesFrom(:parent :Person))";
    let people = many(600, |number| format!("ClassAssertion(:Person :n{number})"));
    let loops = many(600, |number| format!(":n{number} :sibling :n{number} ; :cousin :n{number} ."));
    let line = "surnia materialize in.ofn --inferred-only --require-complete --infer relations";
    with(&format!("{chains} {people}")).run(line).exits(0).gives(&loops);
}

#[test]
fn a_fraction_is_compared_with_a_decimal_in_a_materialization() {
    let values = |decimal| {
        format!(
            "FunctionalDataProperty(:d) DataPropertyAssertion(:d :a \"1/2\"^^owl:rational) DataPropertyAssertion(:d :a \"{decimal}\"^^xsd:decimal)"
        )
    };
    with(&values("0.5")).run("surnia materialize in.ofn --require-complete").exits(0);
    with(&values("0.4")).run("surnia materialize in.ofn").exits(1);
}

#[test]
fn the_report_says_what_each_engine_settled() {
    let sandbox = with(&format!("{BY_CASES} {}", many(600, |number| format!("ClassAssertion(:A :n{number})"))));
    sandbox.run("surnia realize in.ofn --report r.json").exits(0).says("601 individuals by tableau bounds");
    let settled = &sandbox.json("r.json")["settled"];
    let total = |key: &str| settled.as_array().unwrap().iter().map(|it| it[key].as_u64().unwrap()).sum::<u64>();
    assert_eq!((total("classes"), total("individuals")), (4, 601));
}
