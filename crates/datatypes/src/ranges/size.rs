//! How many values of a space lie on a line.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use crate::duration::Components;
use crate::moment::Fields;
use crate::number::Number;
use crate::ranges::line::{Interval, Line};
use crate::ranges::periods;
use crate::ranges::space::Space;

/// Stands for every size that is at least this, infinite or not.
pub(crate) const MANY: u128 = u128::MAX;
/// The Unicode scalar values.
const CHARACTERS: u128 = 0x11_0000 - 0x800;

pub(crate) fn of_line(space: Space, line: &Line) -> u128 {
    if line.as_constant() == Some(false) {
        return 0;
    }
    match space {
        Space::Integer => sum(line.intervals().map(integers)),
        Space::Decimal | Space::Rational | Space::Irrational => {
            dense(line, |point| (Space::of_number(point) == space).into())
        }
        Space::Float(width) => sum(line.ranks(width).map(|(first, last)| last.abs_diff(first) + 1)),
        Space::Boolean => 2,
        Space::String | Space::Uri => sequences(line, CHARACTERS),
        Space::Tagged => sequences(line, CHARACTERS).saturating_mul(MANY),
        Space::Hex | Space::Base64 => sequences(line, 256),
        Space::Moment(fields @ (Fields::DateTime | Fields::Time), zone) => {
            let at_point = |instant: &Number| periods::at_instant(fields, zone, instant.clone()).count() as u128;
            dense(&periods::instants(fields, zone, line), at_point)
        }
        Space::Moment(fields, _) if periods::is_endless(fields, line) => MANY,
        Space::Moment(fields, zone) => {
            sum(periods::periods(fields, zone, line).map(|(_, first, last)| (last + 1 - first) as u128))
        }
        Space::Duration(Components::ZERO) => line.contains(&0.into()).into(),
        Space::Duration(Components::MONTHS) => sum(line.without_zero().intervals().map(integers)),
        Space::Duration(Components::SECONDS) => dense(&line.without_zero(), |_| 1),
        Space::Duration(Components::BOTH) | Space::Xml | Space::IllTyped => MANY,
    }
}

/// An interval that is more than a point has infinitely many values of any dense space.
fn dense(line: &Line, at_point: impl Fn(&Number) -> u128) -> u128 {
    sum(line.intervals().map(|interval| interval.as_point().map_or(MANY, &at_point)))
}

fn sum(mut sizes: impl Iterator<Item = u128>) -> u128 {
    sizes.try_fold(0, |total: u128, size| total.checked_add(size).filter(|&total| total < MANY)).unwrap_or(MANY)
}

fn integers(interval: Interval<'_>) -> u128 {
    let (Some(first), Some(last)) = interval.numerators(&BigInt::one()) else { return MANY };
    (last + 1_u8 - first).to_u128().unwrap_or(MANY)
}

fn sequences(lengths: &Line, symbols: u128) -> u128 {
    let of_length = |length: u128| symbols.saturating_pow(length.min(128) as u32);
    sum(lengths.lengths().flat_map(|(first, last)| first..=last).map(of_length))
}
