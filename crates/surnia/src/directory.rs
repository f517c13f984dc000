//! Jobs on a store on disk, which is locked against other processes meanwhile.

use std::path::Path;

use oxigraph::store::Store;
use surnia_store::{Access, Directory, StoreError, Writers};

use crate::error::in_store;
use crate::{Error, Input, Ontology, Reasoner, Summary, View};

impl Reasoner {
    /// As [`materialize_into`](Self::materialize_into), for the store in a folder. The store is created if need be,
    /// once the inputs have been read and found consistent.
    pub fn materialize_into_directory(
        &self,
        path: impl AsRef<Path>,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
    ) -> Result<Summary, Error> {
        let (path, inputs): (_, Vec<Input>) = (path.as_ref(), inputs.into_iter().map(Into::into).collect());
        let name = &path.display().to_string();
        self.pool()?.run(|| {
            let locked = Directory::lock(path, Access::Write).map_err(in_store(name))?;
            // Opening a store for writing changes its files, so that waits until there is something to write.
            let before = locked.as_ref().map_or(Ok(None), Directory::open_to_read).map_err(in_store(name))?;
            if before.is_none() && inputs.is_empty() {
                return Err(in_store(name)(StoreError::Missing));
            }
            let pending = self.prepare(before.as_ref(), name, inputs)?;
            drop(before);
            let directory = locked.map_or_else(|| Directory::create(path), Ok).map_err(in_store(name))?;
            directory.write(|store| self.commit(pending, store)).map_err(in_store(name))
        })
    }

    /// As [`view`](Self::view), for the store in a folder. No process can materialize into it while the view lives.
    pub fn view_directory(&self, path: impl AsRef<Path>) -> Result<View, Error> {
        let name = &path.as_ref().display().to_string();
        let (lock, store) = open_to_read(path.as_ref()).map_err(in_store(name))?;
        let mut view = self.view_named(&store, name, Writers::Excluded)?;
        view.lock = Some(lock);
        Ok(view)
    }

    /// As [`load_store`](Self::load_store), for the store in a folder.
    pub fn load_directory(&self, path: impl AsRef<Path>) -> Result<Ontology, Error> {
        let name = &path.as_ref().display().to_string();
        let (_lock, store) = open_to_read(path.as_ref()).map_err(in_store(name))?;
        self.load_named(&store, name, Writers::Excluded)
    }
}

pub(crate) fn open_to_read(path: &Path) -> Result<(Directory, Store), StoreError> {
    let directory = Directory::lock(path, Access::Read)?.ok_or(StoreError::Missing)?;
    let store = directory.open_to_read()?.ok_or(StoreError::Missing)?;
    Ok((directory, store))
}
