//! The tokens of Manchester syntax.

use std::borrow::Cow;

use memchr::{memchr2, memchr3};

use crate::Names;
use crate::keyword::Keyword;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    /// A keyword with its colon.
    Keyword(Keyword),
    /// One of `( ) [ ] { } , ? = ^`.
    Mark(u8),
    /// One of `< <= > >=`.
    Comparison(&'a str),
    Carets,
    Arrow,
    Iri(&'a str),
    /// A name, a number or an operator.
    Word(&'a str),
    /// The text between single quotes, with its escapes.
    Quoted(&'a str),
    /// The text between double quotes, with its escapes.
    String(&'a str),
    Language(&'a str),
    /// An IRI or a quote that never ends.
    Unclosed,
    End,
}

impl Token<'_> {
    pub fn is_word(self, word: &str) -> bool {
        matches!(self, Self::Word(own) if own.eq_ignore_ascii_case(word))
    }
}

/// Whether a text is a whole document, or a single line for people, which has escapes for control characters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    Document,
    Line,
}

impl Layout {
    /// Only a line is read and written with [`Names`].
    pub fn of(names: Option<&Names>) -> Self {
        if names.is_some() { Self::Line } else { Self::Document }
    }
}

/// A position in a text. To look ahead, advance a copy.
#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    end: usize,
    /// Between square brackets a `<` is mostly a facet.
    is_in_brackets: bool,
    /// The next token, and where it starts.
    pub token: Token<'a>,
    pub start: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, end: 0, is_in_brackets: false, token: Token::End, start: 0 }.following()
    }

    /// The next token as it is written.
    pub fn written(&self) -> &'a str {
        &self.text[self.start..self.end]
    }

    /// A copy at the next token.
    pub fn following(mut self) -> Self {
        self.advance();
        self
    }

    pub fn advance(&mut self) {
        self.start = self.after_space(self.end);
        let rest = &self.text[self.start..];
        let bytes = rest.as_bytes();
        let enclosed = |end: Option<usize>, token: fn(&'a str) -> Token<'a>| {
            end.map_or((Token::Unclosed, 1), |end| (token(&rest[1..end]), end + 1))
        };
        let (token, length) = match bytes {
            [] => (Token::End, 0),
            [b'^', b'^', ..] => (Token::Carets, 2),
            [b'-', b'>', ..] => (Token::Arrow, 2),
            [mark @ (b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'?' | b'=' | b'^'), ..] => {
                self.is_in_brackets = *mark == b'[' || self.is_in_brackets && *mark != b']';
                (Token::Mark(*mark), 1)
            }
            [b'<' | b'>', b'=', ..] => (Token::Comparison(&rest[..2]), 2),
            [b'<', after @ ..] if !self.is_in_brackets || after.first().is_some_and(u8::is_ascii_alphabetic) => {
                enclosed(memchr3(b'>', b'\n', b'\r', bytes).filter(|&end| bytes[end] == b'>'), Token::Iri)
            }
            [b'<' | b'>', ..] => (Token::Comparison(&rest[..1]), 1),
            [b'"', ..] => enclosed(closing(bytes, |_| true), Token::String),
            // An apostrophe inside a word, as in 'Crohn's disease', closes nothing.
            [b'\'', ..] => enclosed(closing(bytes, |next| next.is_none_or(ends_word)), Token::Quoted),
            [first, after @ ..] => {
                let word = &rest[..1 + after.iter().position(|&byte| ends_word(byte)).unwrap_or(after.len())];
                let token = match word.strip_suffix(':').and_then(Keyword::from_name) {
                    Some(keyword) => Token::Keyword(keyword),
                    None if *first == b'@' => Token::Language(&word[1..]),
                    None => Token::Word(word),
                };
                (token, word.len())
            }
        };
        self.token = token;
        self.end = self.start + length;
    }

    fn after_space(&self, mut at: usize) -> usize {
        let bytes = self.text.as_bytes();
        loop {
            match bytes.get(at) {
                Some(b' ' | b'\t' | b'\n' | b'\r') => at += 1,
                Some(b'#') => at += memchr2(b'\n', b'\r', &bytes[at..]).unwrap_or(bytes.len() - at),
                _ => return at,
            }
        }
    }
}

fn ends_word(byte: u8) -> bool {
    matches!(byte, 0..=b' ' | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'<' | b'>' | b'"' | b'=' | b'^')
}

/// The offset of the quote that matches the first byte, and that `may_precede` the byte after it.
fn closing(bytes: &[u8], may_precede: impl Fn(Option<u8>) -> bool) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr2(bytes[0], b'\\', bytes.get(at..)?)?;
        match bytes[at] {
            b'\\' => at += 2,
            _ if may_precede(bytes.get(at + 1).copied()) => return Some(at),
            _ => at += 1,
        }
    }
}

/// A text without its escapes, which are those of the quotes and the backslash. Any other backslash stands for
/// itself, except that a text on one line has `\n`, `\r`, `\t` and `\u001B` for what it cannot show.
pub(crate) fn unescaped(mut text: &str, layout: Layout) -> Cow<'_, str> {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        let code = || char::from_u32(u32::from_str_radix(after.get(1..5)?, 16).ok()?);
        let (char, length) = match after.chars().next() {
            Some(char @ ('"' | '\'' | '\\')) => (char, 1),
            Some('n') if layout == Layout::Line => ('\n', 1),
            Some('r') if layout == Layout::Line => ('\r', 1),
            Some('t') if layout == Layout::Line => ('\t', 1),
            Some('u') if layout == Layout::Line => code().map_or(('\\', 0), |char| (char, 5)),
            _ => ('\\', 0),
        };
        plain.push_str(before);
        plain.push(char);
        text = &after[length..];
    }
    if plain.is_empty() { text.into() } else { (plain + text).into() }
}

/// Appends a text between quotes, as [`unescaped`] reads it.
pub(crate) fn push_quoted(out: &mut String, text: &str, quote: char, layout: Layout) {
    out.push(quote);
    let needs_escape = |char: char| char == quote || char == '\\' || layout == Layout::Line && char.is_control();
    let mut from = 0;
    for (at, found) in text.match_indices(needs_escape) {
        out.extend([&text[from..at], "\\"]);
        from = at + found.len();
        match found.chars().next().unwrap_or_default() {
            '\n' => out.push('n'),
            '\r' => out.push('r'),
            '\t' => out.push('t'),
            char if char.is_control() => out.push_str(&format!("u{:04X}", u32::from(char))),
            char => out.push(char),
        }
    }
    out.push_str(&text[from..]);
    out.push(quote);
}
