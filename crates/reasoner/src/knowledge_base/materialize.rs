//! The entailed triples of a knowledge base.

use std::sync::Arc;

use surnia_owl::Factory;
use surnia_rdf_mapping::Mapped;
use surnia_tables::Graph;

use super::{KnowledgeBase, Settings};
use crate::incremental::Retention;
use crate::rules::{Remark, Unordered};
use crate::{Goal, Outcome, Premise, Request};

/// What to materialize.
#[derive(Clone, Copy)]
pub struct Materializing<'a> {
    /// Which triples.
    pub goal: &'a Goal,
    /// The number of clashes that settle the matter, if there is one. With any clash, no triple is then listed.
    pub enough_clashes: Option<usize>,
    /// What is kept of the rules' closure.
    pub retention: Retention,
}

/// A materialization of some triples, with what it was made from. Updates and a cluster go on from it.
pub struct Finished<'a> {
    /// The terms and the nodes.
    pub factory: &'a mut Factory,
    /// The triples.
    pub asserted: &'a Graph,
    /// What they map to.
    pub mapped: &'a Mapped,
    /// What was asked, with the premise.
    pub request: Request<'a>,
    /// What was found.
    pub outcome: &'a Outcome,
}

impl<'a> Materializing<'a> {
    fn request(self, premise: Option<&'a Premise>, settings: &'a Settings) -> Request<'a> {
        Request {
            premise,
            enough_clashes: self.enough_clashes,
            retention: self.retention,
            ..settings.request(self.goal)
        }
    }
}

impl KnowledgeBase {
    /// Infers the triples of a goal, and adds all that its rules conclude.
    pub fn materialize(&mut self, job: Materializing<'_>) -> Result<(Outcome, Vec<Remark>), Unordered> {
        let is_entailment = matches!(job.goal.base(), Goal::Entailed(_));
        if is_entailment {
            self.prepare();
        }
        let asserted = self.asserted_triples();
        // Axioms from another syntax or from rules become triples, whose blank nodes only a new mapping knows.
        let fits_triples = is_entailment && self.sources.is_only_rdf() && self.conclusions.is_none();
        let mut premise = if fits_triples { self.premise.as_mut() } else { None };
        if let Some(premise) = &mut premise {
            premise.add_annotations(&asserted, self.sources.factory());
        }
        let request = job.request(premise.as_deref(), &self.settings);
        let result = crate::rules::materialize(self.sources.factory_mut(), &asserted, request);
        if let Some(premise) = premise
            && self.settings.cancellation.is_cancelled()
        {
            premise.forget_closures();
        }
        result
    }

    /// What is stated and what the user's rules conclude, as triples.
    fn asserted_triples(&mut self) -> Graph {
        let mut triples = self.sources.triples();
        if let Some(conclusions) = &self.conclusions {
            triples.add(&conclusions.triples);
        }
        triples
    }

    /// What `materialize` infers by default, with the asserted triples among it. Annotations follow from nothing else.
    pub fn entailed_triples(&mut self) -> Arc<Outcome> {
        self.prepare();
        if let Some(kept) = &self.entailed_triples {
            return kept.clone();
        }
        let job = Materializing { goal: &Goal::default(), enough_clashes: Some(1), retention: Retention::Triples };
        let (mut outcome, _) = self.materialize(job).expect("the goal has no rules to order");
        outcome.inferred.add(&self.asserted_triples());
        let outcome = Arc::new(outcome);
        if !self.settings.cancellation.is_cancelled() {
            self.entailed_triples = Some(outcome.clone());
        }
        outcome
    }

    /// A materialization of a knowledge base [of triples](Self::of_triples), unless its goal was a plain closure.
    pub fn finished<'a>(&'a mut self, job: Materializing<'a>, outcome: &'a Outcome) -> Option<Finished<'a>> {
        let request = job.request(Some(self.premise.as_ref()?), &self.settings);
        let (factory, asserted, mapped) = self.sources.mapped_triples()?;
        Some(Finished { factory, asserted, mapped, request, outcome })
    }
}
