//! A dense set of terms, for scans that ask about every triple. Pages without a member are never touched.

use surnia_tables::TermId;

pub(crate) struct Bits(Vec<u64>);

impl Bits {
    /// An empty set with room for the ids below `bound`.
    pub fn new(bound: usize) -> Self {
        Self(vec![0; bound.div_ceil(64)])
    }

    pub fn insert(&mut self, term: TermId) {
        self.0[term.index() / 64] |= 1 << (term.0 % 64);
    }

    #[inline]
    pub fn contains(&self, term: TermId) -> bool {
        self.0.get(term.index() / 64).is_some_and(|word| word >> (term.0 % 64) & 1 == 1)
    }
}
