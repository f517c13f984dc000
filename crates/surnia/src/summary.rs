//! What a job did, and how far its result can be trusted.

use std::time::Duration;

use crate::{Clash, Engine, Gap, GapKind, Ruleset, Settled};

/// What a job did, and how far its result can be trusted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// `Some(false)` if a clash was found. `Some(true)` if a complete search found none, which with
    /// [`Reasoner::ruleset`](crate::Reasoner::ruleset) speaks of those rules only. Else unknown.
    pub consistent: Option<bool>,
    /// Why triples may be missing from the result. Those in it are entailed in any case.
    ///
    /// These are the texts of the [`typed_gaps`](Self::typed_gaps).
    pub gaps: Vec<String>,
    /// The rules that were applied.
    pub ruleset: Option<Ruleset>,
    /// The engines that ran. A store remembers only whether the rules did.
    pub engines: Vec<Engine>,
    /// The satisfiability tests that the tableau ran.
    pub tableau_tests: u64,
    /// What each engine settled. A store does not remember it.
    pub settled: Vec<Settled>,
    /// The questions that were [given up](crate::Reasoner::give_up_when). What would follow from a yes is open too.
    pub open_questions: Vec<String>,
    /// The distinct asserted triples, those that a store held before included.
    pub input_triples: u64,
    /// The triples that are inferred and not asserted.
    pub inferred_triples: u64,
    /// The contradictions that this job found.
    pub clashes: Vec<Clash>,
    /// What is amiss with the input. The gaps that it causes stand here too.
    pub warnings: Vec<String>,
    /// For a caller to note what an output syntax could not hold.
    pub left_out: Vec<String>,
    /// The time spent reading.
    pub load_time: Duration,
    /// The time spent reasoning.
    pub reason_time: Duration,
    /// The time spent writing to a store.
    pub write_time: Duration,
    pub(crate) typed_gaps: Vec<Gap>,
}

impl Summary {
    /// Whether the result is known to hold every triple that was asked for.
    pub fn is_complete(&self) -> bool {
        self.gaps.is_empty()
    }

    /// The [`gaps`](Self::gaps), each with its kind.
    pub fn typed_gaps(&self) -> &[Gap] {
        &self.typed_gaps
    }

    /// Adds a gap, once. Unless it only comes from the choice of engines, it is a warning too.
    pub fn add_gap(&mut self, gap: Gap) {
        if self.typed_gaps.contains(&gap) {
            return;
        }
        if !gap.is_routine() && !self.warnings.contains(&gap.text) {
            self.warnings.push(gap.text.clone());
        }
        self.gaps.push(gap.text.clone());
        self.typed_gaps.push(gap);
    }

    pub(crate) fn add_gaps(&mut self, gaps: impl IntoIterator<Item = Gap>) {
        for gap in gaps {
            self.add_gap(gap);
        }
    }

    /// Keeps only the gaps that can change the answer at hand. The warnings stay.
    pub(crate) fn retain_gaps(&mut self, matters: impl Fn(&Gap) -> bool) {
        self.typed_gaps.retain(matters);
        self.gaps = self.typed_gaps.iter().map(|gap| gap.text.clone()).collect();
    }

    /// For an answer that no further axiom could change.
    pub(crate) fn clear_gaps(&mut self) {
        self.retain_gaps(|_| false);
    }

    pub(crate) fn has_gap(&self, kind: GapKind) -> bool {
        self.typed_gaps.iter().any(|gap| gap.kind == kind)
    }

    pub(crate) fn may_hide_a_clash(&self) -> bool {
        self.typed_gaps.iter().any(|gap| gap.kind.may_hide_a_clash())
    }
}
