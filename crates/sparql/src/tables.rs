//! Queries straight on the engine's tables, with no store.

use std::convert::Infallible;
use std::rc::Rc;
use std::sync::OnceLock;

use oxigraph::model::Term;
use spareval::{InternalQuad, QueryEvaluationError, QueryResults, QueryableDataset};
use surnia_tables::{Dataset, Dictionary, Graph, Pattern, Placement, TermId, Triple};

use super::Query;
use super::matches::{self, Matches, Place, SMALL_GRAPH};
use super::table_index::Indexed;
use super::table_terms::{Keys, Node};
use crate::INFERRED_GRAPH;

/// Asserted and inferred triples in memory.
pub struct Tables {
    /// Their terms.
    pub dictionary: Dictionary,
    /// The asserted triples by graph.
    pub placement: Placement,
    /// The name of the inferred graph.
    pub inferred_name: TermId,
    asserted: Indexed,
    inferred: Indexed,
    keys: OnceLock<Keys>,
    /// `placement.named`, with the triple first.
    graphs_by_triple: OnceLock<Vec<(Triple, TermId)>>,
}

impl Tables {
    /// Takes a dataset and the triples that are inferred from it and not asserted.
    pub fn new(Dataset { mut dictionary, triples, placement }: Dataset, inferred: Graph) -> Self {
        Self {
            inferred_name: dictionary.intern(INFERRED_GRAPH),
            dictionary,
            placement,
            asserted: Indexed::new(triples),
            inferred: Indexed::new(inferred),
            keys: OnceLock::new(),
            graphs_by_triple: OnceLock::new(),
        }
    }

    /// The asserted triples of all graphs.
    pub fn asserted(&self) -> &Graph {
        &self.asserted.graph
    }

    /// The inferred triples.
    pub fn inferred(&self) -> &Graph {
        &self.inferred.graph
    }

    /// Answers a query.
    pub fn query(&self, query: &Query) -> Result<QueryResults<'_>, QueryEvaluationError> {
        query.evaluate(self)
    }

    fn keys(&self) -> &Keys {
        self.keys.get_or_init(|| Keys::of(&self.dictionary))
    }

    fn in_default_graph(&self, pattern: Pattern) -> Matches<'_> {
        let is_first_spelling = |&[s, p, o]: &Triple| {
            let mut earlier = self.keys().spellings(self.keys().key(o)).take_while(|&other| other != o);
            !earlier.any(|o| self.asserted().contains([s, p, o]) || self.inferred().contains([s, p, o]))
        };
        let triples = self.asserted.matching(pattern).chain(self.inferred.matching(pattern));
        Box::new(triples.filter(is_first_spelling).map(|triple| (None, triple)))
    }

    /// The matches in one named graph, or in all.
    fn in_named_graphs(&self, pattern: Pattern, graph: Option<TermId>) -> Matches<'_> {
        let mut quads = &self.placement.named[..];
        if let Some(graph) = graph {
            let place = |&(name, [s, ..]): &(TermId, Triple)| (name, pattern[0].and(Some(s))).cmp(&(graph, pattern[0]));
            quads = &quads[quads.partition_point(|quad| place(quad).is_lt())..];
            quads = &quads[..quads.partition_point(|quad| place(quad).is_eq())];
        }
        let asserted: Matches<'_> = if quads.len() <= SMALL_GRAPH || (pattern[0].is_none() && pattern[2].is_none()) {
            matches::fitting(quads.iter().copied(), pattern)
        } else {
            let placed = self.asserted.matching(pattern).flat_map(|triple| self.graphs_of(triple));
            Box::new(placed.filter(move |(name, _)| graph.is_none() || *name == graph))
        };
        let inferred = graph.is_none_or(|name| name == self.inferred_name).then(|| self.inferred.matching(pattern));
        Box::new(asserted.chain(inferred.into_iter().flatten().map(|triple| (Some(self.inferred_name), triple))))
    }

    fn graphs_of(&self, triple: Triple) -> impl Iterator<Item = (Option<TermId>, Triple)> {
        let all = self.graphs_by_triple.get_or_init(|| {
            let mut all: Vec<_> = self.placement.named.iter().map(|&(name, triple)| (triple, name)).collect();
            all.sort_unstable();
            all
        });
        let from = all[all.partition_point(|(other, _)| *other < triple)..].iter();
        from.take_while(move |(other, _)| *other == triple).map(move |&(_, name)| (Some(name), triple))
    }

    /// The matches of a pattern of keys.
    fn quads(&self, ([s, p, o], place): (Pattern, Place)) -> Matches<'_> {
        let with_object = move |o| match place {
            Place::Default => self.in_default_graph([s, p, o]),
            Place::Named(graph) => self.in_named_graphs([s, p, o], graph),
        };
        match o {
            Some(key) => Box::new(self.keys().spellings(key).flat_map(move |o| with_object(Some(o)))),
            None => with_object(None),
        }
    }
}

impl<'a> QueryableDataset<'a> for &'a Tables {
    type InternalTerm = Node;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Node>,
        predicate: Option<&Node>,
        object: Option<&Node>,
        graph: Option<Option<&Node>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Node>, Infallible>> + use<'a> {
        let (tables, keys): (&'a Tables, &'a Keys) = (*self, self.keys());
        let found = matches::asked([subject, predicate, object], graph, Node::key).map(|it| tables.quads(it));
        found.into_iter().flatten().map(|it| Ok(matches::internal(it, |id| keys.found(id))))
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Node, Infallible>> + use<'a> {
        let tables: &'a Tables = self;
        let inferred = (!tables.inferred().is_empty()).then_some(tables.inferred_name);
        let names = tables.placement.named.chunk_by(|a, b| a.0 == b.0).map(|quads| quads[0].0);
        names.filter(move |&name| Some(name) != inferred).chain(inferred).map(|name| Ok(tables.keys().found(name)))
    }

    fn internalize_term(&self, term: Term) -> Result<Node, Infallible> {
        Ok(self.keys().given(&self.dictionary, term))
    }

    fn externalize_term(&self, node: Node) -> Result<Term, Infallible> {
        Ok(match node {
            Node::Found { spelling, .. } => self.dictionary.term(spelling),
            Node::Given { term, .. } => Rc::unwrap_or_clone(term),
        })
    }
}
