//! `xsd:float` and `xsd:double`.
//!
//! A value is held as its *rank*, which numbers them consecutively: -INF up to -0 (which is -1), then +0 (which is 0) up
//! to INF, then NaN.

use crate::Datatype;
use crate::decimal::Decimal;

/// One of the two floating-point datatypes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Width {
    Single,
    Double,
}

impl Width {
    pub fn datatype(self) -> Datatype {
        match self {
            Self::Single => Datatype::Float,
            Self::Double => Datatype::Double,
        }
    }

    /// The rank of a numeral, which is rounded once, to the nearest. As in XSD 1.1, that may be zero or an infinity.
    pub fn parse(self, lexical: &str) -> Option<i64> {
        if lexical == "NaN" {
            return Some(self.infinity() + 1);
        }
        // Rust's numerals are XSD's. Checking the mantissa shuts out the words that only Rust knows, such as "infinity".
        if !matches!(lexical, "INF" | "+INF" | "-INF") && mantissa(lexical).is_none() {
            return None;
        }
        let magnitude = match self {
            Self::Single => lexical.parse::<f32>().ok()?.abs().to_bits().into(),
            Self::Double => lexical.parse::<f64>().ok()?.abs().to_bits() as i64,
        };
        Some(if lexical.starts_with('-') { !magnitude } else { magnitude })
    }

    /// The rank of INF. That of -INF is its complement.
    pub fn infinity(self) -> i64 {
        match self {
            Self::Single => f32::INFINITY.to_bits().into(),
            Self::Double => f64::INFINITY.to_bits() as i64,
        }
    }

    /// Whether a numeral was too large or too small for its datatype, so that its rank is that of an infinity or a zero.
    pub fn is_out_of_range(self, lexical: &str, rank: i64) -> bool {
        let magnitude = rank.max(!rank);
        mantissa(lexical)
            .is_some_and(|mantissa| magnitude == self.infinity() || (magnitude == 0 && !mantissa.is_zero()))
    }

    pub fn lexical(self, rank: i64) -> String {
        let sign = if rank < 0 { "-" } else { "" };
        let magnitude = rank.max(!rank);
        match self {
            _ if magnitude > self.infinity() => "NaN".into(),
            _ if magnitude == self.infinity() => format!("{sign}INF"),
            Self::Single => format!("{sign}{:?}", f32::from_bits(magnitude as u32)),
            Self::Double => format!("{sign}{:?}", f64::from_bits(magnitude as u64)),
        }
    }
}

fn mantissa(lexical: &str) -> Option<Decimal<'_>> {
    Decimal::parse(lexical.split(['e', 'E']).next()?)
}
