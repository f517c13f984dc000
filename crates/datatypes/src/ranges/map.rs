//! The region that each datatype is.

use crate::{Datatype, Fields};
use num_bigint::BigInt;

use crate::ranges::duration::Components;
use crate::ranges::float::Width;
use crate::ranges::line::Line;
use crate::ranges::region::{Part, Region};
use crate::ranges::space::Space;
use crate::ranges::text::{Formula, Pattern};

fn whole(spaces: impl IntoIterator<Item = Space>) -> Region {
    Region::of(spaces.into_iter().map(|space| (space, Part::constant(true))))
}

pub(crate) fn region(datatype: Datatype) -> Region {
    use Datatype as D;
    let integers = |line| Region::of([(Space::Integer, Part::Line(line))]);
    let bounded = |least: i64, greatest: u64| integers(Line::between(least.into(), BigInt::from(greatest).into()));
    let moments = |fields| whole([false, true].map(|zoned| Space::Moment(fields, zoned)));
    match datatype {
        D::Literal => Region::constant(true),
        D::PlainLiteral => whole([Space::String, Space::Tagged]),
        D::XmlLiteral => whole([Space::Xml]),
        D::LangString => whole([Space::Tagged]),
        D::Real => whole(Space::REAL),
        D::Rational => whole([Space::Integer, Space::Decimal, Space::Rational]),
        D::Decimal => whole([Space::Integer, Space::Decimal]),
        D::Integer => whole([Space::Integer]),
        D::NonNegativeInteger => integers(Line::above(0.into(), true)),
        D::NonPositiveInteger => integers(Line::below(0.into(), true)),
        D::PositiveInteger => integers(Line::above(0.into(), false)),
        D::NegativeInteger => integers(Line::below(0.into(), false)),
        D::Long => bounded(i64::MIN, i64::MAX as u64),
        D::Int => bounded(i32::MIN.into(), i32::MAX as u64),
        D::Short => bounded(i16::MIN.into(), i16::MAX as u64),
        D::Byte => bounded(i8::MIN.into(), i8::MAX as u64),
        D::UnsignedLong => bounded(0, u64::MAX),
        D::UnsignedInt => bounded(0, u32::MAX.into()),
        D::UnsignedShort => bounded(0, u16::MAX.into()),
        D::UnsignedByte => bounded(0, u8::MAX.into()),
        D::Float => whole([Space::Float(Width::Single)]),
        D::Double => whole([Space::Float(Width::Double)]),
        D::String | D::NormalizedString | D::Token | D::Language | D::Name | D::NcName | D::NmToken => {
            let subtype = Pattern::of_datatype(datatype).map(|pattern| Formula::text(pattern).into());
            Region::of([(Space::String, subtype.unwrap_or(Part::constant(true)))])
        }
        D::Boolean => whole([Space::Boolean]),
        D::HexBinary => whole([Space::Hex]),
        D::Base64Binary => whole([Space::Base64]),
        D::AnyUri => whole([Space::Uri]),
        D::DateTime => moments(Fields::DateTime),
        D::DateTimeStamp => whole([Space::Moment(Fields::DateTime, true)]),
        D::Date => moments(Fields::Date),
        D::Time => moments(Fields::Time),
        D::GYear => moments(Fields::Year),
        D::GYearMonth => moments(Fields::YearMonth),
        D::GMonth => moments(Fields::Month),
        D::GMonthDay => moments(Fields::MonthDay),
        D::GDay => moments(Fields::Day),
        D::Duration => whole(Space::all().filter(|space| matches!(space, Space::Duration(_)))),
        D::YearMonthDuration => whole([Space::Duration(Components::ZERO), Space::Duration(Components::MONTHS)]),
        D::DayTimeDuration => whole([Space::Duration(Components::ZERO), Space::Duration(Components::SECONDS)]),
    }
}
