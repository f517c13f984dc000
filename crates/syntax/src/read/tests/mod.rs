//! Reading in pieces against one plain `oxttl` parse. These are unit tests because only those have small pieces.

mod lines;
mod turtle;

use std::collections::{BTreeSet, HashMap};
use std::io::Cursor;

use oxrdf::Quad;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use surnia_diagnostic::Fault;
use surnia_tables::Dictionary;

use crate::{Input, Loaded, ReadOptions, Syntax, read};

const BASE: &str = "http://base.example/a/b";

/// The texts of each quad's terms.
type Quads = BTreeSet<Vec<String>>;

fn config(seed: u64) -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Default::default() }
}

fn load(document: &[u8], syntax: Option<Syntax>) -> Result<Loaded, Fault> {
    let options = ReadOptions { syntax, base: Some(BASE), ..ReadOptions::default() };
    read(vec![Input::reader("document", Cursor::new(document.to_vec()))], Dictionary::default(), options)
}

fn quads_of(Loaded { dataset, .. }: Loaded) -> Quads {
    let texts = |(graph, triple): (_, [_; 3])| {
        triple.into_iter().chain(graph).map(|id| dataset.dictionary.text(id).to_owned()).collect()
    };
    dataset.placement.quads().map(texts).collect()
}

/// Labels blank nodes by first appearance, as the reader does.
fn relabelled(quads: Vec<Quad>) -> Quads {
    let mut labels = HashMap::new();
    let mut relabel = |text: String| {
        let next = format!("_:b{}", labels.len());
        if text.starts_with('_') { labels.entry(text).or_insert(next).clone() } else { text }
    };
    let texts = |quad: Quad| {
        let graph = (!quad.graph_name.is_default_graph()).then(|| quad.graph_name.to_string());
        let triple = [quad.subject.to_string(), quad.predicate.to_string(), quad.object.to_string()];
        triple.into_iter().chain(graph).map(&mut relabel).collect()
    };
    quads.into_iter().map(texts).collect()
}

fn one_of(texts: &'static [&'static str]) -> BoxedStrategy<String> {
    select(texts).prop_map(str::to_owned).boxed()
}

/// The documents, with a few bytes put in, taken out or replaced.
fn mutated(documents: impl Strategy<Value = String>) -> impl Strategy<Value = Vec<u8>> {
    let bytes = select(&b" \t\r\n\x0C\0\x7F\"'\\<>#.:;,_-@^%{}[]()|/?aeuE0\xC3\xA9\xEF\xF0\xFF"[..]);
    let edits = prop::collection::vec((any::<Index>(), 0..2usize, prop::option::weighted(0.8, bytes)), 1..3);
    (documents, edits).prop_map(|(document, edits)| {
        let mut document = document.into_bytes();
        for (position, removed, added) in edits {
            let at = position.index(document.len() + 1);
            document.splice(at..document.len().min(at + removed), added);
        }
        document
    })
}
