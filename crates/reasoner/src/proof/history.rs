//! Proofs through the user's rules.
//!
//! A run of those has rounds. A conclusion has the reason that the run recorded, and what a round inferred is traced
//! from the triples that were there before it. Both lead only to earlier facts, so no proof is cyclic.

use hashbrown::HashSet;
use surnia_datalog::Rule;
use surnia_owl::Factory;
use surnia_tables::{Cancellation, Graph, Triple};

use super::{Step, Trace, Tracer};
use crate::rules::Concluded;
use crate::{Encoding, Goal};

/// A run of the user's rules that has kept its history.
pub struct History<'a> {
    /// The run.
    pub concluded: &'a Concluded<'a>,
    /// Its rules.
    pub rules: &'a [Rule],
    /// What it started from.
    pub asserted: &'a Graph,
    /// What it inferred in each round.
    pub goal: &'a Goal,
    /// Stops the search. A step that is not found then has no rule.
    pub cancellation: &'a Cancellation,
}

enum Task {
    Visit(Triple),
    Write(Vec<Step>),
}

/// The half of a round in which a triple first appeared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The engines inferred it in this round.
    Inferred(usize),
    /// The user's rules concluded it in this round.
    Concluded(usize),
}

impl History<'_> {
    /// Whether a triple is in the result of the run.
    pub fn has(&self, triple: Triple) -> bool {
        self.stage_of(triple).is_some()
    }

    fn stage_of(&self, triple: Triple) -> Option<Stage> {
        for (number, round) in self.concluded.history.iter().enumerate() {
            if round.inferred.contains(triple) {
                return Some(Stage::Inferred(number));
            }
            if round.concluded.contains(triple) {
                return Some(Stage::Concluded(number));
            }
        }
        None
    }

    /// The steps that lead to some triples of the result. One that only an engine for axioms finds has no rule.
    pub fn steps(&self, triples: &[Triple], factory: &mut Factory) -> Vec<Step> {
        let mut tasks = Vec::from_iter(triples.iter().rev().copied().map(Task::Visit));
        let mut steps = Vec::new();
        let mut visited = HashSet::new();
        let mut written = HashSet::new();
        let mut tracer = None;
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(own) => steps.extend(own.into_iter().filter(|step| written.insert(step.conclusion))),
                Task::Visit(triple) => {
                    if self.asserted.contains(triple) || !visited.insert(triple) {
                        continue;
                    }
                    let own = self.last_steps(triple, &mut tracer, factory);
                    let proved: HashSet<_> = own.iter().map(|step| step.conclusion).collect();
                    let premises = own.iter().flat_map(|step| &step.premises).copied();
                    let earlier: Vec<_> = premises.filter(|&it| !proved.contains(&it) && self.has(it)).collect();
                    tasks.push(Task::Write(own));
                    tasks.extend(earlier.into_iter().rev().map(Task::Visit));
                }
            }
        }
        steps
    }

    /// The steps to a triple from earlier facts. `cache` has the last tracer.
    fn last_steps(&self, triple: Triple, cache: &mut Option<(Stage, Tracer)>, factory: &mut Factory) -> Vec<Step> {
        if let Some(reason) = self.concluded.evaluator.reason(triple) {
            let rule = Some(reason.rule.to_owned());
            return vec![Step { conclusion: triple, rule, premises: reason.premises, conditions: reason.conditions }];
        }
        if let Some(stage) = self.stage_of(triple) {
            cache.take_if(|(cached, _)| *cached != stage);
            let (_, tracer) = cache.get_or_insert_with(|| (stage, self.tracer(stage, factory)));
            if let Trace::Derived(steps) = tracer.trace(triple, &factory.dictionary, self.cancellation) {
                return steps;
            }
        }
        vec![Step { conclusion: triple, rule: None, premises: Vec::new(), conditions: Vec::new() }]
    }

    /// A tracer that starts from the triples that were there before a stage.
    fn tracer(&self, stage: Stage, factory: &mut Factory) -> Tracer {
        let (Stage::Inferred(round) | Stage::Concluded(round)) = stage;
        let rounds = &self.concluded.history;
        let mut before = self.asserted.clone();
        for earlier in &rounds[..round] {
            before.add(&earlier.inferred);
            before.add(&earlier.concluded);
        }
        if stage == Stage::Inferred(round) {
            return Tracer::new(factory, &before, self.goal);
        }
        // A conclusion without a recorded reason is that of a rule on lists.
        before.add(&rounds[round].inferred);
        let mut program = crate::program(self.goal);
        program.rules.extend(self.rules.iter().filter(|rule| rule.is_structural()).cloned());
        Tracer::with_program(&program, &mut factory.dictionary, &before, Encoding::verbatim(&before), self.goal)
    }
}
