//! The constraining facets, and the values that each lets through.

use crate::datum::Value;
use crate::duration::Components;
use crate::float::Width;
use crate::moment::{MAX_OFFSET, Moment, Zone, seconds_ahead};
use crate::ranges::line::{Line, Relation};
use crate::ranges::region::{Part, Region};
use crate::ranges::space::Space;
use crate::ranges::text::{Formula, Pattern};
use crate::ranges::{Datum, Unsupported};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
const LANG_RANGE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langRange";

/// The values that satisfy a facet, among the spaces that a datatype has parts of.
pub(crate) fn region(datatype: &Region, facet: &str, value: &Datum) -> Result<Region, Unsupported> {
    let missing = || Unsupported::Facet(format!("the datatype does not have the facet <{facet}>"));
    let misfit = || Unsupported::Facet(format!("the facet <{facet}> does not take {value} on this datatype"));
    let text = || if let Value::String(text) = &value.0 { Ok(&**text) } else { Err(misfit()) };
    let spaces: Vec<_> = datatype.spaces().collect();
    let everywhere = |part: Part| Region::of(spaces.iter().map(|&space| (space, part.clone())));
    let is_text = matches!(spaces.first(), Some(Space::String | Space::Tagged | Space::Uri));
    let has_length = is_text || matches!(spaces.first(), Some(Space::Hex | Space::Base64));
    // Durations with both months and seconds are in no total order.
    let has_order = !spaces.contains(&Space::Duration(Components::BOTH))
        && matches!(spaces.first(), Some(Space::Integer | Space::Float(_) | Space::Moment(..) | Space::Duration(_)));

    if facet == LANG_RANGE && spaces.contains(&Space::Tagged) {
        let range = Pattern::of_language_range(text()?).ok_or_else(misfit)??;
        return Ok(Region::of([(Space::Tagged, Formula::tag(range).into())]));
    }
    match facet.strip_prefix(XSD).ok_or_else(missing)? {
        "pattern" if is_text => Ok(everywhere(Formula::text(Pattern::new(text()?)?).into())),
        name @ ("length" | "minLength" | "maxLength") if has_length => {
            let length = match &value.0 {
                Value::Number(number) if number.is_integer() && *number >= 0.into() => number,
                _ => return Err(misfit()),
            };
            length.to_u64().ok_or(Unsupported::TooLarge)?;
            Ok(everywhere(Part::Line(match name {
                "minLength" => Line::half(Relation::AtLeast, length.clone()),
                "maxLength" => Line::half(Relation::AtMost, length.clone()),
                _ => Line::between(length.clone(), length.clone()),
            })))
        }
        name @ ("minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive") if has_order => {
            let relation = match name {
                "minInclusive" => Relation::AtLeast,
                "minExclusive" => Relation::Greater,
                "maxInclusive" => Relation::AtMost,
                _ => Relation::Less,
            };
            let part = |&space| Some((space, Part::Line(beyond(space, relation, &value.0)?)));
            Ok(Region::of(spaces.iter().map(part).collect::<Option<Vec<_>>>().ok_or_else(misfit)?))
        }
        _ => Err(missing()),
    }
}

/// The values of a space on one side of a bound, if they can be compared with it.
fn beyond(space: Space, relation: Relation, bound: &Value) -> Option<Line> {
    match (space, bound) {
        (_, Value::Number(number)) if Space::REAL.contains(&space) => Some(Line::half(relation, number.clone())),
        // Zero is both a number of months and a number of seconds.
        (Space::Duration(components), Value::Duration(duration))
            if components == duration.components()
                || [components, duration.components()].contains(&Components::ZERO) =>
        {
            Some(Line::half(relation, duration.position()))
        }
        (Space::Float(width), Value::Float(own, rank)) if width == *own => Some(floats_beyond(width, relation, *rank)),
        (Space::Moment(fields, zone), Value::Moment(moment)) if fields == moment.fields => {
            Some(instants_beyond(zone, relation, moment))
        }
        _ => None,
    }
}

/// The two zeros are equal, and NaN is comparable with nothing.
fn floats_beyond(width: Width, relation: Relation, bound: i64) -> Line {
    let infinity = width.infinity();
    if bound > infinity {
        return Line::constant(false);
    }
    let (first_equal, last_equal) = if matches!(bound, -1 | 0) { (-1, 0) } else { (bound, bound) };
    let (least, greatest) = match relation {
        Relation::AtLeast => (first_equal, infinity),
        Relation::Greater => (last_equal + 1, infinity),
        Relation::AtMost => (!infinity, last_equal),
        Relation::Less => (!infinity, first_equal - 1),
    };
    Line::between(least.into(), greatest.into())
}

/// If only one of two values has a time zone, they are never equal, and are in order only if they would be whatever
/// zone the other had.
fn instants_beyond(zone: Zone, relation: Relation, bound: &Moment) -> Line {
    if zone == bound.zone() {
        return Line::half(relation, bound.instant.clone());
    }
    let margin = seconds_ahead(Some(MAX_OFFSET));
    match relation {
        Relation::AtLeast | Relation::Greater => Line::half(Relation::Greater, bound.instant.plus(margin)),
        Relation::AtMost | Relation::Less => Line::half(Relation::Less, bound.instant.plus(-margin)),
    }
}
