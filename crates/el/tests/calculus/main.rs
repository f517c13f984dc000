//! The engine on small ontologies: written ones for each construct, and random ones beside the rule file.

mod budgets;
mod constructs;
mod equivalence;
mod ontologies;
mod problem;
mod questions;
mod scale;
