//! The values of literals, for every engine: the OWL 2 datatype map, XML Schema's dates, times and durations, and
//! `rdf:langString`.
//!
//! [`read`] maps a literal to its [`Value`]. Values compare by *identity*, as section 4 of the OWL 2 Structural
//! Specification defines it, and know which datatypes hold them. Lexical spaces are those of XSD 1.1, with no
//! whitespace trimmed: trimming belongs to schema validation, which RDF does not apply.
//!
//! Strings and numbers borrow from the input, so reading and classifying them allocates nothing. A
//! [`Datum`](ranges::Datum) is a value that owns its parts, and [`ranges`] has sets of those.
//!
//! ```
//! use surnia_datatypes::{Datatype, Reading, read};
//!
//! let answer = read("42.0", Datatype::Decimal.iri(), None);
//! assert_eq!(answer, read("+042", Datatype::Byte.iri(), None));
//! assert_ne!(answer, read("42", Datatype::Double.iri(), None));
//! assert!(matches!(answer, Reading::Value(value) if value.datatypes().contains(Datatype::UnsignedByte)));
//! assert!(read("128", Datatype::Byte.iri(), None).is_ill_typed());
//! ```

mod binary;
mod calendar;
mod datatype;
mod datum;
mod decimal;
mod duration;
mod float;
mod language_tag;
mod limits;
mod literal;
mod map;
mod moment;
mod number;
pub mod ranges;
mod rational;
mod reading;
mod string;
mod unsupported;
mod value;
mod xml;

pub use datatype::{Datatype, DatatypeSet};
pub use map::DatatypeMap;
pub use reading::{Reading, read};
pub use value::Value;
