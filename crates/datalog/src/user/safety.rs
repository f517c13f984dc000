//! Which condition gives each variable its value. A rule is safe if one does for every variable.
//!
//! The outcome depends on the rule's text alone, so no join order can change what a rule means.

use std::collections::BTreeSet;

use super::{Aggregator, Condition, Expression, Function, Rule};
use crate::{Term, Variable};

type Variables = BTreeSet<Variable>;

/// A variable that nothing gives a value.
#[derive(Debug)]
pub struct Unsafe {
    /// The variable.
    pub variable: Variable,
    /// Where it is needed, in words.
    pub cause: String,
}

/// Tells assignments from comparisons, and the inputs of braces from their own variables.
pub fn settle(rule: &mut Rule) -> Result<(), Unsafe> {
    let head: Variables = rule.head.iter().flatten().filter_map(Term::variable).collect();
    let fault = |(variable, place): (Variable, String)| {
        let name = &rule.variables[variable.index()];
        let cause = format!("?{name} is in {place}, but no triple or assignment outside `not` gives it a value");
        Unsafe { variable, cause }
    };
    let bound = scope(&mut rule.body, &head, Variables::new()).map_err(fault)?;
    head.difference(&bound).next().map_or(Ok(()), |&free| Err(fault((free, "the head".to_owned()))))
}

/// The variables with a value after some conditions. `outer` are those that are used outside them.
fn scope(body: &mut [Condition], outer: &Variables, mut bound: Variables) -> Result<Variables, (Variable, String)> {
    let visible: Variables = body.iter().flat_map(Condition::variables).chain(outer.iter().copied()).collect();
    let matched = |condition: &Condition| match condition {
        Condition::Triple(_) | Condition::Structural(_) => condition.variables(),
        _ => Vec::new(),
    };
    // An assignment that can be read from left to right is one even if a later triple has its variable.
    let (mut open, mut awaited) = (Vec::new(), Variables::new());
    for (place, condition) in body.iter().enumerate() {
        match condition {
            Condition::Triple(_) | Condition::Structural(_) => bound.extend(matched(condition)),
            Condition::Assign(variable, expression, _)
                if !bound.contains(variable)
                    && !awaited.contains(variable)
                    && expression.variables().iter().all(|it| bound.contains(it)) =>
            {
                bound.insert(*variable);
            }
            _ => {
                awaited.extend(if let Condition::Aggregate(it) = condition { it.result } else { None });
                open.push(place);
            }
        }
    }
    let lacking = |condition: &Condition, bound: &Variables| {
        let needed = match condition {
            Condition::Test(expression, _) | Condition::Assign(_, expression, _) => expression.variables(),
            Condition::Aggregate(it) => it.inner_variables().intersection(&visible).copied().collect(),
            _ => Vec::new(),
        };
        needed.into_iter().find(|variable| !bound.contains(variable))
    };
    while let Some(&first) = open.first() {
        let can_group =
            |place: &usize| matches!(&body[*place], Condition::Aggregate(it) if it.aggregator != Aggregator::Not);
        let ready = open.iter().position(|&place| lacking(&body[place], &bound).is_none());
        let Some(next) = ready.or_else(|| open.iter().position(can_group)) else {
            let (Condition::Test(_, text)
            | Condition::Assign(.., text)
            | Condition::Aggregate(super::Aggregate { text, .. })) = &body[first]
            else {
                unreachable!("a triple needs no value")
            };
            return Err((lacking(&body[first], &bound).expect("it is not ready"), format!("`{text}`")));
        };
        let condition = &mut body[open.remove(next)];
        match condition {
            Condition::Assign(variable, expression, text) if bound.contains(variable) => {
                let sides = vec![Expression::Term(Term::Variable(*variable)), expression.clone()];
                *condition = Condition::Test(Expression::Call(Function::Equal, sides), std::mem::take(text));
            }
            Condition::Assign(variable, ..) => _ = bound.insert(*variable),
            Condition::Aggregate(aggregate) => {
                let shared = &aggregate.inner_variables() & &visible;
                if let Some(result) = aggregate.result.filter(|it| shared.contains(it) && !bound.contains(it)) {
                    return Err((result, "the braces of its own aggregate".to_owned()));
                }
                (aggregate.inputs, aggregate.groups) = shared.iter().partition(|variable| bound.contains(variable));
                let wanted = shared.iter().copied().chain(aggregate.argument).collect();
                let inside = scope(&mut aggregate.body, &wanted, aggregate.inputs.iter().copied().collect())?;
                if let Some(&free) = wanted.difference(&inside).next() {
                    return Err((free, format!("`{}`", aggregate.text)));
                }
                aggregate.is_compared = aggregate.result.is_some_and(|result| bound.contains(&result));
                bound.extend(aggregate.groups.iter().chain(&aggregate.result));
            }
            _ => {}
        }
    }
    Ok(bound)
}
