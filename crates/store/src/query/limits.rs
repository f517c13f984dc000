//! Limits on a query's text. The parser, the planner and the evaluator all recurse over its structure.

const MAX_BYTES: usize = 16 << 20;
const MAX_DEPTH: usize = 64;
/// A chain of operators, unions or patterns nests as deeply as it is long.
const MAX_LINKS: usize = 10_000;

/// Refuses a text that is past a limit. The rows of a `VALUES` or `DATA` block are flat, and do not count.
pub(super) fn check(text: &str) -> Result<(), String> {
    if text.len() > MAX_BYTES {
        return Err(format!("is longer than {} MiB", MAX_BYTES >> 20));
    }
    let (mut depth, mut links, mut negations, mut flat_from) = (0usize, 0, 0, None);
    for token in tokens(text) {
        match token {
            b"(" | b"{" | b"[" => depth += 1,
            b")" | b"]" => depth = depth.saturating_sub(1),
            b"}" => {
                depth = depth.saturating_sub(1);
                flat_from = flat_from.filter(|&outside| outside < depth);
            }
            _ if token.eq_ignore_ascii_case(b"values") || token.eq_ignore_ascii_case(b"data") => {
                flat_from = flat_from.or(Some(depth));
            }
            _ => {}
        }
        let first = &token[0];
        links += usize::from(flat_from.is_none() && b".;,|&+-*/^({[".contains(first));
        negations = if first.is_ascii_whitespace() { negations } else { (negations + 1) * usize::from(*first == b'!') };
        if depth + negations > MAX_DEPTH {
            return Err(format!("is nested more than {MAX_DEPTH} levels deep"));
        }
        if links > MAX_LINKS {
            return Err(format!("has more than {MAX_LINKS} patterns and operators; list data in VALUES"));
        }
    }
    Ok(())
}

/// Whether a text has one of these words, outside its strings, IRIs and comments.
pub(crate) fn has_keyword(text: &str, words: &[&str]) -> bool {
    tokens(text).any(|token| words.iter().any(|word| token.eq_ignore_ascii_case(word.as_bytes())))
}

/// The comments, strings, IRIs, words and other single bytes of a text.
fn tokens(text: &str) -> impl Iterator<Item = &[u8]> {
    let mut rest = text.as_bytes();
    std::iter::from_fn(move || {
        let length = match rest.first()? {
            b'#' => rest.iter().take_while(|byte| !b"\n\r".contains(byte)).count(),
            b'"' | b'\'' => string_length(rest),
            b'\\' => 2,
            b'<' => iri_length(rest).unwrap_or(1),
            first if is_in_word(first) => word_length(rest),
            _ => 1,
        };
        rest.split_off(..length.min(rest.len()))
    })
}

/// The dashes and dots in a prefixed name belong to it, so `:my-data` has no keyword.
fn word_length(text: &[u8]) -> usize {
    let is_in_name = |byte: &&u8| is_in_word(byte) || b"-.".contains(byte);
    let word = text.iter().take_while(|byte| is_in_word(byte)).count();
    let is_name = text[..word].contains(&b':') && !b"?$".contains(&text[0]);
    let name = if is_name { text.iter().take_while(is_in_name).count() } else { word };
    name - text[..name].iter().rev().take_while(|&&byte| byte == b'.').count()
}

fn is_in_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_:?$@%".contains(byte)
}

/// The length of the IRI at the start. In `?a<(1+2)&&?b>0` there only seems to be one, so what could hide a deep
/// or long expression is not passed over.
fn iri_length(text: &[u8]) -> Option<usize> {
    let inside = &text[1..][..text[1..].iter().position(|&byte| byte <= b' ' || b"<>\"{}|^`".contains(&byte))?];
    let opens = inside.iter().filter(|byte| b"([".contains(byte)).count();
    (text[1 + inside.len()] == b'>' && opens <= MAX_DEPTH && inside.len() <= MAX_LINKS).then_some(inside.len() + 2)
}

fn string_length(text: &[u8]) -> usize {
    let quote = &text[..if text.starts_with(&[text[0]; 3]) { 3 } else { 1 }];
    let mut position = quote.len();
    while position < text.len() && !text[position..].starts_with(quote) {
        position += if text[position] == b'\\' { 2 } else { 1 };
    }
    position + quote.len()
}

#[cfg(test)]
mod tests {
    use super::check;

    #[test]
    fn deep_nesting_and_long_chains_are_refused() {
        assert!(check(&format!("ASK {}", "{".repeat(65))).unwrap_err().contains("nested"));
        assert!(check(&format!("ASK {{ FILTER({}true) }}", "! ".repeat(65))).unwrap_err().contains("nested"));
        assert!(check(&format!("ASK {{ FILTER(?a<{}1>0) }}", "(".repeat(99))).unwrap_err().contains("nested"));
        assert!(check(&format!("ASK {{ FILTER({}1) }}", "1+".repeat(10_001))).unwrap_err().contains("operators"));
        assert!(check(&" ".repeat(17 << 20)).unwrap_err().contains("longer"));
    }

    #[test]
    fn brackets_in_strings_comments_and_data_do_not_count() {
        let (brackets, rows) = ("(".repeat(99), "(<http://example.com/a#b> -1.5) ".repeat(20_000));
        let query = format!(
            "# {brackets}\nASK {{ VALUES (?x ?y) {{ {rows} }} ?x ?p '\\'{brackets}', \"\"\"\"{brackets}\"\"\" }}"
        );
        assert_eq!(check(&query), Ok(()));
    }
}
