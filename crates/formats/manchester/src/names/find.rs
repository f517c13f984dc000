//! From a typed name to its entity, or to an error with the near matches.

use std::borrow::Cow;

use surnia_owl::{Factory, Node, Tag};
use surnia_tables::{TermId, text};

use super::index::{Key, Part};
use super::{Names, local_name};
use crate::kinds::{Kinds, describe, usual_namespace};
use crate::lexer::{Layout, Token, unescaped};

/// How many entities an error lists.
const LISTED: usize = 6;
/// How many entities are searched for near matches, so that an error is quick in any ABox.
const SEARCHED: usize = 1 << 20;

pub(crate) enum Found {
    Term(TermId),
    /// An IRI that the factory may not have yet.
    Iri(String),
}

pub(crate) struct Miss {
    pub cause: String,
    pub hint: Option<String>,
}

/// What a token asks for.
enum Wanted<'a> {
    Iri(String),
    /// A label or a local name, with the one to try first.
    Name(Cow<'a, str>, [Key; 2]),
}

impl Names {
    fn wanted<'t>(&self, token: Token<'t>) -> Wanted<'t> {
        let word = match token {
            Token::Iri(iri) => return Wanted::Iri(iri.to_owned()),
            Token::Quoted(label) => return Wanted::Name(unescaped(label, Layout::Line), [Key::Label, Key::Local]),
            Token::Word(word) => word,
            _ => "",
        };
        let Some((prefix, local)) = word.split_once(':') else {
            return Wanted::Name(word.into(), [Key::Local, Key::Label]);
        };
        let written = self.prefixes.iter().find(|&(own, _)| own == prefix).map(|(_, namespace)| namespace);
        let declared = || self.declared_prefixes.get(prefix).map(String::as_str);
        match written.or_else(declared).or_else(|| usual_namespace(prefix)) {
            Some(namespace) => Wanted::Iri([namespace, local].concat()),
            None if prefix.is_empty() => Wanted::Name(local.into(), [Key::Local; 2]),
            // The OBO identifier `GO:0008150` has the local name `GO_0008150`.
            None => Wanted::Name(format!("{prefix}_{local}").into(), [Key::Local; 2]),
        }
    }

    fn schema_kinds(&self, term: TermId) -> Kinds {
        self.schema.get(&term).copied().unwrap_or_default()
    }

    /// What a name may be, individuals aside.
    pub(crate) fn kinds(&self, token: Token<'_>, factory: &Factory) -> Kinds {
        match self.wanted(token) {
            Wanted::Iri(iri) => {
                let term = factory.dictionary.find(&format!("<{iri}>"));
                Kinds::built_in(&iri, term).with(term.map(|term| self.schema_kinds(term)).unwrap_or_default())
            }
            Wanted::Name(name, keys) => {
                let under = |key| self.named(Part::Schema, key, &name, factory).map(|term| self.schema_kinds(term));
                keys.into_iter().find_map(|key| under(key).reduce(Kinds::with)).unwrap_or_default()
            }
        }
    }

    /// The entity of a kind that has a name. With [`Tag::Iri`] it is of any kind, or any IRI that is spelt out.
    pub(crate) fn find(&self, token: Token<'_>, tag: Tag, factory: &Factory) -> Result<Found, Miss> {
        let wanted = self.wanted(token);
        let terms = self.candidates(&wanted, tag, factory);
        let name = match token {
            Token::Iri(iri) => format!("<{iri}>"),
            Token::Quoted(label) => format!("'{label}'"),
            Token::Word(word) => word.to_owned(),
            _ => String::new(),
        };
        let other = || {
            if let Some(kind) = self.kinds(token, factory).iter().next() {
                return Some(kind);
            }
            if self.candidates(&wanted, Tag::NamedIndividual, factory).is_empty() {
                None
            } else {
                Some(Tag::NamedIndividual)
            }
        };
        match (&terms[..], &wanted) {
            (&[term], _) => Ok(Found::Term(term)),
            ([], Wanted::Iri(iri)) if tag == Tag::Iri || self.kinds(token, factory).has(tag) => {
                Ok(Found::Iri(iri.clone()))
            }
            ([], _) => Err(match other() {
                Some(other) => {
                    Miss { cause: format!("`{name}` is {}, not {}", describe(other), describe(tag)), hint: None }
                }
                None => Miss {
                    cause: format!("the ontology has nothing named `{name}`"),
                    hint: self.near_matches(&wanted, tag, factory),
                },
            }),
            _ => {
                let full = |&term: &TermId| factory.dictionary.text(term);
                let short = |term: &TermId| text::iri(full(term)).and_then(|iri| self.prefixes.shorten(iri));
                let shown =
                    |term| short(term).map_or(full(term).to_owned(), |(prefix, local)| format!("{prefix}:{local}"));
                let mut listed = Vec::from_iter(terms.iter().take(LISTED).map(shown));
                listed.sort_unstable();
                let more = if terms.len() > LISTED { ", and more" } else { "" };
                let hint = format!("write one of {}{more}", listed.join(", "));
                Err(Miss { cause: format!("`{name}` is ambiguous"), hint: Some(hint) })
            }
        }
    }

    fn candidates(&self, wanted: &Wanted<'_>, tag: Tag, factory: &Factory) -> Vec<TermId> {
        let fits = |part: Part, term| part == Part::Individuals || tag == Tag::Iri || self.schema_kinds(term).has(tag);
        match wanted {
            Wanted::Iri(iri) => {
                Vec::from_iter(factory.dictionary.find(&format!("<{iri}>")).filter(|&term| match tag {
                    Tag::NamedIndividual => self.index(Part::Individuals, factory).terms.binary_search(&term).is_ok(),
                    _ => fits(Part::Schema, term),
                }))
            }
            Wanted::Name(name, keys) => {
                let lookups = indexes(tag).iter().flat_map(|&part| keys.map(|key| (part, key)));
                let mut groups = lookups.map(|(part, key)| {
                    let named = self.named(part, key, name, factory);
                    Vec::from_iter(named.filter(|&term| fits(part, term)).take(LISTED + 1))
                });
                groups.find(|terms| !terms.is_empty()).unwrap_or_default()
            }
        }
    }

    fn near_matches(&self, wanted: &Wanted<'_>, tag: Tag, factory: &Factory) -> Option<String> {
        let name = match wanted {
            Wanted::Iri(iri) => iri.rsplit(['#', '/', ':']).next().unwrap_or_default(),
            Wanted::Name(name, _) => name,
        };
        let name = folded(name);
        let mut near = Vec::new();
        for &part in indexes(tag) {
            for &term in self.index(part, factory).terms.iter().take(SEARCHED) {
                let own =
                    self.labels(term, factory).map(|label| label.lexical).chain([local_name(term, factory).into()]);
                if let Some(distance) = own.filter_map(|own| distance(&name, &folded(&own))).min() {
                    let is_other_kind = part == Part::Schema && !self.schema_kinds(term).has(tag);
                    near.push((distance, is_other_kind, factory.dictionary.text(term), term, part));
                }
            }
        }
        near.sort_unstable();
        let shown = near.iter().take(LISTED).map(|&(.., term, part)| {
            let mut name = String::new();
            let tag = if part == Part::Individuals { Tag::NamedIndividual } else { Tag::Iri };
            self.push_name(&mut name, Node::leaf(tag, term), factory);
            name
        });
        (!near.is_empty()).then(|| format!("near matches: {}", Vec::from_iter(shown).join(", ")))
    }
}

/// The indexes to look in for a kind.
fn indexes(tag: Tag) -> &'static [Part] {
    match tag {
        Tag::Iri => &[Part::Schema, Part::Individuals],
        Tag::NamedIndividual => &[Part::Individuals],
        _ => &[Part::Schema],
    }
}

/// A name in lower case, with only its letters and digits.
fn folded(name: &str) -> String {
    name.chars().filter(|char| char.is_alphanumeric()).flat_map(char::to_lowercase).take(200).collect()
}

/// How far a name is from the typed one, if it is near: its Damerau-Levenshtein distance, or more for a longer
/// name that contains it.
fn distance(typed: &str, name: &str) -> Option<usize> {
    let allowed = 1 + typed.len() / 5;
    let surplus = name.len().abs_diff(typed.len());
    if surplus <= allowed {
        let edits = strsim::osa_distance(typed, name);
        if edits <= allowed {
            return Some(edits);
        }
    }
    if typed.len() >= 3 && name.contains(typed) { Some(allowed + surplus) } else { None }
}
