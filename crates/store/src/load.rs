//! Reading a store's triples into tables.

use oxigraph::model::GraphName;
use oxigraph::store::Store;
use rayon::prelude::*;
use surnia_sparql::scan_graph;
use surnia_tables::{Dataset, DatasetBuilder, Graph};

use crate::{INFERRED_GRAPH, META_GRAPH, StoreError, Writers};

/// The graphs of a batch are in memory together, each with its own copy of its terms.
const GRAPHS_PER_THREAD: usize = 8;

/// The triples of all graphs but Surnia's own two.
pub fn load(store: &Store, writers: Writers) -> Result<Dataset, StoreError> {
    let mut graphs = vec![GraphName::DefaultGraph];
    for graph in store.named_graphs() {
        graphs.extend(Some(graph?.into()).filter(|it| *it != INFERRED_GRAPH.into() && *it != META_GRAPH.into()));
    }
    let mut builder = DatasetBuilder::default();
    for batch in graphs.chunks(GRAPHS_PER_THREAD * rayon::current_num_threads()) {
        let read = batch.par_iter().with_max_len(1).map(|graph| scan_graph(store, graph, writers));
        builder.add(&Vec::from_iter(&read.collect::<Result<Vec<_>, _>>()?))?;
    }
    Ok(builder.finish())
}

/// The same, and the triples of the inferred graph, whose terms are in the same dictionary.
pub(crate) fn with_inferred(store: &Store, writers: Writers) -> Result<(Dataset, Graph), StoreError> {
    let (dataset, inferred) =
        rayon::join(|| load(store, writers), || scan_graph(store, &INFERRED_GRAPH.into(), writers));
    let Dataset { dictionary, triples, placement } = dataset?;
    let mut builder = DatasetBuilder::with_dictionary(dictionary);
    builder.add(&[&inferred?])?;
    let Dataset { dictionary, triples: inferred, .. } = builder.finish();
    Ok((Dataset { dictionary, triples, placement }, inferred))
}
