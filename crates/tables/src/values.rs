//! The values of literals: which have one, which datatypes hold it, and which literals are spellings of one value.
//!
//! Two literals without a datatype have the same value only if they are the same term. So only typed literals are
//! indexed, and a dictionary of plain strings costs the index nothing.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::{HashMap, HashTable};
use oxrdf::LiteralRef;
use rayon::prelude::*;
use roaring::{MultiOps, RoaringBitmap};
use surnia_datatypes::{Datatype, DatatypeMap, DatatypeSet, Reading, Value};

use crate::{Dictionary, Partition, TermId, Terms, text};

/// Calls `look` with the reading of the term with this text. That of any other term than a literal is unknown.
#[inline]
pub fn with_reading<T>(map: DatatypeMap, text: &str, look: impl FnOnce(Reading<'_>) -> T) -> T {
    match text::literal(text) {
        Some(parts) => look(map.read(&parts.lexical, parts.datatype, parts.language)),
        None => look(Reading::Unknown),
    }
}

/// Whether the value space of a datatype holds the literal with this text, if that is known.
pub fn is_in_value_space(map: DatatypeMap, text: &str, datatype: Datatype) -> Option<bool> {
    with_reading(map, text, |reading| match reading {
        Reading::Value(value) => Some(value.datatypes().contains(datatype)),
        Reading::NoValue => Some(false),
        Reading::Unknown => None,
    })
}

/// The literal without a datatype that has this value, if the value is a string.
pub fn plain_spelling<'a>(value: &'a Value<'_>) -> Option<LiteralRef<'a>> {
    Some(match value.as_text()? {
        (string, Some(language)) => LiteralRef::new_language_tagged_literal_unchecked(string, language),
        (string, None) => LiteralRef::new_simple_literal(string),
    })
}

/// A dictionary that takes new terms.
pub trait Interner {
    /// The text of a term.
    fn text(&self, id: TermId) -> &str;
    /// The id of the term with this text, which is added if it is new.
    fn intern_text(&mut self, text: &str) -> TermId;
}

impl Interner for Dictionary {
    fn text(&self, id: TermId) -> &str {
        Self::text(self, id)
    }

    fn intern_text(&mut self, text: &str) -> TermId {
        Self::intern_text(self, text)
    }
}

impl Interner for &Terms {
    fn text(&self, id: TermId) -> &str {
        Terms::text(self, id)
    }

    fn intern_text(&mut self, text: &str) -> TermId {
        self.intern(text)
    }
}

/// Literals by their value. It keeps no value, only ids and hashes.
#[derive(Clone)]
pub struct ValueIndex {
    map: DatatypeMap,
    hasher: RandomState,
    /// The first literal with each value, after the hash of that value.
    firsts: HashTable<(u64, TermId)>,
    /// The typed literals that were [added](Self::add).
    added: RoaringBitmap,
    spellings: Partition,
}

impl Default for ValueIndex {
    fn default() -> Self {
        Self::new(DatatypeMap::Full)
    }
}

impl ValueIndex {
    /// An empty index that reads literals under a map.
    pub fn new(map: DatatypeMap) -> Self {
        Self {
            map,
            hasher: RandomState::default(),
            firsts: HashTable::new(),
            added: RoaringBitmap::new(),
            spellings: Partition::default(),
        }
    }

    /// The sets of literals with one value, among those that were added and the plain strings.
    #[inline]
    pub fn spellings(&self) -> &Partition {
        &self.spellings
    }

    /// Makes a term comparable by its value. A string with a datatype brings its plain spelling into the dictionary,
    /// so that plain strings need not be added.
    pub fn add(&mut self, term: TermId, terms: &mut impl Interner) {
        if !text::is_typed_literal(terms.text(term)) || !self.added.insert(term.0) {
            return;
        }
        let plain = with_reading(self.map, terms.text(term), |reading| {
            let Reading::Value(value) = reading else { return None };
            let plain = plain_spelling(&value).map(text::of);
            if plain.is_none() {
                self.join(&value, term, terms);
            }
            plain
        });
        if let Some(plain) = plain {
            self.spellings.join(terms.intern_text(&plain), term);
        }
    }

    /// The first literal that this method was given for a value. `literal` has that value.
    pub fn first_with(&mut self, value: &Value<'_>, literal: TermId, terms: &impl Interner) -> TermId {
        let hash = self.hasher.hash_one(value);
        let has_value = |reading: Reading<'_>| matches!(reading, Reading::Value(other) if other == *value);
        let is_same =
            |&(own, other): &(u64, TermId)| own == hash && with_reading(self.map, terms.text(other), has_value);
        self.firsts.entry(hash, is_same, |entry| entry.0).or_insert((hash, literal)).get().1
    }

    fn join(&mut self, value: &Value<'_>, literal: TermId, terms: &impl Interner) {
        let first = self.first_with(value, literal, terms);
        self.spellings.join(first, literal);
    }
}

/// What is known about the values of all literals of a dictionary.
#[derive(Default)]
pub struct LiteralValues {
    /// The literals that have a value.
    pub valued: RoaringBitmap,
    /// The literals that are not in the lexical space of their datatype. The map says whether they have a value.
    pub ill_typed: RoaringBitmap,
    /// The sets of literals with one value.
    pub spellings: Partition,
    /// The literals in the value space of each datatype of the map, in its order.
    pub inside: Vec<RoaringBitmap>,
}

impl LiteralValues {
    /// Reads every literal once, on all cores.
    pub fn of(dictionary: &Dictionary, map: DatatypeMap) -> Self {
        let mut index = ValueIndex::new(map);
        let blocks = (0..(dictionary.len() as u32).div_ceil(Block::LEN)).into_par_iter();
        let mut blocks: Vec<Block> = blocks.map(|number| Block::read(number, dictionary, &index)).collect();

        // Only literals whose hashes meet can share a value, so the index gets no others.
        let mut hashes: Vec<_> = blocks.iter_mut().flat_map(|block| std::mem::take(&mut block.hashes)).collect();
        hashes.par_sort_unstable();
        hashes.dedup();
        for &(_, literal) in hashes.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1).flatten() {
            with_reading(map, dictionary.text(literal), |reading| {
                if let Reading::Value(value) = reading {
                    index.join(&value, literal, dictionary);
                }
            });
        }

        let sets = || blocks.iter().flat_map(|block| &block.by_datatypes);
        let inside =
            |&datatype: &Datatype| sets().filter(|(all, _)| all.contains(datatype)).map(|(_, ids)| ids).union();
        Self {
            valued: sets().map(|(_, ids)| ids).union(),
            ill_typed: blocks.iter().map(|block| &block.ill_typed).union(),
            spellings: index.spellings,
            inside: map.datatypes().par_iter().map(inside).collect(),
        }
    }

    /// The first literal that has the value of this one. Any other term stands for itself.
    pub fn first(&self, term: TermId) -> TermId {
        self.spellings.find(term)
    }

    /// Whether two terms have the same value, if both are literals that are known to have one.
    pub fn have_same_value(&self, a: TermId, b: TermId) -> Option<bool> {
        (self.valued.contains(a.0) && self.valued.contains(b.0)).then(|| self.first(a) == self.first(b))
    }
}

/// The literals in one range of ids.
struct Block {
    /// By the datatypes that hold their value. Few such sets occur.
    by_datatypes: Vec<(DatatypeSet, RoaringBitmap)>,
    ill_typed: RoaringBitmap,
    /// The hash of the value of each literal that may share it with another.
    hashes: Vec<(u64, TermId)>,
}

impl Block {
    const LEN: u32 = 1 << 16;

    fn read(number: u32, dictionary: &Dictionary, index: &ValueIndex) -> Self {
        let mut by_datatypes = HashMap::<DatatypeSet, Vec<u32>>::new();
        let mut ill_typed = Vec::new();
        let mut hashes = Vec::new();
        let start = number * Self::LEN;
        for id in dictionary.literals().range(start..=start + (Self::LEN - 1)).map(TermId) {
            with_reading(index.map, dictionary.text(id), |reading| {
                if reading.is_ill_typed() {
                    ill_typed.push(id.0);
                }
                let Reading::Value(value) = reading else { return };
                by_datatypes.entry(value.datatypes()).or_default().push(id.0);
                if text::is_typed_literal(dictionary.text(id)) {
                    let hash = index.hasher.hash_one(&value);
                    hashes.push((hash, id));
                    if let Some(plain) = plain_spelling(&value).and_then(|plain| dictionary.find(&text::of(plain))) {
                        hashes.push((hash, plain));
                    }
                }
            });
        }
        let set = |ids: Vec<u32>| RoaringBitmap::from_sorted_iter(ids).expect("the ids ascend");
        Self {
            by_datatypes: by_datatypes.into_iter().map(|(datatypes, ids)| (datatypes, set(ids))).collect(),
            ill_typed: set(ill_typed),
            hashes,
        }
    }
}

#[cfg(test)]
mod tests {
    use oxrdf::{Literal, NamedNode};

    use super::*;

    #[test]
    fn reading_all_at_once_and_adding_one_by_one_agree_with_comparing_each_pair() {
        let mut dictionary = Dictionary::default();
        for lexical in ["7", "07", "7.0", "1", "true", "x", "x@", "x@en"] {
            for datatype in [Datatype::Int, Datatype::Decimal, Datatype::Double, Datatype::Boolean, Datatype::Token] {
                dictionary.intern(&Literal::new_typed_literal(lexical, NamedNode::new_unchecked(datatype.iri())));
            }
            dictionary.intern(&Literal::new_typed_literal(lexical, NamedNode::new_unchecked("urn:unknown")));
            let plain_literal = NamedNode::new_unchecked(Datatype::PlainLiteral.iri());
            dictionary.intern(&Literal::new_typed_literal(lexical, plain_literal));
        }
        dictionary.intern_text("\"7\"");
        dictionary.intern_text("\"x\"@en");
        let literals: Vec<TermId> = dictionary.literals().iter().map(TermId).collect();

        let at_once = LiteralValues::of(&dictionary, DatatypeMap::Full).spellings;
        let mut one_by_one = ValueIndex::default();
        for &literal in literals.iter().rev() {
            one_by_one.add(literal, &mut dictionary);
        }
        let mut equal_pairs = 0;
        for &a in &literals {
            for &b in literals.iter().filter(|&&b| a < b) {
                let is_same = with_reading(DatatypeMap::Full, dictionary.text(a), |a| {
                    with_reading(DatatypeMap::Full, dictionary.text(b), |b| a == b && a != Reading::Unknown)
                });
                for spellings in [&at_once, one_by_one.spellings()] {
                    assert_eq!(spellings.find(a) == spellings.find(b), is_same);
                }
                equal_pairs += u32::from(is_same);
            }
        }
        assert!(equal_pairs > 15);
    }
}
