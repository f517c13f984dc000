//! From ids to IRIs. The writer checks each id that it chooses against this.

use std::collections::BTreeMap;
use std::fmt::Write;

use surnia_owl::Tag;
use surnia_tables::vocabulary::PREFIXES;

use crate::vocabulary::OBO;

/// What a header says about ids.
pub(crate) struct IdSpaces {
    /// The namespace of the ids without a prefix.
    pub unprefixed: String,
    /// The namespace of each `idspace`.
    pub declared: BTreeMap<String, String>,
}

impl IdSpaces {
    /// Takes the value of the `ontology` tag.
    pub fn new(ontology: Option<&str>) -> Self {
        Self { unprefixed: format!("{OBO}{}#", ontology.unwrap_or("TEMP")), declared: BTreeMap::new() }
    }

    /// Replaces `iri` with that of an id, and tells whether it is certain to be valid.
    pub fn expand(&self, id: &str, iri: &mut String) -> bool {
        iri.clear();
        let Some(colon) = id.bytes().position(|byte| byte == b':') else {
            iri.push_str(&self.unprefixed);
            push_encoded(iri, id);
            return false;
        };
        let prefix = &id[..colon];
        let local = &id[colon + 1..];
        if is_scheme(prefix) {
            iri.push_str(id);
            return false;
        }
        let reserved = PREFIXES.iter().find(|(reserved, _)| *reserved == prefix).map(|(_, namespace)| *namespace);
        let namespace = reserved.or_else(|| self.declared.get(prefix).map(String::as_str));
        match namespace {
            Some(namespace) => iri.push_str(namespace),
            None => iri.extend([OBO, prefix, if local.bytes().any(|byte| byte == b'_') { "_#" } else { "_" }]),
        }
        push_encoded(iri, local);
        namespace.is_none() && prefix.bytes().all(is_unencoded)
    }
}

/// Whether an id with this prefix is an IRI already.
pub(crate) fn is_scheme(prefix: &str) -> bool {
    matches!(prefix, "http" | "https" | "ftp" | "urn")
}

pub(crate) fn is_unencoded(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'*' | b'_')
}

fn push_encoded(iri: &mut String, local: &str) {
    if local.bytes().all(is_unencoded) {
        return iri.push_str(local);
    }
    for byte in local.bytes() {
        if is_unencoded(byte) {
            iri.push(byte.into());
        } else {
            write!(iri, "%{byte:02X}").expect("a String accepts every write");
        }
    }
}

pub(crate) fn ontology_iri(ontology: &str) -> String {
    if ontology.contains(':') { ontology.to_owned() } else { format!("{OBO}{ontology}.owl") }
}

pub(crate) fn version_iri(ontology: &str, version: &str) -> String {
    format!("{OBO}{ontology}/{version}/{ontology}.owl")
}

/// The `data-version` for a version IRI. It reads back only if the IRI has the form of [`version_iri`].
pub(crate) fn data_version(ontology: &str, version_iri: &str) -> String {
    let path = version_iri.strip_prefix(OBO).unwrap_or(version_iri);
    path.replacen(&format!("{ontology}/"), "", 1).replace(&format!("/{ontology}.owl"), "")
}

/// Whether an xref of a typedef goes before the others in naming it.
pub(crate) fn is_preferred(xref: &str) -> bool {
    xref.starts_with("RO") || xref.starts_with("BFO")
}

/// The id whose IRI a typedef with these xrefs has. The first xref to the Relation Ontology names any typedef. One
/// without a prefix is otherwise named by its last preferred xref, or else by its first xref.
pub(crate) fn relation_id<'a>(id: &'a str, xrefs: &'a [impl AsRef<str>]) -> &'a str {
    let xrefs = xrefs.iter().map(AsRef::as_ref);
    if let Some(xref) = xrefs.clone().find(|xref| xref.starts_with("RO:")) {
        return xref;
    }
    if id.contains(':') {
        return id;
    }
    let mut others = xrefs.filter(|&xref| xref != id);
    others.clone().rfind(|xref| is_preferred(xref)).or_else(|| others.next()).unwrap_or(id)
}

/// The kinds of entity that an IRI is used as.
#[derive(Clone, Copy, Default)]
pub(crate) struct Kinds(u8);

impl Kinds {
    const fn bit(kind: Tag) -> u8 {
        1 << (kind as u8 - Tag::Class as u8)
    }

    pub fn insert(&mut self, kind: Tag) {
        self.0 |= Self::bit(kind);
    }

    pub fn contains(self, kind: Tag) -> bool {
        self.0 & Self::bit(kind) != 0
    }

    /// Whether the use declares it as this kind. It does not where OWL 2 forbids the pun.
    pub fn implies(self, kind: Tag) -> bool {
        let properties =
            Self::bit(Tag::ObjectProperty) | Self::bit(Tag::DataProperty) | Self::bit(Tag::AnnotationProperty);
        let groups = [properties, Self::bit(Tag::Class) | Self::bit(Tag::Datatype), Self::bit(Tag::NamedIndividual)];
        groups.iter().any(|group| self.0 & group == Self::bit(kind))
    }
}
