//! Documents that could fill the memory or the stack.

use surnia_diagnostic::Fault;

use crate::{description, error, load};

const DEEP: usize = 20_000;

/// The number of triples, read on a stack of the size that threads have by default.
fn count(document: String) -> Result<usize, Fault> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(2 << 20).build().unwrap();
    pool.install(|| Ok(load(document)?.dataset.placement.quads().count()))
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), middle, &close.repeat(depth)].concat()
}

#[test]
fn turtle_can_nest_to_any_depth() {
    assert_eq!(count(format!("<e:s> <e:p> {} .", nested("[ <e:p> ", "1", " ]", DEEP))).unwrap(), DEEP + 1);
    assert_eq!(count(format!("<e:s> <e:p> {} .", nested("( ", "1", " )", DEEP))).unwrap(), 2 * DEEP + 1);
}

#[test]
fn deep_turtle_that_is_never_closed_is_an_error() {
    for open in ["[ ", "[ <e:p> ", "( ", "{ ", "<< "] {
        for (before, after) in [("", ""), ("<e:s> <e:p> ", ""), ("<e:s> <e:p> ", "1 ."), ("{ <e:s> <e:p> ", "1 }")] {
            let error = count([before, &open.repeat(DEEP), after].concat()).unwrap_err();
            assert_eq!(error.line.unwrap(), 1, "{error}");
        }
    }
}

#[test]
fn rdf_xml_can_nest_to_any_depth() {
    assert_eq!(count(description(&nested("<e:p><e:C>", "", "</e:C></e:p>", DEEP))).unwrap(), 2 * DEEP);
    assert_eq!(count(description(&nested("<e:p rdf:parseType='Resource'>", "", "</e:p>", DEEP))).unwrap(), DEEP);
    assert_eq!(count(description(&nested("<e:p rdf:parseType='Literal'>", "", "</e:p>", DEEP))).unwrap(), 1);
}

#[test]
fn json_can_nest_up_to_the_limit() {
    assert_eq!(count(nested(r#"{"e:p":"#, "1", "}", 128)).unwrap(), 128);
    assert_eq!(count(format!(r#"{{"e:p": "\"{}\\"}}"#, "[{".repeat(200))).unwrap(), 1);
    let scoped = nested(r#"{"p": {"@id": "e:p", "@context": "#, "{}", "}}", 63);
    assert_eq!(count(format!(r#"{{"@context": {scoped}, "p": 1}}"#)).unwrap(), 1);
}

#[test]
fn json_past_the_limit_is_refused() {
    for document in [nested(r#"{"e:p":"#, "1", "}", 129), nested("[", "", "]", DEEP)] {
        let message = count(document).unwrap_err().to_string();
        assert_eq!(message, "document:1: the JSON is nested past the limit of 128 levels");
    }
}

fn with_entities(declarations: &str, text: &str) -> String {
    format!("<!DOCTYPE d [\n{declarations}]>{}", description(&format!("<e:p>{text}</e:p>")))
}

#[test]
fn entities_that_multiply_are_refused() {
    for (space, quote) in [(" ", '"'), (" ", '\''), ("\t \u{A0}", '"')] {
        let level = |n: u32| format!("<!ENTITY{space}e{} {quote}{}{quote}>\n", n + 1, format!("&e{n};").repeat(10));
        let levels: String = (0..6).map(level).collect();
        let error = error(with_entities(&format!("<!ENTITY e0 \"ha\">\n{levels}"), "&e6;"));
        assert_eq!(error.to_string(), "document:6:1: the entity `e4` expands past the limit of 16 KiB");
    }
}

#[test]
fn a_large_entity_cannot_be_used_without_end() {
    let declaration = format!("<!ENTITY e \"{}\">", "a".repeat(16_000));
    assert_eq!(count(with_entities(&declaration, &"&e;".repeat(10))).unwrap(), 1);
    let error = count(with_entities(&declaration, &"&e;".repeat(5_000))).unwrap_err();
    assert!(error.cause.contains("entities expand"), "{error}");
}

#[test]
fn circular_and_external_entities_are_refused() {
    for declarations in ["<!ENTITY e \"&e;\">", "<!ENTITY e SYSTEM \"other.txt\">"] {
        assert_eq!(error(with_entities(declarations, "&e;")).line.unwrap(), 2);
    }
}
