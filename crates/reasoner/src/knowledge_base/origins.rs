//! Which documents state some axioms or triples.

use hashbrown::{HashMap, HashSet};
use surnia_owl::{Factory, Node, Notes, Ontology, Tag};
use surnia_rdf_mapping::from_rdf_for_reasoning;
use surnia_syntax::{Closure, Document};
use surnia_tables::{Graph, Triple, bitmap};

use super::KnowledgeBase;

/// Where an axiom or a triple comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The document with this index.
    Document(usize),
    /// An edit added it.
    Edit,
    /// The user's rules concluded it.
    Rules,
}

impl KnowledgeBase {
    /// The origins of some logical axioms. Several documents in RDF are told apart only if reading has kept origins.
    pub fn origins_of_axioms(&mut self, wanted: &[Node]) -> HashMap<Node, Vec<Origin>> {
        let wanted: HashSet<Node> = wanted.iter().copied().collect();
        let kinds = self.kinds();
        let reading = self.sources.read();
        let mut in_rdf = HashSet::new();
        for ontology in reading.ontologies() {
            in_rdf.extend(stated(ontology, &wanted, self.factory()));
        }
        let mut origins = HashMap::<Node, Vec<Origin>>::new();
        let mut note = |axioms: HashSet<Node>, origin| {
            for axiom in axioms {
                origins.entry(axiom).or_default().push(origin);
            }
        };
        let added_triples = self.added_triples.clone();
        let Closure { factory, inputs, imports, documents, .. } = self.sources.closure_mut();
        let mut ontologies = inputs.ontologies.iter().chain(&imports.ontologies);
        let is_one_in_rdf = added_triples.is_empty() && documents.iter().filter(|it| !it.is_axioms).count() == 1;
        for (index, document) in documents.iter().enumerate() {
            let found = if document.is_axioms {
                ontologies.next().map(|own| stated(own, &wanted, factory)).unwrap_or_default()
            } else if is_one_in_rdf {
                in_rdf.clone()
            } else {
                in_triples(document.triples.iter().copied(), &wanted, &kinds, factory)
            };
            note(found, Origin::Document(index));
        }
        let mut edited = in_triples(added_triples.triples(), &wanted, &kinds, factory);
        edited.extend(stated(self.sources.added(), &wanted, self.factory()));
        note(edited, Origin::Edit);
        note(stated(self.sources.concluded(), &wanted, self.factory()), Origin::Rules);
        origins
    }

    /// The origins of some asserted triples.
    pub fn origins_of_triples(&self, wanted: &[Triple]) -> HashMap<Triple, Vec<Origin>> {
        let (added, read): (Vec<Triple>, Vec<Triple>) = wanted.iter().partition(|&&it| self.added_triples.contains(it));
        let mut origins: HashMap<_, _> = added.into_iter().map(|triple| (triple, vec![Origin::Edit])).collect();
        let documents = &self.sources.closure().documents;
        if documents.len() == 1 && self.sources.added().is_empty() {
            origins.extend(read.into_iter().map(|triple| (triple, vec![Origin::Document(0)])));
        } else if !read.is_empty() {
            for (index, document) in documents.iter().enumerate() {
                for triple in among(&read, document) {
                    origins.entry(triple).or_default().push(Origin::Document(index));
                }
            }
        }
        origins
    }
}

fn among(wanted: &[Triple], document: &Document) -> HashSet<Triple> {
    let subjects = bitmap(wanted.iter().map(|triple| triple[0].0).collect());
    let wanted: HashSet<&Triple> = wanted.iter().collect();
    document
        .triples
        .iter()
        .copied()
        .filter(|triple| subjects.contains(triple[0].0) && wanted.contains(triple))
        .collect()
}

fn stated(ontology: &Ontology, wanted: &HashSet<Node>, factory: &Factory) -> HashSet<Node> {
    let rows = wanted.iter().filter(|&&axiom| factory.row(axiom).is_some_and(|row| ontology.assertions.contains(row)));
    let bodies = ontology.axioms.iter().map(|axiom| axiom.body);
    let logical = bodies.filter(|body| body.tag().is_logical_axiom() || body.tag() == Tag::DLSafeRule);
    rows.copied().chain(logical.filter(|body| wanted.contains(body))).collect()
}

/// An axiom's triples have only its own terms and blank nodes as subjects, so only those are mapped again.
fn in_triples(
    triples: impl Iterator<Item = Triple>,
    wanted: &HashSet<Node>,
    kinds: &Graph,
    factory: &mut Factory,
) -> HashSet<Node> {
    let mut subjects = factory.dictionary.blanks().clone();
    for &axiom in wanted {
        factory.for_each_leaf(axiom, &mut |leaf| subjects.extend(leaf.term().map(|term| term.0)));
    }
    let graph: Graph = triples.filter(|triple| subjects.contains(triple[0].0)).collect();
    if graph.is_empty() {
        return HashSet::new();
    }
    let mapped = from_rdf_for_reasoning(&graph, kinds, factory, &mut Notes::default());
    stated(&mapped.ontology, wanted, factory)
}
