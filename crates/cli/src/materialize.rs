//! `surnia materialize`.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use surnia::{Materialization, Syntax};

use crate::failure::{Exit, Failure};
use crate::options::{self, Reading, Reasoning};
use crate::output::{self, Output};
use crate::overwrite::{self, Holds};
use crate::run::{Outcome, Run};

#[derive(clap::Args)]
pub struct Arguments {
    /// The file for the result, in the syntax of its extension, with .gz or .zst to compress [default: standard output]
    #[arg(long, short, value_name = "FILE", conflicts_with = "store")]
    pub output: Option<PathBuf>,
    /// The syntax of the result: nt, nq, ttl, trig, rdf, jsonld, ofn, owx, omn, obo or json [default: nt]
    #[arg(long, value_name = "SYNTAX", value_parser = options::syntax, conflicts_with = "store")]
    pub to: Option<Syntax>,
    /// Leaves the asserted triples out
    #[arg(long, conflicts_with = "store")]
    pub inferred_only: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub reasoning: Reasoning,
    #[command(flatten)]
    pub cluster: Cluster,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Cluster")]
pub struct Cluster {
    /// Runs as one process of a cluster, which reads and writes its share. FILE has a host:port on each line. The ports
    /// are for a trusted network
    #[arg(long, value_name = "FILE", requires = "process", conflicts_with = "store")]
    hosts: Option<PathBuf>,
    /// Which of the hosts this process is, from 0
    #[arg(long, value_name = "N", requires = "hosts")]
    process: Option<usize>,
    /// How long another process may take to start, and how long it may be silent
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = options::seconds, requires = "hosts")]
    pub peer_timeout: Duration,
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    match arguments.cluster.hosts.as_deref().zip(arguments.cluster.process) {
        #[cfg(feature = "cluster")]
        Some((hosts, process)) => return crate::cluster::run(arguments, hosts, process, run),
        #[cfg(not(feature = "cluster"))]
        Some(_) => {
            return Err(Failure::new(
                "this build cannot run as a cluster",
                Some("build it with the feature `cluster`"),
            ));
        }
        None => {}
    }
    let outcome = materialize(arguments, &run);
    run.finish(outcome)
}

fn materialize(arguments: &Arguments, run: &Run) -> Outcome {
    let reasoner = run.reasoner(&arguments.reading, &arguments.reasoning)?;
    let inputs = arguments.reading.inputs();
    match &arguments.reading.store {
        #[cfg(feature = "rocksdb")]
        Some(store) => return Ok((reasoner.materialize_into_directory(store, inputs)?, None)),
        #[cfg(not(feature = "rocksdb"))]
        Some(_) => return Err(options::no_store_on_disk()),
        None => {}
    }
    let syntax = output::syntax(arguments.to, arguments.output.as_deref())?;
    let asserted = if syntax.has_graphs() { Holds::Quads } else { Holds::Triples };
    let holds = if arguments.inferred_only { Holds::Nothing } else { asserted };
    let output = run.output_holding(arguments.output.as_deref(), holds)?;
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
    let result = ManuallyDrop::new(result);
    let started = Instant::now();
    let left_out = output
        .write(|out| if inferred_only { result.write_inferred(out, syntax) } else { result.write(out, syntax) })?;
    if !left_out.is_empty() {
        overwrite::refuse_in_place(&output)?;
    }
    let mut summary = result.summary().clone();
    reading.note_left_out(&left_out, syntax, &mut summary)?;
    summary.write_time = started.elapsed();
    Ok((summary, Some(output)))
}
