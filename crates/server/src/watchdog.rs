//! The limits on a request's work: its time, its memory, and whether its client is still there.

use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use surnia::Cancellation;
use tokio::task::AbortHandle;
use tokio::time::sleep;

use crate::App;
use crate::refusal::Refusal;

/// How often whatever waits checks whether it should stop.
pub(crate) const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// The token of a request, with the reason once it is cancelled.
#[derive(Default)]
pub(crate) struct Alarm {
    token: Cancellation,
    cause: OnceLock<Refusal>,
}

impl Alarm {
    pub fn token(&self) -> Cancellation {
        self.token.clone()
    }

    /// Fails with the reason, once there is one.
    pub fn check(&self) -> Result<(), Refusal> {
        self.cause.get().cloned().map_or(Ok(()), Err)
    }

    /// Gives work that the token has stopped the reason for that.
    pub fn explain(&self, refusal: Refusal) -> Refusal {
        match self.cause.get() {
            Some(cause) if refusal.is_unavailable() => cause.clone(),
            _ => refusal,
        }
    }

    fn raise(&self, cause: Refusal) {
        self.cause.get_or_init(|| cause);
        self.token.cancel();
    }
}

/// Raises an alarm at a limit, and when it is dropped.
pub(crate) struct Watchdog {
    alarm: Arc<Alarm>,
    task: AbortHandle,
}

impl Watchdog {
    pub fn start(app: Arc<App>, alarm: Arc<Alarm>) -> Self {
        let started = Instant::now();
        let watched = alarm.clone();
        let task = tokio::spawn(async move {
            let cause = first_limit(&app, started).await;
            tracing::info!(reason = %cause, "a request is cut off");
            watched.raise(cause);
        });
        Self { alarm, task: task.abort_handle() }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.task.abort();
        self.alarm.raise(Refusal::client_gone());
    }
}

async fn first_limit(app: &App, started: Instant) -> Refusal {
    let max_time = app.settings.query_time;
    let max_growth = app.settings.query_memory;
    let mut lowest_memory = u64::MAX;
    loop {
        sleep(POLL_INTERVAL.min(max_time)).await;
        let memory = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
        lowest_memory = lowest_memory.min(memory);
        if started.elapsed() >= max_time {
            return Refusal::unavailable(format_args!("the time limit of {} s ran out", max_time.as_secs_f64()));
        }
        if memory - lowest_memory > max_growth {
            return Refusal::unavailable(format_args!("the memory limit of {max_growth} bytes ran out"));
        }
        if app.is_closing.load(Ordering::Relaxed) {
            return Refusal::closing();
        }
    }
}
