//! `HasKey`, applied to a graph in which nothing else is left to do.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};
use surnia_datatypes::ranges::Datum;

use super::branch::Choice;
use super::{Dep, Graph, NodeId, Step};
use crate::concept::{Bound, Concept, Role};
use crate::program::Kind;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Value {
    Individual(NodeId),
    Datum(Datum),
    /// A literal of an unknown datatype, or a named individual at the end of a path.
    Atom(Concept),
}

/// An individual, and what its being in a bucket depends on.
type Member = (NodeId, Dep);

impl Graph<'_> {
    /// Takes a step if a key calls for one, and says whether it did.
    pub(super) fn apply_keys(&mut self) -> Step<bool> {
        let program = self.program;
        if program.keys.is_empty() {
            return Ok(false);
        }
        // A graph for a class alone has no individuals.
        let individuals = self.nodes.iter().take(program.assertions.count).take_while(|node| node.state.is_nominal);
        let mut keyed: Vec<NodeId> = (0..individuals.count()).map(|id| self.representative(id)).collect();
        keyed.sort_unstable();
        keyed.dedup();
        keyed.retain(|&id| program.keys.iter().any(|key| self.nodes[id].label.contains(key.class)));
        if let Some(choice) = self.next_value_choice(&keyed) {
            self.decide(choice)?;
            return Ok(true);
        }
        for key in &program.keys {
            let members: Vec<Member> =
                keyed.iter().filter_map(|&id| Some((id, self.nodes[id].dep(key.class)?))).collect();
            if members.len() < 2 {
                continue;
            }
            let mut buckets = vec![members];
            for &role in &key.roles {
                buckets = self.split_buckets(buckets, |graph, id| graph.key_values(id, role));
            }
            for atoms in &key.paths {
                buckets = self.split_buckets(buckets, |graph, id| graph.path_values(id, atoms));
            }
            for bucket in &buckets {
                let (first, first_dep) = bucket[0];
                for &(other, dep) in &bucket[1..] {
                    let dep = self.deps.union(first_dep, dep);
                    self.merge(first, other, dep)?;
                }
            }
            if !buckets.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A data node with more values than there are other nodes can have one of its own. Any other has to choose, and
    /// first tries one that is not taken.
    fn next_value_choice(&mut self, members: &[NodeId]) -> Option<Choice> {
        let program = self.program;
        let is_key_role = |role: Role| {
            program.keys.iter().flat_map(|key| &key.roles).any(|&keyed| program.roles.implies(role, keyed))
        };
        let children = members.iter().flat_map(|&member| &self.nodes[member].children);
        let enough = children.clone().count() as u64 + 1;
        let mut taken = HashSet::default();
        let mut open = None;
        for &id in children {
            let node = &self.nodes[id];
            let Some(checked) = &node.state.values else { continue };
            if !node.is_alive() || !node.edges.iter().any(|edge| is_key_role(edge.role.inverse())) {
                continue;
            }
            match checked.values.count(if open.is_some() { 2 } else { enough }) {
                Some(1) => taken.extend(checked.values.sample(1)),
                Some(count) if count < enough && open.is_none() => open = Some(id),
                Some(_) => {}
                None => self.is_undecided = true,
            }
        }
        let id = open?;
        let sample = self.values(id)?.sample(taken.len() + 1);
        let any = (FixedState::default().hash_one((self.options.seed, id)) as usize).checked_rem(sample.len())?;
        let value = sample.iter().find(|value| !taken.contains(value)).unwrap_or(&sample[any]);
        Some(Choice::Value(id, value.clone()))
    }

    fn key_values(&mut self, id: NodeId, role: Role) -> Vec<(Value, Dep)> {
        let is_data = self.program.roles.is_data(role);
        let bound = Bound { count: 1, role, filler: if is_data { Concept::TOP } else { Concept::NAMED } };
        let mut found = Vec::new();
        for edge in self.matching(id, bound).copied().collect::<Vec<_>>() {
            let node = &self.nodes[edge.to];
            if is_data {
                for (concept, dep) in node.concepts() {
                    if *self.program.kind(concept) == Kind::UnknownLiteral {
                        found.push((Value::Atom(concept), self.deps.union(edge.dep, dep)));
                    }
                }
            }
            if node.state.is_nominal
                && let Some(named) = node.dep(Concept::NAMED)
            {
                found.push((Value::Individual(edge.to), self.deps.union(edge.dep, named)));
            } else if let Some(values) = self.values(edge.to)
                && values.count(2) == Some(1)
                && let Some(only) = values.sample(1).pop()
            {
                let dep = self.values_dep(edge.to);
                found.push((Value::Datum(only), self.deps.union(edge.dep, dep)));
            }
        }
        found
    }

    /// The atoms of a node that say which named individuals a complex role leads to.
    fn path_values(&self, id: NodeId, atoms: &Range<usize>) -> Vec<(Value, Dep)> {
        let reached =
            self.nodes[id].concepts().filter(|(atom, _)| !atom.is_negative() && atoms.contains(&atom.number()));
        reached.map(|(atom, dep)| (Value::Atom(atom), dep)).collect()
    }

    /// Splits each bucket into those of individuals that share a value.
    fn split_buckets(
        &mut self,
        buckets: Vec<Vec<Member>>,
        values: impl Fn(&mut Self, NodeId) -> Vec<(Value, Dep)>,
    ) -> Vec<Vec<Member>> {
        let mut finer = Vec::new();
        for bucket in buckets {
            let mut by_value: HashMap<Value, Vec<Member>> = HashMap::default();
            for (id, dep) in bucket {
                for (value, cause) in values(self, id) {
                    let sharing = by_value.entry(value).or_default();
                    if sharing.last().is_none_or(|last| last.0 != id) {
                        sharing.push((id, self.deps.union(dep, cause)));
                    }
                }
            }
            finer.extend(by_value.into_values().filter(|sharing| sharing.len() > 1));
        }
        finer.sort_unstable();
        finer.dedup_by(|a, b| a.iter().map(|member| member.0).eq(b.iter().map(|member| member.0)));
        finer
    }
}
