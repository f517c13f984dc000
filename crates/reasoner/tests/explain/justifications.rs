use std::collections::BTreeSet;

use proptest::prelude::*;
use surnia_owl::{Factory, Node};
use surnia_reasoner::justify::{Goal, Justified, justify};
use surnia_reasoner::{Premise, Solver};

use crate::ontologies::{axiom, axiom_of, config, entail, nodes, read};

fn justified(axioms: &[String], conclusion: &[String], most: usize, factory: &mut Factory) -> Justified {
    let premise = Premise::of([&read(axioms, factory)], factory);
    let conclusion = nodes(&read(conclusion, factory), factory);
    let goal = if conclusion.is_empty() { Goal::Inconsistency } else { Goal::Axioms(conclusion) };
    justify(&mut Solver::new(factory, &premise), &[goal], most).remove(0)
}

fn sets(found: &Justified) -> Vec<BTreeSet<Node>> {
    found.justifications.iter().map(|it| it.axioms.iter().map(|line| line.axiom).collect()).collect()
}

/// The minimal ones of all subsets that entail the conclusion.
fn by_definition(axioms: &[Node], conclusion: &[Node], factory: &mut Factory) -> BTreeSet<BTreeSet<Node>> {
    let subset = |mask: u32| (0..axioms.len()).filter(move |at| mask >> at & 1 == 1).map(|at| axioms[at]);
    let mut minimal = Vec::<u32>::new();
    let candidates = if entail(axioms.iter().copied(), conclusion, factory) { 1 << axioms.len() } else { 0 };
    for mask in 0..candidates {
        if minimal.iter().all(|smaller| smaller & !mask != 0) && entail(subset(mask), conclusion, factory) {
            minimal.push(mask);
        }
    }
    minimal.into_iter().map(|mask| subset(mask).collect()).collect()
}

fn question() -> impl Strategy<Value = String> {
    prop_oneof![axiom(), axiom_of(vec!["SubClassOf(C C)", "ClassAssertion(C I)", "SubClassOf(C owl:Nothing)"])]
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn all_justifications_are_found_and_each_once(
        axioms in prop::collection::vec(axiom(), 4..9),
        conclusion in prop::collection::vec(question(), 0..3),
    ) {
        let factory = &mut Factory::default();
        let found = justified(&axioms, &conclusion, usize::MAX, factory);
        let [axioms, conclusion] = [axioms, conclusion].map(|it| nodes(&read(&it, factory), factory));
        let expected = by_definition(&axioms, &conclusion, factory);
        prop_assert!(found.are_all);
        prop_assert_eq!(found.justifications.len(), expected.len());
        prop_assert_eq!(BTreeSet::from_iter(sets(&found)), expected);
    }

    #[test]
    fn each_justification_is_sufficient_and_minimal(
        axioms in prop::collection::vec(axiom(), 10..22),
        conclusion in prop::collection::vec(question(), 0..2),
    ) {
        let factory = &mut Factory::default();
        let found = justified(&axioms, &conclusion, 3, factory);
        let [axioms, conclusion] = [axioms, conclusion].map(|it| nodes(&read(&it, factory), factory));
        prop_assert_eq!(!found.justifications.is_empty(), entail(axioms.iter().copied(), &conclusion, factory));
        for (set, justification) in sets(&found).iter().zip(&found.justifications) {
            prop_assert!(justification.is_minimal && set.iter().all(|axiom| axioms.contains(axiom)));
            prop_assert!(entail(set.iter().copied(), &conclusion, factory));
            prop_assert_eq!(justification.is_inconsistent, entail(set.iter().copied(), &[], factory));
            for gone in set {
                prop_assert!(!entail(set.iter().copied().filter(|axiom| axiom != gone), &conclusion, factory));
            }
        }
    }
}

/// A hub with very many members, none of which matters.
fn crowd(size: usize) -> Vec<String> {
    let member = |at| format!("ObjectPropertyAssertion(<e:r> <e:hub> <e:x{at}>) ClassAssertion(<e:A> <e:x{at}>)");
    (0..size).map(member).collect()
}

#[test]
fn assertions_far_from_the_question_are_found_among_many() {
    let mut axioms = crowd(3000);
    axioms.push(
        "SubClassOf(ObjectSomeValuesFrom(<e:r> ObjectIntersectionOf(<e:A> <e:B>)) <e:C>)
         ClassAssertion(<e:B> <e:x2500>) ClassAssertion(<e:B> <e:alias>) SameIndividual(<e:alias> <e:x2999>)"
            .to_owned(),
    );
    let found = justified(&axioms, &["ClassAssertion(<e:C> <e:hub>)".to_owned()], 5, &mut Factory::default());
    assert_eq!(Vec::from_iter(sets(&found).iter().map(BTreeSet::len)), [4, 5]);
    assert!(found.are_all);
}

#[test]
fn an_inconsistency_that_no_rule_places_is_found_among_many_assertions() {
    let mut axioms = crowd(3000);
    axioms.push(
        "SubClassOf(<e:B> ObjectUnionOf(<e:C> <e:D>)) DisjointClasses(<e:A> <e:C>) DisjointClasses(<e:A> <e:D>)
         ClassAssertion(<e:B> <e:x1234>)"
            .to_owned(),
    );
    let found = justified(&axioms, &[], 2, &mut Factory::default());
    assert_eq!(Vec::from_iter(sets(&found).iter().map(BTreeSet::len)), [5]);
    assert!(found.are_all);
}

#[test]
fn an_argument_starts_at_the_subject_and_ends_at_the_clash() {
    let factory = &mut Factory::default();
    let argument = [
        "SubClassOf(<e:A> ObjectIntersectionOf(<e:B> <e:C>))",
        "SubClassOf(<e:B> <e:D>)",
        "SubClassOf(<e:D> <e:E>)",
        "SubClassOf(<e:C> <e:F>)",
        "DisjointClasses(<e:E> <e:F>)",
    ]
    .map(str::to_owned);
    let expected = nodes(&read(&argument, factory), factory);
    let shuffled = [4, 2, 3, 0, 1].map(|at| argument[at].clone());
    let found = justified(&shuffled, &["SubClassOf(<e:A> owl:Nothing)".to_owned()], 1, factory);
    let lines = found.justifications[0].axioms.iter().map(|line| (line.axiom, line.depth));
    assert!(lines.eq(expected.into_iter().zip([0, 1, 2, 1, 0])));
}
