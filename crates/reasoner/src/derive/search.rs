//! Backwards from a triple, until its derivation rests on asserted triples alone.
//!
//! In a closure, facts can support each other in a circle. So a fact counts as proved only once all the premises of
//! one of its instances do. Each fact that the goal may rest on is looked at in the end, so a derivation is found if
//! there is one. The order only makes it a short one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::{HashMap, HashSet};
use surnia_tables::{Dictionary, Triple};

use super::{Step, TooLarge, Tracer};

/// The most partial matches for one derivation.
const BUDGET: usize = 3_000_000;

struct Instance {
    rule: usize,
    conclusion: Triple,
    premises: Vec<Triple>,
    unproved: usize,
}

#[derive(Default)]
struct Search {
    instances: Vec<Instance>,
    /// The instance that proves each fact.
    proofs: HashMap<Triple, usize>,
    /// The instances that wait for each fact.
    waiting: HashMap<Triple, Vec<usize>>,
}

impl Search {
    fn add(&mut self, rule: usize, conclusion: Triple, premises: Vec<Triple>, open: &[Triple]) {
        let number = self.instances.len();
        open.iter().for_each(|&premise| self.waiting.entry(premise).or_default().push(number));
        self.instances.push(Instance { rule, conclusion, premises, unproved: open.len() });
        let mut ready = std::collections::VecDeque::from_iter(open.is_empty().then_some(number));
        while let Some(number) = ready.pop_front() {
            let fact = self.instances[number].conclusion;
            self.proofs.entry(fact).or_insert(number);
            for other in self.waiting.remove(&fact).unwrap_or_default() {
                self.instances[other].unproved -= 1;
                ready.extend((self.instances[other].unproved == 0).then_some(other));
            }
        }
    }
}

impl Tracer {
    pub(super) fn search(&self, goal: Triple, dictionary: &Dictionary) -> Result<Option<Vec<Step>>, TooLarge> {
        let (mut search, mut seen, mut budget) = (Search::default(), HashSet::new(), BUDGET);
        let mut queue = BinaryHeap::from([Reverse((0, 0, goal))]);
        while !search.proofs.contains_key(&goal) {
            let Some(Reverse((distance, _, fact))) = queue.pop() else { return Ok(None) };
            if !seen.insert(fact) {
                continue;
            }
            let mut found = Vec::new();
            for (number, rule) in self.rules.iter().enumerate() {
                let instances = self.instances(rule, fact, (dictionary, &mut budget))?;
                let inferred = |premises: &[Triple]| premises.iter().filter(|&&it| !self.asserted.contains(it)).count();
                found.extend(instances.into_iter().map(|premises| (inferred(&premises), number, premises)));
            }
            found.sort_by_key(|&(inferred, ..)| inferred);
            for (rank, (inferred, rule, premises)) in found.into_iter().enumerate() {
                let is_open =
                    |premise: &Triple| !self.asserted.contains(*premise) && !search.proofs.contains_key(premise);
                let open: Vec<_> = premises.iter().copied().filter(is_open).collect();
                // Of very many ways to one fact, a few are followed further before the others are.
                let further = distance + inferred + (rank / 4 + 1).ilog2() as usize;
                queue.extend(open.iter().map(|&premise| Reverse((further, search.instances.len(), premise))));
                search.add(rule, fact, premises, &open);
                if search.proofs.contains_key(&fact) {
                    break;
                }
            }
        }
        Ok(Some(self.steps(goal, &search)))
    }

    /// Each step after those of its premises.
    fn steps(&self, goal: Triple, search: &Search) -> Vec<Step> {
        let (mut steps, mut seen, mut stack) = (Vec::new(), HashSet::new(), vec![(goal, false)]);
        while let Some((fact, is_ready)) = stack.pop() {
            let Some(Instance { rule, premises, .. }) = search.proofs.get(&fact).map(|&at| &search.instances[at])
            else {
                continue;
            };
            if is_ready {
                let (rule, premises) = (Some(self.rules[*rule].name.clone()), premises.clone());
                steps.push(Step { conclusion: fact, rule, premises, conditions: Vec::new() });
            } else if seen.insert(fact) {
                stack.push((fact, true));
                stack.extend(premises.iter().rev().map(|&premise| (premise, false)));
            }
        }
        steps
    }
}
