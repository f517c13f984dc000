//! The rule files, embedded as they are. Internal: use the `surnia` crate.

/// The OWL 2 RL/RDF rules.
pub const OWL2_RL: &str = include_str!("owl2-rl.rules");

/// What the OWL 2 RL/RDF rules lack to be complete for OWL 2 RL, to run beside [`OWL2_RL`].
pub const OWL2_RL_COMPLETION: &str = include_str!("owl2-rl-completion.rules");

/// The RDFS entailment rules and axiomatic triples.
pub const RDFS: &str = include_str!("rdfs.rules");

/// Rules that conclude `owl:differentFrom`, to run beside [`OWL2_RL`].
pub const DIFFERENT_FROM: &str = include_str!("different-from.rules");

/// The calculus for OWL 2 EL, which the EL engine is tested against.
pub const OWL2_EL: &str = include_str!("owl2-el.rules");
