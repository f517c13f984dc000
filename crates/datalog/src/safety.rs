//! Which condition binds each variable. A rule is safe (range-restricted) if one does for every variable.
//!
//! The outcome depends on the rule's text alone, so no join order can change what a rule means.

use std::collections::BTreeSet;

use crate::{Aggregate, Aggregator, Condition, Expression, Function, Rule, Term, Variable};

type Variables = BTreeSet<Variable>;

/// A variable that nothing binds.
#[derive(Debug)]
pub struct Unsafe {
    /// The variable.
    pub variable: Variable,
    /// The part of the rule that needs its value, in words.
    pub needed_in: String,
}

/// Checks that a rule is safe. Turns each assignment to a bound variable into a comparison, and tells each aggregate
/// its inputs and its groups.
pub fn resolve_bindings(rule: &mut Rule) -> Result<(), Unsafe> {
    let head: Variables = rule.head.iter().flatten().filter_map(Term::variable).collect();
    let bound = resolve_scope(&mut rule.body, &head, Variables::new())?;
    match head.difference(&bound).next() {
        Some(&variable) => Err(Unsafe { variable, needed_in: "the head".to_owned() }),
        None => Ok(()),
    }
}

/// The variables that are bound after some conditions. `outer` are those that are used outside them.
fn resolve_scope(body: &mut [Condition], outer: &Variables, mut bound: Variables) -> Result<Variables, Unsafe> {
    let visible: Variables = body.iter().flat_map(Condition::variables).chain(outer.iter().copied()).collect();
    let mut pending = Vec::new();
    let mut results_of_aggregates = Variables::new();
    for (position, condition) in body.iter().enumerate() {
        match condition {
            // An assignment that can be read from left to right is one even if a later triple has its variable.
            Condition::Assign(variable, expression, _)
                if !bound.contains(variable)
                    && !results_of_aggregates.contains(variable)
                    && expression.variables().iter().all(|it| bound.contains(it)) =>
            {
                bound.insert(*variable);
            }
            Condition::Test(..) | Condition::Assign(..) => pending.push(position),
            Condition::Aggregate(aggregate) => {
                results_of_aggregates.extend(aggregate.result);
                pending.push(position);
            }
            _ => bound.extend(condition.variables()),
        }
    }
    while let Some(&first) = pending.first() {
        let is_ready = |&position: &usize| unbound_input(&body[position], &visible, &bound).is_none();
        // An aggregate groups by the inputs that nothing else binds.
        let can_group =
            |&position: &usize| matches!(&body[position], Condition::Aggregate(it) if it.aggregator != Aggregator::Not);
        let Some(next) = pending.iter().position(is_ready).or_else(|| pending.iter().position(can_group)) else {
            let (variable, text) = unbound_input(&body[first], &visible, &bound).expect("it is not ready");
            return Err(Unsafe { variable, needed_in: format!("`{text}`") });
        };
        let condition = &mut body[pending.remove(next)];
        match condition {
            Condition::Assign(variable, expression, text) if bound.contains(variable) => {
                let sides = vec![Expression::Term(Term::Variable(*variable)), expression.clone()];
                *condition = Condition::Test(Expression::Call(Function::Equal, sides), std::mem::take(text));
            }
            Condition::Assign(variable, ..) => {
                bound.insert(*variable);
            }
            Condition::Aggregate(aggregate) => resolve_aggregate(aggregate, &visible, &mut bound)?,
            _ => {}
        }
    }
    Ok(bound)
}

/// A variable that a condition needs and that is not bound, with the condition's text.
fn unbound_input<'a>(condition: &'a Condition, visible: &Variables, bound: &Variables) -> Option<(Variable, &'a str)> {
    let (inputs, text) = match condition {
        Condition::Test(expression, text) | Condition::Assign(_, expression, text) => (expression.variables(), text),
        Condition::Aggregate(it) => (it.inner_variables().intersection(visible).copied().collect(), &it.text),
        _ => return None,
    };
    let variable = inputs.into_iter().find(|variable| !bound.contains(variable))?;
    Some((variable, text))
}

fn resolve_aggregate(aggregate: &mut Aggregate, visible: &Variables, bound: &mut Variables) -> Result<(), Unsafe> {
    let shared = &aggregate.inner_variables() & visible;
    if let Some(variable) = aggregate.result.filter(|it| shared.contains(it) && !bound.contains(it)) {
        return Err(Unsafe { variable, needed_in: "the braces of its own aggregate".to_owned() });
    }
    (aggregate.inputs, aggregate.groups) = shared.iter().partition(|variable| bound.contains(variable));
    let wanted = shared.iter().copied().chain(aggregate.argument).collect();
    let inside = resolve_scope(&mut aggregate.body, &wanted, aggregate.inputs.iter().copied().collect())?;
    if let Some(&variable) = wanted.difference(&inside).next() {
        return Err(Unsafe { variable, needed_in: format!("`{}`", aggregate.text) });
    }
    aggregate.is_compared = aggregate.result.is_some_and(|result| bound.contains(&result));
    bound.extend(aggregate.groups.iter().chain(&aggregate.result));
    Ok(())
}
