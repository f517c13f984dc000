//! The faults of reading, with the hints that fit them.
//!
//! A document is parsed in pieces, and a parser knows neither the document's name nor where its piece starts. So a
//! fault starts out with an empty place and a line within its piece, and [`in_document`] completes it.

use std::{fmt, io};

use surnia_diagnostic::Fault;

use crate::{Encoding, Syntax};

const ENCODING_HINT: &str = "name the encoding with --encoding, such as windows-1252, or save the file as UTF-8. \
    A byte order mark or an XML declaration goes before that flag";

pub(crate) const RDF_1_2_HINT: &str =
    "this looks like RDF 1.2 or RDF-star, which is not read; save the file as RDF 1.1";

/// The place, until the name is known, of a fault whose line already counts from the start of the document.
pub(crate) const WHOLE_DOCUMENT: &str = "the document";

/// A fault in a piece of a document.
pub(crate) fn new(cause: impl fmt::Display) -> Fault {
    const LONGEST: usize = 400;
    let mut cause = cause.to_string();
    // A parser may quote a token, and a token may be the rest of the file.
    if let Some((end, _)) = cause.char_indices().nth(LONGEST) {
        cause.replace_range(end.., "…");
    }
    Fault::new("", cause)
}

/// A syntax error, with the hint that fits it.
pub(crate) fn syntax(cause: impl fmt::Display, read_as: &str) -> Fault {
    let fault = new(cause);
    let hint = if fault.cause.contains("UTF-8") || fault.cause.contains("utf-8") {
        ENCODING_HINT.to_owned()
    } else if fault.cause.contains('\u{FEFF}') {
        "a byte order mark stands inside the text, as after `cat`; name the files one by one".to_owned()
    } else if fault.cause.contains("No scheme found") {
        "a relative IRI needs a base (--base), and is not allowed in N-Triples and N-Quads".to_owned()
    } else if fault.cause.contains("LoadDocumentCallback") {
        return new("the JSON-LD context is in another document, and Surnia fetches nothing")
            .with_hint("copy the context into the file");
    } else {
        format!("the input was read as {read_as}; if it is in another syntax, name that with --from")
    };
    fault.with_hint(hint)
}

/// The fault of one of Surnia's own parsers, with the hint of [`syntax`] if it has none.
pub(crate) fn of_parser(parsed: Fault, read_as: Syntax) -> Fault {
    let mut fault = syntax(parsed.cause, &read_as.to_string()).at(parsed.line, parsed.column);
    fault.hint = parsed.hint.or(fault.hint);
    fault
}

pub(crate) fn undecodable(encoding: Encoding) -> Fault {
    new(format_args!("a byte is not valid {encoding}")).with_hint(ENCODING_HINT)
}

pub(crate) fn invalid_base(error: oxiri::IriParseError) -> Fault {
    new(format_args!("the base IRI is not valid: {error}"))
}

/// A failed read. A decoder passes its own fault through a parser inside the [`io::Error`].
pub(crate) fn of_io(error: io::Error) -> Fault {
    if let Some(fault) = error.get_ref().and_then(|inner| inner.downcast_ref::<Fault>()) {
        return fault.clone();
    }
    let fault = new(format_args!("cannot be read: {error}"));
    match error.kind() {
        io::ErrorKind::NotFound => fault.with_hint("check the path"),
        io::ErrorKind::UnexpectedEof => fault.with_hint("the compressed file is cut short; fetch or pack it again"),
        _ => fault,
    }
}

/// Names the document of a fault whose piece starts after so many lines.
pub(crate) fn in_document(mut fault: Fault, document: &str, lines_before: u64) -> Fault {
    if fault.place != WHOLE_DOCUMENT {
        fault.line = fault.line.map(|line| lines_before + line);
    }
    fault.in_place(document)
}
