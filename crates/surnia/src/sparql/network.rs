//! `LOAD` and `SERVICE`. Neither reaches a URL that was not allowed, and neither follows a redirect.

use std::fmt::Display;
use std::io::Cursor;
use std::sync::Arc;
use std::time::Duration;

use oxigraph::model::NamedNode;
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput};
use oxiri::Iri;
use spareval::{DefaultServiceHandler, QueryEvaluationError, QuerySolutionIter};
use spargebra::algebra::GraphPattern;
use url::Url;

use crate::{Error, Fault, FaultKind};

/// The URLs that `LOAD` and `SERVICE` may reach, for [`SparqlOptions::network`](crate::SparqlOptions::network).
///
/// Requests follow no redirect, and use the proxies and certificates of the environment. They need the feature
/// `fetch`. A [`Cancellation`](crate::Cancellation) does not end the wait for an answer. Each failure is an
/// [`Error::Query`] with a [`FaultKind`].
///
/// ```
/// use std::time::Duration;
/// use surnia::{Error, FaultKind, Input, Network, Reasoner, SparqlOptions, Update};
///
/// let network = Network::new(16 << 20, Duration::from_secs(60)).allow_load("https://example.com/data/")?;
/// let options = SparqlOptions::new().network(network);
///
/// let live = Reasoner::new().live([Input::text("<urn:a> <urn:p> <urn:b> .")])?;
/// let refused = live.update(Update::new().sparql_with("LOAD <https://example.com/other.ttl>", &options)?);
/// assert!(matches!(refused, Err(Error::Query(fault)) if fault.kind == FaultKind::LoadNotAllowed));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
#[cfg_attr(not(feature = "fetch"), expect(dead_code, reason = "only the HTTP client reads the limits"))]
pub struct Network {
    loads: Vec<Url>,
    services: Vec<Url>,
    max_bytes: u64,
    timeout: Duration,
}

/// The answer to a request.
struct Fetched {
    media_type: String,
    bytes: Vec<u8>,
}

impl Network {
    /// Allows no URL yet. An answer may have so many bytes, and take so long.
    pub fn new(max_bytes: u64, timeout: Duration) -> Self {
        Self { loads: Vec::new(), services: Vec::new(), max_bytes, timeout }
    }

    /// Lets `LOAD` fetch this URL and those below it. It reads as [`read_document`](crate::Reasoner::read_document).
    pub fn allow_load(mut self, url: &str) -> Result<Self, Error> {
        self.loads.push(web_address(url)?);
        Ok(self)
    }

    /// Lets `SERVICE` ask this URL and those below it.
    pub fn allow_service(mut self, url: &str) -> Result<Self, Error> {
        self.services.push(web_address(url)?);
        Ok(self)
    }

    /// The URL of a `LOAD`, and the document there.
    pub(crate) fn load(&self, source: &NamedNode) -> Result<(Url, Vec<u8>), Fault> {
        let Some(url) = admitted(source, &self.loads) else {
            let fault = Fault::new("the update", format_args!("LOAD {source} is not allowed"));
            return Err(fault.of_kind(FaultKind::LoadNotAllowed));
        };
        let accept = "text/turtle, application/n-triples, application/rdf+xml, */*;q=0.1";
        let Fetched { bytes, .. } = self.fetch(&url, accept, None)?;
        Ok((url, bytes))
    }

    fn select(&self, endpoint: &NamedNode, query: &str) -> Result<QuerySolutionIter<'static>, Fault> {
        let Some(url) = admitted(endpoint, &self.services) else {
            let fault = Fault::new("the query", format_args!("SERVICE {endpoint} is not allowed"));
            return Err(fault.of_kind(FaultKind::ServiceNotAllowed));
        };
        let accept = "application/sparql-results+json, application/sparql-results+xml";
        let Fetched { media_type, bytes } = self.fetch(&url, accept, Some(query))?;
        let Some(format) = QueryResultsFormat::from_media_type(&media_type) else {
            return Err(failure(&url, format_args!("it answers with {media_type}")));
        };
        match QueryResultsParser::from_format(format).for_reader(Cursor::new(bytes)) {
            Ok(ReaderQueryResultsParserOutput::Solutions(rows)) => {
                let variables = rows.variables().into();
                let broken = move |error| QueryEvaluationError::Service(Box::new(failure(&url, error)));
                Ok(QuerySolutionIter::new(variables, rows.map(move |row| row.map_err(&broken))))
            }
            Ok(ReaderQueryResultsParserOutput::Boolean(_)) => Err(failure(&url, "it answers without rows")),
            Err(error) => Err(failure(&url, error)),
        }
    }

    /// Sends a GET, or a POST of a query.
    #[cfg(feature = "fetch")]
    fn fetch(&self, url: &Url, accept: &str, query: Option<&str>) -> Result<Fetched, Fault> {
        use surnia_syntax::http::{Request, STALL_TIME};

        let _span = tracing::info_span!("fetch", host = url.host_str()).entered();
        let form = query.map(|query| ("query", query));
        // An endpoint is silent while it works on a query.
        let stall_time = if query.is_some() { self.timeout } else { STALL_TIME };
        let request = Request {
            url,
            accept,
            form: form.as_slice(),
            max_bytes: self.max_bytes,
            total_time: self.timeout,
            stall_time,
        };
        let response = request.send().map_err(|cause| failure(url, cause))?;
        if response.status.is_redirection() {
            return Err(failure(url, format_args!("it answers {}, and redirects are not followed", response.status)));
        }
        if !response.status.is_success() {
            return Err(failure(url, format_args!("it answers {}", response.status)));
        }
        Ok(Fetched { media_type: response.media_type, bytes: response.body })
    }

    #[cfg(not(feature = "fetch"))]
    fn fetch(&self, url: &Url, _: &str, _: Option<&str>) -> Result<Fetched, Fault> {
        Err(Fault::new(url, "this build has no HTTP client").of_kind(FaultKind::NoHttpClient))
    }
}

fn web_address(text: &str) -> Result<Url, Error> {
    match Url::parse(text) {
        Ok(url) if ["http", "https"].contains(&url.scheme()) => Ok(url),
        _ => Err(Error::Input(Fault::new(text, "this is no URL of HTTP or HTTPS"))),
    }
}

/// The URL for an IRI, if it is one of `allowed` or below one.
fn admitted(iri: &NamedNode, allowed: &[Url]) -> Option<Url> {
    Url::parse(iri.as_str()).ok().filter(|url| allowed.iter().any(|top| is_below(url, top)))
}

fn is_below(url: &Url, top: &Url) -> bool {
    let Some(rest) = url.path().strip_prefix(top.path().trim_end_matches('/')) else { return false };
    // Some servers decode a slash before they resolve the dots around it.
    let has_encoded_slash = ["%2f", "%5c"].iter().any(|slash| rest.to_ascii_lowercase().contains(slash));
    url.origin() == top.origin() && (rest.is_empty() || rest.starts_with('/')) && !has_encoded_slash
}

fn failure(url: &Url, cause: impl Display) -> Fault {
    Fault::new(url, cause).of_kind(FaultKind::Remote)
}

/// Answers the evaluator's calls of `SERVICE`.
pub(super) struct Services(pub Arc<Network>);

impl DefaultServiceHandler for Services {
    type Error = Fault;

    fn handle(
        &self,
        endpoint: &NamedNode,
        pattern: &GraphPattern,
        base: Option<&Iri<String>>,
    ) -> Result<QuerySolutionIter<'static>, Fault> {
        let query = spargebra::Query::Select { dataset: None, pattern: pattern.clone(), base_iri: base.cloned() };
        self.0.select(endpoint, &query.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_urls_at_and_below_an_allowed_one_are_admitted() {
        let allowed = [Url::parse("https://example.com/data").unwrap()];
        let admits = |iri| admitted(&NamedNode::new(iri).unwrap(), &allowed).is_some();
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
