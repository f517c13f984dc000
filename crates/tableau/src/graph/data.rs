//! Data values.
//!
//! A data node is a child of one element. Two of them may well have the same value, since that breaks no at-most
//! restriction, so values only have to differ within a group and across disjoint properties.

use std::collections::BTreeMap;
use std::sync::Arc;

use surnia_datatypes::ranges::{ValueSet, can_differ};

use super::{Dep, Graph, NodeId, Step};
use crate::concept::Concept;
use crate::program::Kind;

#[derive(Default)]
pub struct Differing {
    pub children: Vec<NodeId>,
    /// Places in `children` whose values are pairwise different.
    pub groups: Vec<Vec<usize>>,
    deps: Vec<Dep>,
}

impl Graph<'_> {
    /// The values that a data node may have, as of its last visit.
    pub fn values(&self, id: NodeId) -> Option<&ValueSet> {
        self.nodes[id].state.values.as_ref().map(|values| &*values.0)
    }

    /// What the values of a data node rest on.
    pub fn values_deps(&self, id: NodeId) -> impl Iterator<Item = Dep> {
        let node = &self.nodes[id];
        let bears = |concept| {
            matches!(concept, Concept::TOP | Concept::MARK) || matches!(self.program.kind(concept), Kind::Values(_))
        };
        let sets = node.label.items().iter().zip(&node.deps).filter(move |item| bears(*item.0));
        sets.map(|item| *item.1).chain(node.pins.iter().map(|pin| pin.2))
    }

    pub(super) fn values_dep(&mut self, id: NodeId) -> Dep {
        let deps: Vec<Dep> = self.values_deps(id).collect();
        self.deps.union_all(deps)
    }

    pub(super) fn check_values(&mut self, id: NodeId) -> Step {
        let node = &self.nodes[id];
        let size = [node.label.len(), node.pins.len()];
        let Some(parent) = node.parent.filter(|_| node.is_data) else { return Ok(()) };
        let (known, seen) = node.state.values.as_ref().map_or((None, [0, 0]), |known| (Some(&*known.0), known.1));
        if seen == size {
            return Ok(());
        }
        let new = node.label.items()[seen[0]..].iter().filter_map(|&concept| self.program.value_set(concept));
        let mut values =
            known.cloned().into_iter().chain(new).reduce(|all, set| all.and(&set)).unwrap_or_else(ValueSet::all);
        for (value, holds, _) in &node.pins[seen[1]..] {
            values = values.and(&if *holds { ValueSet::of(value) } else { ValueSet::of(value).not() });
        }
        if let Some(marked) = self.marked_values.as_ref().filter(|_| node.label.contains(Concept::MARK)) {
            values = values.and(marked);
        }
        if self.must_differ(id) {
            self.soil(parent);
        }
        match values.is_empty() {
            Some(true) => return Err(self.values_dep(id)),
            Some(false) => {}
            None => self.undecided = true,
        }
        self.nodes[id].state.values = Some((Arc::new(values), size));
        Ok(())
    }

    /// Why a data node has no value in the set that a concept stands for, if it has none.
    pub(super) fn lacks_values(&mut self, id: NodeId, concept: Concept) -> Option<Dep> {
        let both = self.values(id)?.and(&self.program.value_set(concept)?);
        (both.is_empty() == Some(true)).then(|| self.values_dep(id))
    }

    /// The data nodes of an element that have the same literal of an unknown datatype are one.
    pub(super) fn share_literal(&mut self, id: NodeId, literal: Concept, dep: Dep) -> Step {
        self.unknown.push((literal, id));
        let mut siblings = self.nodes[id].parent.iter().flat_map(|&parent| &self.nodes[parent].children);
        let has = |&other: &NodeId| {
            Some((other, self.nodes[other].dep(literal).filter(|_| other != id && self.nodes[other].is_alive())?))
        };
        let Some((other, cause)) = siblings.find_map(has) else { return Ok(()) };
        // Their being siblings rests on their edges.
        let dep = self.deps.union_all([dep, cause, self.nodes[id].edges[0].dep, self.nodes[other].edges[0].dep]);
        self.identify(id, other, dep)
    }

    /// Across elements, the nodes of such a literal choose their values apart. If no value suits them all, the graph
    /// is no model, though there may be another.
    pub(super) fn check_shared_literals(&mut self) {
        let mut shared: BTreeMap<Concept, ValueSet> = BTreeMap::new();
        for &(literal, id) in self.unknown.iter().filter(|it| self.nodes[it.1].is_alive()) {
            if let Some(values) = self.values(id) {
                shared.entry(literal).and_modify(|all| *all = all.and(values)).or_insert_with(|| values.clone());
            }
        }
        self.undecided |= shared.values().any(|values| values.is_empty() != Some(false));
    }

    fn must_differ(&self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        !node.groups.is_empty() || node.edges.iter().any(|edge| self.program.roles.has_disjoint(edge.role))
    }

    /// The data nodes of an element that must differ from some other.
    pub fn differing(&self, id: NodeId) -> Differing {
        let roles = &self.program.roles;
        let is_involved =
            |&child: &NodeId| self.nodes[child].is_data && self.nodes[child].is_awake() && self.must_differ(child);
        let children = self.nodes[id].children.iter().copied().filter(is_involved).collect();
        let mut found = Differing { children, ..Differing::default() };
        let (mut groups, mut guarded) = (BTreeMap::<u32, Vec<usize>>::new(), Vec::new());
        for (place, &child) in found.children.iter().enumerate() {
            for &(group, dep) in &self.nodes[child].groups {
                groups.entry(group).or_default().push(place);
                found.deps.push(dep);
            }
            for edge in self.nodes[child].edges.iter().filter(|edge| roles.has_disjoint(edge.role)) {
                let rivals = guarded.iter().filter(|&&(_, role)| roles.are_disjoint(role, edge.role));
                found.groups.extend(rivals.map(|&(other, _)| vec![other, place]));
                guarded.push((place, edge.role));
                found.deps.push(edge.dep);
            }
        }
        found.groups.extend(groups.into_values().filter(|group| group.len() > 1));
        found
    }

    /// Checks that the values of an element that must differ can.
    pub(super) fn check_differences(&mut self, id: NodeId) -> Step {
        let Differing { children, groups, mut deps } = self.differing(id);
        // A child that has not been visited asks for this check when it is.
        let Some(sets) = children.iter().map(|&child| self.values(child)).collect::<Option<Vec<_>>>() else {
            return Ok(());
        };
        match if groups.is_empty() { Some(true) } else { can_differ(&sets, &groups) } {
            Some(true) => {}
            Some(false) => {
                deps.extend(children.iter().flat_map(|&child| self.values_deps(child)));
                return self.clash(id, deps);
            }
            None => self.undecided = true,
        }
        Ok(())
    }
}
