//! What a job did, and how far its result can be trusted.

use std::time::Duration;

use surnia_router::Goal;
use surnia_store::Record;

use crate::findings::{ROUTINE_GAPS, has_broken_list};
use crate::{Clash, Engine, Ruleset, Settled};

/// What a job did, and how far its result can be trusted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// `Some(false)` if a clash was found. `Some(true)` if a complete search found none, which with
    /// [`Reasoner::ruleset`](crate::Reasoner::ruleset) speaks of those rules only. Else unknown.
    pub consistent: Option<bool>,
    /// Why triples may be missing from the result. Those in it are entailed in any case.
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
    /// Whether one of the gaps is a broken list.
    pub(crate) has_broken_list: bool,
}

impl Summary {
    /// Whether the result is known to hold every triple that was asked for.
    pub fn is_complete(&self) -> bool {
        self.gaps.is_empty()
    }

    pub(crate) fn of_record(record: &Record) -> Self {
        Self {
            consistent: if record.has_clashes { Some(false) } else { record.is_decided.then_some(true) },
            gaps: record.gaps.clone(),
            warnings: record.gaps.iter().filter(|gap| !ROUTINE_GAPS.contains(&gap.as_str())).cloned().collect(),
            ruleset: record.goal.ruleset(),
            engines: Vec::from_iter(record.goal.ruleset().map(|_| Engine::Rl)),
            input_triples: record.asserted,
            inferred_triples: record.inferred,
            has_broken_list: has_broken_list(record),
            ..Self::default()
        }
    }

    pub(crate) fn record(&self, goal: Goal) -> Record {
        let mut gaps = self.gaps.clone();
        gaps.sort_unstable();
        gaps.dedup();
        let has_clashes = self.consistent == Some(false);
        Record {
            goal,
            has_clashes,
            is_decided: self.consistent == Some(true),
            asserted: self.input_triples,
            inferred: self.inferred_triples,
            gaps,
        }
    }
}
