//! The parts of the nodes of spargebra's algebra.

use oxigraph::model::Term;
use spargebra::Query;
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, OrderExpression, QueryDataset};
use spargebra::term::{TermPattern, TriplePattern};

/// A query's `FROM` clauses and its pattern.
pub(crate) fn clauses(query: &mut Query) -> (&mut Option<QueryDataset>, &mut GraphPattern) {
    let (Query::Select { dataset, pattern, .. }
    | Query::Construct { dataset, pattern, .. }
    | Query::Describe { dataset, pattern, .. }
    | Query::Ask { dataset, pattern, .. }) = query;
    (dataset, pattern)
}

/// The patterns directly below one. That of a `SERVICE` is evaluated elsewhere, and is left out.
pub(crate) fn children(pattern: &mut GraphPattern) -> Vec<&mut GraphPattern> {
    use GraphPattern::*;
    match pattern {
        Bgp { .. } | Path { .. } | Values { .. } | Service { .. } => Vec::new(),
        Join { left, right }
        | LeftJoin { left, right, .. }
        | Lateral { left, right }
        | Union { left, right }
        | Minus { left, right } => vec![left, right],
        Filter { inner, .. }
        | Graph { inner, .. }
        | Extend { inner, .. }
        | OrderBy { inner, .. }
        | Project { inner, .. }
        | Distinct { inner }
        | Reduced { inner }
        | Slice { inner, .. }
        | Group { inner, .. } => vec![inner],
    }
}

/// The expressions that a pattern's own operator evaluates.
pub(crate) fn expressions(pattern: &mut GraphPattern) -> Vec<&mut Expression> {
    use GraphPattern::*;
    match pattern {
        LeftJoin { expression: Some(expression), .. } | Filter { expr: expression, .. } | Extend { expression, .. } => {
            vec![expression]
        }
        OrderBy { expression: keys, .. } => {
            keys.iter_mut().map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| key).collect()
        }
        Group { aggregates, .. } => aggregates
            .iter_mut()
            .filter_map(|(_, aggregate)| match aggregate {
                AggregateExpression::FunctionCall { expr, .. } => Some(expr),
                AggregateExpression::CountSolutions { .. } => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// The expressions directly below one.
pub(crate) fn operands(expression: &mut Expression) -> Vec<&mut Expression> {
    use Expression::*;
    match expression {
        NamedNode(_) | Literal(_) | Variable(_) | Bound(_) | Exists(_) => Vec::new(),
        UnaryPlus(a) | UnaryMinus(a) | Not(a) => vec![a],
        Or(a, b) | And(a, b) | Equal(a, b) | SameTerm(a, b) | Greater(a, b) | GreaterOrEqual(a, b) => vec![a, b],
        Less(a, b) | LessOrEqual(a, b) | Add(a, b) | Subtract(a, b) | Multiply(a, b) | Divide(a, b) => vec![a, b],
        If(a, b, c) => vec![a, b, c],
        In(a, list) => list.iter_mut().chain([&mut **a]).collect(),
        Coalesce(list) | FunctionCall(_, list) => list.iter_mut().collect(),
    }
}

/// Subject, predicate and object.
pub(crate) fn terms(pattern: &TriplePattern) -> [TermPattern; 3] {
    [pattern.subject.clone(), pattern.predicate.clone().into(), pattern.object.clone()]
}

/// The term, unless it is a variable or a blank node, which acts as one.
pub(crate) fn constant(term: &TermPattern) -> Option<Term> {
    match term {
        TermPattern::NamedNode(iri) => Some(iri.clone().into()),
        TermPattern::Literal(literal) => Some(literal.clone().into()),
        _ => None,
    }
}
