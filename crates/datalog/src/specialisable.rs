//! The conditions under which a safe rule can be specialised to a schema, so that each of its atoms reads one table.

use oxrdf::vocab::rdf;

use crate::{Condition, Pattern, Rule, Term, Variable};

/// Says why a rule cannot be specialised.
pub(crate) fn check(rule: &Rule) -> Result<(), String> {
    let name = |variable: Variable| format!("?{}", rule.variables[variable.index()]);
    let triples = || rule.body.iter().filter_map(Condition::triple);
    let from_schema: Vec<Variable> =
        triples().filter(|triple| is_fixed(triple)).flatten().filter_map(Term::variable).collect();
    let mut predicates: Vec<Variable> =
        triples().filter_map(|triple| triple[1].variable()).chain(from_schema.clone()).collect();
    for (position, condition) in rule.body.iter().enumerate() {
        if let Some(list) = condition.list().filter(|list| !from_schema.contains(list)) {
            return Err(format!("the list {} must stand in a triple with a constant predicate", name(list)));
        }
        match *condition {
            Condition::Member { element, .. } => predicates.push(element),
            Condition::Pair { first, second, .. } => predicates.extend([first, second]),
            Condition::Every { element, .. } if rule.uses_outside(position, element) => {
                return Err(format!("the element {} cannot be used outside its braces", name(element)));
            }
            Condition::Every { element, ref body, .. } => {
                if let Some(other) = body.iter().filter_map(|triple| triple[1].variable()).find(|&v| v != element) {
                    return Err(format!("{} cannot be a predicate between braces: only the element can", name(other)));
                }
            }
            _ if condition.is_computed() => {
                return Err("expressions, negations and aggregates are for users' rules".into());
            }
            Condition::SameValue(a, b) => check_comparison(rule, a, b, "sameValue", "sameAs")?,
            Condition::DifferentValue(a, b) => check_comparison(rule, a, b, "differentValue", "differentFrom")?,
            _ => {}
        }
    }
    match rule.head.iter().filter_map(|triple| triple[1].variable()).find(|v| !predicates.contains(v)) {
        Some(predicate) => Err(format!(
            "{} is a predicate in the head, so in the body it must be a predicate, an element of a list, \
             or part of a triple with a constant predicate",
            name(predicate)
        )),
        None => Ok(()),
    }
}

/// Whether a pattern reads one table, whatever its variables are.
fn is_fixed([_, predicate, object]: &Pattern<oxrdf::Term>) -> bool {
    predicate.constant().is_some_and(|predicate| predicate.as_ref() != rdf::TYPE.into() || object.constant().is_some())
}

/// These conditions hold for too many pairs to list, so engines treat their one use as a whole.
fn check_comparison(rule: &Rule, a: Variable, b: Variable, condition: &str, property: &str) -> Result<(), String> {
    let predicate = oxrdf::NamedNode::new_unchecked(format!("http://www.w3.org/2002/07/owl#{property}"));
    let head = [Term::Variable(a), Term::Constant(predicate.into()), Term::Variable(b)];
    if rule.body.len() == 1 && a != b && rule.head == [head] {
        return Ok(());
    }
    Err(format!("{condition} can only be used as `?a owl:{property} ?b :- {condition}(?a, ?b)`"))
}
