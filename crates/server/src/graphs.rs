//! The SPARQL 1.1 Graph Store HTTP Protocol. It reads and writes the asserted triples of a graph.

use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::response::Response;
use surnia::oxigraph::model::{BlankNode, GraphName, NamedNode, NamedOrBlankNode, Triple};
use surnia::{INFERRED_GRAPH, InternedTerm, Live, Scope, Snapshot, Update, write_quads};

use crate::documents::{self, Upload};
use crate::negotiate::{QUADS, TRIPLES};
use crate::refusal::Refusal;
use crate::request::{Call, iri};
use crate::results;
use crate::stream::Sink;

/// The graph that a request names, or `None` for the whole store.
fn target(call: &Call) -> Result<Option<GraphName>, Refusal> {
    match (call.head.uri.path(), call.parameter("graph")?, call.parameter("default")?) {
        ("/store", None, None) => Ok(None),
        ("/store", Some(name), None) => Ok(Some(iri(name)?.into())),
        ("/store", None, Some(_)) => Ok(Some(GraphName::DefaultGraph)),
        (path, None, None) => Ok(Some(iri(&call.url(path))?.into())),
        _ => Err(Refusal::bad("the request names more than one graph")),
    }
}

/// The triples of a graph, if it exists. A named graph exists while it has a triple.
fn scope<'a>(snapshot: &'a Snapshot, graph: &GraphName) -> Result<Scope<'a>, Refusal> {
    match graph {
        GraphName::DefaultGraph => Ok(Scope::DefaultGraph),
        GraphName::NamedNode(name) if *name == INFERRED_GRAPH => Ok(Scope::Inferred),
        _ => snapshot
            .find(&graph.to_string())
            .map(Scope::NamedGraph)
            .filter(|&scope| snapshot.triples([None; 3], scope).next().is_some())
            .ok_or_else(|| Refusal::new(StatusCode::NOT_FOUND, format_args!("there is no graph {graph}"))),
    }
}

pub(crate) fn triple(terms: [InternedTerm<'_>; 3]) -> Triple {
    let [subject, predicate, object] = terms.map(InternedTerm::to_term);
    Triple::from_terms(subject, predicate, object).expect("a snapshot holds legal RDF")
}

pub(crate) async fn read(call: Call) -> Result<Response, Refusal> {
    call.read(write_graphs).await
}

fn write_graphs(call: &Call, snapshot: &Snapshot, sink: &mut Sink) -> Result<(), Refusal> {
    // Each graph, with the name that it has in the answer.
    let mut graphs = Vec::new();
    let offers = if let Some(graph) = target(call)? {
        graphs.push((scope(snapshot, &graph)?, GraphName::DefaultGraph));
        TRIPLES
    } else {
        graphs.push((Scope::DefaultGraph, GraphName::DefaultGraph));
        for name in snapshot.graph_names() {
            let node = NamedOrBlankNode::try_from(name.to_term()).expect("no literal names a graph");
            graphs.push((Scope::NamedGraph(name), node.into()));
        }
        if call.infers()? {
            graphs.push((Scope::Inferred, INFERRED_GRAPH.into()));
        }
        QUADS
    };
    let quads = graphs.iter().flat_map(|(scope, name)| {
        snapshot.triples([None; 3], *scope).map(|terms| Ok(triple(terms).in_graph(name.clone())))
    });
    Ok(write_quads(quads, results::format(call, offers, sink)?, sink)?)
}

pub(crate) async fn write(mut call: Call) -> Result<Response, Refusal> {
    call.app.check_writer(&call.head.headers)?;
    match (call.head.method.clone(), target(&call)?) {
        (Method::POST, None) => {
            let uploads = documents::of_body(&mut call).await?;
            call.write(|call, live| post_to_store(call, live, uploads)).await
        }
        (_, None) => Err(Refusal::bad("name a graph with ?graph=IRI or ?default")),
        (Method::DELETE, Some(graph)) => call.write(|call, live| delete(call, live, graph)).await,
        (method, Some(graph)) => {
            let uploads = documents::of_body(&mut call).await?;
            let start = if method == Method::PUT { Update::new().clear(graph.clone()) } else { Update::new() };
            call.write(move |call, live| insert(call, live, start, uploads, &graph)).await
        }
    }
}

fn delete(call: &Call, live: &Live, graph: GraphName) -> Result<Response, Refusal> {
    scope(&live.snapshot(), &graph)?;
    call.apply(live, Update::new().clear(graph))
}

/// The protocol gives triples that are posted to the store itself a new graph. Quads name their own.
fn post_to_store(call: &Call, live: &Live, uploads: Vec<Upload>) -> Result<Response, Refusal> {
    if uploads.iter().all(Upload::has_only_triples) {
        let graph: NamedNode = iri(&call.url(&format!("/store/{}", BlankNode::default().as_str())))?;
        let location = HeaderValue::from_str(graph.as_str()).map_err(Refusal::failed)?;
        let mut response = insert(call, live, Update::new(), uploads, &graph.into())?;
        if response.status() == StatusCode::CREATED {
            response.headers_mut().insert(header::LOCATION, location);
        }
        return Ok(response);
    }
    let mut update = Update::new();
    for upload in uploads {
        update = update.insert_document(upload.parse(&call.url("/store"), &live.snapshot())?, GraphName::DefaultGraph);
    }
    call.apply(live, update)
}

/// Applies `update`, and in the same step adds some documents to a graph.
fn insert(
    call: &Call,
    live: &Live,
    mut update: Update,
    uploads: Vec<Upload>,
    graph: &GraphName,
) -> Result<Response, Refusal> {
    let before = live.snapshot();
    let base = match graph {
        GraphName::NamedNode(name) => name.as_str().to_owned(),
        _ => call.url("/store"),
    };
    for upload in uploads {
        let document = upload.parse(&base, &before)?;
        if document.has_named_graphs() {
            return Err(Refusal::bad("the body has named graphs; POST it to /store without naming a graph"));
        }
        update = update.insert_document(document, graph.clone());
    }
    let mut response = call.apply(live, update)?;
    // This request has the permit to write, so no other write has come between.
    if scope(&before, graph).is_err() && scope(&live.snapshot(), graph).is_ok() {
        *response.status_mut() = StatusCode::CREATED;
    }
    Ok(response)
}
