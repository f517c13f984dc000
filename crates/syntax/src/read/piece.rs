//! A parsed piece of a document, and the parsing of pieces of N-Quads and TriG.

use encoding_rs::Encoding;
use oxrdf::{GraphName, GraphNameRef, QuadRef, TermRef};
use oxttl::{NQuadsParser, TriGParser, TurtleSyntaxError};
use surnia_diagnostic::Fault;
use surnia_owl::Notes;
use surnia_tables::{Statements, TermSet, text};

use super::axioms::Unparsed;
use super::plain_line::PlainLines;
use super::uses::Uses;
use crate::fault::{self, RDF_1_2_HINT};
use crate::line_ends;
use crate::text::check_utf_8;

/// A parsed piece of a document. Its blank nodes still have the parser's labels.
pub(crate) struct Piece {
    pub statements: Statements,
    /// Which of its terms are blank nodes.
    pub blank_nodes: Vec<u32>,
    /// The line ends in it.
    pub lines: u64,
    pub prefixes: Vec<(String, String)>,
    pub notes: Notes,
    /// Its terms have the numbers of this piece.
    pub uses: Uses,
    /// The whole document, in place of its triples.
    pub unparsed: Option<Unparsed>,
}

impl Piece {
    pub fn respelled(mut self, respell: Option<fn(&str) -> Option<String>>) -> Self {
        let (Some(respell), terms) = (respell, &mut self.statements.terms) else { return self };
        for local in 0..terms.len() as u32 {
            if let Some(text) = Some(terms.text(local)).filter(|text| text::is_typed_literal(text)).and_then(respell) {
                terms.replace(local, &text);
            }
        }
        self
    }
}

#[derive(Default)]
pub(super) struct PieceBuilder {
    pub terms: TermSet,
    pub triples: Vec<[u32; 3]>,
    pub quads: Vec<(u32, [u32; 3])>,
    pub lines: u64,
    scratch: String,
}

impl PieceBuilder {
    fn for_input(bytes: &[u8]) -> Self {
        let terms = TermSet::for_input_of(bytes.len());
        let triples = Vec::with_capacity(bytes.len() / 128);
        Self { terms, triples, ..Self::default() }
    }

    pub fn push(&mut self, quad: QuadRef<'_>) {
        let triple = [quad.subject.into(), quad.predicate.into(), quad.object].map(|term| self.intern(term));
        let graph = match quad.graph_name {
            GraphNameRef::DefaultGraph => return self.triples.push(triple),
            GraphNameRef::NamedNode(name) => self.intern(name.into()),
            GraphNameRef::BlankNode(name) => self.intern(name.into()),
        };
        self.quads.push((graph, triple));
    }

    fn intern(&mut self, term: TermRef<'_>) -> u32 {
        self.scratch.clear();
        text::push(&mut self.scratch, term);
        self.terms.intern(&self.scratch)
    }

    pub fn finish<'a>(self, prefixes: impl IntoIterator<Item = (&'a str, &'a str)>) -> Piece {
        let terms = self.terms.into_list();
        Piece {
            blank_nodes: (0..terms.len() as u32).filter(|&local| terms.text(local).starts_with('_')).collect(),
            statements: Statements { terms, triples: self.triples, quads: self.quads },
            lines: self.lines,
            notes: Notes::default(),
            uses: Uses::default(),
            unparsed: None,
            prefixes: prefixes.into_iter().map(|(prefix, iri)| (prefix.to_owned(), iri.to_owned())).collect(),
        }
    }

    /// Checks the text that follows the lines so far. Plain lines need no check, as each of their terms has one.
    fn check_utf_8(&self, text: &[u8], shift: i64) -> Result<(), Fault> {
        let Err(mut fault) = check_utf_8(text) else { return Ok(()) };
        fault.line = fault.line.map(|line| self.lines + line);
        if fault.line == Some(1) {
            fault.column = fault.column.map(|column| column.saturating_add_signed(shift));
        }
        Err(fault)
    }

    fn fault(&self, error: &TurtleSyntaxError, text: &[u8], read_as: &str, shift: i64) -> Fault {
        let start = error.location().start;
        let line = self.lines + start.line + 1;
        let column = start.column.saturating_add_signed(if line == 1 { shift } else { 0 }) + 1;
        let fault = fault::syntax(error.message(), read_as).at(line, column);
        let ahead = text.get(start.offset as usize..).unwrap_or_default();
        let is_rdf_1_2 =
            ["<<", "{|", "~", "VERSION ", "@version "].iter().any(|token| ahead.starts_with(token.as_bytes()));
        if is_rdf_1_2 || error.message().contains("RDF 1.2") { fault.with_hint(RDF_1_2_HINT) } else { fault }
    }
}

/// Parses whole lines of N-Triples or N-Quads.
pub(super) fn parse_lines(mut bytes: &[u8]) -> Result<Piece, Fault> {
    let mut builder = PieceBuilder::for_input(bytes);
    loop {
        bytes = PlainLines { with_graphs: true }.take(bytes, &mut builder);
        if bytes.is_empty() {
            return Ok(builder.finish([]));
        }
        // Without its end, a line that stops early is blamed itself, and not the next one.
        let (line, rest) = line_ends::first_line(bytes);
        builder.check_utf_8(line, 0)?;
        for quad in NQuadsParser::new().for_slice(line) {
            builder.push(quad.map_err(|error| builder.fault(&error, line, "N-Triples or N-Quads", 0))?.as_ref());
        }
        builder.lines += u64::from(rest.is_some());
        bytes = rest.unwrap_or_default();
    }
}

/// What the statements after a piece of TriG need to know, besides its prefixes.
pub(super) struct Ending {
    pub base: Option<String>,
    /// The graph of the last quad.
    pub graph: GraphName,
}

/// Parses whole statements of Turtle or TriG, whose first line stands `shift` columns further right in the document.
pub(super) fn parse_turtle(bytes: &[u8], parser: TriGParser, shift: i64) -> Result<(Piece, Ending), Fault> {
    let mut builder = PieceBuilder::for_input(bytes);
    let rest = PlainLines { with_graphs: false }.take(bytes, &mut builder);
    let mut quads = parser.for_slice(rest);
    let mut graph = GraphName::DefaultGraph;
    for quad in quads.by_ref() {
        let quad = match quad {
            Ok(quad) => quad,
            Err(error) => {
                // The first fault counts, wherever the piece ends.
                if Encoding::utf8_valid_up_to(rest) as u64 <= error.location().end.offset {
                    builder.check_utf_8(rest, shift)?;
                }
                return Err(builder.fault(&error, rest, "Turtle or TriG", shift));
            }
        };
        builder.push(quad.as_ref());
        graph = quad.graph_name;
    }
    builder.check_utf_8(rest, shift)?;
    builder.lines += line_ends::count(rest);
    Ok((builder.finish(quads.prefixes()), Ending { base: quads.base_iri().map(str::to_owned), graph }))
}
