//! `explain`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::ValueEnum;
use surnia::Syntax;
use surnia_robot::{Explained, ImportClosure, Obo, Question, Unsatisfiable};

use super::files::{Input, format, put};
use super::reasoning::Choice;
use super::{State, Stop};
use crate::overwrite::Holds;

#[derive(clap::Args)]
pub struct Explain {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    choice: Choice,
    /// What to explain
    #[arg(long, short = 'M', ignore_case = true, default_value = "entailment")]
    mode: Mode,
    /// The entailment, in Manchester syntax with labels in single quotes
    #[arg(long, short, value_name = "TEXT")]
    axiom: Option<String>,
    /// The unsatisfiable classes: all, root, most_general, random:N, or list for their IRIs only [default: all]
    #[arg(long, short, value_name = "WHICH", value_parser = unsatisfiable)]
    unsatisfiable: Option<Unsatisfiable>,
    /// The most justifications for each
    #[arg(long, short, value_name = "N", default_value = "1")]
    max: NonZero<usize>,
    /// The file for the Markdown [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    explanation: Option<PathBuf>,
    /// Writes the axioms of the justifications as an ontology
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Its format [default: that of the extension]
    #[arg(long, short, value_parser = format)]
    format: Option<Syntax>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mode {
    Entailment,
    Inconsistency,
    Unsatisfiability,
}

impl Explain {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let question = match (self.mode, &self.axiom, self.unsatisfiable) {
            (Mode::Entailment, Some(axiom), None) => Question::Entailment(axiom.clone()),
            (Mode::Inconsistency, None, None) => Question::Inconsistency,
            (Mode::Unsatisfiability, None, which) => {
                Question::Unsatisfiability(which.unwrap_or(Unsatisfiable::First(usize::MAX)))
            }
            _ => {
                let message = "explain takes either --axiom, or --mode inconsistency, or --mode unsatisfiability with \
                    --unsatisfiable";
                return Err(Stop::usage(message, None));
            }
        };
        let target = self.output.as_ref().map(|path| state.open(path, self.format, Holds::Nothing)).transpose()?;
        let has_text = self.explanation.is_some() || target.is_none();
        let output = state.run.output(self.explanation.as_deref())?;
        let closure = state.input(&self.input)?;
        let Explained { text, mut ontology } =
            state.session.explain(&closure, &question, self.choice.reasoner(), self.max.get())?;
        if has_text {
            put(output, text.as_bytes())?;
        }
        target.map_or(Ok(()), |target| state.save(&mut ontology, target, Obo::default()))?;
        Ok(ontology)
    }
}

fn unsatisfiable(word: &str) -> Result<Unsatisfiable, &'static str> {
    match &*word.to_ascii_lowercase() {
        "all" => Ok(Unsatisfiable::First(usize::MAX)),
        "root" => Ok(Unsatisfiable::Roots),
        "most_general" => Ok(Unsatisfiable::MostGeneral),
        "list" => Ok(Unsatisfiable::Listed),
        word => word
            .strip_prefix("random:")
            .and_then(|count| count.parse().ok())
            .map(Unsatisfiable::First)
            .ok_or("it must be all, root, most_general, list, or random: and a number"),
    }
}
