//! Reading a store's triples into tables.

use oxigraph::model::GraphName;
use oxigraph::store::Store;
use rayon::prelude::*;
use surnia_sparql::scan_graph;
use surnia_tables::{Dataset, DatasetBuilder, Graph};
use tracing::info_span;

use crate::{INFERRED_GRAPH, META_GRAPH, StoreError, Writers};

/// The graphs of a batch are in memory together, each with its own copy of its terms.
const GRAPHS_PER_THREAD: usize = 8;

/// The triples of all graphs but Surnia's own two.
pub fn load(store: &Store, writers: Writers) -> Result<Dataset, StoreError> {
    let _span = info_span!("read the store").entered();
    let mut graphs = vec![GraphName::DefaultGraph];
    for graph in store.named_graphs() {
        let graph = graph?;
        if graph != INFERRED_GRAPH.into() && graph != META_GRAPH.into() {
            graphs.push(graph.into());
        }
    }
    let mut builder = DatasetBuilder::default();
    for batch in graphs.chunks(GRAPHS_PER_THREAD * rayon::current_num_threads()) {
        let scans = batch.par_iter().with_max_len(1).map(|graph| scan_graph(store, graph, writers));
        let statements = scans.collect::<Result<Vec<_>, _>>()?;
        builder.add(&Vec::from_iter(&statements))?;
    }
    Ok(builder.finish())
}

/// The asserted and the inferred triples of a store.
pub struct Stored {
    /// The asserted triples, and the terms of both.
    pub dataset: Dataset,
    /// The inferred graph, whether or not it is current.
    pub inferred: Graph,
}

impl Stored {
    /// Reads a store.
    pub fn of(store: &Store, writers: Writers) -> Result<Self, StoreError> {
        let (dataset, inferred) =
            rayon::join(|| load(store, writers), || scan_graph(store, &INFERRED_GRAPH.into(), writers));
        let Dataset { dictionary, triples, placement } = dataset?;
        let mut builder = DatasetBuilder::with_dictionary(dictionary);
        builder.add(&[&inferred?])?;
        let Dataset { dictionary, triples: inferred, .. } = builder.finish();
        Ok(Self { dataset: Dataset { dictionary, triples, placement }, inferred })
    }
}
