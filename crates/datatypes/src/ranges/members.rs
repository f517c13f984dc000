//! Lists the values of a space that lie on a line, each once. Strings and URIs are listed by their formulas.

use std::iter::{self, successors};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::datum::Value;
use crate::duration::{Components, Duration};
use crate::limits::{self, Budget};
use crate::moment::Fields;
use crate::number::Number;
use crate::ranges::line::{Interval, Line};
use crate::ranges::periods;
use crate::ranges::space::Space;

type Members<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

pub(crate) fn of_line(space: Space, line: &Line) -> Members<'_, Value> {
    if line.as_constant() == Some(false) {
        return Box::new(iter::empty());
    }
    match space {
        Space::Integer | Space::Decimal | Space::Rational => {
            Box::new(line.intervals().flat_map(move |interval| numbers(space, interval)).map(Value::Number))
        }
        Space::Float(width) => Box::new(
            line.ranks(width)
                .flat_map(|(first, last)| outwards(first, last))
                .map(move |rank| Value::Float(width, rank)),
        ),
        Space::Boolean => Box::new([false, true].into_iter().map(Value::Boolean)),
        Space::Hex => Box::new(byte_strings(line).map(|bytes| Value::Hex(bytes.into()))),
        Space::Base64 => Box::new(byte_strings(line).map(|bytes| Value::Base64(bytes.into()))),
        Space::Moment(fields @ (Fields::DateTime | Fields::Time), zone) => {
            let instants = decimals(periods::instants(fields, zone, line));
            Box::new(instants.flat_map(move |instant| periods::at_instant(fields, zone, instant)).map(Value::Moment))
        }
        Space::Moment(fields, zone) => {
            Box::new(periods::periods(fields, zone, line).flat_map(move |(offset, first, last)| {
                outwards(first.into(), last.into())
                    .map(move |period| Value::Moment(periods::period(fields, period, offset)))
            }))
        }
        Space::Duration(components) => Box::new(durations(components, line).map(|it| Value::Duration(it.into()))),
        Space::Xml => Box::new((0..u64::MAX).map(|number| Value::Xml(format!("<a>{number}</a>").into()))),
        Space::Irrational | Space::String | Space::Tagged | Space::Uri | Space::IllTyped => Box::new(iter::empty()),
    }
}

fn durations(components: Components, line: &Line) -> Members<'_, Duration> {
    let of_months = |months| Duration { months, seconds: 0.into() };
    let of_seconds = |seconds| Duration { months: 0.into(), seconds };
    match components {
        Components::ZERO if line.contains(&0.into()) => Box::new(iter::once(of_months(0.into()))),
        Components::ZERO => Box::new(iter::empty()),
        Components::MONTHS => {
            let line = line.without_zero();
            let spans: Vec<_> = line.intervals().map(|interval| interval.numerators(&BigInt::one())).collect();
            Box::new(spans.into_iter().flat_map(integers).map(Number::from).map(of_months))
        }
        Components::SECONDS => Box::new(decimals(line.without_zero()).map(of_seconds)),
        Components::BOTH => Box::new((1..i64::MAX).map(|months| Duration { months: months.into(), seconds: 1.into() })),
    }
}

/// The integers and the other decimals on a line.
fn decimals(line: Line) -> impl Iterator<Item = Number> {
    let of_interval = |interval| numbers(Space::Integer, interval).chain(numbers(Space::Decimal, interval));
    line.intervals().map(of_interval).collect::<Vec<_>>().into_iter().flatten()
}

/// The integers from `first` to `last`, starting with the one nearest to zero.
fn outwards(first: i128, last: i128) -> impl Iterator<Item = i64> {
    (first.max(0)..=last).chain((first..=last.min(-1)).rev()).map(|number| number as i64)
}

/// The same for integers of any size, and with ends that may be missing.
fn integers(ends: (Option<BigInt>, Option<BigInt>)) -> impl Iterator<Item = BigInt> {
    let (first, last) = ends;
    let up = successors(Some(first.clone().unwrap_or_default().max(BigInt::zero())), |number| Some(number + 1));
    let down = successors(Some(last.clone().unwrap_or_default().min(-BigInt::one())), |number| Some(number - 1));
    up.take_while(move |number| last.as_ref().is_none_or(|last| number <= last))
        .chain(down.take_while(move |number| first.as_ref().is_none_or(|first| number >= first)))
}

fn numbers(space: Space, interval: Interval<'_>) -> Members<'static, Number> {
    if let Some(point) = interval.as_point() {
        let is_member = Space::of_number(point) == space;
        return if is_member { Box::new(iter::once(point.clone())) } else { Box::new(iter::empty()) };
    }
    if space == Space::Integer {
        return Box::new(integers(interval.numerators(&BigInt::one())).map(Number::from));
    }
    // Fractions over ever higher powers of ten are decimals, and those over powers of three are not.
    let radix = if space == Space::Decimal { 10_u8 } else { 3 };
    let numerators = interval.numerators_by_scale();
    Box::new(successors(Some(BigInt::from(radix)), move |scale| Some(scale * radix)).flat_map(move |scale| {
        integers(numerators(&scale))
            .filter(move |numerator| !numerator.is_multiple_of(&radix.into()))
            .map(move |numerator| Number::ratio(numerator, scale.clone()))
    }))
}

fn byte_strings(lengths: &Line) -> impl Iterator<Item = Vec<u8>> {
    let next = |bytes: &Vec<u8>| {
        let mut bytes = bytes.clone();
        let last = bytes.iter().rposition(|&byte| byte < u8::MAX)?;
        bytes[last] += 1;
        bytes[last + 1..].fill(0);
        Some(bytes)
    };
    let mut budget = Budget(limits::SAMPLE_WORK);
    lengths
        .lengths()
        .flat_map(|(first, last)| first..=last.min(limits::SAMPLE_LENGTH))
        .flat_map(move |length| successors(Some(vec![0; length as usize]), next))
        .take_while(move |bytes| budget.spend(bytes.len()).is_some())
}
