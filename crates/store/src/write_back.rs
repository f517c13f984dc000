//! Writing a run's result to a store, so that a kill at any moment leaves it as before the run or as after it.
//!
//! All additions go in with the run's record in one bulk load, which is atomic. If the inferred graph then still
//! holds triples that it should not, the record is not current until they are removed. Whoever opens the store in
//! between sees that, and reasons anew from the asserted triples.

use oxigraph::model::Quad;
use oxigraph::store::{StorageError, Store};
use rayon::iter::Either;
use rayon::prelude::*;
use surnia_sparql::{quad, scan_graph};
use surnia_tables::{Dictionary, Graph, Placement, Statements, TermId, Triple};
use tracing::{debug, info_span};

use crate::{INFERRED_GRAPH, Record, State, StoreError, Writers};

/// The most quads that one of the loader's threads sorts. It holds about a kilobyte for each.
const MAX_BATCH: u64 = 1_000_000;

/// The most quads for one transaction where there is a choice, because a transaction is held in memory.
pub(crate) const QUADS_PER_TRANSACTION: usize = 100_000;

/// Progress is reported once in so many quads.
const QUADS_PER_REPORT: u64 = 1 << 14;

/// What a run gives to a store.
pub struct Change<'a> {
    /// The terms.
    pub dictionary: &'a Dictionary,
    /// The asserted triples that the store lacks.
    pub asserted: &'a Placement,
    /// All that the inferred graph is to hold.
    pub inferred: &'a Graph,
    /// What to remember of the run.
    pub record: &'a Record,
    /// Gets the number of quads written so far, and their total.
    pub progress: &'a (dyn Fn(u64, u64) + Sync),
}

/// Applies a change. It writes only the difference.
pub fn write_back(store: &Store, change: &Change<'_>) -> Result<(), StoreError> {
    let _span = info_span!("write back").entered();
    let &Change { dictionary, asserted, inferred, record, progress } = change;
    let state = State::of(store)?;
    let (present, stale) = compare(store, dictionary, inferred)?;
    let missing = inferred.without(&present);
    let total = asserted.default.len() + asserted.named.len() as u64 + missing.len();
    debug!(added = total, stale = stale.len(), "compared with the store");
    if total == 0 && stale.is_empty() && state.is_current_with(record) {
        return Ok(());
    }

    let (mut meta, current) = state.next_run(record);
    if stale.is_empty() {
        meta.push(current.clone());
    }
    let text = |id| dictionary.text(id);
    let asserted = asserted.quads().map(|(name, triple)| quad(&text, name, triple));
    let missing = missing.triples().map(|triple| inferred_quad(&text, triple));
    let counted = asserted.chain(missing).zip(0..).map(|(quad, done)| {
        if done % QUADS_PER_REPORT == 0 {
            progress(done, total);
        }
        quad
    });
    bulk_load(store, meta.into_iter().chain(counted), total)?;
    if !stale.is_empty() || !state.history.is_empty() {
        make_current(store, stale.into_iter(), &state, &current)?;
    }
    Ok(())
}

/// Adds about `total` quads in one atomic step.
pub(crate) fn bulk_load(store: &Store, quads: impl Iterator<Item = Quad>, total: u64) -> Result<(), StorageError> {
    let threads = rayon::current_num_threads();
    let batch = total.div_ceil(2 * threads as u64).clamp(10_000, MAX_BATCH) as usize;
    // The loader takes a thousand quads for each megabyte.
    let megabytes = batch.div_ceil(1000) * threads;
    let mut loader = store.bulk_loader().with_num_threads(threads).with_max_memory_size_in_megabytes(megabytes);
    loader.load_quads(quads)?;
    loader.commit()
}

/// Removes the stale inferred quads, and then makes the run after `state` current.
pub(crate) fn make_current(
    store: &Store,
    mut stale: impl Iterator<Item = Quad>,
    state: &State,
    current: &Quad,
) -> Result<(), StoreError> {
    loop {
        let batch: Vec<Quad> = stale.by_ref().take(QUADS_PER_TRANSACTION).collect();
        if batch.is_empty() {
            break;
        }
        replace(store, &batch, None)?;
    }
    replace(store, &state.history, Some(current))?;
    #[cfg(feature = "rocksdb")]
    store.flush()?;
    Ok(())
}

/// The triples of `inferred` that the store's inferred graph holds, and the other quads of that graph.
fn compare(store: &Store, dictionary: &Dictionary, inferred: &Graph) -> Result<(Graph, Vec<Quad>), StorageError> {
    let Statements { terms, triples, .. } = scan_graph(store, &INFERRED_GRAPH.into(), Writers::Excluded)?;
    let ids: Vec<_> = (0..terms.len() as u32).into_par_iter().map(|local| dictionary.find(terms.text(local))).collect();
    let (present, stale): (Vec<_>, Vec<_>) =
        triples.into_par_iter().partition_map(|triple| match triple.map(|local| ids[local as usize]) {
            [Some(s), Some(p), Some(o)] if inferred.contains([s, p, o]) => Either::Left([s, p, o]),
            _ => Either::Right(inferred_quad(&|local| terms.text(local.0), triple.map(TermId))),
        });
    Ok((present.into_iter().collect(), stale))
}

fn inferred_quad<'a>(text_of: &impl Fn(TermId) -> &'a str, triple: Triple) -> Quad {
    Quad { graph_name: INFERRED_GRAPH.into(), ..quad(text_of, None, triple) }
}

fn replace(store: &Store, old: &[Quad], new: Option<&Quad>) -> Result<(), StorageError> {
    let mut transaction = store.start_transaction()?;
    for quad in old {
        transaction.remove(quad);
    }
    transaction.extend(new);
    transaction.commit()
}
