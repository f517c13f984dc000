//! The fixpoint engine: the closure of a graph under a rule program. Internal: use the `surnia` crate.
//!
//! [`saturate`] specialises each rule to the schema, so that every atom reads one table: a bitmap for a class,
//! sorted pairs for a property. It gives each specialised rule the operator that fits its shape, runs them in
//! the order of their dependencies, and treats `owl:sameAs` by rewriting.
//!
//! [`plain::saturate`] does none of that. It is the definition that the tests hold the engine to.

mod atom;
mod clashes;
mod closure;
mod compiled;
mod database;
mod engine;
mod equality;
mod lists;
mod literals;
pub mod maintain;
mod operators;
pub mod plain;
pub mod portable;
mod schedule;
mod specialise;
pub mod stratified;
pub mod table;
mod views;

pub use clashes::{Clash, Merge};
pub use closure::{Closure, Differences, Options};
pub use engine::saturate;
pub use lists::{BrokenList, ListFault};
pub use literals::LiteralValues;
