//! Brings a store from one snapshot to the next, so that a kill at any moment leaves it as before or as after.
//!
//! A small change is one transaction. In a large one, the asserted triples and a record that is not current are one
//! atomic step, and the record becomes current once the inferred graph has followed.

use oxigraph::model::{NamedOrBlankNode, Quad};
use oxigraph::store::Store;
use surnia_sparql::{MemoryDataset, Part};
use surnia_tables::{Dataset, Graph, TermId, text};

use crate::write_back::{self, QUADS_PER_TRANSACTION};
use crate::{Record, State, StoreError, Writers, load};

/// All that a store holds.
pub struct Stored {
    /// The asserted triples.
    pub dataset: Dataset,
    /// The inferred graph.
    pub inferred: Graph,
    /// The meta graph.
    pub state: State,
}

impl Stored {
    /// Reads a store. It reads the inferred graph only if `wants_inferred` says so of its state.
    pub fn of(
        store: &Store,
        writers: Writers,
        wants_inferred: impl FnOnce(&State) -> bool,
    ) -> Result<Self, StoreError> {
        let state = State::of(store)?;
        let (dataset, inferred) = if wants_inferred(&state) {
            load::with_inferred(store, writers)?
        } else {
            (load(store, writers)?, Graph::default())
        };
        Ok(Self { dataset, inferred, state })
    }
}

/// Where a live state is kept.
#[derive(Default)]
pub struct Keeper {
    /// The caller's own store.
    store: Option<Store>,
    #[cfg(feature = "rocksdb")]
    folder: Option<super::folder::Folder>,
    /// What the store holds, unless a failure has left that in doubt.
    holds: Option<(MemoryDataset, State)>,
}

impl Keeper {
    /// For a store that is open, and holds this.
    pub fn of_store(store: Store, holds: (MemoryDataset, State)) -> Self {
        Self {
            store: Some(store),
            holds: Some(holds),
            #[cfg(feature = "rocksdb")]
            folder: None,
        }
    }

    /// For a locked folder whose store holds this. It is not opened until there is something to write.
    #[cfg(feature = "rocksdb")]
    pub fn of_directory(directory: crate::Directory, holds: (MemoryDataset, State)) -> Self {
        Self { store: None, folder: Some(directory.into()), holds: Some(holds) }
    }

    /// Writes the difference, and readies the content for the next change.
    ///
    /// On an error the store is as before. A failure after the asserted triples are in is no error, and is returned.
    pub fn write(&mut self, content: &mut MemoryDataset, record: &Record) -> Result<Option<StoreError>, StoreError> {
        let (old, state) = match self.holds.take() {
            Some(holds) => holds,
            None => match self.open()?.map(|store| Stored::of(&store, Writers::Excluded, |_| true)).transpose()? {
                Some(Stored { dataset, inferred, state }) => (MemoryDataset::new(dataset, &inferred), state),
                None => {
                    content.compact();
                    return Ok(None);
                }
            },
        };
        let (gone, come) = (old.beyond(content), content.beyond(&old));
        let is_same = gone.iter().chain(&come).all(|part| part.quads.is_empty());
        let (state, failure) = if is_same && state.is_current && state.record.as_ref() == Some(record) {
            (Some(state), None)
        } else {
            let mut emptied: Vec<TermId> = gone[0].quads.iter().filter_map(|quad| quad.0).collect();
            emptied.sort_unstable();
            emptied.dedup();
            let emptied = emptied.into_iter().map(|graph| old.terms.text(graph));
            let emptied = emptied
                .filter(|name| content.find(name).is_none_or(|it| content.triples_of(Some(it)).next().is_none()));
            let emptied: Vec<_> = emptied.filter_map(|name| text::term(name).try_into().ok()).collect();
            let write =
                |store: Option<Store>| store.map_or(Ok(()), |it| apply(&it, &state, record, [&gone, &come], &emptied));
            match self
                .open()
                .and_then(write)
                .and_then(|()| self.sync(gone.iter().chain(&come).map(|part| part.quads.len()).sum()))
            {
                Ok(()) => (Some(state.after(record)), None),
                Err(error) => match self.state_after_failure() {
                    Some(found) if found.is_later_than(&state) => (None, Some(error)),
                    found => {
                        drop((gone, come));
                        self.holds = found.map(|state| (old, state));
                        return Err(error);
                    }
                },
            }
        };
        drop((gone, come));
        content.compact();
        self.holds = state.map(|state| (content.clone(), state));
        Ok(failure)
    }

    fn open(&mut self) -> Result<Option<Store>, StoreError> {
        #[cfg(feature = "rocksdb")]
        if let Some(folder) = &mut self.folder {
            return folder.open().map(Some);
        }
        Ok(self.store.clone())
    }

    fn sync(&mut self, _quads: usize) -> Result<(), StoreError> {
        #[cfg(feature = "rocksdb")]
        self.folder.iter_mut().try_for_each(|folder| folder.sync(_quads))?;
        Ok(())
    }

    fn state_after_failure(&mut self) -> Option<State> {
        #[cfg(feature = "rocksdb")]
        if let Some(folder) = &mut self.folder {
            return State::of(&folder.reread()?).ok();
        }
        State::of(self.store.as_ref()?).ok()
    }
}

fn apply(
    store: &Store,
    state: &State,
    record: &Record,
    [[retracted, stale], [asserted, inferred]]: [&[Part<'_>; 2]; 2],
    emptied: &[NamedOrBlankNode],
) -> Result<(), StoreError> {
    let (meta, current) = state.next_run(record);
    let transact = |gone: &mut dyn Iterator<Item = Quad>, come: &mut dyn Iterator<Item = Quad>| {
        let mut transaction = store.start_transaction()?;
        gone.for_each(|quad| transaction.remove(&quad));
        come.for_each(|quad| transaction.insert(&quad));
        emptied.iter().try_for_each(|graph| transaction.remove_named_graph(graph))?;
        transaction.commit()
    };
    if [retracted, stale, asserted, inferred].iter().map(|part| part.quads.len()).sum::<usize>()
        <= QUADS_PER_TRANSACTION
    {
        let mut gone = retracted.iter().chain(stale.iter()).chain(state.history.iter().cloned());
        return Ok(transact(&mut gone, &mut asserted.iter().chain(inferred.iter()).chain(meta).chain([current]))?);
    }
    // A bulk load cannot remove.
    if retracted.quads.is_empty() {
        let total = asserted.quads.len() + inferred.quads.len();
        write_back::bulk_load(store, meta.into_iter().chain(asserted.iter()).chain(inferred.iter()), total as u64)?;
    } else {
        transact(&mut retracted.iter(), &mut asserted.iter().chain(meta))?;
        write_back::bulk_load(store, inferred.iter(), inferred.quads.len() as u64)?;
    }
    write_back::conclude(store, stale.iter(), state, &current)
}
