//! The dataset in memory as a query sees it.

use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use oxigraph::model::Term;
use rayon::iter::Either;
use spareval::{DeleteInsertQuad, InternalQuad, QueryEvaluationError, QueryResults, QueryableDataset};
use surnia_tables::join::Source;
use surnia_tables::{Cancellation, Index, Pattern, TermId, Triple, Triples, text};

use super::named::NamedTriple;
use super::spellings::{Literals, Spellings};
use super::{MemoryDataset, conjunctive};
use crate::workarounds::spelling;
use crate::{Modify, Query, Visibility, evaluate};

/// Up to this many quads are scanned. Among more, the index of all asserted triples is asked.
const MAX_SCANNED: usize = 64;

type NamedTriples<'a> = Box<dyn Iterator<Item = NamedTriple> + 'a>;

impl MemoryDataset {
    /// Answers a query.
    pub fn query(&self, query: &Query) -> Result<QueryResults<'_>, QueryEvaluationError> {
        let view = View::new(self, query.options.visibility);
        match conjunctive::answer(query, view) {
            Some(solutions) => Ok(solutions.into()),
            None => evaluate::query(query, view),
        }
    }

    /// The quads that an operation would delete and insert.
    pub fn changes<'a>(
        &'a self,
        modify: Modify,
        cancellation: Option<&Cancellation>,
    ) -> Result<impl Iterator<Item = Result<DeleteInsertQuad, QueryEvaluationError>> + use<'a>, QueryEvaluationError>
    {
        let view = View::new(self, modify.options.visibility);
        evaluate::modify(modify, view, cancellation)
    }

    /// The asserted triples that fit a pattern in one named graph, or in all, each after the name of its graph.
    pub fn in_named_graphs(&self, pattern: Pattern, graph: Option<TermId>) -> NamedTriples<'_> {
        let [subject, predicate, object] = pattern;
        let named = &*self.named;
        let is_open = predicate.is_none() && object.is_none();
        let fits = move |(_, triple): &NamedTriple| {
            pattern.iter().zip(triple).all(|(wanted, term)| wanted.is_none_or(|wanted| wanted == *term))
        };
        match graph {
            Some(graph) if is_open || named.in_graph(graph, subject).nth(MAX_SCANNED).is_none() => {
                Box::new(named.in_graph(graph, subject).filter(fits))
            }
            None if pattern == [None; 3] || named.by_graph.len() <= MAX_SCANNED => {
                Box::new(named.by_graph.iter().filter(fits))
            }
            _ => {
                let copies = move |triple| named.holding(triple).map(move |name| (name, triple));
                let quads = self.asserted.matching(pattern).flat_map(copies);
                Box::new(quads.filter(move |&(name, _)| graph.is_none_or(|graph| graph == name)))
            }
        }
    }
}

/// A term during evaluation. Two are equal if a store takes them for one.
#[derive(Clone)]
pub(super) enum Node {
    /// A term of the dataset.
    Known { id: TermId, representative: TermId },
    /// A term that the dataset lacks, though it may have another spelling of it.
    Other { term: Rc<Term>, representative: Option<TermId> },
}

impl Node {
    pub fn representative(&self) -> Option<TermId> {
        self.identity().left()
    }

    #[inline]
    fn identity(&self) -> Either<TermId, &Term> {
        match self {
            Self::Known { representative, .. } | Self::Other { representative: Some(representative), .. } => {
                Either::Left(*representative)
            }
            Self::Other { term, representative: None } => Either::Right(term),
        }
    }
}

impl PartialEq for Node {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.identity() {
            Either::Left(id) => id.hash(state),
            Either::Right(term) => term.hash(state),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub dataset: &'a MemoryDataset,
    pub spellings: &'a Spellings,
    visibility: Visibility,
}

impl<'a> View<'a> {
    fn new(dataset: &'a MemoryDataset, visibility: Visibility) -> Self {
        Self { dataset, spellings: dataset.literals.spellings(&dataset.terms.base), visibility }
    }

    /// One index, or two disjoint ones, that make up the default graph.
    #[inline]
    fn default_graph(self) -> (&'a Index, Option<&'a Index>) {
        let MemoryDataset { asserted, inferred, union, .. } = self.dataset;
        match (self.visibility, union.get()) {
            (Visibility::Asserted, _) => (asserted, None),
            (Visibility::All, Some(union)) => (union, None),
            (Visibility::All, None) => (asserted, Some(inferred)),
        }
    }

    /// Whether the default graph lacks the same triple with an earlier spelling of the object.
    fn is_first_spelling(self, [s, p, o]: Triple) -> bool {
        let (first, second) = self.default_graph();
        let mut earlier = self.spellings.all(self.spellings.representative(o)).take_while(|&other| other != o);
        !earlier.any(|o| first.contains([s, p, o]) || second.is_some_and(|second| second.contains([s, p, o])))
    }

    /// The matches of a pattern of representatives in the default graph, each once.
    fn default_matches(self, pattern @ [s, p, o]: Pattern) -> Triples<'a> {
        if !self.spellings.has_variants() {
            return self.matching(pattern);
        }
        let triples = self.objects(o).flat_map(move |o| self.matching([s, p, o]));
        Box::new(triples.filter(move |&triple| self.is_first_spelling(triple)))
    }

    /// The same in one named graph, or in all.
    fn named_matches(self, [s, p, o]: Pattern, graph: Option<TermId>) -> NamedTriples<'a> {
        let dataset = self.dataset;
        let asks_inferred =
            self.visibility == Visibility::All && graph.is_none_or(|name| name == dataset.inferred_name);
        Box::new(self.objects(o).flat_map(move |o| -> NamedTriples<'a> {
            let asserted = dataset.in_named_graphs([s, p, o], graph);
            if !asks_inferred {
                return asserted;
            }
            Box::new(asserted.chain(dataset.inferred.matching([s, p, o]).map(|triple| (dataset.inferred_name, triple))))
        }))
    }

    /// The objects to look up for the object of a pattern.
    fn objects(self, object: Option<TermId>) -> impl Iterator<Item = Option<TermId>> + use<'a> {
        match object {
            Some(representative) => Either::Left(self.spellings.all(representative).map(Some)),
            None => Either::Right(std::iter::once(None)),
        }
    }

    #[inline]
    fn known(self, id: TermId) -> Node {
        Node::Known { id, representative: self.spellings.representative(id) }
    }

    pub fn node(self, term: Term) -> Node {
        let text = match self.dataset.literals {
            Literals::AsStored => spelling::mirrored(term.as_ref()),
            Literals::AsWritten(_) => text::of(&spelling::stored_term(term)),
        };
        match self.dataset.find(&text) {
            Some(id) => Node::Known { id, representative: id },
            None => Node::Other { term: Rc::new(text::term(&text)), representative: self.spellings.find(&text) },
        }
    }

    #[inline]
    fn quad(self, graph: Option<TermId>, [s, p, o]: Triple) -> InternalQuad<Node> {
        // Only literals have variants.
        let node = |id| Node::Known { id, representative: id };
        InternalQuad { subject: node(s), predicate: node(p), object: self.known(o), graph_name: graph.map(node) }
    }
}

/// The default graph, by ids.
impl<'a> Source<'a> for View<'a> {
    #[inline]
    fn matching(&self, pattern: Pattern) -> Triples<'a> {
        match self.default_graph() {
            (only, None) => only.matching(pattern),
            (first, Some(second)) => Box::new(first.matching(pattern).chain(second.matching(pattern))),
        }
    }
}

/// The representatives of the given terms, or `None` if one has none, so that nothing matches.
fn representatives(given: [Option<&Node>; 4]) -> Option<[Option<TermId>; 4]> {
    let mut ids = [None; 4];
    for (id, node) in ids.iter_mut().zip(given) {
        if let Some(node) = node {
            *id = Some(node.representative()?);
        }
    }
    Some(ids)
}

impl<'a> QueryableDataset<'a> for View<'a> {
    type InternalTerm = Node;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Node>,
        predicate: Option<&Node>,
        object: Option<&Node>,
        graph: Option<Option<&Node>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Node>, Infallible>> + use<'a> {
        let view = *self;
        let triples: Triples<'a> = match (representatives([subject, predicate, object, graph.flatten()]), graph) {
            (None, _) => Box::new(std::iter::empty()),
            (Some([s, p, o, _]), Some(None)) => view.default_matches([s, p, o]),
            (Some([s, p, o, graph]), _) => {
                let quads = view.named_matches([s, p, o], graph);
                return Either::Right(quads.map(move |(graph, triple)| Ok(view.quad(Some(graph), triple))));
            }
        };
        Either::Left(triples.map(move |triple| Ok(view.quad(None, triple))))
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Node, Infallible>> + use<'a> {
        let view = *self;
        let dataset = view.dataset;
        let shows_inferred = view.visibility == Visibility::All && !dataset.inferred.is_empty();
        let inferred = if shows_inferred { Some(dataset.inferred_name) } else { None };
        // Input that is not bound for a store may have that graph itself.
        let others = dataset.graph_names().filter(move |&name| Some(name) != inferred);
        others.chain(inferred).map(move |name| Ok(view.known(name)))
    }

    fn internalize_term(&self, term: Term) -> Result<Node, Infallible> {
        Ok(self.node(term))
    }

    fn externalize_term(&self, node: Node) -> Result<Term, Infallible> {
        Ok(match node {
            Node::Known { id, .. } => text::term(self.dataset.terms.text(id)),
            Node::Other { term, .. } => Rc::unwrap_or_clone(term),
        })
    }
}
