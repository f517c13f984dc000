//! Documents in a syntax for axioms, which one thread parses from their whole text.

use std::io::{self, Read};

use surnia_model::TermId;
use surnia_owl::{Factory, Notes, Ontology};

use super::piece::{Piece, PieceBuilder};
use crate::Syntax;
use crate::error::Fault;
use crate::text::into_string;

const MAX_BYTES: u64 = 1 << 32;

/// A document that is not parsed yet.
#[derive(Debug)]
pub(crate) struct Unparsed {
    syntax: Syntax,
    text: String,
    base: Option<String>,
}

impl Unparsed {
    /// `size` is that of the file, or 0. A buffer that had to grow would take up to three times the text's memory.
    pub fn new(syntax: Syntax, reader: impl Read, size: u64, base: Option<String>) -> Result<Self, Fault> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size.min(MAX_BYTES) as usize).map_err(io::Error::from)?;
        if reader.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
            let cause = format!("a document in {syntax} is past the limit of {} GiB", MAX_BYTES >> 30);
            return Err(Fault::new(cause).hint("split it, or give its assertions as N-Triples or Turtle"));
        }
        Ok(Self { syntax, text: into_string(bytes)?, base })
    }

    pub fn parse(self, factory: &mut Factory, notes: &mut Notes) -> Result<Ontology, Fault> {
        let read = match self.syntax {
            Syntax::OwlXml => surnia_xml::owl::read,
            Syntax::Manchester => surnia_manchester::read,
            Syntax::Obo => surnia_obo::read,
            Syntax::OboGraphs => surnia_obo_graphs::read,
            _ => surnia_functional::read,
        };
        read(&self.text, self.base.as_deref(), factory, notes).map_err(|error| Fault::located(error, self.syntax))
    }

    /// The triples that the document maps to.
    pub fn into_piece(self) -> Result<Piece, Fault> {
        let (mut factory, mut notes) = (Factory::default(), Notes::default());
        let ontology = self.parse(&mut factory, &mut notes)?;
        let (graph, lost) = surnia_rdf_mapping::to_rdf(&ontology, &mut factory);
        for axiom in lost {
            notes.loss("an axiom has no form in RDF, and was left out", || (None, axiom));
        }
        let (mut builder, mut numbers) = (PieceBuilder::default(), vec![None; factory.dictionary.len()]);
        let mut number = |term: TermId| {
            *numbers[term.index()].get_or_insert_with(|| builder.terms.intern(factory.dictionary.text(term)))
        };
        builder.triples = graph.triples().map(|triple| triple.map(&mut number)).collect();
        Ok(Piece { notes, ..builder.finish(ontology.prefixes.iter().map(|(prefix, iri)| (&**prefix, &**iri))) })
    }
}
