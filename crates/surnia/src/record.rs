//! What a store's record of its last run means to this release.

use oxigraph::store::Store;
use surnia_reasoner::Goal;
use surnia_store::{Record, State, StoreError};

use crate::{Engine, Gap, Summary};

/// Rises whenever the same triples come to entail something else, so that no earlier result is taken for current.
const MEANING: i64 = 2;

/// Release 0.1.0 recorded its default by the names of the kinds, and had no annotations among them.
const FIRST_DEFAULT_GOAL: &str = "infer types relations values same-as classes properties";

/// The last materialization into a store. The default stands for none.
#[derive(Default)]
pub(crate) struct LastRun {
    pub goal: Option<Goal>,
    pub summary: Summary,
    /// Whether the inferred graph is the result of that run, and this release would infer the same.
    pub is_current: bool,
}

impl LastRun {
    pub fn read(store: &Store) -> Result<Self, StoreError> {
        Self::of(&State::of(store)?)
    }

    pub fn of(state: &State) -> Result<Self, StoreError> {
        let Some(record) = &state.record else { return Ok(Self::default()) };
        let mut goal = Goal::parse(&record.goal).ok_or(StoreError::BadRecord("goal"))?;
        if record.meaning.is_none() && Goal::parse(FIRST_DEFAULT_GOAL).as_ref() == Some(goal.base()) {
            goal = Goal::default().with_rules(goal.rules().cloned().unwrap_or_default());
        }
        // The closure under a W3C rule set is the same in every release.
        let has_same_meaning = record.meaning == Some(MEANING) || !matches!(goal.base(), Goal::Entailed(_));
        let summary = Summary::of_record(record, &goal);
        Ok(Self { goal: Some(goal), summary, is_current: state.is_current && has_same_meaning })
    }

    /// Whether the inferred graph holds the result for this goal.
    pub fn is_current_for(&self, goal: &Goal) -> bool {
        self.is_current && self.goal.as_ref() == Some(goal)
    }
}

impl Summary {
    fn of_record(record: &Record, goal: &Goal) -> Self {
        let mut summary = Self {
            consistent: match record {
                Record { has_clashes: true, .. } => Some(false),
                Record { is_decided: true, .. } => Some(true),
                Record { .. } => None,
            },
            ruleset: goal.ruleset(),
            engines: Vec::from_iter(goal.ruleset().map(|_| Engine::Rl)),
            input_triples: record.asserted,
            inferred_triples: record.inferred,
            ..Self::default()
        };
        summary.add_gaps(record.gaps.iter().map(Gap::of_record));
        summary
    }

    pub(crate) fn record(&self, goal: &Goal) -> Record {
        let mut gaps: Vec<_> = self.typed_gaps().iter().map(Gap::recorded).collect();
        gaps.sort_unstable();
        Record {
            goal: goal.to_string(),
            meaning: Some(MEANING),
            has_clashes: self.consistent == Some(false),
            is_decided: self.consistent == Some(true),
            asserted: self.input_triples,
            inferred: self.inferred_triples,
            gaps,
        }
    }
}
