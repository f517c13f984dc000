//! Witnesses from finished graphs, for later tests.
//!
//! Only a node from which no nominal node can be reached is kept. What lies under it is a model by itself, whatever
//! holds of the individuals.

use std::sync::{Arc, PoisonError, RwLock};

use foldhash::HashMap;
use smallvec::SmallVec;
use surnia_tables::Lists;

use super::{Graph, NodeId, StandIn};
use crate::witness::Witness;

/// How many witnesses are kept under one key.
const KEPT: usize = 6;
/// How many concepts all of them may hold.
const BUDGET: usize = 100_000_000;

#[derive(Default)]
pub struct Cache {
    inner: RwLock<Entries>,
}

#[derive(Default)]
struct Entries {
    by_key: HashMap<u64, SmallVec<[Arc<Witness>; 2]>>,
    size: usize,
}

impl Cache {
    pub fn for_each(&self, key: u64, found: impl FnMut(&Arc<Witness>)) {
        self.inner
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .by_key
            .get(&key)
            .into_iter()
            .flatten()
            .for_each(found);
    }

    fn insert(&self, keys: [u64; 2], witness: Witness) {
        let mut entries = self.inner.write().unwrap_or_else(PoisonError::into_inner);
        if entries.size > BUDGET {
            *entries = Entries::default();
        }
        entries.size += witness.label.len();
        let witness = Arc::new(witness);
        for key in keys {
            let kept = entries.by_key.entry(key).or_default();
            if kept.len() == KEPT {
                kept.pop();
            }
            kept.push(witness.clone());
        }
    }
}

impl Graph<'_> {
    /// Keeps the nodes of a finished graph, from `first` on.
    pub fn harvest(&self, first: NodeId) {
        if !self.shared.settings.caching || self.undecided {
            return;
        }
        let (mut users, mut spoilt) = (Vec::new(), Vec::new());
        for (id, node) in self.nodes.iter().enumerate().skip(first).filter(|(_, node)| node.is_alive()) {
            let meets_nominal = node.edges.iter().any(|edge| {
                let other = &self.nodes[edge.to];
                Some(edge.to) != node.parent && other.is_alive() && other.state.is_nominal
            });
            let lender = match node.state.stand_in {
                Some(StandIn::Lender(lender)) => Some(lender),
                _ => None,
            };
            if node.state.is_nominal
                || node.state.is_suspended
                || meets_nominal
                || lender.is_some_and(|lender| lender < first)
            {
                spoilt.push(id);
            }
            users.extend(lender.filter(|&lender| lender >= first).map(|lender| ((lender - first) as u32, id)));
            users.extend(node.parent.filter(|&parent| parent >= first).map(|parent| ((id - first) as u32, parent)));
        }
        let users = Lists::new(self.nodes.len() - first, &users);
        let mut is_spoilt = vec![false; users.len()];
        while let Some(id) = spoilt.pop() {
            if !std::mem::replace(&mut is_spoilt[id - first], true) {
                spoilt.extend(&users[(id - first) as u32]);
            }
        }
        for (id, node) in self.nodes.iter().enumerate().skip(first) {
            if node.is_awake() && !node.is_data && !is_spoilt[id - first] {
                self.shared.cache.insert(
                    self.keys(id, node.state.key),
                    Witness { label: node.label.clone(), terms: self.terms(id) },
                );
            }
        }
    }
}
