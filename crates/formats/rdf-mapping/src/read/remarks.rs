//! The warnings about a graph: what was repaired, and what was passed over.

use surnia_tables::vocabulary::abbreviate;
use surnia_tables::{Graph, TermId, Triple};

use super::Reader;

pub(super) const UNDECLARED: &str = "an entity is not declared, and its kind was taken from its use";
pub(super) const UNDECLARED_PREDICATE: &str =
    "a property is not declared and no axiom tells its kind, so it was read as an annotation property";
pub(super) const OUTSIDE_MAP: &str = "a datatype is outside the OWL 2 datatype map, and was kept";
pub(super) const RESERVED: &str = "a name of RDF, RDFS or OWL is used as a class or a property, and was read as one";
pub(super) const LIST_END: &str = "a list ends in another name of RDF than rdf:nil, and was read up to there";
pub(super) const PUNNING: &str = "a name is two kinds of property, or a class and a datatype, and was read by each use";
pub(super) const WRONG_VALUE: &str =
    "an object property has a literal or a data property has none, and the triple was read as an annotation";
pub(super) const OWL_1: &str = "a form of OWL 1 was read as its form in OWL 2";
pub(super) const RDFS: &str = "an rdfs:Class or rdf:Property has no OWL type, and was declared";
pub(super) const PLAIN_LITERAL: &str = "a literal of rdf:PlainLiteral was read as the string that it stands for";
pub(super) const WRONG_TYPE: &str = "a node lacks its rdf:type or has the wrong one, and was read by its other triples";
pub(super) const NAMED_NODE: &str = "a list, restriction or axiom has an IRI in place of a blank node, and was read";
pub(super) const LOOSE_VALUE: &str = "a cardinality or owl:hasSelf has the wrong datatype, and was read by its text";
pub(super) const QUALIFIED: &str = "a cardinality has the wrong predicate for its filler, and was read by the filler";
pub(super) const FEW_OPERANDS: &str = "an axiom or data range has too few operands, and was read as what it means";
pub(super) const NOT_ASSERTED: &str = "an annotated triple is not in the graph itself, and was read as an axiom";
pub(super) const UNUSED: &str = "an expression is in no axiom, says nothing, and was left out";
pub(super) const BROKEN_LIST: &str = "a list is broken or cyclic, and was left out with its axiom";
pub(super) const SHARED_LISTS: &str = "lists share their cells past the limit, and were left out with their axioms";
pub(super) const BROKEN: &str = "an expression is incomplete, cyclic or ill-typed, and was left out with its axiom";
pub(super) const TOO_DEEP: &str = "an expression or annotation is past the limit of nesting or size, and was left out";
pub(super) const IDLE: &str = "a triple maps to no OWL axiom, and has no logical meaning";
pub(super) const MISSPELT: &str = "a word of RDFS or OWL has the wrong namespace or case, so its triple means nothing";
const UNMAPPED: &str = "a triple maps to no OWL axiom";

impl Reader<'_> {
    /// Notes a repair after which the graph still counts as OWL 2 DL.
    pub(super) fn remark(&mut self, kind: &'static str, term: TermId) {
        let dictionary = &self.builder.factory.dictionary;
        self.builder.notes.repair(kind, || (None, abbreviate(dictionary.text(term))));
    }

    /// Notes a repair that the W3C's parsing does not make.
    pub(super) fn repair(&mut self, kind: &'static str, term: TermId) {
        self.is_dl = false;
        self.remark(kind, term);
    }

    /// Notes a loss, and fails the pattern.
    pub(super) fn lose<T>(&mut self, kind: &'static str, term: TermId) -> Option<T> {
        self.is_dl = false;
        let graph = self.graph;
        let dictionary = &self.builder.factory.dictionary;
        // The label of a blank node is not in the user's file, so a triple that leads to it helps to find it.
        let example = || {
            let triple = triple_with_object(graph, term);
            let terms = triple.as_ref().map_or(std::slice::from_ref(&term), |triple| triple);
            Vec::from_iter(terms.iter().map(|&term| abbreviate(dictionary.text(term)))).join(" ")
        };
        self.builder.notes.loss(kind, || (None, example()));
        None
    }

    pub(super) fn remark_on_unmapped(&mut self, unmapped: &Graph) {
        let named = unmapped.triples().find(|triple| self.is_iri(triple[0]));
        let Some(triple) = named.or_else(|| unmapped.triples().next()) else { return };
        let example = triple.map(|term| abbreviate(self.text(term))).join(" ");
        self.is_dl = false;
        self.builder.notes.loss(UNMAPPED, || (None, example));
        if let Some(note) = self.builder.notes.0.iter_mut().find(|note| note.kind == UNMAPPED) {
            note.count += unmapped.len() - 1;
        }
    }
}

fn triple_with_object(graph: &Graph, object: TermId) -> Option<Triple> {
    let mut tables = graph.properties.iter();
    tables.find_map(|(&predicate, pairs)| Some([pairs.iter().find(|pair| pair.1 == object)?.0, predicate, object]))
}
