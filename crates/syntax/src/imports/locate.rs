//! Finding the document for one import.

use std::path::PathBuf;

use surnia_diagnostic::Fault;
use url::Url;

use super::catalog::Catalogs;
use super::{ImportOptions, neighbours};
use crate::{Document, Encoding, Input};

/// Documents on the network can import further ones without end.
const MAX_FETCHED: usize = 1000;

/// The document, or why one that should have been there was not.
type Found = Result<Input, Option<String>>;

pub(super) struct Locator<'a> {
    options: &'a ImportOptions,
    encoding: Encoding,
    pub catalogs: Catalogs,
    fetched: usize,
}

impl<'a> Locator<'a> {
    pub fn new(options: &'a ImportOptions, encoding: Encoding) -> Result<Self, Fault> {
        let mut catalogs = Catalogs::new(encoding, options.repeated_entries);
        for path in &options.catalogs {
            catalogs.read(path)?;
        }
        Ok(Self { options, encoding, catalogs, fetched: 0 })
    }

    pub fn locate(&mut self, iri: &str, importer: &Document, inputs: &[Document]) -> Result<Found, Fault> {
        let folders = folders_of(inputs.iter().chain([importer]));
        if let Some(found) = self.in_catalogs(iri, &folders)? {
            return Ok(found);
        }
        let url = Url::parse(iri).ok();
        let named = url.as_ref().and_then(|url| named_file(url, importer));
        let neighbour = || folders.iter().find_map(|folder| neighbours::with_iri(folder, iri, self.encoding));
        if let Some(path) = named.or_else(neighbour) {
            return Ok(Ok(Input::path(path)));
        }
        Ok(match url {
            Some(url) if self.options.fetches && url.scheme() != "file" => self.open(&url).map_err(Some),
            _ => Err(None),
        })
    }

    /// None if no catalog has an entry. If all entries are stale, no other source stands in for what they meant.
    fn in_catalogs(&mut self, iri: &str, folders: &[PathBuf]) -> Result<Option<Found>, Fault> {
        let beside = folders.iter().map(|folder| folder.join("catalog-v001.xml")).filter(|path| path.is_file());
        let mut tried = Vec::new();
        let mut first_failure = None;
        for catalog in self.options.catalogs.iter().cloned().chain(beside) {
            self.catalogs.read(&catalog)?;
            for target in self.catalogs.targets(&catalog, iri) {
                if tried.contains(&target) {
                    continue;
                }
                match self.open(&target) {
                    Ok(input) => return Ok(Some(Ok(input))),
                    Err(cause) => first_failure.get_or_insert(format!("a catalog maps it to {target}, but {cause}")),
                };
                tried.push(target);
            }
        }
        Ok(first_failure.map(|failure| Err(Some(failure))))
    }

    fn open(&mut self, url: &Url) -> Result<Input, String> {
        match url.scheme() {
            "file" => url
                .to_file_path()
                .ok()
                .filter(|path| path.is_file())
                .map(Input::path)
                .ok_or("there is no such file".into()),
            "http" | "https" if !self.options.fetches => Err("the network is used only with --fetch-imports".into()),
            "http" | "https" if self.fetched == MAX_FETCHED => {
                Err(format!("the limit of {MAX_FETCHED} fetched documents is reached"))
            }
            "http" | "https" => {
                self.fetched += 1;
                #[cfg(feature = "fetch")]
                return super::fetch::get(url);
                #[cfg(not(feature = "fetch"))]
                Err("this build cannot use the network".into())
            }
            _ => Err("only http and https can be fetched".into()),
        }
    }
}

/// The folders that some documents are in, each once.
fn folders_of<'a>(documents: impl Iterator<Item = &'a Document>) -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = Vec::new();
    for location in documents.flat_map(|document| &document.locations) {
        if let Some(folder) = location.parent()
            && !folders.iter().any(|known| known == folder)
        {
            folders.push(folder.to_owned());
        }
    }
    folders
}

/// The file that a `file:` IRI names.
fn named_file(url: &Url, importer: &Document) -> Option<PathBuf> {
    // A document from the network cannot name this machine's files.
    if url.scheme() != "file" || importer.url.is_some() && importer.locations.is_empty() {
        return None;
    }
    let named = url.to_file_path().ok().filter(|path| path.is_file());
    named.or_else(|| beside_link(url, importer))
}

/// A relative import was resolved against the importer's real path. This is where it leads from a symbolic link.
fn beside_link(url: &Url, importer: &Document) -> Option<PathBuf> {
    let [link, real] = &importer.locations[..] else { return None };
    let reference = Url::from_file_path(real).ok()?.make_relative(url)?;
    let target = Url::from_file_path(link).ok()?.join(&reference).ok()?;
    target.to_file_path().ok().filter(|path| path.is_file())
}
