//! The command and the library, as users meet them.

mod bad_input;
mod browsing;
mod budgets;
mod cases;
#[cfg(feature = "cluster")]
mod cluster;
mod convert;
mod diff;
mod edges;
mod explain;
#[cfg(all(feature = "rocksdb", target_os = "linux"))]
mod full_disk;
mod guards;
mod help;
mod imports;
mod library;
mod log;
mod manual;
mod materialize;
mod overwriting;
mod planning;
mod profile;
mod protocol;
mod query;
mod questions;
mod readings;
mod reasoning;
mod robot;
mod rules;
mod sandbox;
mod served;
#[cfg(feature = "rocksdb")]
mod store;
mod swrl;
#[cfg(feature = "rocksdb")]
mod update;
