//! Changing, exporting and copying a store on disk, and what kills and a full disk leave of it.

use std::time::Duration;

use surnia::oxigraph::store::Store;

use crate::sandbox::{BIRDS, CLASH, Sandbox, chain, copy_folder, project};
use crate::served::Served;
use crate::store::{ALL, count};

fn birds(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(&[files, &[("a.ttl", BIRDS)]].concat());
    sandbox.run("surnia materialize a.ttl --store db").exits(0);
    sandbox
}

#[test]
fn files_and_sparql_change_a_store() {
    let sandbox = birds(&[("b.ttl", ":otto a :Owl ; :nest [ :in :tree ] ."), ("c.ttl", ":hedda a :Owl, :Bird .")]);
    sandbox
        .run("surnia update --store db --add b.ttl --remove c.ttl")
        .exits(0)
        .says("asserted +3 -1, inferred +1 -1")
        .says("1 triple(s) to remove");
    sandbox
        .run("surnia update --store db --sparql 'INSERT { ?x a <urn:Seen> } WHERE { ?x a <http://example.com/Bird> }'")
        .exits(0);
    sandbox.run("surnia update --store db --remove b.ttl").exits(0);
    sandbox.run(&format!("{ALL} --quiet")).exits(0).gives(":Owl rdfs:subClassOf :Bird . :otto a <urn:Seen> .");
}

#[test]
fn a_refused_update_changes_no_file() {
    let sandbox = birds(&[("clash.ttl", CLASH), ("bad.ttl", ":a :b")]);
    let before = sandbox.files("db");
    sandbox.run("surnia update --store db --add clash.ttl").exits(1).says("cax-dw");
    sandbox.run("surnia update --store db --remove a.ttl --add bad.ttl").exits(2).says("bad.ttl:2");
    sandbox.run("surnia update --store db --remove a.ttl --sparql 'CLEAR'").exits(2).says("--sparql:1:");
    sandbox.run("surnia update --store db --sparql 'CLEAR ALL ; LOAD <urn:x>'").exits(2).says("not allowed");
    sandbox.run("surnia update --store db a.ttl --add a.ttl").exits(2).says("--add or --remove");
    sandbox.run("surnia update --store db").exits(2);
    sandbox.run("surnia update --store none --add a.ttl").exits(2).says("there is no store");
    sandbox.run("surnia update --store db --add a.ttl").exits(0).says("asserted +0 -0");
    assert!(sandbox.files("db") == before && !sandbox.path("none").exists());
}

#[test]
fn an_update_mends_an_inconsistent_store() {
    let sandbox = birds(&[("clash.ttl", CLASH)]);
    sandbox.run("surnia update --store db --add clash.ttl --on-inconsistency continue").exits(1);
    sandbox.run("surnia serve --store db --bind 127.0.0.1:0").exits(1).says("inconsistent");
    sandbox.run("surnia update --store db --remove clash.ttl").exits(0);
    assert_eq!(count(&sandbox), 3);
}

#[test]
fn an_export_and_a_backup_have_all_that_the_store_has() {
    let sandbox = birds(&[("b.trig", ":g { :otto a :Owl }")]);
    // The server is killed, so the update is only in the log.
    Served::start(&sandbox, "--store db --allow-writes").update("INSERT DATA { GRAPH :g { :otto a :Owl } }").is(200);
    sandbox.run("surnia backup --store db -o copies/one").exits(0);
    sandbox.run("surnia backup --store db -o copies/one").exits(2).says("something is there already");
    sandbox.run("surnia update --store db --sparql 'CLEAR ALL'").exits(0);

    let (asserted, inferred) = (format!("{BIRDS} :g {{ :otto a :Owl }}"), ":hedda a :Bird . :otto a :Bird .");
    let export = |flags: &str| sandbox.run(&format!("surnia export --store copies/one {flags}")).exits(0);
    export("--to nq").gives(&format!("{asserted} <urn:surnia:inferred> {{ {inferred} }}"));
    export("--to nq --no-inference").gives(&asserted);
    export("--inferred-only").gives(inferred);
    export("-o dump.trig.gz");
    sandbox.run("surnia update --store db --add dump.trig.gz").exits(0).says("asserted +3 -0, inferred +2 -0");
}

#[test]
fn an_unknown_format_is_refused_untouched() {
    let sandbox = birds(&[]);
    let later = "DELETE { GRAPH ?g { ?s <urn:surnia:format> ?o } } INSERT { GRAPH ?g { ?s <urn:surnia:format> 2 } } \
        WHERE { GRAPH ?g { ?s <urn:surnia:format> ?o } }";
    Store::open(sandbox.path("db")).unwrap().update(later).unwrap();
    let before = sandbox.files("db");
    for command in [
        "materialize a.ttl",
        "update --add a.ttl",
        "export",
        "backup -o copy",
        "classify",
        "serve --bind 127.0.0.1:0",
        "serve --allow-writes --bind 127.0.0.1:0",
    ] {
        sandbox.run(&format!("surnia {command} --store db")).exits(2).says("format 2");
    }
    assert!(sandbox.files("db") == before);
}

#[test]
fn a_store_of_format_1_takes_updates() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS)]);
    copy_folder(&project().join("tests/stores/format-1"), &sandbox.path("db"));
    assert_eq!(sandbox.run("surnia export --store db").exits(0).out.lines().count(), 26 + 17);
    sandbox.run("surnia update --store db --add a.ttl").exits(0).says("28 triples asserted, 18 inferred");
}

#[test]
fn a_served_store_is_locked_and_keeps_its_updates() {
    let sandbox = birds(&[]);
    let reader = Served::start(&sandbox, "--store db");
    assert_eq!((count(&sandbox), &*reader.rows("SELECT ?x { ?x a :Bird }", "")), (3, "hedda"));
    sandbox.run("surnia update --store db --add a.ttl").exits(2).says("another process");
    drop(reader);

    let mut writer = Served::start(&sandbox, "--store db --allow-writes");
    writer.update("INSERT DATA { :otto a :Owl }").is(200);
    sandbox.run(ALL).exits(2).says("another process");
    writer.signal("INT");
    assert_eq!((writer.child.wait().unwrap().code(), count(&sandbox)), (Some(0), 5));
}

#[test]
fn a_killed_server_loses_no_acknowledged_write_and_tears_none() {
    let (sandbox, mut acknowledged) = (birds(&[]), 0);
    for milliseconds in [5, 30, 70, 150] {
        let served = Served::start(&sandbox, "--store db --allow-writes");
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_millis(milliseconds));
                served.signal("KILL");
            });
            while served.try_update("INSERT DATA { [] a :Owl . [] a :Owl }").map(|it| it.is(200)).is_some() {
                acknowledged += 1;
            }
        });
        drop(served);
        let triples = count(&sandbox) - 3;
        assert!([4 * acknowledged, 4 * acknowledged + 4].contains(&triples), "{triples} after {acknowledged}");
        acknowledged = triples / 4;
    }
}

/// The change is past one transaction, so the store goes through a state that is not current.
#[test]
fn a_killed_update_leaves_the_store_as_before_or_as_after() {
    let sandbox = birds(&[("chain.ttl", &chain(460))]);
    let (mut states, started) = ([3, 460 * 459 / 2 + 1], std::time::Instant::now());
    let changes = ["--remove a.ttl --add chain.ttl", "--add a.ttl --remove chain.ttl"]
        .map(|it| format!("exec surnia update --store db {it}"));
    sandbox.run(&changes[0]).exits(0);
    let whole = started.elapsed();
    states.reverse();
    for (round, tenths) in [7, 3, 9, 8].into_iter().enumerate() {
        let change = &changes[(round + 1) % 2];
        let mut child = sandbox.command(change).spawn().unwrap();
        std::thread::sleep(whole * tenths / 10);
        let _ = (child.kill(), child.wait());
        assert!(states.contains(&count(&sandbox)));
        sandbox.run(change).exits(0);
        assert_eq!(count(&sandbox), states[1]);
        states.reverse();
    }
}

#[test]
fn a_full_disk_refuses_an_update_and_the_server_goes_on() {
    let sandbox = birds(&[("chain.ttl", &chain(200))]);
    sandbox.run("ulimit -f 400; surnia update --store db --add chain.ttl").exits(2).says("error: db: ");
    assert_eq!(count(&sandbox), 3);

    let served =
        Served::by_line(&sandbox, "ulimit -f 400; SURNIA_TOKEN=sesame exec surnia serve --store db --allow-writes");
    served.update(&format!("INSERT DATA {{ {} }}", chain(200))).is(500).has("nothing was changed");
    assert_eq!(served.rows("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", ""), "3");
    served.update("INSERT DATA { :otto a :Owl }").is(200);
    drop(served);
    assert_eq!(count(&sandbox), 5);
}
