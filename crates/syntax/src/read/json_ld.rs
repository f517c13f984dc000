//! JSON-LD, which one thread parses from start to end.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::{panic, thread};

use oxjsonld::{JsonLdParseError, JsonLdParser};

use super::piece::{Piece, PieceBuilder};
use crate::error::Fault;
use crate::line_ends::LineFeeds;

const MAX_DEPTH: usize = 128;
/// A term can be defined by another, so a context is as deep as it is long.
const MAX_CONTEXT_TERMS: usize = 20_000;
/// `oxjsonld` recurses on both, with frames so large that a usual stack does not hold them.
const STACK_BYTES: usize = if cfg!(debug_assertions) { 512 << 20 } else { 128 << 20 };

pub(super) fn parse(reader: impl Read + Send, base: Option<String>) -> Result<Piece, Fault> {
    thread::scope(|scope| {
        let parser = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || parse_here(reader, base))?;
        parser.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

fn parse_here(reader: impl Read, base: Option<String>) -> Result<Piece, Fault> {
    let parser = base.into_iter().try_fold(JsonLdParser::new(), JsonLdParser::with_base_iri).map_err(Fault::base)?;
    let (line, mut builder) = (Cell::new(1), PieceBuilder::default());
    let reader = BufReader::with_capacity(1 << 16, LineFeeds::new(reader));
    let mut quads =
        parser.for_reader(LineByLine { reader, line: &line, line_has_ended: false, depth: Depth::default() });
    for quad in quads.by_ref() {
        let quad = quad.map_err(|error| match error {
            JsonLdParseError::Io(error) => Fault::from(error).or_at(line.get()),
            JsonLdParseError::Syntax(error) => match error.location() {
                Some(place) => Fault::syntax(error, "JSON-LD").at(place.start.line + 1, Some(place.start.column + 1)),
                None => Fault::syntax(error, "JSON-LD").at(line.get(), None),
            },
        });
        builder.push(quad?.as_ref());
    }
    Ok(builder.finish(quads.prefixes()))
}

/// Gives the parser no more than a line at a time, so that the count of lines says where the parser is.
struct LineByLine<'a, R> {
    reader: R,
    line: &'a Cell<u64>,
    line_has_ended: bool,
    depth: Depth,
}

impl<R: BufRead> Read for LineByLine<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let available = self.reader.fill_buf()?;
        let available = &available[..available.len().min(buffer.len())];
        let length = memchr::memchr(b'\n', available).map_or(available.len(), |end| end + 1);
        let text = &available[..length];
        if let Some(&last) = text.last() {
            self.line.set(self.line.get() + u64::from(self.line_has_ended));
            self.line_has_ended = last == b'\n';
        }
        self.depth.watch(text).map_err(io::Error::other)?;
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
    fn watch(&mut self, text: &[u8]) -> Result<(), Fault> {
        const LONGEST_ESCAPED_KEYWORD: usize = 64;
        for &byte in text {
            if self.in_string {
                self.in_string = self.is_escaped || byte != b'"';
                self.is_escaped = !self.is_escaped && byte == b'\\';
                self.string.extend((self.in_string && self.string.len() < LONGEST_ESCAPED_KEYWORD).then_some(byte));
                continue;
            }
            match byte {
                b'"' => {
                    self.in_string = true;
                    self.string.clear();
                }
                b':' => self.key()?,
                b'{' | b'[' if self.depth == MAX_DEPTH => {
                    return Err(Fault::new(format_args!("the JSON is nested past the limit of {MAX_DEPTH} levels")));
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
            return Err(Fault::new(format_args!("a JSON-LD context is past the limit of {MAX_CONTEXT_TERMS} terms")));
        }
        Ok(())
    }
}
