//! The clauses of the header.

use surnia_model::text;
use surnia_owl::{Node, Tag};

use super::Writer;
use super::names::{escaped, quoted};
use crate::ids::version_iri;
use crate::vocabulary::{OBO, SCOPES, padded_date};

impl Writer<'_> {
    /// Writes the definition of a subset or a synonym type, with its description and its scope.
    pub(super) fn subproperty(&mut self, sub: Node, parent: Node, annotations: &[Node]) -> Option<()> {
        let (tag, term) = (self.names.tag(parent)?, sub.term()?);
        let describing = match tag {
            "subsetdef" => "comment",
            "synonymtypedef" => "name",
            _ => return None,
        };
        let is_writable = |(_, text): &(Node, std::borrow::Cow<'_, str>)| !text.contains('\r');
        let texts = self.names.values(term, describing).filter_map(|value| Some((value, self.names.string(value)?)));
        let (description, text) = texts.into_iter().find(is_writable).unzip();
        let text = text.or(self.names.is_release.then(Default::default))?;
        let is_scope =
            |&value: &Node| tag != "subsetdef" && self.names.tag(value).is_some_and(|tag| SCOPES.contains(&tag));
        let scope = self.names.values(term, "scope").find(is_scope);
        let keyword = scope.and_then(|scope| self.names.tag(scope)).map_or(String::new(), |scope| format!(" {scope}"));
        let qualifiers = self.qualifiers(Vec::new(), annotations)?;
        self.header.push((tag, format!("{} {}{keyword}{qualifiers}", self.header_word(sub)?, quoted(&text))));
        for (tag, value) in
            description.map(|it| (describing, it)).into_iter().chain(scope.map(|scope| ("scope", scope)))
        {
            self.implied.insert([term, self.names.property(tag)?, value.term()?]);
            self.tags.extend(self.names.property(tag));
        }
        self.tags.extend([parent].into_iter().chain(scope).filter_map(Node::term));
        self.use_tags(annotations);
        Some(())
    }

    /// An id without an `idspace`, since the OWL API may read the header before it knows them.
    fn header_word(&self, leaf: Node) -> Option<String> {
        let (id, iri) = (self.names.id(leaf)?, self.factory.iri_of(leaf)?);
        match !self.names.is_release
            && id.split_once(':').is_some_and(|(prefix, _)| self.names.spaces.declared.contains_key(prefix))
        {
            true => crate::ids::is_scheme(iri.split(':').next()?).then(|| escaped(iri, "!")),
            false => Some(escaped(&id, "!")),
        }
    }

    pub(super) fn ontology_annotations(&mut self) {
        let mut rest = String::new();
        for &annotation in &self.ontology.header.annotations {
            let mut text = String::new();
            self.renderer.push_node(&mut text, annotation);
            if self.has_carriage_return(annotation) {
                self.lost.push(text);
                continue;
            }
            self.mention(annotation);
            if self.ontology_annotation(annotation).is_none() {
                rest.extend([&text, "\n"]);
            }
        }
        self.rest.insert_str(0, &rest);
    }

    fn ontology_annotation(&mut self, annotation: Node) -> Option<()> {
        let &[property, value, annotations] = self.factory.arguments(annotation) else { return None };
        let annotations = self.factory.arguments(annotations);
        let tag = self.names.tag(property).unwrap_or_default();
        // Reading this one would change the definitions again.
        (tag != "logical-definition-view-relation").then_some(())?;
        let is_exact = |text: &String| match tag {
            "format-version" | "saved-by" | "auto-generated-by" | "namespace-id-rule" | "comment" => true,
            "date" => annotations.is_empty() && padded_date(text).as_ref() == Some(text),
            "default-namespace" => {
                let has = |(_, clauses): (&Node, &super::Clauses)| clauses.iter().any(|&(tag, _)| tag == "namespace");
                self.names.is_release || self.stanzas.iter().all(has)
            }
            _ => false,
        };
        let clause = match self.unquoted(value).filter(is_exact) {
            Some(text) => {
                let clause = text + &self.qualifiers(Vec::new(), annotations)?;
                self.tags.extend(property.term());
                (if tag == "comment" { "remark" } else { tag }, clause)
            }
            None => {
                ("property_value", self.property_value(property, value, annotations, |leaf| self.header_word(leaf))?)
            }
        };
        self.use_tags(annotations);
        self.header.push(clause);
        Some(())
    }

    pub(super) fn finish_header(&mut self) {
        let (header, factory) = (&self.ontology.header, self.factory);
        let iri = |term| factory.iri_of(Node::leaf(Tag::Iri, term)).unwrap_or_default();
        if !self.header.iter().any(|&(tag, _)| tag == "format-version") {
            self.header.push(("format-version", if self.names.is_release { "1.2" } else { "1.4" }.to_owned()));
        }
        for (prefix, namespace) in &self.names.spaces.declared {
            let end = if self.names.is_release { " " } else { "" };
            self.header.push(("idspace", format!("{prefix} {}{end}", escaped(namespace, "!"))));
        }
        self.header.extend(header.imports.iter().map(|&import| ("import", escaped(iri(import), "!"))));
        let mut name = String::new();
        if let (Some(id), Some(ontology)) = (self.names.ontology_id, header.iri) {
            self.header.push(("ontology", escaped(id, "!")));
            if let Some(version) = header.version.and_then(|version| text::iri(factory.dictionary.text(version))) {
                let short = version
                    .strip_prefix(&format!("{OBO}{id}/"))
                    .and_then(|rest| rest.strip_suffix(&format!("/{id}.owl")));
                match short.filter(|short| !short.is_empty() && version_iri(id, short) == version) {
                    Some(short) => self.header.push(("data-version", escaped(short, "!"))),
                    None if self.names.is_release => {
                        self.header.push(("data-version", escaped(version.strip_prefix(OBO).unwrap_or(version), "!")));
                    }
                    None => name = format!("<{}> <{version}>", iri(ontology)),
                }
            }
        }
        if !self.rest.is_empty() || !name.is_empty() {
            let prefixes =
                self.renderer.prefixes.iter().map(|(prefix, namespace)| format!("Prefix({prefix}:=<{namespace}>)\n"));
            let document = format!("{}\nOntology({name}\n{})", String::from_iter(prefixes), self.rest);
            self.header.push(("owl-axioms", escaped(&document, "!{}")));
        }
    }
}
