//! Modules, justifications and derivations, held to their definitions on seeded random ontologies.

mod derivations;
mod edges;
mod justifications;
mod modules;
mod ontologies;
