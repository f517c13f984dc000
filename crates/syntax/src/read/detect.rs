//! Detects a document's syntax from its start. The file's name only breaks ties.

use memchr::memmem;
use oxttl::{NQuadsParser, TriGParser};
use surnia_diagnostic::Fault;

use crate::Syntax;
use crate::fault;
use crate::text::HEAD_BYTES;

/// The syntax to parse with. N-Quads stands for N-Triples too, and TriG for Turtle.
pub(super) fn syntax_of(head: &[u8], by_name: Option<Syntax>) -> Result<Syntax, Fault> {
    let start = head.trim_ascii_start();
    if let Some(what) = no_ontology(start, by_name) {
        return Err(refusal(what));
    }
    Ok(if is_xml(start) {
        xml_syntax(start)?
    } else if is_json(start) {
        if is_obo_graphs(start) { Syntax::OboGraphs } else { Syntax::JsonLd }
    } else {
        by_first_line(start).unwrap_or_else(|| turtle_or_lines(head, by_name))
    })
}

/// Takes the bytes before they are decoded as text.
pub(super) fn refuse_archive(head: &[u8]) -> Result<(), Fault> {
    Err(refusal(match head {
        [b'P', b'K', 3, 4, ..] => "a zip archive",
        [0xFD, b'7', b'z', b'X', b'Z', ..] => "an xz archive",
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => "a bzip2 archive",
        _ if head.get(257..262) == Some(b"ustar") && head.contains(&0) => "a tar archive",
        _ => return Ok(()),
    }))
}

fn refusal(what: &str) -> Fault {
    let hint = "Surnia reads RDF, OWL 2 and OBO, plain or with gzip or zstd; fetch, unpack or save the file again";
    fault::new(format_args!("this is {what}")).with_hint(hint)
}

fn no_ontology(start: &[u8], by_name: Option<Syntax>) -> Option<&'static str> {
    let may_be_empty =
        matches!(by_name, None | Some(Syntax::NTriples | Syntax::NQuads | Syntax::Turtle | Syntax::TriG));
    Some(match start {
        [] if !may_be_empty => "an empty file",
        _ if start.starts_with(b"version https://git-lfs") => "a Git LFS pointer, not the file that it stands for",
        _ if root_name(start).eq_ignore_ascii_case(b"html") && memmem::find(start, b"</").is_some() => "an HTML page",
        _ if start.get(..14).is_some_and(|start| start.eq_ignore_ascii_case(b"<!doctype html")) => "an HTML page",
        _ => return None,
    })
}

/// Nearly any XML with namespaces parses as RDF/XML, and gives triples that nobody meant.
fn xml_syntax(start: &[u8]) -> Result<Syntax, Fault> {
    if is_owl_xml(start) {
        return Ok(Syntax::OwlXml);
    }
    let is_root_whole = root_element(start).is_some_and(|root| !start.ends_with(root));
    if is_root_whole && memmem::find(start, b"22-rdf-syntax-ns").is_none() {
        let root = String::from_utf8_lossy(root_name(start));
        let fault = fault::new(format_args!("this is XML with the root `{root}`, and without the namespace of RDF"));
        return Err(fault
            .at(1, None)
            .with_hint("Surnia reads RDF/XML and OWL/XML; if this is RDF/XML, say so with --from rdf"));
    }
    Ok(Syntax::RdfXml)
}

/// RDF/XML may have an `owl:Ontology` for its root too, which then has attributes of RDF.
fn is_owl_xml(start: &[u8]) -> bool {
    let has = |word: &[u8]| root_element(start).is_some_and(|root| memmem::find(root, word).is_some());
    root_name(start).rsplit(|&byte| byte == b':').next() == Some(b"Ontology") && !has(b":about") && !has(b":ID")
}

/// JSON-LD has keywords among its keys, or IRIs.
fn is_obo_graphs(start: &[u8]) -> bool {
    let position = |word: &[u8]| memmem::find(start, word);
    start.starts_with(b"{")
        && position(b"\"graphs\"")
            .is_some_and(|graphs| position(b"\"@id\"").is_none_or(|id| graphs < id) || position(b"\"nodes\"").is_some())
}

/// No statement of Turtle can start like these, because a prefix is declared before it is used.
fn by_first_line(start: &[u8]) -> Option<Syntax> {
    const FRAMES: &str =
        "Prefix Ontology Import Class ObjectProperty DataProperty AnnotationProperty Individual Datatype Namespace";
    let lines = start.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let line = lines.into_iter().find(|line| !matches!(line, [] | [b'#' | b'!', ..]))?;
    let (word, rest) =
        line.split_at(line.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte)).count());
    match (word, rest.trim_ascii_start()) {
        (b"Prefix" | b"Ontology", [] | [b'(', ..]) => Some(Syntax::Functional),
        (b"", _) => [&b"[Term]"[..], b"[Typedef]", b"[Instance]"]
            .iter()
            .any(|stanza| line.starts_with(stanza))
            .then_some(Syntax::Obo),
        _ if !rest.starts_with(b":") || word == b"_" => None,
        _ if FRAMES.split(' ').any(|frame| frame.as_bytes() == word) => Some(Syntax::Manchester),
        _ => (word[0].is_ascii_lowercase() && (rest.starts_with(b": ") || word.contains(&b'-'))).then_some(Syntax::Obo),
    }
}

fn root_name(start: &[u8]) -> &[u8] {
    root_element(start).unwrap_or_default().split(|byte| b" \t\r\n/".contains(byte)).next().unwrap_or_default()
}

/// The first start tag without its `<`, if the text starts with markup.
fn root_element(mut text: &[u8]) -> Option<&[u8]> {
    text.first().filter(|&&byte| byte == b'<')?;
    loop {
        text = &text[memchr::memchr(b'<', text)? + 1..];
        match text {
            [b'!', b'-', b'-', ..] => text = &text[memmem::find(text, b"-->")?..],
            [b'!' | b'?', ..] => {}
            _ => return Some(&text[..memchr::memchr(b'>', text).unwrap_or(text.len())]),
        }
    }
}

/// An IRI has no space in it, and the root of RDF/XML has one before the namespace that it must declare.
fn is_xml(start: &[u8]) -> bool {
    let declares_namespace =
        |tag: &[u8]| tag.split(u8::is_ascii_whitespace).skip(1).any(|word| word.starts_with(b"xmlns"));
    matches!(start, [b'<', b'?', b'x', b'm', b'l', ..] | [b'<', b'!', b'-' | b'D' | b'd', ..])
        || root_element(start).is_some_and(declares_namespace)
}

/// TriG can start with `{` too, and Turtle with `[`.
fn is_json(start: &[u8]) -> bool {
    let mut marks = start.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!(
        [marks.next(), marks.next(), marks.next()],
        [Some(b'{'), Some(b'"'), _] | [Some(b'['), Some(b'{' | b'['), _] | [Some(b'['), Some(b']'), None]
    )
}

fn turtle_or_lines(head: &[u8], by_name: Option<Syntax>) -> Syntax {
    let is_cut = head.len() >= HEAD_BYTES - 3;
    let lines = if is_cut { &head[..memchr::memrchr2(b'\n', b'\r', head).unwrap_or(0)] } else { head };
    let mut count = 0;
    let mut has_graphs = false;
    let mut all_lines = true;
    let lines = lines.split(|&byte| byte == b'\n');
    for quad in lines.flat_map(|line| NQuadsParser::new().lenient().for_slice(line)) {
        let Ok(quad) = quad else {
            all_lines = false;
            break;
        };
        let is_relative = |iri: &str| !iri.contains(':');
        all_lines &= !is_relative(&quad.subject.to_string()) && !is_relative(quad.predicate.as_str());
        all_lines &= !quad.object.is_named_node() || !is_relative(&quad.object.to_string());
        has_graphs |= !quad.graph_name.is_default_graph();
        count += 1;
    }
    let by_lines = has_graphs
        || match by_name {
            // Only the N-Triples parser blames a missing dot on its own line, so faulty files go to it too.
            Some(Syntax::NTriples | Syntax::NQuads) => all_lines || !is_turtle(head, is_cut),
            Some(Syntax::Turtle | Syntax::TriG) => false,
            _ => all_lines && count > 0,
        };
    if by_lines { Syntax::NQuads } else { Syntax::TriG }
}

fn is_turtle(head: &[u8], is_cut: bool) -> bool {
    let mut parser = TriGParser::new().lenient().low_level();
    parser.extend_from_slice(head);
    if !is_cut {
        parser.end();
    }
    std::iter::from_fn(|| parser.parse_next()).all(|quad| quad.is_ok()) || parser.prefixes().next().is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_decides_and_the_name_breaks_ties() {
        for (text, name, expected) in [
            ("<a:s> <a:p> <a:o> .\n", "owl", Syntax::NQuads),
            ("<a:s> <a:p> <a:o> .\n", "ttl", Syntax::TriG),
            ("<a:s> <a:p> <a:o> <a:g> .\n", "ttl", Syntax::NQuads),
            ("<a:s> <a:p> <a:o>\n<a:s> <a:p> <a:o> .\n", "nt", Syntax::NQuads),
            ("<s> <p> <o> .\n", "nt", Syntax::TriG),
            ("<html> <p> <o> .\n", "owl", Syntax::TriG),
            ("@prefix : <a:> .\n:s :p :o .", "nt", Syntax::TriG),
            ("[] <a:p> <a:o> .", "json", Syntax::TriG),
            ("{ <a:s> <a:p> <a:o> }", "json", Syntax::TriG),
            ("\n[ {\"@id\": \"a:s\"} ]", "ttl", Syntax::JsonLd),
            ("<!-- <html> -->\n<rdf:RDF\n xmlns:rdf=\"22-rdf-syntax-ns#\"/>", "ttl", Syntax::RdfXml),
            ("<Ontology xmlns=\"http://www.w3.org/2002/07/owl#\">", "owl", Syntax::OwlXml),
            ("<owl:Ontology xmlns:rdf=\"22-rdf-syntax-ns#\" rdf:about=\"\">", "owx", Syntax::RdfXml),
            ("# note\r\n\r\nPrefix (:=<a:>)", "owl", Syntax::Functional),
            ("Prefix: : <a:>", "owl", Syntax::Manchester),
            ("Ontology:\nClass: A", "ttl", Syntax::Manchester),
            ("PREFIX : <a:>", "omn", Syntax::TriG),
            ("! note\nformat-version: 1.2", "owl", Syntax::Obo),
            ("ontology: x\n[Term]", "owl", Syntax::Obo),
            ("[Term]\nid: X:1", "owl", Syntax::Obo),
            ("{ \"graphs\": [] }", "jsonld", Syntax::OboGraphs),
        ] {
            assert_eq!(syntax_of(text.as_bytes(), Syntax::from_name(name)).unwrap(), expected, "{text}");
        }
    }

    #[test]
    fn other_kinds_of_file_are_named() {
        for (text, what) in [
            ("<!DOCTYPE html>\n<html lang=\"en\"><p>Not found</p>", "HTML"),
            ("version https://git-lfs.github.com/spec/v1", "LFS"),
            ("<TriX xmlns=\"urn:trix\"><graph/></TriX>", "the root `TriX`"),
        ] {
            assert!(syntax_of(text.as_bytes(), None).unwrap_err().cause.contains(what), "{text}");
        }
    }
}
