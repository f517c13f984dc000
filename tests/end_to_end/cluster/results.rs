//! What a cluster infers, and what it says about that.

use super::repeated;
use crate::sandbox::{Sandbox, chain};

const DECLARED: &str = ":p a owl:ObjectProperty . :q a owl:ObjectProperty . :v a owl:DatatypeProperty . \
    :w a owl:DatatypeProperty . :A a owl:Class . :B a owl:Class . :C a owl:Class .\n";

fn with(schema: &str, assertions: &str) -> Sandbox {
    Sandbox::with(&[("in.ttl", &[DECLARED, schema, &repeated(assertions, 40)].concat())])
}

#[test]
fn names_are_merged_by_functional_properties_and_keys() {
    let schema = ":p a owl:FunctionalProperty . :A owl:hasKey (:v :w :q) . :q rdfs:domain :A .";
    // Each merge leads to the next.
    let ladder = ":a# :p :a+ . :b# :p :b+ . :k# :v 1 ; :w # ; :q :a0 . :l# :v 1.0 ; :w \"0#\"^^xsd:int ; :q :b0 .";
    let sandbox = with(&format!("{schema} :root :p :a0, :b0 ."), ladder);
    sandbox.agrees(3, "in.ttl");
    assert_eq!(sandbox.json("0.json")["complete"], true);
    with("", ":a# owl:sameAs :a+ ; :v # .").agrees(3, "in.ttl --inferred-only");
}

#[test]
fn an_inferred_value_keeps_the_spelling_that_it_comes_from() {
    let schema =
        ":v rdfs:subPropertyOf :w . :A rdfs:subClassOf [ owl:onProperty :v ; owl:hasValue \"007\"^^xsd:int ] .";
    let values =
        ":a# :v #.0 . :b# :v \"0#\"^^xsd:byte ; owl:sameAs :c# . :d# :v # ; :w #.00 . :e# a :A ; :v \"x\"^^xsd:token .";
    with(schema, values).agrees(3, "in.ttl");
    with(schema, values).agrees(2, "in.ttl --ruleset owl2-rl");
}

#[test]
fn chains_and_transitive_properties_cross_processes() {
    let schema = ":q owl:propertyChainAxiom (:p :p [ owl:inverseOf :p ] :p) . :r owl:inverseOf :next ; a owl:TransitiveProperty .";
    with(&(chain(60) + schema), ":a# :p :a+ .").agrees(3, "in.ttl --engine rl");
}

#[test]
fn the_assertions_can_add_to_the_schema() {
    let schema =
        ":broader rdfs:subPropertyOf rdfs:subClassOf . :code a owl:InverseFunctionalProperty . :r rdfs:domain :D0 .";
    with(schema, ":D# :broader :D+ . :a# :s :b# . :r :code :last . :s :code :last . :x# :code :y# .")
        .agrees(3, "in.ttl --ruleset owl2-rl");
}

#[test]
fn values_that_differ_make_individuals_differ() {
    with(":v a owl:FunctionalProperty .", ":a# :v # . :b# :v #.0 .").agrees(3, "in.ttl --infer all");
}

#[test]
fn harmless_existentials_leave_the_result_complete() {
    let schema =
        ":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom :B ] . :p rdfs:domain :C .";
    let sandbox = with(schema, ":a# a :A .");
    sandbox.agrees(3, "in.ttl --require-complete");
    assert_eq!(sandbox.json("2.json")["inferred_triples"], 41);
}

#[test]
fn a_schema_without_individuals_is_classified_completely() {
    let schema = ":A rdfs:subClassOf [ a owl:Class ; owl:unionOf (:B :C) ] . :D a owl:Class . :B rdfs:subClassOf :D . :C rdfs:subClassOf :D .";
    let sandbox = with(schema, "");
    sandbox.agrees(2, "in.ttl --require-complete");
    assert_eq!(sandbox.json("1.json")["inferred_triples"], 1);
}

#[test]
fn reasoning_by_cases_is_said_to_be_missing() {
    let schema = ":A rdfs:subClassOf [ a owl:Class ; owl:unionOf (:B :C) ] .";
    let sandbox = with(schema, ":a# a :A .");
    for ran in sandbox.cluster(2, "in.ttl --quiet --require-complete --report $N.json") {
        ran.exits(3).says("outside OWL 2 RL");
    }
    let report = sandbox.json("1.json");
    assert!(report["complete"] == false && report["consistent"].is_null());
}

#[test]
fn hierarchies_are_complete_only_while_the_assertions_leave_a_nominal_alone() {
    let schema = ":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; owl:hasValue :n ] . :q rdfs:range :B . \
        [ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom :C ] rdfs:subClassOf :D . :D a owl:Class . \
        :B rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :r ; owl:allValuesFrom :C ] . :r a owl:ObjectProperty .";
    with(schema, ":a# a :A .").agrees(2, "in.ttl --require-complete");
    let sandbox = with(schema, ":a# a :A ; :q :b# . :c# :r :n .");
    sandbox.write("more.ttl", [crate::sandbox::PREFIXES, ":a39 :q :c39 ."].concat());
    for ran in sandbox.cluster(2, "in.ttl more.ttl --require-complete") {
        ran.exits(3).says("has nominals");
    }
}

#[test]
fn swrl_rules_are_said_not_to_be_applied() {
    let rule = "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))";
    for ran in
        Sandbox::with_axioms(&format!("{rule} ClassAssertion(:A :a)")).cluster(2, "o.ofn --quiet --require-complete")
    {
        ran.exits(3).says("a cluster does not apply SWRL rules");
    }
}

#[test]
fn a_clash_among_the_assertions_is_shown_and_nothing_is_written() {
    for (schema, last, shown) in [
        (
            ":A owl:disjointWith :B . :p rdfs:range :B .",
            ":a39 :p :a38 .",
            "<http://example.com/a38> rdf:type <http://example.com/B>  (inferred)",
        ),
        (":v a owl:FunctionalProperty .", ":a39 :v 7 .", "(by rule prp-fp)"),
        (":v rdfs:range xsd:byte .", ":a39 :v 300 .", "<http://example.com/a39> <http://example.com/v> \"300\""),
        (":p a owl:FunctionalProperty .", ":a39 :p :b38 . :b38 owl:differentFrom :b39 .", "(by rule prp-fp)"),
    ] {
        let sandbox = with(schema, ":a# a :A ; :p :b# ; :v # . :x# owl:differentFrom :y# .");
        sandbox.write("last.ttl", [crate::sandbox::PREFIXES, last].concat());
        for ran in sandbox.cluster(3, "in.ttl last.ttl -o $N.nt") {
            ran.exits(1).says("nothing was written").says(shown);
        }
        assert_eq!(sandbox.names(), ["hosts", "in.ttl", "last.ttl"]);
    }
}

#[test]
fn every_clash_is_listed_if_the_run_goes_on() {
    let sandbox = with(":A owl:disjointWith :B . :C rdfs:subClassOf :B .", ":a# a :A, :C .");
    sandbox.agrees(3, "in.ttl --on-inconsistency continue");
    assert_eq!(sandbox.json("1.json")["clashes"].as_array().unwrap().len(), 40);
}

#[test]
fn the_report_has_the_figures_of_each_process() {
    let sandbox = with(":A rdfs:subClassOf :B .", ":a# a :A .");
    sandbox.run("surnia convert in.ttl -o in.nt").exits(0);
    let all = sandbox.cluster(3, "in.nt --report $N.json");
    let report = sandbox.json("1.json");
    let figures = |key: &str| Vec::from_iter((0..3).map(|n| report["cluster"]["processes"][n][key].as_u64().unwrap()));
    assert_eq!(report["cluster"]["process"], 1);
    assert_eq!(figures("triples_read").iter().sum::<u64>(), 48);
    assert_eq!(figures("triples_written"), Vec::from_iter(all.iter().map(|ran| ran.out.lines().count() as u64)));
    assert!([figures("triples_read"), figures("bytes_sent")].concat().iter().all(|&figure| figure > 0));
    assert!(!cfg!(target_os = "linux") || figures("peak_memory_bytes")[2] > 1 << 20);
}

#[test]
fn rules_of_triples_run_with_the_axioms_and_others_are_refused() {
    let sandbox = with(":B rdfs:subClassOf :C .", ":a# :p :a+ ; :v # ; :mail :m# . :b# :mail :m# .");
    let with_rules = |rules: &str| sandbox.write("my.rules", [crate::sandbox::PREFIXES, rules].concat());
    with_rules(
        "?y :back ?x :- ?x :p ?y . ?x :far ?z :- ?x :back ?z . ?x :far ?z :- ?x :far ?y, ?y :far ?z . :a3 a :B . \
         ?x a :B, ?x :w \"seen\" :- ?x :p ?y, ?y :p ?z, ?z a :C . ?v :of ?x :- ?x :v ?v .",
    );
    sandbox.agrees(3, "in.ttl --rules my.rules");
    with_rules("?x owl:sameAs ?y :- ?x :mail ?m, ?y :mail ?m .");
    let shares = sandbox.cluster(2, "in.ttl --rules my.rules --inferred-only").into_iter().map(|ran| ran.exits(0).out);
    assert_eq!(shares.collect::<String>().matches("#sameAs>").count(), 80);
    for (rules, code, message) in [
        ("[far] false :- ?x :p ?y, ?y :v 39 .", 1, "clash by rule far"),
        (
            "?x a :B :- ?x :p ?y, not ?y a :E .",
            2,
            "my.rules:2:1: a cluster cannot run this rule: it has more than triples",
        ),
        ("?x a :B :- ?x rdfs:label ?y .", 2, "an annotation property"),
    ] {
        with_rules(rules);
        sandbox.cluster(2, "in.ttl --rules my.rules").into_iter().for_each(|ran| _ = ran.exits(code).says(message));
    }
}

#[test]
fn conclusions_outside_rl_are_a_gap_and_others_are_those_of_a_single_process() {
    let sandbox = with(
        ":whole a owl:DatatypeProperty ; rdfs:range xsd:integer . :z :note '1/2'^^:Fraction .",
        ":a# a :A ; :n 0# .",
    );
    let with_rules = |rules: &str| sandbox.write("my.rules", [crate::sandbox::PREFIXES, rules].concat());
    for rule in
        ["?x :whole \"1/2\"^^:Fraction :- ?x a :A .", "?x :whole ?v :- ?x :note ?v .", "?x :whole ?x :- ?x a :A ."]
    {
        with_rules(rule);
        for ran in sandbox.cluster(2, "in.ttl --rules my.rules --require-complete") {
            ran.exits(3).says("a rule concludes an assertion outside OWL 2 RL");
        }
    }
    with_rules("?x owl:sameAs ?y :- ?x :n ?v, ?y :n ?v . ?x a :One :- ?x :n 1 .");
    sandbox.agrees(2, "in.ttl --rules my.rules");
    sandbox.agrees(2, "in.ttl --rules my.rules --ruleset owl2-rl");
    for ran in sandbox.cluster(2, "in.ttl --rules my.rules --ruleset rdfs") {
        ran.exits(2).says("would not match literals by value");
    }
}

#[test]
fn relative_iris_mean_the_same_in_copies_of_the_input() {
    let (schema, data) = ("<lib#A> owl:disjointWith <lib#B> .", ":z a <lib#A>, <lib#B> .");
    let sandbox = Sandbox::with(&[("0/a.ttl", schema), ("0/b.ttl", data), ("1/a.ttl", schema), ("1/b.ttl", data)]);
    sandbox.cluster(2, "$N/a.ttl $N/b.ttl").into_iter().for_each(|ran| _ = ran.exits(1).says("/0/lib#A"));
}

#[test]
fn a_list_is_broken_only_if_the_assertions_do_not_mend_it() {
    let schema = ":C owl:oneOf [ rdf:first :a39, :b39 ; rdf:rest () ] . :p a owl:FunctionalProperty .";
    with(schema, ":x# :p :a#, :b# .").agrees(2, "in.ttl --ruleset owl2-rl");
    let sandbox = with(schema, ":x# :p :a# .");
    sandbox.agrees(2, "in.ttl --ruleset owl2-rl --broken-lists warn");
    sandbox.cluster(2, "in.ttl").into_iter().for_each(|ran| _ = ran.exits(2).says("has more than one rdf:first"));
}
