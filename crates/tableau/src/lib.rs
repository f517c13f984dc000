//! A tableau for SROIQ(D), the logic of OWL 2 DL. Internal: use the `surnia` crate.
//!
//! `docs/internals/tableau.md` describes the method.

mod concept;
mod engine;
mod graph;
mod horn;
mod label;
mod normalise;
mod program;
mod roles;
mod services;
mod witness;

pub use engine::Engine;
pub use services::{Bounds, Element, Link, Model, Successors, TOO_LARGE, model, solve};

/// Which optimisations are used. The answers are the same with any of them off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Restrictions on the left of an inclusion become rules, not disjunctions.
    pub absorption: bool,
    /// Large at-least restrictions are lowered where that changes nothing.
    pub small_counts: bool,
    /// What follows without a choice is worked out once for all tests.
    pub contexts: bool,
    /// A context is not told what would do nothing in it.
    pub withholding: bool,
    /// Models are first sought by contexts that make choices.
    pub guesses: bool,
    /// A node of the graph may stand in for a successor elsewhere.
    pub lending: bool,
    /// A node from an earlier test may stand in for a successor.
    pub caching: bool,
    /// A parent tries to take on what a stand-in asks of it.
    pub adoption: bool,
    /// A test starts from a finished model of the assertions.
    pub finished_base: bool,
    /// Before candidates are tested one by one, a model is sought that refutes many at once.
    pub wishes: bool,
    /// An asserted literal is replaced by the set of the values that the axioms do not tell from it, and a key whose
    /// values all differ is dropped.
    pub cells: bool,
    /// From this many individuals on, those that look alike are realized together.
    pub many_individuals: usize,
    /// The most assertions that are put into one graph. This is a limit, not an optimisation.
    pub largest_graph: u64,
    /// Individuals whose bounds do not meet go into graphs with only those that can affect them.
    pub islands: bool,
    /// The assertions of properties with chains are read off a graph, and not tested from each individual.
    pub paths: bool,
    /// A test that wakes more nodes and makes more jumps than this is put off until the others are done. At least 1.
    pub first_effort: u64,
    /// What all disjuncts imply is concluded before one is chosen.
    pub common_consequences: bool,
    /// A choice that fails for a successor is not tried for those that are interchangeable with it.
    pub symmetry: bool,
    /// A class that only refines one other class is not tested.
    pub refinements: bool,
}

impl Settings {
    /// The plain method.
    pub const PLAIN: Self = Self::all(false);

    const fn all(on: bool) -> Self {
        Self {
            absorption: on,
            small_counts: on,
            contexts: on,
            withholding: on,
            guesses: on,
            lending: on,
            caching: on,
            adoption: on,
            finished_base: on,
            wishes: on,
            cells: on,
            many_individuals: if on { 500 } else { usize::MAX },
            largest_graph: u64::MAX,
            islands: on,
            paths: on,
            first_effort: if on { 5000 } else { u64::MAX },
            common_consequences: on,
            symmetry: on,
            refinements: on,
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::all(true)
    }
}
