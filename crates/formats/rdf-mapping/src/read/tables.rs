//! The pass over the graph's tables. One that is all declarations or all assertions is shared and not copied.

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_owl::Tag;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Graph, GraphBuilder, Pair, Pairs, TermId, Triple, pairs};

use super::kinds::{ANNOTATION, DATA, OBJECT, PROPERTY};
use super::{Purpose, Reader, remarks};
use crate::words::Word;

/// The members that are not in `others`, which is the same table if that is all.
fn without(members: &Arc<RoaringBitmap>, others: &RoaringBitmap) -> Arc<RoaringBitmap> {
    if members.is_disjoint(others) { members.clone() } else { Arc::new(&**members - others) }
}

impl Reader<'_> {
    /// Whether a triple with this predicate is an assertion or an annotation. RDF's own, such as `rdf:value`,
    /// carry data, but an unknown name of OWL or RDFS is most likely a misspelt axiom.
    pub(super) fn is_ordinary_property(&self, predicate: TermId) -> bool {
        self.words.predicate(predicate).is_none()
            && self.is_iri(predicate)
            && (self.declared[predicate.index()] & PROPERTY != 0
                || !self.is_reserved(predicate)
                || self.is_of_rdf(predicate)
                || self.purpose == Purpose::Reasoning && self.text(predicate).ends_with("rdf-schema#member>"))
    }

    /// Adds the axiom of a triple without annotations, and tells whether it has one.
    fn plain_axiom(&mut self, triple: Triple) -> bool {
        self.statement(Some(triple), None, |reader| reader.axiom(triple, &[])).is_some()
    }

    pub(super) fn class_tables(&mut self, plain: &Graph) {
        for (&class, members) in &plain.classes {
            let dictionary = &self.builder.factory.dictionary;
            let mut shared = Arc::default();
            if Tag::ENTITIES.iter().any(|entity| entity.1 == class) {
                shared = without(&without(members, dictionary.literals()), dictionary.blanks());
                self.builder.ontology.declarations.add_members(class, shared.clone());
            } else if self.is_iri(class) && self.words.class(class).is_none() {
                shared = without(members, dictionary.literals());
                self.entity(Tag::Class, class);
                self.builder.ontology.assertions.add_members(class, shared.clone());
            }
            if !Arc::ptr_eq(&shared, members) {
                let others = (&**members - &*shared).into_iter();
                let left = others.filter(|&member| !self.plain_axiom([TermId(member), TYPE, class])).collect();
                self.residue.add_members(class, Arc::new(left));
            }
        }
    }

    pub(super) fn property_tables(&mut self, plain: &Graph) {
        let mut left = GraphBuilder::default();
        for (&predicate, table) in &plain.properties {
            let is_ordinary = self.is_ordinary_property(predicate);
            let others = if is_ordinary { self.share(predicate, table) } else { Vec::new() };
            for &(subject, object) in if is_ordinary { &others[..] } else { &table[..] } {
                let triple = [subject, predicate, object];
                if !self.is_held(triple) && !self.plain_axiom(triple) {
                    left.push(triple);
                }
            }
        }
        self.residue.add(&left.finish());
    }

    /// Puts the pairs that fit the predicate's kind into the ontology's table, and gives the others.
    fn share(&mut self, predicate: TermId, table: &Arc<Pairs>) -> Vec<Pair> {
        let (tag, has_literals) = match self.assertion_kinds(predicate) {
            kinds if kinds & OBJECT != 0 => (Tag::ObjectProperty, Some(false)),
            DATA => (Tag::DataProperty, Some(true)),
            ANNOTATION => (Tag::AnnotationProperty, None),
            _ => (Tag::AnnotationProperty, Some(true)),
        };
        let fits = |&(subject, object): &Pair| {
            has_literals.is_none_or(|wanted| self.literals.contains(object) == wanted)
                && !self.aliases.contains(object)
                && !self.literals.contains(subject)
                && !self.holders.contains(subject)
        };
        let (fitting, others) = if table.iter().all(fits) {
            (table.clone(), Vec::new())
        } else {
            let (fitting, others) = table.iter().copied().partition(fits);
            (Arc::new(pairs::sorted(fitting)), others)
        };
        if !fitting.is_empty() {
            self.entity(tag, predicate);
            match tag {
                Tag::AnnotationProperty => self.builder.ontology.annotation_assertions.add_pairs(predicate, fitting),
                _ => self.builder.ontology.assertions.add_pairs(predicate, fitting),
            }
        }
        others
    }

    /// Removes the types that say nothing: `rdf:List` on a cell, and `owl:NamedIndividual` on a blank node.
    pub(super) fn redundant_types(&mut self, unmapped: &mut Graph) {
        for word in [Word::List, Word::NamedIndividual] {
            let class = self.words.term(word);
            let Some(members) = unmapped.classes.remove(&class) else { continue };
            let is_redundant = |&node: &u32| match word {
                Word::List => self.value(TermId(node), Word::First).is_some(),
                _ => self.is_blank(TermId(node)),
            };
            let (redundant, left): (Vec<u32>, Vec<u32>) = members.iter().partition(is_redundant);
            for node in redundant {
                match word {
                    Word::List => self.remark(remarks::OWL_1, class),
                    _ => self.repair(remarks::WRONG_TYPE, TermId(node)),
                }
            }
            unmapped.add_members(class, Arc::new(left.into_iter().collect()));
        }
    }
}
