//! Stratified Datalog with expressions and aggregates: the evaluator of users' rules, on a set of triples.
//!
//! It knows nothing of OWL, but that a literal stands for its value and that an aggregate counts the names of one
//! individual once. An [`Evaluator`] is given facts, and runs its active rules to their fixpoint. Negations and
//! aggregates read a frozen copy of the facts, so each run is monotone and its result does not depend on any order.

mod aggregate;
mod compute;
mod evaluator;
mod facts;
mod growth;
mod join;
mod parts;
mod plan;
mod reason;

pub use evaluator::{Evaluator, Stop};
pub(crate) use facts::Facts;
pub use facts::Tables;
pub use growth::Excess;
pub use join::Failure;
pub use reason::{Checked, Reason};
