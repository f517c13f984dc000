//! The clauses for annotation assertions.

use surnia_owl::{Node, Tag};
use surnia_tables::text;

use super::clause::{Clause, Fit, XREF_ESCAPES, is_word, quoted};
use super::{Style, Writer};
use crate::vocabulary::{CHARACTERISTICS, OBO_IN_OWL, SCOPES, XSD, built_in, is_flag, is_term_flag};

/// The tags that give an axiom in the typedef of a relation, and an annotation in that of a metadata tag.
const LOGICAL_TAGS: [&str; 6] = ["domain", "range", "inverse_of", "transitive_over", "disjoint_from", "equivalent_to"];

impl<'a> Writer<'a> {
    /// Writes an assertion into each stanza of its subject.
    pub(super) fn assertion(&mut self, [property, subject, value]: [Node; 3], annotations: &[Node]) -> Option<Fit> {
        let term = subject.term()?;
        if self.style == Style::Release && self.mergers.contains_key(&term) {
            return None;
        }
        let owners: Vec<Node> = self.names.owners(term).collect();
        let mut best = None;
        for owner in owners {
            let fit = self.annotate(owner, property, value, annotations);
            best = best.into_iter().chain(fit).min();
        }
        best
    }

    fn annotate(&mut self, owner: Node, property: Node, value: Node, annotations: &[Node]) -> Option<Fit> {
        self.stanza(owner)?;
        let tag = self.tag(owner, property);
        if let Some(fit) = tag.and_then(|tag| self.implicit(owner, tag, value, annotations)) {
            self.used_tags.extend(property.term());
            return Some(fit);
        }
        if tag == Some("shorthand") {
            return None;
        }
        let mut remaining = annotations.to_vec();
        let mut clause = match tag.and_then(|tag| self.tagged(owner, tag, value, &mut remaining)) {
            Some(clause) => {
                self.used_tags.extend(property.term());
                clause
            }
            None => {
                remaining = annotations.to_vec();
                self.untagged(owner, property, value)?
            }
        };
        self.push_qualifiers(&mut clause, Vec::new(), &remaining);
        self.use_tags(annotations);
        let fit = clause.fit;
        self.stanza(owner)?.push(clause);
        Some(fit)
    }

    /// The tag for a property. A release also gives it to the property of oboInOwl that is named like it.
    fn tag(&self, owner: Node, property: Node) -> Option<&'a str> {
        if let Some(tag) = self.names.facts.tag(property) {
            return Some(tag);
        }
        let local = self.factory.iri_of(property)?.strip_prefix(OBO_IN_OWL)?;
        let is_inert = owner.tag() == Tag::AnnotationProperty && LOGICAL_TAGS.contains(&local);
        let is_alias = self.style == Style::Release && built_in(local).is_some();
        if is_inert || is_alias { Some(local) } else { None }
    }

    /// The fit of an assertion that needs no clause of its own.
    fn implicit(&self, owner: Node, tag: &str, value: Node, annotations: &[Node]) -> Option<Fit> {
        let is_release = self.style == Style::Release;
        match tag {
            "id" if is_release => Some(Fit::Plain),
            "is_obsolete" if is_release && self.text(value)?.0 == "false" => Some(Fit::Plain),
            "id" | "shorthand" => {
                let (text, fit) = self.text(value)?;
                let has_it = tag == "id" || is_release || self.names.shorthand(owner).is_some();
                if !has_it || self.names.id(owner)? != text {
                    return None;
                }
                Some(if annotations.is_empty() { fit } else { Fit::Partial })
            }
            _ => None,
        }
    }

    /// The clause with a tag of its own, if that can say this. It takes from `annotations` what it has a place for.
    fn tagged(&self, owner: Node, tag: &'a str, value: Node, annotations: &mut Vec<Node>) -> Option<Clause<'a>> {
        let is_typedef = owner.tag() != Tag::Class;
        match tag {
            "name" | "comment" | "created_by" => self.prose(tag, value),
            "namespace" => self.word(tag, value).or_else(|| self.default_namespace_with_spaces(value, annotations)),
            "creation_date" => self.word(tag, value),
            "alt_id" => self.alt_id(owner, value),
            "subset" | "replaced_by" | "consider" => self.reference(tag, value),
            "def" => {
                if self.is_blank(value) {
                    return None;
                }
                let mut clause = self.string(tag, value)?;
                self.push_xrefs(&mut clause, annotations);
                Some(clause)
            }
            "expand_expression_to" | "expand_assertion_to" if is_typedef => {
                let mut clause = self.macro_text(tag, value)?;
                clause.text.push_str(" []");
                Some(clause)
            }
            "xref" => {
                let (id, fit) = self.text(value)?;
                if is_typedef && self.names.is_renaming(owner, id.trim_ascii()) {
                    return None;
                }
                let mut clause = self.xref(&id, XREF_ESCAPES, annotations)?;
                clause.weaken(fit);
                Some(clause)
            }
            _ if SCOPES.contains(&tag) => self.synonym(tag, value, annotations),
            _ if is_term_flag(tag) || is_flag(tag) && is_typedef => self.flag(owner, tag, value),
            _ if is_typedef && (tag == "disjoint_over" || LOGICAL_TAGS.contains(&tag)) => self.word(tag, value),
            _ => None,
        }
    }

    /// A `property_value`, or in a term the `relationship` of a metadata tag.
    fn untagged(&self, owner: Node, property: Node, value: Node) -> Option<Clause<'a>> {
        if self.style == Style::Release && self.names.facts.tag(property).is_some() && self.is_blank(value) {
            return None;
        }
        let mut clause = self.property_value(property, value, |leaf| self.names.word(leaf))?;
        if owner.tag() == Tag::Class && value.tag() == Tag::Iri && self.names.has_stanza(property) {
            clause.tag = "relationship";
        }
        Some(clause)
    }

    fn is_blank(&self, value: Node) -> bool {
        self.text(value).is_some_and(|(text, _)| text.trim_ascii().is_empty())
    }

    /// Only the header can have a namespace with spaces. The clause will be left out as the default.
    fn default_namespace_with_spaces(&self, value: Node, annotations: &[Node]) -> Option<Clause<'a>> {
        let mut clause = self.prose("namespace", value)?;
        clause.text = clause.text.replace(' ', "\\W");
        Some(clause).filter(|clause| annotations.is_empty() && self.default_namespaces.contains(&clause.text))
    }

    /// Reading an `alt_id` makes that id obsolete. In the typedef of a relation it does nothing else.
    fn alt_id(&self, owner: Node, value: Node) -> Option<Clause<'a>> {
        let mut clause = self.word("alt_id", value)?;
        let is_live = |term| self.names.facts.is_logical(term) && !self.names.facts.is_set(term, "is_obsolete");
        if self.style == Style::Exact && self.names.term(&self.text(value)?.0).is_some_and(is_live) {
            return None;
        }
        if owner.tag() == Tag::ObjectProperty {
            clause.weaken(Fit::Plain);
        }
        Some(clause)
    }

    fn synonym(&self, scope: &str, value: Node, annotations: &mut Vec<Node>) -> Option<Clause<'a>> {
        if self.is_blank(value) {
            return None;
        }
        let mut clause = self.string("synonym", value)?;
        clause.text.extend([" ", scope]);
        let kind = self.take_one(annotations, "has_synonym_type", &mut clause, |kind| {
            self.names.word(kind).filter(|id| is_word(id) && !id.contains('['))
        });
        if let Some(kind) = kind {
            clause.text.extend([" ", &kind]);
        }
        self.push_xrefs(&mut clause, annotations);
        Some(clause)
    }

    /// In a release, the macro of `expand_expression_to` has short names in place of IRIs.
    fn macro_text(&self, tag: &'a str, value: Node) -> Option<Clause<'a>> {
        let mut clause = self.string(tag, value)?;
        let (text, _) = self.text(value)?;
        if self.style == Style::Release && tag == "expand_expression_to" && text.contains("<http") {
            clause.text = quoted(&with_short_names(&text));
            clause.weaken(Fit::Partial);
        }
        Some(clause)
    }

    /// A flag, unless reading it would add an axiom or change the kind of the property.
    fn flag(&self, owner: Node, tag: &'a str, value: Node) -> Option<Clause<'a>> {
        let literal = text::literal(self.factory.text(value))?;
        let is_boolean = literal.datatype.strip_prefix(XSD) == Some("boolean");
        let (is_true, fit) = match (&*literal.lexical, is_boolean) {
            (text @ ("true" | "false"), true) => (text == "true", Fit::Exact),
            (text @ ("true" | "false"), false) => (text == "true", Fit::Plain),
            (digit @ ("1" | "0"), true) => (digit == "1", Fit::Plain),
            _ => return None,
        };
        let is_characteristic = CHARACTERISTICS.iter().any(|&(name, _)| name == tag);
        if is_true && owner.tag() == Tag::ObjectProperty && (is_characteristic || tag == "is_metadata_tag") {
            return None;
        }
        Some(Clause { tag, text: is_true.to_string(), fit })
    }
}

/// Replaces each `<http://.../name>` with `name`.
fn with_short_names(text: &str) -> String {
    let mut short = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("<http")
        && let Some((iri, after)) = after.split_once('>')
    {
        short.push_str(before);
        short.extend(iri.rsplit('/').next());
        rest = after;
    }
    short + rest
}
