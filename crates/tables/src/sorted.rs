//! Sorted tables that change while others read them.
//!
//! A large table is never changed in place. Its insertions and deletions stand beside it, until they are worth a
//! merge. So a clone costs little, and is a snapshot.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};
use std::sync::Arc;

use datafrog::Relation;

/// The changes to a base table since its last merge.
#[derive(Clone)]
pub(crate) struct Delta<T> {
    /// None of these is in the base.
    pub added: BTreeSet<T>,
    /// All of these are.
    pub removed: BTreeSet<T>,
}

impl<T> Default for Delta<T> {
    fn default() -> Self {
        Self { added: BTreeSet::new(), removed: BTreeSet::new() }
    }
}

impl<T: Ord + Copy> Delta<T> {
    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty()
    }

    /// The length of the changed table.
    pub fn len_with(&self, base_len: usize) -> usize {
        base_len + self.added.len() - self.removed.len()
    }

    /// Whether the changes cost more to clone with each snapshot than to merge once.
    pub fn is_due(&self, base_len: usize) -> bool {
        const ALWAYS_CHEAP: usize = 64;
        self.added.len() + self.removed.len() > ALWAYS_CHEAP + 4 * base_len.isqrt()
    }

    /// The elements that the base has with these changes, and lacks with the other ones.
    pub fn without(&self, other: &Self) -> Vec<T> {
        self.added.difference(&other.added).chain(other.removed.difference(&self.removed)).copied().collect()
    }

    /// The changed table.
    pub fn merge_into(&self, mut base: &[T]) -> Relation<T> {
        let mut elements = Vec::with_capacity(self.len_with(base.len()));
        for change in self.added.union(&self.removed) {
            let (before, rest) = base.split_at(base.partition_point(|element| element < change));
            elements.extend_from_slice(before);
            if rest.first() == Some(change) {
                base = &rest[1..];
            } else {
                elements.push(*change);
                base = rest;
            }
        }
        elements.extend_from_slice(base);
        Relation { elements }
    }
}

/// A sorted set that is cheap to change and to clone.
#[derive(Clone)]
pub struct Sorted<T: Ord> {
    base: Arc<Relation<T>>,
    delta: Delta<T>,
}

impl<T: Ord> From<Arc<Relation<T>>> for Sorted<T> {
    fn from(base: Arc<Relation<T>>) -> Self {
        Self { base, delta: Delta::default() }
    }
}

impl<T: Ord> FromIterator<T> for Sorted<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Arc::new(Relation::from_iter(elements)).into()
    }
}

impl<T: Ord> Default for Sorted<T> {
    fn default() -> Self {
        Self::from_iter([])
    }
}

impl<T: Ord + Copy + Send + Sync> Sorted<T> {
    /// The number of elements.
    pub fn len(&self) -> usize {
        self.delta.len_with(self.base.len())
    }

    /// Whether there is no element.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    fn is_in_base(&self, element: &T) -> bool {
        self.base.binary_search(element).is_ok()
    }

    /// Whether it has an element.
    #[inline]
    pub fn contains(&self, element: &T) -> bool {
        if self.is_in_base(element) {
            !self.delta.removed.contains(element)
        } else {
            self.delta.added.contains(element)
        }
    }

    /// Adds an element, and tells whether it is new.
    pub fn insert(&mut self, element: T) -> bool {
        if self.is_in_base(&element) { self.delta.removed.remove(&element) } else { self.delta.added.insert(element) }
    }

    /// Removes an element, and tells whether it was there.
    pub fn remove(&mut self, element: T) -> bool {
        if self.is_in_base(&element) { self.delta.removed.insert(element) } else { self.delta.added.remove(&element) }
    }

    /// All elements. Those that were added since the last merge come last.
    pub fn iter(&self) -> impl Iterator<Item = T> + Send {
        self.base.iter().filter(|element| !self.delta.removed.contains(element)).chain(&self.delta.added).copied()
    }

    /// The elements from `low` to `high`, both included, in the order of [`iter`](Self::iter).
    pub fn between(&self, low: T, high: T) -> impl Iterator<Item = T> + use<'_, T> {
        let start = self.base.partition_point(|element| *element < low);
        let old = self.base[start..].iter().take_while(move |element| **element <= high);
        old.filter(|element| !self.delta.removed.contains(element)).chain(self.delta.added.range(low..=high)).copied()
    }

    /// The lowest element above a bound, or the lowest of all.
    pub fn next_above(&self, bound: Option<T>) -> Option<T> {
        let start = self.base.partition_point(|&element| Some(element) <= bound);
        let old = self.base[start..].iter().find(|element| !self.delta.removed.contains(element));
        let new = self.delta.added.range((bound.map_or(Unbounded, Excluded), Unbounded)).next();
        old.into_iter().chain(new).min().copied()
    }

    /// The elements that `other` lacks. It is quick if the two have one base.
    pub fn without(&self, other: &Self) -> Vec<T> {
        if Arc::ptr_eq(&self.base, &other.base) {
            return self.delta.without(&other.delta);
        }
        self.iter().filter(|element| !other.contains(element)).collect()
    }

    /// Whether the changes cost more to clone with each snapshot than to merge once.
    pub fn is_due(&self) -> bool {
        self.delta.is_due(self.base.len())
    }

    /// The elements as one table.
    pub fn merged(&self) -> Arc<Relation<T>> {
        if self.delta.is_empty() { self.base.clone() } else { Arc::new(self.delta.merge_into(&self.base)) }
    }
}
