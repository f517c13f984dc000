//! The values of annotations in a clause, and the xref lists and qualifiers for the annotations of its axiom.

use std::borrow::Cow;

use surnia_owl::{Node, Tag};
use surnia_tables::text;

use super::clause::{Clause, Fit, LISTED_XREF_ESCAPES, escaped, is_word, quoted, unquoted};
use super::{Style, Writer};
use crate::ids::is_unencoded;
use crate::vocabulary::{MODIFIERS, OBO_IN_OWL, XSD, built_in, is_owl_datatype};

impl<'a> Writer<'a> {
    /// The text of a literal, or the id of an IRI, and how well a string stands for it.
    pub(super) fn text(&self, value: Node) -> Option<(Cow<'a, str>, Fit)> {
        let term = self.factory.text(value);
        let Some(literal) = text::literal(term) else {
            let id = self.names.full_id(value).map(Cow::into_owned);
            let id = id.or_else(|| self.factory.iri_of(value).map(str::to_owned))?;
            return Some((id.into(), Fit::Plain));
        };
        let fit = match literal.language {
            Some(language) if language.split('-').next() != Some("en") => Fit::Foreign,
            _ if term.ends_with('"') => Fit::Exact,
            _ => Fit::Plain,
        };
        Some((literal.lexical, fit))
    }

    /// A clause whose value runs to the end of the line.
    pub(super) fn prose(&self, tag: &'a str, value: Node) -> Option<Clause<'a>> {
        let (text, fit) = self.text(value)?;
        if text.trim_ascii().is_empty() {
            return None;
        }
        let written = if tag == "comment" { escaped(&text, "!{}") } else { unquoted(&text) };
        let mut clause = Clause { tag, text: written, fit };
        if text.trim_ascii() != text {
            clause.weaken(Fit::Plain);
        }
        Some(clause)
    }

    /// A clause whose value is one word that is read as a string.
    pub(super) fn word(&self, tag: &'a str, value: Node) -> Option<Clause<'a>> {
        let (text, _) = self.text(value)?;
        if is_word(text.trim_matches(' ')) { self.prose(tag, value) } else { None }
    }

    /// A clause whose value is read as an IRI.
    pub(super) fn reference(&self, tag: &'a str, value: Node) -> Option<Clause<'a>> {
        if value.tag() != Tag::Literal {
            return Some(Clause::exact(tag, self.names.word(value)?));
        }
        let mut clause = self.word(tag, value)?;
        clause.weaken(Fit::Plain);
        Some(clause)
    }

    pub(super) fn string(&self, tag: &'a str, value: Node) -> Option<Clause<'a>> {
        let (text, fit) = self.text(value)?;
        Some(Clause { tag, text: quoted(&text), fit })
    }

    /// A `property_value`, where `word` gives the ids. The OWL API refuses a datatype that OWL 2 does not have.
    pub(super) fn property_value(
        &self,
        property: Node,
        value: Node,
        word: impl Fn(Node) -> Option<String>,
    ) -> Option<Clause<'a>> {
        let property = word(property)?;
        let Some(literal) = text::literal(self.factory.text(value)) else {
            return Some(Clause::exact("property_value", format!("{property} {}", word(value)?)));
        };
        let (datatype, fit) = match literal.datatype.strip_prefix(XSD) {
            _ if literal.language.is_some() => ("xsd:string".to_owned(), Fit::Plain),
            _ if !is_owl_datatype(literal.datatype) => return None,
            Some(name) => (format!("xsd:{name}"), Fit::Exact),
            None => (literal.datatype.to_owned(), Fit::Exact),
        };
        let text = format!("{property} {} {datatype}", quoted(&literal.lexical));
        Some(Clause { tag: "property_value", text, fit })
    }

    /// An xref with the description that a label among `annotations` gives it. That label is taken.
    pub(super) fn xref(&self, id: &str, special: &str, annotations: &mut Vec<Node>) -> Option<Clause<'a>> {
        let trimmed = id.trim_ascii();
        let text = match trimmed.split_once(':') {
            _ if trimmed.is_empty() => return None,
            Some((prefix, local)) if !prefix.is_empty() => {
                format!("{}:{}", escaped(prefix, special), escaped(local, special))
            }
            _ => escaped(trimmed, special),
        };
        let mut clause = Clause::exact("xref", text);
        if trimmed != id {
            clause.weaken(Fit::Plain);
        }
        let label = self.take_one(annotations, "name", &mut clause, |label| {
            if label.tag() == Tag::Literal { self.text(label) } else { None }
        });
        if let Some((description, fit)) = label {
            if description.trim_ascii() != description || description.is_empty() {
                clause.weaken(Fit::Plain);
            }
            if !description.trim_ascii().is_empty() {
                clause.text.extend([" ", &quoted(description.trim_ascii())]);
            }
            clause.weaken(fit);
        }
        Some(clause)
    }

    /// Takes the first annotation with a tag's property whose value `write` accepts, to be written in `clause`.
    pub(super) fn take_one<T>(
        &self,
        annotations: &mut Vec<Node>,
        tag: &str,
        clause: &mut Clause<'_>,
        write: impl Fn(Node) -> Option<T>,
    ) -> Option<T> {
        for position in 0..annotations.len() {
            let &[property, value, inner] = self.factory.arguments(annotations[position]) else { continue };
            if self.names.facts.tag(property) == Some(tag)
                && let Some(written) = write(value)
            {
                annotations.remove(position);
                if inner != Node::UNANNOTATED {
                    clause.weaken(Fit::Partial);
                }
                return Some(written);
            }
        }
        None
    }

    /// Takes the xrefs among `annotations`, and appends them as a list.
    pub(super) fn push_xrefs(&self, clause: &mut Clause<'_>, annotations: &mut Vec<Node>) {
        let mut xrefs = Vec::new();
        annotations.retain(|&annotation| match self.listed_xref(annotation) {
            Some(xref) => {
                clause.weaken(xref.fit);
                xrefs.push(xref.text);
                false
            }
            None => true,
        });
        if xrefs.len() > 1 {
            xrefs.sort_by_cached_key(|xref| (xref.replace('\\', "").to_lowercase(), xref.clone()));
            xrefs.dedup();
        }
        clause.text.extend([" [", &xrefs.join(", "), "]"]);
    }

    fn listed_xref(&self, annotation: Node) -> Option<Clause<'a>> {
        let &[property, value, inner] = self.factory.arguments(annotation) else { return None };
        if self.names.facts.tag(property) != Some("xref") {
            return None;
        }
        let (id, fit) = match self.factory.iri_of(value) {
            Some(iri) => (iri.into(), Fit::Plain),
            None => self.text(value)?,
        };
        let mut inner = self.factory.arguments(inner).to_vec();
        let mut xref = self.xref(&id, LISTED_XREF_ESCAPES, &mut inner)?;
        xref.weaken(if inner.is_empty() { fit } else { Fit::Partial });
        Some(xref)
    }

    /// Appends the braces with some modifiers and the annotations.
    pub(super) fn push_qualifiers(&self, clause: &mut Clause<'_>, modifiers: Vec<String>, annotations: &[Node]) {
        let mut qualifiers = modifiers;
        for &annotation in annotations {
            let &[property, value, inner] = self.factory.arguments(annotation) else { continue };
            let (Some(name), Some((text, fit))) = (self.qualifier_name(property), self.text(value)) else {
                clause.weaken(Fit::Partial);
                continue;
            };
            clause.weaken(if inner == Node::UNANNOTATED { fit } else { Fit::Partial });
            qualifiers.push(format!("{}={}", escaped(&name, "=,{}\""), quoted(&text)));
        }
        if !qualifiers.is_empty() {
            qualifiers.sort_unstable();
            qualifiers.dedup();
            clause.text.extend([" {", &qualifiers.join(", "), "}"]);
        }
    }

    /// A name without a prefix is read in the namespace of oboInOwl, unless it is a modifier.
    fn qualifier_name(&self, property: Node) -> Option<Cow<'_, str>> {
        if let Some(tag) = self.names.facts.tag(property).or_else(|| self.custom_tag(property)) {
            return Some(tag.into());
        }
        let iri = self.factory.iri_of(property)?;
        if self.style == Style::Release
            && let Some(local) = iri.strip_prefix(OBO_IN_OWL)
        {
            return if is_word(local) && !MODIFIERS.contains(&local) { Some(local.into()) } else { None };
        }
        let id = self.names.full_id(property)?;
        let is_customary = self.style == Style::Release && !MODIFIERS.contains(&&*id);
        Some(if id.contains(':') || is_customary { id } else { iri.into() })
    }

    /// The tag that is read as this property, for one of oboInOwl that is not built in.
    pub(super) fn custom_tag(&self, property: Node) -> Option<&'a str> {
        let local = self.factory.iri_of(property)?.strip_prefix(OBO_IN_OWL)?;
        let is_taken = built_in(local).is_some() || MODIFIERS.contains(&local) || self.names.relation(local).is_some();
        Some(local).filter(|local| !local.is_empty() && local.bytes().all(is_unencoded) && !is_taken)
    }
}
