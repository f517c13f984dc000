//! Gives variables values that all differ, as a bipartite matching by augmenting paths.

use crate::limits::Budget;

/// Scratch space for matchings over values below some bound.
pub(super) struct Matcher {
    /// The variable that has each value.
    holder: Vec<Option<usize>>,
    /// The search in which each value was last seen, and the variable that it was reached from.
    seen: Vec<(u64, usize)>,
    search: u64,
}

impl Matcher {
    pub fn new(values: usize) -> Self {
        Self { holder: vec![None; values], seen: vec![(0, 0); values], search: 0 }
    }

    /// Whether these variables can all differ.
    pub fn all_differ(&mut self, variables: &[usize], domains: &[&[usize]], budget: &mut Budget) -> Option<bool> {
        let mut held = vec![None; variables.len()];
        let mut is_complete = true;
        for start in 0..variables.len() {
            let Some(free) = self.find_free(start, |variable| domains[variables[variable]], budget)? else {
                is_complete = false;
                break;
            };
            let mut next = Some(free);
            while let Some(value) = next {
                let taker = self.seen[value].1;
                self.holder[value] = Some(taker);
                next = held[taker].replace(value);
            }
        }
        for value in held.into_iter().flatten() {
            self.holder[value] = None;
        }
        Some(is_complete)
    }

    /// A value that no variable has, and that `start` can get at by making others move.
    fn find_free<'a>(
        &mut self,
        start: usize,
        domain: impl Fn(usize) -> &'a [usize],
        budget: &mut Budget,
    ) -> Option<Option<usize>> {
        self.search += 1;
        let mut pending = vec![start];
        while let Some(variable) = pending.pop() {
            budget.spend(domain(variable).len())?;
            for &value in domain(variable) {
                if self.seen[value].0 != self.search {
                    self.seen[value] = (self.search, variable);
                    match self.holder[value] {
                        Some(holder) => pending.push(holder),
                        None => return Some(Some(value)),
                    }
                }
            }
        }
        Some(None)
    }
}
