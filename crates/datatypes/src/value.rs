//! Data values. Each is held in a normal form, so the derived `Eq` and `Hash` are OWL 2 identity.

use crate::decimal::Decimal;
use crate::duration::Duration;
use crate::float::Width;
use crate::language_tag::LanguageTag;
use crate::moment::Moment;
use crate::number::Number;
use crate::xml::Fragment;
use crate::{Datatype, DatatypeSet, string};

/// A data value. `==` is identity, which is finer than XSD's equality: the two floating-point zeros differ, as do two
/// times that name one instant in different zones. NaN is identical to itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value<'a>(pub(crate) Primitive<'a>);

/// One variant for each of the pairwise disjoint value spaces.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive<'a> {
    String(&'a str),
    TaggedString(&'a str, LanguageTag),
    Decimal(Decimal<'a>),
    /// A rational that is no decimal.
    Fraction(Number),
    /// By its rank.
    Float(Width, i64),
    Boolean(bool),
    HexBinary(Vec<u8>),
    Base64Binary(Vec<u8>),
    AnyUri(&'a str),
    Moment(Moment),
    Duration(Duration),
    Xml(Fragment<'a>),
    /// A literal that does not fit its datatype stands for itself, and is in no datatype but `rdfs:Literal`.
    IllTyped(&'a str, Datatype),
}

impl Value<'_> {
    /// Every datatype whose value space holds this value, `rdfs:Literal` included. The datatype that the literal was
    /// written with plays no part.
    pub fn datatypes(&self) -> DatatypeSet {
        let datatypes = match &self.0 {
            Primitive::String(text) => string::datatypes(text).with(Datatype::PlainLiteral),
            Primitive::TaggedString(..) => DatatypeSet::of(Datatype::PlainLiteral).with(Datatype::LangString),
            Primitive::Decimal(number) => number.datatypes(),
            Primitive::Fraction(_) => DatatypeSet::of(Datatype::Rational).with(Datatype::Real),
            Primitive::Float(width, _) => DatatypeSet::of(width.datatype()),
            Primitive::Boolean(_) => DatatypeSet::of(Datatype::Boolean),
            Primitive::HexBinary(_) => DatatypeSet::of(Datatype::HexBinary),
            Primitive::Base64Binary(_) => DatatypeSet::of(Datatype::Base64Binary),
            Primitive::AnyUri(_) => DatatypeSet::of(Datatype::AnyUri),
            Primitive::Moment(moment) => moment.datatypes(),
            Primitive::Duration(duration) => duration.datatypes(),
            Primitive::Xml(_) => DatatypeSet::of(Datatype::XmlLiteral),
            Primitive::IllTyped(..) => DatatypeSet::default(),
        };
        datatypes.with(Datatype::Literal)
    }

    /// The text and the lower-case language tag, if this is a string.
    ///
    /// ```
    /// use surnia_datatypes::{Datatype, Reading, read};
    ///
    /// let Reading::Value(value) = read("owl@en-GB", Datatype::PlainLiteral.iri(), None) else { panic!() };
    /// assert_eq!(value.as_text(), Some(("owl", Some("en-gb"))));
    /// ```
    pub fn as_text(&self) -> Option<(&str, Option<&str>)> {
        match &self.0 {
            Primitive::String(text) => Some((text, None)),
            Primitive::TaggedString(text, tag) => Some((text, Some(tag.as_str()))),
            _ => None,
        }
    }
}
