//! The constraining facets, and the values that each lets through.

use crate::ranges::datum::Value;
use crate::ranges::duration::Components;
use crate::ranges::line::{Line, Operator};
use crate::ranges::number::Number;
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
            let (least, most) = (Line::above(length.clone(), true), Line::below(length.clone(), true));
            Ok(everywhere(Part::Line(match name {
                "minLength" => least,
                "maxLength" => most,
                _ => least.combine(Operator::And, &most),
            })))
        }
        name @ ("minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive") if has_order => {
            let (upwards, inclusive) = (name.starts_with("min"), name.ends_with("Inclusive"));
            let part = |&space| Some((space, Part::Line(beyond(space, &value.0, upwards, inclusive)?)));
            Ok(Region::of(spaces.iter().map(part).collect::<Option<Vec<_>>>().ok_or_else(misfit)?))
        }
        _ => Err(missing()),
    }
}

/// The values of a space on one side of a bound, if they can be compared with it.
fn beyond(space: Space, bound: &Value, upwards: bool, inclusive: bool) -> Option<Line> {
    let side = |at: Number| if upwards { Line::above(at, inclusive) } else { Line::below(at, inclusive) };
    match (space, bound) {
        (_, Value::Number(number)) if Space::REAL.contains(&space) => Some(side(number.clone())),
        // Zero is both a number of months and a number of seconds.
        (Space::Duration(components), Value::Duration(duration))
            if components == duration.components()
                || [components, duration.components()].contains(&Components::ZERO) =>
        {
            Some(side(duration.position()))
        }
        (Space::Float(width), Value::Float(own, rank)) if width == *own => {
            Some(width.beyond(*rank, upwards, inclusive))
        }
        (Space::Moment(fields, zoned), Value::Moment(moment)) if fields == moment.fields => {
            Some(moment.beyond(zoned, upwards, inclusive))
        }
        _ => None,
    }
}
