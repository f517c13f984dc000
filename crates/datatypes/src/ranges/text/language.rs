//! Counts and lists the strings of an automaton whose states accept at some lengths only.
//!
//! Lengths are never turned into states. The strings of each length are counted from those of the length before, and
//! once the counts repeat, all longer ones follow by arithmetic.

use std::sync::Arc;

use super::automaton::Automaton;
use crate::limits::{self, Budget};
use crate::ranges::line::{ENDLESS, Line};
use crate::ranges::size::MANY;

/// How many strings of one length lead to each state, sorted by state and without zeros.
type Layer = Vec<(u32, u128)>;

pub(super) struct Language {
    automaton: Arc<Automaton>,
    /// For each outcome, the first and last of each run of lengths that it accepts.
    lengths: Vec<Vec<(u128, u128)>>,
    longest: u128,
    /// For each state, the successors that can lead to acceptance, with the number of characters that go there.
    successors: Vec<Box<[(u32, u128)]>>,
}

impl Language {
    pub fn new(automaton: Arc<Automaton>, lengths: &[Line], budget: &mut Budget) -> Option<Self> {
        budget.spend(automaton.len() * automaton.alphabet.len())?;
        let lengths: Vec<Vec<_>> = lengths.iter().map(|line| line.lengths().collect()).collect();
        let longest = lengths.iter().flatten().map(|&(_, last)| last).max().unwrap_or(0);

        let predecessors = predecessors(&automaton);
        let mut is_live: Vec<_> = automaton.outcome_of.iter().map(|&outcome| !lengths[outcome].is_empty()).collect();
        let mut pending: Vec<_> = (0..automaton.len()).filter(|&state| is_live[state]).collect();
        while let Some(state) = pending.pop() {
            for &(from, _) in &predecessors[state] {
                if !std::mem::replace(&mut is_live[from as usize], true) {
                    pending.push(from as usize);
                }
            }
        }
        let sizes: Vec<_> = (0..automaton.alphabet.len()).map(|symbol| automaton.alphabet.size(symbol)).collect();
        let successors = (0..automaton.len()).map(|state| {
            let steps = automaton.row(state).iter().copied().zip(sizes.iter().copied());
            merged(steps.filter(|&(target, _)| is_live[target as usize]).collect(), MANY).into()
        });
        Some(Self { successors: successors.collect(), automaton, lengths, longest })
    }

    /// The next layer, with no count above `cap`.
    fn step(&self, layer: &Layer, cap: u128, budget: &mut Budget) -> Option<Layer> {
        let mut next = Vec::new();
        for &(state, count) in layer {
            let successors = &self.successors[state as usize];
            budget.spend(1 + successors.len() + self.lengths_of(state).len())?;
            next.extend(successors.iter().map(|&(target, characters)| (target, count.saturating_mul(characters))));
        }
        Some(merged(next, cap))
    }

    fn lengths_of(&self, state: u32) -> &[(u128, u128)] {
        &self.lengths[self.automaton.outcome_of[state as usize]]
    }

    fn accepts(&self, state: u32, length: u128) -> bool {
        self.lengths_of(state).iter().any(|&(first, last)| (first..=last).contains(&length))
    }

    /// How many of `length`, `length + period` and so on the state accepts.
    fn recurrences(&self, state: u32, length: u128, period: u128) -> u128 {
        let below = |bound: u128| bound.saturating_sub(length).div_ceil(period);
        let within =
            |&(first, last): &(u128, u128)| if last == ENDLESS { MANY } else { below(last + 1) - below(first) };
        self.lengths_of(state).iter().map(within).fold(0, u128::saturating_add)
    }

    /// The number of strings, or `limit` if that is less.
    pub fn count(&self, limit: u128) -> Option<u128> {
        // Taking one string for each state and length repeats soonest, and decides whether there are none or no end.
        match self.count_capped(1, limit) {
            decided if limit == 1 || decided == Some(0) || decided == Some(limit) => decided,
            _ => self.count_capped(limit, limit),
        }
    }

    /// Counts at most `cap` strings for each state and length.
    fn count_capped(&self, cap: u128, limit: u128) -> Option<u128> {
        let budget = &mut Budget(limits::AUTOMATON_WORK);
        let mut layer = vec![(0, 1)];
        let mut total = 0_u128;
        // Each layer is compared with the last one whose length is a power of two, which finds any cycle (Brent).
        let mut saved = Layer::new();
        let mut saved_length = 0;
        let mut length = 0;
        while layer != saved {
            let accepted = layer.iter().filter(|&&(state, _)| self.accepts(state, length));
            total = accepted.fold(total, |total, &(_, count)| total.saturating_add(count));
            if length.is_power_of_two() {
                saved = layer.clone();
                saved_length = length;
            }
            layer = self.step(&layer, cap, budget)?;
            if total >= limit || length >= self.longest || layer.is_empty() {
                return Some(total.min(limit));
            }
            length += 1;
        }
        let period = length - saved_length;
        for length in length..length + period {
            for &(state, count) in &layer {
                total = total.saturating_add(count.saturating_mul(self.recurrences(state, length, period)));
            }
            layer = self.step(&layer, cap, budget)?;
        }
        Some(total.min(limit))
    }

    /// Up to `limit` strings, shortest first.
    pub fn sample(&self, limit: usize) -> Vec<String> {
        let wanted = self.count(limit as u128).map_or(limit, |count| count as usize);
        let predecessors = predecessors(&self.automaton);
        let mut lister =
            Lister { automaton: &self.automaton, predecessors, layers: Vec::new(), found: Vec::new(), wanted };
        let stepping = &mut Budget(limits::AUTOMATON_WORK);
        let writing = &mut Budget(limits::SAMPLE_WORK);
        let mut layer = vec![(0, 1)];
        let shortest = self.lengths.iter().flatten().map(|&(first, _)| first).min();
        if shortest.is_none_or(|shortest| shortest > limits::SAMPLE_LENGTH) {
            return Vec::new();
        }
        for length in 0..=self.longest.min(limits::SAMPLE_LENGTH) {
            let mut ends = layer.iter().filter(|&&(state, _)| self.accepts(state, length));
            if lister.found.len() == wanted || ends.any(|&(end, _)| lister.list(end, writing).is_none()) {
                break;
            }
            lister.layers.push(layer.iter().map(|&(state, _)| state).collect());
            match self.step(&layer, 1, stepping) {
                Some(next) if !next.is_empty() => layer = next,
                _ => break,
            }
        }
        lister.found
    }
}

/// Sorts by state, and adds up the counts of each as far as `cap`.
fn merged(mut counts: Layer, cap: u128) -> Layer {
    counts.sort_unstable_by_key(|&(state, _)| state);
    counts.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        if is_same {
            kept.1 = kept.1.saturating_add(next.1);
        }
        is_same
    });
    for (_, count) in &mut counts {
        *count = cap.min(*count);
    }
    counts
}

/// For each state, the states and symbols that lead to it.
fn predecessors(automaton: &Automaton) -> Vec<Vec<(u32, u32)>> {
    let mut predecessors = vec![Vec::new(); automaton.len()];
    for state in 0..automaton.len() {
        for (symbol, &target) in automaton.row(state).iter().enumerate() {
            predecessors[target as usize].push((state as u32, symbol as u32));
        }
    }
    predecessors
}

/// Spells strings from their ends, through states that are known to be reachable, so that no path is a dead end.
struct Lister<'a> {
    automaton: &'a Automaton,
    predecessors: Vec<Vec<(u32, u32)>>,
    /// The states reached at each length below the current one, sorted.
    layers: Vec<Box<[u32]>>,
    found: Vec<String>,
    wanted: usize,
}

impl Lister<'_> {
    /// Adds the strings of the current length that lead to `end`.
    fn list(&mut self, end: u32, budget: &mut Budget) -> Option<()> {
        // A state, the way into it that is being tried, and the next character of that way's symbol.
        let mut path = vec![(end, 0, 0)];
        let mut backwards = Vec::new();
        while self.found.len() < self.wanted
            && let Some((state, way, index)) = path.last_mut()
        {
            budget.spend(1)?;
            let before = self.layers.len() - backwards.len();
            if before == 0 {
                budget.spend(backwards.len())?;
                self.found.push(backwards.iter().rev().collect());
            } else if let Some(&(from, symbol)) = self.predecessors[*state as usize].get(*way) {
                if self.layers[before - 1].binary_search(&from).is_ok()
                    && let Some(c) = self.automaton.alphabet.character(symbol as usize, *index)
                {
                    *index += 1;
                    path.push((from, 0, 0));
                    backwards.push(c);
                } else {
                    *way += 1;
                    *index = 0;
                }
                continue;
            }
            path.pop();
            backwards.pop();
        }
        Some(())
    }
}
