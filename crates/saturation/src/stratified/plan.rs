//! The order in which the parts of a body are matched.

use std::cell::RefCell;

use hashbrown::HashMap;
use smallvec::SmallVec;
use surnia_datalog::{Pattern, Term, Variable};
use surnia_tables::TermId;
use surnia_tables::vocabulary::TYPE;

use crate::stratified::Facts;
use crate::stratified::compiled::Part;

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
        start: Option<(usize, &'a Facts)>,
    ) -> Vec<Step<'a>> {
        let (mut open, mut steps) = (Vec::from_iter(body), Vec::new());
        while !open.is_empty() {
            let cheapest = || {
                let costs =
                    open.iter().enumerate().filter_map(|(place, part)| Some((self.cost(part, &bound, &open)?, place)));
                (costs.min().expect("the rule is safe").1, self.facts)
            };
            let (place, facts) = start.filter(|_| steps.is_empty()).unwrap_or_else(cheapest);
            let (part, mut inner) = (open.remove(place), Vec::new());
            match part {
                Part::Triple(pattern, _) => bound.extend(pattern.iter().filter_map(Term::variable)),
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
        let is_settled = |input: &Variable| bound.contains(input) && open.iter().all(|it| it.spells() != Some(*input));
        let has = |inputs: &[Variable]| inputs.iter().all(is_settled);
        match part {
            Part::Triple(pattern, _) => Some(self.matches(pattern, bound)),
            Part::Compute { inputs, result, .. } => has(inputs).then_some(if result.is_some() { 3 } else { 1 }),
            Part::Aggregate(aggregate, _) => {
                (has(&aggregate.inputs) && (!aggregate.is_compared || has(aggregate.result.as_slice()))).then_some(2)
            }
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
