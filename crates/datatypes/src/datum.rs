//! Data values that own their parts.

use std::sync::Arc;

use crate::duration::Duration;
use crate::float::Width;
use crate::moment::Moment;
use crate::number::Number;
use crate::unsupported::Unsupported;
use crate::value::Primitive;
use crate::{Datatype, Reading, limits};

/// A data value, owned and canonical: `Eq` and `Hash` are OWL 2 identity. It displays as a literal in Turtle form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Datum(pub(crate) Value);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Number(Number),
    /// By its rank.
    Float(Width, i64),
    Boolean(bool),
    String(Arc<str>),
    /// A string and a language tag, which is in lower case and not empty.
    Tagged(Arc<str>, Arc<str>),
    Uri(Arc<str>),
    Hex(Arc<[u8]>),
    Base64(Arc<[u8]>),
    Moment(Moment),
    Duration(Arc<Duration>),
    /// In canonical form.
    Xml(Arc<str>),
    /// It is in no datatype but `rdfs:Literal`.
    IllTyped(Arc<str>, Datatype),
}

impl Datum {
    /// The value of a literal. With a `language` the datatype is ignored, and an empty tag is no tag.
    ///
    /// `rdfs:Literal` has no literals and counts as unknown.
    pub fn read(lexical: &str, datatype: &str, language: Option<&str>) -> Result<Self, Unsupported> {
        if let Reading::Value(value) = crate::read(lexical, datatype, language) {
            return own(value.0, lexical).map(Self).ok_or(Unsupported::TooLarge);
        }
        match Datatype::from_iri(datatype) {
            None | Some(Datatype::Literal) => Err(Unsupported::UnknownDatatype),
            Some(_) => Err(Unsupported::TooLarge),
        }
    }
}

/// `None` if it is too large.
fn own(value: Primitive<'_>, lexical: &str) -> Option<Value> {
    Some(match value {
        Primitive::String(text) => Value::String(text.into()),
        Primitive::TaggedString(text, tag) => Value::Tagged(text.into(), tag.as_str().into()),
        Primitive::Decimal(digits) => Value::Number(digits.to_number().ok()?),
        Primitive::Fraction(number) => Value::Number(number),
        Primitive::Float(width, rank) => Value::Float(width, rank),
        Primitive::Boolean(truth) => Value::Boolean(truth),
        Primitive::HexBinary(bytes) => Value::Hex(bytes.into()),
        Primitive::Base64Binary(bytes) => Value::Base64(bytes.into()),
        Primitive::AnyUri(text) => Value::Uri(text.into()),
        Primitive::Moment(moment) => Value::Moment(moment),
        Primitive::Duration(duration) => Value::Duration(duration.into()),
        Primitive::IllTyped(text, datatype) => Value::IllTyped(text.into(), datatype),
        Primitive::Xml(fragment) => {
            let max_bytes = lexical.len().saturating_mul(limits::XML_GROWTH).saturating_add(limits::XML_SLACK);
            Value::Xml(fragment.canonical(max_bytes)?.into())
        }
    })
}
