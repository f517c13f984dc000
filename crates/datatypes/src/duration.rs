//! `xsd:duration` and its two subtypes.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::calendar::DAY;
use crate::decimal::natural;
use crate::number::Number;
use crate::reading::Failure;
use crate::{Datatype, DatatypeSet};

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

/// A number of months and a number of seconds, which do not differ in sign. So `P1Y` is `P12M`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Duration {
    pub months: Number,
    pub seconds: Number,
}

impl Duration {
    /// `datatype` says which units may be written.
    pub fn parse(datatype: Datatype, lexical: &str) -> Result<Self, Failure> {
        let body = lexical.strip_prefix('-').unwrap_or(lexical).strip_prefix('P').ok_or(Failure::IllTyped)?;
        if body.is_empty() || body.ends_with('T') {
            return Err(Failure::IllTyped);
        }
        let (mut date, mut time) = body.split_once('T').unwrap_or((body, ""));
        let mut months = BigInt::zero();
        let mut seconds = BigInt::zero();
        let mut scale = BigInt::from(1);
        if datatype != Datatype::DayTimeDuration {
            months = take(&mut date, 'Y')? * 12 + take(&mut date, 'M')?;
        }
        if datatype != Datatype::YearMonthDuration {
            seconds = take(&mut date, 'D')? * DAY + take(&mut time, 'H')? * 3600 + take(&mut time, 'M')? * 60;
            if let Some(numeral) = time.strip_suffix('S') {
                let (whole, fraction) = numeral.split_once('.').unwrap_or((numeral, "0"));
                let part = natural(fraction)?;
                scale = BigInt::from(10).pow(fraction.len() as u32);
                seconds = (seconds + natural(whole)?) * &scale + part;
                time = "";
            }
        }
        if !date.is_empty() || !time.is_empty() {
            return Err(Failure::IllTyped);
        }
        let sign = if lexical.starts_with('-') { -1 } else { 1 };
        Ok(Self { months: Number::from(months * BigInt::from(sign)), seconds: Number::ratio(seconds * sign, scale) })
    }

    pub fn datatypes(&self) -> DatatypeSet {
        DatatypeSet::of(Datatype::Duration)
            .with_if(Datatype::YearMonthDuration, self.seconds.is_zero())
            .with_if(Datatype::DayTimeDuration, self.months.is_zero())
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
        let (months, _) = self.months.terms();
        let (numerator, denominator) = self.seconds.terms();
        let sign = if months.is_negative() || numerator.is_negative() { "-" } else { "" };
        let months = months.abs();
        let (seconds, fraction) = Number::ratio(numerator.abs(), denominator).split();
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

/// Takes digits and `unit` if they come next, and is zero if not.
fn take(rest: &mut &str, unit: char) -> Result<BigInt, Failure> {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let Some(after) = after.strip_prefix(unit) else { return Ok(BigInt::zero()) };
    *rest = after;
    natural(digits)
}
