//! The SPARQL 1.1 Graph Store HTTP Protocol. It reads and writes the asserted triples of a graph.

use std::io::Cursor;

use axum::http::{Method, StatusCode};
use axum::response::Response;
use surnia::oxigraph::model::{GraphName, NamedNode};
use surnia::{INFERRED_GRAPH, Input, Snapshot, Syntax};
use surnia_model::{Dataset, Dictionary, TermId, text};
use surnia_store::live::Operation;
use surnia_syntax::ReadOptions;

use crate::negotiate::{QUADS, TRIPLES};
use crate::refusal::Refusal;
use crate::request::{Call, iri};
use crate::results;

/// The graph that a request names, or `None` for all.
fn target(call: &Call) -> Result<Option<GraphName>, Refusal> {
    let path = call.head.uri.path();
    match (path != "/store", call.parameter("graph")?, call.parameter("default")?) {
        (true, None, None) => Ok(Some(iri(&call.url(path))?.into())),
        (false, Some(name), None) => Ok(Some(iri(name)?.into())),
        (false, None, Some(_)) => Ok(Some(GraphName::DefaultGraph)),
        (false, None, None) => Ok(None),
        _ => Err(Refusal::bad("the request names more than one graph")),
    }
}

/// The id of a named graph that has triples.
fn existing(snapshot: &Snapshot, name: &NamedNode) -> Result<TermId, Refusal> {
    let content = snapshot.content();
    let id = content
        .find(&text::of(name))
        .filter(|&id| *name == INFERRED_GRAPH || content.triples_of(Some(id)).next().is_some());
    id.ok_or_else(|| Refusal::new(StatusCode::NOT_FOUND, format_args!("there is no graph {name}")))
}

pub(crate) async fn read(call: Call) -> Result<Response, Refusal> {
    call.read(|call, snapshot, sink| {
        let content = snapshot.content();
        let (graphs, offers) = match target(call)? {
            Some(GraphName::NamedNode(name)) => (vec![Some(existing(snapshot, &name)?)], TRIPLES),
            Some(_) => (vec![None], TRIPLES),
            None => {
                let inferred = call.infers()?.then(|| existing(snapshot, &INFERRED_GRAPH.into())).transpose()?;
                ([None].into_iter().chain(content.graphs().chain(inferred).map(Some)).collect(), QUADS)
            }
        };
        let keeps_names = offers == QUADS;
        let of_graph =
            |graph| content.triples_of(graph).map(move |it| Ok(content.quad(graph.filter(|_| keeps_names), it)));
        results::quads(results::format(call, offers, sink)?, graphs.into_iter().flat_map(of_graph), sink)
    })
    .await
}

pub(crate) async fn write(mut call: Call) -> Result<Response, Refusal> {
    call.app.check_writer(&call.head.headers)?;
    let (method, target) = (call.head.method.clone(), target(&call)?);
    if target.is_none() && method != Method::POST {
        return Err(Refusal::bad("name a graph with ?graph=IRI or ?default"));
    }
    let body = call.body().await?;
    call.write(move |call, snapshot| {
        let (is_for_all, graph) = (target.is_none(), target.unwrap_or_default());
        let (base, found) = match &graph {
            GraphName::NamedNode(name) => (name.as_str().to_owned(), existing(snapshot, name).map(drop)),
            _ => (call.url("/store"), Ok(())),
        };
        if method == Method::DELETE {
            return found.map(|()| (vec![Operation::Clear(graph)], StatusCode::OK));
        }
        let dataset = parse("the body", body.into(), Some(syntax(&call.media_type())?), &base)?;
        if !is_for_all && !dataset.placement.named.is_empty() {
            return Err(Refusal::bad("the body has named graphs; POST it to /store without naming a graph"));
        }
        let status = if found.is_err() && !dataset.triples.is_empty() { StatusCode::CREATED } else { StatusCode::OK };
        let clear = (method == Method::PUT).then(|| Operation::Clear(graph.clone()));
        Ok((clear.into_iter().chain([Operation::Insert(dataset, graph)]).collect(), status))
    })
    .await
}

pub(crate) fn syntax(media_type: &str) -> Result<Syntax, Refusal> {
    let of_rdf = TRIPLES.iter().find(|offer| offer.0 == media_type).map(|offer| offer.1.file_extension());
    let name = of_rdf.or(match media_type {
        "text/owl-functional" => Some("ofn"),
        "application/owl+xml" => Some("owx"),
        "text/owl-manchester" => Some("omn"),
        "text/obo" => Some("obo"),
        _ => None,
    });
    name.and_then(Syntax::from_name).ok_or_else(|| {
        let text = "the Content-Type must be that of an RDF or OWL syntax, such as text/turtle";
        Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, text)
    })
}

/// The triples of a document from the network. Its imports are not followed, so it cannot make the server read a file.
pub(crate) fn parse(name: &str, bytes: Vec<u8>, syntax: Option<Syntax>, base: &str) -> Result<Box<Dataset>, Refusal> {
    // The reader would unpack these, far past the limit on a body.
    if let [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] = bytes[..] {
        return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, format_args!("{name} is compressed")));
    }
    if bytes.trim_ascii().is_empty() {
        return Ok(Box::default());
    }
    let respell = Some(surnia_store::respell as fn(&str) -> _);
    let options = ReadOptions { syntax, base: Some(base), lasting_labels: true, respell, ..ReadOptions::default() };
    let loaded = surnia_syntax::read(vec![Input::reader(name, Cursor::new(bytes))], Dictionary::default(), options);
    let loaded = loaded.map_err(Refusal::bad)?;
    match loaded.documents.iter().flat_map(|document| &document.notes.0).find(|note| note.is_loss) {
        Some(note) => Err(Refusal::bad(format_args!("{name} cannot be read in full: {}: {}", note.kind, note.example))),
        None => Ok(Box::new(loaded.dataset)),
    }
}
