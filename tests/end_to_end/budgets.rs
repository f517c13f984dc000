//! Budgets and signals end a run at any point, and leave no file behind.

use std::process::Stdio;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use crate::sandbox::{Ran, Sandbox};

/// Runs a command whose standard input stays open, so that it cannot finish.
fn stalled(sandbox: &Sandbox, words: &str, meanwhile: impl FnOnce(u32)) -> Ran {
    let mut child = sandbox.command(&format!("exec surnia {words}")).stdin(Stdio::piped()).spawn().unwrap();
    let _open = child.stdin.take();
    meanwhile(child.id());
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_budget_that_runs_out_is_unknown() {
    for (flag, message) in [("--timeout 0.05", "time limit"), ("--max-memory 1K", "memory limit")] {
        let sandbox = Sandbox::with(&[]);
        stalled(&sandbox, &format!("materialize - -o out.nt --report r.json {flag}"), drop).exits(3).says(message);
        assert_eq!(Vec::from_iter(sandbox.files(".").into_keys()), [sandbox.path("r.json")]);
        assert!(sandbox.json("r.json")["complete"] == false && sandbox.json("r.json")["consistent"].is_null());
    }
}

#[test]
fn a_question_that_runs_out_of_time_prints_unknown() {
    for words in ["check -", "entails - --axiom 'A SubClassOf B'", "satisfiable - --class A"] {
        assert_eq!(stalled(&Sandbox::with(&[]), &format!("{words} --timeout 0.05"), drop).exits(3).out, "unknown\n");
    }
}

#[test]
fn a_signal_removes_the_unfinished_file() {
    for (signal, code) in [("TERM", None), ("INT", Some(3))] {
        let sandbox = Sandbox::with(&[]);
        let ran = stalled(&sandbox, "materialize - -o out.nt --timeout 60", |process| {
            while sandbox.files(".").is_empty() {
                std::thread::sleep(Duration::from_millis(10));
            }
            sandbox.run(&format!("kill -{signal} {process}")).exits(0);
        });
        assert_eq!((ran.code, sandbox.files(".").len()), (code, 0));
    }
}

/// `Hard` says that 13 pigeons sit in 12 holes, which takes any resolution exponentially long to refute.
fn pigeons() -> String {
    let seats = |pigeon| (0..12).map(move |hole| format!(":P{pigeon}H{hole} ")).collect::<String>();
    let sitters = |hole| (0..13).map(move |pigeon| format!(":P{pigeon}H{hole} ")).collect::<String>();
    let seated: String = (0..13).map(|pigeon| format!("SubClassOf(:Hard ObjectUnionOf({}))", seats(pigeon))).collect();
    let apart: String = (0..12).map(|hole| format!("DisjointClasses({})", sitters(hole))).collect();
    let easy = "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D)";
    format!("Prefix(:=<http://example.com/>) Ontology({seated} {apart} {easy})")
}

#[test]
fn a_hard_class_is_left_open_and_the_rest_is_written() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("in.ofn", pigeons());
    for command in ["classify", "materialize"] {
        let ran = sandbox.run(&format!("surnia {command} in.ofn --timeout 2 --report r.json")).exits(3);
        assert!(ran.says("The result is sound").out.contains("/B> <http://www.w3.org/2000/01/rdf-schema#subClassOf>"));
        let report = sandbox.json("r.json");
        assert!(report["open_questions"].as_array().unwrap().contains(&"further superclasses of Hard".into()));
        assert_eq!(report["complete"], false);
    }
}

#[test]
fn a_hard_class_does_not_hold_up_the_easy_ones() {
    let asked = AtomicU64::new(0);
    let reasoner = surnia::Reasoner::new().give_up_when(move || asked.fetch_add(1, Ordering::Relaxed) > 1_000_000);
    let mut ontology = reasoner.load([surnia::Input::text(pigeons())]).unwrap();
    let classification = ontology.classify(surnia::Extent::Direct).unwrap();
    assert_eq!(classification.inferences().summary().open_questions, ["further superclasses of Hard"]);
    assert_eq!(classification.inferences().triples().count(), 3);
}

#[test]
fn the_library_cancellation_when_told_to() {
    let mut ontology = surnia::Reasoner::new().give_up_when(|| true).load([surnia::Input::text(pigeons())]).unwrap();
    let verdict = ontology.satisfiable("Hard").unwrap();
    assert_eq!((verdict.answer, verdict.summary.consistent), (None, None));
    assert_eq!(verdict.summary.open_questions, ["Hard SubClassOf owl:Nothing", "consistency"]);
}
