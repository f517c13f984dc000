//! Showing a caller the files that were read. It cannot know all of them before, and must not write over one.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use surnia_diagnostic::Fault;

use crate::Document;
use crate::fault;

/// Why a file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It is an input, or lies in a folder that is one.
    Input,
    /// A document imports it.
    Import,
    /// It is an XML catalog.
    Catalog,
}

/// A file that was read.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FileRead<'a> {
    /// Its path.
    pub path: &'a Path,
    /// Why it was read.
    pub role: Role,
    /// Whether it has triples in a named graph.
    pub has_named_graphs: bool,
    /// Whether some of its content was passed over.
    pub has_losses: bool,
}

/// A function that can refuse a file, with a cause in words.
#[derive(Clone)]
pub struct FileCheck(Arc<Check>);

type Check = dyn Fn(FileRead<'_>) -> Result<(), String> + Send + Sync;

impl FileCheck {
    /// Wraps the function.
    pub fn new(check: impl Fn(FileRead<'_>) -> Result<(), String> + Send + Sync + 'static) -> Self {
        Self(Arc::new(check))
    }

    pub(super) fn run(&self, documents: &[Document], catalogs: Vec<&Path>) -> Result<(), Fault> {
        let documents = documents.iter().filter_map(|document| {
            let (path, _) = document.file.as_ref()?;
            Some(FileRead {
                path,
                role: document.role,
                has_named_graphs: document.has_named_graphs,
                has_losses: document.notes.0.iter().any(|note| note.is_loss),
            })
        });
        let catalog = |path| FileRead { path, role: Role::Catalog, has_named_graphs: false, has_losses: false };
        for file in documents.chain(catalogs.into_iter().map(catalog)) {
            self.0(file).map_err(|cause| fault::new(cause).in_place(file.path.display()))?;
        }
        Ok(())
    }
}

impl fmt::Debug for FileCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileCheck").finish_non_exhaustive()
    }
}
