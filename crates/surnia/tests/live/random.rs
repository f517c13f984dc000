//! Seeded random schemas and changes.

use std::collections::BTreeSet;

use surnia::{Engine, Kind, Reasoner};

use crate::Subject;
use crate::generator::*;

/// Runs random cases with so many axioms from each list, and gives the share of updates that were incremental.
fn run(reasoner: &Reasoner, mix: &[(&[&str], usize)]) -> f64 {
    let (mut incremental, mut all) = (0, 0);
    for case in 0..setting("CASES", 30) {
        let dice = &mut Dice::for_case(case);
        let schema = dice.schema(mix);
        let mut present: BTreeSet<String> = (0..dice.below(10)).map(|_| dice.assertion()).collect();
        let ontology = schema + &present.iter().cloned().collect::<Vec<_>>().join("\n");
        let Ok(subject) = Subject::new(reasoner.clone(), &ontology) else { continue };
        println!("== case {case}\n{ontology}");
        // The run that keeps its closure gives what any other does.
        subject.check("INSERT DATA {}");
        for _ in 0..12 {
            let gone = Vec::from_iter(present.iter().filter(|_| dice.below(6) == 0).cloned());
            let new = Vec::from_iter((0..dice.below(4)).map(|_| dice.assertion()));
            let sparql = format!("DELETE DATA {{ {} }} ; INSERT DATA {{ {} }}", gone.join(" "), new.join(" "));
            println!("{sparql}");
            if let Some(updated) = subject.check(&sparql).filter(|it| it.added + it.removed > 0) {
                present.retain(|line| !gone.contains(line));
                present.extend(new);
                (incremental, all) = (incremental + u32::from(updated.is_incremental), all + 1);
            }
        }
        // The kept closure has nothing that outlasts the assertions, and gives again all that follows from them.
        let assertions = Vec::from_iter(present).join(" ");
        subject.check(&format!("DELETE DATA {{ {assertions} }}"));
        subject.check(&format!("INSERT DATA {{ {assertions} }}"));
    }
    f64::from(incremental) / f64::from(all)
}

#[track_caller]
fn is_at_least(share: f64, least: f64) {
    assert!(share >= least, "only {share} of the updates were incremental");
}

#[test]
fn in_rl_with_equality_chains_and_recursion() {
    is_at_least(run(&Reasoner::new(), &[(RL, 9)]), 0.35);
}

#[test]
fn with_the_rarer_constructs() {
    is_at_least(run(&Reasoner::new(), &[(RL, 3), (FURTHER, 3)]), 0.15);
}

#[test]
fn with_the_rarer_constructs_and_existential_restrictions() {
    is_at_least(run(&Reasoner::new(), &[(RL, 2), (FURTHER, 2), (EXISTENTIAL, 2)]), 0.1);
}

#[test]
fn with_the_rarer_constructs_and_nominals_or_outside_dl() {
    is_at_least(run(&Reasoner::new(), &[(RL, 2), (FURTHER, 2), (NOMINAL, 1)]), 0.05);
    is_at_least(run(&Reasoner::new(), &[(RL, 2), (FURTHER, 2), (OUTSIDE_DL, 1)]), 0.05);
}

#[test]
fn with_existential_restrictions() {
    is_at_least(run(&Reasoner::new(), &[(RL, 5), (EXISTENTIAL, 3)]), 0.15);
}

#[test]
fn with_nominals_that_can_change_the_hierarchy() {
    is_at_least(run(&Reasoner::new(), &[(RL, 4), (NOMINAL, 2)]), 0.1);
}

#[test]
fn outside_dl() {
    is_at_least(run(&Reasoner::new(), &[(RL, 6), (OUTSIDE_DL, 2)]), 0.15);
}

#[test]
fn with_the_rules_alone_and_some_kinds() {
    let reasoner = Reasoner::new().engine(Engine::Rl).infer([Kind::Types, Kind::Values, Kind::Classes]);
    is_at_least(run(&reasoner, &[(RL, 9), (EXISTENTIAL, 1)]), 0.35);
}

#[test]
fn with_untidy_rdf() {
    let assertions = Vec::from_iter(UNTIDY_ASSERTIONS.iter().copied().filter(|it| !it.contains("n/a")));
    is_at_least(run(&Reasoner::new(), &[(RL, 4), (UNTIDY, 3), (&assertions, 4)]), 0.1);
}
