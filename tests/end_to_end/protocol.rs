//! The SPARQL 1.1 Protocol and the Graph Store Protocol.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::sandbox::{BIRDS, PREFIXES, Sandbox, chain};
use crate::served::{Served, TOKEN, encoded, with_prefix};

const FORM: &str = "Content-Type: application/x-www-form-urlencoded";
const TURTLE: &str = "Content-Type: text/turtle";

fn birds(more: &str) -> (Sandbox, Served) {
    let sandbox = Sandbox::with(&[("a.trig", &format!("{BIRDS} :Bird owl:disjointWith :Vole . {more}"))]);
    let served = Served::start(&sandbox, "a.trig --allow-writes");
    (sandbox, served)
}

#[test]
fn a_query_comes_in_three_ways_and_its_answer_in_each_format() {
    let (_sandbox, served) = birds("");
    let query = with_prefix("SELECT ?x { ?x a :Bird }");
    let form = format!("query={}", encoded(&query));
    served.get(&format!("/sparql?{form}")).is(200).has("sparql-results+json").has("hedda").has("surnia-complete: true");
    served.ask("POST /sparql", &[FORM, "Accept: application/sparql-results+xml"], &form).is(200).has("<uri>");
    let direct = |accept: &str, query: &str| {
        let headers = ["Content-Type: Application/SPARQL-Query; charset=UTF-8", &format!("Accept: {accept}")];
        served.ask("POST /sparql", &headers, query)
    };
    direct("text/tab-separated-values", &query).is(200).has("?x\n<http://example.com/hedda>");
    direct("text/turtle", &query).is(406).has("text/csv");
    for (accept, text) in
        [("*/*", "text/turtle"), ("application/rdf+xml", "<rdf:RDF"), ("application/ld+json", "\"@id\"")]
    {
        direct(accept, "DESCRIBE <http://example.com/hedda>").is(200).has(text).has("Bird");
    }
    assert_eq!(served.ask(&format!("HEAD /sparql?{form}"), &[], "").is(200).body, "");
}

#[test]
fn a_malformed_request_is_told_why() {
    let (_sandbox, served) = birds("");
    served.query("SELECT * {\n ?x }").is(400).has("line 2");
    served.get("/sparql?query=ASK%7B%7D&query=ASK%7B%7D").is(400).has("more than one");
    served.get("/sparql?query=ASK%7B%7D&infer=maybe").is(400);
    served.get("/sparql?query=ASK%7B%7D&default-graph-uri=no%20iri").is(400).has("no absolute IRI");
    served.get("/sparql?query=%FF").is(400).has("UTF-8");
    served.ask("GET /sparql?update=CLEAR%20ALL", &[TOKEN], "").is(400).has("POST");
    served.ask("POST /sparql", &["Content-Type: text/plain"], "ASK {}").is(415);
    served.ask("POST /update", &[FORM, TOKEN], "query=ASK%7B%7D").is(400);
    served.get("/update").is(405).has("allow: post");
    served.get("/elsewhere").is(404);
}

#[test]
fn parameters_choose_the_graphs_and_the_inference() {
    let (_sandbox, served) = birds(":g { :otto a :Owl } :h { :otto a :Owl . :uhu a :Owl }");
    let [g, h] = ["g", "h"].map(|name| format!("http://example.com/{name}"));
    assert_eq!(served.rows("SELECT ?x { ?x a :Bird }", ""), "hedda otto uhu");
    assert_eq!(served.rows("SELECT ?x { { ?x a :Bird } UNION { GRAPH ?g { ?x a :Bird } } }", "infer=false"), "");
    assert_eq!(served.rows("SELECT ?x FROM :h { ?x a :Owl }", &format!("default-graph-uri={g}")), "otto");
    assert_eq!(
        served.rows("SELECT ?x { ?x a :Owl }", &format!("default-graph-uri={g}&default-graph-uri={h}")),
        "otto uhu"
    );
    assert_eq!(served.rows("SELECT DISTINCT ?g { GRAPH ?g { ?x a ?c } }", &format!("named-graph-uri={h}")), "h");

    let update = |parameters: &str, text: &str| {
        served.ask(
            &format!("POST /update?{parameters}"),
            &[FORM, TOKEN],
            format!("update={}", encoded(&with_prefix(text))),
        )
    };
    update(&format!("using-graph-uri={g}"), "INSERT { ?x :seen 1 } WHERE { ?x a :Owl }").is(200).has("\"added\":1,");
    update(&format!("using-graph-uri={g}"), "WITH :h INSERT { ?x :seen 1 } WHERE { ?x a :Owl }").is(400);
    let count = "INSERT { :all :count ?n } USING :g USING :h WHERE { SELECT (COUNT(*) AS ?n) { ?x a :Owl } }";
    update("", count).is(200);
    assert_eq!(served.rows("SELECT ?n { :all :count ?n }", ""), "2");
    assert_eq!(served.rows("SELECT ?x FROM NAMED :g FROM NAMED :g { GRAPH ?g { ?x a :Owl } }", ""), "otto");
    update(&format!("using-graph-uri={g}"), "MOVE :h TO :i").is(200).has("\"added\":2,\"removed\":2,");
    update("infer=false", "INSERT { ?x :seen 2 } WHERE { ?x a :Bird }").is(200).has("\"added\":0,");
}

#[test]
fn an_update_keeps_the_inferences_current_or_is_refused_whole() {
    let (_sandbox, served) = birds("");
    served.update("INSERT DATA { :otto a :Owl }").is(200).has("\"inferred_added\":1,").has("\"incremental\":true");
    served.update("INSERT DATA { :uhu a :Owl . :otto a :Vole }").is(409).has("cax-dw");
    let headers = ["Content-Type: application/sparql-update", TOKEN];
    served.ask("POST /sparql", &headers, with_prefix("DELETE DATA { :hedda a :Owl }")).is(200);
    assert_eq!(served.rows("SELECT ?x { ?x a :Bird }", ""), "otto");
    assert_eq!(served.get("/health").json()["input_triples"], 3);
}

#[test]
fn graphs_are_put_merged_read_and_deleted() {
    let (_sandbox, served) = birds("");
    let send = |request: &str, turtle: &str| served.ask(request, &[TURTLE, TOKEN], [PREFIXES, turtle].concat());
    served.get("/store?graph=urn:g").is(404);
    send("PUT /store?graph=urn:g", ":otto a :Owl .").is(201);
    send("PUT /store?graph=urn:g", ":uhu a :Owl .").is(200);
    send("POST /store?graph=urn:g", ":bubo a :Owl .").is(200);
    send("PUT /store?graph=urn:g", ":hedda a :Vole .").is(409);
    send("PUT /store?graph=urn:g", ":broken a").is(400).has("the body:2");
    send("PUT /store?graph=urn:surnia:inferred", ":a :b :c .").is(400).has("derived");
    send("PUT /store", ":a :b :c .").is(400);
    assert_eq!(served.rows("SELECT ?x { ?x a :Bird }", ""), "bubo hedda uhu");

    let lines = |path: &str| {
        served.ask(&format!("GET {path}"), &["Accept: application/n-quads"], "").is(200).body.lines().count()
    };
    let paths =
        ["/store?graph=urn:g", "/store?default", "/store?graph=urn:surnia:inferred", "/store", "/store?infer=false"];
    assert_eq!(paths.map(lines), [2, 3, 3, 8, 5]);
    send("DELETE /store?graph=urn:g", "").is(200);
    send("DELETE /store?graph=urn:g", "").is(404);

    send("PUT /store/nests", "<#one> a :Owl .").is(201);
    served.get("/store/nests").is(200).has("/store/nests#one");
    served
        .ask("POST /store", &["Content-Type: application/n-quads", TOKEN], "<urn:a> <urn:b> <urn:c> <urn:d> .")
        .is(200);
    served.get("/store?graph=urn:d").is(200).has("<urn:a>");
    served.ask("PUT /store?default", &["Content-Type: image/png", TOKEN], "").is(415);
}

#[test]
fn triples_that_are_posted_to_the_store_get_a_new_graph() {
    let (_sandbox, served) = birds("");
    let head = served.ask("POST /store", &[TURTLE, TOKEN], [PREFIXES, ":otto a :Owl ."].concat()).is(201).head;
    let location = head.lines().find_map(|line| line.strip_prefix("location: ")).unwrap();
    served.get(location.strip_prefix(&format!("http://{}", served.address)).unwrap()).is(200).has("otto");
    assert_eq!(served.rows("SELECT ?x { ?x a :Bird }", ""), "hedda otto");
}

#[test]
fn the_files_of_a_form_are_merged_and_a_body_needs_no_type() {
    let (_sandbox, served) = birds("");
    let part = |media_type: &str, turtle: &str| {
        let head = format!("Content-Disposition: form-data; name=f; filename=f\r\nContent-Type: {media_type}");
        format!("--cut\r\n{head}\r\n\r\n{PREFIXES}{turtle}\r\n")
    };
    let post = |second: &str, end: &str| {
        let form = [&part("text/turtle", "_:x a :Owl ."), &part("application/octet-stream", second), end].concat();
        served.ask("POST /store?graph=urn:g", &["Content-Type: multipart/form-data; boundary=cut", TOKEN], form)
    };
    post(":broken a", "--cut--\r\n").is(400).has("part 2 of the form:2");
    post("_:x a :Owl .", "").is(400).has("the form cannot be read");
    post("_:x a :Owl .", "--cut--\r\n").is(201).has("\"added\":2,");
    served.ask("PUT /store?graph=urn:g", &[TOKEN], [PREFIXES, ":otto a :Owl ."].concat()).is(200);
    assert_eq!(served.rows("SELECT ?x { ?x a :Bird }", ""), "hedda otto");
}

#[test]
fn an_answer_in_xml_is_exact_or_refused() {
    let (sandbox, served) = birds(r#":a :text "one\r\ntwo" . :b :text "\u0001" . :c :text "\uFFFF" . :d <urn:1> 1 ."#);
    let xml = |query: &str| {
        served.ask(
            "POST /sparql",
            &["Content-Type: application/sparql-query", "Accept: application/xml"],
            with_prefix(query),
        )
    };
    for form in ["SELECT *", "CONSTRUCT WHERE"] {
        xml(&format!("{form} {{ :a ?p ?o }}")).is(200).has("one&#13;\ntwo").has("content-security-policy");
        xml(&format!("{form} {{ :b ?p ?o }}")).is(406).has("U+0001");
        xml(&format!("{form} {{ :c ?p ?o }}")).is(406).has("U+FFFF");
    }
    xml("DESCRIBE :d").is(406).has("<urn:1>");
    sandbox.run("surnia query a.trig --results xml --sparql 'SELECT * { ?s ?p ?o }'").exits(2).says("XML cannot hold");
}

#[test]
fn the_service_describes_itself() {
    let (_sandbox, served) = birds("");
    served
        .get("/sparql")
        .is(200)
        .has("#Service>")
        .has("SPARQL11Update")
        .has(&format!("<http://{}/sparql>", served.address));
}

#[test]
fn a_large_answer_is_streamed_whole() {
    let (_sandbox, served) = birds(&chain(200));
    let answer = served.query("SELECT * { ?a :next ?b }").is(200).has("transfer-encoding: chunked");
    assert_eq!(answer.json()["results"]["bindings"].as_array().unwrap().len(), 200 * 199 / 2);
}

#[test]
fn readers_never_see_half_of_a_write() {
    let ((_sandbox, served), is_done) = (birds(""), AtomicBool::new(false));
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    let rows = served.rows("SELECT ?x { { ?x a :Owl } UNION { ?x a :Bird } }", "");
                    assert!(rows.split_once(' ').is_some_and(|(owl, bird)| owl == bird), "{rows}");
                }
            });
        }
        let rename = |n| format!("DELETE WHERE {{ ?x a :Owl }} ; INSERT DATA {{ :owl{n} a :Owl }}");
        let statuses = Vec::from_iter((0..60).map(|n| served.update(&rename(n)).status));
        is_done.store(true, Ordering::Relaxed);
        assert_eq!(statuses, [200; 60]);
    });
}

#[test]
fn csv_keeps_text_from_running_as_a_formula_unless_it_is_verbatim() {
    let sandbox = Sandbox::with(&[("in.ttl", "<urn:a,b> :note '=1+1' .")]);
    let served = Served::start(&sandbox, "in.ttl");
    let query = "SELECT ?s ?o { ?s :note ?o }";
    assert_eq!(served.rows(query, ""), "\"urn:a,b\",'=1+1");
    assert_eq!(served.rows(query, "verbatim=true"), "\"urn:a,b\",=1+1");
    served.ask("GET /sparql?verbatim=yes&query=SELECT*%7B%7D", &["Accept: text/csv"], "").is(400).has("true or false");
}

#[test]
fn a_body_is_decoded_by_its_mark_or_its_charset() {
    let sandbox = Sandbox::with(&[("in.ttl", "")]);
    let served = Served::start(&sandbox, "in.ttl --allow-writes");
    let post = |content_type| served.ask("POST /store?default", &[TOKEN, content_type], b"<urn:a> <urn:p> 'caf\xE9' .");
    post("Content-Type: text/turtle").is(400).has("not valid UTF-8");
    post("Content-Type: text/turtle; charset=\"ISO-8859-1\"").is(200);
    served.get(&format!("/sparql?query={}", encoded("\u{FEFF}ASK { ?s ?p 'café' }"))).is(200).has("true");
}

#[test]
fn a_body_in_manchester_syntax_takes_the_kinds_of_what_is_served() {
    let sandbox = Sandbox::with(&[("in.ttl", ":ring a owl:DatatypeProperty .")]);
    let served = Served::start(&sandbox, "in.ttl --allow-writes");
    let body = "Prefix: : <http://example.com/> Ontology: Class: Owl SubClassOf: ring max 1";
    served.ask("POST /store?default", &[TOKEN, "Content-Type: text/owl-manchester"], body).is(200);
    assert_eq!(served.rows("SELECT ?kind { :ring a ?kind }", ""), "http://www.w3.org/2002/07/owl#DatatypeProperty");
}
