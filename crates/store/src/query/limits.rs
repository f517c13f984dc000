//! Limits on a query's text. The parser, the planner and the evaluator all recurse over its structure.

const MAX_BYTES: usize = 16 << 20;
const MAX_DEPTH: usize = 64;
/// A chain of operators, unions or patterns nests as deeply as it is long.
const MAX_LINKS: usize = 10_000;

/// Refuses a text that is past a limit. The rows of a `VALUES` block are flat, and do not count.
pub fn check(text: &str) -> Result<(), String> {
    if text.len() > MAX_BYTES {
        return Err(format!("the query is longer than {} MiB", MAX_BYTES >> 20));
    }
    let (mut depth, mut links, mut negations, mut in_values) = (0usize, 0, 0, false);
    let mut rest = text.as_bytes();
    while let [first, after @ ..] = rest {
        let mut length = 1;
        match first {
            b'#' => length += after.iter().take_while(|byte| !b"\n\r".contains(byte)).count(),
            b'"' | b'\'' => length = string_length(rest),
            b'\\' => length = 2,
            b'<' => length = iri_length(rest).unwrap_or(1),
            b'(' | b'{' | b'[' => depth += 1,
            b')' | b']' => depth = depth.saturating_sub(1),
            b'}' => (depth, in_values) = (depth.saturating_sub(1), false),
            _ if is_in_word(first) => {
                length = rest.iter().take_while(|byte| is_in_word(byte)).count();
                in_values |= rest[..length].eq_ignore_ascii_case(b"values");
            }
            _ => {}
        }
        links += usize::from(!in_values && b".;,|&+-*/^({[".contains(first));
        negations = if first.is_ascii_whitespace() { negations } else { (negations + 1) * usize::from(*first == b'!') };
        if depth + negations > MAX_DEPTH {
            return Err(format!("the query is nested more than {MAX_DEPTH} levels deep"));
        }
        if links > MAX_LINKS {
            return Err(format!("the query has more than {MAX_LINKS} patterns and operators; list data in VALUES"));
        }
        rest = rest.get(length..).unwrap_or_default();
    }
    Ok(())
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
