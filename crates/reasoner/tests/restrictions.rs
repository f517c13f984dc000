//! The rules get one copy of each restriction. That changes no fact about a name: the plain closure has the same.

use std::collections::BTreeSet;

use oxttl::TurtleParser;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use surnia_reasoner::{Engine, Goal, Request, Ruleset, materialize};
use surnia_tables::vocabulary::{PREFIXES, TYPE};
use surnia_tables::{Dictionary, Graph, Triple};

fn class() -> impl Strategy<Value = String> {
    select(&[":A", ":B"][..]).prop_map(String::from).prop_recursive(2, 4, 2, |inner| {
        let kind = select(&["someValuesFrom", "someValuesFrom", "allValuesFrom"][..]);
        prop_oneof![
            4 => (kind, inner.clone()).prop_map(|(kind, c)| format!("[ owl:onProperty :p ; owl:{kind} {c} ]")),
            2 => Just("[ owl:onProperty :p ; owl:hasValue :a ]".to_owned()),
            1 => (select(&["intersectionOf", "unionOf", "oneOf"][..]), inner.clone(), inner)
                .prop_map(|(kind, c, d)| format!("[ owl:{kind} ( {c} {d} ) ]")),
        ]
    })
}

fn statement() -> impl Strategy<Value = String> {
    let individual = || select(&[":a", ":b", ":c"][..]);
    let link =
        select(&["rdfs:subClassOf", "rdfs:subClassOf", "owl:equivalentClass", "owl:disjointWith", ":p", "a"][..]);
    prop_oneof![
        4 => (class(), link, class()).prop_map(|(c, link, d)| format!("{c} {link} {d} .")),
        2 => (individual(), class()).prop_map(|(x, c)| format!("{x} a {c} .")),
        2 => (individual(), individual()).prop_map(|(x, y)| format!("{x} :p {y} .")),
        1 => class().prop_map(|c| format!(":p rdfs:range {c} .")),
    ]
}

/// The inferred assertions between the ontology's own names, and whether there is a clash.
fn assertions(dictionary: &mut Dictionary, asserted: &Graph, goal: &Goal) -> (BTreeSet<Triple>, bool) {
    let mut factory = surnia_owl::Factory::new(std::mem::take(dictionary));
    let outcome = materialize(&mut factory, asserted, Request { engine: Some(Engine::Rl), ..Request::new(goal) });
    *dictionary = factory.dictionary;
    let is_own = |&term: &_| term == TYPE || dictionary.text(term).starts_with("<urn:");
    (outcome.inferred.triples().filter(|triple| triple.iter().all(is_own)).collect(), !outcome.clashes.is_empty())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_assertion_of_the_closure_is_lost_and_none_is_unsound(statements in prop::collection::vec(statement(), 1..12)) {
        let (turtle, mut dictionary) = (statements.join("\n"), Dictionary::default());
        let prefixes = PREFIXES.into_iter().chain([("", "urn:")]);
        let parser = prefixes.fold(TurtleParser::new(), |parser, (name, iri)| parser.with_prefix(name, iri).unwrap());
        let ids = |it: oxrdf::Triple| [dictionary.intern(&it.subject), dictionary.intern(&it.predicate), dictionary.intern(&it.object)];
        let asserted: Graph = parser.for_slice(&turtle).map(Result::unwrap).map(ids).collect();
        let shared = assertions(&mut dictionary, &asserted, &Goal::default());
        let plain = assertions(&mut dictionary, &asserted, &Goal::Closure(Ruleset::Owl2Rl));
        prop_assert!(shared.0.is_superset(&plain.0) && shared.1 >= plain.1);

        // With every term declared, the rules themselves find the copies equivalent.
        let mut declared = asserted.clone();
        let terms = (0..dictionary.len() as u32).map(surnia_tables::TermId);
        let terms: Vec<_> = terms.filter(|&id| ["<urn:", "_:"].iter().any(|start| dictionary.text(id).starts_with(start))).collect();
        let kinds = [surnia_tables::vocabulary::CLASS, surnia_tables::vocabulary::OBJECT_PROPERTY];
        declared.add(&terms.iter().flat_map(|&term| kinds.map(|kind| [term, TYPE, kind])).collect());
        let most = assertions(&mut dictionary, &declared, &Goal::Closure(Ruleset::Owl2Rl));
        prop_assert!(shared.0.is_subset(&most.0) && shared.1 <= most.1);
    }
}
