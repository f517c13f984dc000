//! A task that is given up at any moment has a sound answer, which says what it lacks.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use surnia_owl::Node;
use surnia_owl::task::{Answer, GIVEN_UP, Open, Question};
use surnia_tableau::Settings;
use surnia_tables::Cancellation;

use crate::generator::Generator;
use crate::problem::Problem;
use crate::random::seeds;

/// The answer if the tableau is stopped when it has asked so many times, and how often it asked.
fn given_up_after(polls: u64, problem: &Problem, settings: &Settings) -> (Answer, u64) {
    let asked = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&asked);
    let cancellation = Cancellation::when(move || counter.fetch_add(1, Ordering::Relaxed) >= polls);
    let answer = problem.engine(settings).ask(Question { cancellation: &cancellation, ..problem.question() }, None);
    (answer, asked.load(Ordering::Relaxed))
}

fn is_covered(fact: &str, open: &Open, problem: &Problem) -> bool {
    let is = |node: Node, name: &str| problem.short(node.term().unwrap()) == name;
    match (&fact.split(' ').collect::<Vec<_>>()[..], *open) {
        (["inconsistent"], open) => open == Open::Consistency,
        (&[sub, "<", _], Open::Superclasses(class)) => is(class, sub),
        (&[sub, "<", sup], Open::Subclass(lower, upper)) => is(lower, sub) && is(upper, sup),
        (&[name, ":", _], Open::Facts(one)) => problem.short(one) == name,
        (&[name, ":", class], Open::Type(one, other)) => problem.short(one) == name && is(other, class),
        ([_, "<" | ":", _], _) => false,
        (_, open) => matches!(open, Open::Facts(_) | Open::Links(_) | Open::Link(_)),
    }
}

#[test]
fn what_is_missing_from_a_partial_answer_is_open() {
    let mut missing = 0;
    for seed in seeds(0..300) {
        let mut generator = Generator::new(seed);
        let text = if seed % 2 == 0 { generator.ontology() } else { generator.population() };
        let many_individuals = if seed % 3 == 0 { usize::MAX } else { 1 };
        let settings = Settings { many_individuals, completely_defined: false, ..Settings::default() };
        let problem = Problem::new(&text);
        let (whole, polls) = given_up_after(u64::MAX, &problem, &settings);
        let all = problem.lines(&whole);
        for share in 0..8 {
            let (answer, _) = given_up_after(polls * share / 8, &problem, &settings);
            assert_eq!(answer.gaps.contains(&GIVEN_UP), !answer.open.is_empty());
            let mut found = problem.lines(&answer);
            found.remove("gap");
            // All is entailed of an unsatisfiable class, and in an inconsistent ontology.
            let is_empty = |fact: &str| all.contains(&format!("{} < Nothing", fact.split(' ').next().unwrap()));
            let wrong = found.difference(&all).find(|fact| !is_empty(fact) && whole.conflict.is_none());
            assert_eq!(wrong, None, "seed {seed}, {share}/8:\n{text}");
            for fact in all.difference(&found) {
                let is_open = answer.open.iter().any(|open| is_covered(fact, open, &problem));
                assert!(is_open, "seed {seed}, {share}/8: {fact} is not in {:?}\n{text}", answer.open);
                missing += 1;
            }
        }
    }
    assert!(missing > 1000, "only {missing} facts were missing");
}
