//! The limits on a piece of work: its time, its memory, and whether its client is still there.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use surnia_sparql::{Interruption, interruptible};
use tokio::task::AbortHandle;
use tokio::time::sleep;

use crate::App;
use crate::refusal::Refusal;

/// How often whatever waits looks up.
pub(crate) const LOOK: Duration = Duration::from_millis(50);

/// Why work must stop, once it must.
#[derive(Default)]
pub(crate) struct Alarm {
    flag: Arc<AtomicBool>,
    cause: OnceLock<Refusal>,
}

impl Alarm {
    /// Is the cause, once there is one.
    pub fn check(&self) -> Result<(), Refusal> {
        self.cause.get().cloned().map_or(Ok(()), Err)
    }

    fn raise(&self, cause: Refusal) {
        self.cause.get_or_init(|| cause);
        self.flag.store(true, Ordering::Relaxed);
    }

    pub fn run<T>(&self, work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
        interruptible(self.flag.clone(), work).unwrap_or_else(|interruption| match interruption {
            Interruption::Asked => Err(self.cause.get().cloned().unwrap_or_else(closing)),
            Interruption::LongLiteral => Err(Refusal::bad("the query could make a literal of over 16 MiB")),
        })
    }
}

pub(crate) fn closing() -> Refusal {
    Refusal::unavailable("the server is shutting down")
}

/// Raises an alarm at a limit, and when it is dropped.
pub(crate) struct Watch {
    pub alarm: Arc<Alarm>,
    watcher: AbortHandle,
}

impl Watch {
    pub fn start(app: Arc<App>) -> Self {
        let (alarm, started) = (Arc::<Alarm>::default(), Instant::now());
        let watched = alarm.clone();
        let watch = async move {
            let (time, memory, mut lowest) = (app.settings.query_time, app.settings.query_memory, u64::MAX);
            watched.raise(loop {
                sleep(LOOK.min(time)).await;
                let used = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
                lowest = lowest.min(used);
                if started.elapsed() >= time {
                    break Refusal::unavailable(format_args!("the time limit of {} s ran out", time.as_secs_f64()));
                } else if used - lowest > memory {
                    break Refusal::unavailable(format_args!("the memory limit of {memory} bytes ran out"));
                } else if app.is_closing.load(Ordering::Relaxed) {
                    break closing();
                }
            });
        };
        Self { alarm, watcher: tokio::spawn(watch).abort_handle() }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.watcher.abort();
        self.alarm.flag.store(true, Ordering::Relaxed);
    }
}
