//! Writing rows and triples in the format that a client asks for.

use axum::http::header::ACCEPT;
use spareval::QueryResults;
use surnia::oxigraph::io::{RdfFormat, RdfSerializer};
use surnia::oxigraph::model::{GraphName, Quad};
use surnia::oxigraph::sparql::results::QueryResultsSerializer;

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
        QueryResults::Solutions(solutions) => {
            let serializer = QueryResultsSerializer::from_format(format(call, ROWS, sink)?);
            let mut writer = serializer.serialize_solutions_to_writer(sink, solutions.variables().to_vec())?;
            for solution in solutions {
                writer.serialize(&solution?)?;
            }
            writer.finish()?;
        }
        QueryResults::Graph(triples) => {
            let in_default_graph = triples.map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph)));
            quads(format(call, TRIPLES, sink)?, in_default_graph, sink)?;
        }
    }
    Ok(())
}

pub(crate) fn quads(
    format: RdfFormat,
    quads: impl Iterator<Item = Result<Quad, Refusal>>,
    sink: &mut Sink,
) -> Result<(), Refusal> {
    let mut writer = RdfSerializer::from_format(format).for_writer(sink);
    for quad in quads {
        writer.serialize_quad(&quad?)?;
    }
    writer.finish()?;
    Ok(())
}
