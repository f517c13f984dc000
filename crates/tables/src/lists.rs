//! Many lists in one allocation, as compressed sparse rows.

use std::ops::Index;

/// A list for each number from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    /// `count` lists of the items that `entries` has for them, in that order.
    pub fn new(count: usize, entries: &[(u32, T)]) -> Self {
        let mut starts = vec![0; count + 2];
        for &(list, _) in entries {
            starts[list as usize + 2] += 1;
        }
        for list in 2..count + 2 {
            starts[list] += starts[list - 1];
        }
        let mut items = entries.first().map_or_else(Vec::new, |&(_, item)| vec![item; entries.len()]);
        for &(list, item) in entries {
            let next = &mut starts[list as usize + 1];
            items[*next] = item;
            *next += 1;
        }
        starts.pop();
        Self { starts, items }
    }

    /// As [`new`](Self::new), with each list sorted and without repeats.
    pub fn sets(count: usize, entries: &[(u32, T)]) -> Self
    where
        T: Ord,
    {
        let Self { mut starts, mut items } = Self::new(count, entries);
        let mut kept = 0;
        for list in 0..count {
            let start = std::mem::replace(&mut starts[list], kept);
            let end = starts[list + 1];
            items[start..end].sort_unstable();
            for at in start..end {
                if at == start || items[at] != items[kept - 1] {
                    items[kept] = items[at];
                    kept += 1;
                }
            }
        }
        starts[count] = kept;
        items.truncate(kept);
        Self { starts, items }
    }
}

impl<T> Lists<T> {
    /// The number of lists.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there is no list.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds a list, and returns its number.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> u32 {
        self.items.extend(list);
        self.starts.push(self.items.len());
        self.len() as u32 - 1
    }

    /// Keeps the first `count` lists, which must be there.
    pub fn truncate(&mut self, count: usize) {
        self.items.truncate(self.starts[count]);
        self.starts.truncate(count + 1);
    }

    /// Each list with its number.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &[T])> {
        (0..self.len() as u32).map(|list| (list, &self[list]))
    }
}

impl<T> Index<u32> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: u32) -> &[T] {
        &self.items[self.starts[list as usize]..self.starts[list as usize + 1]]
    }
}

impl<T, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        for list in lists {
            all.push(list);
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::Lists;

    #[test]
    fn entries_go_to_their_lists() {
        let entries = [(2, 'c'), (0, 'b'), (2, 'a'), (2, 'c'), (3, 'c')];
        assert_eq!(Lists::new(5, &entries), ["b", "", "cac", "c", ""].map(str::chars).into_iter().collect());
        assert_eq!(Lists::sets(5, &entries), ["b", "", "ac", "c", ""].map(str::chars).into_iter().collect());
    }
}
