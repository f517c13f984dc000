//! The clauses for annotation assertions, and the qualifiers for annotations of axioms.

use surnia_model::text;
use surnia_model::vocabulary::DEPRECATED;
use surnia_owl::{Node, Tag};

use super::Writer;
use super::names::{escaped, is_plain, quoted};
use crate::ids::is_preferred;
use crate::vocabulary::*;

/// The usual datatypes of those that the OWL API takes in a `property_value`.
const DATATYPES: [&str; 11] = [
    "string",
    "boolean",
    "integer",
    "decimal",
    "float",
    "double",
    "int",
    "long",
    "nonNegativeInteger",
    "dateTime",
    "anyURI",
];

impl Writer<'_> {
    pub(super) fn assertion(&mut self, property: Node, subject: Node, value: Node, annotations: &[Node]) -> Option<()> {
        let owner = self.names.owner(subject.term()?)?;
        let clause = match self.tagged(owner, property, value, annotations) {
            Some(clause) => {
                self.tags.extend(property.term());
                clause
            }
            None => {
                let is_relation = self.names.is_release && value.tag() == Tag::Iri && self.names.has_stanza(property);
                let text = self.property_value(property, value, annotations, |leaf| self.names.word(leaf))?;
                (if is_relation { "relationship" } else { "property_value" }, text)
            }
        };
        self.use_tags(annotations);
        self.stanza(owner).extend(Some(clause).filter(|(_, text)| !text.is_empty()));
        Some(())
    }

    /// The clause with the property's own tag, if it can say this.
    fn tagged(
        &mut self,
        owner: Node,
        property: Node,
        value: Node,
        annotations: &[Node],
    ) -> Option<(&'static str, String)> {
        let (mut tag, mut rest) = (self.names.tag(property)?, annotations.to_vec());
        let is_typedef = owner.tag() != Tag::Class;
        let is_release = self.names.is_release;
        let text = match tag {
            "id" if is_release => return Some((tag, String::new())),
            "subset" | "replaced_by" | "consider" if is_release && value.tag() == Tag::Literal => {
                self.unquoted(value)?
            }
            "name" | "comment" | "created_by" => self.unquoted(value)?,
            "namespace" | "creation_date" | "alt_id" => self.unquoted(value).filter(|word| !word.contains(' '))?,
            "id" => self
                .names
                .word(owner)
                .filter(|id| rest.is_empty() && self.names.string(value).is_some_and(|own| own == *id))?,
            "shorthand" if rest.is_empty() && self.names.shorthand(owner)? == self.names.string(value)? => {
                String::new()
            }
            "subset" | "replaced_by" | "consider" => self.names.word(value)?,
            "def" | "expand_expression_to" | "expand_assertion_to" if is_typedef || tag == "def" => {
                format!("{} {}", quoted(&self.names.string(value)?), self.xrefs(&mut rest))
            }
            "xref" => {
                let (xref, id) = (self.xref(value)?, self.names.full_id(owner)?);
                let has_name = id.contains(':') && !is_preferred(&xref) || xref == id;
                (!is_typedef || has_name).then_some(())?;
                let label = self.extract(&mut rest, "name", true, |label| self.names.string(label)).pop();
                label.map_or(xref.clone(), |label| format!("{xref} {}", quoted(&label)))
            }
            _ if SCOPES.contains(&tag) => {
                let kind = self.extract(&mut rest, "has_synonym_type", true, |kind| {
                    self.names.word(kind).filter(|id| !id.contains('['))
                });
                let kind = kind.first().map_or(String::new(), |kind| format!(" {kind}"));
                let scope = std::mem::replace(&mut tag, "synonym");
                format!("{} {scope}{kind} {}", quoted(&self.names.string(value)?), self.xrefs(&mut rest))
            }
            _ if is_flag(tag) => {
                let is_true = self.names.boolean(value)?;
                let is_exact = match tag {
                    "is_obsolete" | "is_anonymous" | "builtin" => true,
                    "is_metadata_tag" => is_typedef && is_true == (owner.tag() == Tag::AnnotationProperty),
                    "is_class_level" => is_typedef && rest.is_empty(),
                    "is_cyclic" | "is_anti_symmetric" => is_typedef,
                    _ => is_typedef && !is_true,
                };
                is_exact.then(|| is_true.to_string())?
            }
            _ => return None,
        };
        let clause = text + &self.qualifiers(Vec::new(), &rest)?;
        if tag == "alt_id" && self.imply_merger(owner, value).is_none() && !is_release {
            return None;
        }
        Some((tag, clause))
    }

    /// An `alt_id` says three things of the merged class, so the ontology must have them.
    fn imply_merger(&mut self, owner: Node, id: Node) -> Option<()> {
        let (id, mut iri) =
            (self.names.string(id).filter(|id| id.contains(':') || self.names.is_release)?, String::new());
        (owner.tag() == Tag::Class).then(|| self.names.spaces.expand(&id, &mut iri))?;
        let find = |iri: &str| self.factory.dictionary.find(&format!("<{iri}>"));
        let (merged, truth) = (find(&iri)?, self.factory.dictionary.find(&format!("\"true\"^^<{XSD}boolean>"))?);
        let triples = [
            [merged, DEPRECATED, truth],
            [merged, find(REPLACED_BY)?, owner.term()?],
            [merged, find(OBSOLESCENCE_REASON)?, find(TERMS_MERGED)?],
        ];
        triples.iter().all(|&triple| self.ontology.annotation_assertions.contains(triple)).then_some(())?;
        self.implied.extend(triples);
        triples.iter().for_each(|triple| self.mention(Node::leaf(Tag::AnnotationProperty, triple[1])));
        self.mention(Node::leaf(Tag::Class, merged));
        Some(())
    }

    pub(super) fn unquoted(&self, value: Node) -> Option<String> {
        self.trimmed(value).map(|text| escaped(&text, "!{}"))
    }

    /// A text that is not empty, and has no space at its ends. A release may take that off.
    fn trimmed(&self, value: Node) -> Option<String> {
        let text = self.names.text(value)?;
        let trimmed = text.trim_matches(|char| char <= ' ');
        (!trimmed.is_empty() && (self.names.is_release || trimmed == text)).then(|| trimmed.to_owned())
    }

    fn xref(&self, value: Node) -> Option<String> {
        let text = escaped(&self.trimmed(value)?, "!{}\",]");
        Some(match text.split_once(':').filter(|_| self.names.is_release) {
            Some((prefix, rest)) => format!("{prefix}:{}", rest.replace(':', "\\:")),
            None => text,
        })
    }

    fn xrefs(&self, annotations: &mut Vec<Node>) -> String {
        let mut xrefs = self.extract(annotations, "xref", false, |value| self.xref(value));
        xrefs.sort_unstable();
        if self.names.is_release {
            xrefs.sort_by_cached_key(|xref| xref.replace('\\', "").to_lowercase());
            xrefs.dedup();
            xrefs.iter_mut().for_each(|xref| *xref = xref.replace('[', "\\["));
        }
        format!("[{}]", xrefs.join(", "))
    }

    /// Takes the annotations with a tag's property whose values can be written.
    fn extract<T>(
        &self,
        annotations: &mut Vec<Node>,
        tag: &str,
        only_one: bool,
        write: impl Fn(Node) -> Option<T>,
    ) -> Vec<T> {
        let mut taken = Vec::new();
        annotations.retain(|&annotation| {
            let &[property, value, Node::UNANNOTATED] = self.factory.arguments(annotation) else { return true };
            let is_wanted = self.names.tag(property) == Some(tag) && (!only_one || taken.is_empty());
            is_wanted.then(|| write(value)).flatten().map(|value| taken.push(value)).is_none()
        });
        taken
    }

    pub(super) fn property_value(
        &self,
        property: Node,
        value: Node,
        annotations: &[Node],
        word: impl Fn(Node) -> Option<String>,
    ) -> Option<String> {
        let value = match text::literal(self.factory.text(value)) {
            Some(parts) => {
                let datatype = parts.datatype.strip_prefix(XSD).filter(|name| DATATYPES.contains(name));
                let datatype = match self.names.is_release {
                    true => parts.datatype.strip_prefix(XSD).unwrap_or("string"),
                    false => datatype?,
                };
                format!("{} xsd:{datatype}", quoted(&parts.lexical))
            }
            None => word(value)?,
        };
        Some(format!("{} {value}{}", word(property)?, self.qualifiers(Vec::new(), annotations)?))
    }

    /// The braces after a value. A qualifier holds only a plain string.
    pub(super) fn qualifiers(&self, mut qualifiers: Vec<String>, annotations: &[Node]) -> Option<String> {
        for &annotation in annotations {
            let &[property, value, Node::UNANNOTATED] = self.factory.arguments(annotation) else { return None };
            let is_free = |name: &&str| {
                is_plain(name)
                    && built_in(name).is_none()
                    && !MODIFIERS.contains(name)
                    && !self.names.typedef_ids.contains(*name)
            };
            let iri = self.factory.iri_of(property)?;
            let name = match self.names.tag(property).or(iri.strip_prefix(OBO_IN_OWL).filter(is_free)) {
                Some(name) => name.to_owned(),
                None => self
                    .names
                    .full_id(property)
                    .map(|id| if id.contains(':') || self.names.is_release { id } else { iri.to_owned() })?,
            };
            qualifiers.push(format!("{}={}", escaped(&name, "=,"), quoted(&self.names.text(value)?)));
        }
        qualifiers.sort_unstable();
        Some(if qualifiers.is_empty() { String::new() } else { format!(" {{{}}}", qualifiers.join(", ")) })
    }

    /// Records that annotations were written, each by its tag if it has one.
    pub(super) fn use_tags(&mut self, annotations: &[Node]) {
        let properties = annotations.iter().map(|&annotation| self.factory.arguments(annotation)[0]);
        self.tags.extend(properties.filter(|&property| self.names.tag(property).is_some()).filter_map(Node::term));
    }
}
