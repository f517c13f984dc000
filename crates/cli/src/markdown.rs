//! Users' text in Markdown.

use crate::console::harmless;

/// A code span. Nothing in one is markup, a link or a mention, and it is on one line.
pub fn code(text: &str) -> String {
    let text = harmless(text);
    let fence = "`".repeat(1 + text.split(|char| char != '`').map(str::len).max().unwrap_or(0));
    let space = if text.is_empty() || text.starts_with(['`', ' ']) || text.ends_with(['`', ' ']) { " " } else { "" };
    format!("{fence}{space}{text}{space}{fence}")
}

/// A link that shows its IRI. Only a web address is made one.
pub fn link(iri: &str) -> String {
    let is_plain = |char: char| char.is_ascii_graphic() && !"<>`".contains(char);
    let is_web = iri.starts_with("http://") || iri.starts_with("https://");
    if is_web && iri.chars().all(is_plain) { format!("<{iri}>") } else { code(iri) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_ends_its_span_or_its_line() {
        assert_eq!(code("a *b* <i>"), "`a *b* <i>`");
        assert_eq!(code("`a`` @b\n# c"), "``` `a`` @b\\n# c ```");
        assert_eq!(link("javascript:alert(1)"), "`javascript:alert(1)`");
        assert_eq!(link("http://example.com/a_b"), "<http://example.com/a_b>");
    }
}
