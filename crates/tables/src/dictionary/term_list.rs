//! The terms of one piece of input, numbered locally while a thread parses it.

use hashbrown::HashTable;

use super::hash;

/// Texts with their hashes, numbered from 0.
#[derive(Default)]
pub struct TermList {
    texts: String,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    start: usize,
    end: usize,
    hash: u64,
}

impl TermList {
    /// The number of terms.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no term.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The text of a term.
    #[inline]
    pub fn text(&self, local: u32) -> &str {
        let entry = self.entries[local as usize];
        &self.texts[entry.start..entry.end]
    }

    #[inline]
    pub(super) fn hash(&self, local: u32) -> u64 {
        self.entries[local as usize].hash
    }

    /// Gives a term another text, which a second term of the list may have too.
    pub fn replace(&mut self, local: u32, text: &str) {
        self.entries[local as usize] = self.store(text, hash(text.as_bytes()));
    }

    #[inline]
    fn store(&mut self, text: &str, hash: u64) -> Entry {
        let start = self.texts.len();
        self.texts.push_str(text);
        Entry { start, end: self.texts.len(), hash }
    }
}

/// Builds a [`TermList`] without duplicates. It is small enough to stay in the processor's cache.
#[derive(Default)]
pub struct TermSet {
    list: TermList,
    index: HashTable<u32>,
}

impl TermSet {
    /// A set with room for the terms that this many bytes of input usually have.
    pub fn for_input_of(bytes: usize) -> Self {
        let terms = bytes / 128;
        let list = TermList { texts: String::with_capacity(bytes / 4), entries: Vec::with_capacity(terms) };
        Self { list, index: HashTable::with_capacity(terms) }
    }

    /// The number of a text.
    #[inline]
    pub fn intern(&mut self, text: &str) -> u32 {
        let hash = hash(text.as_bytes());
        self.find(text.as_bytes(), hash).unwrap_or_else(|| self.add(text, hash))
    }

    /// The number of the text in `bytes`. If the set does not hold it yet, `check` must find it valid.
    #[inline]
    pub fn intern_checked(&mut self, bytes: &[u8], check: impl FnOnce(&[u8]) -> Option<&str>) -> Option<u32> {
        let hash = hash(bytes);
        self.find(bytes, hash).or_else(|| Some(self.add(check(bytes)?, hash)))
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there is no term.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The terms, in the order of their numbers.
    pub fn into_list(self) -> TermList {
        self.list
    }

    #[inline]
    fn find(&self, bytes: &[u8], hash: u64) -> Option<u32> {
        let TermList { texts, entries } = &self.list;
        let same = |&local: &u32| {
            let entry = entries[local as usize];
            entry.hash == hash && &texts.as_bytes()[entry.start..entry.end] == bytes
        };
        self.index.find(hash, same).copied()
    }

    #[inline]
    fn add(&mut self, text: &str, hash: u64) -> u32 {
        let local = self.list.len() as u32;
        let entry = self.list.store(text, hash);
        self.list.entries.push(entry);
        self.index.insert_unique(hash, local, |&local| self.list.hash(local));
        local
    }
}
