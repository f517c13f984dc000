//! A job that is cancelled at any point gives a sound result, which is whole or says that it is not.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU32, Ordering};

use surnia::{GapKind, Input, Reasoner, Rules, Ruleset};

use crate::generator::PREFIXES;
use crate::lines;

const IN_RL: &str = ":near a owl:TransitiveProperty ; rdfs:domain :Place . :Place rdfs:subClassOf :Thing .
    :in owl:propertyChainAxiom ( :near :near ) . :id a owl:InverseFunctionalProperty . :a :id :k . :z :id :k .
    :a :near :b . :b :near :c . :c :near :d . :d a :Town .";
const EXISTENTIAL: &str =
    ":Place rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :has ; owl:someValuesFrom :Name ] .
    :has rdfs:domain :Named .";

/// A reasoner whose token is cancelled from the time that it is asked for the `polls`-th time.
fn cancelled_after(reasoner: &Reasoner, polls: u32) -> Reasoner {
    let asked = AtomicU32::new(0);
    reasoner.clone().threads(1).give_up_when(move || asked.fetch_add(1, Ordering::Relaxed) >= polls)
}

/// Cancels the job at one poll after the other, until it ends by itself. Gives the results that were cut short.
fn partial_results(reasoner: &Reasoner, turtle: &str) -> Vec<BTreeSet<String>> {
    let input = || [Input::text(format!("{PREFIXES}{turtle}"))];
    let whole = lines(&reasoner.materialize(input()).unwrap());
    let mut partial = Vec::new();
    for polls in (0..).step_by(3) {
        let result = cancelled_after(reasoner, polls).materialize(input()).unwrap();
        let summary = result.summary();
        let found = lines(&result);
        if summary.is_complete() {
            assert_eq!(found, whole, "after {polls} polls");
            break;
        }
        assert!(found.is_subset(&whole), "after {polls} polls: {:?}", found.difference(&whole));
        assert!(!summary.open_questions.is_empty(), "after {polls} polls: {summary:?}");
        partial.push(found);
    }
    partial
}

#[test]
fn the_built_in_rules_stop_with_the_closure_so_far() {
    for reasoner in [Reasoner::new(), Reasoner::new().ruleset(Ruleset::Owl2Rl), Reasoner::new().ruleset(Ruleset::Rdfs)]
    {
        let sizes = BTreeSet::from_iter(partial_results(&reasoner, IN_RL).iter().map(BTreeSet::len));
        assert!(sizes.len() >= 3, "{sizes:?}");
    }
}

#[test]
fn a_closure_that_was_cut_short_is_never_called_consistent() {
    let clashing = || [Input::text(format!("{PREFIXES}{IN_RL} :Thing owl:disjointWith :Town . :d :near :e ."))];
    for polls in 0.. {
        let Ok(result) = cancelled_after(&Reasoner::new(), polls).materialize(clashing()) else {
            return assert!(polls > 0);
        };
        assert_eq!(result.summary().consistent, None);
        assert!(result.summary().typed_gaps().iter().any(|gap| gap.kind == GapKind::GivenUp));
    }
}

#[test]
fn the_rules_as_the_one_engine_leave_consistency_open() {
    let reasoner = cancelled_after(&Reasoner::new().engine(surnia::Engine::Rl), 0);
    let mut ontology = reasoner.load([Input::text(format!("{PREFIXES}{IN_RL}"))]).unwrap();
    let verdict = ontology.satisfiable("Place").unwrap();
    assert_eq!((verdict.answer, verdict.summary.consistent), (None, None));
    assert!(!verdict.summary.open_questions.is_empty());
}

#[test]
fn the_rules_still_close_what_an_engine_found_before_it_gave_up() {
    let partial = partial_results(&Reasoner::new(), &format!("{IN_RL} {EXISTENTIAL}"));
    assert!(partial[0].contains("<urn:x:z> <urn:x:near> <urn:x:d> .\n"), "{:?}", partial[0]);
}

#[test]
fn no_rule_negates_a_closure_that_was_cut_short() {
    let text = "?x :way ?y :- ?x :near ?y . ?x :way ?z :- ?x :way ?y, ?y :way ?z . ?y a :Place :- ?x :way ?y .
        ?x a :Nowhere :- ?x :id ?k, not ?x a :Thing . ?x a :End :- ?x a :Thing, not ?x :way ?y .";
    let rules: Rules = format!("{PREFIXES}{text}").parse().unwrap();
    assert!(partial_results(&Reasoner::new().rules(rules), IN_RL).len() > 10);
}
