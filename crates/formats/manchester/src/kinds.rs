//! What a name may stand for. The syntax does not say, and punning lets it be several things.

use hashbrown::HashMap;
use surnia_owl::{Side, Tag};
use surnia_tables::TermId;
use surnia_tables::vocabulary::{self, PREFIXES};

pub(crate) const XSD: &str = PREFIXES[3].1;
pub(crate) const SWRLB: &str = "http://www.w3.org/2003/11/swrlb#";
/// The namespace of a variable that is written without one.
pub(crate) const VARIABLES: &str = "urn:swrl:var#";

/// A set of kinds of entity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kinds(u8);

impl Kinds {
    /// The set of one kind, or none if the tag is no entity's.
    pub fn of(tag: Tag) -> Self {
        Self(if tag.is_entity() { 1 << (tag as u8 - Tag::Class as u8) } else { 0 })
    }

    /// What an IRI is without a declaration.
    pub fn built_in(iri: &str, term: Option<TermId>) -> Self {
        use vocabulary::*;
        Self::of(match term {
            Some(THING | NOTHING) => Tag::Class,
            Some(TOP_OBJECT_PROPERTY | BOTTOM_OBJECT_PROPERTY) => Tag::ObjectProperty,
            Some(TOP_DATA_PROPERTY | BOTTOM_DATA_PROPERTY) => Tag::DataProperty,
            Some(term) if ANNOTATION_PROPERTIES.contains(&term) => Tag::AnnotationProperty,
            _ if iri.starts_with(XSD) => Tag::Datatype,
            _ => match PREFIXES.iter().find_map(|(prefix, namespace)| Some((*prefix, iri.strip_prefix(namespace)?))) {
                Some(
                    ("rdf", "PlainLiteral" | "XMLLiteral" | "langString" | "HTML")
                    | ("rdfs", "Literal")
                    | ("owl", "real" | "rational"),
                ) => Tag::Datatype,
                _ => return Self::default(),
            },
        })
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Adds the kinds that other documents give a name, where they do not contradict its own.
    pub fn or(self, elsewhere: Self) -> Self {
        let mut taken = elsewhere.0;
        for [object, data] in [[Tag::ObjectProperty, Tag::DataProperty], [Tag::Class, Tag::Datatype]] {
            if self.has(object) || self.has(data) {
                taken &= !(Self::of(object).0 | Self::of(data).0);
            }
        }
        Self(self.0 | taken)
    }

    pub fn has(self, tag: Tag) -> bool {
        self.0 & Self::of(tag).0 != 0
    }

    pub fn count(self) -> u32 {
        self.0.count_ones()
    }

    /// The side, if the set has just one of the two kinds.
    pub fn side(self, object: Tag, data: Tag) -> Option<Side> {
        match (self.has(object), self.has(data)) {
            (true, false) => Some(Side::Object),
            (false, true) => Some(Side::Data),
            _ => None,
        }
    }

    pub fn iter(self) -> impl Iterator<Item = Tag> {
        Tag::ENTITIES.into_iter().map(|(tag, _)| tag).filter(move |&tag| self.has(tag))
    }
}

/// The kinds of entity that some documents give to IRIs.
#[derive(Clone, Default)]
pub struct Declarations(HashMap<String, Kinds>);

impl Declarations {
    /// Notes that an IRI is an entity of a kind.
    pub fn insert(&mut self, iri: &str, kind: Tag) {
        let kinds = self.0.entry_ref(iri).or_default();
        *kinds = kinds.with(Kinds::of(kind));
    }

    /// Adds those of further documents.
    pub fn add(&mut self, other: &Self) {
        for (iri, kinds) in &other.0 {
            for kind in kinds.iter() {
                self.insert(iri, kind);
            }
        }
    }

    pub(crate) fn get(&self, iri: &str) -> Option<Kinds> {
        self.0.get(iri).copied()
    }
}

/// The kind and the namespace of a built-in entity that may be written without its prefix.
pub(crate) fn unprefixed(name: &str) -> Option<(Tag, &'static str)> {
    match name {
        "Thing" | "Nothing" => Some((Tag::Class, PREFIXES[2].1)),
        "Literal" => Some((Tag::Datatype, PREFIXES[1].1)),
        "PlainLiteral" => Some((Tag::Datatype, PREFIXES[0].1)),
        "integer" | "decimal" | "float" | "string" | "double" | "boolean" | "int" | "long" | "short" | "byte"
        | "nonNegativeInteger" | "positiveInteger" | "dateTime" | "anyURI" => Some((Tag::Datatype, XSD)),
        _ => None,
    }
}

/// The namespace of a prefix that needs no declaration.
pub(crate) fn usual_namespace(prefix: &str) -> Option<&'static str> {
    PREFIXES.into_iter().chain([("swrlb", SWRLB)]).find(|&(usual, _)| usual == prefix).map(|(_, namespace)| namespace)
}

pub(crate) fn describe(tag: Tag) -> &'static str {
    match tag {
        Tag::Class => "a class",
        Tag::Datatype => "a datatype",
        Tag::ObjectProperty => "an object property",
        Tag::DataProperty => "a data property",
        Tag::AnnotationProperty => "an annotation property",
        Tag::NamedIndividual => "an individual",
        _ => "a name",
    }
}
