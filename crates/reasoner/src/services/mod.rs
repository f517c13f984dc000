//! The reasoning services. Each reduces its question to tasks for the [`Solver`](crate::Solver).

pub mod classify;
pub mod coherence;
pub mod edges;
pub mod entailment;
pub mod hierarchy;
pub mod order;
pub(crate) mod properties;
pub mod realize;
pub mod relatives;
