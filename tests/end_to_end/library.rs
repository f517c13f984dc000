//! The library on a caller's own store.

use std::collections::BTreeSet;

use surnia::oxigraph::io::RdfFormat;
use surnia::oxigraph::sparql::QueryResults;
use surnia::oxigraph::store::Store;
use surnia::{Error, INFERRED_GRAPH, Input, Reasoner, Ruleset};

use crate::sandbox::{BIRDS, CLASH, PREFIXES, triples};

fn store_of(trig: &str) -> Store {
    let store = Store::new().unwrap();
    store.load_from_slice(RdfFormat::TriG, &[PREFIXES, trig].concat()).unwrap();
    store
}

fn inferred(store: &Store) -> BTreeSet<String> {
    let quads = store.quads_for_pattern(None, None, None, Some(INFERRED_GRAPH.into())).map(Result::unwrap);
    quads.map(|quad| format!("{} {} {} .", quad.subject, quad.predicate, quad.object)).collect()
}

fn holds(store: &Store, pattern: &str) -> bool {
    let query = format!("PREFIX : <http://example.com/> ASK {{ {pattern} }}").parse().unwrap();
    matches!(Reasoner::new().view(store).unwrap().query(&query).unwrap(), QueryResults::Boolean(true))
}

#[test]
fn the_inferred_graph_follows_the_callers_changes() {
    let store = store_of(":g { :Owl rdfs:subClassOf :Bird } :hedda a :Owl . :otto a :Owl . :ulla a :Owl .");
    Reasoner::new().materialize_store(&store).unwrap();
    assert_eq!(inferred(&store), triples(":hedda a :Bird . :otto a :Bird . :ulla a :Bird ."));

    store
        .update("PREFIX : <http://example.com/> DELETE DATA { :otto a :Owl } ; INSERT DATA { :ulla a :Bird }")
        .unwrap();
    Reasoner::new().materialize_store(&store).unwrap();
    assert_eq!(inferred(&store), triples(":hedda a :Bird ."));
    assert!(holds(&store, ":ulla a :Bird") && !holds(&store, ":otto a :Bird"));
}

#[test]
fn an_error_leaves_the_store_as_it_was() {
    let store = store_of(BIRDS);
    let add = |text: &str| Reasoner::new().materialize_into(&store, [Input::text([PREFIXES, text].concat())]);
    assert!(matches!(add(CLASH), Err(Error::Inconsistent(summary)) if summary.clashes[0].rule == "cax-dw"));
    assert!(matches!(add(":a :b"), Err(Error::Input(fault)) if fault.line == Some(2)));
    assert_eq!(store.len().unwrap(), 2);
}

#[test]
fn a_store_remembers_what_to_infer() {
    let store = store_of(BIRDS);
    Reasoner::new().ruleset(Ruleset::Rdfs).materialize_store(&store).unwrap();
    assert_eq!(Reasoner::new().materialize_store(&store).unwrap().ruleset, Some(Ruleset::Rdfs));
    Reasoner::new().without_inference().materialize_store(&store).unwrap();
    assert_eq!(inferred(&store), triples(""));
}

#[test]
fn an_inferred_graph_that_is_not_marked_current_is_never_served() {
    let store = store_of(BIRDS);
    assert!(holds(&store, ":hedda a :Bird") && inferred(&store).is_empty());

    Reasoner::new().materialize_store(&store).unwrap();
    let as_after_a_kill = "DELETE WHERE { GRAPH <urn:surnia:meta> { ?run <urn:surnia:current> ?yes } } ;
        INSERT DATA { GRAPH <urn:surnia:inferred> { <urn:stale> <urn:p> 1 } }";
    store.update(as_after_a_kill).unwrap();
    assert!(holds(&store, ":hedda a :Bird") && !holds(&store, "<urn:stale> ?p ?o"));
}

#[test]
fn queries_never_see_the_meta_graph() {
    for trig in [BIRDS, ":g { :a :p :b }"] {
        let store = store_of(trig);
        Reasoner::new().materialize_store(&store).unwrap();
        assert!(!holds(&store, "<urn:surnia:store> ?p ?o") && !holds(&store, "GRAPH ?g { <urn:surnia:store> ?p ?o }"));
    }
}

#[test]
fn a_run_writes_the_released_layout_and_nothing_else() {
    let store = store_of(BIRDS);
    Reasoner::new().materialize_store(&store).unwrap();
    let layout = "@prefix s: <urn:surnia:> . s:inferred { :hedda a :Bird } s:meta { s:store s:format 1 . \
        <urn:surnia:run:1> s:goal 'infer types relations values same-as classes properties annotations' ; \
        s:meaning 2 ; s:asserted 2 ; s:inferred 1 ; s:clashes false ; s:decided true ; s:current true }";
    let written: BTreeSet<_> = store.iter().map(|quad| format!("{} .", quad.unwrap())).collect();
    assert_eq!(written, triples(&[BIRDS, layout].concat()));
}

#[test]
fn a_later_format_is_refused() {
    let store = store_of("<urn:surnia:meta> { <urn:surnia:store> <urn:surnia:format> 999 }");
    let error = Reasoner::new().materialize_store(&store).unwrap_err();
    assert!(matches!(error, Error::Store(fault) if fault.cause.contains("format 999")));
}

#[test]
fn a_dump_of_a_store_loads_into_another() {
    let (store, copy) = (store_of(BIRDS), Store::new().unwrap());
    Reasoner::new().materialize_store(&store).unwrap();
    let dump = String::from_utf8(store.dump_to_writer(RdfFormat::NQuads, Vec::new()).unwrap()).unwrap();
    let summary = Reasoner::new().materialize_into(&copy, [Input::text(dump)]).unwrap();
    assert_eq!((summary.input_triples, inferred(&copy)), (2, inferred(&store)));
    let about_the_dump = summary.warnings.iter().filter(|warning| !warning.contains("is not declared"));
    assert_eq!(about_the_dump.count(), 2, "{:?}", summary.warnings);
}
