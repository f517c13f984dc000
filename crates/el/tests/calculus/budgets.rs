//! A question that is given up at any moment has a sound answer, which says what it lacks, and spoils no later one.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use proptest::prelude::*;
use surnia_el::{Engine, Settings};
use surnia_owl::task::{Answer, Facts, GIVEN_UP, Located, Open, Question};
use surnia_owl::taxonomy::Taxonomy;
use surnia_tables::Cancellation;

use crate::ontologies::*;
use crate::problem::Problem;

/// A token that is cancelled when it has been asked so many times, and how often it was asked.
fn cancelled_after(polls: u64) -> (Cancellation, Arc<AtomicU64>) {
    let asked = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&asked);
    (Cancellation::when(move || counter.fetch_add(1, Ordering::Relaxed) >= polls), asked)
}

fn is_covered(fact: &str, open: &Open, problem: &Problem) -> bool {
    match (&fact.split(' ').collect::<Vec<_>>()[..], *open) {
        (["inconsistent"], open) => open == Open::Consistency,
        (&[sub, "<", _], Open::Superclasses(class)) => problem.name(class.term().unwrap()) == sub,
        ([_, "<", _], _) => false,
        (&[subject, ..], Open::Facts(individual)) => problem.name(individual) == subject,
        _ => false,
    }
}

/// Returns the number of facts that are missing.
fn check_partial(problem: &Problem, partial: &Answer, whole: &Answer) -> Result<usize, TestCaseError> {
    prop_assert_eq!(partial.gaps.contains(&GIVEN_UP), !partial.open.is_empty());
    let all = problem.lines(whole);
    let found = problem.lines(partial);
    // All is entailed of an unsatisfiable class, and in an inconsistent ontology.
    if whole.conflict.is_none() {
        let is_empty = |fact: &str| all.contains(&format!("{} < owl:Nothing", fact.split(' ').next().unwrap()));
        // Links may be listed in one answer, and left to the axioms about properties in another.
        let is_link = |fact: &str| fact.split(' ').nth(1).is_some_and(|verb| verb.starts_with(':'));
        prop_assert_eq!(found.difference(&all).find(|fact| !is_empty(fact) && !is_link(fact)), None);
        for (index, &(sub, sup)) in problem.questions.iter().enumerate() {
            let is_open = partial.open.contains(&Open::Subclass(sub, sup));
            prop_assert!(partial.holds[index] == whole.holds[index] || is_open && whole.holds[index]);
        }
    }
    let is_missing =
        |fact: &&String| !partial.open.is_empty() || fact.split(' ').nth(1).is_none_or(|verb| !verb.starts_with(':'));
    for fact in all.difference(&found).filter(is_missing) {
        prop_assert!(partial.open.iter().any(|open| is_covered(fact, open, problem)), "{} is not open", fact);
    }
    Ok(all.difference(&found).count())
}

/// Cancels a question at each of its polls, on an engine that `prepare` has asked other questions.
fn check(prepare: impl Fn(&Problem, &mut Engine)) {
    let themes = [CLASSES, DISJOINTNESS, PROPERTIES, NOMINALS, INDIVIDUALS];
    let missing = Cell::new(0);
    run(100, (ontology(&themes), inclusion(&[CLASSES])), |((axioms, _), question)| {
        let problem = Problem::new(&format!("{DECLARATIONS} {}", axioms.join("\n")), &[&question]);
        let question = problem.question(Facts::All);
        let whole = problem.answer(Facts::All);
        for polls in 0.. {
            let mut engine = problem.engine(Settings::default());
            prepare(&problem, &mut engine);
            let (cancellation, asked) = cancelled_after(polls);
            let partial = engine.ask(Question { cancellation: &cancellation, ..question });
            missing.set(missing.get() + check_partial(&problem, &partial, &whole)?);
            prop_assert!(asked.load(Ordering::Relaxed) <= polls + 1, "the work went on after it was cancelled");
            let later = engine.ask(question);
            prop_assert_eq!(&later.open, &[]);
            check_partial(&problem, &later, &whole)?;
            if partial.open.is_empty() {
                break;
            }
        }
        Ok(())
    });
    assert!(missing.get() > 500, "only {missing:?} facts were missing");
}

#[test]
fn what_is_missing_from_a_first_answer_is_open() {
    check(|_, _| {});
}

#[test]
fn what_is_missing_from_a_later_answer_is_open() {
    check(|problem, engine| {
        engine.ask(Question {
            classes: &problem.classes[..3],
            apart: 3,
            subsumptions: &[],
            ..problem.question(Facts::All)
        });
    });
}

#[test]
fn a_cancelled_location_is_open_and_the_next_is_complete() {
    let mut problem = Problem::new("EquivalentClasses(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:C :B)", &[]);
    let (expression, _) = problem.sides("SubClassOf(ObjectSomeValuesFrom(:r :B) :A)");
    let taxonomy = &Taxonomy::new(&problem.answer(Facts::Consistent).superclasses);
    let locate = |engine: &mut Engine, cancellation: &Cancellation| {
        let Problem { factory, classes, .. } = &problem;
        engine.locate(Located { factory, expression, classes, taxonomy, wants_subclasses: true, cancellation })
    };
    for polls in 0.. {
        let mut engine = problem.engine(Settings::default());
        let partial = locate(&mut engine, &cancelled_after(polls).0);
        let later = locate(&mut engine, &Cancellation::new());
        assert_eq!((later.superclasses, later.subclasses, later.gaps), (vec![0, 2], vec![2], vec![]));
        if partial.gaps.is_empty() {
            assert!(polls > 3);
            break;
        }
        assert_eq!(partial.gaps, [GIVEN_UP]);
        assert!(partial.open.contains(&Open::Superclasses(expression)));
        assert!(partial.open.contains(&Open::Subclass(problem.classes[2], expression)));
    }
}
