//! The known and the possible subsumers of a class, or types of an individual.
//!
//! A class that is missing from the element's label in any model is not entailed. One that is there and depends on no
//! decision is. The others have to be tested.

use std::ops::Range;

use surnia_owl::Node;

use crate::concept::Concept;
use crate::graph::{Dep, Graph, NodeId};
use crate::label::Label;

/// The classes of a question, by their indexes.
pub struct Classes<'p> {
    pub concepts: &'p [Concept],
    pub nodes: &'p [Node],
    /// As [`Question::apart`](surnia_owl::task::Question::apart).
    pub apart: u32,
    /// By concept, as far as there is a class.
    indexes: Vec<u32>,
}

impl<'p> Classes<'p> {
    pub fn new(concepts: &'p [Concept], nodes: &'p [Node], apart: usize) -> Self {
        let mut indexes = vec![u32::MAX; concepts.iter().max().map_or(0, |last| last.index() as usize + 1)];
        for (index, concept) in (0..).zip(concepts) {
            indexes[concept.index() as usize] = index;
        }
        Self { concepts, nodes, apart: apart as u32, indexes }
    }

    /// The index of a concept, if it is one of the wanted classes.
    pub fn index(&self, concept: Concept, wanted: &Range<u32>) -> Option<u32> {
        self.indexes.get(concept.index() as usize).copied().filter(|index| wanted.contains(index))
    }

    /// The wanted classes in a label.
    pub fn in_label(&self, label: &Label, wanted: &Range<u32>) -> Vec<u32> {
        label.items().iter().filter_map(|&concept| self.index(concept, wanted)).collect()
    }

    pub fn concept(&self, class: u32) -> Concept {
        self.concepts[class as usize]
    }

    pub fn negations(&self, classes: &[u32]) -> Vec<Concept> {
        classes.iter().map(|&class| !self.concept(class)).collect()
    }
}

#[derive(Clone, Default)]
pub struct Candidates {
    pub known: Vec<u32>,
    pub possible: Vec<u32>,
}

impl Candidates {
    pub fn exactly(known: Vec<u32>) -> Self {
        Self { known, possible: Vec::new() }
    }

    /// Reads them off a model.
    pub fn of(graph: &Graph<'_>, node: NodeId, classes: &Classes<'_>, wanted: &Range<u32>) -> Self {
        let possible = classes.in_label(&graph.nodes[graph.representative(node)].label, wanted);
        let mut candidates = Self { known: Vec::new(), possible };
        candidates.accept_deterministic(graph, node, classes);
        candidates
    }

    /// Takes the classes that depend on no decision as known. The graph must have assumed nothing else.
    pub fn accept_deterministic(&mut self, graph: &Graph<'_>, node: NodeId, classes: &Classes<'_>) {
        let node = &graph.nodes[graph.deterministic_representative(node)];
        self.accept(|class| node.dep(classes.concept(class)) == Some(Dep::EMPTY));
    }

    pub fn accept(&mut self, mut is_known: impl FnMut(u32) -> bool) {
        self.known.extend(self.possible.extract_if(.., |class| is_known(*class)));
    }

    /// Drops the classes that the element is not in, in this model.
    pub fn refute(&mut self, graph: &Graph<'_>, node: NodeId, classes: &Classes<'_>) {
        self.refute_by_label(&graph.nodes[graph.representative(node)].label, classes);
    }

    pub fn refute_by_label(&mut self, label: &Label, classes: &Classes<'_>) {
        self.possible.retain(|&class| label.contains(classes.concept(class)));
    }
}
