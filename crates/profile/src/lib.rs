//! Membership in OWL 2 DL, EL, QL and RL, the name of an ontology's logic, and locality modules. Internal: use the
//! `surnia` crate.
//!
//! ```
//! use surnia_owl::{Factory, Notes};
//! use surnia_profile::{Profile, check};
//!
//! let text = "Ontology(SubClassOf(<e:Cow> ObjectAllValuesFrom(<e:eats> <e:Plant>)))";
//! let mut factory = Factory::default();
//! let ontology = surnia_functional::read(text, None, &mut factory, &mut Notes::default())?;
//! let report = check(&ontology, &factory, 10);
//! assert_eq!(report.logic, "ALC");
//! assert_eq!(report.count(Profile::Dl), 3, "nothing is declared");
//! assert!(report.is_logically_in(Profile::Rl) && !report.is_logically_in(Profile::El));
//! # Ok::<(), surnia_diagnostic::Fault>(())
//! ```

mod anonymous;
mod checker;
mod datatypes;
mod entities;
mod flaw;
mod grammar;
mod locality;
mod logic;
mod obstacles;
mod properties;
mod regularity;
mod report;
mod tables;
mod terms;
mod unknown;
mod usage;

use surnia_owl::{Factory, Ontology, Tag};

pub use locality::{Convention, Locality, Modules};
pub use obstacles::{Obstacle, obstacle};
pub use regularity::{Breach, Dependencies};
pub use report::{Profile, Report, Violation};
pub use usage::{Usage, property_name};

/// Checks a merged import closure. It lists up to `most_listed` violations for each profile, and counts them all.
pub fn check(ontology: &Ontology, factory: &Factory, most_listed: usize) -> Report {
    let _span = tracing::info_span!("profile").entered();
    let terms = terms::Terms::new(&factory.dictionary);
    let mut checker = checker::Checker::new(ontology, factory, &terms, most_listed);
    checker.header(&ontology.header);
    tables::declarations(&mut checker, ontology);
    for axiom in &ontology.axioms {
        checker.axiom(axiom.open(factory));
    }
    let anonymous_tables = tables::assertions(&mut checker, &ontology.assertions);
    tables::annotation_assertions(&mut checker, &ontology.annotation_assertions);
    anonymous::check(ontology, &anonymous_tables, factory, &terms, &mut checker.findings);
    let has_unknowns = checker.has_unknowns;
    let mut report = checker.finish();
    report.swrl_rules = ontology.axioms.iter().filter(|axiom| axiom.body.tag() == Tag::DLSafeRule).count() as u64;
    report.depends_on_unknowns = has_unknowns && unknown::matters(ontology, factory, &terms);
    report
}
