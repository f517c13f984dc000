//! A store on disk that takes many small writes.

use std::thread::{self, JoinHandle};

use oxigraph::store::Store;

use crate::{Directory, StoreError};

/// RocksDB would keep over a gigabyte of writes in memory, and in a log that each start reads again.
const QUADS_PER_FLUSH: usize = 50_000;

pub(super) struct Folder {
    /// None until there is something to write, because opening a store for that changes its files.
    store: Option<Store>,
    flusher: Option<JoinHandle<()>>,
    unflushed: usize,
    directory: Directory,
}

impl From<Directory> for Folder {
    fn from(directory: Directory) -> Self {
        Self { store: None, flusher: None, unflushed: 0, directory }
    }
}

impl Folder {
    pub fn open(&mut self) -> Result<Store, StoreError> {
        let store = self.store.take().map_or_else(|| self.directory.open_to_write(), Ok)?;
        Ok(self.store.insert(store).clone())
    }

    /// Makes a write of so many quads durable.
    pub fn sync(&mut self, quads: usize) -> Result<(), StoreError> {
        self.directory.sync_log()?;
        self.unflushed += quads + 1;
        if self.unflushed >= QUADS_PER_FLUSH && self.flusher.as_ref().is_none_or(JoinHandle::is_finished) {
            // The log has it all, so a flush that fails loses nothing.
            let store = self.open()?;
            (self.flusher, self.unflushed) = (thread::Builder::new().spawn(move || drop(store.flush())).ok(), 0);
        }
        Ok(())
    }

    /// The store as the next process would find it. RocksDB takes no write after a failed one, so it is closed.
    pub fn reread(&mut self) -> Option<Store> {
        drop(self.take());
        self.directory.open_to_read().ok()?
    }

    fn take(&mut self) -> Option<Store> {
        let _ = self.flusher.take().map(JoinHandle::join);
        self.store.take()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = self.take().map(|store| store.flush());
    }
}
