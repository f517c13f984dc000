//! Why a job gave no result.

use std::io;

pub use surnia_diagnostic::{Fault, FaultKind};
use surnia_store::StoreError;

use crate::Summary;

/// Why a job gave no result.
///
/// ```
/// use surnia::{Error, Input, Reasoner};
///
/// let result = Reasoner::new().materialize([Input::text("<urn:a> <urn:p> <urn:b> .\n<urn:a> ex:p 1 .")]);
/// let Err(Error::Input(fault)) = result else { panic!() };
/// assert_eq!(fault.line, Some(2));
/// ```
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
    /// A query or an update was stopped by its [`Cancellation`](crate::Cancellation). An update has changed nothing.
    #[error("the work was cancelled")]
    Cancelled,
}

/// Turns the errors of the store with this name into [`Error`]s.
pub(crate) fn in_store(name: &str) -> impl Fn(StoreError) -> Error {
    move |error| {
        let mut fault = Fault::new(name, &error);
        fault.hint = error.hint().map(str::to_owned);
        if error.is_disk_full() {
            fault.kind = FaultKind::DiskFull;
        }
        Error::Store(fault)
    }
}
