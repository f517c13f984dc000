//! Partial evaluation of rules on a schema. What is left of a rule is instances whose atoms each read one table.
//!
//! A rule is split into a template, the schema gives that its rows, and each row leaves a residue. The bulk engine
//! does that lazily while the schema grows. A [`Specialiser`] does it once, for the incremental engine and the cluster.

mod auxiliary;
mod hierarchy;
mod instances;
mod lazy;
mod residue;
mod rows;
mod template;

use auxiliary::Auxiliaries;
pub use instances::{Instance, Instances, LongChains, Specialiser};
pub(crate) use lazy::{LazySpecialiser, Origin};
pub(crate) use residue::{residue, triple_of};
pub(crate) use rows::Schema;
pub(crate) use template::{Template, head_atom, unify_equated};
