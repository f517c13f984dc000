//! The dataset in memory: asserted and inferred triples that are cheap to change, to copy and to query.

mod conjunctive;
mod difference;
mod edit;
mod named;
mod respelling;
mod spellings;
mod view;

use std::sync::{Arc, OnceLock};

use datafrog::Relation;
pub use difference::{Difference, Quads};
use named::NamedGraphs;
use oxigraph::model::{GraphName, NamedNode, NamedOrBlankNode, Quad};
use spellings::Literals;
use surnia_tables::join::UNBOUND;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Dataset, Dictionary, Graph, Index, Placement, TermId, Terms, Triple, text};

use crate::INFERRED_GRAPH;

/// Asserted and inferred triples. A clone is a snapshot: it costs little, and sees no later change.
#[derive(Clone)]
pub struct MemoryDataset {
    /// The terms, which all snapshots since the last full run share.
    pub terms: Arc<Terms>,
    /// The terms from this id on came after this snapshot.
    term_count: usize,
    literals: Literals,
    inferred_name: TermId,
    /// The asserted triples of all graphs.
    pub asserted: Index,
    /// What is inferred and not asserted.
    pub inferred: Index,
    /// Both. Until this is built, a lookup asks each of the two.
    union: OnceLock<Index>,
    /// The triples that were put into the default graph.
    pub default: Index,
    named: Arc<NamedGraphs>,
}

impl MemoryDataset {
    /// A dataset that is only read, and has its literals as they were written. It copies and sorts no triple: each
    /// sort order is built when a query first needs it.
    pub fn read_only(Dataset { mut dictionary, triples, placement }: Dataset, inferred: &Graph) -> Self {
        let inferred_name = dictionary.intern(INFERRED_GRAPH);
        let asserted = Index::of(&triples);
        Self {
            term_count: dictionary.len(),
            terms: Arc::new(dictionary.into()),
            literals: Literals::AsWritten(Arc::default()),
            inferred_name,
            inferred: Index::of(inferred),
            union: OnceLock::new(),
            default: if placement.named.is_empty() { asserted.clone() } else { Index::of(&placement.default) },
            named: Arc::new(NamedGraphs::new(placement.named)),
            asserted,
        }
    }

    /// A dataset that takes updates and many queries. Its literals must be [spelled as in a store](crate::respell).
    pub fn new(dataset: Dataset, inferred: &Graph) -> Self {
        let mut this = Self { literals: Literals::AsStored, ..Self::read_only(dataset, inferred) };
        let all = this.all().clone();
        all.sort_types();
        this.named.by_triple();
        this.inferred = this.inferred.sharing(&all);
        this.default = this.default.sharing(&this.asserted);
        this
    }

    /// The asserted and the inferred triples.
    pub fn all(&self) -> &Index {
        self.union.get_or_init(|| {
            let mut triples = self.asserted.to_graph();
            triples.add(&self.inferred.to_graph());
            Index::of(&triples).sharing(&self.asserted)
        })
    }

    /// The id of [`INFERRED_GRAPH`].
    pub fn inferred_name(&self) -> TermId {
        self.inferred_name
    }

    /// The asserted triples of the named graphs, each after the name of its graph, in order.
    pub fn named_quads(&self) -> Arc<Relation<(TermId, Triple)>> {
        self.named.by_graph.merged()
    }

    /// The names of the graphs that have an asserted triple.
    pub fn graph_names(&self) -> impl Iterator<Item = TermId> {
        self.named.names()
    }

    /// Whether a named graph has an asserted triple.
    pub fn has_graph(&self, name: TermId) -> bool {
        self.named.in_graph(name, None).next().is_some()
    }

    /// The id of the term with this text, if this snapshot has it.
    pub fn find(&self, text: &str) -> Option<TermId> {
        self.terms.find(text).filter(|id| id.index() < self.term_count)
    }

    /// The texts of the terms that are asserted to be of a class.
    pub fn asserted_members(&self, class: TermId) -> Vec<&str> {
        let triples = self.asserted.matching([None, Some(TYPE), Some(class)]);
        triples.map(|[member, ..]| self.terms.text(member)).collect()
    }

    /// The asserted triples with a dictionary of just their terms, as a fresh run would have.
    pub fn export_asserted(&self) -> Dataset {
        let mut is_used = vec![false; self.term_count];
        for term in self.asserted.to_graph().triples().flatten().chain(self.graph_names()) {
            is_used[term.index()] = true;
        }
        let mut dictionary = Dictionary::default();
        let mut new_ids = vec![UNBOUND; self.term_count];
        for old in (0..self.term_count).filter(|&old| is_used[old]) {
            new_ids[old] = dictionary.intern_text(self.terms.text(TermId(old as u32)));
        }
        let rename = |term: TermId| new_ids[term.index()];
        let named = self.named_quads().iter().map(|&(graph, triple)| (rename(graph), triple.map(rename))).collect();
        let placement = Placement { default: self.default.renamed(rename), named };
        Dataset { dictionary, triples: placement.union(), placement }
    }

    /// The dictionary that it was made with. That is copied only if another snapshot still has it.
    pub fn into_dictionary(self) -> Dictionary {
        Arc::try_unwrap(self.terms).map_or_else(|shared| shared.base.clone(), |terms| terms.base)
    }

    /// Records that a triple is inferred and not asserted.
    pub fn mark_inferred(&mut self, triple: Triple) {
        self.inferred.insert(triple);
        if let Some(union) = self.union.get_mut() {
            union.insert(triple);
        }
    }

    /// Records that a triple is asserted, or does not hold. Each triple that came or went needs one of the two marks.
    pub fn mark_not_inferred(&mut self, triple: Triple) {
        self.inferred.remove(triple);
        let Some(union) = self.union.get_mut() else { return };
        if self.asserted.contains(triple) {
            union.insert(triple);
        } else {
            union.remove(triple);
        }
    }

    /// Merges the tables that have many changes.
    pub fn compact(&mut self) {
        self.asserted.compact();
        self.inferred.compact();
        if let Some(union) = self.union.get_mut() {
            union.compact();
        }
        if self.named.by_graph.is_empty() {
            self.default = self.asserted.clone();
        }
        self.default.compact();
        if self.named.by_graph.is_due() {
            self.named = Arc::new(self.named.merged());
        }
    }
}

/// The quad for some ids, whose texts `text_of` gives.
pub fn quad<'a>(text_of: &impl Fn(TermId) -> &'a str, graph: Option<TermId>, [s, p, o]: Triple) -> Quad {
    let node = |id| NamedOrBlankNode::try_from(text::term(text_of(id))).expect("the triples are legal RDF");
    let predicate = NamedNode::new_unchecked(text::iri(text_of(p)).expect("the triples are legal RDF"));
    let graph = graph.map_or(GraphName::DefaultGraph, |name| node(name).into());
    Quad::new(node(s), predicate, text::term(text_of(o)), graph)
}
