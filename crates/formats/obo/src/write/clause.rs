//! A line of a document, and the escapes in it.

/// What is escaped in an `xref` clause, and in a list of xrefs. The first colon stays as it is.
pub(super) const XREF_ESCAPES: &str = "!{}\",:]";
pub(super) const LISTED_XREF_ESCAPES: &str = "!{}\",:[]";

/// How much of its axiom a clause gives when it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Exact,
    /// All but a datatype, the language English, spaces at the ends of a text, or whether a value is an IRI.
    Plain,
    /// As `Plain`, with a text in another language.
    Foreign,
    /// Something else is lost too.
    Partial,
}

#[derive(Clone, Debug)]
pub(super) struct Clause<'a> {
    pub tag: &'a str,
    /// What follows the tag, with its escapes.
    pub text: String,
    pub fit: Fit,
}

impl<'a> Clause<'a> {
    pub fn exact(tag: &'a str, text: impl Into<String>) -> Self {
        Self { tag, text: text.into(), fit: Fit::Exact }
    }

    pub fn weaken(&mut self, fit: Fit) {
        self.fit = self.fit.max(fit);
    }

    pub fn is_xref(&self, id: &str) -> bool {
        self.tag == "xref" && self.values().first().is_some_and(|own| own == id)
    }

    /// The words and the quoted strings, up to the xrefs or the qualifiers, and without their escapes.
    pub fn values(&self) -> Vec<String> {
        let is_prose = matches!(self.tag, "name" | "comment" | "remark" | "created_by");
        let mut values = Vec::new();
        let mut value = String::new();
        let mut is_quoted = false;
        let mut chars = self.text.chars();
        while let Some(char) = chars.next() {
            match char {
                '\\' => value.extend(chars.next().map(|next| if next == 'n' { '\n' } else { next })),
                '{' if is_prose => {
                    value.pop();
                    break;
                }
                _ if is_prose => value.push(char),
                '"' => is_quoted = !is_quoted,
                '{' | '[' if value.is_empty() && !is_quoted => break,
                ' ' if !is_quoted => values.push(std::mem::take(&mut value)),
                _ => value.push(char),
            }
        }
        if !value.is_empty() {
            values.push(value);
        }
        values
    }
}

/// Escapes backslashes, line ends and the `special` characters. OBO has an escape only for the line feed.
pub(super) fn escaped(text: &str, special: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(char) = chars.next() {
        match char {
            '\r' if chars.peek() == Some(&'\n') => {}
            '\r' | '\n' => out.push_str("\\n"),
            _ if char == '\\' || char.is_ascii_punctuation() && special.contains(char) => out.extend(['\\', char]),
            _ => out.push(char),
        }
    }
    out
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text, "\""))
}

/// An id, or a text that runs to the qualifiers or the end of the line.
pub(super) fn unquoted(text: &str) -> String {
    escaped(text, "!{}\"")
}

/// Whether a text can stand where an id does.
pub(super) fn is_word(text: &str) -> bool {
    !text.is_empty() && !text.contains(|char: char| char.is_whitespace() || char.is_control())
}
