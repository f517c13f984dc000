//! Picks the engines for a task, and says how complete their answer is. Internal: use the `surnia` crate.
//!
//! A [`Solver`] answers questions about axioms, and [`materialize`] infers triples. All that they find is entailed,
//! whatever the input is. They claim to have found everything only where no gap is reported.

mod classify;
mod coherence;
pub mod conclude;
mod edges;
mod entailment;
mod expand;
mod expressions;
mod goal;
mod hierarchy;
pub mod literals;
pub mod live;
mod materialize;
mod obstacles;
mod order;
mod premise;
mod properties;
mod regularity;
mod restrictions;
mod route;
mod rules;
mod select;
pub mod sketch;
mod solver;
mod spelling;
mod swrl;
pub mod taxonomy;
mod usage;

pub use classify::{Classification, Relatives};
pub use coherence::{Empty, with_causes};
pub use edges::Edges;
pub use entailment::{Claim, Entailment};
pub use expressions::{Expressions, is_fresh};
pub use goal::{Goal, Kind, Ruleset};
pub use hierarchy::{Extent, Hierarchy};
pub use materialize::{Gap, Outcome, Request, premises, program};
pub use obstacles::{Obstacle, obstacle};
pub use premise::Premise;
pub use regularity::{Breach, Dependencies};
pub use route::{Logic, MOST_ASSERTIONS, materialize};
pub use solver::{Engine, Inconsistent, Solver, Work};
pub use surnia_saturation::{BrokenList, Clash, ListFault, Merge};
pub use surnia_tableau::{Element, Model};
