//! SPARQL queries and updates over asserted and inferred triples. Internal: use the `surnia` crate.
//!
//! The default graph holds every triple once. The named graphs are those of the input, and [`INFERRED_GRAPH`].

mod dataset;
mod limits;
mod matches;
mod on_store;
mod plan;
mod query;
mod table_index;
mod table_terms;
mod tables;
mod update;
mod workarounds;

pub use dataset::{MemoryDataset, Part, UpdateError, quad};
pub use limits::{Sender, check as check_limits};
pub use on_store::StoreView;
use oxigraph::model::NamedNodeRef;
pub use query::{Query, QueryError};
pub use tables::Tables;
pub use update::{Operation, Update};
pub use workarounds::interrupt::{Interruption, finished_by, heed_interruption, interruptible, interruption_flag};
pub use workarounds::scan::{Writers, graph as scan_graph};
pub use workarounds::spelling::respell;

/// The graph of the inferred triples.
pub const INFERRED_GRAPH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:surnia:inferred");

/// The graph that describes the store.
pub const META_GRAPH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:surnia:meta");
