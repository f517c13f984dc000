//! Contexts that make choices, to find a model where the deterministic ones leave something open.
//!
//! Such a context starts as a copy of the deterministic one, takes a disjunct of each open disjunction and merges
//! successors until the bounds are kept. After a clash it restarts with other choices, a few times. If the clash comes
//! from a successor's choice, it restarts with the negation of that choice's outcome in the successor's core.
//!
//! Nothing is concluded from a failure. A success needs no argument about the choices either, or about what parents
//! have kept from before a restart: whether a context is complete depends only on the labels and links that there are
//! in the end, and a complete context unravels into a model.

use super::canonical;
use super::context::{Link, Mode};
use super::run::Run;
use crate::concept::{Bound, Concept, Role};
use crate::program::Kind;

/// How many of the links that a bound counts are considered for merging.
const MERGE_CANDIDATES: usize = 8;

/// The successor for an existential restriction gets a negated atom, which steers its own choices.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Exclusion {
    existential: (Role, Concept),
    negation: Concept,
}

#[derive(Clone, Copy, Default)]
struct BranchingPoint {
    taken: usize,
    options: usize,
}

/// The choices of a context, which a restart replays up to the last one that has another option.
#[derive(Default)]
pub(super) struct Choices {
    points: Vec<BranchingPoint>,
    /// How many of them were made since the last restart.
    made: usize,
    exclusions: Vec<Exclusion>,
}

impl Choices {
    /// The negations that go into the core of a link's target.
    pub fn exclusions(&self, link: &Link) -> Vec<Concept> {
        let own = self.exclusions.iter().filter(|exclusion| link.existentials.contains(&exclusion.existential));
        own.map(|exclusion| exclusion.negation).collect()
    }

    fn take<T: Copy>(&mut self, options: &[T]) -> Option<T> {
        if self.made == self.points.len() {
            self.points.push(BranchingPoint::default());
        }
        let point = &mut self.points[self.made];
        point.options = options.len();
        self.made += 1;
        options.get(point.taken).copied()
    }

    /// Moves on to the next option of the latest choice that has one, and says whether there is such a choice.
    fn backtrack(&mut self) -> bool {
        self.points.truncate(self.made);
        self.made = 0;
        while let Some(BranchingPoint { taken, options }) = self.points.pop() {
            if taken + 1 < options {
                self.points.push(BranchingPoint { taken: taken + 1, options });
                return true;
            }
        }
        false
    }
}

impl Run<'_, '_> {
    /// Makes one choice, or fails, and says whether the context has changed.
    pub(super) fn choose(&mut self, index: usize) -> bool {
        let context = &self.contexts[index];
        let has_chosen = if context.needs_graph || self.is_exhausted() {
            false
        } else if let Some(&disjunction) = context.disjunctions.first() {
            self.choose_disjunct(index, disjunction)
        } else if let Some(bound) = self.exceeded_bound(index) {
            let pairs = self.mergeable_pairs(index, bound);
            self.slots[index].choices.take(&pairs).is_some_and(|(first, second)| self.merge_links(index, first, second))
        } else if self.is_locally_complete(index) {
            return false;
        } else {
            false
        };
        if !has_chosen {
            self.contexts[index].has_clash = true;
        }
        true
    }

    fn choose_disjunct(&mut self, index: usize, disjunction: Concept) -> bool {
        let Kind::Or(disjuncts) = self.program.kind(disjunction) else { return false };
        let mut possible = disjuncts.to_vec();
        possible.retain(|&disjunct| self.program.refuter(disjunct, &self.contexts[index].label).is_none());
        let Some(disjunct) = self.slots[index].choices.take(&possible) else { return false };
        self.contexts[index].add(disjunct);
        true
    }

    /// Restarts a context that has clashed, and says whether it had other choices left.
    pub(super) fn restart(&mut self, index: usize) -> bool {
        let restarts = self.contexts[index].restarts;
        if self.mode == Mode::Deterministic || restarts >= self.limits().context_restarts || self.is_exhausted() {
            return false;
        }
        let exclusion = self.blame_successor(index);
        let choices = &mut self.slots[index].choices;
        if let Some(exclusion) = exclusion
            && !choices.exclusions.contains(&exclusion)
        {
            choices.exclusions.push(exclusion);
            choices.points.clear();
            choices.made = 0;
        } else if !choices.backtrack() {
            return false;
        }
        let origin = self.contexts[index].origin;
        self.contexts[index] = self.store.context(origin).nondeterministic_copy(origin, restarts + 1);
        true
    }

    /// Finds an atom that a successor has only by a choice, and that makes the deterministic context clash.
    fn blame_successor(&self, index: usize) -> Option<Exclusion> {
        let context = &self.contexts[index];
        let mut trial = self.store.context(context.origin).copy();
        let mut found = Vec::new();
        for link in &context.links {
            let Some(target) = self.target(link) else { continue };
            if target.mode == Mode::Deterministic || target.has_clash {
                continue;
            }
            for &sender in &target.senders[self.store.context(target.origin).senders.len()..] {
                for role in &link.roles {
                    self.propagation.send(role.inverse(), &[sender], |filler| trial.add(filler));
                }
                while !trial.is_saturated() && !trial.has_clash {
                    trial.saturate(self.program, self.propagation, &mut found);
                    trial.propagate_units(self.program);
                }
                if trial.has_clash {
                    return Some(Exclusion { existential: link.existentials[0], negation: !sender });
                }
            }
        }
        None
    }

    /// The pairs of counted links that might be merged. Those in which one successor is already like the other go
    /// first.
    fn mergeable_pairs(&self, index: usize, bound: Bound) -> Vec<(usize, usize)> {
        let counted: Vec<(usize, &Link)> = self.counted(index, bound).take(MERGE_CANDIDATES).collect();
        let mut pairs = Vec::new();
        for (position, &(first, one)) in counted.iter().enumerate() {
            for &(second, other) in counted[..position].iter().filter(|other| other.1.splits & one.splits == 0) {
                let is_alike = self.has_fillers_of(one, other) || self.has_fillers_of(other, one);
                let targets = [one, other].into_iter().filter_map(|link| self.target(link));
                let core = canonical(targets.flat_map(|target| target.core.iter().copied()));
                if is_alike || !self.store.context(self.saturation.saturate(&core)).has_clash {
                    pairs.push((!is_alike, first, second));
                }
            }
        }
        pairs.sort_unstable();
        pairs.into_iter().map(|(_, first, second)| (first, second)).collect()
    }

    /// Merges each successor of the link that has fewer with one of the other link. False if the splits run out.
    fn merge_links(&mut self, index: usize, first: usize, second: usize) -> bool {
        let links = &mut self.contexts[index].links;
        let (few, many) = if links[first].count <= links[second].count { (first, second) } else { (second, first) };
        links[many].count -= links[few].count;
        if links[many].count > 0 {
            let used = links.iter().fold(0, |all, link| all | link.splits);
            let Some(split) = 1_u32.checked_shl(used.trailing_ones()) else { return false };
            links[many].splits |= split;
        }
        let rest = links[many].clone();
        links[few].merge(&rest, &self.program.roles);
        if rest.count == 0 {
            links.remove(many);
        }
        true
    }
}
