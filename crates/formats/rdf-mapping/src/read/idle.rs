//! The triples that map to no axiom and can carry no meaning, so that reasoning loses nothing without them.
//!
//! Most are parts of a list or an expression that no axiom has. Where an axiom does have one that is broken, that
//! axiom's own triple is unmapped too, and is not idle.

use roaring::RoaringBitmap;
use surnia_tables::vocabulary::abbreviate;
use surnia_tables::{Graph, TermId, Triple, bitmap, text};

use super::kinds::ANNOTATION;
use super::untyped::LOGICAL;
use super::{Reader, remarks};
use crate::words::{FACETS, OWL, Word, resembles_a_word};

impl Reader<'_> {
    /// The unmapped triples that may mean something. The others get a note.
    pub(super) fn without_idle(&mut self, unmapped: &Graph, used: &Graph) -> Graph {
        if unmapped.is_empty() {
            return Graph::default();
        }
        let subjects = used.properties.values().flat_map(|pairs| pairs.iter().map(|pair| pair.0.0));
        let parts = bitmap(subjects.collect()) & self.builder.factory.dictionary.blanks();
        let (idle, meaningful): (Vec<Triple>, Vec<Triple>) =
            unmapped.triples().partition(|&triple| self.is_idle(triple, &parts));
        for triple in idle {
            let dictionary = &self.builder.factory.dictionary;
            let example = || (None, triple.map(|term| abbreviate(dictionary.text(term))).join(" "));
            let is_misspelt = self.words.predicate(triple[1]).is_none() && self.resembles_a_word(triple[1]);
            self.builder.notes.repair(if is_misspelt { remarks::MISSPELT } else { remarks::IDLE }, example);
        }
        meaningful.into_iter().collect()
    }

    /// `parts` are the blank nodes that were read as parts of something. A further triple may be a second definition.
    fn is_idle(&self, [subject, predicate, object]: Triple, parts: &RoaringBitmap) -> bool {
        use Word::*;
        let is_part = parts.contains(subject.0);
        let is_annotation = |property: TermId| self.property_kinds(property) == ANNOTATION;
        let Some(word) = self.words.predicate(predicate) else {
            return self.is_ordinary_property(predicate) || !is_part && !self.may_be_of_a_draft(predicate, object);
        };
        match word {
            Type => self.literals.contains(object) || self.words.class(object).is_some_and(|class| class != Imp),
            First | Rest => self.kinds(predicate) & LOGICAL == 0,
            Imports | VersionIri | AnnotatedSource | AnnotatedProperty | AnnotatedTarget => true,
            ClassPredicate | RangePredicate | PropertyPredicate | BuiltinPredicate | Argument1 | Argument2
            | Arguments => !is_part,
            Domain | Range => is_annotation(subject),
            PropertyDisjointWith => is_annotation(subject) || is_annotation(object),
            IntersectionOf | UnionOf | ComplementOf | OneOf | DatatypeComplementOf | OnDatatype | WithRestrictions
            | InverseOf => self.is_blank(subject) && !is_part,
            OnProperty
            | OnProperties
            | OnClass
            | OnDataRange
            | SomeValuesFrom
            | AllValuesFrom
            | HasValue
            | HasSelf
            | MinCardinality
            | MaxCardinality
            | Cardinality
            | MinQualifiedCardinality
            | MaxQualifiedCardinality
            | QualifiedCardinality => {
                let has_property = self.value(subject, OnProperty).or(self.value(subject, OnProperties)).is_some();
                if self.is_blank(subject) { !is_part } else { !has_property }
            }
            _ => FACETS.contains(&word) && !is_part,
        }
    }

    /// Whether a triple with an unknown name of OWL as its predicate may be an axiom, as in the drafts of OWL 2.
    fn may_be_of_a_draft(&self, predicate: TermId, object: TermId) -> bool {
        let is_of_owl = text::iri(self.text(predicate)).is_some_and(|iri| iri.starts_with(OWL));
        is_of_owl && !self.literals.contains(object) && !self.resembles_a_word(predicate)
    }

    fn resembles_a_word(&self, predicate: TermId) -> bool {
        text::iri(self.text(predicate)).is_some_and(resembles_a_word)
    }
}
