//! Stopping a query from another thread.
//!
//! The evaluator looks at its own token only when it reads a triple, so it would finish a sort or a product of rows
//! that it holds. But it copies or hashes a term for nearly every step. Those count here, and unwind the stack.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

const TICKS_PER_LOOK: u32 = 256;
/// A few calls of `CONCAT` or `REPLACE` could otherwise fill the memory.
const MOST_LITERAL_BYTES: usize = 16 << 20;

thread_local! {
    static TICKS: Cell<u32> = const { Cell::new(0) };
    static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Why work was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    /// The flag was raised.
    Asked,
    /// A query made, or could have made, a literal of over 16 MiB.
    LongLiteral,
}

/// Does some work on this thread. A query on a [`MemoryDataset`](crate::MemoryDataset) in it ends soon after `flag` is raised.
pub fn interruptible<T>(flag: Arc<AtomicBool>, work: impl FnOnce() -> T) -> Result<T, Interruption> {
    FLAG.set(Some(flag));
    let result = catch_unwind(AssertUnwindSafe(work));
    FLAG.set(None);
    result.map_err(|payload| payload.downcast().map_or_else(|panic| resume_unwind(panic), |cause| *cause))
}

/// Does some work on this thread, unless a query in it is still running at `deadline`.
pub fn finished_by<T>(deadline: Instant, work: impl FnOnce() -> T) -> Option<T> {
    DEADLINE.set(Some(deadline));
    let result = catch_unwind(AssertUnwindSafe(|| interruptible(Arc::default(), work)));
    DEADLINE.set(None);
    result.unwrap_or_else(|panic| resume_unwind(panic)).ok()
}

/// The flag of this thread's work, for other threads that help with it.
pub fn interruption_flag() -> Option<Arc<AtomicBool>> {
    FLAG.with_borrow(Clone::clone)
}

/// Ends this thread's work here if its flag is raised.
pub fn heed_interruption() {
    look(0);
}

#[inline]
pub(crate) fn tick() {
    if TICKS.replace(TICKS.get().wrapping_add(1)).is_multiple_of(TICKS_PER_LOOK) {
        look(0);
    }
}

/// Unwinds if the flag is raised, if it is too late, or if a literal of this length is too long.
#[cold]
pub(crate) fn look(literal_bytes: usize) {
    let is_late = || DEADLINE.get().is_some_and(|deadline| Instant::now() > deadline);
    let cause = FLAG.with_borrow(|flag| match flag.as_ref()?.load(Ordering::Relaxed) || is_late() {
        true => Some(Interruption::Asked),
        false => (literal_bytes > MOST_LITERAL_BYTES).then_some(Interruption::LongLiteral),
    });
    if let Some(cause) = cause.filter(|_| !std::thread::panicking()) {
        resume_unwind(Box::new(cause));
    }
}
