//! The size of a query's joins. Oxigraph's planner takes about its fourth power, and cannot be interrupted.

use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, OrderExpression};

/// The most patterns that one group of a pattern joins.
pub(crate) fn largest(pattern: &GraphPattern) -> usize {
    let mut most = 0;
    size(pattern, &mut most);
    most
}

/// The patterns that this one brings to a join around it.
fn size(pattern: &GraphPattern, most: &mut usize) -> usize {
    use GraphPattern::*;
    let own = match pattern {
        Bgp { patterns } => patterns.len(),
        Path { .. } | Values { .. } | Service { .. } => 1,
        Join { left, right } => size(left, most) + size(right, most),
        Graph { inner, .. } => size(inner, most),
        LeftJoin { left, right, expression } => {
            expression.iter().for_each(|expression| within(expression, most));
            size(left, most).max(size(right, most)).min(1)
        }
        Union { left, right } | Minus { left, right } | Lateral { left, right } => {
            size(left, most).max(size(right, most)).min(1)
        }
        Filter { inner, expr: expression } | Extend { inner, expression, .. } => {
            within(expression, most);
            size(inner, most)
        }
        OrderBy { inner, expression } => {
            expression.iter().for_each(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| within(key, most));
            size(inner, most)
        }
        Group { inner, aggregates, .. } => {
            for (_, aggregate) in aggregates {
                if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                    within(expr, most);
                }
            }
            size(inner, most)
        }
        Project { inner, .. } => size(inner, most).min(1),
        Distinct { inner } | Reduced { inner } | Slice { inner, .. } => size(inner, most),
    };
    *most = own.max(*most);
    own
}

fn within(expression: &Expression, most: &mut usize) {
    use Expression::*;
    let parts: Vec<&Expression> = match expression {
        Exists(pattern) => {
            size(pattern, most);
            return;
        }
        NamedNode(_) | Literal(_) | Variable(_) | Bound(_) => return,
        UnaryPlus(a) | UnaryMinus(a) | Not(a) => vec![a],
        Or(a, b) | And(a, b) | Equal(a, b) | SameTerm(a, b) | Greater(a, b) | GreaterOrEqual(a, b) => vec![a, b],
        Less(a, b) | LessOrEqual(a, b) | Add(a, b) | Subtract(a, b) | Multiply(a, b) | Divide(a, b) => vec![a, b],
        If(a, b, c) => vec![a, b, c],
        In(a, list) => list.iter().chain([&**a]).collect(),
        Coalesce(list) | FunctionCall(_, list) => list.iter().collect(),
    };
    parts.into_iter().for_each(|part| within(part, most));
}
