//! Live results, updates and copies of a store on disk.

use std::path::Path;

use surnia_sparql::MemoryDataset;
use surnia_store::{Access, Directory, StoreError, Writers};
use surnia_store::{Keeper, Stored};

use super::version::Version;
use crate::directory::open_to_read;
use crate::error::in_store;
use crate::record::LastRun;
use crate::{Error, Live, Materialization, Reasoner, Snapshot, Summary, Update, Updated};

impl Reasoner {
    /// As [`live_store`](Self::live_store), for the store in a folder. No other process can use it meanwhile.
    pub fn live_directory(&self, path: impl AsRef<Path>) -> Result<Live, Error> {
        self.attach_directory(path.as_ref(), true)?.refreshed()
    }

    /// Applies one update to the store in a folder. It reads the whole store, so many go faster through
    /// [`live_directory`](Self::live_directory). If the update is refused, no file changes.
    pub fn update_directory(&self, path: impl AsRef<Path>, update: Update) -> Result<Updated, Error> {
        self.attach_directory(path.as_ref(), false)?.update(update)
    }

    fn attach_directory(&self, path: &Path, is_lasting: bool) -> Result<Live, Error> {
        let name = &path.display().to_string();
        let directory = Directory::lock(path, Access::Write).and_then(|it| it.ok_or(StoreError::Missing));
        let directory = directory.map_err(in_store(name))?;
        let store = directory.open_to_read().and_then(|it| it.ok_or(StoreError::Missing)).map_err(in_store(name))?;
        self.attach(
            move || Stored::of(&store, Writers::Excluded, |_| true),
            name,
            is_lasting,
            |holds| Keeper::of_directory(directory, holds),
        )
    }

    /// What a [`view_directory`](Self::view_directory) shows, in memory, where queries are faster. No process can
    /// change the store while the snapshot lives.
    pub fn snapshot_directory(&self, path: impl AsRef<Path>) -> Result<Snapshot, Error> {
        let name = &path.as_ref().display().to_string();
        let (lock, store) = open_to_read(path.as_ref()).map_err(in_store(name))?;
        let (dataset, inferred, summary) = self.read_store(&store, name, Writers::Excluded)?;
        let context = self.context(&LastRun::read(&store).map_err(in_store(name))?, name, false)?;
        let content = context.pool.run(|| MemoryDataset::new(dataset, &inferred));
        let mut version = Version::stored(content, &LastRun::default(), &context.goal);
        version.summary = summary;
        let snapshot = context.snapshot(&version);
        snapshot.0.lock.get_or_init(|| lock);
        Ok(snapshot)
    }

    /// As [`export`](Self::export), for the store in a folder.
    pub fn export_directory(&self, path: impl AsRef<Path>) -> Result<Materialization, Error> {
        let name = &path.as_ref().display().to_string();
        let (_lock, store) = open_to_read(path.as_ref()).map_err(in_store(name))?;
        self.export_named(&store, name, Writers::Excluded)
    }

    /// Copies the store in a folder to a new or empty folder, where it appears whole or not at all.
    pub fn back_up_directory(&self, path: impl AsRef<Path>, target: impl AsRef<Path>) -> Result<Summary, Error> {
        let [name, target_name] = [path.as_ref(), target.as_ref()].map(|path| path.display().to_string());
        let (directory, store) = open_to_read(path.as_ref()).map_err(in_store(&name))?;
        let state = LastRun::read(&store).map_err(in_store(&name))?;
        directory.copy_to(target.as_ref()).map_err(in_store(&target_name))?;
        Ok(if state.is_current { state.summary } else { Summary::default() })
    }
}
