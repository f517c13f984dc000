//! Solutions as a table for people.

use std::io::{self, Write};

use surnia::Error;
use surnia::oxigraph::model::vocab::xsd;
use surnia::oxigraph::model::{Term, Variable};
use surnia::oxigraph::sparql::QueryEvaluationError;
use surnia_tables::vocabulary::abbreviate;
use unicode_width::UnicodeWidthStr;

use super::Row;
use crate::console::harmless;

/// The first rows set the widths, so that the rest can be written as they come.
const ROWS_MEASURED: usize = 1000;
/// One long cell does not push all others apart. It is still written whole.
const WIDEST_PADDING: usize = 100;

pub fn write(
    variables: &[Variable],
    rows: impl Iterator<Item = Result<Row, QueryEvaluationError>>,
    out: &mut impl Write,
) -> Result<(), Error> {
    let mut rows =
        rows.map(|row| row.map(|row| row.iter().map(|term| term.as_ref().map(cell).unwrap_or_default()).collect()));
    let first: Vec<Vec<String>> = rows.by_ref().take(ROWS_MEASURED).collect::<Result<_, _>>()?;
    let header: Vec<String> = variables.iter().map(ToString::to_string).collect();
    let width = |column: usize| first.iter().chain([&header]).map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..header.len()).map(|column| width(column).min(WIDEST_PADDING)).collect();
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
    for row in [header, rule].into_iter().chain(first).map(Ok).chain(rows) {
        line(&row?, &widths, out).map_err(Error::Output)?;
    }
    Ok(())
}

fn line(cells: &[String], widths: &[usize], out: &mut impl Write) -> io::Result<()> {
    let padded =
        cells.iter().zip(widths).map(|(cell, width)| cell.clone() + &" ".repeat(width.saturating_sub(cell.width())));
    writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())
}

fn cell(term: &Term) -> String {
    let is_bare = |literal: &surnia::oxigraph::model::Literal| {
        [xsd::INTEGER, xsd::DECIMAL, xsd::BOOLEAN].contains(&literal.datatype())
            && (literal.value().parse::<f64>().is_ok() || literal.value().parse::<bool>().is_ok())
    };
    match term {
        Term::Literal(literal) if is_bare(literal) => literal.value().to_owned(),
        other => harmless(&abbreviate(&other.to_string())),
    }
}
