//! The term dictionary: each distinct term gets a dense `u32` id, in the order of first appearance.
//!
//! That order does not depend on the number of threads, which is why output does not either.

mod batch;
mod shared;
mod term_list;

use std::fmt;
use std::hash::Hasher;

use foldhash::SharedSeed;
use foldhash::fast::FoldHasher;
use hashbrown::HashTable;
use oxrdf::{Term, TermRef};
use roaring::RoaringBitmap;
pub use shared::Terms;
pub use term_list::{TermList, TermSet};

use crate::text::{self, Kind};
use crate::vocabulary;

/// A term of a [`Dictionary`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(pub u32);

impl TermId {
    /// The id as an index into a table with a row for each term.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The input has more terms than ids can number.
#[derive(Debug)]
pub struct DictionaryFull;

impl fmt::Display for DictionaryFull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the input has more than {MAX_TERMS} distinct terms")
    }
}

impl std::error::Error for DictionaryFull {}

/// Leaves room below 2³² for the constants of rules.
const MAX_TERMS: usize = 4_000_000_000;
const SHARD_BITS: u32 = 6;
const PAGE_BYTES: usize = 1 << 22;

/// A slot of the hash index. It holds the hash so that growing a table reads no text.
#[derive(Clone, Copy)]
struct Slot {
    id: u32,
    hash: u32,
}

/// Where a text ends. It starts where the one before it ends, or at the start of its page.
#[derive(Clone, Copy)]
struct End {
    page: u32,
    offset: u32,
}

/// Texts in pages, so that growing never copies them.
#[derive(Clone, Default)]
struct Arena {
    pages: Vec<String>,
    ends: Vec<End>,
}

impl Arena {
    #[inline]
    fn get(&self, id: u32) -> &str {
        let end = self.ends[id as usize];
        let start = match id.checked_sub(1).map(|before| self.ends[before as usize]) {
            Some(before) if before.page == end.page => before.offset,
            _ => 0,
        };
        &self.pages[end.page as usize][start as usize..end.offset as usize]
    }

    #[inline]
    fn push(&mut self, text: &str) {
        if self.pages.last().is_none_or(|page| page.capacity() - page.len() < text.len()) {
            self.pages.push(String::with_capacity(PAGE_BYTES.max(text.len())));
        }
        let page = self.pages.len() - 1;
        self.pages[page].push_str(text);
        self.ends.push(End { page: page as u32, offset: self.pages[page].len() as u32 });
    }
}

/// Maps the [texts](crate::text) of terms to ids and back.
#[derive(Clone)]
pub struct Dictionary {
    arena: Arena,
    shards: Vec<HashTable<Slot>>,
    literals: RoaringBitmap,
    blanks: RoaringBitmap,
}

impl Default for Dictionary {
    /// A dictionary of just the [`vocabulary`].
    fn default() -> Self {
        let mut dictionary = Self {
            arena: Arena::default(),
            shards: vec![HashTable::new(); 1 << SHARD_BITS],
            literals: RoaringBitmap::new(),
            blanks: RoaringBitmap::new(),
        };
        for text in vocabulary::TEXTS {
            dictionary.intern_text(text);
        }
        dictionary
    }
}

impl Dictionary {
    /// The number of terms, which is also the next id.
    #[expect(clippy::len_without_is_empty, reason = "the vocabulary is always there")]
    pub fn len(&self) -> usize {
        self.arena.ends.len()
    }

    /// The canonical N-Triples form of a term.
    #[inline]
    pub fn text(&self, id: TermId) -> &str {
        self.arena.get(id.0)
    }

    /// A term as an owned value.
    pub fn term(&self, id: TermId) -> Term {
        text::term(self.text(id))
    }

    /// What a term is.
    #[inline]
    pub fn kind(&self, id: TermId) -> Kind {
        Kind::of(self.text(id))
    }

    /// The ids of all literals.
    pub fn literals(&self) -> &RoaringBitmap {
        &self.literals
    }

    /// The ids of all blank nodes.
    pub fn blanks(&self) -> &RoaringBitmap {
        &self.blanks
    }

    /// The id of the term with this text, if it has one.
    pub fn find(&self, text: &str) -> Option<TermId> {
        self.find_hashed(text, hash(text.as_bytes()))
    }

    /// The id of a term, which is added if it is new.
    pub fn intern<'a>(&mut self, term: impl Into<TermRef<'a>>) -> TermId {
        self.intern_text(&text::of(term))
    }

    /// The id of the term with this canonical text, which is added if it is new.
    pub fn intern_text(&mut self, text: &str) -> TermId {
        let hash = hash(text.as_bytes());
        self.find_hashed(text, hash).unwrap_or_else(|| {
            let id = self.append(text);
            insert(&mut self.shards[shard_of(hash)], id, hash);
            id
        })
    }

    #[inline]
    fn find_hashed(&self, text: &str, hash: u64) -> Option<TermId> {
        let short = hash as u32;
        let same = |slot: &Slot| slot.hash == short && self.arena.get(slot.id) == text;
        self.shards[shard_of(hash)].find(spread(short), same).map(|slot| TermId(slot.id))
    }

    /// Gives a text the next id. The caller enters it into the index.
    #[inline]
    fn append(&mut self, text: &str) -> TermId {
        let id = self.len() as u32;
        self.arena.push(text);
        // `try_push` would scan a dense block for its highest id each time.
        let kind = Kind::of(text);
        if kind == Kind::Blank {
            self.blanks.insert(id);
        } else if kind == Kind::Literal {
            self.literals.insert(id);
        }
        TermId(id)
    }
}

#[inline]
fn insert(shard: &mut HashTable<Slot>, id: TermId, hash: u64) {
    let slot = Slot { id: id.0, hash: hash as u32 };
    shard.insert_unique(spread(slot.hash), slot, |slot| spread(slot.hash));
}

/// Seeded at random for each process, so that no file can be built to collide. No result depends on it.
#[inline]
fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = FoldHasher::with_seed(0, SharedSeed::global_random());
    hasher.write(bytes);
    hasher.finish()
}

#[inline]
fn shard_of(hash: u64) -> usize {
    (hash >> (64 - SHARD_BITS)) as usize
}

/// The table reads both the lowest and the highest bits of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
