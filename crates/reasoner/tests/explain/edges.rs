//! The router's edges. They are tested here, beside the generator of ontologies.

use std::collections::BTreeSet;

use proptest::prelude::*;
use surnia_owl::{Factory, Node, Tag};
use surnia_reasoner::{Extent, Premise, Solver};
use surnia_tables::TermId;

use crate::ontologies::{axiom, axiom_of, config, entail, nodes, read};

const ANATOMY: &[&str] = &[
    "SubClassOf(C ObjectSomeValuesFrom(R C))",
    "SubClassOf(C ObjectSomeValuesFrom(S C))",
    "SubClassOf(C ObjectSomeValuesFrom(ObjectInverseOf(S) ObjectSomeValuesFrom(R C)))",
    "SubClassOf(C ObjectSomeValuesFrom(R ObjectUnionOf(C C)))",
    "SubClassOf(C ObjectUnionOf(ObjectSomeValuesFrom(R C) ObjectSomeValuesFrom(S C)))",
    "SubObjectPropertyOf(ObjectPropertyChain(S ObjectInverseOf(S)) R)",
    "SubObjectPropertyOf(ObjectPropertyChain(S <e:R0> S) <e:R1>)",
    "SubObjectPropertyOf(S R)",
    "SubObjectPropertyOf(ObjectInverseOf(S) R)",
    "TransitiveObjectProperty(R)",
];

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_edges_are_the_entailed_ones_and_the_direct_ones_give_them_all(
        axioms in prop::collection::vec(prop_oneof![axiom(), axiom_of(ANATOMY.to_vec())], 3..11),
    ) {
        let factory = &mut Factory::default();
        let ontology = read(&axioms, factory);
        let (premise, axioms) = (Premise::of([&ontology], factory), nodes(&ontology, factory));
        let leaves = |tag, all: &roaring::RoaringBitmap| Vec::from_iter(all.iter().map(|it| Node::leaf(tag, TermId(it))));
        let (classes, properties) = (leaves(Tag::Class, &premise.signature.classes), leaves(Tag::ObjectProperty, &premise.signature.object_properties));
        let mut solver = Solver::new(factory, &premise);
        let found = [Extent::Indirect, Extent::Direct].map(|extent| solver.edges(&properties, extent));
        let is_complete = solver.work.gaps.is_empty();
        let ([Ok(all), Ok(direct)], true) = (found, is_complete) else { return Ok(()) };

        let axiom_of = |[a, r, b]: [TermId; 3], factory: &mut Factory| {
            let some = factory.make(Tag::ObjectSomeValuesFrom, &[Node::leaf(Tag::ObjectProperty, r), Node::leaf(Tag::Class, b)]);
            factory.make(Tag::SubClassOf, &[Node::leaf(Tag::Class, a), some.unwrap()]).unwrap()
        };
        let mut expected = BTreeSet::new();
        for &a in &classes {
            let empty = factory.make(Tag::SubClassOf, &[a, Node::NOTHING]).unwrap();
            let is_empty = entail(axioms.iter().copied(), &[empty], factory);
            for triple in properties.iter().flat_map(|&r| classes.iter().map(move |&b| [a, r, b].map(|it| it.term().unwrap()))) {
                let edge = axiom_of(triple, factory);
                expected.extend((!is_empty && entail(axioms.iter().copied(), &[edge], factory)).then_some(triple));
            }
        }
        prop_assert_eq!(BTreeSet::from_iter(all.triples.triples()), expected);

        prop_assert!(direct.triples.without(&all.triples).is_empty());
        let mut basis: Vec<_> = direct.triples.triples().map(|triple| axiom_of(triple, factory)).collect();
        basis.extend(axioms.iter().filter(|axiom| axiom.tag() == Tag::TransitiveObjectProperty));
        let hierarchies = [&direct.classification.classes].into_iter().chain(direct.classification.properties.first());
        for (hierarchy, tag) in hierarchies.zip([Tag::SubClassOf, Tag::SubObjectPropertyOf]) {
            for [sub, _, sup] in hierarchy.triples(Extent::Indirect).triples() {
                let pair = [sub, sup].map(|term| Node::leaf(hierarchy.entities[0].tag(), term));
                basis.push(factory.make(tag, &pair).unwrap());
            }
        }
        let all: Vec<_> = all.triples.triples().map(|triple| axiom_of(triple, factory)).collect();
        prop_assert!(all.is_empty() || entail(basis, &all, factory));
    }
}
