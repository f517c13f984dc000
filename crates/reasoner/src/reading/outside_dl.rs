//! Axioms that use a name in a way that OWL 2 DL forbids, and that would lose their meaning in silence.

use roaring::RoaringBitmap;
use surnia_datatypes::Datatype;
use surnia_owl::task::Gap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::TermId;
use surnia_tables::pairs::reachable_from;

use super::told_inclusions;
use crate::Premise;
use crate::expressions::Expressions;
use surnia_profile::Usage;

const AS_A_KEY: &str = "a data property cannot be inverse functional, so it is a key, for named individuals only";

/// RDF states a definition with `owl:equivalentClass`, which people also write with the built-in datatype first.
pub(super) fn turn_definitions_round(premise: &mut Premise, factory: &mut Factory) {
    let is_known = |range: Node, factory: &Factory| factory.iri_of(range).and_then(Datatype::from_iri).is_some();
    for axiom in &mut premise.axioms {
        let (Tag::DatatypeDefinition, &[first, second]) = factory.open(*axiom) else { continue };
        if is_known(first, factory) && second.tag() == Tag::Datatype && !is_known(second, factory) {
            *axiom = factory.flat(Tag::DatatypeDefinition, &[second, first]);
        }
    }
}

/// An inverse functional data property, as FOAF has them, becomes a key of all that have a value of it.
///
/// That says the same if only named individuals can have a value, which is so if no anonymous one has one and no
/// expression or rule can give one. If nothing can have a value, the key would only cost time.
pub(super) fn weaken_inverse_functional_data_properties(premise: &mut Premise, factory: &mut Factory) {
    let is_of_data = |&axiom: &Node| {
        let name = factory.arguments(axiom).first().and_then(|property| property.term());
        axiom.tag() == Tag::InverseFunctionalObjectProperty
            && name.is_some_and(|name| premise.signature.data_properties.contains(name.0))
    };
    let axioms: Vec<Node> = premise.axioms.iter().copied().filter(is_of_data).collect();
    if axioms.is_empty() {
        return;
    }
    let inclusions = told_inclusions(&premise.axioms, factory);
    let (with_named, with_others) = having_values(premise, factory);
    for axiom in axioms {
        let name = factory.arguments(axiom)[0].term().expect("it was found by its name");
        let below = reachable_from([name.0].into(), inclusions.iter().map(|&(sub, sup)| (sup, sub)));
        if !below.is_disjoint(&with_others) {
            premise.gaps.push(Gap::of_axiom(Some(axiom), AS_A_KEY));
        }
        if !below.is_disjoint(&with_named) || !below.is_disjoint(&with_others) {
            let property = Node::leaf(Tag::DataProperty, name);
            let class = factory.any(property);
            premise.axioms.push(factory.flat(Tag::HasKey, &[class, property]));
        }
        premise.watched |= below;
    }
}

/// The data properties of which a named individual has a value, and those of which any other element may have one.
fn having_values(premise: &Premise, factory: &Factory) -> (RoaringBitmap, RoaringBitmap) {
    let mut with_named = RoaringBitmap::new();
    let mut with_others = Usage::of(&premise.axioms, factory).required;
    let annotated = premise.axioms.iter().filter_map(|&axiom| factory.row(axiom));
    let tables = premise.signature.data_properties.iter().map(TermId);
    let plain = tables.flat_map(|p| premise.assertions.pairs(p).iter().map(move |&(s, o)| [s, p, o]));
    for [subject, property, value] in plain.chain(annotated) {
        if !factory.dictionary.literals().contains(value.0) {
            continue;
        }
        if factory.dictionary.blanks().contains(subject.0) {
            with_others.insert(property.0);
        } else {
            with_named.insert(property.0);
        }
    }
    for &rule in &premise.rules {
        factory.for_each_leaf(factory.arguments(rule)[1], &mut |leaf| with_named.extend(leaf.term().map(|it| it.0)));
    }
    (with_named, with_others)
}
