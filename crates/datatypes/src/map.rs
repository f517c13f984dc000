//! Which datatypes a set of rules recognises, and how it reads their literals.

use crate::value::Primitive;
use crate::{Datatype, Reading, Value, read};

/// A datatype map for rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DatatypeMap {
    /// Every [`Datatype`], read as by [`read`]. All reasoning uses this one.
    Full,
    /// That of the plain closure under the OWL 2 RL/RDF rules: the datatypes of OWL 2 RL, where an ill-typed literal
    /// has no value. As in XSD 1.0, which the test suite of those rules follows, a float beyond its range and a URI
    /// with a malformed scheme are ill-typed.
    Owl2Rl,
}

impl DatatypeMap {
    /// The datatypes, in the order of [`Datatype::ALL`].
    pub fn datatypes(self) -> &'static [Datatype] {
        match self {
            Self::Full => &Datatype::ALL,
            Self::Owl2Rl => Datatype::OF_RL,
        }
    }

    /// The datatype that a full IRI names, if this map has it.
    pub fn datatype(self, iri: &str) -> Option<Datatype> {
        Datatype::from_iri(iri).filter(|datatype| self == Self::Full || datatype.is_in_rl())
    }

    /// What a literal denotes under this map.
    pub fn read<'a>(self, lexical: &'a str, datatype: &str, language: Option<&'a str>) -> Reading<'a> {
        if self == Self::Full || language.is_some() {
            return read(lexical, datatype, language);
        }
        if self.datatype(datatype).is_none() {
            return Reading::Unknown;
        }
        match read(lexical, datatype, None) {
            Reading::Value(value) if !is_in_xsd_1_0(lexical, &value) => Reading::NoValue,
            reading => reading,
        }
    }
}

fn is_in_xsd_1_0(lexical: &str, value: &Value<'_>) -> bool {
    match value.0 {
        Primitive::IllTyped(..) => false,
        Primitive::Float(width, rank) => !width.is_out_of_range(lexical, rank),
        Primitive::AnyUri(uri) => {
            uri.split_once(':').is_none_or(|(start, _)| start.contains(['/', '?', '#']) || is_scheme(start))
        }
        _ => true,
    }
}

fn is_scheme(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.'))
}
