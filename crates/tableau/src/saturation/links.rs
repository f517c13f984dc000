//! The rules between a context and those of its successors.

use std::ops::Range;

use smallvec::SmallVec;

use super::canonical;
use super::context::{Link, Mode, Progress, Target};
use super::run::Run;
use crate::concept::{Concept, Role};
use crate::pseudo_model::Violation;

/// What the senders from some number on send over a role, as a part of [`Run::offers`]. Links mostly share it.
struct Batch {
    role: Role,
    first_sender: u32,
    offers: Range<usize>,
}

impl Run<'_, '_> {
    /// Gives each new link the context of its filler alone. In a nondeterministic run, each link gets a target that
    /// makes choices too. Says whether any link has changed.
    pub(super) fn assign_targets(&mut self, index: usize) -> bool {
        let mut changed = false;
        for number in 0..self.contexts[index].links.len() {
            let link = &self.contexts[index].links[number];
            let target = match link.target {
                None => {
                    let (role, filler) = link.existentials[0];
                    let kind = if self.program.roles.is_data(role) { Concept::TOP } else { Concept::THING };
                    let core = canonical([kind, filler].into_iter().chain(self.slots[index].choices.exclusions(link)));
                    self.target_for(&core, None)
                }
                Some(Target::Stored(mut id))
                    if self.mode == Mode::Nondeterministic && self.store.context(id).needs_choices() =>
                {
                    let exclusions = self.slots[index].choices.exclusions(link);
                    if !exclusions.is_empty() {
                        let core = self.store.context(id).core.iter().copied().chain(exclusions);
                        id = self.saturation.saturate(&canonical(core));
                    }
                    self.nondeterministic_target(id)
                }
                Some(_) => continue,
            };
            self.retarget(index, number, target);
            changed = true;
        }
        changed
    }

    /// The new target is often a copy of the old one with more added, so the work on the link is kept where it can be.
    fn retarget(&mut self, index: usize, number: usize, target: Target) {
        let mut relevant = std::mem::take(&mut self.relevant);
        let link = &self.contexts[index].links[number];
        let new = self.get(target);
        let before = link.progress;
        let mut progress = Progress {
            restarts: new.restarts,
            is_compared: before.is_compared,
            reflected: before.reflected,
            ..Progress::NONE
        };
        let mut has_inherited = false;
        if let Some(old) = self.target(link)
            && old.restarts == before.restarts
        {
            let received = old.senders[..before.received as usize].iter().zip(&new.senders);
            progress.received = received.take_while(|(old, new)| old == new).count() as u32;
            let misses_no_more = new.relevance.misses_no_more_than(&old.relevance);
            if before.inherited_version == old.relevance.version && link.roles.len() == 1 {
                if !misses_no_more {
                    self.propagation.inherit(link.roles[0], &new.relevance, Some(&old.relevance), &mut relevant);
                    has_inherited = true;
                }
                progress.inherited_version = new.relevance.version;
            }
            if new.label.items().starts_with(old.label.items()) {
                progress.is_supplied = before.is_supplied;
                progress.sent = before.sent;
                if misses_no_more && before.sent_version == old.relevance.version {
                    progress.sent_version = new.relevance.version;
                }
            }
        }
        let context = &mut self.contexts[index];
        context.links[number].target = Some(target);
        context.links[number].progress = progress;
        if has_inherited {
            context.relevance.extend(&relevant);
            relevant.clear();
        }
        self.relevant = relevant;
        self.subscribe(index, target);
    }

    /// Whether the successors of the first link are in the fillers of the second.
    pub(super) fn has_fillers_of(&self, strong: &Link, weak: &Link) -> bool {
        self.target(strong).is_some_and(|target| weak.fillers().all(|filler| target.label.contains(filler)))
    }

    fn makes_redundant(&self, strong: &Link, weak: &Link) -> bool {
        weak.roles.iter().all(|&role| self.program.roles.any_implies(&strong.roles, role))
            && weak.count <= strong.count
            && weak.splits == 0
            && self.has_fillers_of(strong, weak)
    }

    /// Drops the links whose restrictions the successors of another link satisfy. That link takes them over.
    pub(super) fn drop_redundant_links(&mut self, index: usize) {
        if self.contexts[index].links.len() > self.limits().compared_links {
            return;
        }
        let mut number = 0;
        while let Some(link) = self.contexts[index].links.get(number) {
            if link.progress.is_compared {
                number += 1;
                continue;
            }
            let mut others = self.contexts[index].links.iter().enumerate().filter(|other| other.0 != number);
            let pair = others.find_map(|(position, other)| {
                if self.makes_redundant(other, link) {
                    Some((position, number))
                } else if self.makes_redundant(link, other) {
                    Some((number, position))
                } else {
                    None
                }
            });
            let links = &mut self.contexts[index].links;
            let Some((strong, weak)) = pair else {
                links[number].progress.is_compared = true;
                continue;
            };
            let gone = links.remove(weak);
            links[strong - usize::from(weak < strong)].add_existentials(&gone);
            number -= usize::from(weak < number);
        }
    }

    /// Backward propagation: adds what the successors imply of their parent. Says whether the context has changed.
    pub(super) fn propagate_backward(&mut self, index: usize) -> bool {
        let program = self.program;
        let size = self.contexts[index].label.len();
        let mut found = std::mem::take(&mut self.found);
        let mut more_roles = Vec::new();
        let mut changed = false;
        for number in 0..self.contexts[index].links.len() {
            let context = &self.contexts[index];
            let link = &context.links[number];
            let Some(target) = self.target(link) else { continue };
            let mut progress = link.progress;
            if progress.restarts != target.restarts {
                progress = Progress { restarts: target.restarts, ..Progress::NONE };
            }
            if target.has_clash || program.roles.any_disjoint(&link.roles, &link.roles) {
                self.contexts[index].add(Concept::BOTTOM);
                changed = true;
                break;
            }
            for role in &link.roles {
                let senders = &target.senders[progress.received as usize..];
                self.propagation.send(role.inverse(), senders, |filler| found.push(filler));
            }
            if let [role] = link.roles[..] {
                let senders = &context.senders[progress.reflected as usize..];
                self.propagation.reflect(role, senders, |reflection| found.push(reflection));
            }
            progress.received = target.senders.len() as u32;
            progress.reflected = context.senders.len() as u32;
            if !target.tight_bounds().is_empty() {
                target.constraints.violations(&program.roles, &link.roles, &context.label, |violation, _| {
                    match violation {
                        Violation::Concept(concept) => found.push(concept),
                        Violation::Role(role) => more_roles.push(role),
                        Violation::AtMost => {}
                    }
                });
            }
            let context = &mut self.contexts[index];
            context.links[number].progress = progress;
            for role in more_roles.drain(..) {
                context.links[number].add_role(role, &program.roles);
                found.extend(&program.ranges[role.inverse().0]);
                changed = true;
            }
            for concept in found.drain(..) {
                context.add(concept);
            }
        }
        self.found = found;
        changed || self.contexts[index].label.len() > size
    }

    /// Makes the lazy atoms relevant to a context that would have an effect in a successor.
    pub(super) fn inherit_relevance(&mut self, index: usize) {
        if !self.propagation.has_lazy_atoms() {
            return;
        }
        let mut relevant = std::mem::take(&mut self.relevant);
        let mut has_inherited = false;
        for number in 0..self.contexts[index].links.len() {
            let link = &self.contexts[index].links[number];
            let Some(target) = self.target(link) else { continue };
            let version = target.relevance.version;
            if version == link.progress.inherited_version {
                continue;
            }
            if let [role] = link.roles[..] {
                self.propagation.inherit(role, &target.relevance, None, &mut relevant);
            } else {
                for &role in &link.roles {
                    relevant.union_with(self.propagation.crossing(role));
                }
            }
            has_inherited = true;
            self.contexts[index].links[number].progress.inherited_version = version;
        }
        if has_inherited {
            self.contexts[index].relevance.extend(&relevant);
            relevant.clear();
        }
        self.relevant = relevant;
    }

    /// Forward propagation: moves each link whose target lacks something that it must have to the context of a larger
    /// core. Says whether any link has moved.
    pub(super) fn propagate_forward(&mut self, index: usize) -> bool {
        let mut batches = SmallVec::new();
        let mut changed = false;
        for number in 0..self.contexts[index].links.len() {
            let Some(old) = self.contexts[index].links[number].target else { continue };
            let core = self.larger_core(index, number, &mut batches);
            let sent = self.contexts[index].senders.len() as u32;
            let sent_version = self.get(old).relevance.version;
            // The old target may be this very context, so it is copied before the link counts as supplied.
            let mut new = None;
            if let Some(core) = core {
                if self.is_exhausted() {
                    self.contexts[index].needs_graph = true;
                } else {
                    new = Some(self.target_for(&core, Some(old)));
                }
            }
            let progress = &mut self.contexts[index].links[number].progress;
            *progress = Progress { is_supplied: true, sent, sent_version, ..*progress };
            if let Some(target) = new {
                self.retarget(index, number, target);
                changed = true;
            }
        }
        self.offers.clear();
        changed
    }

    /// The core of a link's target with what it lacks, if it lacks anything.
    #[inline]
    fn larger_core(
        &mut self,
        index: usize,
        number: usize,
        batches: &mut SmallVec<[Batch; 16]>,
    ) -> Option<SmallVec<[Concept; 64]>> {
        let context = &self.contexts[index];
        let link = &context.links[number];
        let target = match link.target? {
            Target::Local(local) => &self.contexts[local as usize],
            Target::Stored(id) => self.store.context(id),
        };
        let Progress { is_supplied, sent, sent_version, .. } = link.progress;
        if !is_supplied {
            let ranges = link.roles.iter().flat_map(|role| &self.program.ranges[role.0]).copied();
            self.found.extend(link.fillers().chain(ranges).filter(|&concept| !target.label.contains(concept)));
        }
        let first_sender = if is_supplied && sent_version == target.relevance.version { sent } else { 0 };
        let senders = &context.senders[first_sender as usize..];
        if !senders.is_empty() {
            for &role in &link.roles {
                let known = batches.iter().position(|batch| batch.role == role && batch.first_sender == first_sender);
                let batch = known.unwrap_or_else(|| {
                    let start = self.offers.len();
                    let propagation = self.propagation;
                    propagation.send(role, senders, |filler| self.offers.push((filler, propagation.lazy(filler))));
                    batches.push(Batch { role, first_sender, offers: start..self.offers.len() });
                    batches.len() - 1
                });
                for &(filler, lazy) in &self.offers[batches[batch].offers.clone()] {
                    let is_needed = link.roles.len() > 1 || lazy.is_none_or(|lazy| target.relevance.misses(lazy));
                    if is_needed && !target.label.contains(filler) {
                        self.found.push(filler);
                    }
                }
            }
        }
        if self.found.is_empty() {
            return None;
        }
        Some(canonical(target.core.iter().copied().chain(self.found.drain(..))))
    }

    /// Whether no rule applies to a link of the context, going by the labels and not by the links' progress.
    pub(super) fn has_saturated_links(&self, index: usize) -> bool {
        let context = &self.contexts[index];
        let propagation = self.propagation;
        let mut holds = context.is_saturated();
        let mut relevant = fixedbitset::FixedBitSet::new();
        for link in &context.links {
            let Some(target) = self.target(link) else { return false };
            holds &= self.has_fillers_of(link, link);
            for &role in &link.roles {
                holds &= self.program.ranges[role.0].iter().all(|&range| target.label.contains(range));
                propagation.send(role.inverse(), &target.senders, |filler| holds &= context.label.contains(filler));
                propagation.reflect(role, &context.senders, |reflection| holds &= context.label.contains(reflection));
                propagation.inherit(role, &target.relevance, None, &mut relevant);
                propagation.send(role, &context.senders, |filler| {
                    let is_irrelevant = propagation.lazy(filler).is_some_and(|lazy| !target.relevance.misses(lazy));
                    holds &= target.label.contains(filler) || (is_irrelevant && link.roles.len() == 1);
                });
            }
        }
        let mut relevance = context.relevance.clone();
        relevance.extend(&relevant);
        holds && relevance.version == context.relevance.version
    }
}
