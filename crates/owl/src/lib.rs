//! The OWL 2 structural specification, with SWRL rules. Internal: use the `surnia` crate.
//!
//! Every entity, expression and axiom is a [`Node`]: a [`Tag`] named as in functional syntax, with arguments in that
//! syntax's order. A [`Factory`] checks each against its [`Signature`] and keeps it once, so equal structures are
//! equal nodes. Code takes them apart by matching:
//!
//! ```
//! use surnia_owl::{Factory, Node, Tag};
//!
//! let mut factory = Factory::default();
//! let eats = Node::leaf(Tag::ObjectProperty, factory.iri("urn:eats"));
//! let some = factory.make(Tag::ObjectSomeValuesFrom, &[eats, Node::THING])?;
//! assert!(matches!(factory.open(some), (Tag::ObjectSomeValuesFrom, &[_, Node::THING])));
//! # Ok::<(), surnia_owl::Malformed>(())
//! ```

mod builder;
mod copier;
mod edit;
mod factory;
mod iri;
mod names;
mod notes;
mod ontology;
mod roles;
mod rows;
mod side;
mod tag;
pub mod task;
pub mod taxonomy;
#[cfg(feature = "testing")]
pub mod testing;

pub use builder::Builder;
pub use copier::Copier;
pub use edit::EntityIndex;
pub use factory::{Factory, MAX_DEPTH, Malformed, Node};
pub use iri::{Resolved, is_absolute_iri, is_plain_fragment, is_plain_web_address, resolve};
pub use names::{Prefixes, is_built_in, namespace_and_name};
pub use notes::{Note, Notes};
pub use ontology::{Axiom, AxiomRef, Header, Ontology};
pub use roles::{Role, RoleHierarchy, RoleInclusion};
pub use side::Side;
pub use tag::{Category, Repeat, Signature, Sort, Tag};
