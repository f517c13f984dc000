//! A sorted table with the changes to it.

use std::collections::BTreeSet;
use std::sync::Arc;

use datafrog::Relation;

/// A set that is cheap to change and to clone.
#[derive(Clone)]
pub struct Sorted<T: Ord> {
    pub(super) base: Arc<Relation<T>>,
    /// None of these is in the base.
    pub(super) added: BTreeSet<T>,
    /// All of these are.
    pub(super) removed: BTreeSet<T>,
}

impl<T: Ord> From<Arc<Relation<T>>> for Sorted<T> {
    fn from(base: Arc<Relation<T>>) -> Self {
        Self { base, added: BTreeSet::new(), removed: BTreeSet::new() }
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

impl<T: Ord + Copy> Sorted<T> {
    /// The number of elements.
    pub fn len(&self) -> usize {
        self.base.len() + self.added.len() - self.removed.len()
    }

    /// Whether there is no element.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether it has an element.
    #[inline]
    pub fn contains(&self, element: &T) -> bool {
        if self.base.binary_search(element).is_ok() {
            !self.removed.contains(element)
        } else {
            self.added.contains(element)
        }
    }

    /// Adds an element, and tells whether it is new.
    pub fn insert(&mut self, element: T) -> bool {
        if self.base.binary_search(&element).is_ok() {
            self.removed.remove(&element)
        } else {
            self.added.insert(element)
        }
    }

    /// Removes an element, and tells whether it was there.
    pub fn remove(&mut self, element: T) -> bool {
        if self.base.binary_search(&element).is_ok() {
            self.removed.insert(element)
        } else {
            self.added.remove(&element)
        }
    }

    /// All elements. Those that were added since the last merge come last.
    pub fn iter(&self) -> impl Iterator<Item = T> + Send
    where
        T: Send + Sync,
    {
        self.base.iter().filter(|element| !self.removed.contains(element)).chain(&self.added).copied()
    }

    /// The elements from `low` to `high`, both included, in the order of [`iter`](Self::iter).
    pub fn between(&self, low: T, high: T) -> impl Iterator<Item = T> + use<'_, T> {
        let old = self.base[self.base.partition_point(|element| *element < low)..].iter();
        let old = old.take_while(move |element| **element <= high).filter(|element| !self.removed.contains(element));
        old.chain(self.added.range(low..=high)).copied()
    }

    /// The lowest element above a bound, or the lowest of all.
    pub fn next_above(&self, bound: Option<T>) -> Option<T> {
        use std::ops::Bound::{Excluded, Unbounded};
        let mut old = self.base[self.base.partition_point(|&element| Some(element) <= bound)..].iter();
        let new = self.added.range((bound.map_or(Unbounded, Excluded), Unbounded)).next();
        old.find(|element| !self.removed.contains(element)).into_iter().chain(new).min().copied()
    }

    /// The elements that `other` lacks. It is quick if the two come from one set.
    pub fn without(&self, other: &Self) -> Vec<T>
    where
        T: Send + Sync,
    {
        let is_lacking = |element: &T| !other.contains(element);
        match Arc::ptr_eq(&self.base, &other.base) {
            true => {
                self.added.difference(&other.added).chain(other.removed.difference(&self.removed)).copied().collect()
            }
            false => self.iter().filter(is_lacking).collect(),
        }
    }

    /// Whether the changes cost more to clone with each snapshot than to merge once.
    pub fn is_due(&self) -> bool {
        self.added.len() + self.removed.len() > 64 + 4 * self.base.len().isqrt()
    }

    /// The elements as one table.
    pub fn merged(&self) -> Arc<Relation<T>> {
        match self.added.is_empty() && self.removed.is_empty() {
            true => self.base.clone(),
            false => Arc::new(merge(&self.base, &self.added, &self.removed)),
        }
    }
}

pub(super) fn merge<T: Ord + Copy>(mut base: &[T], added: &BTreeSet<T>, removed: &BTreeSet<T>) -> Relation<T> {
    let mut elements = Vec::with_capacity(base.len() + added.len() - removed.len());
    for change in added.union(removed) {
        let (before, rest) = base.split_at(base.partition_point(|element| element < change));
        elements.extend_from_slice(before);
        base = rest.strip_prefix(&[*change]).unwrap_or_else(|| {
            elements.push(*change);
            rest
        });
    }
    elements.extend_from_slice(base);
    Relation { elements }
}
