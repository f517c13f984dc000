//! `surnia classify --edges`.

use std::io::Write;
use std::mem::ManuallyDrop;
use std::time::Instant;

use csv::{QuoteStyle, WriterBuilder};
use surnia::{Edges, Error};
use surnia_syntax::{csv_to_io_error, is_formula};

use crate::classify::{self, Form};
use crate::failure::{Exit, Failure, with_origin};
use crate::output;
use crate::run::{Outcome, Run};

#[derive(clap::Args)]
#[group(id = "edge-options")]
pub struct Arguments {
    /// Writes a triple `A r B` for each entailed `A SubClassOf r some B`, in place of the hierarchies
    #[arg(long)]
    edges: bool,
    /// An object property for the edges, by its name, label or IRI. Give it once for each [default: all]
    #[arg(long, value_name = "NAME", requires = "edges")]
    property: Vec<String>,
    #[command(flatten)]
    common: classify::Arguments,
}

pub fn classify(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    if !arguments.edges {
        return classify::classify(&arguments.common, run);
    }
    let outcome = edges(arguments, &run);
    run.finish(outcome)
}

fn edges(Arguments { property, common, .. }: &Arguments, run: &Run) -> Outcome {
    let extension = common.output.as_deref().and_then(output::extension);
    let syntax = match (common.to, extension.as_deref()) {
        (Some(Form::Table), _) | (None, Some("tsv")) => None,
        _ => Some(common.syntax()?.filter(|syntax| syntax.is_rdf()).ok_or_else(|| {
            Failure::new(
                "edges are plain triples, and no axioms",
                Some("write them as nt, nq, ttl, trig, rdf, jsonld or tsv"),
            )
        })?),
    };
    let mut output = run.output(common.output.as_deref())?;
    let mut ontology = run.ontology(&common.reading, &common.choice)?;
    let names: Vec<_> = property.iter().map(|name| as_name(name)).collect();
    let edges = ontology.edges(&Vec::from_iter(names.iter().map(String::as_str)), common.extent());
    let edges = ManuallyDrop::new(edges.map_err(with_origin("--property"))?);
    if let Some(syntax) = syntax {
        return common.write(edges.inferences(), syntax, output);
    }
    let started = Instant::now();
    let mut summary = edges.inferences().summary().clone();
    output.write(|out| table(&edges, out).map_err(csv_to_io_error).map_err(Error::Output))?;
    summary.write_time = started.elapsed();
    Ok((summary, Some(output)))
}

/// The flag holds one name, so an IRI needs no brackets there and a label no quotes.
fn as_name(text: &str) -> String {
    match text.trim() {
        text if text.starts_with(['<', '\'']) => text.to_owned(),
        text if text.contains("://") || text.starts_with("urn:") => format!("<{text}>"),
        text if text.contains(' ') => format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'")),
        text => text.to_owned(),
    }
}

/// TSV has no quoting, so that a line is a row and a tab ends a cell.
fn table(edges: &Edges<'_>, out: impl Write) -> csv::Result<()> {
    let mut writer =
        WriterBuilder::new().delimiter(b'\t').quote_style(QuoteStyle::Never).buffer_capacity(1 << 16).from_writer(out);
    writer.write_record(["subject", "predicate", "object", "subject_label", "predicate_label", "object_label"])?;
    let mut cell = String::new();
    for row in edges.labelled() {
        for (iri, _) in &row {
            writer.write_field(iri.as_str())?;
        }
        for (_, label) in row {
            fill_cell(&mut cell, label.unwrap_or_default());
            writer.write_field(&cell)?;
        }
        writer.write_record(None::<&str>)?;
    }
    Ok(writer.flush()?)
}

/// A cell has no tab or line end. A quote at its start would let it run on over them, or hide a formula.
fn fill_cell(cell: &mut String, label: &str) {
    let is_break = |char: char| char.is_control() || matches!(char, '\u{2028}' | '\u{2029}');
    let label = label.trim_start_matches(|char: char| is_break(char) || char.is_whitespace());
    cell.clear();
    if is_formula(label) || label.starts_with('"') {
        cell.push('\'');
    }
    cell.extend(label.chars().map(|char| if is_break(char) { ' ' } else { char }));
}
