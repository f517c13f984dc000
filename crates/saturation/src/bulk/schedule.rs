//! Runs clauses to their fixpoint, each only on the facts that it has not seen.
//!
//! A table's level is the length of the longest chain of strongly connected components that feed it. The rules
//! of the lowest level with work to do run together as a wave, so a rule outside any cycle runs once, when its
//! input is final. The order only saves work: every new fact reaches every atom that reads its table.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use indexmap::IndexSet;
use rayon::prelude::*;
use surnia_tables::{Cancellation, TermId, components};

use crate::atom::{Clause, Predicate};
use crate::bulk::database::{Database, Facts};
use crate::bulk::operators::{Operator, Pass, Work};

/// A wave is cut into about so many tasks for the threads.
const TASKS_PER_WAVE: usize = 256;

#[derive(Clone)]
struct Scheduled {
    clause: Clause,
    operator: Operator,
    /// Lower ones run first.
    priority: u32,
    work: Option<Work>,
}

#[derive(Clone, Default)]
pub(crate) struct Schedule {
    rules: Vec<Scheduled>,
    /// The rule and the position in its body of each atom that reads a table.
    readers: HashMap<Predicate, Vec<(u32, u32)>>,
    /// The rules that have work, by priority.
    agenda: BTreeMap<u32, Vec<u32>>,
}

impl Schedule {
    /// Adds clauses, which will see all facts. `same_as` is the predicate that states equations.
    pub fn add(&mut self, clauses: Vec<Clause>, same_as: Option<TermId>) {
        if clauses.is_empty() {
            return;
        }
        for clause in clauses {
            for (atom, position) in clause.body.iter().zip(0..) {
                self.readers.entry(atom.predicate()).or_default().push((self.rules.len() as u32, position));
            }
            let operator = Operator::for_shape(&clause, same_as);
            self.rules.push(Scheduled { clause, operator, priority: 0, work: Some(Work::Everything) });
        }
        self.prioritise();
    }

    fn prioritise(&mut self) {
        let heads: IndexSet<Predicate, foldhash::fast::RandomState> =
            self.rules.iter().map(|rule| rule.clause.head.predicate()).collect();
        let node = |predicate: Predicate| heads.get_index_of(&predicate);
        let mut sources = vec![Vec::new(); heads.len()];
        for Scheduled { clause, .. } in &self.rules {
            let body = clause.body.iter().filter_map(|atom| Some(node(atom.predicate())? as u32));
            sources[node(clause.head.predicate()).unwrap_or_default()].extend(body);
        }
        let component = components(heads.len(), |head| sources[head as usize].iter().copied());
        let mut in_order: Vec<usize> = (0..heads.len()).collect();
        in_order.sort_unstable_by_key(|&head| component[head]);
        let mut levels = vec![0; heads.len()];
        for head in in_order {
            let own = component[head] as usize;
            for source in
                sources[head].iter().map(|&source| component[source as usize] as usize).filter(|&source| source != own)
            {
                levels[own] = levels[own].max(levels[source] + 1);
            }
        }

        self.agenda.clear();
        for (rule, number) in self.rules.iter_mut().zip(0..) {
            let level = levels[component[node(rule.clause.head.predicate()).unwrap_or_default()] as usize];
            // A transitive closure waits until the rest of its level is quiet, so that it is computed seldom.
            rule.priority = 2 * level + u32::from(matches!(rule.operator, Operator::Transitive(_)));
            if rule.work.is_some() {
                self.agenda.entry(rule.priority).or_default().push(number);
            }
        }
    }

    /// Adds facts to the database and schedules the rules that read the new ones. Returns their number.
    pub fn insert(&mut self, database: &mut Database, facts: Vec<(Predicate, Facts)>) -> u64 {
        self.deliver(database.insert(facts), &[])
    }

    /// Runs one wave. Returns the number of new facts, or `None` at the fixpoint.
    pub fn step(&mut self, database: &mut Database, cancellation: &Cancellation) -> Option<u64> {
        let (_, numbers) = self.agenda.pop_first()?;
        let wave: Vec<(u32, Work)> =
            numbers.into_iter().filter_map(|number| Some((number, self.rules[number as usize].work.take()?))).collect();
        let evaluate = |(number, work): (u32, Work)| {
            if cancellation.is_cancelled() {
                return None;
            }
            let Scheduled { clause, operator, .. } = &self.rules[number as usize];
            Some((number, operator.evaluate(Pass { clause, database, delta: None, cancellation }, work)))
        };
        let grain = 1 + wave.len() / TASKS_PER_WAVE;
        let results: Vec<_> = wave.into_par_iter().with_max_len(grain).map(evaluate).collect();

        let mut facts = Vec::new();
        // A wave with closures has nothing else, and a table has one closure. So its new facts are all its own.
        let mut closed = Vec::new();
        for (number, derived) in results.into_iter().flatten() {
            let head = self.rules[number as usize].clause.head.predicate();
            facts.extend(derived.facts.into_iter().map(|facts| (head, facts)));
            if derived.is_closed {
                closed.push(number);
            }
        }
        closed.sort_unstable();
        Some(self.deliver(database.insert(facts), &closed))
    }

    /// Gives new facts to the atoms that read them, but for those of some rules. Returns their number.
    fn deliver(&mut self, new: Vec<(Predicate, Facts)>, except: &[u32]) -> u64 {
        for (predicate, facts) in &new {
            for &(number, position) in self.readers.get(predicate).into_iter().flatten() {
                if except.binary_search(&number).is_ok() {
                    continue;
                }
                let rule = &mut self.rules[number as usize];
                match &mut rule.work {
                    Some(Work::Everything) => {}
                    Some(Work::New(deltas)) => deltas.push((position as usize, facts.clone())),
                    None => {
                        rule.work = Some(Work::New(vec![(position as usize, facts.clone())]));
                        self.agenda.entry(rule.priority).or_default().push(number);
                    }
                }
            }
        }
        new.iter().map(|(_, facts)| facts.len()).sum()
    }
}
