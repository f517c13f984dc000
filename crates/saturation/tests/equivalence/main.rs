//! The engine gives the closure that the plain evaluator gives, on seeded random graphs.
//!
//! `CASES` and `SEED` in the environment make a longer or another run.

mod graphs;

use std::collections::BTreeSet;

use oxttl::TurtleParser;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use surnia_datalog::{DatatypeMap, Program};
use surnia_rules::{DIFFERENT_FROM, OWL2_RL, OWL2_RL_COMPLETION, RDFS};
use surnia_saturation::{Closure, Differences, Options, plain, saturate};
use surnia_tables::{Dictionary, Graph, TermId, Triple, vocabulary};

fn expanded(closure: &Closure) -> BTreeSet<Triple> {
    let names = |term: TermId| closure.equal.get(&term).cloned().unwrap_or(vec![term]);
    let mut triples = BTreeSet::new();
    for [s, p, o] in closure.facts.triples().map(|triple| triple.map(names)) {
        for &s in &s {
            triples.extend(p.iter().flat_map(|&p| o.iter().map(move |&o| [s, p, o])));
        }
    }
    triples
}

fn agree(program: &Program, turtle: &str) -> Result<(), TestCaseError> {
    let mut dictionary = Dictionary::default();
    let prefixes = vocabulary::PREFIXES.into_iter().chain([("", "urn:")]);
    let parser = prefixes.fold(TurtleParser::new(), |parser, (name, iri)| parser.with_prefix(name, iri).unwrap());
    let asserted: Graph = parser
        .for_slice(turtle)
        .map(Result::unwrap)
        .map(|triple| {
            [
                dictionary.intern(&triple.subject),
                dictionary.intern(&triple.predicate),
                dictionary.intern(&triple.object),
            ]
        })
        .collect();

    let options = Options { differences: Differences::All, reflexive_equality: true, ..Options::default() };
    let fast = saturate(program, &mut dictionary, &asserted, options);
    // When most terms are equal the closure is their cube, which the plain evaluator takes minutes to find.
    prop_assume!(fast.equal.values().all(|names| names.len() <= 12));
    let plain = plain::saturate(program, &mut dictionary, asserted.triples());

    let found = expanded(&fast);
    let show = |triples: Vec<&Triple>| -> Vec<String> {
        let text = |triple: &Triple| triple.map(|term| vocabulary::abbreviate(dictionary.text(term))).join(" ");
        triples.into_iter().take(6).map(text).collect()
    };
    prop_assert_eq!(show(found.difference(&plain.triples).collect()), [""; 0], "unsound on\n{}", turtle);
    let violated: BTreeSet<String> = fast.clashes.iter().map(|clash| clash.rule.clone()).collect();
    prop_assert!(violated.is_subset(&plain.violated), "{:?} on\n{}", violated, turtle);
    for clash in &fast.clashes {
        prop_assert!(clash.triples.iter().all(|triple| plain.triples.contains(triple)), "{:?} on\n{}", clash, turtle);
    }
    if fast.broken_lists.is_empty() {
        prop_assert_eq!(show(plain.triples.difference(&found).collect()), [""; 0], "incomplete on\n{}", turtle);
        prop_assert_eq!(violated, plain.violated, "on\n{}", turtle);
    }
    Ok(())
}

fn check(files: &[&str], datatype_map: DatatypeMap, cases: u32, graphs: impl Strategy<Value = Vec<String>>) {
    let program = Program { datatype_map, ..surnia_datalog::parse(&files.concat()).unwrap() };
    let setting = |name: &str, default: u32| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let config = ProptestConfig {
        cases: setting("CASES", cases),
        rng_seed: RngSeed::Fixed(setting("SEED", 1).into()),
        failure_persistence: None,
        max_global_rejects: u32::MAX,
        ..ProptestConfig::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&graphs, |statements| agree(&program, &statements.join("\n"))) {
        panic!("{failure}");
    }
}

#[test]
fn on_ontologies_of_every_rl_construct() {
    check(&[OWL2_RL, OWL2_RL_COMPLETION], DatatypeMap::Full, 200, graphs::ontology(graphs::Vocabulary::Plain));
}

#[test]
fn on_ontologies_that_talk_about_the_vocabulary_and_infer_their_schema() {
    check(&[OWL2_RL], DatatypeMap::Owl2Rl, 200, graphs::ontology(graphs::Vocabulary::Reflective));
}

#[test]
fn on_recursive_property_axioms_over_larger_graphs() {
    check(&[OWL2_RL], DatatypeMap::Owl2Rl, 40, graphs::network());
}

#[test]
fn with_the_rules_for_different_individuals() {
    check(&[OWL2_RL, DIFFERENT_FROM], DatatypeMap::Full, 60, graphs::ontology(graphs::Vocabulary::Plain));
}

#[test]
fn under_rdfs() {
    check(&[RDFS], DatatypeMap::Owl2Rl, 100, graphs::ontology(graphs::Vocabulary::Reflective));
}
