//! Which engines materialize an ontology.
//!
//! | The ontology | Facts about individuals | Hierarchies |
//! |---|---|---|
//! | In OWL 2 RL | The rules, by Theorem PR1 of "OWL 2 Profiles" | The solver |
//! | In OWL 2 EL, or in DL and not large | The solver, and then the rules for the axioms about properties | The solver |
//! | In OWL 2 DL and large | The rules, with a gap | The solver, without the assertions |
//! | Any other | The rules, with a gap | The rules |

use std::collections::BTreeSet;
use std::sync::Arc;

use surnia_model::vocabulary::{SAME_AS, TYPE};
use surnia_model::{Graph, TermId, Triple, pairs};
use surnia_owl::{Factory, Tag};
use surnia_task::{Answer, Facts, Matter, Method};

use crate::classify::types;
use crate::materialize::{Gap, Outcome, Request, by_rules};
use crate::select::Selection;
use crate::swrl::BY_CASES;
use crate::usage::property_name;
use crate::{Classification, Engine, Extent, Goal, Kind, Premise, Solver};

/// With more assertions than this, materializing does not put them into one graph of the tableau unasked.
pub const MOST_ASSERTIONS: u64 = 5_000_000;

/// The axioms that some triples map to.
#[derive(Clone, Copy)]
pub struct Logic<'a> {
    /// The axioms.
    pub premise: &'a Premise,
    /// Whether they are in OWL 2 DL, and say all that the triples do.
    pub is_dl: bool,
    /// Whether they are in OWL 2 EL.
    pub is_el: bool,
    /// Whether they are in OWL 2 RL, SWRL rules aside, and the triples needed no repair.
    pub is_rl: bool,
}

/// Infers the triples of a goal. The rules' constants are added to the dictionary.
pub fn materialize(factory: &mut Factory, asserted: &Graph, request: Request<'_>) -> Outcome {
    let rules = |factory: &mut Factory, seeds: &Graph| by_rules(&mut factory.dictionary, asserted, seeds, request);
    let Goal::Entailed(kinds) = request.goal else { return rules(factory, &Graph::default()) };
    let Some(logic) = request.logic else {
        let mut outcome = rules(factory, &Graph::default());
        outcome.gaps.insert(0, Gap::RulesOnly);
        return outcome;
    };
    if logic.premise.has_rules() {
        return with_rules(factory, asserted, logic, kinds, request);
    }
    routed(factory, asserted, logic, kinds, request)
}

/// Where the SWRL rules' conclusions are all that they add, those stand in for them. Else the solver takes the rules.
fn with_rules(
    factory: &mut Factory,
    asserted: &Graph,
    logic: Logic<'_>,
    kinds: &BTreeSet<Kind>,
    request: Request<'_>,
) -> Outcome {
    solver(factory, logic.premise, request).applied();
    let applied = logic.premise.applied.get().expect("it was just applied");
    let wants_hierarchies = kinds.contains(&Kind::Classes) || kinds.contains(&Kind::Properties);
    let is_exact = applied.is_exact && !(wants_hierarchies && applied.premise.usage(factory).is_global);
    let is_large = logic.premise.assertion_count() > request.largest_graph;
    let stands_in = is_exact || is_large || request.engine == Some(Engine::Rl);
    let premise = if stands_in { &applied.premise } else { logic.premise };
    let logic = Logic { premise, is_rl: stands_in && logic.is_rl && applied.is_rl, ..logic };
    let mut all = asserted.clone();
    all.add(&applied.concluded);
    let mut outcome = routed(factory, &all, logic, kinds, request);
    if stands_in {
        let is_told = is_exact || outcome.gaps.contains(&Gap::RulesOnly);
        outcome.gaps.extend(applied.work.gaps.iter().cloned().chain((!is_told).then_some(BY_CASES)).map(Gap::Axiom));
        outcome.open.extend(&applied.work.open);
        outcome.engines.extend(&applied.work.engines);
    }
    if request.enough_clashes.is_none() || outcome.clashes.is_empty() {
        let selection = Selection::new(kinds, &factory.dictionary, Default::default());
        let is_wanted = |&[subject, predicate, object]: &Triple| match predicate {
            TYPE => selection.takes_class(object),
            _ => selection.filter(predicate).is_some_and(|filter| {
                selection.passes(filter, (subject, object), factory.dictionary.literals().contains(object.0))
            }),
        };
        outcome.inferred.add(&applied.concluded.without(asserted).triples().filter(is_wanted).collect());
    }
    outcome
}

fn solver<'a>(factory: &'a mut Factory, premise: &'a Premise, request: Request<'a>) -> Solver<'a> {
    Solver {
        engine: request.engine,
        progress: request.steps,
        gives_up: request.gives_up,
        largest_graph: if request.engine.is_none() { request.largest_graph } else { u64::MAX },
        ..Solver::new(factory, premise)
    }
}

fn routed(
    factory: &mut Factory,
    asserted: &Graph,
    logic: Logic<'_>,
    kinds: &BTreeSet<Kind>,
    request: Request<'_>,
) -> Outcome {
    let rules = |factory: &mut Factory, seeds: &Graph| by_rules(&mut factory.dictionary, asserted, seeds, request);
    let is_large = logic.premise.assertion_count() > request.largest_graph && !logic.is_el;
    let mut outcome = match request.engine {
        Some(Engine::Rl) => {
            let mut outcome = rules(factory, &Graph::default());
            let wants_hierarchies = kinds.contains(&Kind::Classes) || kinds.contains(&Kind::Properties);
            outcome.gaps.extend(if logic.is_rl {
                wants_hierarchies.then_some(Gap::Hierarchies)
            } else {
                Some(Gap::RulesOnly)
            });
            outcome
        }
        engine => {
            let is_for_rules = engine.is_none() && (logic.is_rl || is_large && !logic.is_dl);
            let solved = if is_for_rules { None } else { by_all_engines(factory, asserted, logic, kinds, request) };
            solved.unwrap_or_else(|| {
                let mut outcome = rules(factory, &Graph::default());
                outcome.gaps.extend((!logic.is_rl).then_some(Gap::TooManyAssertions));
                let individuals = if logic.is_rl { logic.premise.signature.individuals.len() } else { 0 };
                outcome.settled.add(Method::Rules, Matter::Individual, individuals);
                add_hierarchies(&mut outcome, factory, (logic.premise, is_large), asserted, kinds, request);
                outcome
            })
        }
    };
    outcome.gaps.extend((!logic.is_dl && request.engine != Some(Engine::Rl)).then_some(Gap::OutsideDl));
    if kinds.contains(&Kind::DifferentFrom) && !outcome.gaps.contains(&Gap::RulesOnly) {
        outcome.gaps.push(Gap::Differences);
    }
    outcome
}

/// The rules on what the engines for axioms find. None if the assertions are too many for that.
fn by_all_engines(
    factory: &mut Factory,
    asserted: &Graph,
    logic: Logic<'_>,
    kinds: &BTreeSet<Kind>,
    request: Request<'_>,
) -> Option<Outcome> {
    let wants_links = [Kind::Relations, Kind::Values, Kind::SameAs].iter().any(|kind| kinds.contains(kind));
    let facts = if wants_links { Facts::All } else { Facts::Types };
    let mut solver = solver(factory, logic.premise, request);
    let solved = solver.classify_with(facts, kinds.contains(&Kind::Properties));
    let work = solver.work;
    if work.gaps.contains(&surnia_tableau::TOO_LARGE) {
        return None;
    }
    let seeds = solved.as_ref().map(|(found, answer)| seeds(found, answer, logic.premise, factory));
    let mut outcome = by_rules(&mut factory.dictionary, asserted, &seeds.unwrap_or_default(), request);
    // The other engines know more datatypes than the rules do, and found no clash.
    if work.gaps.is_empty() {
        outcome.uncompared.clear();
    }
    outcome.add_work(work);
    match solved {
        Ok((found, _)) => outcome.inferred.add(&hierarchies(&found, kinds).without(asserted)),
        Err(inconsistent) => outcome.conflict = Some(inconsistent),
    }
    Some(outcome)
}

/// Completes the hierarchies of the rules, which found the assertions to be consistent as far as they can tell.
fn add_hierarchies(
    outcome: &mut Outcome,
    factory: &mut Factory,
    (premise, is_large): (&Premise, bool),
    asserted: &Graph,
    kinds: &BTreeSet<Kind>,
    request: Request<'_>,
) {
    let has_properties = kinds.contains(&Kind::Properties);
    if !outcome.clashes.is_empty() || !has_properties && !kinds.contains(&Kind::Classes) {
        return;
    }
    let is_global = premise.usage(factory).is_global;
    let terminology = (is_large || !is_global).then(|| premise.terminology(factory));
    if is_global && is_large && !outcome.gaps.contains(&Gap::TooManyAssertions) {
        outcome.gaps.push(Gap::HierarchiesWithoutAssertions);
    }
    let mut solver = Solver {
        progress: request.steps,
        gives_up: request.gives_up,
        ..Solver::new(factory, terminology.as_ref().unwrap_or(premise))
    };
    match solver.classify_with(Facts::Consistency, has_properties) {
        Ok((found, _)) => outcome.inferred.add(&hierarchies(&found, kinds).without(asserted)),
        Err(inconsistent) => outcome.conflict = Some(inconsistent),
    }
    outcome.add_work(solver.work);
}

fn hierarchies(found: &Classification, kinds: &BTreeSet<Kind>) -> Graph {
    let classes = kinds.contains(&Kind::Classes).then_some(&found.classes);
    let mut triples = Graph::default();
    classes.into_iter().chain(&found.properties).for_each(|it| triples.add(&it.triples(Extent::Indirect)));
    triples
}

/// The facts from which the rules derive all the others.
fn seeds(found: &Classification, answer: &Answer, premise: &Premise, factory: &Factory) -> Graph {
    let mut seeds = types(&found.classes.entities, answer, Extent::Indirect);
    seeds.add(&links(answer));
    // The one axiom about properties that has no rule.
    for &axiom in premise.axioms.iter().filter(|axiom| axiom.tag() == Tag::ReflexiveObjectProperty) {
        let loops = premise.signature.individuals.iter().map(|one| (TermId(one), TermId(one)));
        let property = TermId(property_name(factory.arguments(axiom)[0], factory));
        seeds.add_pairs(property, Arc::new(pairs::sorted(loops.collect())));
    }
    seeds
}

/// The property assertions and the equalities of an answer.
pub(crate) fn links(answer: &Answer) -> Graph {
    let (mut links, equal) = (answer.relations.clone(), answer.equal.sets());
    let equal = equal.iter().flat_map(|(&first, all)| all.iter().map(move |&other| (first, other)));
    links.add_pairs(SAME_AS, Arc::new(pairs::sorted(equal.collect())));
    links
}
