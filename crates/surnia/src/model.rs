//! A model of an ontology, for people to read.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use surnia_owl::{Node, Tag};
use surnia_reasoner::is_fresh;
use surnia_tables::{TermId, vocabulary};

use crate::{Ontology, Verdict};

/// A model of an ontology. It displays as text, with a paragraph for each element.
///
/// An infinite model is folded where it repeats itself. The links that follow by axioms about properties are left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The elements. The first is the one that shows the point.
    pub elements: Vec<Element>,
}

/// An element of a [`Model`]. All names are as in Manchester syntax, with labels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The named individuals that it is.
    pub individuals: Vec<String>,
    /// The named classes that it is in.
    pub classes: Vec<String>,
    /// Object properties, each with the index of an element.
    pub links: Vec<(String, usize)>,
    /// Data properties, each with a literal.
    pub values: Vec<(String, String)>,
    /// It is blocked: it goes on as a copy of the element with this index does.
    pub blocked_by: Option<usize>,
}

impl Ontology {
    /// A model that bears out a verdict of this ontology: one with an instance of a satisfiable class expression, or
    /// one that breaks the first axiom that is not entailed. It is a model of the ontology as that is now.
    ///
    /// Other verdicts have none. Nor is there one if the search is [cancelled](Self::set_cancellation).
    pub fn model(&mut self, verdict: &Verdict) -> Option<Model> {
        if verdict.answer.is_none() || verdict.source != self.identity {
            return None;
        }
        let claim = verdict.claim.as_ref()?;
        let (found, _) = self.run(|base| base.ask(|solver| solver.counterexample(claim)));
        let found = found?;
        // The witness goes first.
        let index = |number: u32| {
            if number == found.witness { 0 } else { number as usize + usize::from(number < found.witness) }
        };
        let sources = self.base.sources();
        let factory = sources.factory();
        let is_users = |term: TermId| !is_fresh(term, factory) && !factory.dictionary.blanks().contains(term.0);
        let name = |tag, term| is_users(term).then(|| sources.render(Node::leaf(tag, term)));
        let names = |tag, terms: &[TermId]| terms.iter().filter_map(|&term| name(tag, term)).collect();
        let value = |(property, value): &(TermId, String)| {
            Some((name(Tag::DataProperty, *property)?, vocabulary::abbreviate(value)))
        };
        let element = |it: &surnia_reasoner::Element| Element {
            individuals: names(Tag::NamedIndividual, &it.names),
            classes: names(Tag::Class, &it.classes),
            links: Vec::new(),
            values: it.values.iter().filter_map(value).collect(),
            blocked_by: it.blocked_by.map(index),
        };
        let mut elements: Vec<_> = found.elements.iter().map(element).collect();
        elements[..=found.witness as usize].rotate_right(1);
        for link in &found.links {
            if let Some(property) = name(Tag::ObjectProperty, link.property) {
                elements[index(link.from)].links.push((property, index(link.to)));
            }
        }
        Some(Model { elements })
    }
}

impl Model {
    /// The model in Graphviz's DOT language. The first element has a double border, and a blocked one a dashed one.
    pub fn to_dot(&self) -> String {
        let mut dot = String::new();
        self.write_dot(&mut dot).expect("a String accepts every write");
        dot
    }

    fn write_dot(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "digraph model {{\n  node [shape=box];")?;
        for (index, element) in self.elements.iter().enumerate() {
            let values = element.values.iter().map(|(property, value)| format!("{property} {value}"));
            let lines = [self.title(index)].into_iter().chain(element.classes.iter().cloned()).chain(values);
            let border = if index == 0 { ", peripheries=2" } else { "" };
            let style = if element.blocked_by.is_some() { ", style=dashed" } else { "" };
            writeln!(out, "  e{index} [label={}{border}{style}];", quoted(lines))?;
            let mut targets = BTreeMap::<usize, Vec<String>>::new();
            for (property, target) in &element.links {
                targets.entry(*target).or_default().push(property.clone());
            }
            for (target, properties) in targets {
                writeln!(out, "  e{index} -> e{target} [label={}];", quoted(properties))?;
            }
            if let Some(blocker) = element.blocked_by {
                writeln!(out, "  e{index} -> e{blocker} [label=\"blocked by\", style=dashed];")?;
            }
        }
        writeln!(out, "}}")
    }

    fn title(&self, index: usize) -> String {
        match &self.elements[index].individuals[..] {
            [] => format!("_:e{}", index + 1),
            names => names.join(" = "),
        }
    }
}

/// A label of DOT in which nothing but the line breaks has a meaning.
fn quoted(lines: impl IntoIterator<Item = String>) -> String {
    let escaped = |line: String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.into_iter().map(escaped).collect::<Vec<_>>().join("\\n"))
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, Element { classes, links, values, blocked_by, .. }) in self.elements.iter().enumerate() {
            writeln!(f, "{}{}", self.title(index), if index == 0 { " (the example)" } else { "" })?;
            if !classes.is_empty() {
                writeln!(f, "  Types: {}", classes.join(", "))?;
            }
            links.iter().try_for_each(|(property, to)| writeln!(f, "  {property} {}", self.title(*to)))?;
            values.iter().try_for_each(|(property, value)| writeln!(f, "  {property} {value}"))?;
            blocked_by.iter().try_for_each(|&other| writeln!(f, "  blocked: goes on as {} does", self.title(other)))?;
        }
        Ok(())
    }
}
