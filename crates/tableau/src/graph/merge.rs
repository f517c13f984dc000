//! Merging, pruning and inequality, as in Horrocks and Sattler, "A Tableau Decision Procedure for SHOIQ" (2007).

use super::node::Status;
use super::{Dep, Graph, NodeId, Step};

impl Graph<'_> {
    /// The node that this one has been merged into, or itself.
    pub fn representative(&self, mut node: NodeId) -> NodeId {
        while let Status::Merged(into, _) = self.nodes[node].state.status {
            node = into;
        }
        node
    }

    /// The same, by the merges that depend on no decision.
    pub fn deterministic_representative(&self, mut node: NodeId) -> NodeId {
        while let Status::Merged(into, Dep::EMPTY) = self.nodes[node].state.status {
            node = into;
        }
        node
    }

    /// Whether the node's representative depends on no decision.
    pub fn has_deterministic_representative(&self, node: NodeId) -> bool {
        self.deterministic_representative(node) == self.representative(node)
    }

    /// The representative, and what it depends on.
    pub(super) fn find(&mut self, mut node: NodeId) -> (NodeId, Dep) {
        let mut all = Dep::EMPTY;
        while let Status::Merged(into, dep) = self.nodes[node].state.status {
            node = into;
            all = self.deps.union(all, dep);
        }
        (node, all)
    }

    /// Makes the nodes pairwise different.
    pub(super) fn separate(&mut self, members: &[(NodeId, Dep)]) -> Step {
        if members.len() < 2 {
            return Ok(());
        }
        self.search.distinct_sets += 1;
        let set = self.search.distinct_sets;
        for &(id, dep) in members {
            if let Some(&(last, other)) = self.nodes[id].distinct_sets.last()
                && last == set
            {
                return self.clash(id, [dep, other]);
            }
            self.edit(id).distinct_sets.push((set, dep));
            self.mark_dirty_with_neighbours(id);
        }
        Ok(())
    }

    fn mark_dirty_with_neighbours(&mut self, id: NodeId) {
        self.mark_dirty(id);
        for index in 0..self.nodes[id].edges.len() {
            self.mark_dirty(self.nodes[id].edges[index].to);
        }
    }

    /// Why two nodes are different, if they are known to be.
    pub(super) fn difference(&self, first: NodeId, second: NodeId) -> Option<[Dep; 2]> {
        if first == second {
            return None;
        }
        let others = &self.nodes[second].distinct_sets;
        let shared = |own: &(u32, Dep)| others.iter().find(|other| other.0 == own.0).map(|other| [own.1, other.1]);
        self.nodes[first].distinct_sets.iter().find_map(shared)
    }

    /// Merges the representatives of two nodes.
    pub(super) fn merge(&mut self, first: NodeId, second: NodeId, dep: Dep) -> Step {
        let (first, first_dep) = self.find(first);
        let (second, second_dep) = self.find(second);
        if first == second {
            return Ok(());
        }
        let dep = self.deps.union_all([dep, first_dep, second_dep]);
        if let Some([one, other]) = self.difference(first, second) {
            return self.clash(first, [dep, one, other]);
        }
        // A nominal node stays, or else the one nearer the root, which keeps the other nodes a forest.
        let rank = |id: NodeId| {
            let node = &self.nodes[id];
            let height = if node.state.is_nominal { usize::MAX } else { usize::MAX - 1 - node.depth };
            (height, node.is_expanded(), node.state.merged_nodes, std::cmp::Reverse(id))
        };
        if rank(first) > rank(second) {
            self.merge_into(second, first, dep)
        } else {
            self.merge_into(first, second, dep)
        }
    }

    fn merge_into(&mut self, gone: NodeId, kept: NodeId, dep: Dep) -> Step {
        self.edit(gone).state.status = Status::Merged(kept, dep);
        self.edit(kept).state.merged_nodes += self.nodes[gone].state.merged_nodes + 1;
        self.prune(gone);
        self.mark_dirty(kept);
        for index in 0..self.nodes[gone].label.len() {
            let concept = self.nodes[gone].label.items()[index];
            if !self.nodes[kept].label.contains(concept) {
                let dep = self.deps.union(dep, self.nodes[gone].deps[index]);
                self.add(kept, concept, dep)?;
            }
        }
        for index in 0..self.nodes[gone].distinct_sets.len() {
            let (set, cause) = self.nodes[gone].distinct_sets[index];
            let dep = self.deps.union(dep, cause);
            self.nodes[kept].distinct_sets.push((set, dep));
        }
        for mut decision in self.nodes[gone].value_decisions.clone() {
            decision.dep = self.deps.union(dep, decision.dep);
            self.nodes[kept].value_decisions.push(decision);
        }
        for index in 0..self.nodes[gone].edges.len() {
            let edge = self.nodes[gone].edges[index];
            let to = if edge.to == gone { kept } else { edge.to };
            if self.nodes[to].is_alive() {
                let dep = self.deps.union(dep, edge.dep);
                self.mark_dirty(to);
                self.connect(kept, edge.role, to, dep)?;
            }
        }
        Ok(())
    }

    /// Removes the descendants of a node. The node that it is merged into generates its own.
    fn prune(&mut self, root: NodeId) {
        let mut stack = vec![root];
        while let Some(id) = stack.pop() {
            self.revisit_blocked(id);
            for index in 0..self.nodes[id].children.len() {
                let child = self.nodes[id].children[index];
                if self.nodes[child].is_child_of(id) && self.nodes[child].is_alive() {
                    self.edit(child).state.status = Status::Pruned;
                    stack.push(child);
                }
            }
        }
    }

    /// Makes a node nominal. That assumes nothing: it only stops the node from being copied or blocked.
    pub(super) fn promote(&mut self, id: NodeId) {
        let state = &mut self.edit(id).state;
        state.is_nominal = true;
        state.generated = 0;
        self.mark_dirty_with_neighbours(id);
    }
}
