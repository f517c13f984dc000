//! Brings a store from one snapshot to the next, so that a kill at any moment leaves it as before or as after.
//!
//! A small change is one transaction. In a large one, the asserted triples and a record that is not current are one
//! atomic step, and the record becomes current once the inferred graph has followed.

use oxigraph::model::{NamedOrBlankNode, Quad};
use oxigraph::store::{StorageError, Store};
use surnia_sparql::{Difference, MemoryDataset};
use surnia_tables::text;
use tracing::{debug, info, info_span};

#[cfg(feature = "rocksdb")]
use crate::open_directory::OpenDirectory;
use crate::write_back::{QUADS_PER_TRANSACTION, bulk_load, make_current};
use crate::{Record, State, StoreError, Stored, Writers};

/// What a store holds, in memory.
pub struct Mirror {
    /// Its asserted and inferred triples.
    pub dataset: MemoryDataset,
    /// Its meta graph.
    pub state: State,
}

/// Keeps a store equal to a dataset in memory. The default has no store.
#[derive(Default)]
pub struct Keeper {
    backend: Option<Backend>,
    /// It is `None` if a failure has left in doubt what the store holds.
    mirror: Option<Mirror>,
}

/// How a write ended that has put the asserted triples in.
pub enum Written {
    /// The inferred graph has followed.
    Whole,
    /// This error kept the inferred graph from following. The next write finishes it.
    AssertedOnly(StoreError),
}

impl Keeper {
    /// For a store that is open.
    pub fn of_store(store: Store, mirror: Mirror) -> Self {
        Self { backend: Some(Backend::Store(store)), mirror: Some(mirror) }
    }

    /// For the store in a locked folder. It is not opened until there is something to write.
    #[cfg(feature = "rocksdb")]
    pub fn of_directory(directory: crate::Directory, mirror: Mirror) -> Self {
        Self { backend: Some(Backend::Directory(directory.into())), mirror: Some(mirror) }
    }

    /// Writes the difference, and compacts the dataset for the next change. On an error the store is as before.
    pub fn write(&mut self, dataset: &mut MemoryDataset, record: &Record) -> Result<Written, StoreError> {
        let Some(backend) = &mut self.backend else {
            dataset.compact();
            return Ok(Written::Whole);
        };
        let _span = info_span!("write the update").entered();
        let old = match self.mirror.take() {
            Some(mirror) => mirror,
            None => backend.read()?,
        };
        let delta = Delta::between(&old.dataset, dataset);
        let state = if delta.len() == 0 && old.state.is_current_with(record) {
            old.state
        } else if let Err(error) = backend.write(&delta, &old.state, record) {
            let found = backend.state_after_failure();
            if found.as_ref().is_some_and(|found| found.is_later_than(&old.state)) {
                dataset.compact();
                return Ok(Written::AssertedOnly(error));
            }
            self.mirror = found.map(|state| Mirror { dataset: old.dataset, state });
            return Err(error);
        } else {
            old.state.after(record)
        };
        dataset.compact();
        self.mirror = Some(Mirror { dataset: dataset.clone(), state });
        Ok(Written::Whole)
    }
}

enum Backend {
    /// The caller's own store.
    Store(Store),
    #[cfg(feature = "rocksdb")]
    Directory(OpenDirectory),
}

impl Backend {
    fn open(&mut self) -> Result<Store, StoreError> {
        match self {
            Self::Store(store) => Ok(store.clone()),
            #[cfg(feature = "rocksdb")]
            Self::Directory(directory) => directory.open(),
        }
    }

    fn read(&mut self) -> Result<Mirror, StoreError> {
        info!(reason = "the last write failed", "the whole store is read again");
        let store = self.open()?;
        let state = State::of(&store)?;
        let Stored { dataset, inferred } = Stored::of(&store, Writers::Excluded)?;
        Ok(Mirror { dataset: MemoryDataset::new(dataset, &inferred), state })
    }

    fn write(&mut self, delta: &Delta, state: &State, record: &Record) -> Result<(), StoreError> {
        delta.apply(&self.open()?, state, record)?;
        #[cfg(feature = "rocksdb")]
        if let Self::Directory(directory) = self {
            directory.sync(delta.len())?;
        }
        Ok(())
    }

    fn state_after_failure(&mut self) -> Option<State> {
        match self {
            Self::Store(store) => State::of(store).ok(),
            #[cfg(feature = "rocksdb")]
            Self::Directory(directory) => State::of(&directory.reopen_to_read()?).ok(),
        }
    }
}

/// The way from one snapshot to the next.
struct Delta {
    removed: Difference,
    added: Difference,
    /// The named graphs that lose their last triple. oxigraph would go on listing them.
    emptied: Vec<NamedOrBlankNode>,
}

impl Delta {
    fn between(old: &MemoryDataset, new: &MemoryDataset) -> Self {
        let removed = old.without(new);
        let is_emptied = |name: &&str| !new.find(name).is_some_and(|graph| new.has_graph(graph));
        let emptied = removed.asserted.graph_names().filter(is_emptied);
        let emptied = emptied.filter_map(|name| text::term(name).try_into().ok()).collect();
        Self { removed, added: new.without(old), emptied }
    }

    fn len(&self) -> usize {
        let Self { removed, added, .. } = self;
        removed.asserted.len() + removed.inferred.len() + added.asserted.len() + added.inferred.len()
    }

    fn apply(&self, store: &Store, state: &State, record: &Record) -> Result<(), StoreError> {
        let Self { removed, added, .. } = self;
        let (meta, current) = state.next_run(record);
        if self.len() <= QUADS_PER_TRANSACTION {
            debug!(quads = self.len(), "one transaction writes the update");
            let old = removed.asserted.iter().chain(removed.inferred.iter()).chain(state.history.iter().cloned());
            let new = added.asserted.iter().chain(added.inferred.iter()).chain(meta).chain([current]);
            return Ok(self.transact(store, old, new)?);
        }
        info!(reason = "too large for one transaction", quads = self.len(), "the update is written in steps");
        // A bulk load cannot remove.
        if removed.asserted.is_empty() {
            let new = meta.into_iter().chain(added.asserted.iter()).chain(added.inferred.iter());
            bulk_load(store, new, (added.asserted.len() + added.inferred.len()) as u64)?;
        } else {
            self.transact(store, removed.asserted.iter(), added.asserted.iter().chain(meta))?;
            bulk_load(store, added.inferred.iter(), added.inferred.len() as u64)?;
        }
        make_current(store, removed.inferred.iter(), state, &current)
    }

    fn transact(
        &self,
        store: &Store,
        old: impl Iterator<Item = Quad>,
        new: impl Iterator<Item = Quad>,
    ) -> Result<(), StorageError> {
        let mut transaction = store.start_transaction()?;
        for quad in old {
            transaction.remove(&quad);
        }
        for quad in new {
            transaction.insert(&quad);
        }
        for graph in &self.emptied {
            transaction.remove_named_graph(graph)?;
        }
        transaction.commit()
    }
}
