//! The one place where bytes become text.
//!
//! The encoding is that of a byte order mark, else that of an XML declaration, else the one that the caller names.
//! Nothing is guessed, and nothing is replaced: bytes that do not decode are an error.

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, UTF_8};
use memchr::memmem;
use surnia_diagnostic::Fault;

use crate::fault;
use crate::line_ends::LineCounter;

/// How much of a document's start is looked at to tell what it is.
pub(crate) const HEAD_BYTES: usize = 1 << 16;
const BUFFER_BYTES: usize = 1 << 16;

/// A character encoding. The default is UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    /// The encoding with a label of the WHATWG Encoding Standard, such as `utf-16le`, `latin1` or `shift_jis`.
    pub fn from_label(label: &str) -> Option<Self> {
        // The standard takes these for Windows-1252, which would garble UTF-8 that is labelled as ASCII.
        if ["ascii", "us-ascii"].iter().any(|ascii| label.trim().eq_ignore_ascii_case(ascii)) {
            return Some(Self(UTF_8));
        }
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self)
    }
}

impl Default for Encoding {
    fn default() -> Self {
        Self(UTF_8)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

/// The text of a file of at most `max_bytes`, which is in `encoding` unless it states its own.
pub fn read_text_file(path: &Path, encoding: Encoding, max_bytes: u64) -> Result<String, Fault> {
    let file = File::open(path).map_err(|error| fault::of_io(error).in_place(path.display()))?;
    read_text(&path.display().to_string(), file, encoding, max_bytes)
}

/// As [`read_text_file`], for a stream with the name that messages give it.
pub fn read_text(name: &str, reader: impl Read, encoding: Encoding, max_bytes: u64) -> Result<String, Fault> {
    let read = || {
        let mut bytes = Vec::new();
        if reader.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(fault::of_io)? as u64 > max_bytes {
            return Err(fault::new(format_args!("it is past the limit of {} MiB", max_bytes >> 20)));
        }
        let mut text = Vec::new();
        Peeked::new(Cursor::new(bytes))
            .map_err(fault::of_io)?
            .decode(encoding)?
            .into_reader()
            .read_to_end(&mut text)
            .map_err(fault::of_io)?;
        into_string(text)
    };
    read().map_err(|fault| fault.in_place(name))
}

/// A stream whose start can be looked at.
pub(crate) struct Peeked {
    pub head: Vec<u8>,
    rest: Box<dyn Read + Send>,
    /// Whether these are the bytes of the source, neither unpacked nor transcoded.
    pub is_verbatim: bool,
}

impl Peeked {
    pub fn new(reader: impl Read + Send + 'static) -> io::Result<Self> {
        let mut rest = Box::new(reader);
        let mut head = Vec::new();
        rest.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut head)?;
        Ok(Self { head, rest, is_verbatim: true })
    }

    /// The stream that an unpacker or a decoder gives.
    pub fn converted(reader: impl Read + Send + 'static) -> io::Result<Self> {
        Ok(Self { is_verbatim: false, ..Self::new(reader)? })
    }

    pub fn into_reader(self) -> Box<dyn Read + Send> {
        Box::new(Cursor::new(self.head).chain(self.rest))
    }

    /// The text in UTF-8, without a byte order mark.
    ///
    /// UTF-8 passes through unchecked, so that the threads which parse it share that work: see [`check_utf_8`].
    pub fn decode(self, unstated: Encoding) -> Result<Self, Fault> {
        let encoding = declared_encoding(&self.head)?.unwrap_or(unstated);
        self.decode_ignoring_declaration(encoding)
    }

    /// As [`decode`](Self::decode), for text whose XML declaration speaks of bytes that it no longer has.
    pub fn decode_ignoring_declaration(mut self, unmarked: Encoding) -> Result<Self, Fault> {
        let (encoding, mark_length) = encoding_rs::Encoding::for_bom(&self.head).unwrap_or((unmarked.0, 0));
        self.head.drain(..mark_length);
        let text = if encoding == UTF_8 {
            self
        } else {
            Self::converted(Transcoder::new(self.into_reader(), encoding)).map_err(fault::of_io)?
        };
        // No syntax starts so, and a parser's complaint would not lead to the cause.
        if text.head.iter().take(2).any(|&byte| byte == 0) {
            let hint = "if it is UTF-16 without a byte order mark, give --encoding utf-16le or utf-16be; \
                save UTF-32 as UTF-8";
            return Err(fault::new(format_args!("this is no text in {}: it has zero bytes", encoding.name()))
                .at(1, None)
                .with_hint(hint));
        }
        Ok(text)
    }
}

/// Refuses the first byte that is not UTF-8, with its line and column in `text`.
pub(crate) fn check_utf_8(text: &[u8]) -> Result<(), Fault> {
    let valid = encoding_rs::Encoding::utf8_valid_up_to(text);
    if valid < text.len() { Err(not_utf_8(&text[..valid])) } else { Ok(()) }
}

/// As [`check_utf_8`], for a whole document.
pub(crate) fn into_string(text: Vec<u8>) -> Result<String, Fault> {
    String::from_utf8(text).map_err(|error| not_utf_8(&error.as_bytes()[..error.utf8_error().valid_up_to()]))
}

fn not_utf_8(before: &[u8]) -> Fault {
    let mut lines = LineCounter::default();
    lines.add(before);
    let in_line = before.rsplit(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    let column = str::from_utf8(in_line).unwrap_or_default().chars().count() + 1;
    fault::undecodable(Encoding(UTF_8)).at(lines.line(), column as u64)
}

fn declared_encoding(head: &[u8]) -> Result<Option<Encoding>, Fault> {
    let Some(label) = declared_label(head) else { return Ok(None) };
    match Encoding::from_label(&String::from_utf8_lossy(label)) {
        // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        Some(Encoding(encoding)) => Ok(Some(Encoding(encoding.output_encoding()))),
        None => {
            let cause = format!("the encoding `{}` is unknown", label.escape_ascii());
            Err(fault::new(cause).at(1, None).with_hint("save the file as UTF-8"))
        }
    }
}

fn declared_label(head: &[u8]) -> Option<&[u8]> {
    let rest = head.trim_ascii_start().strip_prefix(b"<?xml")?;
    if !rest.first()?.is_ascii_whitespace() {
        return None;
    }
    let declaration = &rest[..memmem::find(rest, b"?>")?];
    let attribute = &declaration[memmem::find(declaration, b"encoding")?..];
    attribute.split(|byte| b"\"'".contains(byte)).nth(1)
}

/// Lets a decoder read a stream. `encoding_rs_io` does that too, but puts U+FFFD where this fails.
struct Transcoder {
    bytes: BufReader<Box<dyn Read + Send>>,
    decoder: Decoder,
    text: Cursor<Vec<u8>>,
    lines: LineCounter,
    is_finished: bool,
}

impl Transcoder {
    fn new(bytes: Box<dyn Read + Send>, encoding: &'static encoding_rs::Encoding) -> Self {
        Self {
            bytes: BufReader::with_capacity(BUFFER_BYTES, bytes),
            decoder: encoding.new_decoder_without_bom_handling(),
            text: Cursor::default(),
            lines: LineCounter::default(),
            is_finished: false,
        }
    }

    fn refill(&mut self) -> io::Result<()> {
        let bytes = self.bytes.fill_buf()?;
        let is_last = bytes.is_empty();
        let mut text = vec![0; BUFFER_BYTES];
        let (result, read, written) = self.decoder.decode_to_utf8_without_replacement(bytes, &mut text, is_last);
        self.bytes.consume(read);
        text.truncate(written);
        self.lines.add(&text);
        self.text = Cursor::new(text);
        self.is_finished = is_last;
        if let DecoderResult::Malformed(..) = result {
            let fault = fault::undecodable(Encoding(self.decoder.encoding()));
            return Err(io::Error::other(fault.in_place(fault::WHOLE_DOCUMENT).at(self.lines.line(), None)));
        }
        Ok(())
    }
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.fill_buf()?.is_empty() && !self.is_finished {
            self.refill()?;
        }
        self.text.read(buffer)
    }
}
