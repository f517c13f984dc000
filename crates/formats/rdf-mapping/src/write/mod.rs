//! From an ontology to a graph. Each use of an expression gets blank nodes of its own.
//!
//! The main triple of an annotated axiom does not read back as a plain axiom. So where an ontology has both, the plain
//! twin is reified too, by a node without annotations. The same holds for annotations.

mod axioms;
mod declarations;
mod expressions;

use hashbrown::{HashMap, HashSet};
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag};
use surnia_tables::vocabulary::{NIL, TYPE, abbreviate};
use surnia_tables::{Graph, GraphBuilder, TermId, Triple};

use crate::words::{Word, Words};

/// The graph of an ontology, and in words what RDF cannot hold of it.
///
/// Classes, datatypes and properties that are neither declared nor built in are declared, so that the graph reads back.
pub fn to_rdf(ontology: &Ontology, factory: &mut Factory) -> (Graph, Vec<String>) {
    let _span = tracing::info_span!("map to triples").entered();
    let mut writer = Writer::new(ontology, factory);
    let annotated = ontology.axioms.iter().filter(|axiom| axiom.annotations != Node::UNANNOTATED);
    let annotated: HashSet<Node> = annotated.map(|axiom| axiom.body).collect();
    writer.header();
    for &axiom in &ontology.axioms {
        writer.axiom(axiom, annotated.contains(&axiom.body));
    }
    writer.declare_missing();
    let mut graph = ontology.declarations.clone();
    graph.add(&writer.holdable(&ontology.assertions));
    graph.add(&writer.holdable(&ontology.annotation_assertions));
    graph.add(&writer.triples.finish());
    (graph, writer.lost)
}

/// Logical axioms as triples for a rule engine.
pub struct Schema {
    /// The triples.
    pub triples: Graph,
    /// The blank node of each expression.
    pub expressions: HashMap<Node, TermId>,
}

/// The triples of some logical axioms, with one blank node for each distinct expression and no declarations.
///
/// An ontology can use one restriction a hundred thousand times. With a node for each use, the rules would make each a
/// subclass of every other, which takes quadratic space and says nothing about any name.
pub fn to_schema(axioms: &[Node], factory: &mut Factory) -> Schema {
    let ontology = &Ontology::default();
    let mut writer = Writer { shared: Some(HashMap::new()), ..Writer::new(ontology, factory) };
    for &body in axioms {
        writer.axiom(Axiom { body, annotations: Node::UNANNOTATED }, false);
    }
    Schema { triples: writer.triples.finish(), expressions: writer.shared.unwrap_or_default() }
}

struct Writer<'a> {
    ontology: &'a Ontology,
    /// The rows of the tables that were reified as twins.
    twins: HashSet<Triple>,
    factory: &'a mut Factory,
    words: Words,
    triples: GraphBuilder,
    lost: Vec<String>,
    /// The node of each expression so far, if all its uses are to share one.
    shared: Option<HashMap<Node, TermId>>,
}

impl<'a> Writer<'a> {
    fn new(ontology: &'a Ontology, factory: &'a mut Factory) -> Self {
        Self {
            ontology,
            twins: HashSet::new(),
            words: Words::new(|iri| Some(factory.iri(iri))),
            factory,
            triples: GraphBuilder::default(),
            lost: Vec::new(),
            shared: None,
        }
    }

    fn put(&mut self, subject: TermId, predicate: Word, object: TermId) {
        self.triples.push([subject, self.words.term(predicate), object]);
    }

    /// A new blank node of a class.
    fn blank(&mut self, class: Word) -> TermId {
        let node = self.factory.fresh_blank();
        self.put(node, Word::Type, self.words.term(class));
        node
    }

    /// A list of nodes, whose cells have a type if there is a `class`.
    fn list(&mut self, items: &[Node], class: Option<Word>) -> TermId {
        let cell = |writer: &mut Self, position: usize| match class {
            _ if position == items.len() => NIL,
            Some(class) => writer.blank(class),
            None => writer.factory.fresh_blank(),
        };
        let head = cell(self, 0);
        items.iter().enumerate().fold(head, |current, (position, &item)| {
            self.link(current, Word::First, item);
            let next = cell(self, position + 1);
            self.put(current, Word::Rest, next);
            next
        });
        head
    }

    fn link(&mut self, subject: TermId, predicate: Word, object: Node) {
        let object = self.term(object);
        self.put(subject, predicate, object);
    }

    fn header(&mut self) {
        let header = &self.ontology.header;
        let node = header.iri.unwrap_or_else(|| self.factory.fresh_blank());
        self.put(node, Word::Type, self.words.term(Word::Ontology));
        if let Some(version) = header.iri.and(header.version) {
            self.put(node, Word::VersionIri, version);
        }
        for &import in &header.imports {
            self.put(node, Word::Imports, import);
        }
        self.annotate(node, &header.annotations);
    }

    fn annotate(&mut self, subject: TermId, annotations: &[Node]) {
        let nested = annotations.iter().filter_map(|&annotation| match *self.factory.arguments(annotation) {
            [property, value, inner] if inner != Node::UNANNOTATED => Some((property, value)),
            _ => None,
        });
        let nested: HashSet<(Node, Node)> = nested.collect();
        for &annotation in annotations {
            let &[property, value, inner] = self.factory.arguments(annotation) else { continue };
            let triple = [subject, self.term(property), self.term(value)];
            if self.can_hold(triple, false) {
                self.main_triple(triple, Word::Annotation, nested.contains(&(property, value)).then_some(inner));
            }
        }
    }

    /// Writes a triple, and if there is a set of annotations, a node of this class that reifies it.
    fn main_triple(&mut self, triple: Triple, class: Word, annotations: Option<Node>) {
        self.triples.push(triple);
        if let Some(annotations) = annotations {
            let node = self.blank(class);
            for (word, part) in
                [Word::AnnotatedSource, Word::AnnotatedProperty, Word::AnnotatedTarget].into_iter().zip(triple)
            {
                self.put(node, word, part);
            }
            self.annotate_with_set(node, annotations);
        }
    }

    fn annotate_with_set(&mut self, subject: TermId, annotations: Node) {
        debug_assert_eq!(annotations.tag(), Tag::Annotations);
        let annotations = self.factory.arguments(annotations).to_vec();
        self.annotate(subject, &annotations);
    }

    /// Whether an assertion or annotation means the same as a triple. If not, it is reported.
    fn can_hold(&mut self, triple @ [_, predicate, object]: Triple, is_class_assertion: bool) -> bool {
        let word = if is_class_assertion { self.words.class(object) } else { self.words.predicate(predicate) };
        if word.is_some() {
            let text = triple.map(|term| abbreviate(self.factory.dictionary.text(term))).join(" ");
            self.lost.push(format!("the assertion or annotation {text}, which in RDF would be part of OWL's syntax"));
        }
        word.is_none()
    }

    /// The tables whose triples can be held.
    fn holdable(&mut self, tables: &Graph) -> Graph {
        let mut kept = tables.clone();
        kept.classes.retain(|&class, members| {
            self.words.class(class).is_none()
                || members.iter().filter(|&member| self.can_hold([TermId(member), TYPE, class], true)).count() > 0
        });
        kept.properties.retain(|&p, pairs| {
            self.words.predicate(p).is_none()
                || pairs.iter().filter(|&&(s, o)| self.can_hold([s, p, o], false)).count() > 0
        });
        kept
    }
}
