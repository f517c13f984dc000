//! Lines, and the pieces of a line. What is cut out keeps its escapes until [`unescaped`].

use std::borrow::Cow;

use memchr::{memchr, memchr2};

/// The lines that are neither blank nor a comment.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl<'a> Lines<'a> {
    /// The next line, unless it starts a stanza.
    pub fn next_clause(&mut self) -> Option<Cursor<'a>> {
        let line = self.next()?;
        if line.rest.starts_with('[') {
            self.offset = line.offset();
            return None;
        }
        Some(line)
    }

    /// The clauses up to the next stanza that have a tag, each with its value.
    pub fn clauses(mut self) -> impl Iterator<Item = (&'a str, Cursor<'a>)> {
        std::iter::from_fn(move || self.next_clause()).filter_map(|mut line| Some((line.tag()?, line)))
    }

    fn end_of_line(&self, start: usize) -> usize {
        memchr2(b'\n', b'\r', &self.text.as_bytes()[start..]).map_or(self.text.len(), |length| start + length)
    }

    /// The end of the next line, if a backslash joins it to this one. One that can stand alone is not joined.
    fn continuation(&self, end: usize) -> Option<usize> {
        let backslashes = self.text[..end].bytes().rev().take_while(|&byte| byte == b'\\').count();
        if backslashes % 2 == 0 || end == self.text.len() {
            return None;
        }
        let start = end + if self.text[end..].starts_with("\r\n") { 2 } else { 1 };
        let end = self.end_of_line(start);
        let mut next = Cursor { rest: &self.text[start..end], end };
        (!next.is_done() && !next.rest.starts_with("[T") && !next.rest.starts_with("[I") && next.tag().is_none())
            .then_some(end)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Cursor<'a>;

    fn next(&mut self) -> Option<Cursor<'a>> {
        loop {
            let start = self.offset + self.text[self.offset..].bytes().position(|byte| !byte.is_ascii_whitespace())?;
            self.offset = self.end_of_line(start);
            if self.text.as_bytes()[start] != b'!' {
                while let Some(end) = self.continuation(self.offset) {
                    self.offset = end;
                }
                return Some(Cursor { rest: &self.text[start..self.offset], end: self.offset });
            }
        }
    }
}

/// A qualifier's name and value.
pub(super) type Qualifier<'a> = (Cow<'a, str>, Cow<'a, str>);

/// What is left of a line. It never starts with white space after something was taken.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub rest: &'a str,
    end: usize,
}

impl<'a> Cursor<'a> {
    /// Its byte in the document.
    pub fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest.as_bytes().first().copied()
    }

    /// Whether at most a comment is left.
    pub fn is_done(&self) -> bool {
        matches!(self.peek(), None | Some(b'!'))
    }

    /// Whether at most qualifiers and a comment are left.
    pub fn is_past_value(&self) -> bool {
        matches!(self.peek(), None | Some(b'!' | b'{'))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_ascii_start();
        taken
    }

    pub fn accept(&mut self, byte: u8) -> bool {
        self.peek() == Some(byte) && !self.take(1).is_empty()
    }

    /// Takes a tag and its colon.
    pub fn tag(&mut self) -> Option<&'a str> {
        let length = self.rest.bytes().position(|byte| byte == b':' || byte <= b' ' || byte == b'"')?;
        let mut after = *self;
        let tag = after.take(length);
        if length == 0 || !after.accept(b':') {
            return None;
        }
        *self = after;
        Some(tag)
    }

    /// Takes all before the first unescaped byte that `stops`, which sees the next byte too and accepts only ASCII.
    #[inline]
    pub fn until(&mut self, stops: impl Fn(u8, Option<&u8>) -> bool) -> &'a str {
        let bytes = self.rest.as_bytes();
        let mut at = 0;
        while at < bytes.len() && !stops(bytes[at], bytes.get(at + 1)) {
            at += if bytes[at] == b'\\' { 2 } else { 1 };
        }
        let taken = self.take(at.min(bytes.len()));
        let trimmed = taken.trim_ascii_end();
        let is_escaped = trimmed.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
        &taken[..taken.len().min(trimmed.len() + usize::from(is_escaped))]
    }

    /// Takes an id or another word, which is empty if there is none.
    pub fn word(&mut self) -> Cow<'a, str> {
        unescaped(self.until(|byte, _| matches!(byte, b' ' | b'\t' | b'!' | b'{')))
    }

    /// Takes the id of an `xref` clause, which may have spaces.
    pub fn xref(&mut self) -> Cow<'a, str> {
        trimmed(self.until(|byte, _| matches!(byte, b'"' | b'!' | b'{')))
    }

    /// Takes a string in quotes, up to the first quote after which the rest `fits`.
    pub fn quoted(&mut self, fits: impl Fn(Self) -> bool) -> Option<&'a str> {
        let inner = self.rest.strip_prefix('"')?;
        let mut at = 0;
        loop {
            at += memchr2(b'"', b'\\', inner.as_bytes().get(at..)?)?;
            if inner.as_bytes()[at] == b'\\' {
                at += 2;
                continue;
            }
            let after = Self { rest: inner[at + 1..].trim_ascii_start(), ..*self };
            if fits(after) {
                *self = after;
                return Some(&inner[..at]);
            }
            at += 1;
        }
    }

    /// Takes qualifiers in braces, or nothing if they are malformed.
    pub fn qualifiers(&mut self) -> Option<Vec<Qualifier<'a>>> {
        let mut cursor = *self;
        let mut qualifiers = Vec::new();
        if !cursor.accept(b'{') {
            return None;
        }
        while !cursor.accept(b'}') {
            let name = cursor.until(|byte, _| matches!(byte, b'=' | b' ' | b'"' | b',' | b'{' | b'}'));
            if name.is_empty() || !cursor.accept(b'=') {
                return None;
            }
            let value = match cursor.peek()? {
                b'"' => cursor.quoted(|_| true)?,
                _ => cursor.until(|byte, _| matches!(byte, b',' | b'}')),
            };
            qualifiers.push((unescaped(name), unescaped(value)));
            cursor.accept(b',');
        }
        *self = cursor;
        Some(qualifiers)
    }

    /// Takes unquoted text, and tells whether it has a brace that opens no qualifiers.
    pub fn text(&mut self) -> (Cow<'a, str>, bool) {
        /// Each try may read the rest of the line.
        const TRIES: usize = 16;
        let start = *self;
        let mut braces = 0;
        loop {
            let last = self.offset();
            let length = last - start.offset() + self.until(|byte, _| matches!(byte, b'!' | b'{')).len();
            let mut after = *self;
            if self.is_done() || braces < TRIES && after.qualifiers().is_some() && after.is_done() {
                return (trimmed(&start.rest[..length]), braces > 0);
            }
            self.accept(b'{');
            braces += 1;
        }
    }
}

pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    if memchr(b'\\', text.as_bytes()).is_none() {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        let mut chars = after.strip_prefix('\r').filter(|after| after.starts_with('\n')).unwrap_or(after).chars();
        plain.extend(match chars.next() {
            Some('n') => Some('\n'),
            Some('t') => Some('\t'),
            Some('W') => Some(' '),
            Some('\n' | '\r') => None,
            None => Some('\\'),
            other => other,
        });
        rest = chars.as_str();
    }
    (plain + rest).into()
}

/// Unescapes unquoted text. White space at its end does not count, even if it is escaped.
pub(super) fn trimmed(text: &str) -> Cow<'_, str> {
    match unescaped(text) {
        Cow::Borrowed(text) => text.trim_ascii_end().into(),
        Cow::Owned(text) => text.trim_ascii_end().to_owned().into(),
    }
}
