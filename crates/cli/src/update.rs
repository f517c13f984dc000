//! `surnia update`, `surnia export` and `surnia backup`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use surnia::{Input, Materialization, Reasoner, Summary, Syntax, Update, Updated};

use crate::failure::{Exit, Failure, with_origin};
use crate::options::{self, Reading, Reasoning};
use crate::run::{Outcome, Run};
use crate::{console, output, query};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("change").required(true).multiple(true))]
#[command(mut_args = store_only)]
pub struct Arguments {
    /// Files whose triples are removed, or - for standard input. That comes first
    #[arg(long, value_name = "FILE", num_args = 1.., group = "change")]
    remove: Vec<PathBuf>,
    /// Files whose triples are added, with their imports, or - for standard input
    #[arg(long, value_name = "FILE", num_args = 1.., group = "change")]
    add: Vec<PathBuf>,
    /// A SPARQL update. That comes last
    #[arg(long, value_name = "TEXT", group = "change")]
    sparql: Option<String>,
    /// The file with a SPARQL update, or - for standard input
    #[arg(long, value_name = "FILE", group = "change", conflicts_with = "sparql")]
    update: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    reasoning: Reasoning,
}

#[derive(clap::Args)]
#[command(mut_args = without_files)]
pub struct Export {
    /// The file for the result, in the syntax of its extension, with .gz or .zst to compress [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The syntax of the result: nt, nq, ttl, trig, rdf, jsonld, ofn, owx, omn, obo or json [default: nt]
    #[arg(long, value_name = "SYNTAX", value_parser = options::syntax)]
    to: Option<Syntax>,
    /// Leaves the asserted triples out
    #[arg(long)]
    inferred_only: bool,
    /// Leaves the inferred triples out
    #[arg(long, conflicts_with_all = ["inferred_only", "infer", "ruleset"])]
    no_inference: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    reasoning: Reasoning,
}

#[derive(clap::Args)]
pub struct Backup {
    /// The folder of the store
    #[arg(long, value_name = "DIR")]
    store: PathBuf,
    /// The new or empty folder for the copy, which is a store itself
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
}

/// Makes the shared flags those of a command that needs a store and takes no inputs.
fn store_only(argument: clap::Arg) -> clap::Arg {
    match argument.get_id().as_str() {
        "store" => argument.required(true),
        "inputs" => argument.hide(true),
        _ => argument,
    }
}

/// As [`store_only`], without help for the flags that only concern files.
fn without_files(argument: clap::Arg) -> clap::Arg {
    let is_idle = ["from", "base", "catalog", "fetch_imports"].contains(&argument.get_id().as_str());
    store_only(argument.hide(is_idle))
}

fn store<'a>(reading: &'a Reading, hint: &str) -> Result<&'a Path, Failure> {
    match (reading.inputs.first(), &reading.store) {
        (None, Some(store)) => Ok(store),
        _ => Err(Failure::new("this command takes a store, and no inputs", Some(hint))),
    }
}

pub fn update(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let outcome = query::on_large_stack(|| apply(arguments, &run));
    if let Ok(Updated { added, removed, inferred_added, inferred_removed, full_run_reason, .. }) = &outcome
        && !run.options().quiet
    {
        let change = format!("asserted +{added} -{removed}, inferred +{inferred_added} -{inferred_removed}");
        console::say("updated", &change);
        if let Some(reason) = full_run_reason {
            console::say("full run", reason);
        }
    }
    run.finish(outcome.map(|updated| (updated.summary, None)))
}

fn apply(arguments: &Arguments, run: &Run) -> Result<Updated, Failure> {
    let store = store(&arguments.reading, "name the files with --add or --remove")?;
    let is_stdin = |path: &&PathBuf| path.as_os_str() == "-";
    if arguments.remove.iter().chain(&arguments.add).chain(&arguments.update).filter(is_stdin).count() > 1 {
        return Err(Failure::new("standard input can be read only once", None));
    }
    let inputs = |paths: &[PathBuf]| -> Vec<Input> {
        let input =
            |path| if is_stdin(&path) { Input::reader("standard input", std::io::stdin()) } else { path.into() };
        paths.iter().map(input).collect()
    };
    let mut update = Update::new().remove(inputs(&arguments.remove)).insert(inputs(&arguments.add));
    let (origin, text) = match &arguments.update {
        Some(path) => (path.display().to_string(), Some(query::read(path, "update", arguments.reading.encoding)?)),
        None => ("--sparql".to_owned(), arguments.sparql.clone()),
    };
    if let Some(text) = text {
        update = match &arguments.reading.base {
            Some(base) => update.sparql_with_base(&text, base),
            None => update.sparql(&text),
        }
        .map_err(with_origin(&origin))?;
    }
    on_disk::update(&run.reasoner(&arguments.reading, &arguments.reasoning)?, store, update)
}

pub fn export(arguments: &Export, run: Run) -> Result<Exit, Failure> {
    let outcome = write(arguments, &run);
    run.finish(outcome)
}

fn write(arguments: &Export, run: &Run) -> Outcome {
    let store = store(&arguments.reading, "name the file for the result with -o")?;
    let syntax = output::syntax(arguments.to, arguments.output.as_deref())?;
    let output = run.output(arguments.output.as_deref())?;
    let reasoner = run.reasoner(&arguments.reading, &arguments.reasoning)?;
    let reasoner = if arguments.no_inference { reasoner.without_inference() } else { reasoner };
    let result = on_disk::export(&reasoner, store)?;
    crate::materialize::write(result, arguments.inferred_only, syntax, output, &arguments.reading)
}

pub fn backup(arguments: &Backup, run: Run) -> Result<Exit, Failure> {
    let started = Instant::now();
    let copied = on_disk::back_up(&run.bare_reader(), &arguments.store, &arguments.output);
    // The copy is whole, whatever is amiss with the ontology in it.
    let mut summary = Summary::default();
    summary.write_time = started.elapsed();
    run.finish(copied.map(|_| (summary, None)))
}

#[cfg(feature = "rocksdb")]
mod on_disk {
    use super::*;

    pub fn update(reasoner: &Reasoner, store: &Path, update: Update) -> Result<Updated, Failure> {
        Ok(reasoner.update_directory(store, update)?)
    }

    pub fn export(reasoner: &Reasoner, store: &Path) -> Result<Materialization, Failure> {
        Ok(reasoner.export_directory(store)?)
    }

    pub fn back_up(reasoner: &Reasoner, store: &Path, target: &Path) -> Result<Summary, Failure> {
        Ok(reasoner.back_up_directory(store, target)?)
    }
}

#[cfg(not(feature = "rocksdb"))]
mod on_disk {
    use super::*;

    pub fn update(_: &Reasoner, _: &Path, _: Update) -> Result<Updated, Failure> {
        Err(options::no_store_on_disk())
    }

    pub fn export(_: &Reasoner, _: &Path) -> Result<Materialization, Failure> {
        Err(options::no_store_on_disk())
    }

    pub fn back_up(_: &Reasoner, _: &Path, _: &Path) -> Result<Summary, Failure> {
        Err(options::no_store_on_disk())
    }
}
