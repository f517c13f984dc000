//! The store on disk, across processes.

use std::time::Duration;

use surnia::Reasoner;
use surnia::oxigraph::store::Store;

use crate::sandbox::{BIRDS, CLASH, Ran, Sandbox, chain, copy_folder, project};

pub const ALL: &str = "surnia query --store db --sparql 'CONSTRUCT WHERE { ?s ?p ?o }'";

pub fn count(sandbox: &Sandbox) -> usize {
    let ran = sandbox.run("surnia query --store db --results csv --sparql 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }'");
    ran.exits(0).out.lines().nth(1).unwrap().parse().unwrap()
}

#[test]
fn later_input_joins_the_earlier() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS), ("b.ttl", ":Bird rdfs:subClassOf :Animal . :hedda a :Bird .")]);
    sandbox.run("surnia materialize a.ttl --store db").exits(0).gives("");
    sandbox.run(ALL).exits(0).gives(&format!("{BIRDS} :hedda a :Bird ."));
    sandbox.run(&format!("{ALL} --no-inference")).exits(0).gives(BIRDS);

    sandbox.run("surnia materialize b.ttl --store db").exits(0).says("4 triples asserted, 2 inferred");
    let inferred =
        "surnia query --store db --sparql 'CONSTRUCT { ?s ?p ?o } { GRAPH <urn:surnia:inferred> { ?s ?p ?o } }'";
    sandbox.run(inferred).exits(0).gives(":hedda a :Animal . :Owl rdfs:subClassOf :Animal .");
    assert_eq!(count(&sandbox), 6);
}

#[test]
fn the_same_file_twice_adds_nothing_and_two_files_share_no_blank_node() {
    let sandbox = Sandbox::with(&[("a.ttl", "_:x :mass \"07\"^^xsd:int ."), ("b.ttl", "_:x :mass 7 .")]);
    for (input, triples) in [("a.ttl", 1), ("a.ttl", 1), ("b.ttl", 2), ("", 2)] {
        sandbox.run(&format!("surnia materialize {input} --store db")).exits(0);
        assert_eq!(count(&sandbox), triples);
    }
}

#[test]
fn bad_or_inconsistent_input_changes_no_file_and_makes_no_store() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS), ("bad.ttl", ":a :b"), ("clash.ttl", CLASH)]);
    sandbox.run("surnia materialize a.ttl bad.ttl --store db").exits(2);
    sandbox.run("surnia materialize a.ttl clash.ttl --store db").exits(1);
    assert!(!sandbox.path("db").exists());

    sandbox.run("surnia materialize a.ttl --store db").exits(0);
    let before = sandbox.files("db");
    sandbox.run("surnia materialize bad.ttl --store db").exits(2).says("bad.ttl:2");
    sandbox.run("surnia materialize clash.ttl --store db").exits(1).says("cax-dw");
    sandbox.run(ALL).exits(0);
    assert!(sandbox.files("db") == before);
}

#[test]
fn an_inconsistent_store_says_so_in_every_query() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS), ("clash.ttl", CLASH)]);
    sandbox.run("surnia materialize a.ttl clash.ttl --store db --on-inconsistency continue").exits(1);
    sandbox.run(ALL).exits(1).says("inconsistent").gives("");
    sandbox
        .run(&format!("{ALL} --on-inconsistency continue"))
        .exits(1)
        .gives(&format!("{BIRDS} {CLASH} :hedda a :Bird ."));
}

#[test]
fn a_missing_import_is_remembered_until_it_is_met() {
    let sandbox = Sandbox::with(&[("a.ttl", ":a owl:imports :b ."), ("later/b.ttl", ":b a owl:Ontology .")]);
    sandbox.run("surnia materialize a.ttl --store db --missing-imports warn --ruleset owl2-rl").exits(0);
    sandbox.run(&format!("{ALL} --require-complete")).exits(3).says("the import <http://example.com/b> is missing");
    sandbox.run("surnia materialize later/b.ttl --store db").exits(0);
    sandbox.run(&format!("{ALL} --require-complete")).exits(0);
}

#[test]
fn a_store_that_another_process_holds_is_refused() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS)]);
    sandbox.run("surnia materialize a.ttl --store db").exits(0);
    let refused = |line| sandbox.run(line).exits(2).says("db: another process is using the store");

    let reader = Reasoner::new().view_directory(sandbox.path("db")).unwrap();
    refused("surnia materialize a.ttl --store db");
    sandbox.run(ALL).exits(0);
    drop(reader);

    let _writer = Store::open(sandbox.path("db")).unwrap();
    refused("surnia materialize a.ttl --store db");
    refused(ALL);
}

#[test]
fn what_is_no_store_is_left_alone() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS), ("notes/b.ttl", BIRDS)]);
    sandbox.run("surnia materialize a.ttl --store notes").exits(2).says("neither a store nor an empty folder");
    sandbox.run("surnia materialize a.ttl --store a.ttl").exits(2).says("neither a store nor an empty folder");
    sandbox.run("surnia materialize --store db").exits(2).says("there is no store");
    sandbox.run(ALL).exits(2).says("there is no store");
    assert_eq!((sandbox.files(".").len(), sandbox.files("notes").len()), (2, 1));
}

#[test]
fn a_full_disk_leaves_the_store_as_before() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS), ("chain.ttl", &chain(400))]);
    sandbox.run("ulimit -f 400; surnia materialize chain.ttl --store db").exits(2).says("error: db: ");
    assert!(sandbox.files("db").is_empty());

    sandbox.run("surnia materialize a.ttl --store db").exits(0);
    sandbox.run("ulimit -f 400; surnia materialize chain.ttl --store db").exits(2).says("error: db: ");
    assert_eq!(count(&sandbox), 3);
}

#[test]
fn a_first_run_that_was_killed_leaves_no_store() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS), ("b.ttl", ":a :p :b .")]);
    sandbox.run("surnia materialize a.ttl --store db && touch db/surnia-unfinished db/notes.log").exits(0);
    sandbox.run(ALL).exits(2).says("there is no store");
    sandbox.run("surnia materialize b.ttl --store db").exits(0);
    assert!(count(&sandbox) == 1 && sandbox.path("db/notes.log").exists());
}

#[test]
fn a_kill_leaves_the_store_as_before_or_as_after() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS), ("chain.ttl", &chain(300))]);
    let after = 3 + 1 + 300 * 299 / 2;
    for milliseconds in [20, 60, 150, 300] {
        sandbox.run("rm -rf db; surnia materialize a.ttl --store db").exits(0);
        let mut child = sandbox.command("exec surnia materialize chain.ttl --store db").spawn().unwrap();
        std::thread::sleep(Duration::from_millis(milliseconds));
        child.kill().unwrap();
        let _: Ran = child.wait_with_output().unwrap().into();
        assert!([3, after].contains(&count(&sandbox)));
        sandbox.run("surnia materialize chain.ttl --store db").exits(0);
        assert_eq!(count(&sandbox), after);
    }
}

/// `tests/stores/format-1` is `surnia materialize examples/owls.ttl --store DIR` as first released. It never changes.
#[test]
fn a_store_of_format_1_opens_whole() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS)]);
    copy_folder(&project().join("tests/stores/format-1"), &sandbox.path("db"));
    let ran = sandbox.run(&format!("{ALL} --quiet")).exits(0);
    assert_eq!((ran.out.lines().count(), &*ran.err), (26 + 17, ""));
    // Its inferred triples followed the readings of that release.
    sandbox.run(ALL).says("in memory");
    sandbox.run("surnia materialize a.ttl --store db").exits(0).says("28 triples asserted, 18 inferred");
    assert!(!sandbox.run(ALL).exits(0).err.contains("in memory"));
}
