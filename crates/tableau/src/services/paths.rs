//! Follows the automaton of a property through a finished graph, from all individuals at once.
//!
//! The edges that rest on no decision are in every model, so their paths give a **lower bound** on the property's
//! assertions. The paths of one model give an **upper bound**. In that model each dormant or blocked node is a copy of
//! another, so a path that goes down into a copy must come back up to the same parent. [`Returns`] sums such trips up,
//! as in context-free reachability. A path that enters a tree from a nominal node may be in any copy, and can go up to
//! the parent of any.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use smallvec::SmallVec;
use surnia_tables::Lists;

use super::reach::Reach;
use crate::concept::{Concept, Role};
use crate::graph::{Block, Dep, Graph, NodeId, StandIn};
use crate::program::Program;

/// An edge between a parent and a child, seen from one end. The roles lead away from that end.
#[derive(Clone)]
struct Branch {
    other: NodeId,
    roles: SmallVec<[Role; 2]>,
}

/// A graph to walk on.
pub struct Map<'p> {
    program: &'p Program,
    /// The node of each individual, and the individuals of each node.
    homes: Vec<NodeId>,
    members: Lists<u32>,
    /// The edges that are no branches.
    edges: Lists<(Role, NodeId)>,
    /// To the node that each child is a copy of, and from there to each such parent.
    down: Vec<Vec<Branch>>,
    up: Vec<Vec<Branch>>,
}

/// A node, a state, and whether the path has gone down a branch since it was last at a nominal node.
type Place = (NodeId, Concept, bool);

impl<'p> Map<'p> {
    fn new(program: &'p Program, count: usize, homes: Vec<NodeId>, edges: &[(u32, (Role, NodeId))]) -> Self {
        let members = Lists::new(count, &homes.iter().map(|&home| home as u32).zip(0..).collect::<Vec<_>>());
        let (down, up) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        Self { program, homes, members, edges: Lists::sets(count, edges), down, up }
    }

    pub fn certain(program: &'p Program, graph: &Graph<'_>, individuals: usize) -> Self {
        let mut edges = Vec::new();
        for (id, node) in graph.nodes.iter().enumerate().filter(|(_, node)| !node.is_data) {
            let certain = node.edges.iter().filter(|edge| edge.dep == Dep::CERTAIN && !graph.nodes[edge.to].is_data);
            edges.extend(certain.map(|edge| (graph.certainly(id) as u32, (edge.role, graph.certainly(edge.to)))));
        }
        Self::new(program, graph.nodes.len(), (0..individuals).map(|id| graph.certainly(id)).collect(), &edges)
    }

    /// Only nodes of the graph may stand in for others.
    pub fn of_model(program: &'p Program, graph: &Graph<'_>, individuals: usize) -> Self {
        let (blocks, mut edges, mut branches) = (graph.blockers(), Vec::new(), Vec::new());
        let is_element = |id: NodeId| graph.nodes[id].is_alive() && !graph.nodes[id].is_data;
        for (id, node) in graph.nodes.iter().enumerate().filter(|&(id, _)| is_element(id)) {
            let parent = node.parent.filter(|_| !node.state.is_nominal);
            let others = node.edges.iter().filter(|edge| is_element(edge.to) && Some(edge.to) != parent);
            let others = others.filter(|edge| !graph.nodes[edge.to].is_child_of(id));
            edges.extend(others.map(|edge| (id as u32, (edge.role, edge.to))));
            let original = match (&node.state.stand_in, blocks[id]) {
                (&Some(StandIn::Lender(lender)), _) => lender,
                (_, Some(Block::By(blocker))) if node.state.is_barred => blocker,
                _ => id,
            };
            let roles = node.edges.iter().filter(|edge| Some(edge.to) == parent).map(|edge| edge.role);
            branches.extend(parent.map(|parent| (original, Branch { other: parent, roles: roles.collect() })));
        }
        let mut map =
            Self::new(program, graph.nodes.len(), (0..individuals).map(|id| graph.locate(id).0).collect(), &edges);
        for (child, branch) in branches {
            map.down[branch.other]
                .push(Branch { other: child, roles: branch.roles.iter().map(|role| role.inverse()).collect() });
            map.up[child].push(branch);
        }
        map
    }

    /// The states after an edge with these roles.
    fn steps<'a>(&'a self, state: Concept, roles: &'a [Role]) -> impl Iterator<Item = Concept> + use<'a, 'p> {
        let moves = self.program.universals[state.index()].iter();
        moves.filter(|step| self.program.roles.any_implies(roles, step.0)).map(|step| step.1)
    }

    /// The states after going back up a branch, which is seen from the parent.
    fn back<'a>(&'a self, state: Concept, branch: &'a Branch) -> impl Iterator<Item = Concept> + use<'a, 'p> {
        let moves = self.program.universals[state.index()].iter();
        moves.filter(|step| self.program.roles.any_implies(&branch.roles, step.0.inverse())).map(|step| step.1)
    }

    fn next(&self, (node, state, is_below): Place, returns: &mut Returns, mut found: impl FnMut(Place)) {
        for &(role, to) in &self.edges[node as u32] {
            self.steps(state, &[role]).for_each(|next| found((to, next, is_below && to == node)));
        }
        for branch in &self.down[node] {
            for entry in self.steps(state, &branch.roles) {
                found((branch.other, entry, true));
                for &end in returns.ends(self, (branch.other, entry)) {
                    self.back(end, branch).for_each(|next| found((node, next, is_below)));
                }
            }
        }
        for branch in self.up[node].iter().filter(|_| !is_below) {
            self.steps(state, &branch.roles).for_each(|next| found((branch.other, next, false)));
        }
    }

    /// The individuals that each individual reaches from the state `marker`.
    pub fn reach(&self, marker: Concept) -> Reach {
        let mut places: IndexSet<Place, RandomState> = IndexSet::default();
        let starts: Vec<u32> =
            self.homes.iter().map(|&home| places.insert_full((home, marker, false)).0 as u32).collect();
        let (mut successors, mut returns, mut own) = (Lists::default(), Returns::default(), Vec::new());
        while let Some(&place) = places.get_index(successors.len()) {
            self.next(place, &mut returns, |next| own.push(places.insert_full(next).0 as u32));
            successors.push(own.drain(..));
        }
        Reach::new(&successors, starts.into_iter(), |place| match places[place as usize] {
            (node, state, _) if self.program.is_final(state) => &self.members[node as u32],
            _ => &[],
        })
    }
}

/// A node that is not nominal, and the state in which a path comes down to it.
type Entry = (NodeId, Concept);

/// The states that a path can have at the node of an entry, without having gone above it or to a nominal node.
#[derive(Default)]
struct Returns {
    ends: HashMap<Entry, Vec<Concept>>,
    seen: HashSet<(Entry, Concept)>,
    /// The entries of parents that go down to an entry, each with the number of the branch.
    callers: HashMap<Entry, Vec<(Entry, usize)>>,
}

impl Returns {
    fn ends(&mut self, map: &Map<'_>, first: Entry) -> &[Concept] {
        let mut stack: SmallVec<[(Entry, Concept); 8]> = [(first, first.1)].into_iter().collect();
        while let Some((entry, state)) = stack.pop() {
            if !self.seen.insert((entry, state)) {
                continue;
            }
            self.ends.entry(entry).or_default().push(state);
            for &(caller, number) in self.callers.get(&entry).into_iter().flatten() {
                stack.extend(map.back(state, &map.down[caller.0][number]).map(|next| (caller, next)));
            }
            for &(role, _) in map.edges[entry.0 as u32].iter().filter(|edge| edge.1 == entry.0) {
                stack.extend(map.steps(state, &[role]).map(|next| (entry, next)));
            }
            for (number, branch) in map.down[entry.0].iter().enumerate() {
                for below in map.steps(state, &branch.roles).map(|next| (branch.other, next)) {
                    self.callers.entry(below).or_default().push((entry, number));
                    stack.push((below, below.1));
                    let ends = self.ends.get(&below).into_iter().flatten();
                    stack.extend(ends.flat_map(|&end| map.back(end, branch)).map(|next| (entry, next)));
                }
            }
        }
        &self.ends[&first]
    }
}
