//! Terms that are known to be equal.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::TermId;

/// Disjoint sets of terms, each represented by its lowest. A term that was never joined is alone.
#[derive(Clone, Debug, Default)]
pub struct Partition {
    set_of: HashMap<TermId, usize>,
    /// The members, with the lowest first. A set that was joined to a larger one is empty.
    sets: Vec<Vec<TermId>>,
}

impl Partition {
    /// The terms that are equal to one, with the representative first.
    #[inline]
    pub fn names<'a>(&'a self, term: &'a TermId) -> &'a [TermId] {
        self.set_of.get(term).map_or(std::slice::from_ref(term), |&set| &self.sets[set])
    }

    /// The representative of a term.
    #[inline]
    pub fn find(&self, term: TermId) -> TermId {
        self.names(&term)[0]
    }

    /// Makes two terms equal, and tells whether that is new.
    pub fn join(&mut self, a: TermId, b: TermId) -> bool {
        if self.find(a) == self.find(b) {
            return false;
        }
        let mut sets = [a, b].map(|term| {
            *self.set_of.entry(term).or_insert_with(|| {
                self.sets.push(vec![term]);
                self.sets.len() - 1
            })
        });
        sets.sort_by_key(|&set| self.sets[set].len());
        let (moved, kept) = (std::mem::take(&mut self.sets[sets[0]]), &mut self.sets[sets[1]]);
        self.set_of.extend(moved.iter().map(|&term| (term, sets[1])));
        let first_moved = kept.len();
        kept.extend(moved);
        if kept[first_moved] < kept[0] {
            kept.swap(0, first_moved);
        }
        true
    }

    /// The sets of two or more, by their representatives.
    pub fn sets(&self) -> BTreeMap<TermId, &[TermId]> {
        self.sets.iter().filter_map(|set| Some((*set.first()?, &set[..]))).collect()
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
    }
}
