//! Writing rows and triples in the format that a client asks for.

use axum::http::header::ACCEPT;
use surnia::oxigraph::model::GraphName;
use surnia::oxigraph::sparql::QueryResults;
use surnia::oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use surnia::{Cells, write_quads, write_solutions};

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

pub(crate) fn write(call: &Call, results: QueryResults<'_>, sink: &mut Sink) -> Result<(), Refusal> {
    match results {
        QueryResults::Boolean(answer) => {
            QueryResultsSerializer::from_format(format(call, ROWS, sink)?).serialize_boolean_to_writer(sink, answer)?;
            Ok(())
        }
        QueryResults::Solutions(solutions) => {
            let format = format(call, ROWS, sink)?;
            let cells = if format == QueryResultsFormat::Csv { call.cells()? } else { Cells::Verbatim };
            write_solutions(solutions, format, cells, sink).map_err(Refusal::of_sparql)
        }
        QueryResults::Graph(triples) => {
            let quads = triples.map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph)));
            write_quads(quads, format(call, TRIPLES, sink)?, sink).map_err(Refusal::of_sparql)
        }
    }
}
