//! A tableau for SROIQ(D), the logic of OWL 2 DL. Internal: use the `surnia` crate.
//!
//! | Module | What it does |
//! |---|---|
//! | `engine` | Keeps a compiled theory, and takes questions |
//! | `normalise` | Compiles axioms into a `program`, and extends that by the class expressions of a question |
//! | `saturation` | Derives what follows without branching, once for all tests |
//! | `graph` | The completion graph: expansion rules, branching, backjumping, merging and blocking |
//! | `services` | Classification, realization and the other tasks, as satisfiability tests |
//!
//! `docs/internals/tableau.md` describes the method.

mod concept;
mod engine;
mod graph;
mod label;
mod normalise;
mod program;
mod pseudo_model;
mod roles;
mod saturation;
mod services;
mod settings;

pub use engine::{Engine, TOO_LARGE};
pub use services::{Bounds, Element, Link, Model, Successors, model};
pub use settings::{Limits, Settings};
