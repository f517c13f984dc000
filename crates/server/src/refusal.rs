//! An error as an answer: a status, and a sentence in plain text.

use std::{fmt, io};

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use surnia::{Error, Fault, FaultKind};

#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    status: StatusCode,
    text: String,
}

impl Refusal {
    pub fn new(status: StatusCode, text: impl fmt::Display) -> Self {
        Self { status, text: text.to_string() }
    }

    pub fn bad(text: impl fmt::Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, text)
    }

    pub fn forbidden(text: impl fmt::Display) -> Self {
        Self::new(StatusCode::FORBIDDEN, text)
    }

    pub fn unavailable(text: impl fmt::Display) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, text)
    }

    pub fn failed(text: impl fmt::Display) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, text)
    }

    pub fn closing() -> Self {
        Self::unavailable("the server is shutting down")
    }

    pub fn client_gone() -> Self {
        Self::bad("the client has gone")
    }

    pub fn panicked() -> Self {
        Self::failed("the work broke off; this is a fault in Surnia")
    }

    /// For an error about the request's own text of SPARQL, which needs no name.
    pub fn of_sparql(error: Error) -> Self {
        let Error::Query(fault @ Fault { kind: FaultKind::Other, .. }) = error else { return error.into() };
        match fault.line.zip(fault.column) {
            Some((line, column)) => Self::bad(format_args!("line {line}, column {column}: {}", fault.cause)),
            None => Self::bad(fault.cause),
        }
    }

    pub fn is_unavailable(&self) -> bool {
        self.status == StatusCode::SERVICE_UNAVAILABLE
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Refusal {}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response = (self.status, self.text + "\n").into_response();
        if self.status == StatusCode::UNAUTHORIZED {
            for scheme in ["Basic realm=\"surnia\"", "Bearer realm=\"surnia\""] {
                response.headers_mut().append(header::WWW_AUTHENTICATE, HeaderValue::from_static(scheme));
            }
        }
        response
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => Self::new(StatusCode::NOT_ACCEPTABLE, error),
            _ => Self::failed(format_args!("the answer cannot be written: {error}")),
        })
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::Inconsistent(summary) => {
                let clashes: String = summary.clashes.iter().map(|clash| format!("\nclash by {clash}")).collect();
                let text = format!("the update would make the ontology inconsistent, so nothing was changed{clashes}");
                Self::new(StatusCode::CONFLICT, text)
            }
            Error::Input(fault) | Error::Query(fault) => match fault.kind {
                FaultKind::LoadNotAllowed => Self::forbidden(format_args!("{}; see --allow-load", fault.cause)),
                FaultKind::ServiceNotAllowed => Self::forbidden(format_args!("{}; see --allow-service", fault.cause)),
                FaultKind::Remote => Self::new(StatusCode::BAD_GATEWAY, fault),
                FaultKind::NoHttpClient => Self::new(StatusCode::NOT_IMPLEMENTED, fault.cause),
                FaultKind::Compressed => Self::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, fault),
                _ => Self::bad(fault),
            },
            Error::Store(fault) if fault.kind == FaultKind::DiskFull => {
                Self::new(StatusCode::INSUFFICIENT_STORAGE, "the disk is full, so nothing was changed")
            }
            Error::Store(fault) => {
                Self::failed(format_args!("the store failed, and nothing was changed: {}", fault.cause))
            }
            Error::Output(error) => error.into(),
            Error::Cancelled => Self::unavailable(error),
            other => Self::failed(other),
        }
    }
}
