//! Live results, updates and snapshots of a store on disk.

use std::path::Path;
use std::sync::Arc;

use surnia_sparql::MemoryDataset;
use surnia_store::{Access, Directory, Keeper, Writers};

use super::Purpose;
use super::snapshot::{Shared, Snapshot};
use crate::error::in_store;
use crate::export::Exported;
use crate::{Error, Live, Reasoner, Update, Updated};

impl Reasoner {
    /// As [`live_store`](Self::live_store), for the store in a folder. No other process can use it meanwhile.
    pub fn live_directory(&self, path: impl AsRef<Path>) -> Result<Live, Error> {
        self.attach_directory(path.as_ref(), Purpose::ManyUpdates)?.refreshed()
    }

    /// Applies one update to the store in a folder. It reads the whole store, so many go faster through
    /// [`live_directory`](Self::live_directory). If the update is refused, no file changes.
    pub fn update_directory(&self, path: impl AsRef<Path>, update: Update) -> Result<Updated, Error> {
        self.attach_directory(path.as_ref(), Purpose::OneUpdate)?.update(update)
    }

    fn attach_directory(&self, path: &Path, purpose: Purpose) -> Result<Live, Error> {
        let name = &path.display().to_string();
        let (directory, store) = Directory::open_existing(path, Access::Write).map_err(in_store(name))?;
        self.attach(store, name, purpose, |mirror| Keeper::of_directory(directory, mirror))
    }

    /// What a [`view_directory`](Self::view_directory) shows, in memory, where queries are faster. No process can
    /// change the store while the snapshot lives.
    pub fn snapshot_directory(&self, path: impl AsRef<Path>) -> Result<Snapshot, Error> {
        let name = &path.as_ref().display().to_string();
        let (lock, store) = Directory::open_existing(path.as_ref(), Access::Read).map_err(in_store(name))?;
        let Exported { dataset, inferred, goal, summary } = self.read_store(&store, name, Writers::Excluded)?;
        Ok(Snapshot(Arc::new(Shared {
            dataset: self.pool()?.run(|| MemoryDataset::new(dataset, &inferred)),
            summary,
            reasoner: Reasoner { goal: Some(goal), ..self.clone() },
            revision: 0,
            _lock: Some(lock),
        })))
    }
}
