//! `surnia profile`.

use std::fmt::Write;
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::Instant;

use indicatif::HumanCount;
use serde_json::{Map, json};
use surnia::{Error, Obstacle, Profile, Violation};

use crate::console::harmless;
use crate::failure::{Exit, Failure};
use crate::options::Reading;
use crate::run::{Outcome, Run};

#[derive(clap::Args)]
pub struct Arguments {
    /// Writes JSON
    #[arg(long)]
    json: bool,
    /// The most violations to list for each profile, and the most axioms off the fast path
    #[arg(long, value_name = "N", default_value = "10")]
    max: usize,
    /// Lists every violation
    #[arg(long, conflicts_with = "max")]
    all: bool,
    /// The file for the result [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let outcome = profile(arguments, &run);
    run.finish(outcome)
}

fn profile(arguments: &Arguments, run: &Run) -> Outcome {
    let mut output = run.output(arguments.output.as_deref())?;
    let ontology = ManuallyDrop::new(arguments.reading.load(&run.reader(&arguments.reading))?);
    let started = Instant::now();
    let mut summary = ontology.summary().clone();
    let profile = ontology.profile(if arguments.all { usize::MAX } else { arguments.max });
    summary.reason_time = started.elapsed();

    let text =
        if arguments.json { as_json(&profile) } else { as_text(&profile).expect("a String accepts every write") };
    output.write(|out| out.write_all(text.as_bytes()).map_err(Error::Output))?;
    Ok((summary, Some(output)))
}

fn as_json(profile: &Profile) -> String {
    let violation = |it: &Violation| json!({ "profile": it.profile, "reason": it.reason, "axiom": it.axiom, "culprit": it.culprit });
    let value = json!({
        "el": profile.el,
        "ql": profile.ql,
        "rl": profile.rl,
        "dl": profile.dl,
        "after_repairs": profile.after_repairs,
        "logic": profile.logic,
        "engines": profile.engines,
        "axioms": profile.axioms,
        "violation_counts": profile.counts.iter().map(|&(name, count)| (name.to_owned(), json!(count))).collect::<Map<_, _>>(),
        "violations": profile.violations.iter().map(violation).collect::<Vec<_>>(),
        "obstacle_count": profile.obstacle_count,
        "obstacles": profile.obstacles.iter().map(|it| json!({ "axiom": it.axiom, "reason": it.reason })).collect::<Vec<_>>(),
    });
    format!("{value:#}\n")
}

fn as_text(profile: &Profile) -> Result<String, std::fmt::Error> {
    let mut text = String::new();
    for (name, is_in) in [("el", profile.el), ("ql", profile.ql), ("rl", profile.rl), ("dl", profile.dl)] {
        let verdict = if is_in {
            "yes"
        } else if profile.after_repairs.contains(&name) {
            "no, but its logical axioms are"
        } else {
            "no"
        };
        writeln!(text, "OWL 2 {}  {verdict}", name.to_uppercase())?;
    }
    writeln!(
        text,
        "Logic     {}\nAxioms    {}\nEngines   {}",
        profile.logic,
        HumanCount(profile.axioms),
        profile.engines.join(", ")
    )?;
    if profile.obstacle_count > 0 {
        writeln!(text, "\nOff the fast path: {}", HumanCount(profile.obstacle_count))?;
        for Obstacle { axiom, reason, .. } in &profile.obstacles {
            writeln!(text, "  {}\n    {reason}", harmless(axiom))?;
        }
        rest(&mut text, profile.obstacle_count, profile.obstacles.len())?;
    } else if !profile.after_repairs.contains(&"el") {
        writeln!(text, "\nNo axiom is off the fast path: none calls for a choice.")?;
    }
    for &(name, count) in profile.counts.iter().rev().filter(|(_, count)| *count > 0) {
        writeln!(text, "\nOutside {}: {}", name.to_uppercase(), HumanCount(count))?;
        let listed = || profile.violations.iter().filter(|violation| violation.profile == name);
        for Violation { reason, axiom, culprit, .. } in listed() {
            let culprit = culprit.as_ref().map(|culprit| format!(": {culprit}")).unwrap_or_default();
            let lines = axiom.iter().cloned().chain([format!("{reason}{culprit}")]);
            writeln!(text, "  {}", lines.map(|line| harmless(&line)).collect::<Vec<_>>().join("\n    "))?;
        }
        rest(&mut text, count, listed().count())?;
    }
    Ok(text)
}

fn rest(text: &mut String, count: u64, listed: usize) -> std::fmt::Result {
    match count.saturating_sub(listed as u64) {
        0 => Ok(()),
        more => writeln!(text, "  and {} more; --all lists them", HumanCount(more)),
    }
}
