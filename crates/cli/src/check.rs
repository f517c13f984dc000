//! `surnia check`.

use std::path::PathBuf;

use surnia::{Check, Unsatisfiable};

use crate::console;
use crate::failure::{Exit, Failure};
use crate::options::{Choice, Reading};
use crate::question::{self, Answered};
use crate::run::Run;

#[derive(clap::Args)]
pub struct Arguments {
    /// Ends with exit code 1 if a class or a property is unsatisfiable
    #[arg(long)]
    coherent: bool,
    /// Decides consistency alone, which can be much faster
    #[arg(long, conflicts_with = "coherent")]
    consistency_only: bool,
    /// The file for the result [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    choice: Choice,
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let mut flag = None;
    let is_quiet = run.options().quiet;
    let outcome = check(arguments, &run, &mut flag);
    let exit = run.answer(outcome)?;
    if let Some(flag) = flag
        && !is_quiet
    {
        console::say("hint", &format!("`surnia explain {flag}` on the same input shows the axioms that are the cause"));
    }
    Ok(exit)
}

/// `flag` is set to the flag of `surnia explain` that would explain what is found.
fn check(arguments: &Arguments, run: &Run, flag: &mut Option<&str>) -> Answered {
    let mut output = question::open(arguments.output.as_deref(), run)?;
    let mut ontology = run.ontology(&arguments.reading, &arguments.choice)?;
    let (unsatisfiable, summary) = if arguments.consistency_only {
        (Vec::new(), ontology.check_consistency())
    } else {
        let Check { unsatisfiable, summary, .. } = ontology.check();
        (unsatisfiable, summary)
    };
    *flag = match summary.consistent {
        Some(false) => Some("--inconsistency"),
        _ => unsatisfiable.first().map(|_| "--unsatisfiable root"),
    };
    let verdict = question::verdict(summary.consistent, ["consistent", "inconsistent"]);
    question::write([verdict].into_iter().chain(unsatisfiable.iter().map(line)), &mut output)?;
    let answer = if arguments.coherent && !unsatisfiable.is_empty() { Some(false) } else { summary.consistent };
    Ok((answer, summary, output))
}

fn line(Unsatisfiable { iri, kind, name, needs, .. }: &Unsatisfiable) -> String {
    let cause = needs.as_ref().map_or("root".to_owned(), |other| format!("needs {other}"));
    let name = if name.starts_with('<') { String::new() } else { format!("{name} ") };
    format!("unsatisfiable {kind} {name}{iri} ({cause})")
}
