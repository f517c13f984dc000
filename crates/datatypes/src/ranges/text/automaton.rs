//! One deterministic automaton for several patterns, by the subset construction. The state that a string leads to
//! says which of them match it.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::alphabet::Alphabet;
use super::nfa::{ACCEPT, Closure, Nfa, State};
use crate::limits::{self, Budget};

/// State zero is the start. Every state can be reached, and has a successor for every symbol.
pub(super) struct Automaton {
    pub alphabet: Alphabet,
    /// A row for each state, with a column for each symbol.
    next: Vec<u32>,
    /// For each state, an index into `outcomes`.
    pub outcome_of: Vec<usize>,
    /// The patterns that match, in ascending order.
    pub outcomes: Vec<Vec<usize>>,
}

impl Automaton {
    pub fn new(patterns: &[&Nfa]) -> Option<Self> {
        let budget = &mut Budget(limits::AUTOMATON_WORK);
        let mut sets = IndexSet::<_, RandomState>::default();
        let mut states = Vec::new();
        let mut starts = Vec::new();
        let mut accepting = Vec::new();
        for nfa in patterns {
            budget.spend(nfa.states.len())?;
            let own: Vec<_> = nfa.sets.iter().map(|set| sets.insert_full(set).0).collect();
            let base = states.len() as u32;
            starts.push(base + nfa.start);
            accepting.push(base + ACCEPT);
            states.extend(nfa.states.iter().map(|&state| match state {
                State::Accept => State::Accept,
                State::Read(set, next) => State::Read(own[set], base + next),
                State::Fork(one, other) => State::Fork(base + one, base + other),
            }));
        }
        let (alphabet, symbols_of) = Alphabet::new(&Vec::from_iter(sets), budget)?;

        let mut closure = Closure::new(&states);
        let mut subsets = IndexSet::<_, RandomState>::default();
        let mut outcomes = IndexSet::<_, RandomState>::default();
        let mut subset_of = |pending, budget: &mut Budget| {
            let (mut subset, steps) = closure.of(pending);
            subset.sort_unstable();
            budget.spend(steps + 1).map(|()| subset)
        };
        subsets.insert(subset_of(starts, budget)?);
        let mut next = Vec::new();
        let mut outcome_of = Vec::new();
        while let Some(subset) = subsets.get_index(outcome_of.len()) {
            let mut targets = vec![Vec::new(); alphabet.len()];
            let mut matched = Vec::new();
            for member in subset {
                if let State::Read(set, target) = states[*member as usize] {
                    budget.spend(symbols_of[set].len())?;
                    for &symbol in &symbols_of[set] {
                        targets[symbol].push(target);
                    }
                } else {
                    matched.extend(accepting.binary_search(member));
                }
            }
            outcome_of.push(outcomes.insert_full(matched).0);
            for pending in targets {
                next.push(subsets.insert_full(subset_of(pending, budget)?).0 as u32);
            }
            if subsets.len() > limits::STATES {
                return None;
            }
        }
        Some(Self { alphabet, next, outcome_of, outcomes: outcomes.into_iter().collect() })
    }

    pub fn len(&self) -> usize {
        self.outcome_of.len()
    }

    /// The successor of a state for each symbol.
    pub fn row(&self, state: usize) -> &[u32] {
        &self.next[state * self.alphabet.len()..][..self.alphabet.len()]
    }

    /// The index of the outcome for a string.
    pub fn outcome(&self, text: &str) -> usize {
        self.outcome_of[text.chars().fold(0, |state, c| self.row(state)[self.alphabet.symbol(c)] as usize)]
    }

    /// A shortest string with each outcome.
    pub fn witnesses(&self) -> Vec<String> {
        // States are numbered breadth first, so the first step into each is on a shortest path.
        let mut steps = vec![None; self.len()];
        for (index, &target) in self.next.iter().enumerate().filter(|(_, target)| **target != 0) {
            steps[target as usize].get_or_insert((index / self.alphabet.len(), index % self.alphabet.len()));
        }
        let mut witnesses = Vec::new();
        for (state, &outcome) in self.outcome_of.iter().enumerate() {
            if outcome == witnesses.len() {
                let path: Vec<_> = std::iter::successors(steps[state], |&(from, _)| steps[from]).collect();
                witnesses
                    .push(path.iter().rev().filter_map(|&(_, symbol)| self.alphabet.character(symbol, 0)).collect());
            }
        }
        witnesses
    }
}
