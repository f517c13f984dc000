//! Datatype checking, after Motik and Horrocks, "OWL Datatypes: Design and Implementation" (2008).
//!
//! A data node is a child of one element, and holds the set of the values that it may have. Two of them may well have
//! the same value, since that breaks no at-most restriction. So values only have to differ where nodes are known to be
//! different, and across disjoint properties.

use std::collections::BTreeMap;
use std::sync::Arc;

use surnia_datatypes::ranges::{ValueSet, can_differ};

use super::node::CheckedValues;
use super::{Dep, Graph, NodeId, Step};
use crate::concept::Concept;
use crate::program::Kind;

/// The data nodes of one element that must differ from some other.
#[derive(Default)]
pub struct Inequalities {
    pub children: Vec<NodeId>,
    /// Sets of indexes in `children` whose values are pairwise different.
    pub sets: Vec<Vec<usize>>,
    deps: Vec<Dep>,
}

impl Graph<'_> {
    /// The values that a data node may have, as of its last visit.
    pub fn values(&self, id: NodeId) -> Option<&ValueSet> {
        self.nodes[id].state.values.as_ref().map(|checked| &*checked.values)
    }

    /// What the values of a data node depend on.
    pub fn values_deps(&self, id: NodeId) -> impl Iterator<Item = Dep> {
        let node = &self.nodes[id];
        let constrains = |concept| {
            matches!(concept, Concept::TOP | Concept::MARK) || matches!(self.program.kind(concept), Kind::Values(_))
        };
        let sets = node.concepts().filter(move |&(concept, _)| constrains(concept));
        sets.map(|(_, dep)| dep).chain(node.value_decisions.iter().map(|decision| decision.dep))
    }

    pub(super) fn values_dep(&mut self, id: NodeId) -> Dep {
        let deps: Vec<Dep> = self.values_deps(id).collect();
        self.deps.union_all(deps)
    }

    pub(super) fn check_values(&mut self, id: NodeId) -> Step {
        let node = &self.nodes[id];
        if !node.is_data {
            return Ok(());
        }
        let checked = node.state.values.as_ref();
        let new_concepts = &node.label.items()[checked.map_or(0, |checked| checked.concepts)..];
        let new_decisions = &node.value_decisions[checked.map_or(0, |checked| checked.decisions)..];
        if new_concepts.is_empty() && new_decisions.is_empty() {
            return Ok(());
        }
        let new_sets = new_concepts.iter().filter_map(|&concept| self.program.value_set(concept));
        let sets = self.values(id).cloned().into_iter().chain(new_sets);
        let mut values = sets.reduce(|all, set| all.and(&set)).unwrap_or_else(ValueSet::all);
        for decision in new_decisions {
            let value = ValueSet::of(&decision.value);
            values = values.and(&if decision.holds { value } else { value.not() });
        }
        if let Some(marked) = &self.options.marked_values
            && node.label.contains(Concept::MARK)
        {
            values = values.and(marked);
        }
        if let Some(parent) = node.parent
            && self.must_differ(id)
        {
            self.mark_dirty(parent);
        }
        match values.is_empty() {
            Some(true) => return Err(self.values_dep(id)),
            Some(false) => {}
            None => self.is_undecided = true,
        }
        let node = &mut self.nodes[id];
        node.state.values = Some(CheckedValues {
            values: Arc::new(values),
            concepts: node.label.len(),
            decisions: node.value_decisions.len(),
        });
        Ok(())
    }

    /// Why a data node has no value in the set that a concept stands for, if it has none.
    pub(super) fn lacks_values(&mut self, id: NodeId, concept: Concept) -> Option<Dep> {
        let both = self.values(id)?.and(&self.program.value_set(concept)?);
        if both.is_empty() != Some(true) {
            return None;
        }
        Some(self.values_dep(id))
    }

    /// Merges the data nodes of an element that have the same literal of an unknown datatype.
    pub(super) fn apply_unknown_literal(&mut self, id: NodeId, literal: Concept, dep: Dep) -> Step {
        self.search.unknown_literals.push((literal, id));
        let Some(parent) = self.nodes[id].parent else { return Ok(()) };
        let children = self.nodes[parent].children.iter().copied();
        let mut others = children.filter(|&other| other != id && self.nodes[other].is_alive());
        let Some((other, cause)) = others.find_map(|other| Some((other, self.nodes[other].dep(literal)?))) else {
            return Ok(());
        };
        // Their having one parent depends on their edges.
        let dep = self.deps.union_all([dep, cause, self.nodes[id].edges[0].dep, self.nodes[other].edges[0].dep]);
        self.merge(id, other, dep)
    }

    /// Across elements, the nodes of such a literal choose their values independently. If no value suits them all, the
    /// graph is no model, though there may be another.
    pub(super) fn check_unknown_literals(&mut self) {
        let mut shared: BTreeMap<Concept, ValueSet> = BTreeMap::new();
        for &(literal, id) in &self.search.unknown_literals {
            if self.nodes[id].is_alive()
                && let Some(values) = self.values(id)
            {
                shared.entry(literal).and_modify(|all| *all = all.and(values)).or_insert_with(|| values.clone());
            }
        }
        self.is_undecided |= shared.values().any(|values| values.is_empty() != Some(false));
    }

    fn must_differ(&self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        !node.distinct_sets.is_empty() || node.edges.iter().any(|edge| self.program.roles.has_disjoint(edge.role))
    }

    pub fn inequalities(&self, id: NodeId) -> Inequalities {
        let roles = &self.program.roles;
        let is_involved =
            |&child: &NodeId| self.nodes[child].is_data && self.nodes[child].is_expanded() && self.must_differ(child);
        let children = self.nodes[id].children.iter().copied().filter(is_involved).collect();
        let mut found = Inequalities { children, ..Inequalities::default() };
        let mut members = BTreeMap::<u32, Vec<usize>>::new();
        let mut disjoint_edges = Vec::new();
        for (index, &child) in found.children.iter().enumerate() {
            for &(set, dep) in &self.nodes[child].distinct_sets {
                members.entry(set).or_default().push(index);
                found.deps.push(dep);
            }
            for edge in self.nodes[child].edges.iter().filter(|edge| roles.has_disjoint(edge.role)) {
                let disjoint = disjoint_edges.iter().filter(|&&(_, role)| roles.are_disjoint(role, edge.role));
                found.sets.extend(disjoint.map(|&(other, _)| vec![other, index]));
                disjoint_edges.push((index, edge.role));
                found.deps.push(edge.dep);
            }
        }
        found.sets.extend(members.into_values().filter(|set| set.len() > 1));
        found
    }

    /// Checks that the values of an element that must differ can.
    pub(super) fn check_inequalities(&mut self, id: NodeId) -> Step {
        let Inequalities { children, sets, mut deps } = self.inequalities(id);
        if sets.is_empty() {
            return Ok(());
        }
        // A child that has not been visited asks for this check when it is.
        let Some(values) = children.iter().map(|&child| self.values(child)).collect::<Option<Vec<_>>>() else {
            return Ok(());
        };
        match can_differ(&values, &sets) {
            Some(true) => {}
            Some(false) => {
                deps.extend(children.iter().flat_map(|&child| self.values_deps(child)));
                return self.clash(id, deps);
            }
            None => self.is_undecided = true,
        }
        Ok(())
    }
}
