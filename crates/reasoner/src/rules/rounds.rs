//! The rounds between the rules and the axioms, for one order of the rules.

use std::collections::BTreeSet;

use surnia_datalog::user::{Condition, Dependencies};
use surnia_owl::Factory;
use surnia_saturation::stratified::{Evaluator, Excess, Stop};
use surnia_tables::Graph;

use super::{Concluded, Oracle, Round, Setting, Unordered, engine, individuals};
use crate::closure::{Addition, by_rules};
use crate::{Clash, Request};

/// So many matches of each rule that concludes false are listed, unless all are wanted.
const CLASHES_SHOWN: usize = 10;
/// From this round of a stratum on, the rules evidently go back and forth with the axioms.
const BACK_AND_FORTH: usize = 2;

#[derive(Clone)]
pub(super) struct Rounds<'a> {
    setting: Setting<'a>,
    result: Concluded<'a>,
    /// The rules that only the engine of the rule files runs.
    for_engine: BTreeSet<usize>,
    active: Vec<usize>,
    /// All that the rules see.
    facts: Graph,
}

impl<'a> Rounds<'a> {
    pub fn start(
        setting: Setting<'a>,
        dependencies: &Dependencies<'_>,
        factory: &mut Factory,
        oracle: Oracle<'_>,
    ) -> Self {
        let mut evaluator = Evaluator::new(setting.rules, &mut factory.dictionary, setting.cancellation);
        if setting.keeps_history {
            evaluator.keep_reasons();
        }
        let (triples, history, outcome) = (Graph::default(), Vec::new(), oracle(factory, setting.asserted));
        let mut rounds = Self {
            setting,
            result: Concluded {
                triples,
                outcome,
                violations: Vec::new(),
                is_withheld: false,
                stop: None,
                evaluator,
                history,
            },
            for_engine: engine::own_rules(setting, dependencies, &factory.dictionary),
            active: Vec::new(),
            facts: Graph::default(),
        };
        rounds.take_in(setting.asserted.clone(), factory);
        rounds
    }

    pub fn has_clash(&self) -> bool {
        !self.result.outcome.clashes.is_empty() || self.result.outcome.conflict.is_some()
    }

    /// Whether too much may be missing for a rule to negate or aggregate.
    pub fn has_gaps(&self) -> bool {
        self.setting.is_grave.is_none_or(|is_grave| !self.has_clash() && self.result.outcome.gaps.iter().any(is_grave))
    }

    /// Whether the rules or the tableau gave up.
    pub fn is_stopped(&self) -> bool {
        self.result.stop.is_some() || !self.result.outcome.open.is_empty()
    }

    /// Adds the rules of a stratum to those of the earlier ones, and reaches the fixpoint of all.
    pub fn run_stratum(&mut self, strata: &[usize], stratum: usize, factory: &mut Factory, oracle: Oracle<'_>) {
        let new = Vec::from_iter((0..strata.len()).filter(|&rule| strata[rule] == stratum));
        let is_evaluated = |rule: &usize| !self.for_engine.contains(rule) && !self.setting.rules[*rule].head.is_empty();
        self.result.evaluator.activate(new.iter().copied().filter(is_evaluated));
        self.active.extend(new);
        for round in 0.. {
            if self.is_stopped() || self.has_clash() && !self.goes_on_from_clashes() {
                return;
            }
            let mut concluded = self.by_engine(round >= BACK_AND_FORTH && !self.setting.keeps_history, factory);
            self.result.evaluator.load(&concluded, &mut factory.dictionary);
            self.result.stop = self.result.evaluator.run(&mut factory.dictionary).err();
            concluded.add(&self.result.evaluator.take_concluded());
            self.result.triples.add(&concluded);
            self.result.history.last_mut().into_iter().for_each(|round| round.concluded.add(&concluded));
            if concluded.is_empty() || self.is_stopped() {
                return;
            }
            self.facts.add(&concluded);
            let mut all = self.setting.asserted.clone();
            all.add(&self.result.triples);
            self.result.outcome = oracle(factory, &all);
            self.take_in(all, factory);
        }
    }

    /// Once a rule negates, a clash may be the fault of their order, and the facts are needed to tell.
    fn goes_on_from_clashes(&self) -> bool {
        self.setting.allows_clashes || self.active.iter().any(|&rule| !self.setting.rules[rule].is_monotone())
    }

    /// Shows the rules some triples, and what was just inferred from them.
    fn take_in(&mut self, mut all: Graph, factory: &mut Factory) {
        if self.has_clash() && self.goes_on_from_clashes() && !self.setting.allows_clashes {
            let request =
                Request { premise: self.result.outcome.premise.as_deref(), ..Request::new(self.setting.goal) };
            all.add(&by_rules(factory, &all.clone(), request, Addition::default()).inferred);
        }
        all.add(&self.result.outcome.inferred);
        if self.setting.keeps_history {
            self.result.history.push(Round { inferred: all.without(&self.facts), concluded: Graph::default() });
        }
        self.setting.hidden.into_iter().for_each(|hidden| all.add(hidden));
        individuals::add_things(&mut all, self.setting, &factory.dictionary);
        self.result.evaluator.load(&all, &mut factory.dictionary);
        self.facts = all;
    }

    /// What the engine concludes with its own rules, or with all that it can run.
    fn by_engine(&mut self, takes_all: bool, factory: &mut Factory) -> Graph {
        let fits = |rule: usize| engine::fits(&self.setting.rules[rule], self.setting, &factory.dictionary);
        let rules =
            self.active.iter().copied().filter(|&rule| self.for_engine.contains(&rule) || takes_all && fits(rule));
        let rules = Vec::from_iter(rules);
        if rules.is_empty() {
            return Graph::default();
        }
        let (concluded, clashes) =
            engine::run(&rules, self.setting, &self.result.evaluator, (&self.facts, &self.result.outcome), factory);
        self.result.violations = clashes;
        concluded.triples().filter(|&triple| !self.result.evaluator.has(triple)).collect()
    }

    /// The rules whose negations and aggregates the later conclusions have changed.
    pub fn upset(&mut self, factory: &mut Factory) -> Vec<Unordered> {
        let mut upset = Vec::new();
        for &rule in self.active.iter().filter(|&&rule| !self.setting.rules[rule].is_monotone()) {
            if self.is_stopped() {
                break;
            }
            let changed = self.result.evaluator.upset(rule, &mut factory.dictionary);
            if let Ok(Some(values)) = changed.map_err(|stop| self.result.stop = Some(stop)) {
                let mut conditions = self.result.evaluator.reason_of(rule, &values).conditions;
                let body = &self.setting.rules[rule].body;
                conditions.retain(|it| {
                    body.iter().any(|own| matches!(own, Condition::Aggregate(own) if own.text == it.text))
                });
                upset.push(Unordered { rule, conditions });
            }
        }
        upset
    }

    /// These conclusions, in place of later ones whose negations could not be checked any more.
    pub fn stopped_as(self, later: &Self) -> Concluded<'a> {
        let rule = later.active.last().copied().unwrap_or_default();
        Concluded { stop: later.result.stop.or(Some(Stop { rule, excess: Excess::GivenUp })), ..self.result }
    }

    /// These conclusions, without those of the later strata.
    pub fn withholding(self, factory: &mut Factory) -> Concluded<'a> {
        Concluded { is_withheld: true, ..self.finish(factory) }
    }

    /// Adds the matches of the rules that conclude false.
    pub fn finish(mut self, factory: &mut Factory) -> Concluded<'a> {
        let (is_stopped, Concluded { evaluator, violations, stop, .. }) = (self.is_stopped(), &mut self.result);
        if is_stopped {
            stop.get_or_insert(Stop { rule: 0, excess: Excess::GivenUp });
            return self.result;
        }
        let most = if self.setting.allows_clashes { usize::MAX } else { CLASHES_SHOWN };
        for &rule in
            self.active.iter().filter(|&it| self.setting.rules[*it].head.is_empty() && !self.for_engine.contains(it))
        {
            let matches = evaluator.matches(rule, most, &mut factory.dictionary).map_err(|it| *stop = Some(it));
            for values in matches.iter().flatten().take(most) {
                let reason = evaluator.reason_of(rule, values);
                violations.push(Clash { rule: reason.rule.to_owned(), triples: reason.premises, merges: Vec::new() });
            }
        }
        self.result
    }
}
