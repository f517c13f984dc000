//! Finite automata whose letters are roles.

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use crate::concept::Role;
use crate::roles::Roles;

/// A role, and the state that it leads to.
type Transition = (Role, u32);

/// State 0 is the start. An edge takes the transitions of its own role and of the roles above it.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// By state.
    pub transitions: Vec<Vec<Transition>>,
    pub finals: Vec<bool>,
}

/// An automaton with ε-transitions, from state 0 to state 1.
pub struct EpsilonAutomaton {
    transitions: Vec<Vec<Transition>>,
    epsilons: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Construction {
    Subsets,
    EpsilonRemoval,
}

impl EpsilonAutomaton {
    pub fn new() -> Self {
        Self { transitions: vec![Vec::new(); 2], epsilons: vec![Vec::new(); 2] }
    }

    pub fn len(&self) -> usize {
        self.transitions.len()
    }

    pub fn add_state(&mut self) -> u32 {
        self.transitions.push(Vec::new());
        self.epsilons.push(Vec::new());
        self.len() as u32 - 1
    }

    pub fn add_transition(&mut self, from: u32, role: Role, to: u32) {
        self.transitions[from as usize].push((role, to));
    }

    pub fn add_epsilon(&mut self, from: u32, to: u32) {
        self.epsilons[from as usize].push(to);
    }

    /// Puts a copy of an automaton between two states.
    pub fn embed(&mut self, from: u32, inner: &Automaton, to: u32) {
        let first = self.len() as u32;
        for (transitions, &is_final) in inner.transitions.iter().zip(&inner.finals) {
            self.transitions.push(transitions.iter().map(|&(role, next)| (role, first + next)).collect());
            self.epsilons.push(if is_final { vec![to] } else { Vec::new() });
        }
        self.add_epsilon(from, first);
    }

    /// The ε-closure, in ascending order.
    fn closure(&self, states: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let mut seen: IndexSet<u32, RandomState> = states.into_iter().collect();
        let mut next = 0;
        while let Some(&state) = seen.get_index(next) {
            next += 1;
            seen.extend(&self.epsilons[state as usize]);
        }
        let mut states = Vec::from_iter(seen);
        states.sort_unstable();
        states
    }

    /// None if the subset construction makes many more states than there are.
    fn without_epsilons(&self, construction: Construction) -> Option<Automaton> {
        let is_deterministic = construction == Construction::Subsets;
        let mut sets: IndexSet<Vec<u32>, RandomState> = [self.closure([0])].into_iter().collect();
        let mut result = Automaton::default();
        while let Some(set) = sets.get_index(result.transitions.len()) {
            let mut steps: Vec<Transition> =
                set.iter().flat_map(|&state| &self.transitions[state as usize]).copied().collect();
            steps.sort_unstable();
            steps.dedup();
            result.finals.push(set.contains(&1));
            let transitions = steps.chunk_by(|a, b| is_deterministic && a.0 == b.0).map(|same| {
                let (target, _) = sets.insert_full(self.closure(same.iter().map(|step| step.1)));
                (same[0].0, target as u32)
            });
            result.transitions.push(transitions.collect());
            if is_deterministic && sets.len() > 4 * self.len() + 64 {
                return None;
            }
        }
        Some(result)
    }

    /// The smaller of a deterministic and a nondeterministic automaton for the same paths.
    pub fn finish(&self, roles: &Roles) -> Automaton {
        let both = [Construction::Subsets, Construction::EpsilonRemoval].map(|way| self.without_epsilons(way));
        let minimised = both.into_iter().flatten().map(|found| found.trimmed().minimised(roles));
        minimised.min_by_key(|found| found.transitions.len()).unwrap_or_default()
    }
}

impl Automaton {
    /// Without the transitions to states from which no final state can be reached.
    fn trimmed(mut self) -> Self {
        let mut is_useful = self.finals.clone();
        let mut changed = true;
        while changed {
            changed = false;
            for (state, transitions) in self.transitions.iter().enumerate().rev() {
                if !is_useful[state] && transitions.iter().any(|step| is_useful[step.1 as usize]) {
                    is_useful[state] = true;
                    changed = true;
                }
            }
        }
        for transitions in &mut self.transitions {
            transitions.retain(|step| is_useful[step.1 as usize]);
        }
        self
    }

    /// The transitions of a state between blocks of states, without those that another one includes.
    fn block_transitions(&self, state: usize, blocks: &[u32], roles: &Roles) -> Vec<Transition> {
        let mut all: Vec<Transition> =
            self.transitions[state].iter().map(|&(role, to)| (role, blocks[to as usize])).collect();
        all.sort_unstable_by_key(|&(role, to)| (to, role));
        all.dedup();
        let includes =
            |wide: Role, role: Role| roles.implies(role, wide) && (!roles.implies(wide, role) || wide < role);
        let mut kept = Vec::new();
        for parallel in all.chunk_by(|a, b| a.1 == b.1) {
            kept.extend(parallel.iter().filter(|step| !parallel.iter().any(|wide| includes(wide.0, step.0))));
        }
        kept
    }

    /// The quotient by bisimilarity, found by partition refinement.
    fn minimised(&self, roles: &Roles) -> Self {
        let mut blocks: Vec<u32> = self.finals.iter().map(|&is_final| u32::from(is_final)).collect();
        let mut count = 0;
        loop {
            let mut numbers = HashMap::default();
            let refine = |state: usize| {
                let next = numbers.len() as u32;
                *numbers.entry((blocks[state], self.block_transitions(state, &blocks, roles))).or_insert(next)
            };
            blocks = (0..blocks.len()).map(refine).collect();
            if numbers.len() == count {
                break;
            }
            count = numbers.len();
        }
        let mut result = Self::default();
        for (state, &block) in blocks.iter().enumerate() {
            if block as usize == result.transitions.len() {
                result.transitions.push(self.block_transitions(state, &blocks, roles));
                result.finals.push(self.finals[state]);
            }
        }
        result
    }
}
