//! The lexical-to-value mapping: sends a literal to the parser of its datatype.

use crate::decimal::Decimal;
use crate::duration::Duration;
use crate::float::Width;
use crate::language_tag::{self, LanguageTag};
use crate::moment::{Fields, Moment};
use crate::value::Primitive;
use crate::xml::Fragment;
use crate::{Datatype, Value, binary, rational};

/// What a literal denotes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading<'a> {
    /// The literal denotes this value.
    Value(Value<'a>),
    /// The literal is ill-typed under [`DatatypeMap::Owl2Rl`](crate::DatatypeMap::Owl2Rl).
    NoValue,
    /// The datatype is not known, or is `rdfs:Literal`, which has no lexical space. Or the value is too large to read.
    Unknown,
}

impl Reading<'_> {
    /// Whether the text is outside the lexical space of its datatype.
    pub fn is_ill_typed(&self) -> bool {
        matches!(self, Self::NoValue | Self::Value(Value(Primitive::IllTyped(..))))
    }
}

/// Why a text gives no value of its datatype.
pub(crate) enum Failure {
    IllTyped,
    TooLarge,
}

/// Reads the literal with this lexical form and datatype IRI. An ill-typed one has a value of its own.
///
/// With a `language` the datatype is taken to be `rdf:langString`, and the result is always a value: RDF has no
/// ill-typed language-tagged strings, and leaves the form of the tag to the parser. An empty tag is no tag.
pub fn read<'a>(lexical: &'a str, datatype: &str, language: Option<&'a str>) -> Reading<'a> {
    if let Some(tag) = language {
        return Reading::Value(Value(text(lexical, tag)));
    }
    // Most literals are plain strings.
    if datatype == Datatype::String.iri() {
        return Reading::Value(Value(Primitive::String(lexical)));
    }
    match Datatype::from_iri(datatype) {
        None | Some(Datatype::Literal) => Reading::Unknown,
        Some(datatype) => match parse(lexical, datatype) {
            Ok(primitive) => Reading::Value(Value(primitive)),
            Err(Failure::IllTyped) => Reading::Value(Value(Primitive::IllTyped(lexical, datatype))),
            Err(Failure::TooLarge) => Reading::Unknown,
        },
    }
}

fn parse(lexical: &str, datatype: Datatype) -> Result<Primitive<'_>, Failure> {
    use Datatype as D;
    // A derived datatype accepts the lexical forms of its base whose values it holds.
    let restrict = |base| Some(Value(base)).filter(|value| value.datatypes().contains(datatype)).map(|value| value.0);
    let moment = |fields| Moment::parse(fields, lexical).map(Primitive::Moment);
    let float = |width: Width| width.parse(lexical).map(|rank| Primitive::Float(width, rank));
    let primitive = match datatype {
        // These have values, but no lexical forms without a language tag.
        D::Literal | D::Real | D::LangString => None,
        D::PlainLiteral => plain_literal(lexical),
        D::XmlLiteral => Fragment::parse(lexical).map(Primitive::Xml),
        D::Rational => Some(rational::parse(lexical)?),
        D::Decimal => Decimal::parse(lexical).map(Primitive::Decimal),
        D::Integer => Decimal::parse_integer(lexical).map(Primitive::Decimal),
        D::NonNegativeInteger
        | D::NonPositiveInteger
        | D::PositiveInteger
        | D::NegativeInteger
        | D::Long
        | D::Int
        | D::Short
        | D::Byte
        | D::UnsignedLong
        | D::UnsignedInt
        | D::UnsignedShort
        | D::UnsignedByte => Decimal::parse_integer(lexical).map(Primitive::Decimal).and_then(restrict),
        D::Float => float(Width::Single),
        D::Double => float(Width::Double),
        D::String => Some(Primitive::String(lexical)),
        D::NormalizedString | D::Token | D::Language | D::Name | D::NcName | D::NmToken => {
            restrict(Primitive::String(lexical))
        }
        D::Boolean => boolean(lexical).map(Primitive::Boolean),
        D::HexBinary => binary::parse_hex(lexical).map(Primitive::HexBinary),
        D::Base64Binary => binary::parse_base64(lexical).map(Primitive::Base64Binary),
        // XSD 1.1 takes every string as it is: no case is folded and no escape is decoded.
        D::AnyUri => Some(Primitive::AnyUri(lexical)),
        D::DateTime => Some(moment(Fields::DateTime)?),
        D::DateTimeStamp => restrict(moment(Fields::DateTime)?),
        D::Date => Some(moment(Fields::Date)?),
        D::Time => Some(moment(Fields::Time)?),
        D::GYear => Some(moment(Fields::Year)?),
        D::GYearMonth => Some(moment(Fields::YearMonth)?),
        D::GMonth => Some(moment(Fields::Month)?),
        D::GMonthDay => Some(moment(Fields::MonthDay)?),
        D::GDay => Some(moment(Fields::Day)?),
        D::Duration | D::YearMonthDuration | D::DayTimeDuration => {
            Some(Primitive::Duration(Duration::parse(datatype, lexical)?))
        }
    };
    primitive.ok_or(Failure::IllTyped)
}

fn text<'a>(text: &'a str, tag: &str) -> Primitive<'a> {
    if tag.is_empty() { Primitive::String(text) } else { Primitive::TaggedString(text, LanguageTag::new(tag)) }
}

fn plain_literal(lexical: &str) -> Option<Primitive<'_>> {
    let (body, tag) = lexical.rsplit_once('@')?;
    (tag.is_empty() || language_tag::is_well_formed(tag)).then(|| text(body, tag))
}

fn boolean(lexical: &str) -> Option<bool> {
    match lexical {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}
