//! Picks the engines for a task, and says how complete their answer is. Internal: use the `surnia` crate.
//!
//! A [`Solver`] answers questions about axioms, and [`materialize`] infers triples. All that they find is entailed,
//! whatever the input is. They claim to have found everything only where no gap is reported.

mod breaches;
mod classify;
mod closure;
mod coherence;
pub mod derive;
mod edges;
mod encoding;
mod entailment;
mod expressions;
mod goal;
mod hierarchy;
pub mod incremental;
pub mod justify;
pub mod literals;
mod order;
mod premise;
mod properties;
mod reading;
mod rl;
mod route;
pub mod rules;
pub mod sketch;
mod solver;
mod swrl;
mod thresholds;

pub use classify::{Classification, Relatives};
pub use closure::{DIFFERENCES_CUT_SHORT, Outcome, Request, program};
pub use coherence::{Empty, with_causes};
pub use edges::Edges;
pub use encoding::{AliasedTable, Encoding, KeyGuard, Puns};
pub use entailment::{Claim, Entailment, unasked_axiom};
pub use expressions::{Expressions, is_fresh};
pub use goal::{Goal, Kind, Ruleset};
pub use hierarchy::{Extent, Hierarchy};
pub use premise::Premise;
pub use reading::Remark;
pub use route::{MOST_ASSERTIONS, materialize};
pub use solver::{Engine, Inconsistent, Solver, Work};
pub use surnia_saturation::{BrokenList, Clash, ListFault, Merge};
pub use surnia_tableau::{Element, Model};
pub use thresholds::Thresholds;
