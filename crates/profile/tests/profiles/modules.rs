//! Which axioms a module takes. That it entails enough is tested in `surnia-explain`.

use surnia_owl::{Node, Tag};
use surnia_profile::{Convention, Locality, Modules};

/// Checks lines of the form `seeds | ⊥ | ⊤ | star | axioms`. A module is the indexes of its axioms.
fn assert_modules(convention: Convention, cases: &str) {
    for line in cases.trim().lines() {
        let [seeds, bottom, top, star, axioms] = line.split('|').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let (ontology, mut factory) = crate::read(axioms);
        let axioms = ontology.axioms.iter().map(|axiom| axiom.body).filter(|body| body.tag() != Tag::Declaration);
        let modules = Modules::new(&Vec::from_iter(axioms), &factory, convention);
        let seed = |name: &str| {
            let tag = match name {
                "p" | "q" | "r" => Tag::ObjectProperty,
                "d" => Tag::DataProperty,
                "a" => Tag::NamedIndividual,
                _ => Tag::Class,
            };
            Node::leaf(tag, factory.iri(&format!("e:{name}")))
        };
        let seeds: Vec<_> = seeds.split_whitespace().map(seed).collect();
        for (locality, expected) in [(Locality::Bottom, bottom), (Locality::Top, top), (Locality::Star, star)] {
            let mut module = modules.extract(&seeds, locality);
            module.sort_unstable();
            assert_eq!(String::from_iter(module.iter().map(u32::to_string)), expected.trim(), "{locality:?}: {line}");
        }
    }
}

#[test]
fn a_module_has_only_the_axioms_that_are_not_local() {
    let cases = "
        B   | 1  | 0  |    | SubClassOf(:A :B) SubClassOf(:B :C)
        A C | 01 | 01 | 01 | SubClassOf(:A :B) SubClassOf(:B :C)
        A   | 01 |    |    | SubClassOf(:A ObjectSomeValuesFrom(:p :B)) ObjectPropertyDomain(:p :C)
        B   |    | 0  |    | EquivalentClasses(:A ObjectIntersectionOf(:B :C))
        B C | 0  | 0  | 0  | EquivalentClasses(:A ObjectIntersectionOf(:B :C))
        A   |    | 0  |    | DisjointClasses(:A :B :C)
        A C | 0  | 0  | 0  | DisjointClasses(:A :B :C)
        A   |    |    |    | SubClassOf(:A ObjectAllValuesFrom(:p :B))
        A   |    | 0  |    | SubClassOf(:A ObjectMaxCardinality(1 :p))
        p   |    |    |    | SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)
        p q | 0  |    |    | SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)
        A   | 0  |    |    | ReflexiveObjectProperty(:p)
        A   | 0  |    |    | SubClassOf(:A DataSomeValuesFrom(:d xsd:integer))
        A   | 0  | 0  | 0  | SubClassOf(:A DataMinCardinality(3 :d xsd:boolean))";
    assert_modules(Convention::Exact, cases);
    assert_modules(Convention::OwlApi, cases);
}

#[test]
fn the_owl_api_leaves_out_what_can_matter() {
    let cases = "
        A d | 0 | 0 | 0 | HasKey(:A () (:d))
        A   | 0 | 0 | 0 | SameIndividual(:a :b)
        a   | 0 | 0 | 0 | SameIndividual(:a :b)
        A   | 0 | 0 | 0 | SubClassOf(:A ObjectMinCardinality(2 :p))
        A   | 0 | 0 | 0 | ObjectPropertyRange(owl:topObjectProperty :A)";
    assert_modules(Convention::Exact, cases);
    let cases = "
        A d |   |   |   | HasKey(:A () (:d))
        A   |   |   |   | SameIndividual(:a :b)
        a   | 0 | 0 | 0 | SameIndividual(:a :b)
        A   | 0 |   |   | SubClassOf(:A ObjectMinCardinality(2 :p))
        A   |   | 0 |   | ObjectPropertyRange(owl:topObjectProperty :A)";
    assert_modules(Convention::OwlApi, cases);
}
