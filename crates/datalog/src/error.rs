//! Why a rule file is refused.

/// A fault in a rule file.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {cause}")]
pub struct RuleError {
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
    /// What is wrong.
    pub cause: String,
    /// Whether a token is out of place.
    pub is_syntactic: bool,
}

impl RuleError {
    pub(crate) fn new(text: &str, offset: usize, cause: String) -> Self {
        let before = &text[..offset];
        let in_line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        Self { line: line_ends(before) + 1, column: in_line.chars().count() + 1, cause, is_syntactic: false }
    }
}

/// A line ends with a line feed, a carriage return, or both.
pub(crate) fn line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}
