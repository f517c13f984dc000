//! What was asked before changes no answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use surnia::{Cancellation, Extent, Ontology, Question, Reasoner, Relatives, Syntax, Thresholds};

use crate::generator::{Dice, setting};
use crate::random::{self, DECLARATIONS, EXPRESSIONS};
use crate::{axiom, iri, load, load_with, short};

const RELATIVES: [Relatives; 4] =
    [Relatives::Instances, Relatives::Subclasses, Relatives::Superclasses, Relatives::Equivalents];

fn matches(ontology: &mut Ontology, class: &str, which: Relatives, extent: Extent) -> String {
    let found = ontology.query_class(class, which, extent).unwrap();
    assert!(found.summary.is_complete(), "{:?}", found.summary.gaps);
    short(found.entities.iter().map(|iri| iri.as_ref()).filter(|iri| iri.as_str() != "e:Q"))
}

/// The plain method: a fresh ontology, in which a new class is defined as the expression.
fn by_definition(axioms: &str, class: &str, which: Relatives, extent: Extent) -> String {
    let mut ontology = load(&format!("{axioms} Declaration(Class(:Q))"));
    let definition = ontology.parse_axiom(&format!("Q EquivalentTo {class}")).unwrap();
    ontology.add([&definition]);
    matches(&mut ontology, "Q", which, extent)
}

#[test]
fn a_kept_ontology_answers_as_a_fresh_one() {
    let mut consistent = 0;
    let cases = setting("CASES", 60);
    for case in 0..cases {
        let dice = &mut Dice::for_case(case);
        let axioms = Vec::from_iter((0..3 + dice.below(7)).map(|_| random::axiom(dice, case))).join(" ");
        let axioms = format!("{DECLARATIONS} {axioms}");
        println!("== case {case}: {axioms}");
        let thresholds = if case.is_multiple_of(3) { Thresholds::all(0) } else { Thresholds::default() };
        let mut kept = load_with(&Reasoner::new().thresholds(thresholds), &axioms);
        if load(&axioms).check_consistency().consistent == Some(false) {
            assert!(kept.taxonomy().is_err() && kept.individuals().is_err());
            assert_eq!(kept.entails("C0 SubClassOf C1").unwrap().answer, Some(true));
            continue;
        }
        consistent += 1;
        for _ in 0..12 {
            let [one, other] = [(); 2].map(|()| random::fill(dice, EXPRESSIONS, ""));
            let which = RELATIVES[dice.below(4)];
            let extent = [Extent::Direct, Extent::Indirect][dice.below(2)];
            println!("{one} / {other} / {which:?} {extent:?}");
            let inclusion = format!("{one} SubClassOf {other}");
            assert_eq!(kept.entails(&inclusion).unwrap().answer, load(&axioms).entails(&inclusion).unwrap().answer);
            assert_eq!(kept.satisfiable(&one).unwrap().answer, load(&axioms).satisfiable(&one).unwrap().answer);
            assert_eq!(matches(&mut kept, &one, which, extent), by_definition(&axioms, &one, which, extent));
            if dice.below(6) == 0 {
                let class = format!("C{}", dice.below(4));
                let individuals = kept.individuals().unwrap();
                let instances = individuals.instances(iri(&format!("e:{class}")), extent).unwrap();
                assert_eq!(short(instances), matches(&mut load(&axioms), &class, Relatives::Instances, extent));
                assert_eq!(kept.check().unsatisfiable, load(&axioms).check().unsatisfiable);
            }
        }
    }
    assert!(consistent * 2 > cases, "only {consistent} cases are consistent");
}

const BY_CASES: &str = "SubClassOf(:Owl ObjectUnionOf(:Barn :Tawny)) SubClassOf(:Barn :Hunter) \
    SubClassOf(:Tawny :Hunter) SubClassOf(:Owl ObjectSomeValuesFrom(:eats :Vole)) ClassAssertion(:Owl :hedda)";

/// An ontology that counts the engines' reports of progress, which they make whenever they work.
fn counting_steps(axioms: &str) -> (Ontology, Arc<AtomicU64>) {
    let steps = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&steps);
    let reasoner = Reasoner::new().on_progress(move |_| _ = counter.fetch_add(1, Ordering::Relaxed));
    (load_with(&reasoner, axioms), steps)
}

#[test]
fn after_a_classification_no_engine_works_on_named_classes() {
    let (mut ontology, steps) = counting_steps(BY_CASES);
    ontology.realize(Extent::Direct).unwrap();
    ontology.classify(Extent::Direct).unwrap();
    assert!(steps.swap(0, Ordering::Relaxed) > 0);
    assert_eq!(ontology.entails("Owl SubClassOf Hunter").unwrap().answer, Some(true));
    assert_eq!(ontology.entails("Owl SubClassOf Barn").unwrap().answer, Some(false));
    assert_eq!(ontology.entails("hedda Type Hunter").unwrap().answer, Some(true));
    assert_eq!(ontology.satisfiable("Owl").unwrap().answer, Some(true));
    assert_eq!(matches(&mut ontology, "Hunter", Relatives::Subclasses, Extent::Direct), "Barn Owl Tawny");
    assert_eq!(matches(&mut ontology, "Hunter", Relatives::Instances, Extent::Indirect), "hedda");
    assert_eq!(ontology.taxonomy().unwrap().summary().consistent, Some(true));
    assert_eq!(steps.load(Ordering::Relaxed), 0);
}

#[test]
fn a_new_label_keeps_the_results_and_a_new_axiom_does_not() {
    let (mut ontology, steps) = counting_steps(BY_CASES);
    ontology.taxonomy().unwrap();
    steps.store(0, Ordering::Relaxed);
    ontology.add([&axiom("AnnotationAssertion(rdfs:label :Owl \"Eule\")")]);
    assert_eq!(ontology.entails("'Eule' SubClassOf Hunter").unwrap().answer, Some(true));
    assert_eq!(ontology.taxonomy().unwrap().label(iri("e:Owl")).unwrap(), "Eule");
    assert_eq!(steps.load(Ordering::Relaxed), 0);
    ontology.add([&axiom("DisjointClasses(:Owl :Tawny)")]);
    assert_eq!(ontology.entails("Owl SubClassOf Barn").unwrap().answer, Some(true));
}

#[test]
fn a_cancelled_question_is_open_and_leaves_nothing_behind() {
    let swrl = "DLSafeRule(Body(ClassAtom(:Hunter Variable(:x))) Head(ClassAtom(:Feared Variable(:x))))";
    let rules = "?x a <e:Feared> :- ?x a <e:Hunter> .".parse().unwrap();
    let declared = format!("{BY_CASES} Declaration(Class(:Feared))");
    for mut ontology in [
        load(&format!("{BY_CASES} SubClassOf(:Hunter :Feared)")),
        load(&format!("{BY_CASES} {swrl}")),
        load_with(&Reasoner::new().rules(rules), &declared),
    ] {
        let token = Cancellation::new();
        token.cancel();
        ontology.set_cancellation(token);
        assert!(!ontology.taxonomy().unwrap().summary().is_complete());
        assert!(!ontology.individuals().unwrap().summary().is_complete());
        assert_eq!(ontology.entails("hedda Type Feared").unwrap().answer, None);
        ontology.set_cancellation(Cancellation::new());
        assert_eq!(ontology.entails("hedda Type Feared").unwrap().answer, Some(true));
        assert_eq!(matches(&mut ontology, "Feared", Relatives::Instances, Extent::Indirect), "hedda");
        assert_eq!(short(ontology.taxonomy().unwrap().classes().parents(iri("e:Owl")).unwrap()), "Hunter");
    }
}

#[test]
fn results_outlive_edits_and_their_ontology() {
    let mut ontology = load(&format!("{BY_CASES} AnnotationAssertion(rdfs:label :Owl \"Eule\")"));
    let classification = ontology.classify(Extent::Direct).unwrap();
    let edges = ontology.edges(&[], Extent::Direct).unwrap();
    let mut why = ontology.explain(Question::Axiom("Owl SubClassOf Hunter"), 1).unwrap();
    let all = ontology.axioms();
    assert_eq!(ontology.remove(&all), all.len());
    assert_eq!(ontology.classify(Extent::Direct).unwrap().inferences().triples().count(), 0);
    drop(ontology);
    std::thread::spawn(move || {
        let mut tree = Vec::new();
        classification.write_tree(&mut tree).unwrap();
        assert!(String::from_utf8(tree).unwrap().contains("    'Eule'\n"));
        assert_eq!(edges.labelled().next().unwrap()[0].1, Some("Eule"));
        let mut justification = Vec::new();
        why.write_ontology(&mut justification, Syntax::Functional).unwrap();
        assert_eq!(String::from_utf8(justification).unwrap().matches("SubClassOf(").count(), 3);
    })
    .join()
    .unwrap();
}
