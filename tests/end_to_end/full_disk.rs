//! A store on a file system that really is full. It is a small tmpfs, which only the server's own namespace sees.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use crate::sandbox::{BIRDS, Sandbox, chain, copy_folder};
use crate::served::Served;
use crate::store::count;

const ON_SMALL_DISK: &str =
    "unshare -Urm sh -c 'mount -t tmpfs -o size=8m tmpfs disk && cp -r db disk && exec \"$@\"' sh";

fn owls(name: &str) -> String {
    format!("INSERT DATA {{ {} }}", (0..300).map(|n| format!(":{name}{n} a :Owl . ")).collect::<String>())
}

#[test]
fn a_disk_without_space_loses_no_write_and_the_server_goes_on() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS), ("chain.ttl", &chain(460))]);
    sandbox.run("mkdir disk && surnia materialize a.ttl --store db").exits(0);
    let tried = sandbox.run(&format!("{ON_SMALL_DISK} true"));
    if tried.code != Some(0) {
        // The test runner would hide what is only printed.
        let notice = format!("skipped: the test of a full disk needs a user namespace: {}\n", tried.err.trim());
        return std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    let large = sandbox.run(&format!(
        "{ON_SMALL_DISK} sh -c 'surnia update --store disk/db --add chain.ttl; \
        echo exit $?; surnia export --store disk/db --quiet | wc -l'"
    ));
    assert_eq!(large.says("free some disk space").out, "exit 2\n3\n");

    let line = format!("SURNIA_TOKEN=sesame exec {ON_SMALL_DISK} surnia serve --store disk/db --allow-writes");
    let served = Served::by_line(&sandbox, &line);
    let disk = PathBuf::from(format!("/proc/{}/cwd/disk", served.child.id()));
    // A copy of the files is what a kill would leave.
    let holds = |triples: usize| {
        fs::remove_dir_all(sandbox.path("db")).unwrap();
        served.signal("STOP");
        copy_folder(&disk.join("db"), &sandbox.path("db"));
        served.signal("CONT");
        assert_eq!(count(&sandbox), triples);
        assert_eq!(served.rows("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", ""), triples.to_string());
    };
    served.update(&owls("a")).is(200);
    // A RocksDB with `fallocate` reserves room for its log, and gives that back when it is opened again.
    let (mut triples, mut refusals) = (603, 0);
    let mut filler = fs::File::create(disk.join("filler")).unwrap();
    for round in 0..100 {
        filler.write_all(&vec![0; 8 << 20]).unwrap_err();
        let answer = served.update(&owls(&format!("r{round}x")));
        if answer.status == 200 {
            triples += 600;
            continue;
        }
        answer.is(507).has("nothing was changed");
        holds(triples);
        refusals += 1;
        if refusals == 2 {
            break;
        }
    }
    assert_eq!(refusals, 2);
    filler.set_len(0).unwrap();
    served.update(&owls("d")).is(200);
    holds(triples + 600);
}
