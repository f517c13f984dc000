//! The clauses before the first stanza.

use std::borrow::Cow;

use surnia_owl::{Node, Note, Notes, Tag};

use super::scan::{Cursor, unescaped};
use super::{Parsed, Reader};
use crate::ids::{IdSpaces, data_version, ontology_iri, version_iri};
use crate::originals::Statement;
use crate::vocabulary::{OBO, VIEW_RELATION, padded_date};

impl<'a> Reader<'a> {
    /// Reads the clauses that ids depend on, wherever in the header they are.
    pub(super) fn name_ontology(&mut self) -> Parsed<()> {
        let ontology = self.first_value("ontology");
        let idspaces = self.lines.clone().clauses().filter(|&(tag, _)| tag == "idspace");
        self.spaces = IdSpaces::new(ontology.as_ref().map(|(_, id)| &**id));
        for (_, mut line) in idspaces {
            let prefix = self.id(&mut line)?;
            let namespace = self.id(&mut line)?;
            self.spaces.declared.insert(prefix.into_owned(), namespace.into_owned());
        }
        self.builder.ontology.prefixes.clone_from(&self.spaces.declared);
        self.builder.ontology.prefixes.retain(|prefix, _| !prefix.contains(':'));
        if let Some((offset, ontology)) = ontology {
            self.builder.offset = offset;
            self.builder.ontology.header.iri = Some(self.builder.iri(&ontology_iri(&ontology))?);
        }
        Ok(())
    }

    /// The first value of a tag of the header that is not empty, with its offset.
    fn first_value(&self, wanted: &str) -> Option<(usize, Cow<'a, str>)> {
        let clauses = self.lines.clone().clauses().filter(|&(tag, _)| tag == wanted);
        clauses.map(|(_, mut line)| (line.offset(), line.text().0)).find(|(_, value)| !value.is_empty())
    }

    /// Reads `data-version`, unless it only abbreviates the version IRI of `owl-axioms`.
    fn name_version(&mut self) -> Parsed<()> {
        let (Some((_, ontology)), Some((offset, version))) =
            (self.first_value("ontology"), self.first_value("data-version"))
        else {
            return Ok(());
        };
        let whole = self.builder.ontology.header.version.map(|term| Node::leaf(Tag::Iri, term));
        let whole = whole.and_then(|leaf| self.builder.factory.iri_of(leaf));
        if whole.is_none_or(|iri| data_version(&ontology, iri) != version) {
            self.builder.offset = offset;
            self.builder.ontology.header.version = Some(self.builder.iri(&version_iri(&ontology, &version))?);
        }
        Ok(())
    }

    /// Reads `owl-axioms` first, since other clauses may be copies of its statements.
    pub(super) fn header(&mut self) -> Parsed<()> {
        for (_, mut line) in self.lines.clone().clauses().filter(|&(tag, _)| tag == "owl-axioms") {
            self.builder.offset = line.offset();
            self.owl_axioms(&mut line)?;
        }
        self.name_version()?;
        while let Some(mut line) = self.lines.next_clause() {
            let tag = self.begin(&mut line)?;
            self.header_clause(tag, &mut line)?;
        }
        let header = &mut self.builder.ontology.header;
        let mut annotations = hashbrown::HashSet::new();
        let mut imports = hashbrown::HashSet::new();
        header.annotations.retain(|&annotation| annotations.insert(annotation));
        header.imports.retain(|&import| imports.insert(import));
        Ok(())
    }

    fn header_clause(&mut self, tag: &str, line: &mut Cursor<'a>) -> Parsed<()> {
        let (property, value) = match tag {
            "ontology" | "idspace" | "owl-axioms" => return Ok(()),
            // Without an ontology IRI there is no version IRI, and the version is kept as an annotation.
            "data-version" if self.builder.ontology.header.iri.is_some() => return Ok(()),
            "import" => return self.import(line),
            "subsetdef" => return self.subproperty(tag, "comment", line),
            "synonymtypedef" => return self.subproperty(tag, "name", line),
            "property_value" => {
                let (property, value) = self.property_value(line)?;
                (self.entity(Tag::AnnotationProperty, &property)?, value)
            }
            _ => {
                let text = self.text(line);
                let padded = if tag == "date" { padded_date(&text) } else { None };
                let value = self.string(padded.as_deref().unwrap_or(&text))?;
                match tag {
                    "default-namespace" => self.default_namespace = self.default_namespace.or(Some(value)),
                    VIEW_RELATION => self.view = Some(self.relation(&text)?),
                    _ => {}
                }
                (self.tag(if tag == "remark" { "comment" } else { tag })?, value)
            }
        };
        self.end(line)?;
        let annotations = self.builder.make(Tag::Annotations, &self.annotations)?;
        let annotation = self.builder.make(Tag::Annotation, &[property, value, annotations])?;
        if !self.is_copy(Statement::of_ontology_annotation(annotation, self.builder.factory)) {
            self.builder.ontology.header.annotations.push(annotation);
        }
        Ok(())
    }

    fn import(&mut self, line: &mut Cursor<'a>) -> Parsed<()> {
        let import = match self.text(line) {
            name if name.is_empty() => return Err(self.expected("an IRI or a path", line)),
            name if !name.contains([':', '/', '.']) => self.builder.iri(&format!("{OBO}{name}.owl"))?,
            reference => self.builder.iri(&reference)?,
        };
        self.builder.ontology.header.imports.push(import);
        Ok(())
    }

    /// Reads the definition of a subset or a synonym type, whose description is the value of `describing`.
    fn subproperty(&mut self, tag: &str, describing: &str, line: &mut Cursor<'a>) -> Parsed<()> {
        let id = unescaped(line.until(|byte, _| matches!(byte, b'"' | b'!' | b'{')));
        if id.is_empty() {
            return Err(self.expected("an id", line));
        }
        let term = self.relation(&id)?;
        if !line.is_past_value() {
            let description =
                self.quoted(line, |after| after.is_past_value() || after.rest.starts_with(['E', 'N', 'B', 'R']))?;
            let property = self.tag(describing)?;
            let description = self.string(&description)?;
            self.assert(property, term, description)?;
        }
        if tag == "synonymtypedef" && !line.is_past_value() {
            let property = self.tag("scope")?;
            let scope = self.tag(&line.word())?;
            self.assert(property, term, scope.term().map_or(scope, |scope| Node::leaf(Tag::Iri, scope)))?;
        }
        self.end(line)?;
        let properties = [self.used(Tag::AnnotationProperty, term), self.tag(tag)?];
        self.add(Tag::SubAnnotationPropertyOf, &properties)
    }

    /// Reads a document in functional syntax. Old writers left `!` and `{` in it unescaped, so it takes the whole line.
    fn owl_axioms(&mut self, line: &mut Cursor<'a>) -> Parsed<()> {
        let mut whole = *line;
        let mut notes = Notes::default();
        let base = self.builder.base.clone();
        let mut read = |text: &str| {
            notes.0.clear();
            surnia_functional::read(text, base.as_deref(), self.builder.factory, &mut notes)
        };
        let inner = read(&unescaped(whole.rest)).or_else(|error| read(&whole.text().0).map_err(|_| error));
        let inner = inner.map_err(|error| {
            let line = error.line.unwrap_or(1);
            let column = error.column.unwrap_or(1);
            let mut fault =
                self.builder.error(format_args!("in line {line}, column {column} of `owl-axioms`: {}", error.cause));
            fault.hint = error.hint;
            fault
        })?;
        for Note { kind, count, example, .. } in notes.0 {
            for _ in 0..count {
                self.builder.repair(kind, &example);
            }
        }

        let factory = &*self.builder.factory;
        let mut axioms = Vec::new();
        let mut leaves = Vec::new();
        inner.for_each(factory, |axiom| {
            axioms.push((axiom.tag, axiom.arguments.to_vec(), factory.arguments(axiom.annotations).to_vec()));
        });
        let nodes = axioms.iter().flat_map(|(_, arguments, annotations)| arguments.iter().chain(annotations));
        for &node in nodes.chain(&inner.header.annotations) {
            factory.for_each_leaf(node, &mut |leaf| leaves.extend(leaf.term().map(|term| (leaf.tag(), term))));
        }
        for (kind, term) in leaves.into_iter().filter(|(kind, _)| kind.is_entity()) {
            self.used(kind, term);
        }
        for (tag, arguments, annotations) in axioms {
            let statement = Statement { tag, arguments: &arguments, annotations: &annotations };
            self.originals.insert(statement, &self.spaces, self.builder.factory);
            self.builder.add(tag, &arguments, &annotations)?;
        }
        for &annotation in &inner.header.annotations {
            let statement = Statement::of_ontology_annotation(annotation, self.builder.factory);
            self.originals.insert(statement, &self.spaces, self.builder.factory);
        }
        let header = &mut self.builder.ontology.header;
        header.annotations.extend(inner.header.annotations);
        header.imports.extend(inner.header.imports);
        if header.iri == inner.header.iri {
            header.version = inner.header.version;
        }
        Ok(())
    }
}
