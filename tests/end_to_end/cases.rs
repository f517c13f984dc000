//! The reasoning cases in `tests/cases`. `CONTRIBUTING.md` has their format.

use std::collections::{BTreeMap, BTreeSet};

use crate::sandbox::{Sandbox, project, triples};

pub struct Case {
    pub name: String,
    parts: BTreeMap<String, String>,
}

impl Case {
    pub fn part(&self, keyword: &str) -> &str {
        self.parts.get(keyword).map_or("", |text| text.trim())
    }
}

const KEYWORDS: [&str; 10] =
    ["given", "gives", "lacks", "clash", "flags", "direct", "indirect", "types", "entails", "misses"];

pub fn cases(file: &str) -> Vec<Case> {
    let mut cases = Vec::new();
    for line in std::fs::read_to_string(project().join("tests/cases").join(file)).unwrap().lines() {
        match line.split_once(' ') {
            _ if line.is_empty() || line.starts_with('#') => {}
            Some(("==", name)) => cases.push(Case { name: name.to_owned(), parts: BTreeMap::new() }),
            Some((keyword, text)) if KEYWORDS.contains(&keyword) => {
                *cases.last_mut().unwrap().parts.entry(keyword.to_owned()).or_default() += &format!("{text}\n");
            }
            _ => panic!("{file}: `{line}` has no keyword"),
        }
    }
    cases
}

fn fault(case: &Case, flags: &str) -> Option<String> {
    let part = |keyword: &str| case.part(keyword);
    let sandbox = Sandbox::with(&[("in.ttl", part("given"))]);
    let ran = sandbox.run(&format!("surnia materialize in.ttl {flags} {}", part("flags").replace('\n', " ")));
    let found: BTreeSet<String> = ran.out.lines().map(str::to_owned).collect();
    let (gives, lacks) = (triples(part("gives")), triples(part("lacks")));
    let (missing, extra) = (Vec::from_iter(gives.difference(&found)), Vec::from_iter(lacks.intersection(&found)));
    let clashes_agree =
        part("clash").split_whitespace().all(|rule| ran.err.contains(&format!("clash by rule {rule}:")))
            && ran.code == Some(i32::from(!part("clash").is_empty()));
    (!clashes_agree || !missing.is_empty() || !extra.is_empty())
        .then(|| format!("{}: missing {missing:?}, extra {extra:?}\n{}", case.name, ran.err))
}

fn check(file: &str, flags: &str, rules: &str) {
    let cases = cases(file);
    let faults: String = cases.iter().filter_map(|case| fault(case, flags)).collect();
    assert!(faults.is_empty(), "{faults}");
    for rule in surnia_datalog::parse(rules).unwrap().rules {
        assert!(cases.iter().any(|case| case.name.split(' ').next() == Some(&rule.name)), "{} has no case", rule.name);
    }
}

#[test]
fn every_rule_of_owl_2_rl() {
    check("owl2-rl.cases", "--ruleset owl2-rl", surnia_rules::OWL2_RL);
}

#[test]
fn every_rule_that_completes_owl_2_rl() {
    check("owl2-rl-completion.cases", "--engine rl", surnia_rules::OWL2_RL_COMPLETION);
}

#[test]
fn literals_mean_the_same_on_every_engine() {
    for flags in ["--require-complete", "--engine tableau --require-complete"] {
        check("literals.cases", flags, "");
    }
}

#[test]
fn untidy_rdf_means_the_same_on_every_engine() {
    for flags in ["--require-complete", "--engine tableau --require-complete"] {
        check("readings.cases", flags, "");
    }
}

#[test]
fn every_rule_of_rdfs() {
    check("rdfs.cases", "--ruleset rdfs", surnia_rules::RDFS);
}

#[test]
fn every_kind_of_entailed_triple() {
    check("entailed.cases", "", surnia_rules::DIFFERENT_FROM);
}
