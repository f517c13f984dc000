//! Documents in a syntax for axioms, which one thread parses from their whole text.

use std::io::{self, Read};

use surnia_diagnostic::Fault;
use surnia_manchester::{Declarations, Survey};
use surnia_owl::{Factory, Notes, Ontology};
use surnia_tables::TermId;

use super::piece::{Piece, PieceBuilder};
use super::uses::Uses;
use crate::Syntax;
use crate::fault;
use crate::text::into_string;

const MAX_BYTES: u64 = 1 << 32;

/// What to do about a name in Manchester syntax whose kind of entity its own document does not tell.
#[derive(Clone, Copy, Default)]
pub enum OpenKinds<'a> {
    /// Guess it.
    #[default]
    Guess,
    /// Leave the document unparsed, until the others are read.
    Defer,
    /// Take it from here, or else guess it.
    LookUp(&'a Declarations),
}

/// A document that is not parsed yet.
#[derive(Clone, Debug)]
pub(crate) struct Unparsed {
    syntax: Syntax,
    pub text: String,
    pub base: Option<String>,
}

impl Unparsed {
    /// `size` is that of the file, or 0. A buffer that had to grow would take up to three times the text's memory.
    pub fn new(syntax: Syntax, reader: impl Read, size: u64, base: Option<String>) -> Result<Self, Fault> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size.min(MAX_BYTES) as usize).map_err(io::Error::from).map_err(fault::of_io)?;
        if reader.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(fault::of_io)? as u64 > MAX_BYTES {
            let cause = format!("a document in {syntax} is past the limit of {} GiB", MAX_BYTES >> 30);
            return Err(fault::new(cause).with_hint("split it, or give its assertions as N-Triples or Turtle"));
        }
        Ok(Self { syntax, text: into_string(bytes)?, base })
    }

    /// A document that was [deferred](OpenKinds::Defer).
    pub fn deferred(text: String, base: Option<String>) -> Self {
        Self { syntax: Syntax::Manchester, text, base }
    }

    /// What a deferred document shows by itself.
    pub fn survey(&self) -> Survey {
        surnia_manchester::survey(&self.text, self.base.as_deref())
    }

    /// None if the document is deferred.
    pub fn parse(
        &self,
        factory: &mut Factory,
        notes: &mut Notes,
        kinds: OpenKinds<'_>,
    ) -> Result<Option<Ontology>, Fault> {
        let text = &self.text;
        let base = self.base.as_deref();
        let parsed = match (self.syntax, kinds) {
            (Syntax::Manchester, OpenKinds::Guess) => surnia_manchester::read(text, base, factory, notes),
            (Syntax::Manchester, OpenKinds::Defer) => {
                return Ok(surnia_manchester::read_alone(text, base, factory, notes));
            }
            (Syntax::Manchester, OpenKinds::LookUp(known)) => {
                surnia_manchester::read_with(text, base, factory, notes, known)
            }
            (Syntax::OwlXml, _) => surnia_xml::owl::read(text, base, factory, notes),
            (Syntax::Obo, _) => surnia_obo::read(text, base, factory, notes),
            (Syntax::OboGraphs, _) => surnia_obo_graphs::read(text, base, factory, notes),
            _ => surnia_functional::read(text, base, factory, notes),
        };
        parsed.map(Some).map_err(|error| fault::of_parser(error, self.syntax))
    }

    /// A piece that holds the document as it is.
    pub fn kept(self) -> Piece {
        Piece { unparsed: Some(self), ..PieceBuilder::default().finish([]) }
    }

    /// The triples that the document maps to, unless it is deferred.
    pub fn into_piece(self, kinds: OpenKinds<'_>) -> Result<Piece, Fault> {
        let mut factory = Factory::default();
        let mut notes = Notes::default();
        let Some(ontology) = self.parse(&mut factory, &mut notes, kinds)? else { return Ok(self.kept()) };
        // The text need not take up memory beside the triples.
        drop(self);
        let (graph, lost) = surnia_rdf_mapping::to_rdf(&ontology, &mut factory);
        for axiom in lost {
            notes.loss("an axiom has no form in RDF, and was left out", || (None, axiom));
        }
        let mut builder = PieceBuilder::default();
        let mut numbers = vec![None; factory.dictionary.len()];
        let mut number = |term: TermId| {
            *numbers[term.index()].get_or_insert_with(|| builder.terms.intern(factory.dictionary.text(term)))
        };
        builder.triples = graph.triples().map(|triple| triple.map(&mut number)).collect();
        let uses = Uses::of(&ontology, &factory).renumbered(|term| TermId(number(term)));
        Ok(Piece { notes, uses, ..builder.finish(ontology.prefixes.iter().map(|(prefix, iri)| (&**prefix, &**iri))) })
    }
}
