//! Limits on a query's text. The parser, the planner and the evaluator all recurse over its structure.

use surnia_diagnostic::Fault;

use super::tokens::{is_any_keyword, significant_tokens};
use crate::Trust;
use crate::options::TextKind;

const MAX_BYTES: usize = 16 << 20;
pub(super) const MAX_DEPTH: usize = 64;
/// A chain of operators, unions or patterns nests as deeply as it is long.
pub(super) const MAX_OPERATORS: usize = 10_000;
/// The parser backtracks over the operands of these and reads them twice, so their nesting costs a power of two.
const BACKTRACKING: [&str; 5] = ["!", "regex", "replace", "substr", "group_concat"];
const MAX_REREAD_TOKENS: u64 = 1 << 23;
const MAX_LIGHTWEIGHT_BYTES: usize = 2048;

/// Whether a text is short, is read only once, and has no regular expression to compile and no `SERVICE` to wait for.
pub(crate) fn is_lightweight(text: &str) -> bool {
    // The parser needs no space after a keyword.
    let contains =
        |word: &[u8], keyword: &str| word.windows(keyword.len()).any(|part| is_any_keyword(part, &[keyword]));
    let is_word = |token: &&[u8]| token[0].is_ascii_alphanumeric() || token[0] == b'!';
    let is_costly = |word: &[u8]| BACKTRACKING.iter().chain(&["service"]).any(|keyword| contains(word, keyword));
    text.len() <= MAX_LIGHTWEIGHT_BYTES && !significant_tokens(text).filter(is_word).any(is_costly)
}

/// Refuses a text that is empty or too long.
pub(crate) fn check_length(text: &str, kind: TextKind) -> Result<(), Fault> {
    if text.len() > MAX_BYTES {
        return Err(kind.fault(format_args!("the {kind} is longer than {} MiB", MAX_BYTES >> 20)));
    }
    if text.trim().is_empty() {
        return Err(kind.fault(format_args!("the {kind} is empty")));
    }
    Ok(())
}

/// Refuses a text that nests too deeply. The rows of a `VALUES` or `DATA` block are flat, and do not count.
pub(crate) fn check_structure(text: &str, kind: TextKind, trust: Trust) -> Result<(), Fault> {
    // For each open bracket, how often the parser reads its content.
    let mut brackets: Vec<u64> = Vec::new();
    let mut next_factor: u64 = 1;
    let mut reread_tokens: u64 = 0;
    let mut operators = 0;
    let mut negations = 0;
    // The depth just outside the data block that the token is in.
    let mut data_depth = None;
    for token in significant_tokens(text) {
        let readings = brackets.last().copied().unwrap_or(1);
        match token {
            b"(" | b"{" | b"[" => {
                brackets.push(readings.saturating_mul(next_factor));
                next_factor = 1;
            }
            b")" | b"]" => {
                brackets.pop();
            }
            b"}" => {
                brackets.pop();
                if data_depth.is_some_and(|outside| outside >= brackets.len()) {
                    data_depth = None;
                }
            }
            b"=" | [b'?' | b'$', ..] => next_factor = 1,
            _ if is_any_keyword(token, &BACKTRACKING) => next_factor = next_factor.saturating_mul(2),
            _ if is_any_keyword(token, &["values", "data"]) => data_depth = data_depth.or(Some(brackets.len())),
            _ => {}
        }
        if data_depth.is_none() && b".;,|&+-*/^({[".contains(&token[0]) {
            operators += 1;
        }
        negations = if token == b"!" { negations + 1 } else { 0 };
        reread_tokens = reread_tokens.saturating_add(readings - 1);

        let problem = if brackets.len() + negations > MAX_DEPTH {
            format!("is nested more than {MAX_DEPTH} levels deep")
        } else if reread_tokens > MAX_REREAD_TOKENS && trust == Trust::Untrusted {
            "has !, REGEX, REPLACE or SUBSTR nested too deeply; take them apart with BIND".to_owned()
        } else if operators > MAX_OPERATORS {
            format!("has more than {MAX_OPERATORS} patterns and operators; list data in VALUES")
        } else {
            continue;
        };
        return Err(kind.fault(format_args!("the {kind} {problem}")));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(text: &str) -> Result<(), String> {
        check_length(text, TextKind::Query).map_err(|fault| fault.cause)?;
        check_structure(text, TextKind::Query, Trust::Untrusted).map_err(|fault| fault.cause)
    }

    #[test]
    fn deep_nesting_and_long_chains_are_refused() {
        assert!(check(&format!("ASK {}", "{".repeat(65))).unwrap_err().contains("nested"));
        assert!(check(&format!("ASK {{ FILTER({}true) }}", "! ".repeat(65))).unwrap_err().contains("nested"));
        assert!(check(&format!("ASK {{ FILTER(?a<{}1>0) }}", "(".repeat(99))).unwrap_err().contains("nested"));
        assert!(check(&format!("ASK {{ FILTER({}1) }}", "1+".repeat(10_001))).unwrap_err().contains("operators"));
        assert!(check(&format!("ASK {{ FILTER({}1) }}", "!(".repeat(30))).unwrap_err().contains("BIND"));
        assert_eq!(
            check_structure(&format!("ASK {{ FILTER({}1) }}", "!(".repeat(30)), TextKind::Query, Trust::Trusted),
            Ok(())
        );
        assert!(check(&" ".repeat(17 << 20)).unwrap_err().contains("longer"));
    }

    #[test]
    fn a_comparison_that_looks_like_an_iri_hides_nothing() {
        let hidden = format!("?a<{}1{}&&?b>0", "!(".repeat(30), ")".repeat(30));
        for form in
            ["ASK { FILTER(X) }", "ASK { BIND(IF(X, 1, 2) AS ?c) }", "SELECT (X AS ?c) {}", "ASK {} ORDER BY (X)"]
        {
            assert!(check(&form.replace("(X", &format!("({hidden}"))).unwrap_err().contains("BIND"), "{form}");
        }
        let iri = format!("<urn:{}>", "!(".repeat(30));
        let query = format!(
            "SELECT (COUNT(DISTINCT {iri}) AS ?n) {{ FILTER(?a = {iri}) ?a ?p (?b {iri}) VALUES (?a ?b) {{ (1 {iri}) }} }}"
        );
        assert_eq!(check(&query), Ok(()));
    }

    #[test]
    fn a_lightweight_text_has_nothing_that_may_take_long() {
        assert!(is_lightweight("# no regex!\nSELECT (COUNT(*) AS ?service) { ?s <urn:replace> '!' }"));
        for text in ["ASK { FILTER regex(?a, 'b') }", "ASK { FILTER(!?a) }", "ASK { SERVICESILENT <urn:a> {} }"] {
            assert!(!is_lightweight(text), "{text}");
        }
    }

    #[test]
    fn brackets_in_strings_comments_and_data_do_not_count() {
        let brackets = "(".repeat(99);
        let rows = "(<http://example.com/a#b> -1.5) ".repeat(20_000);
        let query = format!(
            "# {brackets}\nASK {{ VALUES (?x ?y) {{ {rows} }} ?x ?p '\\'{brackets}', \"\"\"\"{brackets}\"\"\" }}"
        );
        assert_eq!(check(&query), Ok(()));
    }
}
