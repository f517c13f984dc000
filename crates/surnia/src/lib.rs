//! An OWL 2 reasoner and materializer on [oxigraph].
//!
//! A [`Reasoner`] holds the options. It materializes files or streams into memory, to be written or queried:
//!
//! ```
//! use surnia::{Input, Reasoner, Syntax};
//!
//! let ontology = Input::text(
//!     "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
//!      <urn:Owl> rdfs:subClassOf <urn:Bird> .
//!      <urn:hedwig> a <urn:Owl> .",
//! );
//! let result = Reasoner::new().materialize([ontology])?;
//!
//! let mut triples = Vec::new();
//! result.write_inferred(&mut triples, Syntax::NTriples)?;
//! assert_eq!(triples, b"<urn:hedwig> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:Bird> .\n");
//! # Ok::<(), surnia::Error>(())
//! ```
//!
//! | To | Call | And get |
//! |---|---|---|
//! | Infer triples from files | [`Reasoner::materialize`] | A [`Materialization`], to write, iterate or query |
//! | Infer them into your own oxigraph store | [`Reasoner::materialize_store`], then [`Reasoner::view`] | A [`View`], to query |
//! | Keep them current under updates | [`Reasoner::live`] | A [`Live`], to update and to take [`Snapshot`]s of |
//! | Edit, classify, check, explain, or ask what is entailed | [`Reasoner::load`] | An [`Ontology`] |
//!
//! Every result is sound, and has a [`Summary`] that says whether it is complete.
//!
//! # Features
//!
//! `rocksdb` and `fetch` are on by default.
//!
//! - `rocksdb` brings stores on disk, with the methods whose names end in `_directory`. It needs a C++20 compiler and
//!   libclang to build.
//! - `prebuilt-rocksdb` brings the same on a RocksDB 11 or later that pkg-config finds, in place of compiling one. Your
//!   program then needs an rpath or `LD_LIBRARY_PATH`, unless the system knows that folder.
//! - `fetch` brings [`Reasoner::fetch_imports`] and [`Network`] their HTTP client.
//!
//! # Stability
//!
//! Later releases keep each item of this reference. They may add methods, fields and variants, and reword any text
//! that is meant for people. Items that are hidden from this reference, and the crates `surnia-*`, promise nothing.

#![warn(missing_debug_implementations, unnameable_types, clippy::exhaustive_enums, clippy::exhaustive_structs)]

mod axiom;
mod check;
mod clash;
mod classification;
#[cfg(feature = "cluster")]
#[doc(hidden)]
pub mod cluster;
mod conclusions;
mod diff;
#[cfg(feature = "rocksdb")]
mod directory;
mod edges;
mod edit;
mod error;
mod explain;
mod export;
mod findings;
mod gaps;
mod individuals;
mod job;
mod live;
mod materialization;
mod model;
mod ontology;
mod profile;
mod questions;
mod reasoner;
mod record;
mod rules;
mod settled;
mod sparql;
mod store;
mod summary;
mod taxonomy;
mod tree;
mod verdict;
mod view;
mod write;

pub use axiom::{Axiom, Expression};
pub use check::{Check, Unsatisfiable};
pub use clash::{Clash, Equation, Fact};
pub use classification::{Classification, Inferences, Matches};
pub use diff::{Changes, Diff};
pub use edges::Edges;
pub use error::{Error, Fault, FaultKind};
pub use explain::{Citation, Entity, Explanation, Explanations, Justification, Question, Statement, Step};
pub use gaps::Gap;
pub use individuals::Individuals;
pub use live::{Document, InternedTerm, Live, Scope, Snapshot, Update, Updated};
pub use materialization::Materialization;
pub use model::{Element, Model};
pub use ontology::Ontology;
pub use oxigraph;
pub use profile::{Obstacle, Profile, Violation};
pub use reasoner::{Progress, Reasoner};
pub use rules::Rules;
pub use settled::Settled;
pub use sparql::{Network, Query, SparqlOptions, write_quads, write_solutions};
pub use summary::Summary;
pub use surnia_owl::task::GapKind;
pub use surnia_reasoner::{Engine, Extent, Kind, Relatives, Ruleset, Thresholds};
pub use surnia_store::{INFERRED_GRAPH, META_GRAPH};
pub use surnia_syntax::{Cells, Encoding, FileRead, Input, Role, Syntax};
pub use surnia_tables::Cancellation;
pub use taxonomy::{Hierarchy, Taxonomy};
pub use verdict::Verdict;
pub use view::View;

/// The manual's examples run as tests. The crate's folder has links to the pages, so that its package has them too.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/reference/library.md")]
struct Manual;
