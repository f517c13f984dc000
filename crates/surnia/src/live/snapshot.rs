//! One state of a live result, for readers.

use std::fmt;
use std::sync::Arc;

use oxigraph::sparql::QueryResults;
use spareval::QueryEvaluator;
use surnia_sparql::MemoryDataset;

use super::Context;
use super::version::Version;
use crate::{Error, Ontology, Query, Reasoner, Summary};

/// Asserted and inferred triples in memory that never change. A clone is cheap, and threads can share one.
#[derive(Clone)]
pub struct Snapshot(pub(super) Arc<Shared>);

pub(super) struct Shared {
    content: MemoryDataset,
    summary: Summary,
    reasoner: Reasoner,
    /// Keeps writers out of a store on disk.
    #[cfg(feature = "rocksdb")]
    pub lock: std::sync::OnceLock<surnia_store::Directory>,
}

impl Context {
    pub(super) fn snapshot(&self, Version { content, summary, .. }: &Version) -> Snapshot {
        Snapshot(Arc::new(Shared {
            content: content.clone(),
            summary: summary.clone(),
            reasoner: Reasoner { goal: Some(self.goal.clone()), ..self.reasoner.clone() },
            #[cfg(feature = "rocksdb")]
            lock: Default::default(),
        }))
    }
}

impl Snapshot {
    /// What is inferred, and whether that is complete. The times are those of the last full run.
    pub fn summary(&self) -> &Summary {
        &self.0.summary
    }

    /// Answers a query over the asserted and inferred triples.
    pub fn query(&self, query: &Query) -> Result<QueryResults<'_>, Error> {
        Ok(self.0.content.query(query.0.clone(), &QueryEvaluator::new(), true)?)
    }

    /// The asserted triples as axioms, to ask questions about them.
    pub fn ontology(&self) -> Result<Ontology, Error> {
        self.0.reasoner.interruptible().load_dataset(|| Ok(self.0.content.dataset()))
    }

    /// Whether the two are the same state. For the server. It is no part of the public interface.
    #[doc(hidden)]
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// For the server. It is no part of the public interface.
    #[doc(hidden)]
    pub fn content(&self) -> &MemoryDataset {
        &self.0.content
    }
}

impl Ontology {
    /// For the server, which asks one ontology in several requests. It is no part of the public interface.
    #[doc(hidden)]
    pub fn heed_this_thread(&mut self) {
        self.reasoner = self.reasoner.interruptible();
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot").field("summary", self.summary()).finish_non_exhaustive()
    }
}
