//! Where imports come from.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use crate::sandbox::{PREFIXES, Ran, Sandbox};

const DATA: &str = ":data a owl:Ontology ; owl:imports :schema . :hedda a :Owl .";
const SCHEMA: &str = ":schema a owl:Ontology . :Owl rdfs:subClassOf :Bird .";
const TYPES: &str = "--infer types --inferred-only";

fn catalog(entries: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\n{entries}\n</catalog>"
    )
}

#[test]
fn a_file_beside_the_input_meets_an_import_by_its_iri_or_version_in_any_syntax() {
    for other in [
        &[PREFIXES, SCHEMA].concat(),
        "Prefix(:=<http://example.com/>) Ontology(<urn:x> <http://example.com/schema> SubClassOf(:Owl :Bird))",
    ] {
        let sandbox =
            Sandbox::with(&[("in/data.ttl", DATA), ("in/a.ttl", &format!("{DATA} {SCHEMA} :hedda a :Stale ."))]);
        sandbox.write("in/other name.owl", other);
        sandbox.write("in/schema.owl", "<html></html>");
        let ran = sandbox.run("surnia materialize in/data.ttl").exits(0);
        assert!(ran.out.contains("type> <http://example.com/Bird>") && !ran.out.contains("Stale"));
    }
}

#[test]
fn catalogs_are_used_unasked_or_by_name() {
    for (name, entries, flags) in [
        ("catalog-v001.xml", "<uri name='http://example.com/schema' uri='a%20b/s.ttl'/>", ""),
        ("catalog-v001.xml", "<group xml:base='a b/'><uri name='http://example.com/schema' uri='s.ttl'/></group>", ""),
        ("catalog-v001.xml", "<nextCatalog catalog='catalog-v001.xml'/><nextCatalog catalog='a b/next.xml'/>", ""),
        ("named.xml", "<rewriteURI uriStartString='http://example.com/' rewritePrefix='a b/'/>", "--catalog named.xml"),
    ] {
        let nameless = ":Owl rdfs:subClassOf :Bird .";
        let sandbox = Sandbox::with(&[("data.ttl", DATA), ("a b/s.ttl", nameless), ("a b/schema", nameless)]);
        sandbox.write("a b/next.xml", catalog("<uri name='http://example.com/schema' uri='s.ttl'/>"));
        sandbox.write(name, catalog(entries));
        sandbox.run(&format!("surnia materialize data.ttl {TYPES} {flags}")).exits(0).gives(":hedda a :Bird .");
    }
}

#[test]
fn a_catalog_that_is_broken_or_leads_nowhere_says_so() {
    let sandbox = Sandbox::with(&[("data.ttl", DATA)]);
    sandbox.write("catalog-v001.xml", catalog("<uri name='http://example.com/schema' uri='gone.ttl'/>"));
    sandbox.run("surnia materialize data.ttl").exits(2).says("gone.ttl, but there is no such file");
    sandbox.write("catalog-v001.xml", catalog("<group>"));
    sandbox.run("surnia materialize data.ttl").exits(2).says("catalog-v001.xml:4:").says("no XML catalog");
}

#[test]
fn a_cycle_of_imports_reads_each_document_once() {
    let schema = format!("{SCHEMA} :schema owl:imports :data, :schema . [] a :Owl .");
    let sandbox = Sandbox::with(&[("data.ttl", DATA), ("schema.ttl", &schema)]);
    assert_eq!(sandbox.run(&format!("surnia materialize data.ttl {TYPES}")).exits(0).out.lines().count(), 2);
}

#[test]
fn imports_stay_declarations_unless_they_are_merged() {
    let schema = ":schema a owl:Ontology . :hunts a owl:ObjectProperty .";
    let sandbox = Sandbox::with(&[("data.ttl", &format!("{DATA} :hedda :hunts :vole .")), ("schema.ttl", schema)]);
    let has = |flags: &str, parts: [&str; 3]| {
        let out = sandbox.run(&format!("surnia convert data.ttl --to ofn {flags}")).exits(0).out;
        parts.map(|part| out.contains(part))
    };
    let parts = ["ObjectPropertyAssertion(", "Import(", "Declaration(ObjectProperty("];
    assert_eq!((has("", parts), has("--merge-imports", parts)), ([true, true, false], [true, false, true]));
}

/// The class that `:hedda` gets from the import, with files such as `a.ttl` that make her an `:a`.
fn chosen(command: &str, entries: &str, further: [&str; 2]) -> Ran {
    let sandbox = Sandbox::with(&[("data.ttl", ":data a owl:Ontology ; owl:imports <http://example.com/é/o.ttl> .")]);
    for (file, class) in [("a.ttl", "a"), ("b.ttl", "b"), ("c/o.ttl", "c"), ("d/é/o.ttl", "d"), ("e%20#.ttl", "e")] {
        sandbox.write(file, format!("{PREFIXES} :hedda a :{class} ."));
    }
    sandbox.write("catalog-v001.xml", catalog(entries));
    sandbox.write("1.xml", catalog(further[0]));
    sandbox.write("2.xml", catalog(further[1]));
    sandbox.run(command)
}

fn uri(target: &str) -> String {
    format!("<uri name='http://example.com/é/o.ttl' uri='{target}'/>")
}

#[test]
fn entries_count_in_the_order_of_the_standard_and_stale_ones_are_passed_over() {
    let (a, b, stale) = (&*uri("a.ttl"), &*uri("b.ttl"), &*uri("gone.ttl"));
    let long = "<rewriteURI uriStartString='http://example.com/%c3%a9/' rewritePrefix='c/'/>";
    let short = "<rewriteURI uriStartString='http://example.com/' rewritePrefix='d/'/>";
    let suffix = "<uriSuffix uriSuffix='/o.ttl' uri='b.ttl'/>";
    let (first, second) = ("<nextCatalog catalog='1.xml'/>", "<nextCatalog catalog='2.xml'/>");
    let delegate = "<delegateURI uriStartString='http://example.com/' catalog='2.xml'/>";
    let back = "<nextCatalog catalog='catalog-v001.xml'/>";
    let foreign = &*format!("<x:old xmlns:x='urn:x'>{b}</x:old>");
    let based = &*format!("<group xml:base='d/'><group xml:base='é/'>{}</group></group>", uri("o.ttl"));
    let cases: [(&[&str], [&str; 2], &str); 14] = [
        (&[long, a], ["", ""], "a"),
        (&[short, long], ["", ""], "c"),
        (&[suffix, short], ["", ""], "d"),
        (&[first, suffix], [a, ""], "b"),
        (&[first, short], [a, ""], "d"),
        (&[first, second], [a, b], "a"),
        (&[first, delegate], [a, b], "b"),
        (&[first], [&[back, second].concat(), b], "b"),
        (&[first, second], ["<unclosed>", b], "b"),
        (&[stale, b, stale], ["", ""], "b"),
        (&[stale, first], [a, ""], "a"),
        (&[foreign, a], ["", ""], "a"),
        (&[based], ["", ""], "d"),
        (&[&uri("e%20#.ttl")], ["", ""], "e"),
    ];
    for (entries, further, class) in cases {
        let ran = chosen("surnia materialize data.ttl", &entries.concat(), further).exits(0);
        assert!(ran.out.contains(&format!("<http://example.com/{class}>")), "{entries:?}: {}", ran.out);
    }
    chosen("surnia materialize data.ttl", &[first, delegate].concat(), [a, ""]).exits(2).says("no file is that");
}

#[test]
fn of_two_entries_with_files_the_standard_takes_the_first_and_robot_the_last() {
    let entries = [uri("a.ttl"), uri("b.ttl")].concat();
    for (command, class) in [("materialize data.ttl", "a"), ("robot merge -i data.ttl convert -f nt -o -", "b")] {
        let ran = chosen(&format!("surnia {command}"), &entries, ["", ""]).exits(0).says("to two files");
        assert!(ran.out.contains(&format!("<http://example.com/{class}>")), "{command}: {}", ran.out);
    }
}

#[test]
fn imports_are_found_beside_a_symbolic_link_and_beside_its_target() {
    let entry = catalog("<uri name='http://example.com/schema' uri='lib/s.ttl'/>");
    let nameless = [PREFIXES, ":Owl rdfs:subClassOf :Bird ."].concat();
    let schema = [PREFIXES, SCHEMA].concat();
    for folder in ["work", "objects"] {
        for (data, files) in [
            (DATA, [("catalog-v001.xml", &entry), ("lib/s.ttl", &nameless)]),
            (DATA, [("schema.ttl", &schema), ("unused", &schema)]),
            (":data owl:imports <lib/s.ttl> . :hedda a :Owl .", [("lib/s.ttl", &nameless), ("unused", &schema)]),
        ] {
            let sandbox = Sandbox::with(&[("objects/1.ttl", data), ("work/unused", "")]);
            files.iter().for_each(|(name, content)| sandbox.write(&format!("{folder}/{name}"), content));
            let line = format!("ln -s ../objects/1.ttl work/data.ttl; surnia materialize work/data.ttl {TYPES}");
            sandbox.run(&line).exits(0).gives(":hedda a :Bird .");
        }
        let sandbox = Sandbox::with(&[("work/data.ttl", DATA)]);
        sandbox.write("objects/2", &entry);
        sandbox.write(&format!("{folder}/lib/s.ttl"), &nameless);
        let line = format!("ln -s ../objects/2 work/catalog-v001.xml; surnia materialize work/data.ttl {TYPES}");
        sandbox.run(&line).exits(0).gives(":hedda a :Bird .");
    }
}

#[test]
fn each_syntax_takes_the_kinds_of_entities_from_its_imports() {
    let manchester = |name: &str, import: &str, frames: &str| {
        format!("Prefix: : <http://example.com/> Ontology: :{name} Import: :{import} {frames}")
    };
    let main = "Class: Ringed EquivalentTo: ring min 1 Class: Banded EquivalentTo: band some Code";
    let in_turtle = ":main a owl:Ontology ; owl:imports :middle .
        :Ringed a owl:Class ; owl:equivalentClass [ a owl:Restriction ; owl:onProperty :ring ; owl:minCardinality 1 ] .
        :Banded a owl:Class ; owl:equivalentClass [ a owl:Restriction ; owl:onProperty :band ; owl:someValuesFrom :Code ] .";
    let frames = "DataProperty: ring DataProperty: band Range: Code Datatype: Code EquivalentTo: xsd:string
        Individual: hedda Facts: ring \"7\", band \"x\"";
    let functional = "Prefix(:=<http://example.com/>) Ontology(:base Declaration(DataProperty(:ring))
        Declaration(DataProperty(:band)) Declaration(Datatype(:Code)) DatatypeDefinition(:Code xsd:string)
        DataPropertyAssertion(:ring :hedda \"7\") DataPropertyAssertion(:band :hedda \"x\"))";
    let base_in_turtle = ":base a owl:Ontology . :ring a owl:DatatypeProperty . :band a owl:DatatypeProperty .
        :Code a rdfs:Datatype ; owl:equivalentClass xsd:string . :hedda :ring '7' ; :band 'x' .";
    for (main, base) in [
        (manchester("main", "middle", main), manchester("base", "middle", frames)),
        (manchester("main", "middle", main), functional.to_owned()),
        (manchester("main", "middle", main), [PREFIXES, base_in_turtle].concat()),
        ([PREFIXES, in_turtle].concat(), manchester("base", "middle", frames)),
    ] {
        let sandbox = Sandbox::with(&[]);
        sandbox.write("main.owl", main);
        // It leaves a kind open too, and closes a cycle.
        sandbox.write("middle.owl", manchester("middle", "base", "Import: :main Class: Owl SubClassOf: ring max 9"));
        sandbox.write("base.owl", base);
        for command in ["realize main.owl", "materialize main.owl", "materialize - middle.owl < main.owl"] {
            let ran = sandbox.run(&format!("surnia {command} --require-complete")).exits(0);
            let is = |class| {
                ran.out.contains(&format!(
                    "hedda> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.com/{class}>"
                ))
            };
            assert!(is("Ringed") && is("Banded") && !ran.err.contains("no frame"), "{command}: {}{}", ran.out, ran.err);
        }
        let merged = sandbox.run("surnia robot merge -i main.owl convert -f ofn -o -").exits(0).out;
        assert!(merged.contains("DataMaxCardinality(9") && !merged.contains("Object"), "{merged}");
    }
}

const RINGED: &str = ":ring a owl:DatatypeProperty . :hedda a :Owl ; :ring '7' .";

#[test]
fn a_conclusion_in_manchester_syntax_takes_the_kinds_of_the_input() {
    let sandbox = Sandbox::with(&[("in.ttl", RINGED)]);
    sandbox.write("asked.omn", "Prefix: : <http://example.com/> Ontology: Individual: hedda Types: ring min 1");
    let ran = sandbox.run("surnia entails in.ttl --conclusion asked.omn").exits(0);
    assert!(ran.out == "entailed\n" && !ran.err.contains("no frame"), "{}{}", ran.out, ran.err);
}

#[test]
#[cfg(feature = "rocksdb")]
fn an_update_in_manchester_syntax_takes_the_kinds_of_the_store() {
    let sandbox = Sandbox::with(&[("in.ttl", RINGED)]);
    sandbox.write("more.omn", "Prefix: : <http://example.com/> Ontology: Class: Owl SubClassOf: ring max 1");
    sandbox.run("surnia materialize in.ttl --store db").exits(0);
    let added = sandbox.run("surnia update --store db --add more.omn -q && surnia export --store db").exits(0).out;
    assert!(added.contains("maxCardinality") && !added.contains("ObjectProperty"), "{added}");
    let ran = sandbox.run("surnia update --store db --remove more.omn -q && surnia export --store db").exits(0);
    assert!(!ran.out.contains("maxCardinality"), "{}", ran.out);
}

const NO_PROXIES: &str = "unset ALL_PROXY all_proxy HTTP_PROXY http_proxy HTTPS_PROXY https_proxy NO_PROXY no_proxy";

fn response(status: &str, body: &str) -> String {
    format!("HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len())
}

/// Serves a few requests on a port of its own. Returns its URL and the targets that were asked for, each with any
/// credentials for a proxy.
fn serve(respond: impl Fn(&str) -> String + Send + 'static) -> (String, Arc<Mutex<Vec<String>>>) {
    let (listener, paths) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Mutex::new(Vec::new())));
    let (url, asked) = (format!("http://{}", listener.local_addr().unwrap()), paths.clone());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().take(8).map(Result::unwrap) {
            let head: Vec<_> =
                BufReader::new(&stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
            let path = head[0].split(' ').nth(1).unwrap();
            let credentials = head.iter().filter(|line| line.to_lowercase().starts_with("proxy-authorization"));
            let credentials = credentials.filter_map(|line| line.rsplit(' ').next());
            asked.lock().unwrap().push(Vec::from_iter([path].into_iter().chain(credentials)).join(" "));
            stream.write_all(respond(path).as_bytes()).unwrap();
        }
    });
    (url, paths)
}

#[test]
#[cfg_attr(not(feature = "fetch"), ignore = "this build has no HTTP client")]
fn the_network_is_used_only_when_asked_and_cannot_name_local_files() {
    let sandbox = Sandbox::with(&[("private/notes.ttl", ":hedda a :Private .")]);
    let private = sandbox.path("private/notes.ttl");
    let (url, paths) = serve(move |path| {
        let (status, body) = match path {
            "/schema" => ("302 Found\r\nLocation: /v2/schema", String::new()),
            "/v2/schema" => {
                ("200 OK", format!("{PREFIXES} <> owl:imports <more>, <gone>, <file://{}> .", private.display()))
            }
            "/v2/more" => ("200 OK", [PREFIXES, SCHEMA].concat()),
            _ => ("404 Not Found", String::new()),
        };
        response(status, &body)
    });
    sandbox.write("data.ttl", format!("{PREFIXES} :data owl:imports <{url}/schema> . :hedda a :Owl ."));
    let run = |flags: &str| sandbox.run(&format!("{NO_PROXIES}; surnia materialize data.ttl {flags}"));
    run("").exits(2).says("--fetch-imports");
    assert!(paths.lock().unwrap().is_empty());

    let ran = run("--fetch-imports --missing-imports warn").exits(0).says("404").says("notes.ttl> is missing");
    assert!(ran.out.contains("type> <http://example.com/Bird>") && !ran.out.contains("Private"));
    assert_eq!(*paths.lock().unwrap(), ["/schema", "/v2/schema", "/v2/more", "/v2/gone"]);
}

#[test]
#[cfg_attr(not(feature = "fetch"), ignore = "this build has no HTTP client")]
fn each_hop_has_its_own_proxy_and_only_the_proxy_sees_its_credentials() {
    let (origin, at_origin) = serve(|path| match path {
        "/second" => response("303 See Other\r\nLocation: http://localhost:1/third", ""),
        _ => response("404 Not Found", ""),
    });
    let (proxy, at_proxy) = serve(move |target| match target {
        "http://localhost:1/first" => response(&format!("302 Found\r\nLocation: {origin}/second"), ""),
        "http://localhost:1/third" => response("200 OK", &[PREFIXES, SCHEMA].concat()),
        _ => response("403 Forbidden", ""),
    });
    let proxy = proxy.replace("//", "//me:a%40b@");
    let sandbox = Sandbox::with(&[
        ("plain.ttl", ":data owl:imports <http://localhost:1/first> . :hedda a :Owl ."),
        ("secure.ttl", ":data owl:imports <https://localhost:1/first> ."),
    ]);
    let run = |variables: &str, input: &str| {
        sandbox.run(&format!("{NO_PROXIES}; {variables} surnia materialize {input} --fetch-imports {TYPES}"))
    };
    let without_certificates = "SSL_CERT_FILE=/dev/null SSL_CERT_DIR=.none";
    let variables = format!("http_proxy={proxy} no_proxy=127.0.0.0/8 {without_certificates}");
    run(&variables, "plain.ttl").exits(0).gives(":hedda a :Bird .");
    assert_eq!(*at_origin.lock().unwrap(), ["/second"]);

    assert!(!run(&format!("HTTPS_PROXY={proxy}"), "secure.ttl").exits(2).err.contains("me:a"));
    let targets = ["http://localhost:1/first", "http://localhost:1/third", "localhost:1"];
    assert_eq!(*at_proxy.lock().unwrap(), targets.map(|target| format!("{target} bWU6YUBi")));
}
