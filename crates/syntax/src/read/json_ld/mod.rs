//! JSON-LD, which one thread parses from start to end.

mod watch;

use std::io::{BufReader, Read};
use std::{panic, thread};

use oxiri::Iri;
use oxjsonld::{JsonLdParseError, JsonLdParser};
use oxrdf::{GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term};
use surnia_diagnostic::Fault;
use surnia_owl::{Notes, is_absolute_iri};

use self::watch::{LineByLine, Seen};
use super::piece::{Piece, PieceBuilder};
use crate::fault;
use crate::line_ends::LineFeeds;

/// `oxjsonld` recurses on nesting and on contexts, with frames so large that a usual stack does not hold them.
const STACK_BYTES: usize = if cfg!(debug_assertions) { 512 << 20 } else { 128 << 20 };

pub(super) fn parse(reader: impl Read + Send, base: Option<String>) -> Result<Piece, Fault> {
    thread::scope(|scope| {
        let parser = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, || parse_here(reader, base))
            .map_err(fault::of_io)?;
        parser.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

fn parse_here(reader: impl Read, base: Option<String>) -> Result<Piece, Fault> {
    // Otherwise it drops a triple with an invalid term without a word, as the standard says.
    let parser = JsonLdParser::new().lenient();
    let parser = base.into_iter().try_fold(parser, JsonLdParser::with_base_iri).map_err(fault::invalid_base)?;
    let mut builder = PieceBuilder::default();
    let mut notes = Notes::default();
    let seen = Seen::default();
    let line = &seen.line;
    let reader = BufReader::with_capacity(1 << 16, LineFeeds::new(reader));
    let mut quads = parser.for_reader(LineByLine::new(reader, &seen));
    for quad in quads.by_ref() {
        let quad = quad.map_err(|error| match error {
            JsonLdParseError::Io(error) => {
                let mut fault = fault::of_io(error);
                fault.line = fault.line.or(Some(line.get()));
                fault
            }
            JsonLdParseError::Syntax(error) => match error.location() {
                Some(location) => {
                    fault::syntax(error, "JSON-LD").at(location.start.line + 1, location.start.column + 1)
                }
                None => fault::syntax(error, "JSON-LD").at(line.get(), None),
            },
        });
        let mut quad = quad?;
        if validate(&mut quad) {
            builder.push(quad.as_ref());
        } else {
            let kind = "a triple has an IRI or a language tag that is not valid, and was left out";
            notes.loss(kind, || (Some(line.get()), quad.to_string()));
        }
    }
    if let Some(line) = seen.direction.get() {
        notes.loss("RDF 1.1 has no location for the direction of a text, which was left out", || {
            (Some(line), "@direction".to_owned())
        });
    }
    Ok(Piece { notes, ..builder.finish(quads.prefixes()) })
}

/// Whether all terms are valid. It puts a language tag into lower case.
fn validate(quad: &mut Quad) -> bool {
    let is_iri = |iri: &str| is_absolute_iri(iri) || Iri::parse(iri).is_ok();
    let is_invalid = |node: &NamedNode| !is_iri(node.as_str());
    if is_invalid(&quad.predicate)
        || matches!(&quad.subject, NamedOrBlankNode::NamedNode(node) if is_invalid(node))
        || matches!(&quad.object, Term::NamedNode(node) if is_invalid(node))
        || matches!(&quad.graph_name, GraphName::NamedNode(node) if is_invalid(node))
    {
        return false;
    }
    let Term::Literal(literal) = &mut quad.object else { return true };
    let Some(language) = literal.language() else { return is_iri(literal.datatype().as_str()) };
    let Ok(checked) = Literal::new_language_tagged_literal(literal.value(), language) else { return false };
    *literal = checked;
    true
}
