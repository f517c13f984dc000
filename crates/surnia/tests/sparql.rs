//! Queries mean the same on a materialization, a snapshot and a view, and a token stops them on each.

use std::sync::atomic::{AtomicU32, Ordering};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use surnia::oxigraph::io::RdfFormat;
use surnia::oxigraph::model::{GraphName, NamedNode};
use surnia::oxigraph::sparql::{QueryEvaluationError, QueryResults, SparqlEvaluator};
use surnia::oxigraph::store::Store;
use surnia::{
    Cancellation, Error, FaultKind, Input, Live, Materialization, Query, Reasoner, Scope, Snapshot, SparqlOptions,
    Syntax, Update, View,
};

const SCHEMA: &str = "<urn:p> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <urn:q> . \
    <urn:p> a <http://www.w3.org/2002/07/owl#ObjectProperty> . <urn:q> a <http://www.w3.org/2002/07/owl#ObjectProperty> .";

/// One input behind each of the three names.
struct Results {
    materialization: Materialization,
    snapshot: Snapshot,
    view: View,
}

impl Results {
    fn of(trig: &str) -> Self {
        let reasoner = Reasoner::new().syntax(Syntax::TriG);
        let input = || [Input::text([SCHEMA, trig].concat())];
        let store = Store::new().unwrap();
        reasoner.materialize_into(&store, input()).unwrap();
        Self {
            materialization: reasoner.materialize(input()).unwrap(),
            snapshot: reasoner.snapshot(input()).unwrap(),
            view: reasoner.view(&store).unwrap(),
        }
    }

    /// Each gets a query of its own, so that none finds the token used up.
    fn ask(&self, query: impl Fn() -> Query) -> [Result<QueryResults<'_>, Error>; 3] {
        [self.materialization.query(&query()), self.snapshot.query(&query()), self.view.query(&query())]
    }

    /// A store whose graphs are those that a query should see.
    fn plain_store(&self) -> Store {
        let mut dump = Vec::new();
        self.materialization.write(&mut dump, Syntax::NQuads).unwrap();
        let store = Store::new().unwrap();
        store.load_from_slice(RdfFormat::NQuads, &dump).unwrap();
        let triples = self.materialization.asserted().chain(self.materialization.inferred());
        store.extend(triples.map(|triple| triple.in_graph(GraphName::DefaultGraph))).unwrap();
        store
    }
}

/// A materialization gives a literal as it was written, so the second spelling of one is taken for the first.
fn rows(results: QueryResults<'_>) -> Vec<String> {
    let QueryResults::Solutions(solutions) = results else { panic!("the query is a SELECT") };
    let mut rows: Vec<String> =
        solutions.map(|row| format!("{:?}", row.unwrap().values()).replace("\"01\"", "\"1\"")).collect();
    rows.sort_unstable();
    rows
}

fn triple() -> impl Strategy<Value = String> {
    let node = || (0..9).prop_map(|number| format!("<urn:n{number}>"));
    prop_oneof![
        30 => (node(), select(&["<urn:p>", "<urn:q>", "a"][..]), node()).prop_map(|(s, p, o)| format!("{s} {p} {o} .")),
        3 => node().prop_map(|subject| format!("{subject} <urn:v> 1 .")),
    ]
}

fn pattern() -> impl Strategy<Value = String> {
    let subject = select(&["?a", "?b", "?c", "_:x", "<urn:n0>"][..]);
    let predicate = select(&["<urn:p>", "<urn:q>", "a", "<urn:v>", "?p"][..]);
    let object = select(&["?a", "?b", "?c", "?c", "_:x", "<urn:n1>", "<urn:absent>", "01"][..]);
    (subject, predicate, object).prop_map(|(s, p, o)| format!("{s} {p} {o} ."))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn each_result_answers_as_oxigraph_does(
        default in vec(triple(), 0..30),
        named in prop_oneof![Just(Vec::new()), vec(triple(), 0..120)],
        spelling in select(&["", "<urn:n0> <urn:v> 01 . <urn:n1> <urn:v> 01, 1 ."][..]),
        groups in vec(vec(pattern(), 1..4), 6),
    ) {
        let results = Results::of(&format!("{spelling} {} <urn:g> {{ {} }}", default.concat(), named.concat()));
        let store = results.plain_store();
        for group in groups.iter().map(|patterns| patterns.concat()) {
            for text in [
                format!("SELECT ?a ?b ?c ?p {{ {group} }}"),
                format!("SELECT DISTINCT ?c ?unused {{ {group} }}"),
                format!("SELECT ?a ?c {{ {group} FILTER(!BOUND(?unused)) }}"),
                format!("SELECT ?g ?a ?c {{ GRAPH ?g {{ {group} }} }}"),
                format!("SELECT ?a ?c {{ GRAPH <urn:g> {{ {group} }} }}"),
            ] {
                let expected = rows(SparqlEvaluator::new().parse_query(&text).unwrap().on_store(&store).execute().unwrap());
                for answer in results.ask(|| text.parse().unwrap()) {
                    prop_assert_eq!(&rows(answer.unwrap()), &expected, "{}", text);
                }
                for answer in results.ask(|| format!("{text} OFFSET 2 LIMIT 3").parse().unwrap()) {
                    prop_assert_eq!(rows(answer.unwrap()).len(), expected.len().saturating_sub(2).min(3), "{}", text);
                }
            }
        }
    }
}

/// A token that is cancelled once it has been asked a few times, and so in the middle of the work.
fn cancelled_soon() -> Cancellation {
    let polls = AtomicU32::new(0);
    Cancellation::when(move || polls.fetch_add(1, Ordering::Relaxed) > 20)
}

#[test]
fn a_token_stops_an_endless_query_and_its_answer_ends_with_the_error() {
    let results = Results::of("<urn:a> <urn:p> <urn:b>, <urn:c>, <urn:d> .");
    let star: String = (0..20).map(|n| format!("<urn:a> ?p ?o{n} . ")).collect();
    let product: String = (0..12).map(|n| format!("VALUES ?v{n} {{ 0 1 2 3 4 5 6 7 8 9 }} ")).collect();
    for text in [
        format!("SELECT * {{ {star} }}"),
        format!("SELECT * {{ {product} }} ORDER BY ?v0"),
        format!("SELECT (COUNT(*) AS ?n) {{ {} }}", "{ {} UNION {} } ".repeat(40)),
        format!("CONSTRUCT {{ [] <urn:p> ?v0 }} {{ {product} }}"),
    ] {
        for answer in results.ask(|| Query::parse(&text).unwrap().cancellation(cancelled_soon())) {
            let last = match answer {
                Ok(QueryResults::Solutions(rows)) => rows.last().unwrap().unwrap_err(),
                Ok(QueryResults::Graph(triples)) => triples.last().unwrap().unwrap_err(),
                Ok(QueryResults::Boolean(_)) => unreachable!(),
                Err(Error::Cancelled) => continue,
                Err(error) => panic!("{error}"),
            };
            assert!(matches!(last, QueryEvaluationError::Cancelled), "{text}: {last}");
        }
    }
}

#[test]
fn options_hold_on_each_result() {
    let results = Results::of("<urn:a> <urn:p> <urn:b> .");
    let counts = |options: SparqlOptions| {
        let query = || Query::parse_with("SELECT * { ?s <urn:q> ?o }", &options).unwrap();
        results.ask(query).map(|answer| rows(answer.unwrap()).len())
    };
    let inferred_twice = vec![surnia::INFERRED_GRAPH.into(); 2];
    assert_eq!(counts(SparqlOptions::new().untrusted(1)), [1; 3]);
    assert_eq!(counts(SparqlOptions::new().asserted_only()), [0; 3]);
    assert_eq!(counts(SparqlOptions::new().graphs(inferred_twice, Vec::new())), [1; 3]);
    assert_eq!(counts(SparqlOptions::new().graphs(Vec::new(), Vec::new())), [0; 3]);

    for answer in results.ask(|| "ASK { SERVICE <urn:endpoint> {} }".parse().unwrap()) {
        assert!(matches!(answer, Err(Error::Query(fault)) if fault.kind == FaultKind::ServiceNotAllowed));
    }
}

fn live(trig: &str) -> Live {
    Reasoner::new().syntax(Syntax::TriG).live([Input::text([SCHEMA, trig].concat())]).unwrap()
}

#[test]
fn the_token_of_an_update_stops_it_and_no_other() {
    let live = live("<urn:a> <urn:p> <urn:b> .");
    let update = |text: &str, token| live.update(Update::new().sparql(text).unwrap().cancellation(token));
    let product: String = (0..12).map(|n| format!("VALUES ?v{n} {{ 0 1 2 3 4 5 6 7 8 9 }} ")).collect();
    let endless = format!("CLEAR ALL ; INSERT {{ <urn:a> <urn:v> ?v0 }} WHERE {{ {product} }}");
    let before = live.snapshot().revision();
    assert!(matches!(update(&endless, cancelled_soon()), Err(Error::Cancelled)));
    assert_eq!((live.snapshot().revision(), live.snapshot().summary().inferred_triples), (before, 1));

    let token = Cancellation::new();
    let schema = "INSERT DATA { <urn:q> rdfs:subPropertyOf <urn:r> }";
    assert!(!update(schema, token.clone()).unwrap().is_incremental);
    token.cancel();
    let updated = update("INSERT DATA { <urn:c> <urn:p> <urn:d> }", Cancellation::new()).unwrap();
    assert_eq!((updated.is_incremental, updated.inferred_added), (true, 2));
    assert_eq!(live.snapshot().revision(), before + 2);
}

#[test]
fn a_pattern_sees_its_scope_and_takes_the_terms_of_another_snapshot() {
    let other = live("<urn:x> <urn:y> <urn:z>, <urn:a> .").snapshot();
    let snapshot = live("<urn:a> <urn:p> <urn:b> . <urn:g> { <urn:a> <urn:p> <urn:b>, <urn:c> }").snapshot();
    let graph = |name| Scope::NamedGraph(snapshot.find(name).unwrap());
    let scopes = [
        Scope::All,
        Scope::Asserted,
        Scope::Inferred,
        Scope::DefaultGraph,
        graph("<urn:g>"),
        graph("<urn:surnia:inferred>"),
        graph("<urn:a>"),
    ];
    let counts = |subject| scopes.map(|scope| snapshot.triples([subject, None, None], scope).count());
    assert_eq!(counts(snapshot.find("<urn:a>")), [4, 2, 2, 1, 2, 2, 0]);
    assert_eq!(counts(other.find("<urn:a>")), [4, 2, 2, 1, 2, 2, 0]);
    assert_eq!(counts(other.find("<urn:x>")), [0; 7]);
    assert_eq!(other.find("<urn:a>"), snapshot.find("<urn:a>"));
    assert_ne!(other.find("<urn:x>"), snapshot.find("<urn:a>"));
    assert!(snapshot.graph_names().map(|name| name.to_term()).eq([NamedNode::new_unchecked("urn:g").into()]));
}

#[test]
fn a_document_is_read_whole_or_refused() {
    let snapshot = live("").snapshot();
    let read = |bytes: &'static [u8]| Reasoner::new().read_document("the body", bytes, &snapshot);
    assert!(read(b"<urn:a> <urn:p> <urn:b> <urn:g> .").unwrap().has_named_graphs());
    assert!(!read(b" ").unwrap().has_named_graphs());
    assert!(matches!(read(b"\x1F\x8B\x08"), Err(Error::Input(fault)) if fault.kind == FaultKind::Compressed));
    assert!(matches!(read(b"<urn:a> <urn:p> ."), Err(Error::Input(fault)) if fault.line == Some(1)));
}
