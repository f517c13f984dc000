//! Where a file is, when symbolic links lead to it.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// Where a file is: at its own path, and if that is a symbolic link, also where that leads.
pub(crate) fn locations(path: &Path) -> Vec<PathBuf> {
    let mut locations = Vec::from_iter([in_real_folder(path), fs::canonicalize(path)].into_iter().flatten());
    locations.dedup();
    locations
}

/// A path whose symbolic links are resolved, except for the last part.
pub(crate) fn in_real_folder(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => Ok(fs::canonicalize(folder)?.join(name)),
        _ => Ok(path),
    }
}
