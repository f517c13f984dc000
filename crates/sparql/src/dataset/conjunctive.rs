//! The commonest query, a `SELECT` of one basic graph pattern, by the tuple-at-a-time join.
//!
//! The general evaluator would do the same lookups. But it takes longer to set up than a small query takes to run,
//! and it copies a row of terms for each match.

use hashbrown::{HashMap, HashSet};
use spareval::{QueryEvaluationError, QuerySolutionIter};
use spargebra::algebra::GraphPattern;
use spargebra::term::{TermPattern, TriplePattern};
use surnia_tables::join::{AsGiven, Atom, Budget, Join, Row, Term, UNBOUND, Variable};
use surnia_tables::{TermId, text, uncancelled};

use super::view::View;
use crate::{Query, algebra, plan};

/// `SELECT [DISTINCT] variables { patterns } [OFFSET] [LIMIT]`, without `FROM`.
struct Conjunctive<'q> {
    patterns: &'q [TriplePattern],
    variables: &'q [spargebra::term::Variable],
    is_distinct: bool,
    offset: usize,
    limit: usize,
}

impl<'q> Conjunctive<'q> {
    fn of(query: &'q spargebra::Query) -> Option<Self> {
        let spargebra::Query::Select { dataset: None, pattern, .. } = query else { return None };
        let (pattern, offset, limit) = match pattern {
            GraphPattern::Slice { inner, start, length } => (&**inner, *start, length.unwrap_or(usize::MAX)),
            whole => (whole, 0, usize::MAX),
        };
        let (pattern, is_distinct) = match pattern {
            GraphPattern::Distinct { inner } => (&**inner, true),
            whole => (whole, false),
        };
        let GraphPattern::Project { inner, variables } = pattern else { return None };
        let GraphPattern::Bgp { patterns } = &**inner else { return None };
        Some(Self { patterns, variables, is_distinct, offset, limit })
    }
}

/// The answer to a query, if it is of this kind. After a cancellation, the last item is an error.
pub(super) fn answer<'a>(query: &Query, view: View<'a>) -> Option<QuerySolutionIter<'a>> {
    let Conjunctive { patterns, variables, is_distinct, offset, limit } = Conjunctive::of(&query.algebra)?;
    if patterns.is_empty() {
        return None;
    }
    if view.spellings.has_variants() {
        tracing::debug!(reason = "a value has several spellings", "the general evaluator answers a conjunctive query");
        return None;
    }

    let mut numbers = HashMap::new();
    let mut number = |term: TermPattern| match algebra::constant(&term) {
        // The constant `UNBOUND` matches nothing.
        Some(constant) => Term::Constant(view.node(constant).representative().unwrap_or(UNBOUND)),
        None => {
            let next = Variable(numbers.len() as u32);
            Term::Variable(*numbers.entry(term).or_insert(next))
        }
    };
    let order = plan::order(patterns, &view)?;
    let atoms: Vec<Atom> = order.into_iter().map(|index| algebra::terms(&patterns[index]).map(&mut number)).collect();
    let projection: Vec<Option<Variable>> =
        variables.iter().map(|variable| numbers.get(&TermPattern::from(variable.clone())).copied()).collect();

    let mut join = Join::new(view, AsGiven, atoms, Row::from_elem(UNBOUND, numbers.len()));
    let mut budget = Budget::unlimited(query.cancellation.as_ref().unwrap_or(uncancelled()));
    let mut seen: HashSet<Vec<Option<TermId>>> = HashSet::new();
    let mut to_skip = offset;
    let mut to_give = limit;
    let rows = std::iter::from_fn(move || {
        while to_give > 0 {
            let Ok(row) = join.next_row(&mut budget) else {
                to_give = 0;
                return Some(Err(QueryEvaluationError::Cancelled));
            };
            let row = row?;
            let ids = projection.iter().map(|variable| variable.map(|variable| row[variable.index()]));
            if is_distinct && !seen.insert(ids.clone().collect()) {
                continue;
            }
            if to_skip > 0 {
                to_skip -= 1;
                continue;
            }
            to_give -= 1;
            return Some(Ok(ids.map(|id| id.map(|id| text::term(view.dataset.terms.text(id)))).collect()));
        }
        None
    });
    Some(QuerySolutionIter::from_tuples(variables.into(), rows))
}
