//! Best-first backward chaining from a triple, until its proof rests on asserted triples alone.
//!
//! In a closure, facts can support each other in a cycle. So a fact counts as proved only once all the premises of
//! one of its instances do, as in unit propagation on Horn clauses. Each fact that the goal may rest on is expanded in
//! the end, so a proof is found if there is one. The order only makes it a short one.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use hashbrown::{HashMap, HashSet};
use surnia_tables::join::{Budget, Stopped};
use surnia_tables::{Cancellation, Dictionary, Triple};

use super::instances::Instances;
use super::{Prover, Step};

/// The most triples that the joins look at for one proof.
const MOST_STEPS: u64 = 6_000_000;

struct Instance {
    rule: usize,
    conclusion: Triple,
    premises: Vec<Triple>,
    /// The number of premises that are neither asserted nor proved.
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
    fn is_proved(&self, fact: Triple) -> bool {
        self.proofs.contains_key(&fact)
    }

    /// Adds an instance that waits for some of its premises, and proves what follows if it waits for none.
    fn add(&mut self, instance: Instance, unproved: &[Triple]) {
        let number = self.instances.len();
        self.instances.push(Instance { unproved: unproved.len(), ..instance });
        for &premise in unproved {
            self.waiting.entry(premise).or_default().push(number);
        }
        if !unproved.is_empty() {
            return;
        }
        let mut ready = VecDeque::from([number]);
        while let Some(number) = ready.pop_front() {
            let fact = self.instances[number].conclusion;
            self.proofs.entry(fact).or_insert(number);
            for other in self.waiting.remove(&fact).unwrap_or_default() {
                self.instances[other].unproved -= 1;
                if self.instances[other].unproved == 0 {
                    ready.push_back(other);
                }
            }
        }
    }
}

impl Prover {
    /// The steps that derive a fact which is not asserted, each after those of its premises. `None` if there are none.
    pub fn prove(
        &self,
        goal: Triple,
        dictionary: &Dictionary,
        cancellation: &Cancellation,
    ) -> Result<Option<Vec<Step>>, Stopped> {
        let mut budget = Budget::new(MOST_STEPS, cancellation);
        let mut search = Search::default();
        let mut expanded = HashSet::new();
        let mut queue = BinaryHeap::from([Reverse((0, 0, goal))]);
        while !search.is_proved(goal) {
            let Some(Reverse((distance, _, fact))) = queue.pop() else { return Ok(None) };
            budget.poll()?;
            if !expanded.insert(fact) {
                continue;
            }
            for (rank, instance) in self.instances(fact, dictionary, &mut budget)?.into_iter().enumerate() {
                let is_unproved = |&premise: &Triple| !self.is_asserted(premise) && !search.is_proved(premise);
                let unproved: Vec<_> = instance.premises.iter().copied().filter(is_unproved).collect();
                // Of very many ways to one fact, a few are followed further before the others are.
                let further = distance + instance.unproved + (rank / 4 + 1).ilog2() as usize;
                queue.extend(unproved.iter().map(|&premise| Reverse((further, search.instances.len(), premise))));
                search.add(instance, &unproved);
                if search.is_proved(fact) {
                    break;
                }
            }
        }
        Ok(Some(self.steps(goal, &search)))
    }

    /// The instances that conclude a fact. Those with the fewest premises that are not asserted come first.
    fn instances(
        &self,
        conclusion: Triple,
        dictionary: &Dictionary,
        budget: &mut Budget,
    ) -> Result<Vec<Instance>, Stopped> {
        let mut instances = Vec::new();
        for (number, rule) in self.rules.iter().enumerate() {
            for premises in (Instances { prover: self, dictionary, rule, conclusion }).find(budget)? {
                let unproved = premises.iter().filter(|&&premise| !self.is_asserted(premise)).count();
                instances.push(Instance { rule: number, conclusion, premises, unproved });
            }
        }
        instances.sort_by_key(|instance| instance.unproved);
        Ok(instances)
    }

    /// The proof of a goal in post-order.
    fn steps(&self, goal: Triple, search: &Search) -> Vec<Step> {
        enum Task<'a> {
            Visit(Triple),
            Write(&'a Instance),
        }
        let mut steps = Vec::new();
        let mut visited = HashSet::new();
        let mut tasks = vec![Task::Visit(goal)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(fact) => {
                    if let Some(&number) = search.proofs.get(&fact)
                        && visited.insert(fact)
                    {
                        let instance = &search.instances[number];
                        tasks.push(Task::Write(instance));
                        tasks.extend(instance.premises.iter().rev().copied().map(Task::Visit));
                    }
                }
                Task::Write(instance) => steps.push(Step {
                    conclusion: instance.conclusion,
                    rule: Some(self.rules[instance.rule].name.clone()),
                    premises: instance.premises.clone(),
                    conditions: Vec::new(),
                }),
            }
        }
        steps
    }
}
