//! Writes values as literals.

use std::fmt::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::Datatype;
use crate::datum::{Datum, Value};
use crate::number::Number;

impl Datum {
    /// The lexical form, the datatype IRI and the language of a literal with this value.
    pub fn to_literal(&self) -> (String, &'static str, Option<String>) {
        let (lexical, datatype) = match &self.0 {
            Value::Tagged(text, tag) => return (text.to_string(), Datatype::LangString.iri(), Some(tag.to_string())),
            Value::Number(number) => numeral(number),
            Value::Float(width, rank) => (width.lexical(*rank), width.datatype().iri()),
            Value::Boolean(truth) => (truth.to_string(), Datatype::Boolean.iri()),
            Value::String(text) => (text.to_string(), Datatype::String.iri()),
            Value::Uri(text) => (text.to_string(), Datatype::AnyUri.iri()),
            Value::Hex(bytes) => (hex::encode_upper(bytes), Datatype::HexBinary.iri()),
            Value::Base64(bytes) => (STANDARD.encode(bytes), Datatype::Base64Binary.iri()),
            Value::Moment(moment) => (moment.lexical(), moment.fields.datatype().iri()),
            Value::Duration(duration) => (duration.lexical(), Datatype::Duration.iri()),
            Value::IllTyped(text, datatype) => (text.to_string(), datatype.iri()),
            Value::Xml(text) => (text.to_string(), Datatype::XmlLiteral.iri()),
        };
        (lexical, datatype, None)
    }
}

fn numeral(number: &Number) -> (String, &'static str) {
    match number.to_decimal() {
        Some(integer) if number.is_integer() => (integer, Datatype::Integer.iri()),
        Some(decimal) => (decimal, Datatype::Decimal.iri()),
        None => {
            let (numerator, denominator) = number.terms();
            (format!("{numerator}/{denominator}"), Datatype::Rational.iri())
        }
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lexical, datatype, language) = self.to_literal();
        formatter.write_char('"')?;
        for c in lexical.chars() {
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => write!(formatter, "{}", c.escape_default())?,
                _ if c.is_control() => write!(formatter, "\\u{:04X}", u32::from(c))?,
                _ => formatter.write_char(c)?,
            }
        }
        match language {
            Some(tag) => write!(formatter, "\"@{tag}"),
            None if matches!(self.0, Value::String(_)) => formatter.write_char('"'),
            None => write!(formatter, "\"^^<{datatype}>"),
        }
    }
}

impl fmt::Debug for Datum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
