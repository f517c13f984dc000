//! Patterns, and the language ranges and subtypes of `xsd:string` that amount to patterns.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, OnceLock};

use crate::Datatype;

use super::automaton::Automaton;
use super::nfa::Nfa;
use crate::ranges::Unsupported;

const SUBTYPES: [(Datatype, &str); 6] = [
    (Datatype::NormalizedString, r"[^\t\n\r]*"),
    (Datatype::Token, r"(\S+( \S+)*)?"),
    (Datatype::Language, "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
    (Datatype::Name, r"\i\c*"),
    (Datatype::NcName, r"[\i-[:]][\c-[:]]*"),
    (Datatype::NmToken, r"\c+"),
];

/// A regular expression of XSD. Two are equal if they are written alike.
#[derive(Clone)]
pub(crate) struct Pattern(Arc<Compiled>);

struct Compiled {
    source: Box<str>,
    nfa: Nfa,
    automaton: OnceLock<Option<Arc<Automaton>>>,
}

impl Pattern {
    pub fn new(source: &str) -> Result<Self, Unsupported> {
        Ok(Self(Arc::new(Compiled { source: source.into(), nfa: Nfa::new(source)?, automaton: OnceLock::new() })))
    }

    /// The pattern of a proper subtype of `xsd:string`.
    pub fn of_datatype(datatype: Datatype) -> Option<Self> {
        static PATTERNS: LazyLock<[Option<Pattern>; 6]> =
            LazyLock::new(|| SUBTYPES.map(|(_, source)| Pattern::new(source).ok()));
        let index = SUBTYPES.iter().position(|(subtype, _)| *subtype == datatype)?;
        PATTERNS[index].clone()
    }

    /// Matches the lower-case tags that pass the extended filtering of RFC 4647. `None` if `range` is malformed.
    pub fn of_language_range(range: &str) -> Option<Result<Self, Unsupported>> {
        let mut source = String::new();
        for (position, subtag) in range.to_ascii_lowercase().split('-').enumerate() {
            let is_allowed = |byte: u8| byte.is_ascii_lowercase() || (position > 0 && byte.is_ascii_digit());
            match (position, subtag) {
                (0, "*") => source.push_str(r"[^\-]*"),
                (_, "*") => {}
                _ if !(1..=8).contains(&subtag.len()) || !subtag.bytes().all(is_allowed) => return None,
                (0, _) => source.push_str(subtag),
                // Any subtag but a singleton may be skipped.
                _ => source.extend([r"(-[^\-]{2,})*-", subtag]),
            }
        }
        Some(Self::new(&(source + r"(-[\s\S]*)?")))
    }

    /// Matches what has the shape of a language tag in lower case.
    pub(super) fn of_tags() -> Option<Self> {
        Self::new("[a-z]{1,8}(-[a-z0-9]{1,8})*").ok()
    }

    pub(super) fn matches(&self, text: &str) -> bool {
        match self.automaton() {
            Some(automaton) => !automaton.outcomes[automaton.outcome(text)].is_empty(),
            None => self.0.nfa.matches(text),
        }
    }

    fn automaton(&self) -> Option<&Arc<Automaton>> {
        self.0.automaton.get_or_init(|| Automaton::new(&[&self.0.nfa]).map(Arc::new)).as_ref()
    }

    /// The automaton that runs all of these at once.
    pub(super) fn joint_automaton(patterns: &[&Self]) -> Option<Arc<Automaton>> {
        if let [only] = patterns {
            return only.automaton().cloned();
        }
        if patterns.iter().any(|pattern| matches!(pattern.0.automaton.get(), Some(None))) {
            return None;
        }
        Automaton::new(&patterns.iter().map(|pattern| &pattern.0.nfa).collect::<Vec<_>>()).map(Arc::new)
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.0.source == other.0.source
    }
}

impl Eq for Pattern {}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.source.hash(state);
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.source.fmt(formatter)
    }
}
