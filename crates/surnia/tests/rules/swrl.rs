//! A SWRL rule stands for all its instances. Here each of those is written out as an axiom.

use std::cell::Cell;
use std::collections::BTreeSet;

use surnia::{Error, Input, Reasoner};

use crate::{lines, runner, some_of};

const AXIOMS: &[&str] = &[
    "SubClassOf(C C)",
    "SubClassOf(C ObjectUnionOf(C C))",
    "SubClassOf(C ObjectSomeValuesFrom(R C))",
    "SubClassOf(ObjectSomeValuesFrom(R C) C)",
    "SubClassOf(C ObjectAllValuesFrom(R C))",
    "SubClassOf(ObjectAllValuesFrom(R C) C)",
    "SubClassOf(ObjectComplementOf(C) C)",
    "SubClassOf(C ObjectHasValue(R I))",
    "SubClassOf(C ObjectOneOf(I I))",
    "SubClassOf(C ObjectHasSelf(R))",
    "SubClassOf(ObjectMinCardinality(2 R) C)",
    "DisjointClasses(C C)",
    "SubObjectPropertyOf(R R)",
    "InverseObjectProperties(R R)",
    "FunctionalObjectProperty(R)",
    "SubObjectPropertyOf(ObjectPropertyChain(R R) <e:long>)",
    "SubClassOf(C DataSomeValuesFrom(D DataOneOf(\"1\"^^xsd:integer \"2\"^^xsd:integer)))",
    "SubClassOf(C DataSomeValuesFrom(D xsd:integer))",
    "FunctionalDataProperty(D)",
];
const FACTS: &[&str] = &[
    "ClassAssertion(C I)",
    "ClassAssertion(C I)",
    "ClassAssertion(ObjectUnionOf(C C) I)",
    "ObjectPropertyAssertion(R I I)",
    "ObjectPropertyAssertion(R I I)",
    "DifferentIndividuals(<e:I0> <e:I1>)",
    "DataPropertyAssertion(D I \"1\"^^xsd:integer)",
];
/// The atoms of the body, and after `>` those of the head. `?v` is 1 or 2.
const RULES: &[&str] = &[
    "C ?x > C ?x",
    "C ?x > C ?x",
    "C ?x; C ?y > R ?x ?y",
    "R ?x ?y; C ?y > C ?x",
    "R ?x ?y; R ?y ?x > C ?x",
    "R ?x ?y; R ?y ?z > R ?x ?z",
    "R ?x ?z; R ?y ?z > same ?x ?y",
    "R ?x ?y; different ?x ?y > C ?x",
    "R ?x ?y; C ?x > different ?x ?y",
    "C ?x; same ?x I > C ?x; R ?x I",
    "<e:long> ?x ?y > C ?y",
    "C ?x; R ?x ?x >",
    "ObjectSomeValuesFrom(R C) ?x > C ?x",
    "ObjectComplementOf(C) ?x > C ?x",
    "C ?x > ObjectAllValuesFrom(R C) ?x",
    "C ?x > ObjectUnionOf(C C) ?x",
    "D ?x ?v > C ?x",
    "D ?x ?v; R ?x ?y > D ?y ?v",
];
const QUESTIONS: &[&str] = &[
    "I Type not C",
    "I Type R only C",
    "I Type R some C",
    "I Type C or C",
    "I DifferentFrom I",
    "I Type not (D value 1)",
    "C SubClassOf R some C",
    "R SubPropertyOf R",
];
const VALUES: [&str; 2] = ["\"1\"^^xsd:integer", "\"2\"^^xsd:integer"];

/// The predicate and the arguments of each atom, in the body and in the head.
fn atoms(rule: &str) -> [Vec<(&str, Vec<&str>)>; 2] {
    let (body, head) = rule.split_once(" >").unwrap();
    [body, head].map(|part| {
        let split = part
            .split(';')
            .filter_map(|atom| atom.trim().split_once(" ?").map(|(predicate, _)| (predicate, atom.trim())));
        split.map(|(predicate, atom)| (predicate, atom[predicate.len()..].split_whitespace().collect())).collect()
    })
}

fn as_swrl(rule: &str) -> String {
    let [body, head] = atoms(rule).map(|part| {
        let atom = |(predicate, arguments): &(&str, Vec<&str>)| {
            let argument =
                |it: &&str| it.strip_prefix('?').map_or(it.to_string(), |name| format!("Variable(<v:{name}>)"));
            let all = Vec::from_iter(arguments.iter().map(argument)).join(" ");
            match *predicate {
                "same" => format!("SameIndividualAtom({all})"),
                "different" => format!("DifferentIndividualsAtom({all})"),
                _ if arguments.len() == 1 => format!("ClassAtom({predicate} {all})"),
                _ if predicate.starts_with("<e:D") => format!("DataPropertyAtom({predicate} {all})"),
                _ => format!("ObjectPropertyAtom({predicate} {all})"),
            }
        };
        String::from_iter(part.iter().map(atom))
    });
    format!("DLSafeRule(Body({body}) Head({head}))")
}

/// The individual `<x:hub>` has a property of its own to each of the others.
fn instances(rule: &str) -> String {
    let instance = |number: usize| {
        let value = |argument: &str| match ["?x", "?y", "?z", "?v"].iter().position(|it| *it == argument) {
            Some(3) => VALUES[number / 27].to_owned(),
            Some(place) => format!("<e:I{}>", number / 3usize.pow(place as u32) % 3),
            None => argument.to_owned(),
        };
        let [body, head] = atoms(rule).map(|part| {
            let class = |(predicate, arguments): &(&str, Vec<&str>)| {
                let (subject, object) = (value(arguments[0]), value(arguments[arguments.len() - 1]));
                let class = match *predicate {
                    "same" => format!("ObjectOneOf({object})"),
                    "different" => format!("ObjectComplementOf(ObjectOneOf({object}))"),
                    _ if arguments.len() == 1 => predicate.to_string(),
                    _ if predicate.starts_with("<e:D") => format!("DataHasValue({predicate} {object})"),
                    _ => format!("ObjectHasValue({predicate} {object})"),
                };
                format!("ObjectAllValuesFrom({} {class}) ", subject.replace("<e:I", "<x:to"))
            };
            let all = String::from_iter(part.iter().map(class));
            if part.is_empty() { "owl:Nothing".to_owned() } else { format!("ObjectIntersectionOf(owl:Thing {all})") }
        });
        // With `some` in the body and `only` in the head, further links from the hub never help.
        let body = body.replace("ObjectAllValuesFrom(<x:to", "ObjectSomeValuesFrom(<x:to");
        format!("ClassAssertion(ObjectUnionOf(ObjectComplementOf({body}) {head}) <x:hub>)\n")
    };
    String::from_iter(BTreeSet::from_iter((0..54).map(instance)))
}

fn ontology(axioms: &str) -> [Input; 1] {
    let kinds = [("Class", 'C'), ("ObjectProperty", 'R'), ("DataProperty", 'D'), ("NamedIndividual", 'I')];
    let declared =
        kinds.iter().flat_map(|(kind, letter)| (0..3).map(move |it| format!("Declaration({kind}(<e:{letter}{it}>))")));
    let values = VALUES.map(|value| format!("DataPropertyAssertion(<e:has> <e:I0> {value})")).concat();
    [Input::text(format!("Ontology({} {values} {axioms})", String::from_iter(declared)))]
}

#[test]
fn the_answers_are_those_of_all_instances() {
    let (complete, open) = (Cell::new(0), Cell::new(0));
    let cases = (some_of(AXIOMS, 0..4), some_of(FACTS, 1..5), some_of(RULES, 1..4), some_of(QUESTIONS, 2..3));
    let check = |(axioms, facts, rules, questions): (Vec<String>, Vec<String>, Vec<String>, Vec<String>)| {
        let base = [axioms, facts].concat().join("\n");
        let hub = String::from_iter((0..3).map(|it| format!("ObjectPropertyAssertion(<x:to{it}> <x:hub> <e:I{it}>)")));
        let with_rules = base.clone() + &String::from_iter(rules.iter().map(|rule| as_swrl(rule)));
        let plain = base + &hub + &String::from_iter(rules.iter().map(|rule| instances(rule)));
        let facts = |axioms: &str| match Reasoner::new().materialize(ontology(axioms)) {
            Ok(result) => {
                let is_own = |line: &String| {
                    line.starts_with("<e:")
                        && !line.contains("_:")
                        && !line.contains("<x:")
                        && !line.contains("Property> .")
                };
                (Some(BTreeSet::from_iter(lines(&result).into_iter().filter(is_own))), result.summary().is_complete())
            }
            Err(Error::Inconsistent(_)) => (None, true),
            Err(other) => panic!("{other}"),
        };
        let ((found, is_complete), (wanted, is_sure)) = (facts(&with_rules), facts(&plain));
        assert!(is_sure);
        match (&found, &wanted) {
            _ if is_complete => assert_eq!(found, wanted),
            (Some(found), Some(wanted)) => assert!(found.is_subset(wanted), "{:?}", found - wanted),
            _ => {}
        }
        let counter = if is_complete { &complete } else { &open };
        counter.set(counter.get() + 1);

        let [mut ruled, mut plain] = [&with_rules, &plain].map(|it| Reasoner::new().load(ontology(it)).unwrap());
        for question in &questions {
            let [found, wanted] = [&mut ruled, &mut plain].map(|it| it.entails(question).unwrap().answer);
            assert!(found.is_none() || found == wanted, "{question}: {found:?}");
            open.set(open.get() + usize::from(found.is_none()));
        }
        Ok(())
    };
    runner(100).run(&cases, check).unwrap();
    assert!(open.get() * 20 <= complete.get(), "{complete:?} {open:?}");
}
