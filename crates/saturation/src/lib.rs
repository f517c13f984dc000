//! The fixpoint engine: the closure of a graph under a rule program. Internal: use the `surnia` crate.
//!
//! [`saturate`] specialises each rule to the schema, so that every atom reads one table: a bitmap for a class,
//! sorted pairs for a property. It gives each specialised rule the operator that fits its shape, runs them in
//! the order of their dependencies, and treats `owl:sameAs` by rewriting.
//!
//! [`plain::saturate`] does none of that. It is the definition that the tests hold the engine to.

mod atom;
mod bulk;
mod closure;
mod compiled;
pub mod incremental;
mod lists;
pub mod plain;
pub mod proof;
pub mod specialise;
pub mod stratified;
pub mod table;

pub use bulk::clashes::{Clash, Merge};
pub use bulk::{Saturation, saturate};
pub use closure::{Closure, Differences, Options};
pub use lists::{BrokenList, ListFault};
pub use surnia_tables::values::LiteralValues;
