//! However the rounds got there, their last outcome is that of a new materialization with the conclusions asserted.

use surnia::oxigraph::io::{RdfFormat, RdfParser};
use surnia_datalog::{Rules, Source};
use surnia_owl::Factory;
use surnia_reasoner::rules::{self, Options, Purpose};
use surnia_reasoner::{Engine, Goal, Kind, Request, Ruleset, materialize};
use surnia_tables::{Graph, TermId};

use crate::generator::*;

/// Templates as the generator has them. `:New`, `:Newer`, `:Lone` and `:link` are in no ontology.
const RULES: &[&str] = &[
    "?x a :New :- ?x a C",
    "?x a :New :- ?x P ?y",
    "?y a :Newer :- ?x a :New, ?x P ?y",
    "?x a :Lone :- ?x P ?y, not ?y P ?x",
    "?x :link ?y :- ?x P ?y",
    "?x :link ?z :- ?x :link ?y, ?y :link ?z",
    "?x :link ?n :- ?x a C , ?n = count { ?x P ?y }",
    "?x a C :- ?x a C",
    "?y a C :- ?x a C , ?x P ?y",
    "?x a C :- ?x :link ?y",
    "?y P ?x :- ?x P ?y, isIri(?y)",
    "?x P ?z :- ?x P ?y, ?y P ?z",
    "?x P I :- ?x a C",
    "?x D L :- ?x a C",
    "?y D ?v :- ?x P ?y, ?x D ?v",
    "?x D ?w :- ?x D ?v, ?w = ?v + 1, ?w < 5",
    "?x U ?y :- ?x P ?y",
    "?x A ?v :- ?x D ?v",
    "?x owl:sameAs ?y :- ?x P ?y, isIri(?y)",
    "?x owl:differentFrom I :- ?x a C",
    "C rdfs:subClassOf :New",
];

fn graph_of(turtle: &str, factory: &mut Factory) -> Graph {
    let quads = RdfParser::from_format(RdfFormat::Turtle).for_slice(turtle).map(Result::unwrap);
    let dictionary = &mut factory.dictionary;
    quads
        .map(|it| [dictionary.intern(&it.subject), dictionary.intern(&it.predicate), dictionary.intern(&it.object)])
        .collect()
}

fn assert_same(found: &Graph, expected: &Graph, factory: &Factory, context: &str) {
    let texts = |graph: Graph| {
        Vec::from_iter(
            graph.triples().take(10).map(|triple| triple.map(|term| factory.dictionary.text(term)).join(" ")),
        )
    };
    let surplus = texts(found.without(expected));
    let missing = texts(expected.without(found));
    assert!(surplus.is_empty() && missing.is_empty(), "surplus {surplus:#?}, missing {missing:#?} in {context}");
}

fn check(mix: &[(&[&str], usize)], goal: &Goal, engine: Option<Engine>) {
    let mut compared = 0;
    for case in 0..setting("CASES", 60) {
        let mut dice = Dice::for_case(case);
        let mut turtle = format!("{PREFIXES}{}", dice.schema(mix));
        for _ in 0..12 {
            turtle += &format!("{} .\n", dice.fill(ASSERTIONS));
        }
        let text = String::from_iter((0..3).map(|_| dice.fill(RULES).replace('\'', "\"") + " .\n"));
        let source = Source { name: "rules".to_owned(), text: format!("{PREFIXES}{text}") };
        let Ok(rules) = Rules::parse(vec![source]) else { continue };

        let factory = &mut Factory::default();
        let asserted = graph_of(&turtle, factory);
        let with_rules = goal.with_rules(rules);
        let request = Request { engine, enough_clashes: Some(1), ..Request::new(&with_rules) };
        let options = Options { purpose: Purpose::Triples, keeps_history: false };
        let Ok(concluded) = rules::conclude(factory, &asserted, request, options) else { continue };
        let mut all = asserted.clone();
        all.add(&concluded.triples);
        let fresh = materialize(factory, &all, Request { goal: &concluded.goal, ..request });
        let context = format!("case {case}:\n{turtle}\n{text}");
        assert_eq!(concluded.outcome.is_inconsistent(), fresh.is_inconsistent(), "{context}");
        if fresh.is_inconsistent() || concluded.triples.is_empty() {
            continue;
        }
        // A plain closure has each spelling that the dictionary has by then, and a result only those that are in use.
        let is_unused = |object: TermId| {
            matches!(goal, Goal::Closure(_))
                && factory.dictionary.literals().contains(object.0)
                && !all.triples().any(|it| it[2] == object)
        };
        let [found, expected] =
            [&concluded.outcome, &fresh].map(|it| it.inferred.triples().filter(|it| !is_unused(it[2])).collect());
        assert_same(&found, &expected, factory, &context);
        assert_eq!(concluded.outcome.gaps, fresh.gaps, "{context}");
        compared += 1;

        // The kinds that only the rules read are left out again.
        if let Goal::Entailed(_) = goal {
            let (narrow, _) = rules::materialize(factory, &asserted, request).unwrap();
            let mut expected = materialize(factory, &all, Request { goal, ..request }).inferred;
            expected.add(&concluded.triples);
            let reflexive =
                expected.triples().filter(|it| it[0] == it[2] && factory.dictionary.text(it[1]).ends_with("#sameAs>"));
            expected = expected.without(&reflexive.collect());
            assert_same(&narrow.inferred, &expected, factory, &context);
        }
    }
    assert!(compared >= 10, "{compared}");
}

#[test]
fn in_owl_2_rl() {
    check(&[(RL, 6), (FURTHER, 1)], &Goal::default(), None);
}

#[test]
fn with_existentials_and_nominals() {
    check(&[(RL, 3), (EXISTENTIAL, 2)], &Goal::default(), None);
    check(&[(RL, 3), (NOMINAL, 1)], &Goal::default(), None);
}

#[test]
fn on_untidy_rdf_and_outside_dl() {
    check(&[(RL, 3), (UNTIDY, 3), (UNTIDY_ASSERTIONS, 3), (OUTSIDE_DL, 1)], &Goal::default(), None);
}

#[test]
fn for_some_kinds_only() {
    check(&[(RL, 4), (UNTIDY, 2)], &Goal::Entailed([Kind::Values, Kind::Classes].into()), None);
    check(&[(RL, 4), (EXISTENTIAL, 1)], &Goal::Entailed([Kind::Types, Kind::Annotations].into()), Some(Engine::Rl));
}

#[test]
fn in_a_plain_closure() {
    for ruleset in [Ruleset::Owl2Rl, Ruleset::Rdfs] {
        check(&[(RL, 4), (OUTSIDE_DL, 1)], &Goal::Closure(ruleset), None);
    }
}
