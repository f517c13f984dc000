//! Why a step ends a chain.

use std::fmt;

/// Why a step ends a chain.
#[derive(Debug)]
pub enum Error {
    /// Bad usage or input.
    Refused {
        /// What is wrong, and where.
        message: String,
        /// What to do about it.
        hint: Option<String>,
    },
    /// The ontology fails a check.
    Failed {
        /// Which one.
        message: String,
        /// The entities or axioms at fault, each after a word for its kind.
        culprits: Vec<(&'static str, String)>,
        /// How to find the cause.
        hint: Option<&'static str>,
    },
}

impl Error {
    pub(crate) fn refused(message: impl fmt::Display, hint: Option<&str>) -> Self {
        Self::Refused { message: message.to_string(), hint: hint.map(str::to_owned) }
    }
}

impl From<surnia_diagnostic::Fault> for Error {
    fn from(error: surnia_diagnostic::Fault) -> Self {
        Self::refused(&error, error.hint.as_deref())
    }
}

impl From<surnia_owl::Malformed> for Error {
    fn from(error: surnia_owl::Malformed) -> Self {
        Self::refused(error, None)
    }
}
