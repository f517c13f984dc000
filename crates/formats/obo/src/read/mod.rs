//! Reading, a line at a time.
//!
//! The typedefs, which mostly come last, decide what the ids in other stanzas mean. So they are looked up first.

mod annotations;
mod entities;
mod header;
mod scan;
mod stanza;
mod values;

use hashbrown::{HashMap, HashSet};
use surnia_diagnostic::Fault;
use surnia_owl::{Builder, Factory, Node, Notes, Ontology, Tag};
use surnia_tables::TermId;

use self::entities::Relation;
use self::scan::{Lines, Qualifier};
use crate::ids::{IdSpaces, Kinds};
use crate::originals::{Originals, Statement};

type Parsed<T> = Result<T, Fault>;

/// Reads a document. `base` is for imports that are given as paths.
pub fn read(text: &str, base: Option<&str>, factory: &mut Factory, notes: &mut Notes) -> Parsed<Ontology> {
    let mut reader = Reader {
        builder: Builder::new(text, base, factory, notes),
        lines: Lines { text, offset: 0 },
        spaces: IdSpaces::new(None),
        relations: HashMap::new(),
        metadata: HashSet::new(),
        tags: HashMap::new(),
        kinds: Vec::new(),
        originals: Originals::default(),
        default_namespace: None,
        view: None,
        has_namespace: HashMap::new(),
        operands: Vec::new(),
        annotations: Vec::new(),
        modifiers: Vec::new(),
        scratch: String::new(),
    };
    reader.name_ontology()?;
    reader.find_relations()?;
    reader.header()?;
    while let Some(line) = reader.lines.next() {
        reader.stanza(line)?;
    }
    reader.add_definitions()?;
    reader.add_default_namespace()?;
    reader.apply_view()?;
    reader.declare_used()?;
    Ok(reader.builder.finish())
}

struct Reader<'a> {
    builder: Builder<'a>,
    lines: Lines<'a>,
    spaces: IdSpaces,
    /// The typedefs, by id.
    relations: HashMap<String, Relation>,
    /// The typedefs that are annotation properties.
    metadata: HashSet<TermId>,
    /// The property of each tag and qualifier so far.
    tags: HashMap<String, Node>,
    /// What each term is used as.
    kinds: Vec<Kinds>,
    /// The statements of `owl-axioms`.
    originals: Originals,
    default_namespace: Option<Node>,
    /// The `logical-definition-view-relation`.
    view: Option<TermId>,
    /// For the subject of each stanza. Like `operands` it waits for the end, since stanzas with one id are one.
    has_namespace: HashMap<TermId, bool>,
    operands: Vec<Operand>,
    /// Those of the clause that is being read.
    annotations: Vec<Node>,
    /// Its qualifiers that are no annotations.
    modifiers: Vec<Qualifier<'a>>,
    scratch: String,
}

/// An `intersection_of` or a `union_of`.
struct Operand {
    class: Node,
    connective: Tag,
    expression: Node,
    annotations: Node,
    offset: usize,
}

impl Reader<'_> {
    /// Adds an axiom with the annotations of the clause.
    fn add(&mut self, tag: Tag, arguments: &[Node]) -> Parsed<()> {
        if self.is_copy(Statement { tag, arguments, annotations: &self.annotations }) {
            return Ok(());
        }
        self.builder.add(tag, arguments, &self.annotations)
    }

    /// Whether a statement only repeats one of `owl-axioms`, with less detail.
    fn is_copy(&self, statement: Statement<'_>) -> bool {
        self.originals.covers(statement, &self.spaces, self.builder.factory)
    }

    /// Adds an annotation assertion without annotations.
    fn assert(&mut self, property: Node, subject: TermId, value: Node) -> Parsed<()> {
        let arguments = [property, Node::leaf(Tag::Iri, subject), value];
        if self.is_copy(Statement { tag: Tag::AnnotationAssertion, arguments: &arguments, annotations: &[] }) {
            return Ok(());
        }
        self.builder.add(Tag::AnnotationAssertion, &arguments, &[])
    }

    fn add_definitions(&mut self) -> Parsed<()> {
        let mut operands = std::mem::take(&mut self.operands);
        operands.sort_by_key(|operand| (operand.class, operand.connective, operand.expression));
        for group in operands.chunk_by(|a, b| (a.class, a.connective) == (b.class, b.connective)) {
            self.builder.offset = group[0].offset;
            let mut expressions: Vec<Node> = group.iter().map(|operand| operand.expression).collect();
            expressions.dedup();
            let definition = self.builder.make(group[0].connective, &expressions)?;
            self.annotations.clear();
            self.annotations
                .extend(group.iter().flat_map(|operand| self.builder.factory.arguments(operand.annotations)));
            self.add(Tag::EquivalentClasses, &[group[0].class, definition])?;
        }
        Ok(())
    }

    fn add_default_namespace(&mut self) -> Parsed<()> {
        let Some(namespace) = self.default_namespace else { return Ok(()) };
        for (subject, _) in std::mem::take(&mut self.has_namespace).into_iter().filter(|&(_, has)| !has) {
            let property = self.tag("namespace")?;
            self.assert(property, subject, namespace)?;
        }
        Ok(())
    }

    /// Turns each definition `A = X` into `A = view some X`.
    fn apply_view(&mut self) -> Parsed<()> {
        let Some(view) = self.view else { return Ok(()) };
        for mut axiom in std::mem::take(&mut self.builder.ontology.axioms) {
            let (tag, operands) = self.builder.factory.open(axiom.body);
            let is_named = |operand: &Node| operand.tag() == Tag::Class;
            if tag == Tag::EquivalentClasses && operands.iter().copied().filter(is_named).count() == 1 {
                let mut operands = operands.to_vec();
                let view = self.used(Tag::ObjectProperty, view);
                for operand in operands.iter_mut().filter(|operand| !is_named(operand)) {
                    *operand = self.builder.make(Tag::ObjectSomeValuesFrom, &[view, *operand])?;
                }
                axiom.body = self.builder.make(tag, &operands)?;
            }
            self.builder.ontology.axioms.insert(axiom);
        }
        Ok(())
    }
}
