//! Queries on tables, on a store and on a snapshot give the rows that plain oxigraph gives on the same triples in one graph.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use surnia::oxigraph::sparql::{QueryResults, SparqlEvaluator};
use surnia::oxigraph::store::Store;
use surnia::{Input, Query, Reasoner};

use crate::sandbox::PREFIXES;

const SCHEMA: &str = ":p rdfs:subPropertyOf :q . :q rdfs:domain :C .";

fn data() -> impl Strategy<Value = String> {
    let triple =
        (select(&[":a", ":b", ":c"][..]), select(&[":p", ":q", "a"][..]), select(&[":a", ":b", ":c", ":C", "1"][..]));
    let placed = (triple, select(&["", ":g", ":h"][..]));
    (prop::collection::vec(placed, 0..20), any::<bool>()).prop_map(|(triples, has_graphs)| {
        let statement = |((s, p, o), graph)| format!("{} {{ {s} {p} {o} }}\n", if has_graphs { graph } else { "" });
        [PREFIXES, SCHEMA].concat() + &triples.into_iter().map(statement).collect::<String>()
    })
}

/// Blank nodes stand in the first group only, because no two groups may share one.
fn group(nodes: &'static [&'static str]) -> impl Strategy<Value = String> {
    let pattern = (select(nodes), select(&[":p", ":q", "a", "?v", ":p", ":q", ":q+"][..]), select(nodes));
    prop::collection::vec(pattern.prop_map(|(s, p, o)| format!("{s} {p} {o} . ")), 1..4).prop_map(|all| all.concat())
}

fn query() -> impl Strategy<Value = String> {
    let forms = [
        "A",
        "A",
        "A B",
        "A OPTIONAL { B }",
        "{ A } UNION { B }",
        "A MINUS { B }",
        "A FILTER(?x != ?y || !BOUND(?z))",
        "A OPTIONAL { B } FILTER(!BOUND(?w) || ?w = ?x)",
        "A FILTER NOT EXISTS { B }",
        "A { SELECT ?x { B } }",
    ];
    let groups = (group(&["?x", "?y", "?z", "?x", "?y", "_:n", ":a"]), group(&["?x", "?y", "?w", ":b", "1"]));
    let heads = select(&["*", "*", "?x ?w", "DISTINCT ?y"][..]);
    (heads, select(forms.to_vec()), groups).prop_map(|(head, form, (a, b))| {
        let words =
            form.split(' ').map(|word| [("A", &*a), ("B", &*b)].iter().find(|it| it.0 == word).map_or(word, |it| it.1));
        format!("PREFIX : <http://example.com/> SELECT {head} {{ {} }}", words.collect::<Vec<_>>().join(" "))
    })
}

fn rows(answer: QueryResults<'_>) -> Vec<String> {
    let QueryResults::Solutions(solutions) = answer else { panic!("the query is a SELECT") };
    let mut rows: Vec<String> = solutions.map(|solution| format!("{:?}", solution.unwrap())).collect();
    rows.sort_unstable();
    rows
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn each_row_comes_as_often_as_in_one_plain_graph(data in data(), text in query()) {
        let (reasoner, store, plain) = (Reasoner::new(), Store::new().unwrap(), Store::new().unwrap());
        let tables = reasoner.materialize([Input::text(&data)]).unwrap();
        reasoner.materialize_into(&store, [Input::text(&data)]).unwrap();
        let all = tables.asserted().chain(tables.inferred());
        plain.extend(all.map(|triple| triple.in_graph(surnia::oxigraph::model::GraphName::DefaultGraph))).unwrap();

        let expected = rows(SparqlEvaluator::new().parse_query(&text).unwrap().on_store(&plain).execute().unwrap());
        let query = Query::parse(&text).unwrap();
        prop_assert_eq!(&rows(tables.query(&query).unwrap()), &expected);
        prop_assert_eq!(&rows(reasoner.view(&store).unwrap().query(&query).unwrap()), &expected);
        let snapshot = reasoner.snapshot([Input::text(&data)]).unwrap();
        prop_assert_eq!(&rows(snapshot.query(&query).unwrap()), &expected);
        let slice = rows(snapshot.query(&format!("{text} OFFSET 1 LIMIT 2").parse().unwrap()).unwrap());
        prop_assert_eq!(slice.len(), expected.len().saturating_sub(1).min(2));
    }
}
