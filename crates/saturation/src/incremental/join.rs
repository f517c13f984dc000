//! The matches of rules that have one given fact in their body, or as their head.

use std::ops::ControlFlow::{self, Break, Continue};

use surnia_tables::vocabulary::SAME_AS;
use surnia_tables::{Index, Pattern, TermId, Triple};

use super::rules::{Rules, Shape};
use super::unless;
use crate::atom::{Argument, Row, UNBOUND, value};
use crate::specialise::Instance;

/// Why a search ends early.
enum Stop {
    Found,
    GivenUp,
}

pub(super) struct Join<'a> {
    pub facts: &'a Index,
    /// How many more facts may be looked at.
    pub steps: &'a mut u64,
}

impl Join<'_> {
    /// Adds the heads of the matches that use a fact. It breaks off at a clash, and when the steps run out.
    pub fn consequences(&mut self, rules: &Rules, fact: Triple, heads: &mut Vec<Triple>) -> ControlFlow<()> {
        for (rule, position) in rules.reading(fact) {
            let Some(row) = bind(&rule.body[position], fact, &rule.empty_row()) else { continue };
            let ended = self.search(rule, 1 << position, &row, &mut |row| {
                let Some(head) = rule.head else { return Break(Stop::GivenUp) };
                let head @ [subject, predicate, object] = head.map(|term| value(term, row));
                heads.extend((predicate != SAME_AS || subject != object).then_some(head));
                Continue(())
            });
            unless(ended.is_break())?;
        }
        Continue(())
    }

    /// Whether a rule concludes a fact from those that are there.
    pub fn derives(&mut self, rules: &Rules, fact: Triple) -> ControlFlow<(), bool> {
        let is_tautology = fact[1] == SAME_AS && fact[0] == fact[2];
        for rule in rules.concluding(fact).filter(|_| !is_tautology) {
            let Some(row) = rule.head.and_then(|head| bind(&head, fact, &rule.empty_row())) else { continue };
            match self.search(rule, 0, &row, &mut |_| Break(Stop::Found)) {
                Break(Stop::Found) => return Continue(true),
                Break(Stop::GivenUp) => return Break(()),
                Continue(()) => {}
            }
        }
        Continue(false)
    }

    /// Extends a row by the atoms whose bit is not in `done`.
    fn search(
        &mut self,
        rule: &Instance,
        done: u64,
        row: &Row,
        found: &mut dyn FnMut(&Row) -> ControlFlow<Stop>,
    ) -> ControlFlow<Stop> {
        let Some(next) = self.cheapest(rule, done, row) else { return found(row) };
        for fact in self.facts.matching(pattern(&rule.body[next], row)) {
            let Some(left) = self.steps.checked_sub(1) else { return Break(Stop::GivenUp) };
            *self.steps = left;
            if let Some(row) = bind(&rule.body[next], fact, row) {
                self.search(rule, done | 1 << next, &row, found)?;
            }
        }
        Continue(())
    }

    /// Of the atoms that share a variable with the row, if there are any, the one with the fewest matches.
    fn cheapest(&self, rule: &Instance, done: u64, row: &Row) -> Option<usize> {
        let left = (0..rule.body.len()).filter(|position| done >> position & 1 == 0);
        let is_bound = |term: &Argument| term.variable().is_some_and(|variable| row[variable.index()] != UNBOUND);
        let joined = left.clone().filter(|&position| rule.body[position].iter().any(is_bound));
        let size = |&position: &usize| self.facts.estimate(pattern(&rule.body[position], row));
        match joined.clone().count() {
            0 => left.min_by_key(size),
            1 => joined.max(),
            _ => joined.min_by_key(size),
        }
    }
}

fn pattern(shape: &Shape, row: &[TermId]) -> Pattern {
    shape.map(|term| Some(value(term, row)).filter(|&term| term != UNBOUND))
}

/// The row under which a shape is this fact, if there is one.
fn bind(shape: &Shape, fact: Triple, row: &Row) -> Option<Row> {
    let mut row = Row::from_slice(row);
    for (&argument, term) in shape.iter().zip(fact) {
        match argument {
            Argument::Variable(variable) if row[variable.index()] == UNBOUND => row[variable.index()] = term,
            _ => (value(argument, &row) == term).then_some(())?,
        }
    }
    Some(row)
}
