//! Looks at JSON-LD on its way to the parser, for what that would crash on or pass over in silence.

use std::cell::Cell;
use std::io::{self, BufRead, Read};

use surnia_diagnostic::Fault;

use crate::fault::{self, RDF_1_2_HINT};

const MAX_DEPTH: usize = 128;
/// A term can be defined by another, so a context is as deep as it is long.
const MAX_CONTEXT_TERMS: usize = 20_000;

/// What the text so far has shown.
#[derive(Default)]
pub(super) struct Seen {
    /// The line that the parser is on.
    pub line: Cell<u64>,
    /// The first line with the key `@direction`.
    pub direction: Cell<Option<u64>>,
}

/// Gives the parser no more than a line at a time, so that the count of lines says where the parser is.
pub(super) struct LineByLine<'a, R> {
    reader: R,
    seen: &'a Seen,
    line_has_ended: bool,
    depth: Depth,
}

impl<'a, R> LineByLine<'a, R> {
    pub fn new(reader: R, seen: &'a Seen) -> Self {
        seen.line.set(1);
        Self { reader, seen, line_has_ended: false, depth: Depth::default() }
    }
}

impl<R: BufRead> Read for LineByLine<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let available = self.reader.fill_buf()?;
        let available = &available[..available.len().min(buffer.len())];
        let length = memchr::memchr(b'\n', available).map_or(available.len(), |end| end + 1);
        let text = &available[..length];
        if let Some(&last) = text.last() {
            self.seen.line.set(self.seen.line.get() + u64::from(self.line_has_ended));
            self.line_has_ended = last == b'\n';
        }
        self.depth.watch(text, self.seen).map_err(io::Error::other)?;
        buffer[..length].copy_from_slice(text);
        self.reader.consume(length);
        Ok(length)
    }
}

/// Refuses nesting that would overflow the stack, before the parser sees it.
#[derive(Default)]
struct Depth {
    depth: usize,
    in_string: bool,
    is_escaped: bool,
    /// The start of the last string.
    string: Vec<u8>,
    /// The depth of the `@context` key that the text is in.
    context: Option<usize>,
    /// The keys so far in each open object of that context.
    terms: Vec<usize>,
}

impl Depth {
    fn watch(&mut self, text: &[u8], seen: &Seen) -> Result<(), Fault> {
        const LONGEST_ESCAPED_KEYWORD: usize = 64;
        for &byte in text {
            if self.in_string {
                self.in_string = self.is_escaped || byte != b'"';
                self.is_escaped = !self.is_escaped && byte == b'\\';
                if self.in_string && self.string.len() < LONGEST_ESCAPED_KEYWORD {
                    self.string.push(byte);
                }
                continue;
            }
            match byte {
                b'"' => {
                    self.in_string = true;
                    self.string.clear();
                }
                b':' => {
                    check_keyword(&self.string, seen)?;
                    self.key()?;
                }
                b'{' | b'[' if self.depth == MAX_DEPTH => {
                    return Err(fault::new(format_args!("the JSON is nested past the limit of {MAX_DEPTH} levels")));
                }
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' => {
                    self.terms.truncate(self.depth);
                    self.depth = self.depth.saturating_sub(1);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn key(&mut self) -> Result<(), Fault> {
        if self.context.is_none_or(|depth| self.depth <= depth) {
            let may_be_escaped =
                self.string.starts_with(b"\\u0040") || self.string.starts_with(b"@") && self.string.contains(&b'\\');
            self.context = (self.string == b"@context" || may_be_escaped).then_some(self.depth);
            return Ok(());
        }
        self.terms.resize(self.depth + 1, 0);
        self.terms[self.depth] += 1;
        if self.terms.iter().sum::<usize>() > MAX_CONTEXT_TERMS {
            return Err(fault::new(format_args!("a JSON-LD context is past the limit of {MAX_CONTEXT_TERMS} terms")));
        }
        Ok(())
    }
}

fn check_keyword(key: &[u8], seen: &Seen) -> Result<(), Fault> {
    match key {
        b"@annotation" | b"@reifies" | b"@triple" => {
            let fault = fault::new(format_args!("`{}` is no keyword of JSON-LD 1.1", key.escape_ascii()));
            return Err(fault.with_hint(RDF_1_2_HINT));
        }
        b"@direction" if seen.direction.get().is_none() => seen.direction.set(Some(seen.line.get())),
        _ => {}
    }
    Ok(())
}
