//! N-Triples and N-Quads, where the fast path must agree with `oxttl`.

use oxttl::NQuadsParser;

use super::*;
use crate::read::piece::PieceBuilder;
use crate::read::plain_line::PlainLines;

pub(super) fn iri() -> BoxedStrategy<String> {
    let odd = one_of(&[
        "<a:>",
        "<urn:x:y>",
        "<http://>",
        "<http://u@e:80/%41?q#f>",
        "<http://[::1]/>",
        "<http://e/é>",
        r"<http://e/\u00E9>",
        "<http://e/a/../b/./c>",
        "<http://e/it's.#a.>",
    ]);
    prop_oneof![2 => "<https?://e[.a-]{0,2}(/[a/?:@!$&'(*,;=~.]{0,3})?(#[a/?]{0,2})?>", 1 => odd].boxed()
}

pub(super) fn node() -> BoxedStrategy<String> {
    prop_oneof![2 => iri(), 1 => one_of(&["_:a", "_:b0", "_:0a", "_:1", "_:a.b", "_:_", "_:a-", "_:é"])].boxed()
}

pub(super) fn literal() -> BoxedStrategy<String> {
    let content = r#"([a .#<>'{}é\t\x01\x7F\u{FEFF}\u{FFFF}]|\\[tbnrf"'\\]|\\u00(0A|1f|41|E9)|\\U0001F600){0,4}"#;
    let suffix = one_of(&[
        "",
        "",
        "@en",
        "@EN",
        "@en-GB",
        "^^<a:type>",
        "^^<http://www.w3.org/2001/XMLSchema#string>",
        r"^^<http://www.w3.org/2001/XMLSchema#\u0073tring>",
        "^^<http://www.w3.org/2001/XMLSchema#integer>",
    ]);
    (content, suffix).prop_map(|(content, suffix)| format!("\"{content}\"{suffix}")).boxed()
}

fn document() -> impl Strategy<Value = String> {
    let space = one_of(&[" ", " ", " ", " ", "\t", "  "]);
    let end = one_of(&[" .\n", " .\n", " .\n", " .\r\n", " .\r", ".\n", " . # \"<\n", " .\n\n", " .\n#\r"]);
    let object = prop_oneof![node(), literal()];
    let line =
        (node(), iri(), object, prop::option::of(node()), space, end).prop_map(|(s, p, o, graph, space, end)| {
            [s, p, o].into_iter().chain(graph).collect::<Vec<_>>().join(&space) + &end
        });
    prop::collection::vec(line, 0..6).prop_map(|lines| lines.concat())
}

/// The quads, or the first line that is faulty. `oxttl` blames a line that ends early on the next one, so the
/// line is found by asking about each alone.
fn by_oxttl(document: &[u8]) -> Result<Quads, u64> {
    let parse = |bytes: &[u8]| {
        // It does not decode comments.
        let text = str::from_utf8(bytes).map_err(drop)?;
        NQuadsParser::new().for_slice(text).collect::<Result<Vec<_>, _>>().map_err(drop)
    };
    parse(document).map(relabelled).map_err(|_| {
        let lines = document.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
        let mut lines = lines.flat_map(|line| line.split(|&byte| byte == b'\r'));
        lines.position(|line| parse(line).is_err()).unwrap() as u64 + 1
    })
}

fn in_pieces(document: &[u8]) -> Result<Quads, u64> {
    load(document, Some(Syntax::NQuads)).map(quads_of).map_err(|error| error.line.unwrap())
}

proptest! {
    #![proptest_config(config(1))]

    #[test]
    fn valid_lines_give_the_quads_of_oxttl(document in document()) {
        prop_assert_eq!(in_pieces(document.as_bytes()), Ok(by_oxttl(document.as_bytes()).unwrap()));
    }

    #[test]
    fn mutated_lines_give_the_quads_or_the_faulty_line_of_oxttl(document in mutated(document())) {
        prop_assert_eq!(in_pieces(&document), by_oxttl(&document), "{}", document.escape_ascii());
    }
}

#[test]
fn usual_lines_take_the_fast_path() {
    let lines = "<http://e/s> <http://e/p> \"a\\n\"@en .\n\n_:a\t<a:p> \"1\"^^<a:t> <a:g> .\r\n";
    let mut builder = PieceBuilder::default();
    assert_eq!(PlainLines { with_graphs: true }.take(lines.as_bytes(), &mut builder), b"");
    assert_eq!((builder.triples.len(), builder.quads.len(), builder.lines), (1, 1, 3));
}

#[test]
fn terms_that_only_look_plain_are_refused() {
    for object in [
        "<http://e/a#b#c>",
        "<http://e/%4>",
        "<http://e:x/>",
        "<relative>",
        "_:-a",
        "\"a\"@e",
        "\"a\"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>",
        "\"a\"^^<http://www.w3.org/2001/XMLSchema#string>@en",
        "<a:o> \"graph\"",
        "<a:o> .\x0C\n<a:s> <a:p> <a:o>",
    ] {
        let document = format!("<a:s> <a:p> \"graph\" .\n<a:s> <a:p> {object} .\n");
        assert_eq!(in_pieces(document.as_bytes()), Err(2), "{object}");
    }
}

#[test]
fn a_line_end_counts_once_wherever_the_piece_ends() {
    for (padding, end) in (40..140).flat_map(|padding| ["\n", "\r\n", "\r"].map(|end| (padding, end))) {
        let document = format!("#{}{end}<a:s> <a:p> <a:o> .{end}<a:s> <a:p> <a:o>{end}", "-".repeat(padding));
        assert_eq!(in_pieces(document.as_bytes()), Err(3), "{document:?}");
    }
}
