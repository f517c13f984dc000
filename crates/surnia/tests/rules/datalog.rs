//! A result is the least one whose negations and aggregates hold in itself. Here SPARQL and runs without rules check that.

use std::cell::Cell;
use std::collections::BTreeSet;

use surnia::oxigraph::io::{RdfFormat, RdfParser};
use surnia::oxigraph::model::NamedNodeRef;
use surnia::oxigraph::sparql::{QueryResults, SparqlEvaluator};
use surnia::oxigraph::store::Store;
use surnia::{Error, Input, Question, Reasoner, Rules};

use crate::{lines, runner, some_of};

const PREFIXES: &str =
    "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX owl: <http://www.w3.org/2002/07/owl#> ";
const AXIOMS: &[&str] = &[
    "C rdfs:subClassOf C .",
    "R rdfs:subPropertyOf R .",
    "R rdfs:domain C .",
    "R rdfs:range C .",
    "R owl:inverseOf R .",
    "R a owl:TransitiveProperty .",
    "I owl:sameAs I .",
];
const FACTS: &[&str] = &["I a C .", "I R I .", "I R I .", "I R <e:far> .", "I D 1 .", "I D 2 ."];
const RULES: &[&str] = &[
    "?x a C :- ?x a C, ?x a C",
    "?y a C :- ?x a C, ?x R ?y",
    "?x R ?z :- ?x R ?y, ?y R ?z",
    "?x R ?z :- ?x R ?y, ?y R ?z, ?x R ?z",
    "?x R ?y, ?y a C :- ?y R ?x",
    "?x R ?y :- ?x a C, ?y a C",
    "?x R ?x :- ?x R ?y, ?y R I",
    "I a C :- ?x R ?x",
    "?x R ?y :- ?x D ?v, ?y D ?v, ?x != ?y",
    "?x owl:sameAs ?y :- ?x R ?z, ?y R ?z",
    "?x D ?v :- ?x R ?y, ?y D ?v",
    "?x D ?w :- ?x D ?v, ?w = ?v + 1, ?w < 5",
    "?y D ?w :- ?x R ?y, ?x D ?v, ?w = ?v * 2, ?w < 9",
    "?x a C :- ?x D ?v, ?v > 1",
    "?x a C :- ?x a C, not { ?x a C }",
    "?x a C :- ?x R ?y, not { ?y R ?z }",
    "?x R ?y :- ?x R ?y, not { ?y R ?x }",
    "?x a C :- ?x D ?v, not { ?y D ?w . ?w > ?v }",
    "?x D ?n :- ?x a C, ?n = count { ?x D ?v }",
    "?x D ?n :- ?x a C, ?n = sum(?v) { ?x D ?v }",
];

/// A rule as a query, which reads the graph `<e:end>` between braces.
fn as_query(rule: &str) -> String {
    let (head, body) = rule.split_once(" :- ").unwrap();
    let inner = |part: &str| part[part.find('{').unwrap()..].replace("?w > ?v", "");
    let part = |part: &str| match part {
        _ if part.starts_with("not") => {
            format!(
                "FILTER NOT EXISTS {{ GRAPH <e:end> {} {} }}",
                inner(part),
                if part.contains("?w") { "FILTER(?w > ?v)" } else { "" }
            )
        }
        _ if part.starts_with("?n = ") => {
            let (function, own) = (if part.contains("sum") { "SUM" } else { "COUNT" }, inner(part));
            format!(
                "OPTIONAL {{ SELECT ?x ({function}(?v) AS ?m) {{ GRAPH <e:end> {own} }} GROUP BY ?x }} BIND(COALESCE(?m, 0) AS ?n)"
            )
        }
        _ if part.starts_with("?w = ") => format!("BIND({} AS ?w)", &part[5..]),
        _ if part.contains(" < ") || part.contains(" > ") || part.contains(" != ") => format!("FILTER({part})"),
        _ => format!("{part} ."),
    };
    format!(
        "{PREFIXES} CONSTRUCT {{ {} }} {{ {} }}",
        head.replace(',', " ."),
        Vec::from_iter(body.split(", ").map(part)).join(" ")
    )
}

fn least_result(data: &str, rules: &[String], end: &BTreeSet<String>) -> BTreeSet<String> {
    let mut concluded = BTreeSet::new();
    loop {
        let facts = lines(
            &Reasoner::new()
                .materialize([Input::text(data.to_owned() + &String::from_iter(concluded.clone()))])
                .unwrap(),
        );
        let (store, parser) = (Store::new().unwrap(), RdfParser::from_format(RdfFormat::NTriples));
        store.load_from_slice(parser.clone(), &String::from_iter(facts.clone())).unwrap();
        let in_end = parser.with_default_graph(NamedNodeRef::new_unchecked("e:end"));
        store.load_from_slice(in_end, &String::from_iter(end.clone())).unwrap();
        for rule in rules {
            let answer = SparqlEvaluator::new().parse_query(&as_query(rule)).unwrap().on_store(&store).execute();
            let Ok(QueryResults::Graph(triples)) = answer else { panic!("{rule}") };
            concluded.extend(triples.map(|triple| format!("{} .\n", triple.unwrap())));
        }
        concluded.retain(
            |line| !matches!(Vec::from_iter(line.split(' '))[..], [a, p, b, _] if a == b && p.contains("sameAs")),
        );
        if concluded.is_subset(&facts) {
            return facts;
        }
    }
}

#[test]
fn a_result_is_the_least_that_supports_itself_and_each_triple_has_a_derivation() {
    let (checked, with_negation) = (Cell::new(0), Cell::new(0));
    let cases = (some_of(AXIOMS, 0..4), some_of(FACTS, 3..9), some_of(RULES, 1..5));
    let check = |(axioms, facts, rules): (Vec<String>, Vec<String>, Vec<String>)| {
        let data = [PREFIXES.to_owned(), axioms.join("\n"), facts.join("\n")].concat();
        let text = String::from_iter(rules.iter().map(|rule| rule.replace(" . ", ", ") + " .\n"));
        let is_cyclic = |error: Error| assert!(error.to_string().contains("cycle") && text.contains('{'), "{error}");
        let Ok(reasoner) = text.parse::<Rules>().map(|it| Reasoner::new().rules(it)).map_err(is_cyclic) else {
            return Ok(());
        };
        let Ok(result) = reasoner.materialize([Input::text(&data)]).map_err(is_cyclic) else { return Ok(()) };
        assert!(result.summary().is_complete(), "{:?}", result.summary());
        let found = lines(&result);
        assert_eq!(found, least_result(&data, &rules, &found));

        let mut ontology = reasoner.load_triples([Input::text(&data)]).unwrap();
        for triple in result.inferred().step_by(5).take(2) {
            let explained = ontology.explain(Question::Triple(triple.as_ref()), 1).unwrap();
            let (steps, mut known) = (&explained.all()[0].steps, Vec::new());
            for step in steps {
                let holds = |it: &surnia::Statement| it.is_asserted || known.contains(&&it.terms);
                assert!(step.premises.iter().all(holds), "{triple}: {steps:#?}");
                known.push(&step.conclusion.terms);
            }
            assert_eq!(known.last().map(|terms| &terms[2]), Some(&triple.object), "{triple}");
        }
        checked.set(checked.get() + 1);
        with_negation.set(with_negation.get() + usize::from(text.contains('{')));
        Ok(())
    };
    runner(120).run(&cases, check).unwrap();
    assert!(checked.get() >= 60 && with_negation.get() >= 10, "{checked:?} {with_negation:?}");
}
