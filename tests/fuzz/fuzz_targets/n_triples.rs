//! The fast path for N-Triples and N-Quads accepts what `oxttl` accepts, and gives the same quads.
#![no_main]

use std::collections::BTreeSet;
use std::io::Cursor;

use surnia_tables::Dictionary;
use surnia_syntax::{Input, ReadOptions, Syntax, read};

/// The reader gives blank nodes labels of its own.
fn unlabelled(terms: impl Iterator<Item = String>) -> Vec<String> {
    terms.map(|term| if term.starts_with('_') { "_".to_owned() } else { term }).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Unlike `oxttl`, the reader unpacks and decodes by the first bytes, and checks the UTF-8 of comments.
    let document = ["##### é\n".as_bytes(), bytes].concat();
    if str::from_utf8(bytes).is_err() {
        return;
    }
    let theirs = oxttl::NQuadsParser::new().for_slice(&document).map(|quad| {
        let quad = quad.ok()?;
        let graph = (!quad.graph_name.is_default_graph()).then(|| quad.graph_name.to_string());
        let triple = [quad.subject.to_string(), quad.predicate.to_string(), quad.object.to_string()];
        Some(unlabelled(triple.into_iter().chain(graph)))
    });
    let theirs: Option<BTreeSet<_>> = theirs.collect();

    let options = ReadOptions { syntax: Some(Syntax::NQuads), ..ReadOptions::default() };
    let loaded = read(vec![Input::reader("input", Cursor::new(document))], Dictionary::default(), options);
    let ours = loaded.ok().map(|loaded| {
        let text = |term| loaded.dataset.dictionary.text(term).to_owned();
        let quads = loaded.dataset.placement.quads();
        quads.map(|(graph, triple)| unlabelled(triple.into_iter().chain(graph).map(text))).collect()
    });
    assert_eq!(ours, theirs);
});
