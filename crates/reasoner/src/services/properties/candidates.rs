//! The properties that may be in an inclusion which is not told, though neither is empty.

use roaring::RoaringBitmap;
use surnia_datatypes::ranges::ValueSet;
use surnia_owl::task::value_set;
use surnia_owl::{Factory, Node, Role, RoleHierarchy, Tag};
use surnia_tables::{Lists, Partition, TermId, reachable};

use super::told::ToldHierarchy;
use crate::Premise;

/// The indexes of such object properties.
///
/// Without concluded nominals and the top property, a satisfiable property links the root of a tree-shaped model to a
/// child. That edge has another property than the told ones only if a count makes it one with another edge, or if a
/// chain spans it by going back along an edge or round a loop. Both stay within a *family*, which is a connected
/// component of the role inclusions. But a count can also make the edge a loop, which any property may have.
pub(super) fn objects(
    told: &ToldHierarchy,
    roles: &RoleHierarchy,
    premise: &Premise,
    factory: &Factory,
) -> RoaringBitmap {
    let usage = premise.usage(factory);
    let all = 0..told.entities.len() as u32;
    if usage.is_global || usage.has_loops && !usage.counted.is_empty() {
        return all.collect();
    }
    let name = |role: Role| role.property.term().expect("a property has a name");
    let inclusions = || roles.inclusions().iter().filter(|it| it.sup.property.tag() == Tag::ObjectProperty);
    let mut families = Partition::default();
    for inclusion in inclusions() {
        families.join(name(inclusion.sub), name(inclusion.sup));
    }
    let mut with_chain = RoaringBitmap::new();
    let mut with_inverse = RoaringBitmap::new();
    for inclusion in inclusions() {
        let family = families.find(name(inclusion.sup)).0;
        if inclusion.is_chain_link {
            with_chain.insert(family);
        }
        if inclusion.sub.is_inverse || inclusion.sup.is_inverse {
            with_inverse.insert(family);
        }
    }
    let mut candidates = if usage.has_loops { with_chain } else { with_chain & with_inverse };
    candidates.extend(usage.counted.iter().map(|name| families.find(TermId(name)).0));
    let is_candidate = |name: TermId| families.names(&name).len() > 1 && candidates.contains(families.find(name).0);
    all.filter(|&index| told.entities[index as usize].term().is_some_and(is_candidate)).collect()
}

/// The indexes of such data properties.
///
/// Take an element with a value of `p`, and a `q` that is not told to be above `p`. If nothing requires a value of
/// `q` or of a property below it, the value can be taken from those. If nothing limits `p` and the properties above
/// it, and their ranges have room, the element can be given a new value of just those. Either refutes the inclusion.
pub(super) fn data(told: &ToldHierarchy, premise: &Premise, factory: &Factory) -> RoaringBitmap {
    let usage = premise.usage(factory);
    let index_of_name = |name: u32| told.index(Node::leaf(Tag::DataProperty, TermId(name)));
    let mut required: RoaringBitmap = usage.required.iter().filter_map(index_of_name).collect();
    let limited: RoaringBitmap = usage.limited.iter().filter_map(index_of_name).collect();
    let mut values_needed = usage.values + 1;
    let mut ranges = Vec::new();
    for &axiom in &premise.axioms {
        let index = |property| told.index(property).expect("the signature has it");
        match factory.open(axiom) {
            (Tag::DataPropertyRange, &[property, range]) => ranges.push((index(property), range)),
            (Tag::DataPropertyAssertion, &[property, ..]) if usage.is_global => {
                required.insert(index(property));
            }
            _ => {}
        }
    }
    // Only then may the element have a name, and with it asserted values.
    if usage.is_global {
        required.extend(premise.assertions.properties.keys().filter_map(|property| index_of_name(property.0)));
        values_needed += premise.assertion_count();
    }
    if required.is_empty() {
        return required;
    }
    let count = told.entities.len();
    let edges = Lists::new(count, &told.inclusions);
    let ranges = Lists::new(count, &ranges);
    let mut seen = vec![false; count];
    let mut at_or_above =
        |index| RoaringBitmap::from_iter(reachable(&edges, index, &mut seen).into_iter().chain([index]));
    let required = required.iter().fold(RoaringBitmap::new(), |all, index| all | at_or_above(index));
    let mut candidates = RoaringBitmap::new();
    for index in 2..count as u32 {
        let above = at_or_above(index);
        let mut sets = above.iter().flat_map(|index| &ranges[index]).map(|&range| value_set(range, factory).ok());
        let values = sets.try_fold(ValueSet::all(), |all, set| Some(all.and(&set?)));
        let has_room = values.and_then(|values| values.count(values_needed)) == Some(values_needed);
        if (!has_room || !above.is_disjoint(&limited)) && !required.is_subset(&above) {
            candidates |= &required - above;
            candidates.insert(index);
        }
    }
    candidates
}
