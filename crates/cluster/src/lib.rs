//! Materializes a graph that is spread over several processes. Internal: use the `surnia` command.
//!
//! Each term belongs to one process, and each fact to the process of its subject. All processes take the same steps:
//!
//! 1. [`Net::join`] connects them.
//! 2. [`Part::read`] parses a share of the input, and sends terms and triples to where they belong. It gives every
//!    process the same [sketch](surnia_reasoner::sketch): the schema, and an assertion of each form.
//! 3. The caller materializes the sketch with the ordinary engines, for a [`Basis`](surnia_reasoner::sketch::Basis).
//! 4. [`Part::saturate`] specialises the rules to the schema, and runs them as a dataflow.
//! 5. [`Saturated::check`] lets the ordinary rule engine find the clashes again, to report them.
//! 6. [`Share::write`] writes the facts of this process.
//!
//! A method that takes a [`Net`] must be called by all processes at the same point. If one of them is lost, it does
//! not return: the handler that [`Net::join`] was given ends the process.

mod admission;
mod bridge;
mod check;
mod id;
mod load;
mod net;
mod passes;
mod result;
mod rules;
mod sketch;
mod terms;

pub use admission::admit_rules;
pub use check::Checked;
pub use load::{Graphs, Part};
pub use net::{Hosts, Net, Options};
pub use passes::{MOST_CLASHES, Saturated};
pub use result::{Format, Share};
