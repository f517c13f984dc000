//! Explanations for people, as Markdown or as plain text.

use std::collections::{BTreeSet, HashMap};

use surnia::{Engine, Explanation, Explanations, Justification, Statement, Step};

use super::{Form, Topic};
use crate::markdown;

/// A deeper axiom is indented no further.
const MOST_INDENTED: usize = 8;

struct Page {
    lines: Vec<String>,
    is_markdown: bool,
}

/// The verdict, each claim with its reasons, and the IRIs behind the names.
pub fn lines(found: &Explanations<'_>, topic: Topic, verdict: &str, form: Form) -> Vec<String> {
    let is_markdown = form == Form::Markdown;
    let mut page = Page { lines: vec![verdict.to_owned()], is_markdown };
    if matches!(found.all(), [only] if only.holds != Some(true)) && topic != Topic::Unsatisfiable {
        return page.lines;
    }
    for explanation in found.all() {
        page.explanation(explanation, topic);
    }
    if is_markdown && !found.entities().is_empty() {
        page.heading(2, "Names");
        page.lines.push(String::new());
        let line = |it: &surnia::Entity| format!("- {}: {}", markdown::code(&it.name), markdown::link(it.iri.as_str()));
        page.lines.extend(found.entities().iter().map(line));
    }
    page.lines
}

impl Page {
    fn quoted(&self, text: &str) -> String {
        if self.is_markdown { markdown::code(text) } else { text.to_owned() }
    }

    fn files(&self, sources: &[String]) -> String {
        Vec::from_iter(sources.iter().map(|source| self.quoted(source))).join(", ")
    }

    fn paragraph(&mut self, text: impl Into<String>) {
        self.lines.extend([String::new(), text.into()]);
    }

    fn heading(&mut self, level: usize, text: &str) {
        self.paragraph(if self.is_markdown { format!("{} {text}", "#".repeat(level)) } else { text.to_owned() });
    }

    /// What comes before a list.
    fn lead(&mut self, text: String) {
        self.paragraph(text + ":");
        if self.is_markdown {
            self.lines.push(String::new());
        }
    }

    fn explanation(&mut self, explanation: &Explanation, topic: Topic) {
        let Explanation { claim, holds, needs, justifications, are_all, triple, steps, .. } = explanation;
        let title = match (topic, needs) {
            (Topic::Inconsistency, _) => "The ontology is inconsistent".to_owned(),
            (Topic::Entailment, _) => self.quoted(claim),
            (Topic::Unsatisfiable, None) => format!("{} (root)", self.quoted(claim)),
            (Topic::Unsatisfiable, Some(other)) => format!("{} (needs {})", self.quoted(claim), self.quoted(other)),
        };
        self.heading(2, &title);
        match holds {
            Some(false) => return self.paragraph("This is not entailed."),
            None => return self.paragraph("It is unknown whether this is entailed."),
            Some(true) => {}
        }
        if let Some(Statement { is_asserted: true, sources, .. }) = triple {
            let origin = if sources.is_empty() { String::new() } else { format!(" in {}", self.files(sources)) };
            self.paragraph(format!("This is asserted{origin}."));
        }
        for (justification, number) in justifications.iter().zip(1..) {
            let count = if *are_all { format!(" of {}", justifications.len()) } else { String::new() };
            let is_numbered = *are_all || justifications.len() > 1;
            let name = if is_numbered { format!("Justification {number}{count}") } else { "Justification".to_owned() };
            self.justification(name, justification, topic);
        }
        self.steps(steps, justifications);
    }

    fn justification(&mut self, mut name: String, justification: &Justification, topic: Topic) {
        let Justification { axioms, is_minimal, is_inconsistent, .. } = justification;
        if axioms.is_empty() {
            return self.paragraph("This holds in every ontology, and needs no axiom.");
        }
        let sources: BTreeSet<_> = axioms.iter().map(|axiom| &axiom.sources).collect();
        if sources.len() == 1 && !axioms[0].sources.is_empty() {
            name += &format!(", from {}", self.files(&axioms[0].sources));
        }
        name += if *is_minimal { "" } else { ", which may not be minimal" };
        name += if *is_inconsistent && topic != Topic::Inconsistency { ", by a contradiction" } else { "" };
        self.lead(name);
        for axiom in axioms {
            let indent = 2 * axiom.depth.min(MOST_INDENTED);
            let mark = if self.is_markdown { "- " } else { "  " };
            let names_sources = sources.len() > 1 && !axiom.sources.is_empty();
            let origin = if names_sources { format!(" ({})", self.files(&axiom.sources)) } else { String::new() };
            self.lines.push(format!("{:indent$}{mark}{}{origin}", "", self.quoted(&axiom.text)));
        }
    }

    fn steps(&mut self, steps: &[Step], justifications: &[Justification]) {
        if steps.is_empty() {
            return;
        }
        self.lead("Derivation".to_owned());
        let numbers: HashMap<_, _> = steps.iter().map(|step| &step.conclusion.terms).zip(1..).collect();
        let (margin, mark) = if self.is_markdown { ("", "- ") } else { ("  ", "  ") };
        for (Step { conclusion, engine, rule, premises, conditions, .. }, number) in steps.iter().zip(1..) {
            let reason = match (rule, engine) {
                (Some(rule), _) => format!("by rule {}", self.quoted(rule)),
                (None, Engine::Rl) => "by the rules, in steps that could not be traced".to_owned(),
                (None, Engine::El) => "by the EL engine".to_owned(),
                (None, other) => format!("by the {}", other.name()),
            };
            let ground = if rule.is_none() && !justifications.is_empty() && steps.len() == 1 {
                ", from the justification"
            } else {
                ""
            };
            let start = format!("{margin}{number}. ");
            self.lines.push(format!("{start}{}, {reason}{ground}", self.quoted(&conclusion.text)));
            for premise in premises {
                let origin = match numbers.get(&premise.terms) {
                    Some(number) => format!("step {number}"),
                    None if premise.sources.is_empty() => "asserted".to_owned(),
                    None => self.files(&premise.sources),
                };
                self.lines.push(format!("{:1$}{mark}{2} ({origin})", "", start.len(), self.quoted(&premise.text)));
            }
            for condition in conditions {
                self.lines.push(format!("{:1$}{mark}{2}", "", start.len(), self.quoted(condition)));
            }
        }
    }
}
