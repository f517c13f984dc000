//! Exact sets of data values, over the whole OWL 2 datatype map.
//!
//! The data domain is cut into disjoint *spaces*. Each puts its values on a line (by size, time or length), so that
//! what facets select is a union of intervals. Patterns and language ranges are kept as a formula, which becomes an
//! automaton only when a size is asked for. A [`ValueSet`] is such a region of each space, with finitely many values
//! added and removed. [`can_differ`] decides whether variables over such sets can be kept apart.
//!
//! ```
//! use surnia_datatypes::ranges::{Datum, ValueSet, can_differ};
//!
//! let xsd = |name| format!("http://www.w3.org/2001/XMLSchema#{name}");
//! let bound = Datum::read("2.5", &xsd("decimal"), None)?;
//! let small = ValueSet::restricted(&xsd("positiveInteger"), &[(&xsd("maxExclusive"), bound)])?;
//! assert_eq!(small.count(100), Some(2));
//! assert_eq!(small.is_subset(&ValueSet::datatype(&xsd("byte"))?), Some(true));
//! assert_eq!(can_differ(&[&small; 3], &[vec![0, 1, 2]]), Some(false));
//! # Ok::<(), surnia_datatypes::ranges::Unsupported>(())
//! ```

mod differ;
mod facet;
mod line;
mod members;
mod periods;
mod region;
mod set;
mod size;
mod space;
mod text;
mod value_spaces;

pub use crate::datum::Datum;
pub use crate::unsupported::Unsupported;
pub use differ::can_differ;
pub use set::ValueSet;
