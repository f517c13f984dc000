//! Regular expressions, and the functions on strings that SPARQL lacks.

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;
use oxrdf::{Literal, Term};
use regex::{Regex, RegexBuilder};
use surnia_datalog::Function;

use super::{Computed, Undefined, Value};
use crate::stratified::growth::MOST_LENGTH;

/// So many compiled patterns are kept. More come only from the data.
const KEPT: usize = 256;
const MOST_COMPILED_BYTES: usize = 1 << 22;

/// Compiled patterns, by their flags and text.
#[derive(Default)]
pub(super) struct Patterns(Mutex<HashMap<String, Option<Arc<Regex>>>>);

impl Patterns {
    /// None leaves the call to SPARQL.
    pub fn apply(&self, function: &Function, arguments: &[Value]) -> Option<Computed> {
        match function {
            Function::SubStr => Some(substring(arguments).ok_or(Undefined::Mistyped)),
            Function::Regex | Function::Replace | Function::NormalizeSpace | Function::Translate => {
                Some(self.on_strings(function, arguments))
            }
            _ => None,
        }
    }

    fn on_strings(&self, function: &Function, arguments: &[Value]) -> Computed {
        let texts: Vec<Literal> =
            arguments.iter().map(Value::text).collect::<Option<_>>().ok_or(Undefined::Mistyped)?;
        let text = |position: usize| texts.get(position).map_or("", Literal::value);
        let result = match function {
            Function::Regex => return Ok(Literal::from(self.get(text(1), text(2))?.is_match(text(0))).into()),
            Function::Replace => replaced(&*self.get(text(1), text(3))?, text(0), text(2), text(3))?,
            Function::NormalizeSpace => Vec::from_iter(text(0).split_ascii_whitespace()).join(" "),
            _ => {
                let translate = |character: char| match text(1).chars().position(|it| it == character) {
                    Some(position) => text(2).chars().nth(position),
                    None => Some(character),
                };
                text(0).chars().filter_map(translate).collect()
            }
        };
        Ok(like(&texts[0], result))
    }

    fn get(&self, pattern: &str, flags: &str) -> Result<Arc<Regex>, Undefined> {
        if !flags.chars().all(|flag| "smixq".contains(flag)) {
            return Err(Undefined::Mistyped);
        }
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() >= KEPT {
            known.clear();
        }
        let compile = || {
            RegexBuilder::new(&if flags.contains('q') { regex::escape(pattern) } else { translated(pattern) })
                .size_limit(MOST_COMPILED_BYTES)
                .dot_matches_new_line(flags.contains('s'))
                .multi_line(flags.contains('m'))
                .case_insensitive(flags.contains('i'))
                .ignore_whitespace(flags.contains('x'))
                .build()
                .ok()
                .map(Arc::new)
        };
        known.entry(format!("{flags}/{pattern}")).or_insert_with(compile).clone().ok_or(Undefined::Unsupported)
    }
}

/// A string with the language of another.
fn like(other: &Literal, text: String) -> Value {
    match other.language() {
        Some(language) => Literal::new_language_tagged_literal_unchecked(text, language).into(),
        None => Literal::new_simple_literal(text).into(),
    }
}

/// As in XPath, the start and the length can be any numbers, and are rounded.
fn substring(arguments: &[Value]) -> Option<Value> {
    let text = arguments[0].text()?;
    let rounded = |number: &Value| Some((number.double()? + 0.5).floor());
    let start = rounded(&arguments[1])?;
    let end = arguments.get(2).map_or(Some(f64::INFINITY), |length| Some(start + rounded(length)?))?;
    let inside = text.value().chars().zip(1u32..).filter(|&(_, position)| (start..end).contains(&f64::from(position)));
    Some(like(&text, inside.map(|(character, _)| character).collect()))
}

/// Between brackets, XPath subtracts with one hyphen, and has no other operators on sets.
fn translated(pattern: &str) -> String {
    let mut result = String::new();
    let mut depth = 0usize;
    let mut characters = pattern.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\\' => result.extend([Some(character), characters.next()].into_iter().flatten()),
            '-' if depth > 0 && characters.peek() == Some(&'[') => result.push_str("--"),
            '&' | '~' if depth > 0 => result.extend(['\\', character]),
            _ => {
                depth = (depth + usize::from(character == '[')).saturating_sub(usize::from(character == ']'));
                result.push(character);
            }
        }
    }
    result
}

/// In the replacement, `$1` is the first group whatever follows it, and a backslash makes the next character plain.
fn replaced(pattern: &Regex, text: &str, replacement: &str, flags: &str) -> Result<String, Undefined> {
    let is_plain = flags.contains('q');
    if pattern.is_match("") {
        return Err(Undefined::Mistyped);
    }
    let mut result = String::new();
    let mut end = 0;
    for groups in pattern.captures_iter(text) {
        let whole = groups.get_match();
        result.push_str(&text[std::mem::replace(&mut end, whole.end())..whole.start()]);
        let mut characters = replacement.chars();
        while let Some(character) = characters.next() {
            match character {
                '\\' if !is_plain => result.push(characters.next().ok_or(Undefined::Mistyped)?),
                '$' if !is_plain => {
                    let number = characters.next().and_then(|digit| digit.to_digit(10)).ok_or(Undefined::Mistyped)?;
                    result.push_str(groups.get(number as usize).map_or("", |group| group.as_str()));
                }
                _ => result.push(character),
            }
            if result.len() > MOST_LENGTH {
                return Err(Undefined::TooLong);
            }
        }
    }
    Ok(result + &text[end..])
}

/// The texts of literals and IRIs, in order. An error has the position of a blank node.
pub(super) fn joined(terms: &[Term], separator: &str) -> Result<Value, (usize, Undefined)> {
    let mut texts = Vec::new();
    for (position, term) in terms.iter().enumerate() {
        texts.push(match term {
            Term::Literal(literal) => literal.value(),
            Term::NamedNode(iri) => iri.as_str(),
            _ => return Err((position, Undefined::Mistyped)),
        });
    }
    texts.sort_unstable();
    Value::from(Literal::from(texts.join(separator))).within_limit().map_err(|undefined| (0, undefined))
}
