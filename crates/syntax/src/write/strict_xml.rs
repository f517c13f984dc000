//! XML from oxigraph's writers, which pass on any character and any predicate, whether or not XML can hold it.

use std::io::{self, ErrorKind, Write};

use oxrdf::NamedNodeRef;

use super::rdf_xml;

/// A writer that keeps a carriage return from being read as a line break, and refuses what XML has no form for.
pub struct StrictXml<W>(pub W);

fn unfit(what: impl std::fmt::Display) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, format!("XML cannot hold {what}; choose another format"))
}

impl<W: Write> Write for StrictXml<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut start = 0;
        let Self(out) = self;
        for (at, &byte) in bytes.iter().enumerate().filter(|(_, byte)| matches!(byte, ..b' ' | 0xEF)) {
            match (byte, &bytes[at + 1..]) {
                (b'\r', _) => {
                    out.write_all(&bytes[std::mem::replace(&mut start, at + 1)..at])?;
                    out.write_all(b"&#13;")?;
                }
                (0xEF, [0xBF, 0xBE | 0xBF, ..]) => return Err(unfit("a literal with U+FFFE or U+FFFF")),
                (b'\t' | b'\n' | 0xEF, _) => {}
                _ => return Err(unfit(format_args!("a literal with the character U+{byte:04X}"))),
            }
        }
        out.write_all(&bytes[start..]).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Refuses a predicate that cannot be an element of RDF/XML.
pub fn check_xml_predicate(predicate: NamedNodeRef<'_>) -> io::Result<()> {
    rdf_xml::split(predicate.as_str()).map(drop).ok_or_else(|| unfit(format_args!("the predicate {predicate}")))
}
