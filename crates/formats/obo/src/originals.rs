//! The axioms of `owl-axioms` that a clause may repeat with less detail.
//!
//! A clause has no place for a language, a datatype or the annotations of a qualifier. So `"kite"@en` is written twice:
//! as `name: kite` for the tools that read stanzas, and whole in `owl-axioms`. The reader leaves out such a copy. The
//! writer, in turn, puts into `owl-axioms` every axiom that the reader would take for a copy.

use std::collections::BTreeSet;

use hashbrown::HashSet;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::text;

use crate::ids::IdSpaces;

/// An axiom, or with [`Tag::Annotation`] a property and a value of the ontology.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub tag: Tag,
    pub arguments: &'a [Node],
    /// Each is a [`Tag::Annotation`].
    pub annotations: &'a [Node],
}

impl<'a> Statement<'a> {
    pub fn of_ontology_annotation(annotation: Node, factory: &'a Factory) -> Self {
        let parts = factory.arguments(annotation);
        Self { tag: Tag::Annotation, arguments: &parts[..2], annotations: factory.arguments(parts[2]) }
    }

    /// The arguments that a clause keeps as they are, and the value of an annotation.
    fn split(self) -> (&'a [Node], Option<Node>) {
        match (self.tag, self.arguments) {
            (Tag::Annotation | Tag::AnnotationAssertion, [kept @ .., value]) => (kept, Some(*value)),
            _ => (self.arguments, None),
        }
    }

    /// The same for a statement and its copy, and cheap to make.
    fn key(self) -> [Option<Node>; 2] {
        let (kept, _) = self.split();
        [kept.iter().min().copied(), kept.iter().max().copied()]
    }
}

/// What a clause keeps of a statement.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    tag: Tag,
    arguments: Vec<Node>,
    value: Option<String>,
    annotations: BTreeSet<(Node, String)>,
}

#[derive(Default)]
pub(crate) struct Originals {
    keys: HashSet<[Option<Node>; 2]>,
    outlines: HashSet<Outline>,
}

impl Originals {
    pub fn insert(&mut self, statement: Statement<'_>, spaces: &IdSpaces, factory: &Factory) {
        let (_, value) = statement.split();
        if value.is_some() || !statement.annotations.is_empty() {
            self.keys.insert(statement.key());
            self.outlines.insert(outline(statement, spaces, factory));
        }
    }

    /// Whether a clause would say the same for this statement as for one of the originals.
    pub fn covers(&self, statement: Statement<'_>, spaces: &IdSpaces, factory: &Factory) -> bool {
        !self.is_empty()
            && self.keys.contains(&statement.key())
            && self.outlines.contains(&outline(statement, spaces, factory))
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }
}

fn outline(statement: Statement<'_>, spaces: &IdSpaces, factory: &Factory) -> Outline {
    let (kept, value) = statement.split();
    let mut arguments = kept.to_vec();
    if statement.tag.signature().fixed.is_empty() {
        arguments.sort_unstable();
    }
    let mut annotations = BTreeSet::new();
    for &annotation in statement.annotations {
        let parts = factory.arguments(annotation);
        if let Some(value) = outline_of_value(parts[1], spaces, factory) {
            annotations.insert((parts[0], value));
        }
    }
    let value = value.and_then(|value| outline_of_value(value, spaces, factory));
    Outline { tag: statement.tag, arguments, value, annotations }
}

/// A text and an IRI are alike if the text is the IRI's id, so each is expanded. An anonymous individual has no outline.
fn outline_of_value(value: Node, spaces: &IdSpaces, factory: &Factory) -> Option<String> {
    let mut expanded = String::new();
    match text::literal(factory.text(value)) {
        Some(literal) => spaces.expand(literal.lexical.trim_ascii(), &mut expanded),
        None => spaces.expand(factory.iri_of(value)?, &mut expanded),
    };
    Some(expanded)
}
