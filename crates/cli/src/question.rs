//! `surnia entails` and `surnia satisfiable`.

use std::path::{Path, PathBuf};

use surnia::{Error, Model, Ontology, Summary, Verdict};

use crate::console::harmless;
use crate::failure::{Exit, Failure, with_origin};
use crate::options::{Choice, Reading};
use crate::output::{self, Output};
use crate::run::Run;
use crate::watchdog;

/// Yes, no or neither, with the summary and a file that is not in place yet.
pub type Answered<File = Output> = Result<(Option<bool>, Summary, File), Failure>;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("asked").required(true).args(["axiom", "conclusion"]))]
pub struct Entails {
    /// An axiom in Manchester syntax, such as 'Cow SubClassOf eats only Plant'
    #[arg(long, value_name = "TEXT")]
    axiom: Option<String>,
    /// An ontology, all of whose logical axioms are asked
    #[arg(long, value_name = "FILE")]
    conclusion: Option<PathBuf>,
    /// Shows a model that breaks the axiom, if it is not entailed
    #[arg(long, group = "shown")]
    counter_model: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub struct Satisfiable {
    /// A class expression in Manchester syntax, such as 'Cow and eats some Sheep'
    #[arg(long, value_name = "TEXT")]
    class: String,
    /// Shows a model with an instance of the class, if it is satisfiable
    #[arg(long, group = "shown")]
    model: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    /// The file for the result [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The form of the model [default: dot for a file that ends in .dot or .gv, else text]
    #[arg(long, value_name = "FORM", requires = "shown")]
    to: Option<Form>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    choice: Choice,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Form {
    Text,
    /// For Graphviz, with the verdict as a comment
    Dot,
}

impl Common {
    fn write(&self, lines: Vec<String>, model: Option<Model>, output: &mut Output) -> Result<(), Failure> {
        let extension = self.output.as_deref().and_then(output::extension);
        let is_dot = self.to.map_or(matches!(extension.as_deref(), Some("dot" | "gv")), |form| form == Form::Dot);
        let model = model.map(|model| if is_dot { model.to_dot() } else { format!("\n{model}") }).unwrap_or_default();
        let lines = lines.into_iter().map(|line| if is_dot { format!("// {line}") } else { line });
        write(lines.chain(model.lines().map(str::to_owned)), output)
    }
}

pub fn entails(arguments: &Entails, run: Run) -> Result<Exit, Failure> {
    let outcome = entailment(arguments, &run);
    run.answer(outcome)
}

pub fn satisfiable(arguments: &Satisfiable, run: Run) -> Result<Exit, Failure> {
    let outcome = satisfiability(arguments, &run);
    run.answer(outcome)
}

fn entailment(Entails { axiom, conclusion, counter_model, common }: &Entails, run: &Run) -> Answered {
    let mut output = open(common.output.as_deref(), run)?;
    let conclusion = conclusion.as_ref().map(|path| common.reading.load_other(path, run.bare_reader())).transpose()?;
    let mut ontology = run.ontology(&common.reading, &common.choice)?;
    let mut found = match &conclusion {
        Some(conclusion) => ontology.entails_ontology(conclusion)?,
        None => ontology.entails(axiom.as_deref().unwrap_or_default()).map_err(with_origin("--axiom"))?,
    };
    let mut lines = vec![verdict(found.answer, ["entailed", "not entailed"])];
    if conclusion.is_some() {
        lines.extend(found.not_entailed.iter().map(|axiom| format!("  {axiom}")));
    }
    let model = if *counter_model && found.answer == Some(false) { model_of(&mut ontology, &mut found) } else { None };
    common.write(lines, model, &mut output)?;
    Ok((found.answer, found.summary, output))
}

fn satisfiability(Satisfiable { class, model, common }: &Satisfiable, run: &Run) -> Answered {
    let mut output = open(common.output.as_deref(), run)?;
    let mut ontology = run.ontology(&common.reading, &common.choice)?;
    let mut found = ontology.satisfiable(class).map_err(with_origin("--class"))?;
    let lines = vec![verdict(found.answer, ["satisfiable", "unsatisfiable"])];
    let model = if *model && found.answer == Some(true) { model_of(&mut ontology, &mut found) } else { None };
    common.write(lines, model, &mut output)?;
    Ok((found.answer, found.summary, output))
}

fn model_of(ontology: &mut Ontology, verdict: &mut Verdict) -> Option<Model> {
    let model = ontology.model(verdict);
    if model.is_none() && watchdog::is_over() {
        verdict.summary.warnings.push("the budget ran out before a model was found to show".to_owned());
    }
    model
}

/// Opens the output for a verdict. Standard output gets `unknown` if a budget runs out before it.
pub fn open(path: Option<&Path>, run: &Run) -> Result<Output, Failure> {
    watchdog::owe_verdict(path.is_none_or(|path| path == Path::new("-")));
    run.output(path)
}

pub fn verdict(answer: Option<bool>, [yes, no]: [&str; 2]) -> String {
    answer.map_or("unknown", |answer| if answer { yes } else { no }).to_owned()
}

pub fn write(lines: impl IntoIterator<Item = String>, output: &mut Output) -> Result<(), Failure> {
    let text: String = lines.into_iter().map(|line| harmless(&line) + "\n").collect();
    watchdog::dismiss();
    output.write(|out| out.write_all(text.as_bytes()).map_err(Error::Output))
}
