//! The size of a query's joins. Oxigraph's planner takes about its fourth power, and cannot be interrupted.

use spargebra::algebra::{Expression, GraphPattern};

use crate::algebra;

/// The most patterns that one group of a pattern joins.
pub(crate) fn largest(pattern: &mut GraphPattern) -> usize {
    let mut largest = 0;
    size(pattern, &mut largest);
    largest
}

/// The number of patterns that this one brings to a join around it.
fn size(pattern: &mut GraphPattern, largest: &mut usize) -> usize {
    use GraphPattern::*;
    for expression in algebra::expressions(pattern) {
        visit_exists(expression, largest);
    }
    let mut below = 0;
    for child in algebra::children(pattern) {
        below += size(child, largest);
    }
    let own = match pattern {
        Bgp { patterns } => patterns.len(),
        Path { .. } | Values { .. } | Service { .. } => 1,
        // The planner does not reorder across these.
        LeftJoin { .. } | Union { .. } | Minus { .. } | Lateral { .. } | Project { .. } => below.min(1),
        _ => below,
    };
    *largest = own.max(*largest);
    own
}

fn visit_exists(expression: &mut Expression, largest: &mut usize) {
    if let Expression::Exists(pattern) = expression {
        size(pattern, largest);
    }
    for operand in algebra::operands(expression) {
        visit_exists(operand, largest);
    }
}
