//! The options of a query or an update.

use std::sync::Arc;

use oxigraph::model::NamedNode;
use spareval::QueryEvaluator;
use spargebra::algebra::QueryDataset;
use surnia_sparql::{Options, Trust, Visibility};

use super::network::{Network, Services};

/// How a text of SPARQL is parsed and evaluated, for [`Query::parse_with`](crate::Query::parse_with) and
/// [`Update::sparql_with`](crate::Update::sparql_with).
///
/// ```
/// use surnia::oxigraph::sparql::QueryResults;
/// use surnia::{Input, Query, Reasoner, SparqlOptions};
///
/// let ontology = "<urn:near> a <http://www.w3.org/2002/07/owl#SymmetricProperty> . <urn:a> <urn:near> <urn:b> .";
/// let result = Reasoner::new().materialize([Input::text(ontology)])?;
/// let query = Query::parse_with("ASK { <urn:b> <urn:near> <urn:a> }", &SparqlOptions::new().asserted_only())?;
/// assert!(matches!(result.query(&query)?, QueryResults::Boolean(false)));
/// # Ok::<(), surnia::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SparqlOptions {
    pub(crate) inner: Options,
    pub(crate) network: Option<Arc<Network>>,
}

impl SparqlOptions {
    /// The options of [`Query::parse`](crate::Query::parse).
    pub fn new() -> Self {
        Self::default()
    }

    /// Resolves relative IRIs against this one.
    pub fn base(mut self, iri: impl Into<String>) -> Self {
        self.inner.base = Some(iri.into());
        self
    }

    /// Sets the RDF dataset, as the parameters of the SPARQL protocol do. It replaces a query's `FROM` and
    /// `FROM NAMED`. An update that has `USING` or `WITH` is an error.
    pub fn graphs(mut self, default: Vec<NamedNode>, named: Vec<NamedNode>) -> Self {
        self.inner.graphs = Some(QueryDataset { default, named: Some(named) });
        self
    }

    /// Hides the inferred triples from all patterns.
    pub fn asserted_only(mut self) -> Self {
        self.inner.visibility = Visibility::Asserted;
        self
    }

    /// Limits what a [`Cancellation`](crate::Cancellation) cannot stop, for a text from anyone.
    ///
    /// It is then an error if parsing would take exponential time, if a literal of over 16 MiB could be made, or if
    /// one group joins more than so many patterns. Planning takes about the fourth power of their number.
    pub fn untrusted(mut self, max_joined_patterns: usize) -> Self {
        self.inner.trust = Trust::Untrusted;
        self.inner.max_joined_patterns = Some(max_joined_patterns);
        self
    }

    /// Lets `LOAD` and `SERVICE` reach what `network` allows. By default both are errors.
    pub fn network(mut self, network: Network) -> Self {
        let network = Arc::new(network);
        self.inner.evaluator = QueryEvaluator::new().with_default_service_handler(Services(network.clone()));
        self.network = Some(network);
        self
    }
}
