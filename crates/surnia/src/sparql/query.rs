//! SPARQL queries.

use std::str::FromStr;

use oxigraph::sparql::QueryEvaluationError;

use crate::{Cancellation, Error, Fault, FaultKind, SparqlOptions};

/// A SPARQL 1.1 query. It may use the prefixes `rdf:`, `rdfs:`, `owl:` and `xsd:` undeclared.
///
/// Its default graph holds each asserted and each inferred triple once. Its named graphs are those of the input,
/// and [`INFERRED_GRAPH`](crate::INFERRED_GRAPH).
///
/// Parsing and evaluation recurse over a query's structure. One with thousands of patterns or operators needs a
/// thread with a stack of [`Query::STACK_BYTES`].
#[derive(Clone, Debug)]
pub struct Query(pub(crate) surnia_sparql::Query);

impl Query {
    /// A stack of this size is enough for any query that [`Query::parse`] accepts.
    pub const STACK_BYTES: usize = if cfg!(debug_assertions) { 1 << 30 } else { 256 << 20 };

    /// Parses a query.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &SparqlOptions::new())
    }

    /// Parses a query whose relative IRIs resolve against `base`.
    pub fn parse_with_base(text: &str, base: &str) -> Result<Self, Error> {
        Self::parse_with(text, &SparqlOptions::new().base(base))
    }

    /// Parses a query, which keeps these options wherever it is asked.
    pub fn parse_with(text: &str, options: &SparqlOptions) -> Result<Self, Error> {
        surnia_sparql::Query::parse(text, &options.inner).map(Self).map_err(Error::Query)
    }

    /// Lets a token stop the query, even inside a sort or a product.
    ///
    /// Asking it then gives [`Error::Cancelled`]. If the answer has begun, its last item is
    /// [`QueryEvaluationError::Cancelled`]. The evaluator is left by unwinding, so this and
    /// [`SparqlOptions::untrusted`] need a program that is not built with `panic = "abort"`.
    ///
    /// ```
    /// use surnia::{Cancellation, Error, Input, Query, Reasoner};
    ///
    /// let result = Reasoner::new().materialize([Input::text("<urn:a> <urn:p> <urn:b> .")])?;
    /// let token = Cancellation::new();
    /// let query = Query::parse("ASK { ?s ?p ?o }")?.cancellation(token.clone());
    /// token.cancel();
    /// assert!(matches!(result.query(&query), Err(Error::Cancelled)));
    /// # Ok::<(), Error>(())
    /// ```
    #[must_use]
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.0.cancellation = Some(cancellation);
        self
    }

    /// Whether a text is short, and has no regular expression, no `SERVICE` and nothing else that is slow to parse.
    /// With few joined patterns and a deadline, such a query can run on a thread that must not be held up.
    pub fn is_lightweight(text: &str) -> bool {
        surnia_sparql::Query::is_lightweight(text)
    }

    /// Whether the answer is triples, as for `CONSTRUCT` and `DESCRIBE`.
    pub fn gives_triples(&self) -> bool {
        self.0.gives_triples()
    }
}

impl FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

impl From<QueryEvaluationError> for Error {
    fn from(error: QueryEvaluationError) -> Self {
        let fault = Fault::new("the query", &error);
        // Surnia's own faults pass through the evaluator in a box.
        Self::Query(match error {
            QueryEvaluationError::Cancelled => return Self::Cancelled,
            QueryEvaluationError::Dataset(cause) => cause.downcast().map_or(fault, |own| *own),
            QueryEvaluationError::Service(cause) => {
                cause.downcast().map_or(fault.of_kind(FaultKind::Remote), |own| *own)
            }
            QueryEvaluationError::UnsupportedService(_) => fault
                .of_kind(FaultKind::ServiceNotAllowed)
                .with_hint("queries never use the network; give that data as an input"),
            _ => fault,
        })
    }
}
