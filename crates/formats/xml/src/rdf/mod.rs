//! RDF/XML, read as a stream and without recursion.

mod attributes;
mod grammar;
mod literal;
mod names;
mod terms;

use std::io;

use surnia_diagnostic::Fault;
use surnia_owl::Notes;

use crate::xml::{Parser, parse_stream};

/// Takes the terms and the triples of a document.
pub trait Sink {
    /// The number of a valid term in the form of [`surnia_tables::text`]. The same text must get the same number.
    ///
    /// Blank nodes are labelled `_:b0`, `_:b1` and so on, in the order in which the document has them.
    fn term(&mut self, canonical_text: &str) -> u32;

    /// Takes a subject, a predicate and an object.
    fn triple(&mut self, triple: [u32; 3]);
}

/// Why a document was not read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The reader failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is not RDF/XML.
    #[error(transparent)]
    Syntax(#[from] Fault),
}

/// Reads a document in UTF-8, and gives the prefixes of its root with their namespaces. The reader needs no buffer.
pub fn read(
    reader: impl io::Read,
    base: Option<&str>,
    notes: &mut Notes,
    sink: &mut impl Sink,
) -> Result<Vec<(String, String)>, Error> {
    let mut grammar = grammar::Grammar::new(terms::Terms::new(sink, notes));
    parse_stream(reader, Parser::new(base), &mut grammar)??;
    Ok(grammar.prefixes)
}
