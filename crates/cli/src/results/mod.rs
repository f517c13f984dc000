//! Writing the answer to a query.

mod table;
mod triples;

use std::collections::HashSet;
use std::io::{BufWriter, Write};

use clap::ValueEnum;
use surnia::oxigraph::model::{Term, Triple, Variable};
use surnia::oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use surnia::oxigraph::sparql::{QueryResults, QuerySolution, QuerySolutionIter};
use surnia::{Cells, Error, Syntax};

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
        QueryResults::Solutions(solutions) => write_rows(solutions, format, cells, &mut out)?,
        QueryResults::Graph(answer) => {
            let variables = ["subject", "predicate", "object"].map(Variable::new_unchecked);
            let mut seen = HashSet::new();
            let distinct = triples::relabelled(answer)
                .filter(move |triple| triple.as_ref().map_or(true, |it| seen.insert(it.clone())));
            let row = |it: Triple| vec![Some(it.subject.into()), Some(it.predicate.into()), Some(it.object)];
            let rows = QuerySolutionIter::from_tuples(variables.into(), distinct.map(move |triple| triple.map(row)));
            write_rows(rows, format, cells, &mut out)?;
        }
    }
    out.flush().map_err(Error::Output)
}

fn write_rows(
    solutions: QuerySolutionIter<'_>,
    format: Format,
    cells: Cells,
    out: &mut impl Write,
) -> Result<(), Error> {
    let Some(standard) = format.standard() else {
        let variables = solutions.variables().to_vec();
        let row = |solution: QuerySolution| variables.iter().map(|name| solution.get(name).cloned()).collect();
        return table::write(&variables, solutions.map(|solution| solution.map(row)), out);
    };
    surnia::write_solutions(solutions, standard, cells, &mut *out)?;
    if matches!(format, Format::Json | Format::Xml) {
        writeln!(out).map_err(Error::Output)?;
    }
    Ok(())
}
