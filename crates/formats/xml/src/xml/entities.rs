//! Expands references, within limits that keep a small document from filling the memory.

use hashbrown::HashMap;
use memchr::memchr;

use super::{Unlocated, excerpt};

const MAX_ENTITY_BYTES: usize = 1 << 14;
/// All references together may expand to this much, and to [`MAX_GROWTH`] times the text that they stand in.
const FREE_BYTES: usize = 1 << 26;
const MAX_GROWTH: usize = 100;
/// The longest chain of entities that each refer to a later one.
const MAX_CHAIN: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    Text,
    /// Here a tab or a line end is a space, unless it is a character reference.
    Attribute,
}

enum Entity {
    /// Its replacement text, which may still refer to others.
    Declared(String),
    Expanded(String),
    /// What is wrong with it, which matters only if the document uses it.
    Unusable(Unlocated),
}

pub(super) struct Entities {
    all: HashMap<String, Entity>,
    bytes_left: usize,
}

impl Entities {
    pub fn new() -> Self {
        let built_in = [("lt", "<"), ("gt", ">"), ("amp", "&"), ("apos", "'"), ("quot", "\"")];
        let all = built_in.map(|(name, value)| (name.into(), Entity::Expanded(value.into()))).into();
        Self { all, bytes_left: FREE_BYTES }
    }

    /// Takes an entity with its value as written, which an external one lacks. The first of a name counts.
    pub fn declare(&mut self, name: &str, value: Option<&str>) {
        let unusable = |why| {
            let fault = Unlocated::new(format_args!("the entity `{}` {why}", excerpt(name)));
            Entity::Unusable(fault.with_hint("expand it first, for example with `xmllint --noent`"))
        };
        self.all.entry_ref(name).or_insert_with(|| match value {
            None => unusable("is in another file, which Surnia does not read"),
            Some(value) if value.contains('<') => unusable("holds markup, which Surnia does not expand"),
            Some(value) => Entity::Declared(replacement_text(value)),
        });
    }

    /// Expands a declared entity, which `depth` others are waiting for. Only one that is past a limit is an error.
    pub fn prepare(&mut self, name: &str, depth: usize) -> Result<(), Unlocated> {
        let Some(entity) = self.all.get_mut(name) else { return Ok(()) };
        let Entity::Declared(text) = entity else { return Ok(()) };
        let text = std::mem::take(text);
        let shown = excerpt(name);
        *entity = Entity::Unusable(Unlocated::new(format_args!("the entity `{shown}` refers to itself")));
        if depth > MAX_CHAIN {
            return Err(Unlocated::new(format_args!("the entities are nested past the limit of {MAX_CHAIN} levels")));
        }
        for (inner, _) in text.split('&').skip(1).filter_map(|rest| rest.split_once(';')) {
            self.prepare(inner, depth + 1)?;
        }
        let mut value = String::new();
        let outcome = self.expand(&text, Within::Text, &mut value);
        if value.len() > MAX_ENTITY_BYTES {
            let limit = MAX_ENTITY_BYTES >> 10;
            return Err(Unlocated::new(format_args!("the entity `{shown}` expands past the limit of {limit} KiB")));
        }
        self.all.insert(name.to_owned(), outcome.map_or_else(Entity::Unusable, |()| Entity::Expanded(value)));
        Ok(())
    }

    /// Appends the text without its references.
    pub fn expand(&mut self, text: &str, within: Within, out: &mut String) -> Result<(), Unlocated> {
        let push = |out: &mut String, piece: &str| {
            if within == Within::Attribute && piece.bytes().fold(false, |found, byte| found | (byte < b' ')) {
                out.push_str(&piece.replace(['\t', '\n', '\r'], " "));
            } else {
                out.push_str(piece);
            }
        };
        self.bytes_left = self.bytes_left.saturating_add(text.len().saturating_mul(MAX_GROWTH));
        let mut rest = text;
        while let Some(at) = memchr(b'&', rest.as_bytes()) {
            push(out, &rest[..at]);
            let fail = |fault: Unlocated| Err(fault.after(text.len() - rest.len() + at));
            let reference = &rest[at + 1..];
            let end = reference.bytes().position(|byte| byte == b';' || byte <= b' ');
            let Some((name, after)) =
                end.and_then(|end| Some((&reference[..end], reference[end..].strip_prefix(';')?)))
            else {
                return fail(Unlocated::new("a `&` must be written `&amp;`"));
            };
            match (self.all.get(name), character(name)) {
                (_, Some(char)) => out.push(char),
                (Some(Entity::Expanded(value)), _) if value.len() <= self.bytes_left => {
                    self.bytes_left -= value.len();
                    push(out, value);
                }
                (Some(Entity::Expanded(_)), _) => {
                    let cause = format!("the entities expand past the limit of {MAX_GROWTH} times their references");
                    return fail(Unlocated::new(cause));
                }
                (Some(Entity::Unusable(fault)), _) => return fail(fault.clone()),
                (Some(Entity::Declared(_)) | None, _) => {
                    let cause = format!("`&{};` is no character and no entity of this document", excerpt(name));
                    return fail(Unlocated::new(cause));
                }
            }
            rest = after;
        }
        push(out, rest);
        Ok(())
    }
}

/// A declaration expands character references at once, so that `&#38;#38;` ends as `&`.
fn replacement_text(value: &str) -> String {
    let mut pieces = value.split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, after)| Some((character(name)?, after))) {
            Some((char, after)) => text.extend([char.encode_utf8(&mut [0; 4]), after]),
            None => text.extend(["&", piece]),
        }
    }
    text
}

fn character(reference: &str) -> Option<char> {
    let number = reference.strip_prefix('#')?;
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?).filter(|&char| char != '\0' && !digits.starts_with('+'))
}
