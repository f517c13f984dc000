//! The satisfiability cache: pseudo models of the nodes of complete graphs, which block nodes in later tests.
//!
//! Only a node from which no nominal node can be reached is kept. What lies under it is a model by itself, whatever
//! holds of the individuals. If its label has no atom of the question, it outlives the question: without those atoms,
//! a model of the extended program is one of the theory.

use std::sync::{Arc, PoisonError, RwLock};

use foldhash::HashMap;
use smallvec::SmallVec;
use surnia_tables::Lists;

use super::{Graph, NodeId};
use crate::Limits;
use crate::program::Scope;
use crate::pseudo_model::PseudoModel;

#[derive(Default)]
pub struct SatisfiabilityCache {
    /// By [`Scope`].
    entries: RwLock<[Entries; 2]>,
}

#[derive(Default)]
struct Entries {
    by_key: HashMap<u64, SmallVec<[Arc<PseudoModel>; 2]>>,
    size: usize,
}

impl SatisfiabilityCache {
    pub fn for_each(&self, key: u64, found: impl FnMut(&Arc<PseudoModel>)) {
        let entries = self.entries.read().unwrap_or_else(PoisonError::into_inner);
        entries.iter().filter_map(|entries| entries.by_key.get(&key)).flatten().for_each(found);
    }

    pub fn size(&self) -> usize {
        self.entries.read().unwrap_or_else(PoisonError::into_inner).iter().map(|entries| entries.size).sum()
    }

    pub fn end_question(&mut self) {
        self.entries.get_mut().unwrap_or_else(PoisonError::into_inner)[Scope::Question as usize] = Entries::default();
    }

    fn insert(&self, keys: [u64; 2], model: PseudoModel, scope: Scope, limits: &Limits) {
        let mut all = self.entries.write().unwrap_or_else(PoisonError::into_inner);
        let entries = &mut all[scope as usize];
        if entries.size > limits.cached_concepts {
            *entries = Entries::default();
        }
        entries.size += model.label.len();
        let model = Arc::new(model);
        for key in keys {
            let kept = entries.by_key.entry(key).or_default();
            if kept.len() >= limits.blockers_per_key {
                kept.pop();
            }
            kept.push(model.clone());
        }
    }
}

impl Graph<'_> {
    /// Caches the nodes of a complete graph, from `first` on.
    pub fn cache_nodes(&self, first: NodeId) {
        let settings = self.shared.settings;
        if !settings.satisfiability_cache || self.is_undecided {
            return;
        }
        let is_uncacheable = self.uncacheable(first);
        for (id, node) in self.nodes.iter().enumerate().skip(first) {
            if node.is_expanded() && !node.is_data && !is_uncacheable[id - first] {
                let model = PseudoModel { label: node.label.clone(), constraints: self.parent_constraints(id) };
                let keys = self.blocker_keys(id, node.state.core_hash);
                let scope = self.program.scope(node.label.items());
                self.shared.cache().insert(keys, model, scope, &settings.limits);
            }
        }
    }

    /// For each node from `first` on: whether its model needs a nominal node, a suspended one or an older one.
    fn uncacheable(&self, first: NodeId) -> Vec<bool> {
        let mut dependents = Vec::new();
        let mut stack = Vec::new();
        for (id, node) in self.nodes.iter().enumerate().skip(first).filter(|(_, node)| node.is_alive()) {
            let meets_nominal = node.edges.iter().any(|edge| {
                let other = &self.nodes[edge.to];
                Some(edge.to) != node.parent && other.is_alive() && other.state.is_nominal
            });
            if node.state.is_nominal || node.state.is_suspended || meets_nominal {
                stack.push(id);
            }
            match node.blocking_node() {
                Some(blocker) if blocker < first => stack.push(id),
                Some(blocker) => dependents.push(((blocker - first) as u32, id)),
                None => {}
            }
            if let Some(parent) = node.parent
                && parent >= first
            {
                dependents.push(((id - first) as u32, parent));
            }
        }
        let dependents = Lists::new(self.nodes.len() - first, &dependents);
        let mut is_uncacheable = vec![false; dependents.len()];
        while let Some(id) = stack.pop() {
            if !is_uncacheable[id - first] {
                is_uncacheable[id - first] = true;
                stack.extend(&dependents[(id - first) as u32]);
            }
        }
        is_uncacheable
    }
}
