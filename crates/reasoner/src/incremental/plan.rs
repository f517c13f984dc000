//! How the result of a full run is to be kept current, and the closure that the run leaves for that.

use std::collections::BTreeSet;
use std::sync::Arc;

use surnia_owl::Factory;
use surnia_rdf_mapping::Mapped;
use surnia_saturation::incremental::{Change, Maintained, Naming};
use surnia_saturation::{Closure, Options};
use surnia_tables::text::Kind as TermKind;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Cancellation, Graph, Index, Terms, Triple};
use tracing::{info, info_span};

use super::gate::Gate;
use super::{Delta, Fallback, Halt, Nominals, existentials};
use crate::closure::select::{Filter, Selection};
use crate::{Encoding, Engine, Goal, Kind, Outcome, Premise, Puns, Request};

/// What a materialization keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Retention {
    /// The inferred triples. The closure is freed while those are selected from it.
    #[default]
    Triples,
    /// The closure too, if a [`Plan`] can start from it.
    Closure,
    /// The state of the rules too, to resume them with further facts.
    Engine,
}

/// The closure of a premise under the rules, with what they were given.
pub(crate) struct Retained {
    pub encoding: Arc<Encoding>,
    /// The [inclusions](existentials) that the rules got, or `None` if the premise needs some and has none.
    pub inclusions: Option<Graph>,
    /// The encoded premise. The closure may also have started from seeds, which these and the inclusions entail.
    pub premises: Graph,
    pub closure: Closure,
}

/// The kinds and the premise of a request, unless the request alone rules out that its result is maintained.
pub(crate) fn can_maintain(request: Request<'_>) -> Result<(&BTreeSet<Kind>, &Premise), Fallback> {
    let (Goal::Entailed(kinds), Some(premise)) = (request.goal, request.premise) else {
        return Err(without_closure(request.goal));
    };
    if premise.has_rules() {
        return Err(Fallback::SwrlRules);
    }
    if kinds.contains(&Kind::DifferentFrom) {
        return Err(Fallback::Differences);
    }
    if !matches!(request.engine, None | Some(Engine::Rl)) {
        return Err(Fallback::ForcedEngine);
    }
    Ok((kinds, premise))
}

fn without_closure(goal: &Goal) -> Fallback {
    match goal {
        Goal::WithRules(..) => Fallback::UserRules,
        Goal::Closure(_) => Fallback::Ruleset,
        Goal::Entailed(_) | Goal::Nothing => Fallback::NoClosure,
    }
}

/// How the result of a run is to be kept current.
pub struct Plan(pub(super) Strategy);

#[derive(Clone)]
pub(super) enum Strategy {
    /// The goal asks for no triple.
    NoInference,
    Dred(MaintainedRules),
    /// Every change takes a full run.
    FullRun(Fallback),
}

impl Plan {
    /// The plan for a result that is read from a store, or that its run has kept no closure for.
    pub fn without_closure(goal: &Goal) -> Self {
        Self(if *goal == Goal::Nothing { Strategy::NoInference } else { Strategy::FullRun(without_closure(goal)) })
    }

    /// The plan for the outcome of a request, which should have asked for [`Retention::Closure`].
    pub fn new(
        factory: &mut Factory,
        asserted: &Graph,
        mapped: &Mapped,
        request: Request<'_>,
        outcome: &Outcome,
    ) -> Self {
        let _phase = info_span!("prepare for updates").entered();
        Self(match MaintainedRules::new(factory, asserted, mapped, request, outcome) {
            Ok(rules) => Strategy::Dred(rules),
            Err(reason) => {
                info!(%reason, "each update will take a full run");
                Strategy::FullRun(reason)
            }
        })
    }
}

/// The rules' closure, and the conditions under which it gives the result of a fresh run.
#[derive(Clone)]
pub(super) struct MaintainedRules {
    conditions: Arc<Conditions>,
    pub closure: Maintained,
}

struct Conditions {
    gate: Gate,
    nominals: Nominals,
    kinds: BTreeSet<Kind>,
    /// The names in the closure. Its triples are not kept.
    encoding: Arc<Encoding>,
    free_steps: u64,
}

impl MaintainedRules {
    fn new(
        factory: &mut Factory,
        asserted: &Graph,
        mapped: &Mapped,
        request: Request<'_>,
        outcome: &Outcome,
    ) -> Result<Self, Fallback> {
        let (kinds, premise) = can_maintain(request)?;
        if outcome.is_inconsistent() {
            return Err(Fallback::Inconsistent);
        }
        // With `--engine rl`, a fresh run is what the rules give, whatever the ontology is.
        let is_routed = request.engine.is_none();
        let has_hierarchies = kinds.contains(&Kind::Classes) || kinds.contains(&Kind::Properties);
        let has_nominals = is_routed && has_hierarchies && premise.usage(factory).is_global;
        let is_outside_rl = is_routed && !premise.coverage(factory).by_rules;
        if (has_nominals || is_outside_rl) && outcome.gaps.len() > premise.gaps.len() {
            return Err(Fallback::Incomplete);
        }

        let program = crate::program(request.goal);
        let retained = match &outcome.retained {
            Some(retained) => retained.clone(),
            None if is_outside_rl => {
                info!(reason = "the ontology has no individual, or an unsatisfiable class", "saturating for updates");
                Arc::new(saturate_outside_rl(premise, asserted, &program, factory)?)
            }
            None => return Err(Fallback::NoClosure),
        };
        let Retained { encoding, inclusions, premises, closure } = &*retained;
        if request.cancellation.is_cancelled() {
            return Err(Fallback::Incomplete);
        }
        if encoding.puns == Puns::Apart {
            return Err(Fallback::EqualPuns);
        }
        if closure.facts.classes.keys().any(|&class| encoding.is_class_alias(class)) {
            return Err(Fallback::AliasedClass);
        }
        let mut premises = premises.clone();
        premises.add(inclusions.as_ref().ok_or(Fallback::OutsideRl)?);
        let nominals = if has_nominals {
            Nominals::of(premise, encoding, factory).ok_or(Fallback::Nominals)?
        } else {
            Nominals::default()
        };
        let naming = match &encoding.key_guard {
            Some(guard) => Naming { class: Some(guard.class), identity: guard.identity },
            None => Naming::default(),
        };
        let closure = Maintained::new(&program, &mut factory.dictionary, closure, &premises, asserted, naming)?;
        let conditions = Conditions {
            gate: Gate::new(asserted, mapped, premise, encoding, factory),
            nominals,
            kinds: kinds.clone(),
            encoding: encoding.clone(),
            free_steps: request.thresholds.steps_of_an_update,
        };
        Ok(Self { conditions: Arc::new(conditions), closure })
    }

    /// Follows a change from the asserted triples `before`. After an error, nothing has changed.
    pub fn follow(&mut self, before: &Index, change: Change<'_>, cancellation: &Cancellation) -> Result<Delta, Halt> {
        let Conditions { gate, nominals, kinds, encoding, free_steps } = &*self.conditions;
        gate.check(before, change)?;
        let (closure, touched) = self.closure.after(change, *free_steps, cancellation)?;
        if touched.iter().any(|&[_, predicate, class]| predicate == TYPE && encoding.is_class_alias(class)) {
            return Err(Fallback::AliasedClass.into());
        }
        if !nominals.keep_hierarchies(self.closure.facts(), closure.facts(), &touched) {
            return Err(Fallback::NominalChanges.into());
        }
        // The gate admits no class or property that the first dictionary lacks.
        let selection = Selection::new(kinds, &change.terms.base, &encoding.visibility);
        let is_inferred = |&triple: &Triple| {
            closure.facts().contains(triple)
                && !change.asserted.contains(triple)
                && is_shown(&selection, triple, change.terms)
        };
        let concerned = touched.iter().chain(change.added).chain(change.removed).copied();
        let (inferred, not_inferred) = concerned.partition(is_inferred);
        self.closure = closure;
        Ok(Delta { inferred, not_inferred })
    }
}

/// The closure that a run outside OWL 2 RL did not need: one without individuals, or with an unsatisfiable class.
fn saturate_outside_rl(
    premise: &Premise,
    asserted: &Graph,
    program: &surnia_datalog::Program,
    factory: &mut Factory,
) -> Result<Retained, Fallback> {
    let mut encoding = Encoding::of(premise, asserted, Puns::Shared, factory);
    let inclusions = existentials::inclusions(premise, &encoding, program, factory).ok_or(Fallback::OutsideRl)?;
    let premises = std::mem::take(&mut encoding.triples);
    let mut all = premises.clone();
    all.add(&inclusions);
    let options = Options { max_clashes: Some(1), ..Options::default() };
    let closure = surnia_saturation::saturate(program, &mut factory.dictionary, &all, options);
    Ok(Retained { encoding: Arc::new(encoding), inclusions: Some(inclusions), premises, closure })
}

/// Whether a fact is about individuals, and of a kind that was asked for.
fn is_shown(selection: &Selection<'_>, [subject, predicate, object]: Triple, terms: &Terms) -> bool {
    if terms.kind(subject) == TermKind::Literal {
        return false;
    }
    if predicate == TYPE {
        return selection.takes_class(object);
    }
    match selection.filter(predicate) {
        None | Some(Filter::Hierarchy { .. }) => false,
        Some(filter) => selection.passes(filter, (subject, object), terms.kind(object) == TermKind::Literal),
    }
}
