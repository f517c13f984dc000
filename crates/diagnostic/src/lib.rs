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
    /// What a program needs to tell it from other faults.
    pub kind: FaultKind,
}

/// The faults that a program may want to treat in a way of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// Any other, such as bad syntax. A later release may give some of these a kind.
    Other,
    /// A store has no disk space left.
    DiskFull,
    /// A document from the network is compressed.
    Compressed,
    /// A `LOAD` names a URL that is not allowed.
    LoadNotAllowed,
    /// A `SERVICE` names a URL that is not allowed.
    ServiceNotAllowed,
    /// The other side of a `LOAD` or a `SERVICE` gave no usable answer.
    Remote,
    /// A `LOAD` or a `SERVICE` needs the feature `fetch`.
    NoHttpClient,
}

impl Fault {
    /// A fault of a document, a store or a query as a whole.
    pub fn new(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self {
            place: place.to_string(),
            line: None,
            column: None,
            cause: cause.to_string(),
            hint: None,
            kind: FaultKind::Other,
        }
    }

    /// The same fault at a line and a column, as far as they are known.
    #[must_use]
    pub fn at(self, line: impl Into<Option<u64>>, column: impl Into<Option<u64>>) -> Self {
        Self { line: line.into(), column: column.into(), ..self }
    }

    /// The same fault, of this kind.
    #[must_use]
    pub fn of_kind(self, kind: FaultKind) -> Self {
        Self { kind, ..self }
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
        let mut separator = if self.place.is_empty() { "" } else { ":" };
        f.write_str(&self.place)?;
        for number in [self.line, self.column].into_iter().flatten() {
            write!(f, "{separator}{number}")?;
            separator = ":";
        }
        if !separator.is_empty() {
            f.write_str(": ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Fault {}

/// The line and the column of a byte, both from 1. Columns count characters, and lines end in LF, CRLF or CR.
pub fn line_and_column(text: &str, offset: usize) -> (u64, u64) {
    let bytes = text.as_bytes();
    let before = &bytes[..offset.min(bytes.len())];
    let mut line = 1;
    let mut line_start = 0;
    for at in memchr::memchr2_iter(b'\n', b'\r', before) {
        if bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n') {
            line += 1;
            line_start = at + 1;
        }
    }
    let characters = before[line_start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
    (line, characters as u64 + 1)
}

/// A fault at a byte of a text. Its place is empty until the caller names it with [`Fault::in_place`].
#[cold]
pub fn fault_at(text: &str, offset: usize, cause: impl fmt::Display) -> Fault {
    let (line, column) = line_and_column(text, offset);
    Fault::new("", cause).at(line, column)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_displays_as_much_of_its_location_as_is_known() {
        assert_eq!(Fault::new("a.ttl", "bad").at(2, 7).to_string(), "a.ttl:2:7: bad");
        assert_eq!(Fault::new("a.ttl", "bad").at(2, None).to_string(), "a.ttl:2: bad");
        assert_eq!(Fault::new("a.ttl", "bad").to_string(), "a.ttl: bad");
        assert_eq!(Fault::new("", "bad").at(2, 7).to_string(), "2:7: bad");
        assert_eq!(Fault::new("", "bad").to_string(), "bad");
    }

    #[test]
    fn each_kind_of_line_end_counts_once_and_columns_count_characters() {
        let text = "a\nb\r\nc\réé!";
        assert_eq!(line_and_column(text, 0), (1, 1));
        assert_eq!(line_and_column(text, text.len() - 1), (4, 3));
        assert_eq!(line_and_column(text, usize::MAX), (4, 4));
    }
}
