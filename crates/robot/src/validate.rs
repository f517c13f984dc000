//! `validate-profile`.

use surnia_functional::Renderer;
use surnia_owl::{AxiomRef, Node, Prefixes, Tag};
use surnia_profile::{Profile, Violation};

use crate::{ImportClosure, Session};

/// The verdict on a profile.
pub struct Validation {
    /// The number of violations.
    pub violations: usize,
    /// A line with the verdict, and one for each violation.
    pub report: String,
}

impl Session {
    /// Checks an ontology and its imports against a profile. Without one it is OWL 2 Full, which holds everything.
    pub fn validate(&mut self, closure: &ImportClosure, profile: Option<Profile>) -> Validation {
        let all = profile.map(|_| surnia_profile::check(&closure.merged(), self.factory(), usize::MAX).violations);
        let all = all.into_iter().flatten().filter(|it| it.profile == Profile::Dl || Some(it.profile) == profile);
        let (tolerated, violations): (Vec<_>, Vec<_>) = all.partition(|it| self.is_tolerated(it, profile));
        if let Some(first) = tolerated.first() {
            let count = tolerated.len();
            let reason = first.reason;
            self.log.warn(format!("{count} departure(s) from OWL 2 DL pass as they do in ROBOT, first: {reason}"));
        }
        let verdict = match violations.len() {
            0 => "[Ontology and imports closure in profile]",
            _ => "Ontology and imports closure NOT in profile. The following violations are present:",
        };
        let mut report = format!("OWL 2 {} Profile Report: {verdict}\n", profile.map_or("Full", Profile::name));
        let renderer = Renderer { factory: self.factory(), prefixes: &Prefixes::new(&Default::default()) };
        for violation in &violations {
            let mut line = violation.reason.to_owned();
            if let Some(culprit) = violation.culprit {
                line.push_str(": ");
                renderer.push_node(&mut line, culprit);
            }
            if let Some((tag, arguments)) = &violation.axiom {
                line.push_str(" [");
                renderer.push_axiom(&mut line, AxiomRef { tag: *tag, arguments, annotations: Node::UNANNOTATED });
                line.push(']');
            }
            report.extend(line.chars().map(|char| if char.is_control() { ' ' } else { char }).chain(['\n']));
        }
        Validation { violations: violations.len(), report }
    }

    /// What the OWL API takes for OWL 2 DL, and OBO releases count on: SWRL rules, any datatype of XML Schema, and any
    /// literal in an annotation.
    fn is_tolerated(&self, violation: &Violation, wanted: Option<Profile>) -> bool {
        let is_of_schema = |iri: &str| iri.starts_with("http://www.w3.org/2001/XMLSchema#");
        violation.profile == Profile::Dl
            && match violation.culprit {
                None => wanted == Some(Profile::Dl) && matches!(violation.axiom, Some((Tag::DLSafeRule, _))),
                Some(part) if part.tag() == Tag::Datatype => self.factory().iri_of(part).is_some_and(is_of_schema),
                Some(part) => part.tag() == Tag::Literal && violation.is_formal,
            }
    }
}
