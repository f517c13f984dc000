//! Profiles and logics of ontologies in functional syntax.

mod dl;
mod engines;
mod grammars;
mod modules;
mod reports;

use surnia_owl::{Factory, Notes, Ontology};
use surnia_profile::{Profile, Report, check};

const DECLARATIONS: &str = "
    Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C))
    Declaration(ObjectProperty(:p)) Declaration(ObjectProperty(:q)) Declaration(ObjectProperty(:r))
    Declaration(ObjectProperty(:s)) Declaration(DataProperty(:d)) Declaration(DataProperty(:e))
    Declaration(Annotation(:note \"annotated\") AnnotationProperty(:note))";

/// An ontology with some entities declared. The text may start with a header.
fn read(axioms: &str) -> (Ontology, Factory) {
    let text = format!("Prefix(:=<e:>) Ontology({axioms} {DECLARATIONS})");
    let mut factory = Factory::default();
    let ontology = surnia_functional::read(&text, None, &mut factory, &mut Notes::default());
    (ontology.unwrap_or_else(|error| panic!("{axioms}: {error}")), factory)
}

fn report(axioms: &str) -> Report {
    let (ontology, factory) = read(axioms);
    check(&ontology, &factory, 100)
}

/// Checks lines of the form `EL ql DL | axioms`. A profile is in lower case if only formal violations keep from it.
fn assert_profiles(cases: &str) {
    for (expected, axioms) in cases.trim().lines().map(|line| line.split_once('|').unwrap()) {
        let report = report(axioms);
        let name = |one: Profile| if report.is_in(one) { one.name().to_owned() } else { one.name().to_lowercase() };
        let found: Vec<_> = Profile::ALL.into_iter().filter(|&one| report.is_logically_in(one)).map(name).collect();
        assert_eq!(found, Vec::from_iter(expected.split_whitespace()), "{axioms}\n{report:#?}");
    }
}

/// Checks lines of the form `part of the reason | axioms`. Each has that one violation of DL, or none without a reason.
fn assert_dl(cases: &str) {
    for (expected, axioms) in cases.trim().lines().map(|line| line.split_once('|').unwrap()) {
        let report = report(axioms);
        let expected = expected.trim();
        assert_eq!(report.count(Profile::Dl), u64::from(!expected.is_empty()), "{axioms}\n{report:#?}");
        for violation in report.violations.iter().filter(|violation| violation.profile == Profile::Dl) {
            assert!(violation.reason.contains(expected), "{axioms}\n{violation:#?}");
        }
    }
}
