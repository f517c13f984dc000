//! A run that cannot go on ends in every process, says why, and leaves no file.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Child;
use std::time::Duration;

use super::{ended, repeated};
use crate::sandbox::{BIRDS, Sandbox};

fn lines() -> String {
    repeated("<urn:a#> <urn:p> <urn:b#> .", 6000)
}

/// Three processes in the middle of their result. The last writes to a pipe that is not read, so none can finish.
fn stalled(flags: &str) -> (Sandbox, Vec<Child>, Child) {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("in.nt", lines().repeat(2).replace("urn:p", &format!("urn:{}", "p".repeat(100))));
    sandbox.hosts(3);
    let others = (0..2).map(|process| sandbox.start(process, &format!("in.nt -o $N.nt {flags}"))).collect();
    let mut last = sandbox.start(2, &format!("in.nt {flags}"));
    last.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    (sandbox, others, last)
}

#[test]
fn a_process_that_is_killed_or_interrupted_ends_the_others() {
    for signal in ["KILL", "INT", "TERM"] {
        let (sandbox, others, mut last) = stalled("");
        sandbox.run(&format!("kill -{signal} {}", last.id())).exits(0);
        for ran in ended(others) {
            ran.exits(2).says("error: process 2 (127.0.0.1:").says("ended before the run was done");
        }
        assert!(!last.wait().unwrap().success());
        assert_eq!(sandbox.names(), ["hosts", "in.nt"]);
    }
}

#[test]
fn a_process_that_falls_silent_ends_the_others() {
    let (sandbox, others, mut last) = stalled("--peer-timeout 4");
    sandbox.run(&format!("kill -STOP {}", last.id())).exits(0);
    let others = ended(others);
    last.kill().and_then(|()| last.wait()).unwrap();
    others.into_iter().for_each(|ran| _ = ran.exits(2).says("process 2").says("silent for the --peer-timeout of 4 s"));
    assert_eq!(sandbox.names(), ["hosts", "in.nt"]);
}

#[test]
fn a_process_whose_time_runs_out_ends_the_others() {
    let sandbox = Sandbox::with(&[("in.ttl", BIRDS)]);
    sandbox.hosts(3);
    let mut all = ended(vec![sandbox.start(0, "in.ttl -o 0.nt"), sandbox.start(1, "in.ttl -o 1.nt --timeout 3")]);
    all.pop().unwrap().exits(3).says("the time limit of 3 s ran out");
    all.pop().unwrap().exits(2).says("process 1").says("ended before the run was done");
    assert_eq!(sandbox.names(), ["hosts", "in.ttl"]);
}

#[test]
fn a_process_that_never_starts_is_named() {
    let sandbox = Sandbox::with(&[("in.ttl", BIRDS)]);
    for absent in [0, 2] {
        let addresses = sandbox.hosts(3);
        let present = (0..3).filter(|&process| process != absent);
        for ran in ended(present.map(|process| sandbox.start(process, "in.ttl -o $N.nt --peer-timeout 2")).collect()) {
            ran.exits(2).says(&format!(
                "process {absent} ({}) did not join within the --peer-timeout of 2 s",
                addresses[absent]
            ));
        }
        assert_eq!(sandbox.names(), ["hosts", "in.ttl"]);
    }
}

#[test]
fn a_bad_line_in_one_share_is_told_by_all_and_old_files_stay() {
    let sandbox = Sandbox::with(&[("0.nt", "")]);
    for (bad, cause) in [
        (&b"<urn:a> <urn:p> ."[..], "in.nt:6002:17: "),
        (b"<urn:a> <urn:p> \"\xE9\" .", "in.nt:6002:18: a byte is not"),
    ] {
        sandbox.write("in.nt", ["<urn:a> <urn:p> \"é\" .\n".as_bytes(), lines().as_bytes(), bad].concat());
        sandbox.cluster(3, "in.nt -o $N.nt").into_iter().for_each(|ran| _ = ran.exits(2).says(cause));
        assert_eq!(sandbox.names(), ["0.nt", "hosts", "in.nt"]);
        assert!(sandbox.read("0.nt").starts_with("@prefix"));
    }
}

#[test]
fn the_processes_must_agree() {
    let sandbox = Sandbox::with(&[("a.ttl", BIRDS), ("b.ttl", &BIRDS.replace("hedda", "hanna"))]);
    for (second, cause) in [
        ("b.ttl -o 1.nt", "the processes disagree: a.ttl is "),
        ("a.ttl b.ttl -o 1.nt", "b.ttl is missing in process 0"),
        ("a.ttl -o 1.nt --infer types", "`infer types` in process 1"),
        ("a.ttl -o 1.nt --inferred-only", "--inferred-only is not given in process 0"),
        ("a.ttl -o 0.nt", "processes 0 and 1 both write 0.nt"),
        ("a.ttl -o gone/1.nt", "gone/1.nt: cannot be written"),
        ("gone.ttl -o 1.nt", "gone.ttl: cannot be read"),
        ("- -o 1.nt", "a stream cannot be shared"),
    ] {
        sandbox.hosts(2);
        for ran in ended(vec![sandbox.start(0, "a.ttl -o 0.nt"), sandbox.start(1, second)]) {
            ran.exits(2).says(cause);
        }
        assert_eq!(sandbox.names(), ["a.ttl", "b.ttl", "hosts"]);
    }
    let addresses = sandbox.hosts(3);
    sandbox.write("two", addresses[..2].join("\n"));
    let second = sandbox.command("surnia materialize a.ttl --hosts two --process 1 --peer-timeout 9").spawn().unwrap();
    ended(vec![sandbox.start(0, "a.ttl"), second]).into_iter().for_each(|ran| _ = ran.exits(2).says("hosts files"));
}

#[test]
fn a_caller_that_is_no_process_is_passed_over() {
    let sandbox = Sandbox::with(&[("in.ttl", BIRDS)]);
    let (addresses, first) = (sandbox.hosts(2), sandbox.start(0, "in.ttl"));
    let call = || TcpStream::connect(&addresses[0]).inspect_err(|_| std::thread::sleep(Duration::from_millis(10))).ok();
    let mut callers: Vec<TcpStream> = std::iter::repeat_with(call).take(6000).flatten().take(2).collect();
    callers[0].write_all(b"GET / HTTP/1.0\r\n\r\n").unwrap();
    ended(vec![first, sandbox.start(1, "in.ttl")]).into_iter().for_each(|ran| _ = ran.exits(0));
}

#[test]
fn bad_hosts_files_and_flags_are_refused() {
    let sandbox = Sandbox::with(&[("in.ttl", BIRDS)]);
    let refused =
        |arguments: &str| sandbox.run(&format!("surnia materialize in.ttl --hosts hosts {arguments}")).exits(2);
    refused("--process 0").says("hosts: cannot be read");
    for (hosts, cause) in [
        ("# none\n\n", "hosts: it lists no host"),
        ("localhost\n", "hosts:1: `localhost` has no port"),
        ("\n[::1]\n", "hosts:2: `[::1]` has no port"),
        ("localhost:70000", "does not end in a port"),
        ("localhost:0", "does not end in a port"),
        ("localhost:1 localhost:2", "does not start with one host"),
        ("http://localhost:1", "does not start with one host"),
        ("localhost:1\nLocalhost:01", "hosts:2: localhost:1 is the address of process 0 already"),
        ("localhost:1", "--process must be from 0 to 0"),
    ] {
        sandbox.write("hosts", hosts);
        refused("--process 1").says(cause);
    }
    let address = sandbox.hosts(1).remove(0);
    refused("").says("--process");
    refused("--process 0 --store db").says("--store");
    refused("--process 0 --engine tableau").says("cannot use --engine tableau");
    refused("--process 0 -o out.ofn").says("a share of a result cannot be written as");
    let taken = TcpListener::bind(&address).unwrap();
    refused("--process 0").says("cannot listen at its address");
    drop(taken);
    sandbox.write("hosts", format!("\u{FEFF}# the only one\r\n\r\n  {address}  # here\r\n"));
    sandbox
        .run("surnia materialize in.ttl --hosts hosts --process 0 --inferred-only")
        .exits(0)
        .gives(":hedda a :Bird .");
}
