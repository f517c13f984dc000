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

fn parse(turtle: &str, dictionary: &mut Dictionary) -> Graph {
    let prefixes = vocabulary::PREFIXES.into_iter().chain([("", "urn:")]);
    let parser = prefixes.fold(TurtleParser::new(), |parser, (name, iri)| parser.with_prefix(name, iri).unwrap());
    let triples = parser.for_slice(turtle).map(Result::unwrap);
    triples
        .map(|it| [dictionary.intern(&it.subject), dictionary.intern(&it.predicate), dictionary.intern(&it.object)])
        .collect()
}

/// The closure of the first half of some statements, resumed with the others and their terms, has the same triples.
fn resumes(program: &Program, statements: &[String]) -> Result<(), TestCaseError> {
    let mut dictionary = Dictionary::default();
    let options = Options { differences: Differences::All, reflexive_equality: true, ..Options::default() };
    let (first, second) = statements.split_at(statements.len() / 2);
    let mut all = parse(&first.join("\n"), &mut dictionary);
    let half = saturate(program, &mut dictionary, &all, Options { is_resumable: true, ..options });
    let more = parse(&second.join("\n"), &mut dictionary);
    let resumed = half.saturation.unwrap().resume(&more, &[], &mut dictionary, options);
    all.add(&more);
    let fresh = saturate(program, &mut dictionary, &all, options);
    // A list that breaks later has had its effect.
    if fresh.broken_lists.is_empty() {
        let [resumed, fresh] =
            [resumed, fresh].map(|it| (it.equal, BTreeSet::from_iter(it.facts.triples()), it.clashes.len()));
        prop_assert_eq!(resumed, fresh);
    }
    Ok(())
}

fn agree(program: &Program, turtle: &str) -> Result<(), TestCaseError> {
    let mut dictionary = Dictionary::default();
    let asserted = parse(turtle, &mut dictionary);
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
    for_all(cases, graphs, |statements| {
        agree(&program, &statements.join("\n"))?;
        resumes(&program, &statements)
    });
}

fn for_all<S: Strategy>(cases: u32, inputs: S, test: impl Fn(S::Value) -> Result<(), TestCaseError>) {
    let setting = |name: &str, default: u32| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let config = ProptestConfig {
        cases: setting("CASES", cases),
        rng_seed: RngSeed::Fixed(setting("SEED", 1).into()),
        failure_persistence: None,
        max_global_rejects: u32::MAX,
        ..ProptestConfig::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&inputs, test) {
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

/// A rule of up to six atoms on as many variables: cyclic, unconnected, with loops, with constants or recursive.
fn rule() -> impl Strategy<Value = String> {
    let term =
        || prop_oneof![8 => (0..6).prop_map(|it| format!("?v{it}")), 1 => (0..3).prop_map(|it| format!(":i{it}"))];
    let atom = move || {
        prop_oneof![
            1 => (term(), 0..2).prop_map(|(member, class)| format!("{member} a :C{class}")),
            3 => (term(), 0..3, term()).prop_map(|(subject, property, object)| format!("{subject} :p{property} {object}")),
        ]
    };
    let head = prop_oneof![
        8 => atom(),
        1 => Just("false".to_owned()),
        1 => (term(), term()).prop_map(|(a, b)| format!("{a} owl:sameAs {b}")),
    ];
    (head, prop::collection::vec(atom(), 1..7))
        .prop_map(|(head, body)| format!("{head} :- {} .", body.join(", ")))
        .prop_filter("it is safe", |rule| surnia_datalog::parse(&format!("@prefix : <urn:> . {rule}")).is_ok())
}

#[test]
fn on_rules_of_any_shape() {
    let fact = prop_oneof![
        1 => (0..7, 0..2).prop_map(|(member, class)| format!(":i{member} a :C{class} .")),
        4 => (0..7, 0..3, 0..7).prop_map(|(subject, property, object)| format!(":i{subject} :p{property} :i{object} .")),
    ];
    let rl = surnia_datalog::parse(OWL2_RL).unwrap();
    for_all(300, (prop::collection::vec(rule(), 1..4), prop::collection::vec(fact, 5..40)), |(rules, facts)| {
        let mut program = surnia_datalog::parse(&format!("@prefix : <urn:> .\n{}", rules.join("\n"))).unwrap();
        for &position in &rl.equality_axioms {
            program.equality_axioms.push(program.rules.len());
            program.rules.push(rl.rules[position].clone());
        }
        agree(&program, &facts.join("\n"))?;
        resumes(&program, &facts)
    });
}

#[test]
fn a_key_of_a_thousand_properties_needs_no_deep_stack() {
    let properties = String::from_iter((0..1000).map(|number| format!(":p{number} ")));
    let values = String::from_iter((0..1000).map(|number| format!(":p{number} 1 ; ")));
    let turtle =
        format!(":C owl:hasKey ( {properties} ) . :a {values} a :C . :b {values} a :C ; owl:differentFrom :a .");
    let mut dictionary = Dictionary::default();
    let asserted = parse(&turtle, &mut dictionary);
    let closure = saturate(&surnia_datalog::parse(OWL2_RL).unwrap(), &mut dictionary, &asserted, Options::default());
    let reasons = closure.clashes.iter().flat_map(|clash| &clash.merges).filter_map(|merge| merge.reason.as_ref());
    assert!(reasons.map(|reason| &reason.0).eq(["prp-key"]), "{}", closure.clashes.len());
}
