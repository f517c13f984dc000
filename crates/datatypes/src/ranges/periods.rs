//! Which dates and times lie on a line of instants.

use crate::calendar::{self, DAY};
use crate::moment::{Fields, MAX_OFFSET, Moment, REFERENCE_YEAR, Zone, seconds_ahead};
use crate::number::Number;
use crate::ranges::line::{Line, Operator, Relation};

/// Further from 1970, in seconds, than any time that can be read.
const HORIZON: i128 = 1 << 60;

/// The offsets of the values with a time zone, UTC first, or of those without.
fn offsets(zone: Zone) -> Vec<Option<i16>> {
    match zone {
        Zone::Local => vec![None],
        Zone::Zoned => (0..=MAX_OFFSET).chain(-MAX_OFFSET..0).map(Some).collect(),
    }
}

/// The instants of a line at which there is an `xsd:dateTime` or an `xsd:time`.
pub(crate) fn instants(fields: Fields, zone: Zone, line: &Line) -> Line {
    if fields == Fields::DateTime {
        return line.clone();
    }
    let margin = if zone == Zone::Zoned { seconds_ahead(Some(MAX_OFFSET)) } else { 0 };
    line.combine(Operator::And, &reference_day(margin))
}

/// The values of `xsd:dateTime` or `xsd:time` at an instant.
pub(crate) fn at_instant(fields: Fields, zone: Zone, instant: Number) -> impl Iterator<Item = Moment> {
    let local_times = if fields == Fields::Time { reference_day(0) } else { Line::constant(true) };
    let moments = offsets(zone).into_iter().map(move |offset| Moment { fields, instant: instant.clone(), offset });
    moments.filter(move |moment| local_times.contains(&moment.instant.plus(seconds_ahead(moment.offset))))
}

/// The day on which the values of `xsd:time` lie, and so many seconds before and after it.
fn reference_day(margin: i64) -> Line {
    let start = calendar::day_number(REFERENCE_YEAR, 1, 1) * DAY;
    Line::half(Relation::AtLeast, (start - margin).into())
        .combine(Operator::And, &Line::half(Relation::Less, (start + DAY + margin).into()))
}

/// The values without a time of day are periods: days, months or years, numbered from 1970.
pub(crate) fn period(fields: Fields, number: i64, offset: Option<i16>) -> Moment {
    let day = match fields {
        Fields::Year => calendar::day_number(1970 + number, 1, 1),
        Fields::YearMonth | Fields::Month => {
            calendar::day_number(1970 + number.div_euclid(12), number.rem_euclid(12) + 1, 1)
        }
        _ => number,
    };
    Moment { fields, instant: (day * DAY - seconds_ahead(offset)).into(), offset }
}

fn period_at(fields: Fields, local: i64) -> i64 {
    let day = local.div_euclid(DAY);
    let (year, month, _) = calendar::date(day);
    match fields {
        Fields::Year => year - 1970,
        Fields::YearMonth | Fields::Month => (year - 1970) * 12 + month - 1,
        _ => day,
    }
}

/// The first and the last period of a datatype that has no year.
fn extent(fields: Fields) -> Option<(i64, i64)> {
    let last_month = match fields {
        Fields::Month | Fields::MonthDay => 12,
        Fields::Day => 1,
        _ => return None,
    };
    let on = |month, day| period_at(fields, calendar::day_number(REFERENCE_YEAR, month, day) * DAY);
    Some((on(1, 1), on(last_month, 31)))
}

/// The first and last period of each run that starts on the line. Runs without an end stop at a far horizon.
pub(crate) fn periods(fields: Fields, zone: Zone, line: &Line) -> impl Iterator<Item = (Option<i16>, i64, i64)> {
    let (least, greatest) = extent(fields).unwrap_or((i64::MIN, i64::MAX));
    let runs = line.spans(-HORIZON, HORIZON).flat_map(move |(start, end)| {
        offsets(zone).into_iter().map(move |offset| {
            let first = period_at(fields, start as i64 + seconds_ahead(offset) - 1) + 1;
            let last = period_at(fields, end as i64 + seconds_ahead(offset));
            (offset, first.max(least), last.min(greatest))
        })
    });
    runs.filter(|(_, first, last)| first <= last)
}

/// Whether infinitely many periods start on the line.
pub(crate) fn is_endless(fields: Fields, line: &Line) -> bool {
    extent(fields).is_none() && line.spans(-HORIZON, HORIZON).any(|(first, last)| first == -HORIZON || last == HORIZON)
}
