//! A rough SPARQL lexer, for what must be known before it is parsed.

use super::limits::{MAX_DEPTH, MAX_OPERATORS};

/// The comments, strings, IRIs, words and other single bytes of a text.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = &[u8]> {
    let mut rest = text.as_bytes();
    let mut context = Context::default();
    std::iter::from_fn(move || {
        let length = match rest.first()? {
            b'#' => rest.iter().take_while(|byte| !b"\n\r".contains(byte)).count(),
            b'"' | b'\'' => string_length(rest),
            b'\\' => 2,
            b'<' if !context.expects_operator() => iri_length(rest).unwrap_or(1),
            first if is_in_word(first) => word_length(rest),
            _ => 1,
        };
        let token = rest.split_off(..length.min(rest.len()))?;
        context.advance(token);
        Some(token)
    })
}

/// The same without white space and comments.
pub(super) fn significant_tokens(text: &str) -> impl Iterator<Item = &[u8]> {
    tokens(text).filter(|token| is_significant(token))
}

/// What is needed to tell the comparisons in `?a<!(1)&&?b>0` from an IRI.
#[derive(Default)]
struct Context {
    /// What `own` was outside each open bracket.
    outer: Vec<Parentheses>,
    own: Parentheses,
    is_after_operand: bool,
}

/// What a parenthesis would open here.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Parentheses {
    /// An expression, in the clauses of a query.
    #[default]
    Clauses,
    /// A list, a path or a row.
    Data,
    /// An expression, after `FILTER` or `BIND`.
    Constraint,
    /// A further expression, inside one.
    Expression,
}

impl Context {
    fn expects_operator(&self) -> bool {
        self.own == Parentheses::Expression && self.is_after_operand
    }

    fn advance(&mut self, token: &[u8]) {
        use Parentheses::*;
        match token {
            _ if !is_significant(token) => return,
            b"(" | b"{" | b"[" => {
                self.outer.push(if self.own == Constraint { Data } else { self.own });
                self.own = if token == b"(" && self.own != Data { Expression } else { Data };
            }
            b")" | b"}" | b"]" => self.own = self.outer.pop().unwrap_or_default(),
            _ if is_any_keyword(token, &["select"]) => self.own = Clauses,
            _ if is_any_keyword(token, &["filter", "bind"]) => self.own = Constraint,
            _ => {}
        }
        self.is_after_operand = (token.len() > 1 || is_in_word(&token[0]) || b")}".contains(&token[0]))
            && !is_any_keyword(token, &["distinct"]);
    }
}

/// The dashes and dots in a prefixed name belong to it, so `:my-data` has no keyword.
fn word_length(text: &[u8]) -> usize {
    let is_in_name = |byte: &&u8| is_in_word(byte) || b"-.".contains(byte);
    let word = text.iter().take_while(|byte| is_in_word(byte)).count();
    let is_name = text[..word].contains(&b':') && !b"?$".contains(&text[0]);
    let name = if is_name { text.iter().take_while(is_in_name).count() } else { word };
    name - text[..name].iter().rev().take_while(|&&byte| byte == b'.').count()
}

fn is_in_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_:?$@%".contains(byte)
}

/// The length of the IRI at the start. What could hide a deep or long expression is not passed over, in case the
/// [`Context`] has missed one.
fn iri_length(text: &[u8]) -> Option<usize> {
    let inside = &text[1..][..text[1..].iter().position(|&byte| byte <= b' ' || b"<>\"{}|^`".contains(&byte))?];
    let opens = inside.iter().filter(|byte| b"([".contains(byte)).count();
    if text[1 + inside.len()] != b'>' || opens > MAX_DEPTH || inside.len() > MAX_OPERATORS {
        return None;
    }
    Some(inside.len() + 2)
}

fn string_length(text: &[u8]) -> usize {
    let quote = &text[..if text.starts_with(&[text[0]; 3]) { 3 } else { 1 }];
    let mut position = quote.len();
    while position < text.len() && !text[position..].starts_with(quote) {
        position += if text[position] == b'\\' { 2 } else { 1 };
    }
    position + quote.len()
}

pub(super) fn is_any_keyword(token: &[u8], keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| token.eq_ignore_ascii_case(keyword.as_bytes()))
}

fn is_significant(token: &[u8]) -> bool {
    !token[0].is_ascii_whitespace() && token[0] != b'#'
}
