//! The order in which the parts of a body are matched.

use std::cell::RefCell;

use hashbrown::HashMap;
use smallvec::SmallVec;
use surnia_datalog::{Pattern, Term, Variable};
use surnia_tables::TermId;
use surnia_tables::vocabulary::TYPE;

use crate::stratified::Facts;
use crate::stratified::parts::Part;

/// The parts that can only drop rows go first. A triple costs 0 if it is a test, and otherwise more than these.
const TEST_COST: usize = 1;
const AGGREGATE_COST: usize = 2;
const ASSIGNMENT_COST: usize = 3;

/// The values of some variables.
pub(crate) type Key = SmallVec<[TermId; 3]>;

pub(crate) struct Step<'a> {
    pub part: &'a Part<'a>,
    /// Where a triple is looked up.
    pub facts: &'a Facts,
    /// The steps between an aggregate's braces.
    pub inner: Vec<Self>,
    /// For an aggregate's inputs, the values of its groups and its result, one outcome after the other.
    pub outcomes: RefCell<HashMap<Key, Option<Key>>>,
}

pub(crate) struct Planner<'a> {
    pub facts: &'a Facts,
    /// What negations and aggregates read.
    pub frozen: &'a Facts,
}

impl<'a> Planner<'a> {
    /// The cheapest part goes next each time. `start` is a triple to begin with, and the facts that it is to match.
    pub fn plan(
        &self,
        body: &'a [Part<'a>],
        mut bound: Vec<Variable>,
        mut start: Option<(usize, &'a Facts)>,
    ) -> Vec<Step<'a>> {
        let mut open = Vec::from_iter(body);
        let mut steps = Vec::new();
        while !open.is_empty() {
            let cheapest = || {
                let costs = open
                    .iter()
                    .enumerate()
                    .filter_map(|(position, part)| Some((self.cost(part, &bound, &open)?, position)));
                (costs.min().expect("the rule is safe").1, self.facts)
            };
            let (position, facts) = start.take().unwrap_or_else(cheapest);
            let part = open.remove(position);
            let mut inner = Vec::new();
            match part {
                Part::Triple { pattern, .. } => bound.extend(pattern.iter().filter_map(Term::variable)),
                Part::Compute { result, .. } => bound.extend(result),
                Part::Aggregate(aggregate, body) => {
                    inner = Self { facts: self.frozen, ..*self }.plan(body, aggregate.inputs.clone(), None);
                    bound.extend(aggregate.groups.iter().chain(&aggregate.result));
                }
            }
            steps.push(Step { part, facts, inner, outcomes: RefCell::default() });
        }
        steps
    }

    /// None if the part must wait for a value.
    fn cost(&self, part: &Part<'_>, bound: &[Variable], open: &[&Part<'_>]) -> Option<usize> {
        let is_final = |input: &Variable| bound.contains(input) && open.iter().all(|it| it.spells() != Some(*input));
        let has = |inputs: &[Variable]| inputs.iter().all(is_final);
        match part {
            Part::Triple { pattern, .. } => Some(self.matches(pattern, bound)),
            Part::Compute { inputs, .. } if !has(inputs) => None,
            Part::Compute { result: None, .. } => Some(TEST_COST),
            Part::Compute { .. } => Some(ASSIGNMENT_COST),
            Part::Aggregate(it, _) if !has(&it.inputs) || it.is_compared && !has(it.result.as_slice()) => None,
            Part::Aggregate(..) => Some(AGGREGATE_COST),
        }
    }

    /// A guess at the matches for each row. Only one that can add no row comes before the other parts.
    fn matches(&self, [subject, predicate, object]: &Pattern<TermId>, bound: &[Variable]) -> usize {
        const FROM_SUBJECT: usize = 4;
        const FROM_OBJECT: usize = 32;
        let is_known = |term: &Term<TermId>| term.variable().is_none_or(|variable| bound.contains(&variable));
        let count = |object| self.facts.count(predicate.constant().copied(), object);
        let rows = match (is_known(subject), is_known(object)) {
            (true, true) if is_known(predicate) => return 0,
            (true, _) => FROM_SUBJECT,
            (false, true) if object.constant().is_some() => count(object.constant().copied()),
            (false, true) if *predicate == Term::Constant(TYPE) => count(None) / FROM_OBJECT,
            (false, true) => FROM_OBJECT,
            (false, false) => count(None),
        };
        rows.min(count(None)) + FROM_SUBJECT
    }
}
