//! The properties that may be in an inclusion which is not told, though neither is empty.

use roaring::RoaringBitmap;
use surnia_datatypes::ranges::ValueSet;
use surnia_owl::task::value_set;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::{Lists, Partition, TermId};

use super::Told;
use crate::Premise;
use surnia_profile::property_name;
use surnia_tables::reachable;

/// The places of the doubtful object properties.
///
/// Without concluded nominals and the top property, a satisfiable property links the root of a tree-shaped model to a
/// child. That edge has another property than the told ones only if a count makes it one with another edge, or if a
/// chain spans it by going back along an edge or round a loop. Both stay among the properties that axioms connect. But
/// a count can also make the edge a loop, which any property may have.
pub(super) fn objects(told: &Told, premise: &Premise, factory: &Factory) -> RoaringBitmap {
    use Tag::*;
    let usage = premise.usage(factory);
    let all = 0..told.entities.len() as u32;
    if usage.is_global || usage.has_loops && !usage.counted.is_empty() {
        return all.collect();
    }
    let (mut families, mut chained, mut inverted) = (Partition::default(), Vec::new(), Vec::new());
    for &axiom in &premise.axioms {
        let (tag, arguments) = factory.open(axiom);
        if !matches!(
            tag,
            SubObjectPropertyOf | EquivalentObjectProperties | InverseObjectProperties | SymmetricObjectProperty
        ) {
            continue;
        }
        let is_chain = arguments[0].tag() == ObjectPropertyChain;
        let links = if is_chain { factory.arguments(arguments[0]) } else { &arguments[..1] };
        let name = |property: Node| TermId(property_name(property, factory));
        let first = name(links[0]);
        for &property in links.iter().chain(&arguments[1..]) {
            families.join(first, name(property));
            inverted.extend((property.tag() == ObjectInverseOf).then_some(first));
        }
        chained.extend(is_chain.then_some(first));
        inverted.extend(matches!(tag, InverseObjectProperties | SymmetricObjectProperty).then_some(first));
    }
    let of = |names: Vec<TermId>| names.into_iter().map(|name| families.find(name).0).collect::<RoaringBitmap>();
    let walked = if usage.has_loops { of(chained) } else { of(chained) & of(inverted) };
    let doubtful = walked | of(usage.counted.iter().map(TermId).collect());
    let is_doubtful = |name: TermId| families.names(&name).len() > 1 && doubtful.contains(families.find(name).0);
    all.filter(|&place| told.entities[place as usize].term().is_some_and(is_doubtful)).collect()
}

/// The places of the doubtful data properties.
///
/// Take an element with a value of `p`, and a `q` that is not told to be above `p`. If nothing requires a value of
/// `q` or of a property below it, the value can be taken from those. If nothing limits `p` and the properties above
/// it, and their ranges have room, the element can be given a new value of just those. Either refutes the inclusion.
pub(super) fn data(told: &Told, premise: &Premise, factory: &Factory) -> RoaringBitmap {
    let (usage, count) = (premise.usage(factory), told.entities.len());
    let places = |names: &RoaringBitmap| names.iter().filter_map(|name| told.place(name)).collect::<RoaringBitmap>();
    let (mut required, limited, mut room) = (places(&usage.required), places(&usage.limited), usage.values + 1);
    let mut ranges = Vec::new();
    for &axiom in &premise.axioms {
        let place = |property| told.place(property_name(property, factory)).expect("the signature has it");
        match factory.open(axiom) {
            (Tag::DataPropertyRange, &[property, range]) => ranges.push((place(property), range)),
            (Tag::DataPropertyAssertion, &[property, ..]) if usage.is_global => _ = required.insert(place(property)),
            _ => {}
        }
    }
    // Only then may the element have a name, and with it asserted values.
    if usage.is_global {
        required |= places(&premise.assertions.properties.keys().map(|property| property.0).collect());
        room += premise.assertion_count();
    }
    if required.is_empty() {
        return required;
    }
    let (edges, ranges, mut seen) =
        (Lists::new(count, &told.inclusions), Lists::new(count, &ranges), vec![false; count]);
    let mut above =
        |place: u32| reachable(&edges, place, &mut seen).into_iter().chain([place]).collect::<RoaringBitmap>();
    let required = required.iter().fold(RoaringBitmap::new(), |all, place| all | above(place));
    let mut doubtful = RoaringBitmap::new();
    for place in 2..count as u32 {
        let above = above(place);
        let mut sets = above.iter().flat_map(|place| &ranges[place]).map(|&range| value_set(range, factory).ok());
        let values = sets.try_fold(ValueSet::all(), |all, set| Some(all.and(&set?)));
        let has_room = values.and_then(|values| values.count(room)).is_some_and(|count| count >= room);
        if (!has_room || !above.is_disjoint(&limited)) && !required.is_subset(&above) {
            doubtful |= &required - above;
            doubtful.insert(place);
        }
    }
    doubtful
}
