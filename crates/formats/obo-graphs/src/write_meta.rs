//! Writing annotations as `meta` objects, each under the key that ROBOT gives it.
//!
//! The format has no language tags or datatypes. The text of such a value is still written, since a graph without its
//! labels is of no use, and the annotation counts as not held whole.
//!
//! Some keys hold a bare text, such as `comments`. A value with annotations goes there all the same, and once more among
//! the `basicPropertyValues`, which have a place for them. The reader takes the two for one.

use surnia_owl::{Factory, Node, Tag};
use surnia_tables::text;
use surnia_tables::vocabulary::{COMMENT, DEPRECATED, LABEL};

use crate::json::{Meta, PropertyValue, Text};
use crate::names::{self, OBO_IN_OWL, SCOPES};

/// Each level takes three levels of JSON, of which the reader accepts 127.
const MAX_NESTING: usize = 32;

/// The annotations of a node.
#[derive(Default)]
pub(crate) struct Description<'a> {
    meta: Meta<'a>,
    labels: Vec<PropertyValue<'a>>,
    definitions: Vec<PropertyValue<'a>>,
    /// The assertions that it is deprecated, and whether the key `deprecated` says all of each.
    deprecations: Vec<(PropertyValue<'a>, bool)>,
}

impl<'a> Description<'a> {
    /// The `lbl` and the `meta`. Of several labels or definitions, the last in alphabetical order gets the key.
    pub fn finish(self) -> (Text<'a>, Meta<'a>) {
        let Self { mut meta, mut labels, mut definitions, deprecations } = self;
        definitions.sort_by(|a, b| (&a.val, a.xrefs.len()).cmp(&(&b.val, b.xrefs.len())));
        meta.definition = definitions.pop().map(|last| Box::new(PropertyValue { pred: Text::default(), ..last }));

        labels.sort_by(|a, b| a.val.cmp(&b.val));
        let label = labels.last().and_then(|last| last.val.clone()).unwrap_or_default();
        let is_same = |entry: &PropertyValue<'_>| entry.val.as_ref() == Some(&label);
        if !label.is_empty() && labels.iter().all(|entry| !is_same(entry) || entry.meta.is_none()) {
            labels.retain(|entry| !is_same(entry));
        }
        for mut entry in labels.into_iter().chain(definitions) {
            if entry.val.as_deref().is_some_and(looks_like_resource) {
                entry.val_type = names::STRING.into();
            }
            meta.basic_property_values.push(entry);
        }

        meta.deprecated = !deprecations.is_empty();
        if deprecations.iter().any(|&(_, is_plain)| !is_plain) {
            meta.basic_property_values.extend(deprecations.into_iter().map(|(entry, _)| entry));
        }
        (label, meta)
    }
}

/// Fills `meta` objects.
pub(crate) struct MetaWriter<'a> {
    pub factory: &'a Factory,
    /// Cleared when something is written that will read back differently.
    pub is_whole: bool,
}

impl<'a> MetaWriter<'a> {
    /// The id of an entity, an IRI or an anonymous individual.
    pub fn id(&self, leaf: Node) -> Text<'a> {
        self.factory.iri_of(leaf).unwrap_or_else(|| self.factory.text(leaf)).into()
    }

    /// Adds an annotation assertion to a node. `inner` is its [`Tag::Annotations`].
    pub fn describe(&mut self, node: &mut Description<'a>, [property, value, inner]: [Node; 3]) {
        let iri = self.factory.iri_of(property).unwrap_or_default();
        let annotations = self.factory.arguments(inner);
        let scope = iri.strip_prefix(OBO_IN_OWL).filter(|local| SCOPES.contains(local));
        if value.tag() != Tag::Literal && iri != names::IN_SUBSET {
            let entry = self.basic(iri, value, annotations, 0);
            node.meta.basic_property_values.push(entry);
        } else if property.term() == Some(LABEL) {
            let val = self.string(value);
            node.labels.push(self.entry(iri, val, annotations, 0));
        } else if iri == names::DEFINITION {
            node.definitions.push(self.cited_entry(iri, value, annotations));
        } else if let Some(scope) = scope {
            node.meta.synonyms.push(self.synonym(scope, value, annotations));
        } else if property.term() == Some(COMMENT) {
            node.meta.comments.push(self.string(value));
            if !annotations.is_empty() {
                node.meta.basic_property_values.push(self.basic(iri, value, annotations, 0));
            }
        } else if property.term() == Some(DEPRECATED) && self.is_true(value) {
            let is_plain = annotations.is_empty() && self.is_boolean(value);
            node.deprecations.push((self.basic(iri, value, annotations, 0), is_plain));
        } else {
            self.add(&mut node.meta, [property, value, inner], 0);
        }
    }

    /// The `meta` for some [`Tag::Annotation`]s that are within `depth` others.
    pub fn meta(&mut self, annotations: &[Node], depth: usize) -> Option<Box<Meta<'a>>> {
        if annotations.is_empty() || depth > MAX_NESTING {
            self.is_whole &= annotations.is_empty();
            return None;
        }
        let mut meta = Box::default();
        for &annotation in annotations {
            if let &[property, value, inner] = self.factory.arguments(annotation) {
                self.add(&mut meta, [property, value, inner], depth);
            }
        }
        Some(meta)
    }

    /// Adds an annotation of a graph, an axiom or another annotation. There only a few properties have their own keys.
    pub fn add(&mut self, meta: &mut Meta<'a>, [property, value, inner]: [Node; 3], depth: usize) {
        let iri = self.factory.iri_of(property).unwrap_or_default();
        let annotations = self.factory.arguments(inner);
        if iri == names::XREF && value.tag() != Tag::AnonymousIndividual {
            let val = self.string(value);
            meta.xrefs.push(self.entry("", val, annotations, depth));
            return;
        }
        let has_key = if iri == names::IN_SUBSET {
            meta.subsets.push(self.marker(value));
            true
        } else if property.term() == Some(DEPRECATED) && self.is_true(value) && self.is_boolean(value) {
            meta.deprecated = true;
            true
        } else {
            false
        };
        if !has_key || !annotations.is_empty() {
            meta.basic_property_values.push(self.basic(iri, value, annotations, depth));
        }
    }

    /// A value for a key whose values are read as strings.
    fn string(&mut self, value: Node) -> Text<'a> {
        let term = self.factory.text(value);
        self.is_whole &= term.ends_with('"');
        text::literal(term).map_or_else(|| self.id(value), |literal| Text(literal.lexical))
    }

    /// A subset or a synonym type. A string has quotes, which tell it from an id.
    fn marker(&mut self, value: Node) -> Text<'a> {
        match value.tag() {
            Tag::Literal => Text(format!("\"{}\"", &*self.string(value)).into()),
            _ => self.id(value),
        }
    }

    /// One of the `basicPropertyValues`, where the look of a value tells whether it is a string.
    fn basic(&mut self, pred: &'a str, value: Node, annotations: &[Node], depth: usize) -> PropertyValue<'a> {
        let val = match text::literal(self.factory.text(value)) {
            Some(literal) if pred == names::DEPRECATED && matches!(&*literal.lexical, "true" | "false") => {
                self.is_whole &= self.is_boolean(value);
                Text(literal.lexical)
            }
            Some(literal) => {
                self.is_whole &= !looks_like_resource(&literal.lexical);
                self.string(value)
            }
            None => {
                self.is_whole &= looks_like_resource(&self.id(value));
                self.id(value)
            }
        };
        self.entry(pred, val, annotations, depth)
    }

    fn entry(&mut self, pred: &'a str, val: Text<'a>, annotations: &[Node], depth: usize) -> PropertyValue<'a> {
        let meta = self.meta(annotations, depth + 1);
        PropertyValue { pred: pred.into(), val: Some(val), meta, ..Default::default() }
    }

    /// An entry that has its cross-references in `xrefs`.
    fn cited_entry(&mut self, pred: &'a str, value: Node, annotations: &[Node]) -> PropertyValue<'a> {
        let mut xrefs = Vec::new();
        let mut others = Vec::new();
        for &annotation in annotations {
            let &[property, xref, inner] = self.factory.arguments(annotation) else { continue };
            let is_xref = self.factory.iri_of(property) == Some(names::XREF) && xref.tag() != Tag::AnonymousIndividual;
            if is_xref {
                xrefs.push(self.string(xref));
            }
            if !is_xref || inner != Node::UNANNOTATED {
                others.push(annotation);
            }
        }
        let val = self.string(value);
        PropertyValue { xrefs, ..self.entry(pred, val, &others, 0) }
    }

    fn synonym(&mut self, scope: &'a str, value: Node, annotations: &[Node]) -> PropertyValue<'a> {
        let factory = self.factory;
        let is_type =
            |annotation: &&Node| factory.iri_of(factory.arguments(**annotation)[0]) == Some(names::SYNONYM_TYPE);
        let last = annotations.iter().filter(is_type).max_by_key(|&&it| factory.text(factory.arguments(it)[1]));
        let mut others = annotations.to_vec();
        let mut synonym_type = Text::default();
        if let Some(&annotation) = last
            && let &[_, kind, inner] = factory.arguments(annotation)
        {
            synonym_type = self.marker(kind);
            others.retain(|&other| other != annotation || inner != Node::UNANNOTATED);
        }
        PropertyValue { synonym_type, ..self.cited_entry(scope, value, &others) }
    }

    fn is_true(&self, value: Node) -> bool {
        text::literal(self.factory.text(value))
            .is_some_and(|literal| literal.lexical == "true" || literal.lexical == "1" && self.is_boolean(value))
    }

    fn is_boolean(&self, value: Node) -> bool {
        text::literal(self.factory.text(value)).is_some_and(|literal| literal.datatype == names::BOOLEAN)
    }
}

fn looks_like_resource(value: &str) -> bool {
    names::looks_like_iri(value) || names::looks_anonymous(value)
}
