//! Rewrites a pattern so that all long work on it passes a point where it can be [interrupted](super::interrupt).
//!
//! The evaluator handles no term in a product of empty rows, in `EXISTS` on those, or inside one expression. There a
//! few nested calls of `REPLACE` could fill the memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use oxigraph::model::Term;
use spareval::QueryEvaluator;
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::{Literal, NamedNode, Variable};

use super::interrupt::Guard;
use crate::algebra;

/// `REPLACE` gives at most the length of its text times that of its replacement, and nearly always far less. So that
/// product may be this many times the longest literal.
const REPLACE_SLACK: usize = 16;

/// Rewrites a pattern if there is a guard, and gives the evaluator for it.
pub(crate) fn insert(pattern: &mut GraphPattern, evaluator: &QueryEvaluator, guard: Option<&Guard>) -> QueryEvaluator {
    let Some(guard) = guard else { return evaluator.clone() };
    let mut rewriter = Rewriter { evaluator: evaluator.clone(), guard, checkpoints: 0 };
    rewriter.pattern(pattern);
    rewriter.evaluator
}

struct Rewriter<'a> {
    evaluator: QueryEvaluator,
    guard: &'a Guard,
    checkpoints: usize,
}

fn constant_true() -> Expression {
    Expression::Literal(Literal::from(true))
}

impl Rewriter<'_> {
    /// It is neither a legal variable nor an IRI, so no query has it.
    fn fresh_name(&mut self) -> String {
        self.checkpoints += 1;
        format!("{}-checkpoint", self.checkpoints)
    }

    fn pattern(&mut self, pattern: &mut GraphPattern) {
        use GraphPattern::*;
        for expression in algebra::expressions(pattern) {
            self.expression(expression);
        }
        if let Join { right, .. } | LeftJoin { right, .. } | Lateral { right, .. } = pattern
            && !binds_terms(right)
        {
            let variable = Variable::new_unchecked(self.fresh_name());
            **right = Extend { inner: std::mem::take(right), variable, expression: constant_true() };
        }
        for child in algebra::children(pattern) {
            self.pattern(child);
        }
    }

    fn expression(&mut self, expression: &mut Expression) {
        for operand in algebra::operands(expression) {
            self.expression(operand);
        }
        match expression {
            Expression::Exists(pattern) => {
                self.pattern(pattern);
                // The usual case reads triples, and is interrupted there.
                if !matches!(**pattern, GraphPattern::Bgp { .. } | GraphPattern::Path { .. }) {
                    let guard = self.guard.clone();
                    self.observe(expression, move |_| guard.poll());
                }
            }
            Expression::FunctionCall(Function::Replace, arguments) => {
                // The evaluator takes the text before the replacement.
                let text_bytes = Arc::new(AtomicUsize::new(0));
                let shared = text_bytes.clone();
                self.observe(&mut arguments[0], move |bytes| shared.store(bytes, Ordering::Relaxed));
                let guard = self.guard.clone();
                self.observe(&mut arguments[2], move |bytes| {
                    guard.check_literal(text_bytes.load(Ordering::Relaxed).saturating_mul(bytes) / REPLACE_SLACK);
                });
            }
            _ => {}
        }
    }

    /// Wraps an expression in an identity function that shows `observer` the length of each value.
    fn observe(&mut self, expression: &mut Expression, observer: impl Fn(usize) + Send + Sync + 'static) {
        let name = NamedNode::new_unchecked(self.fresh_name());
        self.evaluator = std::mem::take(&mut self.evaluator).with_custom_function(name.clone(), move |values| {
            observer(if let [Term::Literal(literal)] = values { literal.value().len() } else { 0 });
            values.first().cloned()
        });
        let observed = std::mem::replace(expression, constant_true());
        *expression = Expression::FunctionCall(Function::Custom(name), vec![observed]);
    }
}

/// Whether a pattern gives at most one row without a term.
fn binds_terms(pattern: &GraphPattern) -> bool {
    use GraphPattern::*;
    match pattern {
        Bgp { patterns } => !patterns.is_empty(),
        Path { .. } | Service { .. } => true,
        Values { bindings, .. } => bindings.iter().all(|row| row.iter().any(Option::is_some)),
        Union { left, right } => binds_terms(left) && binds_terms(right),
        Join { left, right } | Lateral { left, right } => binds_terms(right) || binds_terms(left),
        LeftJoin { left: inner, .. } | Minus { left: inner, .. } => binds_terms(inner),
        Filter { inner, .. } | Graph { inner, .. } | Extend { inner, .. } => binds_terms(inner),
        _ => false,
    }
}
