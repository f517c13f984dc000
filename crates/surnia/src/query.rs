//! SPARQL queries.

use std::str::FromStr;

use oxigraph::sparql::QueryEvaluationError;
use surnia_sparql::{QueryError, Sender};

use crate::{Error, Fault};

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
        surnia_sparql::Query::parse(text, None, Sender::User).map(Self).map_err(unparsed("the query"))
    }

    /// Parses a query whose relative IRIs resolve against `base`.
    pub fn parse_with_base(text: &str, base: &str) -> Result<Self, Error> {
        surnia_sparql::Query::parse(text, Some(base), Sender::User).map(Self).map_err(unparsed("the query"))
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

pub(crate) fn unparsed(place: &str) -> impl Fn(QueryError) -> Error {
    move |QueryError { position, cause }| {
        let (line, column) = position.unzip();
        Error::Query(Fault::new(place, cause).at(line, column))
    }
}

impl From<QueryEvaluationError> for Error {
    fn from(error: QueryEvaluationError) -> Self {
        let is_remote = matches!(error, QueryEvaluationError::UnsupportedService(_));
        let mut fault = Fault::new("the query", error);
        if is_remote {
            fault = fault.with_hint("queries never use the network; give that data as an input");
        }
        Self::Query(fault)
    }
}
