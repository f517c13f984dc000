//! Users' rules together with the axioms.
//!
//! The rules match what the ontology entails, and what they conclude is added to it as if it were asserted. That goes
//! on in rounds until no rule concludes anything new. If the last round's materialization is complete, so is the
//! result, by this very definition.
//!
//! The strata come from the rules alone, but axioms can carry a later conclusion into what an earlier rule negated. So
//! each negation and aggregate is checked against the facts at the end. Its rule is moved to a later stratum if they
//! would change its matches. A result that passes is stable: it is the least that the rules give if their negations
//! and aggregates read that very result.

mod engine;
mod individuals;
mod rounds;

use std::collections::BTreeSet;

pub(crate) use engine::is_of_users_table;
pub use engine::kinds_for;
use rounds::Rounds;
use surnia_datalog::user::{Dependencies, Rule};
use surnia_owl::Factory;
use surnia_owl::task::Gap;
pub use surnia_saturation::stratified::{Checked, Excess};
use surnia_saturation::stratified::{Evaluator, Stop};
use surnia_tables::Cancellation;
use surnia_tables::Graph;

use crate::{Clash, Goal, Outcome};

/// Materializes some triples, by the goal of the [`Setting`].
pub type Oracle<'a> = &'a mut dyn FnMut(&mut Factory, &Graph) -> Outcome;

/// What the rules are applied to, and how.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    /// Safe and stratified rules.
    pub rules: &'a [Rule],
    /// What is inferred for them to read.
    pub goal: &'a Goal,
    /// The triples.
    pub asserted: &'a Graph,
    /// Further facts that only the rules see.
    pub hidden: Option<&'a Graph>,
    /// Whether to go on from what the built-in rules derive, if there is a clash.
    pub allows_clashes: bool,
    /// Tells the gaps that keep the rules from negating and aggregating. Without it, they never do either.
    pub is_grave: Option<fn(&Gap) -> bool>,
    /// Whether to keep the reason of each conclusion, and the [`Round`]s.
    pub keeps_history: bool,
    /// Is asked often whether to give up.
    pub cancellation: &'a Cancellation,
}

/// What the rules came to.
#[derive(Clone)]
pub struct Concluded<'a> {
    /// What they concluded, and the axioms had not entailed by then.
    pub triples: Graph,
    /// The last materialization. It was of the asserted triples and all of `triples`, unless there was a stop.
    pub outcome: Outcome,
    /// The matches of the rules that conclude false.
    pub violations: Vec<Clash>,
    /// Whether the rules that negate or aggregate were held back, because the outcome has gaps.
    pub is_withheld: bool,
    /// Why they did not reach their fixpoint.
    pub stop: Option<Stop>,
    /// Has all the facts, and what went wrong with single matches.
    pub evaluator: Evaluator<'a>,
    /// The rounds, if history is kept.
    pub history: Vec<Round>,
}

impl Concluded<'_> {
    /// Whether all rules reached their fixpoint.
    pub fn is_whole(&self) -> bool {
        self.stop.is_none() && !self.is_withheld
    }
}

/// One materialization, and what the rules then concluded.
#[derive(Clone)]
pub struct Round {
    /// What was inferred, and had not been before.
    pub inferred: Graph,
    /// What was concluded.
    pub concluded: Graph,
}

/// Through the axioms, a rule's own conclusions change what it negates or aggregates.
pub struct Unordered {
    /// The rule's number.
    pub rule: usize,
    /// Its negations and aggregates, in a match that would change.
    pub conditions: Vec<Checked>,
}

/// So many orders are tried at most, and two more for each rule.
const MOST_ORDERS: usize = 100;

/// Applies the rules to their fixpoint.
pub fn conclude<'a>(
    setting: Setting<'a>,
    factory: &mut Factory,
    oracle: Oracle<'_>,
) -> Result<Concluded<'a>, Unordered> {
    let dependencies = Dependencies::new(setting.rules);
    let mut floors = vec![0; setting.rules.len()];
    let mut base = Rounds::start(setting, &dependencies, factory, oracle);
    base.run_stratum(&dependencies.strata(&floors), 0, factory, oracle);
    if base.is_stopped() || base.has_clash() && !setting.allows_clashes {
        return Ok(base.finish(factory));
    }
    let mut untried = Vec::from_iter((0..setting.rules.len()).rev().filter(|&rule| !setting.rules[rule].is_monotone()));
    if !untried.is_empty() && base.has_gaps() {
        return Ok(base.withholding(factory));
    }
    let (mut tried, mut first_upset, mut first_clash) = (BTreeSet::new(), None, None);
    loop {
        let strata = dependencies.strata(&floors);
        let levels = Vec::from_iter(BTreeSet::from_iter(strata.iter().copied().chain([0])));
        let order = Vec::from_iter(strata.iter().map(|stratum| levels.binary_search(stratum)));
        if tried.len() < MOST_ORDERS + 2 * setting.rules.len() && tried.insert(order) {
            let mut rounds = base.clone();
            let upset = levels[1..].iter().find_map(|&level| {
                rounds.run_stratum(&strata, level, factory, oracle);
                Some((rounds.upset(factory), level)).filter(|(upset, _)| !upset.is_empty())
            });
            match upset {
                _ if rounds.is_stopped() => return Ok(base.stopped_as(&rounds)),
                _ if levels.len() > 1 && rounds.has_gaps() => return Ok(base.withholding(factory)),
                Some((upset, level)) => {
                    // Rules that upset each other move together, and so stay in an order that was tried.
                    upset.iter().for_each(|it| floors[it.rule] = level + 1);
                    first_upset = first_upset.or(upset.into_iter().next());
                    continue;
                }
                None if rounds.has_clash() && !base.has_clash() => _ = first_clash.get_or_insert(rounds),
                None => return Ok(rounds.finish(factory)),
            }
        }
        // A clash can come from a rule that ran too early, and then hides what would have upset it.
        match (untried.pop().filter(|_| first_clash.is_some()), &mut first_clash) {
            (Some(rule), _) => floors[rule] = levels[levels.len() - 1] + 1,
            (None, Some(rounds)) => return Ok(rounds.clone().finish(factory)),
            (None, None) => return Err(first_upset.expect("only an upset or a clash leads to another order")),
        }
    }
}
