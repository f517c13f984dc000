//! Why something is entailed. Internal: use the `surnia` crate.
//!
//! [`justify`] finds minimal sets of axioms that entail a goal, whichever engine can show that. A [`Tracer`] finds
//! the steps by which the rules derive a triple.
//!
//! ```
//! use surnia_explain::{Goal, justify};
//! use surnia_owl::{Factory, Notes};
//! use surnia_router::{Premise, Solver};
//!
//! let text = "Ontology(ClassAssertion(<e:Owl> <e:hedda>) SubClassOf(<e:Vole> <e:Prey>) SubClassOf(<e:Owl> owl:Nothing))";
//! let mut factory = Factory::default();
//! let ontology = surnia_functional::read(text, None, &mut factory, &mut Notes::default())?;
//! let premise = Premise::of([&ontology], &factory);
//! let found = justify(&mut Solver::new(&mut factory, &premise), &[Goal::Inconsistency], 1);
//! assert_eq!(found[0].justifications[0].axioms.len(), 2);
//! # Ok::<(), surnia_owl::SyntaxError>(())
//! ```

mod derive;
mod justify;

pub use derive::{History, Step, Trace, Tracer};
pub use justify::{Goal, Justification, Justified, Line, justify, premise_of};
