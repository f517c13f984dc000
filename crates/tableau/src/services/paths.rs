//! Follows the automaton of a property through a complete graph, from all individuals at once.
//!
//! The edges that depend on no decision are in every model, so their paths give a **lower bound** on the property's
//! assertions. The paths of one model give an **upper bound**. In that model each blocked node is a copy of
//! another, so a path that goes down into a copy must come back up to the same parent. [`RoundTrips`] sums such trips
//! up, as in context-free reachability. A path that enters a tree from a nominal node may be in any copy, and can go up
//! to the parent of any.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use smallvec::SmallVec;
use surnia_tables::Lists;

use super::reach::Reach;
use crate::concept::{Concept, Role};
use crate::graph::{Block, Dep, Graph, NodeId};
use crate::program::Program;

/// An edge between a parent and a child, seen from one end. The roles lead away from that end.
#[derive(Clone)]
struct Branch {
    other: NodeId,
    roles: SmallVec<[Role; 2]>,
}

/// A graph to walk on.
pub struct PathGraph<'p> {
    program: &'p Program,
    /// The node of each individual, and the individuals of each node.
    nodes_of: Vec<NodeId>,
    members: Lists<u32>,
    /// The edges that are no branches.
    edges: Lists<(Role, NodeId)>,
    /// To the node that each child is a copy of, and from there to each such parent.
    down: Vec<Vec<Branch>>,
    up: Vec<Vec<Branch>>,
}

/// Where the automaton is on a path.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    node: NodeId,
    state: Concept,
    /// Whether the path has gone down a branch since it was last at a nominal node.
    is_below: bool,
}

impl<'p> PathGraph<'p> {
    fn new(program: &'p Program, count: usize, nodes_of: Vec<NodeId>, edges: &[(u32, (Role, NodeId))]) -> Self {
        let members = Lists::new(count, &nodes_of.iter().map(|&node| node as u32).zip(0..).collect::<Vec<_>>());
        let down = vec![Vec::new(); count];
        let up = vec![Vec::new(); count];
        Self { program, nodes_of, members, edges: Lists::sets(count, edges), down, up }
    }

    pub fn deterministic(program: &'p Program, graph: &Graph<'_>, individuals: usize) -> Self {
        let mut edges = Vec::new();
        for (id, node) in graph.nodes.iter().enumerate().filter(|(_, node)| !node.is_data) {
            let deterministic =
                node.edges.iter().filter(|edge| edge.dep == Dep::EMPTY && !graph.nodes[edge.to].is_data);
            edges.extend(deterministic.map(|edge| {
                (
                    graph.deterministic_representative(id) as u32,
                    (edge.role, graph.deterministic_representative(edge.to)),
                )
            }));
        }
        Self::new(
            program,
            graph.nodes.len(),
            (0..individuals).map(|id| graph.deterministic_representative(id)).collect(),
            &edges,
        )
    }

    /// The graph must be [self-contained](Graph::is_self_contained).
    pub fn of_model(program: &'p Program, graph: &Graph<'_>, individuals: usize) -> Self {
        let blocks = graph.blockers();
        let mut edges = Vec::new();
        let mut branches = Vec::new();
        let is_element = |id: NodeId| graph.nodes[id].is_alive() && !graph.nodes[id].is_data;
        for (id, node) in graph.nodes.iter().enumerate().filter(|&(id, _)| is_element(id)) {
            let parent = if node.state.is_nominal { None } else { node.parent };
            let others = node.edges.iter().filter(|edge| is_element(edge.to) && Some(edge.to) != parent);
            let others = others.filter(|edge| !graph.nodes[edge.to].is_child_of(id));
            edges.extend(others.map(|edge| (id as u32, (edge.role, edge.to))));
            let original = match (node.blocking_node(), blocks[id]) {
                (Some(blocker), _) => blocker,
                (_, Some(Block::Direct(blocker))) if node.state.is_pairwise_blocked => blocker,
                _ => id,
            };
            let roles = node.edges.iter().filter(|edge| Some(edge.to) == parent).map(|edge| edge.role);
            if let Some(parent) = parent {
                branches.push((original, Branch { other: parent, roles: roles.collect() }));
            }
        }
        let mut paths = Self::new(
            program,
            graph.nodes.len(),
            (0..individuals).map(|id| graph.representative(id)).collect(),
            &edges,
        );
        for (child, branch) in branches {
            paths.down[branch.other]
                .push(Branch { other: child, roles: branch.roles.iter().map(|role| role.inverse()).collect() });
            paths.up[child].push(branch);
        }
        paths
    }

    /// The states after an edge with these roles.
    fn steps<'a>(&'a self, state: Concept, roles: &'a [Role]) -> impl Iterator<Item = Concept> + use<'a, 'p> {
        let transitions = self.program.universals[state.index()].iter();
        transitions.filter(|step| self.program.roles.any_implies(roles, step.0)).map(|step| step.1)
    }

    /// The states after going back up a branch, which is seen from the parent.
    fn back<'a>(&'a self, state: Concept, branch: &'a Branch) -> impl Iterator<Item = Concept> + use<'a, 'p> {
        let transitions = self.program.universals[state.index()].iter();
        transitions.filter(|step| self.program.roles.any_implies(&branch.roles, step.0.inverse())).map(|step| step.1)
    }

    fn next(&self, from: Configuration, round_trips: &mut RoundTrips, mut found: impl FnMut(Configuration)) {
        for &(role, to) in &self.edges[from.node as u32] {
            for state in self.steps(from.state, &[role]) {
                found(Configuration { node: to, state, is_below: from.is_below && to == from.node });
            }
        }
        for branch in &self.down[from.node] {
            for entry in self.steps(from.state, &branch.roles) {
                found(Configuration { node: branch.other, state: entry, is_below: true });
                let ends = round_trips.ends(self, (branch.other, entry));
                for state in ends.iter().flat_map(|&end| self.back(end, branch)) {
                    found(Configuration { state, ..from });
                }
            }
        }
        if from.is_below {
            return;
        }
        for branch in &self.up[from.node] {
            for state in self.steps(from.state, &branch.roles) {
                found(Configuration { node: branch.other, state, is_below: false });
            }
        }
    }

    /// The individuals that each individual reaches from the state `marker`.
    pub fn reach(&self, marker: Concept) -> Reach {
        let mut all: IndexSet<Configuration, RandomState> = IndexSet::default();
        let starts = self.nodes_of.iter().map(|&node| Configuration { node, state: marker, is_below: false });
        let starts: Vec<u32> = starts.map(|start| all.insert_full(start).0 as u32).collect();
        let mut successors = Lists::default();
        let mut round_trips = RoundTrips::default();
        let mut own = Vec::new();
        while let Some(&configuration) = all.get_index(successors.len()) {
            self.next(configuration, &mut round_trips, |next| own.push(all.insert_full(next).0 as u32));
            successors.push(own.drain(..));
        }
        Reach::new(&successors, starts.into_iter(), |number| {
            let Configuration { node, state, .. } = all[number as usize];
            if self.program.is_final(state) { &self.members[node as u32] } else { &[] }
        })
    }
}

/// A node that is not nominal, and the state in which a path comes down to it.
type Entry = (NodeId, Concept);

/// The states that a path can have at the node of an entry, without having gone above it or to a nominal node.
#[derive(Default)]
struct RoundTrips {
    ends: HashMap<Entry, Vec<Concept>>,
    seen: HashSet<(Entry, Concept)>,
    /// The entries of parents that go down to an entry, each with the number of the branch.
    callers: HashMap<Entry, Vec<(Entry, usize)>>,
}

impl RoundTrips {
    fn ends(&mut self, paths: &PathGraph<'_>, first: Entry) -> &[Concept] {
        let mut stack: SmallVec<[(Entry, Concept); 8]> = [(first, first.1)].into_iter().collect();
        while let Some((entry, state)) = stack.pop() {
            if !self.seen.insert((entry, state)) {
                continue;
            }
            self.ends.entry(entry).or_default().push(state);
            for &(caller, number) in self.callers.get(&entry).into_iter().flatten() {
                stack.extend(paths.back(state, &paths.down[caller.0][number]).map(|next| (caller, next)));
            }
            for &(role, _) in paths.edges[entry.0 as u32].iter().filter(|edge| edge.1 == entry.0) {
                stack.extend(paths.steps(state, &[role]).map(|next| (entry, next)));
            }
            for (number, branch) in paths.down[entry.0].iter().enumerate() {
                for below in paths.steps(state, &branch.roles).map(|next| (branch.other, next)) {
                    self.callers.entry(below).or_default().push((entry, number));
                    stack.push((below, below.1));
                    let ends = self.ends.get(&below).into_iter().flatten();
                    stack.extend(ends.flat_map(|&end| paths.back(end, branch)).map(|next| (entry, next)));
                }
            }
        }
        &self.ends[&first]
    }
}
