//! The current snapshot as an ontology, which keeps what it has computed for the next question.

use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use surnia::{Ontology, Snapshot};

use crate::App;
use crate::refusal::Refusal;
use crate::request::Call;
use crate::watchdog::POLL_INTERVAL;

/// How long an ontology that nobody asks is kept.
const IDLE_TIME: Duration = Duration::from_secs(300);

/// A question may reason over all asserted triples, so questions take turns.
#[derive(Default)]
pub(crate) struct OntologyCache(Mutex<Option<Cached>>);

struct Cached {
    revision: u64,
    ontology: Ontology,
    last_used: Instant,
}

impl OntologyCache {
    fn try_lock(&self) -> Option<MutexGuard<'_, Option<Cached>>> {
        match self.0.try_lock() {
            Ok(cache) => Some(cache),
            // An ontology is taken out while it is asked, so a panic has dropped it.
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}

impl Call {
    /// Asks the ontology of a snapshot, under this request's token.
    pub fn ask_ontology<T>(
        &self,
        snapshot: &Snapshot,
        ask: impl FnOnce(&mut Ontology) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let mut cache = loop {
            self.alarm.check()?;
            match self.app.ontology.try_lock() {
                Some(cache) => break cache,
                None => std::thread::sleep(POLL_INTERVAL),
            }
        };
        let revision = snapshot.revision();
        let mut ontology = match cache.take().filter(|cached| cached.revision == revision) {
            Some(cached) => cached.ontology,
            None => {
                tracing::info!(reason = "none is kept for this snapshot", "the ontology is read from the triples");
                snapshot.ontology()?
            }
        };
        ontology.set_cancellation(self.alarm.token());
        let answer = ask(&mut ontology);
        *cache = Some(Cached { revision, ontology, last_used: Instant::now() });
        tokio::spawn(evict_when_idle(self.app.clone()));
        answer
    }
}

async fn evict_when_idle(app: Arc<App>) {
    tokio::time::sleep(IDLE_TIME).await;
    let Some(mut cache) = app.ontology.try_lock() else { return };
    let idle = cache.take_if(|cached| cached.last_used.elapsed() >= IDLE_TIME);
    tokio::task::spawn_blocking(move || drop(idle));
}
