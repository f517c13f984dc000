//! Axioms that treat the syntax of RDF or OWL as classes and properties. Only the RDF-Based Semantics follows them.

use roaring::RoaringBitmap;
use surnia_owl::task::Gap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::pairs::reachable_from;
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS};
use surnia_tables::{TermId, bitmap, vocabulary};

use super::{Annotating, links_data, told_inclusions};
use crate::Premise;
use crate::expressions::Expressions;

const ON_SYNTAX: &str = "it treats a word of RDF or OWL as a property, which only --ruleset owl2-rl follows";
const ON_CHARACTERISTIC: &str =
    "it treats a characteristic of properties as a class, which only --ruleset owl2-rl follows";
const CHARACTERISTICS: [&str; 7] =
    ["Functional", "InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric", "Transitive"];

/// Gives a gap to each axiom that ties a name of the user to a word such as `rdf:type` or `rdfs:subClassOf`.
///
/// The triples of such a word are axioms, and no assertions that the property could have or pass on. A property below
/// one is harmless while it has no triple, and so is a domain or a range of `owl:sameAs` or `owl:differentFrom`.
pub(super) fn note_axioms_on_syntax(premise: &mut Premise, annotating: &Annotating, factory: &mut Factory) {
    let properties = &premise.signature.object_properties | &premise.signature.data_properties | &annotating.properties;
    let words: RoaringBitmap =
        properties.iter().filter(|&name| !links_data(TermId(name), &factory.dictionary)).collect();
    if words.is_empty() {
        return;
    }
    let mut axioms = premise.axioms.clone();
    for &(sub, sup) in annotating.inclusions.iter().filter(|(sub, sup)| words.contains(sub.0) || words.contains(sup.0))
    {
        let both = [sub, sup].map(|name| Node::leaf(Tag::AnnotationProperty, name));
        axioms.push(factory.flat(Tag::SubAnnotationPropertyOf, &both));
    }
    let inclusions = [told_inclusions(&premise.axioms, factory), annotating.inclusions.clone()].concat();
    let mut in_use = with_triples(premise, factory) | &annotating.in_use;
    let is_stated = |tag: Tag| premise.axioms.iter().any(|axiom| axiom.tag() == tag);
    let mut stated_words = words.clone();
    for (word, tag) in [(SAME_AS, Tag::SameIndividual), (DIFFERENT_FROM, Tag::DifferentIndividuals)] {
        if words.contains(word.0) {
            premise.watched.insert(word.0);
        }
        if !is_stated(tag) {
            stated_words.remove(word.0);
        }
    }
    in_use |= &stated_words;
    for axiom in axioms.into_iter().filter(|&axiom| ties_user_to_word(axiom, &words, factory)) {
        if let Some(sub) = subproperty(axiom, factory) {
            let below = reachable_from([sub.0].into(), inclusions.iter().map(|&(sub, sup)| (sup, sub)));
            premise.watched |= &below;
            if below.is_disjoint(&in_use) {
                continue;
            }
        } else if is_domain_or_range(axiom) && !mentions(axiom, &stated_words, factory) {
            continue;
        }
        premise.gaps.push(Gap::of_axiom(Some(axiom), ON_SYNTAX));
    }
}

/// Gives a gap to each axiom by which a property could get a characteristic as its class, as in
/// `:Ordering rdfs:subClassOf owl:TransitiveProperty`.
pub(super) fn note_axioms_on_characteristics(premise: &mut Premise, factory: &Factory) {
    let is_characteristic = |&class: &u32| {
        let name = vocabulary::abbreviate(factory.dictionary.text(TermId(class)));
        name.strip_prefix("owl:")
            .and_then(|name| name.strip_suffix("Property"))
            .is_some_and(|name| CHARACTERISTICS.contains(&name))
    };
    if premise.signature.individuals.is_empty() {
        return;
    }
    let characteristics: RoaringBitmap = premise.signature.classes.iter().filter(is_characteristic).collect();
    if characteristics.is_empty() {
        return;
    }
    for &axiom in &premise.axioms {
        let concludes = match factory.open(axiom) {
            (Tag::SubClassOf | Tag::ObjectPropertyDomain | Tag::ObjectPropertyRange, &[_, class]) => class,
            (Tag::EquivalentClasses, _) => axiom,
            _ => continue,
        };
        if mentions(concludes, &characteristics, factory) && has_own_name(axiom, factory) {
            premise.gaps.push(Gap::of_axiom(Some(axiom), ON_CHARACTERISTIC));
        }
    }
}

fn mentions(node: Node, names: &RoaringBitmap, factory: &Factory) -> bool {
    factory.has_leaf(node, |leaf| leaf.term().is_some_and(|name| names.contains(name.0)))
}

fn ties_user_to_word(axiom: Node, words: &RoaringBitmap, factory: &Factory) -> bool {
    let has_word = factory.has_leaf(axiom, |leaf| {
        let is_property = matches!(leaf.tag(), Tag::ObjectProperty | Tag::DataProperty | Tag::AnnotationProperty);
        is_property && leaf.term().is_some_and(|name| words.contains(name.0))
    });
    has_word && has_own_name(axiom, factory)
}

fn has_own_name(axiom: Node, factory: &Factory) -> bool {
    let is_own = |iri: &str| !vocabulary::is_reserved(iri) && !iri.starts_with(super::SWRL);
    factory.has_leaf(axiom, |leaf| factory.iri_of(leaf).is_some_and(is_own))
}

fn is_domain_or_range(axiom: Node) -> bool {
    matches!(axiom.tag(), Tag::ObjectPropertyDomain | Tag::ObjectPropertyRange)
}

fn subproperty(axiom: Node, factory: &Factory) -> Option<TermId> {
    match factory.open(axiom) {
        (Tag::SubObjectPropertyOf | Tag::SubDataPropertyOf | Tag::SubAnnotationPropertyOf, &[sub, _]) => sub.term(),
        _ => None,
    }
}

/// The logical properties that have an assertion.
fn with_triples(premise: &Premise, factory: &Factory) -> RoaringBitmap {
    let annotated = premise.axioms.iter().filter_map(|&axiom| factory.row(axiom)).map(|row| row[1]);
    bitmap(premise.assertions.properties.keys().copied().chain(annotated).map(|property| property.0).collect())
}
