//! The one type by which every reader and parser reports a fault. Internal: use the `surnia` crate.

use std::fmt;

/// What is wrong, and where. It displays as `place:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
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
    /// A fault of a document, a store or a query as a whole.
    pub fn new(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { place: place.to_string(), line: None, column: None, cause: cause.to_string(), hint: None }
    }

    /// The same fault at a line and a column, as far as they are known.
    #[must_use]
    pub fn at(self, line: impl Into<Option<u64>>, column: impl Into<Option<u64>>) -> Self {
        Self { line: line.into(), column: column.into(), ..self }
    }

    /// The same fault, with what to do about it.
    #[must_use]
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// The same fault in a document of this name. A parser of text leaves the name to its caller.
    #[must_use]
    pub fn in_place(self, place: impl fmt::Display) -> Self {
        Self { place: place.to_string(), ..self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.place)?;
        for number in [self.line, self.column].into_iter().flatten() {
            write!(f, ":{number}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for Fault {}
