//! Loading, write-back and SPARQL on oxigraph. Internal: use the `surnia` crate.

#[cfg(feature = "rocksdb")]
mod directory;
mod error;
mod layout;
pub mod live;
mod load;
mod query;
mod scan;
mod spelling;
mod write_back;

#[cfg(feature = "rocksdb")]
pub use directory::{Access, Directory};
pub use error::StoreError;
pub use layout::{INFERRED_GRAPH, META_GRAPH, Record, RecordedGap, State};
pub use load::load;
pub use query::{Query, QueryError, Sender, StoreView, Tables, check_limits};
pub use scan::Writers;
pub use spelling::respell;
pub use write_back::{Change, write_back};
