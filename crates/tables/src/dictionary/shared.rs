//! A dictionary that one thread adds to while others read it.

use std::sync::{Arc, PoisonError, RwLock};

use hashbrown::HashMap;

use crate::text::Kind;
use crate::{Dictionary, TermId, Triple, vocabulary};

/// The terms of a finished dictionary, and those that came later. No term ever changes its id.
#[derive(Default)]
pub struct Terms {
    /// The first terms.
    pub base: Dictionary,
    later: boxcar::Vec<Arc<str>>,
    ids: RwLock<HashMap<Arc<str>, TermId>>,
}

impl From<Dictionary> for Terms {
    fn from(base: Dictionary) -> Self {
        Self { base, later: boxcar::Vec::new(), ids: RwLock::default() }
    }
}

impl Terms {
    /// The number of terms, which is also the next id.
    #[expect(clippy::len_without_is_empty, reason = "the vocabulary is always there")]
    pub fn len(&self) -> usize {
        self.base.len() + self.later.count()
    }

    /// The canonical N-Triples form of a term.
    #[inline]
    pub fn text(&self, id: TermId) -> &str {
        match id.index().checked_sub(self.base.len()) {
            Some(position) => &self.later[position],
            None => self.base.text(id),
        }
    }

    /// What a term is.
    #[inline]
    pub fn kind(&self, id: TermId) -> Kind {
        Kind::of(self.text(id))
    }

    /// A triple for people: reserved IRIs get their usual prefix.
    pub fn abbreviated(&self, triple: Triple) -> String {
        triple.map(|term| vocabulary::abbreviate(self.text(term))).join(" ")
    }

    /// The id of the term with this text, if it has one.
    pub fn find(&self, text: &str) -> Option<TermId> {
        self.base.find(text).or_else(|| self.ids.read().unwrap_or_else(PoisonError::into_inner).get(text).copied())
    }

    /// The id of the term with this canonical text, which is added if it is new.
    pub fn intern(&self, text: &str) -> TermId {
        if let Some(id) = self.find(text) {
            return id;
        }
        let mut ids = self.ids.write().unwrap_or_else(PoisonError::into_inner);
        let append = |text: &Arc<str>| TermId((self.base.len() + self.later.push(text.clone())) as u32);
        *ids.entry(Arc::from(text)).or_insert_with_key(append)
    }
}
