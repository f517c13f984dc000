//! Reading `meta` objects as annotations.

use hashbrown::HashMap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::TermId;
use surnia_tables::vocabulary::{COMMENT, DEPRECATED, LABEL, VERSION_INFO};

use crate::json::{Meta, PropertyValue, Unknown};
use crate::names::{self, OBO_IN_OWL, SCOPES};
use crate::read::{Parsed, Reader, keys_with_content};

/// The annotation properties that have a key of their own.
pub(crate) struct Properties {
    pub definition: TermId,
    xref: TermId,
    in_subset: TermId,
    synonym_type: TermId,
    synonyms: [TermId; 4],
}

impl Properties {
    pub fn new(factory: &mut Factory) -> Self {
        let [definition, xref, in_subset, synonym_type] =
            [names::DEFINITION, names::XREF, names::IN_SUBSET, names::SYNONYM_TYPE].map(|iri| factory.iri(iri));
        let synonyms = SCOPES.map(|scope| factory.iri(&format!("{OBO_IN_OWL}{scope}")));
        Self { definition, xref, in_subset, synonym_type, synonyms }
    }
}

/// What the `val` of an entry can be. Only `basicPropertyValues` hold ids.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Values {
    Strings,
    StringsOrIds,
}

/// What becomes an annotation, or on a node an annotation assertion.
pub(crate) struct Statement {
    pub property: TermId,
    pub value: Node,
    pub annotations: Vec<Node>,
}

impl Statement {
    fn new(property: TermId, value: Node) -> Self {
        Self { property, value, annotations: Vec::new() }
    }
}

/// Adds the statements of keys that hold a bare text. Each statement with annotations stands for one that repeats it.
pub(crate) fn add_bare(statements: &mut Vec<Statement>, bare: impl IntoIterator<Item = Statement>) {
    let mut bare = bare.into_iter().peekable();
    if bare.peek().is_none() {
        return;
    }
    let mut repeats = HashMap::<_, usize>::new();
    for statement in statements.iter().filter(|statement| !statement.annotations.is_empty()) {
        *repeats.entry((statement.property, statement.value)).or_default() += 1;
    }
    for statement in bare {
        match repeats.get_mut(&(statement.property, statement.value)) {
            Some(count @ 1..) => *count -= 1,
            _ => statements.push(statement),
        }
    }
}

impl Reader<'_> {
    /// The annotations that a `meta` stands for.
    pub fn annotations(&mut self, meta: Option<&Meta<'_>>) -> Parsed<Vec<Node>> {
        self.statements(meta, true)?.into_iter().map(|statement| self.annotation(statement)).collect()
    }

    pub fn annotation(&mut self, Statement { property, value, annotations }: Statement) -> Parsed<Node> {
        let property = self.declare(Tag::AnnotationProperty, property)?;
        let annotations = self.builder.make(Tag::Annotations, &annotations)?;
        self.builder.make(Tag::Annotation, &[property, value, annotations])
    }

    pub fn statements(&mut self, meta: Option<&Meta<'_>>, with_version: bool) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        let Some(meta) = meta else { return Ok(statements) };
        self.unknown_in_meta(&meta.unknown);
        if let Some(definition) = &meta.definition {
            statements.push(self.statement(self.properties.definition, definition, Values::Strings)?);
        }
        for synonym in &meta.synonyms {
            let property = self.scope(&synonym.pred)?;
            statements.push(self.statement(property, synonym, Values::Strings)?);
        }
        for xref in &meta.xrefs {
            statements.push(self.statement(self.properties.xref, xref, Values::Strings)?);
        }
        for basic in &meta.basic_property_values {
            let property = self.term(&basic.pred, "pred")?;
            statements.push(self.statement(property, basic, Values::StringsOrIds)?);
        }
        if with_version {
            statements.extend(self.plain(VERSION_INFO, &meta.version)?);
        }
        let mut bare = Vec::new();
        for comment in &meta.comments {
            bare.push(Statement::new(COMMENT, self.builder.string(comment, "")?));
        }
        for subset in &meta.subsets {
            bare.push(Statement::new(self.properties.in_subset, self.marker(subset)?));
        }
        if meta.deprecated {
            bare.push(Statement::new(DEPRECATED, self.boolean("true")?));
        }
        add_bare(&mut statements, bare);
        Ok(statements)
    }

    /// The statement of a key whose value is a string, unless that is empty.
    pub fn plain(&mut self, property: TermId, text: &str) -> Parsed<Option<Statement>> {
        if text.is_empty() {
            return Ok(None);
        }
        Ok(Some(Statement::new(property, self.builder.string(text, "")?)))
    }

    fn statement(&mut self, property: TermId, entry: &PropertyValue<'_>, values: Values) -> Parsed<Statement> {
        self.unknown_in_meta(&entry.unknown);
        // ROBOT leaves out a `val` that is empty.
        let text = entry.val.as_deref().unwrap_or_default();
        let value = match text {
            _ if !entry.lang.is_empty() => self.builder.string(text, &entry.lang)?,
            _ if !entry.val_type.is_empty() => {
                let datatype = self.term(&entry.val_type, "valType")?;
                self.builder.typed(text, datatype)?
            }
            "true" | "false" if property == DEPRECATED => self.boolean(text)?,
            _ if values == Values::StringsOrIds && (names::looks_like_iri(text) || names::looks_anonymous(text)) => {
                self.subject(text, "val")?
            }
            _ => self.builder.string(text, "")?,
        };
        let mut inner = self.statements(entry.meta.as_deref(), true)?;
        inner.extend(self.plain(LABEL, &entry.lbl)?);
        let mut bare = Vec::new();
        for xref in &entry.xrefs {
            bare.push(Statement::new(self.properties.xref, self.builder.string(xref, "")?));
        }
        if !entry.synonym_type.is_empty() {
            bare.push(Statement::new(self.properties.synonym_type, self.marker(&entry.synonym_type)?));
        }
        add_bare(&mut inner, bare);
        let annotations = inner.into_iter().map(|statement| self.annotation(statement)).collect::<Parsed<_>>()?;
        Ok(Statement { property, value, annotations })
    }

    fn scope(&mut self, pred: &str) -> Parsed<TermId> {
        match SCOPES.iter().position(|&scope| scope == pred) {
            Some(scope) => Ok(self.properties.synonyms[scope]),
            None if pred.contains(':') => self.term(pred, "pred"),
            None => {
                self.builder.repair("a synonym has no known scope, and was read as related", format_args!("`{pred}`"));
                Ok(self.properties.synonyms[3])
            }
        }
    }

    /// A subset or a synonym type. Some ontologies have strings for them, which ROBOT puts in quotes.
    fn marker(&mut self, id: &str) -> Parsed<Node> {
        if let Some((text, _)) = id.strip_prefix('"').and_then(|rest| rest.rsplit_once('"')) {
            return self.builder.string(text, "");
        }
        if id.is_empty() || id.contains(['"', ' ']) {
            return self.builder.string(id, "");
        }
        let marker = self.subject(id, "subsets")?;
        self.markers.insert(marker);
        Ok(marker)
    }

    fn boolean(&mut self, text: &str) -> Parsed<Node> {
        let datatype = self.builder.factory.iri(names::BOOLEAN);
        self.builder.typed(text, datatype)
    }

    /// No entailment depends on these, so they are not a loss.
    fn unknown_in_meta(&mut self, unknown: &Unknown) {
        for key in keys_with_content(unknown) {
            self.builder.repair("a key in `meta` is not part of OBO Graphs, and was left out", key);
        }
    }
}
