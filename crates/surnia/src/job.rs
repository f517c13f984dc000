//! The steps that all jobs share: start the threads, read, and reason.

use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};
use surnia_model::{Dataset, Dictionary, Graph};
use surnia_owl::{Factory, Notes};
use surnia_rdf_mapping::Mapped;
use surnia_router::{Goal, Outcome, Request, Ruleset};
use surnia_store::Record;
use surnia_syntax::{Closure, Input, Loaded, ReadOptions};

use crate::axioms::Axioms;
use crate::conclusions::{self, Remarks};
use crate::findings::Findings;
use crate::{Error, Progress, Reasoner, Summary, account, clash, error};

/// Enough to show whether the clashes have one cause or several.
pub(crate) const CLASHES_SHOWN: usize = 10;

/// The threads of a job.
pub(crate) struct Pool(Option<ThreadPool>);

impl Pool {
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// A run, while its axioms are still there.
pub(crate) struct Finished<'a> {
    pub factory: &'a mut Factory,
    pub asserted: &'a Graph,
    pub mapped: &'a Mapped,
    pub request: Request<'a>,
    pub outcome: &'a Outcome,
}

impl Reasoner {
    pub(crate) fn pool(&self) -> Result<Pool, Error> {
        let pool = (self.threads > 0).then(|| ThreadPoolBuilder::new().num_threads(self.threads).build());
        pool.transpose().map(Pool).map_err(|error| Error::Threads(error.to_string()))
    }

    /// Reads inputs and their imports, after some triples and their terms. `options` has what this reasoner does not say.
    pub(crate) fn read_closure(
        &self,
        inputs: Vec<Input>,
        before: (Dictionary, &Graph),
        options: ReadOptions<'_>,
    ) -> Result<Closure, Error> {
        let progress = |bytes, total| self.listener.tell(Progress::Reading { bytes, total });
        let options = ReadOptions {
            syntax: self.syntax,
            encoding: self.encoding,
            base: self.base.as_deref(),
            progress: Some(&progress),
            ..options
        };
        surnia_syntax::read_closure(inputs, before, options, &self.imports).map_err(error::unreadable)
    }

    /// Reads inputs and their imports as triples. A store has some before.
    pub(crate) fn read(
        &self,
        inputs: Vec<Input>,
        in_store: Option<(Dictionary, &Graph)>,
    ) -> Result<(Loaded, Findings<'_>), Error> {
        let (for_store, nothing) = (in_store.is_some(), Graph::default());
        let options = ReadOptions {
            lasting_labels: for_store,
            respell: for_store.then_some(surnia_store::respell),
            ..ReadOptions::default()
        };
        let Closure { factory, mut inputs, imports, documents, prefixes, warnings, missing, .. } =
            self.read_closure(inputs, in_store.unwrap_or_else(|| (Dictionary::default(), &nothing)), options)?;
        let mut findings = Findings::of_reading(self, &documents, &warnings, &missing)?;
        findings.is_for_store = for_store;
        inputs.add(imports);
        let dataset = Dataset { dictionary: factory.dictionary, triples: inputs.triples, placement: inputs.placement };
        Ok((Loaded { dataset, documents, prefixes, warnings }, findings))
    }

    /// The inferred triples of all that was loaded since `started`.
    pub(crate) fn reason(
        &self,
        loaded: &mut Loaded,
        findings: Findings<'_>,
        goal: &Goal,
        started: Instant,
    ) -> Result<(Graph, Summary), Error> {
        self.reason_and(loaded, findings, goal, started, |_| {})
    }

    /// As [`reason`](Self::reason), and shows `inspect` the run if the triples were mapped to axioms and the
    /// goal has no rules.
    pub(crate) fn reason_and(
        &self,
        loaded: &mut Loaded,
        mut findings: Findings<'_>,
        goal: &Goal,
        started: Instant,
        inspect: impl FnOnce(Finished<'_>),
    ) -> Result<(Graph, Summary), Error> {
        let Loaded { dataset: Dataset { dictionary, triples, .. }, documents, prefixes, .. } = loaded;
        let (mut factory, mut notes) = (Factory::new(std::mem::take(dictionary)), Notes::default());
        let mut mapped = (self.is_strict || matches!(goal.base(), Goal::Entailed(_)))
            .then(|| surnia_rdf_mapping::from_rdf(triples, &Graph::default(), &mut factory, &mut notes));
        findings.note_mapping(&notes, documents)?;
        let axioms = mapped.as_ref().and_then(|it| Axioms::of(it, findings.losses.is_empty(), self.engine, &factory));
        let load_time = started.elapsed();

        self.listener.tell(Progress::Reasoning { facts: 0 });
        let read_by_rules = goal.rules().map(|rules| conclusions::goal_with(rules, goal));
        let request = Request {
            engine: self.engine,
            enough_clashes: (!self.allows_inconsistency).then_some(CLASHES_SHOWN),
            progress: Some(&|facts| self.listener.tell(Progress::Reasoning { facts })),
            steps: Some(&|done, total| self.listener.tell(Progress::Classifying { done, total })),
            gives_up: self.limit.gives_up(),
            ..Request::new(read_by_rules.as_ref().unwrap_or(goal))
        };
        let first = Axioms::request(axioms.as_ref(), request);
        let (mut outcome, mut remarks) = (surnia_router::materialize(&mut factory, triples, first), Remarks::default());
        if let Some(rules) = goal.rules() {
            (outcome, remarks) = self.with_rules(rules, (&mut factory, triples), goal.base(), request, outcome)?;
            if findings.is_for_store {
                outcome.inferred = conclusions::respelled(&outcome.inferred, &mut factory.dictionary).without(triples);
            }
        }
        if let Some(Mapped { ontology, .. }) = &mut mapped {
            ontology.prefixes.clone_from(prefixes);
            findings.note_axioms(&outcome, ontology, &factory);
        }
        if let (Some(mapped), None) = (&mapped, goal.rules()) {
            inspect(Finished { factory: &mut factory, asserted: triples, mapped, request: first, outcome: &outcome });
        }
        *dictionary = factory.dictionary;
        findings.note_outcome(&outcome, loaded)?;
        findings.gaps.extend(remarks.doubt().filter(|_| !findings.gaps.is_empty()).into_iter().chain(remarks.gaps));
        findings.warnings.extend(remarks.warnings);
        findings.open_questions.extend(remarks.open_questions);

        let Dataset { dictionary, triples, .. } = &loaded.dataset;
        let mut clashes = clash::retold(&outcome.clashes, dictionary, triples);
        clashes.extend(outcome.conflict.filter(|_| clashes.is_empty()).map(|it| clash::of_engine(it, dictionary)));
        let record = Record {
            goal: goal.clone(),
            has_clashes: !clashes.is_empty(),
            is_decided: goal.ruleset() == Some(Ruleset::Owl2Rl) && !findings.may_hide_a_clash(),
            asserted: triples.len(),
            inferred: outcome.inferred.len(),
            gaps: findings.gaps,
        };
        let mut summary = Summary {
            clashes,
            engines: outcome.engines.into_iter().collect(),
            tableau_tests: outcome.tests,
            settled: account::settled(&outcome.settled),
            open_questions: findings.open_questions,
            load_time,
            reason_time: started.elapsed() - load_time,
            ..Summary::of_record(&record)
        };
        summary.warnings.extend(findings.warnings);
        if record.has_clashes && !self.allows_inconsistency {
            return Err(Error::Inconsistent(Box::new(summary)));
        }
        Ok((outcome.inferred, summary))
    }
}
