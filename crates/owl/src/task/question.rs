//! What an engine is compiled from once, and what it is then asked many times.

use roaring::RoaringBitmap;
use surnia_tables::{Cancellation, Graph};

use super::{Facts, Gap, Open, Signature};
use crate::taxonomy::Taxonomy;
use crate::{Factory, Node};

/// The logical content of an ontology.
#[derive(Clone, Default)]
pub struct Theory {
    /// The logical axioms.
    pub axioms: Vec<Node>,
    /// The plain assertions, as in [`Ontology::assertions`](crate::Ontology::assertions).
    pub assertions: Graph,
    /// Every individual of both, and those that are only declared.
    pub individuals: RoaringBitmap,
}

/// What is to be found out about a [`Theory`], besides whether it is consistent. It may name entities that the theory
/// lacks.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// The theory's factory. It may have grown since the last question.
    pub factory: &'a Factory,
    /// The class expressions to be classified, each once. The first two are `owl:Thing` and `owl:Nothing`.
    pub classes: &'a [Node],
    /// The classes from this index on are probes: they need only be compared with each other and with `owl:Nothing`,
    /// and no individual need be given one as a type. Without probes it is the length of `classes`.
    pub apart: usize,
    /// Pairs of class expressions. Is the first a subclass of the second?
    pub subsumptions: &'a [(Node, Node)],
    /// What is wanted about the individuals.
    pub facts: Facts,
    /// Is told the number of steps done, and of those in all.
    pub progress: Option<&'a (dyn Fn(u64, u64) + Sync)>,
    /// Stops the work.
    pub cancellation: &'a Cancellation,
}

impl Question<'_> {
    /// The classes and the sides of the subsumptions that are not named classes.
    pub fn expressions(&self) -> impl Iterator<Item = Node> {
        let sides = self.subsumptions.iter().flat_map(|&(sub, sup)| [sub, sup]);
        self.classes.iter().copied().chain(sides).filter(|node| !node.tag().is_leaf())
    }

    /// The individuals in its expressions.
    pub fn individuals(&self) -> RoaringBitmap {
        let mut signature = Signature::default();
        signature.add(self.expressions(), self.factory);
        signature.individuals
    }
}

/// A class expression to be placed among the classes of a consistent theory, which are already classified.
#[derive(Clone, Copy)]
pub struct Located<'a> {
    /// The theory's factory.
    pub factory: &'a Factory,
    /// The class expression.
    pub expression: Node,
    /// The named classes. The first two are `owl:Thing` and `owl:Nothing`.
    pub classes: &'a [Node],
    /// Their complete taxonomy, by their indexes.
    pub taxonomy: &'a Taxonomy,
    /// Whether the subclasses are wanted too.
    pub wants_subclasses: bool,
    /// Stops the work.
    pub cancellation: &'a Cancellation,
}

/// Where a class expression lies in a taxonomy. All of it is entailed, and without a gap nothing else is.
#[derive(Clone, Debug, Default)]
pub struct Location {
    /// Indexes of classes above or equivalent to it, `owl:Nothing` if it is unsatisfiable. The others are above these.
    pub superclasses: Vec<u32>,
    /// Indexes of classes below or equivalent to it. The others are below these.
    pub subclasses: Vec<u32>,
    /// Why something may be missing.
    pub gaps: Vec<Gap>,
    /// The questions that were given up.
    pub open: Vec<Open>,
    /// The number of satisfiability tests that were run.
    pub tests: u64,
}
