//! Writing graphs, with a node, an edge or an axiom on a line.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufWriter, Write};

use serde::Serialize;
use surnia_functional::Renderer;
use surnia_owl::{AxiomRef, Factory, Header, Node, Ontology, Prefixes, Tag, is_built_in, namespace_and_name};
use surnia_tables::text;
use surnia_tables::vocabulary::{self, IMPORTS};

use crate::json::{
    DomainRange, Edge, EquivalentNodesSet, LogicalDefinition, Meta, PropertyChain, PropertyValue, Restriction, Text,
    Vertex,
};
use crate::names;
use crate::write_meta::{Description, MetaWriter};

/// Writes a document of one graph, and returns each axiom and each part of the header that it does not hold whole.
pub fn write(ontology: &Ontology, factory: &Factory, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let mut graph = Writer::of(ontology, factory);
    graph.imports(&ontology.header);
    print(vec![graph], out)
}

/// As [`write`], with a graph for an ontology and one for each that it imports, in place of their IRIs.
pub fn write_closure<'a>(
    closure: impl IntoIterator<Item = &'a Ontology>,
    factory: &Factory,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    print(closure.into_iter().map(|ontology| Writer::of(ontology, factory)).collect(), out)
}

fn print(graphs: Vec<Writer<'_>>, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    out.write_all(b"{")?;
    let schemes = graphs.iter().flat_map(|graph| &graph.schemes);
    let context = BTreeMap::from_iter(schemes.map(|&scheme| (scheme, format!("{scheme}:"))));
    if !context.is_empty() {
        writeln!(out, "\"@context\": {},", serde_json::to_string(&context)?)?;
    }
    out.write_all(b"\"graphs\": [")?;
    let mut lost = Vec::new();
    for (position, mut graph) in graphs.into_iter().enumerate() {
        if position > 0 {
            out.write_all(b", ")?;
        }
        lost.append(&mut graph.lost);
        graph.print(&mut out)?;
    }
    out.write_all(b"]}\n")?;
    out.flush()?;
    Ok(lost)
}

#[derive(Default)]
struct Entity<'a> {
    /// A node has one type, though an IRI may be an entity of several kinds.
    kind: Option<Tag>,
    /// Whether it is written. A class or a relation that is only mentioned needs no node.
    is_listed: bool,
    description: Option<Box<Description<'a>>>,
}

#[derive(Default)]
struct Lists<'a> {
    edges: Vec<Edge<'a>>,
    equivalences: Vec<EquivalentNodesSet<'a>>,
    definitions: Vec<LogicalDefinition<'a>>,
    /// By property and annotations.
    domains: BTreeMap<(Node, Node), DomainRange<'a>>,
    chains: Vec<PropertyChain<'a>>,
}

struct Writer<'a> {
    factory: &'a Factory,
    ontology: &'a Ontology,
    metas: MetaWriter<'a>,
    id: Text<'a>,
    meta: Meta<'a>,
    nodes: BTreeMap<Text<'a>, Entity<'a>>,
    lists: Lists<'a>,
    /// The schemes of the IRIs that look like CURIEs. The `@context` maps each to itself.
    schemes: BTreeSet<&'a str>,
    lost: Vec<String>,
}

impl<'a> Writer<'a> {
    /// The graph of an ontology, without its imports.
    fn of(ontology: &'a Ontology, factory: &'a Factory) -> Self {
        let prefixes = Prefixes::new(&ontology.prefixes);
        let renderer = Renderer { factory, prefixes: &prefixes };
        let mut writer = Writer {
            factory,
            ontology,
            metas: MetaWriter { factory, is_whole: true },
            id: Text::default(),
            meta: Meta::default(),
            nodes: BTreeMap::new(),
            lists: Lists::default(),
            schemes: BTreeSet::new(),
            lost: Vec::new(),
        };
        writer.header(&ontology.header, &renderer);
        ontology.for_each(factory, |axiom| {
            writer.metas.is_whole = true;
            match writer.axiom(axiom) {
                Some(()) => {
                    for &node in axiom.arguments.iter().chain([&axiom.annotations]) {
                        writer.note_schemes(node);
                    }
                }
                None => writer.metas.is_whole = false,
            }
            if !writer.metas.is_whole {
                let mut line = String::new();
                renderer.push_axiom(&mut line, axiom);
                writer.lost.push(line);
            }
        });
        writer
    }

    fn imports(&mut self, header: &Header) {
        for import in header.imports.iter().map(|&import| self.metas.id(Node::leaf(Tag::Iri, import))) {
            if names::looks_like_iri(&import) {
                let pred = self.metas.id(Node::leaf(Tag::Iri, IMPORTS));
                self.meta.basic_property_values.push(PropertyValue { pred, val: Some(import), ..Default::default() });
            } else {
                self.lost.push(format!("Import(<{}>)", &*import));
            }
        }
    }

    fn header(&mut self, header: &Header, renderer: &Renderer<'_>) {
        let [iri, version] = [header.iri, header.version].map(|term| term.map(|term| Node::leaf(Tag::Iri, term)));
        if let Some(iri) = iri {
            self.note_schemes(iri);
            self.id = self.metas.id(iri);
        }
        match iri.and(version).map(|version| self.metas.id(version)) {
            Some(version) if names::looks_like_iri(&version) => self.meta.version = version,
            Some(version) => self.lost.push(format!("the version IRI <{}>", &*version)),
            None => {}
        }
        for &annotation in &header.annotations {
            let &[property, value, inner] = self.factory.arguments(annotation) else { continue };
            self.metas.is_whole = property.term() != Some(IMPORTS);
            if self.metas.is_whole {
                self.metas.add(&mut self.meta, [property, value, inner], 0);
                self.note_schemes(annotation);
            }
            if !self.metas.is_whole {
                let mut line = String::new();
                renderer.push_node(&mut line, annotation);
                self.lost.push(line);
            }
        }
    }

    /// Adds an axiom, unless the format has no form for it, or the types of the nodes would give that another meaning.
    fn axiom(&mut self, AxiomRef { tag, arguments, annotations }: AxiomRef<'_>) -> Option<()> {
        use Tag::*;
        let factory = self.factory;
        match (tag, arguments) {
            (SubClassOf, &[class, _]) if class.tag() == Class => {
                self.claim(class);
                self.list(class);
            }
            (ClassAssertion, &[class, member]) if class.tag() == Class => {
                self.list(class);
                self.list(member);
            }
            _ => {}
        }
        let edge = match (tag, arguments) {
            (Declaration, &[entity]) => {
                self.metas.is_whole = annotations == Node::UNANNOTATED;
                if entity.tag() == Datatype || self.claim(entity) != entity.tag() {
                    return None;
                }
                self.list(entity);
                return Some(());
            }
            (AnnotationAssertion, &[property, subject, value]) => {
                if annotations != Node::UNANNOTATED || !self.repeats_id(property, subject, value) {
                    let node = self.nodes.entry(self.metas.id(subject)).or_default();
                    self.metas.describe(node.description.get_or_insert_default(), [property, value, annotations]);
                }
                self.list(subject);
                return Some(());
            }
            (SubClassOf, &[sub, sup]) if sub.tag() == Class => match factory.open(sup) {
                (Class, _) => self.edge(sub, "is_a".into(), sup, annotations)?,
                (ObjectSomeValuesFrom, &[property, filler]) => self.relation(sub, property, filler, annotations)?,
                (ObjectAllValuesFrom, &[property, filler]) => {
                    let edge = self.edge(sub, self.name(property)?, filler, annotations)?;
                    self.domain_range(property, Node::UNANNOTATED).all_values_from_edges.push(edge);
                    return Some(());
                }
                _ => return None,
            },
            (ObjectPropertyAssertion, &[property, sub, obj]) => self.relation(sub, property, obj, annotations)?,
            (ClassAssertion, &[class, member]) => self.edge(member, "type".into(), class, annotations)?,
            (InverseObjectProperties, both) => {
                let both = self.in_order(both);
                self.edge(both[0], "inverseOf".into(), both[1], annotations)?
            }
            (SubObjectPropertyOf, &[chain, property]) if chain.tag() == ObjectPropertyChain => {
                let predicate_id = self.name(property)?;
                let chain_predicate_ids = self.names(factory.arguments(chain))?;
                let meta = self.meta(annotations);
                self.lists.chains.push(PropertyChain { predicate_id, chain_predicate_ids, meta, ..Default::default() });
                return Some(());
            }
            (SubObjectPropertyOf | SubDataPropertyOf | SubAnnotationPropertyOf, &[sub, sup]) => {
                if !sub.tag().is_leaf() || self.claim(sub) != sub.tag() {
                    return None;
                }
                self.edge(sub, "subPropertyOf".into(), sup, annotations)?
            }
            (ObjectPropertyDomain | ObjectPropertyRange, &[property, class]) => {
                let class = self.name(class)?;
                if !self.claim_relation(property) {
                    return None;
                }
                let axioms = self.domain_range(property, annotations);
                let list = if tag == ObjectPropertyDomain {
                    &mut axioms.domain_class_ids
                } else {
                    &mut axioms.range_class_ids
                };
                list.push(class);
                return Some(());
            }
            (EquivalentClasses, &[class, expression]) if class.tag() == Class && expression.tag() != Class => {
                return self.definition(class, expression, annotations);
            }
            (EquivalentClasses, classes) => {
                let node_ids = self.names(&self.in_order(classes))?;
                if !classes.iter().any(|&class| self.claim(class) == Class) {
                    return None;
                }
                let representative_node_id = node_ids.first()?.clone();
                let meta = self.meta(annotations);
                let set = EquivalentNodesSet { representative_node_id, node_ids, meta, ..Default::default() };
                self.lists.equivalences.push(set);
                return Some(());
            }
            _ => return None,
        };
        self.lists.edges.push(edge);
        Some(())
    }

    fn edge(&mut self, sub: Node, pred: Text<'a>, obj: Node, annotations: Node) -> Option<Edge<'a>> {
        let sub = self.name(sub)?;
        let obj = self.name(obj)?;
        Some(Edge { sub, pred, obj, meta: self.meta(annotations), ..Default::default() })
    }

    /// The type of the subject's node decides between an assertion and an existential restriction.
    fn relation(&mut self, sub: Node, property: Node, obj: Node, annotations: Node) -> Option<Edge<'a>> {
        let pred = self.name(property)?;
        let is_relation = !vocabulary::is_reserved(&pred) || is_built_in(property, self.factory);
        let is_individual = sub.tag() == Tag::AnonymousIndividual || self.claim(sub) == Tag::NamedIndividual;
        if !is_relation || !self.claim_relation(property) || is_individual != (sub.tag() != Tag::Class) {
            return None;
        }
        self.edge(sub, pred, obj, annotations)
    }

    fn definition(&mut self, class: Node, expression: Node, annotations: Node) -> Option<()> {
        let mut definition = LogicalDefinition { defined_class_id: self.name(class)?, ..Default::default() };
        let operands = match self.factory.open(expression) {
            (Tag::ObjectIntersectionOf, operands) => operands,
            _ => &[expression],
        };
        for &operand in operands {
            if let (Tag::ObjectSomeValuesFrom, &[property, filler]) = self.factory.open(operand) {
                let property_id = self.name(property)?;
                let filler_id = self.name(filler)?;
                definition.restrictions.push(Some(Restriction { property_id, filler_id, ..Default::default() }));
            } else {
                definition.genus_ids.push(self.name(operand)?);
            }
        }
        definition.meta = self.meta(annotations);
        self.lists.definitions.push(definition);
        Some(())
    }

    fn domain_range(&mut self, property: Node, annotations: Node) -> &mut DomainRange<'a> {
        let predicate_id = self.metas.id(property);
        let meta = self.meta(annotations);
        let axioms = self.lists.domains.entry((property, annotations));
        axioms.or_insert(DomainRange { predicate_id, meta, ..Default::default() })
    }

    fn meta(&mut self, annotations: Node) -> Option<Box<Meta<'a>>> {
        self.metas.meta(self.factory.arguments(annotations), 0)
    }

    /// The operands of a symmetric axiom in ROBOT's order.
    fn in_order(&self, operands: &[Node]) -> Vec<Node> {
        let mut operands = operands.to_vec();
        operands.sort_by_key(|&operand| self.factory.iri_of(operand).map(namespace_and_name));
        operands
    }

    /// The id of anything but an expression.
    fn name(&self, node: Node) -> Option<Text<'a>> {
        node.tag().is_leaf().then(|| self.metas.id(node))
    }

    fn names(&self, nodes: &[Node]) -> Option<Vec<Text<'a>>> {
        nodes.iter().map(|&node| self.name(node)).collect()
    }

    /// Gives an entity's node its type, unless that has one already, and returns the type.
    fn claim(&mut self, entity: Node) -> Tag {
        let node = self.nodes.entry(self.metas.id(entity)).or_default();
        node.is_listed |= !matches!(entity.tag(), Tag::Class | Tag::ObjectProperty);
        *node.kind.get_or_insert(entity.tag())
    }

    fn list(&mut self, leaf: Node) {
        self.nodes.entry(self.metas.id(leaf)).or_default().is_listed = true;
    }

    /// Whether an assertion is an `oboInOwl:id` that only repeats the node's IRI or its shorthand.
    fn repeats_id(&self, property: Node, subject: Node, value: Node) -> bool {
        if self.factory.iri_of(property) != Some(names::ID) {
            return false;
        }
        let (Some(iri), Some(id)) = (self.factory.iri_of(subject), text::literal(self.factory.text(value))) else {
            return false;
        };
        let (prefix, local) = id.lexical.split_once(':').unwrap_or(("", &id.lexical));
        let is_end = |namespace: &str| match self.ontology.prefixes.get(prefix) {
            _ if prefix.is_empty() => namespace.ends_with(['#', '/']),
            Some(declared) if declared == namespace => true,
            _ => namespace.trim_end_matches('#').strip_suffix(['_', ':']).is_some_and(|rest| rest.ends_with(prefix)),
        };
        if iri.strip_suffix(local).is_some_and(is_end) {
            return true;
        }
        let shorthand = self.factory.dictionary.find(&format!("<{}>", names::SHORTHAND));
        match (subject.term(), shorthand, value.term()) {
            (Some(subject), Some(shorthand), Some(value)) => {
                self.ontology.annotation_assertions.contains([subject, shorthand, value])
            }
            _ => false,
        }
    }

    /// Whether an object property expression is named, and will be read as an object property.
    fn claim_relation(&mut self, property: Node) -> bool {
        property.tag().is_leaf() && !matches!(self.claim(property), Tag::DataProperty | Tag::AnnotationProperty)
    }

    fn note_schemes(&mut self, node: Node) {
        let factory = self.factory;
        factory.for_each_leaf(node, &mut |leaf| {
            self.schemes.extend(factory.iri_of(leaf).and_then(names::curie).map(|(scheme, _)| scheme));
        });
    }

    fn print(self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{{")?;
        if !self.id.is_empty() {
            writeln!(out, "\"id\": {},", serde_json::to_string(&self.id)?)?;
        }
        write!(out, "\"meta\": {}", serde_json::to_string(&self.meta)?)?;
        let listed = self.nodes.into_iter().filter(|(_, entity)| entity.is_listed);
        list(out, "nodes", listed.map(|(id, entity)| vertex(id, entity)))?;
        list(out, "edges", self.lists.edges)?;
        list(out, "equivalentNodesSets", self.lists.equivalences)?;
        list(out, "logicalDefinitionAxioms", self.lists.definitions)?;
        list(out, "domainRangeAxioms", self.lists.domains.into_values())?;
        list(out, "propertyChainAxioms", self.lists.chains)?;
        out.write_all(b"\n}")
    }
}

fn vertex<'a>(id: Text<'a>, Entity { kind, description, .. }: Entity<'a>) -> Vertex<'a> {
    let (kind, property_type) = match kind {
        Some(Tag::Class) => ("CLASS", ""),
        Some(Tag::NamedIndividual) => ("INDIVIDUAL", ""),
        Some(Tag::ObjectProperty) => ("PROPERTY", "OBJECT"),
        Some(Tag::DataProperty) => ("PROPERTY", "DATA"),
        Some(Tag::AnnotationProperty) => ("PROPERTY", "ANNOTATION"),
        _ => ("", ""),
    };
    let (lbl, meta) = description.map(|description| description.finish()).unwrap_or_default();
    let meta = if meta.is_empty() { None } else { Some(Box::new(meta)) };
    Vertex { id, lbl, r#type: kind.into(), property_type: property_type.into(), meta, ..Default::default() }
}

fn list(out: &mut impl Write, key: &str, members: impl IntoIterator<Item = impl Serialize>) -> io::Result<()> {
    write!(out, ",\n\"{key}\": [")?;
    for (position, member) in members.into_iter().enumerate() {
        out.write_all(if position == 0 { b"\n  " } else { b",\n  " })?;
        serde_json::to_writer(&mut *out, &member)?;
    }
    out.write_all(b"]")
}
