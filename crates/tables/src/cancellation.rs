//! The one token that stops every engine.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// Tells running work to stop. Clones share their state, so any thread can cancel.
///
/// Work that stops keeps what it has proved, and says that its result is incomplete.
#[derive(Clone, Default)]
pub struct Cancellation(Arc<State>);

#[derive(Default)]
struct State {
    is_cancelled: AtomicBool,
    condition: Option<Box<dyn Fn() -> bool + Send + Sync>>,
}

impl Cancellation {
    /// A token that waits for [`cancel`](Self::cancel).
    pub fn new() -> Self {
        Self::default()
    }

    /// A token that is also cancelled once the condition holds. The condition is asked often, from any thread.
    pub fn when(condition: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(State { is_cancelled: AtomicBool::new(false), condition: Some(Box::new(condition)) }))
    }

    /// Stops the work that heeds this token, now and from now on.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether work is to stop.
    pub fn is_cancelled(&self) -> bool {
        if self.0.is_cancelled.load(Ordering::Relaxed) {
            return true;
        }
        // It must stay cancelled: one step may have dropped work that a later one would take for finished.
        let holds = self.0.condition.as_ref().is_some_and(|holds| holds());
        if holds {
            self.cancel();
        }
        holds
    }
}

impl fmt::Debug for Cancellation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Cancellation").finish_non_exhaustive()
    }
}

/// The token of work that runs to its end.
pub fn uncancelled() -> &'static Cancellation {
    static NEVER: LazyLock<Cancellation> = LazyLock::new(Cancellation::new);
    &NEVER
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_condition_that_held_once_cancels_for_good() {
        let is_first = AtomicBool::new(true);
        let token = Cancellation::when(move || is_first.swap(false, Ordering::Relaxed));
        assert!(token.clone().is_cancelled());
        assert!(token.is_cancelled());
    }
}
