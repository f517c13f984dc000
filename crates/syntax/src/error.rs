//! Why an input could not be read.

use std::{fmt, io};

use surnia_owl::SyntaxError;

use crate::{Encoding, Syntax};

const ENCODING_HINT: &str = "name the encoding with --encoding, such as windows-1252, or save the file as UTF-8. \
    A byte order mark or an XML declaration goes before that flag";

pub(crate) const RDF_1_2_HINT: &str =
    "this looks like RDF 1.2 or RDF-star, which is not read; save the file as RDF 1.1";

/// A place in a document. Both numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line.
    pub line: u64,
    /// The column, where the parser tells it.
    pub column: Option<u64>,
}

/// An input that could not be read.
#[derive(Debug)]
pub struct ReadError {
    /// The document's path or name.
    pub document: String,
    /// Where in it.
    pub position: Option<Position>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub hint: Option<String>,
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.document)?;
        if let Some(Position { line, column }) = self.position {
            write!(f, ":{line}")?;
            column.map_or(Ok(()), |column| write!(f, ":{column}"))?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for ReadError {}

/// A fault in a piece of a document, before it is known which document and where the piece starts.
///
/// It can pass through a parser inside an [`io::Error`].
#[derive(Clone, Debug, thiserror::Error)]
#[error("{cause}")]
pub(crate) struct Fault {
    pub position: Option<Position>,
    pub cause: String,
    pub hint: Option<String>,
    /// Whether the line counts from the start of the document, and not of the piece.
    is_placed: bool,
}

impl Fault {
    pub fn new(cause: impl fmt::Display) -> Self {
        const LONGEST: usize = 400;
        let mut cause = cause.to_string();
        // A parser may quote a token, and a token may be the rest of the file.
        if let Some((end, _)) = cause.char_indices().nth(LONGEST) {
            cause.replace_range(end.., "…");
        }
        Self { position: None, cause, hint: None, is_placed: false }
    }

    /// A parser's complaint, with the hint that fits it.
    pub fn syntax(cause: impl fmt::Display, read_as: &str) -> Self {
        let fault = Self::new(cause);
        let hint = if fault.cause.contains("UTF-8") || fault.cause.contains("utf-8") {
            ENCODING_HINT.to_owned()
        } else if fault.cause.contains('\u{FEFF}') {
            "a byte order mark stands inside the text, as after `cat`; name the files one by one".to_owned()
        } else if fault.cause.contains("No scheme found") {
            "a relative IRI needs a base (--base), and is not allowed in N-Triples and N-Quads".to_owned()
        } else if fault.cause.contains("LoadDocumentCallback") {
            return Self::new("the JSON-LD context is in another document, and Surnia fetches nothing")
                .hint("copy the context into the file");
        } else {
            format!("the input was read as {read_as}; if it is in another syntax, name that with --from")
        };
        fault.hint(hint)
    }

    /// The error of one of Surnia's own parsers.
    pub fn located(SyntaxError { line, column, cause, hint }: SyntaxError, read_as: Syntax) -> Self {
        let fault = Self::syntax(cause, &read_as.to_string()).at(line, Some(column));
        Self { hint: hint.or(fault.hint), ..fault }
    }

    pub fn undecodable(encoding: Encoding) -> Self {
        Self::new(format_args!("a byte is not valid {encoding}")).hint(ENCODING_HINT)
    }

    pub fn base(error: oxiri::IriParseError) -> Self {
        Self::new(format_args!("the base IRI is not valid: {error}"))
    }

    pub fn at(self, line: u64, column: Option<u64>) -> Self {
        Self { position: Some(Position { line, column }), ..self }
    }

    /// Gives the fault a line, unless it knows its own.
    pub fn or_at(self, line: u64) -> Self {
        if self.position.is_some() { self } else { self.at(line, None) }
    }

    pub fn after_lines(self, lines: u64) -> Self {
        Self { position: self.position.map(|position| Position { line: position.line + lines, ..position }), ..self }
    }

    pub fn at_line_of_document(self, line: u64) -> Self {
        Self { is_placed: true, ..self.at(line, None) }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn in_document(self, document: impl fmt::Display, lines_before: u64) -> ReadError {
        let lines_before = if self.is_placed { 0 } else { lines_before };
        let Self { position, cause, hint, .. } = self.after_lines(lines_before);
        ReadError { document: document.to_string(), position, cause, hint }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        if let Some(fault) = error.get_ref().and_then(|inner| inner.downcast_ref::<Self>()) {
            return fault.clone();
        }
        let fault = Self::new(format_args!("cannot be read: {error}"));
        match error.kind() {
            io::ErrorKind::NotFound => fault.hint("check the path"),
            io::ErrorKind::UnexpectedEof => fault.hint("the compressed file is cut short; fetch or pack it again"),
            _ => fault,
        }
    }
}
