//! A node of the completion graph.

use std::ops::Range;
use std::sync::Arc;

use surnia_datatypes::ranges::{Datum, ValueSet};

use super::dependency::Dep;
use crate::concept::{Bound, Concept, Role};
use crate::horn::Summary;
use crate::label::Label;
use crate::witness::Witness;

pub type NodeId = usize;

/// Each edge is held at both its ends. One to a node that is gone is ignored.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub to: NodeId,
    pub role: Role,
    pub dep: Dep,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// The label holds what the parent demands, the *core*, and no rule is applied to it.
    #[default]
    Dormant,
    Awake,
    Merged(NodeId, Dep),
    Pruned,
}

/// What stands in for a dormant node, or was last tried for it.
#[derive(Clone, Debug)]
pub enum StandIn {
    Lender(NodeId),
    Cached(Arc<Witness>),
}

/// The part of a node that does not just grow.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub status: Status,
    /// The node stands for exactly one element, and is never copied.
    pub is_nominal: bool,
    /// The number of nodes merged into it.
    pub weight: u32,
    /// How many of `label`, `ors`, `at_least`, `children` and `borrowers` have been dealt with.
    pub done: usize,
    pub satisfied: usize,
    pub generated: usize,
    pub resolved: usize,
    pub recalled: usize,
    /// An at-most restriction calls for a decision.
    pub is_crowded: bool,
    /// Its successors stay dormant because it or an ancestor is blocked.
    pub is_suspended: bool,
    /// It was found not to be blocked, and has not changed since.
    pub is_cleared: bool,
    /// It must not stand in for another node.
    pub is_barred: bool,
    /// The hash of its core when it was woken.
    pub key: u64,
    /// What follows from the core, and the size of the label then.
    pub summary: Option<(Arc<Summary>, usize)>,
    pub stand_in: Option<StandIn>,
    /// The values that a data node may have, and the sizes of `label` and `pins` then.
    pub values: Option<(Arc<ValueSet>, [usize; 2])>,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub label: Label,
    /// By position in the label.
    pub deps: Vec<Dep>,
    pub edges: Vec<Edge>,
    /// The nodes that it has made.
    pub children: Vec<NodeId>,
    /// Nodes that share a group are different.
    pub groups: Vec<(u32, Dep)>,
    /// The label by kind, as far as it has been dealt with.
    pub ors: Vec<(Concept, Dep)>,
    pub at_least: Vec<(Bound, Dep)>,
    pub at_most: Vec<(Bound, Dep)>,
    pub universals: Vec<(Role, Concept, Dep)>,
    /// The dormant nodes that it has stood in for.
    pub borrowers: Vec<NodeId>,
    /// Values that a data node has been decided to have, or not to have.
    pub pins: Vec<(Datum, bool, Dep)>,
    pub state: State,
    pub parent: Option<NodeId>,
    pub depth: usize,
    /// The nodes that were made together with it, itself included.
    pub twins: Range<NodeId>,
    pub is_data: bool,
    /// When it was last woken.
    pub woken: u64,
    /// The epoch of its last snapshot.
    pub saved: u64,
    pub is_pending: bool,
    pub is_dirty: bool,
}

/// All that it takes to put a node back as it was.
#[derive(Clone, Default)]
pub struct Snapshot {
    lengths: [u32; 10],
    state: State,
}

impl Node {
    pub fn is_alive(&self) -> bool {
        matches!(self.state.status, Status::Dormant | Status::Awake)
    }

    pub fn is_awake(&self) -> bool {
        self.state.status == Status::Awake
    }

    pub fn is_dormant(&self) -> bool {
        self.state.status == Status::Dormant
    }

    pub fn is_child_of(&self, parent: NodeId) -> bool {
        self.parent == Some(parent) && !self.state.is_nominal
    }

    pub fn dep(&self, concept: Concept) -> Option<Dep> {
        self.label.position(concept).map(|position| self.deps[position])
    }

    /// Whether the concept is in the label, or follows from the core of a dormant node.
    pub fn has(&self, concept: Concept) -> bool {
        let follows = |(summary, _): &(Arc<Summary>, usize)| summary.witness.label.contains(concept);
        self.label.contains(concept) || self.state.summary.as_ref().is_some_and(follows)
    }

    pub fn snapshot(&self) -> Snapshot {
        let lengths = [
            self.label.len(),
            self.edges.len(),
            self.children.len(),
            self.groups.len(),
            self.ors.len(),
            self.at_least.len(),
            self.at_most.len(),
            self.universals.len(),
            self.borrowers.len(),
            self.pins.len(),
        ];
        Snapshot { lengths: lengths.map(|length| length as u32), state: self.state.clone() }
    }

    pub fn restore(&mut self, snapshot: Snapshot) {
        let [label, edges, children, groups, ors, at_least, at_most, universals, borrowers, pins] =
            snapshot.lengths.map(|length| length as usize);
        self.label.truncate(label);
        self.deps.truncate(label);
        self.edges.truncate(edges);
        self.children.truncate(children);
        self.groups.truncate(groups);
        self.ors.truncate(ors);
        self.at_least.truncate(at_least);
        self.at_most.truncate(at_most);
        self.universals.truncate(universals);
        self.borrowers.truncate(borrowers);
        self.pins.truncate(pins);
        self.state = snapshot.state;
    }
}
