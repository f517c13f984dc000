//! The steps that all jobs share: start the threads, read, and reason.

use std::sync::Arc;
use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};
use surnia_reasoner::incremental::Retention;
use surnia_reasoner::knowledge_base::{CLASHES_SHOWN, Finished, Materializing, Settings};
use surnia_reasoner::{Goal, KnowledgeBase, Ruleset};
use surnia_syntax::{Closure, Input, Loaded, ReadOptions};
use surnia_tables::{Dataset, Dictionary, Graph};

use crate::conclusions::{self, Remarks};
use crate::findings::Findings;
use crate::{Error, Progress, Reasoner, Summary, clash, gaps, settled};

/// The threads of a job.
#[derive(Clone)]
pub(crate) struct Pool(Option<Arc<ThreadPool>>);

impl Pool {
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

impl Reasoner {
    pub(crate) fn pool(&self) -> Result<Pool, Error> {
        if self.threads == 0 {
            return Ok(Pool(None));
        }
        let pool = ThreadPoolBuilder::new().num_threads(self.threads).build();
        Ok(Pool(Some(Arc::new(pool.map_err(|error| Error::Threads(error.to_string()))?))))
    }

    /// How a knowledge base reasons with these options, without the user's rules.
    pub(crate) fn settings(&self) -> Settings {
        let [for_steps, for_facts] = [self.listener.clone(), self.listener.clone()];
        Settings {
            engine: self.engine,
            thresholds: self.thresholds,
            cancellation: self.cancellation.clone(),
            on_steps: Some(Arc::new(move |done, total| for_steps.tell(Progress::Classifying { done, total }))),
            on_facts: Some(Arc::new(move |facts| for_facts.tell(Progress::Reasoning { facts }))),
            ..Settings::default()
        }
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
        surnia_syntax::read_closure(inputs, before, options, &self.imports).map_err(Error::Input)
    }

    /// Reads inputs and their imports as triples. A store has some before.
    pub(crate) fn read(
        &self,
        inputs: Vec<Input>,
        in_store: Option<(Dictionary, &Graph)>,
    ) -> Result<(Loaded, Findings<'_>), Error> {
        let for_store = in_store.is_some();
        let nothing = Graph::default();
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
        self.reason_and(loaded, findings, goal, started, Retention::Triples, |_| {})
    }

    /// As [`reason`](Self::reason), and shows `inspect` the run if its goal is entailment, without rules.
    pub(crate) fn reason_and(
        &self,
        loaded: &mut Loaded,
        mut findings: Findings<'_>,
        goal: &Goal,
        started: Instant,
        retention: Retention,
        inspect: impl FnOnce(Finished<'_>),
    ) -> Result<(Graph, Summary), Error> {
        let Loaded { dataset: Dataset { dictionary, triples, .. }, documents, prefixes, .. } = loaded;
        let mut base =
            KnowledgeBase::of_triples(std::mem::take(dictionary), triples.clone(), prefixes.clone(), self.settings());
        let is_entailment = matches!(goal.base(), Goal::Entailed(_));
        if is_entailment {
            let reading = base.sources_mut().read();
            findings.note_broken_lists(reading.broken_lists(), &base.factory().dictionary, documents)?;
            findings.note_mapping(reading.notes(), documents)?;
            base.premise();
        } else if self.is_strict {
            findings.note_mapping(&base.sources_mut().stated().notes, documents)?;
        }
        let load_time = started.elapsed();

        self.listener.tell(Progress::Reasoning { facts: 0 });
        let enough_clashes = if self.allows_inconsistency { None } else { Some(CLASHES_SHOWN) };
        let job = Materializing { goal, enough_clashes, retention };
        let rules = &goal.rules().cloned().unwrap_or_default();
        let (mut outcome, remarks) = base
            .materialize(job)
            .map_err(|unordered| conclusions::unordered(rules, &unordered, &base.factory().dictionary))?;
        let remarks = Remarks::new(rules, &remarks, &base.factory().dictionary);
        if goal.rules().is_some() && findings.is_for_store {
            outcome.inferred =
                conclusions::respelled(&outcome.inferred, &mut base.factory_mut().dictionary).without(triples);
        }
        let sources = base.sources();
        findings.note_engines(&outcome, sources);
        if is_entailment {
            findings
                .warnings
                .extend(gaps::warnings_about(base.prepared_premise(), sources.factory(), &|node| sources.render(node)));
        }
        if goal.rules().is_none()
            && let Some(finished) = base.finished(job, &outcome)
        {
            inspect(finished);
        }
        *dictionary = base.into_dictionary();
        findings.note_outcome(&outcome, dictionary, documents)?;
        if !findings.gaps.is_empty() {
            findings.gaps.extend(remarks.gap_under_negation());
        }
        findings.gaps.extend(remarks.gaps);
        findings.warnings.extend(remarks.warnings);
        findings.open_questions.extend(remarks.open_questions);

        let mut clashes = clash::of_rules(&outcome.clashes, dictionary, [triples, &outcome.stated]);
        if clashes.is_empty() {
            clashes.extend(outcome.conflict.map(|conflict| clash::of_engine(conflict, dictionary)));
        }
        let summary = findings.into_summary();
        let is_decided = goal.ruleset() == Some(Ruleset::Owl2Rl) && !summary.may_hide_a_clash();
        let summary = Summary {
            consistent: if clashes.is_empty() { is_decided.then_some(true) } else { Some(false) },
            clashes,
            ruleset: goal.ruleset(),
            engines: outcome.engines.into_iter().collect(),
            tableau_tests: outcome.tests,
            settled: settled::settled(&outcome.settled),
            input_triples: triples.len(),
            inferred_triples: outcome.inferred.len(),
            load_time,
            reason_time: started.elapsed() - load_time,
            ..summary
        };
        if summary.consistent == Some(false) && !self.allows_inconsistency {
            return Err(Error::Inconsistent(Box::new(summary)));
        }
        Ok((outcome.inferred, summary))
    }
}
