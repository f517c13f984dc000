//! Why a literal or a data range has no meaning here.

use std::error::Error;
use std::fmt;

/// Why a literal denotes no known value, or a data range no known set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unsupported {
    /// The datatype is not a known [`Datatype`](crate::Datatype).
    UnknownDatatype,
    /// The datatype lacks the facet, or the facet does not take the value. Holds a message that says which.
    Facet(String),
    /// A number, a year, a length, a pattern or an XML literal is beyond its limit.
    TooLarge,
}

impl fmt::Display for Unsupported {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::UnknownDatatype => "the datatype is unknown",
            Self::Facet(message) => message,
            Self::TooLarge => "the value or pattern is too large",
        })
    }
}

impl Error for Unsupported {}
