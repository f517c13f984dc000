//! Algebra whose join order and join algorithm oxigraph's planner leaves alone.

use spargebra::algebra::GraphPattern;
use spargebra::term::{TermPattern, TriplePattern};

use crate::algebra;

pub(crate) fn single(pattern: &TriplePattern) -> GraphPattern {
    GraphPattern::Bgp { patterns: vec![pattern.clone()] }
}

/// A lookup of `right` for each solution of `left`. For a triple pattern, a lateral join is a plain join.
pub(crate) fn lookup_join(left: GraphPattern, right: &TriplePattern) -> GraphPattern {
    GraphPattern::Lateral { left: Box::new(left), right: Box::new(single(right)) }
}

/// A join of two subqueries, which the planner neither reorders nor turns into lookups.
pub(crate) fn hash_join(left: GraphPattern, right: &TriplePattern) -> GraphPattern {
    GraphPattern::Join { left: subquery(left), right: subquery(single(right)) }
}

/// A subquery would hide a blank node from the other patterns.
pub(crate) fn allows_hash_joins(patterns: &[TriplePattern]) -> bool {
    !patterns.iter().flat_map(algebra::terms).any(|term| matches!(term, TermPattern::BlankNode(_)))
}

fn subquery(inner: GraphPattern) -> Box<GraphPattern> {
    let mut variables = Vec::new();
    inner.on_in_scope_variable(|variable| variables.push(variable.clone()));
    variables.sort_unstable();
    variables.dedup();
    Box::new(GraphPattern::Project { inner: Box::new(inner), variables })
}
