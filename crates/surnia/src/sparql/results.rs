//! Writing rows and triples while they come.

use std::io::Write;

use oxigraph::io::{RdfFormat, RdfSerializer};
use oxigraph::model::Quad;
use oxigraph::sparql::QuerySolutionIter;
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use surnia_syntax::{CsvWriter, StrictXml, check_xml_predicate};

use crate::{Cells, Error};

/// Writes the rows of a `SELECT` while they come. `out` should have a buffer.
///
/// Unlike oxigraph's serializer, it quotes each cell of CSV that needs it, and treats formulas there as `cells` says.
/// What XML has no form for is an [`Error::Output`] of the kind [`InvalidData`](std::io::ErrorKind::InvalidData).
///
/// ```
/// use surnia::oxigraph::sparql::{QueryResults, results::QueryResultsFormat};
/// use surnia::{Cells, Input, Reasoner, write_solutions};
///
/// let result = Reasoner::new().materialize([Input::text("<urn:a,b> <urn:p> '=A1' .")])?;
/// let QueryResults::Solutions(rows) = result.query(&"SELECT ?s ?o { ?s ?p ?o }".parse()?)? else { unreachable!() };
/// let mut csv = Vec::new();
/// write_solutions(rows, QueryResultsFormat::Csv, Cells::Guarded, &mut csv)?;
/// assert_eq!(csv, b"s,o\r\n\"urn:a,b\",'=A1\r\n");
/// # Ok::<(), surnia::Error>(())
/// ```
pub fn write_solutions(
    solutions: QuerySolutionIter<'_>,
    format: QueryResultsFormat,
    cells: Cells,
    out: impl Write,
) -> Result<(), Error> {
    match format {
        QueryResultsFormat::Csv => write_csv(solutions, cells, out),
        QueryResultsFormat::Xml => serialize_solutions(solutions, format, StrictXml(out)),
        _ => serialize_solutions(solutions, format, out),
    }
}

fn serialize_solutions(
    solutions: QuerySolutionIter<'_>,
    format: QueryResultsFormat,
    out: impl Write,
) -> Result<(), Error> {
    let serializer = QueryResultsSerializer::from_format(format);
    let variables = solutions.variables().to_vec();
    let mut writer = serializer.serialize_solutions_to_writer(out, variables).map_err(Error::Output)?;
    for solution in solutions {
        writer.serialize(&solution?).map_err(Error::Output)?;
    }
    writer.finish().map(drop).map_err(Error::Output)
}

fn write_csv(solutions: QuerySolutionIter<'_>, cells: Cells, out: impl Write) -> Result<(), Error> {
    let variables = solutions.variables().to_vec();
    let mut writer = CsvWriter::new(out, &variables, cells).map_err(Error::Output)?;
    for solution in solutions {
        let solution = solution?;
        writer.write_row(variables.iter().map(|variable| solution.get(variable))).map_err(Error::Output)?;
    }
    writer.finish().map_err(Error::Output)
}

/// As [`write_solutions`], for quads. RDF/XML also has no form for a predicate such as `<urn:1>`.
///
/// ```
/// use surnia::oxigraph::{io::RdfFormat, model::GraphName, sparql::QueryResults};
/// use surnia::{Input, Reasoner, write_quads};
///
/// let result = Reasoner::new().materialize([Input::text("<urn:a> <urn:1> <urn:b> .")])?;
/// let QueryResults::Graph(triples) = result.query(&"DESCRIBE <urn:a>".parse()?)? else { unreachable!() };
/// let quads = triples.map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph)));
/// assert!(write_quads(quads, RdfFormat::RdfXml, Vec::new()).is_err());
/// # Ok::<(), surnia::Error>(())
/// ```
pub fn write_quads(
    quads: impl IntoIterator<Item = Result<Quad, Error>>,
    format: RdfFormat,
    mut out: impl Write,
) -> Result<(), Error> {
    let is_xml = format == RdfFormat::RdfXml;
    let out: &mut dyn Write = if is_xml { &mut StrictXml(out) } else { &mut out };
    let mut writer = RdfSerializer::from_format(format).for_writer(out);
    for quad in quads {
        let quad = quad?;
        if is_xml {
            check_xml_predicate(quad.predicate.as_ref()).map_err(Error::Output)?;
        }
        writer.serialize_quad(&quad).map_err(Error::Output)?;
    }
    writer.finish().map(drop).map_err(Error::Output)
}
