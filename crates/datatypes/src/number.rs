//! Exact rational numbers. Those that fit machine words allocate nothing.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::limits::MOST_DIGITS;
use crate::reading::Failure;

/// Any numeral with this many digits fits an `i64`.
const SMALL_DIGITS: usize = 18;

/// A numerator and a positive denominator in lowest terms. It is `Small` whenever both fit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Number {
    Small(i64, i64),
    Big(Arc<(BigInt, BigInt)>),
}

impl Number {
    /// `denominator` is positive.
    pub fn ratio(numerator: BigInt, denominator: BigInt) -> Self {
        let divisor = (&numerator % &denominator).gcd(&denominator);
        let numerator = numerator / &divisor;
        let denominator = denominator / divisor;
        match (numerator.to_i64(), denominator.to_i64()) {
            (Some(numerator), Some(denominator)) => Self::Small(numerator, denominator),
            _ => Self::Big(Arc::new((numerator, denominator))),
        }
    }

    /// The number with these digits before and after the point.
    pub fn from_digits(whole: &str, fraction: &str) -> Result<Self, Failure> {
        let digits = whole.bytes().chain(fraction.bytes());
        match whole.len() + fraction.len() {
            ..=SMALL_DIGITS => {
                let numerator = digits.fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
                let denominator = 10_i64.pow(fraction.len() as u32);
                let divisor = if denominator == 1 { 1 } else { numerator.gcd(&denominator) };
                Ok(Self::Small(numerator / divisor, denominator / divisor))
            }
            length if length > MOST_DIGITS => Err(Failure::TooLarge),
            _ => {
                let magnitude = BigInt::parse_bytes(&digits.collect::<Vec<_>>(), 10).expect("these are digits");
                Ok(Self::ratio(magnitude, BigInt::from(10).pow(fraction.len() as u32)))
            }
        }
    }

    pub fn negated(&self) -> Self {
        if let Self::Small(numerator, denominator) = *self
            && let Some(negated) = numerator.checked_neg()
        {
            return Self::Small(negated, denominator);
        }
        let (numerator, denominator) = self.terms();
        Self::ratio(-numerator, denominator)
    }

    /// The numerator and the denominator.
    pub fn terms(&self) -> (BigInt, BigInt) {
        match self {
            Self::Small(numerator, denominator) => ((*numerator).into(), (*denominator).into()),
            Self::Big(terms) => (**terms).clone(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0, _))
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Self::Small(_, denominator) => *denominator == 1,
            Self::Big(terms) => terms.1.is_one(),
        }
    }

    pub fn to_u64(&self) -> Option<u64> {
        if self.is_integer() { self.terms().0.to_u64() } else { None }
    }

    /// The number of digits after the point, if it is finite.
    pub fn decimal_places(&self) -> Option<usize> {
        fn places<T: Integer + From<u8>>(twos: usize, mut odd: T) -> Option<usize> {
            let mut fives = 0;
            while odd.is_multiple_of(&5.into()) {
                odd = odd / 5.into();
                fives += 1;
            }
            odd.is_one().then_some(twos.max(fives))
        }
        match self {
            Self::Small(_, denominator) => {
                let twos = denominator.trailing_zeros() as usize;
                places(twos, denominator >> twos)
            }
            Self::Big(terms) => {
                let twos = terms.1.trailing_zeros()? as usize;
                places(twos, &terms.1 >> twos)
            }
        }
    }

    /// The shortest decimal numeral, if there is one.
    pub fn to_decimal(&self) -> Option<String> {
        let places = self.decimal_places()?;
        let (numerator, denominator) = self.terms();
        let digits = (numerator.abs() * BigInt::from(10).pow(places as u32) / denominator).to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if numerator.is_negative() { "-" } else { "" };
        Some([sign, whole, if places == 0 { "" } else { "." }, fraction].concat())
    }

    pub fn plus(&self, addend: i64) -> Self {
        if let Self::Small(numerator, denominator) = *self
            && let Ok(sum) = i64::try_from(i128::from(numerator) + i128::from(addend) * i128::from(denominator))
        {
            return Self::Small(sum, denominator);
        }
        let (numerator, denominator) = self.terms();
        Self::ratio(numerator + &denominator * addend, denominator)
    }

    /// The floor of this number times `scale`, and whether that is the product itself.
    pub fn floor_times(&self, scale: &BigInt) -> (BigInt, bool) {
        let (numerator, denominator) = self.terms();
        let (floor, remainder) = (numerator * scale).div_mod_floor(&denominator);
        (floor, remainder.is_zero())
    }

    /// The floor, and what is left over.
    pub fn split(&self) -> (BigInt, Self) {
        let (numerator, denominator) = self.terms();
        let (floor, remainder) = numerator.div_mod_floor(&denominator);
        (floor, Self::ratio(remainder, denominator))
    }

    /// The point and the digits after it of a decimal from 0 up to 1. Empty for zero.
    pub fn fraction_digits(&self) -> String {
        self.to_decimal().unwrap_or_default().trim_start_matches('0').to_owned()
    }
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Self::Small(integer, 1)
    }
}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Self {
        integer.to_i64().map_or_else(|| Self::Big(Arc::new((integer, BigInt::one()))), Self::from)
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (&Self::Small(a, b), &Self::Small(c, d)) = (self, other) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        if let (Self::Small(..), Self::Big(_)) = (self, other) {
            return other.cmp(self).reverse();
        }
        // The bounds of the 64-bit datatypes are big, and are compared with every small integer.
        if let (Self::Big(terms), Self::Small(..)) = (self, other)
            && terms.1.is_one()
        {
            return if terms.0.is_negative() { Ordering::Less } else { Ordering::Greater };
        }
        let (a, b) = self.terms();
        let (c, d) = other.terms();
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
