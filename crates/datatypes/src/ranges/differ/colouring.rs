//! List colouring: gives each variable a value of its finite domain that no neighbour has.

use foldhash::{HashMap, HashMapExt};

use super::matching::Matcher;
use crate::limits::Budget;

/// What an entry of a table costs in steps, so that the limit on work also bounds memory.
const ENTRY: usize = 8;

/// Domains hold values below `values`. Variables that are in no group are ignored.
pub(super) fn exists(domains: &[&[usize]], values: usize, groups: &[Vec<usize>], budget: &mut Budget) -> Option<bool> {
    let mut matcher = Matcher::new(values);
    let mut groups_of = vec![Vec::new(); domains.len()];
    for group in groups.iter().filter(|group| group.len() > 1) {
        if !matcher.all_differ(group, domains, budget)? {
            return Some(false);
        }
        for &variable in group {
            groups_of[variable].push(&group[..]);
        }
    }

    // The index of each variable in its connected component.
    let mut index = vec![None; domains.len()];
    let mut answer = Some(true);
    for first in 0..domains.len() {
        // A group that overlaps no other is decided by its matching.
        if index[first].is_some() || groups_of[first].len() < 2 {
            continue;
        }
        index[first] = Some(0);
        let mut component = vec![first];
        let mut neighbours = Vec::new();
        while let Some(&variable) = component.get(neighbours.len()) {
            let mut own = Vec::new();
            for &other in groups_of[variable].iter().copied().flatten().filter(|&&other| other != variable) {
                budget.spend(ENTRY)?;
                own.push(*index[other].get_or_insert_with(|| {
                    component.push(other);
                    component.len() - 1
                }));
            }
            own.sort_unstable();
            own.dedup();
            neighbours.push(own);
        }
        if matcher.all_differ(&component, domains, budget)? {
            continue;
        }
        if neighbours.iter().all(|own| own.len() + 1 == component.len()) {
            return Some(false);
        }
        // A hard component gets half of the steps, since a later one may still give a "no".
        let mut share = Budget(budget.0 / 2);
        budget.0 -= share.0;
        let domains: Vec<_> = component.iter().map(|&variable| domains[variable]).collect();
        match Search::new(&domains, &neighbours, &mut share).and_then(|search| search.run(&mut share)) {
            Some(false) => return Some(false),
            Some(true) => {}
            None => answer = None,
        }
        budget.0 += share.0;
    }
    answer
}

/// Backtracking with forward checking, which takes the variable with the fewest values first. Values that are in the same domains are
/// interchangeable until they are used, so only the first unused one of each kind is tried.
struct Search<'a> {
    neighbours: &'a [Vec<usize>],
    /// Sorted, with the values numbered anew.
    domains: Vec<Vec<usize>>,
    /// For each value, the one before it of the same kind.
    twin: Vec<Option<usize>>,
    /// For each value, how many variables have it.
    uses: Vec<usize>,
    /// For each value in each domain, how many neighbours have it.
    blocks: Vec<Vec<u32>>,
    /// For each variable, how many of its values are not blocked.
    open: Vec<usize>,
    is_set: Vec<bool>,
}

impl<'a> Search<'a> {
    fn new(original: &[&[usize]], neighbours: &'a [Vec<usize>], budget: &mut Budget) -> Option<Self> {
        let mut numbers = HashMap::new();
        let mut holders = Vec::new();
        let mut domains = Vec::new();
        for (variable, domain) in original.iter().enumerate() {
            budget.spend(domain.len() * ENTRY)?;
            let renumber = |value| {
                let number = *numbers.entry(value).or_insert(holders.len());
                holders.resize(numbers.len(), Vec::new());
                holders[number].push(variable);
                number
            };
            let mut domain: Vec<_> = domain.iter().map(renumber).collect();
            domain.sort_unstable();
            domains.push(domain);
        }
        let mut last_of_kind = HashMap::new();
        Some(Self {
            neighbours,
            twin: holders.iter().enumerate().map(|(value, kind)| last_of_kind.insert(kind, value)).collect(),
            uses: vec![0; holders.len()],
            blocks: domains.iter().map(|domain| vec![0; domain.len()]).collect(),
            open: domains.iter().map(Vec::len).collect(),
            is_set: vec![false; domains.len()],
            domains,
        })
    }

    fn run(mut self, budget: &mut Budget) -> Option<bool> {
        // Each variable that is set, with the index of its value in its domain.
        let mut trail = Vec::new();
        loop {
            budget.spend(self.domains.len())?;
            let unset = (0..self.domains.len()).filter(|&variable| !self.is_set[variable]);
            let Some(mut variable) = unset.min_by_key(|&variable| self.open[variable]) else { return Some(true) };
            let mut from = 0;
            loop {
                budget.spend(self.domains[variable].len() + ENTRY * self.neighbours[variable].len())?;
                if let Some(index) =
                    (from..self.domains[variable].len()).find(|&index| self.is_worth_trying(variable, index))
                {
                    self.assign(variable, index);
                    trail.push((variable, index));
                    break;
                }
                let Some((earlier, index)) = trail.pop() else { return Some(false) };
                self.unassign(earlier, index);
                variable = earlier;
                from = index + 1;
            }
        }
    }

    fn is_worth_trying(&self, variable: usize, index: usize) -> bool {
        self.blocks[variable][index] == 0
            && self.twin[self.domains[variable][index]].is_none_or(|twin| self.uses[twin] > 0)
    }

    fn assign(&mut self, variable: usize, index: usize) {
        let value = self.domains[variable][index];
        self.is_set[variable] = true;
        self.uses[value] += 1;
        for &neighbour in &self.neighbours[variable] {
            let Ok(index) = self.domains[neighbour].binary_search(&value) else { continue };
            self.open[neighbour] -= usize::from(self.blocks[neighbour][index] == 0);
            self.blocks[neighbour][index] += 1;
        }
    }

    fn unassign(&mut self, variable: usize, index: usize) {
        let value = self.domains[variable][index];
        self.is_set[variable] = false;
        self.uses[value] -= 1;
        for &neighbour in &self.neighbours[variable] {
            let Ok(index) = self.domains[neighbour].binary_search(&value) else { continue };
            self.blocks[neighbour][index] -= 1;
            self.open[neighbour] += usize::from(self.blocks[neighbour][index] == 0);
        }
    }
}
