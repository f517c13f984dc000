//! Parsing an update one operation at a time. The parser takes `PREFIX` and `BASE` only before the first, where SPARQL
//! allows them before each, and rdflib sends them so. It also rewrites `ADD`, `COPY` and `MOVE` without a trace.

use oxiri::Iri;
use spargebra::algebra::GraphPattern;
use spargebra::term::{GraphNamePattern, NamedNode, QuadPattern};
use spargebra::{SparqlParser, Update};
use surnia_diagnostic::Fault;

use super::tokens::{is_any_keyword, significant_tokens, tokens};
use super::{limits, syntax_error};
use crate::options::TextKind;
use crate::{Options, Trust};

/// What the parser makes of one operation of the text.
pub(crate) struct Statement {
    pub update: Update,
    /// Whether it is an `ADD`, a `COPY` or a `MOVE`, which name their own graphs.
    pub is_copy: bool,
}

pub(crate) fn parse(text: &str, options: &Options) -> Result<Vec<Statement>, Fault> {
    let kind = TextKind::Update;
    limits::check_length(text, kind)?;
    let mut parser = options.parser(kind)?;
    let mut statements = Vec::new();
    let mut start = 0;
    for end in statement_ends(text) {
        let piece = &text[start..end];
        limits::check_structure(piece, kind, Trust::Untrusted)?;
        let update = parser.clone().parse_update(piece);
        let update = update.map_err(|error| shifted(syntax_error::fault(&error, kind), &text[..start]))?;
        let keyword = read_prologue(piece, update.base_iri.as_ref(), &mut parser);
        statements.push(Statement { update, is_copy: is_any_keyword(keyword, &["add", "copy", "move"]) });
        start = end;
    }
    Ok(statements)
}

/// Gives `parser` the base and the prefixes of a statement that has been parsed, and returns the keyword after them.
fn read_prologue<'a>(statement: &'a str, base: Option<&Iri<String>>, parser: &mut SparqlParser) -> &'a [u8] {
    if let Some(base) = base {
        *parser = std::mem::take(parser).with_base_iri(base.as_str()).expect("it is an IRI");
    }
    let mut words = significant_tokens(statement);
    let mut next = || words.next().unwrap_or_default();
    loop {
        let keyword = next();
        if is_any_keyword(keyword, &["base"]) {
            next();
        } else if is_any_keyword(keyword, &["prefix"]) {
            let name = String::from_utf8_lossy(next());
            let iri = String::from_utf8_lossy(next());
            let iri = iri.trim_matches(['<', '>']);
            let resolved = base.and_then(|base| base.resolve(iri).ok());
            let namespace = resolved.as_ref().map_or(iri, Iri::as_str);
            if let Ok(extended) = parser.clone().with_prefix(name.trim_end_matches(':'), namespace) {
                *parser = extended;
            }
        } else {
            return keyword;
        }
    }
}

/// Where each statement ends, after its semicolon.
fn statement_ends(text: &str) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut offset = 0;
    let mut depth: usize = 0;
    for token in tokens(text) {
        offset += token.len();
        match token {
            b"{" => depth += 1,
            b"}" => depth = depth.saturating_sub(1),
            b";" if depth == 0 => ends.push(offset),
            _ => {}
        }
    }
    ends.push(text.len());
    ends
}

/// A fault at its position in the whole text.
fn shifted(fault: Fault, before: &str) -> Fault {
    let (Some(line), Some(mut column)) = (fault.line, fault.column) else { return fault };
    if line == 1 {
        column += before.chars().rev().take_while(|&char| char != '\n').count() as u64;
    }
    fault.at(line + before.matches('\n').count() as u64, column)
}

/// The target, if this part of a copy is what the parser makes of `ADD DEFAULT TO <target>`. Its pattern would match
/// the triples of all graphs here.
pub(crate) fn copy_of_default(insert: &[QuadPattern], pattern: &GraphPattern) -> Option<NamedNode> {
    match (insert, pattern) {
        ([QuadPattern { graph_name: GraphNamePattern::NamedNode(target), .. }], GraphPattern::Bgp { .. }) => {
            Some(target.clone())
        }
        _ => None,
    }
}
