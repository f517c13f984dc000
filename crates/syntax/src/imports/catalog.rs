//! OASIS XML catalogs, as Protégé and ROBOT use them: `uri`, `rewriteURI` and `nextCatalog`, with `xml:base`.

use std::fs;
use std::path::Path;

use quick_xml::events::{BytesStart, Event};
use surnia_owl::SyntaxError;
use url::Url;

use super::bare;
use crate::ReadError;
use crate::error::Fault;
use crate::text::{Encoding, read_text_file};

const MAX_BYTES: u64 = 1 << 26;

#[derive(Default)]
pub(super) struct Catalog {
    exact: Vec<(String, Url)>,
    prefixes: Vec<(String, Url)>,
    /// The files that were read or are to be.
    files: Vec<Url>,
}

impl Catalog {
    pub fn read(path: &Path, encoding: Encoding) -> Result<Self, ReadError> {
        let mut catalog = Self::default();
        catalog
            .add(path, &read_text_file(path, encoding, MAX_BYTES)?)
            .map_err(|fault| fault.in_document(path.display(), 0))?;
        let mut done = 1;
        while let Some(next) = catalog.files.get(done) {
            // The standard has a further catalog that is not there passed over.
            if let Some(path) = next.to_file_path().ok().filter(|path| path.is_file()) {
                catalog
                    .add(&path, &read_text_file(&path, encoding, MAX_BYTES)?)
                    .map_err(|fault| fault.in_document(path.display(), 0))?;
            }
            done += 1;
        }
        Ok(catalog)
    }

    pub fn target(&self, iri: &str) -> Option<Url> {
        let exact = self
            .exact
            .iter()
            .find(|(name, _)| name == iri)
            .or_else(|| self.exact.iter().find(|(name, _)| bare(name) == bare(iri)));
        exact.map(|(_, target)| target.clone()).or_else(|| {
            let rewritten = self.prefixes.iter().filter_map(|(start, target)| Some((iri.strip_prefix(start)?, target)));
            let (rest, target) = rewritten.min_by_key(|(rest, _)| rest.len())?;
            Url::parse(&format!("{target}{rest}")).ok().filter(|url| url.as_str().starts_with(target.as_str()))
        })
    }

    fn add(&mut self, path: &Path, text: &str) -> Result<(), Fault> {
        let url = Url::from_file_path(fs::canonicalize(path)?).map_err(|()| Fault::new("the path has no URL"))?;
        self.note_file(url.clone());
        let (mut reader, mut bases, mut is_catalog) = (quick_xml::Reader::from_str(text), vec![url], false);
        let fault = loop {
            let (element, is_open) = match reader.read_event() {
                Ok(Event::Start(element)) => (element, true),
                Ok(Event::Empty(element)) => (element, false),
                Ok(Event::End(_)) => {
                    bases.truncate(bases.len().max(2) - 1);
                    continue;
                }
                Ok(Event::Eof) if !is_catalog => break "there is no `catalog` element".to_owned(),
                Ok(Event::Eof) if bases.len() > 1 => break "it ends inside an element".to_owned(),
                Ok(Event::Eof) => return Ok(()),
                Ok(_) => continue,
                Err(error) => break error.to_string(),
            };
            is_catalog |= element.local_name().as_ref() == b"catalog";
            match self.entry(&element, &bases[bases.len() - 1]) {
                Ok(base) => bases.extend(is_open.then_some(base)),
                Err(error) => break error.to_string(),
            }
        };
        let SyntaxError { line, column, .. } = SyntaxError::at(text, reader.buffer_position() as usize, "");
        Err(Fault::new(format_args!("this is no XML catalog: {fault}")).at(line, Some(column)))
    }

    /// Takes an element, and returns its base.
    fn entry(&mut self, element: &BytesStart<'_>, base: &Url) -> Result<Url, quick_xml::Error> {
        let value = |name: &str| match element.try_get_attribute(name)? {
            Some(attribute) => attribute.unescape_value().map(|value| Some(value.into_owned())),
            None => Ok(None),
        };
        let base = value("xml:base")?.and_then(|own| base.join(&own).ok()).unwrap_or_else(|| base.clone());
        let url = |name: &str| value(name).map(|reference| base.join(&reference?).ok());
        match element.local_name().as_ref() {
            b"uri" => self.exact.extend(value("name")?.zip(url("uri")?)),
            b"rewriteURI" => self.prefixes.extend(value("uriStartString")?.zip(url("rewritePrefix")?)),
            b"nextCatalog" => url("catalog")?.into_iter().for_each(|next| self.note_file(next)),
            _ => {}
        }
        Ok(base)
    }

    fn note_file(&mut self, url: Url) {
        let real = url.to_file_path().ok().and_then(|path| Url::from_file_path(fs::canonicalize(path).ok()?).ok());
        self.files.extend(real.filter(|real| !self.files.contains(real)));
    }
}
