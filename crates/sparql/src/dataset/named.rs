//! The asserted triples of the named graphs.

use std::sync::{Arc, OnceLock};

use datafrog::Relation;
use surnia_tables::{Sorted, TermId, Triple};

const LOWEST: TermId = TermId(0);
const HIGHEST: TermId = TermId(u32::MAX);

/// A triple after the name of its graph.
pub(super) type NamedTriple = (TermId, Triple);

#[derive(Clone)]
pub(super) struct NamedGraphs {
    pub by_graph: Sorted<NamedTriple>,
    /// The same with the triple first, once it is needed.
    by_triple: OnceLock<Sorted<(Triple, TermId)>>,
}

impl NamedGraphs {
    /// Takes quads that are in order, each once.
    pub fn new(quads: Vec<NamedTriple>) -> Self {
        debug_assert!(quads.is_sorted());
        Self { by_graph: Arc::new(Relation { elements: quads }).into(), by_triple: OnceLock::new() }
    }

    pub fn by_triple(&self) -> &Sorted<(Triple, TermId)> {
        self.by_triple.get_or_init(|| self.by_graph.iter().map(|(graph, triple)| (triple, graph)).collect())
    }

    /// The names of the graphs that have a triple.
    pub fn names(&self) -> impl Iterator<Item = TermId> {
        let next_above = |bound| self.by_graph.next_above(bound).map(|(graph, _)| graph);
        std::iter::successors(next_above(None), move |&graph| next_above(Some((graph, [HIGHEST; 3]))))
    }

    /// The quads of a graph, or just those with a subject.
    pub fn in_graph(&self, graph: TermId, subject: Option<TermId>) -> impl Iterator<Item = NamedTriple> {
        let bound = |open| (graph, [subject.unwrap_or(open), open, open]);
        self.by_graph.between(bound(LOWEST), bound(HIGHEST))
    }

    /// The names of the graphs that hold a triple.
    pub fn holding(&self, triple: Triple) -> impl Iterator<Item = TermId> {
        self.by_triple().between((triple, LOWEST), (triple, HIGHEST)).map(|(_, graph)| graph)
    }

    pub fn insert(&mut self, graph: TermId, triple: Triple) {
        if let Some(by_triple) = self.by_triple.get_mut() {
            by_triple.insert((triple, graph));
        }
        self.by_graph.insert((graph, triple));
    }

    /// Tells whether the quad was there.
    pub fn remove(&mut self, graph: TermId, triple: Triple) -> bool {
        if let Some(by_triple) = self.by_triple.get_mut() {
            by_triple.remove((triple, graph));
        }
        self.by_graph.remove((graph, triple))
    }

    /// The same quads, with the changes merged into the tables.
    pub fn merged(&self) -> Self {
        Self {
            by_graph: self.by_graph.merged().into(),
            by_triple: OnceLock::from(Sorted::from(self.by_triple().merged())),
        }
    }
}
