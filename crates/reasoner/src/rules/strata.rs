//! The order in which rules that negate or aggregate are applied.
//!
//! The strata come from the rules alone, but axioms can carry a later conclusion into what an earlier rule negated. So
//! each negation and aggregate is checked against the facts at the end. Its rule is moved to a later stratum if they
//! would change its matches. A result that passes is a stable model: it is the least that the rules give if their
//! negations and aggregates read that very result.

use std::collections::BTreeSet;

use surnia_datalog::{Dependencies, Rule};
use surnia_owl::Factory;
use tracing::{info, info_span};

use super::rounds::Rounds;
use super::{Concluded, Setting, Unordered};

/// So many orders are tried at most, and two more for each rule.
const MOST_ORDERS: usize = 100;

/// Applies safe and stratified rules to their fixpoint.
pub(crate) fn fixpoint<'r>(
    rules: &'r [Rule],
    setting: Setting<'_>,
    factory: &mut Factory,
) -> Result<Concluded<'r>, Unordered> {
    let _span = info_span!("users' rules", rules = rules.len()).entered();
    let dependencies = Dependencies::new(rules);
    // The lowest stratum that each rule may have.
    let mut floors = vec![0; rules.len()];
    let mut monotone = Rounds::start(rules, setting, &dependencies, factory);
    monotone.run_stratum(&dependencies.strata(&floors), 0, factory);
    // The rules that negate or aggregate, and have not been tried as the last one.
    let mut untried = Vec::from_iter((0..rules.len()).rev().filter(|&rule| !rules[rule].is_monotone()));
    if untried.is_empty() || monotone.is_stopped() || monotone.has_clash() && !setting.allows_clashes() {
        return Ok(monotone.finish(factory));
    }
    if monotone.forbids_negation() {
        return Ok(monotone.finish_without_negation(factory));
    }

    let mut tried = BTreeSet::new();
    let mut first_unstable = None;
    let mut first_clash = None;
    loop {
        let strata = dependencies.strata(&floors);
        let levels = Vec::from_iter(BTreeSet::from_iter(strata.iter().copied().chain([0])));
        let order = Vec::from_iter(strata.iter().map(|stratum| levels.binary_search(stratum)));
        if tried.len() < MOST_ORDERS + 2 * rules.len() && tried.insert(order) {
            let mut rounds = monotone.clone();
            let mut unstable = Vec::new();
            for &level in &levels[1..] {
                rounds.run_stratum(&strata, level, factory);
                unstable = rounds.unstable_rules(factory);
                // Rules that invalidate each other move together, and so stay in an order that was tried.
                for unordered in &unstable {
                    floors[unordered.rule] = level + 1;
                }
                if !unstable.is_empty() {
                    break;
                }
            }
            if rounds.is_stopped() {
                return Ok(monotone.finish_as_stopped(&rounds));
            }
            if rounds.forbids_negation() {
                return Ok(monotone.finish_without_negation(factory));
            }
            if let Some(unordered) = unstable.into_iter().next() {
                info!(reason = "an axiom changed what a rule had negated", "trying another order of the rules");
                first_unstable.get_or_insert(unordered);
                continue;
            }
            if !rounds.has_clash() || monotone.has_clash() {
                return Ok(rounds.finish(factory));
            }
            first_clash.get_or_insert(rounds);
        }
        // A clash can come from a rule that ran too early, and then hides the fact that would have invalidated it.
        let Some(clashing) = &first_clash else {
            return Err(first_unstable.expect("only an unstable rule or a clash leads to another order"));
        };
        let Some(rule) = untried.pop() else { return Ok(clashing.clone().finish(factory)) };
        info!(reason = "this order led to a clash", "trying another order of the rules");
        floors[rule] = levels[levels.len() - 1] + 1;
    }
}
