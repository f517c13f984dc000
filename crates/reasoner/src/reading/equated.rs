//! A stated `owl:sameAs` between classes or between properties, by which people mean their equivalence.
//!
//! A chain of stated equalities counts too, since RDF writes one of three names as a chain. The equality of the
//! individuals stays. One that is only derived says nothing about the classes.

use roaring::RoaringBitmap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::{NOTHING, THING};
use surnia_tables::{Partition, TermId};

use super::{Annotating, Remark};
use crate::Premise;
use crate::expressions::Expressions;

const EQUIVALENCE: &str = "owl:sameAs links classes or properties, and was also read as their equivalence";
const NO_EQUIVALENCE: &str = "owl:sameAs links a class or a property to a name that is not known to be one, so it is \
    no equivalence; declare that name to make it one";

pub(super) fn add_equivalences(premise: &mut Premise, annotating: &mut Annotating, factory: &mut Factory) {
    let signature = &premise.signature;
    let classes = &signature.classes | RoaringBitmap::from([THING.0, NOTHING.0]);
    let properties = &signature.object_properties | &signature.data_properties | &annotating.properties;
    let entities = &classes | &properties;
    let equalities = || premise.axioms.iter().copied().filter(|axiom| axiom.tag() == Tag::SameIndividual);
    let of_entities =
        Vec::from_iter(equalities().filter(|&it| names(it, factory).any(|name| entities.contains(name.0))));
    if of_entities.is_empty() {
        return;
    }
    let mut equal = Partition::default();
    for equality in equalities() {
        let names = Vec::from_iter(names(equality, factory));
        for pair in names.windows(2) {
            equal.join(pair[0], pair[1]);
        }
    }

    let kinds = [
        (&classes, Tag::Class, Tag::EquivalentClasses),
        (&signature.object_properties, Tag::ObjectProperty, Tag::EquivalentObjectProperties),
        (&signature.data_properties, Tag::DataProperty, Tag::EquivalentDataProperties),
    ];
    let mut equivalences = Vec::new();
    let mut done = RoaringBitmap::new();
    for axiom in of_entities {
        let first = names(axiom, factory).next().expect("an equality has individuals");
        if !done.insert(equal.find(first).0) {
            continue;
        }
        let among =
            |set: &RoaringBitmap| Vec::from_iter(equal.names(&first).iter().copied().filter(|it| set.contains(it.0)));
        let count = equivalences.len() + annotating.inclusions.len();
        for (of_kind, tag, equivalence) in kinds {
            let alike = Vec::from_iter(among(of_kind).into_iter().map(|name| Node::leaf(tag, name)));
            if alike.len() > 1 {
                equivalences.push(factory.flat(equivalence, &alike));
            }
        }
        // Properties of different kinds can only share their values as annotations.
        for pair in among(&properties).windows(2) {
            let share_a_kind = kinds[1..].iter().any(|(kind, ..)| pair.iter().all(|name| kind.contains(name.0)));
            if !share_a_kind {
                annotating.inclusions.extend([(pair[0], pair[1]), (pair[1], pair[0])]);
            }
        }
        if equivalences.len() + annotating.inclusions.len() > count {
            premise.remarks.push(Remark { reading: EQUIVALENCE, axiom });
        } else if equal.names(&first).len() > 1 {
            premise.remarks.push(Remark { reading: NO_EQUIVALENCE, axiom });
        }
    }
    premise.axioms.extend(equivalences);
}

fn names(equality: Node, factory: &Factory) -> impl Iterator<Item = TermId> {
    factory.arguments(equality).iter().filter_map(|individual| individual.term())
}
