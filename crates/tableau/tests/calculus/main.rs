//! The tableau on small ontologies: written ones for each construct, and random ones against the plain method and
//! against the semantics.

mod budgets;
mod cases;
mod generator;
mod interpretation;
mod pigeonholes;
mod problem;
mod questions;
mod random;
mod scale;
