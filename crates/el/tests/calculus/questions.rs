//! A sequence of questions to one engine has the answers that a fresh engine gives to each.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use surnia_el::{Engine, Recompile, Settings};
use surnia_owl::task::{Answer, Facts, Gap, Located, NOTHING, Question, THING};
use surnia_owl::taxonomy::Taxonomy;
use surnia_owl::{Node, Tag};
use surnia_tables::{Lists, TermId, Triple};

use crate::ontologies::*;
use crate::problem::Problem;

/// Thresholds that small ontologies pass.
const EAGER: Settings = Settings {
    most_nearest_triggers: 1,
    large_context: 2,
    contexts_per_wave: 2,
    contexts_per_task: 1,
    bisimulation_rounds: 1,
    largest_property_matrix: 0,
    largest_query: 512,
};

/// Some classes and all above them. All are above `owl:Nothing`.
fn closed(superclasses: &Lists<u32>, start: &[u32]) -> BTreeSet<u32> {
    let mut todo = [start, &[THING]].concat();
    let mut seen = BTreeSet::new();
    while let Some(class) = todo.pop() {
        if seen.insert(class) {
            todo.extend(&superclasses[class]);
        }
    }
    if seen.contains(&NOTHING) { (0..superclasses.len() as u32).collect() } else { seen }
}

/// What an answer says, however it says it.
#[derive(Debug, Default, PartialEq)]
struct Meaning {
    is_inconsistent: bool,
    inclusions: BTreeSet<(u32, u32)>,
    holds: Vec<bool>,
    types: BTreeSet<(TermId, u32)>,
    equal: BTreeSet<(TermId, TermId)>,
    relations: BTreeSet<Triple>,
    has_gaps: bool,
}

fn meaning(answer: &Answer, question: Question<'_>) -> Meaning {
    if answer.conflict.is_some() {
        return Meaning { is_inconsistent: true, ..Meaning::default() };
    }
    assert_eq!(answer.superclasses.len(), question.classes.len());
    let is_probe = |class: u32| class as usize >= question.apart;
    let mut meaning = Meaning { holds: answer.holds.clone(), has_gaps: has_gaps(&answer.gaps), ..Meaning::default() };
    for sub in 0..question.classes.len() as u32 {
        let above = closed(&answer.superclasses, &[sub]).into_iter();
        let wanted = above.filter(|&sup| is_probe(sub) == is_probe(sup) || sup == NOTHING);
        meaning.inclusions.extend(wanted.map(|sup| (sub, sup)));
    }
    for group in &answer.groups {
        for class in closed(&answer.superclasses, &group.types).into_iter().filter(|&class| !is_probe(class)) {
            meaning.types.extend(group.members.iter().map(|&member| (member, class)));
        }
    }
    for (first, names) in answer.equal.sets() {
        meaning.equal.extend(names.iter().map(|&name| (first, name)));
    }
    meaning.relations.extend(answer.relations.triples());
    meaning
}

/// Whether a chain's missing range shows, and what follows despite it, depends on the earlier questions.
fn is_missing_range(gap: &Gap) -> bool {
    gap.reason.contains("lacks this range")
}

fn has_gaps(gaps: &[Gap]) -> bool {
    !gaps.iter().all(is_missing_range)
}

fn check_ask(problem: &Problem, engine: &mut Engine, question: Question<'_>) -> Result<(), TestCaseError> {
    let fresh = problem.engine(Settings::default()).ask(question);
    let kept = engine.ask(question);
    if !fresh.gaps.is_empty() && kept.gaps.iter().any(is_missing_range) {
        return Ok(());
    }
    let mut expected = meaning(&fresh, question);
    let mut found = meaning(&kept, question);
    // The links that some question makes relevant may be listed, or left to the axioms about properties.
    let has_key = problem.ontology.axioms.iter().any(|axiom| axiom.body.tag() == Tag::HasKey);
    if has_key || question.expressions().next().is_some() {
        expected.relations.clear();
        found.relations.clear();
    }
    prop_assert_eq!(found, expected, "{:?}", engine.last_recompile());
    Ok(())
}

fn check_locate(
    problem: &Problem,
    engine: &mut Engine,
    expression: Node,
    wants_subclasses: bool,
) -> Result<(), TestCaseError> {
    let named = problem.answer(Facts::Consistent).superclasses;
    let count = named.len() as u32;
    let mut classes = problem.classes.clone();
    let own = classes.iter().position(|&class| class == expression).map_or(count, |own| own as u32);
    if own == count {
        classes.push(expression);
    }
    let question = Question { classes: &classes, apart: classes.len(), ..problem.question(Facts::Consistent) };
    let fresh = problem.engine(Settings::default()).ask(question);
    let location = engine.locate(Located {
        factory: &problem.factory,
        expression,
        classes: &problem.classes,
        taxonomy: &Taxonomy::new(&named),
        wants_subclasses,
        cancellation: question.cancellation,
    });
    if !fresh.gaps.is_empty() && location.gaps.iter().any(is_missing_range) {
        return Ok(());
    }
    let mut above = closed(&fresh.superclasses, &[own]);
    above.remove(&count);
    prop_assert_eq!(closed(&named, &location.superclasses), above, "{:?}", engine.last_recompile());
    if wants_subclasses {
        let below: Vec<_> = (0..count).filter(|&sub| closed(&fresh.superclasses, &[sub]).contains(&own)).collect();
        let is_found = |&sub: &u32| closed(&named, &[sub]).iter().any(|class| location.subclasses.contains(class));
        prop_assert_eq!((0..count).filter(is_found).collect::<Vec<_>>(), below, "{:?}", engine.last_recompile());
        prop_assert!(own < count || has_gaps(&location.gaps) == has_gaps(&fresh.gaps));
    }
    Ok(())
}

/// Asks questions of the second themes about ontologies of the first. At least `share` percent need no compilation.
fn check(axioms: &[Theme], questions: &[Theme], share: u32) {
    let facts = prop::sample::select(vec![Facts::Consistent, Facts::Consistency, Facts::Types, Facts::All]);
    let steps = prop::collection::vec((0..7, facts, inclusion(questions)), 12);
    let asked = Cell::new(0);
    let extended = Cell::new(0);
    run(120, (ontology(axioms), any::<bool>(), steps), |((axioms, _), is_eager, steps)| {
        let mut problem = Problem::new(&format!("{DECLARATIONS} {}", axioms.join("\n")), &[]);
        let is_consistent = problem.answer(Facts::Consistency).conflict.is_none();
        let mut engine = problem.engine(if is_eager { EAGER } else { Settings::default() });
        for (kind, facts, inclusion) in steps {
            let (sub, sup) = problem.sides(&inclusion);
            let facts = if is_consistent { facts } else { facts.max(Facts::Consistency) };
            let named = problem.question(facts);
            let extend = |classes: &[Node]| {
                let new = BTreeSet::from([sub, sup]).into_iter().filter(|class| !classes.contains(class));
                classes.iter().copied().chain(new).collect::<Vec<_>>()
            };
            let few = extend(&named.classes[..2]);
            let all = extend(named.classes);
            let subsumptions = &[(sub, sup), (sub, Node::NOTHING), (sup, sub)];
            match kind {
                0 => check_ask(&problem, &mut engine, named)?,
                1 => {
                    check_ask(&problem, &mut engine, Question { classes: &few[..2], apart: 2, subsumptions, ..named })?;
                }
                2 => check_ask(&problem, &mut engine, Question { classes: &few, apart: few.len(), ..named })?,
                3 => check_ask(&problem, &mut engine, Question { classes: &all, apart: all.len(), ..named })?,
                4 => check_ask(&problem, &mut engine, Question { classes: &all, subsumptions, ..named })?,
                _ if is_consistent => check_locate(&problem, &mut engine, sub, kind == 5)?,
                _ => {}
            }
            if is_consistent {
                asked.set(asked.get() + 1);
                extended.set(extended.get() + u32::from(engine.last_recompile().is_none()));
            }
        }
        Ok(())
    });
    assert!(100 * extended.get() >= share * asked.get(), "only {extended:?} of {asked:?} needed no compilation");
}

#[test]
fn with_chains_domains_and_ranges() {
    check(&[CLASSES, DISJOINTNESS, PROPERTIES], &[CLASSES, PROPERTIES, FRESH], 50);
}

#[test]
fn with_nominals_and_loops_in_the_theory() {
    check(&[CLASSES, NOMINALS, LOOPS, PROPERTIES, INDIVIDUALS], &[CLASSES, PROPERTIES], 30);
}

#[test]
fn with_data_values() {
    check(&[CLASSES, DATA], &[CLASSES, DATA], 20);
}

#[test]
fn outside_el() {
    check(&[CLASSES, PROPERTIES, OUTSIDE_EL], &[CLASSES, OUTSIDE_EL, FRESH], 30);
}

#[test]
fn with_everything() {
    let all = [CLASSES, DISJOINTNESS, PROPERTIES, LOOPS, NOMINALS, INDIVIDUALS, EXTREMES, DATA];
    check(&all, &[CLASSES, PROPERTIES], 20);
    check(&all, &all, 5);
}

#[test]
fn a_question_that_the_saturation_cannot_answer_says_why_and_leaves_it_in_place() {
    let mut problem = Problem::new("SubClassOf(:A ObjectSomeValuesFrom(:r :B)) TransitiveObjectProperty(:r)", &[]);
    let mut engine = problem.engine(Settings::default());
    engine.ask(problem.question(Facts::Consistency));
    for (inclusion, reason) in [
        ("SubClassOf(ObjectIntersectionOf(:A ObjectOneOf(:a)) :A)", Some(Recompile::Nominal)),
        ("SubClassOf(ObjectSomeValuesFrom(:r :A) ObjectSomeValuesFrom(:r :B))", None),
        ("SubClassOf(:A ObjectSomeValuesFrom(owl:topObjectProperty :B))", Some(Recompile::TopProperty)),
        ("SubClassOf(ObjectIntersectionOf(:A ObjectComplementOf(ObjectSomeValuesFrom(:r :B))) owl:Nothing)", None),
    ] {
        let subsumptions = &[problem.sides(inclusion)];
        let answer = engine.ask(Question { subsumptions, ..problem.question(Facts::Consistency) });
        assert_eq!((answer.holds, engine.last_recompile()), (vec![true], reason), "{inclusion}");
    }
}

#[test]
fn a_later_question_that_meets_a_missing_range_has_a_gap() {
    let mut problem =
        Problem::new("SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) ObjectPropertyRange(:t :B)", &[]);
    let mut engine = problem.engine(Settings::default());
    assert_eq!(engine.ask(problem.question(Facts::Consistency)).gaps, []);
    for (filler, gaps) in [(":A", 1), (":B", 0)] {
        let path = format!("ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s {filler}))");
        let subsumptions = &[problem.sides(&format!("SubClassOf({path} ObjectSomeValuesFrom(:t :B))"))];
        let answer = engine.ask(Question { subsumptions, ..problem.question(Facts::Consistency) });
        assert_eq!((answer.gaps.len(), engine.last_recompile()), (gaps, None));
        assert!(answer.holds[0] || gaps > 0);
    }
}

#[test]
fn only_a_theory_or_a_question_outside_el_is_answered_if_incomplete() {
    let mut problem = Problem::new("SubClassOf(:A :B)", &[]);
    let outside = &[problem.sides("SubClassOf(:A ObjectAllValuesFrom(:r :B))")];
    let mut engine = problem.engine(Settings::default());
    let plain = problem.question(Facts::Consistency);
    for _ in 0..2 {
        assert!(engine.ask_if_incomplete(plain).is_none());
        assert!(engine.ask_if_incomplete(Question { subsumptions: outside, ..plain }).is_some());
        engine.ask(plain);
    }
    let problem = Problem::new("SubClassOf(:A :B) FunctionalObjectProperty(:r)", &[]);
    let mut engine = problem.engine(Settings::default());
    for reason in [Some(Recompile::NothingKept), None] {
        assert_eq!(engine.ask_if_incomplete(problem.question(Facts::Consistency)).unwrap().gaps.len(), 1);
        assert_eq!(engine.last_recompile(), reason);
    }
}

#[test]
fn an_engine_can_move_to_a_larger_thread_pool() {
    let axioms: String =
        (0..200).map(|it| format!("EquivalentClasses(:A{it} ObjectSomeValuesFrom(:r :B{it}))")).collect();
    let mut problem = Problem::new(&axioms, &[]);
    let subsumptions = &[problem.sides("SubClassOf(ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B1 :B2)) :A2)")];
    let mut engine = problem.engine(EAGER);
    for threads in [1, 4] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let answer = pool.install(|| engine.ask(Question { subsumptions, ..problem.question(Facts::Consistent) }));
        assert_eq!(answer.holds, [true]);
    }
}
