//! The commonest query, a `SELECT` of joined triple patterns, as nested loops over ids.
//!
//! The general evaluator would do the same lookups. But it takes longer to set up than a small query takes to run,
//! and it copies a row of terms for each match.

use hashbrown::{HashMap, HashSet};
use oxigraph::model::Term;
use spareval::{QuerySolutionIter, QueryableDataset};
use spargebra::Query;
use spargebra::algebra::GraphPattern;
use spargebra::term::{TermPattern, TriplePattern};
use surnia_tables::{Index, TermId, Triple};

use super::LAST;
use super::evaluate::{Node, Seen};
use crate::plan::{constant, places};
use crate::workarounds::interrupt;

/// A place of a pattern, and the slot of the row that it has.
#[derive(Clone, Copy)]
enum Place {
    /// A term, or a variable of an earlier pattern.
    Given(usize),
    New(usize),
    /// A variable that an earlier place of this pattern has too.
    Again(usize),
}

/// The answer to a query whose joins are [in order](crate::plan), if it is of this kind.
pub(super) fn answer<'a>(query: &Query, seen: Seen<'a>) -> Option<QuerySolutionIter<'a>> {
    let Query::Select { dataset: None, pattern, .. } = query else { return None };
    let (pattern, start, length) = match pattern {
        GraphPattern::Slice { inner, start, length } => (&**inner, *start, *length),
        whole => (whole, 0, None),
    };
    let (pattern, is_distinct) =
        if let GraphPattern::Distinct { inner } = pattern { (&**inner, true) } else { (pattern, false) };
    let GraphPattern::Project { inner, variables } = pattern else { return None };

    let (mut slots, mut row, mut steps) = (HashMap::new(), Vec::new(), Vec::new());
    for pattern in chain(inner)? {
        let earlier = row.len();
        steps.push(places(pattern).map(|place| {
            let (term, next) = (constant(&place), row.len());
            let (is_term, slot) = (term.is_some(), *slots.entry(place).or_insert(next));
            // No triple has the highest id, so a term that the snapshot lacks matches nothing.
            let id = |term| if let Ok(Node::Known(id)) = seen.internalize_term(term) { id } else { LAST };
            row.extend((slot == next).then(|| term.map_or(LAST, id)));
            match slot {
                _ if is_term || slot < earlier => Place::Given(slot),
                _ if slot == next => Place::New(slot),
                _ => Place::Again(slot),
            }
        }));
    }
    let shown = Vec::from_iter(variables.iter().map(|it| slots.get(&TermPattern::from(it.clone())).copied()));
    let mut loops = Loops { index: seen.merged(), steps, row, open: Vec::new() };
    loops.descend();
    let mut met = HashSet::new();
    let rows = std::iter::from_fn(move || {
        loops.next_row().map(|row| Vec::from_iter(shown.iter().map(|slot| slot.map(|slot| row[slot]))))
    });
    let rows = rows.filter(move |row| !is_distinct || met.insert(row.clone()));
    let term = move |id: Option<TermId>| -> Option<Term> { seen.externalize_term(Node::Known(id?)).ok() };
    let rows =
        rows.skip(start).take(length.unwrap_or(usize::MAX)).map(move |row| Ok(row.into_iter().map(term).collect()));
    Some(QuerySolutionIter::from_tuples(variables[..].into(), rows))
}

/// The triple patterns of a chain of lateral joins, from the first.
fn chain(mut pattern: &GraphPattern) -> Option<Vec<&TriplePattern>> {
    let mut parts = Vec::new();
    while let GraphPattern::Lateral { left, right } = pattern {
        parts.push(&**right);
        pattern = left;
    }
    let singles = [pattern].into_iter().chain(parts.into_iter().rev()).map(|part| match part {
        GraphPattern::Bgp { patterns } if patterns.len() == 1 => patterns.first(),
        _ => None,
    });
    singles.collect()
}

struct Loops<'a> {
    index: &'a Index,
    steps: Vec<[Place; 3]>,
    row: Vec<TermId>,
    /// The matches that are left of each step so far.
    open: Vec<Box<dyn Iterator<Item = Triple> + 'a>>,
}

impl Loops<'_> {
    fn descend(&mut self) {
        let given = |place| if let Place::Given(slot) = place { Some(self.row[slot]) } else { None };
        self.open.push(self.index.matching(self.steps[self.open.len()].map(given)));
    }

    fn next_row(&mut self) -> Option<&[TermId]> {
        loop {
            interrupt::tick();
            let Some(triple) = self.open.last_mut()?.next() else {
                self.open.pop();
                continue;
            };
            let fits = self.steps[self.open.len() - 1].into_iter().zip(triple).all(|(place, term)| match place {
                Place::Given(_) => true,
                Place::Again(slot) => self.row[slot] == term,
                Place::New(slot) => {
                    self.row[slot] = term;
                    true
                }
            });
            match (fits, self.open.len() == self.steps.len()) {
                (true, true) => return Some(&self.row),
                (true, false) => self.descend(),
                (false, _) => {}
            }
        }
    }
}
