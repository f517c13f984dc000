//! Reading a whole store into memory, to write it out.

use std::collections::BTreeMap;
use std::time::Instant;

use oxigraph::store::Store;
use surnia_reasoner::Goal;
use surnia_sparql::Tables;
use surnia_store::Stored;
use surnia_store::{State, Writers};
use surnia_tables::{Dataset, Graph};

use crate::error::in_store;
use crate::record::LastRun;
use crate::store::CALLERS_STORE;
use crate::{Error, Materialization, Reasoner, Summary};

impl Reasoner {
    /// What a [`view`](Self::view) of a store shows, in memory, to be written or iterated.
    pub fn export(&self, store: &Store) -> Result<Materialization, Error> {
        self.export_named(store, CALLERS_STORE, Writers::Possible)
    }

    pub(super) fn export_named(&self, store: &Store, name: &str, writers: Writers) -> Result<Materialization, Error> {
        let (dataset, inferred, summary) = self.read_store(store, name, writers)?;
        let (tables, listener) = (Tables::new(dataset, inferred), self.listener.clone());
        Ok(Materialization { tables, prefixes: BTreeMap::new(), summary, pool: self.pool()?, listener })
    }

    /// The asserted and the inferred triples. The latter are the store's own, if those are current and wanted.
    pub(super) fn read_store(
        &self,
        store: &Store,
        name: &str,
        writers: Writers,
    ) -> Result<(Dataset, Graph, Summary), Error> {
        let started = Instant::now();
        let is_current = |state: &State| LastRun::of(state).is_ok_and(|run| run.is_current_for(&self.goal_for(&run)));
        let (dataset, inferred, summary) = self.pool()?.run(|| {
            let Stored { dataset, inferred, state } = Stored::of(store, writers, is_current).map_err(in_store(name))?;
            let state = LastRun::of(&state).map_err(in_store(name))?;
            let summary = match self.goal_for(&state) {
                Goal::Nothing => Summary::default(),
                goal if state.is_current_for(&goal) => state.summary,
                _ => return self.in_memory(dataset, name, &state, started),
            };
            let (input_triples, inferred_triples) = (dataset.triples.len(), inferred.len());
            Ok((
                dataset,
                inferred,
                Summary { input_triples, inferred_triples, load_time: started.elapsed(), ..summary },
            ))
        })?;
        if summary.consistent == Some(false) && !self.allows_inconsistency {
            return Err(Error::Inconsistent(Box::new(summary)));
        }
        Ok((dataset, inferred, summary))
    }
}
