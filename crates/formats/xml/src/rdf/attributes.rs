//! Sorts the attributes of an element into those of the grammar and those that are properties.

use super::Sink;
use super::names::{ITS_NAMESPACE, Name, Names};
use super::terms::{Rdf, Terms};
use crate::xml::{Element, Location, RDF_NAMESPACE, Scope, Unlocated, excerpt};

/// The two kinds of element that have attributes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Node,
    Property,
}

#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub about: Option<&'a str>,
    pub id: Option<&'a str>,
    pub node_id: Option<&'a str>,
    pub resource: Option<&'a str>,
    pub datatype: Option<&'a str>,
    pub parse_type: Option<&'a str>,
    /// The predicate and the object that each other attribute gives.
    pub properties: Vec<[u32; 2]>,
}

impl<'a> Attributes<'a> {
    #[inline]
    pub fn of(
        element: &'a Element<'_>,
        owner: Owner,
        names: &mut Names,
        terms: &mut Terms<'_, impl Sink>,
        scope: &Scope,
        location: &Location<'_>,
    ) -> Result<Self, Unlocated> {
        let mut sorted = Self::default();
        for (written, value) in element.attributes.iter().filter(|(name, _)| !is_reserved(name)) {
            let name = if written.bytes().any(|byte| byte == b':') {
                names.get(written, terms, scope, location)?
            } else if let Some(name) = Name::of_rdf(written) {
                location.repair(terms.notes, "an attribute of RDF has no prefix, and was read as if it had", written);
                name
            } else {
                location.loss(terms.notes, "an attribute has no namespace, and was passed over", written);
                continue;
            };
            let slot = match name {
                Name::About => &mut sorted.about,
                Name::Id => &mut sorted.id,
                Name::NodeId => &mut sorted.node_id,
                Name::Resource => &mut sorted.resource,
                Name::Datatype => &mut sorted.datatype,
                Name::ParseType => &mut sorted.parse_type,
                Name::Type => {
                    sorted.properties.push([terms.rdf(Rdf::Type), terms.iri(value, scope, location)?]);
                    continue;
                }
                Name::Term(predicate) => {
                    sorted.properties.push([predicate, terms.literal(value, "", scope.language())]);
                    continue;
                }
                Name::Suspect(predicate) => {
                    check_suspect(written, owner, scope)?;
                    let kind = "an attribute is no name of RDF, and was read as a property";
                    location.repair(terms.notes, kind, written);
                    sorted.properties.push([predicate, terms.literal(value, "", scope.language())]);
                    continue;
                }
                Name::BagId => {
                    location.loss(terms.notes, "rdf:bagID is no longer part of RDF, and was passed over", value);
                    continue;
                }
                Name::Root | Name::Description | Name::Li | Name::AboutEach => {
                    return Err(Unlocated::new(format_args!("`{written}` cannot be an attribute")));
                }
            };
            if slot.replace(value).is_some_and(|other| other != value) {
                return Err(Unlocated::new(format_args!("the attribute `{written}` is given twice")));
            }
        }
        Ok(sorted)
    }
}

/// RDF 1.1 reads an unknown attribute as a property. On a property element that would put a blank node in place of the
/// value, and a misspelt `rdf:about` would take a node's name away.
#[cold]
fn check_suspect(written: &str, owner: Owner, scope: &Scope) -> Result<(), Unlocated> {
    const OF_GRAMMAR: [&str; 6] = ["about", "ID", "nodeID", "resource", "datatype", "parseType"];
    let (namespace, local) = expanded(written, scope);
    if namespace == ITS_NAMESPACE || ["annotation", "annotationNodeID", "version"].contains(&local) {
        return Err(of_rdf_1_2(written));
    }
    let unknown = || Unlocated::new(format_args!("RDF/XML has no attribute `{}`", excerpt(written)));
    match OF_GRAMMAR.iter().find(|known| known.eq_ignore_ascii_case(local)) {
        Some(known) => Err(unknown().with_hint(&format!("write it as rdf:{known}"))),
        None if owner == Owner::Property => {
            Err(unknown().with_hint(&format!("it has rdf:{}", OF_GRAMMAR.join(", rdf:"))))
        }
        None => Ok(()),
    }
}

/// Refuses an attribute of `rdf:RDF` that gives all literals a direction. The mere announcement of a version is harmless.
pub(super) fn check_of_root(written: &str, scope: &Scope) -> Result<(), Unlocated> {
    match expanded(written, scope) {
        (ITS_NAMESPACE, "dir") | (RDF_NAMESPACE, "annotation" | "annotationNodeID") => Err(of_rdf_1_2(written)),
        _ => Ok(()),
    }
}

pub(super) fn of_rdf_1_2(written: &str) -> Unlocated {
    Unlocated::new(format_args!("`{}` is syntax of RDF 1.2, which is not read", excerpt(written)))
        .with_hint("save the file as RDF 1.1")
}

/// The namespace and the local name of an attribute.
fn expanded<'a>(written: &'a str, scope: &'a Scope) -> (&'a str, &'a str) {
    written.split_once(':').map_or(("", written), |(prefix, local)| (scope.namespaces.namespace(prefix), local))
}

/// Whether the name belongs to XML itself, so that RDF/XML makes no triple of it.
pub(super) fn is_reserved(name: &str) -> bool {
    name.as_bytes().get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"xml"))
}
