//! Finding the document for one import.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use url::Url;

use super::catalog::Catalog;
use super::{ImportOptions, neighbours};
use crate::{Document, Encoding, Input, ReadError};

/// Documents on the network can import further ones without end.
const MAX_FETCHED: usize = 1000;

/// The document, or why one that should have been there was not.
type Found = Result<Input, Option<String>>;

pub(super) struct Locator {
    named: Vec<Catalog>,
    by_folder: BTreeMap<PathBuf, Option<Catalog>>,
    encoding: Encoding,
    fetches: bool,
    fetched: usize,
}

impl Locator {
    pub fn new(options: &ImportOptions, encoding: Encoding) -> Result<Self, ReadError> {
        let named = options.catalogs.iter().map(|path| Catalog::read(path, encoding)).collect::<Result<_, _>>()?;
        Ok(Self { named, by_folder: BTreeMap::new(), encoding, fetches: options.fetches, fetched: 0 })
    }

    pub fn locate(&mut self, iri: &str, importer: &Document, inputs: &[Document]) -> Result<Found, ReadError> {
        let path_of = |document: &Document| Url::parse(document.url.as_ref()?).ok()?.to_file_path().ok();
        let mut folders: Vec<PathBuf> = Vec::new();
        for path in inputs.iter().chain([importer]).filter_map(path_of) {
            folders.extend(
                path.parent().filter(|folder| !folders.iter().any(|known| known == folder)).map(Path::to_owned),
            );
        }
        if let Some(target) = self.in_catalogs(iri, &folders)? {
            return Ok(self
                .open(&target)
                .map_err(|failure| Some(format!("a catalog maps it to {target}, but {failure}"))));
        }
        let url = Url::parse(iri).ok();
        // A document from the network cannot name this machine's files.
        let is_local = importer.url.is_none() || path_of(importer).is_some();
        let named = url.as_ref().and_then(|url| url.to_file_path().ok()).filter(|path| is_local && path.is_file());
        if let Some(path) =
            named.or_else(|| folders.iter().find_map(|folder| neighbours::with_iri(folder, iri, self.encoding)))
        {
            return Ok(Ok(Input::path(path)));
        }
        Ok(match url.filter(|url| self.fetches && url.scheme() != "file") {
            Some(url) => self.open(&url).map_err(Some),
            None => Err(None),
        })
    }

    fn in_catalogs(&mut self, iri: &str, folders: &[PathBuf]) -> Result<Option<Url>, ReadError> {
        let mut target = self.named.iter().find_map(|catalog| catalog.target(iri));
        for folder in folders {
            if target.is_some() {
                break;
            }
            if !self.by_folder.contains_key(folder) {
                let path = folder.join("catalog-v001.xml");
                self.by_folder
                    .insert(folder.clone(), path.is_file().then(|| Catalog::read(&path, self.encoding)).transpose()?);
            }
            target = self.by_folder[folder].as_ref().and_then(|catalog| catalog.target(iri));
        }
        Ok(target)
    }

    fn open(&mut self, url: &Url) -> Result<Input, String> {
        match url.scheme() {
            "file" => url
                .to_file_path()
                .ok()
                .filter(|path| path.is_file())
                .map(Input::path)
                .ok_or("there is no such file".into()),
            "http" | "https" if !self.fetches => Err("the network is used only with --fetch-imports".into()),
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
