//! How a query or an update is parsed and evaluated.

use std::fmt;
use std::sync::LazyLock;

use spareval::QueryEvaluator;
use spargebra::SparqlParser;
use spargebra::algebra::{GraphPattern, QueryDataset};
use surnia_diagnostic::Fault;
use surnia_tables::vocabulary::PREFIXES;

use crate::workarounds::join_size;

/// Which triples a pattern sees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    /// The asserted and the inferred ones.
    #[default]
    All,
    /// The asserted ones.
    Asserted,
}

/// Whose text it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Trust {
    /// The user's, which holds up nobody else.
    #[default]
    Trusted,
    /// Anyone's. The time to parse it and the literals that it makes are limited.
    Untrusted,
}

/// How a query or an update is parsed and evaluated.
#[derive(Clone, Default)]
pub struct Options {
    /// The base for relative IRIs.
    pub base: Option<String>,
    /// The graphs that stand for `FROM` and `FROM NAMED`, or for `USING` and `USING NAMED`.
    pub graphs: Option<QueryDataset>,
    /// Which triples the patterns see.
    pub visibility: Visibility,
    /// Whose text it is.
    pub trust: Trust,
    /// The most patterns that one group may join.
    pub max_joined_patterns: Option<usize>,
    /// The evaluator, with its handler for `SERVICE`.
    pub evaluator: QueryEvaluator,
}

impl Options {
    /// A parser that knows the base, and the prefixes `rdf:`, `rdfs:`, `owl:` and `xsd:`.
    pub(crate) fn parser(&self, kind: TextKind) -> Result<SparqlParser, Fault> {
        static WITH_PREFIXES: LazyLock<SparqlParser> = LazyLock::new(|| {
            let mut parser = SparqlParser::new();
            for (prefix, namespace) in PREFIXES {
                parser = parser.with_prefix(prefix, namespace).expect("the namespaces are IRIs");
            }
            parser
        });
        let parser = WITH_PREFIXES.clone();
        let Some(base) = &self.base else { return Ok(parser) };
        parser.with_base_iri(base).map_err(|error| kind.fault(format_args!("the base is no IRI: {error}")))
    }

    pub(crate) fn check_joins(&self, pattern: &mut GraphPattern, kind: TextKind) -> Result<(), Fault> {
        let Some(limit) = self.max_joined_patterns else { return Ok(()) };
        let patterns = join_size::largest(pattern);
        if patterns > limit {
            return Err(kind.fault(format_args!("a group joins {patterns} patterns, past the limit of {limit}")));
        }
        Ok(())
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("base", &self.base)
            .field("graphs", &self.graphs)
            .field("visibility", &self.visibility)
            .field("trust", &self.trust)
            .field("max_joined_patterns", &self.max_joined_patterns)
            .finish_non_exhaustive()
    }
}

/// What a text is meant to be. It displays as the word that messages use.
#[derive(Clone, Copy)]
pub(crate) enum TextKind {
    Query,
    Update,
}

impl TextKind {
    pub fn fault(self, cause: impl fmt::Display) -> Fault {
        Fault::new(format_args!("the {self}"), cause)
    }
}

impl fmt::Display for TextKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Query => "query",
            Self::Update => "update",
        })
    }
}
