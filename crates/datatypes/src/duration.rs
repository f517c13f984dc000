//! `xsd:duration` and its two subtypes.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::calendar::DAY;
use crate::decimal::natural;
use crate::reading::Failure;
use crate::{Datatype, DatatypeSet};

/// A number of months and a number of seconds, so that `P1Y` is `P12M`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Duration<'a> {
    /// Whether it leads back in time. Zero does not.
    pub negative: bool,
    /// Not below zero.
    pub months: BigInt,
    /// The whole seconds, not below zero.
    pub seconds: BigInt,
    /// The digits after the point, with no trailing zero.
    pub fraction: &'a str,
}

impl<'a> Duration<'a> {
    /// `datatype` says which units may be written.
    pub(crate) fn parse(datatype: Datatype, lexical: &'a str) -> Result<Self, Failure> {
        let body = lexical.strip_prefix('-').unwrap_or(lexical).strip_prefix('P').ok_or(Failure::IllTyped)?;
        if body.is_empty() || body.ends_with('T') {
            return Err(Failure::IllTyped);
        }
        let (mut date, mut time) = body.split_once('T').unwrap_or((body, ""));
        let mut duration = Self { negative: false, months: BigInt::zero(), seconds: BigInt::zero(), fraction: "" };
        if datatype != Datatype::DayTimeDuration {
            duration.months = take(&mut date, 'Y')? * 12 + take(&mut date, 'M')?;
        }
        if datatype != Datatype::YearMonthDuration {
            duration.seconds = take(&mut date, 'D')? * DAY + take(&mut time, 'H')? * 3600 + take(&mut time, 'M')? * 60;
            if let Some(numeral) = time.strip_suffix('S') {
                let (whole, fraction) = numeral.split_once('.').unwrap_or((numeral, "0"));
                natural(fraction)?;
                duration.seconds += natural(whole)?;
                duration.fraction = fraction.trim_end_matches('0');
                time = "";
            }
        }
        if !date.is_empty() || !time.is_empty() {
            return Err(Failure::IllTyped);
        }
        duration.negative = lexical.starts_with('-') && (duration.has_seconds() || !duration.months.is_zero());
        Ok(duration)
    }

    fn has_seconds(&self) -> bool {
        !self.seconds.is_zero() || !self.fraction.is_empty()
    }

    pub(crate) fn datatypes(&self) -> DatatypeSet {
        DatatypeSet::of(Datatype::Duration)
            .with_if(Datatype::YearMonthDuration, !self.has_seconds())
            .with_if(Datatype::DayTimeDuration, self.months.is_zero())
    }
}

/// Takes digits and `unit` if they come next, and is zero if not.
fn take(rest: &mut &str, unit: char) -> Result<BigInt, Failure> {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let Some(after) = after.strip_prefix(unit) else { return Ok(BigInt::zero()) };
    *rest = after;
    natural(digits)
}
