//! A stated `owl:sameAs` between classes or between properties, by which people mean their equivalence.
//!
//! The equality of the two individuals stays. One that is only derived says nothing about the classes.

use roaring::RoaringBitmap;
use surnia_model::TermId;
use surnia_model::vocabulary::{NOTHING, THING};
use surnia_owl::{Factory, Node, Tag};

use super::{Annotating, Remark};
use crate::Premise;
use crate::expressions::Expressions;

const EQUIVALENCE: &str = "owl:sameAs links classes or properties, and was also read as their equivalence";

pub(super) fn add_equivalences(premise: &mut Premise, annotating: &mut Annotating, factory: &mut Factory) {
    let signature = &premise.signature;
    let classes = &signature.classes | RoaringBitmap::from([THING.0, NOTHING.0]);
    let properties = &signature.object_properties | &signature.data_properties | &annotating.properties;
    let kinds = [
        (&classes, Tag::Class, Tag::EquivalentClasses),
        (&signature.object_properties, Tag::ObjectProperty, Tag::EquivalentObjectProperties),
        (&signature.data_properties, Tag::DataProperty, Tag::EquivalentDataProperties),
    ];

    let mut equivalences = Vec::new();
    for &axiom in premise.axioms.iter().filter(|axiom| axiom.tag() == Tag::SameIndividual) {
        let count = equivalences.len() + annotating.inclusions.len();
        for (entities, tag, equivalence) in kinds {
            let alike = Vec::from_iter(among(axiom, entities, factory).into_iter().map(|name| Node::leaf(tag, name)));
            if alike.len() > 1 {
                equivalences.push(factory.flat(equivalence, &alike));
            }
        }
        // Properties of different kinds can only share their values as annotations.
        for pair in among(axiom, &properties, factory).windows(2) {
            let share_a_kind = kinds[1..].iter().any(|(kind, ..)| pair.iter().all(|name| kind.contains(name.0)));
            if !share_a_kind {
                annotating.inclusions.extend([(pair[0], pair[1]), (pair[1], pair[0])]);
            }
        }
        if equivalences.len() + annotating.inclusions.len() > count {
            premise.remarks.push(Remark { reading: EQUIVALENCE, axiom });
        }
    }
    premise.axioms.extend(equivalences);
}

/// The distinct individuals of an equality whose names are in a set.
fn among(equality: Node, names: &RoaringBitmap, factory: &Factory) -> Vec<TermId> {
    let individuals = factory.arguments(equality).iter().filter_map(|individual| individual.term());
    let mut found: Vec<TermId> = individuals.filter(|name| names.contains(name.0)).collect();
    found.dedup();
    found
}
