//! The concepts that may be derived for a nominal.
//!
//! A nominal is subsumed by the roots of each non-empty context that has it, so these must say all that their instances
//! are: such a context cannot start from an inert concept. Where nominals are only values of properties, few contexts
//! are such.

use surnia_tables::Lists;

use crate::ids::{Concept, Id, TOP};
use crate::index::{Index, Shape};

/// Makes a trigger of each concept whose context may come to have a nominal.
///
/// A context gets its first nominal as a told subsumer: of what it starts with, of `owl:Thing`, or of a concept that
/// is composed. It starts with one concept, or with a filler and the range of a role.
pub(super) fn keep_roots_exact(index: &Index, told: &Lists<Concept>, is_trigger: &mut [bool]) {
    let downwards = told.iter().flat_map(|(sub, above)| above.iter().map(move |sup| (sup.0, Concept(sub))));
    let below = Lists::new(told.len(), &downwards.collect::<Vec<_>>());
    let nominals = index.concepts.iter().filter(|(_, shape, _)| matches!(shape, Shape::Nominal(_)));
    let mut todo: Vec<_> = nominals.map(|(nominal, ..)| nominal).collect();
    let mut is_below_nominal = vec![false; told.len()];
    while let Some(concept) = todo.pop() {
        if !std::mem::replace(&mut is_below_nominal[concept], true) {
            todo.extend(&below[concept]);
        }
    }
    let any_context_may = index.concepts.iter().any(|(concept, shape, polarity)| {
        let is_composed = polarity.is_negative()
            && matches!(shape, Shape::Conjunction(..) | Shape::Existential(..) | Shape::DataExistential(_));
        is_below_nominal[concept] && (concept == TOP || is_composed || index.roles.is_domain_or_range(concept))
    });
    let ranges = index.roles.hierarchy.all().flat_map(|role| &told[index.roles.range(role)]).copied();
    let roots = Concept::all(told.len()).filter(|&concept| any_context_may || is_below_nominal[concept]);
    for concept in roots.chain(ranges) {
        // The concept for a role's ranges says no more than they do.
        is_trigger[concept.index()] |= !index.roles.is_domain_or_range(concept);
    }
}
