//! RDF/XML, which one thread parses from start to end.

use std::io::Read;

use surnia_diagnostic::Fault;
use surnia_owl::Notes;
use surnia_xml::rdf::{self, Sink};

use super::piece::{Piece, PieceBuilder};
use crate::Syntax;
use crate::fault;

pub(super) fn parse(reader: impl Read, base: Option<&str>) -> Result<Piece, Fault> {
    let mut builder = PieceBuilder::default();
    let mut notes = Notes::default();
    let prefixes = rdf::read(reader, base, &mut notes, &mut builder).map_err(|error| match error {
        rdf::Error::Io(error) => fault::of_io(error),
        rdf::Error::Syntax(error) => fault::of_parser(error, Syntax::RdfXml),
    })?;
    Ok(Piece { notes, ..builder.finish(prefixes.iter().map(|(prefix, iri)| (&**prefix, &**iri))) })
}

impl Sink for PieceBuilder {
    fn term(&mut self, text: &str) -> u32 {
        self.terms.intern(text)
    }

    fn triple(&mut self, triple: [u32; 3]) {
        self.triples.push(triple);
    }
}
