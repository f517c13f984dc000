//! Reading a whole graph of a store.
//!
//! Looking up the text of a term costs ten times as much as scanning a triple, and oxigraph does it for each term of
//! each row. So the graph is scanned once for each of its three columns, grouped by that column's term. An aggregate
//! notes which group each row falls into, and only the groups are looked up. The scans are one query, so they see
//! one snapshot in one order.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use oxigraph::model::{GraphName, Literal, NamedNode, Term, TermRef, Variable};
use oxigraph::sparql::{AggregateFunctionAccumulator, QueryEvaluationError, QueryResults, SparqlEvaluator};
use oxigraph::store::{StorageError, Store};
use spargebra::Query;
use spargebra::algebra::{AggregateExpression, AggregateFunction, Expression, GraphPattern};
use spargebra::term::TriplePattern;
use surnia_model::{Statements, TermSet, text};

/// Up to this many triples are read sooner than the query is set up.
const SMALL_GRAPH: usize = 32;
const COLUMNS: [&str; 3] = ["subject", "predicate", "object"];

/// The triples of a graph, as those of the default graph, or if `keeps_name` as quads.
pub(crate) fn graph(store: &Store, graph: &GraphName, keeps_name: bool) -> Result<Statements, StorageError> {
    let (mut terms, mut scratch) = (TermSet::default(), String::new());
    let mut intern = |term: TermRef<'_>| {
        scratch.clear();
        text::push(&mut scratch, term);
        terms.intern(&scratch)
    };
    let first = store.quads_for_pattern(None, None, None, Some(graph.into())).take(SMALL_GRAPH + 1);
    let triples = match first.collect::<Result<Vec<_>, _>>()? {
        all if all.len() <= SMALL_GRAPH => Vec::from_iter(
            all.iter().map(|it| [(&it.subject).into(), (&it.predicate).into(), (&it.object).into()].map(&mut intern)),
        ),
        _ => by_columns(store, graph, &mut intern).map_err(|error| StorageError::Other(error.into()))?,
    };
    let name = match graph {
        GraphName::NamedNode(name) if keeps_name => Some(intern(name.into())),
        GraphName::BlankNode(name) if keeps_name => Some(intern(name.into())),
        _ => None,
    };
    let (triples, quads) = match name {
        Some(name) => (Vec::new(), triples.into_iter().map(|triple| (name, triple)).collect()),
        None => (triples, Vec::new()),
    };
    Ok(Statements { terms: terms.into_list(), triples, quads })
}

/// What the aggregates have noted.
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
    intern: &mut dyn FnMut(TermRef<'_>) -> u32,
) -> Result<Vec<[u32; 3]>, QueryEvaluationError> {
    let (rows, mut evaluator) = (Arc::<Mutex<Rows>>::default(), SparqlEvaluator::new());
    for (column, name) in (0..).zip(COLUMNS) {
        let rows = rows.clone();
        evaluator = evaluator.with_custom_aggregate_function(aggregate(name), move || {
            let groups = &mut locked(&rows).groups;
            Box::new(Group { rows: rows.clone(), column, number: std::mem::replace(groups, *groups + 1) })
        });
    }
    let [subjects, predicates, objects] = COLUMNS.map(groups_of);
    let inner = Box::new(GraphPattern::Union {
        left: subjects,
        right: Box::new(GraphPattern::Union { left: predicates, right: objects }),
    });
    let pattern = GraphPattern::Project { inner, variables: ["term", "number"].map(Variable::new_unchecked).into() };
    let mut query = evaluator.for_query(Query::Select { dataset: None, pattern, base_iri: None });
    query.dataset_mut().set_default_graph(vec![graph.clone()]);
    let QueryResults::Solutions(groups) = query.on_store(store).execute()? else { unreachable!("it is a SELECT") };

    let mut ids = Vec::new();
    for group in groups {
        let group = group?;
        let [Some(term), Some(Term::Literal(number))] = group.values() else { unreachable!("a group has both") };
        let number: usize = number.value().parse().expect("the aggregate gives a number");
        ids.resize(ids.len().max(number + 1), 0);
        ids[number] = intern(term.as_ref());
    }
    let columns = &locked(&rows).columns;
    Ok((0..columns[0].len()).map(|row| columns.each_ref().map(|column| ids[column[row] as usize])).collect())
}

fn aggregate(column: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("urn:surnia:{column}"))
}

/// Each `?term` of a column with the `?number` of its group.
fn groups_of(column: &str) -> Box<GraphPattern> {
    let [subject, predicate, object] =
        COLUMNS.map(|name| Variable::new_unchecked(if name == column { "term" } else { name }));
    let all = TriplePattern { subject: subject.into(), predicate: predicate.into(), object: object.into() };
    let (name, expr) = (AggregateFunction::Custom(aggregate(column)), Expression::Literal("".into()));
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

    use oxigraph::model::{BlankNode, Quad};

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
            for name in &names {
                let Statements { terms, triples, .. } = graph(&store, name, false).unwrap();
                let read = triples.iter().map(|triple| triple.map(|id| terms.text(id).to_owned()));
                let listed = store.quads_for_pattern(None, None, None, Some(name.into())).map(Result::unwrap);
                let listed = listed.map(|it| [text::of(&it.subject), text::of(&it.predicate), text::of(&it.object)]);
                assert_eq!((triples.len(), BTreeSet::from_iter(read)), (size, listed.collect()));
            }
        }
    }
}
