//! OBO Graphs JSON. Internal: use the `surnia` crate.

mod axioms;
mod json;
mod meta;
mod names;
mod read;
mod write;
mod write_meta;

pub use read::read;
pub use write::{write, write_closure};
