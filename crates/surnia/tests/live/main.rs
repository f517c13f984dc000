//! After each update, a live result and its store equal a fresh run.

mod examples;
#[path = "../generator/mod.rs"]
mod generator;
mod random;

use std::collections::BTreeSet;

use surnia::oxigraph::model::Quad;
use surnia::oxigraph::sparql::QueryResults;
use surnia::oxigraph::store::Store;
use surnia::{Error, Input, Live, META_GRAPH, Reasoner, Snapshot, Update, Updated};

use crate::generator::PREFIXES;

/// A live result on a store of its own.
struct Subject {
    reasoner: Reasoner,
    store: Store,
    live: Live,
}

/// A row as text. Which spelling of a value is inferred depends on the order of the input, so only the value counts.
fn row(terms: impl Iterator<Item = String>) -> String {
    let spellings = [
        ("#decimal>", "#integer>"),
        ("^^<http://www.w3.org/2001/XMLSchema#token>", ""),
        ("01:00:00+01:00", "00:00:00Z"),
    ];
    spellings.iter().fold(terms.collect::<Vec<_>>().join(" "), |row, (other, own)| row.replace(other, own))
}

fn quads(store: &Store) -> BTreeSet<String> {
    let line = |quad: Quad| {
        if quad.graph_name != META_GRAPH.into() {
            return row([quad.to_string()].into_iter());
        }
        // A gap quotes an axiom, whose operands stand in the order in which they were first read.
        let object = quad.object.to_string();
        let mut words = Vec::from_iter(object.split([' ', '`']));
        words.sort_unstable();
        format!("{} {}", quad.predicate, words.join(" "))
    };
    store.iter().map(|quad| line(quad.unwrap())).collect()
}

fn rows(results: QueryResults<'_>) -> Vec<String> {
    let QueryResults::Solutions(solutions) = results else { panic!("the query is a SELECT") };
    let mut rows = Vec::from_iter(solutions.map(|it| row(it.unwrap().iter().map(|(_, term)| term.to_string()))));
    rows.sort_unstable();
    rows
}

fn select(snapshot: &Snapshot, query: &str) -> Vec<String> {
    rows(snapshot.query(&format!("{PREFIXES}{query}").parse().unwrap()).unwrap())
}

impl Subject {
    fn new(reasoner: Reasoner, trig: &str) -> Result<Self, Error> {
        let store = Store::new().unwrap();
        reasoner.materialize_into(&store, [Input::text([PREFIXES, trig].concat())])?;
        Ok(Self { live: reasoner.live_store(&store)?, reasoner, store })
    }

    fn update(&self, sparql: &str) -> Result<Updated, Error> {
        self.live.update(Update::new().sparql(&[PREFIXES, sparql].concat())?)
    }

    /// Applies an update that reads no inferred triple, and holds the result to oxigraph's update and a fresh run.
    #[track_caller]
    fn check(&self, sparql: &str) -> Option<Updated> {
        let (fresh, before) = (Store::new().unwrap(), quads(&self.store));
        fresh.extend(self.store.iter().map(Result::unwrap)).unwrap();
        fresh.update(&[PREFIXES, sparql].concat()).unwrap();
        let updated = match (self.update(sparql), self.reasoner.materialize_store(&fresh)) {
            (Ok(updated), Ok(_)) => updated,
            (Err(Error::Inconsistent(_)), Err(Error::Inconsistent(_))) => {
                assert_eq!(quads(&self.store), before, "{sparql}");
                return None;
            }
            (got, wanted) => panic!("{sparql} gives {got:?}, and a fresh run {wanted:?}"),
        };
        let (got, wanted) = (quads(&self.store), quads(&fresh));
        assert!(got == wanted, "after {sparql}\nsurplus {:#?}\nmissing {:#?}", &got - &wanted, &wanted - &got);
        let view = self.reasoner.view(&fresh).unwrap();
        for query in ["SELECT ?s ?p ?o { ?s ?p ?o }", "SELECT ?g ?s ?p ?o { GRAPH ?g { ?s ?p ?o } }"] {
            assert_eq!(select(&self.live.snapshot(), query), rows(view.query(&query.parse().unwrap()).unwrap()));
        }
        Some(updated)
    }
}
