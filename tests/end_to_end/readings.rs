//! The gaps and warnings of the readings, and their answers in the commands that do not materialize.

use serde_json::json;

use crate::sandbox::{BIRDS, PREFIXES, Sandbox, functional, triples};

pub const EQUATED_PUNS: &str = ":kind a owl:ObjectProperty, owl:FunctionalProperty . :x :kind :A, :B . \
    :A a owl:Class . :B a owl:Class . :a a :A .";
const NOT_SIMPLE: &str = ":in a owl:TransitiveProperty . \
    :Leaf owl:equivalentClass [ a owl:Restriction ; owl:onProperty :in ; owl:minCardinality 2 ] .";
const JOBS: [&str; 4] = ["check", "classify", "realize", "materialize"];

fn gap_codes(sandbox: &Sandbox, job: &str) -> serde_json::Value {
    sandbox.run(&format!("surnia {job} in.ttl --report report.json"));
    sandbox.json("report.json")["gap_codes"].clone()
}

fn rule(annotations: &str, head: &str) -> String {
    format!(
        "@prefix swrl: <http://www.w3.org/2003/11/swrl#> . :x a swrl:Variable . {BIRDS}
        [ a swrl:Imp ; {annotations} swrl:head ( {head} ) ;
          swrl:body ( [ a swrl:ClassAtom ; swrl:classPredicate :Owl ; swrl:argument1 :x ] ) ] ."
    )
}

#[test]
fn each_job_has_the_same_gaps() {
    for (input, codes) in [
        (BIRDS, json!([])),
        ("[ a owl:Restriction ; owl:onProperty :p ] .", json!([])),
        (":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ] .", json!(["unmapped", "unmapped"])),
        (NOT_SIMPLE, json!(["axiom"])),
        (":is rdfs:subPropertyOf rdf:type .", json!([])),
        (":is rdfs:subPropertyOf rdf:type . :a :is :C .", json!(["axiom"])),
        (
            ":is rdfs:subPropertyOf rdf:type . :C rdfs:subClassOf [ owl:onProperty :is ; owl:someValuesFrom :D ] .",
            json!([]),
        ),
        ("owl:sameAs a owl:ObjectProperty ; rdfs:domain :C .", json!([])),
        ("owl:sameAs a owl:ObjectProperty ; rdfs:domain :C . :a owl:sameAs :b .", json!(["axiom"])),
        (":Order rdfs:subClassOf owl:TransitiveProperty . :p a :Order .", json!(["axiom"])),
        (":p owl:disjointObjectProperties :q .", json!(["unmapped"])),
        (":p a owl:FunctionalProperty . :a :p 'x'^^:T . :b :p 'x'^^:T .", json!([])),
        (":p rdfs:range xsd:integer . :q rdfs:range xsd:string . :a :p 'x'^^:T . :b :q 'x'^^:T .", json!(["axiom"])),
        (":p a owl:FunctionalProperty . :q rdfs:range xsd:string . :a :p 'x'^^:T, 5 . :b :q 'y'^^:T .", json!([])),
        (":p a owl:FunctionalProperty . :a :p 'x'^^:T, 5 . :b :p 'x'^^:T, 'y'^^:T .", json!(["axiom"])),
        (":hash a owl:DatatypeProperty, owl:InverseFunctionalProperty . [] :hash 1 .", json!(["axiom"])),
    ] {
        let sandbox = Sandbox::with(&[("in.ttl", input)]);
        for job in JOBS {
            assert_eq!(gap_codes(&sandbox, job), codes, "{job} on {input}");
        }
    }
}

#[test]
fn a_broken_restriction_leaves_the_other_axioms_their_engines() {
    let by_cases = ":a a [ owl:unionOf ( :B :C ) ] . :B rdfs:subClassOf :D . :C rdfs:subClassOf :D .";
    let sandbox = Sandbox::with(&[("in.ttl", &[NOT_SIMPLE, by_cases].concat())]);
    sandbox
        .run("surnia materialize in.ttl --inferred-only --infer types")
        .says("was not used in full")
        .gives(":a a :D .");
}

#[test]
fn each_job_finds_a_clash_by_a_definition_outside_dl() {
    for definition in ["xsd:byte owl:equivalentClass :T", ":T owl:equivalentClass xsd:integer, xsd:byte"] {
        let input = format!("{definition} . :T a rdfs:Datatype . :d rdfs:range :T . :a :d 300 .");
        let sandbox = Sandbox::with(&[("in.ttl", &input)]);
        for job in JOBS {
            sandbox.run(&format!("surnia {job} in.ttl")).exits(1);
        }
    }
}

#[test]
fn a_derived_equality_says_nothing_about_the_classes() {
    let sandbox = Sandbox::with(&[("in.ttl", EQUATED_PUNS)]);
    let ran = sandbox.run("surnia materialize in.ttl --inferred-only --require-complete").exits(0);
    ran.gives(":A owl:sameAs :B . :B owl:sameAs :A .");
    assert_eq!(sandbox.run("surnia entails in.ttl --axiom 'a Type B' --quiet").out, "not entailed\n");
    assert!(
        sandbox.run("surnia materialize in.ttl --ruleset owl2-rl").out.contains(triples(":a a :B .").first().unwrap())
    );
}

#[test]
fn a_stated_equality_of_classes_gets_a_warning() {
    let sandbox = Sandbox::with(&[("in.ttl", ":A a owl:Class ; owl:sameAs :B . :B a owl:Class . :a a :A .")]);
    for job in JOBS {
        sandbox.run(&format!("surnia {job} in.ttl")).exits(0).says("read as their equivalence");
    }
    sandbox.run("surnia entails in.ttl --axiom 'a Type B'").exits(0);
}

#[test]
fn a_chain_of_stated_equalities_counts_and_a_lone_class_gets_a_warning() {
    let chain = ":A a owl:Class ; owl:sameAs :hub . :B a owl:Class ; owl:sameAs :hub . :a a :A .
        :p rdfs:domain :C ; owl:sameAs :link . :link owl:sameAs :q . :a :q :b .";
    let sandbox = Sandbox::with(&[("chain.ttl", chain), ("lone.ttl", ":A owl:sameAs :B . :a a :A .")]);
    sandbox.run("surnia materialize chain.ttl --infer types --inferred-only").exits(0).gives(":a a :B, :C .");
    sandbox.run("surnia materialize lone.ttl --infer types --inferred-only").says("it is no equivalence").gives("");
}

#[test]
fn a_conclusion_is_asked_whatever_kind_its_properties_get() {
    let sandbox = Sandbox::with(&[
        ("in.ttl", ":p rdfs:domain :D . :x :p 'a' . :q rdfs:subPropertyOf :r . :x :q :y ."),
        ("both.ttl", ":C rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 1 ] . :x :p 'a', :y ."),
        ("odd.ttl", ":p a owl:AnnotationProperty, owl:TransitiveProperty . :x :p :y ."),
        ("key.ttl", ":p a owl:DatatypeProperty, owl:InverseFunctionalProperty ; rdfs:domain :C ."),
    ]);
    for (conclusion, code) in [(":x :p :y", 1), (":x :r :z", 1), (":x a :D ; :r :y", 0), (":x :r []", 3)] {
        sandbox.write("conclusion.ttl", format!("{PREFIXES} {conclusion} ."));
        sandbox.run("surnia entails in.ttl --conclusion conclusion.ttl").exits(code);
    }
    for file in ["in.ttl", "both.ttl", "odd.ttl", "key.ttl"] {
        sandbox.run(&format!("surnia entails {file} --conclusion {file}")).exits(0);
    }
}

#[test]
fn an_anonymous_individual_of_a_conclusion_is_found_among_many() {
    let many: String = (0..1100).map(|number| format!(":n{number} a :Other . ")).collect();
    let sandbox = Sandbox::with(&[("in.ttl", BIRDS), ("many.ttl", &many), ("some.ttl", "[] a :Bird .")]);
    sandbox.run("surnia entails in.ttl many.ttl --conclusion some.ttl").exits(0);
}

#[test]
fn a_label_that_takes_the_tableau_is_entailed() {
    let sandbox = Sandbox::with(&[("in.ttl", ":C rdfs:subClassOf [ owl:oneOf ( :a ) ] . :b a :C ; rdfs:label 'B' .")]);
    sandbox.run("surnia explain in.ttl --triple ':a rdfs:label \"B\"'").exits(0);
    sandbox.run("surnia explain in.ttl --triple ':a rdfs:label \"A\"'").exits(1);
}

#[test]
fn a_value_keeps_its_spelling_beside_the_tableau() {
    let input = ":z :n 0 . :C rdfs:subClassOf [ owl:onProperty :v ; owl:hasValue 0.00 ], [ owl:unionOf ( :A :B ) ] .
        :n a owl:DatatypeProperty . :a a :C .";
    let sandbox = Sandbox::with(&[("in.ttl", input)]);
    sandbox.run("surnia materialize in.ttl --infer values --inferred-only").exits(0).gives(":a :v 0.00 .");
}

#[test]
fn an_annotation_stays_one_though_its_property_is_an_object_property_too() {
    let sandbox = Sandbox::with(&[("schema.ttl", ":p a owl:ObjectProperty ; rdfs:domain :D . :D a owl:Class .")]);
    let annotations = "AnnotationAssertion(:p :a :b) AnnotationAssertion(Annotation(rdfs:comment \"\") :p :c :d)";
    sandbox.write("in.ofn", functional(annotations));
    sandbox.run("surnia realize in.ofn schema.ttl --require-complete").exits(0).gives("");
    sandbox.run("surnia materialize in.ofn schema.ttl --require-complete --inferred-only").exits(0).gives("");
    sandbox.run("surnia materialize in.ofn schema.ttl | surnia realize - --require-complete").exits(0).gives("");

    sandbox.write("in.ofn", functional(&format!("{annotations} ObjectPropertyAssertion(:p :e :f)")));
    sandbox.run("surnia realize in.ofn schema.ttl --require-complete").exits(0).gives(":e a :D .");
    let ran = sandbox.run("surnia materialize in.ofn schema.ttl --require-complete --inferred-only");
    ran.exits(3).says("cannot keep its two uses apart").gives("");
}

#[test]
fn disabled_rules_and_queries_are_left_out_without_a_gap() {
    let switch = |value| format!("<http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled> {value} ;");
    let switch_as_data = "<http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled> a owl:DatatypeProperty .";
    let hunter = "[ a swrl:ClassAtom ; swrl:classPredicate :Hunter ; swrl:argument1 :x ]";
    let select = "[ a swrl:BuiltinAtom ; swrl:arguments ( :x ) ;
        swrl:builtin <http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select> ]";
    for (input, warning, inferred) in [
        (rule(&switch(true), hunter), "", ":hedda a :Bird, :Hunter ."),
        (rule(&switch(false), hunter), "is disabled", ":hedda a :Bird ."),
        (rule(&switch(false), hunter) + switch_as_data, "is disabled", ":hedda a :Bird ."),
        (rule("", select), "SQWRL query", ":hedda a :Bird ."),
    ] {
        let sandbox = Sandbox::with(&[("in.ttl", &input)]);
        let ran = sandbox.run("surnia materialize in.ttl --inferred-only --require-complete");
        ran.exits(0).says(warning).gives(inferred);
        assert_eq!(gap_codes(&sandbox, "realize"), json!([]));
    }
}

#[test]
fn a_quiet_result_tells_of_its_gap() {
    let sandbox = Sandbox::with(&[("in.ttl", BIRDS), ("open.ttl", NOT_SIMPLE)]);
    let ask = "--quiet --sparql 'ASK { ?x a <http://example.com/Leaf> }'";
    for input in ["open.ttl", "in.ttl --engine rl"] {
        assert_eq!(sandbox.run(&format!("surnia query {input} {ask}")).says("may be incomplete").out, "false\n");
        sandbox.run(&format!("surnia materialize {input} --quiet")).says("may be incomplete");
    }
    assert_eq!(sandbox.run(&format!("surnia query in.ttl {ask}")).err, "");
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_store_keeps_the_codes_of_its_gaps() {
    let sandbox = Sandbox::with(&[("in.ttl", NOT_SIMPLE)]);
    sandbox.run("surnia materialize in.ttl --store db").exits(0);
    sandbox.run("surnia query --store db --sparql 'ASK {}' --quiet --report report.json").says("may be incomplete");
    let report = sandbox.json("report.json");
    assert_eq!((&report["gap_codes"], &report["consistent"]), (&json!(["axiom"]), &json!(null)));
}
