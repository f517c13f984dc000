//! An ontology as axioms: loading it into a knowledge base.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use oxigraph::store::Store;
use surnia_reasoner::knowledge_base::Settings;
use surnia_reasoner::{Goal, KnowledgeBase};
use surnia_store::Writers;
use surnia_syntax::{Closure, Content};
use surnia_tables::{Dataset, Dictionary, Graph};

use crate::error::in_store;
use crate::findings::Findings;
use crate::job::Pool;
use crate::questions::Preamble;
use crate::store::CALLERS_STORE;
use crate::{Cancellation, Error, Input, Reasoner, Summary};

static LOADED: AtomicU64 = AtomicU64::new(0);

/// Inputs that were read as axioms, to be edited, written and asked.
///
/// It keeps its compiled engines and their results until an edit outdates them. So after one classification, a question
/// about named classes is a look-up. No result borrows it.
///
/// ```
/// use surnia::{Input, Reasoner, Syntax};
///
/// let mut ontology = Reasoner::new().load([Input::text("format-version: 1.4\n[Term]\nid: X:1\nis_a: X:2\n")])?;
/// let mut turtle = Vec::new();
/// let left_out = ontology.write(&mut turtle, Syntax::Turtle)?;
/// assert!(left_out.is_empty() && ontology.profile(10).el);
/// # Ok::<(), surnia::Error>(())
/// ```
pub struct Ontology {
    pub(crate) base: KnowledgeBase,
    summary: Summary,
    /// What the summary of each question starts from, once one has been asked.
    pub(crate) preamble: Option<Preamble>,
    /// Tells it from every other ontology, whose nodes mean nothing here.
    pub(crate) identity: u64,
    pub(crate) reasoner: Reasoner,
    pub(crate) pool: Pool,
}

/// How the documents that are not RDF are kept.
#[derive(PartialEq, Eq)]
enum Form {
    AsWritten,
    Triples,
}

impl Reasoner {
    /// Reads the inputs and their imports as axioms.
    pub fn load(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Ontology, Error> {
        self.load_inputs(inputs.into_iter().map(Into::into).collect(), Form::AsWritten)
    }

    /// As [`load`](Self::load), by way of the triples that [`materialize`](Self::materialize) reads. Blank nodes then
    /// have the labels that they have there, in every syntax.
    pub fn load_triples(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Ontology, Error> {
        self.load_inputs(inputs.into_iter().map(Into::into).collect(), Form::Triples)
    }

    fn load_inputs(&self, inputs: Vec<Input>, form: Form) -> Result<Ontology, Error> {
        let started = Instant::now();
        let keeps_axioms = form == Form::AsWritten;
        let options =
            surnia_syntax::ReadOptions { keeps_axioms, keeps_origins: self.notes_sources, ..Default::default() };
        self.ontology(started, || self.read_closure(inputs, (Dictionary::default(), &Graph::default()), options))
    }

    /// Reads the asserted triples of a store as axioms.
    pub fn load_store(&self, store: &Store) -> Result<Ontology, Error> {
        self.load_named(store, CALLERS_STORE, Writers::Possible)
    }

    pub(crate) fn load_named(&self, store: &Store, name: &str, writers: Writers) -> Result<Ontology, Error> {
        let state = crate::record::LastRun::read(store).map_err(in_store(name))?;
        let reasoner = Self { rules: self.goal_for(&state).rules().cloned(), ..self.clone() };
        reasoner.load_dataset(|| surnia_store::load(store, writers).map_err(in_store(name)))
    }

    pub(crate) fn load_dataset(&self, read: impl FnOnce() -> Result<Dataset, Error> + Send) -> Result<Ontology, Error> {
        self.ontology(Instant::now(), || {
            let dataset = read()?;
            let closure = self.read_closure(Vec::new(), (dataset.dictionary, &dataset.triples), Default::default())?;
            let inputs = Content { placement: dataset.placement, triples: dataset.triples, ontologies: Vec::new() };
            Ok(Closure { inputs, ..closure })
        })
    }

    fn ontology(
        &self,
        started: Instant,
        read: impl FnOnce() -> Result<Closure, Error> + Send,
    ) -> Result<Ontology, Error> {
        let pool = self.pool()?;
        let rules = self.rules.clone().or_else(|| self.goal.as_ref()?.rules().cloned());
        let rules = rules.filter(|rules| !rules.sources().is_empty() && self.goal != Some(Goal::Nothing));
        let settings = Settings { rules, keeps_engines: true, on_facts: None, ..self.settings() };
        let (base, findings) = pool.run(|| {
            let closure = read()?;
            let mut findings = Findings::of_reading(self, &closure.documents, &closure.warnings, &closure.missing)?;
            let mut base = KnowledgeBase::new(closure, settings);
            let stated = base.sources_mut().stated();
            findings.note_mapping(&stated.notes, &base.sources().closure().documents)?;
            findings.keep_unmapped();
            Ok::<_, Error>((base, findings))
        })?;
        let Closure { inputs, imports, .. } = base.sources().closure();
        let input_triples = inputs.triples.len() + imports.triples.len();
        Ok(Ontology {
            summary: Summary { input_triples, load_time: started.elapsed(), ..findings.into_summary() },
            base,
            preamble: None,
            identity: LOADED.fetch_add(1, Ordering::Relaxed),
            reasoner: self.clone(),
            pool,
        })
    }
}

impl Ontology {
    /// What was amiss with the input when it was loaded. It counts the triples of inputs in RDF only.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Lets another token stop the questions from now on. What was computed in full stays.
    pub fn set_cancellation(&mut self, cancellation: Cancellation) {
        self.base.set_cancellation(cancellation);
    }

    /// Works on the knowledge base, on the ontology's threads.
    pub(crate) fn run<T: Send>(&mut self, work: impl FnOnce(&mut KnowledgeBase) -> T + Send) -> T {
        self.pool.run(|| work(&mut self.base))
    }
}

impl fmt::Debug for Ontology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ontology").field("summary", &self.summary).finish_non_exhaustive()
    }
}
