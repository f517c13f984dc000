//! `LOAD` and `SERVICE`. Neither reaches a URL that was not allowed, and neither follows a redirect.

use std::io::Cursor;
use std::sync::{Arc, Mutex};

use axum::http::StatusCode;
use oxiri::Iri;
use spareval::{DefaultServiceHandler, QueryEvaluationError, QueryEvaluator, QuerySolutionIter};
use spargebra::algebra::GraphPattern;
use spargebra::term::{self, NamedNode};
use spargebra::{GraphUpdateOperation, Query};
use surnia::Snapshot;
use surnia::oxigraph::model::GraphName;
use surnia::oxigraph::sparql::results::{QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput};
use surnia_sparql::Operation;
use url::Url;

use crate::documents::{self, Document};
use crate::refusal::Refusal;
use crate::{App, Settings};

/// An evaluator that also leaves its last failure of a `SERVICE` in `failure`.
pub(crate) fn evaluator(app: &Arc<App>, failure: Arc<Mutex<Option<Refusal>>>) -> QueryEvaluator {
    QueryEvaluator::new().with_default_service_handler(Services { app: app.clone(), failure })
}

/// The URL for an IRI, if it is one of `allowed` or below one.
fn admitted(iri: &NamedNode, allowed: &[Url], keyword: &str) -> Result<Url, Refusal> {
    let is_below = |url: &Url, top: &Url| {
        let rest = url.path().strip_prefix(top.path().trim_end_matches('/'));
        // Some servers decode a slash before they resolve the dots around it.
        let is_plain = |rest: &str| !["%2f", "%5c"].iter().any(|it| rest.to_ascii_lowercase().contains(it));
        url.origin() == top.origin()
            && rest.is_some_and(|rest| (rest.is_empty() || rest.starts_with('/')) && is_plain(rest))
    };
    Url::parse(iri.as_str()).ok().filter(|url| allowed.iter().any(|top| is_below(url, top))).ok_or_else(|| {
        Refusal::forbidden(format_args!("{keyword} {iri} is not allowed; see --allow-{}", keyword.to_lowercase()))
    })
}

fn failure(url: &Url, cause: impl std::fmt::Display) -> Refusal {
    Refusal::new(StatusCode::BAD_GATEWAY, format_args!("{url}: {cause}"))
}

/// The operation with the triples that it loads in the place of their URL.
pub(crate) fn loaded(operation: Operation, settings: &Settings, snapshot: &Snapshot) -> Result<Operation, Refusal> {
    let Operation::Sparql { operation: sparql, .. } = &operation else { return Ok(operation) };
    let GraphUpdateOperation::Load { silent, source, destination } = &**sparql else { return Ok(operation) };
    let dataset = admitted(source, &settings.loads, "LOAD").and_then(|url| {
        let accept = "text/turtle, application/n-triples, application/rdf+xml, */*;q=0.1";
        let (_, bytes) = fetch(&url, accept, None, settings)?;
        documents::parse(
            Document { name: url.into(), bytes: bytes.into(), syntax: None, encoding: Default::default() },
            source.as_str(),
            snapshot,
        )
    });
    let graph =
        if let term::GraphName::NamedNode(name) = destination { name.clone().into() } else { GraphName::DefaultGraph };
    Ok(Operation::Insert(if *silent { dataset.unwrap_or_default() } else { dataset? }, graph))
}

struct Services {
    app: Arc<App>,
    failure: Arc<Mutex<Option<Refusal>>>,
}

impl DefaultServiceHandler for Services {
    type Error = Refusal;

    fn handle(
        &self,
        name: &NamedNode,
        pattern: &GraphPattern,
        base: Option<&Iri<String>>,
    ) -> Result<QuerySolutionIter<'static>, Refusal> {
        let query = Query::Select { dataset: None, pattern: pattern.clone(), base_iri: base.cloned() };
        self.ask(name, &query.to_string())
            .inspect_err(|refusal| _ = self.failure.lock().map(|mut it| it.replace(refusal.clone())))
    }
}

impl Services {
    fn ask(&self, name: &NamedNode, query: &str) -> Result<QuerySolutionIter<'static>, Refusal> {
        let url = admitted(name, &self.app.settings.services, "SERVICE")?;
        let accept = "application/sparql-results+json, application/sparql-results+xml";
        let (media_type, bytes) = fetch(&url, accept, Some(query), &self.app.settings)?;
        let format = QueryResultsFormat::from_media_type(&media_type);
        let format = format.ok_or_else(|| failure(&url, format_args!("it answers with {media_type}")))?;
        match QueryResultsParser::from_format(format).for_reader(Cursor::new(bytes)) {
            Ok(ReaderQueryResultsParserOutput::Solutions(rows)) => {
                let variables = rows.variables().into();
                let rows = rows.map(|row| row.map_err(|error| QueryEvaluationError::Service(error.into())));
                Ok(QuerySolutionIter::new(variables, rows))
            }
            Ok(ReaderQueryResultsParserOutput::Boolean(_)) => Err(failure(&url, "it answers without rows")),
            Err(error) => Err(failure(&url, error)),
        }
    }
}

/// The media type and the body of the answer to a GET, or to a POST of a query.
#[cfg(feature = "fetch")]
fn fetch(url: &Url, accept: &str, query: Option<&str>, settings: &Settings) -> Result<(String, Vec<u8>), Refusal> {
    use surnia_syntax::http::{Request, STALL_TIME};

    let form = query.map(|query| ("query", query));
    let total_time = settings.query_time;
    // An endpoint is silent while it works on a query.
    let stall_time = if query.is_some() { total_time } else { STALL_TIME };
    let request =
        Request { url, accept, form: form.as_slice(), max_bytes: settings.most_bytes, total_time, stall_time };
    let response = request.send().map_err(|cause| failure(url, cause))?;
    if response.status.is_redirection() {
        return Err(failure(url, format_args!("it answers {}, and redirects are not followed", response.status)));
    }
    if !response.status.is_success() {
        return Err(failure(url, format_args!("it answers {}", response.status)));
    }
    Ok((response.media_type, response.body))
}

#[cfg(not(feature = "fetch"))]
fn fetch(_: &Url, _: &str, _: Option<&str>, _: &Settings) -> Result<(String, Vec<u8>), Refusal> {
    Err(Refusal::new(StatusCode::NOT_IMPLEMENTED, "this build has no HTTP client"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_urls_at_and_below_an_allowed_one_are_admitted() {
        let allowed = [Url::parse("https://example.com/data").unwrap()];
        let admits = |iri| admitted(&NamedNode::new(iri).unwrap(), &allowed, "LOAD").is_ok();
        assert!(["https://example.com/data", "https://EXAMPLE.com:443/data/a.ttl?x"].into_iter().all(admits));
        for iri in [
            "https://example.com/database",
            "https://example.com/data/../other",
            "https://example.com/data/%2e%2e/other",
            "https://example.com/data/..%2Fother",
            "https://example.com.example.org/data",
            "https://example.com@example.org/data",
            "https://example.com:8443/data",
            "http://example.com/data",
            "file:///data",
        ] {
            assert!(!admits(iri), "{iri}");
        }
    }
}
