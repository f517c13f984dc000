//! Decides whether variables can take different values.
//!
//! Counting comes first. A variable with more values than neighbours can always choose last, so it is set aside, which
//! may free others. Only the sets that remain, all small and finite, are listed for matching and search.

mod colouring;
mod matching;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use crate::limits::{self, Budget};
use crate::ranges::ValueSet;

/// With how many of the sets before it each set is compared, to find those that are equal.
const COMPARED: usize = 8;
/// What listing one value costs, in steps.
const LISTING: usize = 50;

/// Whether each variable can take a value of its set so that the variables of each group are pairwise different.
///
/// A group holds indices into `sets`. A variable that is twice in one group would have to differ from itself. The
/// answer is `None` if an index is out of range, if it depends on a set that cannot be counted, or past a work limit.
pub fn can_differ(sets: &[&ValueSet], groups: &[Vec<usize>]) -> Option<bool> {
    let mut groups_of = vec![Vec::new(); sets.len()];
    for (index, group) in groups.iter().enumerate() {
        for &variable in group {
            let own = groups_of.get_mut(variable)?;
            if own.last() == Some(&index) {
                return Some(false);
            }
            own.push(index);
        }
    }
    let (distinct, set_of) = share(sets);
    // No variable needs more values than there are variables.
    let sizes: Vec<_> = distinct.iter().map(|set| set.count(sets.len() as u64).map(|size| size as usize)).collect();
    if sizes.contains(&Some(0)) || groups.iter().any(|group| is_overfull(group, &set_of, &sizes)) {
        return Some(false);
    }

    // A set that cannot be counted is taken to be large, which keeps every "no" right.
    let size_of: Vec<_> = set_of.iter().map(|&set| sizes[set].unwrap_or(usize::MAX)).collect();
    let budget = &mut Budget(limits::DIFFER_WORK);
    let is_left = set_aside(&size_of, groups, &groups_of, budget)?;
    if is_left.contains(&true) {
        let mut values = IndexSet::<_, RandomState>::default();
        let mut listed = vec![Vec::new(); distinct.len()];
        for variable in (0..sets.len()).filter(|&variable| is_left[variable]) {
            let domain = &mut listed[set_of[variable]];
            let size = size_of[variable];
            if domain.is_empty() {
                budget.spend(size.saturating_mul(LISTING))?;
                domain.extend(sets[variable].sample(size).into_iter().map(|value| values.insert_full(value).0));
                if domain.len() != size {
                    return None;
                }
            }
        }
        let domains: Vec<_> = set_of.iter().map(|&set| &listed[set][..]).collect();
        let left = |group: &Vec<usize>| group.iter().copied().filter(|&variable| is_left[variable]).collect();
        let groups: Vec<Vec<_>> = groups.iter().map(left).collect();
        if !colouring::exists(&domains, values.len(), &groups, budget)? {
            return Some(false);
        }
    }
    if sizes.contains(&None) { None } else { Some(true) }
}

/// The sets without the repeats that are easy to see, and for each variable the index of its set among them.
fn share<'a>(sets: &[&'a ValueSet]) -> (Vec<&'a ValueSet>, Vec<usize>) {
    let mut distinct: Vec<&ValueSet> = Vec::new();
    let mut set_of = Vec::with_capacity(sets.len());
    for &set in sets {
        let known = (0..distinct.len()).rev().take(COMPARED).find(|&index| distinct[index].is_written_as(set));
        set_of.push(known.unwrap_or(distinct.len()));
        if known.is_none() {
            distinct.push(set);
        }
    }
    (distinct, set_of)
}

/// Whether more variables of the group share one set than it has values.
fn is_overfull(group: &[usize], set_of: &[usize], sizes: &[Option<usize>]) -> bool {
    let mut sets: Vec<_> = group.iter().map(|&variable| set_of[variable]).collect();
    sets.sort_unstable();
    sets.chunk_by(usize::eq).any(|same| sizes[same[0]].is_some_and(|size| size < same.len()))
}

/// Removes variables with more values than neighbours until there are none, and tells which are left.
fn set_aside(
    sizes: &[usize],
    groups: &[Vec<usize>],
    groups_of: &[Vec<usize>],
    budget: &mut Budget,
) -> Option<Vec<bool>> {
    let mut is_left = vec![true; sizes.len()];
    let mut left = sizes.len();
    let mut left_in: Vec<_> = groups.iter().map(Vec::len).collect();
    let mut candidates: Vec<_> = (0..sizes.len()).collect();
    while !candidates.is_empty() {
        let mut shrunk = Vec::new();
        for variable in candidates {
            budget.spend(1 + groups_of[variable].len())?;
            // A neighbour in several groups counts several times, which errs on the safe side.
            let neighbours: usize = groups_of[variable].iter().map(|&group| left_in[group] - 1).sum();
            if sizes[variable] > neighbours.min(left - 1) {
                is_left[variable] = false;
                left -= 1;
                for &group in &groups_of[variable] {
                    left_in[group] -= 1;
                }
                shrunk.extend_from_slice(&groups_of[variable]);
            }
        }
        shrunk.sort_unstable();
        shrunk.dedup();
        candidates = shrunk.iter().flat_map(|&group| &groups[group]).copied().collect();
        budget.spend(candidates.len())?;
        candidates.retain(|&variable| is_left[variable]);
        candidates.sort_unstable();
        candidates.dedup();
    }
    Some(is_left)
}
