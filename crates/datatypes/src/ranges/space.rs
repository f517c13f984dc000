//! The disjoint spaces that make up the data domain, and where each value lies in its space.

use crate::datum::Value;
use crate::duration::Components;
use crate::float::Width;
use crate::moment::{Fields, Zone};
use crate::number::Number;

/// Every datatype is made of parts of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Space {
    Integer,
    /// Decimals that are not integers.
    Decimal,
    /// Rationals that are not decimals.
    Rational,
    Irrational,
    String,
    Tagged,
    Uri,
    Boolean,
    Float(Width),
    Hex,
    Base64,
    Moment(Fields, Zone),
    Duration(Components),
    Xml,
    /// No region lists it: it is part of the values of no known datatype.
    IllTyped,
}

impl Space {
    pub const REAL: [Self; 4] = [Self::Integer, Self::Decimal, Self::Rational, Self::Irrational];

    /// Those of which a sample makes the plainest literals come first.
    pub fn all() -> impl Iterator<Item = Self> {
        use Fields::*;
        let moments = [DateTime, Date, Year, YearMonth, Month, MonthDay, Day, Time]
            .into_iter()
            .flat_map(|fields| [Zone::Local, Zone::Zoned].map(|zone| Self::Moment(fields, zone)));
        let durations =
            [Components::ZERO, Components::SECONDS, Components::MONTHS, Components::BOTH].map(Self::Duration);
        let floats = [Width::Single, Width::Double].map(Self::Float);
        let others = [Self::String, Self::Tagged, Self::Uri, Self::Boolean, Self::Hex, Self::Base64, Self::Xml];
        Self::REAL.into_iter().chain(others).chain(floats).chain(moments).chain(durations)
    }

    pub fn of_number(number: &Number) -> Self {
        match number.decimal_places() {
            Some(0) => Self::Integer,
            Some(_) => Self::Decimal,
            None => Self::Rational,
        }
    }

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Number(number) => Self::of_number(number),
            Value::Float(width, _) => Self::Float(*width),
            Value::Boolean(_) => Self::Boolean,
            Value::String(_) => Self::String,
            Value::Tagged(..) => Self::Tagged,
            Value::Uri(_) => Self::Uri,
            Value::Hex(_) => Self::Hex,
            Value::Base64(_) => Self::Base64,
            Value::Moment(moment) => Self::Moment(moment.fields, moment.zone()),
            Value::Duration(duration) => Self::Duration(duration.components()),
            Value::Xml(_) => Self::Xml,
            Value::IllTyped(..) => Self::IllTyped,
        }
    }
}

/// Where a value lies on the line of its space. In a space without facets, all lie at zero.
pub(crate) fn position(value: &Value) -> Number {
    match value {
        Value::Number(number) => number.clone(),
        Value::Float(_, rank) => (*rank).into(),
        Value::String(text) | Value::Tagged(text, _) | Value::Uri(text) => (text.chars().count() as i64).into(),
        Value::Hex(bytes) | Value::Base64(bytes) => (bytes.len() as i64).into(),
        Value::Moment(moment) => moment.instant.clone(),
        Value::Duration(duration) => duration.position(),
        Value::Boolean(_) | Value::Xml(_) | Value::IllTyped(..) => 0.into(),
    }
}
