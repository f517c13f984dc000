//! Decisions, and jumping back over those that a clash does not rest on.
//!
//! Every decision is between a statement and its negation. When the statement fails, the negation is a fact that rests
//! on the other decisions behind the clash.

use surnia_datatypes::ranges::Datum;

use super::{Dep, Graph, Mark, NodeId, Step};
use crate::concept::Concept;
use crate::program::Kind;

/// A wish whose failure takes back more decisions than this is not made again, of any node.
const COSTLY: usize = 200;

#[derive(Clone, Debug)]
pub enum Choice {
    Assume(NodeId, Concept),
    Same(NodeId, NodeId),
    Value(NodeId, Datum),
}

impl Choice {
    /// The nodes that it speaks of, or the one twice.
    pub fn nodes(&self) -> [NodeId; 2] {
        match *self {
            Self::Assume(id, _) | Self::Value(id, _) => [id, id],
            Self::Same(first, second) => [first, second],
        }
    }
}

#[derive(Clone)]
pub struct Decision {
    pub choice: Choice,
    mark: Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The graph is finished, and describes a model.
    Satisfiable,
    Unsatisfiable,
    /// There is no model with the decisions that were made before the search.
    Stuck,
    /// The effort is spent, or the task is given up. What rests on no decision holds all the same.
    Unfinished,
}

impl Graph<'_> {
    /// Finishes the graph without taking back a decision that has been made so far. `effort` is the most nodes to
    /// wake and jumps to make, together.
    pub fn search(&mut self, start: Step, effort: u64) -> Outcome {
        let (floor, wakings, mut jumps) = (self.decisions.len(), self.wakings, 0);
        let mut step = start.map(|()| true);
        loop {
            step = match step {
                Ok(true) if jumps + (self.wakings - wakings) > effort || self.shared.horn.is_cancelled() => {
                    return Outcome::Unfinished;
                }
                Ok(true) => self.propagate().and_then(|()| self.advance()),
                Ok(false) => {
                    self.check_shared_literals();
                    return Outcome::Satisfiable;
                }
                Err(dep) => match self.deps.level(dep) {
                    0 => return Outcome::Unsatisfiable,
                    level if level <= floor => return Outcome::Stuck,
                    level => {
                        jumps += 1;
                        self.backjump(level, dep).map(|()| true)
                    }
                },
            };
        }
    }

    pub fn has_decisions(&self) -> bool {
        !self.decisions.is_empty()
    }

    /// Makes a decision or wakes a node, and says whether there was anything left to do.
    fn advance(&mut self) -> Step<bool> {
        loop {
            while let Some(top) = self.top {
                let (id, below) = self.agenda[top];
                if self.nodes[id].is_awake() && self.attend(id)? {
                    return Ok(true);
                }
                self.top = below;
            }
            self.review_blocks();
            if self.top.is_none() {
                return self.apply_keys();
            }
        }
    }

    fn attend(&mut self, id: NodeId) -> Step<bool> {
        if let Some(concept) = self.wish(id).or_else(|| self.disjunct(id)) {
            return self.decide(Choice::Assume(id, concept)).map(|()| true);
        }
        Ok((self.nodes[id].state.is_crowded && self.thin_out(id)?) || self.resolve(id)?)
    }

    fn wish(&self, id: NodeId) -> Option<Concept> {
        let label = &self.nodes[id].label;
        let is_open =
            |wish: &Concept| !label.contains(*wish) && !label.contains(!*wish) && !self.given_up.contains(wish);
        self.wishes.get(&id)?.iter().copied().find(is_open)
    }

    /// Of the first open disjunction, the disjunct that has failed least often. One that would merge individuals comes
    /// last, since that gives them types which then have to be refuted.
    fn disjunct(&mut self, id: NodeId) -> Option<Concept> {
        let (program, node) = (self.program, &self.nodes[id]);
        let mut open =
            node.ors[node.state.satisfied..].iter().filter_map(|choice| self.open_parts(id, program.kind(choice.0)));
        let first = open.next()?;
        // Once it is known which individual a node is, its other disjunctions are that individual's.
        let is_naming = |parts: &&[Concept]| matches!(program.kind(parts[0]), Kind::Nominal(_));
        let is_nameless = program.has_nominals && !node.state.is_nominal && !is_naming(&first);
        let parts = is_nameless.then(|| open.find(is_naming)).flatten().unwrap_or(first);
        let (mut best, is_nominal) = (None, node.state.is_nominal);
        for &part in parts {
            let merges = matches!(*program.kind(part), Kind::AtMost(bound) if {
                self.matching(id, bound).filter(|edge| self.nodes[edge.to].state.is_nominal).nth(bound.count as usize).is_some()
            });
            let merges = merges || is_nominal && program.naming[part.index() as usize];
            let cost = (merges, self.failures[part.index() as usize]);
            if best.is_none_or(|(least, _)| cost < least) && self.obstacle(id, part).is_none() {
                best = Some((cost, part));
            }
        }
        // An obstacle can arise away from the node, by a merge. Assuming the disjunct then brings it to light.
        best.map(|best| best.1).or_else(|| parts.iter().copied().find(|&part| !self.nodes[id].label.contains(!part)))
    }

    pub(super) fn decide(&mut self, choice: Choice) -> Step {
        let mark = self.mark();
        self.decisions.push(Decision { choice: choice.clone(), mark });
        let dep = self.deps.decision(self.decisions.len());
        self.settle(choice, true, dep)
    }

    fn settle(&mut self, choice: Choice, holds: bool, dep: Dep) -> Step {
        match choice {
            Choice::Assume(id, concept) => self.add(id, if holds { concept } else { !concept }, dep),
            Choice::Same(first, second) if holds => self.identify(first, second, dep),
            Choice::Same(first, second) => self.separate(&[(first, dep), (second, dep)]),
            Choice::Value(id, value) => {
                self.edit(id).pins.push((value, holds, dep));
                self.soil(id);
                Ok(())
            }
        }
    }

    fn backjump(&mut self, level: usize, clash: Dep) -> Step {
        let Decision { choice, mark } = self.decisions[level - 1].clone();
        let others = self.deps.older_parts(clash, mark.deps);
        let is_costly = self.decisions.len() - level > COSTLY;
        self.undo(mark);
        if let Choice::Assume(_, concept) = choice {
            if is_costly && !self.wishes.is_empty() {
                self.given_up.insert(concept);
            }
            let failures = &mut self.failures[concept.index() as usize];
            *failures = failures.saturating_add(1);
        }
        if self.focus < self.nodes.len() {
            self.list(self.focus);
        }
        let dep = self.deps.union_all(others);
        if self.refute_for_twins(&choice, dep)? { Ok(()) } else { self.settle(choice, false, dep) }
    }
}
