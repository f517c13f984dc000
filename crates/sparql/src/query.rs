//! A parsed query.

use surnia_diagnostic::Fault;
use surnia_tables::Cancellation;

use crate::options::TextKind;
use crate::workarounds::{limits, syntax_error};
use crate::{Options, algebra};

/// A parsed SPARQL 1.1 query.
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) algebra: spargebra::Query,
    pub(crate) options: Options,
    /// The token that stops its evaluation. Without one, the evaluator runs without checkpoints.
    pub cancellation: Option<Cancellation>,
}

impl Query {
    /// Parses a query. It may use `rdf:`, `rdfs:`, `owl:` and `xsd:` undeclared.
    pub fn parse(text: &str, options: &Options) -> Result<Self, Fault> {
        let kind = TextKind::Query;
        limits::check_length(text, kind)?;
        limits::check_structure(text, kind, options.trust)?;
        let mut algebra = options.parser(kind)?.parse_query(text).map_err(|error| syntax_error::fault(&error, kind))?;
        let (graphs, pattern) = algebra::clauses(&mut algebra);
        if options.graphs.is_some() {
            graphs.clone_from(&options.graphs);
        }
        options.check_joins(pattern, kind)?;
        Ok(Self { algebra, options: options.clone(), cancellation: None })
    }

    /// Whether a text is parsed in a moment, and has nothing that a token cannot stop.
    pub fn is_lightweight(text: &str) -> bool {
        limits::is_lightweight(text)
    }

    /// Whether the answer is triples, as for `CONSTRUCT` and `DESCRIBE`.
    pub fn gives_triples(&self) -> bool {
        matches!(self.algebra, spargebra::Query::Construct { .. } | spargebra::Query::Describe { .. })
    }
}
