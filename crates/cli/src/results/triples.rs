//! The answer to `CONSTRUCT` and `DESCRIBE`, as a graph.

use std::collections::{BTreeMap, HashMap};
use std::io::Write;

use surnia::oxigraph::model::{BlankNode, NamedOrBlankNode, Term, Triple};
use surnia::oxigraph::sparql::{QueryEvaluationError, QueryTripleIter};
use surnia::{Error, Syntax};
use surnia_syntax::Section;
use surnia_tables::{Dictionary, Graph};

/// The triples with their blank nodes numbered in order. The evaluator gives new ones random labels.
pub fn relabelled(triples: QueryTripleIter<'_>) -> impl Iterator<Item = Result<Triple, QueryEvaluationError>> {
    let mut numbers = HashMap::new();
    let mut relabel = move |node: &mut BlankNode| {
        let next = numbers.len();
        *node = BlankNode::new_unchecked(format!("n{}", numbers.entry(node.clone()).or_insert(next)));
    };
    triples.map(move |triple| {
        let mut triple = triple?;
        if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
            relabel(node);
        }
        if let Term::BlankNode(node) = &mut triple.object {
            relabel(node);
        }
        Ok(triple)
    })
}

/// Writes each triple once.
pub fn write(
    triples: impl Iterator<Item = Result<Triple, QueryEvaluationError>>,
    syntax: Syntax,
    out: &mut (dyn Write + Send),
) -> Result<(), Error> {
    let mut dictionary = Dictionary::default();
    let mut ids =
        |it: Triple| [dictionary.intern(&it.subject), dictionary.intern(&it.predicate), dictionary.intern(&it.object)];
    let graph: Graph = triples.map(|triple| triple.map(&mut ids)).collect::<Result<_, _>>()?;
    let sections = [Section::Graph(None, &graph)];
    surnia_syntax::write(out, syntax, &sections, &dictionary, &BTreeMap::new(), &|_| {}).map_err(Error::Output)
}
