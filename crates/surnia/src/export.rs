//! Reading a whole store into memory, with its inferred triples.

use std::collections::BTreeMap;
use std::time::Instant;

use oxigraph::store::Store;
use surnia_reasoner::Goal;
use surnia_store::{Stored, Writers};
use surnia_tables::{Dataset, Graph};

use crate::error::in_store;
use crate::record::LastRun;
use crate::store::CALLERS_STORE;
use crate::{Error, GapKind, Materialization, Reasoner, Summary};

/// What a query on a store sees.
pub(crate) struct Exported {
    pub dataset: Dataset,
    pub inferred: Graph,
    #[cfg_attr(not(feature = "rocksdb"), expect(dead_code, reason = "only a snapshot of a folder reads it"))]
    pub goal: Goal,
    pub summary: Summary,
}

impl Reasoner {
    /// What a [`view`](Self::view) of a store shows, in memory, to be written or iterated.
    pub fn export(&self, store: &Store) -> Result<Materialization, Error> {
        self.export_named(store, CALLERS_STORE, Writers::Possible)
    }

    pub(crate) fn export_named(&self, store: &Store, name: &str, writers: Writers) -> Result<Materialization, Error> {
        let Exported { dataset, inferred, summary, .. } = self.read_store(store, name, writers)?;
        Ok(self.materialization(dataset, inferred, BTreeMap::new(), summary, self.pool()?))
    }

    /// The inferred triples are the store's own if those are current and wanted, and are made in memory otherwise.
    pub(crate) fn read_store(&self, store: &Store, name: &str, writers: Writers) -> Result<Exported, Error> {
        let started = Instant::now();
        let last_run = LastRun::read(store).map_err(in_store(name))?;
        let goal = self.goal_for(&last_run);
        let load = || surnia_store::load(store, writers).map_err(in_store(name));
        self.pool()?.run(|| {
            let (Stored { dataset, inferred }, mut summary) = if goal == Goal::Nothing {
                (Stored { dataset: load()?, inferred: Graph::default() }, Summary::default())
            } else if last_run.is_current_for(&goal) {
                (Stored::of(store, writers).map_err(in_store(name))?, last_run.summary)
            } else {
                return self.reason_in_memory(load()?, name, &last_run, started);
            };
            summary.input_triples = dataset.triples.len();
            summary.inferred_triples = inferred.len();
            summary.load_time = started.elapsed();
            Ok(Exported { dataset, inferred, goal, summary: self.unless_inconsistent(summary)? })
        })
    }

    /// Reasons over the asserted triples of a store whose inferred graph will not do.
    fn reason_in_memory(
        &self,
        Dataset { dictionary, triples, placement }: Dataset,
        name: &str,
        last_run: &LastRun,
        started: Instant,
    ) -> Result<Exported, Error> {
        let reason = match last_run {
            LastRun { goal: None, .. } => "never materialized",
            LastRun { is_current: false, .. } => "the last run is not current",
            LastRun { .. } => "the last run had another goal",
        };
        tracing::info!(reason, "the store's inferred graph is not used");
        // A broken list that is in the store was allowed in.
        let lenient = self.clone().allow_broken_lists(true);
        let (mut loaded, mut findings) = lenient.read(Vec::new(), Some((dictionary, &triples)))?;
        loaded.dataset.triples.add(&triples);
        loaded.dataset.placement = placement;
        // The triples do not show what a reader passed over.
        findings.gaps.extend(last_run.summary.typed_gaps().iter().filter(|gap| gap.kind == GapKind::Unread).cloned());
        findings.warnings.push(format!(
            "{name} does not hold these inferences, so they were made in memory; materialize to keep them"
        ));
        let goal = self.goal_for(last_run);
        let (inferred, summary) = lenient.reason(&mut loaded, findings, &goal, started)?;
        Ok(Exported { dataset: loaded.dataset, inferred, goal, summary })
    }

    /// Refuses a store whose last run found a clash, unless that is allowed.
    pub(crate) fn unless_inconsistent(&self, summary: Summary) -> Result<Summary, Error> {
        if summary.consistent == Some(false) && !self.allows_inconsistency {
            return Err(Error::Inconsistent(Box::new(summary)));
        }
        Ok(summary)
    }
}
