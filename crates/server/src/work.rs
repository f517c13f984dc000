//! Reading and writing, each on a thread of its own unless it is over at once.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::http::response::Builder;
use axum::http::{StatusCode, header};
use axum::response::Response;
use surnia::{Snapshot, Updated};
use surnia_sparql::{Operation, finished_by};
use tokio::sync::mpsc;
use tokio::task::spawn_blocking;
use tokio::time::timeout;

use crate::refusal::Refusal;
use crate::request::Call;
use crate::stream::{Piece, Sink, Stream, broken};
use crate::watch::{LOOK, Watch, closing};
use crate::{Source, remote};

/// How long a query may hold up the thread that moves bytes.
const MOMENT: Duration = Duration::from_millis(2);

/// The start of an answer, with the headers that say how far the triples can be trusted.
fn marked(summary: &surnia::Summary) -> Builder {
    let consistent = summary.consistent.map_or("unknown".to_owned(), |is| is.to_string());
    Response::builder()
        .header("surnia-complete", summary.is_complete().to_string())
        .header("surnia-consistent", consistent)
}

impl Call {
    /// As [`read`](Self::read) on this thread, if no other request is under way and the work ends well in a moment.
    ///
    /// Waking another thread and being woken by it takes longer than a small query does.
    pub fn read_at_once(
        &self,
        work: impl FnOnce(&Self, &Snapshot, &mut Sink) -> Result<(), Refusal>,
    ) -> Option<Response> {
        (self.app.requests() == 1).then_some(())?;
        let (snapshot, mut sink) = (self.app.snapshot(), Sink::default());
        let deadline = Instant::now() + MOMENT.min(self.app.settings.query_time);
        finished_by(deadline, || work(self, &snapshot, &mut sink))?.ok()?;
        let (content_type, bytes) = sink.into_whole();
        marked(snapshot.summary()).header(header::CONTENT_TYPE, content_type?).body(bytes.into()).ok()
    }

    /// Answers with what `work` writes about the current snapshot, while it is still writing.
    pub async fn read(
        self,
        work: impl FnOnce(&Self, &Snapshot, &mut Sink) -> Result<(), Refusal> + Send + 'static,
    ) -> Result<Response, Refusal> {
        let (snapshot, watch, (sender, mut receiver)) =
            (self.app.snapshot(), Watch::start(self.app.clone()), mpsc::channel(4));
        let (response, alarm) = (marked(snapshot.summary()), watch.alarm.clone());
        spawn_blocking(move || {
            let mut sink = Sink::new(sender, alarm.clone());
            let done = alarm.run(|| work(&self, &snapshot, &mut sink));
            // The seat is free before the client can send its next request.
            drop(self);
            sink.finish(done);
        });
        let first = loop {
            match timeout(LOOK, receiver.recv()).await {
                Ok(piece) => break piece.ok_or_else(broken)?,
                // Work that cannot be interrupted keeps its seat, but not its client.
                Err(_) => watch.alarm.check()?,
            }
        };
        let (content_type, body) = match first {
            Piece::Last(content_type, bytes) => (content_type, Body::from(bytes)),
            Piece::More(content_type, bytes) => {
                (content_type, Body::new(Stream { first: Some(bytes), rest: Some(receiver), _watch: watch }))
            }
            Piece::Failed(refusal) => return Err(refusal),
        };
        response.header(header::CONTENT_TYPE, content_type.unwrap_or_default()).body(body).map_err(Refusal::failed)
    }

    /// Applies the operations that `prepare` gives, when it is this request's turn, and answers with its status.
    ///
    /// The limits end patterns and the tableau, and then nothing changes. The answer waits, so that it tells the truth.
    pub async fn write(
        self,
        prepare: impl FnOnce(&Self, &Snapshot) -> Result<(Vec<Operation>, StatusCode), Refusal> + Send + 'static,
    ) -> Result<Response, Refusal> {
        let turn = timeout(self.app.settings.query_time, self.app.pen.clone().acquire_owned()).await;
        let turn = turn.map_err(|_| Refusal::unavailable("the time limit ran out behind other writes"))?;
        let pen = turn.map_err(|_| closing())?;
        if self.app.is_closing.load(Ordering::Relaxed) {
            return Err(closing());
        }
        let watch = Watch::start(self.app.clone());
        let alarm = watch.alarm.clone();
        let work = move || {
            let (_pen, app) = (pen, self.app.clone());
            let Source::Live(live, _) = &app.source else { return Err(broken()) };
            let (operations, status) = prepare(&self, &live.snapshot())?;
            let failure = Arc::default();
            let update = surnia::Update::of_operations(operations, remote::evaluator(&app, Arc::clone(&failure)));
            // The library's error has the words of a refused `SERVICE`, but not its status.
            let refusal = |error: surnia::Error| {
                let own = failure.lock().ok().and_then(|mut it| it.take());
                own.filter(|own| error.to_string().ends_with(&own.to_string())).unwrap_or_else(|| error.into())
            };
            Ok((live.update(update).map_err(refusal)?, status))
        };
        let (updated, status) = spawn_blocking(move || alarm.run(work)).await.map_err(|_| broken())??;
        let Updated {
            added, removed, inferred_added, inferred_removed, is_incremental, full_run_reason, summary, ..
        } = updated;
        let report = serde_json::json!({
            "added": added,
            "removed": removed,
            "inferred_added": inferred_added,
            "inferred_removed": inferred_removed,
            "incremental": is_incremental,
            "full_run_reason": full_run_reason,
            "warnings": summary.warnings,
        });
        let response = marked(&summary).status(status).header(header::CONTENT_TYPE, "application/json");
        response.body(format!("{report}\n").into()).map_err(Refusal::failed)
    }
}
