//! The rule language: its parser and its checks. Internal: use the `surnia` crate.
//!
//! It knows nothing of storage. `docs/reference/rules.md` describes the language. One parser reads all files into
//! [`Rule`]s. A [`Program`] of built-in rules must be specialisable to a schema. Users' [`Rules`] may also negate, compute
//! and aggregate, and must be stratified.

mod equality;
mod function;
mod parser;
mod program;
mod rule;
mod safety;
mod specialisable;
mod strata;

pub use function::{Aggregator, Function};
pub use program::{MOST_BYTES, Program, Rules, Source, parse};
pub use rule::{Aggregate, Condition, Expression, Pattern, Position, Rule};
pub use safety::{Unsafe, resolve_bindings};
pub use strata::Dependencies;
pub use surnia_datatypes::DatatypeMap;
pub use surnia_tables::join::{Term, Variable};
