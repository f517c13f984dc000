//! What the open elements have declared. No look-up takes longer for their depth.

use hashbrown::HashMap;
use oxilangtag::LanguageTag;
use surnia_owl::Notes;

use super::{Element, Location, Unlocated, XML_NAMESPACE, declared_prefix};

/// Relative bases add up, so without a limit nested ones would take quadratic space.
const MAX_BASE_BYTES: usize = 1 << 12;

#[derive(Default)]
pub(crate) struct Namespaces {
    /// The namespaces of each prefix, the innermost last.
    by_prefix: HashMap<String, Vec<String>>,
    /// The depth and the prefix of each binding.
    bindings: Vec<(usize, String)>,
    /// Names mean the same for as long as this stays the same.
    pub version: u64,
}

impl Namespaces {
    pub fn bind(&mut self, depth: usize, prefix: &str, namespace: &str) {
        self.by_prefix.entry_ref(prefix).or_default().push(namespace.to_owned());
        self.bindings.push((depth, prefix.to_owned()));
        self.version += 1;
    }

    /// Ends the bindings of the innermost element, which has this depth.
    #[inline]
    pub fn close(&mut self, depth: usize) {
        while let Some((_, prefix)) = self.bindings.pop_if(|(own, _)| *own == depth) {
            self.by_prefix.get_mut(&prefix).and_then(Vec::pop);
            self.version += 1;
        }
    }

    /// The namespace of a prefix, which is empty if there is none.
    pub fn namespace(&self, prefix: &str) -> &str {
        match self.by_prefix.get(prefix).and_then(|namespaces| namespaces.last()) {
            Some(namespace) => namespace,
            None if prefix == "xml" => XML_NAMESPACE,
            None => "",
        }
    }
}

#[derive(Default)]
pub(crate) struct Scope {
    pub namespaces: Namespaces,
    /// The names of the open elements, one after the other.
    names: String,
    starts: Vec<usize>,
    /// Each base with the depth of its element. The document's own has depth 0.
    bases: Vec<(usize, String)>,
    languages: Vec<(usize, String)>,
}

impl Scope {
    pub(super) fn new(base: Option<&str>) -> Self {
        let base = base.and_then(|base| surnia_owl::resolve(base, None).ok());
        Self { bases: Vec::from_iter(base.map(|base| (0, base.iri.into_owned()))), ..Self::default() }
    }

    /// The number of open elements.
    #[inline]
    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    /// The base, which is a valid IRI.
    pub fn base(&self) -> Option<&str> {
        self.bases.last().map(|(_, base)| &**base)
    }

    /// The language: a valid tag in lower case, or empty.
    #[inline]
    pub fn language(&self) -> &str {
        self.languages.last().map_or("", |(_, language)| language)
    }

    #[inline]
    pub(super) fn innermost(&self) -> Option<&str> {
        self.starts.last().map(|&start| &self.names[start..])
    }

    #[inline]
    pub(super) fn open(&mut self, name: &str) {
        self.starts.push(self.names.len());
        self.names.push_str(name);
    }

    #[inline]
    pub(super) fn close(&mut self) {
        let depth = self.depth();
        self.namespaces.close(depth);
        self.bases.pop_if(|(own, _)| *own == depth);
        self.languages.pop_if(|(own, _)| *own == depth);
        self.names.truncate(self.starts.pop().unwrap_or(0));
    }

    pub(super) fn bind_namespaces(&mut self, element: &Element<'_>) {
        for (name, value) in &element.attributes {
            if let Some(prefix) = declared_prefix(name) {
                self.namespaces.bind(self.depth(), prefix, value);
            }
        }
    }

    pub(super) fn set_base_and_language(
        &mut self,
        element: &Element<'_>,
        location: &Location<'_>,
        notes: &mut Notes,
    ) -> Result<(), Unlocated> {
        for (name, value) in &element.attributes {
            match *name {
                "xml:lang" => self.languages.push((self.depth(), language(value, location, notes))),
                "xml:base" => match location.resolve(notes, value, self.base()) {
                    Ok(base) if base.iri.len() > MAX_BASE_BYTES => {
                        let limit = MAX_BASE_BYTES >> 10;
                        return Err(Unlocated::new(format_args!("the base is past the limit of {limit} KiB")));
                    }
                    Ok(base) => self.bases.push((self.depth(), base.iri.into_owned())),
                    // There is no base, as before, which is a fault only if an IRI needs one.
                    Err(_) if self.bases.is_empty() => {}
                    Err(fault) => return Err(fault),
                },
                _ => {}
            }
        }
        Ok(())
    }
}

fn language(written: &str, location: &Location<'_>, notes: &mut Notes) -> String {
    if written.is_empty() || LanguageTag::parse(written).is_ok() {
        return written.to_ascii_lowercase();
    }
    let tag = written.trim().replace('_', "-").to_ascii_lowercase();
    if tag.is_empty() || LanguageTag::parse(&*tag).is_ok() {
        location.repair(notes, "a language tag is not valid, and was corrected", written);
        return tag;
    }
    location.loss(notes, "a language tag is not valid, and was left out", written);
    String::new()
}
