//! One state of a live result, for readers.

use std::fmt;
use std::sync::Arc;

use oxigraph::sparql::QueryResults;
use surnia_sparql::MemoryDataset;

use crate::store::Lock;
use crate::{Error, Ontology, Query, Reasoner, Summary};

/// Asserted and inferred triples in memory that never change. A clone is cheap, and threads can share one.
#[derive(Clone)]
pub struct Snapshot(pub(super) Arc<Shared>);

pub(super) struct Shared {
    pub dataset: MemoryDataset,
    pub summary: Summary,
    /// It has the goal and the rules of the inferred triples.
    pub reasoner: Reasoner,
    pub revision: u64,
    pub _lock: Option<Lock>,
}

impl Snapshot {
    /// What is inferred, and whether that is complete. The times are those of the last full run.
    pub fn summary(&self) -> &Summary {
        &self.0.summary
    }

    /// A number that rises with each update. Two snapshots of one [`Live`](crate::Live) with the same number are the
    /// same state, so it tells whether what was computed from one still holds.
    pub fn revision(&self) -> u64 {
        self.0.revision
    }

    /// Answers a query over the asserted and inferred triples.
    pub fn query(&self, query: &Query) -> Result<QueryResults<'_>, Error> {
        Ok(self.0.dataset.query(&query.0)?)
    }

    /// The asserted triples as axioms, to ask questions about them.
    pub fn ontology(&self) -> Result<Ontology, Error> {
        self.0.reasoner.load_dataset(|| Ok(self.0.dataset.export_asserted()))
    }

    pub(super) fn dataset(&self) -> &MemoryDataset {
        &self.0.dataset
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot").field("summary", self.summary()).finish_non_exhaustive()
    }
}
