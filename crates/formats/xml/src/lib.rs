//! RDF/XML, OWL/XML and XML catalogs. Internal: use the `surnia` crate.

pub mod catalog;
pub mod characters;
pub mod owl;
pub mod rdf;
mod xml;
