//! Materializing into an oxigraph store. All reading and reasoning is done before anything is written.

use std::time::Instant;

use oxigraph::store::Store;
use surnia_reasoner::Goal;
use surnia_store::{Change, StoreError, Writers};
use surnia_tables::{Dataset, Graph, Placement, text};

use crate::error::in_store;
use crate::record::LastRun;
use crate::{Error, INFERRED_GRAPH, Input, META_GRAPH, Progress, Reasoner, Summary};

/// What messages call a store that has no path.
pub(crate) const CALLERS_STORE: &str = "the store";

/// Keeps writers out of a store on disk while it lives.
#[cfg(feature = "rocksdb")]
pub(crate) type Lock = surnia_store::Directory;
#[cfg(not(feature = "rocksdb"))]
pub(crate) type Lock = std::convert::Infallible;

/// A finished run that is not in the store yet.
pub(crate) struct Pending {
    /// The store's asserted triples and the new ones. Its placement has the new ones only.
    dataset: Dataset,
    inferred: Graph,
    goal: Goal,
    summary: Summary,
}

impl Reasoner {
    /// Reasons over all graphs of a store, and brings its graph [`INFERRED_GRAPH`] up to date.
    ///
    /// Call it again after changing the store. Nothing else may write to the store meanwhile. If the result is an
    /// error about the input or an inconsistency, the store is as it was.
    ///
    /// ```
    /// use surnia::oxigraph::io::RdfFormat;
    /// use surnia::oxigraph::store::Store;
    /// use surnia::{INFERRED_GRAPH, Reasoner};
    ///
    /// let store = Store::new()?;
    /// let ontology = "<urn:Owl> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:Bird> . <urn:a> a <urn:Owl> .";
    /// store.load_from_slice(RdfFormat::Turtle, ontology)?;
    ///
    /// let summary = Reasoner::new().materialize_store(&store)?;
    /// assert_eq!(summary.inferred_triples, 1);
    /// assert_eq!(store.quads_for_pattern(None, None, None, Some(INFERRED_GRAPH.into())).count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn materialize_store(&self, store: &Store) -> Result<Summary, Error> {
        self.materialize_into(store, Vec::<Input>::new())
    }

    /// As [`materialize_store`](Self::materialize_store), and adds the inputs to the store in the same step.
    pub fn materialize_into(
        &self,
        store: &Store,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
    ) -> Result<Summary, Error> {
        let inputs = inputs.into_iter().map(Into::into).collect();
        self.pool()?.run(|| {
            let pending = self.prepare(Some(store), CALLERS_STORE, inputs)?;
            self.commit(pending, store).map_err(in_store(CALLERS_STORE))
        })
    }

    pub(crate) fn prepare(&self, store: Option<&Store>, name: &str, inputs: Vec<Input>) -> Result<Pending, Error> {
        let started = Instant::now();
        let mut last_run = LastRun::default();
        let mut old = Dataset::default();
        if let Some(store) = store {
            last_run = LastRun::read(store).map_err(in_store(name))?;
            old = surnia_store::load(store, Writers::Excluded).map_err(in_store(name))?;
        }
        let (mut loaded, mut findings) = self.read(inputs, Some((old.dictionary, &old.triples)))?;
        drop_reserved_graphs(&mut loaded.dataset, &mut findings.warnings);

        let Dataset { triples, placement, .. } = &mut loaded.dataset;
        triples.add(&old.triples);
        placement.default = placement.default.without(&old.placement.default);
        placement.named.retain(|quad| old.placement.named.binary_search(quad).is_err());
        drop((old.triples, old.placement));

        let goal = self.goal_for(&last_run);
        let (inferred, summary) = self.reason(&mut loaded, findings, &goal, started)?;
        Ok(Pending { dataset: loaded.dataset, inferred, goal, summary })
    }

    pub(crate) fn commit(&self, pending: Pending, store: &Store) -> Result<Summary, StoreError> {
        let started = Instant::now();
        let Pending { dataset, inferred, goal, summary } = pending;
        let change = Change {
            dictionary: &dataset.dictionary,
            asserted: &dataset.placement,
            inferred: &inferred,
            record: &summary.record(&goal),
            progress: &|triples, total| self.listener.tell(Progress::Writing { triples, total }),
        };
        surnia_store::write_back(store, &change)?;
        Ok(Summary { write_time: started.elapsed(), ..summary })
    }

    /// What this reasoner is set to infer. Where it is not set, the last run decides.
    pub(crate) fn goal_for(&self, last_run: &LastRun) -> Goal {
        let recorded = last_run.goal.as_ref();
        let goal = self.goal.as_ref().or(recorded).cloned().unwrap_or_default();
        let rules = self.rules.as_ref().or(goal.rules()).or(recorded.and_then(Goal::rules));
        goal.with_rules(rules.cloned().unwrap_or_default())
    }
}

/// A dump of a store has Surnia's own two graphs. What they hold is derived, and is derived anew.
pub(crate) fn drop_reserved_graphs(dataset: &mut Dataset, warnings: &mut Vec<String>) {
    let Dataset { dictionary, triples, placement } = dataset;
    for graph in [INFERRED_GRAPH, META_GRAPH] {
        let name = dictionary.find(&text::of(graph));
        let before = placement.named.len();
        placement.named.retain(|quad| Some(quad.0) != name);
        let dropped = before - placement.named.len();
        if dropped > 0 {
            warnings
                .push(format!("{dropped} triple(s) in the graph {graph} were left out: the store derives that graph"));
            *triples = Placement::union(placement);
        }
    }
}
