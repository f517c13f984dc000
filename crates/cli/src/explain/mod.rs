//! `surnia explain`.

mod json;
mod prose;

use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use surnia::{Error, Explanations, Question, Ruleset, Syntax};

use crate::failure::{Exit, Failure, with_origin};
use crate::options::{self, Choice, Reading};
use crate::output::{self, Output};
use crate::question::Answered;
use crate::run::Run;
use crate::{question, watchdog};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// The most justifications for each claim, or all
    #[arg(long, value_name = "N", default_value = "1", value_parser = options::most)]
    max: NonZeroUsize,
    /// Traces the triple in the plain closure under a W3C rule set: owl2-rl or rdfs
    #[arg(long, value_name = "NAME", value_parser = options::ruleset, conflicts_with_all = ["axiom", "conclusion", "inconsistency", "unsatisfiable"])]
    ruleset: Option<Ruleset>,
    /// The file for the result, in the form of its extension [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// markdown, text or json; or a syntax such as ofn, for the first justification as an ontology [default: markdown]
    #[arg(long, value_name = "FORM", value_parser = form)]
    to: Option<Form>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    choice: Choice,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Subject {
    /// An axiom in Manchester syntax, such as 'Cow SubClassOf eats only Plant'
    #[arg(long, value_name = "TEXT")]
    axiom: Option<String>,
    /// An ontology, each of whose logical axioms is explained
    #[arg(long, value_name = "FILE")]
    conclusion: Option<PathBuf>,
    /// Explains why the ontology is inconsistent
    #[arg(long)]
    inconsistency: bool,
    /// Explains the unsatisfiable classes and properties
    #[arg(long, value_name = "WHICH")]
    unsatisfiable: Option<Which>,
    /// A triple in Turtle or N-Triples, such as ':hedda a :Bird', to be derived step by step
    #[arg(long, value_name = "TEXT")]
    triple: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Which {
    /// Those that need no other unsatisfiable one
    Root,
    /// The roots, and then the others
    All,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Markdown,
    Text,
    Json,
    Ontology(Syntax),
}

/// What the claims are about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Topic {
    Entailment,
    Inconsistency,
    Unsatisfiable,
}

fn form(name: &str) -> Result<Form, &'static str> {
    match name {
        "markdown" | "md" => Ok(Form::Markdown),
        "text" | "txt" => Ok(Form::Text),
        "json" => Ok(Form::Json),
        _ => Syntax::from_name(name)
            .map(Form::Ontology)
            .ok_or("the forms are markdown, text and json, and the syntaxes ofn, owx, omn, obo, ttl, rdf, nt, nq, trig and jsonld"),
    }
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let outcome = explain(arguments, &run);
    run.answer(outcome)
}

fn explain(arguments: &Arguments, run: &Run) -> Answered<Option<Output>> {
    let Arguments { subject, reading, .. } = arguments;
    let form = arguments.form();
    let path = arguments.output.as_deref();
    let mut output =
        if matches!(form, Form::Markdown | Form::Text) { question::open(path, run) } else { run.output(path) }?;
    let conclusion = subject.conclusion.as_ref().map(|path| reading.load_other(path, run.bare_reader())).transpose()?;
    let mut reasoner = arguments.choice.configure(run.reader(reading), reading)?.note_sources(true);
    if let Some(ruleset) = arguments.ruleset {
        reasoner = reasoner.ruleset(ruleset);
    }
    let is_of_triples = subject.triple.is_some() && reading.store.is_none();
    let ontology = if is_of_triples { reasoner.load_triples(reading.inputs())? } else { reading.load(&reasoner)? };
    let mut ontology = ManuallyDrop::new(ontology);
    let origin = if subject.triple.is_some() { "--triple" } else { "--axiom" };
    let triple =
        subject.triple.as_ref().map(|text| ontology.parse_triple(text)).transpose().map_err(with_origin(origin))?;
    let (question, mut topic) = match (&subject.axiom, &conclusion, &triple, subject.unsatisfiable) {
        (Some(axiom), ..) => (Question::Axiom(axiom), Topic::Entailment),
        (_, Some(conclusion), ..) => (Question::Conclusion(conclusion), Topic::Entailment),
        (_, _, Some(triple), _) => (Question::Triple(triple.as_ref()), Topic::Entailment),
        (.., Some(Which::Root)) => (Question::UnsatisfiableRoots, Topic::Unsatisfiable),
        (.., Some(Which::All)) => (Question::Unsatisfiable, Topic::Unsatisfiable),
        _ => (Question::Inconsistency, Topic::Inconsistency),
    };
    let mut found = ManuallyDrop::new(ontology.explain(question, arguments.max.get()).map_err(with_origin(origin))?);
    let started = Instant::now();
    let mut summary = found.summary().clone();
    let mut answer = answer(&found, topic);
    let mut exit = answer.map(|yes| yes || topic == Topic::Unsatisfiable);
    if summary.consistent == Some(false) && topic != Topic::Inconsistency {
        summary.warnings.push("the ontology is inconsistent, so it entails everything".to_owned());
        if topic == Topic::Unsatisfiable {
            topic = Topic::Inconsistency;
            answer = Some(true);
            exit = Some(false);
        }
    }
    let verdict = question::verdict(answer, topic.verdicts());
    match form {
        Form::Ontology(syntax) => {
            if answer != Some(true) || found.all().iter().all(|it| it.justifications.is_empty()) {
                crate::console::say(&verdict, "there is no justification, so nothing was written");
                return Ok((exit, summary, None));
            }
            let left_out = output.write(|out| found.write_ontology(out, syntax))?;
            reading.note_left_out(&left_out, syntax, &mut summary)?;
        }
        Form::Json => {
            let text = format!("{:#}\n", json::document(&found, &verdict));
            watchdog::dismiss();
            output.write(|out| out.write_all(text.as_bytes()).map_err(Error::Output))?;
        }
        _ => question::write(prose::lines(&found, topic, &verdict, form), &mut output)?,
    }
    summary.write_time = started.elapsed();
    Ok((exit, summary, Some(output)))
}

/// Whether all claims hold. For unsatisfiable entities, whether there is one.
fn answer(found: &Explanations<'_>, topic: Topic) -> Option<bool> {
    match (topic, found.all()) {
        (Topic::Unsatisfiable, []) if found.summary().is_complete() => Some(false),
        (Topic::Unsatisfiable, []) => None,
        (Topic::Unsatisfiable, _) => Some(true),
        (_, all) if all.iter().any(|it| it.holds == Some(false)) => Some(false),
        (_, all) if all.iter().all(|it| it.holds.is_some()) => Some(true),
        _ => None,
    }
}

impl Topic {
    fn verdicts(self) -> [&'static str; 2] {
        match self {
            Self::Entailment => ["entailed", "not entailed"],
            Self::Inconsistency => ["inconsistent", "consistent"],
            Self::Unsatisfiable => ["incoherent", "coherent"],
        }
    }
}

impl Arguments {
    fn form(&self) -> Form {
        let path = self.output.as_deref();
        let by_extension =
            || form(&output::extension(path?)?).ok().or_else(|| Syntax::from_path(path?).map(Form::Ontology));
        self.to.or_else(by_extension).unwrap_or(Form::Markdown)
    }
}
