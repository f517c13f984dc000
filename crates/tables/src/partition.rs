//! Union-find on terms.
//!
//! Each term points straight at its set, and a union relabels the smaller set (weighted quick-find). So a lookup takes
//! constant time and changes nothing, which lets threads share it, and the members of a set are at hand.

use std::collections::BTreeMap;

use smallvec::{SmallVec, smallvec};

use crate::{Pair, TermId};

const PAGE: usize = 1 << 10;
const ALONE: u32 = u32::MAX;

/// Disjoint sets of terms, each represented by its lowest. A term that was never joined is alone, and costs nothing.
#[derive(Clone, Debug, Default)]
pub struct Partition {
    /// The number of each term's set, in pages that exist once one of their terms is joined.
    set_of: Vec<Option<Box<[u32; PAGE]>>>,
    /// The members, with the lowest first. A set that was joined to a larger one is empty.
    sets: Vec<SmallVec<[TermId; 4]>>,
}

impl Partition {
    #[inline]
    fn set_of(&self, term: TermId) -> Option<usize> {
        let set = self.set_of.get(term.index() / PAGE)?.as_ref()?[term.index() % PAGE];
        (set != ALONE).then_some(set as usize)
    }

    fn assign(&mut self, term: TermId, set: usize) {
        let page = term.index() / PAGE;
        if self.set_of.len() <= page {
            self.set_of.resize(page + 1, None);
        }
        self.set_of[page].get_or_insert_with(|| Box::new([ALONE; PAGE]))[term.index() % PAGE] = set as u32;
    }

    /// Whether every term is alone.
    pub fn is_empty(&self) -> bool {
        self.sets.is_empty()
    }

    /// Whether a term is equal to no other.
    #[inline]
    pub fn is_alone(&self, term: TermId) -> bool {
        self.set_of(term).is_none()
    }

    /// The terms that are equal to one, with the representative first.
    #[inline]
    pub fn names<'a>(&'a self, term: &'a TermId) -> &'a [TermId] {
        self.set_of(*term).map_or(std::slice::from_ref(term), |set| &self.sets[set])
    }

    /// The representative of a term.
    #[inline]
    pub fn find(&self, term: TermId) -> TermId {
        self.set_of(term).map_or(term, |set| self.sets[set][0])
    }

    /// Makes two terms equal, and tells whether that is new.
    pub fn join(&mut self, a: TermId, b: TermId) -> bool {
        if self.find(a) == self.find(b) {
            return false;
        }
        let (smaller, larger) = if self.names(&a).len() <= self.names(&b).len() { (a, b) } else { (b, a) };
        let moved = match self.set_of(smaller) {
            Some(set) => std::mem::take(&mut self.sets[set]),
            None => smallvec![smaller],
        };
        let set = self.set_of(larger).unwrap_or_else(|| {
            self.assign(larger, self.sets.len());
            self.sets.push(smallvec![larger]);
            self.sets.len() - 1
        });
        for &term in &moved {
            self.assign(term, set);
        }
        let members = &mut self.sets[set];
        let first_moved = members.len();
        members.extend_from_slice(&moved);
        if members[first_moved] < members[0] {
            members.swap(0, first_moved);
        }
        true
    }

    /// The sets of two or more, by their representatives.
    pub fn sets(&self) -> BTreeMap<TermId, &[TermId]> {
        self.sets.iter().filter_map(|set| Some((*set.first()?, &set[..]))).collect()
    }

    /// Each term that is not its own representative, after that representative.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.sets.iter().flat_map(|set| set.iter().skip(1).map(|&other| (set[0], other)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_term_represents_a_set() {
        let mut partition = Partition::default();
        let news = [(5, 6), (6, 7), (9, 2), (9, 7), (2, 5)].map(|(a, b)| partition.join(TermId(a), TermId(b)));
        assert_eq!(news, [true, true, true, true, false]);
        assert_eq!([5, 9, 8].map(|term| partition.find(TermId(term)).0), [2, 2, 8]);
        assert_eq!(partition.sets()[&TermId(2)].len(), 5);
        assert!(partition.join(TermId(70_000), TermId(8)));
        assert_eq!(partition.find(TermId(70_000)), TermId(8));
        assert!(partition.is_alone(TermId(5000)) && partition.is_alone(TermId(u32::MAX)));
        assert_eq!(partition.pairs().count(), 5);
    }
}
