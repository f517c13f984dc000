//! SPARQL queries and updates over asserted and inferred triples. Internal: use the `surnia` crate.
//!
//! The default graph holds every triple once. The named graphs are those of the input, and [`INFERRED_GRAPH`].
//!
//! There are two datasets: [`MemoryDataset`], and [`StoreView`] on an oxigraph store. The joins are ordered here, and
//! spareval evaluates all but the conjunctive queries in memory.

mod algebra;
mod dataset;
mod evaluate;
mod on_store;
mod options;
mod plan;
mod query;
mod update;
mod workarounds;

pub use dataset::{Difference, MemoryDataset, Quads, quad};
pub use on_store::StoreView;
pub use options::{Options, Trust, Visibility};
use oxigraph::model::NamedNodeRef;
pub use query::Query;
pub use update::{Load, Modify, Operation, UpdateError, parse_update};
pub use workarounds::scan::{Writers, scan_graph};
pub use workarounds::spelling::respell;

/// The graph of the inferred triples.
pub const INFERRED_GRAPH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:surnia:inferred");

/// The graph that describes the store.
pub const META_GRAPH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:surnia:meta");
