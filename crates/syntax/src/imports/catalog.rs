//! Looking an IRI up in XML catalogs, by section 7.2.2 of OASIS XML Catalogs 1.1.
//!
//! The standard stops at the first match. Catalogs outlive the files that they name, so here every match is listed in
//! the standard's order, and the caller takes the first that leads somewhere.

use std::cmp::Reverse;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use hashbrown::{HashMap, HashSet};
use surnia_diagnostic::Fault;
use surnia_xml::catalog::{Entry, Kind};
use url::Url;

use super::{RepeatedEntries, bare};
use crate::fault;
use crate::symlinks::{in_real_folder, locations};
use crate::text::{Encoding, read_text_file};

const MAX_BYTES: u64 = 1 << 26;

/// The catalog files that were read.
pub(super) struct Catalogs {
    /// The entries of each, with their keys normalized. A symbolic link is a catalog of its own, with another base.
    by_path: HashMap<PathBuf, Vec<Entry>>,
    encoding: Encoding,
    repeated: RepeatedEntries,
    pub warnings: Vec<String>,
}

impl Catalogs {
    pub fn new(encoding: Encoding, repeated: RepeatedEntries) -> Self {
        Self { by_path: HashMap::new(), encoding, repeated, warnings: Vec::new() }
    }

    /// Reads a catalog with those that it leads to. The standard has one of those passed over if it cannot be read.
    pub fn read(&mut self, path: &Path) -> Result<(), Fault> {
        let mut further = self.read_one(path)?;
        while let Some(next) = further.pop() {
            match self.read_one(&next) {
                Ok(more) => further.extend(more),
                Err(error) => {
                    self.warnings.push(format!("a further catalog was passed over: {error}"));
                    self.by_path.insert(in_real_folder(&next).unwrap_or(next), Vec::new());
                }
            }
        }
        Ok(())
    }

    /// Returns the catalogs that it names, unless it was read before.
    fn read_one(&mut self, path: &Path) -> Result<Vec<PathBuf>, Fault> {
        let key = in_real_folder(path).map_err(|error| fault::of_io(error).in_place(path.display()))?;
        if self.by_path.contains_key(&key) {
            return Ok(Vec::new());
        }
        let text = read_text_file(path, self.encoding, MAX_BYTES)?;
        let mut entries = surnia_xml::catalog::read(&text).map_err(|error| {
            fault::new(format_args!("this is no XML catalog: {}", error.cause))
                .at(error.line, error.column)
                .in_place(path.display())
        })?;
        for entry in &mut entries {
            entry.key = normalized(&entry.key);
        }
        let links = entries.iter().filter(|entry| matches!(entry.kind, Kind::DelegateUri | Kind::NextCatalog));
        let further = links.filter_map(|entry| named_catalog(entry, &key)).collect();
        self.by_path.insert(key, entries);
        Ok(further)
    }

    /// The catalogs that were read, in a fixed order.
    pub fn paths(&self) -> Vec<&Path> {
        let mut paths = Vec::from_iter(self.by_path.keys().map(PathBuf::as_path));
        paths.sort_unstable();
        paths
    }

    /// Where a catalog that was read sends an IRI, the best first.
    pub fn targets(&mut self, catalog: &Path, iri: &str) -> Vec<Url> {
        let uri = normalized(iri);
        let mut targets = Vec::new();
        let mut seen = HashSet::new();
        // The catalog to consult next is at the end.
        let mut waiting = Vec::from_iter(in_real_folder(catalog));
        while let Some(path) = waiting.pop() {
            let Some(entries) = self.by_path.get(&path) else { continue };
            if !seen.insert(path.clone()) {
                continue;
            }
            let named = named_targets(entries, &path, &uri, self.repeated);
            if targets.is_empty()
                && let Some([used, other]) = two_files(&named)
            {
                let catalog = path.display();
                let used = used.display();
                let other = other.display();
                self.warnings.push(format!("{catalog} maps <{iri}> to two files: {used} was read, and not {other}"));
            }
            targets.extend(named.into_iter().flatten());
            for entry in longest_first(entries, Kind::RewriteUri, |key| uri.starts_with(key)) {
                targets.extend(resolved(entry, &path).iter().filter_map(|to| rewritten(to, &uri[entry.key.len()..])));
            }
            for entry in longest_first(entries, Kind::UriSuffix, |key| uri.ends_with(key)) {
                targets.extend(resolved(entry, &path));
            }
            let mut further = longest_first(entries, Kind::DelegateUri, |key| uri.starts_with(key));
            if further.is_empty() {
                further = longest_first(entries, Kind::NextCatalog, |_| true);
            } else {
                // After a delegation only the delegates count.
                waiting.clear();
            }
            let further = further.into_iter().rev().filter_map(|entry| named_catalog(entry, &path));
            waiting.extend(further.filter_map(|next| in_real_folder(&next).ok()));
        }
        targets
    }
}

/// The targets of each `uri` entry for a URI. An entry that differs by a final `#` or `/` comes after the others.
fn named_targets(entries: &[Entry], catalog: &Path, uri: &str, repeated: RepeatedEntries) -> Vec<Vec<Url>> {
    let mut named = Vec::from_iter(entries.iter().filter(|it| it.kind == Kind::Uri && bare(&it.key) == bare(uri)));
    if repeated == RepeatedEntries::LastWins {
        named.reverse();
    }
    named.sort_by_key(|entry| entry.key != uri);
    named.into_iter().map(|entry| resolved(entry, catalog)).collect()
}

/// The first two different files that some entries lead to.
fn two_files(entries: &[Vec<Url>]) -> Option<[PathBuf; 2]> {
    let file = |url: &Url| fs::canonicalize(url.to_file_path().ok()?).ok();
    let mut files = entries.iter().filter_map(|targets| targets.iter().find_map(file));
    let first = files.next()?;
    let second = files.find(|other| *other != first)?;
    Some([first, second])
}

/// The matching entries of a kind. Those with keys of one length stay in the order of the document.
fn longest_first(entries: &[Entry], kind: Kind, matches: impl Fn(&str) -> bool) -> Vec<&Entry> {
    let mut found = Vec::from_iter(entries.iter().filter(|entry| entry.kind == kind && matches(&entry.key)));
    found.sort_by_key(|entry| Reverse(entry.key.len()));
    found
}

/// What an entry's reference can mean: a URI reference as in the standard, or else a path beside the catalog, as in
/// ROBOT, which heeds neither `xml:base` nor percent-encoding.
fn resolved(entry: &Entry, catalog: &Path) -> Vec<Url> {
    let mut targets = Vec::new();
    for location in locations(catalog) {
        let Ok(own) = Url::from_file_path(&location) else { continue };
        let mut steps = entry.bases.iter().chain([&entry.reference]);
        targets.extend(steps.try_fold(own, |base, reference| base.join(reference)));
        if entry.kind == Kind::Uri && !entry.reference.contains(':') {
            targets.extend(Url::from_file_path(location.with_file_name(&entry.reference)));
        }
    }
    targets
}

fn named_catalog(entry: &Entry, catalog: &Path) -> Option<PathBuf> {
    resolved(entry, catalog).iter().filter_map(|url| url.to_file_path().ok()).find(|path| path.is_file())
}

/// A prefix with the rest of a URI, unless the dots in that lead out of it.
fn rewritten(prefix: &Url, rest: &str) -> Option<Url> {
    let url = Url::parse(&format!("{prefix}{rest}")).ok()?;
    let is_inside = match (url.to_file_path(), prefix.scheme()) {
        // An encoded slash hides dots from the URL, and not from the path.
        (Ok(path), "file") if path.components().any(|part| part.as_os_str() == "..") => false,
        _ => url.as_str().starts_with(prefix.as_str()),
    };
    is_inside.then_some(url)
}

/// The form in which section 6.3 compares URIs: what a URI cannot hold is percent-encoded.
fn normalized(iri: &str) -> String {
    let mut uri = String::with_capacity(iri.len());
    let mut digits_to_come = 0;
    for byte in iri.bytes() {
        if !byte.is_ascii_graphic() || b"\"<>\\^`{|}".contains(&byte) {
            write!(uri, "%{byte:02X}").expect("a String accepts every write");
            digits_to_come = 0;
        } else if digits_to_come > 0 && byte.is_ascii_hexdigit() {
            uri.push(byte.to_ascii_uppercase().into());
            digits_to_come -= 1;
        } else {
            uri.push(byte.into());
            digits_to_come = if byte == b'%' { 2 } else { 0 };
        }
    }
    uri
}
