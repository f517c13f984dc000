//! `surnia classify --edges`.

use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::time::Instant;

use surnia::{Edges, Error};

use crate::classify::{self, Form};
use crate::failure::{Exit, Failure, placed};
use crate::output;
use crate::results::is_formula;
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
    let edges = ManuallyDrop::new(edges.map_err(placed("--property"))?);
    if let Some(syntax) = syntax {
        return common.write(edges.inferences(), syntax, output);
    }
    let (started, mut summary) = (Instant::now(), edges.inferences().summary().clone());
    output.write(|out| table(&edges, &mut BufWriter::with_capacity(1 << 16, out)).map_err(Error::Output))?;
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

fn table(edges: &Edges<'_>, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "subject\tpredicate\tobject\tsubject_label\tpredicate_label\tobject_label")?;
    let mut line = String::new();
    for row in edges.labelled() {
        line.clear();
        row.iter().for_each(|(iri, _)| line.extend([iri.as_str(), "\t"]));
        for ((_, label), end) in row.into_iter().zip(['\t', '\t', '\n']) {
            push_cell(&mut line, label.unwrap_or_default());
            line.push(end);
        }
        out.write_all(line.as_bytes())?;
    }
    out.flush()
}

/// A cell has no tab or line end. A quote at its start would let it run on over them, or hide a formula.
fn push_cell(line: &mut String, label: &str) {
    let is_break = |char: char| char.is_control() || matches!(char, '\u{2028}' | '\u{2029}');
    let label = label.trim_start_matches(|char: char| is_break(char) || char.is_whitespace());
    line.extend((is_formula(label) || label.starts_with('"')).then_some('\''));
    label.split(is_break).enumerate().for_each(|(at, part)| line.extend([if at > 0 { " " } else { "" }, part]));
}
