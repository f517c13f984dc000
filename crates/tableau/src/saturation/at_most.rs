//! At-most restrictions in contexts.

use smallvec::SmallVec;

use super::context::Link;
use super::run::Run;
use crate::concept::{Bound, Concept};
use crate::pseudo_model::TightBound;

impl Run<'_, '_> {
    /// The links that a bound counts, with their numbers.
    pub(super) fn counted(&self, index: usize, bound: Bound) -> impl Iterator<Item = (usize, &Link)> {
        self.contexts[index].links.iter().enumerate().filter(move |(_, link)| {
            self.program.roles.any_implies(&link.roles, bound.role)
                && self.target(link).is_some_and(|target| target.label.contains(bound.filler))
        })
    }

    /// The number of neighbours that a bound counts, the parent apart.
    fn total(&self, index: usize, bound: Bound) -> u64 {
        let context = &self.contexts[index];
        let counts_itself =
            self.program.roles.any_implies(&context.loops, bound.role) && context.label.contains(bound.filler);
        u64::from(counts_itself) + self.counted(index, bound).map(|(_, link)| u64::from(link.count)).sum::<u64>()
    }

    pub(super) fn exceeded_bound(&self, index: usize) -> Option<Bound> {
        self.contexts[index].at_most.iter().copied().find(|&bound| self.total(index, bound) > u64::from(bound.count))
    }

    /// Merges the links that a bound of one counts, and says whether the context has changed.
    pub(super) fn merge_functional(&mut self, index: usize) -> bool {
        let mut changed = false;
        for number in 0..self.contexts[index].at_most.len() {
            let bound = self.contexts[index].at_most[number];
            let counted: SmallVec<[usize; 4]> = self.counted(index, bound).map(|(link, _)| link).collect();
            let context = &mut self.contexts[index];
            if counted.iter().any(|&link| context.links[link].count > bound.count) {
                context.add(Concept::BOTTOM);
                return true;
            }
            if bound.count > 1 {
                continue;
            }
            for &link in counted.iter().skip(1).rev() {
                let gone = context.links.swap_remove(link);
                let kept = &mut context.links[counted[0]];
                context.has_clash |= gone.splits & kept.splits != 0;
                kept.merge(&gone, &self.program.roles);
                changed = true;
            }
        }
        changed
    }

    pub(super) fn tight_bounds(&self, index: usize) -> Vec<TightBound> {
        let mut tight = Vec::new();
        for &bound in &self.contexts[index].at_most {
            if self.total(index, bound) < u64::from(bound.count) {
                continue;
            }
            let replaceable = match self.counted(index, bound).next() {
                Some((_, link)) if bound.count == 1 && link.count == 1 && link.splits == 0 => {
                    Some(link.existentials[..].into())
                }
                _ => None,
            };
            tight.push(TightBound { role: bound.role, filler: bound.filler, replaceable });
        }
        tight
    }
}
