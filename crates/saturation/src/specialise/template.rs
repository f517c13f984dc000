//! A rule, split into the part that reads the schema and the part that is left to run on the data.
//!
//! A variable is a *selector* if it says which table an atom reads or writes: it stands for a predicate, a class,
//! a list or an element. The schema part is the triples that give the selectors their values. Each match of it
//! is a row, and each row turns the rest of the rule into atoms over fixed tables.
//!
//! This is only an order of evaluation, so it loses nothing as long as the rows are brought up to date whenever
//! the tables of the schema part grow. The engine does so, which is why an inferred schema works.

use surnia_datalog::{Condition, Pattern, Rule};
use surnia_tables::vocabulary::{SAME_AS, TYPE};
use surnia_tables::{TermId, Triple};

use crate::atom::{Argument, Atom, Body, Predicate, Row, UNBOUND, Variable, value};
use crate::bulk::equality::Equality;

#[derive(Clone)]
pub(crate) struct Template {
    pub rule: Rule<TermId>,
    /// Whether each condition of the body belongs to the schema part.
    pub in_schema: Vec<bool>,
    /// Whether the rule only derives facts for tables that it names itself, as the rules about the schema do.
    pub has_fixed_head: bool,
    /// The ends of the edge, if the rule passes facts along a hierarchy.
    pub edge: Option<[Variable; 2]>,
}

impl Template {
    pub fn new(rule: Rule<TermId>) -> Self {
        let mut selectors: Vec<Variable> = rule.body.iter().filter_map(Condition::list).collect();
        selectors.extend(rule.head.iter().chain(rule.patterns()).filter_map(selector));

        let fixed = |condition: &Condition<TermId>| condition.triple().is_some_and(|it| selector(it).is_none());
        let binds_selector = |condition: &&Condition<TermId>| {
            fixed(condition) && condition.variables().iter().any(|v| selectors.contains(v))
        };
        let bound: Vec<Variable> = rule.body.iter().filter(binds_selector).flat_map(Condition::variables).collect();
        let in_schema = |condition: &Condition<TermId>| {
            let variables = condition.variables();
            fixed(condition) && !variables.is_empty() && variables.iter().all(|variable| bound.contains(variable))
        };
        let in_schema: Vec<bool> = rule.body.iter().map(in_schema).collect();
        let has_fixed_head =
            rule.head.iter().all(|triple| selector(triple).is_none() && triple[1] != Argument::Constant(SAME_AS));
        Self { edge: super::hierarchy::edge_of(&rule, &in_schema), rule, in_schema, has_fixed_head }
    }

    pub fn concludes_false(&self) -> bool {
        self.rule.head.is_empty()
    }

    pub fn empty_row(&self) -> Row {
        Row::from_elem(UNBOUND, self.rule.variables.len())
    }

    /// The triples of the schema part.
    pub fn schema_triples(&self) -> impl Iterator<Item = &Pattern<TermId>> {
        self.rule.body.iter().zip(&self.in_schema).filter(|it| *it.1).filter_map(|it| it.0.triple())
    }

    /// The other triples of the body.
    pub fn data_triples(&self) -> impl Iterator<Item = &Pattern<TermId>> {
        self.rule.body.iter().zip(&self.in_schema).filter(|it| !it.1).filter_map(|it| it.0.triple())
    }

    /// The atoms of the schema part.
    pub fn schema_atoms(&self, equality: &Equality) -> Body {
        let row = self.empty_row();
        let mut atoms: Body = self.schema_triples().map(|triple| body_atom(triple, &row, equality)).collect();
        for condition in &self.rule.body {
            if let Condition::InValueSpace { datatype, .. } | Condition::OutsideValueSpace { datatype, .. } = *condition
            {
                atoms.push(Atom::Unary(Predicate::Datatypes, Argument::Variable(datatype)));
            }
        }
        atoms
    }

    /// The triple that binds a list in a row, with the list as object.
    pub fn axiom(&self, list: Variable, row: &Row) -> Triple {
        let triple = self.schema_triples().find(|triple| triple.contains(&Argument::Variable(list)));
        let [subject, predicate, _] = triple.expect("a checked rule binds its lists").map(|term| value(term, row));
        [subject, predicate, row[list.index()]]
    }
}

/// The variable that says which table a pattern reads.
fn selector([_, predicate, object]: &Pattern<TermId>) -> Option<Variable> {
    if *predicate == Argument::Constant(TYPE) { object.variable() } else { predicate.variable() }
}

/// After rewriting, `?x owl:sameAs ?y` holds for two terms that stand in other facts exactly if they are one term.
pub(crate) fn unify_equated(mut rule: Rule<TermId>) -> Rule<TermId> {
    for position in (0..rule.body.len()).rev() {
        let Condition::Triple([Argument::Variable(a), Argument::Constant(SAME_AS), Argument::Variable(b)]) =
            rule.body[position]
        else {
            continue;
        };
        let is_bound_elsewhere = |variable: Variable| {
            let others = rule.body.iter().enumerate().filter(|&(other, _)| other != position).map(|(_, other)| other);
            others
                .filter(|other| matches!(other, Condition::Triple(_) | Condition::Pair { .. }))
                .any(|other| other.variables().contains(&variable))
        };
        if is_bound_elsewhere(a) && is_bound_elsewhere(b) {
            rule.body.remove(position);
            rule = rule.map(|variable| if variable == b { a } else { variable }, |&term| term);
        }
    }
    rule
}

/// An argument with the row's value in place of its variable, and with representatives in place of terms.
pub(crate) fn argument(term: Argument, row: &[TermId], equality: &Equality) -> Argument {
    match term {
        Argument::Variable(variable) if row.get(variable.index()).is_none_or(|&value| value == UNBOUND) => term,
        _ => Argument::Constant(equality.find(value(term, row))),
    }
}

pub(crate) fn head_atom(triple: &Pattern<TermId>, row: &[TermId], equality: &Equality) -> Atom {
    let [subject, predicate, object] = triple.map(|term| argument(term, row, equality));
    match (*predicate.constant().expect("a row gives each predicate a value"), object) {
        (TYPE, Argument::Constant(class)) if equality.predicate() != Some(TYPE) => {
            Atom::Unary(Predicate::Class(class), subject)
        }
        (predicate, _) => Atom::Binary(Predicate::Property(predicate), subject, object),
    }
}

pub(crate) fn body_atom(triple: &Pattern<TermId>, row: &[TermId], equality: &Equality) -> Atom {
    match head_atom(triple, row, equality) {
        Atom::Binary(Predicate::Property(predicate), subject, object) => {
            Atom::Binary(equality.table_to_read(predicate), subject, object)
        }
        atom => atom,
    }
}
