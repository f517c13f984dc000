//! `xsd:decimal` and the integer datatypes: one value space, of any size and precision.

use std::borrow::Cow;

use num_bigint::BigInt;

use crate::limits::MOST_DIGITS;
use crate::number::Number;
use crate::reading::Failure;
use crate::{Datatype, DatatypeSet};

/// The least and greatest member of each subtype of `xsd:integer`. The extremes of `i128` stand for no bound.
pub(crate) const INTEGER_BOUNDS: [(Datatype, i128, i128); 12] = [
    (Datatype::NonNegativeInteger, 0, i128::MAX),
    (Datatype::NonPositiveInteger, i128::MIN, 0),
    (Datatype::PositiveInteger, 1, i128::MAX),
    (Datatype::NegativeInteger, i128::MIN, -1),
    (Datatype::Long, i64::MIN as i128, i64::MAX as i128),
    (Datatype::Int, i32::MIN as i128, i32::MAX as i128),
    (Datatype::Short, i16::MIN as i128, i16::MAX as i128),
    (Datatype::Byte, i8::MIN as i128, i8::MAX as i128),
    (Datatype::UnsignedLong, 0, u64::MAX as i128),
    (Datatype::UnsignedInt, 0, u32::MAX as i128),
    (Datatype::UnsignedShort, 0, u16::MAX as i128),
    (Datatype::UnsignedByte, 0, u8::MAX as i128),
];

/// The number of digits in `u64::MAX`, the widest finite bound.
const BOUND_DIGITS: usize = 20;

/// A number as its significant digits. `whole` has no leading zero and `fraction` no trailing zero, so both are empty
/// for zero, which is not `negative`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Decimal<'a> {
    negative: bool,
    whole: Cow<'a, str>,
    fraction: Cow<'a, str>,
}

impl<'a> Decimal<'a> {
    /// Parses `[+-]? ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+)`.
    pub(crate) fn parse(lexical: &'a str) -> Option<Self> {
        let (negative, unsigned) = split_sign(lexical);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        Self::from_digits(negative, whole, fraction)
    }

    /// Parses `[+-]? [0-9]+`.
    pub(crate) fn parse_integer(lexical: &'a str) -> Option<Self> {
        let (negative, whole) = split_sign(lexical);
        Self::from_digits(negative, whole, "")
    }

    fn from_digits(negative: bool, whole: &'a str, fraction: &'a str) -> Option<Self> {
        if (whole.is_empty() && fraction.is_empty()) || !all_digits(whole) || !all_digits(fraction) {
            return None;
        }
        let whole = whole.trim_start_matches('0');
        let fraction = fraction.trim_end_matches('0');
        let is_zero = whole.is_empty() && fraction.is_empty();
        Some(Self { negative: negative && !is_zero, whole: whole.into(), fraction: fraction.into() })
    }

    /// The number with the digits of `magnitude`, of which `places` stand after the point.
    pub(crate) fn of_scaled(negative: bool, magnitude: &BigInt, places: usize) -> Self {
        let digits = format!("{magnitude:0places$}");
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let short = Decimal::from_digits(negative, whole, fraction).expect("these are digits");
        Self {
            negative: short.negative,
            whole: short.whole.into_owned().into(),
            fraction: short.fraction.into_owned().into(),
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.whole.is_empty() && self.fraction.is_empty()
    }

    pub(crate) fn to_number(&self) -> Result<Number, Failure> {
        let magnitude = Number::from_digits(&self.whole, &self.fraction)?;
        Ok(if self.negative { magnitude.negated() } else { magnitude })
    }

    pub(crate) fn datatypes(&self) -> DatatypeSet {
        let decimal = DatatypeSet::of(Datatype::Decimal).with(Datatype::Rational).with(Datatype::Real);
        if !self.fraction.is_empty() {
            return decimal;
        }
        // One digit more than the widest bound already lies beyond it, so further digits change no comparison.
        let digits = self.whole.bytes().take(BOUND_DIGITS + 1);
        let magnitude = digits.fold(0, |number, digit| number * 10 + i128::from(digit - b'0'));
        let number = if self.negative { -magnitude } else { magnitude };
        INTEGER_BOUNDS.iter().fold(decimal.with(Datatype::Integer), |datatypes, &(subtype, least, greatest)| {
            datatypes.with_if(subtype, (least..=greatest).contains(&number))
        })
    }
}

/// Whether the numeral starts with a minus, and what follows its sign.
pub(crate) fn split_sign(numeral: &str) -> (bool, &str) {
    (numeral.starts_with('-'), numeral.strip_prefix(['+', '-']).unwrap_or(numeral))
}

/// Parses `[0-9]+`.
pub(crate) fn natural(digits: &str) -> Result<BigInt, Failure> {
    if !all_digits(digits) {
        return Err(Failure::IllTyped);
    }
    if digits.len() > MOST_DIGITS {
        return Err(Failure::TooLarge);
    }
    digits.parse().map_err(|_| Failure::IllTyped)
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
