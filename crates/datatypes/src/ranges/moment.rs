//! `xsd:dateTime`, and the datatypes that keep only some of its fields.

use crate::calendar::{self, DAY};
use crate::{Fields, MAX_OFFSET, REFERENCE_YEAR};
use num_traits::ToPrimitive;

use crate::ranges::Unsupported;
use crate::ranges::line::{Line, Operator};
use crate::ranges::number::Number;

/// Further from 1970, in seconds, than any time that can be read.
const HORIZON: i128 = 1 << 60;

/// A value as the instant at which it starts. Missing fields are those of 1972-01-01T00:00:00.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Moment {
    pub fields: Fields,
    /// Seconds since 1970: in UTC if there is an offset, and in local time if not.
    pub instant: Number,
    /// Minutes ahead of UTC.
    pub offset: Option<i16>,
}

impl Moment {
    pub fn of(local: crate::Moment<'_>) -> Result<Self, Unsupported> {
        let instant = Number::from_fraction(local.fraction)?.plus(local.seconds - seconds_ahead(local.offset));
        Ok(Self { fields: local.fields, instant, offset: local.offset })
    }

    pub fn lexical(&self) -> String {
        let (seconds, fraction) = self.instant.split();
        let local = seconds.to_i64().unwrap_or(0) + seconds_ahead(self.offset);
        let ((year, month, day), second) = (calendar::date(local.div_euclid(DAY)), local.rem_euclid(DAY));
        let year = format!("{}{:04}", if year < 0 { "-" } else { "" }, year.abs());
        let time =
            format!("{:02}:{:02}:{:02}{}", second / 3600, second / 60 % 60, second % 60, fraction.fraction_digits());
        let zone = match self.offset {
            None => String::new(),
            Some(0) => "Z".into(),
            Some(ahead) => {
                format!("{}{:02}:{:02}", if ahead < 0 { '-' } else { '+' }, ahead.abs() / 60, ahead.abs() % 60)
            }
        };
        match self.fields {
            Fields::DateTime => format!("{year}-{month:02}-{day:02}T{time}{zone}"),
            Fields::Date => format!("{year}-{month:02}-{day:02}{zone}"),
            Fields::Year => format!("{year}{zone}"),
            Fields::YearMonth => format!("{year}-{month:02}{zone}"),
            Fields::Month => format!("--{month:02}{zone}"),
            Fields::MonthDay => format!("--{month:02}-{day:02}{zone}"),
            Fields::Day => format!("---{day:02}{zone}"),
            Fields::Time => format!("{time}{zone}"),
        }
    }

    /// The instants on one side of this one, for values with a time zone or for those without. If only one of two
    /// values has a zone, they are never equal, and are in order only if they would be whatever zone the other had.
    pub fn beyond(&self, zoned: bool, upwards: bool, inclusive: bool) -> Line {
        let alike = zoned == self.offset.is_some();
        let margin = if alike { 0 } else { i64::from(MAX_OFFSET) * 60 };
        if upwards {
            Line::above(self.instant.plus(margin), inclusive && alike)
        } else {
            Line::below(self.instant.plus(-margin), inclusive && alike)
        }
    }
}

fn seconds_ahead(offset: Option<i16>) -> i64 {
    i64::from(offset.unwrap_or(0)) * 60
}

/// The offsets of the values with a time zone, UTC first, or of those without.
fn offsets(zoned: bool) -> impl Iterator<Item = Option<i16>> {
    (0..=MAX_OFFSET)
        .chain(-MAX_OFFSET..0)
        .take(if zoned { usize::MAX } else { 1 })
        .map(move |ahead| zoned.then_some(ahead))
}

/// The instants of a line at which there is an `xsd:dateTime` or an `xsd:time`.
pub(crate) fn instants(fields: Fields, zoned: bool, line: &Line) -> Line {
    if fields == Fields::DateTime {
        return line.clone();
    }
    let margin = if zoned { seconds_ahead(Some(MAX_OFFSET)) } else { 0 };
    line.combine(Operator::And, &reference_day(margin))
}

/// The values of `xsd:dateTime` or `xsd:time` at an instant.
pub(crate) fn at_instant(fields: Fields, zoned: bool, instant: Number) -> impl Iterator<Item = Moment> {
    let local_times = if fields == Fields::Time { reference_day(0) } else { Line::constant(true) };
    let moments = offsets(zoned).map(move |offset| Moment { fields, instant: instant.clone(), offset });
    moments.filter(move |moment| local_times.contains(&moment.instant.plus(seconds_ahead(moment.offset))))
}

/// The day on which the values of `xsd:time` lie, and so many seconds before and after it.
fn reference_day(margin: i64) -> Line {
    let start = calendar::day_number(REFERENCE_YEAR, 1, 1) * DAY;
    Line::above((start - margin).into(), true)
        .combine(Operator::And, &Line::below((start + DAY + margin).into(), false))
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
pub(crate) fn periods(fields: Fields, zoned: bool, line: &Line) -> impl Iterator<Item = (Option<i16>, i64, i64)> {
    let (least, greatest) = extent(fields).unwrap_or((i64::MIN, i64::MAX));
    let runs = line.spans(-HORIZON, HORIZON).flat_map(move |(start, end)| {
        offsets(zoned).map(move |offset| {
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
