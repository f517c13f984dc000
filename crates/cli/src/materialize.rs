//! `surnia materialize`.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::Instant;

use surnia::{Materialization, Syntax};

use crate::failure::{Exit, Failure};
use crate::options::{self, Reading, Reasoning};
use crate::output::{self, Output};
use crate::run::{Outcome, Run};

#[derive(clap::Args)]
pub struct Arguments {
    /// The file for the result, in the syntax of its extension, with .gz or .zst to compress [default: standard output]
    #[arg(long, short, value_name = "FILE", conflicts_with = "store")]
    output: Option<PathBuf>,
    /// The syntax of the result: nt, nq, ttl, trig, rdf, jsonld, ofn, owx, omn, obo or json [default: nt]
    #[arg(long, value_name = "SYNTAX", value_parser = options::syntax, conflicts_with = "store")]
    to: Option<Syntax>,
    /// Leaves the asserted triples out
    #[arg(long, conflicts_with = "store")]
    inferred_only: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    reasoning: Reasoning,
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let outcome = materialize(arguments, &run);
    run.finish(outcome)
}

fn materialize(arguments: &Arguments, run: &Run) -> Outcome {
    let (reasoner, inputs) = (run.reasoner(&arguments.reading, &arguments.reasoning)?, arguments.reading.inputs());
    match &arguments.reading.store {
        #[cfg(feature = "rocksdb")]
        Some(store) => return Ok((reasoner.materialize_into_directory(store, inputs)?, None)),
        #[cfg(not(feature = "rocksdb"))]
        Some(_) => return Err(options::no_store_on_disk()),
        None => {}
    }
    let syntax = output::syntax(arguments.to, arguments.output.as_deref())?;
    let output = run.output(arguments.output.as_deref())?;
    write(reasoner.materialize(inputs)?, arguments.inferred_only, syntax, output, &arguments.reading)
}

pub fn write(
    result: Materialization,
    inferred_only: bool,
    syntax: Syntax,
    mut output: Output,
    reading: &Reading,
) -> Outcome {
    // The process ends next, which frees the memory faster.
    let (result, started) = (ManuallyDrop::new(result), Instant::now());
    let left_out = output
        .write(|out| if inferred_only { result.write_inferred(out, syntax) } else { result.write(out, syntax) })?;
    let mut summary = result.summary().clone();
    reading.note_left_out(&left_out, syntax, &mut summary)?;
    summary.write_time = started.elapsed();
    Ok((summary, Some(output)))
}
