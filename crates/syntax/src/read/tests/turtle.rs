//! Turtle and TriG, where cutting a document into pieces must change nothing.

use oxttl::TriGParser;
use prop::collection::vec;
use surnia_tables::TermId;

use super::*;

const PROLOGUE: &str = "@prefix : <d:> . @prefix e.x: <http://e/> . PREFIX base: <b:> prefix prefix: <p:>\n";

fn gap() -> BoxedStrategy<String> {
    one_of(&[" ", " ", " ", "\n", "\n", "\t", "\r\n", "\r", " # it's. \"a { <\n", " #. } @base <c:> .\r", "\n\n  "])
}

fn name() -> BoxedStrategy<String> {
    let short = one_of(&[
        ":", ":a", ":a.b", ":1.2", "e.x:a", "base:a", "prefix:a", r":a\.", r":a\-b", r":\#a", r":it\'s", ":%41", ":é",
        "<>", "<c>", "<../d.>", "<#e>",
    ]);
    prop_oneof![4 => short, 1 => lines::iri()].boxed()
}

fn object() -> BoxedStrategy<String> {
    let simple = one_of(&["1", "-07", "1.5", ".5", "1.e3", "+1.0E-1", "true", "''", r#"'a. "\' #'"#, "[]", "_:a.b"]);
    let long = prop_oneof![
        r#""""("{0,2}(\. |\.\n|\r|\r\n|#|'|\}|<|\\"|\\\\|@base <x:> \. |a{30})){0,6}"""(@en|\^\^:t)?"#,
        r#"'''('{0,2}(\. |\.\n|"""|\{|\\'|a{30})){0,6}'''"#,
    ];
    let leaf = prop_oneof![name(), simple, long, lines::literal()];
    let nested = |inner: BoxedStrategy<String>| {
        prop_oneof![
            vec(inner.clone(), 0..3).prop_map(|members| format!("( {} )", members.join(" "))),
            (name(), inner).prop_map(|(predicate, object)| format!("[ {predicate} {object} ]")),
        ]
    };
    prop_oneof![3 => leaf.clone(), 1 => leaf.prop_recursive(2, 4, 2, nested)].boxed()
}

/// Triples without their closing dot.
fn triples() -> BoxedStrategy<String> {
    let subject = prop_oneof![3 => name(), 1 => one_of(&["_:a", "_:a.b", "[]", "[ a :c ]", "( 1 2.0 )"])];
    let pair = (name(), gap(), vec(object(), 1..3)).prop_map(|(verb, gap, objects)| verb + &gap + &objects.join(","));
    (subject, gap(), vec(pair, 1..3)).prop_map(|(subject, gap, pairs)| subject + &gap + &pairs.join(" ;\n")).boxed()
}

fn statement() -> BoxedStrategy<String> {
    let general = (triples(), one_of(&[" .", "."]), gap()).prop_map(|(triples, dot, gap)| triples + &dot + &gap);
    let plain = (lines::node(), lines::iri(), prop_oneof![lines::node(), lines::literal()]);
    prop_oneof![2 => general, 1 => plain.prop_map(|(s, p, o)| format!("{s} {p} {o} .\n"))].boxed()
}

fn document() -> impl Strategy<Value = String> {
    let directive = one_of(&[
        "@prefix : <http://e/1?> .",
        "@prefix:<two/>.",
        "PREFIX e.x: <urn:x:>",
        "pReFiX#\n: <3.>",
        "@base <sub/> .",
        "BASE<http://other/x/y>",
        "<a:s> <a:p> <a:o>.base <../up/>",
        "{}@base <tight/>.",
    ]);
    let label = one_of(&["", ":g", "GRAPH <g>", "graph _:a", "_:g", "[]", "GRAPH [ ]"]);
    let block = (label, gap(), vec(statement(), 0..5), prop::option::of(triples())).prop_map(
        |(label, gap, statements, last)| format!("{label}{gap}{{{}{}}}", statements.concat(), last.unwrap_or_default()),
    );
    let spaced = (prop_oneof![directive, block], gap()).prop_map(|(part, gap)| part + &gap);
    vec(prop_oneof![statement(), spaced], 0..7).prop_map(|parts| PROLOGUE.to_owned() + &parts.concat())
}

/// A line and a column.
type Position = (Option<u64>, Option<u64>);

fn at_once(document: &[u8]) -> Result<Quads, Position> {
    let parser = TriGParser::new().with_base_iri(BASE).unwrap();
    // `oxttl` misreads a name with an escape if that runs to the end of the input.
    let quads: Result<Vec<_>, _> = parser.for_slice(&[document, b" "].concat()).collect();
    quads.map(relabelled).map_err(|error| {
        let start = error.location().start;
        (Some(start.line + 1), Some(start.column + 1))
    })
}

fn in_pieces(document: &[u8]) -> Result<Quads, Position> {
    load(document, Some(Syntax::TriG)).map(quads_of).map_err(|error| (error.line, error.column))
}

/// The texts in the order of their ids and the quads, or the error.
fn on_threads(threads: usize, document: &[u8]) -> Result<(Vec<String>, Quads), String> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let loaded = pool.install(|| load(document, None)).map_err(|error| error.to_string())?;
    let texts = loaded.documents[0].new_terms.clone().map(|id| loaded.dataset.dictionary.text(TermId(id)).to_owned());
    Ok((texts.collect(), quads_of(loaded)))
}

proptest! {
    #![proptest_config(config(2))]

    #[test]
    fn pieces_give_the_quads_of_one_parse(document in document()) {
        prop_assert_eq!(in_pieces(document.as_bytes()), Ok(at_once(document.as_bytes()).unwrap()));
    }

    #[test]
    fn a_stray_token_is_blamed_at_the_line_and_column_of_one_parse(before in document(), open in 0..6usize) {
        let block = if open == 0 { String::new() } else { format!(":g {{{}", ":é :p 'some text' . ".repeat(2 * open)) };
        let document = format!("{before}{block}:s :p ; .\n:s :p :o .");
        prop_assert_eq!(in_pieces(document.as_bytes()), Err(at_once(document.as_bytes()).unwrap_err()));
    }

    #[test]
    fn mutated_documents_give_the_quads_or_the_faulty_line_of_one_parse(document in mutated(document())) {
let found = in_pieces(&document);
let expected = at_once(&document);
        // `oxttl` does not decode comments, and decodes a token only when it gets there.
        if str::from_utf8(&document).is_err() {
            prop_assert!(found.is_err(), "{}", document.escape_ascii());
            return Ok(());
        }
        prop_assert_eq!(found.map_err(|(line, _)| line), expected.map_err(|(line, _)| line), "{}", document.escape_ascii());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, ..config(3) })]

    #[test]
    fn ids_labels_and_errors_are_the_same_on_one_thread_and_on_three(
        valid in vec(document(), 8),
        faulty in vec(mutated(document()), 2),
    ) {
        let valid = valid.concat().into_bytes();
        prop_assert_eq!(on_threads(3, &valid), Ok(on_threads(1, &valid).unwrap()));
        let faulty = [valid, faulty.concat()].concat();
        prop_assert_eq!(on_threads(3, &faulty), on_threads(1, &faulty));
    }
}

#[test]
fn an_anonymous_graph_stays_one_graph_across_pieces() {
    let statements: String = (0..40).map(|number| format!("<a:s> <a:p> {number} .\n")).collect();
    let quads = in_pieces(format!("[] {{ {statements} }}").as_bytes()).unwrap();
    assert_eq!(quads.iter().map(|quad| &*quad[3]).collect::<Vec<_>>(), ["_:b0"; 40]);
}

#[test]
fn a_name_with_an_escape_can_end_a_piece_or_the_document() {
    let document = PROLOGUE.to_owned() + &[r":s :p :a\-b."; 20].join("\n");
    assert_eq!(in_pieces(document.as_bytes()), Ok([["<d:s>", "<d:p>", "<d:a-b>"].map(String::from).into()].into()));
}

#[test]
fn an_iri_that_is_never_closed_is_blamed_as_in_one_parse() {
    let document = format!("{PROLOGUE}:s :p <a:o .\n{}:s :p :a\\-b, <a:o> .", ":s :p :o .\n".repeat(20));
    assert_eq!(in_pieces(document.as_bytes()), Err(at_once(document.as_bytes()).unwrap_err()));
}
