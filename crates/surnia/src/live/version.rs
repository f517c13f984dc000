//! One state of a live result, and the step to the next.

use std::sync::Arc;
use std::time::Instant;

use surnia_reasoner::Goal;
use surnia_reasoner::incremental::{Fallback, Halt, Maintenance, Plan, Retention};
use surnia_sparql::MemoryDataset;
use surnia_syntax::Loaded;
use surnia_tables::Dataset;
use surnia_tables::vocabulary::abbreviate;

use super::update::refused;
use super::{Context, Update, Updated};
use crate::findings::Findings;
use crate::record::LastRun;
use crate::store::drop_reserved_graphs;
use crate::{Engine, Error, Gap, GapKind, Input, Reasoner, Summary};

#[derive(Clone)]
pub(super) struct Version {
    pub content: MemoryDataset,
    pub summary: Summary,
    pub maintenance: Maintenance,
    /// What readers passed over. The triples do not show it, so it is carried from run to run.
    pub losses: Arc<Vec<Gap>>,
}

impl Version {
    /// The content of a store as it is.
    pub fn stored(content: MemoryDataset, last_run: &LastRun, goal: &Goal) -> Self {
        let is_current = last_run.is_current_for(goal);
        let summary = last_run.summary.clone();
        let mut maintenance = Maintenance::new(Plan::without_closure(goal), &content.asserted, content.all());
        if !is_current {
            maintenance.invalidate(Fallback::StaleStore);
        }
        Self { content, summary, maintenance, losses: Arc::default() }
    }
}

impl Context {
    pub(super) fn of_inputs(&self, inputs: Vec<Input>) -> Result<Version, Error> {
        let started = Instant::now();
        self.pool.run(|| {
            let (mut loaded, mut findings) =
                self.reasoner.read(inputs, Some((Default::default(), &Default::default())))?;
            drop_reserved_graphs(&mut loaded.dataset, &mut findings.warnings);
            let losses = Arc::new(findings.unread());
            self.run(&self.reasoner, loaded, findings, losses, started)
        })
    }

    /// The version after an update, and what changed.
    pub(super) fn apply(&self, version: &Version, update: Update) -> Result<(Version, Updated), Error> {
        let started = Instant::now();
        let mut warnings = Vec::new();
        let mut draft = Draft { context: self, version: version.clone(), fallback: None };
        let cancellation = update.cancellation.clone();
        let mut reasoner = self.reasoner.clone();
        if let Some(token) = &cancellation {
            reasoner = reasoner.cancellation(token.clone());
        }
        let operations = self.read(update, &mut draft.version, &mut warnings)?;
        let read_time = started.elapsed();

        let mut absent = 0;
        for operation in operations {
            if operation.reads_inferred() {
                // Only the last state must be consistent, and have whole lists.
                draft.infer(&reasoner.clone().allow_inconsistency(true).allow_broken_lists(true))?;
            }
            absent += draft.version.content.apply(operation, cancellation.as_ref()).map_err(refused)?;
        }
        // A broken list that was there before was allowed in. A full run tells what is wrong with another.
        let allows_broken_lists = self.reasoner.allows_broken_lists || version.summary.has_gap(GapKind::BrokenList);
        if !allows_broken_lists && draft.version.summary.has_gap(GapKind::BrokenList) {
            draft.version.maintenance.invalidate(Fallback::BrokenList);
        }
        let reasoner = reasoner.allow_broken_lists(allows_broken_lists);
        draft.infer_and_check(&reasoner)?;
        // The rules have now seen what is wrong with an ill-typed literal.
        if self.has_store
            && let respelled @ [[old, new], ..] = &draft.version.content.respell_since(&version.content)[..]
        {
            warnings.push(format!(
                "{} literal(s) do not fit their datatype, and are stored by value: {} as {}",
                respelled.len(),
                abbreviate(old),
                abbreviate(new)
            ));
            draft.infer_and_check(&reasoner)?;
        }
        if absent > 0 {
            warnings.push(format!("{absent} triple(s) to remove were not asserted in that graph"));
        }

        let Draft { version: next, fallback, .. } = draft;
        let [added, inferred_added] = self.pool.run(|| next.content.without(&version.content).counts());
        let [removed, inferred_removed] = self.pool.run(|| version.content.without(&next.content).counts());
        let mut summary = next.summary.clone();
        summary.warnings.extend(warnings.into_iter().filter(|warning| !next.summary.warnings.contains(warning)));
        summary.load_time = if self.expects_updates { read_time } else { read_time + version.summary.load_time };
        summary.reason_time = started.elapsed() - read_time;
        let is_incremental = fallback.is_none();
        if is_incremental {
            summary.engines.retain(|&engine| engine == Engine::Rl);
            summary.tableau_tests = 0;
        }
        let full_run_reason = fallback.map(|reason| reason.to_string());
        Ok((
            next,
            Updated { added, removed, inferred_added, inferred_removed, is_incremental, full_run_reason, summary },
        ))
    }

    /// A full run on the asserted triples of a version.
    fn run_again(&self, version: &Version, reasoner: &Reasoner) -> Result<Version, Error> {
        let started = Instant::now();
        let Dataset { dictionary, triples, placement } = version.content.export_asserted();
        let (mut loaded, mut findings) = reasoner.read(Vec::new(), Some((dictionary, &triples)))?;
        loaded.dataset.triples = triples;
        loaded.dataset.placement = placement;
        findings.gaps.extend(version.losses.iter().cloned());
        self.run(reasoner, loaded, findings, version.losses.clone(), started)
    }

    fn run(
        &self,
        reasoner: &Reasoner,
        mut loaded: Loaded,
        findings: Findings<'_>,
        losses: Arc<Vec<Gap>>,
        started: Instant,
    ) -> Result<Version, Error> {
        let is_maintained = self.expects_updates && self.goal.rules().is_none();
        let retention = if is_maintained { Retention::Closure } else { Retention::Triples };
        let mut plan = Plan::without_closure(&self.goal);
        let (inferred, summary) =
            reasoner.reason_and(&mut loaded, findings, &self.goal, started, retention, |run| {
                if is_maintained {
                    plan = Plan::new(run.factory, run.asserted, run.mapped, run.request, run.outcome);
                }
            })?;
        let content = MemoryDataset::new(loaded.dataset, &inferred);
        let maintenance = Maintenance::new(plan, &content.asserted, content.all());
        Ok(Version { content, summary, maintenance, losses })
    }
}

/// The next version, while an update is applied to it.
struct Draft<'a> {
    context: &'a Context,
    version: Version,
    /// Why the update took its first full run, if it took one.
    fallback: Option<Fallback>,
}

impl Draft<'_> {
    /// As [`infer`](Self::infer), for the last state of an update.
    fn infer_and_check(&mut self, reasoner: &Reasoner) -> Result<(), Error> {
        self.infer(reasoner)?;
        if self.version.summary.consistent == Some(false) && !reasoner.allows_inconsistency {
            return Err(Error::Inconsistent(Box::new(self.version.summary.clone())));
        }
        Ok(())
    }

    /// Makes the inferred triples and the summary those of the asserted triples.
    fn infer(&mut self, reasoner: &Reasoner) -> Result<(), Error> {
        let Version { content, summary, maintenance, .. } = &mut self.version;
        match maintenance.follow(&content.terms, &content.asserted, &reasoner.cancellation) {
            Ok(delta) => {
                for triple in delta.inferred {
                    content.mark_inferred(triple);
                }
                for triple in delta.not_inferred {
                    content.mark_not_inferred(triple);
                }
                summary.input_triples = content.asserted.len();
                summary.inferred_triples = content.inferred.len();
            }
            Err(Halt::Cancelled) => return Err(Error::Cancelled),
            Err(Halt::Fallback(reason)) => {
                self.fallback.get_or_insert(reason);
                self.version = self.context.pool.run(|| self.context.run_again(&self.version, reasoner))?;
            }
        }
        Ok(())
    }
}
