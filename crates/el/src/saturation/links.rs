//! The rules about links: R∃⁺ (`el-some-condition`), R⊥ (`el-bottom`) and R∘ (`el-chain`).

use super::scratch::{Origin, Scratch};
use super::worker::Worker;
use super::{BackwardLinks, Link, LinkEnd, Saturation, State};
use crate::ids::{BOTTOM, Concept, Context, Role, Set};
use crate::program::Program;

impl Worker<'_> {
    /// Makes a link from this context. It reads the target at once if that is free, and else goes through its queue.
    pub fn add_link(&mut self, link: Link) {
        let Link { role, target, .. } = link;
        let Worker { saturation, program, context: source, .. } = *self;
        if link.needs_forward_link {
            self.add_forward_link(role, target);
        }
        let mut state = match saturation.states[target].try_lock() {
            Ok(state) if state.is_started() => state,
            _ => {
                let activated = &mut self.scratch.activated;
                return saturation.enqueue(target, activated, |todo| todo.links.push(LinkEnd::Backward(role, source)));
            }
        };
        saturation.save(target, &mut state, self.scratch);
        let at = backward_links(program, target, &mut state, role, self.scratch);
        // A final context will have nothing more to propagate, so it need not know its sources.
        if saturation.is_final(&state) || state.backward_links[at].sources.insert(source) {
            let Scratch { subsumers, links, composed_links, .. } = &mut *self.scratch;
            for &concept in &state.backward_links[at].propagations {
                subsumers.add(concept, Origin::Composed);
            }
            compose(program, role, &state, |link| {
                if composed_links.insert(link) {
                    links.push(link);
                }
            });
        }
    }

    pub fn add_backward_link(&mut self, role: Role, source: Context) {
        let at = backward_links(self.program, self.context, self.state, role, self.scratch);
        let links = &mut self.state.backward_links[at];
        if !links.sources.insert(source) {
            return;
        }
        let activated = &mut self.scratch.activated;
        if !links.propagations.is_empty() {
            self.saturation.enqueue(source, activated, |todo| todo.composed.extend(&links.propagations));
        }
        compose(self.program, role, self.state, |link| send_link(self.saturation, activated, source, link));
    }

    pub fn add_forward_link(&mut self, role: Role, target: Context) {
        if !forward_links(self.state, role).insert(target) {
            return;
        }
        let roles = &self.program.index.roles;
        let activated = &mut self.scratch.activated;
        for &child in &self.state.children {
            self.saturation.enqueue(child, activated, |todo| todo.links.push(LinkEnd::Forward(role, target)));
        }
        for backward in &self.state.backward_links {
            for composition in &roles.compositions[backward.role] {
                if roles.hierarchy.is_below(role, composition.second) {
                    let needs_forward_link = composition.needs_forward_link;
                    let link = Link { role: composition.result, target, needs_forward_link };
                    for source in backward.sources.iter() {
                        send_link(self.saturation, activated, source, link);
                    }
                }
            }
        }
    }

    /// Takes over the forward links of a parent, at the start, when there is no backward link yet.
    pub fn inherit_forward_links(&mut self, role: Role, targets: &Set<Context>) {
        if self.state.children.is_empty() {
            *forward_links(self.state, role) |= targets;
            return;
        }
        for target in targets.iter() {
            self.add_forward_link(role, target);
        }
    }
}

fn forward_links(state: &mut State, role: Role) -> &mut Set<Context> {
    let all = &mut state.forward_links;
    let at = all.iter().position(|(other, _)| *other == role).unwrap_or_else(|| {
        all.reserve_exact(1);
        all.push((role, Set::default()));
        all.len() - 1
    });
    &mut all[at].1
}

/// The index of a role among the backward links of a context. Its propagations are computed when it is first needed.
fn backward_links(program: &Program, context: Context, state: &mut State, role: Role, scratch: &mut Scratch) -> usize {
    if let Some(at) = state.backward_links.iter().position(|links| links.role == role) {
        return at;
    }
    let mut propagations = Vec::new();
    if state.subsumers.contains(BOTTOM) {
        propagations.push(BOTTOM);
    } else {
        let concepts = state.subsumers.iter().filter(|&concept| !program.is_marker(concept));
        concepts.for_each(|concept| add_propagations(program, role, concept, &mut propagations));
    }
    if !program.index.roles.unchecked_ranges[role].is_empty() {
        scratch.findings.unchecked_ranges.push((context, role));
    }
    state.backward_links.reserve_exact(1);
    state.backward_links.push(BackwardLinks { role, sources: Set::default(), propagations });
    state.backward_links.len() - 1
}

/// Adds the negative existentials that a link of a role to an instance of a concept gives.
#[inline]
pub(super) fn add_propagations(program: &Program, role: Role, filler: Concept, propagations: &mut Vec<Concept>) {
    for &(above, existential) in program.existentials(filler) {
        if program.index.roles.hierarchy.is_below(role, above) {
            propagations.push(existential);
        }
    }
}

/// Shows `visit` the compositions of a backward link of a context with its forward links.
fn compose(program: &Program, role: Role, state: &State, mut visit: impl FnMut(Link)) {
    let roles = &program.index.roles;
    for (second, targets) in &state.forward_links {
        for composition in &roles.compositions[role] {
            if roles.hierarchy.is_below(*second, composition.second) {
                let needs_forward_link = composition.needs_forward_link;
                targets.iter().for_each(|target| visit(Link { role: composition.result, target, needs_forward_link }));
            }
        }
    }
}

fn send_link(saturation: &Saturation, activated: &mut Vec<Context>, source: Context, link: Link) {
    saturation.enqueue(link.target, activated, |todo| todo.links.push(LinkEnd::Backward(link.role, source)));
    if link.needs_forward_link {
        saturation.enqueue(source, activated, |todo| todo.links.push(LinkEnd::Forward(link.role, link.target)));
    }
}
