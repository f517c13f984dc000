//! Saturation for OWL 2 EL. Internal: use the `surnia` crate.
//!
//! This is the specialised operator for `rules/owl2-el.rules`, after Kazakov, Krötzsch and Simančík, "The Incredible
//! ELK" and "Practical Reasoning with Nominals in the EL Family of Description Logics".
//!
//! 1. `index` turns axioms and assertions into concepts with told superconcepts.
//! 2. `program` keeps the concepts that can trigger a rule, and gives one context to all that trigger the same.
//! 3. `engine` saturates the contexts, in parallel.
//! 4. `closure` adds what depends on which contexts have an instance: nominals and keys.
//!
//! Whatever lies outside EL is weakened and reported as a gap, so every answer is sound.

mod closure;
mod engine;
mod index;
mod program;
mod reasoner;

pub use closure::{saturate, saturate_if_incomplete};
pub use reasoner::Engine;

/// A class expression in the index. The first are those of [`surnia_owl::task::Task::classes`], in that order.
type Concept = u32;
/// An object property, or the start of a chain.
type Role = u32;

const TOP: Concept = surnia_owl::task::THING;
const BOTTOM: Concept = surnia_owl::task::NOTHING;
const NONE: u32 = u32::MAX;
