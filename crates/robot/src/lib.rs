//! The steps of an ontology release, as ROBOT has them. Internal: use the `surnia` command.
//!
//! A [`Session`] loads a [`ImportClosure`], and has a method for each step. No step but `extract`, `explain` and a SPARQL
//! update makes an ontology say less than it did, and none makes it say more unless it is told to.

mod annotate;
mod axioms;
mod elk;
mod error;
mod explain;
mod extract;
mod load;
mod markdown;
mod materialize;
mod merge;
mod names;
mod obo;
mod provenance;
mod reason;
mod reduce;
mod relax;
mod removal;
mod session;
mod sparql;
mod structural;
mod validate;
mod write;

pub use annotate::{Annotate, Value};
pub use error::Error;
pub use explain::{Explained, Question, Unsatisfiable};
pub use extract::{Extract, Individuals};
pub use load::{Loading, Source};
pub use materialize::Materialize;
pub use merge::Merge;
pub use names::Curies;
pub use obo::Obo;
pub use provenance::Provenance;
pub use reason::{Destination, Equivalences, Generator, Reason, Tautologies};
pub use reduce::Reduce;
pub use relax::Relax;
pub use session::{ImportClosure, Log, Reasoner, Session};
pub use sparql::Update;
pub use surnia_profile::{Locality, Profile};
pub use surnia_sparql::{MemoryDataset, Query};
pub use validate::Validation;
