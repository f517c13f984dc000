//! Terms and triples that change while others read them.
//!
//! A large table is never changed. What was added to it and removed from it stands beside it, until that is worth a
//! merge. So a clone costs little, and is a snapshot.

mod index;
mod sorted;
mod terms;

pub use index::{Index, Pattern};
pub use sorted::Sorted;
pub use terms::Terms;
