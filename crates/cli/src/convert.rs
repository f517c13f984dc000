//! `surnia convert`.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::Instant;

use surnia::Syntax;

use crate::failure::{Exit, Failure};
use crate::options::{self, Reading};
use crate::output;
use crate::overwrite::{self, Holds};
use crate::run::{Outcome, Run};

#[derive(clap::Args)]
pub struct Arguments {
    /// The file for the result, in the syntax of its extension, with .gz or .zst to compress [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The syntax of the result: nt, nq, ttl, trig, rdf, jsonld, ofn, owx, omn, obo or json [default: nt]
    #[arg(long, value_name = "SYNTAX", value_parser = options::syntax)]
    to: Option<Syntax>,
    /// Writes the axioms of the imports too, in place of their declarations
    #[arg(long)]
    merge_imports: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let outcome = convert(arguments, &run);
    run.finish(outcome)
}

fn convert(arguments: &Arguments, run: &Run) -> Outcome {
    let syntax = output::syntax(arguments.to, arguments.output.as_deref())?;
    let keeps_graphs = (syntax.has_graphs() || syntax == Syntax::JsonLd) && !arguments.merge_imports;
    let holds = if keeps_graphs { Holds::Quads } else { Holds::Triples };
    let mut output = run.output_holding(arguments.output.as_deref(), holds)?;
    let mut ontology = ManuallyDrop::new(arguments.reading.load(&run.reader(&arguments.reading))?);

    let started = Instant::now();
    let mut summary = ontology.summary().clone();
    let left_out = output.write(|out| {
        if arguments.merge_imports { ontology.write_merged(out, syntax) } else { ontology.write(out, syntax) }
    })?;
    if !left_out.is_empty() {
        overwrite::refuse_in_place(&output)?;
    }
    arguments.reading.note_left_out(&left_out, syntax, &mut summary)?;
    summary.write_time = started.elapsed();
    Ok((summary, Some(output)))
}
