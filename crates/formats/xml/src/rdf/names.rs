//! What the names of elements and attributes mean. A document has few, so each is worked out once.

use hashbrown::HashMap;

use super::Sink;
use super::terms::Terms;
use crate::xml::{Location, RDF_NAMESPACE, Scope, Unlocated, excerpt, is_name};

/// RDF 1.2 takes the direction of a text from this namespace.
pub(super) const ITS_NAMESPACE: &str = "http://www.w3.org/2005/11/its";

/// The classes and properties of RDF, besides `rdf:type` and those for the members of a container.
const VOCABULARY: &str = "Alt Bag CompoundLiteral HTML JSON List PlainLiteral Property Seq Statement XMLLiteral direction \
    dirLangString first langRange langString language nil object predicate reifies rest subject value";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Name {
    /// A class or a property.
    Term(u32),
    /// One that may be meant as syntax: it is in the namespace of RDF but not in its vocabulary, or in that of ITS.
    Suspect(u32),
    Root,
    Description,
    Li,
    About,
    Id,
    NodeId,
    Resource,
    Datatype,
    ParseType,
    BagId,
    /// `rdf:aboutEach` or `rdf:aboutEachPrefix`
    AboutEach,
    Type,
}

impl Name {
    /// The meaning of a local name in the RDF namespace, if the grammar gives it one.
    pub fn of_rdf(local: &str) -> Option<Self> {
        Some(match local {
            "RDF" => Self::Root,
            "Description" => Self::Description,
            "li" => Self::Li,
            "about" => Self::About,
            "ID" => Self::Id,
            "nodeID" => Self::NodeId,
            "resource" => Self::Resource,
            "datatype" => Self::Datatype,
            "parseType" => Self::ParseType,
            "bagID" => Self::BagId,
            "aboutEach" | "aboutEachPrefix" => Self::AboutEach,
            "type" => Self::Type,
            _ => return None,
        })
    }
}

/// The meaning of each name as written, with the version of the namespaces for which it holds.
#[derive(Default)]
pub(super) struct Names(HashMap<Box<str>, (u64, Name)>);

impl Names {
    /// A name without a prefix is taken to be in the default namespace.
    #[inline]
    pub fn get(
        &mut self,
        written: &str,
        terms: &mut Terms<'_, impl Sink>,
        scope: &Scope,
        location: &Location<'_>,
    ) -> Result<Name, Unlocated> {
        match self.0.get(written) {
            Some(&(version, name)) if version == scope.namespaces.version => Ok(name),
            _ => {
                let name = meaning(written, terms, scope, location)?;
                self.0.insert(written.into(), (scope.namespaces.version, name));
                Ok(name)
            }
        }
    }
}

#[cold]
fn meaning(
    written: &str,
    terms: &mut Terms<'_, impl Sink>,
    scope: &Scope,
    location: &Location<'_>,
) -> Result<Name, Unlocated> {
    let (prefix, local) = written.split_once(':').unwrap_or(("", written));
    let namespace = scope.namespaces.namespace(prefix);
    if written.is_empty() || written.contains(['<', '>', '&', '"', '\'', '/', '=']) {
        return Err(Unlocated::new(format_args!("`{}` is not an XML name", excerpt(written)))
            .with_hint("a `<` in text must be written `&lt;`"));
    }
    match (prefix, namespace) {
        ("", "") => return Err(Unlocated::new(format_args!("the element `{}` has no namespace", excerpt(written)))),
        (_, "") => {
            let prefix = excerpt(prefix);
            return Err(Unlocated::new(format_args!("the prefix `{prefix}:` is not declared"))
                .with_hint(&format!("put `xmlns:{prefix}=\"IRI\"` into the root element")));
        }
        _ if !is_name(local) => {
            location.repair(terms.notes, "a name is not an XML name, and was taken as it is", written);
        }
        _ => {}
    }
    let iri = [namespace, local].concat();
    let in_rdf = iri.strip_prefix(RDF_NAMESPACE);
    if let Some(name) = in_rdf.and_then(Name::of_rdf) {
        return Ok(name);
    }
    let term = terms.iri(&iri, scope, location)?;
    let is_suspect = namespace == ITS_NAMESPACE || in_rdf.is_some_and(|local| !is_in_vocabulary(local));
    Ok(if is_suspect { Name::Suspect(term) } else { Name::Term(term) })
}

fn is_in_vocabulary(local: &str) -> bool {
    let is_member = local.strip_prefix('_').is_some_and(|number| number.parse::<u64>().is_ok());
    is_member || VOCABULARY.split(' ').any(|word| word == local)
}
