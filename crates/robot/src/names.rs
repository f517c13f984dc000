//! From what a user types for an entity to its IRI.

use std::collections::BTreeMap;

use serde_json::Value;
use surnia_owl::is_absolute_iri;
use surnia_tables::vocabulary::PREFIXES;

use crate::Error;

pub(crate) const OBO: &str = "http://purl.obolibrary.org/obo/";

/// Those that ROBOT knows besides the four of OWL and those of the OBO ontologies. Releases use the first two.
pub(crate) const USUAL: [(&str, &str); 11] = [
    ("obo", OBO),
    ("oboInOwl", "http://www.geneontology.org/formats/oboInOwl#"),
    ("cc", "http://creativecommons.org/ns#"),
    ("dc", "http://purl.org/dc/terms/"),
    ("dc11", "http://purl.org/dc/elements/1.1/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("rdfa", "http://www.w3.org/ns/rdfa#"),
    ("schema", "http://schema.org/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("void", "http://rdfs.org/ns/void#"),
];

/// The prefixes of a command line.
#[derive(Clone, Debug, Default)]
pub struct Curies {
    /// The namespace of each prefix.
    pub namespaces: BTreeMap<String, String>,
    /// Whether any other prefix that looks like an OBO ontology's is taken for one.
    knows_obo: bool,
}

impl Curies {
    /// The default prefixes.
    pub fn usual() -> Self {
        let all = PREFIXES.into_iter().chain(USUAL).map(|(prefix, namespace)| (prefix.into(), namespace.into()));
        Self { namespaces: all.collect(), knows_obo: true }
    }

    /// Adds a prefix that is written as `foo: http://example.com/foo#`.
    pub fn add(&mut self, definition: &str) -> Result<(), Error> {
        let parts = definition.split_once(':').map(|(prefix, namespace)| (prefix.trim(), bare(namespace.trim())));
        let Some((prefix, namespace)) = parts.filter(|&(_, namespace)| is_absolute_iri(namespace)) else {
            let hint = "write it as 'foo: http://example.com/foo#'";
            return Err(Error::refused(format_args!("`{definition}` defines no prefix"), Some(hint)));
        };
        self.namespaces.insert(prefix.to_owned(), namespace.to_owned());
        Ok(())
    }

    /// Adds the prefixes of a JSON-LD document's `@context`.
    pub fn add_context(&mut self, place: &str, text: &str) -> Result<(), Error> {
        let document: Value =
            serde_json::from_str(text).map_err(|error| Error::refused(format_args!("{place}: {error}"), None))?;
        let Some(context) = document["@context"].as_object() else {
            return Err(Error::refused(format_args!("{place}: it has no @context with prefixes"), None));
        };
        for (prefix, value) in context.iter().filter(|(prefix, _)| !prefix.starts_with('@')) {
            let namespace = value.as_str().or(value["@id"].as_str());
            self.namespaces.extend(namespace.map(|namespace| (prefix.clone(), namespace.to_owned())));
        }
        Ok(())
    }

    /// The IRI for a prefixed name or an IRI.
    pub fn expand(&self, name: &str) -> Result<String, Error> {
        let name = bare(name.trim());
        let iri = name.split_once(':').and_then(|(prefix, local)| match self.namespaces.get(prefix) {
            _ if local.starts_with("//") => Some(name.to_owned()),
            Some(namespace) => Some([namespace, local].concat()),
            None if ["urn", "mailto", "file", "tag", "doi", "info"].contains(&prefix) => Some(name.to_owned()),
            None => (self.knows_obo && is_obo_id(prefix, local)).then(|| format!("{OBO}{prefix}_{local}")),
        });
        iri.filter(|iri| is_absolute_iri(iri)).ok_or_else(|| {
            let hint = "give the whole IRI, or define its prefix with --prefix 'foo: http://example.com/foo#'";
            Error::refused(format_args!("`{name}` is neither an IRI nor a name with a known prefix"), Some(hint))
        })
    }

    /// The IRIs of a term file: one on a line, where a `#` at the start or after a space begins a comment.
    pub fn expand_lines(&self, text: &str) -> impl Iterator<Item = (usize, Result<String, Error>)> {
        let words = text.split(['\n']).map(|line| line.split_whitespace().next().filter(|it| !it.starts_with('#')));
        words.zip(1..).filter_map(|(word, line)| Some((line, self.expand(word?))))
    }
}

fn is_obo_id(prefix: &str, local: &str) -> bool {
    prefix.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !local.is_empty()
        && (prefix.bytes().any(|byte| byte.is_ascii_uppercase()) || local.bytes().all(|byte| byte.is_ascii_digit()))
}

fn bare(iri: &str) -> &str {
    iri.strip_prefix('<').and_then(|iri| iri.strip_suffix('>')).unwrap_or(iri)
}

#[cfg(test)]
mod tests {
    use super::Curies;

    #[test]
    fn names_expand_by_the_given_prefixes_and_then_as_obo_ids() {
        let mut curies = Curies::usual();
        curies.add("EX: http://example.com/").unwrap();
        curies.add_context("", r#"{"@context": {"a": "urn:a:", "b": {"@id": "urn:b:", "@prefix": true}}}"#).unwrap();
        for (name, iri) in [
            ("EX:1", "http://example.com/1"),
            ("NCBITaxon:1", "http://purl.obolibrary.org/obo/NCBITaxon_1"),
            ("dc:title", "http://purl.org/dc/terms/title"),
            ("a:x", "urn:a:x"),
            ("b:x", "urn:b:x"),
            ("<https://example.com/a#b>", "https://example.com/a#b"),
        ] {
            assert_eq!(curies.expand(name).unwrap(), iri);
        }
        assert!(["dcterms:title", "word", "GO:", "GO:a b"].iter().all(|name| curies.expand(name).is_err()));
        assert!(Curies::default().expand("GO:1").is_err());
    }
}
