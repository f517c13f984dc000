//! Terms and facts, as every other part of Surnia shares them. Internal: use the `surnia` crate.
//!
//! A term is a [`TermId`] into a [`Dictionary`]. A [`Graph`] keeps triples in integer tables: a bitmap for each
//! class, and sorted pairs for each property. An [`Index`] answers triple patterns on those tables and takes changes,
//! and [`join`] matches several patterns together.

mod cancellation;
mod collection;
mod dataset;
mod dictionary;
mod digraph;
mod graph;
mod index;
pub mod join;
mod lists;
pub mod pairs;
mod partition;
mod sorted;
pub mod text;
pub mod values;
pub mod vocabulary;

pub use cancellation::{Cancellation, uncancelled};
pub use collection::{BrokenList, ListFault, read_list};
pub use dataset::{Dataset, DatasetBuilder, Placement, Statements};
pub use dictionary::{Dictionary, DictionaryFull, TermId, TermList, TermSet, Terms};
pub use digraph::{breadth_first, components, reachable};
pub use graph::{Graph, GraphBuilder, Triple, bitmap};
pub use index::{Index, Pattern, Triples};
pub use lists::Lists;
pub use pairs::{Pair, Pairs};
pub use partition::Partition;
pub use sorted::Sorted;
