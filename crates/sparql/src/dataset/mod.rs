//! A store's content in memory, where it is cheap to change, to copy and to query.

mod conjunctive;
mod difference;
mod edit;
mod evaluate;
mod respelling;

use std::sync::Arc;

pub use difference::Part;
pub use edit::UpdateError;
use oxigraph::model::{GraphName, NamedNode, NamedOrBlankNode, Quad};
use surnia_tables::{Dataset, Dictionary, Graph, Index, Placement, Sorted, TermId, Terms, Triple, text};

use crate::INFERRED_GRAPH;

const FIRST: TermId = TermId(0);
const LAST: TermId = TermId(u32::MAX);

/// Asserted and inferred triples. A clone is a snapshot: it costs little, and sees no later change.
#[derive(Clone)]
pub struct MemoryDataset {
    /// The terms, which all snapshots since the last full run share.
    pub terms: Arc<Terms>,
    /// The terms from this id on came after this snapshot.
    known: usize,
    inferred_name: TermId,
    /// The asserted triples of all graphs.
    pub asserted: Index,
    /// What is inferred and not asserted.
    pub inferred: Index,
    /// Both.
    pub all: Index,
    /// The triples of the default graph.
    pub default: Index,
    /// The other asserted triples, each after the name of its graph.
    named: Arc<Sorted<(TermId, Triple)>>,
    /// The same with the triple first.
    placed: Arc<Sorted<(Triple, TermId)>>,
}

impl MemoryDataset {
    /// The texts of the terms that are asserted to be of a class.
    pub fn asserted_members(&self, class: TermId) -> Vec<&str> {
        let triples = self.asserted.matching([None, Some(surnia_tables::vocabulary::TYPE), Some(class)]);
        triples.map(|[member, ..]| self.terms.text(member)).collect()
    }

    /// Takes a dataset and the triples that are inferred from it and not asserted.
    pub fn new(Dataset { mut dictionary, mut triples, placement }: Dataset, inferred: &Graph) -> Self {
        let inferred_name = dictionary.intern(INFERRED_GRAPH);
        let asserted = Index::of(&triples);
        triples.add(inferred);
        let all = Index::of(&triples).sharing(&asserted);
        all.sort_types();
        Self {
            known: dictionary.len(),
            terms: Arc::new(dictionary.into()),
            inferred_name,
            inferred: Index::of(inferred).sharing(&all),
            default: if placement.named.is_empty() {
                asserted.clone()
            } else {
                Index::of(&placement.default).sharing(&asserted)
            },
            placed: Arc::new(placement.named.iter().map(|&(graph, triple)| (triple, graph)).collect()),
            named: Arc::new(placement.named.into_iter().collect()),
            asserted,
            all,
        }
    }

    /// The asserted triples with a dictionary of just their terms, as a fresh run would have.
    pub fn dataset(&self) -> Dataset {
        let mut is_used = vec![false; self.known];
        let terms = self.asserted.matching([None; 3]).flatten().chain(self.graphs());
        terms.for_each(|term| is_used[term.index()] = true);
        let mut dictionary = Dictionary::default();
        let mut id = |(is_used, old)| if is_used { dictionary.intern_text(self.terms.text(TermId(old))) } else { LAST };
        let ids: Vec<TermId> = is_used.into_iter().zip(0..).map(&mut id).collect();
        let rename = |term: TermId| ids[term.index()];
        let named =
            Vec::from_iter(self.named.merged().iter().map(|&(graph, triple)| (rename(graph), triple.map(rename))));
        let placement = Placement { default: self.default.renamed(rename), named };
        Dataset { dictionary, triples: placement.union(), placement }
    }

    /// The id of the term with this text, if this snapshot has it.
    pub fn find(&self, text: &str) -> Option<TermId> {
        self.terms.find(text).filter(|id| id.index() < self.known)
    }

    fn intern(&mut self, text: &str) -> TermId {
        let id = self.terms.intern(text);
        self.known = self.known.max(id.index() + 1);
        id
    }

    /// The names of the graphs that have an asserted triple.
    pub fn graphs(&self) -> impl Iterator<Item = TermId> {
        let after = |graph: Option<TermId>| Some(self.named.next_above(graph.map(|graph| (graph, [LAST; 3])))?.0);
        std::iter::successors(after(None), move |&graph| after(Some(graph)))
    }

    /// The quad for some ids.
    pub fn quad(&self, graph: Option<TermId>, triple: Triple) -> Quad {
        quad(&|id| self.terms.text(id), graph, triple)
    }

    /// The triples that were put into the default graph or a named one, or those of the inferred graph.
    pub fn triples_of(&self, graph: Option<TermId>) -> Box<dyn Iterator<Item = Triple> + '_> {
        match graph {
            Some(graph) if graph == self.inferred_name => self.inferred.matching([None; 3]),
            Some(graph) => Box::new(self.named.between((graph, [FIRST; 3]), (graph, [LAST; 3])).map(|quad| quad.1)),
            None => self.default.matching([None; 3]),
        }
    }

    fn graphs_of(&self, triple: Triple) -> impl Iterator<Item = TermId> {
        self.placed.between((triple, FIRST), (triple, LAST)).map(|(_, graph)| graph)
    }

    /// Asserts a triple. The inferred triples are stale until they are [set](Self::set_inferred).
    fn insert(&mut self, graph: Option<TermId>, triple: Triple) {
        match graph {
            None => _ = self.default.insert(triple),
            Some(graph) => {
                Arc::make_mut(&mut self.named).insert((graph, triple));
                Arc::make_mut(&mut self.placed).insert((triple, graph));
            }
        }
        self.asserted.insert(triple);
    }

    /// Takes a triple out of a graph, and tells whether it was there.
    fn remove(&mut self, graph: Option<TermId>, triple: Triple) -> bool {
        let was_there = match graph {
            None => self.default.remove(triple),
            Some(graph) => {
                Arc::make_mut(&mut self.placed).remove((triple, graph));
                Arc::make_mut(&mut self.named).remove((graph, triple))
            }
        };
        if was_there && !self.default.contains(triple) && self.graphs_of(triple).next().is_none() {
            self.asserted.remove(triple);
        }
        was_there
    }

    /// Says whether a triple is inferred and not asserted. Every triple that came or went needs this.
    pub fn set_inferred(&mut self, triple: Triple, is_inferred: bool) {
        let set = |index: &mut Index, has: bool| if has { index.insert(triple) } else { index.remove(triple) };
        set(&mut self.inferred, is_inferred);
        set(&mut self.all, is_inferred || self.asserted.contains(triple));
    }

    /// Merges the tables that have many changes.
    pub fn compact(&mut self) {
        [&mut self.asserted, &mut self.inferred, &mut self.all].into_iter().for_each(Index::compact);
        if self.named.is_empty() {
            self.default = self.asserted.clone();
        }
        self.default.compact();
        if self.named.is_due() {
            (self.named, self.placed) = (Arc::new(self.named.merged().into()), Arc::new(self.placed.merged().into()));
        }
    }
}

/// The quad for some ids, whose texts `text_of` gives.
pub fn quad<'a>(text_of: &impl Fn(TermId) -> &'a str, graph: Option<TermId>, [s, p, o]: Triple) -> Quad {
    let node = |id| NamedOrBlankNode::try_from(text::term(text_of(id))).expect("the triples are legal RDF");
    let predicate = NamedNode::new_unchecked(text::iri(text_of(p)).expect("the triples are legal RDF"));
    Quad::new(
        node(s),
        predicate,
        text::term(text_of(o)),
        graph.map_or(GraphName::DefaultGraph, |name| node(name).into()),
    )
}
