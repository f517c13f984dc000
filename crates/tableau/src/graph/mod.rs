//! The completion graph of Horrocks, Kutz and Sattler, "The Even More Irresistible SROIQ" (2006): a model under
//! construction, with a trail to undo its changes.

mod at_most;
mod backjump;
mod blocking;
mod branch;
mod cache;
mod data;
mod dependency;
mod expand;
mod index;
mod keys;
mod merge;
mod node;
mod shared;
mod subset_blocking;
mod symmetry;
mod unexpanded;

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use surnia_datatypes::ranges::ValueSet;

pub use self::backjump::Mark;
pub use self::blocking::Block;
use self::branch::Decision;
pub use self::branch::Outcome;
pub use self::dependency::Dep;
use self::dependency::Dependencies;
use self::index::NodeIndex;
pub use self::node::{Blocker, Node, NodeId};
use self::node::{Snapshot, Status};
pub use self::shared::{Caches, Shared};
use crate::concept::Concept;
use crate::program::{Assertions, Program};

/// A clash is an error, which holds its dependency set.
pub type Step<T = ()> = Result<T, Dep>;

#[derive(Clone)]
pub struct Graph<'s> {
    shared: &'s Shared<'s>,
    program: &'s Program,
    /// The first nodes are the individuals.
    pub nodes: Vec<Node>,
    /// Nodes whose memory can be used again.
    spare: Vec<Node>,
    deps: Dependencies,
    search: SearchState,
    trail: Vec<(NodeId, Snapshot)>,
    /// The node of the last clash.
    clash_node: NodeId,
    /// Nodes with new concepts.
    pending: Vec<NodeId>,
    /// Nodes whose restrictions have to be looked at again.
    dirty: VecDeque<NodeId>,
    /// What holds for one test only.
    pub options: TestOptions,
    /// Whether a data range was taken to have enough values without proof.
    pub is_undecided: bool,
    /// Whether only nodes of this graph may be blockers, so that it describes the whole model.
    pub is_self_contained: bool,
    scratch: Vec<(usize, Concept)>,
}

/// How far the search has come, beside the nodes.
#[derive(Clone, Default)]
struct SearchState {
    /// Goes up with each mark and each undo. A node is saved on the trail once in an epoch.
    epoch: u64,
    expansions: u64,
    /// The number of the sets of pairwise different nodes.
    distinct_sets: u32,
    decisions: Vec<Decision>,
    /// How often assuming a concept has failed.
    failures: HashMap<Concept, u32>,
    /// A stack of the nodes that may call for a decision. Each entry names the one below, so old states are kept.
    agenda: Vec<(NodeId, Option<usize>)>,
    agenda_top: Option<usize>,
    /// The expanded nodes by the hash of their core, by their first concept, and by their blocking signature.
    index: NodeIndex,
    suspended: Vec<NodeId>,
    /// The data nodes that have a literal of an unknown datatype.
    unknown_literals: Vec<(Concept, NodeId)>,
}

#[derive(Clone, Default)]
pub struct TestOptions {
    /// The concepts that the search branches on first at a node. They steer it, and assume nothing.
    pub preferred: HashMap<NodeId, Vec<Concept>>,
    /// Preferred concepts that have failed at a high cost.
    abandoned: HashSet<Concept>,
    /// The values that a data node with [`Concept::MARK`] may have.
    pub marked_values: Option<ValueSet>,
    /// Picks the individuals that are merged where there is a choice, so that models differ.
    pub seed: u64,
}

/// A graph between two questions. Its decisions can no longer be undone.
pub struct SavedGraph {
    nodes: Vec<Node>,
    deps: Dependencies,
    search: SearchState,
}

impl<'s> Graph<'s> {
    pub fn new(shared: &'s Shared<'s>) -> Self {
        let empty = SavedGraph { nodes: Vec::new(), deps: Dependencies::default(), search: SearchState::default() };
        Self::resume(empty, shared)
    }

    pub fn resume(saved: SavedGraph, shared: &'s Shared<'s>) -> Self {
        Self {
            shared,
            program: shared.program,
            nodes: saved.nodes,
            spare: Vec::new(),
            deps: saved.deps,
            search: saved.search,
            trail: Vec::new(),
            clash_node: 0,
            pending: Vec::new(),
            dirty: VecDeque::new(),
            options: TestOptions::default(),
            is_undecided: false,
            is_self_contained: false,
            scratch: Vec::new(),
        }
    }

    /// No deterministic rule may be waiting, and no label may have an atom of a question.
    pub fn save(self) -> SavedGraph {
        debug_assert!(self.pending.is_empty() && self.dirty.is_empty());
        SavedGraph { nodes: self.nodes, deps: self.deps, search: self.search }
    }

    /// Enters assertions into an empty graph, and applies the deterministic rules. With nominals or keys, they must be
    /// those of the program.
    pub fn load(&mut self, assertions: &Assertions) -> Step {
        for _ in 0..assertions.count {
            let node = self.create(None);
            self.nodes[node].state.status = Status::Expanded;
            self.nodes[node].state.is_nominal = true;
            self.add(node, Concept::TOP, Dep::EMPTY)?;
            self.add(node, Concept::THING, Dep::EMPTY)?;
        }
        for &(individual, class) in &assertions.types {
            self.add(individual as usize, class, Dep::EMPTY)?;
        }
        for &(subject, role, object) in &assertions.edges {
            self.connect(subject as usize, role, object as usize, Dep::EMPTY)?;
        }
        for different in &assertions.different {
            let members: Vec<_> = different.iter().map(|&individual| (individual as usize, Dep::EMPTY)).collect();
            self.separate(&members)?;
        }
        for &(first, second) in &assertions.same {
            self.merge(first as usize, second as usize, Dep::EMPTY)?;
        }
        self.propagate()
    }

    /// Puts the nominals that only the question has on their individuals, in a graph in which no rule is waiting. Such
    /// an atom is the premise of no rule and occurs nowhere else yet, so there is nothing to apply.
    pub fn add_question_nominals(&mut self) {
        for &(individual, nominal) in &self.program.question_nominals {
            let (id, dep) = self.find(individual as usize);
            let node = &mut self.nodes[id];
            debug_assert_eq!(node.state.applied, node.label.len());
            node.label.insert(nominal);
            node.deps.push(dep);
            node.state.applied += 1;
        }
    }

    /// Adds an element of which only these concepts are known.
    pub fn add_root(&mut self, concept: Concept, others: &[Concept]) -> Step<NodeId> {
        let node = self.create(None);
        for concept in [concept, Concept::TOP, Concept::THING] {
            self.add(node, concept, Dep::EMPTY)?;
        }
        self.expand(node);
        for &other in others {
            self.add(node, other, Dep::EMPTY)?;
        }
        Ok(node)
    }

    /// Adds a concept to a node, or to the one that it has been merged into.
    pub fn assume(&mut self, node: NodeId, concept: Concept) -> Step {
        let (node, dep) = self.find(node);
        self.add(node, concept, dep)
    }

    pub fn assume_different(&mut self, first: NodeId, second: NodeId) -> Step {
        let both = [self.find(first), self.find(second)];
        self.separate(&both)
    }

    fn create(&mut self, parent: Option<NodeId>) -> NodeId {
        let id = self.nodes.len();
        let mut node = self.spare.pop().unwrap_or_default();
        node.restore(Snapshot::default());
        node.parent = parent;
        node.is_data = false;
        node.saved_in = self.search.epoch;
        node.siblings = 0..0;
        node.depth = 0;
        if let Some(parent) = parent {
            node.depth = self.nodes[parent].depth + 1;
            self.edit(parent).children.push(id);
        }
        self.nodes.push(node);
        id
    }

    fn clash<T>(&mut self, node: NodeId, deps: impl IntoIterator<Item = Dep>) -> Step<T> {
        self.clash_node = node;
        Err(self.deps.union_all(deps))
    }

    /// The root of the tree in which the last clash was.
    pub fn clash_root(&self) -> NodeId {
        let mut id = self.clash_node;
        while let Some(parent) = self.nodes.get(id).and_then(|node| node.parent) {
            id = parent;
        }
        id
    }

    fn mark_dirty(&mut self, node: NodeId) {
        if !self.nodes[node].is_dirty {
            self.nodes[node].is_dirty = true;
            self.dirty.push_back(node);
        }
    }
}
