//! `surnia classify` and `surnia realize`.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::Instant;

use surnia::{Extent, Inferences, Syntax};

use crate::failure::{Exit, Failure};
use crate::options::{self, Choice, Reading};
use crate::output::{self, Output};
use crate::run::{Outcome, Run};

#[derive(clap::Args)]
pub struct Arguments {
    /// The file for the result, in the syntax of its extension, with .gz or .zst to compress [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The syntax of the result: nt, nq, ttl, trig, rdf, jsonld, ofn, owx, omn, obo or json; for classify, tree; for
    /// edges, tsv [default: nt]
    #[arg(long, value_name = "SYNTAX", value_parser = form)]
    pub to: Option<Form>,
    /// Writes all that holds, and not only what is direct
    #[arg(long)]
    indirect: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Clone, Copy)]
pub enum Form {
    Tree,
    Table,
    Syntax(Syntax),
}

fn form(name: &str) -> Result<Form, String> {
    match name {
        "tree" => Ok(Form::Tree),
        "tsv" => Ok(Form::Table),
        _ => options::syntax(name).map(Form::Syntax).map_err(|known| format!("{known}; classify also writes a tree")),
    }
}

pub fn classify(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let outcome = hierarchies(arguments, &run);
    run.finish(outcome)
}

pub fn realize(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let outcome = types(arguments, &run);
    run.finish(outcome)
}

fn hierarchies(arguments: &Arguments, run: &Run) -> Outcome {
    let syntax = arguments.syntax()?;
    if syntax.is_none() && arguments.indirect {
        return Err(Failure::new("a tree shows the direct hierarchy", Some("leave out --indirect")));
    }
    let mut output = run.output(arguments.output.as_deref())?;
    let mut ontology = run.ontology(&arguments.reading, &arguments.choice)?;
    let classification = ManuallyDrop::new(ontology.classify(arguments.extent())?);
    if let Some(syntax) = syntax {
        return arguments.write(classification.inferences(), syntax, output);
    }
    let started = Instant::now();
    let mut summary = classification.inferences().summary().clone();
    output.write(|out| classification.write_tree(out))?;
    summary.write_time = started.elapsed();
    Ok((summary, Some(output)))
}

fn types(arguments: &Arguments, run: &Run) -> Outcome {
    let syntax = arguments.syntax()?.ok_or_else(|| Failure::new("only classify writes a tree", None))?;
    let output = run.output(arguments.output.as_deref())?;
    let mut ontology = run.ontology(&arguments.reading, &arguments.choice)?;
    arguments.write(&ManuallyDrop::new(ontology.realize(arguments.extent())?), syntax, output)
}

impl Arguments {
    pub fn extent(&self) -> Extent {
        if self.indirect { Extent::Indirect } else { Extent::Direct }
    }

    /// `None` is a tree.
    pub fn syntax(&self) -> Result<Option<Syntax>, Failure> {
        match self.to {
            Some(Form::Tree) => Ok(None),
            Some(Form::Table) => Err(Failure::new("only `classify --edges` writes a table", None)),
            Some(Form::Syntax(syntax)) => Ok(Some(syntax)),
            None => output::syntax(None, self.output.as_deref()).map(Some),
        }
    }

    pub fn write(&self, inferences: &Inferences<'_>, syntax: Syntax, mut output: Output) -> Outcome {
        let started = Instant::now();
        let mut summary = inferences.summary().clone();
        let left_out = output.write(|out| inferences.write(out, syntax))?;
        self.reading.note_left_out(&left_out, syntax, &mut summary)?;
        summary.write_time = started.elapsed();
        Ok((summary, Some(output)))
    }
}
