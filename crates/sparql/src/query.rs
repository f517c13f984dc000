//! A parsed query.

use std::sync::LazyLock;

use spareval::{QueryEvaluationError, QueryEvaluator, QueryResults, QueryableDataset};
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::{SparqlParser, SparqlSyntaxError};
use surnia_tables::vocabulary::PREFIXES;

use crate::limits::{self, Sender};
use crate::plan::{self, Counter};
use crate::workarounds::joins;
use crate::workarounds::merge::{self, Merge};

/// Why a text is no query.
#[derive(Debug)]
pub struct QueryError {
    /// The line and the column, both from 1.
    pub position: Option<(u64, u64)>,
    /// What is wrong.
    pub cause: String,
}

impl QueryError {
    pub(crate) fn new(cause: String) -> Self {
        Self { position: None, cause }
    }
}

/// A parsed SPARQL 1.1 query.
#[derive(Clone, Debug)]
pub struct Query(pub(crate) spargebra::Query);

impl Query {
    /// Parses a query. It may use `rdf:`, `rdfs:`, `owl:` and `xsd:` undeclared.
    pub fn parse(text: &str, base: Option<&str>, sender: Sender) -> Result<Self, QueryError> {
        let text = prepared(text, "query")?;
        limits::check("query", text, sender).map_err(QueryError::new)?;
        parser(base)?.parse_query(text).map(Self).map_err(|error| unparsed(&error, "query"))
    }

    /// Whether a text is parsed in a moment, and has nothing that [cannot be interrupted](crate::interruptible).
    pub fn is_plain(text: &str) -> bool {
        limits::is_plain(text)
    }

    /// The most patterns that one of its groups joins.
    pub fn largest_join(&mut self) -> usize {
        joins::largest(self.pattern_mut())
    }

    /// Puts these graphs in the place of its `FROM` and `FROM NAMED` clauses.
    pub fn set_graphs(&mut self, graphs: QueryDataset) {
        *self.parts().0 = Some(graphs);
    }

    pub(crate) fn pattern_mut(&mut self) -> &mut GraphPattern {
        self.parts().1
    }

    fn parts(&mut self) -> (&mut Option<QueryDataset>, &mut GraphPattern) {
        use spargebra::Query::*;
        let (Select { dataset, pattern, .. }
        | Construct { dataset, pattern, .. }
        | Describe { dataset, pattern, .. }
        | Ask { dataset, pattern, .. }) = &mut self.0;
        (dataset, pattern)
    }

    /// Whether the answer is triples, as for `CONSTRUCT` and `DESCRIBE`.
    pub fn gives_triples(&self) -> bool {
        matches!(self.0, spargebra::Query::Construct { .. } | spargebra::Query::Describe { .. })
    }

    /// Evaluates the query on a dataset whose default graph is already the right one.
    pub(crate) fn evaluate<'a>(
        &self,
        dataset: impl QueryableDataset<'a>,
    ) -> Result<QueryResults<'a>, QueryEvaluationError> {
        execute(&self.clone().ordered(&dataset, None), &QueryEvaluator::new(), dataset)
    }

    /// With its joins in a good order, if it asks the default graph.
    pub(crate) fn ordered<'a>(
        mut self,
        dataset: &impl QueryableDataset<'a>,
        counter: Option<Counter<'_>>,
    ) -> spargebra::Query {
        let is_ask = matches!(self.0, spargebra::Query::Ask { .. });
        if let (None, pattern) = self.parts() {
            plan::order_joins(pattern, is_ask, dataset, counter);
        }
        self.0
    }
}

pub(crate) fn execute<'a>(
    query: &spargebra::Query,
    evaluator: &QueryEvaluator,
    dataset: impl QueryableDataset<'a>,
) -> Result<QueryResults<'a>, QueryEvaluationError> {
    let mut prepared = evaluator.prepare(query);
    match merge::graphs(prepared.dataset_mut()) {
        Some(graphs) => prepared.execute(Merge::new(dataset, graphs)?),
        None => prepared.execute(dataset),
    }
}

/// The text of a query or an update, which messages call `what`, unless it is empty or too long.
pub(crate) fn prepared<'a>(text: &'a str, what: &str) -> Result<&'a str, QueryError> {
    limits::check_length(what, text).map_err(QueryError::new)?;
    if text.trim().is_empty() { Err(QueryError::new(format!("the {what} is empty"))) } else { Ok(text) }
}

pub(crate) fn parser(base: Option<&str>) -> Result<SparqlParser, QueryError> {
    static WITH_PREFIXES: LazyLock<SparqlParser> = LazyLock::new(|| {
        let with = |parser: SparqlParser, (prefix, namespace)| parser.with_prefix(prefix, namespace);
        PREFIXES.into_iter().try_fold(SparqlParser::new(), with).expect("the namespaces are IRIs")
    });
    let parser = WITH_PREFIXES.clone();
    let Some(base) = base else { return Ok(parser) };
    parser.with_base_iri(base).map_err(|error| QueryError::new(format!("the base is no IRI: {error}")))
}

pub(crate) fn unparsed(error: &SparqlSyntaxError, what: &str) -> QueryError {
    let message = error.to_string();
    located(&message, what).unwrap_or_else(|| QueryError::new(message))
}

/// The parser tells its position only in its message: `error at LINE:COLUMN: expected …`.
fn located(message: &str, what: &str) -> Option<QueryError> {
    let (position, cause) = message.strip_prefix("error at ")?.split_once(": ")?;
    let (line, column) = position.split_once(':')?;
    // Its own remarks stand among the tokens that it expected, which can be a hundred character ranges.
    let cause = match cause.len() {
        _ if cause.contains("Prefix not found") => "a prefix is not declared".to_owned(),
        0..200 => cause.to_owned(),
        _ => format!("this is not SPARQL 1.1 {what} syntax"),
    };
    Some(QueryError { position: Some((line.parse().ok()?, column.parse().ok()?)), cause })
}
