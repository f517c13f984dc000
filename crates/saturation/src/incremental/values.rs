//! Which literals may share their value with another.
//!
//! A saturation keeps one literal for each value, and the maintained closure does not. The two agree as long as no
//! rule compares such a literal or passes it on.

use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use foldhash::fast::RandomState;
use hashbrown::HashMap;
use surnia_datatypes::{Reading, read};
use surnia_tables::{Dictionary, TermId, text};

/// It errs only by taking a literal for varied, so it never forgets one.
#[derive(Default)]
pub(super) struct Values {
    hasher: RandomState,
    /// By the hash of a value, the one typed literal that has it, or `None` if there may be several spellings.
    spellings: Mutex<HashMap<u64, Option<TermId>>>,
}

/// Calls `look` with the reading of the literal with this text, if it is one.
pub(super) fn with_reading<T>(text: &str, look: impl FnOnce(Reading<'_>) -> T) -> Option<T> {
    text::literal(text).map(|parts| look(read(&parts.lexical, parts.datatype, parts.language)))
}

impl Values {
    pub fn of(dictionary: &Dictionary) -> Self {
        let values = Self::default();
        dictionary.literals().iter().map(TermId).for_each(|literal| values.note(literal, dictionary.text(literal)));
        values
    }

    /// Two strings without a datatype have the same value only if they are the same term, so those are not noted.
    pub fn note(&self, literal: TermId, text: &str) {
        let note = |reading: Reading<'_>| {
            let Reading::Value(value) = reading else { return };
            let only = value.as_text().is_none().then_some(literal);
            let mut spellings = self.spellings.lock().unwrap_or_else(PoisonError::into_inner);
            let known = spellings.entry(self.hasher.hash_one(&value)).or_insert(only);
            *known = known.filter(|&known| known == literal);
        };
        if text::is_typed_literal(text) {
            with_reading(text, note);
        }
    }

    /// Whether the term with this text is a literal whose value may have another spelling.
    pub fn is_varied(&self, text: &str) -> bool {
        let is_varied = |reading: Reading<'_>| {
            let Reading::Value(value) = reading else { return false };
            self.spellings.lock().unwrap_or_else(PoisonError::into_inner).get(&self.hasher.hash_one(&value))
                == Some(&None)
        };
        with_reading(text, is_varied).unwrap_or(false)
    }

    /// Whether any literal is.
    pub fn has_varied(&self) -> bool {
        self.spellings.lock().unwrap_or_else(PoisonError::into_inner).values().any(Option::is_none)
    }
}
