//! Querying a store.

use std::fmt;
use std::time::Instant;

use oxigraph::sparql::QueryResults;
use oxigraph::store::Store;
use surnia_reasoner::Goal;
use surnia_sparql::{MemoryDataset, StoreView, Visibility};
use surnia_store::Writers;

use crate::error::in_store;
use crate::export::Exported;
use crate::record::LastRun;
use crate::store::{CALLERS_STORE, Lock};
use crate::{Error, Query, Reasoner, Summary};

/// The asserted and inferred triples of a store, to be queried. It never changes the store.
pub struct View {
    source: Source,
    summary: Summary,
    pub(crate) _lock: Option<Lock>,
}

enum Source {
    Store(StoreView),
    Memory(MemoryDataset),
}

impl Reasoner {
    /// A view of a store as its last materialization left it.
    ///
    /// If there was none, if it was cut short, or if it inferred other triples than this reasoner is set to, the
    /// view reasons in memory. Changes that were made to the store by other means since then are not noticed:
    /// call [`materialize_store`](Self::materialize_store) after them.
    pub fn view(&self, store: &Store) -> Result<View, Error> {
        self.view_named(store, CALLERS_STORE, Writers::Possible)
    }

    pub(crate) fn view_named(&self, store: &Store, name: &str, writers: Writers) -> Result<View, Error> {
        let started = Instant::now();
        let last_run = LastRun::read(store).map_err(in_store(name))?;
        let goal = self.goal_for(&last_run);
        let (visibility, summary) = if goal == Goal::Nothing {
            (Visibility::Asserted, Summary { input_triples: last_run.summary.input_triples, ..Summary::default() })
        } else if last_run.is_current_for(&goal) {
            (Visibility::All, last_run.summary)
        } else {
            let Exported { dataset, inferred, summary, .. } = self.read_store(store, name, writers)?;
            let source = Source::Memory(MemoryDataset::read_only(dataset, &inferred));
            return Ok(View { source, summary, _lock: None });
        };
        let view = StoreView::new(store.clone(), visibility).map_err(|error| in_store(name)(error.into()))?;
        let summary = self.unless_inconsistent(Summary { load_time: started.elapsed(), ..summary })?;
        Ok(View { source: Source::Store(view), summary, _lock: None })
    }
}

impl View {
    /// What was inferred, and whether that is complete.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Answers a query.
    pub fn query(&self, query: &Query) -> Result<QueryResults<'_>, Error> {
        Ok(match &self.source {
            Source::Store(view) => view.query(&query.0)?,
            Source::Memory(dataset) => dataset.query(&query.0)?,
        })
    }
}

impl fmt::Debug for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").field("summary", &self.summary).finish_non_exhaustive()
    }
}
