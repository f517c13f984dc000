//! Jobs on a store on disk, which is locked against other processes meanwhile.

use std::path::Path;

use surnia_store::{Access, Directory, StoreError, Writers};

use crate::error::in_store;
use crate::record::LastRun;
use crate::{Error, Input, Materialization, Ontology, Reasoner, Summary, View};

impl Reasoner {
    /// As [`materialize_into`](Self::materialize_into), for the store in a folder. The store is created if need be,
    /// once the inputs have been read and found consistent.
    pub fn materialize_into_directory(
        &self,
        path: impl AsRef<Path>,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
    ) -> Result<Summary, Error> {
        let path = path.as_ref();
        let inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
        let name = &path.display().to_string();
        self.pool()?.run(|| {
            let locked = Directory::lock(path, Access::Write).map_err(in_store(name))?;
            // Opening a store for writing changes its files, so that waits until there is something to write.
            let before = match &locked {
                Some(directory) => directory.open_to_read().map_err(in_store(name))?,
                None => None,
            };
            if before.is_none() && inputs.is_empty() {
                return Err(in_store(name)(StoreError::Missing));
            }
            let pending = self.prepare(before.as_ref(), name, inputs)?;
            drop(before);
            let directory = match locked {
                Some(directory) => directory,
                None => Directory::create(path).map_err(in_store(name))?,
            };
            directory.write(|store| self.commit(pending, store)).map_err(in_store(name))
        })
    }

    /// As [`view`](Self::view), for the store in a folder. No process can materialize into it while the view lives.
    pub fn view_directory(&self, path: impl AsRef<Path>) -> Result<View, Error> {
        let name = &path.as_ref().display().to_string();
        let (lock, store) = Directory::open_existing(path.as_ref(), Access::Read).map_err(in_store(name))?;
        let mut view = self.view_named(&store, name, Writers::Excluded)?;
        view._lock = Some(lock);
        Ok(view)
    }

    /// As [`load_store`](Self::load_store), for the store in a folder.
    pub fn load_directory(&self, path: impl AsRef<Path>) -> Result<Ontology, Error> {
        let name = &path.as_ref().display().to_string();
        let (_lock, store) = Directory::open_existing(path.as_ref(), Access::Read).map_err(in_store(name))?;
        self.load_named(&store, name, Writers::Excluded)
    }

    /// As [`export`](Self::export), for the store in a folder.
    pub fn export_directory(&self, path: impl AsRef<Path>) -> Result<Materialization, Error> {
        let name = &path.as_ref().display().to_string();
        let (_lock, store) = Directory::open_existing(path.as_ref(), Access::Read).map_err(in_store(name))?;
        self.export_named(&store, name, Writers::Excluded)
    }

    /// Copies the store in a folder to a new or empty folder, where it appears whole or not at all.
    pub fn back_up_directory(&self, path: impl AsRef<Path>, target: impl AsRef<Path>) -> Result<Summary, Error> {
        let name = &path.as_ref().display().to_string();
        let (directory, store) = Directory::open_existing(path.as_ref(), Access::Read).map_err(in_store(name))?;
        let last_run = LastRun::read(&store).map_err(in_store(name))?;
        directory.copy_to(target.as_ref()).map_err(in_store(&target.as_ref().display().to_string()))?;
        Ok(if last_run.is_current { last_run.summary } else { Summary::default() })
    }
}
