//! The search: semantic branching, and the order in which its choices are made.
//!
//! Every decision is between a statement and its negation (Horrocks and Patel-Schneider, "Optimizing Description Logic
//! Subsumption", 1999), so a failed disjunct is never tried again below the decision that refuted it.

use surnia_datatypes::ranges::Datum;

use super::node::ValueDecision;
use super::{Dep, Graph, Mark, NodeId, Step};
use crate::concept::Concept;
use crate::program::Kind;

/// How many individuals around a node [`Graph::schedule_around`] takes.
const NEAR: usize = 32;

#[derive(Clone, Debug)]
pub enum Choice {
    Assume(NodeId, Concept),
    Same(NodeId, NodeId),
    Value(NodeId, Datum),
}

impl Choice {
    /// The nodes that it mentions, or the one twice.
    pub fn nodes(&self) -> [NodeId; 2] {
        match *self {
            Self::Assume(id, _) | Self::Value(id, _) => [id, id],
            Self::Same(first, second) => [first, second],
        }
    }
}

/// A branching point.
#[derive(Clone)]
pub struct Decision {
    pub choice: Choice,
    pub mark: Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The graph is complete and clash-free, and describes a model.
    Satisfiable,
    Unsatisfiable,
    /// There is no model with the decisions that were made before the search.
    NeedsEarlierDecision,
    /// The effort is spent, or the work is cancelled. What depends on no decision holds all the same.
    Unfinished,
}

impl Graph<'_> {
    /// Completes the graph without undoing a decision that has been made so far. `effort` is the most node expansions
    /// and backjumps, together.
    pub fn search(&mut self, start: Step, effort: u64) -> Outcome {
        let earlier_decisions = self.search.decisions.len();
        let earlier_expansions = self.search.expansions;
        let mut backjumps = 0;
        let mut step = start.map(|()| true);
        loop {
            step = match step {
                Ok(true) => {
                    let spent = backjumps + (self.search.expansions - earlier_expansions);
                    if spent > effort || self.shared.cancellation.is_cancelled() {
                        return Outcome::Unfinished;
                    }
                    self.propagate().and_then(|()| self.advance())
                }
                Ok(false) => {
                    self.check_unknown_literals();
                    return Outcome::Satisfiable;
                }
                Err(dep) => match self.deps.level(dep) {
                    0 => return Outcome::Unsatisfiable,
                    level if level <= earlier_decisions => return Outcome::NeedsEarlierDecision,
                    level => {
                        backjumps += 1;
                        self.backjump(level, dep).map(|()| true)
                    }
                },
            };
        }
    }

    pub fn has_decisions(&self) -> bool {
        !self.search.decisions.is_empty()
    }

    /// Puts a node on top of the agenda.
    pub(super) fn schedule(&mut self, node: NodeId) {
        let search = &mut self.search;
        if search.agenda_top.is_none_or(|top| search.agenda[top].0 != node) {
            search.agenda.push((node, search.agenda_top));
            search.agenda_top = Some(search.agenda.len() - 1);
        }
    }

    /// Puts the individuals around one on top of the agenda, the nearest last. A test that fails mostly does so there.
    pub fn schedule_around(&mut self, node: NodeId) {
        let mut near = vec![self.representative(node)];
        let mut next = 0;
        while let Some(&node) = near.get(next) {
            next += 1;
            for edge in self.nodes[node].edges.iter().take(NEAR) {
                let other = &self.nodes[edge.to];
                if near.len() < NEAR && other.state.is_nominal && other.is_expanded() && !near.contains(&edge.to) {
                    near.push(edge.to);
                }
            }
        }
        for node in near.into_iter().rev() {
            self.schedule(node);
        }
    }

    /// Makes a decision or expands a node, and says whether there was anything left to do.
    fn advance(&mut self) -> Step<bool> {
        loop {
            while let Some(top) = self.search.agenda_top {
                let (id, below) = self.search.agenda[top];
                if self.nodes[id].is_expanded() && self.advance_at(id)? {
                    return Ok(true);
                }
                self.search.agenda_top = below;
            }
            self.validate_blocks();
            if self.search.agenda_top.is_none() {
                return self.apply_keys();
            }
        }
    }

    fn advance_at(&mut self, id: NodeId) -> Step<bool> {
        if let Some(concept) = self.next_preferred(id).or_else(|| self.next_disjunct(id)) {
            self.decide(Choice::Assume(id, concept))?;
            return Ok(true);
        }
        if self.nodes[id].state.must_merge && self.branch_on_merge(id)? {
            return Ok(true);
        }
        self.block_or_expand_child(id)
    }

    fn next_preferred(&self, id: NodeId) -> Option<Concept> {
        let label = &self.nodes[id].label;
        let is_open = |&concept: &Concept| {
            !label.contains(concept) && !label.contains(!concept) && !self.options.abandoned.contains(&concept)
        };
        self.options.preferred.get(&id)?.iter().copied().find(is_open)
    }

    /// The ⊔-rule. Of the first open disjunction, it takes the disjunct that has failed least often. One that would
    /// merge individuals comes last, since that gives them types which then have to be refuted.
    fn next_disjunct(&mut self, id: NodeId) -> Option<Concept> {
        let program = self.program;
        let node = &self.nodes[id];
        let is_nominal = node.state.is_nominal;
        let unchecked = &node.disjunctions[node.state.satisfied..];
        let mut open = unchecked.iter().filter_map(|entry| self.open_disjuncts(id, program.kind(entry.0)));
        let mut disjuncts = open.next()?;
        // Once it is known which individual a node is, its other disjunctions are that individual's.
        let is_enumeration = |disjuncts: &&[Concept]| matches!(program.kind(disjuncts[0]), Kind::Nominal(_));
        if program.has_nominals && !is_nominal && !is_enumeration(&disjuncts) {
            disjuncts = open.find(is_enumeration).unwrap_or(disjuncts);
        }
        let mut best = None;
        for &disjunct in disjuncts {
            let merges = self.counts_too_many_individuals(id, disjunct)
                || (is_nominal && program.implies_nominal[disjunct.index() as usize]);
            let cost = (merges, self.search.failures.get(&disjunct).copied().unwrap_or(0));
            if best.is_none_or(|(least, _)| cost < least) && self.refutation(id, disjunct).is_none() {
                best = Some((cost, disjunct));
            }
        }
        if let Some((_, disjunct)) = best {
            return Some(disjunct);
        }
        // A merge elsewhere can refute a disjunct without a visit here. Assuming the disjunct brings that to light.
        disjuncts.iter().copied().find(|&disjunct| !self.nodes[id].label.contains(!disjunct))
    }

    /// Whether the concept is an at-most restriction that the node could only keep by merging individuals.
    fn counts_too_many_individuals(&self, id: NodeId, concept: Concept) -> bool {
        let Kind::AtMost(bound) = *self.program.kind(concept) else { return false };
        let mut individuals = self.matching(id, bound).filter(|edge| self.nodes[edge.to].state.is_nominal);
        individuals.nth(bound.count as usize).is_some()
    }

    pub(super) fn decide(&mut self, choice: Choice) -> Step {
        let mark = self.mark();
        self.search.decisions.push(Decision { choice: choice.clone(), mark });
        let dep = self.deps.decision(self.search.decisions.len());
        match choice {
            Choice::Assume(id, concept) => self.add(id, concept, dep),
            Choice::Same(first, second) => self.merge(first, second, dep),
            Choice::Value(id, value) => self.add_value_decision(id, ValueDecision { value, holds: true, dep }),
        }
    }

    pub(super) fn assert_negation(&mut self, choice: Choice, dep: Dep) -> Step {
        match choice {
            Choice::Assume(id, concept) => self.add(id, !concept, dep),
            Choice::Same(first, second) => self.separate(&[(first, dep), (second, dep)]),
            Choice::Value(id, value) => self.add_value_decision(id, ValueDecision { value, holds: false, dep }),
        }
    }

    fn add_value_decision(&mut self, id: NodeId, decision: ValueDecision) -> Step {
        self.edit(id).value_decisions.push(decision);
        self.mark_dirty(id);
        Ok(())
    }
}
