//! Warnings about the literals and datatypes of a premise.

use std::collections::BTreeSet;

use rayon::prelude::*;
use surnia_datatypes::{Datatype, DatatypeMap};
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::values::with_reading;
use surnia_tables::{Dictionary, TermId, text, vocabulary};

use crate::Premise;

/// So many datatypes are named.
const SHOWN: usize = 5;

/// A warning that names the first literal that does not fit its datatype, if there is one.
pub fn ill_typed_warning(dictionary: &Dictionary) -> Option<String> {
    let is_ill_typed = |literal: &&str| {
        text::is_typed_literal(literal) && with_reading(DatatypeMap::Full, literal, |reading| reading.is_ill_typed())
    };
    let literals: Vec<u32> = dictionary.literals().iter().collect();
    let ill_typed: Vec<&str> =
        literals.par_iter().map(|&id| dictionary.text(TermId(id))).filter(is_ill_typed).collect();
    let first = vocabulary::abbreviate(ill_typed.first()?);
    Some(format!("{} literal(s) do not fit their datatype, such as {first}", ill_typed.len()))
}

/// A warning that names the datatypes that are in use, and are neither known nor defined, if there are any.
pub fn unknown_datatypes_warning(premise: &Premise, factory: &Factory) -> Option<String> {
    let mut used = BTreeSet::new();
    let of_literal = |text| text::literal(text).map(|parts| parts.datatype);
    let mut collect = |leaf: Node| match leaf.tag() {
        Tag::Datatype => used.extend(factory.iri_of(leaf)),
        Tag::Literal => used.extend(of_literal(factory.text(leaf))),
        _ => {}
    };
    for &axiom in &premise.axioms {
        factory.for_each_leaf(axiom, &mut collect);
    }
    let values = premise.assertions.properties.values().flat_map(|pairs| pairs.iter());
    let values = values.map(|pair| factory.dictionary.text(pair.1));
    used.extend(values.filter(|text| text::is_typed_literal(text)).filter_map(of_literal));
    for &axiom in premise.axioms.iter().filter(|axiom| axiom.tag() == Tag::DatatypeDefinition) {
        used.remove(factory.iri_of(factory.arguments(axiom)[0]).unwrap_or_default());
    }
    used.retain(|iri| Datatype::from_iri(iri).is_none());
    if used.is_empty() {
        return None;
    }
    let names: Vec<_> = used.iter().take(SHOWN).map(|iri| vocabulary::abbreviate(&format!("<{iri}>"))).collect();
    let more = if used.len() > SHOWN { format!(" and {} more", used.len() - SHOWN) } else { String::new() };
    Some(format!(
        "{}{more}: outside the OWL 2 datatype map, and taken as a set of values of which nothing is known",
        names.join(", ")
    ))
}
