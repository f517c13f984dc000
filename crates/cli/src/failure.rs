//! How a command ends.

use std::{fmt, io};

use surnia::{Error, Summary};

use surnia_diagnostic::Fault;

use crate::{console, help};

/// The exit codes.
#[derive(Clone, Copy)]
pub enum Exit {
    Done = 0,
    /// The answer is no, or the ontology is inconsistent.
    No = 1,
    BadInput = 2,
    Unknown = 3,
}

/// Why a command gives no result.
pub enum Failure {
    Inconsistent(Box<Summary>),
    Refused { message: String, hint: Option<String> },
}

impl Failure {
    pub fn new(message: impl fmt::Display, hint: Option<&str>) -> Self {
        Self::Refused { message: message.to_string(), hint: hint.map(str::to_owned) }
    }

    /// A failure to write to a file or a stream.
    pub fn writing(destination: &str, error: &io::Error) -> Self {
        let hint = match error.kind() {
            io::ErrorKind::BrokenPipe => {
                return Self::new(
                    format_args!("{destination}: the pipe was closed before the result was written"),
                    None,
                );
            }
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                Some("the disk is full; free some space, or compress the result with a name that ends in .zst")
            }
            io::ErrorKind::NotFound => Some("create its folder first"),
            _ => None,
        };
        Self::new(format_args!("{destination}: cannot be written: {error}"), hint)
    }

    /// Prints it on standard error.
    pub fn print(self) -> Exit {
        match self {
            Self::Inconsistent(summary) => {
                console::say("error", "the ontology is inconsistent, so nothing was written");
                console::clashes(&summary);
                if summary.ruleset.is_some() {
                    let hint = "--on-inconsistency continue goes on with what the rules derive, and lists every clash";
                    console::say("hint", hint);
                }
                Exit::No
            }
            Self::Refused { message, hint } => {
                console::say("error", &message);
                if let Some(hint) = hint {
                    console::say("hint", &hint);
                }
                Exit::BadInput
            }
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Inconsistent(summary) => Self::Inconsistent(summary),
            Error::Input(fault) => Self::new(&fault, help::for_input(&fault)),
            Error::Query(fault) => Self::new(&fault, help::for_query(&fault).as_deref()),
            Error::Store(fault) => Self::new(&fault, fault.hint.as_deref()),
            other => Self::new(other, None),
        }
    }
}

impl From<Fault> for Failure {
    fn from(error: Fault) -> Self {
        Self::new(&error, error.hint.as_deref())
    }
}

/// Says where the text of a query or a question came from.
pub fn with_origin(origin: &str) -> impl Fn(Error) -> Failure {
    move |mut error| {
        if let Error::Query(fault) = &mut error {
            origin.clone_into(&mut fault.place);
        }
        error.into()
    }
}
