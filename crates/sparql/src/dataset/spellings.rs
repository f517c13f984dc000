//! Literals in a query. They match as they do in a store, by value, and come out as the dataset spells them.
//!
//! That is finer than the equality of OWL's values, which the tables index: to a store, `1` and `1.0` are two terms.

use std::sync::{Arc, LazyLock, OnceLock};

use hashbrown::HashMap;
use surnia_tables::{Dictionary, TermId, text};

use crate::workarounds::spelling;

/// How a dataset holds its literals.
#[derive(Clone)]
pub(super) enum Literals {
    /// As a store would, so that each value has one term.
    AsStored,
    /// As the input has them. The first query finds those that a store would take for one.
    AsWritten(Arc<OnceLock<Spellings>>),
}

impl Literals {
    pub fn spellings(&self, dictionary: &Dictionary) -> &Spellings {
        static NONE: LazyLock<Spellings> = LazyLock::new(Spellings::default);
        match self {
            Self::AsStored => &NONE,
            Self::AsWritten(spellings) => spellings.get_or_init(|| Spellings::of(dictionary)),
        }
    }
}

/// The literals that a store takes for one have one representative.
#[derive(Default)]
pub(super) struct Spellings {
    /// The representative for each store spelling that the dictionary lacks.
    by_stored_text: HashMap<Box<str>, TermId>,
    /// The representative of each literal that is not its own.
    representatives: HashMap<TermId, TermId>,
    /// Those literals, by representative.
    variants: HashMap<TermId, Vec<TermId>>,
}

impl Spellings {
    fn of(dictionary: &Dictionary) -> Self {
        let mut this = Self::default();
        for id in dictionary.literals().iter().map(TermId) {
            let Some(stored) = spelling::stored(dictionary.text(id)) else { continue };
            let representative = match dictionary.find(&stored) {
                Some(known) => known,
                None => *this.by_stored_text.entry(stored.into()).or_insert(id),
            };
            if representative != id {
                this.representatives.insert(id, representative);
                this.variants.entry(representative).or_default().push(id);
            }
        }
        this
    }

    /// Whether some value has two terms. If not, ids compare as values do.
    pub fn has_variants(&self) -> bool {
        !self.variants.is_empty()
    }

    #[inline]
    pub fn representative(&self, id: TermId) -> TermId {
        self.representatives.get(&id).copied().unwrap_or(id)
    }

    /// The representative for a store's spelling, if the dictionary has only other spellings of that value.
    pub fn find(&self, stored: &str) -> Option<TermId> {
        if text::is_typed_literal(stored) { self.by_stored_text.get(stored).copied() } else { None }
    }

    /// A representative and its variants, in a fixed order.
    pub fn all(&self, representative: TermId) -> impl Iterator<Item = TermId> {
        [representative].into_iter().chain(self.variants.get(&representative).into_iter().flatten().copied())
    }
}
