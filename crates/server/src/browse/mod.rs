//! The web page, and the routes under `/api` that only it uses.

mod classes;
mod entity;
mod names;
mod vocabulary;
mod why;

use std::io::Write;
use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get};
use serde_json::{Value, json};
use surnia::{InternedTerm, Snapshot};

use crate::refusal::Refusal;
use crate::request::Call;
use crate::{App, Shared, Source};

pub(crate) fn routes() -> Router<Arc<App>> {
    let file = |media_type: &str, content: &'static str| {
        let content_type = [(header::CONTENT_TYPE, format!("{media_type}; charset=utf-8"))];
        get(async move || (content_type, content))
    };
    let script = |content| file("text/javascript", content);
    Router::new()
        .route("/", file("text/html", include_str!("../../page/index.html")))
        .route("/page/style.css", file("text/css", include_str!("../../page/style.css")))
        .route("/page/icon.svg", file("image/svg+xml", include_str!("../../page/icon.svg")))
        .route("/page/main.js", script(include_str!("../../page/main.js")))
        .route("/page/parts.js", script(include_str!("../../page/parts.js")))
        .route("/page/query.js", script(include_str!("../../page/query.js")))
        .route("/page/tree.js", script(include_str!("../../page/tree.js")))
        .route("/page/entity.js", script(include_str!("../../page/entity.js")))
        .route("/health", get(health))
        .route("/api/classes", api(classes::below))
        .route("/api/search", api(classes::search))
        .route("/api/entity", api(entity::describe))
        .route("/api/why", api(why::explain))
}

fn api(work: fn(&Call, &Snapshot) -> Result<Value, Refusal>) -> MethodRouter<Arc<App>> {
    get(move |call: Call| {
        call.read(move |call, snapshot, sink| {
            sink.content_type = Some("application/json".to_owned());
            Ok(write!(sink, "{}", work(call, snapshot)?)?)
        })
    })
}

/// It needs no permit, so it answers on a busy server.
async fn health(State(app): Shared) -> Response {
    let snapshot = app.snapshot();
    let summary = snapshot.summary();
    let report = json!({
        "status": "ok",
        "version": env!("CARGO_PKG_VERSION"),
        "writable": matches!(app.source, Source::Live(..)),
        "consistent": summary.consistent,
        "complete": summary.is_complete(),
        "gaps": summary.gaps,
        "gap_codes": Vec::from_iter(summary.typed_gaps().iter().map(|gap| gap.kind.code())),
        "clashes": Vec::from_iter(summary.clashes.iter().take(10).map(ToString::to_string)),
        "input_triples": summary.input_triples,
        "inferred_triples": summary.inferred_triples,
        "requests": app.requests(),
    });
    ([(header::CONTENT_TYPE, "application/json")], format!("{report}\n")).into_response()
}

/// The term that a parameter has in N-Triples form.
fn term<'a>(call: &Call, snapshot: &'a Snapshot, name: &str) -> Result<InternedTerm<'a>, Refusal> {
    let text = call.parameter(name)?.ok_or_else(|| Refusal::bad(format_args!("the request has no `{name}`")))?;
    snapshot.find(text).ok_or_else(|| Refusal::new(StatusCode::NOT_FOUND, format_args!("no triple has {text}")))
}
