//! Justifications in the layout of ROBOT's reports: a nested list for each, and then how often each axiom is used.

use std::collections::BTreeMap;
use std::fmt::Write;

use surnia_manchester::{Names, render_node};
use surnia_owl::{Factory, Node};
use surnia_reasoner::justify::{Goal, Justified};
use surnia_tables::{TermId, text};

pub(crate) struct Markdown<'a> {
    pub factory: &'a Factory,
    /// The literal that names each entity.
    pub labels: &'a BTreeMap<TermId, TermId>,
}

impl Markdown<'_> {
    /// `sources` has each axiom with the IRI of an ontology that states it.
    pub fn report(&self, goals: &[Goal], found: &[Justified], sources: &[(Node, Option<TermId>)]) -> String {
        let mut out = String::new();
        let mut uses = BTreeMap::<Node, usize>::new();
        for (goal, justified) in goals.iter().zip(found) {
            let claim = goal.axioms().first().map_or("Thing SubClassOf Nothing".to_owned(), |&it| self.axiom(it));
            for justification in &justified.justifications {
                let _ = writeln!(out, "## {claim} ##\n");
                for line in &justification.axioms {
                    let _ =
                        writeln!(out, "{}- {}", "  ".repeat(1 + line.depth.min(40) as usize), self.axiom(line.axiom));
                    *uses.entry(line.axiom).or_default() += 1;
                }
                out.push('\n');
            }
        }
        if uses.is_empty() {
            return "No explanations found.\n".to_owned();
        }
        let iri = |source: Option<TermId>| source.and_then(|iri| text::iri(self.factory.dictionary.text(iri)));
        let short = |source| escaped(iri(source).map_or("unnamed", local_name));
        let source_of: BTreeMap<_, _> = sources.iter().rev().copied().collect();
        let line = |(&axiom, &count): (&Node, &usize)| {
            (std::cmp::Reverse(count), self.axiom(axiom), source_of.get(&axiom).copied().flatten())
        };
        let mut lines: Vec<_> = uses.iter().map(line).collect();
        lines.sort_unstable();
        out.push_str("# Axiom Impact\n");
        for group in lines.chunk_by(|a, b| a.0 == b.0) {
            let _ = writeln!(out, "## Axioms used {} times", group[0].0.0);
            for (_, axiom, source) in group {
                let _ = writeln!(out, "- {axiom} [{}]", short(*source));
            }
            out.push('\n');
        }
        out.push_str("# Ontologies used:\n");
        for source in std::collections::BTreeSet::from_iter(lines.iter().map(|line| line.2)) {
            let _ = writeln!(out, "- {} ({})", short(source), destination(iri(source).unwrap_or("no IRI")));
        }
        out
    }

    /// An axiom in Manchester syntax, with a link for each entity.
    fn axiom(&self, axiom: Node) -> String {
        // Without an ontology to name them from, entities are written as IRIs.
        let plain = render_node(axiom, &Names::of(&[], self.factory), self.factory);
        let mut out = String::new();
        let mut rest = &*plain;
        let mut is_quoted = false;
        while let Some(char) = rest.chars().next() {
            let starts_iri =
                char == '<' && !is_quoted && rest[1..].starts_with(|next: char| next.is_ascii_alphabetic());
            if starts_iri && let Some(end) = rest.find('>') {
                out.push_str(&self.link(&rest[..=end], &rest[1..end]));
                rest = &rest[end + 1..];
                continue;
            }
            let length = if char == '\\' { rest.chars().take(2).map(char::len_utf8).sum() } else { char.len_utf8() };
            out.push_str(&escaped(&rest[..length]));
            rest = &rest[length..];
            is_quoted ^= char == '"';
        }
        out
    }

    /// Only a web address becomes a link.
    fn link(&self, term: &str, iri: &str) -> String {
        let label = self.factory.dictionary.find(term).and_then(|term| self.labels.get(&term));
        let label = label.and_then(|&label| text::literal(self.factory.dictionary.text(label)));
        let name = escaped(label.as_ref().map_or(local_name(iri), |label| &label.lexical));
        if iri.starts_with("http://") || iri.starts_with("https://") {
            format!("[{name}]({})", destination(iri))
        } else {
            name
        }
    }
}

fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/']).find(|part| !part.is_empty()).unwrap_or(iri)
}

fn destination(iri: &str) -> String {
    iri.replace('(', "%28").replace(')', "%29").replace('[', "%5B").replace('*', "%2A")
}

/// A text on one line that Markdown shows as it is.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for char in text.chars() {
        if "\\`*_[]<>&~|#!$@".contains(char) {
            out.push('\\');
        }
        out.push(if char.is_control() { ' ' } else { char });
    }
    out
}
