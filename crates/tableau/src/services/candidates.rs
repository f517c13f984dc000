//! The classes that an element is known to be in, and those that it may be in.
//!
//! A class that is missing from the element's label in any model is not entailed. One that is there and rests on no
//! decision is. The others have to be tested.

use std::ops::Range;

use surnia_owl::Node;
use surnia_owl::task::Task;

use crate::concept::Concept;
use crate::graph::{Dep, Graph, NodeId};
use crate::program::Program;

/// Tells the classes of a task from their atoms.
pub struct Classes<'p> {
    pub concepts: &'p [Concept],
    pub nodes: &'p [Node],
    /// As [`Task::apart`].
    pub apart: u32,
    places: Vec<u32>,
}

impl<'p> Classes<'p> {
    pub fn new(program: &'p Program, task: Task<'p>) -> Self {
        let mut places = vec![u32::MAX; program.kinds.len() * 2];
        (0..).zip(&program.classes).for_each(|(place, class)| places[class.index() as usize] = place);
        Self { concepts: &program.classes, nodes: task.classes, apart: task.apart as u32, places }
    }

    pub fn place(&self, concept: Concept, wanted: &Range<u32>) -> Option<u32> {
        Some(self.places[concept.index() as usize]).filter(|place| wanted.contains(place))
    }

    pub fn negation(&self, place: u32) -> Concept {
        !self.concepts[place as usize]
    }
}

#[derive(Clone, Default)]
pub struct Candidates {
    pub known: Vec<u32>,
    pub open: Vec<u32>,
}

impl Candidates {
    /// Reads them off a model.
    pub fn of(graph: &Graph<'_>, node: NodeId, classes: &Classes<'_>, wanted: &Range<u32>) -> Self {
        let label = &graph.nodes[graph.locate(node).0].label;
        let open = label.items().iter().filter_map(|&concept| classes.place(concept, wanted)).collect();
        let mut candidates = Self { known: Vec::new(), open };
        candidates.confirm(graph, node, classes);
        candidates
    }

    /// Takes the classes that rest on no decision as known. The graph must have assumed nothing else.
    pub fn confirm(&mut self, graph: &Graph<'_>, node: NodeId, classes: &Classes<'_>) {
        let node = &graph.nodes[graph.certainly(node)];
        self.accept(|class| node.dep(classes.concepts[class as usize]) == Some(Dep::CERTAIN));
    }

    pub fn accept(&mut self, mut is_known: impl FnMut(u32) -> bool) {
        self.known.extend(self.open.extract_if(.., |class| is_known(*class)));
    }

    /// Drops the classes that the element is not in, in this model.
    pub fn refute(&mut self, graph: &Graph<'_>, node: NodeId, classes: &Classes<'_>) {
        let label = &graph.nodes[graph.locate(node).0].label;
        self.open.retain(|&class| label.contains(classes.concepts[class as usize]));
    }
}
