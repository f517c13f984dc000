//! The SPARQL 1.1 Protocol.

use axum::http::{Method, StatusCode};
use axum::response::Response;
use surnia::Snapshot;
use surnia_sparql::Update;
use surnia_sparql::{Query, Sender};

use crate::negotiate::{ROWS, TRIPLES};
use crate::refusal::Refusal;
use crate::request::Call;
use crate::stream::Sink;
use crate::{description, remote, results};

const MOST_JOINED: usize = 100;
/// So many are planned in a moment.
const PLAIN_JOINED: usize = 12;

fn check_join(patterns: usize, most: usize) -> Result<(), Refusal> {
    let refusal = || Refusal::bad(format_args!("a group joins {patterns} patterns, past the limit of {most}"));
    if patterns > most { Err(refusal()) } else { Ok(()) }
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
    if call.parameter("query")?.is_some_and(Query::is_plain)
        && let Some(response) = call.read_at_once(|call, snapshot, sink| answer(call, snapshot, sink, PLAIN_JOINED))
    {
        return Ok(response);
    }
    call.read(|call, snapshot, sink| answer(call, snapshot, sink, MOST_JOINED)).await
}

fn answer(call: &Call, snapshot: &Snapshot, sink: &mut Sink, most_joined: usize) -> Result<(), Refusal> {
    let text = call.parameter("query")?.unwrap_or_default();
    let mut query = Query::parse(text, Some(&call.url("/sparql")), Sender::Stranger)?;
    call.graphs(["default-graph-uri", "named-graph-uri"])?.into_iter().for_each(|graphs| query.set_graphs(graphs));
    check_join(query.largest_join(), most_joined)?;
    // A format that cannot be had is refused before the work.
    match query.gives_triples() {
        true => drop(results::format(call, TRIPLES, sink)?),
        false => drop(results::format(call, ROWS, sink)?),
    }
    let found = snapshot.content().query(query, &remote::evaluator(&call.app, Default::default()), call.infers()?)?;
    results::answer(call, found, sink)
}

/// `/update`.
pub(crate) async fn update(mut call: Call) -> Result<Response, Refusal> {
    call.app.check_writer(&call.head.headers)?;
    call.read_operation().await?;
    apply(call).await
}

async fn apply(call: Call) -> Result<Response, Refusal> {
    call.write(|call, snapshot| {
        let text = call.parameter("update")?.ok_or_else(|| Refusal::bad("the request has no `update`"))?;
        let mut update = Update::parse(text, Some(&call.url("/update")))?;
        if call.graphs(["using-graph-uri", "using-named-graph-uri"])?.is_some_and(|graphs| !update.set_graphs(&graphs))
        {
            return Err(Refusal::bad("the graphs are given both as parameters and with USING or WITH"));
        }
        check_join(update.largest_join(), MOST_JOINED)?;
        if !call.infers()? {
            update.hide_inferred();
        }
        let operations = update.0.into_iter().map(|operation| remote::loaded(operation, &call.app.settings, snapshot));
        Ok((operations.collect::<Result<_, _>>()?, StatusCode::OK))
    })
    .await
}
