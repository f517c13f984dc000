//! The reasoner. Internal: use the `surnia` crate.
//!
//! A [`KnowledgeBase`] owns an ontology, takes edits and questions, and keeps what it has computed. It gives a question
//! to a [`Solver`], which routes it to the engines. All that they find is entailed, whatever the input is. They claim
//! to have found everything only where no gap is reported.

mod closure;
mod encoding;
mod expressions;
mod goal;
pub mod incremental;
pub mod justify;
pub mod knowledge_base;
pub mod literals;
mod premise;
pub mod proof;
mod reading;
mod routing;
pub mod rules;
mod services;
pub mod sketch;
mod swrl;

pub use closure::{DIFFERENCES_CUT_SHORT, Outcome, Request, program};
pub use encoding::{AliasedTable, Encoding, KeyGuard, Puns};
pub use expressions::{Expressions, is_fresh};
pub use goal::{Goal, Kind, Ruleset};
pub use knowledge_base::KnowledgeBase;
pub use premise::Premise;
pub use reading::Remark;
pub use routing::materialize::{MOST_ASSERTIONS, materialize};
pub use routing::thresholds::Thresholds;
pub use routing::{Engine, Inconsistent, Solver, Work};
pub use services::classify::Classification;
pub use services::coherence::{Empty, with_causes};
pub use services::edges::Edges;
pub use services::entailment::{Claim, Entailment, unasked_axiom};
pub use services::hierarchy::{Extent, Hierarchy};
pub use services::order::with_top_and_bottom;
pub use services::realize::Realization;
pub use services::relatives::Relatives;
pub use surnia_saturation::{BrokenList, Clash, ListFault, Merge};
pub use surnia_tableau::{Element, Model};
