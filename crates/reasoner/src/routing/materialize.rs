//! Which engines materialize an ontology.
//!
//! | The ontology | Facts about individuals | Hierarchies |
//! |---|---|---|
//! | One that the rules are complete for | The rules, by Theorem PR1 of "OWL 2 Profiles" | The solver |
//! | Any other | The solver, and then the rules for the axioms about properties | The solver |
//! | One with too many assertions for one graph of the tableau | The rules, with a gap | The solver, without the assertions |

use std::collections::BTreeSet;
use std::sync::Arc;

use surnia_owl::task::{Answer, Facts, Gap, GapKind, Matter, Method};
use surnia_owl::{Factory, Node, Notes, Tag};
use surnia_tables::vocabulary::SAME_AS;
use surnia_tables::{Cancellation, Dictionary, Graph, TermId, pairs, uncancelled};
use tracing::info;

use crate::closure::{Addition, Outcome, Request, by_rules};
use crate::incremental::{Retention, can_maintain};
use crate::reading::links_data;
use crate::routing::rl::RULES_ONLY;
use crate::services::classify::{Classified, Entities};
use crate::swrl::BY_CASES;
use crate::{Classification, Engine, Extent, Goal, Kind, Premise, Solver, Work};
use surnia_owl::taxonomy::BOTTOM;
use surnia_profile::property_name;

/// With more assertions than this, materializing does not put them into one graph of the tableau unasked.
pub const MOST_ASSERTIONS: u64 = 5_000_000;

const UNMAPPED: Gap = Gap::new(GapKind::Unmapped, "some triples map to no OWL axiom");
const HIERARCHIES: Gap =
    Gap::new(GapKind::Hierarchies, "the rules can miss subclasses and subproperties, even in OWL 2 RL");
const DIFFERENCES: Gap = Gap::new(GapKind::Differences, "the rules can miss owl:differentFrom, even in OWL 2 RL");
const TOO_MANY: Gap = Gap::new(
    GapKind::TooManyAssertions,
    "the ontology is in neither OWL 2 RL nor EL and has too many assertions that cannot be taken in groups, so only \
    the RL rules were applied to them; --engine tableau is complete, but slower",
);
const WITHOUT_ASSERTIONS: Gap = Gap::new(
    GapKind::Hierarchies,
    "the ontology has nominals and too many assertions, which were left out of the hierarchies; --engine tableau is \
    complete, but slower",
);

/// Infers the triples of a goal. The rules' constants are added to the dictionary.
pub fn materialize(factory: &mut Factory, asserted: &Graph, request: Request<'_>) -> Outcome {
    let kinds = match request.goal {
        Goal::Nothing => return Outcome::default(),
        Goal::Entailed(kinds) => kinds,
        _ => return by_rules(factory, asserted, Request { premise: None, ..request }, Addition::default()),
    };
    let Some(premise) = request.premise else {
        let mut notes = Notes::default();
        let (premise, mapped) = Premise::of_triples(asserted, factory, &mut notes);
        let mut outcome = materialize(factory, asserted, Request { premise: Some(&premise), ..request });
        if !mapped.unmapped.is_empty() {
            outcome.gaps.push(UNMAPPED);
        }
        return outcome;
    };
    let job = Job { asserted, premise, kinds, request, stops_rules: request.cancellation };
    let mut outcome = if premise.has_rules() { job.with_swrl(factory) } else { job.routed(factory) };
    outcome.gaps.extend(&premise.gaps);
    let applied = premise.with_conclusions();
    let mut kept = applied.with_axioms(applied.axioms.clone());
    kept.watched.clone_from(&premise.watched);
    outcome.premise = Some(Arc::new(kept));
    if premise.has_rules() {
        // Further facts would need the SWRL rules again.
        outcome.resumable = None;
    }
    outcome
}

/// A request for entailed triples.
#[derive(Clone, Copy)]
struct Job<'a> {
    asserted: &'a Graph,
    premise: &'a Premise,
    kinds: &'a BTreeSet<Kind>,
    request: Request<'a>,
    /// The token that the built-in rules heed.
    stops_rules: &'a Cancellation,
}

impl<'a> Job<'a> {
    /// Where the SWRL rules' conclusions are all that they add, those stand in for them. Else the solver takes the rules.
    fn with_swrl(self, factory: &mut Factory) -> Outcome {
        self.solver(factory).applied();
        let applied = self.premise.applied.get().expect("it was just applied");
        let is_exact = applied.is_exact && !(self.wants_hierarchies() && applied.premise.usage(factory).is_global);
        let is_large = self.premise.assertion_count() > self.request.largest_graph;
        if !is_exact && !is_large && self.request.engine != Some(Engine::Rl) {
            return self.routed(factory);
        }
        let mut outcome = Job { premise: &applied.premise, ..self.after(&applied.work) }.routed(factory);
        outcome.gaps.extend(&applied.work.gaps);
        if !is_exact && !outcome.gaps.iter().any(|gap| gap.kind == GapKind::RulesOnly) {
            outcome.gaps.push(BY_CASES);
        }
        outcome.open.extend(&applied.work.open);
        outcome.engines.extend(&applied.work.engines);
        outcome
    }

    /// The same job after some work of other engines. If those gave up, the rules close all that they have found,
    /// which is what is left of the result.
    fn after(self, work: &Work) -> Self {
        let has_given_up = work.gaps.iter().any(|gap| gap.kind == GapKind::GivenUp);
        Self { stops_rules: if has_given_up { uncancelled() } else { self.stops_rules }, ..self }
    }

    fn routed(self, factory: &mut Factory) -> Outcome {
        let rules_are_complete = !self.premise.has_rules() && self.premise.coverage(factory).by_rules;
        let mut outcome = match self.request.engine {
            Some(Engine::Rl) => {
                info!(reason = "that engine was chosen", "the rules take the individuals");
                let mut outcome = self.by_rules_retaining(None, factory);
                if !rules_are_complete {
                    outcome.gaps.push(RULES_ONLY);
                    return outcome;
                }
                if self.wants_hierarchies() {
                    outcome.gaps.push(HIERARCHIES);
                }
                outcome
            }
            None if rules_are_complete => {
                info!(reason = "the ontology is in OWL 2 RL", "the rules take the individuals");
                let mut outcome = self.by_rules_retaining(None, factory);
                if outcome.open.is_empty() {
                    outcome.settled.add(Method::Rules, Matter::Individual, self.premise.signature.individuals.len());
                }
                self.add_hierarchies(&mut outcome, factory);
                outcome
            }
            _ => self.by_all_engines(factory).unwrap_or_else(|| {
                info!(reason = "the assertions are too many for the tableau", "only the rules take the individuals");
                let mut outcome = self.by_rules(self.premise, None, factory);
                outcome.gaps.push(TOO_MANY);
                self.add_hierarchies(&mut outcome, factory);
                outcome
            }),
        };
        if self.kinds.contains(&Kind::DifferentFrom) {
            outcome.gaps.push(DIFFERENCES);
        }
        outcome
    }

    fn wants_hierarchies(&self) -> bool {
        self.kinds.contains(&Kind::Classes) || self.kinds.contains(&Kind::Properties)
    }

    fn entities(&self) -> Entities {
        if self.kinds.contains(&Kind::Properties) { Entities::ClassesAndProperties } else { Entities::Classes }
    }

    fn solver<'s>(&self, factory: &'s mut Factory) -> Solver<'s>
    where
        'a: 's,
    {
        let request = self.request;
        Solver {
            engine: request.engine,
            progress: request.steps,
            cancellation: request.cancellation,
            thresholds: request.thresholds,
            largest_graph: if request.engine.is_none() { request.largest_graph } else { u64::MAX },
            ..Solver::new(factory, self.premise)
        }
    }

    fn by_rules(&self, premise: &Premise, seeds: Option<&Graph>, factory: &mut Factory) -> Outcome {
        let request = Request { premise: Some(premise), cancellation: self.stops_rules, ..self.request };
        by_rules(factory, self.asserted, request, Addition { seeds, ..Addition::default() })
    }

    /// As [`by_rules`](Self::by_rules) on the whole premise, and keeps the closure if the request wants it.
    fn by_rules_retaining(&self, seeds: Option<&Graph>, factory: &mut Factory) -> Outcome {
        let retention = if can_maintain(self.request).is_ok() { self.request.retention } else { Retention::Triples };
        let request = Request { premise: Some(self.premise), cancellation: self.stops_rules, ..self.request };
        by_rules(factory, self.asserted, request, Addition { seeds, retention, ..Addition::default() })
    }

    /// The rules on what the engines for axioms find. None if the assertions are too many for that.
    fn by_all_engines(&self, factory: &mut Factory) -> Option<Outcome> {
        let reason =
            if self.request.engine.is_some() { "an engine was chosen" } else { "the rules are not complete here" };
        info!(reason, "the engines for axioms take the individuals, and the rules close what they find");
        let needs_links = [Kind::Relations, Kind::Values, Kind::SameAs, Kind::Annotations];
        let facts = if needs_links.iter().any(|kind| self.kinds.contains(kind)) { Facts::All } else { Facts::Types };
        let mut solver = self.solver(factory);
        let solved = solver.classify_with(self.entities(), facts);
        // The rules need the memory.
        self.premise.drop_engines();
        let work = solver.work;
        if work.gaps.iter().any(|gap| gap.kind == GapKind::TooManyAssertions) {
            return None;
        }
        let seeds = solved.as_ref().ok().map(|classified| seeds(classified, self.premise, factory));
        // Without individuals, the axioms about classes can add nothing to a complete classification.
        // They do give an unsatisfiable class the superclasses that are stated for it.
        let is_coherent = solved.as_ref().is_ok_and(|found| found.classification.classes.members(BOTTOM).count() == 1);
        let job = self.after(&work);
        let mut outcome = if self.premise.signature.individuals.is_empty() && work.gaps.is_empty() && is_coherent {
            let inclusions = self.premise.axioms.iter().copied().filter(|&axiom| orders_properties(axiom));
            self.by_rules(&self.premise.with_axioms(inclusions.collect()), None, factory)
        } else if work.gaps.is_empty() && is_coherent {
            // A kept closure has further entailed inclusions. Those too add nothing to such a classification.
            self.by_rules_retaining(seeds.as_ref(), factory)
        } else {
            job.by_rules(self.premise, seeds.as_ref(), factory)
        };
        // The other engines know more about unknown literals than the rules do, and have their own gaps for them.
        outcome.uncompared.clear();
        outcome.add_work(work);
        match solved {
            Ok(found) => outcome.inferred.add(&hierarchies(&found.classification, self.kinds).without(self.asserted)),
            Err(inconsistent) => outcome.conflict = Some(inconsistent),
        }
        Some(outcome)
    }

    /// Completes the hierarchies of the rules, which found the assertions to be consistent as far as they can tell.
    fn add_hierarchies(&self, outcome: &mut Outcome, factory: &mut Factory) {
        if !outcome.clashes.is_empty() || !outcome.open.is_empty() || !self.wants_hierarchies() {
            return;
        }
        let premise = self.premise;
        let is_global = premise.usage(factory).is_global;
        let is_large = premise.assertion_count() > self.request.largest_graph && !premise.coverage(factory).is_el;
        if is_global && is_large && !outcome.gaps.iter().any(|gap| gap.kind == GapKind::TooManyAssertions) {
            outcome.gaps.push(WITHOUT_ASSERTIONS);
        }
        let premise = if is_large || !is_global { premise.terminology(factory) } else { premise };
        let mut solver = Solver { premise, largest_graph: u64::MAX, ..self.solver(factory) };
        match solver.classify_with(self.entities(), Facts::Consistency) {
            Ok(found) => outcome.inferred.add(&hierarchies(&found.classification, self.kinds).without(self.asserted)),
            Err(inconsistent) => outcome.conflict = Some(inconsistent),
        }
        outcome.add_work(solver.work);
        self.premise.drop_engines();
    }
}

fn orders_properties(axiom: Node) -> bool {
    use Tag::*;
    matches!(
        axiom.tag(),
        SubObjectPropertyOf | SubDataPropertyOf | EquivalentObjectProperties | EquivalentDataProperties
    )
}

fn hierarchies(found: &Classification, kinds: &BTreeSet<Kind>) -> Graph {
    let mut triples = Graph::default();
    if kinds.contains(&Kind::Classes) {
        triples = found.classes.triples(Extent::Indirect);
    }
    for properties in &found.properties {
        triples.add(&properties.triples(Extent::Indirect));
    }
    triples
}

/// The facts from which the rules derive all the others.
fn seeds(Classified { realization, answer, .. }: &Classified, premise: &Premise, factory: &Factory) -> Graph {
    let mut seeds = realization.as_ref().map(|types| types.triples(Extent::Indirect)).unwrap_or_default();
    seeds.add(&links(answer, &factory.dictionary));
    // The one axiom about properties that has no rule.
    for &axiom in premise.axioms.iter().filter(|axiom| axiom.tag() == Tag::ReflexiveObjectProperty) {
        let property = TermId(property_name(factory.arguments(axiom)[0], factory));
        seeds.add_pairs(property, Arc::new(pairs::identity(&premise.signature.individuals)));
    }
    seeds
}

/// The property assertions and the equalities of an answer.
pub(crate) fn links(answer: &Answer, dictionary: &Dictionary) -> Graph {
    // As triples, the links of a property that is called `rdf:type` or the like would say something else.
    let mut links = Graph { properties: answer.relations.properties.clone(), ..Graph::default() };
    links.properties.retain(|&property, _| links_data(property, dictionary));
    let equal = answer.equal.sets();
    let equal = equal.iter().flat_map(|(&first, all)| all.iter().map(move |&other| (first, other)));
    links.add_pairs(SAME_AS, Arc::new(pairs::sorted(equal.collect())));
    links
}
