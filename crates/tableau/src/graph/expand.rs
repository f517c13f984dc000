//! The deterministic expansion rules: lazy unfolding, the ∀-, ≥-, Self- and o-rules, and Boolean constraint
//! propagation.

use smallvec::SmallVec;

use super::node::{Edge, Status};
use super::{Dep, Graph, NodeId, Step};
use crate::concept::{Bound, Concept, Role};
use crate::program::Kind;

impl Graph<'_> {
    /// Applies rules until each that is left calls for a decision, or for expanding a node.
    pub(super) fn propagate(&mut self) -> Step {
        loop {
            if let Some(node) = self.pending.pop() {
                let step = self.apply_new_concepts(node);
                self.nodes[node].is_pending = false;
                step?;
            } else if let Some(node) = self.dirty.pop_front() {
                self.nodes[node].is_dirty = false;
                self.visit(node)?;
            } else {
                return Ok(());
            }
        }
    }

    #[inline]
    pub(super) fn add(&mut self, node: NodeId, concept: Concept, dep: Dep) -> Step {
        self.derive(node, concept, dep, Dep::EMPTY)
    }

    /// Adds a concept that follows from two premises.
    #[inline]
    fn derive(&mut self, id: NodeId, concept: Concept, first: Dep, second: Dep) -> Step {
        if self.nodes[id].label.contains(concept) {
            return Ok(());
        }
        let dep = self.deps.union(first, second);
        if let Some(opposite) = self.nodes[id].dep(!concept) {
            return self.clash(id, [dep, opposite]);
        }
        let node = self.edit(id);
        node.label.insert(concept);
        node.deps.push(dep);
        self.enqueue(id);
        Ok(())
    }

    pub(super) fn enqueue(&mut self, node: NodeId) {
        if !self.nodes[node].is_pending {
            self.nodes[node].is_pending = true;
            self.pending.push(node);
        }
    }

    /// Adds an edge, and applies the ranges and the universal restrictions to it.
    pub(super) fn connect(&mut self, from: NodeId, role: Role, to: NodeId, dep: Dep) -> Step {
        if self.nodes[to].edges.len() < self.nodes[from].edges.len() {
            return self.connect(to, role.inverse(), from, dep);
        }
        let program = self.program;
        if self.nodes[from].edges.iter().any(|edge| edge.to == to && program.roles.implies(edge.role, role)) {
            return Ok(());
        }
        let directions = [(from, role, to), (to, role.inverse(), from)];
        for (from, role, to) in directions {
            self.edit(from).edges.push(Edge { to, role, dep });
            self.mark_dirty(if self.nodes[from].is_unexpanded() { to } else { from });
        }
        let is_disjoint = |edge: &&Edge| edge.to == to && program.roles.are_disjoint(role, edge.role);
        if program.roles.has_disjoint(role)
            && let Some(&other) = self.nodes[from].edges.iter().find(is_disjoint)
        {
            return self.clash(from, [dep, other.dep]);
        }
        for (from, role, to) in directions {
            let of_loop = if from == to { &program.loops[role.0] } else { &[] };
            for &concept in program.ranges[role.0].iter().chain(of_loop) {
                self.add(to, concept, dep)?;
            }
            for index in 0..self.nodes[from].universals.len() {
                let (over, filler, cause) = self.nodes[from].universals[index];
                if program.roles.implies(role, over) {
                    self.derive(to, filler, dep, cause)?;
                }
            }
        }
        Ok(())
    }

    fn apply_new_concepts(&mut self, id: NodeId) -> Step {
        if self.nodes[id].is_unexpanded() {
            let program = self.program;
            let node = self.edit(id);
            let first = std::mem::replace(&mut node.state.applied, node.label.len());
            if node.label.items()[first..].iter().any(|&concept| matches!(program.kind(concept), Kind::Nominal(_))) {
                self.expand(id);
            } else if let Some(parent) = node.parent {
                self.mark_dirty(parent);
            }
        }
        let mut is_counted = false;
        while self.nodes[id].is_expanded() && self.nodes[id].state.applied < self.nodes[id].label.len() {
            let node = self.edit(id);
            let concept = node.label.items()[node.state.applied];
            let dep = node.deps[node.state.applied];
            node.state.applied += 1;
            is_counted |= self.program.counted[concept.number()];
            self.apply(id, concept, dep)?;
        }
        if !self.nodes[id].is_expanded() {
            return Ok(());
        }
        self.mark_dirty(id);
        if is_counted {
            for index in 0..self.nodes[id].edges.len() {
                let neighbour = self.nodes[id].edges[index].to;
                if !self.nodes[neighbour].at_most.is_empty() {
                    self.mark_dirty(neighbour);
                }
            }
        }
        Ok(())
    }

    fn apply(&mut self, id: NodeId, concept: Concept, dep: Dep) -> Step {
        let program = self.program;
        for &implied in &program.implied[concept.index()] {
            self.add(id, implied, dep)?;
        }
        self.scratch.clear();
        program.join(concept, &self.nodes[id].label, |position, result| self.scratch.push((position, result)));
        while let Some((position, result)) = self.scratch.pop() {
            self.derive(id, result, dep, self.nodes[id].deps[position])?;
        }
        for &(role, filler) in &program.universals[concept.index()] {
            self.nodes[id].universals.push((role, filler, dep));
            for index in 0..self.nodes[id].edges.len() {
                let edge = self.nodes[id].edges[index];
                if program.roles.implies(edge.role, role) && self.nodes[edge.to].is_alive() {
                    self.derive(edge.to, filler, dep, edge.dep)?;
                }
            }
        }
        match *program.kind(concept) {
            Kind::Plain | Kind::Values(_) => {}
            Kind::UnknownLiteral => self.apply_unknown_literal(id, concept, dep)?,
            Kind::Or(ref disjuncts) => {
                self.nodes[id].disjunctions.push((concept, dep));
                let shared = self.shared;
                if shared.settings.common_consequences && !self.nodes[id].is_data && !shared.saturation.is_exhausted() {
                    for &common in shared.common_consequences(concept, disjuncts) {
                        self.add(id, common, dep)?;
                    }
                }
            }
            Kind::AtLeast(bound) => self.nodes[id].at_least.push((bound, dep)),
            Kind::AtMost(bound) => self.nodes[id].at_most.push((bound, dep)),
            Kind::Loop(role) => self.connect(id, role, id, dep)?,
            Kind::Nominal(individual) => self.merge(id, individual as usize, dep)?,
        }
        Ok(())
    }

    /// Applies the rules that look at a node as a whole. If one adds a concept, the rest wait for the next visit.
    fn visit(&mut self, id: NodeId) -> Step {
        if !self.nodes[id].is_expanded() {
            return Ok(());
        }
        self.revisit_blocked(id);
        let state = &mut self.edit(id).state;
        state.children_done = 0;
        state.is_known_unblocked = false;
        let rules = [
            Self::check_values,
            Self::propagate_units,
            Self::generate,
            Self::import_from_children,
            Self::apply_at_most,
            Self::check_inequalities,
        ];
        for rule in rules {
            rule(self, id)?;
            if !self.pending.is_empty() || !self.nodes[id].is_expanded() {
                self.mark_dirty(id);
                return Ok(());
            }
        }
        self.schedule(id);
        Ok(())
    }

    /// The disjuncts of a disjunction that is not satisfied.
    pub(super) fn open_disjuncts<'p>(&self, id: NodeId, kind: &'p Kind) -> Option<&'p [Concept]> {
        let Kind::Or(disjuncts) = kind else { return None };
        if disjuncts.iter().any(|&disjunct| self.nodes[id].label.contains(disjunct)) {
            return None;
        }
        Some(disjuncts)
    }

    /// Why a node cannot have the concept, if a short lookahead shows that.
    pub(super) fn refutation(&mut self, id: NodeId, concept: Concept) -> Option<Dep> {
        let node = &self.nodes[id];
        if let Some(position) = self.program.refuter(concept, &node.label) {
            return Some(node.deps[position]);
        }
        match *self.program.kind(concept) {
            Kind::Values(_) => self.lacks_values(id, concept),
            Kind::Nominal(individual) if !node.distinct_sets.is_empty() => {
                let (other, same) = self.find(individual as usize);
                let [one, other] = self.difference(id, other)?;
                Some(self.deps.union_all([same, one, other]))
            }
            _ => None,
        }
    }

    /// Boolean constraint propagation: applies the disjunctions that have at most one disjunct left.
    fn propagate_units(&mut self, id: NodeId) -> Step {
        let program = self.program;
        let mut causes: SmallVec<[Dep; 8]> = SmallVec::new();
        'disjunctions: for index in self.nodes[id].state.satisfied..self.nodes[id].disjunctions.len() {
            let (disjunction, dep) = self.nodes[id].disjunctions[index];
            let Some(disjuncts) = self.open_disjuncts(id, program.kind(disjunction)) else {
                if self.nodes[id].state.satisfied == index {
                    self.nodes[id].state.satisfied += 1;
                }
                continue;
            };
            causes.clear();
            let mut unit = None;
            for &disjunct in disjuncts {
                match self.refutation(id, disjunct) {
                    Some(cause) => causes.push(cause),
                    None if unit.is_some() => continue 'disjunctions,
                    None => unit = Some(disjunct),
                }
            }
            let cause = self.deps.union_all(causes.iter().copied());
            self.derive(id, unit.unwrap_or(Concept::BOTTOM), dep, cause)?;
        }
        Ok(())
    }

    /// The ≥-rule. Merging keeps a restriction satisfied, so each is looked at once.
    fn generate(&mut self, id: NodeId) -> Step {
        while let Some(&(bound, dep)) = self.nodes[id].at_least.get(self.nodes[id].state.generated) {
            self.nodes[id].state.generated += 1;
            let is_exceeded = |(most, _): &&(Bound, Dep)| {
                most.count < bound.count
                    && [bound.filler, Concept::TOP].contains(&most.filler)
                    && self.program.roles.implies(bound.role, most.role)
            };
            if let Some(&(_, limit)) = self.nodes[id].at_most.iter().find(is_exceeded) {
                return self.clash(id, [dep, limit]);
            }
            if bound.count == 1
                && let &Kind::Nominal(individual) = self.program.kind(bound.filler)
            {
                let (value, same) = self.find(individual as usize);
                let dep = self.deps.union(dep, same);
                self.connect(id, bound.role, value, dep)?;
            } else if !self.has_safe_neighbours(id, bound) {
                self.create_successors(id, bound, dep)?;
            }
        }
        Ok(())
    }

    fn create_successors(&mut self, id: NodeId, bound: Bound, dep: Dep) -> Step {
        let is_data = self.program.roles.is_data(bound.role);
        let siblings = self.nodes.len()..self.nodes.len() + bound.count as usize;
        for _ in 0..bound.count {
            let child = self.create(Some(id));
            self.nodes[child].is_data = is_data;
            self.nodes[child].siblings = siblings.clone();
            self.add(child, bound.filler, dep)?;
            self.add(child, Concept::TOP, dep)?;
            self.connect(id, bound.role, child, dep)?;
            if is_data {
                self.nodes[child].state.status = Status::Expanded;
            }
        }
        self.separate(&siblings.map(|sibling| (sibling, dep)).collect::<Vec<_>>())
    }

    /// Whether *safe* neighbours satisfy an at-least restriction. A nominal node cannot rely on a node that may be
    /// blocked away, as all but its own children may.
    fn has_safe_neighbours(&self, id: NodeId, bound: Bound) -> bool {
        let node = &self.nodes[id];
        let is_safe = |&other: &NodeId| {
            !node.state.is_nominal || self.nodes[other].state.is_nominal || self.nodes[other].parent == Some(id)
        };
        let mut safe = self.satisfying(id, bound).filter(is_safe);
        if bound.count == 1 {
            return safe.next().is_some();
        }
        self.clique(&safe.collect::<Vec<_>>(), bound.count as usize).len() >= bound.count as usize
    }

    /// The neighbours by the role of a bound whose label has the filler. That it follows from a core is not enough: it
    /// may follow by way of the very successor that would then not be generated.
    pub(super) fn satisfying(&self, id: NodeId, bound: Bound) -> impl Iterator<Item = NodeId> {
        self.matching(id, bound)
            .map(|edge| edge.to)
            .filter(move |&other| self.nodes[other].label.contains(bound.filler))
    }

    /// The edges by the role of a bound to nodes that have its filler.
    pub fn matching(&self, id: NodeId, bound: Bound) -> impl Iterator<Item = &Edge> {
        self.nodes[id].edges.iter().filter(move |edge| {
            let other = &self.nodes[edge.to];
            self.program.roles.implies(edge.role, bound.role) && other.is_alive() && other.has(bound.filler)
        })
    }
}
