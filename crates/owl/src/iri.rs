//! IRIs as files have them, made absolute and valid.

use std::borrow::Cow;
use std::fmt::Write;

use oxiri::Iri;

/// An absolute, valid IRI.
#[derive(Debug, PartialEq, Eq)]
pub struct Resolved<'a> {
    /// Its text.
    pub iri: Cow<'a, str>,
    /// Whether it had to be trimmed or percent-encoded.
    pub is_repaired: bool,
}

impl Resolved<'_> {
    /// The kind of [note](crate::Note) for a repair.
    pub const REPAIR: &'static str = "an IRI is not valid, and was trimmed or percent-encoded";
}

/// Resolves a reference against a base. What no IRI can hold, such as a space or a second `#`, is percent-encoded.
pub fn resolve<'a>(reference: &'a str, base: Option<&str>) -> Result<Resolved<'a>, String> {
    if is_absolute_iri(reference) {
        return Ok(Resolved { iri: reference.into(), is_repaired: false });
    }
    let absolute = |reference: &str| match base {
        Some(base) => Iri::parse(base)?.resolve(reference).map(Iri::into_inner),
        None => Iri::parse(reference.to_owned()).map(Iri::into_inner),
    };
    match absolute(reference) {
        Ok(iri) => Ok(Resolved { iri: iri.into(), is_repaired: false }),
        Err(error) => match absolute(&encoded(reference.trim())) {
            Ok(iri) => Ok(Resolved { iri: iri.into(), is_repaired: true }),
            Err(_) => Err(format!("<{reference}> is no IRI: {error}")),
        },
    }
}

/// Whether a text is an absolute, valid IRI.
#[inline]
pub fn is_absolute_iri(text: &str) -> bool {
    is_plain_web_address(text) || Iri::parse(text).is_ok()
}

/// Recognizes most IRIs of real files, and only valid ones, several times as fast as the whole grammar of IRIs.
#[inline]
pub fn is_plain_web_address(text: &str) -> bool {
    let Some(rest) = text.strip_prefix("http://").or_else(|| text.strip_prefix("https://")) else { return false };
    let path @ ([] | [b'/' | b'#', ..]) = after(rest.as_bytes(), IN_HOST) else { return false };
    match after(path, IN_PATH) {
        [] => true,
        [b'#', fragment @ ..] => after(fragment, IN_PATH).is_empty(),
        _ => false,
    }
}

/// Likewise for what follows a `#`.
#[inline]
pub fn is_plain_fragment(text: &str) -> bool {
    after(text.as_bytes(), IN_PATH).is_empty()
}

const IN_HOST: u8 = 1;
/// In a path, a query and a fragment alike.
const IN_PATH: u8 = 2;

/// Where each byte may stand without further conditions, by RFC 3987.
const ALLOWED: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'.' | b'_' | b'~' => IN_HOST | IN_PATH,
            b'!' | b'$' | b'&'..=b',' | b';' | b'=' | b':' | b'@' | b'/' | b'?' => IN_PATH,
            _ => 0,
        };
        byte += 1;
    }
    table
};

/// What follows the first bytes that may all stand in a component.
#[inline]
fn after(bytes: &[u8], component: u8) -> &[u8] {
    &bytes[bytes.iter().position(|&byte| ALLOWED[byte as usize] & component == 0).unwrap_or(bytes.len())..]
}

fn encoded(reference: &str) -> String {
    let mut iri = String::new();
    let first_hash = reference.find('#');
    for (at, char) in reference.char_indices() {
        let is_allowed = match char {
            '#' => Some(at) == first_hash,
            '%' => {
                reference.as_bytes().get(at + 1..at + 3).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
            }
            _ => Iri::parse(format!("a:b/{char}")).is_ok(),
        };
        if is_allowed {
            iri.push(char);
        } else {
            for byte in char.to_string().bytes() {
                write!(iri, "%{byte:02X}").expect("a String accepts every write");
            }
        }
    }
    iri
}

#[cfg(test)]
mod tests {
    use super::resolve;

    #[test]
    fn references_are_resolved_and_repaired() {
        for (reference, iri, is_repaired) in [
            ("urn:a", "urn:a", false),
            ("#a", "http://example.com/o#a", false),
            (" http://example.com/a b#c#d ", "http://example.com/a%20b#c%23d", true),
            ("50%|%41", "http://example.com/50%25%7C%41", true),
        ] {
            let resolved = resolve(reference, Some("http://example.com/o")).unwrap();
            assert_eq!((&*resolved.iri, resolved.is_repaired), (iri, is_repaired));
        }
        assert!(resolve("a", None).is_err());
    }
}
