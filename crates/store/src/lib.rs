//! The layout, locks, loading and write-back of an oxigraph store. Internal: use the `surnia` crate.

#[cfg(feature = "rocksdb")]
mod directory;
mod error;
mod keeper;
mod layout;
mod load;
#[cfg(feature = "rocksdb")]
mod open_directory;
mod write_back;

#[cfg(feature = "rocksdb")]
pub use directory::{Access, Directory};
pub use error::StoreError;
pub use keeper::{Keeper, Mirror, Written};
pub use layout::{Record, RecordedGap, State};
pub use load::{Stored, load};
pub use surnia_sparql::{INFERRED_GRAPH, META_GRAPH, Writers, respell};
pub use write_back::{Change, write_back};
