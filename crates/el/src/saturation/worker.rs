//! The rules about subsumers, applied to one context until its queue is empty.
//!
//! A context *inherits* from its parents, which are the contexts of its told superclasses: it gets all their subsumers,
//! now and later. What follows from one concept alone, by a told axiom or through a link, follows in the parent and is
//! inherited in its turn. So only the rules that join two concepts of the child, or that depend on which element it is,
//! run on an inherited concept. Parents have lower numbers than their children, so some context does run the others.

use super::links::add_propagations;
use super::scratch::{Origin, Scratch};
use super::{Link, LinkEnd, Saturation, State, Todo, lock, values};
use crate::ids::{BOTTOM, Concept, Context, Set, TOP};
use crate::program::{Effect, Program};

/// A binary search among the conjunctions of a concept costs about as much as a scan of this many.
const SEARCH_COST: usize = 16;

pub(super) struct Worker<'a> {
    pub saturation: &'a Saturation,
    pub program: &'a Program,
    pub context: Context,
    pub state: &'a mut State,
    pub scratch: &'a mut Scratch,
}

pub(super) fn process(saturation: &Saturation, context: Context, scratch: &mut Scratch) {
    let Some(todo) = lock(&saturation.todos[context]).take() else { return };
    let mut state = saturation.state(context);
    saturation.save(context, &mut state, scratch);
    let mut worker = Worker { saturation, program: &saturation.program, context, state: &mut state, scratch };
    let is_new = |&concept: &Concept| !worker.state.subsumers.contains(concept);
    if !worker.state.is_started() || todo.composed.iter().chain(&todo.inherited).any(is_new) {
        worker.derive_subsumers(&todo);
    }
    for &link in &todo.links {
        match link {
            LinkEnd::Backward(role, source) => worker.add_backward_link(role, source),
            LinkEnd::Forward(role, target) => worker.add_forward_link(role, target),
        }
    }
}

impl Worker<'_> {
    fn derive_subsumers(&mut self, todo: &Todo) {
        self.state.subsumers.iter().for_each(|concept| self.scratch.subsumers.load(concept));
        let known = self.scratch.subsumers.all.len();
        let stored = if known == 0 { self.initialize() } else { known };
        for &concept in &todo.inherited {
            self.scratch.subsumers.add(concept, Origin::Inherited);
        }
        for &concept in &todo.composed {
            self.scratch.subsumers.add(concept, Origin::Composed);
        }
        while !self.scratch.subsumers.has(BOTTOM) {
            if let Some((concept, origin)) = self.scratch.subsumers.unprocessed.pop() {
                self.apply_rules(concept, origin);
            } else if let Some(link) = self.scratch.links.pop() {
                self.add_link(link);
            } else {
                break;
            }
        }
        self.propagate(known);
        let new = &mut self.scratch.subsumers.all[stored..];
        new.sort_unstable();
        self.state.subsumers |= Set::from_sorted(new.iter().copied());
        if self.state.subsumers.len() > self.program.index.settings.large_context {
            self.state.subsumers -= &self.program.forgettable;
        }
        self.scratch.subsumers.clear();
        self.scratch.links.clear();
        self.scratch.composed_links.clear();
    }

    /// R₀ and R⊤, after what the parents have. Returns the number of subsumers that are stored already.
    fn initialize(&mut self) -> usize {
        let Worker { saturation, program, context, .. } = *self;
        let mut stored = 0;
        self.state.epoch = saturation.epoch;
        for &parent in saturation.parents(context) {
            let mut theirs = saturation.state(parent);
            if !saturation.is_final(&theirs) {
                saturation.save(parent, &mut theirs, self.scratch);
                theirs.children.push(context);
            }
            if !theirs.is_started() {
                saturation.enqueue(parent, &mut self.scratch.activated, |_| {});
            } else if stored == 0 {
                // All that follows from these together follows in the parent too.
                self.state.subsumers = theirs.subsumers.clone();
                theirs.subsumers.iter().for_each(|concept| self.scratch.subsumers.load(concept));
                stored = self.scratch.subsumers.all.len();
            } else {
                let concepts = theirs.subsumers.iter().filter(|&concept| !program.is_marker(concept));
                concepts.for_each(|concept| self.scratch.subsumers.add(concept, Origin::Inherited));
            }
            for (role, targets) in &theirs.forward_links {
                self.inherit_forward_links(*role, targets);
            }
        }
        for concept in (&program.with_local_effect & &self.state.subsumers).iter() {
            self.take_effect(concept, Origin::Inherited);
        }
        // A parent may have forgotten its roots, or not have started.
        for &root in saturation.parents(context).iter().flat_map(|&parent| saturation.roots(parent)) {
            self.scratch.subsumers.add(root, Origin::Inherited);
        }
        for &root in [TOP].iter().chain(saturation.roots(context)) {
            self.scratch.subsumers.add(root, Origin::Told);
        }
        stored
    }

    /// Sends the children and the sources of links what follows for them from all but the first `known` subsumers.
    fn propagate(&mut self, known: usize) {
        let Scratch { subsumers, activated, .. } = &mut *self.scratch;
        let is_newly_unsatisfiable = subsumers.has(BOTTOM) && subsumers.all[known..].contains(&BOTTOM);
        // A child sets its markers itself.
        let new = || subsumers.all[known..].iter().filter(|&&concept| !self.program.is_marker(concept));
        for &child in &self.state.children {
            self.saturation.enqueue(child, activated, |todo| todo.inherited.extend(new()));
        }
        for links in &mut self.state.backward_links {
            let sent = links.propagations.len();
            for &concept in new() {
                add_propagations(self.program, links.role, concept, &mut links.propagations);
            }
            if is_newly_unsatisfiable {
                links.propagations.push(BOTTOM);
            }
            if links.propagations.len() == sent {
                continue;
            }
            for source in links.sources.iter() {
                self.saturation.enqueue(source, activated, |todo| todo.composed.extend(&links.propagations[sent..]));
            }
        }
    }

    fn apply_rules(&mut self, concept: Concept, origin: Origin) {
        let subsumers = &mut self.scratch.subsumers;
        // R⊑ and R⊓⁻ (el-subclass)
        if origin != Origin::Inherited {
            for &above in self.program.nearest_triggers.above(concept) {
                subsumers.add(above, Origin::Told);
            }
        }
        // R⊓⁺ (el-and)
        let conjunctions = self.program.conjunctions(concept);
        if conjunctions.len() <= SEARCH_COST * subsumers.all.len() {
            for &(other, both) in conjunctions {
                if subsumers.has(other) {
                    subsumers.add(both, Origin::Composed);
                }
            }
        } else {
            for at in 0..subsumers.all.len() {
                let other = subsumers.all[at];
                let first = conjunctions.partition_point(|pair| pair.0 < other);
                for &(_, both) in conjunctions[first..].iter().take_while(|pair| pair.0 == other) {
                    subsumers.add(both, Origin::Composed);
                }
            }
        }
        // el-disjoint: a second member of a disjoint set finds the marker of the first.
        for &marker in self.program.markers(concept) {
            if subsumers.has(marker) {
                subsumers.add(BOTTOM, Origin::Composed);
            } else {
                subsumers.load(marker);
            }
        }
        self.take_effect(concept, origin);
    }

    fn take_effect(&mut self, concept: Concept, origin: Origin) {
        let index = &self.program.index;
        let Scratch { subsumers, links, findings, .. } = &mut *self.scratch;
        let link = |role, target| Link { role, target, needs_forward_link: index.roles.needs_forward_links[role] };
        match (self.program.effects[concept], origin) {
            // R∃⁻ (el-some). A composed existential has a link that satisfies it already. The search for reachable
            // nominals takes every positive existential for a link, though.
            (Effect::Link(role, target), Origin::Told) => links.push(link(role, target)),
            (Effect::Link(role, target), Origin::Composed) if index.has_nominals => links.push(link(role, target)),
            (Effect::Loop(role), _) => links.push(link(role, self.context)),
            (Effect::Value(restriction), _) => {
                let conclude = |concept| subsumers.add(concept, Origin::Composed);
                values::merge(&mut self.state.values, restriction, &index.data, conclude);
            }
            (Effect::Nominal, _) => {
                findings.nominals.push((concept, self.context));
                for &subsumer in self.saturation.nominal_subsumers.get(&concept).into_iter().flatten() {
                    subsumers.add(subsumer, Origin::Told);
                }
            }
            (Effect::Link(..) | Effect::None, _) => {}
        }
    }
}
