//! Entities that were merged into others.
//!
//! An `alt_id` stands for three assertions: the entity is deprecated, it is replaced by the owner of the stanza, and the
//! reason is a merger. The entity then needs no stanza. If it has one all the same, that must say that it is obsolete.

use surnia_owl::{Node, Tag};
use surnia_tables::vocabulary::DEPRECATED;
use surnia_tables::{TermId, text};

use super::clause::{Clause, is_word, unquoted};
use super::{Style, Writer};
use crate::vocabulary::{OBSOLESCENCE_REASON, TERMS_MERGED, XSD};

pub(super) struct Merger {
    entity: Node,
    /// The ids of the stanzas that have the `alt_id`.
    targets: Vec<String>,
}

impl Writer<'_> {
    /// Finds the mergers, and marks their assertions as implied.
    pub(super) fn find_mergers(&mut self) {
        let dictionary = &self.factory.dictionary;
        let assertions = &self.ontology.annotation_assertions;
        let (Some(reason), Some(terms_merged), Some(truth), Some(replaced_by)) = (
            dictionary.find(&format!("<{OBSOLESCENCE_REASON}>")),
            dictionary.find(&format!("<{TERMS_MERGED}>")),
            dictionary.find(&format!("\"true\"^^<{XSD}boolean>")),
            self.names.facts.property("replaced_by"),
        ) else {
            return;
        };
        for &(term, value) in assertions.pairs(reason) {
            if value != terms_merged || !assertions.contains([term, DEPRECATED, truth]) {
                continue;
            }
            let Some(entity) = self.names.owners(term).find(|owner| owner.tag() != Tag::AnnotationProperty) else {
                continue;
            };
            let replacements = self.replacements(entity, term);
            if replacements.is_empty() {
                continue;
            }
            self.implied.extend([[term, DEPRECATED, truth], [term, reason, terms_merged]]);
            self.implied.extend(replacements.iter().map(|&(_, value)| [term, replaced_by, value]));
            for property in [reason, replaced_by] {
                self.mention(Node::leaf(Tag::AnnotationProperty, property));
            }
            self.mention(entity);
            let targets = replacements.into_iter().map(|(id, _)| id).collect();
            self.mergers.insert(term, Merger { entity, targets });
        }
    }

    /// The replacements that name the entity as their alternative id, or else the first. Each comes with its id.
    fn replacements(&self, entity: Node, term: TermId) -> Vec<(String, TermId)> {
        let facts = &self.names.facts;
        let mut all = Vec::new();
        for value in facts.values(term, "replaced_by") {
            if let Some(id) = self.stanza_id(entity.tag(), value) {
                all.push((id, value));
            }
        }
        all.sort_unstable();
        let names_it = |value| facts.texts(value, "alt_id").any(|id| self.names.term(&id) == Some(term));
        if all.len() > 1 && all.iter().any(|&(_, value)| names_it(value)) {
            all.retain(|&(_, value)| names_it(value));
        } else {
            all.truncate(1);
        }
        all
    }

    /// The id of the stanza for a replacement. A release also takes an id that is given as text.
    fn stanza_id(&self, kind: Tag, replacement: TermId) -> Option<String> {
        if let Some(literal) = text::literal(self.factory.dictionary.text(replacement)) {
            return Some(literal.lexical.into_owned()).filter(|id| self.style == Style::Release && is_word(id));
        }
        let target = Node::leaf(kind, replacement);
        if !self.names.has_stanza(target) && self.names.owners(replacement).next().is_some() {
            return None;
        }
        self.names.id(target).map(Into::into)
    }

    /// Adds the clauses that the stanzas still lack.
    pub(super) fn finish_mergers(&mut self) {
        let mergers = std::mem::take(&mut self.mergers);
        for (&term, Merger { entity, targets }) in &mergers {
            let Some(id) = self.names.full_id(*entity).map(|id| unquoted(&id)) else { continue };
            for target in targets {
                let mut clauses = std::mem::take(self.stanzas.of(entity.tag(), target));
                let names_it = |clause: &Clause<'_>| {
                    clause.tag == "alt_id"
                        && (clause.text == id || clause.values().iter().any(|id| self.names.term(id) == Some(term)))
                };
                if !clauses.iter().any(names_it) {
                    clauses.push(Clause::exact("alt_id", &*id));
                }
                *self.stanzas.of(entity.tag(), target) = clauses;
            }
        }
        for Merger { entity, targets } in mergers.into_values() {
            let Some(id) = self.names.id(entity) else { continue };
            let Some(clauses) = self.stanzas.existing(entity.tag(), &id) else { continue };
            if !clauses.iter().any(|clause| clause.tag == "is_obsolete") {
                clauses.push(Clause::exact("is_obsolete", "true"));
            }
            clauses.extend(targets.iter().map(|target| Clause::exact("replaced_by", unquoted(target))));
            self.used_tags.extend(self.names.facts.property("replaced_by"));
        }
    }
}
