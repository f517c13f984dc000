//! When the inferred triples can follow a change without a full run, and what they then are.
//!
//! The rules' closure can always be maintained. It is the result of a fresh run, with the same gaps, if
//!
//! 1. the change leaves the schema, the kinds of the entities and the profile as they are, which the [`gate`] checks;
//! 2. it leaves the hierarchies as they are, which only [`nominals`] can prevent; and
//! 3. a fresh run takes the facts about individuals from the rules alone, or the [`existentials`] are harmless.
//!
//! Anything else is a [`Fallback`].

pub(crate) mod existentials;
mod flow;
mod gate;
mod nominals;
mod plan;

pub(crate) use nominals::Nominals;
use plan::Strategy;
pub use plan::{Plan, Retention};
pub(crate) use plan::{Retained, can_maintain};
use surnia_saturation::incremental::Change;
pub use surnia_saturation::incremental::{Fallback, Halt};
use surnia_tables::{Cancellation, Index, Terms, Triple};
use tracing::{debug, info, info_span};

/// A dictionary never forgets a term. A full run frees the unused ones, once the new terms are more than this many
/// plus a share of those that the last full run had.
const NEW_TERMS_ALLOWED: usize = 100_000;
/// That share is one in so many.
const OLD_TERMS_PER_NEW_TERM: usize = 2;

/// What a change does to the inferred triples, which are those that are entailed and not asserted.
#[derive(Default)]
pub struct Delta {
    /// The triples that are inferred now. Some may have been before.
    pub inferred: Vec<Triple>,
    /// The other triples that the change concerns. Each triple that was added or removed is in one of the lists.
    pub not_inferred: Vec<Triple>,
}

/// Keeps the inferred triples current while the asserted ones change. A clone is cheap.
#[derive(Clone)]
pub struct Maintenance {
    /// The asserted triples that the inferred ones are current for, or why they are for none.
    asserted: Result<Index, Fallback>,
    strategy: Strategy,
}

impl Maintenance {
    /// Starts from inferred triples that are current for `asserted`. `all` has both, and its tables are shared.
    pub fn new(Plan(mut strategy): Plan, asserted: &Index, all: &Index) -> Self {
        if let Strategy::Dred(rules) = &mut strategy {
            rules.closure.share_tables(all);
        }
        Self { asserted: Ok(asserted.clone()), strategy }
    }

    /// Makes the next call of [`follow`](Self::follow) ask for a full run.
    pub fn invalidate(&mut self, reason: Fallback) {
        self.asserted = Err(reason);
    }

    /// Takes a compacted index of the same asserted triples. Only indexes with one base are quick to compare.
    pub fn rebase(&mut self, asserted: &Index) {
        if let Ok(own) = &mut self.asserted {
            own.clone_from(asserted);
        }
    }

    /// Follows the change to these asserted triples. After an error, nothing has changed.
    pub fn follow(&mut self, terms: &Terms, asserted: &Index, cancellation: &Cancellation) -> Result<Delta, Halt> {
        let _phase = info_span!("follow the change").entered();
        let followed = self.try_to_follow(terms, asserted, cancellation);
        match &followed {
            Ok(_) => self.asserted = Ok(asserted.clone()),
            Err(Halt::Fallback(reason)) => info!(%reason, "the update takes a full run"),
            Err(Halt::Cancelled) => info!("the update is cancelled"),
        }
        followed
    }

    fn try_to_follow(&mut self, terms: &Terms, asserted: &Index, cancellation: &Cancellation) -> Result<Delta, Halt> {
        let before = self.asserted.as_ref().map_err(Fallback::clone)?;
        let old_terms = terms.base.len();
        if terms.len() - old_terms > NEW_TERMS_ALLOWED + old_terms / OLD_TERMS_PER_NEW_TERM {
            return Err(Fallback::ManyNewTerms.into());
        }
        let added = asserted.without(before);
        let removed = before.without(asserted);
        debug!(added = added.len(), removed = removed.len(), "asserted triples");
        if added.is_empty() && removed.is_empty() {
            return Ok(Delta::default());
        }
        match &mut self.strategy {
            Strategy::NoInference => Ok(Delta { inferred: Vec::new(), not_inferred: [added, removed].concat() }),
            Strategy::FullRun(reason) => Err(reason.clone().into()),
            Strategy::Dred(rules) => {
                let delta =
                    rules.follow(before, Change { terms, asserted, added: &added, removed: &removed }, cancellation)?;
                info!("delete and rederive has followed the change");
                Ok(delta)
            }
        }
    }
}
