//! Which documents state some axioms or triples.

use std::collections::{HashMap, HashSet};

use surnia_owl::{Factory, Node, Notes, Tag};
use surnia_syntax::{Closure, Document};
use surnia_tables::{Graph, TermId, Triple};

use crate::Ontology;

/// The names of the documents for each of some axioms.
pub(super) fn of_axioms(ontology: &mut Ontology, wanted: &HashSet<Node>) -> HashMap<Node, Vec<String>> {
    let kinds = ontology.kinds_for_reasoning();
    let mapped = ontology.mapped_for_reasoning().into_iter();
    let in_rdf: HashSet<Node> = mapped.flat_map(|mapped| stated(mapped, wanted, ontology.factory())).collect();
    let Closure { factory, inputs, imports, documents, .. } = &mut ontology.closure;
    let (mut kept, mut sources) = (inputs.ontologies.iter().chain(&imports.ontologies), HashMap::<_, Vec<_>>::new());
    let has_one_in_rdf = documents.iter().filter(|document| !document.is_axioms).count() == 1;
    for document in documents.iter() {
        let found: HashSet<Node> = match document.is_axioms {
            true => kept.next().map(|own| stated(own, wanted, factory)).unwrap_or_default(),
            false if has_one_in_rdf => in_rdf.clone(),
            false => in_triples(document, wanted, &kinds, factory),
        };
        found.into_iter().for_each(|axiom| sources.entry(axiom).or_default().push(document.name.clone()));
    }
    let concluded = ontology.ruled.iter().flat_map(|ruled| stated(&ruled.axioms, wanted, factory));
    concluded.for_each(|axiom| sources.entry(axiom).or_default().push("the rules".to_owned()));
    sources
}

fn stated(ontology: &surnia_owl::Ontology, wanted: &HashSet<Node>, factory: &Factory) -> HashSet<Node> {
    let rows = wanted.iter().filter(|&&axiom| factory.row(axiom).is_some_and(|row| ontology.assertions.contains(row)));
    let bodies = ontology
        .axioms
        .iter()
        .map(|axiom| axiom.body)
        .filter(|body| body.tag().is_logical_axiom() || body.tag() == Tag::DLSafeRule);
    rows.copied().chain(bodies.filter(|body| wanted.contains(body))).collect()
}

/// An axiom's triples have only its own terms and blank nodes as subjects, so only those are mapped again.
fn in_triples(document: &Document, wanted: &HashSet<Node>, kinds: &Graph, factory: &mut Factory) -> HashSet<Node> {
    let mut subjects = factory.dictionary.blanks().clone();
    wanted
        .iter()
        .for_each(|&axiom| factory.for_each_leaf(axiom, &mut |leaf| subjects.extend(leaf.term().map(|it| it.0))));
    let graph: Graph =
        document.triples.iter().copied().filter(|[TermId(subject), ..]| subjects.contains(*subject)).collect();
    if graph.is_empty() {
        return HashSet::new();
    }
    stated(
        &surnia_rdf_mapping::from_rdf_for_reasoning(&graph, kinds, factory, &mut Notes::default()).ontology,
        wanted,
        factory,
    )
}

/// The names of the documents for each of some asserted triples.
pub(super) fn of_triples(documents: &[Document], wanted: &HashSet<Triple>) -> HashMap<Triple, Vec<String>> {
    if let [only] = documents {
        return wanted.iter().map(|&triple| (triple, vec![only.name.clone()])).collect();
    }
    let (subjects, mut sources) =
        (surnia_tables::bitmap(wanted.iter().map(|it| it[0].0).collect()), HashMap::<_, Vec<_>>::new());
    for document in documents.iter().filter(|_| !wanted.is_empty()) {
        let found = document.triples.iter().filter(|&triple| subjects.contains(triple[0].0) && wanted.contains(triple));
        HashSet::<&Triple>::from_iter(found)
            .into_iter()
            .for_each(|&it| sources.entry(it).or_default().push(document.name.clone()));
    }
    sources
}
