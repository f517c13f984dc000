//! The completion graph: a model under construction, and the means to take steps back.

mod blocking;
mod cache;
mod counting;
mod data;
mod dependency;
mod dormant;
mod keys;
mod merge;
mod node;
mod propagate;
mod register;
mod search;
mod symmetry;

use std::collections::VecDeque;
use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use surnia_datatypes::ranges::ValueSet;
use surnia_tables::Cancellation;

pub use self::blocking::Block;
pub use self::cache::Cache;
pub use self::dependency::Dep;
use self::dependency::Dependencies;
pub use self::node::{Node, NodeId, StandIn};
use self::node::{Snapshot, Status};
use self::register::Register;
use self::search::Decision;
pub use self::search::Outcome;
use crate::Settings;
use crate::concept::Concept;
use crate::horn::Horn;
use crate::program::{Assertions, Program};

/// A clash is an error, which holds the decisions that it rests on.
pub type Step<T = ()> = Result<T, Dep>;

/// What all graphs for one task share.
pub struct Shared<'p> {
    pub program: &'p Program,
    pub settings: &'p Settings,
    pub horn: Horn<'p>,
    pub cache: Cache,
    /// By atom: what all disjuncts of a disjunction imply.
    common: Vec<OnceLock<Box<[Concept]>>>,
}

impl<'p> Shared<'p> {
    pub fn new(program: &'p Program, settings: &'p Settings, cancellation: &'p Cancellation) -> Self {
        let common = program.kinds.iter().map(|_| OnceLock::new()).collect();
        Self { program, settings, horn: Horn::new(program, settings, cancellation), cache: Cache::default(), common }
    }

    /// What follows without a choice from each of the disjuncts that can hold.
    fn common(&self, choice: Concept, parts: &[Concept]) -> &[Concept] {
        self.common[choice.number()].get_or_init(|| {
            let summaries = parts.iter().map(|&part| self.horn.summary(&[part, Concept::THING]));
            let mut possible = summaries.filter(|summary| !summary.clash);
            let Some(first) = possible.next() else { return [Concept::BOTTOM].into() };
            let mut common = first.witness.label.items().to_vec();
            possible.for_each(|other| common.retain(|&concept| other.witness.label.contains(concept)));
            common.into()
        })
    }
}

/// A point that the graph can go back to. No rule is waiting there.
#[derive(Clone, Copy)]
pub struct Mark {
    pub nodes: usize,
    trail: usize,
    deps: usize,
    decisions: usize,
    agenda: usize,
    top: Option<usize>,
    groups: u32,
    register: usize,
    suspended: usize,
    unknown: usize,
}

#[derive(Clone)]
pub struct Graph<'s> {
    shared: &'s Shared<'s>,
    program: &'s Program,
    /// The first nodes are the individuals.
    pub nodes: Vec<Node>,
    /// Nodes whose memory can be used again.
    spare: Vec<Node>,
    deps: Dependencies,
    groups: u32,

    trail: Vec<(NodeId, Snapshot)>,
    epoch: u64,
    wakings: u64,
    decisions: Vec<Decision>,
    /// By atom: how often assuming it has failed.
    failures: Vec<u32>,
    /// The node of the last clash.
    focus: NodeId,

    /// Nodes with new concepts.
    pending: Vec<NodeId>,
    /// Nodes whose restrictions have to be looked at again.
    dirty: VecDeque<NodeId>,
    /// A stack of the nodes that may call for a decision. Each entry names the one below, so old states are kept.
    agenda: Vec<(NodeId, Option<usize>)>,
    top: Option<usize>,

    /// The awake nodes by the hash of their core, by their first concept, and by their signature for blocking.
    register: Register,
    suspended: Vec<NodeId>,
    /// The data nodes that have a literal of an unknown datatype.
    unknown: Vec<(Concept, NodeId)>,

    /// Concepts to assume of a node before anything else is decided about it.
    pub wishes: HashMap<NodeId, Vec<Concept>>,
    given_up: HashSet<Concept>,
    /// The values that a data node with [`Concept::MARK`] may have.
    pub marked_values: Option<ValueSet>,
    /// Whether a data range was taken to have enough values without proof.
    pub undecided: bool,
    /// Whether only nodes of this graph may stand in for others.
    pub is_explicit: bool,
    /// Picks the individuals that are merged where there is a choice, so that models differ.
    pub variety: u64,
    scratch: Vec<(usize, Concept)>,
}

impl<'s> Graph<'s> {
    pub fn new(shared: &'s Shared<'s>) -> Self {
        Self {
            shared,
            program: shared.program,
            nodes: Vec::new(),
            spare: Vec::new(),
            deps: Dependencies::default(),
            groups: 0,
            trail: Vec::new(),
            epoch: 0,
            wakings: 0,
            decisions: Vec::new(),
            failures: vec![0; shared.program.kinds.len() * 2],
            focus: 0,
            pending: Vec::new(),
            dirty: VecDeque::new(),
            agenda: Vec::new(),
            top: None,
            register: Register::default(),
            suspended: Vec::new(),
            unknown: Vec::new(),
            wishes: HashMap::default(),
            given_up: HashSet::default(),
            marked_values: None,
            undecided: false,
            is_explicit: false,
            variety: 0,
            scratch: Vec::new(),
        }
    }

    /// Enters assertions into an empty graph, and draws the conclusions that take no decision. With nominals or keys,
    /// they must be those of the program.
    pub fn load(&mut self, assertions: &Assertions) -> Step {
        for _ in 0..assertions.count {
            let node = self.create(None, false);
            let state = &mut self.nodes[node].state;
            (state.status, state.is_nominal) = (Status::Awake, true);
            self.add(node, Concept::TOP, Dep::CERTAIN)?;
            self.add(node, Concept::THING, Dep::CERTAIN)?;
        }
        for &(individual, class) in &assertions.types {
            self.add(individual as usize, class, Dep::CERTAIN)?;
        }
        for &(subject, role, object) in &assertions.edges {
            self.connect(subject as usize, role, object as usize, Dep::CERTAIN)?;
        }
        for all in &assertions.different {
            self.separate(&all.iter().map(|&individual| (individual as usize, Dep::CERTAIN)).collect::<Vec<_>>())?;
        }
        for &(first, second) in &assertions.same {
            self.identify(first as usize, second as usize, Dep::CERTAIN)?;
        }
        self.propagate()
    }

    /// Adds an element about which only this is known.
    pub fn root(&mut self, concept: Concept) -> Step<NodeId> {
        let node = self.create(None, false);
        for concept in [concept, Concept::TOP, Concept::THING] {
            self.add(node, concept, Dep::CERTAIN)?;
        }
        self.wake(node);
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

    fn create(&mut self, parent: Option<NodeId>, is_data: bool) -> NodeId {
        let mut node = self.spare.pop().unwrap_or_default();
        node.restore(Snapshot::default());
        (node.parent, node.is_data, node.saved, node.twins) = (parent, is_data, self.epoch, 0..0);
        node.depth = parent.map_or(0, |parent| self.nodes[parent].depth + 1);
        let id = self.nodes.len();
        parent.inspect(|&parent| self.edit(parent).children.push(id));
        self.nodes.push(node);
        id
    }

    /// A node that is about to change.
    #[inline]
    fn edit(&mut self, id: NodeId) -> &mut Node {
        let node = &mut self.nodes[id];
        if node.saved != self.epoch {
            node.saved = self.epoch;
            self.trail.push((id, node.snapshot()));
        }
        node
    }

    pub fn mark(&mut self) -> Mark {
        self.epoch += 1;
        Mark {
            nodes: self.nodes.len(),
            trail: self.trail.len(),
            deps: self.deps.len(),
            decisions: self.decisions.len(),
            agenda: self.agenda.len(),
            top: self.top,
            groups: self.groups,
            register: self.register.len(),
            suspended: self.suspended.len(),
            unknown: self.unknown.len(),
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.epoch += 1;
        for node in self.pending.drain(..).chain(self.dirty.drain(..)) {
            (self.nodes[node].is_pending, self.nodes[node].is_dirty) = (false, false);
        }
        self.spare.extend(self.nodes.drain(mark.nodes..));
        for (node, snapshot) in self.trail.drain(mark.trail..).rev().filter(|entry| entry.0 < mark.nodes) {
            self.nodes[node].restore(snapshot);
        }
        self.register.truncate(mark.register);
        self.deps.truncate(mark.deps);
        self.decisions.truncate(mark.decisions);
        self.agenda.truncate(mark.agenda);
        self.suspended.truncate(mark.suspended);
        self.unknown.truncate(mark.unknown);
        (self.top, self.groups) = (mark.top, mark.groups);
    }

    /// Goes back to where a test began.
    pub fn end_test(&mut self, mark: Mark) {
        self.undo(mark);
        self.wishes.clear();
        self.given_up.clear();
        (self.marked_values, self.undecided, self.variety) = (None, false, 0);
    }

    /// The older nodes that have changed since the mark, some more than once.
    pub fn changed(&self, mark: Mark) -> impl Iterator<Item = NodeId> {
        self.trail[mark.trail..].iter().map(|entry| entry.0).filter(move |&node| node < mark.nodes)
    }

    /// The node that this one has been merged into, and whether that is certain.
    pub fn locate(&self, mut node: NodeId) -> (NodeId, bool) {
        let mut is_certain = true;
        while let Status::Merged(into, dep) = self.nodes[node].state.status {
            (node, is_certain) = (into, is_certain && dep == Dep::CERTAIN);
        }
        (node, is_certain)
    }

    /// The last node that this one has certainly been merged into.
    pub fn certainly(&self, mut node: NodeId) -> NodeId {
        while let Status::Merged(into, Dep::CERTAIN) = self.nodes[node].state.status {
            node = into;
        }
        node
    }

    fn find(&mut self, mut node: NodeId) -> (NodeId, Dep) {
        let mut all = Dep::CERTAIN;
        while let Status::Merged(into, dep) = self.nodes[node].state.status {
            (node, all) = (into, self.deps.union(all, dep));
        }
        (node, all)
    }

    fn clash<T>(&mut self, node: NodeId, deps: impl IntoIterator<Item = Dep>) -> Step<T> {
        self.focus = node;
        Err(self.deps.union_all(deps))
    }

    /// The node of the last clash.
    pub fn focus(&self) -> NodeId {
        self.focus
    }

    fn soil(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.nodes[node].is_dirty, true) {
            self.dirty.push_back(node);
        }
    }

    /// Puts the nodes around one on top of the agenda, the nearest last. A test that fails mostly does so there.
    pub fn list_around(&mut self, node: NodeId) {
        const NEAR: usize = 32;
        let (mut near, mut next) = (vec![self.locate(node).0], 0);
        while let Some(&node) = near.get(next) {
            next += 1;
            for edge in self.nodes[node].edges.iter().take(NEAR) {
                let state = &self.nodes[edge.to].state;
                if near.len() < NEAR && state.is_nominal && state.status == Status::Awake && !near.contains(&edge.to) {
                    near.push(edge.to);
                }
            }
        }
        near.into_iter().rev().for_each(|node| self.list(node));
    }

    /// Puts a node on top of the agenda.
    pub fn list(&mut self, node: NodeId) {
        if self.top.is_none_or(|top| self.agenda[top].0 != node) {
            self.agenda.push((node, self.top));
            self.top = Some(self.agenda.len() - 1);
        }
    }
}
