//! An error as an answer: a status, and a sentence in plain text.

use std::{fmt, io};

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use spareval::QueryEvaluationError;
use surnia::Error;
use surnia_sparql::QueryError;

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

impl From<QueryError> for Refusal {
    fn from(QueryError { position, cause }: QueryError) -> Self {
        let place = position.map(|(line, column)| format!("line {line}, column {column}: "));
        Self::bad(place.unwrap_or_default() + &cause)
    }
}

impl From<QueryEvaluationError> for Refusal {
    fn from(error: QueryEvaluationError) -> Self {
        match error {
            QueryEvaluationError::Service(cause) => match cause.downcast::<Self>() {
                Ok(refusal) => *refusal,
                Err(cause) => Self::new(StatusCode::BAD_GATEWAY, cause),
            },
            other => Self::bad(other),
        }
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
            Error::Input(fault) | Error::Query(fault) => Self::bad(fault),
            Error::Store(fault) if fault.kind == surnia::FaultKind::DiskFull => {
                Self::new(StatusCode::INSUFFICIENT_STORAGE, "the disk is full, so nothing was changed")
            }
            Error::Store(fault) => {
                Self::failed(format_args!("the store failed, and nothing was changed: {}", fault.cause))
            }
            other => Self::failed(other),
        }
    }
}
