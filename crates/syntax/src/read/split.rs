//! Cuts N-Quads and TriG into pieces that threads can parse apart.
//!
//! N-Quads is cut at line ends. TriG is cut at the end of a statement, found by a scan that only knows strings,
//! IRIs, comments and braces. A piece that may change the prefixes or the base is parsed at once, so that the
//! pieces after it start from what the real parser found.

use std::io::{ErrorKind, Read};

use memchr::{memchr, memchr2, memchr3, memrchr, memrchr2};
use oxttl::TriGParser;
use surnia_diagnostic::Fault;

use super::axioms::Unparsed;
use super::piece::{self, Ending, Piece};
use super::{ReadOptions, json_ld, rdf_xml};
use crate::Syntax;
use crate::fault;

/// A piece and the table of its terms fit a core's own cache together.
const PIECE_BYTES: usize = if cfg!(test) { 64 } else { 1 << 19 };
const MAX_STATEMENT_BYTES: usize = 1 << 28;

/// Work for a thread. The text of `Lines` and `Turtle` is at the start of the thread's buffer.
pub(super) enum Job {
    Lines { length: usize },
    Turtle { length: usize, parser: TriGParser, shift: i64 },
    RdfXml { reader: Box<dyn Read + Send>, base: Option<String> },
    JsonLd { reader: Box<dyn Read + Send>, base: Option<String> },
    Axioms { syntax: Syntax, reader: Box<dyn Read + Send>, size: u64, base: Option<String> },
    Done(Box<Piece>),
}

impl Job {
    pub fn parse(self, buffer: &[u8], options: ReadOptions<'_>) -> Result<Piece, Fault> {
        match self {
            Self::Lines { length } => piece::parse_lines(&buffer[..length]),
            Self::Turtle { length, parser, shift } => Ok(piece::parse_turtle(&buffer[..length], parser, shift)?.0),
            Self::RdfXml { reader, base } => rdf_xml::parse(reader, base.as_deref()),
            Self::JsonLd { reader, base } => json_ld::parse(reader, base),
            Self::Axioms { syntax, reader, size, base } => match Unparsed::new(syntax, reader, size, base)? {
                unparsed if options.keeps_axioms => Ok(unparsed.kept()),
                unparsed => unparsed.into_piece(options.open_kinds),
            },
            Self::Done(piece) => Ok(*piece),
        }
    }
}

pub(super) struct Splitter {
    reader: Box<dyn Read + Send>,
    is_exhausted: bool,
    /// The start of the next piece.
    carried: Vec<u8>,
    /// For TriG, a parser with the prefixes and the base in force.
    parser: Option<TriGParser>,
    /// The name of the graph whose block the last cut was in, or "" for the default graph.
    open_graph: Option<String>,
    /// What to add to a column in the first line of the next piece, to get that in the document.
    shift: i64,
}

impl Splitter {
    pub fn lines(reader: Box<dyn Read + Send>) -> Self {
        Self { reader, is_exhausted: false, carried: Vec::new(), parser: None, open_graph: None, shift: 0 }
    }

    pub fn turtle(reader: Box<dyn Read + Send>, base: Option<String>) -> Result<Self, Fault> {
        Ok(Self { parser: Some(parser_with(base, &[])?), ..Self::lines(reader) })
    }

    pub fn next_job(&mut self, buffer: &mut Vec<u8>) -> Result<Option<Job>, Fault> {
        if self.is_exhausted {
            return Ok(None);
        }
        // The buffer keeps its length between pieces, so that it is never cleared again.
        let mut filled = self.carried.len();
        buffer.resize(buffer.len().max(filled), 0);
        buffer[..filled].copy_from_slice(&self.carried);
        let cut = loop {
            filled = self.fill(buffer, filled)?;
            let text = &buffer[..filled];
            let cut = match &self.parser {
                _ if self.is_exhausted => Some(Cut::plain(filled)),
                Some(_) => last_statement_end(text),
                None => last_line_end(text),
            };
            match cut {
                Some(cut) => break cut,
                None if filled < MAX_STATEMENT_BYTES => {}
                None => {
                    let cause = format!("a statement is longer than the limit of {} MiB", MAX_STATEMENT_BYTES >> 20);
                    return Err(fault::new(cause).at(1, None).with_hint("look for a quote that is never closed"));
                }
            }
        };
        self.carried = buffer[cut.length..filled].to_vec();
        Ok(Some(match self.parser.clone() {
            Some(parser) => self.turtle_job(buffer, cut, parser)?,
            None => Job::Lines { length: cut.length },
        }))
    }

    /// Reads on to the size of a piece, or to twice what is there. Returns how much of the buffer is filled.
    fn fill(&mut self, buffer: &mut Vec<u8>, mut filled: usize) -> Result<usize, Fault> {
        let wanted = PIECE_BYTES.max(2 * filled);
        buffer.resize(buffer.len().max(wanted), 0);
        while filled < wanted && !self.is_exhausted {
            match self.reader.read(&mut buffer[filled..wanted]) {
                Ok(0) => self.is_exhausted = true,
                Ok(length) => filled += length,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(fault::of_io(error)),
            }
        }
        Ok(filled)
    }

    fn turtle_job(&mut self, buffer: &mut Vec<u8>, cut: Cut, parser: TriGParser) -> Result<Job, Fault> {
        let shift = self.shift;
        self.shift = match memrchr2(b'\n', b'\r', &buffer[..cut.length]) {
            Some(end) => columns(&buffer[end + 1..cut.length]),
            None => shift + columns(&buffer[..cut.length]),
        };
        // Every piece gets one more byte, because `oxttl` misreads `:a\-b.` at the very end of its input.
        let length = cut.length + 1;
        buffer.resize(buffer.len().max(length), 0);
        buffer[cut.length] = if cut.in_block { b'}' } else { b' ' };
        if !cut.in_block {
            self.open_graph = None;
        }
        let opens_graph = cut.in_block && self.open_graph.is_none();
        let job = if cut.has_directive || opens_graph {
            let (piece, Ending { base, graph }) = piece::parse_turtle(&buffer[..length], parser, shift)?;
            self.parser = Some(parser_with(base, &piece.prefixes)?);
            // The name must come from this very parse, as each parse gives `[]` another label.
            if opens_graph {
                self.open_graph = Some(if graph.is_default_graph() { String::new() } else { graph.to_string() });
            }
            Job::Done(Box::new(piece))
        } else {
            Job::Turtle { length, parser, shift }
        };
        if let Some(name) = &self.open_graph {
            let opening = format!("{name} {{").into_bytes();
            self.shift -= columns(&opening);
            self.carried.splice(..0, opening);
        }
        Ok(job)
    }
}

/// The number of characters in UTF-8.
fn columns(text: &[u8]) -> i64 {
    text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as i64
}

fn parser_with(base: Option<String>, prefixes: &[(String, String)]) -> Result<TriGParser, Fault> {
    let parser = base.into_iter().try_fold(TriGParser::new(), TriGParser::with_base_iri);
    let parser =
        parser.and_then(|parser| prefixes.iter().try_fold(parser, |parser, (name, iri)| parser.with_prefix(name, iri)));
    parser.map_err(fault::invalid_base)
}

#[derive(Clone, Copy)]
struct Cut {
    length: usize,
    /// Whether the cut is between the braces of a graph.
    in_block: bool,
    /// False only if no directive comes before the cut, or nothing after it.
    has_directive: bool,
}

impl Cut {
    fn plain(length: usize) -> Self {
        Self { length, in_block: false, has_directive: false }
    }
}

/// The offset after the last line end. A CR that ends the text does not count, as its LF may follow.
fn last_line_end(text: &[u8]) -> Option<Cut> {
    let end = memrchr(b'\n', text).or_else(|| memrchr(b'\r', text.split_last()?.1))?;
    Some(Cut::plain(end + 1))
}

/// The last offset between two statements, outside a graph's braces if there is one.
///
/// Outside strings, IRIs and comments, an unescaped dot before white space can only end a statement. A directive
/// can only follow a dot, a closing brace, another directive or the start of the text.
fn last_statement_end(text: &[u8]) -> Option<Cut> {
    let mut outer = None;
    let mut inner = None;
    let mut at = 0;
    let mut in_block = false;
    let mut has_directive = starts_directive(text);
    while let Some(&byte) = text.get(at) {
        at += 1;
        let rest = &text[at..];
        match byte {
            b'\\' => at += 1,
            b'#' => at += memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
            b'<' => at += memchr(b'>', rest).unwrap_or(rest.len()),
            b'"' | b'\'' => at += string_length(byte, rest).unwrap_or(rest.len()),
            b'{' => in_block = true,
            b'.' | b'}' => {
                in_block &= byte == b'.';
                if byte == b'}' || rest.first().is_some_and(u8::is_ascii_whitespace) {
                    let cut = Cut { length: at, in_block, has_directive };
                    *(if in_block { &mut inner } else { &mut outer }) = Some(cut);
                }
                has_directive = has_directive || starts_directive(rest);
            }
            _ => {}
        }
    }
    outer.or(inner)
}

/// The length of a string after its first quote, or `None` if it goes on past the text.
fn string_length(quote: u8, rest: &[u8]) -> Option<usize> {
    let is_long = rest.get(..2)? == [quote; 2];
    let mut at = if is_long { 2 } else { 0 };
    loop {
        at += memchr3(quote, b'\\', b'\n', rest.get(at..)?)? + 1;
        match rest[at - 1] {
            b'\\' => at += 1,
            _ if !is_long => return Some(at),
            b'\n' => {}
            _ if rest.get(at..at + 2)? == [quote; 2] => return Some(at + 2),
            _ => {}
        }
    }
}

fn starts_directive(mut text: &[u8]) -> bool {
    loop {
        text = text.trim_ascii_start();
        if !text.starts_with(b"#") {
            break;
        }
        text = &text[memchr2(b'\n', b'\r', text).unwrap_or(text.len())..];
    }
    let starts_with = |word: &[u8]| {
        text.split_at_checked(word.len()).is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(word)
                && !rest.first().is_some_and(|&next| next.is_ascii_alphanumeric() || next == b':')
        })
    };
    text.starts_with(b"@") || starts_with(b"prefix") || starts_with(b"base")
}
