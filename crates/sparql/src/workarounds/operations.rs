//! Parsing an update one operation at a time. The parser takes `PREFIX` and `BASE` only before the first, where SPARQL
//! allows them before each, and rdflib sends them so.

use oxiri::Iri;
use spargebra::Update;

use super::tokens::{counts, is_any, tokens};
use crate::query::{parser, prepared, unparsed};
use crate::{QueryError, Sender, limits};

/// Each operation of an update, with whether it is an `ADD`, a `COPY` or a `MOVE`.
pub(crate) fn parse(text: &str, base: Option<&str>) -> Result<Vec<(Update, bool)>, QueryError> {
    let text = prepared(text, "update")?;
    let (mut parser, mut start, mut operations) = (parser(base)?, 0, Vec::new());
    for end in ends(text) {
        let piece = &text[start..end];
        limits::check("update", piece, Sender::Stranger).map_err(QueryError::new)?;
        let update = parser.clone().parse_update(piece);
        let update = update.map_err(|error| shifted(unparsed(&error, "update"), &text[..start]))?;
        let (mut words, base) = (tokens(piece).filter(counts), update.base_iri.as_ref());
        let keyword = loop {
            match words.next() {
                Some(word) if is_any(word, &["base"]) => _ = words.next(),
                Some(word) if is_any(word, &["prefix"]) => {
                    let [name, iri] = [(); 2].map(|()| String::from_utf8_lossy(words.next().unwrap_or_default()));
                    let iri = iri.trim_matches(['<', '>']);
                    let iri =
                        base.and_then(|base| base.resolve(iri).ok()).map_or_else(|| iri.to_owned(), Iri::into_inner);
                    parser = parser.clone().with_prefix(name.trim_end_matches(':'), iri).unwrap_or(parser);
                }
                other => break other.unwrap_or_default(),
            }
        };
        if let Some(base) = base {
            parser = parser.with_base_iri(base.as_str()).expect("it is an IRI");
        }
        operations.push((update, is_any(keyword, &["add", "copy", "move"])));
        start = end;
    }
    Ok(operations)
}

/// Where each operation ends, after its semicolon.
fn ends(text: &str) -> Vec<usize> {
    let (mut ends, mut position, mut depth) = (Vec::new(), 0, 0usize);
    for token in tokens(text) {
        position += token.len();
        match token {
            b"{" => depth += 1,
            b"}" => depth = depth.saturating_sub(1),
            b";" if depth == 0 => ends.push(position),
            _ => {}
        }
    }
    ends.push(text.len());
    ends
}

/// An error at its place in the whole text.
fn shifted(QueryError { position, cause }: QueryError, before: &str) -> QueryError {
    let (lines, columns) =
        (before.matches('\n').count(), before.chars().rev().take_while(|&char| char != '\n').count());
    let shift = |(line, column): (u64, u64)| (line + lines as u64, column + if line == 1 { columns as u64 } else { 0 });
    QueryError { position: position.map(shift), cause }
}
