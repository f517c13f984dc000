//! `validate-profile`.

use surnia_functional::Renderer;
use surnia_owl::{AxiomRef, Node, Prefixes};
use surnia_profile::Profile;

use crate::{Session, Subject};

/// The verdict on a profile.
pub struct Validation {
    /// The number of violations.
    pub violations: usize,
    /// A line with the verdict, and one for each violation.
    pub report: String,
}

impl Session {
    /// Checks an ontology and its imports against a profile. Without one it is OWL 2 Full, which holds everything.
    pub fn validate(&self, subject: &Subject, profile: Option<Profile>) -> Validation {
        let all = profile.map(|_| surnia_profile::check(&subject.merged(), &self.factory, usize::MAX).violations);
        let counts = |own: Profile| own == Profile::Dl || Some(own) == profile;
        let violations: Vec<_> = all.into_iter().flatten().filter(|violation| counts(violation.profile)).collect();
        let verdict = match violations.len() {
            0 => "[Ontology and imports closure in profile]",
            _ => "Ontology and imports closure NOT in profile. The following violations are present:",
        };
        let mut report = format!("OWL 2 {} Profile Report: {verdict}\n", profile.map_or("Full", Profile::name));
        let renderer = Renderer { factory: &self.factory, prefixes: &Prefixes::new(&Default::default()) };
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
}
