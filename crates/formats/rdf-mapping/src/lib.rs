//! The W3C's "OWL 2 Mapping to RDF Graphs" in both directions, with SWRL rules. Internal: use the `surnia` crate.
//!
//! Tables of assertions pass from one side to the other as they are, so an ABox is neither copied nor made into nodes.

mod bits;
mod read;
mod words;
mod write;

pub use read::{Context, Mapped, ONLY_ANNOTATES, Statements, find_axioms, from_rdf, from_rdf_for_reasoning};
pub use write::{Schema, to_rdf, to_schema};
