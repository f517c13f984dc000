//! What people call a term.

use serde_json::{Value, json};
use surnia_sparql::MemoryDataset;
use surnia_tables::text::{self, Kind};
use surnia_tables::vocabulary::{self, *};
use surnia_tables::{TermId, Triple};

const PREFERRED_LABEL: &str = "<http://www.w3.org/2004/02/skos/core#prefLabel>";
/// An expression is cut off after so many parts.
const MOST_PARTS: usize = 40;

/// A term for the page: its N-Triples form, and its name.
pub(super) fn shown(content: &MemoryDataset, term: TermId) -> Value {
    json!({ "term": content.terms.text(term), "name": name(content, term) })
}

/// A label, or else the end of the IRI. A class expression is written in Manchester syntax.
pub(super) fn name(content: &MemoryDataset, term: TermId) -> String {
    Namer { content, parts_left: MOST_PARTS }.name(term)
}

/// The properties that give labels.
pub(super) fn labelling(content: &MemoryDataset) -> impl Iterator<Item = TermId> {
    [LABEL].into_iter().chain(content.find(PREFERRED_LABEL))
}

pub(super) fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/', ':']).find(|part| !part.is_empty()).unwrap_or(iri)
}

struct Namer<'a> {
    content: &'a MemoryDataset,
    parts_left: usize,
}

impl Namer<'_> {
    fn name(&mut self, term: TermId) -> String {
        let text = self.content.terms.text(term);
        self.label(term).unwrap_or_else(|| match (text::iri(text), text::literal(text)) {
            (Some(iri), _) if vocabulary::is_reserved(iri) => vocabulary::abbreviate(text),
            (Some(iri), _) => local_name(iri).to_owned(),
            (_, Some(literal)) => literal.lexical.into_owned(),
            _ => self.expression(term).unwrap_or_else(|| text.chars().take(10).collect()),
        })
    }

    /// A label in English or without a language goes first.
    fn label(&self, term: TermId) -> Option<String> {
        let MemoryDataset { asserted, terms, .. } = self.content;
        let triples =
            labelling(self.content).flat_map(|property| asserted.matching([Some(term), Some(property), None]));
        let labels = triples.filter_map(|[.., label]: Triple| text::literal(terms.text(label)));
        let labels = labels.filter(|label| !label.lexical.trim().is_empty());
        Some(labels.min_by_key(|label| label.language.is_some_and(|tag| !tag.starts_with("en")))?.lexical.into_owned())
    }

    fn value(&self, node: TermId, predicate: TermId) -> Option<TermId> {
        Some(self.content.asserted.matching([Some(node), Some(predicate), None]).next()?[2])
    }

    fn owl(&self, node: TermId, word: &str) -> Option<TermId> {
        self.value(node, self.content.find(&format!("<{}{word}>", PREFIXES[2].1))?)
    }

    fn part(&mut self, term: TermId) -> String {
        let Some(left) = self.parts_left.checked_sub(1) else { return "…".to_owned() };
        self.parts_left = left;
        let name = self.name(term);
        if self.content.terms.kind(term) == Kind::Blank && name.contains(' ') { format!("({name})") } else { name }
    }

    fn list(&mut self, head: TermId, separator: &str) -> String {
        let cells = std::iter::successors(Some(head), |&cell| self.value(cell, REST)).take(self.parts_left + 1);
        let elements: Vec<TermId> = cells.map_while(|cell| self.value(cell, FIRST)).collect();
        Vec::from_iter(elements.into_iter().map(|element| self.part(element))).join(separator)
    }

    fn expression(&mut self, node: TermId) -> Option<String> {
        if let Some(property) = self.value(node, ON_PROPERTY) {
            let (word, value) = [
                ("someValuesFrom", "some"),
                ("allValuesFrom", "only"),
                ("hasValue", "value"),
                ("hasSelf", "Self"),
                ("minCardinality", "min"),
                ("minQualifiedCardinality", "min"),
                ("maxCardinality", "max"),
                ("maxQualifiedCardinality", "max"),
                ("cardinality", "exactly"),
                ("qualifiedCardinality", "exactly"),
            ]
            .into_iter()
            .find_map(|(predicate, word)| Some((word, self.owl(node, predicate)?)))?;
            let filler = self.value(node, ON_CLASS).or_else(|| self.owl(node, "onDataRange"));
            let start = format!("{} {word}", self.part(property));
            let parts = (word != "Self").then_some(value).into_iter().chain(filler);
            return Some(parts.fold(start, |text, part| text + " " + &self.part(part)));
        }
        let lists = [(INTERSECTION_OF, "", " and ", ""), (UNION_OF, "", " or ", ""), (ONE_OF, "{", ", ", "}")];
        for (predicate, open, separator, close) in lists {
            if let Some(head) = self.value(node, predicate) {
                return Some([open, &self.list(head, separator), close].concat());
            }
        }
        match (self.value(node, COMPLEMENT_OF), self.owl(node, "inverseOf")) {
            (Some(class), _) => Some(format!("not {}", self.part(class))),
            (_, Some(property)) => Some(format!("inverse {}", self.part(property))),
            _ => self.value(node, FIRST).map(|_| self.list(node, ", ")),
        }
    }
}
