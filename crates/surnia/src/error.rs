//! Why a job gave no result.

use std::{fmt, io};

use surnia_owl::SyntaxError;
use surnia_store::StoreError;
use surnia_syntax::ReadError;

use crate::Summary;

/// Why a job gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be read, lacks an import, or has a broken list.
    #[error("{0}")]
    Input(Fault),
    /// The ontology is inconsistent. The summary lists clashes.
    #[error("the ontology is inconsistent{}", .0.clashes.first().map(|clash| format!("\n{clash}")).unwrap_or_default())]
    Inconsistent(Box<Summary>),
    /// A store cannot be opened, read or written.
    #[error("{0}")]
    Store(Fault),
    /// A query, an axiom or a class expression cannot be parsed, or a query cannot be evaluated.
    #[error("{0}")]
    Query(Fault),
    /// The result cannot be written.
    #[error("the result cannot be written: {0}")]
    Output(#[source] io::Error),
    /// The threads cannot be started.
    #[error("the threads cannot be started: {0}")]
    Threads(String),
}

/// What is wrong, and where. It displays as `place:line:column: cause`.
///
/// ```
/// use surnia::{Error, Input, Reasoner};
///
/// let result = Reasoner::new().materialize([Input::text("<urn:a> <urn:p> <urn:b> .\n<urn:a> ex:p 1 .")]);
/// let Err(Error::Input(fault)) = result else { panic!() };
/// assert_eq!(fault.line, Some(2));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// The path or name of the document, store or query.
    pub place: String,
    /// The line, from 1.
    pub line: Option<u64>,
    /// The column, from 1.
    pub column: Option<u64>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub hint: Option<String>,
}

impl Fault {
    pub(crate) fn new(place: impl fmt::Display, cause: impl fmt::Display, hint: Option<&str>) -> Self {
        let (place, cause) = (place.to_string(), cause.to_string());
        Self { place, line: None, column: None, cause, hint: hint.map(str::to_owned) }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.place)?;
        [self.line, self.column].iter().flatten().try_for_each(|number| write!(f, ":{number}"))?;
        write!(f, ": {}", self.cause)
    }
}

pub(crate) fn unreadable(ReadError { document, position, cause, hint }: ReadError) -> Error {
    let (line, column) = (position.map(|position| position.line), position.and_then(|position| position.column));
    Error::Input(Fault { place: document, line, column, cause, hint })
}

pub(crate) fn unparsed(place: &str, SyntaxError { line, column, cause, hint }: SyntaxError) -> Error {
    Error::Query(Fault { place: place.to_owned(), line: Some(line), column: Some(column), cause, hint })
}

/// Turns the errors of the store with this name into [`Error`]s.
pub(crate) fn in_store(name: &str) -> impl Fn(StoreError) -> Error {
    move |error| Error::Store(Fault::new(name, &error, error.hint()))
}
