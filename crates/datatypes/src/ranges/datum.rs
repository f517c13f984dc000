//! Data values, and the reading of literals.

use std::sync::Arc;

use crate::{Datatype, Parts, Reading};

use crate::ranges::duration::Duration;
use crate::ranges::float::{self, Width};
use crate::ranges::moment::Moment;
use crate::ranges::number::Number;
use crate::ranges::{Unsupported, limits};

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
            return own(&value, lexical).map(Self);
        }
        match Datatype::from_iri(datatype) {
            None | Some(Datatype::Literal) => Err(Unsupported::UnknownDatatype),
            Some(_) => Err(Unsupported::TooLarge),
        }
    }
}

fn own(value: &crate::Value<'_>, lexical: &str) -> Result<Value, Unsupported> {
    Ok(match value.parts() {
        Parts::Text(text, None) => Value::String(text.into()),
        Parts::Text(text, Some(tag)) => Value::Tagged(text.into(), tag.into()),
        Parts::Decimal(digits) => Value::Number(Number::from_digits(digits)?),
        Parts::Fraction(above, below) => Value::Number(Number::ratio(above.clone(), below.clone())),
        Parts::Float(number) => Value::Float(Width::Single, float::single_rank(number)),
        Parts::Double(number) => Value::Float(Width::Double, float::double_rank(number)),
        Parts::Boolean(truth) => Value::Boolean(truth),
        Parts::HexBinary(bytes) => Value::Hex(bytes.into()),
        Parts::Base64Binary(bytes) => Value::Base64(bytes.into()),
        Parts::AnyUri(text) => Value::Uri(text.into()),
        Parts::Moment(moment) => Value::Moment(Moment::of(moment)?),
        Parts::Duration(duration) => Value::Duration(Duration::of(duration)?.into()),
        Parts::IllTyped(text, datatype) => Value::IllTyped(text.into(), datatype),
        Parts::Xml => {
            let max_bytes = lexical.len().saturating_mul(limits::XML_GROWTH).saturating_add(limits::XML_SLACK);
            Value::Xml(value.canonical_xml(max_bytes).ok_or(Unsupported::TooLarge)?.into())
        }
    })
}
