//! Writing the answer to a query.

mod table;
mod triples;

use std::collections::HashSet;
use std::io::{BufWriter, Write};

use clap::ValueEnum;
use surnia::oxigraph::model::{Term, Triple, Variable};
use surnia::oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use surnia::oxigraph::sparql::{QueryEvaluationError, QueryResults, QuerySolution};
use surnia::{Error, Syntax};
use surnia_syntax::{Cells, CsvWriter};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    Xml,
}

impl Format {
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "srj" => Some(Self::Json),
            "srx" => Some(Self::Xml),
            name => Self::from_str(name, true).ok(),
        }
    }

    fn standard(self) -> Option<QueryResultsFormat> {
        match self {
            Self::Table => None,
            Self::Csv => Some(QueryResultsFormat::Csv),
            Self::Tsv => Some(QueryResultsFormat::Tsv),
            Self::Json => Some(QueryResultsFormat::Json),
            Self::Xml => Some(QueryResultsFormat::Xml),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Layout {
    Rows { format: Format, cells: Cells },
    Triples(Syntax),
}

type Row = Vec<Option<Term>>;

pub fn write(answer: QueryResults<'_>, layout: Layout, out: &mut (dyn Write + Send)) -> Result<(), Error> {
    let (format, cells) = match layout {
        Layout::Rows { format, cells } => (format, cells),
        Layout::Triples(syntax) => {
            let QueryResults::Graph(answer) = answer else { unreachable!("the layout was chosen for the query") };
            return triples::write(triples::relabelled(answer), syntax, out);
        }
    };
    let mut out = BufWriter::with_capacity(1 << 16, out);
    match answer {
        QueryResults::Boolean(answer) => match format.standard() {
            Some(format @ (QueryResultsFormat::Json | QueryResultsFormat::Xml)) => {
                QueryResultsSerializer::from_format(format)
                    .serialize_boolean_to_writer(&mut out, answer)
                    .and_then(|out| writeln!(out))
            }
            _ => writeln!(out, "{answer}"),
        }
        .map_err(Error::Output)?,
        QueryResults::Solutions(solutions) => {
            let variables = solutions.variables().to_vec();
            let row = |solution: QuerySolution| variables.iter().map(|name| solution.get(name).cloned()).collect();
            write_rows(&variables, solutions.map(|solution| solution.map(row)), format, cells, &mut out)?;
        }
        QueryResults::Graph(answer) => {
            let variables = ["subject", "predicate", "object"].map(Variable::new_unchecked);
            let mut seen = HashSet::new();
            let distinct =
                triples::relabelled(answer).filter(|triple| triple.as_ref().map_or(true, |it| seen.insert(it.clone())));
            let row = |it: Triple| vec![Some(it.subject.into()), Some(it.predicate.into()), Some(it.object)];
            write_rows(&variables, distinct.map(|triple| triple.map(row)), format, cells, &mut out)?;
        }
    }
    out.flush().map_err(Error::Output)
}

fn write_rows(
    variables: &[Variable],
    rows: impl Iterator<Item = Result<Row, QueryEvaluationError>>,
    format: Format,
    cells: Cells,
    out: &mut impl Write,
) -> Result<(), Error> {
    if format == Format::Csv {
        let mut writer = CsvWriter::new(out, variables, cells).map_err(Error::Output)?;
        for row in rows {
            writer.write_row(row?.iter().map(Option::as_ref)).map_err(Error::Output)?;
        }
        return writer.finish().map_err(Error::Output);
    }
    let Some(standard) = format.standard() else { return table::write(variables, rows, out) };
    let out: &mut dyn Write = if format == Format::Xml { &mut surnia_syntax::StrictXml(out) } else { out };
    let serializer = QueryResultsSerializer::from_format(standard);
    let mut writer = serializer.serialize_solutions_to_writer(out, variables.to_vec()).map_err(Error::Output)?;
    for row in rows {
        let row = row?;
        let bound = variables.iter().zip(&row).filter_map(|(variable, term)| Some((variable, term.as_ref()?)));
        writer.serialize(bound).map_err(Error::Output)?;
    }
    let out = writer.finish().map_err(Error::Output)?;
    if matches!(format, Format::Json | Format::Xml) {
        writeln!(out).map_err(Error::Output)?;
    }
    Ok(())
}
