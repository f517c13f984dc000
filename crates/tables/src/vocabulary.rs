//! The terms that have the same id in every dictionary.
//!
//! They have the lowest ids, so each represents any set of equal terms that holds it and no earlier one.

use crate::TermId;

macro_rules! namespace {
    (rdf) => {
        "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    };
    (rdfs) => {
        "http://www.w3.org/2000/01/rdf-schema#"
    };
    (owl) => {
        "http://www.w3.org/2002/07/owl#"
    };
}

macro_rules! vocabulary {
    ($($name:ident = $prefix:ident : $local:ident,)*) => {
        #[expect(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($name,)* }
        $(
            #[doc = concat!("`", stringify!($prefix), ":", stringify!($local), "`")]
            pub const $name: TermId = TermId(Position::$name as u32);
        )*
        pub(crate) const TEXTS: &[&str] = &[$(concat!("<", namespace!($prefix), stringify!($local), ">"),)*];
    };
}

vocabulary! {
    TYPE = rdf:type,
    SAME_AS = owl:sameAs,
    DIFFERENT_FROM = owl:differentFrom,
    FIRST = rdf:first,
    REST = rdf:rest,
    NIL = rdf:nil,
    SUB_CLASS_OF = rdfs:subClassOf,
    SUB_PROPERTY_OF = rdfs:subPropertyOf,
    DOMAIN = rdfs:domain,
    RANGE = rdfs:range,
    EQUIVALENT_CLASS = owl:equivalentClass,
    EQUIVALENT_PROPERTY = owl:equivalentProperty,
    THING = owl:Thing,
    NOTHING = owl:Nothing,
    TOP_OBJECT_PROPERTY = owl:topObjectProperty,
    TOP_DATA_PROPERTY = owl:topDataProperty,
    BOTTOM_OBJECT_PROPERTY = owl:bottomObjectProperty,
    BOTTOM_DATA_PROPERTY = owl:bottomDataProperty,
    ANNOTATION_PROPERTY = owl:AnnotationProperty,
    OBJECT_PROPERTY = owl:ObjectProperty,
    DATATYPE_PROPERTY = owl:DatatypeProperty,
    NAMED_INDIVIDUAL = owl:NamedIndividual,
    ONTOLOGY = owl:Ontology,
    IMPORTS = owl:imports,
    VERSION_IRI = owl:versionIRI,
    CLASS = owl:Class,
    DATATYPE = rdfs:Datatype,
    DISJOINT_WITH = owl:disjointWith,
    COMPLEMENT_OF = owl:complementOf,
    INTERSECTION_OF = owl:intersectionOf,
    UNION_OF = owl:unionOf,
    ONE_OF = owl:oneOf,
    MEMBERS = owl:members,
    DISTINCT_MEMBERS = owl:distinctMembers,
    RESTRICTION = owl:Restriction,
    ON_PROPERTY = owl:onProperty,
    ON_CLASS = owl:onClass,
    SOME_VALUES_FROM = owl:someValuesFrom,
    ALL_VALUES_FROM = owl:allValuesFrom,
    HAS_VALUE = owl:hasValue,
    ANNOTATED_SOURCE = owl:annotatedSource,
    ANNOTATED_TARGET = owl:annotatedTarget,
    LABEL = rdfs:label,
    COMMENT = rdfs:comment,
    SEE_ALSO = rdfs:seeAlso,
    IS_DEFINED_BY = rdfs:isDefinedBy,
    DEPRECATED = owl:deprecated,
    VERSION_INFO = owl:versionInfo,
    PRIOR_VERSION = owl:priorVersion,
    BACKWARD_COMPATIBLE_WITH = owl:backwardCompatibleWith,
    INCOMPATIBLE_WITH = owl:incompatibleWith,
}

/// The built-in annotation properties.
pub const ANNOTATION_PROPERTIES: [TermId; 9] = [
    LABEL,
    COMMENT,
    SEE_ALSO,
    IS_DEFINED_BY,
    DEPRECATED,
    VERSION_INFO,
    PRIOR_VERSION,
    BACKWARD_COMPATIBLE_WITH,
    INCOMPATIBLE_WITH,
];

/// The prefixes of OWL's reserved vocabulary, with their namespaces.
pub const PREFIXES: [(&str, &str); 4] = [
    ("rdf", namespace!(rdf)),
    ("rdfs", namespace!(rdfs)),
    ("owl", namespace!(owl)),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

/// Whether an IRI belongs to RDF, RDFS, OWL or XML Schema.
pub fn is_reserved(iri: &str) -> bool {
    PREFIXES.iter().any(|(_, namespace)| iri.starts_with(namespace))
}

/// Whether a predicate is reserved for the syntax of RDF and OWL. The other reserved ones, such as `rdfs:label`,
/// `rdf:value` and `owl:topObjectProperty`, link data as any property does.
pub fn is_syntax(predicate: &str) -> bool {
    let Some((prefix, name)) =
        PREFIXES.iter().find_map(|(prefix, namespace)| Some((*prefix, predicate.strip_prefix(namespace)?)))
    else {
        return false;
    };
    match prefix {
        "rdf" => matches!(name, "type" | "first" | "rest" | "langRange"),
        "rdfs" => !matches!(name, "label" | "comment" | "seeAlso" | "isDefinedBy" | "member"),
        "owl" => !matches!(
            name,
            "deprecated"
                | "versionInfo"
                | "priorVersion"
                | "backwardCompatibleWith"
                | "incompatibleWith"
                | "topObjectProperty"
                | "topDataProperty"
                | "bottomObjectProperty"
                | "bottomDataProperty"
        ),
        _ => true,
    }
}

/// A term's text for people: reserved IRIs get their usual prefix.
pub fn abbreviate(text: &str) -> String {
    let (front, iri) = match text.rfind('<') {
        Some(start) if text.ends_with('>') => (&text[..start], &text[start + 1..text.len() - 1]),
        _ => return text.to_owned(),
    };
    PREFIXES
        .iter()
        .find_map(|(prefix, namespace)| Some(format!("{front}{prefix}:{}", iri.strip_prefix(namespace)?)))
        .unwrap_or_else(|| text.to_owned())
}
