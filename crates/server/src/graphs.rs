//! The SPARQL 1.1 Graph Store HTTP Protocol. It reads and writes the asserted triples of a graph.

use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use surnia::oxigraph::model::{BlankNode, GraphName, NamedNode};
use surnia::{INFERRED_GRAPH, Snapshot, Syntax};
use surnia_sparql::Operation;
use surnia_tables::{TermId, text};

use crate::documents::{self, Document};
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
    let documents = if method == Method::DELETE { Vec::new() } else { documents::of_body(&mut call).await? };
    // The protocol gives triples that are posted to the store itself a new graph. Quads name their own.
    let has_only_triples = |it: &Document| it.syntax.is_some_and(|it| it != Syntax::JsonLd && !it.has_graphs());
    let location = match target.is_none() && documents.iter().all(has_only_triples) {
        true => Some(iri(&call.url(&format!("/store/{}", BlankNode::default().as_str())))?),
        false => None,
    };
    let target = target.or(location.clone().map(Into::into));
    let written = call.write(move |call, snapshot| {
        let (is_for_all, graph) = (target.is_none(), target.unwrap_or_default());
        let (base, found) = match &graph {
            GraphName::NamedNode(name) => (name.as_str().to_owned(), existing(snapshot, name).map(drop)),
            _ => (call.url("/store"), Ok(())),
        };
        if method == Method::DELETE {
            return found.map(|()| (vec![Operation::Clear(graph)], StatusCode::OK));
        }
        let datasets =
            documents.into_iter().map(|it| documents::parse(it, &base, snapshot)).collect::<Result<Vec<_>, _>>()?;
        if !is_for_all && datasets.iter().any(|dataset| !dataset.placement.named.is_empty()) {
            return Err(Refusal::bad("the body has named graphs; POST it to /store without naming a graph"));
        }
        let is_new = found.is_err() && datasets.iter().any(|dataset| !dataset.triples.is_empty());
        let clear = (method == Method::PUT).then(|| Operation::Clear(graph.clone()));
        let insertions = datasets.into_iter().map(|dataset| Operation::Insert(dataset, graph.clone()));
        Ok((clear.into_iter().chain(insertions).collect(), if is_new { StatusCode::CREATED } else { StatusCode::OK }))
    });
    let response = written.await?;
    Ok(match location.filter(|_| response.status() == StatusCode::CREATED) {
        Some(graph) => ([(header::LOCATION, graph.into_string())], response).into_response(),
        None => response,
    })
}
