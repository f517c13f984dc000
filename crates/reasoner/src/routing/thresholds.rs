//! The sizes at which one method takes over from another.

/// The sizes at which one method takes over from another. They change the time and the memory of a job, and not its
/// answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Thresholds {
    /// From this many assertions on, the rules settle consistency and types where they are complete.
    pub assertions_for_rules: u64,
    /// From this many individuals on, the tableau realizes those that look alike together.
    pub individuals_for_abstraction: u64,
    /// A test of the tableau that takes more steps than this is put off until the others are done.
    pub steps_before_postponing: u64,
    /// An update may take so many steps, and one more for each four facts, before a full run takes over.
    pub steps_of_an_update: u64,
    /// The search for a justification starts with so many of the nearest assertions.
    pub assertions_near_a_claim: u64,
}

impl Thresholds {
    /// Each threshold at the same value. With 0 and with `u64::MAX`, any input takes both ways at each of them.
    pub const fn all(value: u64) -> Self {
        Self {
            assertions_for_rules: value,
            individuals_for_abstraction: value,
            steps_before_postponing: value,
            steps_of_an_update: value,
            assertions_near_a_claim: value,
        }
    }
}

impl Default for Thresholds {
    fn default() -> Self {
        let tableau = surnia_tableau::Settings::default();
        Self {
            assertions_for_rules: 1000,
            individuals_for_abstraction: tableau.many_individuals as u64,
            steps_before_postponing: tableau.first_effort,
            steps_of_an_update: 200_000,
            assertions_near_a_claim: 512,
        }
    }
}
