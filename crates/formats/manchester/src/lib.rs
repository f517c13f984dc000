//! Manchester syntax: whole documents, and single lines for people. Internal: use the `surnia` crate.
//!
//! ```
//! use surnia_manchester::{Names, parse_axiom, read, render_axiom};
//! use surnia_owl::{Factory, Notes};
//!
//! let text = r#"Prefix: : <urn:zoo#> Ontology:
//!     ObjectProperty: eats  Class: Vole  Class: C17 Annotations: rdfs:label "hawk owl""#;
//! let mut factory = Factory::default();
//! let ontology = read(text, None, &mut factory, &mut Notes::default())?;
//! let names = Names::new(&ontology, &factory);
//! let axiom = parse_axiom("C17 SubClassOf: :eats only <urn:zoo#Vole>", &names, &mut factory)?;
//! assert_eq!(render_axiom(axiom.open(&factory), &names, &factory), "'hawk owl' SubClassOf eats only Vole");
//! # Ok::<(), surnia_diagnostic::Fault>(())
//! ```

mod clause;
mod keyword;
mod kinds;
mod lexer;
mod literal;
mod names;
mod parser;
mod printer;
mod render;
mod write;

pub use kinds::Declarations;
pub use names::Names;
pub use parser::{Survey, parse_axiom, parse_class, parse_object_property, read, read_alone, read_with, survey};
pub use render::{render_axiom, render_node};
pub use write::write;
