//! Limits on a query's text. The parser, the planner and the evaluator all recurse over its structure.

use crate::workarounds::tokens::{counts, is_any, tokens};

const MAX_BYTES: usize = 16 << 20;
pub(crate) const MAX_DEPTH: usize = 64;
/// A chain of operators, unions or patterns nests as deeply as it is long.
pub(crate) const MAX_LINKS: usize = 10_000;
/// The parser reads what is in these twice, so their nesting costs a power of two.
const REREAD: [&str; 5] = ["!", "regex", "replace", "substr", "group_concat"];
const MAX_REREAD_TOKENS: u64 = 1 << 23;
const MAX_PLAIN_BYTES: usize = 2048;

/// Who sent a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sender {
    /// The user, whose query holds up nobody else, so that parsing it may take any time.
    User,
    /// Anyone.
    Stranger,
}

/// Whether a text is short, is read only once, and has no regular expression to compile and no `SERVICE` to wait for.
pub(crate) fn is_plain(text: &str) -> bool {
    // The parser needs no space after a keyword.
    let has = |word: &[u8], keyword: &str| word.windows(keyword.len()).any(|part| is_any(part, &[keyword]));
    let is_word = |token: &&[u8]| token[0].is_ascii_alphanumeric() || token[0] == b'!';
    let is_dear = |word: &[u8]| REREAD.iter().chain(&["service"]).any(|keyword| has(word, keyword));
    text.len() <= MAX_PLAIN_BYTES && !tokens(text).filter(is_word).any(is_dear)
}

pub(crate) fn check_length(what: &str, text: &str) -> Result<(), String> {
    if text.len() > MAX_BYTES { Err(format!("the {what} is longer than {} MiB", MAX_BYTES >> 20)) } else { Ok(()) }
}

/// Refuses a text, which messages call `what`, that is past a limit. The rows of a `VALUES` or `DATA` block are flat,
/// and do not count.
pub fn check(what: &str, text: &str, sender: Sender) -> Result<(), String> {
    check_length(what, text)?;
    // For each open bracket, how often the parser reads its content.
    let (mut open, mut next_factor, mut reread) = (Vec::<u64>::new(), 1, 0u64);
    let (mut links, mut negations, mut flat_from) = (0, 0, None);
    for token in tokens(text).filter(counts) {
        let readings = open.last().copied().unwrap_or(1);
        match token {
            b"(" | b"{" | b"[" => open.push(readings.saturating_mul(std::mem::replace(&mut next_factor, 1))),
            b")" | b"]" => _ = open.pop(),
            b"}" => {
                open.pop();
                flat_from = flat_from.filter(|&outside| outside < open.len());
            }
            b"=" | [b'?' | b'$', ..] => next_factor = 1,
            _ if is_any(token, &REREAD) => next_factor = u64::saturating_mul(next_factor, 2),
            _ if is_any(token, &["values", "data"]) => flat_from = flat_from.or(Some(open.len())),
            _ => {}
        }
        links += usize::from(flat_from.is_none() && b".;,|&+-*/^({[".contains(&token[0]));
        negations = (negations + 1) * usize::from(token == b"!");
        reread = reread.saturating_add(readings - 1);
        if open.len() + negations > MAX_DEPTH {
            return Err(format!("the {what} is nested more than {MAX_DEPTH} levels deep"));
        }
        if reread > MAX_REREAD_TOKENS && sender == Sender::Stranger {
            return Err(format!(
                "the {what} has !, REGEX, REPLACE or SUBSTR nested too deeply; take them apart with BIND"
            ));
        }
        if links > MAX_LINKS {
            return Err(format!("the {what} has more than {MAX_LINKS} patterns and operators; list data in VALUES"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::Sender;

    fn check(text: &str) -> Result<(), String> {
        super::check("query", text, Sender::Stranger)
    }

    #[test]
    fn deep_nesting_and_long_chains_are_refused() {
        assert!(check(&format!("ASK {}", "{".repeat(65))).unwrap_err().contains("nested"));
        assert!(check(&format!("ASK {{ FILTER({}true) }}", "! ".repeat(65))).unwrap_err().contains("nested"));
        assert!(check(&format!("ASK {{ FILTER(?a<{}1>0) }}", "(".repeat(99))).unwrap_err().contains("nested"));
        assert!(check(&format!("ASK {{ FILTER({}1) }}", "1+".repeat(10_001))).unwrap_err().contains("operators"));
        assert!(check(&format!("ASK {{ FILTER({}1) }}", "!(".repeat(30))).unwrap_err().contains("BIND"));
        assert_eq!(super::check("query", &format!("ASK {{ FILTER({}1) }}", "!(".repeat(30)), Sender::User), Ok(()));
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
    fn a_plain_text_has_nothing_that_may_take_long() {
        assert!(super::is_plain("# no regex!\nSELECT (COUNT(*) AS ?service) { ?s <urn:replace> '!' }"));
        for text in ["ASK { FILTER regex(?a, 'b') }", "ASK { FILTER(!?a) }", "ASK { SERVICESILENT <urn:a> {} }"] {
            assert!(!super::is_plain(text), "{text}");
        }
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
