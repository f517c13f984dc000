//! Dependency-directed backjumping, as in Horrocks and Patel-Schneider, "Optimizing Description Logic Subsumption"
//! (1999), and the trail that undoes changes.
//!
//! A clash undoes the latest decision in its dependency set, and all later ones. The negation of that decision is then
//! a fact that depends on the rest of the set.

use super::branch::{Choice, Decision};
use super::{Dep, Graph, Node, NodeId, Step, TestOptions};

/// A point that the graph can go back to. No rule is waiting there.
#[derive(Clone, Copy)]
pub struct Mark {
    pub nodes: usize,
    trail: usize,
    deps: usize,
    decisions: usize,
    agenda: usize,
    agenda_top: Option<usize>,
    distinct_sets: u32,
    index: usize,
    suspended: usize,
    unknown_literals: usize,
}

impl Graph<'_> {
    /// Undoes the decision at a level, which is the latest that the clash depends on.
    pub(super) fn backjump(&mut self, level: usize, clash: Dep) -> Step {
        let Decision { choice, mark } = self.search.decisions[level - 1].clone();
        let others = self.deps.older_parts(clash, mark.deps);
        let is_costly = self.search.decisions.len() - level > self.shared.settings.limits.costly_backjump;
        self.undo(mark);
        if let Choice::Assume(_, concept) = choice {
            if is_costly && !self.options.preferred.is_empty() {
                self.options.abandoned.insert(concept);
            }
            let failures = self.search.failures.entry(concept).or_default();
            *failures = failures.saturating_add(1);
        }
        if self.clash_node < self.nodes.len() {
            self.schedule(self.clash_node);
        }
        let dep = self.deps.union_all(others);
        if self.refute_for_siblings(&choice, dep)? {
            return Ok(());
        }
        self.assert_negation(choice, dep)
    }

    /// A node that is about to change.
    #[inline]
    pub(super) fn edit(&mut self, id: NodeId) -> &mut Node {
        let node = &mut self.nodes[id];
        if node.saved_in != self.search.epoch {
            node.saved_in = self.search.epoch;
            self.trail.push((id, node.snapshot()));
        }
        node
    }

    pub fn mark(&mut self) -> Mark {
        let search = &mut self.search;
        search.epoch += 1;
        Mark {
            nodes: self.nodes.len(),
            trail: self.trail.len(),
            deps: self.deps.len(),
            decisions: search.decisions.len(),
            agenda: search.agenda.len(),
            agenda_top: search.agenda_top,
            distinct_sets: search.distinct_sets,
            index: search.index.len(),
            suspended: search.suspended.len(),
            unknown_literals: search.unknown_literals.len(),
        }
    }

    fn undo(&mut self, mark: Mark) {
        for node in self.pending.drain(..).chain(self.dirty.drain(..)) {
            self.nodes[node].is_pending = false;
            self.nodes[node].is_dirty = false;
        }
        self.spare.extend(self.nodes.drain(mark.nodes..));
        for (node, snapshot) in self.trail.drain(mark.trail..).rev() {
            if node < mark.nodes {
                self.nodes[node].restore(snapshot);
            }
        }
        self.deps.truncate(mark.deps);
        let search = &mut self.search;
        search.epoch += 1;
        search.index.truncate(mark.index);
        search.decisions.truncate(mark.decisions);
        search.agenda.truncate(mark.agenda);
        search.suspended.truncate(mark.suspended);
        search.unknown_literals.truncate(mark.unknown_literals);
        search.agenda_top = mark.agenda_top;
        search.distinct_sets = mark.distinct_sets;
    }

    /// Goes back to where a test began.
    pub fn end_test(&mut self, mark: Mark) {
        self.undo(mark);
        self.options = TestOptions::default();
        self.is_undecided = false;
    }

    /// The older nodes that have changed since the mark, some more than once.
    pub fn changed_since(&self, mark: Mark) -> impl Iterator<Item = NodeId> {
        self.trail[mark.trail..].iter().map(|entry| entry.0).filter(move |&node| node < mark.nodes)
    }
}
