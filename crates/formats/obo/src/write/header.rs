//! The clauses of the header.

use surnia_owl::{Node, Tag};
use surnia_tables::{TermId, text};

use super::clause::{Clause, Fit, escaped, quoted, unquoted};
use super::{Style, Writer};
use crate::ids::{data_version, is_scheme, version_iri};
use crate::vocabulary::{SCOPES, VIEW_RELATION, padded_date};

/// The tags that are not read as an annotation with their text.
const STRUCTURAL_TAGS: [&str; 10] = [
    "ontology",
    "import",
    "idspace",
    "owl-axioms",
    "property_value",
    "subsetdef",
    "synonymtypedef",
    "remark",
    "id",
    "shorthand",
];

impl<'a> Writer<'a> {
    /// Writes the definition of a subset or a synonym type, with its description and its scope.
    pub(super) fn subproperty(&mut self, sub: Node, parent: Node, annotations: &[Node]) -> Option<Fit> {
        let facts = &self.names.facts;
        let term = sub.term()?;
        let tag = facts.tag(parent)?;
        let describing = match tag {
            "subsetdef" => "comment",
            "synonymtypedef" => "name",
            _ => return None,
        };
        let mut clause = Clause::exact(tag, self.header_word(sub)?);
        let mut implied = Vec::new();

        let literal = |value| Some((self.text(Node::leaf(Tag::Literal, value))?, value));
        let is_literal = |&value: &TermId| self.factory.dictionary.literals().contains(value.0);
        let descriptions = facts.values(term, describing).filter(is_literal).filter_map(literal);
        match descriptions.min_by_key(|((text, fit), _)| (*fit, text.clone())) {
            Some(((text, fit), value)) => {
                clause.text.extend([" ", &quoted(&text)]);
                if self.style.accepts(fit) {
                    implied.push([term, facts.property(describing)?, value]);
                }
            }
            None => clause.text.push_str(" \"\""),
        }
        let keyword = |value| facts.tag(Node::leaf(Tag::Iri, value)).filter(|tag| SCOPES.contains(tag));
        if tag == "synonymtypedef"
            && let Some((keyword, scope)) = facts.values(term, "scope").find_map(|it| Some((keyword(it)?, it)))
        {
            clause.text.extend([" ", keyword]);
            implied.push([term, facts.property("scope")?, scope]);
            self.used_tags.insert(scope);
        }
        self.push_qualifiers(&mut clause, Vec::new(), annotations);
        self.used_tags.extend(implied.iter().map(|triple| triple[1]).chain(parent.term()));
        self.implied.extend(implied);
        self.use_tags(annotations);
        let fit = clause.fit;
        self.header.push(clause);
        Some(fit)
    }

    /// An id without an `idspace`, since the OWL API may read the header before it knows them.
    fn header_word(&self, leaf: Node) -> Option<String> {
        let id = self.names.id(leaf)?;
        let has_idspace = id.split_once(':').is_some_and(|(prefix, _)| self.names.spaces.declared.contains_key(prefix));
        if self.style == Style::Release || !has_idspace {
            return Some(unquoted(&id));
        }
        let iri = self.factory.iri_of(leaf)?;
        if iri.split(':').next().is_some_and(is_scheme) { Some(unquoted(iri)) } else { None }
    }

    pub(super) fn ontology_annotation(&mut self, annotation: Node) -> Option<Fit> {
        let &[property, value, annotations] = self.factory.arguments(annotation) else { return None };
        let annotations = self.factory.arguments(annotations);
        let tag = self.header_tag(property);
        if tag == Some("format-version") && self.style == Style::Release {
            self.used_tags.extend(property.term());
            return Some(Fit::Plain);
        }
        // The OWL API would apply it as a `property_value` too.
        if tag == Some(VIEW_RELATION) && self.view.is_none() {
            return None;
        }
        let is_readable = |clause: &Clause<'_>| {
            clause.tag != "date" || annotations.is_empty() && padded_date(&clause.text).as_ref() == Some(&clause.text)
        };
        let mut clause = match tag.and_then(|tag| self.prose(tag, value)).filter(is_readable) {
            Some(clause) => {
                if clause.tag == "default-namespace" {
                    self.default_namespaces.push(clause.text.replace(' ', "\\W"));
                }
                self.used_tags.extend(property.term());
                clause
            }
            None => self.property_value(property, value, |leaf| self.header_word(leaf))?,
        };
        self.push_qualifiers(&mut clause, Vec::new(), annotations);
        self.use_tags(annotations);
        let fit = clause.fit;
        self.header.push(clause);
        Some(fit)
    }

    /// A release has a `property_value` in place of a tag that OBO does not define.
    fn header_tag(&self, property: Node) -> Option<&'a str> {
        let tag = match (self.names.facts.tag(property), self.custom_tag(property)) {
            (Some("comment"), _) => return Some("remark"),
            (Some(tag), _) => tag,
            (_, Some("data-version")) if self.names.ontology_id.is_some() => return None,
            (_, Some("remark")) if self.style == Style::Release => return Some("remark"),
            (_, Some(tag)) if self.style == Style::Exact || tag == "data-version" => tag,
            _ => return None,
        };
        Some(tag).filter(|tag| !STRUCTURAL_TAGS.contains(tag) && !SCOPES.contains(tag))
    }

    /// The `logical-definition-view-relation`, which a reader puts around each definition. So it can be written only if
    /// each definition has it.
    pub(super) fn find_view(&self) -> Option<Node> {
        let annotations = self.ontology.header.annotations.iter().map(|&it| self.factory.arguments(it));
        let mut views = annotations.filter(|parts| self.names.facts.tag(parts[0]) == Some(VIEW_RELATION));
        let (id, _) = self.text(views.next()?[1])?;
        if views.next().is_some() {
            return None;
        }
        let view = Node::leaf(Tag::ObjectProperty, self.names.relation(&id).or_else(|| self.names.term(&id))?);
        let mut definitions = self.ontology.axioms.iter().map(|axiom| self.factory.open(axiom.body));
        let has_it = |(tag, operands)| !is_definition(tag, operands) || self.without_view(view, operands).is_some();
        if definitions.all(has_it) { Some(view) } else { None }
    }

    /// The operands of a definition as they are before a reader applies the view.
    pub(super) fn without_view(&self, view: Node, operands: &[Node]) -> Option<Vec<Node>> {
        let inner = |&operand: &Node| match self.factory.open(operand) {
            (Tag::Class, _) => Some(operand),
            (Tag::ObjectSomeValuesFrom, &[property, filler]) if property == view && filler.tag() != Tag::Class => {
                Some(filler)
            }
            _ => None,
        };
        operands.iter().map(inner).collect()
    }

    pub(super) fn finish_header(&mut self) {
        let is_release = self.style == Style::Release;
        if !self.header.iter().any(|clause| clause.tag == "format-version") {
            self.header.push(Clause::exact("format-version", if is_release { "1.2" } else { "1.4" }));
        }
        for (prefix, namespace) in &self.names.spaces.declared {
            self.header.push(Clause::exact("idspace", format!("{} {} ", unquoted(prefix), unquoted(namespace))));
        }
        let header = &self.ontology.header;
        let iri = |term| text::iri(self.factory.dictionary.text(term)).unwrap_or_default();
        self.header.extend(header.imports.iter().map(|&import| Clause::exact("import", unquoted(iri(import)))));

        let mut name = String::new();
        if let (Some(id), Some(ontology)) = (self.names.ontology_id, header.iri) {
            self.header.push(Clause::exact("ontology", unquoted(id)));
            if let Some(version) = header.version.map(iri) {
                let short = data_version(id, version);
                if version_iri(id, &short) != version && !is_release {
                    name = format!("<{}> <{version}>", iri(ontology));
                }
                if !short.is_empty() {
                    self.header.push(Clause::exact("data-version", unquoted(&short)));
                }
            }
        }
        if !self.owl_axioms.is_empty() || !name.is_empty() {
            let mut document = String::new();
            for (prefix, namespace) in self.renderer.prefixes.iter() {
                document.push_str(&format!("Prefix({prefix}:=<{namespace}>)\n"));
            }
            document.push_str(&format!("\nOntology({name}\n{})", self.owl_axioms));
            self.header.push(Clause::exact("owl-axioms", escaped(&document, "!{}\"")));
        }
    }
}

/// Whether a view applies to an axiom.
pub(super) fn is_definition(tag: Tag, operands: &[Node]) -> bool {
    tag == Tag::EquivalentClasses && operands.iter().filter(|operand| operand.tag() == Tag::Class).count() == 1
}
