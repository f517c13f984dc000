//! Queries on a store.

use oxigraph::model::{GraphName, GraphNameRef, NamedOrBlankNodeRef, Quad, Term};
use oxigraph::sparql::SparqlEvaluator;
use oxigraph::store::{StorageError, Store};
use spareval::{InternalQuad, QueryEvaluationError, QueryResults, QueryableDataset};
use spargebra::algebra::GraphPattern;
use spargebra::term::TriplePattern;

use super::Query;
use crate::workarounds::merge::Quads;
use crate::workarounds::spelling;
use crate::{INFERRED_GRAPH, META_GRAPH};

/// A store as queries see it. If it is to show the inferred graph, that must be current.
#[derive(Clone)]
pub struct StoreView {
    store: Store,
    shows_inferred: bool,
    /// Whether the user has named graphs. Without them no triple stands in two graphs.
    has_named_graphs: bool,
}

impl StoreView {
    /// A view of the store, with or without its inferred graph.
    pub fn new(store: Store, shows_inferred: bool) -> Result<Self, StorageError> {
        let names: Vec<_> = store.named_graphs().take(3).collect::<Result<_, _>>()?;
        let has_named_graphs = names.iter().any(|name| *name != INFERRED_GRAPH.into() && *name != META_GRAPH.into());
        Ok(Self { store, shows_inferred, has_named_graphs })
    }

    /// Answers a query.
    pub fn query(&self, query: &Query) -> Result<QueryResults<'static>, QueryEvaluationError> {
        if self.has_named_graphs || query.0.dataset().is_some() {
            return query.evaluate(self.clone());
        }
        self.on_encoded_terms(query.clone().ordered(self, Some(&|pattern, limit| self.count(pattern, limit))))
    }

    fn count(&self, pattern: &TriplePattern, limit: usize) -> Option<usize> {
        // Without variables to return, no term is looked up.
        let inner = Box::new(GraphPattern::Bgp { patterns: vec![pattern.clone()] });
        let pattern = GraphPattern::Project { inner, variables: Vec::new() };
        match self.on_encoded_terms(spargebra::Query::Select { dataset: None, pattern, base_iri: None }) {
            Ok(QueryResults::Solutions(solutions)) => Some(solutions.take(limit).map_while(Result::ok).count()),
            _ => None,
        }
    }

    /// Evaluates with oxigraph's own view, which is several times as fast but cannot merge graphs.
    fn on_encoded_terms(&self, query: spargebra::Query) -> Result<QueryResults<'static>, QueryEvaluationError> {
        let mut prepared = SparqlEvaluator::new().for_query(query);
        let inferred = self.shows_inferred.then(|| INFERRED_GRAPH.into_owned());
        let default = [GraphName::DefaultGraph].into_iter().chain(inferred.clone().map(Into::into));
        prepared.dataset_mut().set_default_graph(default.collect());
        prepared.dataset_mut().set_available_named_graphs(inferred.into_iter().map(Into::into).collect());
        prepared.on_store(&self.store).execute()
    }

    fn shows(&self, graph: GraphNameRef<'_>) -> bool {
        graph != META_GRAPH.into() && (self.shows_inferred || graph != INFERRED_GRAPH.into())
    }

    /// Whether the default graph takes its triple from this quad, and not from another with the same triple.
    fn is_first(&self, quad: &Quad) -> Result<bool, StorageError> {
        if quad.graph_name.is_default_graph() || quad.graph_name == INFERRED_GRAPH.into() {
            return Ok(true);
        }
        let (subject, predicate, object) = (quad.subject.as_ref(), quad.predicate.as_ref(), quad.object.as_ref());
        if self.store.contains(oxigraph::model::QuadRef::new(subject, predicate, object, GraphNameRef::DefaultGraph))? {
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

    fn quads(
        &self,
        [s, p, o]: [Option<&Term>; 3],
        graph: Option<Option<&Term>>,
    ) -> Option<Quads<'static, Term, StorageError>> {
        let subject = s.map_or(Some(None), |term| node(term).map(Some))?;
        let predicate = match p {
            Some(Term::NamedNode(iri)) => Some(iri.as_ref()),
            other => other.map_or(Some(None), |_| None)?,
        };
        let name = graph.flatten().map_or(Some(None), |term| node(term).map(|name| Some(name.into())))?;
        let (view, is_merged) = (self.clone(), graph == Some(None));
        let convert = move |quad: Result<Quad, StorageError>| {
            let quad = quad?;
            let is_seen = view.shows(quad.graph_name.as_ref())
                && if is_merged { view.is_first(&quad)? } else { !quad.graph_name.is_default_graph() };
            let graph_name = match quad.graph_name {
                GraphName::NamedNode(name) if !is_merged => Some(name.into()),
                GraphName::BlankNode(name) if !is_merged => Some(name.into()),
                _ => None,
            };
            let (subject, predicate) = (quad.subject.into(), quad.predicate.into());
            Ok(is_seen.then_some(InternalQuad { subject, predicate, object: quad.object, graph_name }))
        };
        let quads = self.store.quads_for_pattern(subject, predicate, o.map(Term::as_ref), name);
        Some(Box::new(quads.map(convert).filter_map(Result::transpose)))
    }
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
        self.quads([subject, predicate, object], graph).into_iter().flatten()
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Term, StorageError>> + use<> {
        let view = self.clone();
        let shown = self.store.named_graphs().filter(move |name| name.as_ref().map_or(true, |n| view.shows(n.into())));
        shown.map(|name| name.map(Term::from))
    }

    fn internalize_term(&self, term: Term) -> Result<Term, StorageError> {
        Ok(spelling::stored_term(term))
    }

    fn externalize_term(&self, term: Term) -> Result<Term, StorageError> {
        Ok(term)
    }
}
