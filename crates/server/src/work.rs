//! Reading and writing, each on a thread of its own unless it is over at once.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::http::header;
use axum::http::response::Builder;
use axum::response::Response;
use surnia::{Cancellation, Live, Snapshot, Summary, Update, Updated};
use tokio::sync::mpsc;
use tokio::task::spawn_blocking;
use tokio::time::timeout;

use crate::Source;
use crate::refusal::Refusal;
use crate::request::Call;
use crate::stream::{Chunk, Sink, Stream};
use crate::watchdog::{POLL_INTERVAL, Watchdog};

/// How long a query may hold up the thread of its connection.
const INLINE_TIME: Duration = Duration::from_millis(2);
/// So many chunks of an answer wait for a slow client.
const QUEUED_CHUNKS: usize = 4;

/// The start of an answer, with the headers that say how far the triples can be trusted.
fn response_for(summary: &Summary) -> Builder {
    let consistent = summary.consistent.map_or("unknown".to_owned(), |is_consistent| is_consistent.to_string());
    Response::builder()
        .header("surnia-complete", summary.is_complete().to_string())
        .header("surnia-consistent", consistent)
}

impl Call {
    /// As [`read`](Self::read) on this thread, if no other request is under way and the work ends well before the
    /// token that it gets is cancelled. Waking another thread and being woken by it takes longer than a small query.
    pub fn read_inline(
        &self,
        work: impl FnOnce(&Snapshot, Cancellation, &mut Sink) -> Result<(), Refusal>,
    ) -> Option<Response> {
        if self.app.requests() > 1 {
            return None;
        }
        let snapshot = self.app.snapshot();
        let mut sink = Sink::default();
        let deadline = Instant::now() + INLINE_TIME.min(self.app.settings.query_time);
        if let Err(refusal) = work(&snapshot, Cancellation::when(move || Instant::now() > deadline), &mut sink) {
            tracing::debug!(reason = %refusal, "a query starts again on a thread of its own");
            return None;
        }
        let (content_type, bytes) = sink.into_whole();
        response_for(snapshot.summary()).header(header::CONTENT_TYPE, content_type?).body(bytes.into()).ok()
    }

    /// Answers with what `work` writes about the current snapshot, while it is still writing.
    pub async fn read(
        self,
        work: impl FnOnce(&Self, &Snapshot, &mut Sink) -> Result<(), Refusal> + Send + 'static,
    ) -> Result<Response, Refusal> {
        let snapshot = self.app.snapshot();
        let response = response_for(snapshot.summary());
        let alarm = self.alarm.clone();
        let watchdog = Watchdog::start(self.app.clone(), alarm.clone());
        let (sender, mut receiver) = mpsc::channel(QUEUED_CHUNKS);
        spawn_blocking(move || {
            let mut sink = Sink::new(sender, self.alarm.clone());
            let result = work(&self, &snapshot, &mut sink).map_err(|refusal| self.alarm.explain(refusal));
            // The permit is free before the client can send its next request.
            drop(self);
            sink.finish(result);
        });
        let first = loop {
            match timeout(POLL_INTERVAL, receiver.recv()).await {
                Ok(chunk) => break chunk.ok_or_else(Refusal::panicked)?,
                // Work that cannot be interrupted keeps its permit, but not its client.
                Err(_) => alarm.check()?,
            }
        };
        let (content_type, body) = match first {
            Chunk::Last(content_type, bytes) => (content_type, Body::from(bytes)),
            Chunk::More(content_type, bytes) => {
                (content_type, Body::new(Stream { first: Some(bytes), rest: Some(receiver), _watchdog: watchdog }))
            }
            Chunk::Failed(refusal) => return Err(refusal),
        };
        response.header(header::CONTENT_TYPE, content_type.unwrap_or_default()).body(body).map_err(Refusal::failed)
    }

    /// Runs `work` when it is this request's turn to write.
    ///
    /// A limit cancels the update, and then nothing changes. The answer waits for that, so that it tells the truth.
    pub async fn write(
        self,
        work: impl FnOnce(&Self, &Live) -> Result<Response, Refusal> + Send + 'static,
    ) -> Result<Response, Refusal> {
        let turn = timeout(self.app.settings.query_time, self.app.write_permit.clone().acquire_owned()).await;
        let turn = turn.map_err(|_| Refusal::unavailable("the time limit ran out behind other writes"))?;
        let permit = turn.map_err(|_| Refusal::closing())?;
        if self.app.is_closing.load(Ordering::Relaxed) {
            return Err(Refusal::closing());
        }
        let _watchdog = Watchdog::start(self.app.clone(), self.alarm.clone());
        let task = spawn_blocking(move || {
            let _permit = permit;
            let Source::Live(live, _) = &self.app.source else {
                unreachable!("only a writable server lets a writer in")
            };
            work(&self, live).map_err(|refusal| self.alarm.explain(refusal))
        });
        task.await.map_err(|_| Refusal::panicked())?
    }

    /// Applies an update under this request's token, and answers with what it did.
    pub fn apply(&self, live: &Live, update: Update) -> Result<Response, Refusal> {
        let Updated {
            added, removed, inferred_added, inferred_removed, is_incremental, full_run_reason, summary, ..
        } = live.update(update.cancellation(self.alarm.token()))?;
        let report = serde_json::json!({
            "added": added,
            "removed": removed,
            "inferred_added": inferred_added,
            "inferred_removed": inferred_removed,
            "incremental": is_incremental,
            "full_run_reason": full_run_reason,
            "warnings": summary.warnings,
        });
        let response = response_for(&summary).header(header::CONTENT_TYPE, "application/json");
        response.body(format!("{report}\n").into()).map_err(Refusal::failed)
    }
}
