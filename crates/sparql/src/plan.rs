//! The order of a query's joins, from samples of the data.
//!
//! Oxigraph's planner knows no sizes, and on a query with a cycle it can join everything with everything. Here a
//! group of triple patterns starts with its smallest, and goes on with the one that extends a sample of the
//! solutions so far to the fewest. The order is fixed by lateral joins, which for triple patterns are plain joins.
//!
//! In a store on disk a lookup costs as much as scanning dozens of triples. So where the solutions so far are many,
//! the next pattern is scanned once and joined by hashing.

use hashbrown::HashMap;
use oxigraph::model::Term;
use spareval::QueryableDataset;
use spargebra::algebra::GraphPattern;
use spargebra::term::{TermPattern, TriplePattern};

/// Planning costs the square of this.
const MAX_PATTERNS: usize = 24;
/// Patterns with more matches than this are taken to be equally large.
const MAX_COUNTED: usize = 2048;
const SAMPLE: usize = 16;
/// A lookup costs as much as counting and then scanning this many triples.
const TRIPLES_PER_LOOKUP: f64 = 24.;

/// Counts the matches of a pattern, up to a limit.
pub(crate) type Counter<'a> = &'a dyn Fn(&TriplePattern, usize) -> Option<usize>;

/// A pattern, and by how much it multiplies the solutions before it.
type Step = (TriplePattern, f64);

/// Orders the outermost groups of a pattern. The others may get bindings from outside, and are left to oxigraph.
///
/// Only with a `counter` are there hash joins, and not where it `may_stop_early`: lookups give their first solutions
/// at once.
pub(crate) fn order_joins<'a>(
    pattern: &mut GraphPattern,
    mut may_stop_early: bool,
    dataset: &impl QueryableDataset<'a>,
    counter: Option<Counter<'_>>,
) {
    let mut open = vec![pattern];
    while let Some(pattern) = open.pop() {
        if let GraphPattern::Bgp { patterns } = pattern
            && (2..=MAX_PATTERNS).contains(&patterns.len())
            && let Some(chain) =
                order(patterns, dataset).and_then(|steps| chain(steps, counter.filter(|_| !may_stop_early)))
        {
            *pattern = chain;
            continue;
        }
        may_stop_early = match pattern {
            GraphPattern::Slice { length: Some(_), .. } => true,
            GraphPattern::OrderBy { .. } | GraphPattern::Group { .. } => false,
            _ => may_stop_early,
        };
        match pattern {
            GraphPattern::Union { left, right } => open.extend([&mut **left, &mut **right]),
            GraphPattern::LeftJoin { left: inner, .. }
            | GraphPattern::Minus { left: inner, .. }
            | GraphPattern::Filter { inner, .. }
            | GraphPattern::Extend { inner, .. }
            | GraphPattern::OrderBy { inner, .. }
            | GraphPattern::Project { inner, .. }
            | GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::Slice { inner, .. }
            | GraphPattern::Group { inner, .. } => open.push(inner),
            _ => {}
        }
    }
}

fn chain(steps: Vec<Step>, counter: Option<Counter<'_>>) -> Option<GraphPattern> {
    // A subquery would hide a blank node from the other patterns.
    let has_blank_node =
        steps.iter().flat_map(|step| places(&step.0)).any(|place| matches!(place, TermPattern::BlankNode(_)));
    let count = |pattern: &TriplePattern, limit: usize| counter.filter(|_| !has_blank_node)?(pattern, limit);
    let single = |pattern: TriplePattern| Box::new(GraphPattern::Bgp { patterns: vec![pattern] });

    let mut steps = steps.into_iter();
    let (first, _) = steps.next()?;
    let (mut solutions, mut left) = (count(&first, usize::MAX).unwrap_or(0) as f64, single(first));
    for (pattern, factor) in steps {
        let worth_scanning = (solutions * TRIPLES_PER_LOOKUP) as usize;
        left = Box::new(match count(&pattern, worth_scanning).is_some_and(|matches| matches < worth_scanning) {
            true => GraphPattern::Join { left: sealed(left), right: sealed(single(pattern)) },
            false => GraphPattern::Lateral { left, right: single(pattern) },
        });
        solutions *= factor;
    }
    Some(*left)
}

/// A subquery for all of a pattern's variables. Oxigraph neither reorders it nor turns it into lookups.
fn sealed(inner: Box<GraphPattern>) -> Box<GraphPattern> {
    let mut variables = Vec::new();
    inner.on_in_scope_variable(|variable| variables.push(variable.clone()));
    variables.sort_unstable();
    variables.dedup();
    Box::new(GraphPattern::Project { inner, variables })
}

pub(crate) fn places(pattern: &TriplePattern) -> [TermPattern; 3] {
    [pattern.subject.clone(), pattern.predicate.clone().into(), pattern.object.clone()]
}

pub(crate) fn constant(place: &TermPattern) -> Option<Term> {
    match place {
        TermPattern::NamedNode(iri) => Some(iri.clone().into()),
        TermPattern::Literal(literal) => Some(literal.clone().into()),
        _ => None,
    }
}

/// The patterns in a good order, or `None` if some share no variable with the rest, where a hash join is better.
fn order<'a, D: QueryableDataset<'a>>(patterns: &[TriplePattern], dataset: &D) -> Option<Vec<Step>> {
    // A row has a slot for each term and each variable, and a shape has a pattern's three slots.
    type Row<T> = Vec<Option<T>>;
    let (mut slots, mut constants) = (HashMap::new(), Row::new());
    let mut slot = |place: TermPattern| {
        *slots.entry(place).or_insert_with_key(|place| {
            constants.push(constant(place).map(|term| dataset.internalize_term(term)));
            constants.len() - 1
        })
    };
    let shapes: Vec<[usize; 3]> = patterns.iter().map(|pattern| places(pattern).map(&mut slot)).collect();
    let constants: Row<_> = constants.into_iter().map(Option::transpose).collect::<Result<_, _>>().ok()?;
    let matches = |one: usize, row: &Row<D::InternalTerm>| {
        let [s, p, o] = shapes[one].map(|slot| row[slot].as_ref());
        dataset.internal_quads_for_pattern(s, p, o, Some(None)).map_while(Result::ok)
    };

    // All are read in step, so that counting ends with the smallest.
    let mut left = Vec::from_iter(0..patterns.len());
    let mut readers: Vec<_> = left.iter().map(|&one| matches(one, &constants)).collect();
    let smallest = (0..MAX_COUNTED).find_map(|_| readers.iter_mut().position(|reader| reader.next().is_none()));
    let variables = |one: usize| shapes[one].into_iter().filter(|&slot| constants[slot].is_none());
    let mut next = smallest.or_else(|| (0..patterns.len()).min_by_key(|&one| variables(one).count()))?;

    let (mut ordered, mut sample, mut is_bound) = (Vec::new(), vec![constants.clone()], vec![false; constants.len()]);
    loop {
        let one = left.remove(next);
        let extended = sample.iter().flat_map(|row| matches(one, row));
        let extended = extended.take(MAX_COUNTED * usize::from(!ordered.is_empty()));
        ordered.push((patterns[one].clone(), extended.count().max(1) as f64 / sample.len() as f64));
        if left.is_empty() {
            return Some(ordered);
        }
        let extend = |row: &Row<D::InternalTerm>| {
            let with = |quad: spareval::InternalQuad<_>| {
                let (mut row, values) = (row.clone(), [quad.subject, quad.predicate, quad.object]);
                shapes[one].into_iter().zip(values).for_each(|(slot, value)| row[slot] = Some(value));
                row
            };
            matches(one, row).take(SAMPLE.div_ceil(sample.len())).map(with).collect::<Vec<Row<_>>>()
        };
        // A pattern that no sampled solution passes is selective. The sample still says most about the others.
        sample = Some(sample.iter().flat_map(extend).collect::<Vec<_>>()).filter(|s| !s.is_empty()).unwrap_or(sample);
        variables(one).for_each(|slot| is_bound[slot] = true);
        let mut best: Option<(usize, usize)> = None;
        for (position, &candidate) in left.iter().enumerate() {
            let count = if variables(candidate).all(|slot| is_bound[slot]) {
                0
            } else if variables(candidate).any(|slot| is_bound[slot]) {
                let limit = best.map_or(MAX_COUNTED, |(fewest, _)| fewest);
                sample.iter().flat_map(|row| matches(candidate, row)).take(limit).count()
            } else {
                continue;
            };
            best = best.filter(|&(fewest, _)| fewest <= count).or(Some((count, position)));
        }
        next = best?.1;
    }
}
