//! What a server refuses, its limits, and how it ends.

use crate::sandbox::{BIRDS, Sandbox};
use crate::served::{Answer, Served, TOKEN, encoded};

const UPDATE: &str = "Content-Type: application/sparql-update";

fn birds(flags: &str) -> (Sandbox, Served) {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS)]);
    let served = Served::start(&sandbox, &format!("a.ttl {flags}"));
    (sandbox, served)
}

/// A pattern with 10 to the power of `factors` rows, which reads no triple.
fn product(factors: usize, row: &str) -> String {
    (0..factors).map(|n| format!("VALUES ?v{n} {{ {} }} ", row.repeat(10))).collect()
}

fn endless() -> String {
    format!("SELECT (COUNT(*) AS ?n) {{ {} }}", crosses())
}

fn crosses() -> String {
    (0..30).map(|n| format!("OPTIONAL {{ ?s{n} ?p{n} ?o{n} }} ")).collect()
}

#[test]
fn a_server_is_read_only_unless_told() {
    let (_sandbox, served) = birds("");
    served.update("CLEAR ALL").is(403).has("--allow-writes");
    served.ask("POST /sparql", &[UPDATE, TOKEN], "CLEAR ALL").is(403);
    served.ask("DELETE /store?default", &[TOKEN], "").is(403);
    assert_eq!(served.rows("SELECT ?x { ?x a :Bird }", ""), "hedda");
}

#[test]
fn a_write_needs_the_token_and_no_foreign_origin() {
    let (sandbox, served) = birds("--allow-writes --allow-origin https://example.com");
    let clear = |path: &str, headers: &[&str]| {
        served.ask(&format!("POST {path}"), &[headers, &[UPDATE]].concat(), "CLEAR NAMED")
    };
    for path in ["/update", "/sparql"] {
        clear(path, &[]).is(401).has("www-authenticate");
        clear(path, &["Authorization: Bearer sesam"]).is(401);
        clear(path, &[TOKEN, "Origin: https://example.com"]).is(403);
        clear(path, &[TOKEN, "Origin: null"]).is(403);
        clear(path, &[TOKEN, "Sec-Fetch-Site: same-site"]).is(403);
        clear(path, &[TOKEN, &format!("Origin: http://{}", served.address)]).is(200);
        clear(path, &["Authorization: Basic YW55OnNlc2FtZQ=="]).is(200);
    }
    served
        .ask("GET /sparql", &["Origin: https://example.com"], "")
        .has("access-control-allow-origin: https://example.com");
    assert!(!served.ask("GET /sparql", &["Origin: https://example.org"], "").head.contains("access-control"));

    let own = Served::by_line(&sandbox, "exec surnia serve a.ttl --allow-writes");
    let token = own.said.lines().find_map(|line| line.strip_prefix("token: ")).unwrap();
    own.ask("POST /update", &[UPDATE, &format!("Authorization: Bearer {token}")], "CLEAR ALL").is(200);
    sandbox.run("SURNIA_TOKEN= surnia serve a.ttl --allow-writes").exits(2).says("a token is one word");
}

#[test]
fn only_known_host_names_are_answered() {
    let (_sandbox, served) = birds("--allow-host Owls.example");
    for (host, status) in
        [("localhost:1", 200), ("[::1]", 200), ("owls.example", 200), ("other.example", 403), ("a b", 400)]
    {
        served.ask("GET /health", &[&format!("Host: {host}")], "").is(status);
    }
}

#[test]
fn load_and_service_reach_only_what_is_allowed() {
    let (_sandbox, other) = birds("");
    let (endpoint, graph) =
        (format!("http://{}/sparql", other.address), format!("http://{}/store?default", other.address));
    let (federated, load) =
        (format!("SELECT ?x {{ SERVICE <{endpoint}> {{ ?x a :Bird }} }}"), format!("LOAD <{graph}> INTO GRAPH :g"));
    let (sandbox, closed) = birds("--allow-writes");
    closed.query(&federated).is(403).has("--allow-service");
    closed.update(&load).is(403).has("--allow-load");
    closed.update(&format!("INSERT {{ ?x :p 1 }} WHERE {{ SERVICE <{endpoint}> {{ ?x a :Bird }} }}")).is(403);

    // An import in a body is a gap, and no file is read for it.
    sandbox.write("other.nt", "<urn:a> <urn:b> <urn:c> .");
    let import =
        format!("<urn:o> <http://www.w3.org/2002/07/owl#imports> <file://{}> .", sandbox.path("other.nt").display());
    closed
        .ask("POST /store?default", &["Content-Type: text/turtle", TOKEN], import)
        .is(200)
        .has("surnia-complete: false");
    assert_eq!(closed.rows("SELECT ?o { <urn:a> ?p ?o }", ""), "");

    if cfg!(feature = "fetch") {
        let (_sandbox, open) = birds(&format!("--allow-writes --allow-service {endpoint} --allow-load '{graph}'"));
        assert_eq!(open.rows(&federated, ""), "hedda");
        open.update(&load).is(200).has("\"added\":2,");
        open.update(&format!("LOAD <{endpoint}>")).is(403);
        open.update(&format!("LOAD <http://{}/store/none>", other.address)).is(502);
    }
}

#[test]
fn a_large_body_and_a_deep_query_are_refused() {
    let (sandbox, served) = birds("--allow-writes --max-body 1kB");
    served.query(&" ".repeat(4 << 20)).is(413).has("1000 bytes");
    served.query(&format!("ASK {}", "{".repeat(65))).is(400).has("nested");
    served.query(&format!("ASK {{ ?s ?p {}1 }}", "1,".repeat(100))).is(400).has("101 patterns");
    sandbox.run("gzip -k a.ttl").exits(0);
    let packed = std::fs::read(sandbox.path("a.ttl.gz")).unwrap();
    served.ask("PUT /store?default", &["Content-Type: text/turtle", TOKEN], packed).is(415);
}

#[test]
fn a_query_that_is_cut_off_stops_working() {
    let (_sandbox, served) = birds("--allow-writes --query-timeout 0.3");
    let empty_rows = "{ {} UNION {} } ".repeat(40);
    let in_exists = format!("FILTER EXISTS {{ {{ SELECT (COUNT(*) AS ?m) {{ {empty_rows} }} }} }}");
    for pattern in [product(12, "1 "), product(12, "UNDEF "), crosses(), empty_rows, in_exists] {
        served.query(&format!("SELECT (COUNT(*) AS ?n) {{ {pattern} }}")).is(503).has("time limit");
        served.await_requests(0);
    }
    let star: String = (0..24).map(|n| format!("?s ?p{n} ?o{n} . ")).collect();
    served.update("INSERT DATA { :hedda :p 1, 2, 3, 4 }").is(200);
    served.query(&format!("SELECT DISTINCT ?s {{ {star} }}")).is(503).has("time limit");
    served.await_requests(0);
    served.update(&format!("INSERT DATA {{ :otto a :Owl }} ; INSERT {{ :a :b ?n }} WHERE {{ {} }}", endless())).is(503);
    assert_eq!(served.rows("SELECT ?x { ?x a :Bird }", ""), "hedda");

    let streamed =
        served.send(&format!("GET /sparql?query={}", encoded(&format!("SELECT * {{ {} }}", crosses()))), &[], b"");
    assert!(Answer::of(streamed.unwrap()).is_none_or(|answer| answer.status == 503));
}

#[test]
fn a_query_cannot_fill_the_memory() {
    let (_sandbox, served) = birds("--query-memory 20MB");
    served.query(&format!("SELECT * {{ {} }} ORDER BY ?v0", product(12, "1 "))).is(503).has("memory limit");
    let (_sandbox, served) = birds("");
    let doubling: String = (0..40).map(|n| format!("BIND(CONCAT(?t{n}, ?t{n}) AS ?t{}) ", n + 1)).collect();
    served.query(&format!("ASK {{ BIND('text' AS ?t0) {doubling} }}")).is(400).has("16 MiB");
    let long = "a".repeat(20_000);
    let square = format!("STRLEN(REPLACE('{long}', 'a', '{long}'))");
    served.query(&format!("ASK {{ FILTER({square} > 0) }}")).is(400).has("16 MiB");
    let modest =
        format!("SELECT (STRLEN(REPLACE(REPLACE('{long}'@en, 'a', 'bb'), 'b', REPLACE('x', 'x', 'cc'))) AS ?n) {{}}");
    assert_eq!(served.rows(&modest, ""), "80000");
}

#[test]
fn a_client_that_stops_reading_loses_its_connection() {
    let (_sandbox, served) = birds("--query-timeout 0.5");
    let query = format!("SELECT * {{ BIND('{}' AS ?text) {} }}", "a".repeat(10_000), crosses());
    let mut stalled =
        served.send("POST /sparql", &["Content-Type: application/sparql-query"], query.as_bytes()).unwrap();
    let is_closed = |_| {
        std::thread::sleep(std::time::Duration::from_millis(50));
        std::io::Write::write_all(&mut stalled, b"\n").is_err()
    };
    assert!((0..1200).any(is_closed));
}

#[test]
fn a_busy_server_refuses_at_once_until_a_client_leaves() {
    let (_sandbox, served) = birds("--max-requests 1 --query-timeout 3600");
    let waiting = served.send(&format!("GET /sparql?query={}", encoded(&endless())), &[], b"").unwrap();
    served.await_requests(1);
    served.query("ASK {}").is(503).has("retry-after");
    drop(waiting);
    served.await_requests(0);
    served.query("ASK {}").is(200);
}

#[test]
fn a_signal_ends_the_server_cleanly() {
    let (sandbox, mut served) = birds("--query-timeout 3600");
    sandbox.run(&format!("surnia serve a.ttl --bind {}", served.address)).exits(2).says("cannot listen");
    let waiting = served.send(&format!("GET /sparql?query={}", encoded(&endless())), &[], b"").unwrap();
    served.await_requests(1);
    served.signal("TERM");
    Answer::of(waiting).unwrap().is(503).has("shutting down");
    assert_eq!(served.child.wait().unwrap().code(), Some(0));
}
