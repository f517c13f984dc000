//! Reading a whole graph of a store.
//!
//! Looking up the text of a term costs ten times as much as scanning a triple, and oxigraph does it for each term of
//! each row. So the graph is scanned once for each of its three columns, grouped by that column's term. An aggregate
//! records which group each row falls into, and only the groups are looked up. The scans must see the same triples
//! in the same order. So they are one query, which has one snapshot, unless the store has no writer.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use oxigraph::model::{GraphName, Literal, NamedNode, Quad, Term, TermRef, Variable};
use oxigraph::sparql::{AggregateFunctionAccumulator, QueryEvaluationError, QueryResults, SparqlEvaluator};
use oxigraph::store::{StorageError, Store};
use rayon::prelude::*;
use spargebra::Query;
use spargebra::algebra::{AggregateExpression, AggregateFunction, Expression, GraphPattern};
use spargebra::term::TriplePattern;
use surnia_tables::{Statements, TermList, TermSet, text};

use crate::INFERRED_GRAPH;

/// Up to this many triples are read sooner than the query is set up.
const SMALL_GRAPH: usize = 32;
const COLUMNS: [&str; 3] = ["subject", "predicate", "object"];

/// Whether others may write to a store while it is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writers {
    /// They may. Each graph is then read as it is at one moment, by one thread.
    Possible,
    /// A lock or the caller's promise keeps them out.
    Excluded,
}

/// The triples of a graph. Those of the inferred graph come as those of the default graph do.
pub fn scan_graph(store: &Store, graph: &GraphName, writers: Writers) -> Result<Statements, StorageError> {
    let mut terms = Numbering::default();
    let first = store.quads_for_pattern(None, None, None, Some(graph.into())).take(SMALL_GRAPH + 1);
    let first: Vec<Quad> = first.collect::<Result<_, _>>()?;
    let triples = if first.len() <= SMALL_GRAPH {
        first.iter().map(|quad| terms.intern_triple(quad)).collect()
    } else {
        by_columns(store, graph, writers, &mut terms.set).map_err(|error| StorageError::Other(error.into()))?
    };
    let name = match graph {
        GraphName::NamedNode(name) if *name != INFERRED_GRAPH => terms.intern(name.into()),
        GraphName::BlankNode(name) => terms.intern(name.into()),
        _ => return Ok(Statements { terms: terms.set.into_list(), triples, quads: Vec::new() }),
    };
    let quads = triples.into_iter().map(|triple| (name, triple)).collect();
    Ok(Statements { terms: terms.set.into_list(), triples: Vec::new(), quads })
}

#[derive(Default)]
struct Numbering {
    set: TermSet,
    scratch: String,
}

impl Numbering {
    fn intern(&mut self, term: TermRef<'_>) -> u32 {
        self.scratch.clear();
        text::push(&mut self.scratch, term);
        self.set.intern(&self.scratch)
    }

    fn intern_triple(&mut self, quad: &Quad) -> [u32; 3] {
        [(&quad.subject).into(), (&quad.predicate).into(), (&quad.object).into()].map(|term| self.intern(term))
    }
}

/// The group of each row in each column, as the aggregates record it.
#[derive(Default)]
struct Rows {
    /// The groups of all columns are numbered together.
    groups: u32,
    columns: [Vec<u32>; 3],
}

fn locked(rows: &Mutex<Rows>) -> MutexGuard<'_, Rows> {
    rows.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The rows with one term in one column. Its value is its number.
struct Group {
    rows: Arc<Mutex<Rows>>,
    column: u8,
    number: u32,
}

impl AggregateFunctionAccumulator for Group {
    fn accumulate(&mut self, _: Term) {
        locked(&self.rows).columns[usize::from(self.column)].push(self.number);
    }

    fn finish(&mut self) -> Option<Term> {
        Some(Literal::from(self.number).into())
    }
}

fn by_columns(
    store: &Store,
    graph: &GraphName,
    writers: Writers,
    terms: &mut TermSet,
) -> Result<Vec<[u32; 3]>, QueryEvaluationError> {
    let queries = COLUMNS.par_chunks(if writers == Writers::Excluded { 1 } else { COLUMNS.len() });
    let mut triples = Vec::new();
    for (own, columns) in queries.map(|names| columns(store, graph, names)).collect::<Result<Vec<_>, _>>()? {
        let ids = Vec::from_iter((0..own.len() as u32).map(|id| terms.intern(own.text(id))));
        for (position, column) in columns.into_iter().enumerate().filter(|(_, column)| !column.is_empty()) {
            triples.resize(column.len(), [0; 3]);
            for (triple, id) in triples.iter_mut().zip(column) {
                triple[position] = ids[id as usize];
            }
        }
    }
    Ok(triples)
}

/// The columns with these names, and their terms. The others are empty.
fn columns(
    store: &Store,
    graph: &GraphName,
    names: &[&str],
) -> Result<(TermList, [Vec<u32>; 3]), QueryEvaluationError> {
    let rows = Arc::<Mutex<Rows>>::default();
    let mut evaluator = SparqlEvaluator::new();
    for (column, name) in (0..).zip(COLUMNS) {
        let rows = rows.clone();
        evaluator = evaluator.with_custom_aggregate_function(aggregate(name), move || {
            let groups = &mut locked(&rows).groups;
            Box::new(Group { rows: rows.clone(), column, number: std::mem::replace(groups, *groups + 1) })
        });
    }
    let union = |left, right| Box::new(GraphPattern::Union { left, right });
    let inner = names.iter().copied().map(groups_of).reduce(union).unwrap_or_default();
    let pattern = GraphPattern::Project { inner, variables: ["term", "number"].map(Variable::new_unchecked).into() };
    let mut query = evaluator.for_query(Query::Select { dataset: None, pattern, base_iri: None });
    query.dataset_mut().set_default_graph(vec![graph.clone()]);
    let QueryResults::Solutions(groups) = query.on_store(store).execute()? else { unreachable!("it is a SELECT") };

    let mut terms = Numbering::default();
    let mut ids = Vec::new();
    for group in groups {
        let group = group?;
        let [Some(term), Some(Term::Literal(number))] = group.values() else { unreachable!("a group has both") };
        let number: usize = number.value().parse().expect("the aggregate gives a number");
        ids.resize(ids.len().max(number + 1), 0);
        ids[number] = terms.intern(term.as_ref());
    }
    let mut columns = std::mem::take(&mut locked(&rows).columns);
    for group in columns.iter_mut().flatten() {
        *group = ids[*group as usize];
    }
    Ok((terms.set.into_list(), columns))
}

fn aggregate(column: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("urn:surnia:{column}"))
}

/// Each `?term` of a column with the `?number` of its group.
fn groups_of(column: &str) -> Box<GraphPattern> {
    let [subject, predicate, object] =
        COLUMNS.map(|name| Variable::new_unchecked(if name == column { "term" } else { name }));
    let all = TriplePattern { subject: subject.into(), predicate: predicate.into(), object: object.into() };
    let name = AggregateFunction::Custom(aggregate(column));
    let expr = Expression::Literal("".into());
    let number = AggregateExpression::FunctionCall { name, expr, distinct: false };
    Box::new(GraphPattern::Group {
        inner: Box::new(GraphPattern::Bgp { patterns: vec![all] }),
        variables: vec![Variable::new_unchecked("term")],
        aggregates: vec![(Variable::new_unchecked("number"), number)],
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use oxigraph::model::BlankNode;

    use super::*;

    #[test]
    fn a_graph_of_any_size_is_read_as_oxigraph_lists_it() {
        let node = |number: usize| NamedNode::new_unchecked(format!("urn:x:{number}"));
        let names = [GraphName::DefaultGraph, node(0).into(), BlankNode::default().into()];
        for size in [0, SMALL_GRAPH, SMALL_GRAPH + 1, 500] {
            let store = Store::new().unwrap();
            for (n, (shift, name)) in (0..size).flat_map(|n| names.iter().enumerate().map(move |name| (n, name))) {
                let object = [node(n % 7).into(), Literal::from(n as u32).into(), Term::from(BlankNode::default())];
                store
                    .insert(&Quad::new(node(n / 3 + shift), node(n % 5), object[n % 3].clone(), name.clone()))
                    .unwrap();
            }
            for (name, writers) in names.iter().flat_map(|name| [(name, Writers::Possible), (name, Writers::Excluded)])
            {
                let Statements { terms, mut triples, quads } = scan_graph(&store, name, writers).unwrap();
                triples.extend(quads.iter().map(|quad| quad.1));
                let read = triples.iter().map(|triple| triple.map(|id| terms.text(id).to_owned()));
                let listed = store.quads_for_pattern(None, None, None, Some(name.into())).map(Result::unwrap);
                let listed =
                    listed.map(|quad| [text::of(&quad.subject), text::of(&quad.predicate), text::of(&quad.object)]);
                assert_eq!((triples.len(), BTreeSet::from_iter(read)), (size, listed.collect()));
            }
        }
    }
}
