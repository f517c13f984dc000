//! A result that stays current while the asserted triples change.

#[cfg(feature = "rocksdb")]
mod directory;
mod document;
mod patterns;
mod snapshot;
mod update;
mod version;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::time::Instant;

pub use document::Document;
use oxigraph::store::Store;
pub use patterns::{InternedTerm, Scope};
use snapshot::Shared;
pub use snapshot::Snapshot;
use surnia_reasoner::Goal;
use surnia_reasoner::incremental::Fallback;
use surnia_sparql::MemoryDataset;
use surnia_store::{Keeper, Mirror, State, Stored, Writers, Written};
pub use update::{Update, Updated};
use version::Version;

use crate::error::in_store;
use crate::job::Pool;
use crate::record::LastRun;
use crate::store::CALLERS_STORE;
use crate::{Cancellation, Error, Input, Reasoner};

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
    writer: Mutex<Writer>,
    current: RwLock<Snapshot>,
}

/// What only the update under way may touch.
struct Writer {
    version: Version,
    keeper: Keeper,
}

/// What a result in memory is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Reading,
    #[cfg(feature = "rocksdb")]
    OneUpdate,
    ManyUpdates,
}

/// What is the same for all versions.
struct Context {
    reasoner: Reasoner,
    pool: Pool,
    goal: Goal,
    /// What messages call the store.
    name: String,
    /// Whether a further update may follow, so that it pays to prepare for one.
    expects_updates: bool,
    /// Whether updates are written to a store.
    has_store: bool,
}

impl Reasoner {
    /// Reads the inputs as one ontology and infers its triples, to be updated in memory.
    pub fn live(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Live, Error> {
        let context = self.context(&LastRun::default(), "the ontology", Purpose::ManyUpdates)?;
        let version = context.of_inputs(inputs.into_iter().map(Into::into).collect())?;
        Ok(Live::new(context, version, Keeper::default()))
    }

    /// As [`live`](Self::live), for a result that is only read.
    pub fn snapshot(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Snapshot, Error> {
        let context = self.context(&LastRun::default(), "the ontology", Purpose::Reading)?;
        let version = context.of_inputs(inputs.into_iter().map(Into::into).collect())?;
        Ok(context.snapshot(&version, 0))
    }

    /// Reads a store into memory and brings its inferred graph up to date. Each update is then written to it too.
    ///
    /// Nothing else may write to the store while the result lives.
    pub fn live_store(&self, store: &Store) -> Result<Live, Error> {
        let keeper = |mirror| Keeper::of_store(store.clone(), mirror);
        self.attach(store.clone(), CALLERS_STORE, Purpose::ManyUpdates, keeper)?.refreshed()
    }

    /// A live result that has what the store holds, whether or not that is current.
    fn attach(
        &self,
        store: Store,
        name: &str,
        purpose: Purpose,
        keeper: impl FnOnce(Mirror) -> Keeper,
    ) -> Result<Live, Error> {
        let started = Instant::now();
        let state = State::of(&store).map_err(in_store(name))?;
        let last_run = LastRun::of(&state).map_err(in_store(name))?;
        let context = Context { has_store: true, ..self.context(&last_run, name, purpose)? };
        let stored = context.pool.run(move || Stored::of(&store, Writers::Excluded)).map_err(in_store(name))?;
        let dataset = context.pool.run(move || MemoryDataset::new(stored.dataset, &stored.inferred));
        let mut version = Version::stored(dataset.clone(), &last_run, &context.goal);
        version.summary.load_time = started.elapsed();
        Ok(Live::new(context, version, keeper(Mirror { dataset, state })))
    }

    fn context(&self, last_run: &LastRun, name: &str, purpose: Purpose) -> Result<Context, Error> {
        Ok(Context {
            reasoner: self.clone(),
            pool: self.pool()?,
            goal: self.goal_for(last_run),
            name: name.to_owned(),
            expects_updates: purpose == Purpose::ManyUpdates,
            has_store: false,
        })
    }
}

impl Context {
    fn snapshot(&self, version: &Version, revision: u64) -> Snapshot {
        Snapshot(Arc::new(Shared {
            dataset: version.content.clone(),
            summary: version.summary.clone(),
            reasoner: Reasoner { goal: Some(self.goal.clone()), ..self.reasoner.clone() },
            revision,
            _lock: None,
        }))
    }
}

impl Live {
    fn new(context: Context, version: Version, keeper: Keeper) -> Self {
        let current = RwLock::new(context.snapshot(&version, 0));
        Self { context, writer: Mutex::new(Writer { version, keeper }), current }
    }

    /// After a full run, which also prepares for incremental ones.
    fn refreshed(mut self) -> Result<Self, Error> {
        let writer = self.writer.get_mut().unwrap_or_else(PoisonError::into_inner);
        writer.version.maintenance.invalidate(Fallback::NoClosure);
        self.update(Update::new())?;
        Ok(self)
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
        let Writer { version, keeper } = &mut *self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        let cancellation = update.cancellation.clone();
        let (mut next, mut updated) = self.context.apply(version, update)?;
        // What a cancelled run has left out must not become the state.
        if cancellation.as_ref().is_some_and(Cancellation::is_cancelled) && !next.summary.is_complete() {
            return Err(Error::Cancelled);
        }

        let started = Instant::now();
        let record = next.summary.record(goal);
        let written = pool.run(|| keeper.write(&mut next.content, &record)).map_err(in_store(name))?;
        if let Written::AssertedOnly(failure) = written {
            let warning = format!("{name} has the update, but its inferred graph could not be finished: {failure}");
            updated.summary.warnings.push(warning);
        }
        updated.summary.write_time = started.elapsed();
        next.maintenance.rebase(&next.content.asserted);

        // This keeps the old snapshot until readers are let in again, since freeing it can take long.
        let previous = self.snapshot();
        let snapshot = self.context.snapshot(&next, previous.revision() + 1);
        *self.current.write().unwrap_or_else(PoisonError::into_inner) = snapshot;
        *version = next;
        Ok(updated)
    }
}

impl fmt::Debug for Live {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Live").field(&self.snapshot()).finish()
    }
}
