//! Further justifications, by Reiter's hitting set tree, with reuse of justifications and early path termination.
//!
//! A node of the tree removes some axioms, and has a justification without them. Its `i`th child also removes the
//! `i`th axiom of that, and promises to keep those before it. Any other justification lacks a first one of those axioms,
//! so it fits just one child. So each is found, and no set is removed twice.

use std::collections::VecDeque;

use crate::Engine;

use super::Item;

/// A justification, with the axioms nearest to the goal first.
pub(super) struct Found {
    pub items: Vec<Item>,
    pub is_minimal: bool,
    pub is_inconsistent: bool,
    pub engine: Engine,
}

/// What a search for one justification gives.
pub(super) enum Outcome {
    Found(Found),
    NotEntailed,
    Unknown,
    /// The limit was reached.
    GivenUp,
}

pub(super) struct Search {
    pub found: Vec<Found>,
    most: usize,
}

impl Search {
    pub fn new(most: usize) -> Self {
        Self { found: Vec::new(), most }
    }

    /// Goes on until there are enough. Returns whether `find` has no other to give.
    pub fn run(&mut self, mut find: impl FnMut(&[Item]) -> Outcome) -> bool {
        let mut open = VecDeque::from([(Vec::new(), Vec::new())]);
        let mut dead_ends = Vec::<Vec<Item>>::new();
        let mut is_certain = true;
        while let Some((removed, mut kept)) = open.pop_front() {
            if self.found.len() >= self.most {
                return false;
            }
            if dead_ends.iter().any(|end| end.iter().all(|item| removed.contains(item))) {
                continue;
            }
            let known = self.found.iter().position(|found| !found.items.iter().any(|item| removed.contains(item)));
            if known.is_none() {
                match find(&removed) {
                    Outcome::Found(found) => self.found.push(found),
                    Outcome::GivenUp => return false,
                    outcome => {
                        is_certain &= matches!(outcome, Outcome::NotEntailed);
                        dead_ends.push(removed);
                        continue;
                    }
                }
            }
            if self.found.len() >= self.most {
                return false;
            }
            for &item in &self.found[known.unwrap_or(self.found.len() - 1)].items {
                if !kept.contains(&item) {
                    open.push_back(([&removed[..], &[item]].concat(), kept.clone()));
                    kept.push(item);
                }
            }
        }
        is_certain
    }
}
