//! What a value is made of, for callers that order values or keep them.

use num_bigint::BigInt;

use crate::value::Primitive;
use crate::{Datatype, Duration, Moment, Value};

/// The contents of a [`Value`], with one variant for each of the disjoint value spaces.
#[derive(Clone, Copy, Debug)]
pub enum Parts<'a> {
    /// A string and its lower-case language tag.
    Text(&'a str, Option<&'a str>),
    /// An `xsd:decimal`.
    Decimal(DecimalParts<'a>),
    /// Any other `owl:rational`: a numerator and a positive denominator, in lowest terms.
    Fraction(&'a BigInt, &'a BigInt),
    /// An `xsd:float`.
    Float(f32),
    /// An `xsd:double`.
    Double(f64),
    /// An `xsd:boolean`.
    Boolean(bool),
    /// An `xsd:hexBinary`.
    HexBinary(&'a [u8]),
    /// An `xsd:base64Binary`.
    Base64Binary(&'a [u8]),
    /// An `xsd:anyURI`.
    AnyUri(&'a str),
    /// A date, a time, or both.
    Moment(Moment<'a>),
    /// An `xsd:duration`.
    Duration(&'a Duration<'a>),
    /// An `rdf:XMLLiteral`, which [`Value::canonical_xml`] writes out.
    Xml,
    /// The text and the datatype of an ill-typed literal.
    IllTyped(&'a str, Datatype),
}

/// The significant digits of a number. Zero has none.
#[derive(Clone, Copy, Debug)]
pub struct DecimalParts<'a> {
    /// Whether the number is below zero.
    pub negative: bool,
    /// The digits before the point, with no leading zero.
    pub whole: &'a str,
    /// The digits after the point, with no trailing zero.
    pub fraction: &'a str,
}

impl Value<'_> {
    /// What this value is made of.
    pub fn parts(&self) -> Parts<'_> {
        match &self.0 {
            Primitive::String(text) => Parts::Text(text, None),
            Primitive::TaggedString(text, tag) => Parts::Text(text, Some(tag.as_str())),
            Primitive::Decimal(number) => Parts::Decimal(number.parts()),
            Primitive::Fraction(terms) => Parts::Fraction(&terms.0, &terms.1),
            Primitive::Float(bits) => Parts::Float(f32::from_bits(*bits)),
            Primitive::Double(bits) => Parts::Double(f64::from_bits(*bits)),
            Primitive::Boolean(truth) => Parts::Boolean(*truth),
            Primitive::HexBinary(bytes) => Parts::HexBinary(bytes),
            Primitive::Base64Binary(bytes) => Parts::Base64Binary(bytes),
            Primitive::AnyUri(text) => Parts::AnyUri(text),
            Primitive::Moment(moment) => Parts::Moment(*moment),
            Primitive::Duration(duration) => Parts::Duration(duration),
            Primitive::IllTyped(text, datatype) => Parts::IllTyped(text, *datatype),
            Primitive::Xml(_) => Parts::Xml,
        }
    }

    /// One lexical form for all identical XML literals, if this is one and the form fits in `max_bytes`. It repeats a
    /// namespace on each outermost element that uses it, and so can be far longer than the text that was read.
    pub fn canonical_xml(&self, max_bytes: usize) -> Option<String> {
        match &self.0 {
            Primitive::Xml(fragment) => fragment.canonical(max_bytes),
            _ => None,
        }
    }
}
