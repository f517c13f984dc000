//! Limits on rules that compute new values from their own results. Only such rules can run for ever.

use std::fmt;

/// The longest value, in bytes.
pub(crate) const MOST_LENGTH: usize = 1 << 18;
const MOST_STEPS: u64 = 100_000;
/// A step that goes through the ontology's axioms counts as this many.
const ROUND: u64 = 200;
/// The values of the first steps are in proportion to the input, and are not counted.
const FREE_STEPS: u64 = 4;
const MOST_VALUES: u64 = 2_000_000;
const MOST_BYTES: u64 = 256 << 20;

/// Why a run ended before its fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    /// The caller gave up.
    GivenUp,
    /// Step after step brought new values.
    Steps,
    /// Those steps brought too many.
    Values,
    /// One value became too long.
    Length,
}

impl fmt::Display for Excess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::GivenUp => f.write_str("was given up"),
            Self::Steps => write!(
                f,
                "still computed new values after {MOST_STEPS} steps or {} rounds with the axioms",
                MOST_STEPS / ROUND
            ),
            Self::Values => {
                write!(f, "computed over {MOST_VALUES} values or {} MiB from its own results", MOST_BYTES >> 20)
            }
            Self::Length => write!(f, "computed a value of over {} KiB", MOST_LENGTH >> 10),
        }
    }
}

/// What one stratum has computed.
#[derive(Clone, Default)]
pub(crate) struct Growth {
    steps: u64,
    cost: u64,
    values: u64,
    bytes: u64,
    has_new_value: bool,
    /// Whether no step has computed a value since the axioms were applied.
    is_after_round: bool,
}

impl Growth {
    pub fn note_value(&mut self, length: usize) -> Result<(), Excess> {
        self.has_new_value = true;
        if self.steps >= FREE_STEPS {
            self.values += 1;
            self.bytes += length as u64;
        }
        if self.values > MOST_VALUES || self.bytes > MOST_BYTES { Err(Excess::Values) } else { Ok(()) }
    }

    /// Whether this step has computed a new value so far.
    pub fn has_new_value(&self) -> bool {
        self.has_new_value
    }

    /// Notes that the axioms have been applied.
    pub fn start_round(&mut self) {
        self.is_after_round = true;
    }

    pub fn end_step(&mut self) -> Result<(), Excess> {
        if std::mem::take(&mut self.has_new_value) {
            self.steps += 1;
            self.cost += if std::mem::take(&mut self.is_after_round) { ROUND } else { 1 };
        }
        if self.cost > MOST_STEPS + ROUND { Err(Excess::Steps) } else { Ok(()) }
    }
}
