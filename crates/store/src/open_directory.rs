//! A store on disk that takes many small writes.

use std::thread::{self, JoinHandle};

use oxigraph::store::Store;

use crate::{Directory, StoreError};

/// RocksDB would keep over a gigabyte of writes in memory, and in a log that each start reads again.
const QUADS_PER_FLUSH: usize = 50_000;

pub(super) struct OpenDirectory {
    /// It is `None` until there is something to write, because opening a store for that changes its files.
    store: Option<Store>,
    flusher: Option<JoinHandle<()>>,
    unflushed: usize,
    directory: Directory,
}

impl From<Directory> for OpenDirectory {
    fn from(directory: Directory) -> Self {
        Self { store: None, flusher: None, unflushed: 0, directory }
    }
}

impl OpenDirectory {
    pub fn open(&mut self) -> Result<Store, StoreError> {
        let store = match self.store.take() {
            Some(store) => store,
            None => self.directory.open_to_write()?,
        };
        Ok(self.store.insert(store).clone())
    }

    /// Makes a write of so many quads durable.
    pub fn sync(&mut self, quads: usize) -> Result<(), StoreError> {
        self.directory.sync_log()?;
        self.unflushed += quads + 1;
        if self.unflushed >= QUADS_PER_FLUSH && self.flusher.as_ref().is_none_or(JoinHandle::is_finished) {
            // The log has it all, so a flush that fails loses nothing.
            let store = self.open()?;
            self.flusher = thread::Builder::new().spawn(move || drop(store.flush())).ok();
            self.unflushed = 0;
        }
        Ok(())
    }

    /// The store as the next process would find it. RocksDB takes no write after a failed one, so it is closed.
    pub fn reopen_to_read(&mut self) -> Option<Store> {
        drop(self.close());
        self.directory.open_to_read().ok()?
    }

    fn close(&mut self) -> Option<Store> {
        if let Some(flusher) = self.flusher.take() {
            let _ = flusher.join();
        }
        self.store.take()
    }
}

impl Drop for OpenDirectory {
    fn drop(&mut self) {
        if let Some(store) = self.close() {
            // The log has it all, and a flush only spares the next start from reading that.
            let _ = store.flush();
        }
    }
}
