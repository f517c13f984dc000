//! What is left of a rule once a row has given values to its selectors.

use surnia_datalog::Condition;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{TermId, Triple};

use super::rows::Schema;
use super::template::{Template, argument, body_atom};
use crate::atom::{Argument, Atom, Body, Predicate, Row, UNBOUND, Variable};

/// May make the atoms for a path: the composition of some tables, between two arguments.
pub(crate) type Shortcut<'a> = &'a mut dyn FnMut(&[Predicate], Argument, Argument) -> Option<Body>;

/// The atoms that are left, with the rule's own variables and further ones after them.
///
/// `shortcut` may give other atoms for a path than its steps. There is no residue if a list has broken since the
/// row was read.
pub(crate) fn residue(template: &Template, row: &Row, schema: Schema<'_>, shortcut: Shortcut<'_>) -> Option<Body> {
    let rule = &template.rule;
    let equality = schema.equality;
    let of = |variable: Variable| argument(Argument::Variable(variable), row, equality);
    let term = |variable: Variable| equality.find(row[variable.index()]);
    let mut unused = rule.variables.len() as u32..;
    let mut fresh = || Argument::Variable(Variable(unused.next().unwrap_or_default()));

    let mut body = Body::new();
    for (position, condition) in rule.body.iter().enumerate().filter(|&(position, _)| !template.in_schema[position]) {
        match *condition {
            Condition::Triple(ref triple) => body.push(body_atom(triple, row, equality)),
            Condition::Every { list, element, body: ref triples } => {
                let is_local =
                    |&variable: &Variable| row[variable.index()] == UNBOUND && !rule.uses_outside(position, variable);
                let locals: Vec<Variable> = condition.variables().into_iter().filter(is_local).collect();
                for value in schema.elements(template, list, row).ok()? {
                    let values: Vec<Argument> = locals
                        .iter()
                        .map(|&local| if local == element { Argument::Constant(value) } else { fresh() })
                        .collect();
                    let localise = |term: Argument| {
                        locals.iter().position(|&local| Some(local) == term.variable()).map_or(term, |at| values[at])
                    };
                    body.extend(triples.iter().map(|triple| body_atom(&triple.map(localise), row, equality)));
                }
            }
            Condition::Path { list, from, to } => {
                let properties = schema.elements(template, list, row).ok()?;
                let steps: Vec<Predicate> = properties.iter().map(|&step| equality.table_to_read(step)).collect();
                if let Some(atoms) = shortcut(&steps, of(from), of(to)) {
                    body.extend(atoms);
                    continue;
                }
                let mut here = of(from);
                for (position, &step) in steps.iter().enumerate() {
                    let next = if position + 1 == steps.len() { of(to) } else { fresh() };
                    body.push(Atom::Binary(step, std::mem::replace(&mut here, next), next));
                }
            }
            Condition::Datatype(datatype) => body.push(Atom::Unary(Predicate::Datatypes, of(datatype))),
            Condition::NumberedProperty(property) => {
                body.push(Atom::Unary(Predicate::NumberedProperties, of(property)));
            }
            Condition::InValueSpace { literal, datatype } => {
                body.push(Atom::Unary(Predicate::Inside(term(datatype)), of(literal)));
            }
            Condition::OutsideValueSpace { literal, datatype } => {
                body.push(Atom::Unary(Predicate::Outside(term(datatype)), of(literal)));
            }
            // The row has matched these.
            Condition::Member { .. } | Condition::Pair { .. } => {}
            Condition::SameValue(..)
            | Condition::DifferentValue(..)
            | Condition::Test(..)
            | Condition::Assign(..)
            | Condition::Aggregate(_) => unreachable!("no template has this condition"),
        }
    }
    Some(body)
}

/// The triple that a matched atom stands for, if it stands for one.
pub(crate) fn triple_of(atom: Atom, row: &[TermId]) -> Option<Triple> {
    let value = |argument| crate::atom::value(argument, row);
    match atom {
        Atom::Unary(Predicate::Class(class), member) => Some([value(member), TYPE, class]),
        Atom::Binary(Predicate::Property(property), subject, object) => Some([value(subject), property, value(object)]),
        _ => None,
    }
}
