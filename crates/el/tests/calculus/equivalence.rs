//! On OWL 2 EL the engine has no gap, and gives what the plain evaluator gives with `rules/owl2-el.rules`.

use std::collections::BTreeSet;

use proptest::prelude::*;
use surnia_datalog::Program;
use surnia_owl::task::{Answer, Facts};
use surnia_profile::Profile;
use surnia_saturation::plain;
use surnia_tables::vocabulary::{SAME_AS, SOME_VALUES_FROM, TYPE};
use surnia_tables::{TermId, Triple};

use crate::ontologies::*;
use crate::problem::Problem;

/// The rules' model of some axioms and further triples, unless they clash.
fn model(rules: &Program, problem: &mut Problem, further: &[Triple]) -> Option<BTreeSet<Triple>> {
    let (graph, _) = surnia_rdf_mapping::to_rdf(&problem.ontology, &mut problem.factory);
    let witness = problem.factory.iri("urn:surnia:el:witness");
    let mut triples = further.to_vec();
    let on_data = |some: TermId| {
        let properties = graph.pairs(surnia_tables::vocabulary::ON_PROPERTY).iter();
        properties.filter(|pair| pair.0 == some).any(|pair| problem.signature.data_properties.contains(pair.1.0))
    };
    for &(some, _) in graph.pairs(SOME_VALUES_FROM).iter().filter(|pair| !on_data(pair.0)) {
        triples.push([some, witness, problem.factory.fresh_blank()]);
    }
    let closure = plain::saturate(rules, &mut problem.factory.dictionary, graph.triples().chain(triples));
    closure.violated.is_empty().then_some(closure.triples)
}

/// The lines about the names of the ontology that hold in its model.
fn facts(rules: &Program, axioms: &str) -> Option<BTreeSet<String>> {
    let mut problem = Problem::new(axioms, &[]);
    let triples = model(rules, &mut problem, &[])?;
    Some(lines(&problem, triples))
}

fn lines(problem: &Problem, triples: BTreeSet<Triple>) -> BTreeSet<String> {
    let signature = &problem.signature;
    let line = |[s, p, o]: Triple| {
        let verb = match p {
            _ if !signature.individuals.contains(s.0) => return None,
            TYPE if signature.classes.contains(o.0) => "a".into(),
            SAME_AS if s != o && signature.individuals.contains(o.0) => "=".into(),
            _ if signature.object_properties.contains(p.0) && signature.individuals.contains(o.0) => problem.name(p),
            _ if signature.data_properties.contains(p.0) && problem.factory.dictionary.literals().contains(o.0) => {
                problem.name(p)
            }
            _ => return None,
        };
        Some(format!("{} {verb} {}", problem.name(s), problem.name(o)))
    };
    triples.into_iter().filter_map(line).collect()
}

/// The lines of an answer, with the assertions that follow from it by the axioms about properties.
fn completed(rules: &Program, problem: &Problem, answer: &Answer, axioms: &[String]) -> BTreeSet<String> {
    let is_kept = |axiom: &&String| {
        let kinds =
            ["SubObjectProperty", "SubDataProperty", "Transitive", "ObjectPropertyAssert", "DataPropertyAssert"];
        kinds.iter().any(|kind| axiom.starts_with(kind))
    };
    let kept = axioms.iter().filter(is_kept).fold(DECLARATIONS.to_owned(), |text, axiom| text + axiom);
    let mut smaller = Problem::new(&kept, &[]);
    let equal = answer.equal.sets().into_values().flat_map(|set| set.iter().map(|&name| [set[0], SAME_AS, name]));
    let mut copy = |term| smaller.factory.dictionary.intern_text(problem.factory.dictionary.text(term));
    // Every spelling of a value is compared.
    for literal in problem.factory.dictionary.literals() {
        copy(TermId(literal));
    }
    let further: Vec<_> = answer.relations.triples().chain(equal).map(|triple| triple.map(&mut copy)).collect();
    let triples = model(rules, &mut smaller, &further).expect("a part of a consistent ontology is consistent");
    &lines(&smaller, triples) | &problem.lines(answer)
}

fn agree(rules: &Program, axioms: &[String], question: &str) -> Result<(), TestCaseError> {
    let text = format!("{DECLARATIONS}\n{}", axioms.join("\n"));
    let problem = Problem::new(&text, &[]);
    let asked = Problem::new(&format!("{text} {question}"), &[]);
    prop_assume!(surnia_profile::check(&asked.ontology, &asked.factory, 0).is_logically_in(Profile::El));
    let answer = problem.answer(Facts::All);
    prop_assert_eq!(&answer.gaps, &[]);
    let Some(mut expected) = facts(rules, &text) else {
        for wanted in [Facts::Consistency, Facts::Types, Facts::All] {
            prop_assert!(problem.answer(wanted).conflict.is_some(), "no conflict with {:?}", wanted);
        }
        return Ok(());
    };
    prop_assert_eq!(answer.conflict, None);

    // The instance is anonymous, so that no key applies to it.
    let superclasses = |axioms: &str, class: &str| {
        let found = facts(rules, &format!("{axioms} ClassAssertion(owl:Thing _:new) ClassAssertion({class} _:new)"))?;
        let types = found.iter().filter(|line| line.starts_with("_:")).filter_map(|line| line.split_once(" a "));
        Some(types.map(|(_, class)| class.to_owned()).collect::<Vec<_>>())
    };
    for class in ["owl:Thing", ":A", ":B", ":C", ":D"] {
        let above = superclasses(&text, class).unwrap_or(vec!["owl:Nothing".into()]);
        expected.extend(above.iter().filter(|sup| *sup != class).map(|sup| format!("{class} < {sup}")));
    }
    let found = completed(rules, &problem, &answer, axioms);
    prop_assert_eq!(&found - &expected, BTreeSet::new(), "unsound");
    prop_assert_eq!(&expected - &found, BTreeSet::new(), "incomplete");
    for (wanted, verbs) in [(Facts::Consistent, "<"), (Facts::Consistency, "<"), (Facts::Types, "< a")] {
        let is_wanted = |line: &&String| verbs.split(' ').any(|verb| line.split(' ').nth(1) == Some(verb));
        let less = problem.answer(wanted);
        let expected = expected.iter().filter(is_wanted).cloned().collect();
        prop_assert_eq!((problem.lines(&less), less.gaps), (expected, vec![]), "with {:?}", wanted);
    }

    let padded = Problem::new(&(padding() + &text), &[]);
    prop_assert_eq!(padded.lines(&padded.answer(Facts::Types)), problem.lines(&problem.answer(Facts::Types)), "padded");

    let (sub, sup) = sides(question);
    let above = superclasses(&format!("{text} SubClassOf({sup} :Asked)"), sub);
    let answer = Problem::new(&text, &[question]).answer(Facts::Consistency);
    prop_assert_eq!((answer.holds[0], answer.gaps), (above.is_none_or(|all| all.contains(&":Asked".into())), vec![]));
    Ok(())
}

/// Axioms about other names, which take some contexts past the sizes at which the engine stores them otherwise.
fn padding() -> String {
    let trigger = |class: &str, number: usize| {
        let [has, lacks] = [":has", ":lacks"].map(|property| format!("DataHasValue({property} \"{class}{number}\")"));
        format!("SubClassOf({class} {has}) DisjointClasses({has} {lacks})")
    };
    let counts = [("owl:Thing", 480), (":A", 40), (":B", 23), (":C", 23)];
    counts.into_iter().flat_map(|(class, count)| (0..count).map(move |number| trigger(class, number))).collect()
}

/// The two classes of a `SubClassOf` axiom.
fn sides(axiom: &str) -> (&str, &str) {
    let inner = &axiom["SubClassOf(".len()..axiom.len() - 1];
    let is_balanced = |text: &str| text.matches('(').count() == text.matches(')').count();
    let (at, _) = inner.match_indices(' ').find(|&(at, _)| is_balanced(&inner[..at])).unwrap();
    inner.split_at(at)
}

fn check(cases: u32, themes: &[Theme]) {
    let rules = surnia_datalog::parse(surnia_rules::OWL2_EL).unwrap();
    run(cases, ontology(themes), |(axioms, question)| agree(&rules, &axioms, &question));
}

#[test]
fn with_chains_domains_and_ranges() {
    check(30, &[CLASSES, DISJOINTNESS, PROPERTIES]);
}

#[test]
fn with_nominals() {
    check(30, &[CLASSES, NOMINALS, PROPERTIES]);
}

#[test]
fn with_self_keys_and_equality() {
    check(30, &[CLASSES, NOMINALS, LOOPS, INDIVIDUALS]);
}

#[test]
fn with_the_top_and_bottom_properties() {
    check(30, &[CLASSES, NOMINALS, EXTREMES]);
}

#[test]
fn with_data_values() {
    check(30, &[CLASSES, DATA]);
}

#[test]
fn with_everything() {
    check(30, &[CLASSES, DISJOINTNESS, PROPERTIES, LOOPS, NOMINALS, INDIVIDUALS, EXTREMES, DATA]);
}
