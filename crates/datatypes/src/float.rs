//! The lexical forms of `xsd:float` and `xsd:double`.

use std::str::FromStr;

use crate::decimal::Decimal;

/// Parses an `f32` or an `f64`, rounding once, to the nearest. As in XSD 1.1, that may be zero or an infinity. NaN has
/// one spelling and so one bit pattern, which lets callers use the bits for identity.
pub(crate) fn parse<F: FromStr>(lexical: &str) -> Option<F> {
    if matches!(lexical, "INF" | "+INF" | "-INF" | "NaN") {
        return lexical.parse().ok();
    }
    // Rust's numerals are XSD's. Checking the mantissa shuts out the words that only Rust knows, such as "infinity".
    mantissa(lexical)?;
    lexical.parse().ok()
}

/// Whether a numeral was too large or too small for its datatype, so that `value` is an infinity or zero.
pub(crate) fn is_out_of_range(lexical: &str, value: f64) -> bool {
    mantissa(lexical).is_some_and(|mantissa| value.is_infinite() || (value == 0.0 && !mantissa.is_zero()))
}

fn mantissa(lexical: &str) -> Option<Decimal<'_>> {
    Decimal::parse(lexical.split(['e', 'E']).next()?)
}
