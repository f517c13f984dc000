//! The limits on size and work. `docs/limits.md` states them.

/// The most digits in a number that is computed with. The time for that grows with their square.
pub(crate) const MOST_DIGITS: usize = 4096;
/// The most digits in a year. With these, a time in seconds fits an `i64` many times over.
pub(crate) const YEAR_DIGITS: usize = 10;

/// The canonical form of an XML literal may be this many times as long as the literal, and [`XML_SLACK`] more.
pub(crate) const XML_GROWTH: usize = 16;
pub(crate) const XML_SLACK: usize = 1 << 20;

/// Nested groups and subtractions in a pattern.
pub(crate) const PATTERN_DEPTH: usize = 100;
/// Steps to read one pattern, which are characters and the ranges of its classes.
pub(crate) const PATTERN_WORK: u64 = 2_000_000;
/// Parts of one pattern once its counted repeats are written out.
pub(crate) const PATTERN_SIZE: u64 = 500_000;
/// States of the deterministic automaton for all the patterns of one set.
pub(crate) const STATES: usize = 50_000;
/// Steps to build that automaton, and again to count its strings.
pub(crate) const AUTOMATON_WORK: u64 = 20_000_000;

/// Values in a sample, besides those that were enumerated.
pub(crate) const SAMPLE_SIZE: usize = 1 << 21;
/// Characters or bytes in a sampled value.
pub(crate) const SAMPLE_LENGTH: u128 = 1 << 20;
/// Steps to write the strings or binary values of a sample.
pub(crate) const SAMPLE_WORK: u64 = 100_000_000;

/// Steps in one call of `can_differ`.
pub(crate) const DIFFER_WORK: u64 = 200_000_000;

/// The steps that are left.
pub(crate) struct Budget(pub u64);

impl Budget {
    /// Fails if fewer than `steps` are left.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.checked_sub(steps as u64)?;
        Some(())
    }
}
