//! The knowledge base: an ontology that takes edits and questions, and keeps what it has computed.
//!
//! Everything is computed on demand, in this order:
//!
//! 1. The [`Sources`] map their triples to axioms.
//! 2. The user's rules add their [conclusions](Conclusions).
//! 3. The [`Premise`] is the logical content of both. It holds the compiled engines and their results.
//!
//! An edit outdates all three. If the premise then turns out to say the same as before, as after a new label, it
//! inherits the engines and the results.

mod conclusions;
mod derivation;
mod edit;
mod materialize;
mod origins;
mod query_ontology;
mod sources;

use std::collections::BTreeMap;
use std::sync::Arc;

use surnia_datalog::Rules;
use surnia_manchester::Names;
use surnia_owl::{EntityIndex, Factory};
use surnia_syntax::{Closure, Content};
use surnia_tables::{Cancellation, Dictionary, Graph};
use tracing::debug;

pub use self::conclusions::Conclusions;
pub use self::derivation::{Derivation, TripleMeaning};
pub use self::materialize::{Finished, Materializing};
pub use self::origins::Origin;
pub use self::query_ontology::QueryOntology;
pub use self::sources::{Reading, Scope, Sources, Stated};
use crate::proof::Tracer;
use crate::{Engine, Goal, Outcome, Premise, Request, Solver, Thresholds, Work};

/// Enough clashes to show whether they have one cause or several.
pub const CLASHES_SHOWN: usize = 10;

/// How a knowledge base reasons.
#[derive(Clone, Default)]
pub struct Settings {
    /// The one engine to use, if the choice is not automatic.
    pub engine: Option<Engine>,
    /// When one method takes over from another.
    pub thresholds: Thresholds,
    /// The user's rules, whose conclusions every question sees.
    pub rules: Option<Rules>,
    /// Whether the axioms count as the OWL API reads them, without the readings for what is beyond OWL 2 DL.
    pub takes_axioms_as_stated: bool,
    /// Whether the compiled engines outlive a materialization, for questions that follow it.
    pub keeps_engines: bool,
    /// Stops the work.
    pub cancellation: Cancellation,
    /// Is told the number of steps that the EL engine or the tableau has done, and of those in all.
    pub on_steps: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
    /// Is told the number of facts that the rules have derived.
    pub on_facts: Option<Arc<dyn Fn(u64) + Send + Sync>>,
}

/// An ontology with its imports, its compiled engines and their results.
pub struct KnowledgeBase {
    sources: Sources,
    /// The triples that edits have added, to tell them from those of the documents.
    added_triples: Graph,
    settings: Settings,
    conclusions: Option<Conclusions>,
    premise: Option<Premise>,
    /// The premise from before the last edits, until the new one has been compared with it.
    outdated: Option<Premise>,
    /// What `materialize` infers by default, with the asserted triples among it.
    entailed_triples: Option<Arc<Outcome>>,
    tracer: Option<Arc<Tracer>>,
    entity_index: Option<EntityIndex>,
    revision: u64,
}

impl Settings {
    fn request<'a>(&'a self, goal: &'a Goal) -> Request<'a> {
        Request {
            engine: self.engine,
            cancellation: &self.cancellation,
            thresholds: self.thresholds,
            steps: self.on_steps.as_deref().map(|listener| listener as _),
            progress: self.on_facts.as_deref().map(|listener| listener as _),
            ..Request::new(goal)
        }
    }
}

impl KnowledgeBase {
    /// A knowledge base of some documents that have been read. Nothing is computed yet.
    pub fn new(documents: Closure, settings: Settings) -> Self {
        Self {
            sources: Sources::new(documents),
            added_triples: Graph::default(),
            settings,
            conclusions: None,
            premise: None,
            outdated: None,
            entailed_triples: None,
            tracer: None,
            entity_index: None,
            revision: 0,
        }
    }

    /// A knowledge base of some triples, with the prefixes for its messages.
    pub fn of_triples(
        dictionary: Dictionary,
        triples: Graph,
        prefixes: BTreeMap<String, String>,
        settings: Settings,
    ) -> Self {
        let inputs = Content { triples, ..Content::default() };
        Self::new(Closure { factory: Factory::new(dictionary), inputs, prefixes, ..Closure::default() }, settings)
    }

    /// Its terms, for a caller that is done with it.
    pub fn into_dictionary(self) -> Dictionary {
        self.sources.into_closure().factory.dictionary
    }

    /// What the documents and the edits state. A clone is cheap, and no later edit changes it.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The same, to map or to write them.
    pub fn sources_mut(&mut self) -> &mut Sources {
        &mut self.sources
    }

    /// The terms and the nodes.
    pub fn factory(&self) -> &Factory {
        self.sources.factory()
    }

    /// The same, to add some. That changes no answer.
    pub fn factory_mut(&mut self) -> &mut Factory {
        self.sources.factory_mut()
    }

    /// How it reasons.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Lets another token stop the work from now on.
    pub fn set_cancellation(&mut self, cancellation: Cancellation) {
        self.settings.cancellation = cancellation;
    }

    /// Forces an engine from now on, or with none lets the choice be automatic.
    pub fn set_engine(&mut self, engine: Option<Engine>) {
        if engine != self.settings.engine {
            self.settings.engine = engine;
            self.outdate();
        }
    }

    /// Grows whenever the premise is outdated.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// What the documents, the edits and the conclusions of the user's rules mean together.
    pub fn premise(&mut self) -> &Premise {
        self.prepare();
        self.prepared_premise()
    }

    /// The premise, after a call that has needed it and before the next edit.
    pub fn prepared_premise(&self) -> &Premise {
        self.premise.as_ref().expect("a question has prepared it")
    }

    fn prepare(&mut self) {
        let was_stopped = self.conclusions.as_ref().is_some_and(|conclusions| conclusions.was_cancelled);
        if was_stopped && !self.settings.cancellation.is_cancelled() {
            self.outdate();
        }
        if self.premise.is_some() {
            return;
        }
        let mut premise = if self.settings.takes_axioms_as_stated {
            Premise::of(self.sources.documents_of_axioms(), self.factory())
        } else {
            self.sources.read();
            self.apply_rules();
            self.sources.premise()
        };
        premise.keeps_engines = self.settings.keeps_engines;
        if let Some(outdated) = self.outdated.take().filter(|outdated| outdated.says_the_same(&premise)) {
            debug!("the edits left the logical content as it was, so the results stay");
            premise.inherit(outdated);
        }
        self.premise = Some(premise);
    }

    fn outdate(&mut self) {
        if let Some(premise) = self.premise.take() {
            self.outdated = Some(premise);
        }
        self.conclusions = None;
        self.entailed_triples = None;
        self.tracer = None;
        self.entity_index = None;
        self.revision += 1;
    }

    /// Puts a question to the engines. It reuses what earlier questions have computed.
    pub fn ask<T>(&mut self, question: impl FnOnce(&mut Solver<'_>) -> T) -> (T, Work) {
        self.prepare();
        let premise = self.premise.as_mut().expect("it was just prepared");
        let mut solver = Solver {
            engine: self.settings.engine,
            progress: self.settings.on_steps.as_deref().map(|listener| listener as _),
            cancellation: &self.settings.cancellation,
            thresholds: self.settings.thresholds,
            ..Solver::new(self.sources.factory_mut(), premise)
        };
        let answer = question(&mut solver);
        let work = solver.work;
        if work.is_cut_short() || self.settings.cancellation.is_cancelled() {
            premise.forget_closures();
        }
        (answer, work)
    }

    /// Parses some Manchester syntax with the names of this ontology.
    pub fn parse<T>(&mut self, parse: impl FnOnce(&Names, &mut Factory) -> T) -> T {
        self.sources.read();
        if self.settings.rules.is_some() {
            self.prepare();
        }
        self.sources.with_names_and_factory(parse)
    }

    /// The declarations of all documents, and the kinds that reasoning gives the entities.
    fn kinds(&mut self) -> Graph {
        let mut kinds = self.premise().declarations();
        kinds.add(&self.sources.declarations());
        kinds
    }
}
