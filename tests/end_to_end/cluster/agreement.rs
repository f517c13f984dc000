//! A cluster gives what a single process gives. `CASES` and `SEED` in the environment make a longer or another run.

#[path = "../../../crates/saturation/tests/equivalence/graphs.rs"]
mod graphs;

use std::collections::BTreeSet;

use graphs::Vocabulary;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::cases::{Case, cases};
use crate::sandbox::{Sandbox, triples};

/// The first assertion of each form is copied to all processes, where the ordinary engine sees it. These come first, so
/// that the test's own assertions are left to the dataflow, at least where they share a process with one of these.
fn decoys(given: &str) -> String {
    let is_users = |term: &str| term.starts_with("<http://example.com/");
    let form = |line: &String| {
        let (predicate, object) = line.split_once(' ')?.1.strip_suffix(" .")?.split_once(' ')?;
        match predicate.ends_with("#type>") && is_users(object) || is_users(predicate) && object.starts_with('"') {
            true => Some(format!("{predicate} {object}")),
            false => is_users(predicate).then(|| format!("{predicate} :far@")),
        }
    };
    let forms: BTreeSet<String> = triples(given).iter().filter_map(form).collect();
    let decoy = |(number, form): (usize, &String)| {
        format!(":near{number} {} .\n", form.replace(":far@", &format!(":far{number}")))
    };
    forms.iter().flat_map(|form| [form; 4]).enumerate().map(decoy).collect()
}

fn check_cases(file: &str, flags: &str) {
    let fault = |case: &Case| {
        let sandbox = Sandbox::with(&[("decoys.ttl", &decoys(case.part("given"))), ("in.ttl", case.part("given"))]);
        let arguments = format!("decoys.ttl in.ttl --threads 1 {flags} {}", case.part("flags").replace('\n', " "));
        sandbox.difference(2, &arguments).map(|difference| format!("{}: {difference}\n", case.name))
    };
    let faults: String = cases(file).iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn on_every_rule_of_owl_2_rl() {
    check_cases("owl2-rl.cases", "--ruleset owl2-rl");
}

#[test]
fn on_every_rule_of_rdfs() {
    check_cases("rdfs.cases", "--ruleset rdfs");
}

#[test]
fn on_every_kind_of_entailed_triple() {
    check_cases("entailed.cases", "");
}

#[test]
fn on_every_reading_of_untidy_rdf() {
    check_cases("readings.cases", "");
}

#[test]
fn but_for_a_derived_equality_of_two_classes() {
    let sandbox = Sandbox::with(&[("in.ttl", crate::readings::EQUATED_PUNS)]);
    for ran in sandbox.cluster(2, "in.ttl") {
        ran.exits(2).says("a cluster cannot keep the two apart");
    }
}

#[test]
fn on_the_rules_that_complete_owl_2_rl() {
    check_cases("owl2-rl-completion.cases", "--engine rl");
}

#[test]
fn on_every_kind_of_literal() {
    check_cases("literals.cases", "--engine rl");
}

fn check(graphs: impl Strategy<Value = Vec<String>>, flags: &'static [&'static str]) {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (cases, rng_seed) = (number("CASES", 30) as u32, RngSeed::Fixed(number("SEED", 1)));
    let config =
        ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 60, ..Default::default() };
    let result =
        TestRunner::new(config).run(&(graphs, select(flags), 1..4usize, 1..3), |(graph, flags, processes, threads)| {
            let graph = graph.join("\n");
            let sandbox = Sandbox::with(&[("decoys.ttl", &decoys(&graph)), ("in.ttl", &graph)]);
            let difference = sandbox.difference(processes, &format!("decoys.ttl in.ttl --threads {threads} {flags}"));
            let difference = difference.filter(|it| !it.contains("a cluster cannot keep the two apart"));
            difference.map_or(Ok(()), |difference| Err(TestCaseError::fail(difference)))
        });
    result.unwrap_or_else(|error| panic!("{error}"));
}

const FLAGS: &[&str] = &[
    "",
    "--inferred-only --infer all",
    "--engine rl --infer types,values",
    "--ruleset owl2-rl",
    "--ruleset rdfs --inferred-only",
];

#[test]
fn on_random_ontologies() {
    check(graphs::ontology(Vocabulary::Plain), FLAGS);
}

#[test]
fn on_random_graphs_that_use_the_vocabulary_as_data() {
    check(graphs::ontology(Vocabulary::Reflective), FLAGS);
}

#[test]
fn on_long_paths() {
    check(graphs::network(), &["--engine rl", "--inferred-only"]);
}
