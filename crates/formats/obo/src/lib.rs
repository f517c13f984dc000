//! The OBO flat file format, 1.2 and 1.4, with the OWL API's mapping to OWL. Internal: use the `surnia` crate.

mod ids;
mod originals;
mod read;
mod vocabulary;
mod write;

pub use read::read;
pub use write::{Release, ReleaseError, write, write_release};
