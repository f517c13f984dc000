//! Each three words of the input are a triple, so that nearly every mutation is another graph.
#![no_main]

use surnia_tables::vocabulary::PREFIXES;
use surnia_tables::{Graph, Triple};
use surnia_owl::{Factory, Notes};

const SWRL: (&str, &str) = ("swrl", "http://www.w3.org/2003/11/swrl#");

/// `_a` is a blank node, `1` a number, `-a` a string, `owl:a` a name of a vocabulary, and any other word an IRI.
fn term(word: &str) -> String {
    let (prefix, local) = word.split_once(':').unwrap_or_default();
    let vocabulary = PREFIXES.into_iter().chain([SWRL]).find(|(known, _)| *known == prefix);
    match (vocabulary, word.as_bytes()[0]) {
        (Some((_, namespace)), _) => format!("<{namespace}{local}>"),
        (_, b'_') => format!("_:b{}", word.replace(':', "_")),
        (_, b'0'..=b'9') => format!("\"{word}\"^^<{}nonNegativeInteger>", PREFIXES[3].1),
        (_, b'-') => format!("\"{}\"", &word[1..]),
        _ => format!("<e:{word}>"),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let words = text.split(|char: char| !char.is_ascii_alphanumeric() && !"_-:".contains(char));
    let terms: Vec<String> = words.filter(|word| !word.is_empty()).map(term).collect();
    let is_legal = |triple: &&[String]| !triple[0].starts_with('"') && triple[1].starts_with('<');
    let mut factory = Factory::default();
    let intern = |triple: &[String]| -> Triple { [0, 1, 2].map(|at| factory.dictionary.intern_text(&triple[at])) };
    let graph: Graph = terms.chunks_exact(3).filter(is_legal).map(intern).collect();

    let mapped = surnia_rdf_mapping::from_rdf(&graph, &Graph::default(), &mut factory, &mut Notes::default());
    assert!(mapped.unmapped.without(&graph).is_empty());
    surnia_fuzz::check_ontology(&mapped.ontology, &mut factory);
});
