//! `HasKey`, applied to a graph in which nothing else is left to do.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};
use surnia_datatypes::ranges::Datum;

use super::search::Choice;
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

/// An individual, and what its being in a bucket rests on.
type Member = (NodeId, Dep);

impl Graph<'_> {
    /// Takes a step if a key calls for one, and says whether it did.
    pub(super) fn apply_keys(&mut self) -> Step<bool> {
        if self.program.keys.is_empty() {
            return Ok(false);
        }
        // A graph for a class alone has no individuals.
        let individuals =
            self.nodes.iter().take(self.program.assertions.count).take_while(|node| node.state.is_nominal);
        let mut named: Vec<NodeId> = (0..individuals.count()).map(|individual| self.locate(individual).0).collect();
        named.sort_unstable();
        named.dedup();
        let is_keyed = |&&id: &&NodeId| self.program.keys.iter().any(|key| self.nodes[id].label.contains(key.class));
        let keyed: Vec<NodeId> = named.iter().filter(is_keyed).copied().collect();
        if let Some(choice) = self.open_value(&keyed) {
            return self.decide(choice).map(|()| true);
        }
        for key in &self.program.keys {
            let members: Vec<Member> =
                keyed.iter().filter_map(|&id| Some((id, self.nodes[id].dep(key.class)?))).collect();
            if members.len() < 2 {
                continue;
            }
            let mut buckets = vec![members];
            for &role in &key.roles {
                buckets = self.refine(buckets, |graph, id| graph.key_values(id, role));
            }
            for atoms in &key.paths {
                buckets = self.refine(buckets, |graph, id| {
                    let node = &graph.nodes[id];
                    let reached = node.label.items().iter().zip(&node.deps);
                    let reached = reached.filter(|item| !item.0.is_negative() && atoms.contains(&item.0.number()));
                    reached.map(|(&atom, &dep)| (Value::Atom(atom), dep)).collect()
                });
            }
            for bucket in &buckets {
                for &(other, dep) in &bucket[1..] {
                    let dep = self.deps.union(bucket[0].1, dep);
                    self.identify(bucket[0].0, other, dep)?;
                }
            }
            if !buckets.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A data node with more values than it has rivals can have one of its own. Any other has to choose, and first
    /// tries one that is not taken.
    fn open_value(&mut self, members: &[NodeId]) -> Option<Choice> {
        let program = self.program;
        let is_keyed = |role: Role| {
            program.keys.iter().flat_map(|key| &key.roles).any(|&keyed| program.roles.implies(role, keyed))
        };
        let keyed = |id: NodeId| {
            let node = &self.nodes[id];
            self.values(id).filter(|_| node.is_alive() && node.edges.iter().any(|edge| is_keyed(edge.role.inverse())))
        };
        let children = |&member: &NodeId| &self.nodes[member].children;
        let plenty = members.iter().map(|member| children(member).len() as u64).sum::<u64>() + 1;
        let (mut taken, mut open, mut undecided) = (HashSet::default(), None, false);
        for (id, values) in members.iter().flat_map(children).filter_map(|&id| Some((id, keyed(id)?))) {
            match values.count(if open.is_some() { 2 } else { plenty }) {
                Some(1) => taken.extend(values.sample(1)),
                Some(count) if count < plenty => _ = open.get_or_insert((id, values)),
                Some(_) => {}
                None => undecided = true,
            }
        }
        let choice = open.and_then(|(id, values)| {
            let sample = values.sample(taken.len() + 1);
            let any = (FixedState::default().hash_one((self.variety, id)) as usize).checked_rem(sample.len())?;
            Some(Choice::Value(id, sample.iter().find(|value| !taken.contains(value)).unwrap_or(&sample[any]).clone()))
        });
        self.undecided |= undecided;
        choice
    }

    fn key_values(&mut self, id: NodeId, role: Role) -> Vec<(Value, Dep)> {
        let is_data = self.program.roles.is_data(role);
        let bound = Bound { count: 1, role, filler: if is_data { Concept::TOP } else { Concept::NAMED } };
        let mut found = Vec::new();
        for edge in self.matching(id, bound).copied().collect::<Vec<_>>() {
            let node = &self.nodes[edge.to];
            for (&concept, &dep) in node.label.items().iter().zip(&node.deps).filter(|_| is_data) {
                if *self.program.kind(concept) == Kind::Unknown {
                    found.push((Value::Atom(concept), self.deps.union(edge.dep, dep)));
                }
            }
            if let Some(named) = node.dep(Concept::NAMED).filter(|_| node.state.is_nominal) {
                found.push((Value::Individual(edge.to), self.deps.union(edge.dep, named)));
            } else if let Some(only) =
                self.values(edge.to).filter(|set| set.count(2) == Some(1)).and_then(|set| set.sample(1).pop())
            {
                let dep = self.values_dep(edge.to);
                found.push((Value::Datum(only), self.deps.union(edge.dep, dep)));
            }
        }
        found
    }

    /// Splits each bucket into those of individuals that share a value.
    fn refine(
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
