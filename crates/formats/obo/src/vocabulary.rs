//! The annotation properties that tags stand for.

use surnia_datatypes::Datatype;

macro_rules! obo {
    ($local:literal) => {
        concat!("http://purl.obolibrary.org/obo/", $local)
    };
}

macro_rules! oio {
    ($local:literal) => {
        concat!("http://www.geneontology.org/formats/oboInOwl#", $local)
    };
}

pub(crate) const OBO: &str = obo!("");
/// The namespace of every tag that has no other property.
pub(crate) const OBO_IN_OWL: &str = oio!("");
pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(crate) const OBSOLESCENCE_REASON: &str = obo!("IAO_0000231");
pub(crate) const TERMS_MERGED: &str = obo!("IAO_0000227");
pub(crate) const REPLACED_BY: &str = obo!("IAO_0100001");
pub(crate) const REVERSIBLE_CHAIN: &str = obo!("IAO_isReversiblePropertyChain");

pub(crate) const VIEW_RELATION: &str = "logical-definition-view-relation";

pub(crate) const SCOPES: [&str; 4] = ["EXACT", "NARROW", "BROAD", "RELATED"];

/// The qualifiers that change what a clause says, and so are no annotations.
pub(crate) const MODIFIERS: [&str; 7] =
    ["cardinality", "minCardinality", "maxCardinality", "all_some", "all_only", "gci_relation", "gci_filler"];

/// A tag whose property is the same in every document.
pub(crate) struct BuiltIn {
    pub tag: &'static str,
    pub iri: &'static str,
    /// The label that the property gets when the tag is used, or "".
    pub label: &'static str,
}

const fn entry(tag: &'static str, iri: &'static str, label: &'static str) -> BuiltIn {
    BuiltIn { tag, iri, label }
}

macro_rules! own {
    ($tag:literal) => {
        entry($tag, oio!($tag), $tag)
    };
    ($tag:literal, $label:literal) => {
        entry($tag, oio!($tag), $label)
    };
}

pub(crate) const BUILT_INS: &[BuiltIn] = &[
    entry("name", "http://www.w3.org/2000/01/rdf-schema#label", ""),
    entry("comment", "http://www.w3.org/2000/01/rdf-schema#comment", ""),
    entry("is_obsolete", "http://www.w3.org/2002/07/owl#deprecated", ""),
    entry("def", obo!("IAO_0000115"), "definition"),
    entry("expand_expression_to", obo!("IAO_0000424"), "expand expression to"),
    entry("expand_assertion_to", obo!("IAO_0000425"), "expand assertion to"),
    entry("is_anti_symmetric", obo!("IAO_0000427"), "antisymmetric property"),
    entry("replaced_by", REPLACED_BY, "term replaced by"),
    entry("format-version", oio!("hasOBOFormatVersion"), "has_obo_format_version"),
    entry("namespace", oio!("hasOBONamespace"), "has_obo_namespace"),
    entry("xref", oio!("hasDbXref"), "database_cross_reference"),
    entry("alt_id", oio!("hasAlternativeId"), "has_alternative_id"),
    entry("subset", oio!("inSubset"), "in_subset"),
    entry("scope", oio!("hasScope"), "has_scope"),
    entry("EXACT", oio!("hasExactSynonym"), "has_exact_synonym"),
    entry("NARROW", oio!("hasNarrowSynonym"), "has_narrow_synonym"),
    entry("BROAD", oio!("hasBroadSynonym"), "has_broad_synonym"),
    entry("RELATED", oio!("hasRelatedSynonym"), "has_related_synonym"),
    entry("has_synonym_type", oio!("hasSynonymType"), "has_synonym_type"),
    entry("subsetdef", oio!("SubsetProperty"), "subset_property"),
    entry("synonymtypedef", oio!("SynonymTypeProperty"), "synonym_type_property"),
    entry("namespace-id-rule", oio!("NamespaceIdRule"), "namespace-id-rule"),
    own!("id"),
    own!("shorthand"),
    own!("consider"),
    own!("created_by", "created by"),
    own!("creation_date", "creation date"),
    own!("logical-definition-view-relation"),
    own!("treat-xrefs-as-is_a"),
    own!("treat-xrefs-as-has-subclass"),
    own!("treat-xrefs-as-relationship"),
    own!("treat-xrefs-as-genus-differentia"),
    own!("treat-xrefs-as-reverse-genus-differentia"),
    own!("treat-xrefs-as-equivalent"),
    own!("date", ""),
    own!("saved-by", ""),
    own!("auto-generated-by", ""),
    own!("default-namespace", ""),
    own!("builtin", ""),
    own!("disjoint_over", ""),
    own!("is_anonymous", ""),
    own!("is_cyclic", ""),
    own!("is_metadata_tag", ""),
    own!("is_class_level", ""),
    own!("is_reflexive", ""),
    own!("is_symmetric", ""),
    own!("is_asymmetric", ""),
    own!("is_transitive", ""),
    own!("is_functional", ""),
    own!("is_inverse_functional", ""),
];

pub(crate) fn built_in(tag: &str) -> Option<&'static BuiltIn> {
    BUILT_INS.iter().find(|built_in| built_in.tag == tag)
}

/// The tags that give an axiom when they are true, and an annotation when they are false.
pub(crate) const CHARACTERISTICS: [(&str, surnia_owl::Tag); 6] = {
    use surnia_owl::Tag::*;
    [
        ("is_reflexive", ReflexiveObjectProperty),
        ("is_symmetric", SymmetricObjectProperty),
        ("is_asymmetric", AsymmetricObjectProperty),
        ("is_transitive", TransitiveObjectProperty),
        ("is_functional", FunctionalObjectProperty),
        ("is_inverse_functional", InverseFunctionalObjectProperty),
    ]
};

/// Whether a tag's value is `true` or `false` in any stanza.
pub(crate) fn is_term_flag(tag: &str) -> bool {
    matches!(tag, "is_obsolete" | "is_anonymous" | "builtin")
}

/// Whether a tag's value is `true` or `false` in a typedef.
pub(crate) fn is_flag(tag: &str) -> bool {
    is_term_flag(tag)
        || matches!(tag, "is_cyclic" | "is_anti_symmetric" | "is_metadata_tag" | "is_class_level")
        || CHARACTERISTICS.iter().any(|&(name, _)| name == tag)
}

/// Whether a datatype is in the datatype map of OWL 2, and is not `rdf:PlainLiteral`.
pub(crate) fn is_owl_datatype(iri: &str) -> bool {
    Datatype::from_iri(iri).is_some_and(|datatype| datatype.is_in_owl_2() && datatype != Datatype::PlainLiteral)
}

/// A header's date as `dd:MM:yyyy HH:mm`, if it has those five numbers.
pub(crate) fn padded_date(date: &str) -> Option<String> {
    let numbers: Option<Vec<u16>> = date.splitn(5, [':', ' ']).map(|number| number.parse().ok()).collect();
    let [day, month, year, hour, minute] = numbers?[..] else { return None };
    Some(format!("{day:02}:{month:02}:{year:04} {hour:02}:{minute:02}"))
}
