//! The concepts that a nominal may gain.
//!
//! A nominal gains the roots of the contexts that have it, so these must say all that their instances are: such a
//! context cannot start from an inert concept. Where nominals are only values of properties, few contexts are such.

use surnia_tables::Lists;

use crate::index::{Index, NEGATIVE, Shape};
use crate::{Concept, TOP};

/// Makes active each concept whose context may come to have a nominal.
///
/// A context gets its first nominal as a told superconcept: of what it starts with, of `owl:Thing`, or of a condition
/// that is met. It starts with one concept, or with a filler and the range of a role.
pub(super) fn keep_for_nominals(index: &Index<'_>, told: &Lists<Concept>, is_active: &mut [bool]) {
    let downwards = told.iter().flat_map(|(concept, above)| above.iter().map(move |&above| (above, concept)));
    let below = Lists::new(told.len(), &downwards.collect::<Vec<_>>());
    let nominals = index.concepts().filter(|(_, shape, _)| matches!(shape, Shape::Nominal(_)));
    let (mut open, mut leads): (Vec<_>, _) = (nominals.map(|it| it.0).collect(), vec![false; told.len()]);
    while let Some(concept) = open.pop() {
        if !std::mem::replace(&mut leads[concept as usize], true) {
            open.extend(&below[concept]);
        }
    }
    let is_end = |concept| index.roles.is_end(concept);
    let any_context_may = index.concepts().any(|(concept, shape, flags)| {
        let is_condition = flags & NEGATIVE != 0 && matches!(shape, Shape::And(..) | Shape::Some(..) | Shape::Value(_));
        leads[concept as usize] && (concept == TOP || is_condition || is_end(concept))
    });
    let ranges = (0..index.roles.hierarchy.len()).flat_map(|role| &told[index.roles.range(role)]).copied();
    let leading = (0..told.len() as Concept).filter(|&concept| any_context_may || leads[concept as usize]);
    // The concept for a role's ranges says no more than they do.
    leading.chain(ranges).filter(|&concept| !is_end(concept)).for_each(|concept| is_active[concept as usize] = true);
}
