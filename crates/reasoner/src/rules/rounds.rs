//! The rounds between the rules and the axioms, for one order of the rules.

use std::collections::BTreeSet;

use surnia_datalog::{Condition, Dependencies, Rule};
use surnia_owl::Factory;
use surnia_saturation::stratified::{Evaluator, Excess, Stop};
use surnia_tables::Graph;

use super::materializer::Materializer;
use super::{Concluded, Round, Setting, Unordered, bulk, individuals};
use crate::closure::{Addition, by_rules};
use crate::{Clash, Request};

/// So many matches of each rule that concludes false are listed, unless all are wanted.
const CLASHES_SHOWN: usize = 10;
/// A stratum that needs more rounds than this is recursive through the axioms. The bulk engine then takes every rule
/// that it can, since it needs no round for that.
const ROUNDS_BEFORE_BULK: usize = 2;
/// The stop that is the fault of no rule.
const GIVEN_UP: Stop = Stop { rule: 0, excess: Excess::GivenUp };

#[derive(Clone)]
pub(super) struct Rounds<'r, 's> {
    setting: Setting<'s>,
    result: Concluded<'r>,
    materializer: Materializer<'s>,
    /// The rules that only the bulk engine runs.
    bulk_only: BTreeSet<usize>,
    /// The rules of the strata so far.
    active: Vec<usize>,
    /// All that the rules see.
    facts: Graph,
}

impl<'r, 's> Rounds<'r, 's> {
    /// Materializes the asserted triples. No rule is active yet.
    pub fn start(
        rules: &'r [Rule],
        setting: Setting<'s>,
        dependencies: &Dependencies<'_>,
        factory: &mut Factory,
    ) -> Self {
        let (materializer, outcome) = Materializer::start(setting, factory);
        let mut evaluator = Evaluator::new(rules, &mut factory.dictionary, setting.request.cancellation);
        if setting.options.keeps_history {
            evaluator.keep_reasons();
        }
        let result = Concluded {
            triples: Graph::default(),
            goal: setting.request.goal.clone(),
            outcome,
            violations: Vec::new(),
            evaluator,
            history: Vec::new(),
            stop: None,
            rules,
            is_negation_withheld: false,
        };
        let bulk_only = bulk::own_rules(rules, setting, dependencies, &factory.dictionary);
        let mut rounds = Self { setting, result, materializer, bulk_only, active: Vec::new(), facts: Graph::default() };
        rounds.load(factory);
        rounds
    }

    pub fn has_clash(&self) -> bool {
        self.result.outcome.is_inconsistent()
    }

    /// Whether too much may be missing for a rule to negate or aggregate.
    pub fn forbids_negation(&self) -> bool {
        self.setting.forbids_negation(&self.result.outcome)
    }

    /// Whether the rules or an engine gave up.
    pub fn is_stopped(&self) -> bool {
        self.result.stop.is_some() || !self.result.outcome.open.is_empty()
    }

    /// Adds the rules of a stratum to those of the earlier ones, and reaches the fixpoint of all.
    pub fn run_stratum(&mut self, strata: &[usize], stratum: usize, factory: &mut Factory) {
        let rules = self.result.rules;
        let new = Vec::from_iter((0..strata.len()).filter(|&rule| strata[rule] == stratum));
        let is_evaluated = |rule: &usize| !self.bulk_only.contains(rule) && !rules[*rule].head.is_empty();
        self.result.evaluator.activate(new.iter().copied().filter(is_evaluated));
        self.active.extend(new);
        for round in 0.. {
            if self.is_stopped() || self.has_clash() && !self.goes_on_from_clashes() {
                return;
            }
            let mut concluded = self.run_in_bulk(round, factory);
            self.result.evaluator.load(&concluded, &mut factory.dictionary);
            if let Err(stop) = self.result.evaluator.run(&mut factory.dictionary) {
                self.result.stop = Some(stop);
            }
            concluded.add(&self.result.evaluator.take_concluded());
            self.result.triples.add(&concluded);
            if let Some(round) = self.result.history.last_mut() {
                round.concluded.add(&concluded);
            }
            if concluded.is_empty() || self.is_stopped() {
                return;
            }
            self.facts.add(&concluded);
            self.materializer.add(&concluded, &mut self.result.outcome, factory);
            self.load(factory);
        }
    }

    /// Once a rule negates, a clash may be the fault of their order, and the facts are needed to tell.
    fn goes_on_from_clashes(&self) -> bool {
        self.setting.allows_clashes() || self.active.iter().any(|&rule| !self.result.rules[rule].is_monotone())
    }

    /// Shows the rules the asserted and concluded triples, and what was just inferred from them.
    fn load(&mut self, factory: &mut Factory) {
        let mut all = self.materializer.triples.clone();
        if self.has_clash() && self.goes_on_from_clashes() && !self.setting.allows_clashes() {
            // The outcome lists no triple.
            let premise = self.result.outcome.premise.as_deref();
            let Request { goal, cancellation, .. } = self.setting.request;
            let outcome =
                by_rules(factory, &all, Request { premise, cancellation, ..Request::new(goal) }, Addition::default());
            all.add(&outcome.inferred);
            if !outcome.open.is_empty() {
                self.result.stop = Some(GIVEN_UP);
            }
        }
        all.add(&self.result.outcome.inferred);
        if self.setting.options.keeps_history {
            self.result.history.push(Round { inferred: all.without(&self.facts), concluded: Graph::default() });
        }
        if let Some(hidden) = self.setting.hidden {
            all.add(hidden);
        }
        individuals::add_things(&mut all, self.result.rules, self.setting.request.goal, &factory.dictionary);
        self.result.evaluator.load(&all, &mut factory.dictionary);
        self.facts = all;
    }

    /// The new conclusions of the rules that the bulk engine runs in this round.
    fn run_in_bulk(&mut self, round: usize, factory: &mut Factory) -> Graph {
        let rules = self.result.rules;
        let takes_all = round >= ROUNDS_BEFORE_BULK;
        let is_taken = |rule: &usize| {
            self.bulk_only.contains(rule) || takes_all && bulk::fits(&rules[*rule], self.setting, &factory.dictionary)
        };
        let taken = Vec::from_iter(self.active.iter().copied().filter(is_taken));
        if taken.is_empty() {
            return Graph::default();
        }
        let found = bulk::run(
            &taken,
            &self.result,
            &self.facts,
            &self.materializer,
            self.setting.request.cancellation,
            factory,
        );
        self.result.violations = found.clashes;
        if found.is_cancelled {
            self.result.stop = Some(GIVEN_UP);
        }
        found.triples.triples().filter(|&triple| !self.result.evaluator.has(triple)).collect()
    }

    /// The rules whose negations and aggregates the later conclusions have changed.
    pub fn unstable_rules(&mut self, factory: &mut Factory) -> Vec<Unordered> {
        let rules = self.result.rules;
        let mut unstable = Vec::new();
        for &rule in self.active.iter().filter(|&&rule| !rules[rule].is_monotone()) {
            if self.is_stopped() {
                break;
            }
            match self.result.evaluator.unstable_match(rule, &mut factory.dictionary) {
                Ok(None) => {}
                Ok(Some(values)) => {
                    let is_aggregate = |text: &str| {
                        rules[rule].body.iter().any(|it| matches!(it, Condition::Aggregate(it) if it.text == text))
                    };
                    let mut conditions = self.result.evaluator.reason_of(rule, &values).conditions;
                    conditions.retain(|condition| is_aggregate(&condition.text));
                    unstable.push(Unordered { rule, conditions });
                }
                Err(stop) => self.result.stop = Some(stop),
            }
        }
        unstable
    }

    /// These conclusions, in place of later ones whose negations could not be checked any more.
    pub fn finish_as_stopped(self, later: &Self) -> Concluded<'r> {
        let rule = later.active.last().copied().unwrap_or_default();
        Concluded { stop: later.result.stop.or(Some(Stop { rule, excess: Excess::GivenUp })), ..self.result }
    }

    /// These conclusions, without those of the later strata.
    pub fn finish_without_negation(self, factory: &mut Factory) -> Concluded<'r> {
        Concluded { is_negation_withheld: true, ..self.finish(factory) }
    }

    /// Adds the matches of the rules that conclude false.
    pub fn finish(mut self, factory: &mut Factory) -> Concluded<'r> {
        if self.is_stopped() {
            self.result.stop.get_or_insert(GIVEN_UP);
            return self.result;
        }
        let Concluded { rules, evaluator, violations, stop, .. } = &mut self.result;
        let most = if self.setting.allows_clashes() { usize::MAX } else { CLASHES_SHOWN };
        for &rule in self.active.iter().filter(|&rule| rules[*rule].head.is_empty() && !self.bulk_only.contains(rule)) {
            match evaluator.matches(rule, most, &mut factory.dictionary) {
                Ok(matches) => violations.extend(matches.iter().take(most).map(|values| {
                    let reason = evaluator.reason_of(rule, values);
                    Clash { rule: reason.rule.to_owned(), triples: reason.premises, merges: Vec::new() }
                })),
                Err(stopped) => *stop = Some(stopped),
            }
        }
        self.result
    }
}
