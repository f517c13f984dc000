//! What ids and values stand for. The reader and the writer must agree on it.

use surnia_owl::resolve;
use surnia_tables::vocabulary::PREFIXES;

pub(crate) const OBO: &str = "http://purl.obolibrary.org/obo/";
pub(crate) const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";
pub(crate) const DEFINITION: &str = "http://purl.obolibrary.org/obo/IAO_0000115";
pub(crate) const XREF: &str = "http://www.geneontology.org/formats/oboInOwl#hasDbXref";
pub(crate) const IN_SUBSET: &str = "http://www.geneontology.org/formats/oboInOwl#inSubset";
pub(crate) const SYNONYM_TYPE: &str = "http://www.geneontology.org/formats/oboInOwl#hasSynonymType";
pub(crate) const ID: &str = "http://www.geneontology.org/formats/oboInOwl#id";
pub(crate) const SHORTHAND: &str = "http://www.geneontology.org/formats/oboInOwl#shorthand";
pub(crate) const DEPRECATED: &str = "http://www.w3.org/2002/07/owl#deprecated";
pub(crate) const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
pub(crate) const BOOLEAN: &str = "http://www.w3.org/2001/XMLSchema#boolean";

/// The `pred` of each kind of synonym, which is also its local name in [`OBO_IN_OWL`].
pub(crate) const SCOPES: [&str; 4] = ["hasExactSynonym", "hasNarrowSynonym", "hasBroadSynonym", "hasRelatedSynonym"];

/// The namespace of a prefix that needs no `@context`.
pub(crate) fn usual_namespace(prefix: &str) -> Option<&'static str> {
    Some(match prefix {
        "obo" => OBO,
        "oboInOwl" | "oio" => OBO_IN_OWL,
        "dc" | "dce" => "http://purl.org/dc/elements/1.1/",
        "dcterms" | "dct" => "http://purl.org/dc/terms/",
        "skos" => "http://www.w3.org/2004/02/skos/core#",
        "foaf" => "http://xmlns.com/foaf/0.1/",
        _ => return PREFIXES.iter().find(|(usual, _)| *usual == prefix).map(|(_, namespace)| *namespace),
    })
}

/// The prefix and the local part of an id that is a CURIE rather than an IRI.
pub(crate) fn curie(id: &str) -> Option<(&str, &str)> {
    id.split_once(':').filter(|(prefix, local)| {
        !local.starts_with("//") && !matches!(*prefix, "http" | "https" | "urn" | "mailto" | "file" | "tag")
    })
}

/// Whether a value stands for an IRI. The format writes IRIs and strings alike, so only its look can tell.
pub(crate) fn looks_like_iri(value: &str) -> bool {
    ["http://", "https://", "urn:"].iter().any(|start| value.starts_with(start))
        && resolve(value, None).is_ok_and(|resolved| !resolved.is_repaired)
}

/// Whether an id or a value stands for an anonymous individual.
pub(crate) fn looks_anonymous(value: &str) -> bool {
    value.starts_with("_:") && !value.contains(char::is_whitespace)
}
