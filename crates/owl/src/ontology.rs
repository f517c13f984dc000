//! A set of axioms. The plain ones, which are most of any large ontology, stay in integer tables.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use surnia_tables::vocabulary::{self, TYPE};
use surnia_tables::{Graph, TermId, Triple};

use crate::{Factory, Node, Tag, rows};

/// An axiom outside the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Axiom {
    /// What it says.
    pub body: Node,
    /// Its [`Tag::Annotations`].
    pub annotations: Node,
}

/// Any axiom, from the tables or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AxiomRef<'a> {
    /// Its constructor.
    pub tag: Tag,
    /// The constructor's arguments.
    pub arguments: &'a [Node],
    /// Its [`Tag::Annotations`].
    pub annotations: Node,
}

impl Axiom {
    /// Its parts.
    pub fn open(self, factory: &Factory) -> AxiomRef<'_> {
        AxiomRef { tag: self.body.tag(), arguments: factory.arguments(self.body), annotations: self.annotations }
    }
}

/// What an ontology says about itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// Its IRI.
    pub iri: Option<TermId>,
    /// Its version IRI.
    pub version: Option<TermId>,
    /// The IRIs that it imports.
    pub imports: Vec<TermId>,
    /// Each of its [`Tag::Annotation`]s.
    pub annotations: Vec<Node>,
}

/// An ontology, in the nodes and terms of a [`Factory`]. An axiom that fits a table is never in `axioms`.
#[derive(Clone, Default)]
pub struct Ontology {
    /// Its header.
    pub header: Header,
    /// The namespace of each prefix that its document declares. A prefix has no colon.
    pub prefixes: BTreeMap<String, String>,
    /// The declarations without annotations, as their `rdf:type` triples.
    pub declarations: Graph,
    /// The assertions of named classes and named properties without annotations, as their triples. That of a data
    /// property has a literal.
    pub assertions: Graph,
    /// The annotation assertions without annotations, as their triples.
    pub annotation_assertions: Graph,
    /// All other axioms, in the order of the document.
    pub axioms: IndexSet<Axiom, foldhash::fast::RandomState>,
}

impl Tag {
    /// Each kind of entity, with the class that declares it in RDF.
    pub const ENTITIES: [(Self, TermId); 6] = [
        (Self::Class, vocabulary::CLASS),
        (Self::Datatype, vocabulary::DATATYPE),
        (Self::ObjectProperty, vocabulary::OBJECT_PROPERTY),
        (Self::DataProperty, vocabulary::DATATYPE_PROPERTY),
        (Self::AnnotationProperty, vocabulary::ANNOTATION_PROPERTY),
        (Self::NamedIndividual, vocabulary::NAMED_INDIVIDUAL),
    ];
}

impl Node {
    /// The triple that declares it, if it is an entity.
    pub fn declaration(self) -> Option<Triple> {
        let (_, class) = Tag::ENTITIES.into_iter().find(|&(tag, _)| tag == self.tag())?;
        Some([self.term()?, TYPE, class])
    }
}

impl Ontology {
    /// The number of axioms.
    pub fn len(&self) -> u64 {
        self.declarations.len() + self.assertions.len() + self.annotation_assertions.len() + self.axioms.len() as u64
    }

    /// Whether it has no axiom.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Shows `visit` every axiom until it fails: the declarations, `axioms`, and then the other tables.
    pub fn try_for_each<E>(
        &self,
        factory: &Factory,
        mut visit: impl FnMut(AxiomRef<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        fn plain(tag: Tag, arguments: &[Node]) -> AxiomRef<'_> {
            AxiomRef { tag, arguments, annotations: Node::UNANNOTATED }
        }
        let leaf = |named, term| rows::leaf(named, term, &factory.dictionary);
        for (tag, class) in Tag::ENTITIES {
            self.declarations
                .members(class)
                .try_for_each(|term| visit(plain(Tag::Declaration, &[Node::leaf(tag, term)])))?;
        }
        self.axioms.iter().try_for_each(|axiom| visit(axiom.open(factory)))?;
        for row in self.assertions.triples() {
            rows::with_assertion(row, &factory.dictionary, |tag, arguments| visit(plain(tag, arguments)))?;
        }
        self.annotation_assertions.triples().try_for_each(|[s, p, o]| {
            visit(plain(
                Tag::AnnotationAssertion,
                &[Node::leaf(Tag::AnnotationProperty, p), leaf(Tag::Iri, s), leaf(Tag::Iri, o)],
            ))
        })
    }

    /// Shows `visit` every axiom.
    pub fn for_each(&self, factory: &Factory, mut visit: impl FnMut(AxiomRef<'_>)) {
        let Ok(()) = self.try_for_each(factory, |axiom| {
            visit(axiom);
            Ok::<_, std::convert::Infallible>(())
        });
    }

    /// The declared entities, with annotations or not.
    pub fn declared(&self, factory: &Factory) -> BTreeSet<Node> {
        let of_kind = |(tag, class)| self.declarations.members(class).map(move |term| Node::leaf(tag, term));
        let annotated = self.axioms.iter().filter(|axiom| axiom.body.tag() == Tag::Declaration);
        Tag::ENTITIES
            .into_iter()
            .flat_map(of_kind)
            .chain(annotated.map(|axiom| factory.arguments(axiom.body)[0]))
            .collect()
    }

    /// The `rdf:type` triples of all declarations, with annotations or not.
    pub fn declaration_triples(&self, factory: &Factory) -> Graph {
        let annotated = self.axioms.iter().filter(|axiom| axiom.body.tag() == Tag::Declaration);
        let mut triples: Graph = annotated.filter_map(|axiom| factory.arguments(axiom.body)[0].declaration()).collect();
        triples.add(&self.declarations);
        triples
    }

    /// The entities in use that need a declaration, and have none among some `rdf:type` triples.
    pub fn undeclared(&self, declarations: &Graph, factory: &Factory) -> BTreeSet<Node> {
        let mut undeclared = BTreeSet::new();
        let mut note = |leaf: Node| {
            let is_missing = leaf.declaration().is_some_and(|triple| !declarations.contains(triple));
            if is_missing && leaf.tag() != Tag::NamedIndividual && !crate::is_built_in(leaf, factory) {
                undeclared.insert(leaf);
            }
        };
        let nodes = self.axioms.iter().flat_map(|axiom| [axiom.body, axiom.annotations]);
        for node in nodes.chain(self.header.annotations.iter().copied()) {
            factory.for_each_leaf(node, &mut note);
        }
        for &class in self.assertions.classes.keys() {
            note(Node::leaf(Tag::Class, class));
        }
        for (&property, pairs) in &self.assertions.properties {
            let is_data = pairs.first().is_some_and(|pair| factory.dictionary.literals().contains(pair.1.0));
            note(Node::leaf(if is_data { Tag::DataProperty } else { Tag::ObjectProperty }, property));
        }
        for &property in self.annotation_assertions.properties.keys() {
            note(Node::leaf(Tag::AnnotationProperty, property));
        }
        undeclared
    }

    /// Adds the axioms and the prefixes of another ontology, but not its header.
    pub fn merge(&mut self, other: &Self) {
        self.declarations.add(&other.declarations);
        self.assertions.add(&other.assertions);
        self.annotation_assertions.add(&other.annotation_assertions);
        self.axioms.extend(&other.axioms);
        for (prefix, namespace) in &other.prefixes {
            self.prefixes.entry(prefix.clone()).or_insert_with(|| namespace.clone());
        }
    }
}
