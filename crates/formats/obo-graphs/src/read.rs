//! Reading a document: its headers, its ids and its nodes.

use hashbrown::{HashMap, HashSet};
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use surnia_diagnostic::{Fault, fault_at};
use surnia_owl::{Builder, Factory, Node, Notes, Ontology, Tag, is_built_in};
use surnia_tables::TermId;
use surnia_tables::vocabulary::{IMPORTS, LABEL};

use crate::json::{self, Document, Graph, Meta, Unknown, Vertex};
use crate::meta::{Properties, add_bare};
use crate::names::{self, OBO, OBO_IN_OWL};

pub(crate) type Parsed<T = ()> = Result<T, Fault>;

/// Reads a document. Its graphs make one ontology, with the header of the first.
pub fn read(text: &str, base: Option<&str>, factory: &mut Factory, notes: &mut Notes) -> Result<Ontology, Fault> {
    let json = without_leading_comments(text);
    let mut document: Document<'_> = json::parse(text, json)?;
    let graphs = match document.graphs.take() {
        Some(graphs) => graphs,
        None if ["nodes", "edges"].iter().any(|&key| document.unknown.contains_key(key)) => {
            document.meta = None;
            document.unknown.clear();
            let mut graph: Graph<'_> = json::parse(text, json)?;
            graph.unknown.remove("@context");
            vec![graph]
        }
        None => {
            return Err(fault_at(text, text.len() - json.len(), "the document has no key `graphs`")
                .with_hint("OBO Graphs JSON has the form {\"graphs\": [{\"nodes\": [...], \"edges\": [...]}]}"));
        }
    };
    let mut reader = Reader::new(text, Builder::new(text, base, factory, notes));
    reader.unknown(&document.unknown);
    if let Some(context) = &document.context {
        reader.context(context);
    }

    // What an edge means depends on the types of its nodes, which any graph may give.
    for (position, graph) in graphs.iter().enumerate() {
        reader.header(graph, position == 0)?;
        reader.each(&graph.nodes, Reader::vertex)?;
    }
    for graph in &graphs {
        let type_edges = Vec::from_iter(graph.edges.iter().copied().filter(|edge| edge.get().contains("type\"")));
        reader.each(&type_edges, Reader::find_individual)?;
    }
    reader.ontology_meta(document.meta.as_deref(), "")?;
    for graph in &graphs {
        reader.each(&graph.edges, Reader::edge)?;
        reader.each(&graph.equivalent_nodes_sets, Reader::equivalence)?;
        reader.each(&graph.logical_definition_axioms, Reader::definition)?;
        reader.each(&graph.domain_range_axioms, Reader::domain_and_range)?;
        reader.each(&graph.property_chain_axioms, Reader::chain)?;
    }
    reader.finish()
}

fn without_leading_comments(text: &str) -> &str {
    let mut rest = text.trim_start();
    while rest.starts_with('#') || rest.starts_with("//") {
        rest = rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..].trim_start();
    }
    rest
}

pub(crate) struct Reader<'a> {
    pub builder: Builder<'a>,
    pub properties: Properties,
    /// The kind of entity that the first node with an id states.
    pub kinds: HashMap<TermId, Tag>,
    /// The subsets and the synonym types, which OBO has as annotation properties.
    pub markers: HashSet<Node>,
    text: &'a str,
    declared: HashSet<Node>,
    /// The nodes of type `PROPERTY` without a `propertyType`.
    vague_properties: Vec<TermId>,
    /// The namespace of ids without a prefix.
    local_namespace: String,
    scratch: String,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, builder: Builder<'a>) -> Self {
        let properties = Properties::new(builder.factory);
        let local_namespace = format!("{OBO}TEMP#");
        Self {
            builder,
            properties,
            kinds: HashMap::new(),
            markers: HashSet::new(),
            text,
            declared: HashSet::new(),
            vague_properties: Vec::new(),
            local_namespace,
            scratch: String::new(),
        }
    }

    fn each<T: Deserialize<'a>>(&mut self, list: &[&'a RawValue], add: fn(&mut Self, &T) -> Parsed) -> Parsed {
        list.iter().try_for_each(|member| {
            self.go_to(member.get());
            add(self, &json::parse(self.text, member.get())?)
        })
    }

    fn go_to(&mut self, part: &str) {
        self.builder.offset = json::offset(self.text, part).unwrap_or(self.builder.offset);
    }

    fn context(&mut self, context: &Value) {
        match context {
            Value::Array(parts) => parts.iter().for_each(|part| self.context(part)),
            Value::Object(terms) => {
                for (prefix, value) in terms.iter().filter(|(prefix, _)| !prefix.starts_with('@')) {
                    let namespace = value.get("@id").unwrap_or(value).as_str().filter(|iri| iri.contains(':'));
                    self.builder.ontology.prefixes.extend(namespace.map(|iri| (prefix.clone(), iri.to_owned())));
                }
            }
            _ => self.builder.repair("a `@context` is not in the document, and the usual prefixes were used", context),
        }
    }

    fn header(&mut self, graph: &Graph<'_>, is_first: bool) -> Parsed {
        self.go_to(&graph.id);
        self.unknown(&graph.unknown);
        if !is_first {
            if graph.meta.is_some() || !graph.lbl.is_empty() {
                self.builder.repair("a further graph was merged into the first, without its header", &*graph.id);
            }
            return Ok(());
        }
        if !graph.id.is_empty() {
            let iri = if graph.id.contains(':') {
                self.term(&graph.id, "id")?
            } else {
                self.builder.iri(&format!("{OBO}{}.owl", stem(&graph.id)))?
            };
            self.builder.ontology.header.iri = Some(iri);
            let iri = self.builder.factory.iri_of(Node::leaf(Tag::Iri, iri)).unwrap_or_default();
            self.local_namespace = format!("{}#", stem(iri));
        }
        self.ontology_meta(graph.meta.as_deref(), &graph.lbl)
    }

    fn ontology_meta(&mut self, meta: Option<&Meta<'_>>, label: &str) -> Parsed {
        let version = meta.map_or("", |meta| &meta.version);
        let has_version_iri = self.builder.ontology.header.iri.is_some() && names::looks_like_iri(version);
        if has_version_iri {
            self.builder.ontology.header.version = Some(self.builder.iri(version)?);
        }
        let mut statements = self.statements(meta, !has_version_iri)?;
        statements.extend(self.plain(LABEL, label)?);
        for statement in statements {
            if statement.property == IMPORTS && statement.value.tag() == Tag::Iri {
                self.builder.ontology.header.imports.extend(statement.value.term());
            } else {
                let annotation = self.annotation(statement)?;
                self.builder.ontology.header.annotations.push(annotation);
            }
        }
        Ok(())
    }

    fn vertex(&mut self, vertex: &Vertex<'_>) -> Parsed {
        self.unknown(&vertex.unknown);
        let subject = self.subject(&vertex.id, "id")?;
        if let (Tag::Iri, Some(term)) = (subject.tag(), subject.term()) {
            self.declare_vertex(term, vertex)?;
        }
        let mut statements = self.statements(vertex.meta.as_deref(), true)?;
        add_bare(&mut statements, self.plain(LABEL, &vertex.lbl)?);
        statements.into_iter().try_for_each(|statement| {
            let property = self.declare(Tag::AnnotationProperty, statement.property)?;
            self.builder.add(Tag::AnnotationAssertion, &[property, subject, statement.value], &statement.annotations)
        })
    }

    fn declare_vertex(&mut self, term: TermId, vertex: &Vertex<'_>) -> Parsed {
        let is = |text: &str, name| text.eq_ignore_ascii_case(name);
        let tag = match (&*vertex.r#type, &*vertex.property_type) {
            ("", "") => return Ok(()),
            (kind, _) if is(kind, "CLASS") => Tag::Class,
            (kind, _) if is(kind, "INDIVIDUAL") => Tag::NamedIndividual,
            (_, kind) if is(kind, "OBJECT") => Tag::ObjectProperty,
            (_, kind) if is(kind, "DATA") => Tag::DataProperty,
            (_, kind) if is(kind, "ANNOTATION") => Tag::AnnotationProperty,
            (kind, "") if is(kind, "PROPERTY") => {
                self.vague_properties.push(term);
                return Ok(());
            }
            (kind, "") | (_, kind) => {
                self.builder.loss("a node has an unknown type, which was passed over", kind);
                return Ok(());
            }
        };
        self.kinds.entry(term).or_insert(tag);
        self.declared.insert(Node::leaf(tag, term));
        self.builder.add(Tag::Declaration, &[Node::leaf(tag, term)], &[])
    }

    fn finish(mut self) -> Parsed<Ontology> {
        for term in std::mem::take(&mut self.vague_properties) {
            let kinds = [Tag::ObjectProperty, Tag::DataProperty, Tag::AnnotationProperty];
            if kinds.iter().any(|&tag| self.declared.contains(&Node::leaf(tag, term))) {
                continue;
            }
            let iri = Node::leaf(Tag::Iri, term);
            let factory = &*self.builder.factory;
            let annotates = self.markers.contains(&iri)
                || term == self.properties.definition
                || is_built_in(Node::leaf(Tag::AnnotationProperty, term), factory)
                || factory.iri_of(iri).is_some_and(|iri| iri.starts_with(OBO_IN_OWL));
            self.declare(if annotates { Tag::AnnotationProperty } else { Tag::ObjectProperty }, term)?;
        }
        Ok(self.builder.finish())
    }

    /// An entity. Its key gives its kind, so it is declared whether or not it has a node.
    pub fn declare(&mut self, tag: Tag, term: TermId) -> Parsed<Node> {
        let entity = Node::leaf(tag, term);
        if self.declared.insert(entity) && !is_built_in(entity, self.builder.factory) {
            self.builder.add(Tag::Declaration, &[entity], &[])?;
        }
        Ok(entity)
    }

    /// The entity with an id, which is the value of `key`.
    pub fn entity(&mut self, tag: Tag, id: &str, key: &str) -> Parsed<Node> {
        let term = self.term(id, key)?;
        self.declare(tag, term)
    }

    /// The IRI or the anonymous individual with an id.
    pub fn subject(&mut self, id: &str, key: &str) -> Parsed<Node> {
        if names::looks_anonymous(id) {
            Ok(self.builder.anonymous(id))
        } else {
            Ok(Node::leaf(Tag::Iri, self.term(id, key)?))
        }
    }

    /// The IRI for an id, which is the value of `key`.
    pub fn term(&mut self, id: &str, key: &str) -> Parsed<TermId> {
        self.go_to(id);
        if id.is_empty() {
            return Err(self.builder.error(format_args!("`{key}` is missing or empty")));
        }
        let parts = match names::curie(id) {
            Some(("_", _)) => return Err(self.builder.error(format_args!("`{key}` cannot be the blank node `{id}`"))),
            Some((prefix, local)) => {
                let declared = self.builder.ontology.prefixes.get(prefix).map(String::as_str);
                match declared.or_else(|| names::usual_namespace(prefix)) {
                    Some(namespace) => [namespace, local, "", ""],
                    None => [OBO, prefix, "_", local],
                }
            }
            None if id.contains(':') => return self.builder.iri(id),
            None => [&self.local_namespace, id, "", ""],
        };
        self.scratch.clear();
        self.scratch.extend(parts);
        self.builder.iri(&self.scratch)
    }

    /// Notes the unknown keys of an object that may hold logic, and tells whether there is one.
    pub fn unknown(&mut self, unknown: &Unknown) -> bool {
        let note = |key| self.builder.loss("a key is not part of OBO Graphs, and was passed over", key);
        keys_with_content(unknown).map(note).count() > 0
    }
}

pub(crate) fn keys_with_content(unknown: &Unknown) -> impl Iterator<Item = &str> {
    let has_content = |value: &Value| match value {
        Value::Null => false,
        Value::Array(members) => !members.is_empty(),
        Value::Object(members) => !members.is_empty(),
        _ => true,
    };
    unknown.iter().filter(move |&(key, value)| key != "$schema" && has_content(value)).map(|(key, _)| &**key)
}

/// An ontology's name without the ending of a file.
fn stem(name: &str) -> &str {
    let name = name.split('#').next().unwrap_or(name);
    [".owl", ".json", ".obo"].iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(name)
}
