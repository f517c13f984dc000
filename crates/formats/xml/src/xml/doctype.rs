//! The DOCTYPE, of which only the general entities count.

use surnia_owl::Notes;

use super::element::quoted;
use super::entities::Entities;
use super::{Location, Unlocated, excerpt};

/// Declares the entities of the DOCTYPE that starts at the location. Gives its length, if all of it is in the window.
pub(super) fn parse(
    location: &Location<'_>,
    entities: &mut Entities,
    notes: &mut Notes,
) -> Result<Option<usize>, Unlocated> {
    let text = &location.window[location.offset..];
    let mut declarations = Vec::new();
    let Some(length) = split(text, &mut declarations).transpose()? else { return Ok(None) };
    let mut names = Vec::new();
    for (at, declaration) in declarations {
        if let Some(rest) = declaration.strip_prefix("<!ENTITY") {
            let (name, rest) = rest.trim_start().split_once(char::is_whitespace).unwrap_or_default();
            if name != "%" {
                entities.declare(name, quoted(rest.trim_start()).map(|(value, _)| value));
                names.push((at, name));
            }
        } else if declaration.starts_with("<!ATTLIST") && declaration.contains(['"', '\'']) {
            let kind = "the DOCTYPE gives an attribute a default value, which was not applied";
            Location { offset: location.offset + at, ..*location }.loss(notes, kind, excerpt(declaration));
        }
    }
    // An entity may refer to a later one, so none is expanded until all are known.
    for (at, name) in names {
        entities.prepare(name, 0).map_err(|fault| fault.after(at))?;
    }
    Ok(Some(length))
}

/// Collects the declarations with their offsets, and gives the length of the DOCTYPE if it ends.
fn split<'a>(text: &'a str, declarations: &mut Vec<(usize, &'a str)>) -> Option<Result<usize, Unlocated>> {
    let head = unquoted(text, &['[', '>'])?;
    if text[head..].starts_with('>') {
        return Some(Ok(head + 1));
    }
    let mut rest = &text[head + 1..];
    loop {
        rest = rest.trim_start();
        let at = text.len() - rest.len();
        let unclosed = || Some(Err(Unlocated::new("the DOCTYPE is not closed with `]>`").after(at)));
        rest = match rest.as_bytes() {
            [] | [b'<'] => return None,
            [b']', ..] => {
                let end = rest[1..].trim_start();
                return if end.chars().next()? == '>' { Some(Ok(text.len() - end.len() + 1)) } else { unclosed() };
            }
            [b'<', b'!', b'-', b'-', ..] => rest[4..].split_once("-->")?.1,
            [b'<', b'?', ..] => rest.split_once("?>")?.1,
            [b'%', ..] => rest.split_once(';')?.1,
            [b'<', b'!', ..] => {
                let (declaration, after) = rest.split_at(unquoted(rest, &['>'])? + 1);
                declarations.push((at, declaration));
                after
            }
            _ => return unclosed(),
        };
    }
}

/// The offset of the first of some characters that is outside quotes.
fn unquoted(text: &str, wanted: &[char]) -> Option<usize> {
    let mut rest = text;
    loop {
        rest = &rest[rest.find(|char| matches!(char, '"' | '\'') || wanted.contains(&char))?..];
        if rest.starts_with(wanted) {
            return Some(text.len() - rest.len());
        }
        rest = quoted(rest)?.1;
    }
}
