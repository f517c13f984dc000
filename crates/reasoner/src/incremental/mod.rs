//! When the inferred triples can follow a change without a new run, and what they then are.
//!
//! The rules' closure can always be maintained. It is the result of a fresh run, with the same gaps, if
//!
//! 1. the change leaves the schema, the kinds of the entities and the profile as they are, which [`Gate`] checks;
//! 2. it leaves the hierarchies as they are, which only [`nominals`] put in doubt; and
//! 3. a fresh run takes the facts about individuals from the rules alone, or the [`existentials`] are harmless.

pub(crate) mod existentials;
mod flow;
mod gate;
mod nominals;

use std::collections::BTreeSet;
use std::sync::Arc;

use gate::Gate;
pub(crate) use nominals::Nominals;
use surnia_owl::Factory;
use surnia_rdf_mapping::Mapped;
pub use surnia_saturation::incremental::Change;
use surnia_saturation::incremental::{Maintained, Naming, Prepared};
use surnia_tables::text::Kind as TermKind;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Dictionary, Graph, Index, Terms, Triple};

use crate::closure::select::{Filter, Selection};
use crate::{Encoding, Engine, Goal, Kind, Outcome, Puns, Request};

/// What a run leaves for its result to be maintained.
pub struct Plan {
    choice: Choice,
    closure: Prepared,
}

/// Follows changes to the asserted triples. A clone is cheap.
#[derive(Clone)]
pub struct Maintenance {
    choice: Arc<Choice>,
    closure: Maintained,
}

struct Choice {
    gate: Gate,
    nominals: Nominals,
    kinds: BTreeSet<Kind>,
    /// The names in the closure. Its triples are not kept.
    encoding: Encoding,
    free_steps: u64,
}

impl Plan {
    /// The plan for the outcome of a request, unless every change needs a new run.
    pub fn new(
        factory: &mut Factory,
        asserted: &Graph,
        mapped: &Mapped,
        request: Request<'_>,
        outcome: &Outcome,
    ) -> Option<Self> {
        let (Goal::Entailed(kinds), Some(premise)) = (request.goal, request.premise) else { return None };
        let is_consistent = outcome.clashes.is_empty() && outcome.conflict.is_none();
        if !is_consistent || premise.has_rules() || kinds.contains(&Kind::DifferentFrom) {
            return None;
        }
        let program = crate::program(request.goal);
        // A closure in which a pun has another name is not maintained.
        let mut encoding = Encoding::of(premise, asserted, Puns::Shared, factory);
        let mut premises = std::mem::take(&mut encoding.triples);
        let mut nominals = Nominals::default();
        match request.engine {
            Some(Engine::Rl) => {}
            Some(_) => return None,
            None => {
                let has_hierarchies = kinds.contains(&Kind::Classes) || kinds.contains(&Kind::Properties);
                let is_global = has_hierarchies && premise.usage(factory).is_global;
                let rules_are_complete = premise.coverage(factory).by_rules;
                if (is_global || !rules_are_complete) && outcome.gaps.len() > premise.gaps.len() {
                    return None;
                }
                if is_global {
                    nominals = Nominals::of(premise, &encoding, factory)?;
                }
                if !rules_are_complete {
                    premises.add(&existentials::inclusions(premise, &encoding, &program, factory)?);
                }
            }
        }
        let gate = Gate::new(asserted, mapped, premise, &encoding, factory);
        let guard = encoding.key_guard.as_ref();
        let naming = guard.map(|guard| Naming { class: Some(guard.class), identity: guard.identity });
        let closure =
            Prepared::new(&program, &mut factory.dictionary, &premises, asserted, naming.unwrap_or_default())?;
        let choice = Choice {
            gate,
            nominals,
            kinds: kinds.clone(),
            encoding,
            free_steps: request.thresholds.steps_of_an_update,
        };
        Some(Self { choice, closure }).filter(|plan| plan.agrees(asserted, &outcome.inferred, &factory.dictionary))
    }

    /// Whether the closure gives the run's facts about individuals. It does not if the run had other means.
    fn agrees(&self, asserted: &Graph, inferred: &Graph, dictionary: &Dictionary) -> bool {
        let (facts, selection) = (&self.closure.facts, self.choice.selection(dictionary));
        let mut surplus = facts.without(asserted).without(inferred);
        surplus.classes.retain(|&class, _| selection.takes_class(class));
        surplus.properties.retain(|&property, _| selection.filter(property).is_some());
        let counts = |triple: Triple| {
            let [subject, _, object] = triple.map(|term| dictionary.text(term));
            is_shown(&selection, triple, [subject, object].map(TermKind::of)) && !self.closure.is_varied(object)
        };
        !surplus.triples().chain(inferred.without(facts).triples()).any(counts)
    }

    /// Indexes the closure, and shares what it can with the index of the asserted and inferred triples.
    pub fn start(self, all: &Index) -> Maintenance {
        Maintenance { choice: Arc::new(self.choice), closure: self.closure.finish(all) }
    }
}

impl Choice {
    fn selection<'a>(&'a self, dictionary: &'a Dictionary) -> Selection<'a> {
        Selection::new(&self.kinds, dictionary, &self.encoding.visibility)
    }
}

/// Whether a fact is about individuals, and of a kind that was asked for.
fn is_shown(selection: &Selection<'_>, [s, p, o]: Triple, [subject, object]: [TermKind; 2]) -> bool {
    subject != TermKind::Literal
        && match (p, selection.filter(p)) {
            (TYPE, _) => selection.takes_class(o),
            (_, None | Some(Filter::Hierarchy { .. })) => false,
            (_, Some(filter)) => selection.passes(filter, (s, o), object == TermKind::Literal),
        }
}

impl Maintenance {
    /// Follows a change from the asserted triples `before`. Gives the triples that it concerns, each with whether it
    /// is now inferred and not asserted. None if the change needs a new run.
    pub fn after(&self, before: &Index, change: Change<'_>) -> Option<(Self, Vec<(Triple, bool)>)> {
        self.choice.gate.admits(before, change).then_some(())?;
        let (closure, touched) = self.closure.after(change, self.choice.free_steps)?;
        if touched.iter().any(|&[_, predicate, class]| predicate == TYPE && self.choice.encoding.is_class_alias(class))
        {
            return None;
        }
        self.choice.nominals.keep_hierarchies([&self.closure, &closure], &touched).then_some(())?;
        // The gate admits no class or property that the first dictionary lacks.
        let terms: &Terms = change.terms;
        let selection = self.choice.selection(&terms.base);
        let is_inferred = |triple @ [s, _, o]: Triple| {
            closure.contains(triple)
                && !change.asserted.contains(triple)
                && is_shown(&selection, triple, [s, o].map(|term| terms.kind(term)))
        };
        let concerned = touched.iter().chain(change.added).chain(change.removed);
        let verdicts = concerned.map(|&triple| (triple, is_inferred(triple))).collect();
        Some((Self { choice: self.choice.clone(), closure }, verdicts))
    }
}
