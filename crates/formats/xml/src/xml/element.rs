//! Start tags.

use std::borrow::Cow;

use memchr::{memchr, memchr3};

use super::entities::{Entities, Within};
use super::{Unlocated, excerpt};

#[derive(Default)]
pub(crate) struct Element<'a> {
    pub name: &'a str,
    /// Names and values, the values normalized and without references.
    pub attributes: Vec<(&'a str, Cow<'a, str>)>,
}

impl<'a> Element<'a> {
    /// Parses the text between the brackets of a tag, whose first `name_bytes` are the name.
    pub(super) fn parse(
        &mut self,
        content: &'a str,
        name_bytes: usize,
        entities: &mut Entities,
    ) -> Result<(), Unlocated> {
        let (name, mut rest) = content.split_at(name_bytes);
        self.name = name;
        self.attributes.clear();
        loop {
            rest = rest.trim_ascii_start();
            if rest.is_empty() {
                return self.check_repeats();
            }
            let skipped = 1 + content.len() - rest.len();
            let Some((key, value, after)) = attribute(rest) else {
                let cause = format!("an attribute of `{}` has no value in quotes", excerpt(name));
                return Err(Unlocated::new(cause).after(skipped));
            };
            if memchr3(b'&', b'\t', b'\n', value.as_bytes()).is_none() {
                self.attributes.push((key, value.into()));
            } else {
                let mut expanded = String::with_capacity(value.len() + 64);
                entities.expand(value, Within::Attribute, &mut expanded).map_err(|fault| fault.after(skipped))?;
                self.attributes.push((key, expanded.into()));
            }
            rest = after;
        }
    }

    fn check_repeats(&self) -> Result<(), Unlocated> {
        let repeated = match &self.attributes[..] {
            [] | [_] => None,
            [(first, _), (second, _)] => (first == second).then_some(*first),
            all => {
                let mut names: Vec<&str> = all.iter().map(|(name, _)| *name).collect();
                names.sort_unstable();
                names.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
            }
        };
        repeated.map_or(Ok(()), |name| Err(Unlocated::new(format_args!("the attribute `{name}` is given twice"))))
    }
}

/// The name and the value of the first attribute, and what follows it.
fn attribute(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = text.split_at(text.bytes().position(|byte| byte == b'=' || byte <= b' ')?);
    let (value, after) = quoted(rest.trim_ascii_start().strip_prefix('=')?.trim_ascii_start())?;
    (!name.is_empty()).then_some((name, value, after))
}

/// The string in quotes that the text starts with, and what follows it.
pub(super) fn quoted(text: &str) -> Option<(&str, &str)> {
    let (&quote @ (b'"' | b'\''), rest) = text.as_bytes().split_first()? else { return None };
    let end = 1 + memchr(quote, rest)?;
    Some((&text[1..end], &text[end + 1..]))
}

/// The prefix that an attribute declares, which is empty for the default namespace.
pub(crate) fn declared_prefix(attribute: &str) -> Option<&str> {
    if attribute == "xmlns" { Some("") } else { attribute.strip_prefix("xmlns:") }
}
