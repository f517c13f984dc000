//! A store on disk, and the lock that keeps other processes from changing it meanwhile.
//!
//! RocksDB locks out a second writer, but lets a reader in while files change under it. So the folder itself is
//! locked too: by one writer, or by any number of readers.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use oxigraph::store::Store;

use crate::StoreError;

/// What a process wants with a store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// To read it.
    Read,
    /// To change it.
    Write,
}

/// A locked folder that holds a store, or is free to.
pub struct Directory {
    path: PathBuf,
    lock: File,
}

/// Stands in the folder until a new store has its first content, so that what a kill leaves is known to be no store.
const UNFINISHED: &str = "surnia-unfinished";

impl Directory {
    /// Locks the folder, unless there is none.
    pub fn lock(path: &Path, access: Access) -> Result<Option<Self>, StoreError> {
        match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(error.into()),
            Ok(metadata) if !metadata.is_dir() => return Err(StoreError::NotAStore),
            Ok(_) => {}
        }
        let lock = File::open(path)?;
        let locked = match access {
            Access::Read => lock.try_lock_shared(),
            Access::Write => lock.try_lock(),
        };
        match locked {
            Err(TryLockError::WouldBlock) => return Err(StoreError::Held),
            // Some network file systems cannot lock a folder. RocksDB's own lock still stands.
            Ok(()) | Err(TryLockError::Error(_)) => {}
        }
        let directory = Self { path: path.to_owned(), lock };
        if directory.has_other_writer() {
            return Err(StoreError::Held);
        }
        // A volume that is mounted for the store has a lost+found.
        let is_content = |name: &str| !name.starts_with('.') && name != "lost+found";
        if !directory.has("CURRENT") && !directory.has(UNFINISHED) && !directory.files(is_content)?.is_empty() {
            return Err(StoreError::NotAStore);
        }
        Ok(Some(directory))
    }

    /// Makes the folder and locks it for writing. It is an error if another process has put a store there first.
    pub fn create(path: &Path) -> Result<Self, StoreError> {
        fs::create_dir_all(path)?;
        match Self::lock(path, Access::Write)? {
            Some(directory) if !directory.has_store() => Ok(directory),
            _ => Err(StoreError::Held),
        }
    }

    /// The store for reading, if there is one. No file changes.
    pub fn open_to_read(&self) -> Result<Option<Store>, StoreError> {
        if !self.has_store() {
            return Ok(None);
        }
        Ok(Some(Store::open_read_only(&self.path)?))
    }

    /// Locks a folder that must hold a store, and opens that for reading.
    pub fn open_existing(path: &Path, access: Access) -> Result<(Self, Store), StoreError> {
        let directory = Self::lock(path, access)?.ok_or(StoreError::Missing)?;
        let store = directory.open_to_read()?.ok_or(StoreError::Missing)?;
        Ok((directory, store))
    }

    /// Opens the store for `change`. If there was none, there is one afterwards only if the change succeeds.
    pub fn write<T>(&self, change: impl FnOnce(&Store) -> Result<T, StoreError>) -> Result<T, StoreError> {
        let apply = || change(&self.open_to_write()?);
        if self.has_store() {
            return apply();
        }
        self.remove(is_of_rocksdb)?;
        File::create(self.path.join(UNFINISHED))?;
        let changed = apply();
        if changed.is_err() {
            self.remove(is_of_rocksdb)?;
        }
        fs::remove_file(self.path.join(UNFINISHED))?;
        // Otherwise the mark could come back after a power cut.
        let _ = self.lock.sync_all();
        changed
    }

    pub(crate) fn open_to_write(&self) -> Result<Store, StoreError> {
        // A bulk load that was killed leaves its files, and nothing else ever removes them.
        self.remove(|name| name.starts_with("bulk-") && name.ends_with(".sst"))?;
        Ok(Store::open(&self.path)?)
    }

    /// Waits until the disk has the transactions so far. RocksDB only hands them to the operating system.
    pub(crate) fn sync_log(&self) -> io::Result<()> {
        for path in self.files(|name| is_of_rocksdb(name) && name.ends_with(".log"))? {
            match File::open(path) {
                // RocksDB removes a log once its content is in tables.
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                file => file?.sync_data()?,
            }
        }
        Ok(())
    }

    /// Copies the store to a new or empty folder. The lock keeps writers out, so its files are one state.
    pub fn copy_to(&self, target: &Path) -> Result<(), StoreError> {
        if target.exists() && fs::read_dir(target).map_or(true, |mut entries| entries.next().is_some()) {
            return Err(StoreError::Occupied);
        }
        let parent = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(parent)?;
        let copy = tempfile::Builder::new().prefix(".surnia-").tempdir_in(parent)?;
        let is_needed = |name: &str| is_of_rocksdb(name) && !name.starts_with("LO") && !name.starts_with("bulk-");
        for path in self.files(is_needed)? {
            let new = copy.path().join(path.file_name().unwrap_or_default());
            fs::copy(&path, &new)?;
            File::open(new)?.sync_all()?;
        }
        fs::set_permissions(copy.path(), fs::metadata(&self.path)?.permissions())?;
        File::open(copy.path())?.sync_all()?;
        fs::rename(copy.path(), target)?;
        let _renamed = copy.keep();
        Ok(File::open(parent)?.sync_all()?)
    }

    fn remove(&self, is_wanted: impl Fn(&str) -> bool) -> io::Result<()> {
        self.files(is_wanted)?.iter().try_for_each(fs::remove_file)
    }

    fn has(&self, name: &str) -> bool {
        self.path.join(name).exists()
    }

    fn has_store(&self) -> bool {
        self.has("CURRENT") && !self.has(UNFINISHED)
    }

    fn files(&self, is_wanted: impl Fn(&str) -> bool) -> io::Result<Vec<PathBuf>> {
        let entries: Vec<_> = fs::read_dir(&self.path)?.collect::<Result<_, _>>()?;
        Ok(entries.iter().filter(|entry| is_wanted(&entry.file_name().to_string_lossy())).map(|e| e.path()).collect())
    }

    /// Whether a program other than Surnia, such as oxigraph's own server, has the store open for writing.
    #[cfg(unix)]
    fn has_other_writer(&self) -> bool {
        use rustix::process::{Flock, FlockType, fcntl_getlk};
        let holder = |file| fcntl_getlk(file, &Flock::from(FlockType::WriteLock)).ok().flatten();
        File::open(self.path.join("LOCK")).ok().and_then(holder).is_some()
    }

    #[cfg(not(unix))]
    fn has_other_writer(&self) -> bool {
        false
    }
}

fn is_of_rocksdb(name: &str) -> bool {
    let is_numbered = name.split_once('.').is_some_and(|(stem, extension)| {
        stem.trim_start_matches("bulk-").parse::<u128>().is_ok() && ["sst", "log", "dbtmp"].contains(&extension)
    });
    is_numbered
        || ["CURRENT", "IDENTITY", "LOCK", "LOG"].contains(&name)
        || ["MANIFEST-", "OPTIONS-", "LOG.old."].iter().any(|start| name.starts_with(start))
}
