//! `materialize --hosts`, with real processes on loopback.

mod agreement;
mod failures;
mod inputs;
mod results;

use std::collections::BTreeSet;
use std::net::TcpListener;
use std::process::Child;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::sandbox::{Ran, Sandbox};

/// A port that is free, below those that the system hands out by itself. No other test of this run gets it.
fn free_address() -> String {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    let next = || 10_000 + (std::process::id().wrapping_mul(997) + TAKEN.fetch_add(1, Ordering::Relaxed)) % 20_000;
    let mut addresses = std::iter::repeat_with(|| format!("127.0.0.1:{}", next()));
    addresses.find(|address| TcpListener::bind(address).is_ok()).unwrap()
}

impl Sandbox {
    /// Writes the file `hosts`, and gives its addresses.
    fn hosts(&self, processes: usize) -> Vec<String> {
        let addresses: Vec<String> = (0..processes).map(|_| free_address()).collect();
        self.write("hosts", addresses.join("\n") + "\n");
        addresses
    }

    /// Starts one process. `$N` in the arguments is its number.
    fn start(&self, process: usize, arguments: &str) -> Child {
        let line = format!("N={process}; exec surnia materialize --hosts hosts --process $N {arguments}");
        self.command(&line).spawn().unwrap()
    }

    /// Runs so many processes with the same arguments.
    fn cluster(&self, processes: usize, arguments: &str) -> Vec<Ran> {
        self.hosts(processes);
        ended((0..processes).map(|process| self.start(process, arguments)).collect())
    }

    /// How a cluster differs from a single process, unless it says that it may.
    fn difference(&self, processes: usize, arguments: &str) -> Option<String> {
        let single = self.run(&format!("surnia materialize {arguments} --report single.json"));
        let all = self.cluster(processes, &format!("{arguments} --report $N.json"));
        let differs = |what: String| Some(format!("{what}\nsingle: {}\ncluster: {}", single.err, all[0].err));
        let mut lines: Vec<&str> = all.iter().flat_map(|ran| ran.out.lines()).collect();
        lines.sort_unstable();
        let (got, wanted) = (BTreeSet::from_iter(lines.clone()), BTreeSet::from_iter(single.out.lines()));
        let may_lack = all[0].err.contains("a cluster ");
        if all.iter().any(|ran| ran.code != all[0].code)
            || all[0].code != single.code && !(may_lack && single.code == Some(1))
        {
            return differs(format!("exit codes {:?}", Vec::from_iter(all.iter().map(|ran| ran.code))));
        } else if all[0].code != single.code || single.code == Some(2) {
            return None;
        } else if lines.len() != got.len() {
            return differs("the shares overlap".to_owned());
        } else if !got.is_subset(&wanted) || got != wanted && !may_lack {
            let (extra, missing) = (Vec::from_iter(got.difference(&wanted)), Vec::from_iter(wanted.difference(&got)));
            return differs(format!("extra {extra:#?}\nmissing {missing:#?}"));
        } else if single.code == Some(1) && !all.iter().all(|ran| ran.err.contains("clash by")) {
            return differs("no clash is shown".to_owned());
        }
        let (own, other) = (self.json("0.json"), self.json("single.json"));
        let keys = ["input_triples", "inferred_triples", "complete", "consistent"];
        let keys = &keys[..if may_lack || single.code == Some(1) { 1 } else { 4 }];
        keys.iter().find(|&&key| own[key] != other[key]).and_then(|key| differs(format!("{key} is {}", own[key])))
    }

    /// Expects the complete result of a single process.
    #[track_caller]
    fn agrees(&self, processes: usize, arguments: &str) {
        if let Some(difference) = self.difference(processes, arguments) {
            panic!("{arguments}: {difference}");
        }
        assert!(!self.read("0.json").contains("a cluster "), "{}", self.read("0.json"));
    }

    /// The names of the files, with those that are unfinished.
    fn names(&self) -> Vec<String> {
        self.files("").keys().map(|path| path.file_name().unwrap().to_str().unwrap().to_owned()).collect()
    }
}

/// Waits for all at once, since one may wait for another that waits for its pipe to be read.
fn ended(children: Vec<Child>) -> Vec<Ran> {
    let waiting: Vec<_> =
        children.into_iter().map(|it| std::thread::spawn(|| it.wait_with_output().unwrap())).collect();
    waiting.into_iter().map(|thread| thread.join().unwrap().into()).collect()
}

/// Statements for each number below `count`, which stands for `#`. `+` stands for the next number.
fn repeated(statements: &str, count: usize) -> String {
    let one = |number: usize| statements.replace('#', &number.to_string()).replace('+', &(number + 1).to_string());
    (0..count).map(|number| one(number) + "\n").collect()
}
