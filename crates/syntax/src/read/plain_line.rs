//! A fast path for N-Triples and N-Quads lines that are already in canonical form, as nearly all are.
//!
//! It interns terms straight from the input's bytes, and checks a term only when a piece first has it. It accepts
//! less than `oxttl` and reports no error: any other line is left for `oxttl` to judge.

use memchr::{memchr, memchr2};
use surnia_owl::is_absolute_iri;
use surnia_tables::text::may_need_escape;

use super::piece::PieceBuilder;

const STRING_SUFFIX: &[u8] = b"^^<http://www.w3.org/2001/XMLSchema#string>";

pub(super) struct PlainLines {
    pub with_graphs: bool,
}

/// The tokens of a line, not yet checked.
struct Tokens<'a> {
    triple: [&'a [u8]; 3],
    graph: Option<&'a [u8]>,
    rest: &'a [u8],
}

impl PlainLines {
    /// Adds the plain and the empty lines at the start of `bytes`, and returns what follows them.
    pub fn take<'a>(&self, mut bytes: &'a [u8], builder: &mut PieceBuilder) -> &'a [u8] {
        let mut last_subject: (&[u8], u32) = (b"\n", 0);
        loop {
            if let [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] = bytes {
                builder.lines += 1;
                bytes = rest;
                continue;
            }
            // A term that is interned before its line is given up gets the same number from `oxttl`'s reading.
            let mut parse = || {
                let known = bytes.strip_prefix(last_subject.0).and_then(|rest| rest.strip_prefix(b" "));
                let (subject, rest) = known.map(|rest| (last_subject.0, rest)).or_else(|| spaced(node(bytes)?))?;
                let Tokens { triple: [subject, predicate, object], graph, rest } = self.tokens(subject, rest)?;
                if known.is_none() {
                    last_subject = (subject, builder.terms.intern_checked(subject, canonical)?);
                }
                let mut intern = |token| builder.terms.intern_checked(token, canonical);
                let triple = [last_subject.1, intern(predicate)?, intern(object)?];
                match graph {
                    Some(graph) => builder.quads.push((intern(graph)?, triple)),
                    None => builder.triples.push(triple),
                }
                Some(rest)
            };
            let Some(rest) = parse() else { return bytes };
            builder.lines += 1;
            bytes = rest;
        }
    }

    #[inline]
    fn tokens<'a>(&self, subject: &'a [u8], rest: &'a [u8]) -> Option<Tokens<'a>> {
        let (predicate, rest) = spaced(iri(rest)?)?;
        let (object, rest) = spaced(if rest.starts_with(b"\"") { literal(rest)? } else { node(rest)? })?;
        let (graph, rest) = match rest {
            [b'.', ..] => (None, rest),
            _ if self.with_graphs => spaced(node(rest)?).map(|(graph, rest)| (Some(graph), rest))?,
            _ => return None,
        };
        let ([b'.', b'\n', rest @ ..] | [b'.', b'\r', b'\n', rest @ ..]) = rest else { return None };
        Some(Tokens { triple: [subject, predicate, object], graph, rest })
    }
}

/// A token, and what follows it.
type Split<'a> = (&'a [u8], &'a [u8]);

#[inline]
fn spaced((token, rest): Split<'_>) -> Option<Split<'_>> {
    let [b' ' | b'\t', rest @ ..] = rest else { return None };
    Some((token, rest))
}

#[inline]
fn iri(bytes: &[u8]) -> Option<Split<'_>> {
    if !bytes.starts_with(b"<") {
        return None;
    }
    Some(bytes.split_at(memchr(b'>', bytes)? + 1))
}

#[inline]
fn node(bytes: &[u8]) -> Option<Split<'_>> {
    if bytes.starts_with(b"_") { Some(bytes.split_at(memchr2(b' ', b'\t', bytes)?)) } else { iri(bytes) }
}

#[inline]
fn literal(bytes: &[u8]) -> Option<Split<'_>> {
    let mut end = 1;
    loop {
        end += memchr2(b'"', b'\\', bytes.get(end..)?)? + 1;
        if bytes[end - 1] == b'"' {
            break;
        }
        end += 1;
    }
    let (quoted, rest) = bytes.split_at(end);
    match rest {
        [b' ', ..] => Some((quoted, rest)),
        _ if rest.starts_with(STRING_SUFFIX) => Some((quoted, &rest[STRING_SUFFIX.len()..])),
        _ => Some(bytes.split_at(end + memchr2(b' ', b'\t', rest)?)),
    }
}

/// The token as text, if it is certainly a valid term in canonical form.
fn canonical(token: &[u8]) -> Option<&str> {
    let text = std::str::from_utf8(token).ok()?;
    let is_canonical = match token {
        [b'<', .., b'>'] => is_absolute_iri(&text[1..text.len() - 1]),
        [b'_', b':', first, rest @ ..] => {
            first.is_ascii_alphanumeric()
                && rest.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(byte))
        }
        [b'"', ..] => is_canonical_literal(text),
        _ => false,
    };
    is_canonical.then_some(text)
}

fn is_canonical_literal(text: &str) -> bool {
    let bytes = text.as_bytes();
    let mut end = 1;
    loop {
        let Some(special) = bytes[end..].iter().position(|&byte| may_need_escape(byte)) else { return false };
        end += special;
        match bytes[end..] {
            [b'"', ..] => break,
            [b'\\', b'"' | b'\\' | b'n' | b'r' | b't', ..] => end += 2,
            _ => return false,
        }
    }
    match &bytes[end + 1..] {
        [] => true,
        [b'@', language @ ..] => matches!(language.len(), 2 | 3) && language.iter().all(u8::is_ascii_lowercase),
        [b'^', b'^', b'<', .., b'>'] => {
            let datatype = &text[end + 4..text.len() - 1];
            is_absolute_iri(datatype) && !datatype.ends_with("angString") && !text.ends_with("XMLSchema#string>")
        }
        _ => false,
    }
}
