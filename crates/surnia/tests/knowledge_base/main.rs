//! An `Ontology` that is edited and asked many times answers as a fresh one does.

mod edits;
#[path = "../generator/mod.rs"]
#[expect(dead_code, reason = "the tests of updates use the rest")]
mod generator;
mod questions;
mod random;
mod walks;

use surnia::oxigraph::model::NamedNodeRef;
use surnia::{Axiom, Input, Ontology, Reasoner};

/// `:Owl` stands for `<e:Owl>`.
fn expanded(text: &str) -> String {
    let expand = |word: &str| match word.strip_prefix(':') {
        Some(rest) => {
            let name = rest.trim_end_matches([' ', ')']);
            format!("<e:{name}>{}", &rest[name.len()..])
        }
        None => word.to_owned(),
    };
    text.split_inclusive([' ', '(', ')']).map(expand).collect()
}

fn load(axioms: &str) -> Ontology {
    load_with(&Reasoner::new(), axioms)
}

fn load_with(reasoner: &Reasoner, axioms: &str) -> Ontology {
    reasoner.load([Input::text(format!("Ontology({})", expanded(axioms)))]).unwrap()
}

fn axiom(text: &str) -> Axiom {
    expanded(text).parse().unwrap()
}

fn iri(text: &str) -> NamedNodeRef<'_> {
    NamedNodeRef::new_unchecked(text)
}

/// The local names, with spaces between them.
fn short<'a>(iris: impl IntoIterator<Item = NamedNodeRef<'a>>) -> String {
    Vec::from_iter(iris.into_iter().map(|iri| iri.as_str().rsplit([':', '#']).next().unwrap())).join(" ")
}
