//! Terms in a query on tables. Literals match as they do in a store, by value, and come out as they were spelled.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use hashbrown::HashMap;
use oxigraph::model::Term;
use surnia_tables::{Dictionary, TermId, text};

use crate::workarounds::spelling;

/// A term during evaluation. Of the literals that a store takes for one, the key is the same.
#[derive(Clone)]
pub enum Node {
    /// A term from the tables.
    Found { key: TermId, spelling: TermId },
    /// A term from the query, with its key if the tables have it.
    Given { key: Option<TermId>, term: Rc<Term> },
}

impl Node {
    pub(crate) fn key(&self) -> Option<TermId> {
        self.identity().ok()
    }

    fn identity(&self) -> Result<TermId, &Term> {
        match self {
            Self::Found { key, .. } => Ok(*key),
            Self::Given { key, term } => key.ok_or(term),
        }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

#[derive(Default)]
pub(crate) struct Keys {
    /// The key for each store spelling that the dictionary lacks.
    by_text: HashMap<Box<str>, TermId>,
    /// The key of each literal that is not its own.
    by_id: HashMap<TermId, TermId>,
    /// Those literals, by key.
    others: HashMap<TermId, Vec<TermId>>,
}

impl Keys {
    pub fn of(dictionary: &Dictionary) -> Self {
        let mut keys = Self::default();
        for id in dictionary.literals().iter().map(TermId).filter(|&id| text::is_typed_literal(dictionary.text(id))) {
            let Some(stored) = spelling::stored(dictionary.text(id)) else { continue };
            let key = dictionary.find(&stored).unwrap_or_else(|| *keys.by_text.entry(stored.into()).or_insert(id));
            if key != id {
                keys.by_id.insert(id, key);
                keys.others.entry(key).or_default().push(id);
            }
        }
        keys
    }

    pub fn key(&self, id: TermId) -> TermId {
        self.by_id.get(&id).copied().unwrap_or(id)
    }

    /// The terms with a key, in a fixed order.
    pub fn spellings(&self, key: TermId) -> impl Iterator<Item = TermId> {
        [key].into_iter().chain(self.others.get(&key).into_iter().flatten().copied())
    }

    pub fn found(&self, spelling: TermId) -> Node {
        Node::Found { key: self.key(spelling), spelling }
    }

    pub fn given(&self, dictionary: &Dictionary, term: Term) -> Node {
        let term = spelling::stored_term(term);
        let text = text::of(&term);
        Node::Given { key: dictionary.find(&text).or_else(|| self.by_text.get(&*text).copied()), term: Rc::new(term) }
    }
}
