//! A request that has been let in, with its parameters and its body.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::FromRequest;
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use http_body_util::{BodyExt, LengthLimitError, Limited};
use surnia::Cells;
use surnia::oxigraph::model::NamedNode;
use tokio::sync::OwnedSemaphorePermit;
use tokio::time::timeout;

use crate::refusal::Refusal;
use crate::watchdog::Alarm;
use crate::{App, guard};

const BODY_TIME: Duration = Duration::from_secs(60);
/// How long a body that nobody wants is drained.
const LINGER: Duration = Duration::from_secs(2);

pub(crate) struct Call {
    pub app: Arc<App>,
    pub head: Parts,
    pub alarm: Arc<Alarm>,
    /// Those of the URL, and of a form once that is read.
    parameters: Vec<(String, String)>,
    body: Unread,
    _permit: OwnedSemaphorePermit,
}

/// A body that is read and dropped if nobody wants it. A client that is still sending would miss the answer otherwise.
struct Unread(Option<Body>);

impl Drop for Unread {
    fn drop(&mut self) {
        let Some(mut body) = self.0.take().filter(|body| !http_body::Body::is_end_stream(body)) else { return };
        if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            let drain = async move { while let Some(Ok(_)) = body.frame().await {} };
            runtime.spawn(async move { timeout(LINGER, drain).await });
        }
    }
}

impl FromRequest<Arc<App>> for Call {
    type Rejection = Response;

    async fn from_request(request: axum::extract::Request, app: &Arc<App>) -> Result<Self, Response> {
        let (head, body) = request.into_parts();
        let body = Unread(Some(body));
        let Ok(_permit) = app.request_permits.clone().try_acquire_owned() else {
            let limit = app.settings.max_requests;
            let refusal = Refusal::unavailable(format_args!("the limit of {limit} requests at a time is reached"));
            return Err(([(header::RETRY_AFTER, "1")], refusal).into_response());
        };
        let parameters = decode(head.uri.query().unwrap_or_default().as_bytes()).map_err(Refusal::into_response)?;
        Ok(Self { app: app.clone(), head, alarm: Arc::default(), parameters, body, _permit })
    }
}

/// The pairs of a form. `form_urlencoded` would put U+FFFD into the data without a word.
fn decode(form: &[u8]) -> Result<Vec<(String, String)>, Refusal> {
    let unescaped = |part: &[u8]| {
        let spaced = Vec::from_iter(part.iter().map(|&byte| if byte == b'+' { b' ' } else { byte }));
        text("a parameter", &Vec::from_iter(percent_encoding::percent_decode(&spaced)))
    };
    let mut pairs = Vec::new();
    for pair in form.split(|&byte| byte == b'&').filter(|pair| !pair.is_empty()) {
        let mut parts = pair.splitn(2, |&byte| byte == b'=');
        let name = unescaped(parts.next().unwrap_or_default())?;
        let value = unescaped(parts.next().unwrap_or_default())?;
        pairs.push((name, value));
    }
    Ok(pairs)
}

/// The SPARQL protocol allows only UTF-8, whatever a header or a byte order mark says.
fn text(name: &str, bytes: &[u8]) -> Result<String, Refusal> {
    let text = str::from_utf8(bytes).map_err(|_| Refusal::bad(format_args!("{name} is not UTF-8")))?;
    Ok(text.strip_prefix('\u{FEFF}').unwrap_or(text).to_owned())
}

impl Call {
    pub fn header(&self, name: impl header::AsHeaderName) -> Option<&str> {
        guard::text(&self.head.headers, name)
    }

    /// The URL of a path on this server.
    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.header(header::HOST).unwrap_or_default())
    }

    /// The type of the body in lower case, without parameters.
    pub fn media_type(&self) -> String {
        let value = self.header(header::CONTENT_TYPE).unwrap_or_default();
        value.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
    }

    fn values<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.parameters.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// The value of a parameter that may stand only once.
    pub fn parameter(&self, name: &str) -> Result<Option<&str>, Refusal> {
        let mut values = self.values(name);
        match (values.next(), values.next()) {
            (_, Some(_)) => Err(Refusal::bad(format_args!("there is more than one `{name}`"))),
            (value, None) => Ok(value),
        }
    }

    fn boolean(&self, name: &str) -> Result<Option<bool>, Refusal> {
        let value = self.parameter(name)?.map(str::parse).transpose();
        value.map_err(|_| Refusal::bad(format_args!("`{name}` is true or false")))
    }

    /// Whether the inferred triples are wanted.
    pub fn infers(&self) -> Result<bool, Refusal> {
        Ok(self.boolean("infer")?.unwrap_or(true))
    }

    /// How text is to get into the cells of CSV.
    pub fn cells(&self) -> Result<Cells, Refusal> {
        Ok(if self.boolean("verbatim")? == Some(true) { Cells::Verbatim } else { Cells::Guarded })
    }

    /// The graphs that a parameter lists.
    pub fn graphs(&self, name: &str) -> Result<Vec<NamedNode>, Refusal> {
        // Some clients always send the parameter: with nothing in it, or with rdflib's name for the default graph.
        self.values(name).filter(|value| !["", "urn:x-rdflib:default"].contains(value)).map(iri).collect()
    }

    pub async fn body(&mut self) -> Result<Bytes, Refusal> {
        let limit = self.app.settings.max_bytes;
        let too_large =
            || Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, format_args!("the body is past the limit of {limit} bytes"));
        if self
            .header(header::CONTENT_LENGTH)
            .and_then(|length| length.parse().ok())
            .is_some_and(|length: u64| length > limit)
        {
            return Err(too_large());
        }
        let Some(body) = &mut self.body.0 else { return Ok(Bytes::new()) };
        match timeout(BODY_TIME, Limited::new(body, limit.try_into().unwrap_or(usize::MAX)).collect()).await {
            Ok(Ok(body)) => Ok(body.to_bytes()),
            Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
            Ok(Err(error)) => Err(Refusal::bad(format_args!("the body cannot be read: {error}"))),
            Err(_) => Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, "the body took over a minute to arrive")),
        }
    }

    /// Adds the body of a SPARQL request to the parameters.
    pub async fn read_operation(&mut self) -> Result<(), Refusal> {
        let name = match &*self.media_type() {
            "application/x-www-form-urlencoded" => None,
            "application/sparql-query" => Some("query"),
            "application/sparql-update" => Some("update"),
            _ => {
                let text = "the Content-Type must be application/sparql-query, application/sparql-update or \
                    application/x-www-form-urlencoded";
                return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, text));
            }
        };
        let body = self.body().await?;
        match name {
            Some(name) => self.parameters.push((name.to_owned(), text("the body", &body)?)),
            None => self.parameters.extend(decode(&body)?),
        }
        Ok(())
    }
}

pub(crate) fn iri(text: &str) -> Result<NamedNode, Refusal> {
    NamedNode::new(text).map_err(|error| Refusal::bad(format_args!("`{text}` is no absolute IRI: {error}")))
}
