//! Saturation for OWL 2 EL. Internal: use the `surnia` crate.
//!
//! The calculus is that of `rules/owl2-el.rules`, against which the engine is tested. The algorithm and its terms are
//! those of Kazakov, Krötzsch and Simančík, "The Incredible ELK" and "Practical Reasoning with Nominals in the EL Family
//! of Description Logics".
//!
//! 1. `index` turns axioms and assertions into concepts with polarities and told subsumers.
//! 2. `program` keeps the concepts that can trigger a rule, and gives one context to all that trigger the same.
//! 3. `saturation` applies the rules to the contexts, in parallel.
//! 4. `completion` adds what depends on which contexts have an instance, for nominals and keys, and reads the answer.
//! 5. `query` answers later questions from the saturation that is there.
//!
//! Whatever lies outside EL is weakened and reported as a gap, so every answer is sound.

mod completion;
mod engine;
mod ids;
mod index;
mod program;
mod query;
mod saturation;
mod settings;

pub use engine::Engine;
pub use query::Recompile;
pub use settings::Settings;

use surnia_tables::Cancellation;

/// The work was stopped by its token.
struct Cancelled;

fn poll(cancellation: &Cancellation) -> Result<(), Cancelled> {
    if cancellation.is_cancelled() { Err(Cancelled) } else { Ok(()) }
}
