//! The label of a node or a context: a set of concepts that keeps the order of insertion and can be truncated.

use crate::concept::Concept;

/// Up to this size a set is searched from end to end.
const SMALL: usize = 12;

#[derive(Clone, Debug, Default)]
pub struct Label {
    items: Vec<Concept>,
    /// Open addressing. A slot holds a position plus one, or zero. Items enter in their order, so taking out the last
    /// one never breaks the probe sequence of another.
    table: Vec<u32>,
    hash: u64,
}

impl Label {
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// A copy with room for some more concepts.
    pub fn clone_with_room(&self) -> Self {
        Self { items: clone_with_room(&self.items), table: self.table.clone(), hash: self.hash }
    }

    pub fn items(&self) -> &[Concept] {
        &self.items
    }

    /// The same for equal sets, in whatever order they were filled.
    pub fn hash(&self) -> u64 {
        self.hash
    }

    fn home(&self, concept: Concept) -> usize {
        (concept.index().wrapping_mul(0x9E37_79B1) >> 7) as usize & (self.table.len() - 1)
    }

    #[inline]
    pub fn position(&self, concept: Concept) -> Option<usize> {
        if self.table.is_empty() {
            return self.items.iter().position(|&item| item == concept);
        }
        let mut slot = self.home(concept);
        loop {
            let position = (self.table[slot] as usize).checked_sub(1)?;
            if self.items[position] == concept {
                return Some(position);
            }
            slot = (slot + 1) & (self.table.len() - 1);
        }
    }

    #[inline]
    pub fn contains(&self, concept: Concept) -> bool {
        self.position(concept).is_some()
    }

    /// Whether a concept is true of an element that is in just the atoms of this label.
    #[inline]
    pub fn satisfies(&self, concept: Concept) -> bool {
        if concept.is_negative() { !self.contains(!concept) } else { self.contains(concept) }
    }

    /// Adds a concept, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, concept: Concept) -> bool {
        if self.contains(concept) {
            return false;
        }
        self.items.push(concept);
        self.hash = self.hash.wrapping_add(concept.scatter());
        if self.len() * 2 <= self.table.len() {
            self.enter(self.len() - 1);
        } else if self.len() > SMALL {
            self.table = vec![0; (self.len() * 2).next_power_of_two()];
            for position in 0..self.len() {
                self.enter(position);
            }
        }
        true
    }

    fn enter(&mut self, position: usize) {
        let mut slot = self.home(self.items[position]);
        while self.table[slot] != 0 {
            slot = (slot + 1) & (self.table.len() - 1);
        }
        self.table[slot] = position as u32 + 1;
    }

    /// Keeps the first `len` concepts.
    pub fn truncate(&mut self, len: usize) {
        for position in (len..self.len()).rev() {
            let concept = self.items[position];
            self.hash = self.hash.wrapping_sub(concept.scatter());
            if !self.table.is_empty() {
                let mut slot = self.home(concept);
                while self.table[slot] as usize != position + 1 {
                    slot = (slot + 1) & (self.table.len() - 1);
                }
                self.table[slot] = 0;
            }
        }
        self.items.truncate(len);
    }
}

impl FromIterator<Concept> for Label {
    fn from_iter<I: IntoIterator<Item = Concept>>(concepts: I) -> Self {
        let mut label = Self::default();
        for concept in concepts {
            label.insert(concept);
        }
        label
    }
}

/// A copy of a list with room for some more.
pub fn clone_with_room<T: Clone>(items: &[T]) -> Vec<T> {
    let mut copy = Vec::with_capacity(items.len() + (items.len() / 8).max(96 / size_of::<T>().max(1)).max(1));
    copy.extend_from_slice(items);
    copy
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn truncating_restores_the_set_and_its_hash() {
        let concepts: Vec<Concept> = (0..500).map(|number| Concept::atom(number * 64)).collect();
        let mut label = Label::default();
        assert!(concepts.iter().all(|&concept| label.insert(concept)));
        for len in [499, 130, 13, 2, 0] {
            label.truncate(len);
            let mut other = Label::default();
            assert!(concepts[..len].iter().rev().all(|&concept| other.insert(concept)));
            assert_eq!((label.len(), label.hash()), (len, other.hash()));
            for (position, &concept) in concepts.iter().enumerate() {
                assert_eq!(label.position(concept), if position < len { Some(position) } else { None });
            }
        }
    }
}
