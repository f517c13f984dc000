//! The value space of each datatype, as a region.

use num_bigint::BigInt;

use crate::Datatype;
use crate::decimal::INTEGER_BOUNDS;
use crate::duration::Components;
use crate::float::Width;
use crate::moment::{Fields, Zone};
use crate::ranges::line::{Line, Operator, Relation};
use crate::ranges::region::{Part, Region};
use crate::ranges::space::Space;
use crate::ranges::text::{Formula, Pattern};

fn whole(spaces: impl IntoIterator<Item = Space>) -> Region {
    Region::of(spaces.into_iter().map(|space| (space, Part::constant(true))))
}

pub(crate) fn region(datatype: Datatype) -> Region {
    use Datatype as D;
    let moments = |fields| whole([Zone::Local, Zone::Zoned].map(|zone| Space::Moment(fields, zone)));
    match datatype {
        D::Literal => Region::constant(true),
        D::PlainLiteral => whole([Space::String, Space::Tagged]),
        D::XmlLiteral => whole([Space::Xml]),
        D::LangString => whole([Space::Tagged]),
        D::Real => whole(Space::REAL),
        D::Rational => whole([Space::Integer, Space::Decimal, Space::Rational]),
        D::Decimal => whole([Space::Integer, Space::Decimal]),
        D::Integer | D::NonNegativeInteger | D::NonPositiveInteger | D::PositiveInteger | D::NegativeInteger => {
            integers(datatype)
        }
        D::Long | D::Int | D::Short | D::Byte => integers(datatype),
        D::UnsignedLong | D::UnsignedInt | D::UnsignedShort | D::UnsignedByte => integers(datatype),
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
        D::DateTimeStamp => whole([Space::Moment(Fields::DateTime, Zone::Zoned)]),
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

fn integers(datatype: Datatype) -> Region {
    let half = |relation, bound: i128| match bound {
        i128::MIN | i128::MAX => Line::constant(true),
        _ => Line::half(relation, BigInt::from(bound).into()),
    };
    let line = match INTEGER_BOUNDS.iter().find(|(subtype, ..)| *subtype == datatype) {
        Some(&(_, least, greatest)) => {
            half(Relation::AtLeast, least).combine(Operator::And, &half(Relation::AtMost, greatest))
        }
        None => Line::constant(true),
    };
    Region::of([(Space::Integer, Part::Line(line))])
}
