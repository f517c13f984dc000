//! Why a store could not be used.

use std::io;

use oxigraph::store::StorageError;

/// Why a store could not be used.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    /// Another process holds it.
    #[error("another process is using the store")]
    Held,
    /// There is none at the path.
    #[error("there is no store")]
    Missing,
    /// The path is a file, or a folder with other content.
    #[error("this is neither a store nor an empty folder")]
    NotAStore,
    /// The target of a copy is not empty.
    #[error("something is there already")]
    Occupied,
    /// It has a format that this release does not know.
    #[error("the store has format {0}, which this release of Surnia cannot read")]
    UnknownFormat(String),
    /// Its meta graph is not as Surnia writes it.
    #[error("the store's graph <urn:surnia:meta> is damaged: it has no readable <urn:surnia:{0}>")]
    BadRecord(&'static str),
    /// It has more terms than ids can number.
    #[error(transparent)]
    TooLarge(#[from] surnia_tables::DictionaryFull),
    /// Oxigraph failed.
    #[error(transparent)]
    Storage(#[from] StorageError),
    /// The file system failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl StoreError {
    /// Whether a write failed for lack of disk space.
    pub fn is_disk_full(&self) -> bool {
        match self {
            Self::Io(error) | Self::Storage(StorageError::Io(error)) => error.kind() == io::ErrorKind::StorageFull,
            _ => false,
        }
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&'static str> {
        Some(match self {
            Self::Held => "wait until it has ended; a store has one writer, or any number of readers",
            Self::Missing => "create one with `surnia materialize INPUT --store DIR`",
            Self::NotAStore | Self::Occupied => "name a new or empty folder",
            Self::UnknownFormat(_) => "a later release wrote it; upgrade Surnia",
            Self::BadRecord(_) => "drop that graph and materialize again",
            _ if self.is_disk_full() => "free some disk space and run the command again",
            _ => return None,
        })
    }
}
