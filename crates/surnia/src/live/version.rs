//! One state of a live result, and the step to the next.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use surnia_reasoner::Goal;
use surnia_reasoner::incremental::{Change, Maintenance, Plan};
use surnia_sparql::{MemoryDataset, heed_interruption, interruption_flag};
use surnia_syntax::Loaded;
use surnia_tables::vocabulary::abbreviate;
use surnia_tables::{Dataset, Index};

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
    /// The asserted triples that the inferred ones and the summary are for, if they are for any.
    pub settled: Option<Index>,
    maintenance: Option<Maintenance>,
    /// What readers passed over. The triples do not show it, so it is carried from run to run.
    pub losses: Arc<Vec<Gap>>,
}

impl Version {
    /// The content of a store as it is.
    pub fn stored(content: MemoryDataset, last_run: &LastRun, goal: &Goal) -> Self {
        let is_current = last_run.is_current_for(goal);
        let summary = last_run.summary.clone();
        let settled = is_current.then(|| content.asserted.clone());
        Self { content, summary, settled, maintenance: None, losses: Arc::default() }
    }
}

impl Reasoner {
    /// The same, with a tableau that gives up when the work of this thread is interrupted.
    pub(super) fn interruptible(&self) -> Self {
        let heeding = |flag: Arc<AtomicBool>| self.clone().give_up_when(move || flag.load(Ordering::Relaxed));
        interruption_flag().map_or_else(|| self.clone(), heeding)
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
        let (started, mut next, mut updated) = (Instant::now(), version.clone(), Updated::default());
        let (operations, evaluator) = self.read(update, &mut next, &mut updated.summary.warnings)?;
        let read_time = started.elapsed();

        let mut absent = 0;
        for operation in operations {
            if operation.reads() {
                // Only the last state must be consistent, and have whole lists.
                self.settle(&mut next, &self.reasoner.clone().allow_inconsistency(true).allow_broken_lists(true))?;
            }
            absent += next.content.apply(operation, &evaluator).map_err(refused)?;
        }
        // A broken list that was there before was allowed in. A full run tells what is wrong with another.
        let allows_broken_lists = self.reasoner.allows_broken_lists || version.summary.has_gap(GapKind::BrokenList);
        next.settled.take_if(|_| next.summary.has_gap(GapKind::BrokenList) && !allows_broken_lists);
        let reasoner = self.reasoner.clone().allow_broken_lists(allows_broken_lists);
        self.conclude(&mut next, &reasoner)?;
        // The rules have now seen what is wrong with an ill-typed literal.
        if self.has_store
            && let all @ [[old, new], ..] = &next.content.respell_since(&version.content)[..]
        {
            let (count, [old, new]) = (all.len(), [old, new].map(|text| abbreviate(text)));
            let warning =
                format!("{count} literal(s) do not fit their datatype, and are stored by value: {old} as {new}");
            updated.summary.warnings.push(warning);
            self.conclude(&mut next, &reasoner)?;
        }
        if absent > 0 {
            updated.summary.warnings.push(format!("{absent} triple(s) to remove were not asserted in that graph"));
        }

        updated.is_incremental = Arc::ptr_eq(&version.content.terms, &next.content.terms);
        let counts =
            || [(&next, version), (version, &next)].map(|(one, other)| one.content.count_beyond(&other.content));
        [[updated.added, updated.inferred_added], [updated.removed, updated.inferred_removed]] = self.pool.run(counts);
        let mut warnings = next.summary.warnings.clone();
        warnings.extend(updated.summary.warnings.into_iter().filter(|it| !next.summary.warnings.contains(it)));
        let load_time = read_time + if self.is_lasting { Default::default() } else { version.summary.load_time };
        updated.summary =
            Summary { warnings, load_time, reason_time: started.elapsed() - read_time, ..next.summary.clone() };
        if updated.is_incremental {
            updated.summary.engines.retain(|&engine| engine == Engine::Rl);
            updated.summary.tableau_tests = 0;
        }
        Ok((next, updated))
    }

    /// Settles the last state of an update.
    fn conclude(&self, version: &mut Version, reasoner: &Reasoner) -> Result<(), Error> {
        self.settle(version, reasoner)?;
        match version.summary.consistent == Some(false) && !reasoner.allows_inconsistency {
            true => Err(Error::Inconsistent(Box::new(version.summary.clone()))),
            false => Ok(()),
        }
    }

    /// Makes the inferred triples and the summary those of the asserted triples.
    pub(super) fn settle(&self, version: &mut Version, reasoner: &Reasoner) -> Result<(), Error> {
        if self.follow(version).is_some() {
            return Ok(());
        }
        let reasoner = reasoner.interruptible();
        let started = Instant::now();
        *version = self.pool.run(|| {
            let Dataset { dictionary, triples, placement } = version.content.dataset();
            let (mut loaded, mut findings) = reasoner.read(Vec::new(), Some((dictionary, &triples)))?;
            (loaded.dataset.triples, loaded.dataset.placement) = (triples, placement);
            findings.gaps.extend(version.losses.iter().cloned());
            self.run(&reasoner, loaded, findings, version.losses.clone(), started)
        })?;
        if !version.summary.open_questions.is_empty() {
            heed_interruption();
        }
        Ok(())
    }

    /// Settles a version incrementally, if that can be done.
    fn follow(&self, version: &mut Version) -> Option<()> {
        let Version { content, summary, settled, maintenance, .. } = version;
        let before = settled.as_ref().filter(|_| !content.is_cluttered())?;
        let (added, removed) = (&content.asserted.without(before), &before.without(&content.asserted));
        let verdicts = if self.goal == Goal::Nothing || added.is_empty() && removed.is_empty() {
            added.iter().chain(removed).map(|&triple| (triple, false)).collect()
        } else {
            let change = Change { terms: &content.terms, asserted: &content.asserted, added, removed };
            let (next, verdicts) = maintenance.as_ref()?.after(before, change)?;
            *maintenance = Some(next);
            verdicts
        };
        verdicts.into_iter().for_each(|(triple, is_inferred)| content.set_inferred(triple, is_inferred));
        (summary.input_triples, summary.inferred_triples) = (content.asserted.len(), content.inferred.len());
        *settled = Some(content.asserted.clone());
        Some(())
    }

    fn run(
        &self,
        reasoner: &Reasoner,
        mut loaded: Loaded,
        findings: Findings<'_>,
        losses: Arc<Vec<Gap>>,
        started: Instant,
    ) -> Result<Version, Error> {
        let mut plan = None;
        let (inferred, summary) = reasoner.reason_and(&mut loaded, findings, &self.goal, started, |run| {
            if self.is_lasting {
                plan = Plan::new(run.factory, run.asserted, run.mapped, run.request, run.outcome);
            }
        })?;
        let content = MemoryDataset::new(loaded.dataset, &inferred);
        let (maintenance, settled) = (plan.map(|plan| plan.start(&content.all)), Some(content.asserted.clone()));
        Ok(Version { content, summary, settled, maintenance, losses })
    }
}
