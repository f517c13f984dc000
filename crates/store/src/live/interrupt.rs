//! Stopping a query from another thread.
//!
//! The evaluator looks at its own token only when it reads a triple, so it would finish a sort or a product of rows
//! that it holds. But it copies or hashes a term for nearly every step. Those count here, and unwind the stack.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{Literal, Variable};

const TICKS_PER_LOOK: u32 = 256;
/// A few calls of `CONCAT` or `REPLACE` could otherwise fill the memory.
const MOST_LITERAL_BYTES: usize = 16 << 20;

thread_local! {
    static TICKS: Cell<u32> = const { Cell::new(0) };
    static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// Why work was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    /// The flag was raised.
    Asked,
    /// A query made a literal of over 16 MiB.
    LongLiteral,
}

/// Does some work on this thread. A query on a [`Content`](super::Content) in it ends soon after `flag` is raised.
pub fn interruptible<T>(flag: Arc<AtomicBool>, work: impl FnOnce() -> T) -> Result<T, Interruption> {
    FLAG.set(Some(flag));
    let result = catch_unwind(AssertUnwindSafe(work));
    FLAG.set(None);
    result.map_err(|payload| payload.downcast().map_or_else(|panic| resume_unwind(panic), |cause| *cause))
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
pub(super) fn tick() {
    if TICKS.replace(TICKS.get().wrapping_add(1)).is_multiple_of(TICKS_PER_LOOK) {
        look(0);
    }
}

/// Unwinds if the flag is raised, or if a literal of this length is too long.
#[cold]
pub(super) fn look(literal_bytes: usize) {
    let cause = FLAG.with_borrow(|flag| match flag.as_ref()?.load(Ordering::Relaxed) {
        true => Some(Interruption::Asked),
        false => (literal_bytes > MOST_LITERAL_BYTES).then_some(Interruption::LongLiteral),
    });
    if let Some(cause) = cause.filter(|_| !std::thread::panicking()) {
        resume_unwind(Box::new(cause));
    }
}

/// Gives a term to the rows of each joined pattern that may have none, so that their product counts too.
pub(super) fn with_terms(pattern: &mut GraphPattern) {
    let (mut open, mut names) = (vec![pattern], (0..).map(|number| format!("{number}-tick")));
    while let Some(pattern) = open.pop() {
        use GraphPattern::*;
        match pattern {
            Join { left, right } | LeftJoin { left, right, .. } | Lateral { left, right } => {
                if !binds(right) {
                    let variable = Variable::new_unchecked(names.next().unwrap_or_default());
                    let expression = Expression::Literal(Literal::from(true));
                    **right = Extend { inner: std::mem::take(right), variable, expression };
                }
                open.extend([&mut **left, &mut **right]);
            }
            Union { left, right } | Minus { left, right } => open.extend([&mut **left, &mut **right]),
            Filter { inner, .. }
            | Graph { inner, .. }
            | Extend { inner, .. }
            | OrderBy { inner, .. }
            | Project { inner, .. }
            | Distinct { inner }
            | Reduced { inner }
            | Slice { inner, .. }
            | Group { inner, .. } => open.push(inner),
            Bgp { .. } | Path { .. } | Values { .. } | Service { .. } => {}
        }
    }
}

/// Whether a pattern gives at most one row without a term.
fn binds(pattern: &GraphPattern) -> bool {
    use GraphPattern::*;
    match pattern {
        Bgp { patterns } => !patterns.is_empty(),
        Path { .. } | Service { .. } => true,
        Values { bindings, .. } => bindings.iter().all(|row| row.iter().any(Option::is_some)),
        Union { left, right } => binds(left) && binds(right),
        Join { left, right } | Lateral { left, right } => binds(right) || binds(left),
        LeftJoin { left: inner, .. } | Minus { left: inner, .. } => binds(inner),
        Filter { inner, .. } | Graph { inner, .. } | Extend { inner, .. } => binds(inner),
        _ => false,
    }
}
