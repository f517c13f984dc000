//! A result that stays current while the asserted triples change.

#[cfg(feature = "rocksdb")]
mod directory;
mod snapshot;
mod stored;
mod update;
mod version;

use std::fmt;
use std::sync::{Mutex, PoisonError, RwLock};
use std::time::Instant;

use oxigraph::store::Store;
pub use snapshot::Snapshot;
use surnia_reasoner::Goal;
use surnia_reasoner::incremental::Fallback;
use surnia_sparql::MemoryDataset;
use surnia_store::{Keeper, Stored};
use surnia_store::{State, StoreError, Writers};
pub use update::{Update, Updated};
use version::Version;

use crate::error::in_store;
use crate::job::Pool;
use crate::record::LastRun;
use crate::store::CALLERS_STORE;
use crate::{Error, Input, Reasoner};

/// Asserted and inferred triples in memory that take updates, and write them to a store if they came from one.
///
/// Threads can share it. Updates take turns, and never hold up a query. Literals are kept by value, as in a store.
///
/// ```
/// use surnia::oxigraph::sparql::QueryResults;
/// use surnia::{Input, Reasoner, Update};
///
/// let ontology = "<urn:Owl> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:Bird> . <urn:a> a <urn:Owl> .";
/// let live = Reasoner::new().live([Input::text(ontology)])?;
/// let before = live.snapshot();
///
/// let updated = live.update(Update::new().sparql("INSERT DATA { <urn:b> a <urn:Owl> }")?)?;
/// assert!(updated.is_incremental);
///
/// let query = "ASK { <urn:b> a <urn:Bird> }".parse()?;
/// assert!(matches!(live.snapshot().query(&query)?, QueryResults::Boolean(true)));
/// assert!(matches!(before.query(&query)?, QueryResults::Boolean(false)));
/// # Ok::<(), surnia::Error>(())
/// ```
pub struct Live {
    context: Context,
    writer: Mutex<(Version, Keeper)>,
    current: RwLock<Snapshot>,
}

/// What is the same for all versions.
struct Context {
    reasoner: Reasoner,
    pool: Pool,
    goal: Goal,
    /// What messages call the store.
    name: String,
    /// Whether a further update may follow, so that it pays to prepare for one.
    is_lasting: bool,
    /// Whether updates are written to a store.
    has_store: bool,
}

impl Reasoner {
    /// Reads the inputs as one ontology and infers its triples, to be updated in memory.
    pub fn live(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Live, Error> {
        let context = self.context(&LastRun::default(), "the ontology", true)?;
        let version = context.of_inputs(inputs.into_iter().map(Into::into).collect())?;
        Ok(Live::new(context, version, Keeper::default()))
    }

    /// As [`live`](Self::live), for a result that is only read.
    pub fn snapshot(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Snapshot, Error> {
        let context = self.context(&LastRun::default(), "the ontology", false)?;
        Ok(context.snapshot(&context.of_inputs(inputs.into_iter().map(Into::into).collect())?))
    }

    /// Reads a store into memory and brings its inferred graph up to date. Each update is then written to it too.
    ///
    /// Nothing else may write to the store while the result lives.
    pub fn live_store(&self, store: &Store) -> Result<Live, Error> {
        let read = || Stored::of(store, Writers::Excluded, |_| true);
        self.attach(read, CALLERS_STORE, true, |holds| Keeper::of_store(store.clone(), holds))?.refreshed()
    }

    /// A live result that has what the store holds, whether or not that is current.
    fn attach(
        &self,
        read: impl FnOnce() -> Result<Stored, StoreError> + Send,
        name: &str,
        is_lasting: bool,
        keeper: impl FnOnce((MemoryDataset, State)) -> Keeper,
    ) -> Result<Live, Error> {
        let started = Instant::now();
        let Stored { dataset, inferred, state } = self.pool()?.run(read).map_err(in_store(name))?;
        let last_run = LastRun::of(&state).map_err(in_store(name))?;
        let context = Context { has_store: true, ..self.context(&last_run, name, is_lasting)? };
        let content = context.pool.run(|| MemoryDataset::new(dataset, &inferred));
        let mut version = Version::stored(content.clone(), &last_run, &context.goal);
        version.summary.load_time = started.elapsed();
        Ok(Live::new(context, version, keeper((content, state))))
    }

    fn context(&self, state: &LastRun, name: &str, is_lasting: bool) -> Result<Context, Error> {
        let (reasoner, pool, goal) = (self.clone(), self.pool()?, self.goal_for(state));
        Ok(Context { reasoner, pool, goal, name: name.to_owned(), is_lasting, has_store: false })
    }
}

impl Live {
    fn new(context: Context, version: Version, keeper: Keeper) -> Self {
        Self { current: RwLock::new(context.snapshot(&version)), writer: Mutex::new((version, keeper)), context }
    }

    /// After a full run, which also prepares for incremental ones.
    fn refreshed(mut self) -> Result<Self, Error> {
        self.writer.get_mut().unwrap_or_else(PoisonError::into_inner).0.maintenance.invalidate(Fallback::NoClosure);
        self.update(Update::new()).map(|_| self)
    }

    /// The state after the last update. No later one changes it.
    pub fn snapshot(&self) -> Snapshot {
        self.current.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Applies an update whole, or on an error not at all. One that leaves the ontology inconsistent is an error.
    ///
    /// Afterwards the inferred triples are those of a fresh run, and a store has them.
    pub fn update(&self, update: Update) -> Result<Updated, Error> {
        let Context { pool, goal, name, .. } = &self.context;
        // All work is done on a copy, so the state is sound even after a panic.
        let (version, keeper) = &mut *self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut next, mut updated) = self.context.apply(version, update)?;

        let started = Instant::now();
        let record = next.summary.record(goal);
        if let Some(failure) = pool.run(|| keeper.write(&mut next.content, &record)).map_err(in_store(name))? {
            let warning = format!("{name} has the update, but its inferred graph could not be finished: {failure}");
            updated.summary.warnings.push(warning);
        }
        updated.summary.write_time = started.elapsed();
        next.maintenance.rebase(&next.content.asserted);

        let snapshot = self.context.snapshot(&next);
        let _dropped_unlocked =
            std::mem::replace(&mut *self.current.write().unwrap_or_else(PoisonError::into_inner), snapshot);
        *version = next;
        Ok(updated)
    }
}

impl fmt::Debug for Live {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Live").field(&self.snapshot()).finish()
    }
}
