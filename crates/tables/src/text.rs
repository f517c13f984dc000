//! A term's text: its canonical N-Triples form, which is how the dictionary keeps it.
//!
//! Two terms are the same RDF term exactly if their texts are equal, and writing N-Triples is copying texts.

use std::borrow::Cow;
use std::fmt::Write;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNode, Literal, NamedNode, Term, TermRef};

/// What a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An IRI.
    Iri,
    /// A blank node.
    Blank,
    /// A literal.
    Literal,
}

impl Kind {
    /// The kind of the term with this text.
    #[inline]
    pub fn of(text: &str) -> Self {
        match text.as_bytes().first() {
            Some(b'<') => Self::Iri,
            Some(b'_') => Self::Blank,
            _ => Self::Literal,
        }
    }
}

/// Appends the text of a term.
pub fn push(out: &mut String, term: TermRef<'_>) {
    match term {
        TermRef::NamedNode(iri) => out.extend(["<", iri.as_str(), ">"]),
        TermRef::Literal(literal) if !literal.value().bytes().any(may_need_escape) => {
            out.extend(["\"", literal.value(), "\""]);
            match literal.language() {
                Some(language) => out.extend(["@", language]),
                None if literal.datatype() == xsd::STRING => {}
                None => out.extend(["^^<", literal.datatype().as_str(), ">"]),
            }
        }
        other => write!(out, "{other}").expect("a String accepts every write"),
    }
}

/// The text of a term.
pub fn of<'a>(term: impl Into<TermRef<'a>>) -> String {
    let mut text = String::new();
    push(&mut text, term.into());
    text
}

/// Whether a byte can be part of a character that canonical N-Triples escapes. 0xEF starts U+FFFE and U+FFFF.
#[inline]
pub fn may_need_escape(byte: u8) -> bool {
    byte < b' ' || matches!(byte, b'"' | b'\\' | 0x7F | 0xEF)
}

/// The IRI in a text, without its brackets.
#[inline]
pub fn iri(text: &str) -> Option<&str> {
    text.strip_prefix('<')?.strip_suffix('>')
}

/// The parts of a literal.
#[derive(Debug, PartialEq, Eq)]
pub struct LiteralParts<'a> {
    /// The lexical form, without escapes.
    pub lexical: Cow<'a, str>,
    /// The datatype's IRI.
    pub datatype: &'a str,
    /// The language tag.
    pub language: Option<&'a str>,
}

/// The parts of the literal with this text.
pub fn literal(text: &str) -> Option<LiteralParts<'_>> {
    let quoted = text.strip_prefix('"')?;
    // Neither a language tag nor an IRI holds a quote.
    let end = quoted.bytes().rposition(|byte| byte == b'"')?;
    let lexical = unescape(&quoted[..end]);
    let suffix = &quoted[end + 1..];
    let (datatype, language) = match suffix.strip_prefix('@') {
        Some(language) => (rdf::LANG_STRING.as_str(), Some(language)),
        None => (suffix.strip_prefix("^^").and_then(iri).unwrap_or(xsd::STRING.as_str()), None),
    };
    Some(LiteralParts { lexical, datatype, language })
}

/// Whether the text is that of a literal with a datatype other than `xsd:string` and `rdf:langString`.
#[inline]
pub fn is_typed_literal(text: &str) -> bool {
    text.starts_with('"') && text.ends_with('>')
}

/// The term with this text.
pub fn term(text: &str) -> Term {
    if let Some(iri) = iri(text) {
        return NamedNode::new_unchecked(iri).into();
    }
    match literal(text) {
        Some(LiteralParts { lexical, language: Some(language), .. }) => {
            Literal::new_language_tagged_literal_unchecked(lexical, language).into()
        }
        Some(LiteralParts { lexical, datatype, .. }) if datatype == xsd::STRING.as_str() => {
            Literal::new_simple_literal(lexical).into()
        }
        Some(LiteralParts { lexical, datatype, .. }) => {
            Literal::new_typed_literal(lexical, NamedNode::new_unchecked(datatype)).into()
        }
        None => BlankNode::new_unchecked(text.strip_prefix("_:").unwrap_or(text)).into(),
    }
}

/// Undoes the escapes that [`push`] writes.
fn unescape(escaped: &str) -> Cow<'_, str> {
    if !escaped.as_bytes().contains(&b'\\') {
        return escaped.into();
    }
    let mut plain = String::with_capacity(escaped.len());
    let mut chars = escaped.chars();
    while let Some(char) = chars.next() {
        plain.extend(match char {
            '\\' => match chars.next() {
                Some('b') => Some('\u{8}'),
                Some('t') => Some('\t'),
                Some('n') => Some('\n'),
                Some('f') => Some('\u{C}'),
                Some('r') => Some('\r'),
                Some('u') => {
                    let digits = chars.by_ref().take(4).filter_map(|digit| digit.to_digit(16));
                    char::from_u32(digits.fold(0, |code, digit| code * 16 + digit))
                }
                other => other,
            },
            other => Some(other),
        });
    }
    plain.into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_literal_survives_its_text(lexical in "[\\x00-\\x7F\u{FFFE}\u{FEFF}é]{0,12}", form in 0..3) {
            let literal = match form {
                0 => Literal::new_simple_literal(lexical),
                1 => Literal::new_language_tagged_literal_unchecked(lexical, "en-gb"),
                _ => Literal::new_typed_literal(lexical, xsd::INT),
            };
            prop_assert_eq!(of(&literal), literal.to_string());
            prop_assert_eq!(term(&of(&literal)), Term::from(literal));
        }
    }
}
