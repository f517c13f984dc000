//! Every job gives one answer about an input, with each size threshold at zero and at infinity.

#[expect(dead_code, reason = "the tests of updates use the rest")]
mod generator;

use std::collections::BTreeSet;

use generator::*;
use surnia::oxigraph::model::{Term, Triple};
use surnia::oxigraph::sparql::QueryResults;
use surnia::{Error, Extent, Input, Ontology, Question, Reasoner, Thresholds, Update};

const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const SUBCLASS: &str = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";
const NOTHING: &str = "<http://www.w3.org/2002/07/owl#Nothing>";
const ALL: &str = "SELECT ?s ?p ?o { ?s ?p ?o }";

/// Triples in the form of N-Triples.
type Facts = BTreeSet<[String; 3]>;

/// The triples between IRIs and to strings. Blank nodes and the spellings of other values may differ between jobs.
fn comparable(triples: impl Iterator<Item = [Term; 3]>) -> Facts {
    let is_stable = |term: &Term| match term {
        Term::Literal(literal) => literal.datatype().as_str().ends_with("#string"),
        term => term.is_named_node(),
    };
    triples.filter(|triple| triple.iter().all(is_stable)).map(|triple| triple.map(|term| term.to_string())).collect()
}

fn of_triples(triples: impl Iterator<Item = Triple>) -> Facts {
    comparable(triples.map(|triple| [triple.subject.into(), triple.predicate.into(), triple.object]))
}

fn of_rows(results: QueryResults<'_>) -> Facts {
    let QueryResults::Solutions(rows) = results else { panic!("the query is a SELECT") };
    comparable(rows.map(Result::unwrap).map(|row| [0, 1, 2].map(|column| row[column].clone())))
}

fn is_class(term: &str) -> bool {
    term.starts_with("<urn:x:C") || term.ends_with("#Resource>")
}

fn types(facts: &Facts) -> Facts {
    facts.iter().filter(|[_, predicate, class]| predicate == TYPE && is_class(class)).cloned().collect()
}

/// Those of an unsatisfiable class are left out, but for the one that says so.
fn subclasses(facts: &Facts) -> Facts {
    let is_empty = |class: &String| facts.contains(&[class.clone(), SUBCLASS.into(), NOTHING.into()]);
    let counts = |[sub, predicate, sup]: &&[String; 3]| {
        predicate == SUBCLASS && is_class(sub) && sub != sup && (sup == NOTHING || is_class(sup) && !is_empty(sub))
    };
    facts.iter().filter(counts).cloned().collect()
}

#[track_caller]
fn assert_same(job: &str, got: &Facts, wanted: &Facts) {
    assert!(got == wanted, "{job} has the surplus {:#?} and lacks {:#?}", got - wanted, wanted - got);
}

struct Case {
    schema: String,
    /// The assertions that a live result starts with, those that an update adds, and those that it removes.
    first: String,
    later: String,
    withdrawn: String,
}

/// What `materialize` gives, unless the input is inconsistent.
struct Materialized {
    facts: Facts,
    is_complete: bool,
}

impl Case {
    fn new(dice: &mut Dice, mix: &[(&[&str], usize)]) -> Self {
        let schema = dice.schema(mix);
        let mut assertions = |templates: &[&str], most| -> BTreeSet<String> {
            (0..dice.below(most)).map(|_| dice.fill(templates) + " .\n").collect()
        };
        let first = &assertions(ASSERTIONS, 8) | &assertions(UNTIDY_ASSERTIONS, 6);
        let later = &assertions(ASSERTIONS, 4) | &assertions(UNTIDY_ASSERTIONS, 2);
        let mut withdrawn = &assertions(ASSERTIONS, 3) - &first;
        // An update cannot name a blank node that is there, nor take a triple that the schema states too.
        let (with_blanks, later): (Vec<_>, Vec<_>) = later.into_iter().partition(|line| line.contains("_:"));
        withdrawn.retain(|line| !schema.contains(line.split(' ').next().unwrap()));
        Self {
            schema,
            first: first.into_iter().chain(with_blanks).collect(),
            later: later.concat(),
            withdrawn: withdrawn.into_iter().collect(),
        }
    }

    fn input(&self) -> [Input; 1] {
        [Input::text([PREFIXES, &self.schema, &self.first, &self.later].concat())]
    }

    fn materialize(&self, reasoner: &Reasoner) -> Option<Materialized> {
        let result = match reasoner.materialize(self.input()) {
            Err(Error::Inconsistent(_)) => return None,
            result => result.unwrap(),
        };
        let facts = of_triples(result.asserted().chain(result.inferred()));
        assert_same("query", &of_rows(result.query(&ALL.parse().unwrap()).unwrap()), &facts);
        Some(Materialized { facts, is_complete: result.summary().is_complete() })
    }

    fn check_update(&self, reasoner: &Reasoner, wanted: Option<&Materialized>) {
        let before = Input::text([PREFIXES, &self.schema, &self.first, &self.withdrawn].concat());
        let Ok(live) = reasoner.live([before]) else { return };
        let sparql = format!("{PREFIXES} DELETE DATA {{ {} }} ; INSERT DATA {{ {} }}", self.withdrawn, self.later);
        match (live.update(Update::new().sparql(&sparql).unwrap()), wanted) {
            (Ok(updated), Some(wanted)) => {
                assert_same(
                    "an update",
                    &of_rows(live.snapshot().query(&ALL.parse().unwrap()).unwrap()),
                    &wanted.facts,
                );
                assert_eq!(updated.summary.is_complete(), wanted.is_complete);
            }
            (Err(Error::Inconsistent(_)), None) => {}
            (got, _) => panic!("an update gives {got:?}"),
        }
    }
}

fn check_hierarchy_and_types(ontology: &mut Ontology, wanted: &Materialized) {
    let check = ontology.check();
    let verdict = check.summary.consistent;
    assert!(verdict == Some(true) || verdict.is_none() && !wanted.is_complete, "{:?}", check.summary.gaps);
    let realized = of_triples(ontology.realize(Extent::Indirect).unwrap().triples());
    assert_same("realize", &types(&realized), &types(&wanted.facts));
    let classified = of_triples(ontology.classify(Extent::Indirect).unwrap().inferences().triples());
    assert_same("classify", &subclasses(&classified), &subclasses(&wanted.facts));
}

/// Asks about some assertions that were inferred, and about some random ones.
fn check_questions(reasoner: &Reasoner, ontology: &mut Ontology, wanted: &Materialized, dice: &mut Dice) {
    let is_assertion = |[subject, predicate, object]: &&[String; 3]| {
        subject.starts_with("<urn:x:i")
            && (is_class(object) && predicate == TYPE
                || predicate.ends_with("#sameAs>") && object.starts_with("<urn:x:i"))
    };
    let known = Vec::from_iter(wanted.facts.iter().filter(is_assertion).map(|triple| triple.join(" ")));
    let mut asked = vec![dice.fill(&["I a C"]), dice.fill(&["I a C", "I owl:sameAs :i6"])];
    asked.extend((0..known.len().min(2)).map(|_| known[dice.below(known.len())].clone()));
    for text in asked {
        let triple = ontology.parse_triple(&text).unwrap();
        // A materialization says nothing of an individual that the input lacks.
        let is_known = wanted.facts.iter().flatten().any(|term| *term == triple.subject.to_string());
        if !is_known || Term::from(triple.subject.clone()) == triple.object {
            continue;
        }
        let holds = wanted.facts.is_superset(&of_triples([triple.clone()].into_iter()));
        let conclusion = reasoner.load([Input::text(format!("{triple} ."))]).unwrap();
        let entailed = ontology.entails_ontology(&conclusion).unwrap().answer;
        let explained = ontology.explain(Question::Triple(triple.as_ref()), 1).unwrap().all()[0].holds;
        for (job, answer) in [("entails", entailed), ("explain", explained)] {
            let may_be_open = !holds && !wanted.is_complete;
            assert!(answer == Some(holds) || answer.is_none() && may_be_open, "{job} gives {answer:?} for {triple}");
        }
    }
}

/// Runs random cases with so many axioms from each list.
fn run(mix: &[(&[&str], usize)]) {
    let (mut complete, cases) = (0, setting("CASES", 40));
    for number in setting("FIRST", 0)..cases {
        let dice = &mut Dice::for_case(number);
        let case = Case::new(dice, mix);
        println!(
            "== case {number}\n{}{}-- later\n{}-- withdrawn\n{}",
            case.schema, case.first, case.later, case.withdrawn
        );
        let wanted = case.materialize(&Reasoner::new());
        complete += u64::from(wanted.as_ref().is_some_and(|wanted| wanted.is_complete));
        let verdict = Reasoner::new().load(case.input()).unwrap().check().summary.consistent;
        for threshold in [0, u64::MAX] {
            println!("with the thresholds at {threshold}");
            let reasoner = &Reasoner::new().thresholds(Thresholds::all(threshold));
            let ontology = &mut reasoner.load(case.input()).unwrap();
            assert_eq!(ontology.check().summary.consistent, verdict);
            case.check_update(reasoner, wanted.as_ref());
            match (case.materialize(reasoner), &wanted) {
                (Some(again), Some(wanted)) => {
                    assert_same("materialize", &again.facts, &wanted.facts);
                    assert_eq!(again.is_complete, wanted.is_complete);
                    check_hierarchy_and_types(ontology, wanted);
                    check_questions(reasoner, ontology, wanted, dice);
                    let itself = ontology.entails_ontology(&reasoner.load(case.input()).unwrap()).unwrap();
                    assert_ne!(itself.answer, Some(false), "{:?}", itself.not_entailed);
                }
                (None, None) => {
                    assert_eq!(verdict, Some(false));
                    assert!(matches!(ontology.realize(Extent::Direct), Err(Error::Inconsistent(_))));
                    assert!(matches!(ontology.classify(Extent::Direct), Err(Error::Inconsistent(_))));
                    assert_eq!(ontology.explain(Question::Inconsistency, 1).unwrap().all()[0].holds, Some(true));
                }
                _ => panic!("the thresholds decide whether materialize finds a clash"),
            }
        }
    }
    assert!(complete * 5 >= cases - setting("FIRST", 0), "only {complete} cases were consistent and complete");
}

#[test]
fn on_untidy_rdf() {
    run(&[(UNTIDY, 7), (RL, 2)]);
}

#[test]
fn on_untidy_rdf_in_rl() {
    run(&[(RL, 7), (UNTIDY, 3)]);
}

#[test]
fn on_untidy_rdf_with_existentials_and_nominals() {
    run(&[(RL, 3), (UNTIDY, 3), (EXISTENTIAL, 2), (NOMINAL, 1)]);
}

#[test]
fn on_rarer_constructs_and_outside_dl() {
    run(&[(RL, 2), (FURTHER, 3), (OUTSIDE_DL, 1), (RARE, 2)]);
}
