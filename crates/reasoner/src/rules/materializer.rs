//! Keeps the materialization of the asserted triples and the conclusions current, round after round.

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_datalog::Rule;
use surnia_owl::Factory;
use surnia_owl::task::{Matter, Method};
use surnia_tables::Graph;
use surnia_tables::vocabulary::{EQUIVALENT_CLASS, EQUIVALENT_PROPERTY, SUB_CLASS_OF, SUB_PROPERTY_OF};
use tracing::{debug, info};

use super::Setting;
use super::admission::{Admission, Batch, NewNames, Refusal};
use crate::closure::{Addition, Resumable, by_rules};
use crate::incremental::Retention;
use crate::{Engine, Outcome, Request};

/// A clone shares the closure until one of the two goes on.
#[derive(Clone)]
pub(super) struct Materializer<'a> {
    setting: Setting<'a>,
    /// The asserted triples and the conclusions so far.
    pub triples: Graph,
    /// The state of the built-in rules on those, if it can be resumed.
    closure: Option<Arc<Resumable>>,
    /// A plain closure has none, and takes any triple.
    admission: Option<Admission>,
}

impl<'a> Materializer<'a> {
    /// Materializes the asserted triples.
    pub fn start(setting: Setting<'a>, factory: &mut Factory) -> (Self, Outcome) {
        let mut materializer = Self { setting, triples: setting.asserted.clone(), closure: None, admission: None };
        let outcome = materializer.run(setting.request, factory);
        (materializer, outcome)
    }

    /// Adds conclusions, and brings the outcome up to date.
    pub fn add(&mut self, conclusions: &Graph, outcome: &mut Outcome, factory: &mut Factory) {
        let before = self.triples.clone();
        self.triples.add(conclusions);
        let Err(reason) = self.resume(conclusions, &before, outcome, factory) else {
            debug!(conclusions = conclusions.len(), "the closure was resumed");
            return;
        };
        info!(reason, "materializing anew for the next round of the rules");
        self.closure = None;
        let earlier = std::mem::take(outcome).inferred;
        *outcome = self.run(Request { premise: None, ..self.setting.request }, factory);
        if !outcome.open.is_empty() {
            // A run that was given up may not have got as far as the last one.
            outcome.inferred.add(&earlier.without(&self.triples));
        }
    }

    /// Materializes from nothing.
    fn run(&mut self, request: Request<'_>, factory: &mut Factory) -> Outcome {
        let Setting { axioms, asserted, .. } = self.setting;
        let premise = axioms.map(|axioms| axioms.with_facts(&self.triples.without(asserted), factory));
        let request =
            Request { premise: premise.as_ref().or(request.premise), retention: Retention::Engine, ..request };
        let mut outcome = crate::materialize(factory, &self.triples, request);
        self.closure = outcome.resumable.take();
        self.admission = outcome.premise.clone().map(Admission::new);
        outcome
    }

    /// Lets the built-in rules go on from their last fixpoint, if that gives what a new materialization would.
    fn resume(
        &mut self,
        conclusions: &Graph,
        before: &Graph,
        outcome: &mut Outcome,
        factory: &mut Factory,
    ) -> Result<(), Refusal> {
        let request = self.setting.request;
        if outcome.is_inconsistent() {
            return Err("the ontology is inconsistent");
        }
        let closure = self.closure.as_mut().ok_or("the ontology has SWRL rules")?;
        let new = match &mut self.admission {
            Some(admission) => admission.admit(Batch { conclusions, before, outcome, closure, request }, factory)?,
            None => NewNames::default(),
        };
        let closure = Arc::make_mut(closure);
        closure.encoding.visibility.add_untyped(&new.properties);
        let addition = Addition { facts: Some(conclusions), ..Addition::default() };
        let resumed = closure.resume(factory, &self.triples, request, addition)?;

        let mut hierarchies = std::mem::replace(&mut outcome.inferred, resumed.inferred);
        if self.admission.is_some() {
            // The engines for axioms may have added to these.
            hierarchies.classes.clear();
            let predicates = [SUB_CLASS_OF, EQUIVALENT_CLASS, SUB_PROPERTY_OF, EQUIVALENT_PROPERTY];
            hierarchies.properties.retain(|predicate, _| predicates.contains(predicate));
            outcome.inferred.add(&hierarchies);
        }
        if outcome.engines.contains(&Engine::El) || outcome.engines.contains(&Engine::Tableau) {
            // The new classes are classified too, and none has a superclass.
            let first = outcome.settled.iter().find(|entry| entry.1 == Matter::Class);
            outcome.settled.add(first.map_or(Method::El, |entry| entry.0), Matter::Class, new.classes.len());
        }
        outcome.gaps.extend(resumed.gaps);
        outcome.open.extend(resumed.open);
        outcome.broken_lists = resumed.broken_lists;
        outcome.ill_typed = resumed.ill_typed;
        outcome.visibility = resumed.visibility;
        Ok(())
    }

    /// What the built-in rules and some further ones infer from `facts`, which have the last materialization. The
    /// tables of `shown` are selected whatever their kind. Nothing is kept.
    pub fn with_rules(
        &self,
        rules: &[Rule],
        facts: &Graph,
        shown: &RoaringBitmap,
        request: Request<'_>,
        factory: &mut Factory,
    ) -> Outcome {
        let addition = Addition { rules, facts: Some(facts), shown: Some(shown), ..Addition::default() };
        // Rules on lists read the input's own triples, which only a plain closure has.
        if self.admission.is_some() == request.premise.is_some()
            && let Some(closure) = &self.closure
        {
            match Resumable::clone(closure).resume(factory, facts, request, addition) {
                Ok(outcome) => return outcome,
                Err(reason) => info!(reason, "running the built-in rules anew beside the user's"),
            }
        }
        by_rules(factory, facts, request, addition)
    }
}
