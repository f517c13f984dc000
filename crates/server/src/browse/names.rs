//! What people call a term.

use serde_json::{Value, json};
use surnia::oxigraph::model::{Literal, Term};
use surnia::{InternedTerm, Scope, Snapshot};

use super::vocabulary::{self, Property};

const PREFERRED_LABEL: &str = "<http://www.w3.org/2004/02/skos/core#prefLabel>";
/// An expression is cut off after so many parts.
const MAX_PARTS: usize = 40;
/// So much of the label of a blank node is shown, if it is no expression.
const BLANK_NODE_CHARS: usize = 10;

/// The predicate of each kind of restriction, with its keyword in Manchester syntax.
const RESTRICTIONS: [(&str, &str); 10] = [
    ("owl:someValuesFrom", "some"),
    ("owl:allValuesFrom", "only"),
    ("owl:hasValue", "value"),
    ("owl:hasSelf", "Self"),
    ("owl:minCardinality", "min"),
    ("owl:minQualifiedCardinality", "min"),
    ("owl:maxCardinality", "max"),
    ("owl:maxQualifiedCardinality", "max"),
    ("owl:cardinality", "exactly"),
    ("owl:qualifiedCardinality", "exactly"),
];

pub(super) fn literal(term: InternedTerm<'_>) -> Option<Literal> {
    term.to_term().try_into().ok()
}

pub(super) fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/', ':']).find(|part| !part.is_empty()).unwrap_or(iri)
}

/// The names of the terms of a snapshot.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    snapshot: &'a Snapshot,
    /// The properties that give labels.
    pub labels: [Property<'a>; 2],
}

impl<'a> Names<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let label = Property::named(snapshot, "rdfs:label", Scope::Asserted);
        let preferred_label = Property::new(snapshot, snapshot.find(PREFERRED_LABEL), Scope::Asserted);
        Self { snapshot, labels: [label, preferred_label] }
    }

    /// A term for the page: its N-Triples form, and its name.
    pub fn to_json(self, term: InternedTerm<'a>) -> Value {
        json!({ "term": term.as_str(), "name": self.name(term) })
    }

    /// A label, or else the end of the IRI. A class expression is written in Manchester syntax.
    pub fn name(self, term: InternedTerm<'a>) -> String {
        Renderer { names: self, parts_left: MAX_PARTS }.name(term)
    }

    /// A label in English or without a language goes first.
    fn label(self, term: InternedTerm<'a>) -> Option<String> {
        let labels = self.labels.into_iter().flat_map(|property| property.objects(term)).filter_map(literal);
        let labels = labels.filter(|label| !label.value().trim().is_empty());
        let best = labels.min_by_key(|label| label.language().is_some_and(|tag| !tag.starts_with("en")))?;
        Some(best.value().to_owned())
    }
}

/// Renders one name. Its budget of parts also ends a cycle of blank nodes.
struct Renderer<'a> {
    names: Names<'a>,
    parts_left: usize,
}

impl<'a> Renderer<'a> {
    fn name(&mut self, term: InternedTerm<'a>) -> String {
        if let Some(label) = self.names.label(term) {
            return label;
        }
        match term.to_term() {
            Term::NamedNode(iri) => match vocabulary::reserved(iri.as_str()) {
                Some((prefix, local)) => format!("{prefix}:{local}"),
                None => local_name(iri.as_str()).to_owned(),
            },
            Term::Literal(literal) => literal.value().to_owned(),
            _ => self.expression(term).unwrap_or_else(|| term.as_str().chars().take(BLANK_NODE_CHARS).collect()),
        }
    }

    fn value(&self, node: InternedTerm<'a>, predicate: &str) -> Option<InternedTerm<'a>> {
        Property::named(self.names.snapshot, predicate, Scope::Asserted).objects(node).next()
    }

    fn part(&mut self, term: InternedTerm<'a>) -> String {
        if self.parts_left == 0 {
            return "…".to_owned();
        }
        self.parts_left -= 1;
        let name = self.name(term);
        if term.to_term().is_blank_node() && name.contains(' ') { format!("({name})") } else { name }
    }

    fn list(&mut self, head: InternedTerm<'a>, separator: &str) -> String {
        let cells = std::iter::successors(Some(head), |&cell| self.value(cell, "rdf:rest")).take(self.parts_left + 1);
        let elements: Vec<_> = cells.map_while(|cell| self.value(cell, "rdf:first")).collect();
        Vec::from_iter(elements.into_iter().map(|element| self.part(element))).join(separator)
    }

    fn expression(&mut self, node: InternedTerm<'a>) -> Option<String> {
        if let Some(property) = self.value(node, "owl:onProperty") {
            return self.restriction(node, property);
        }
        if let Some(head) = self.value(node, "owl:intersectionOf") {
            return Some(self.list(head, " and "));
        }
        if let Some(head) = self.value(node, "owl:unionOf") {
            return Some(self.list(head, " or "));
        }
        if let Some(head) = self.value(node, "owl:oneOf") {
            return Some(format!("{{{}}}", self.list(head, ", ")));
        }
        if let Some(class) = self.value(node, "owl:complementOf") {
            return Some(format!("not {}", self.part(class)));
        }
        if let Some(property) = self.value(node, "owl:inverseOf") {
            return Some(format!("inverse {}", self.part(property)));
        }
        if self.value(node, "rdf:first").is_some() {
            return Some(self.list(node, ", "));
        }
        None
    }

    fn restriction(&mut self, node: InternedTerm<'a>, property: InternedTerm<'a>) -> Option<String> {
        let (keyword, value) =
            RESTRICTIONS.into_iter().find_map(|(predicate, keyword)| Some((keyword, self.value(node, predicate)?)))?;
        let mut words = vec![self.part(property), keyword.to_owned()];
        if keyword != "Self" {
            words.push(self.part(value));
        }
        if let Some(filler) = self.value(node, "owl:onClass").or_else(|| self.value(node, "owl:onDataRange")) {
            words.push(self.part(filler));
        }
        Some(words.join(" "))
    }
}
