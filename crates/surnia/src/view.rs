//! Querying a store.

use std::fmt;
use std::time::Instant;

use oxigraph::sparql::QueryResults;
use oxigraph::store::Store;
use surnia_reasoner::Goal;
use surnia_sparql::{StoreView, Tables};
use surnia_store::Writers;
use surnia_tables::{Dataset, Graph};

use crate::error::in_store;
use crate::record::LastRun;
use crate::store::CALLERS_STORE;
use crate::{Error, GapKind, Query, Reasoner, Summary};

/// The asserted and inferred triples of a store, to be queried. It never changes the store.
pub struct View {
    source: Source,
    summary: Summary,
    /// Keeps writers out of a store on disk.
    #[cfg(feature = "rocksdb")]
    pub(crate) lock: Option<surnia_store::Directory>,
}

enum Source {
    Store(StoreView),
    Memory(Box<Tables>),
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
        let state = LastRun::read(store).map_err(in_store(name))?;
        let goal = self.goal_for(&state);
        let on_store = |shows_inferred| {
            StoreView::new(store.clone(), shows_inferred)
                .map(Source::Store)
                .map_err(|error| in_store(name)(error.into()))
        };
        let (source, summary) = match goal {
            Goal::Nothing => {
                let input_triples = state.summary.input_triples;
                (on_store(false)?, Summary { input_triples, load_time: started.elapsed(), ..Summary::default() })
            }
            _ if state.is_current_for(&goal) => {
                (on_store(true)?, Summary { load_time: started.elapsed(), ..state.summary })
            }
            _ => self.pool()?.run(|| {
                let dataset = surnia_store::load(store, writers).map_err(in_store(name))?;
                let (dataset, inferred, summary) = self.in_memory(dataset, name, &state, started)?;
                Ok::<_, Error>((Source::Memory(Box::new(Tables::new(dataset, inferred))), summary))
            })?,
        };
        let has_clashes = summary.consistent == Some(false);
        if has_clashes && !self.allows_inconsistency {
            return Err(Error::Inconsistent(Box::new(summary)));
        }
        Ok(View {
            source,
            summary,
            #[cfg(feature = "rocksdb")]
            lock: None,
        })
    }

    /// Reasons over the asserted triples of a store whose inferred graph will not do.
    pub(crate) fn in_memory(
        &self,
        Dataset { dictionary, triples, placement }: Dataset,
        name: &str,
        state: &LastRun,
        started: Instant,
    ) -> Result<(Dataset, Graph, Summary), Error> {
        // A broken list that is in the store was allowed in.
        let lenient = self.clone().allow_broken_lists(true);
        let (mut loaded, mut findings) = lenient.read(Vec::new(), Some((dictionary, &triples)))?;
        loaded.dataset.triples.add(&triples);
        loaded.dataset.placement = placement;
        // The triples do not show what a reader passed over.
        let recorded = state.summary.typed_gaps().iter().cloned();
        findings.gaps.extend(recorded.filter(|gap| gap.kind == GapKind::Unread));
        findings.warnings.push(format!(
            "{name} does not hold these inferences, so they were made in memory; materialize to keep them"
        ));
        let (inferred, summary) = lenient.reason(&mut loaded, findings, &self.goal_for(state), started)?;
        Ok((loaded.dataset, inferred, summary))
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
            Source::Memory(tables) => tables.query(&query.0)?,
        })
    }
}

impl fmt::Debug for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").field("summary", &self.summary).finish_non_exhaustive()
    }
}
