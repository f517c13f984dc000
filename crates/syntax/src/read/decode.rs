//! From a file's bytes to UTF-8 text: compression, byte order marks, and encodings, declared or not.

use std::io::{self, Cursor, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use memchr::memmem;

use super::code_page::{Repair, Unmarked};
use super::{detect, unpacking};
use crate::error::Fault;

/// How much of a document's start is looked at to tell what it is.
pub(super) const HEAD_BYTES: usize = 1 << 16;

/// A stream whose start can be looked at.
pub(crate) struct Peeked {
    pub head: Vec<u8>,
    /// What had to be assumed about the encoding, once all is read.
    pub(super) repair: Repair,
    rest: Box<dyn Read + Send>,
}

impl Peeked {
    fn new(reader: impl Read + Send + 'static) -> io::Result<Self> {
        let (mut head, mut rest) = (Vec::new(), Box::new(reader));
        rest.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut head)?;
        Ok(Self { head, repair: Repair::default(), rest })
    }

    pub fn into_reader(self) -> Box<dyn Read + Send> {
        Box::new(Cursor::new(self.head).chain(self.rest))
    }
}

/// The text of a document, whatever its name says.
pub(crate) fn text_of(bytes: impl Read + Send + 'static) -> Result<Peeked, Fault> {
    let raw = Peeked::new(bytes)?;
    let mut text = match raw.head[..] {
        [0x1F, 0x8B, ..] => Peeked::new(unpacking::gzip(raw.into_reader()))?,
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            Peeked::new(unpacking::zstd(raw.into_reader())?)?
        }
        _ => raw,
    };
    detect::refuse_archive(&text.head)?;
    let encoding = match (Encoding::for_bom(&text.head), &text.head[..]) {
        (_, [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..]) => {
            return Err(Fault::new("the file is in UTF-32").hint("save it as UTF-8"));
        }
        (Some((encoding, length)), _) => {
            text.head.drain(..length);
            encoding
        }
        (None, [1..=0x7F, 0, 1..=0x7F, 0, ..]) => UTF_16LE,
        (None, [0, 1..=0x7F, 0, 1..=0x7F, ..]) => UTF_16BE,
        (None, head) => match declared_encoding(head)? {
            Some(encoding) => encoding,
            None => return unmarked(text.into_reader()),
        },
    };
    if encoding != UTF_8 {
        text = Peeked::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(text.into_reader()))?;
    }
    Ok(text)
}

/// The text of bytes that do not say how they are encoded.
pub(super) fn unmarked(bytes: Box<dyn Read + Send>) -> Result<Peeked, Fault> {
    let repair = Repair::default();
    let text = Peeked::new(Unmarked::new(bytes, repair.clone()))?;
    Ok(Peeked { repair, ..text })
}

fn xml_declaration(head: &[u8]) -> Option<std::ops::Range<usize>> {
    let start = head.len() - head.trim_ascii_start().len();
    let rest = head[start..].strip_prefix(b"<?xml").filter(|rest| rest.first().is_some_and(u8::is_ascii_whitespace))?;
    Some(start..start + "<?xml?>".len() + memmem::find(rest, b"?>")?)
}

fn declared_encoding(head: &[u8]) -> Result<Option<&'static Encoding>, Fault> {
    let label = xml_declaration(head).and_then(|declaration| {
        let declaration = &head[declaration];
        declaration[memmem::find(declaration, b"encoding")?..].split(|byte| b"\"'".contains(byte)).nth(1)
    });
    let Some(label) = label else { return Ok(None) };
    match Encoding::for_label_no_replacement(label) {
        // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        Some(encoding) => Ok(Some(encoding.output_encoding())),
        None => {
            let cause = format!("the encoding `{}` is unknown", label.escape_ascii());
            Err(Fault::new(cause).at(1, None).hint("save the file as UTF-8"))
        }
    }
}
