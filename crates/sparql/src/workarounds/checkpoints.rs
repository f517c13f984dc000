//! Rewrites a pattern so that all long work on it passes a point where it can be [interrupted](super::interrupt).
//!
//! The evaluator handles no term in a product of empty rows, in `EXISTS` on those, or inside one expression. There a
//! few nested calls of `REPLACE` could fill the memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use oxigraph::model::Term;
use spareval::QueryEvaluator;
use spargebra::algebra::{AggregateExpression, Expression, Function, GraphPattern, OrderExpression};
use spargebra::term::{Literal, NamedNode, Variable};

use super::interrupt;

/// `REPLACE` gives at most the length of its text times that of its replacement, and nearly always far less. So that
/// product may be this many times the longest literal.
const REPLACE_SLACK: usize = 16;

/// Rewrites a pattern, if this thread's work can be interrupted, and gives the evaluator for it.
pub(crate) fn add(pattern: &mut GraphPattern, evaluator: &QueryEvaluator) -> QueryEvaluator {
    let mut rewriter = Rewriter { evaluator: evaluator.clone(), names: 0 };
    if interrupt::interruption_flag().is_some() {
        rewriter.pattern(pattern);
    }
    rewriter.evaluator
}

struct Rewriter {
    evaluator: QueryEvaluator,
    names: usize,
}

fn truth(value: bool) -> Expression {
    Expression::Literal(Literal::from(value))
}

impl Rewriter {
    /// One that no query can have.
    fn name(&mut self) -> String {
        self.names += 1;
        format!("{}-checkpoint", self.names)
    }

    fn pattern(&mut self, pattern: &mut GraphPattern) {
        use GraphPattern::*;
        match pattern {
            LeftJoin { expression: Some(expression), .. } | Filter { expr: expression, .. } => self.within(expression),
            Extend { expression, .. } => self.within(expression),
            OrderBy { expression: keys, .. } => {
                keys.iter_mut().for_each(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| self.within(key));
            }
            Group { aggregates, .. } => {
                for (_, aggregate) in aggregates {
                    if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                        self.within(expr);
                    }
                }
            }
            _ => {}
        }
        match pattern {
            Join { left, right } | LeftJoin { left, right, .. } | Lateral { left, right } => {
                if !binds(right) {
                    let variable = Variable::new_unchecked(self.name());
                    **right = Extend { inner: std::mem::take(right), variable, expression: truth(true) };
                }
                [left, right].into_iter().for_each(|part| self.pattern(part));
            }
            Union { left, right } | Minus { left, right } => [left, right].into_iter().for_each(|it| self.pattern(it)),
            Filter { inner, .. }
            | Graph { inner, .. }
            | Extend { inner, .. }
            | OrderBy { inner, .. }
            | Project { inner, .. }
            | Distinct { inner }
            | Reduced { inner }
            | Slice { inner, .. }
            | Group { inner, .. } => self.pattern(inner),
            Bgp { .. } | Path { .. } | Values { .. } | Service { .. } => {}
        }
    }

    fn within(&mut self, expression: &mut Expression) {
        use Expression::*;
        let parts: Vec<&mut Expression> = match expression {
            NamedNode(_) | Literal(_) | Variable(_) | Bound(_) | Exists(_) => Vec::new(),
            UnaryPlus(a) | UnaryMinus(a) | Not(a) => vec![a],
            Or(a, b) | And(a, b) | Equal(a, b) | SameTerm(a, b) | Greater(a, b) | GreaterOrEqual(a, b) => vec![a, b],
            Less(a, b) | LessOrEqual(a, b) | Add(a, b) | Subtract(a, b) | Multiply(a, b) | Divide(a, b) => vec![a, b],
            If(a, b, c) => vec![a, b, c],
            In(a, list) => list.iter_mut().chain([&mut **a]).collect(),
            Coalesce(list) | FunctionCall(_, list) => list.iter_mut().collect(),
        };
        parts.into_iter().for_each(|part| self.within(part));
        match expression {
            Exists(pattern) => {
                self.pattern(pattern);
                if !reads(pattern) {
                    self.watch(expression, |_| interrupt::tick());
                }
            }
            FunctionCall(Function::Replace, arguments) => {
                // The evaluator takes the text before the replacement.
                let length = Arc::new(AtomicUsize::new(0));
                let noted = length.clone();
                self.watch(&mut arguments[0], move |text| noted.store(text, Ordering::Relaxed));
                self.watch(&mut arguments[2], move |replacement| {
                    interrupt::look(length.load(Ordering::Relaxed).saturating_mul(replacement) / REPLACE_SLACK);
                });
            }
            _ => {}
        }
    }

    /// Lets `watcher` see the length of each value of an expression.
    fn watch(&mut self, expression: &mut Expression, watcher: impl Fn(usize) + Send + Sync + 'static) {
        let name = NamedNode::new_unchecked(self.name());
        self.evaluator = std::mem::take(&mut self.evaluator).with_custom_function(name.clone(), move |values| {
            watcher(if let [Term::Literal(literal)] = values { literal.value().len() } else { 0 });
            values.first().cloned()
        });
        *expression =
            Expression::FunctionCall(Function::Custom(name), vec![std::mem::replace(expression, truth(true))]);
    }
}

/// Whether a pattern only reads triples, which is the usual case that needs no help.
fn reads(pattern: &GraphPattern) -> bool {
    matches!(pattern, GraphPattern::Bgp { .. } | GraphPattern::Path { .. })
}

/// Whether a pattern gives at most one row without a term.
fn binds(pattern: &GraphPattern) -> bool {
    use GraphPattern::*;
    match pattern {
        Bgp { patterns } => !patterns.is_empty(),
        Path { .. } | Service { .. } => true,
        Values { bindings, .. } => bindings.iter().all(|row| row.iter().any(Option::is_some)),
        Union { left, right } => binds(left) && binds(right),
        Join { left, right } | Lateral { left, right } => binds(right) || binds(left),
        LeftJoin { left: inner, .. } | Minus { left: inner, .. } => binds(inner),
        Filter { inner, .. } | Graph { inner, .. } | Extend { inner, .. } => binds(inner),
        _ => false,
    }
}
