//! SPARQL: queries, their options, and the writing of their answers.

mod network;
mod options;
mod query;
mod results;

pub use network::Network;
pub use options::SparqlOptions;
pub use query::Query;
pub use results::{write_quads, write_solutions};
