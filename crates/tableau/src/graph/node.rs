//! A node of the completion graph.

use std::ops::Range;
use std::sync::Arc;

use surnia_datatypes::ranges::{Datum, ValueSet};

use super::dependency::Dep;
use crate::concept::{Bound, Concept, Role};
use crate::label::Label;
use crate::pseudo_model::PseudoModel;
use crate::saturation::Summary;

pub type NodeId = usize;

/// Each edge is held at both its ends. One to a node that is merged or pruned is ignored.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub to: NodeId,
    pub role: Role,
    pub dep: Dep,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// The label holds what the parent puts there, the *core*, and no rule is applied to it.
    #[default]
    Unexpanded,
    Expanded,
    Merged(NodeId, Dep),
    Pruned,
}

/// The [subset blocker](super::subset_blocking) of an unexpanded node, or the one that was last tried for it.
#[derive(Clone, Debug)]
pub enum Blocker {
    Node(NodeId),
    Cached(Arc<PseudoModel>),
}

/// A data node has a value, or does not have it.
#[derive(Clone, Debug)]
pub struct ValueDecision {
    pub value: Datum,
    pub holds: bool,
    pub dep: Dep,
}

/// The values that a data node may have, by so many of its concepts and of its value decisions.
#[derive(Clone, Debug)]
pub struct CheckedValues {
    pub values: Arc<ValueSet>,
    pub concepts: usize,
    pub decisions: usize,
}

/// The part of a node that does not just grow.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub status: Status,
    /// The node stands for exactly one element, and is never copied.
    pub is_nominal: bool,
    /// The number of nodes merged into it.
    pub merged_nodes: u32,
    /// How many concepts of the label have had their rules applied.
    pub applied: usize,
    /// How many of the first disjunctions are satisfied.
    pub satisfied: usize,
    /// How many at-least restrictions have their successors.
    pub generated: usize,
    /// How many children are expanded, blocked or suspended.
    pub children_done: usize,
    /// How many of [`Node::blocked`] were looked at again after the last change.
    pub blocked_revisited: usize,
    /// An at-most restriction calls for a decision.
    pub must_merge: bool,
    /// Its successors stay unexpanded, because it or an ancestor seems to be pairwise blocked.
    pub is_suspended: bool,
    /// It was found not to be pairwise blocked, and has not changed since.
    pub is_known_unblocked: bool,
    /// It was found to be pairwise blocked, and must not be a subset blocker.
    pub is_pairwise_blocked: bool,
    /// The hash of its label when it was expanded.
    pub core_hash: u64,
    /// What follows from the core, and the size of the label then.
    pub summary: Option<(Arc<Summary>, usize)>,
    pub blocker: Option<Blocker>,
    pub values: Option<CheckedValues>,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub label: Label,
    /// By position in the label.
    pub deps: Vec<Dep>,
    pub edges: Vec<Edge>,
    /// The nodes that it has generated.
    pub children: Vec<NodeId>,
    /// The inequality relation: nodes that share a set are different.
    pub distinct_sets: Vec<(u32, Dep)>,
    /// This and the next three: the applied part of the label, by kind.
    pub disjunctions: Vec<(Concept, Dep)>,
    pub at_least: Vec<(Bound, Dep)>,
    pub at_most: Vec<(Bound, Dep)>,
    pub universals: Vec<(Role, Concept, Dep)>,
    /// The nodes whose subset blocker it is or was.
    pub blocked: Vec<NodeId>,
    pub value_decisions: Vec<ValueDecision>,
    pub state: State,
    pub parent: Option<NodeId>,
    pub depth: usize,
    /// The nodes that the same at-least restriction has generated, itself included.
    pub siblings: Range<NodeId>,
    pub is_data: bool,
    /// When it was last expanded.
    pub expanded_at: u64,
    /// The epoch of its last snapshot.
    pub saved_in: u64,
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
        matches!(self.state.status, Status::Unexpanded | Status::Expanded)
    }

    pub fn is_expanded(&self) -> bool {
        self.state.status == Status::Expanded
    }

    pub fn is_unexpanded(&self) -> bool {
        self.state.status == Status::Unexpanded
    }

    pub fn is_child_of(&self, parent: NodeId) -> bool {
        self.parent == Some(parent) && !self.state.is_nominal
    }

    /// Its subset blocker, if that is a node of the graph.
    pub fn blocking_node(&self) -> Option<NodeId> {
        match self.state.blocker {
            Some(Blocker::Node(blocker)) => Some(blocker),
            _ => None,
        }
    }

    /// The concepts of the label, each with its dependency set.
    pub fn concepts(&self) -> impl Iterator<Item = (Concept, Dep)> {
        self.label.items().iter().copied().zip(self.deps.iter().copied())
    }

    pub fn dep(&self, concept: Concept) -> Option<Dep> {
        self.label.position(concept).map(|position| self.deps[position])
    }

    /// Whether the concept is in the label, or follows from the core of an unexpanded node.
    pub fn has(&self, concept: Concept) -> bool {
        let follows = |(summary, _): &(Arc<Summary>, usize)| summary.model.label.contains(concept);
        self.label.contains(concept) || self.state.summary.as_ref().is_some_and(follows)
    }

    pub fn snapshot(&self) -> Snapshot {
        let lengths = [
            self.label.len(),
            self.edges.len(),
            self.children.len(),
            self.distinct_sets.len(),
            self.disjunctions.len(),
            self.at_least.len(),
            self.at_most.len(),
            self.universals.len(),
            self.blocked.len(),
            self.value_decisions.len(),
        ];
        Snapshot { lengths: lengths.map(|length| length as u32), state: self.state.clone() }
    }

    pub fn restore(&mut self, snapshot: Snapshot) {
        let [label, edges, children, distinct_sets, disjunctions, at_least, at_most, universals, blocked, decisions] =
            snapshot.lengths.map(|length| length as usize);
        self.label.truncate(label);
        self.deps.truncate(label);
        self.edges.truncate(edges);
        self.children.truncate(children);
        self.distinct_sets.truncate(distinct_sets);
        self.disjunctions.truncate(disjunctions);
        self.at_least.truncate(at_least);
        self.at_most.truncate(at_most);
        self.universals.truncate(universals);
        self.blocked.truncate(blocked);
        self.value_decisions.truncate(decisions);
        self.state = snapshot.state;
    }
}
