//! Prefixed names for writers, and the entities that need no declaration.

use std::collections::BTreeMap;

use surnia_datatypes::Datatype;
use surnia_tables::vocabulary::{self, PREFIXES};

use crate::{Factory, Node, Tag};

/// The prefixes to write with: the four usual ones, and those of a document that every syntax accepts.
pub struct Prefixes(BTreeMap<String, String>);

impl Prefixes {
    /// Takes a document's namespaces by prefix.
    pub fn new(declared: &BTreeMap<String, String>) -> Self {
        let is_portable = |(prefix, namespace): &(&String, &String)| {
            (prefix.is_empty() || prefix.starts_with(|char: char| char.is_ascii_alphabetic()) && is_plain(prefix))
                && oxiri::Iri::parse(namespace.as_str()).is_ok()
                && PREFIXES.iter().all(|(_, usual)| usual != namespace)
        };
        let own = declared.iter().filter(is_portable).map(|(prefix, namespace)| (&**prefix, &**namespace));
        Self(own.chain(PREFIXES).map(|(prefix, namespace)| (prefix.to_owned(), namespace.to_owned())).collect())
    }

    /// Each prefix with its namespace.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(prefix, namespace)| (&**prefix, &**namespace))
    }

    /// A prefix and a local name of letters, digits, `_` and `-` for an IRI, if it has them.
    pub fn shorten<'a>(&'a self, iri: &'a str) -> Option<(&'a str, &'a str)> {
        let names = self.iter().filter_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)));
        names
            .filter(|(_, local)| !local.is_empty() && !local.starts_with('-') && is_plain(local))
            .min_by_key(|(_, local)| local.len())
    }
}

fn is_plain(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
}

/// The parts of an IRI by which the OWL API orders it.
pub fn namespace_and_name(iri: &str) -> (&str, &str) {
    iri.split_at(iri.rfind(['/', '#']).map_or(0, |position| position + 1))
}

/// Whether OWL 2 declares an entity implicitly, by section 5.8 of the Structural Specification.
pub fn is_built_in(entity: Node, factory: &Factory) -> bool {
    use vocabulary::*;
    let Some(term) = entity.term() else { return false };
    match entity.tag() {
        Tag::Class => [THING, NOTHING].contains(&term),
        Tag::ObjectProperty => [TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY].contains(&term),
        Tag::DataProperty => [TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY].contains(&term),
        Tag::AnnotationProperty => ANNOTATION_PROPERTIES.contains(&term),
        Tag::Datatype => factory.iri_of(entity).and_then(Datatype::from_iri).is_some_and(Datatype::is_in_owl_2),
        _ => false,
    }
}
