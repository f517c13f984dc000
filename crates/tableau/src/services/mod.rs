//! Answers a task by satisfiability tests.

mod abstraction;
mod candidates;
mod classify;
mod doubts;
mod literals;
mod model;
mod paths;
mod prover;
mod reach;
mod realize;
mod refinements;
mod relations;
mod returns;
mod successors;

use std::sync::atomic::{AtomicBool, Ordering};

use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Conflict, Facts, GIVEN_UP, Gap, GapKind, Matter, Method, Open, Task};

use self::abstraction::Failure;
use self::candidates::Classes;
use self::literals::Literals;
pub use self::model::{Element, Link, Model, model};
use self::prover::{Base, Tally};
use self::realize::Hints;
pub use self::successors::{Bounds, Successors};
use crate::Settings;
use crate::concept::Concept;
use crate::graph::Shared;
use crate::normalise::normalise;

/// The gap of an answer that would have taken a graph larger than [`Settings::largest_graph`].
pub const TOO_LARGE: Gap = Gap::new(GapKind::TooManyAssertions, "there are too many assertions for the tableau");

const UNDECIDED: Gap =
    Gap::of_axiom(None, "a data range is too complex to count, or the value of an unknown literal is in doubt");

/// Answers a task. `known` is what another engine has found for it, which is not tested again.
pub fn solve(task: Task<'_>, known: Option<&Answer>, settings: &Settings) -> Answer {
    if let Some(conflict) = known.and_then(|known| known.conflict) {
        return Answer { conflict: Some(conflict), ..Answer::default() };
    }
    let tally = Tally::new(task.progress);
    let is_large = task.facts > Facts::Consistent && task.individuals.len() >= settings.many_individuals.max(1) as u64;
    let attempt = |exact: Option<&RoaringBitmap>| {
        let program = normalise(task, settings, exact);
        // With a gap, the other engine may know more about the individuals, and only the whole graph takes that in.
        let is_grouped = is_large && abstraction::applies(&program) && (known.is_none() || program.gaps.is_empty());
        if !is_grouped && !program.assertions.inexact.is_empty() {
            return Err(Failure::Inexact(None));
        }
        let shared = Shared::new(&program, settings, task.cancellation);
        let answer =
            if is_grouped { by_groups(task, known, &shared, &tally) } else { by_graph(task, known, &shared, &tally) }?;
        Ok(Answer { gaps: program.gaps.clone(), ..answer })
    };
    let mut result = attempt(is_large.then(RoaringBitmap::new).as_ref());
    if let Err(Failure::Inexact(Some(exact))) = &result {
        result = attempt(Some(exact));
    }
    if let Err(Failure::Inexact(_)) = result {
        result = attempt(None);
    }
    let mut answer = match result {
        Ok(mut answer) => {
            answer.open.sort_unstable();
            answer.open.dedup();
            answer.gaps.extend(tally.undecided.load(Ordering::Relaxed).then_some(UNDECIDED));
            answer.gaps.extend((!answer.open.is_empty()).then_some(GIVEN_UP));
            answer
        }
        Err(Failure::Conflict(conflict)) => Answer { conflict: Some(conflict), ..Answer::default() },
        Err(Failure::TooLarge) => {
            let unknown = || Answer {
                superclasses: task.classes.iter().map(|_| []).collect(),
                holds: vec![false; task.questions.len()],
                ..Answer::default()
            };
            Answer { gaps: vec![TOO_LARGE], ..known.cloned().unwrap_or_else(unknown) }
        }
        Err(Failure::Inexact(_)) => unreachable!("the last attempt is exact"),
    };
    answer.tests = tally.tests.load(Ordering::Relaxed);
    answer
}

/// The answer, without a graph of all individuals unless they all bear on each other.
fn by_groups<'s>(
    task: Task<'s>,
    known: Option<&Answer>,
    shared: &'s Shared<'s>,
    tally: &'s Tally<'s>,
) -> Result<Answer, Failure> {
    let (base, classes) = (Base::empty(shared, tally), Classes::new(shared.program, task));
    let literals = Literals::new(shared.program, task.factory);
    let facts = abstraction::realize(&base, &classes, task.facts, &literals)?;
    let mut answer = about_classes(task, known, &base, &classes);
    answer.add_facts(facts);
    answer.new_values = literals.into_new_values();
    Ok(answer)
}

fn by_graph<'s>(
    task: Task<'s>,
    known: Option<&Answer>,
    shared: &'s Shared<'s>,
    tally: &'s Tally<'s>,
) -> Result<Answer, Failure> {
    let (program, empty) = (shared.program, Base::empty(shared, tally));
    if program.assertions.size() > shared.settings.largest_graph {
        return Err(Failure::TooLarge);
    }
    let asserted = (program.assertions.count > 0 && (program.has_nominals || task.facts > Facts::Consistent))
        .then(|| Base::of(&program.assertions, shared, tally))
        .transpose()?;
    let is_checked = match asserted.is_none().then(|| empty.prover().test(|graph| graph.root(Concept::THING), |_| ())) {
        Some(Ok(None)) => return Err(Conflict::Anywhere.into()),
        tried => tried.is_none_or(|tried| tried.is_ok()),
    };
    // Without nominals, a model of a class and a model of the assertions make a model together.
    let base = asserted.as_ref().filter(|_| program.has_nominals).unwrap_or(&empty);
    let classes = Classes::new(program, task);
    let mut answer = about_classes(task, known, base, &classes);
    answer.open.extend((!is_checked).then_some(Open::Consistency));
    if let Some(base) = &asserted {
        let hints = Hints { superclasses: Some(&answer.superclasses), known };
        let literals = Literals::new(program, task.factory);
        let facts = realize::facts(base, &classes, task.facts, hints, &literals);
        answer.new_values = literals.into_new_values();
        if task.facts > Facts::Consistent {
            answer.settled.add(
                Method::Search,
                Matter::Individual,
                settled_among(base.names().len() as u64, &facts.open),
            );
        }
        answer.add_facts(facts);
    }
    Ok(answer)
}

/// Of so many individuals, the number that these questions leave nothing open about.
fn settled_among(count: u64, open: &[Open]) -> u64 {
    let subject = |open: &Open| match *open {
        Open::Facts(name) | Open::Type(name, _) | Open::Links(name) | Open::Link([name, ..]) => Some(name),
        _ => None,
    };
    let subjects: foldhash::HashSet<_> = open.iter().filter_map(subject).collect();
    if subjects.is_empty() && !open.is_empty() { 0 } else { count - subjects.len() as u64 }
}

/// The superclasses, and the answers to the questions.
fn about_classes(task: Task<'_>, known: Option<&Answer>, base: &Base<'_>, classes: &Classes<'_>) -> Answer {
    let questions = &base.shared.program.questions;
    let mut answer = classify::classify(base, classes, known.map(|known| &known.superclasses));
    let is_known = |number: usize| known.is_some_and(|known| known.holds.get(number) == Some(&true));
    let holds: Vec<AtomicBool> = (0..questions.len()).map(is_known).map(AtomicBool::new).collect();
    let asked: Vec<usize> = (0..questions.len()).filter(|&number| !is_known(number)).collect();
    let given_up = base.for_each(asked.len(), |prover, place| {
        let model = prover.test(|graph| graph.root(questions[asked[place]]), |_| ())?;
        holds[asked[place]].store(model.is_none(), Ordering::Relaxed);
        Ok(())
    });
    answer.settled.add(Method::El, Matter::Question, (questions.len() - asked.len()) as u64);
    answer.settled.add(Method::Search, Matter::Question, (asked.len() - given_up.len()) as u64);
    let open = given_up.into_iter().map(|place| task.questions[asked[place]]);
    answer.open.extend(open.map(|(sub, sup)| Open::Subclass(sub, sup)));
    Answer { holds: holds.into_iter().map(AtomicBool::into_inner).collect(), ..answer }
}
