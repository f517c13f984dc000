//! `xsd:dateTime`, and the datatypes that keep only some of its fields.
//!
//! The time zone offset is part of a value's identity.

use num_traits::ToPrimitive;

use crate::calendar::{self, DAY};
use crate::limits::YEAR_DIGITS;
use crate::number::Number;
use crate::reading::Failure;
use crate::{Datatype, DatatypeSet};

/// The furthest that a time zone is from UTC, in minutes.
pub(crate) const MAX_OFFSET: i16 = 14 * 60;
/// Stands in for a missing year. It is a leap year, so that `--02-29` is a date.
pub(crate) const REFERENCE_YEAR: i64 = 1972;

/// Which fields a [`Moment`] has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Fields {
    DateTime,
    Date,
    Year,
    YearMonth,
    Month,
    MonthDay,
    Day,
    Time,
}

impl Fields {
    /// The datatype of all values with these fields.
    pub fn datatype(self) -> Datatype {
        match self {
            Self::DateTime => Datatype::DateTime,
            Self::Date => Datatype::Date,
            Self::Year => Datatype::GYear,
            Self::YearMonth => Datatype::GYearMonth,
            Self::Month => Datatype::GMonth,
            Self::MonthDay => Datatype::GMonthDay,
            Self::Day => Datatype::GDay,
            Self::Time => Datatype::Time,
        }
    }
}

/// Whether a [`Moment`] has a time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Zone {
    Local,
    Zoned,
}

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
    pub fn parse(fields: Fields, lexical: &str) -> Result<Self, Failure> {
        let mut scanner = Scanner(lexical);
        let day = scanner.date(fields)?;
        if fields == Fields::DateTime {
            scanner.expect("T")?;
        }
        let (second, fraction) = match fields {
            Fields::DateTime | Fields::Time => scanner.time()?,
            _ => (0, ""),
        };
        // 24:00:00 starts the next day, which a time by itself does not have.
        let second = if fields == Fields::Time { second % DAY } else { second };
        let offset = scanner.offset()?;
        let instant = Number::from_digits("", fraction)?.plus(day * DAY + second - seconds_ahead(offset));
        Ok(Self { fields, instant, offset })
    }

    pub fn zone(&self) -> Zone {
        if self.offset.is_some() { Zone::Zoned } else { Zone::Local }
    }

    pub fn lexical(&self) -> String {
        let (seconds, fraction) = self.instant.split();
        let local = seconds.to_i64().unwrap_or(0) + seconds_ahead(self.offset);
        let (year, month, day) = calendar::date(local.div_euclid(DAY));
        let second = local.rem_euclid(DAY);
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

    pub fn datatypes(&self) -> DatatypeSet {
        let is_stamp = self.fields == Fields::DateTime && self.offset.is_some();
        DatatypeSet::of(self.fields.datatype()).with_if(Datatype::DateTimeStamp, is_stamp)
    }
}

pub(crate) fn seconds_ahead(offset: Option<i16>) -> i64 {
    i64::from(offset.unwrap_or(0)) * 60
}

/// The text that is left to read.
struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    /// The number of the day.
    fn date(&mut self, fields: Fields) -> Result<i64, Failure> {
        let date = match fields {
            Fields::DateTime | Fields::Date => (self.year()?, self.field("-")?, self.field("-")?),
            Fields::Year => (self.year()?, 1, 1),
            Fields::YearMonth => (self.year()?, self.field("-")?, 1),
            Fields::Month => (REFERENCE_YEAR, self.field("--")?, 1),
            Fields::MonthDay => (REFERENCE_YEAR, self.field("--")?, self.field("-")?),
            Fields::Day => (REFERENCE_YEAR, 1, self.field("---")?),
            Fields::Time => (REFERENCE_YEAR, 1, 1),
        };
        let number = calendar::day_number(date.0, date.1, date.2);
        // A day or a month that does not exist comes back as another.
        if calendar::date(number) == date { Ok(number) } else { Err(Failure::IllTyped) }
    }

    /// An optional minus, then four digits, or more than four with no leading zero.
    fn year(&mut self) -> Result<i64, Failure> {
        let sign = if self.accept("-") { -1 } else { 1 };
        let digits = self.digits();
        if digits.len() != digits.trim_start_matches('0').len().max(4) {
            return Err(Failure::IllTyped);
        }
        if digits.len() > YEAR_DIGITS {
            return Err(Failure::TooLarge);
        }
        Ok(sign * number(digits))
    }

    /// The second of the day, and the digits of its fraction.
    fn time(&mut self) -> Result<(i64, &'a str), Failure> {
        let hour = self.field("")?;
        let minute = self.field(":")?;
        let second = self.field(":")?;
        let fraction = self.fraction()?;
        match (hour, minute, second, fraction) {
            (0..24, 0..60, 0..60, _) | (24, 0, 0, "") => Ok((hour * 3600 + minute * 60 + second, fraction)),
            _ => Err(Failure::IllTyped),
        }
    }

    fn fraction(&mut self) -> Result<&'a str, Failure> {
        if !self.accept(".") {
            return Ok("");
        }
        match self.digits() {
            "" => Err(Failure::IllTyped),
            digits => Ok(digits.trim_end_matches('0')),
        }
    }

    /// The time zone, which ends the text.
    fn offset(mut self) -> Result<Option<i16>, Failure> {
        let (sign, direction) = match self.0 {
            "" => return Ok(None),
            "Z" => return Ok(Some(0)),
            zone if zone.starts_with('-') => ("-", -1),
            _ => ("+", 1),
        };
        let hours = self.field(sign)?;
        let minutes = self.field(":")?;
        let distance = (hours * 60 + minutes) as i16;
        if !self.0.is_empty() || minutes >= 60 || distance > MAX_OFFSET {
            return Err(Failure::IllTyped);
        }
        Ok(Some(direction * distance))
    }

    /// `separator` and exactly two digits.
    fn field(&mut self, separator: &str) -> Result<i64, Failure> {
        self.expect(separator)?;
        let digits = self.digits();
        if digits.len() == 2 { Ok(number(digits)) } else { Err(Failure::IllTyped) }
    }

    fn digits(&mut self) -> &'a str {
        let (digits, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits
    }

    fn accept(&mut self, text: &str) -> bool {
        let Some(rest) = self.0.strip_prefix(text) else { return false };
        self.0 = rest;
        true
    }

    fn expect(&mut self, text: &str) -> Result<(), Failure> {
        if self.accept(text) { Ok(()) } else { Err(Failure::IllTyped) }
    }
}

fn number(digits: &str) -> i64 {
    digits.bytes().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'))
}
