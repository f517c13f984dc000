//! `owl:rational`, whose values include those of `xsd:decimal`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::decimal::{Decimal, natural, split_sign};
use crate::number::Number;
use crate::reading::Failure;
use crate::value::Primitive;

/// Parses an integer, a slash, and a positive integer with no sign. A decimal gets the form that it has as one.
pub(crate) fn parse(lexical: &str) -> Result<Primitive<'static>, Failure> {
    let (negative, unsigned) = split_sign(lexical);
    let (above, below) = unsigned.split_once('/').ok_or(Failure::IllTyped)?;
    let numerator = natural(above)?;
    let denominator = natural(below)?;
    if denominator.is_zero() {
        return Err(Failure::IllTyped);
    }
    // The denominator has fewer factors of 2, and of 5, than it has bits. So these places hold any decimal quotient.
    let places = denominator.bits() as usize;
    let (scaled, remainder) = (&numerator * BigInt::from(10).pow(places as u32)).div_rem(&denominator);
    if remainder.is_zero() {
        return Ok(Primitive::Decimal(Decimal::of_scaled(negative, &scaled, places)));
    }
    let numerator = if negative { -numerator } else { numerator };
    Ok(Primitive::Fraction(Number::ratio(numerator, denominator)))
}
