//! Queries on an oxigraph store.

use oxigraph::model::{GraphName, GraphNameRef, NamedNodeRef, NamedOrBlankNodeRef, Quad, QuadRef, Term};
use oxigraph::sparql::SparqlEvaluator;
use oxigraph::store::{StorageError, Store};
use spareval::{InternalQuad, QueryEvaluationError, QueryResults, QueryableDataset};
use spargebra::algebra::GraphPattern;
use spargebra::term::TriplePattern;

use crate::plan::{self, Demand};
use crate::workarounds::{join_order, spelling};
use crate::{INFERRED_GRAPH, META_GRAPH, Query, Trust, Visibility, algebra, evaluate};

/// A store as queries see it.
#[derive(Clone)]
pub struct StoreView {
    store: Store,
    visibility: Visibility,
    /// Whether the user has named graphs. Without them no triple stands in two graphs.
    has_named_graphs: bool,
}

impl StoreView {
    /// A view of the store. If it is to show the inferred graph, that must be current.
    pub fn new(store: Store, visibility: Visibility) -> Result<Self, StorageError> {
        let names: Vec<_> = store.named_graphs().take(3).collect::<Result<_, _>>()?;
        let has_named_graphs = names.iter().any(|name| *name != INFERRED_GRAPH.into() && *name != META_GRAPH.into());
        Ok(Self { store, visibility, has_named_graphs })
    }

    /// Answers a query.
    pub fn query(&self, query: &Query) -> Result<QueryResults<'static>, QueryEvaluationError> {
        let mut view = self.clone();
        if query.options.visibility == Visibility::Asserted {
            view.visibility = Visibility::Asserted;
        }
        if let Some(reason) = view.needs_decoded_terms(query) {
            tracing::info!(reason, "the query reads the store term by term");
            return evaluate::query(query, view);
        }
        let mut algebra = query.algebra.clone();
        let demand = if matches!(algebra, spargebra::Query::Ask { .. }) { Demand::First } else { Demand::All };
        let (_, pattern) = algebra::clauses(&mut algebra);
        plan::order_joins(pattern, demand, &view, Some(&|pattern, limit| view.count(pattern, limit)));
        view.on_encoded_terms(algebra)
    }

    /// Why oxigraph's own view of the store, which is several times as fast, cannot answer a query.
    fn needs_decoded_terms(&self, query: &Query) -> Option<&'static str> {
        if self.has_named_graphs || query.algebra.dataset().is_some() {
            Some("graphs must be merged")
        } else if query.cancellation.is_some() || query.options.trust == Trust::Untrusted {
            Some("it must be interruptible")
        } else if query.options.evaluator.has_default_service_handler() {
            Some("it may call a service")
        } else {
            None
        }
    }

    fn on_encoded_terms(&self, query: spargebra::Query) -> Result<QueryResults<'static>, QueryEvaluationError> {
        let mut default = vec![GraphName::DefaultGraph];
        let mut named = Vec::new();
        if self.visibility == Visibility::All {
            default.push(INFERRED_GRAPH.into());
            named.push(INFERRED_GRAPH.into());
        }
        let mut prepared = SparqlEvaluator::new().for_query(query);
        prepared.dataset_mut().set_default_graph(default);
        prepared.dataset_mut().set_available_named_graphs(named);
        prepared.on_store(&self.store).execute()
    }

    fn count(&self, pattern: &TriplePattern, limit: usize) -> Option<usize> {
        // Without variables to return, no term is decoded.
        let pattern = GraphPattern::Project { inner: Box::new(join_order::single(pattern)), variables: Vec::new() };
        match self.on_encoded_terms(spargebra::Query::Select { dataset: None, pattern, base_iri: None }) {
            Ok(QueryResults::Solutions(solutions)) => Some(solutions.take(limit).map_while(Result::ok).count()),
            _ => None,
        }
    }

    fn shows(&self, graph: GraphNameRef<'_>) -> bool {
        graph != META_GRAPH.into() && (self.visibility == Visibility::All || graph != INFERRED_GRAPH.into())
    }

    /// Whether the union of all graphs takes its triple from this quad, and not from another with the same triple.
    fn is_first_copy(&self, quad: &Quad) -> Result<bool, StorageError> {
        if quad.graph_name.is_default_graph() || quad.graph_name == INFERRED_GRAPH.into() {
            return Ok(true);
        }
        let QuadRef { subject, predicate, object, .. } = quad.as_ref();
        if self.store.contains(QuadRef::new(subject, predicate, object, GraphNameRef::DefaultGraph))? {
            return Ok(false);
        }
        for copy in self.store.quads_for_pattern(Some(subject), Some(predicate), Some(object), None) {
            let graph = copy?.graph_name;
            if self.shows(graph.as_ref()) {
                return Ok(graph == quad.graph_name);
            }
        }
        Ok(true)
    }

    /// A quad as a match in the default graph, unless it is hidden or a repeat.
    fn in_default_graph(&self, quad: Quad) -> Result<Option<InternalQuad<Term>>, StorageError> {
        if !self.shows(quad.graph_name.as_ref()) || !self.is_first_copy(&quad)? {
            return Ok(None);
        }
        Ok(Some(internal(Quad { graph_name: GraphName::DefaultGraph, ..quad })))
    }

    /// A quad as a match in a named graph, unless it is hidden or in none.
    fn in_named_graph(&self, quad: Quad) -> Option<InternalQuad<Term>> {
        if !self.shows(quad.graph_name.as_ref()) || quad.graph_name.is_default_graph() {
            return None;
        }
        Some(internal(quad))
    }

    /// The store's quads for a pattern, or `None` if a term cannot stand at its position.
    fn lookup(&self, pattern: [Option<&Term>; 4]) -> Option<oxigraph::store::QuadIter<'static>> {
        let [subject, predicate, object, graph] = pattern;
        let subject = match subject {
            Some(term) => Some(node(term)?),
            None => None,
        };
        let predicate: Option<NamedNodeRef<'_>> = match predicate {
            Some(Term::NamedNode(iri)) => Some(iri.into()),
            Some(_) => return None,
            None => None,
        };
        let graph = match graph {
            Some(term) => Some(node(term)?.into()),
            None => None,
        };
        Some(self.store.quads_for_pattern(subject, predicate, object.map(Term::as_ref), graph))
    }
}

fn internal(quad: Quad) -> InternalQuad<Term> {
    let graph_name = match quad.graph_name {
        GraphName::NamedNode(name) => Some(name.into()),
        GraphName::BlankNode(name) => Some(name.into()),
        GraphName::DefaultGraph => None,
    };
    InternalQuad { subject: quad.subject.into(), predicate: quad.predicate.into(), object: quad.object, graph_name }
}

fn node(term: &Term) -> Option<NamedOrBlankNodeRef<'_>> {
    match term {
        Term::NamedNode(iri) => Some(iri.into()),
        Term::BlankNode(node) => Some(node.into()),
        Term::Literal(_) => None,
    }
}

impl QueryableDataset<'static> for StoreView {
    type InternalTerm = Term;
    type Error = StorageError;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Term>,
        predicate: Option<&Term>,
        object: Option<&Term>,
        graph: Option<Option<&Term>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Term>, StorageError>> + use<> {
        let view = self.clone();
        let asks_default_graph = graph == Some(None);
        let quads = self.lookup([subject, predicate, object, graph.flatten()]).into_iter().flatten();
        Box::new(quads.filter_map(move |quad| match quad {
            Ok(quad) if asks_default_graph => view.in_default_graph(quad).transpose(),
            Ok(quad) => view.in_named_graph(quad).map(Ok),
            Err(error) => Some(Err(error)),
        }))
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Term, StorageError>> + use<> {
        let view = self.clone();
        let names = self.store.named_graphs();
        names
            .filter(move |name| name.as_ref().map_or(true, |name| view.shows(name.into())))
            .map(|name| Ok(name?.into()))
    }

    fn internalize_term(&self, term: Term) -> Result<Term, StorageError> {
        Ok(spelling::stored_term(term))
    }

    fn externalize_term(&self, term: Term) -> Result<Term, StorageError> {
        Ok(term)
    }
}
