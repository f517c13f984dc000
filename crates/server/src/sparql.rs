//! The SPARQL 1.1 Protocol.

use axum::http::Method;
use axum::response::Response;
use surnia::{Cancellation, Query, Snapshot, SparqlOptions, Update};

use crate::negotiate::{ROWS, TRIPLES};
use crate::refusal::Refusal;
use crate::request::Call;
use crate::stream::Sink;
use crate::{description, results};

const MAX_JOINED: usize = 100;
/// So many patterns are planned in a moment.
const MAX_JOINED_INLINE: usize = 12;

/// The path and the parameters of one of the protocol's two operations.
struct Endpoint {
    path: &'static str,
    default_graphs: &'static str,
    named_graphs: &'static str,
}

const QUERY: Endpoint =
    Endpoint { path: "/sparql", default_graphs: "default-graph-uri", named_graphs: "named-graph-uri" };
const UPDATE: Endpoint =
    Endpoint { path: "/update", default_graphs: "using-graph-uri", named_graphs: "using-named-graph-uri" };

impl Endpoint {
    fn options(&self, call: &Call, max_joined: usize) -> Result<SparqlOptions, Refusal> {
        let mut options = call.app.sparql.clone().base(call.url(self.path)).untrusted(max_joined);
        let default = call.graphs(self.default_graphs)?;
        let named = call.graphs(self.named_graphs)?;
        if !default.is_empty() || !named.is_empty() {
            options = options.graphs(default, named);
        }
        if !call.infers()? {
            options = options.asserted_only();
        }
        Ok(options)
    }
}

/// `/sparql`. It takes updates too, for the clients that know only one URL.
pub(crate) async fn query(mut call: Call) -> Result<Response, Refusal> {
    let is_post = call.head.method == Method::POST;
    if is_post {
        call.read_operation().await?;
    }
    match (call.parameter("query")?, call.parameter("update")?) {
        (Some(_), None) => {}
        (Some(_), Some(_)) => return Err(Refusal::bad("a request has a query or an update, not both")),
        (None, Some(_)) if is_post => {
            call.app.check_writer(&call.head.headers)?;
            return apply(call).await;
        }
        (None, Some(_)) => return Err(Refusal::bad("an update must be sent by POST")),
        (None, None) if is_post => return Err(Refusal::bad("the request has no `query`")),
        (None, None) => return call.read(description::write).await,
    }
    if call.parameter("query")?.is_some_and(Query::is_lightweight)
        && let Some(response) =
            call.read_inline(|snapshot, token, sink| answer(&call, snapshot, MAX_JOINED_INLINE, token, sink))
    {
        return Ok(response);
    }
    call.read(|call, snapshot, sink| answer(call, snapshot, MAX_JOINED, call.alarm.token(), sink)).await
}

fn answer(
    call: &Call,
    snapshot: &Snapshot,
    max_joined: usize,
    token: Cancellation,
    sink: &mut Sink,
) -> Result<(), Refusal> {
    let text = call.parameter("query")?.unwrap_or_default();
    let query = Query::parse_with(text, &QUERY.options(call, max_joined)?).map_err(Refusal::of_sparql)?;
    // A format that cannot be had is refused before the work.
    if query.gives_triples() {
        results::format(call, TRIPLES, sink)?;
    } else {
        results::format(call, ROWS, sink)?;
    }
    let found = snapshot.query(&query.cancellation(token)).map_err(Refusal::of_sparql)?;
    results::write(call, found, sink)
}

/// `/update`.
pub(crate) async fn update(mut call: Call) -> Result<Response, Refusal> {
    call.app.check_writer(&call.head.headers)?;
    call.read_operation().await?;
    apply(call).await
}

async fn apply(call: Call) -> Result<Response, Refusal> {
    call.write(|call, live| {
        let text = call.parameter("update")?.ok_or_else(|| Refusal::bad("the request has no `update`"))?;
        let update = Update::new().sparql_with(text, &UPDATE.options(call, MAX_JOINED)?).map_err(Refusal::of_sparql)?;
        call.apply(live, update)
    })
    .await
}
