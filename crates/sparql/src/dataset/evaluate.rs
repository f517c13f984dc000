//! Queries on a snapshot. Literals are kept by value, as in a store.

use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use oxigraph::model::Term;
use spareval::{InternalQuad, QueryEvaluationError, QueryEvaluator, QueryResults, QueryableDataset};
use surnia_tables::{Index, Pattern, TermId, text};

use super::{FIRST, LAST, MemoryDataset, conjunctive};
use crate::Query;
use crate::matches::{self, Matches, Place, SMALL_GRAPH};
use crate::query::execute;
use crate::workarounds::{checkpoints, interrupt, spelling};

/// Copying a longer literal is more than a step.
const LONG_LITERAL: usize = 1 << 12;

/// A term during evaluation.
#[derive(PartialEq, Eq)]
pub(super) enum Node {
    Known(TermId),
    /// A term that the snapshot lacks.
    Other(Rc<Term>),
}

impl Clone for Node {
    #[inline]
    fn clone(&self) -> Self {
        interrupt::tick();
        match self {
            Self::Known(id) => Self::Known(*id),
            Self::Other(term) => Self::Other(term.clone()),
        }
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        interrupt::tick();
        match self {
            Self::Known(id) => id.hash(state),
            Self::Other(term) => term.hash(state),
        }
    }
}

/// A snapshot as one query sees it.
#[derive(Clone, Copy)]
pub(super) struct Seen<'a> {
    pub content: &'a MemoryDataset,
    pub shows_inferred: bool,
}

impl MemoryDataset {
    /// Answers a query, with or without the inferred triples.
    pub fn query(
        &self,
        mut query: Query,
        evaluator: &QueryEvaluator,
        shows_inferred: bool,
    ) -> Result<QueryResults<'_>, QueryEvaluationError> {
        let evaluator = checkpoints::add(query.pattern_mut(), evaluator);
        let seen = Seen { content: self, shows_inferred };
        let query = query.ordered(&seen, None);
        conjunctive::answer(&query, seen).map_or_else(|| execute(&query, &evaluator, seen), |rows| Ok(rows.into()))
    }
}

impl<'a> Seen<'a> {
    /// The triples of the default graph.
    pub fn merged(self) -> &'a Index {
        if self.shows_inferred { &self.content.all } else { &self.content.asserted }
    }

    /// The matches in one named graph, or in all.
    fn in_named_graphs(self, pattern: Pattern, graph: Option<TermId>) -> Matches<'a> {
        let MemoryDataset { asserted, inferred, inferred_name, named, .. } = self.content;
        let bound = |graph, open: TermId| (graph, [pattern[0].unwrap_or(open), open, open]);
        let in_graph = |graph| named.between(bound(graph, FIRST), bound(graph, LAST));
        let asserted: Matches<'a> = match graph {
            _ if named.is_empty() => Box::new(std::iter::empty()),
            Some(graph) if pattern[1..] == [None; 2] || in_graph(graph).nth(SMALL_GRAPH).is_none() => {
                matches::fitting(in_graph(graph), pattern)
            }
            _ => {
                let placed = move |triple| self.content.graphs_of(triple).map(move |graph| (Some(graph), triple));
                Box::new(asserted.matching(pattern).flat_map(placed).filter(move |it| graph.is_none() || it.0 == graph))
            }
        };
        let is_wanted = self.shows_inferred && graph.is_none_or(|name| name == *inferred_name);
        let inferred = is_wanted.then(|| inferred.matching(pattern)).into_iter().flatten();
        Box::new(asserted.chain(inferred.map(|triple| (Some(*inferred_name), triple))))
    }

    fn quads(self, (pattern, place): (Pattern, Place)) -> Matches<'a> {
        match place {
            Place::Default => Box::new(self.merged().matching(pattern).map(|triple| (None, triple))),
            Place::Named(graph) => self.in_named_graphs(pattern, graph),
        }
    }
}

impl<'a> QueryableDataset<'a> for Seen<'a> {
    type InternalTerm = Node;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Node>,
        predicate: Option<&Node>,
        object: Option<&Node>,
        graph: Option<Option<&Node>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Node>, Infallible>> + use<'a> {
        let id = |node: &Node| if let Node::Known(id) = node { Some(*id) } else { None };
        matches::asked([subject, predicate, object], graph, id).map(|it| self.quads(it)).into_iter().flatten().map(
            |it| {
                interrupt::tick();
                Ok(matches::internal(it, Node::Known))
            },
        )
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Node, Infallible>> + use<'a> {
        let content = self.content;
        let inferred = (self.shows_inferred && !content.inferred.is_empty()).then_some(content.inferred_name);
        content.graphs().chain(inferred).map(|name| Ok(Node::Known(name)))
    }

    fn internalize_term(&self, term: Term) -> Result<Node, Infallible> {
        if let Term::Literal(literal) = &term {
            interrupt::look(literal.value().len());
        }
        let text = spelling::kept(term.as_ref());
        Ok(self.content.find(&text).map_or_else(|| Node::Other(Rc::new(text::term(&text))), Node::Known))
    }

    fn externalize_term(&self, node: Node) -> Result<Term, Infallible> {
        let term = match node {
            Node::Known(id) => text::term(self.content.terms.text(id)),
            Node::Other(term) => Rc::unwrap_or_clone(term),
        };
        match &term {
            Term::Literal(literal) if literal.value().len() > LONG_LITERAL => interrupt::look(0),
            _ => interrupt::tick(),
        }
        Ok(term)
    }
}
