//! Queries on a snapshot. Literals are kept by value, as in a store.

use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use oxigraph::model::Term;
use spareval::{InternalQuad, QueryEvaluationError, QueryEvaluator, QueryResults, QueryableDataset};
use surnia_model::live::Pattern;
use surnia_model::{TermId, Triple, text};

use super::{Content, FIRST, LAST, interrupt};
use crate::{Query, spelling};

/// A named graph of up to this many triples is scanned. For a larger one, the index of all triples is asked.
const SMALL_GRAPH: usize = 64;

type Quads<'a> = Box<dyn Iterator<Item = (Option<TermId>, Triple)> + 'a>;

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
    pub content: &'a Content,
    pub shows_inferred: bool,
}

impl Content {
    /// Answers a query, with or without the inferred triples.
    pub fn query(
        &self,
        query: &Query,
        evaluator: &QueryEvaluator,
        shows_inferred: bool,
    ) -> Result<QueryResults<'_>, QueryEvaluationError> {
        let mut query = query.clone();
        interrupt::with_terms(query.pattern_mut());
        query.evaluate_with(evaluator, Seen { content: self, shows_inferred })
    }
}

impl<'a> Seen<'a> {
    /// The matches in one named graph, or in all.
    fn in_named_graphs(self, pattern: Pattern, graph: Option<TermId>) -> Quads<'a> {
        let Content { asserted, inferred, inferred_name, named, .. } = self.content;
        let fits = move |triple: &Triple| pattern.iter().zip(triple).all(|(want, is)| want.is_none_or(|it| it == *is));
        let bound = |graph, open: TermId| (graph, [pattern[0].unwrap_or(open), open, open]);
        let in_graph = |graph| named.between(bound(graph, FIRST), bound(graph, LAST));
        let asserted: Quads<'a> = match graph {
            _ if named.is_empty() => Box::new(std::iter::empty()),
            Some(graph) if pattern[1..] == [None; 2] || in_graph(graph).nth(SMALL_GRAPH).is_none() => {
                Box::new(in_graph(graph).filter(move |quad| fits(&quad.1)).map(|(graph, triple)| (Some(graph), triple)))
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

    /// The matches of a pattern, or `None` if it has a term that the snapshot lacks.
    fn quads(self, [s, p, o]: [Option<&Node>; 3], graph: Option<Option<&Node>>) -> Option<Quads<'a>> {
        let id = |node: Option<&Node>| match node {
            None => Some(None),
            Some(Node::Known(id)) => Some(Some(*id)),
            Some(Node::Other(_)) => None,
        };
        let pattern = [id(s)?, id(p)?, id(o)?];
        let merged = if self.shows_inferred { &self.content.all } else { &self.content.asserted };
        Some(match graph {
            Some(None) => Box::new(merged.matching(pattern).map(|triple| (None, triple))),
            _ => self.in_named_graphs(pattern, id(graph.flatten())?),
        })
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
        self.quads([subject, predicate, object], graph).into_iter().flatten().map(|(name, triple)| {
            interrupt::tick();
            let [subject, predicate, object] = triple.map(Node::Known);
            Ok(InternalQuad { subject, predicate, object, graph_name: name.map(Node::Known) })
        })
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
        interrupt::tick();
        Ok(match node {
            Node::Known(id) => text::term(self.content.terms.text(id)),
            Node::Other(term) => Rc::unwrap_or_clone(term),
        })
    }
}
