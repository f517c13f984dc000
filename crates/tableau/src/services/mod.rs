//! Answers a task by satisfiability tests.

mod abstraction;
mod candidates;
mod classify;
mod literals;
mod model;
mod prover;
mod realize;
mod refinements;
mod relations;
mod returns;
mod successors;

use std::sync::atomic::{AtomicBool, Ordering};

use surnia_task::{Answer, Conflict, Facts, Gap, Task};

use self::candidates::Classes;
pub use self::model::{Element, Link, Model, model};
use self::prover::{Base, Tally};
pub use self::successors::{Bounds, Successors};
use crate::Settings;
use crate::concept::Concept;
use crate::graph::Shared;
use crate::normalise::normalise;

/// The gap of an answer that would have taken a graph larger than [`Settings::largest_graph`].
pub const TOO_LARGE: Gap = Gap { node: None, reason: "there are too many assertions for the tableau" };

/// Answers a task. `known` is what another engine has found for it, which is not tested again.
pub fn solve(task: Task<'_>, known: Option<&Answer>, settings: &Settings) -> Answer {
    if let Some(conflict) = known.and_then(|known| known.conflict) {
        return Answer { conflict: Some(conflict), ..Answer::default() };
    }
    let tally = Tally::new(task.progress);
    let is_large = task.facts > Facts::Consistent && task.individuals.len() >= settings.many_individuals.max(1) as u64;
    let mut program = normalise(task, settings, is_large);
    let result = is_large.then(|| by_groups(task, known, &Shared::new(&program, settings), &tally)).flatten();
    let size = program.assertions.types.len() + program.assertions.edges.len();
    if result.is_none() && size as u64 > settings.largest_graph {
        let unknown = || Answer {
            superclasses: task.classes.iter().map(|_| []).collect(),
            holds: vec![false; task.questions.len()],
            ..Answer::default()
        };
        return Answer { gaps: vec![TOO_LARGE], ..known.cloned().unwrap_or_else(unknown) };
    }
    if result.is_none() && program.assertions.is_inexact {
        program = normalise(task, settings, false);
    }
    let result = result.unwrap_or_else(|| by_graph(task, known, &Shared::new(&program, settings), &tally));
    let tests = tally.tests.load(Ordering::Relaxed);
    match result {
        Err(conflict) => Answer { conflict: Some(conflict), tests, ..Answer::default() },
        Ok(answer) => {
            let undecided = Gap {
                node: None,
                reason: "a data range is too complex to count, or the value of an unknown literal is in doubt",
            };
            let undecided = tally.undecided.load(Ordering::Relaxed).then_some(undecided);
            Answer { gaps: program.gaps.iter().cloned().chain(undecided).collect(), tests, ..answer }
        }
    }
}

/// The answer, if it can be had without a graph of all individuals.
fn by_groups<'s>(
    task: Task<'_>,
    known: Option<&Answer>,
    shared: &'s Shared<'s>,
    tally: &'s Tally<'s>,
) -> Option<Result<Answer, Conflict>> {
    // With a gap, the other engine may know more about the individuals, and only the whole graph takes that in.
    if !abstraction::applies(shared.program, task.facts) || (known.is_some() && !shared.program.gaps.is_empty()) {
        return None;
    }
    let (base, classes) = (Base::empty(shared, tally), Classes::new(shared.program));
    let facts = abstraction::realize(&base, &classes, task.apart, task.facts, task.factory)?;
    Some(facts.map(|facts| {
        let Answer { superclasses, holds, .. } = about_classes(task, known, &base, &classes);
        Answer {
            superclasses,
            holds,
            groups: if task.facts >= Facts::Types { facts.groups } else { Vec::new() },
            ..facts
        }
    }))
}

fn by_graph<'s>(
    task: Task<'_>,
    known: Option<&Answer>,
    shared: &'s Shared<'s>,
    tally: &'s Tally<'s>,
) -> Result<Answer, Conflict> {
    let (program, empty) = (shared.program, Base::empty(shared, tally));
    let blamed = |node: Option<usize>| node.and_then(|node| program.assertions.names.get(node)).copied();
    let asserted = (program.assertions.count > 0 && (program.has_nominals || task.facts > Facts::Consistent))
        .then(|| Base::of_assertions(shared, tally))
        .transpose()
        .map_err(|node| blamed(node).map_or(Conflict::Anywhere, Conflict::Individual))?;
    if asserted.is_none() {
        empty.prover().test(|graph| graph.root(Concept::THING), |_| ()).ok_or(Conflict::Anywhere)?;
    }
    // Without nominals, a model of a class and a model of the assertions make a model together.
    let base = asserted.as_ref().filter(|_| program.has_nominals).unwrap_or(&empty);
    let classes = Classes::new(program);
    let mut answer = about_classes(task, known, base, &classes);
    if let Some(base) = asserted.as_ref().filter(|_| task.facts >= Facts::Types) {
        answer.groups =
            realize::types(base, &classes, task.apart, &answer.superclasses, known.map_or(&[], |known| &known.groups));
        answer.equal = known.map(|known| known.equal.clone()).unwrap_or_default();
        if task.facts == Facts::All {
            realize::equalities(base, &mut answer.equal);
            answer.relations = relations::relations(base, task.factory);
            known.inspect(|known| answer.relations.add(&known.relations));
        }
    }
    Ok(answer)
}

/// The superclasses, and the answers to the questions.
fn about_classes(task: Task<'_>, known: Option<&Answer>, base: &Base<'_>, classes: &Classes<'_>) -> Answer {
    let questions = &base.shared.program.questions;
    let superclasses = classify::classify(base, classes, task.apart, known.map(|known| &known.superclasses));
    let is_known = |number: usize| known.is_some_and(|known| known.holds.get(number) == Some(&true));
    let holds: Vec<AtomicBool> = (0..questions.len()).map(is_known).map(AtomicBool::new).collect();
    base.for_each(holds.len(), |prover, number| {
        if !is_known(number) && prover.test(|graph| graph.root(questions[number]), |_| ()).is_none() {
            holds[number].store(true, Ordering::Relaxed);
        }
    });
    Answer { superclasses, holds: holds.into_iter().map(AtomicBool::into_inner).collect(), ..Answer::default() }
}
