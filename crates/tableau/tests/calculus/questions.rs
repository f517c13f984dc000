//! Many questions on one engine, against a fresh run of the plain method for each.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use surnia_owl::Node;
use surnia_owl::task::{Answer, Facts, GIVEN_UP, Located, Location, NOTHING, Question, THING};
use surnia_owl::taxonomy::{BOTTOM, Taxonomy};
use surnia_tableau::{Engine, Limits, Settings};
use surnia_tables::{Cancellation, uncancelled};

use crate::generator::Generator;
use crate::problem::Problem;
use crate::random::seeds;

/// Without these two, the plain method takes too long on some of the larger ontologies.
const REFERENCE: Settings = Settings { subset_blocking: true, absorption: true, ..Settings::PLAIN };

fn cancelled_after(polls: u64) -> Cancellation {
    let asked = AtomicU64::new(0);
    Cancellation::when(move || asked.fetch_add(1, Ordering::Relaxed) >= polls)
}

/// The answer of a fresh engine with the plain method. None for the few questions that are too hard for it.
fn reference(problem: &Problem, question: Question<'_>) -> Option<Answer> {
    let answer = problem.engine(&REFERENCE).ask(Question { cancellation: &cancelled_after(5000), ..question }, None);
    if answer.gaps.contains(&GIVEN_UP) {
        return None;
    }
    assert_eq!(answer.gaps, []);
    Some(answer)
}

fn ontology(seed: u64) -> String {
    let mut generator = Generator::new(seed);
    match seed % 6 {
        0 => generator.anatomy().replace(":C0", ":A").replace(":C2", ":B").replace(":C3", ":D").replace(":C4", ":E"),
        1 => generator.folded(),
        2 => generator.family(),
        3 => generator.population().replace(":a0", ":a").replace(":b0", ":b").replace(":c0", ":c").replace(":d0", ":d"),
        _ => generator.ontology(),
    }
}

fn settings(seed: u64) -> Settings {
    let all = Settings::default();
    match seed % 5 {
        0 => Settings { many_individuals: 1, ..all },
        1 => Settings { saturation: false, ..all },
        2 => Settings { first_effort: 1, limits: Limits { context_concepts: 400, ..all.limits }, ..all },
        _ => all,
    }
}

/// The classes above an expression and those below it, with the equivalent ones in both.
type Relatives = [BTreeSet<u32>; 2];

fn is_below(taxonomy: &Taxonomy, sub: u32, sup: u32) -> bool {
    let [lower, upper] = [sub, sup].map(|class| taxonomy.nodes[class as usize]);
    lower == upper || lower == BOTTOM || taxonomy.ancestors([lower])[0].contains(&upper)
}

fn relatives_in(location: &Location, taxonomy: &Taxonomy) -> Relatives {
    let all = 0..taxonomy.nodes.len() as u32;
    let above =
        all.clone().filter(|&it| it == THING || location.superclasses.iter().any(|&sup| is_below(taxonomy, sup, it)));
    let below = all.filter(|&it| location.subclasses.iter().any(|&sub| is_below(taxonomy, it, sub)));
    [above.collect(), below.collect()]
}

fn relatives_by_classifying(problem: &Problem, expression: Node) -> Option<Relatives> {
    let mut classes = problem.classes.clone();
    if !classes.contains(&expression) {
        classes.push(expression);
    }
    let own = classes.iter().position(|&class| class == expression).unwrap() as u32;
    let question = Question { classes: &classes, apart: classes.len(), facts: Facts::Consistent, ..problem.question() };
    let taxonomy = Taxonomy::new(&reference(problem, question)?.superclasses);
    let all = 0..problem.classes.len() as u32;
    let above = all.clone().filter(|&class| is_below(&taxonomy, own, class));
    Some([above.collect(), all.filter(|&class| is_below(&taxonomy, class, own)).collect()])
}

fn located<'a>(problem: &'a Problem, expression: Node, taxonomy: &'a Taxonomy) -> Located<'a> {
    Located {
        factory: &problem.factory,
        expression,
        classes: &problem.classes,
        taxonomy,
        wants_subclasses: true,
        cancellation: uncancelled(),
    }
}

fn subsumptions<'a>(problem: &'a Problem, pairs: &'a [(Node, Node)]) -> Question<'a> {
    let classes = &[Node::THING, Node::NOTHING];
    Question { classes, apart: 2, subsumptions: pairs, facts: Facts::Consistent, ..problem.question() }
}

fn holds(engine: &mut Engine, problem: &mut Problem, sub: &str, sup: &str) -> bool {
    let pair = [(problem.expression(sub), problem.expression(sup))];
    let answer = engine.ask(subsumptions(problem, &pair), None);
    assert_eq!(answer.gaps, [], "{sub} {sup}");
    answer.holds[0]
}

/// One engine with its ontology, and what the plain method says about that.
struct Session {
    problem: Problem,
    engine: Engine,
    reference: Answer,
    taxonomy: Taxonomy,
    random: Generator,
    log: String,
    complete: u64,
    cancelled: u64,
}

impl Session {
    fn expression(&mut self) -> Node {
        let depth = 1 + self.random.below(2);
        let text = self.random.class(depth);
        self.log += &format!("\n{text}");
        self.problem.expression(&text)
    }

    fn cancellation(&mut self) -> Cancellation {
        if self.random.below(4) == 0 { cancelled_after(self.random.below(40) as u64) } else { Cancellation::new() }
    }

    fn check_subsumptions(&mut self) {
        let pairs = [(self.expression(), self.expression()), (self.expression(), Node::NOTHING)];
        let cancellation = &self.cancellation();
        let question = subsumptions(&self.problem, &pairs);
        let Some(expected) = reference(&self.problem, question) else { return };
        let found = self.engine.ask(Question { cancellation, ..question }, None);
        assert!(found.conflict.is_none(), "{}", self.log);
        if found.gaps.is_empty() {
            self.complete += 1;
            assert_eq!(found.holds, expected.holds, "{}", self.log);
        } else {
            assert!(found.gaps == [GIVEN_UP] && cancellation.is_cancelled(), "{}", self.log);
            assert!(found.holds.iter().zip(&expected.holds).all(|(found, expected)| found <= expected), "{}", self.log);
            self.cancelled += 1;
        }
    }

    fn check_location(&mut self) {
        let expression = self.expression();
        let cancellation = &self.cancellation();
        let Some(expected) = relatives_by_classifying(&self.problem, expression) else { return };
        let location =
            self.engine.locate(Located { cancellation, ..located(&self.problem, expression, &self.taxonomy) });
        let found = relatives_in(&location, &self.taxonomy);
        if location.gaps.is_empty() {
            self.complete += 1;
            assert_eq!(found, expected, "{}", self.log);
            assert_eq!(location.superclasses.contains(&NOTHING), expected[0].contains(&NOTHING), "{}", self.log);
        } else {
            assert!(location.gaps == [GIVEN_UP] && cancellation.is_cancelled(), "{}", self.log);
            assert!(found[0].is_subset(&expected[0]) && found[1].is_subset(&expected[1]), "{}", self.log);
            self.cancelled += 1;
        }
    }

    fn check_all_facts(&mut self) {
        self.log += "\nall facts";
        let cancellation = &self.cancellation();
        let found = self.engine.ask(Question { cancellation, ..self.problem.question() }, None);
        if found.gaps.is_empty() {
            self.complete += 1;
            assert_eq!(self.problem.lines(&found), self.problem.lines(&self.reference), "{}", self.log);
        } else {
            assert!(found.gaps == [GIVEN_UP] && cancellation.is_cancelled(), "{}", self.log);
            self.cancelled += 1;
        }
    }
}

#[test]
fn one_engine_answers_a_sequence_of_questions_as_fresh_plain_runs_do() {
    let mut asked = 0;
    let mut compilations = 0;
    let mut cancelled = 0;
    for seed in seeds(0..300) {
        let text = ontology(seed);
        let problem = Problem::new(&text);
        let Some(reference) = reference(&problem, problem.question()) else { continue };
        if reference.conflict.is_some() {
            continue;
        }
        let mut session = Session {
            engine: problem.engine(&settings(seed)),
            taxonomy: Taxonomy::new(&reference.superclasses),
            problem,
            reference,
            // The questions use other constructs than the ontology.
            random: Generator::new(!seed),
            log: format!("seed {seed}:\n{text}\nquestions:"),
            complete: 0,
            cancelled: 0,
        };
        for _ in 0..12 {
            match session.random.below(7) {
                0 => session.check_all_facts(),
                1..=3 => session.check_subsumptions(),
                _ => session.check_location(),
            }
        }
        asked += session.complete + session.cancelled;
        compilations += session.engine.compilations();
        cancelled += session.cancelled;
    }
    assert!(asked > 2000, "only {asked} questions were compared");
    assert!(compilations * 2 < asked, "{compilations} compilations for {asked} questions");
    assert!(cancelled * 30 > asked, "only {cancelled} of {asked} questions were cancelled");
}

#[test]
fn what_the_normal_form_left_out_is_put_back_for_a_question_that_sees_it() {
    let cases = [
        // Reduced cardinalities.
        ("SubClassOf(:A ObjectMinCardinality(9 :r))", ":A", "ObjectMinCardinality(8 :r)"),
        // A universal on a property without edges.
        (
            "SubClassOf(:A ObjectAllValuesFrom(:r :B))",
            "ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :C))",
            "ObjectSomeValuesFrom(:r :B)",
        ),
        // The assertions.
        (
            "ClassAssertion(:A :a) ObjectPropertyAssertion(:r :a :b)",
            "ObjectOneOf(:b)",
            "ObjectSomeValuesFrom(ObjectInverseOf(:r) :A)",
        ),
        // A literal that the value partition has replaced.
        ("SubClassOf(:A ObjectOneOf(:a)) DataPropertyAssertion(:p :a \"x\")", ":A", "DataHasValue(:p \"x\")"),
        // A key that was dropped.
        (
            "SubClassOf(:A ObjectOneOf(:a)) HasKey(owl:Thing () (:p)) DataPropertyAssertion(:p :b \"x\") ClassAssertion(:B :b)",
            "ObjectIntersectionOf(:A DataHasValue(:p \"x\"))",
            ":B",
        ),
        ("SubClassOf(:A ObjectHasSelf(:r))", ":A", "ObjectHasSelf(:r)"),
        ("SubClassOf(:A :B)", "ObjectSomeValuesFrom(:new :A)", "ObjectSomeValuesFrom(:new :B)"),
        ("SubClassOf(:A :B)", "ObjectIntersectionOf(:A ObjectOneOf(:new))", ":B"),
        ("SubClassOf(:A :B)", "ObjectAllValuesFrom(owl:topObjectProperty :A)", ":B"),
    ];
    for (axioms, sub, sup) in cases {
        let mut problem = Problem::new(axioms);
        let mut engine = problem.engine(&Settings::default());
        engine.ask(subsumptions(&problem, &[]), None);
        assert!(holds(&mut engine, &mut problem, sub, sup), "{axioms}");
        assert!(!holds(&mut engine, &mut problem, sub, "owl:Nothing"), "{axioms}");
    }
}

#[test]
fn the_gap_of_one_question_does_not_outlast_it() {
    let mut problem = Problem::new("TransitiveObjectProperty(:t) SubClassOf(:A ObjectSomeValuesFrom(:t :B))");
    let mut engine = problem.engine(&Settings::default());
    for _ in 0..2 {
        let pair = [(problem.expression("ObjectMaxCardinality(1 :t)"), Node::NOTHING)];
        assert_eq!(engine.ask(subsumptions(&problem, &pair), None).gaps.len(), 1);
        assert!(holds(&mut engine, &mut problem, ":A", "ObjectSomeValuesFrom(:t owl:Thing)"));
    }
}

/// Dishes that each have just two of the toppings.
fn menu(toppings: usize) -> Problem {
    let names: Vec<String> = (0..toppings).map(|number| format!(":T{number}")).collect();
    let mut text = format!("DisjointClasses({}) ObjectPropertyDomain(:has :Dish)", names.join(" "));
    for (number, first) in names.iter().enumerate() {
        let second = &names[(number + 1) % toppings];
        text += &format!(
            "SubClassOf(:D{number} ObjectIntersectionOf(ObjectSomeValuesFrom(:has {first})
             ObjectSomeValuesFrom(:has {second}) ObjectAllValuesFrom(:has ObjectUnionOf({first} {second}))))"
        );
    }
    Problem::new(&text)
}

#[test]
fn models_of_the_classes_spare_the_tests_for_subclasses() {
    let mut problem = menu(40);
    let taxonomy = Taxonomy::new(&problem.answer(&Settings::default()).superclasses);
    let expressions = [(3, 4), (7, 8)].map(|(first, second)| {
        problem.expression(&format!(
            "ObjectIntersectionOf(:Dish ObjectAllValuesFrom(:has ObjectUnionOf(:T{first} :T{second})))"
        ))
    });
    // Without contexts, each satisfiability test is counted.
    let [with, without] = [true, false].map(|model_checking| {
        let mut engine = problem.engine(&Settings { saturation: false, model_checking, ..Settings::default() });
        let [_, second] = expressions.map(|expression| engine.locate(located(&problem, expression, &taxonomy)));
        let name = |&class: &u32| problem.short(problem.classes[class as usize].term().unwrap());
        assert_eq!(Vec::from_iter(second.subclasses.iter().map(name)), ["Nothing", "D7"]);
        assert_eq!(engine.compilations(), 1);
        second.tests
    });
    assert!(with < 5 && without > 40, "{with} and {without} tests");
}

#[test]
fn the_caches_stay_bounded_over_many_questions() {
    let mut problem = menu(30);
    let limits = Limits { retained_concepts: 2000, ..Limits::default() };
    let mut engines =
        [limits, Limits::default()].map(|limits| problem.engine(&Settings { limits, ..Settings::default() }));
    let mut largest = [0; 2];
    for (first, second) in (0..30).flat_map(|first| (0..first).map(move |second| (first, second))) {
        // Its successor gets a core of the theory that no earlier question had.
        let sub =
            format!("ObjectIntersectionOf(ObjectSomeValuesFrom(:r :D{first}) ObjectAllValuesFrom(:r :D{second}))");
        for (engine, largest) in engines.iter_mut().zip(&mut largest) {
            assert!(holds(engine, &mut problem, &sub, "owl:Nothing"));
            *largest = engine.cache_size().max(*largest);
        }
    }
    assert!(largest[0] < 8000 && largest[1] > 20_000, "{largest:?}");
    assert_eq!(engines[0].compilations(), 2);
}

#[test]
fn an_engine_can_be_shared_between_threads() {
    let problem = menu(3);
    let engine = Arc::new(problem.engine(&Settings::default()));
    let shared = Arc::clone(&engine);
    assert_eq!(std::thread::spawn(move || shared.compilations()).join().unwrap(), 0);
}
