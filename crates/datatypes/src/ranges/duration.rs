//! `xsd:duration` and its two subtypes.

use crate::calendar::DAY;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::ranges::Unsupported;
use crate::ranges::line::{Line, Operator};
use crate::ranges::number::Number;

/// Which components of a duration are not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Components {
    pub months: bool,
    pub seconds: bool,
}

impl Components {
    pub const ZERO: Self = Self { months: false, seconds: false };
    pub const MONTHS: Self = Self { months: true, seconds: false };
    pub const SECONDS: Self = Self { months: false, seconds: true };
    pub const BOTH: Self = Self { months: true, seconds: true };
}

/// The part of a line on which durations with only months, or only seconds, can lie.
pub(crate) fn without_zero(line: &Line) -> Line {
    line.combine(Operator::And, &Line::between(0.into(), 0.into()).not())
}

/// Two numbers that do not differ in sign.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Duration {
    pub months: Number,
    pub seconds: Number,
}

impl Duration {
    pub fn of(duration: &crate::Duration<'_>) -> Result<Self, Unsupported> {
        let sign = BigInt::from(if duration.negative { -1 } else { 1 });
        let (part, scale) = Number::from_fraction(duration.fraction)?.terms();
        let seconds = (&duration.seconds * &scale + part) * &sign;
        Ok(Self { months: (&duration.months * sign).into(), seconds: Number::ratio(seconds, scale) })
    }

    pub fn components(&self) -> Components {
        Components { months: !self.months.is_zero(), seconds: !self.seconds.is_zero() }
    }

    /// Where it lies among the durations with its components. Those with both are in no total order.
    pub fn position(&self) -> Number {
        match self.components() {
            Components::MONTHS => self.months.clone(),
            Components::SECONDS => self.seconds.clone(),
            _ => 0.into(),
        }
    }

    pub fn lexical(&self) -> String {
        let (months, (numerator, denominator)) = (self.months.terms().0, self.seconds.terms());
        let sign = if months.is_negative() || numerator.is_negative() { "-" } else { "" };
        let (months, (seconds, fraction)) = (months.abs(), Number::ratio(numerator.abs(), denominator).split());
        let field = |amount: BigInt, unit| if amount.is_zero() { String::new() } else { format!("{amount}{unit}") };
        let date = field(&months / 12, 'Y') + &field(&months % 12, 'M') + &field(&seconds / DAY, 'D');
        let mut time = field(&seconds % DAY / 3600, 'H') + &field(&seconds % 3600 / 60, 'M');
        let second: BigInt = seconds % 60;
        if !second.is_zero() || !fraction.is_zero() || (date.is_empty() && time.is_empty()) {
            time += &format!("{second}{}S", fraction.fraction_digits());
        }
        format!("{sign}P{date}{}{time}", if time.is_empty() { "" } else { "T" })
    }
}
