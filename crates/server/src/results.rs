//! Writing rows and triples in the format that a client asks for.

use std::io::Write;

use axum::http::header::ACCEPT;
use spareval::{QueryResults, QuerySolutionIter};
use surnia::oxigraph::io::{RdfFormat, RdfSerializer};
use surnia::oxigraph::model::{GraphName, Quad};
use surnia::oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use surnia_syntax::{Cells, CsvWriter, StrictXml, check_xml_predicate};

use crate::negotiate::{self, Offers, ROWS, TRIPLES};
use crate::refusal::Refusal;
use crate::request::Call;
use crate::stream::Sink;

/// The format for an answer, which also becomes the type of the sink.
pub(crate) fn format<T: Copy>(call: &Call, offers: Offers<T>, sink: &mut Sink) -> Result<T, Refusal> {
    let (content_type, format) = negotiate::choose(call.header(ACCEPT), offers)?;
    sink.content_type = Some(content_type);
    Ok(format)
}

pub(crate) fn answer(call: &Call, results: QueryResults<'_>, sink: &mut Sink) -> Result<(), Refusal> {
    match results {
        QueryResults::Boolean(answer) => {
            QueryResultsSerializer::from_format(format(call, ROWS, sink)?).serialize_boolean_to_writer(sink, answer)?;
        }
        QueryResults::Solutions(solutions) => match format(call, ROWS, sink)? {
            xml @ QueryResultsFormat::Xml => rows(xml, solutions, StrictXml(sink))?,
            QueryResultsFormat::Csv => csv(solutions, call.cells()?, sink)?,
            other => rows(other, solutions, sink)?,
        },
        QueryResults::Graph(triples) => {
            let in_default_graph = triples.map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph)));
            quads(format(call, TRIPLES, sink)?, in_default_graph, sink)?;
        }
    }
    Ok(())
}

fn rows(format: QueryResultsFormat, solutions: QuerySolutionIter<'_>, out: impl Write) -> Result<(), Refusal> {
    let serializer = QueryResultsSerializer::from_format(format);
    let mut writer = serializer.serialize_solutions_to_writer(out, solutions.variables().to_vec())?;
    for solution in solutions {
        writer.serialize(&solution?)?;
    }
    writer.finish()?;
    Ok(())
}

fn csv(solutions: QuerySolutionIter<'_>, cells: Cells, out: impl Write) -> Result<(), Refusal> {
    let variables = solutions.variables().to_vec();
    let mut writer = CsvWriter::new(out, &variables, cells)?;
    for solution in solutions {
        let solution = solution?;
        writer.write_row(variables.iter().map(|variable| solution.get(variable)))?;
    }
    Ok(writer.finish()?)
}

pub(crate) fn quads(
    format: RdfFormat,
    quads: impl Iterator<Item = Result<Quad, Refusal>>,
    sink: &mut Sink,
) -> Result<(), Refusal> {
    let is_xml = format == RdfFormat::RdfXml;
    let out: &mut dyn Write = if is_xml { &mut StrictXml(sink) } else { sink };
    let mut writer = RdfSerializer::from_format(format).for_writer(out);
    for quad in quads {
        let quad = quad?;
        is_xml.then(|| check_xml_predicate(quad.predicate.as_ref())).transpose()?;
        writer.serialize_quad(&quad)?;
    }
    writer.finish()?;
    Ok(())
}
