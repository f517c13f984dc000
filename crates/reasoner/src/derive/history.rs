//! Derivations through the user's rules.
//!
//! A run of those has rounds. A conclusion has the reason that the run noted, and what a round inferred is traced from
//! the triples that were there before it. Both lead only to earlier facts, so no derivation goes round in a circle.

use crate::rules::Concluded;
use crate::{Encoding, Goal};
use hashbrown::HashSet;
use surnia_datalog::Rule;
use surnia_owl::Factory;
use surnia_tables::{Graph, Triple};

use super::{Step, Trace, Tracer};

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
}

enum Task {
    Visit(Triple),
    Write(Vec<Step>),
}

impl History<'_> {
    /// Whether a triple is in the result of the run.
    pub fn has(&self, triple: Triple) -> bool {
        self.concluded.history.iter().any(|round| round.inferred.contains(triple) || round.concluded.contains(triple))
    }

    /// The steps that lead to some triples of the result. One that only an engine for axioms finds has no rule.
    pub fn steps(&self, triples: &[Triple], factory: &mut Factory) -> Vec<Step> {
        let mut tasks = Vec::from_iter(triples.iter().rev().copied().map(Task::Visit));
        let (mut steps, mut visited, mut written, mut tracer) = (Vec::new(), HashSet::new(), HashSet::new(), None);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(own) => steps.extend(own.into_iter().filter(|step| written.insert(step.conclusion))),
                Task::Visit(triple) if self.asserted.contains(triple) || !visited.insert(triple) => {}
                Task::Visit(triple) => {
                    let own = self.last_steps(triple, &mut tracer, factory);
                    let inner: HashSet<_> = own.iter().map(|step| step.conclusion).collect();
                    let grounds = own.iter().flat_map(|step| &step.premises).copied();
                    let grounds =
                        Vec::from_iter(grounds.filter(|it| !inner.contains(it) && self.has(*it)).map(Task::Visit));
                    tasks.push(Task::Write(own));
                    tasks.extend(grounds.into_iter().rev());
                }
            }
        }
        steps
    }

    /// The steps to a triple from earlier facts. `known` is the last tracer, with its round and its side.
    fn last_steps(
        &self,
        triple: Triple,
        known: &mut Option<((usize, bool), Tracer)>,
        factory: &mut Factory,
    ) -> Vec<Step> {
        if let Some(reason) = self.concluded.evaluator.reason(triple) {
            let (rule, premises, conditions) = (Some(reason.rule.to_owned()), reason.premises, reason.conditions);
            return vec![Step { conclusion: triple, rule, premises, conditions }];
        }
        let rounds = &self.concluded.history;
        let round = rounds.iter().position(|round| round.inferred.contains(triple) || round.concluded.contains(triple));
        let trace = round.map(|round| {
            // Without a reason, a conclusion is that of a rule on lists.
            let place = (round, !rounds[round].inferred.contains(triple));
            known.take_if(|(own, _)| *own != place);
            let (_, tracer) = known.get_or_insert_with(|| {
                let mut before = self.asserted.clone();
                rounds[..round].iter().for_each(|earlier| before.add(&earlier.concluded));
                rounds[..round + usize::from(place.1)].iter().for_each(|earlier| before.add(&earlier.inferred));
                if !place.1 {
                    return (place, Tracer::new(factory, &before, self.goal));
                }
                let on_lists = self.rules.iter().filter(|rule| rule.is_structural()).cloned();
                let verbatim = Encoding::verbatim(&before);
                (place, Tracer::with_rules(&mut factory.dictionary, &before, verbatim, self.goal, on_lists))
            });
            tracer.trace(triple, &factory.dictionary)
        });
        match trace {
            Some(Trace::Derived(steps)) => steps,
            _ => vec![Step { conclusion: triple, rule: None, premises: Vec::new(), conditions: Vec::new() }],
        }
    }
}
