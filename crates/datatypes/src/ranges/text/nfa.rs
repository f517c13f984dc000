//! The nondeterministic automaton of one pattern, by Thompson's construction.

use super::chars::Chars;
use super::syntax::{self, Expression};
use crate::limits::{self, Budget};
use crate::ranges::Unsupported;

/// The index of the only accepting state.
pub(super) const ACCEPT: u32 = 0;

#[derive(Clone, Copy)]
pub(super) enum State {
    Accept,
    /// Reads a character of a set, and goes to a state.
    Read(usize, u32),
    /// Goes to both states without reading.
    Fork(u32, u32),
}

pub(super) struct Nfa {
    pub sets: Vec<Chars>,
    pub states: Vec<State>,
    pub start: u32,
}

impl Nfa {
    pub fn new(source: &str) -> Result<Self, Unsupported> {
        let (expression, sets) = syntax::parse(source)?;
        let mut nfa = Self { sets, states: vec![State::Accept], start: ACCEPT };
        nfa.start = nfa.add(&expression, ACCEPT, &mut Budget(limits::PATTERN_SIZE)).ok_or(Unsupported::TooLarge)?;
        Ok(nfa)
    }

    fn push(&mut self, state: State) -> u32 {
        self.states.push(state);
        self.states.len() as u32 - 1
    }

    /// Adds states that read the expression and then go to `next`, and returns the first.
    fn add(&mut self, expression: &Expression, next: u32, budget: &mut Budget) -> Option<u32> {
        budget.spend(1)?;
        match expression {
            Expression::Set(set) => Some(self.push(State::Read(*set, next))),
            Expression::Sequence(pieces) => {
                pieces.iter().rev().try_fold(next, |next, piece| self.add(piece, next, budget))
            }
            Expression::Choice(branches) => {
                let first = self.add(branches.first()?, next, budget)?;
                branches[1..].iter().try_fold(first, |others, branch| {
                    let start = self.add(branch, next, budget)?;
                    Some(self.push(State::Fork(start, others)))
                })
            }
            Expression::Repeat(body, least, most) => {
                let optional = match most {
                    Some(most) => (*least..*most).try_fold(next, |later, _| {
                        let start = self.add(body, later, budget)?;
                        Some(self.push(State::Fork(start, next)))
                    })?,
                    None => {
                        let again = self.push(State::Fork(next, next));
                        self.states[again as usize] = State::Fork(self.add(body, again, budget)?, next);
                        again
                    }
                };
                (0..*least).try_fold(optional, |later, _| self.add(body, later, budget))
            }
        }
    }

    /// Follows every path at once, so it needs no more memory than the automaton has.
    pub fn matches(&self, text: &str) -> bool {
        let mut closure = Closure::new(&self.states);
        let mut current = closure.of(vec![self.start]).0;
        for c in text.chars() {
            let step = |&state: &u32| match self.states[state as usize] {
                State::Read(set, next) if self.sets[set].contains(c) => Some(next),
                _ => None,
            };
            current = closure.of(current.iter().filter_map(step).collect()).0;
        }
        current.contains(&ACCEPT)
    }
}

/// The ε-closure, which follows forks.
pub(super) struct Closure<'a> {
    states: &'a [State],
    /// The round in which each state was last seen.
    seen: Vec<u64>,
    round: u64,
}

impl<'a> Closure<'a> {
    pub fn new(states: &'a [State]) -> Self {
        Self { states, seen: vec![0; states.len()], round: 0 }
    }

    /// The states other than forks that these lead to, and the steps that it took to find them.
    pub fn of(&mut self, mut pending: Vec<u32>) -> (Vec<u32>, usize) {
        self.round += 1;
        let mut reached = Vec::new();
        let mut steps = 0;
        while let Some(state) = pending.pop() {
            steps += 1;
            if std::mem::replace(&mut self.seen[state as usize], self.round) != self.round {
                match self.states[state as usize] {
                    State::Fork(one, other) => pending.extend([one, other]),
                    _ => reached.push(state),
                }
            }
        }
        (reached, steps)
    }
}
