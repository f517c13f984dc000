//! The entities of an ontology, under the names that people use for them.
//!
//! The place of a name tells an individual from any other entity, so the two have an index each. Neither is built
//! before it is needed: a question about classes never pays for a large ABox.

mod find;
mod index;

use std::sync::OnceLock;

use hashbrown::HashMap;
use surnia_owl::{Factory, Node, Ontology, Prefixes, Tag};
use surnia_tables::vocabulary::{LABEL, NAMED_INDIVIDUAL};
use surnia_tables::{TermId, pairs, text};

pub(crate) use find::Found;
use index::{Index, Key};

use crate::keyword::{CHARACTERISTICS, Keyword, is_operator, look_up};
use crate::kinds::{Kinds, SWRLB, unprefixed};
use crate::lexer::push_quoted;
use crate::literal::bare;

/// The entities, the prefixes and the `rdfs:label`s of an ontology. Merge its imports into it first.
pub struct Names<'a> {
    ontology: &'a Ontology,
    pub(crate) prefixes: Prefixes,
    /// Every entity but the individuals.
    schema: HashMap<TermId, Kinds>,
    /// The labels that have annotations, as sorted pairs. The others are in the ontology's table.
    annotated_labels: Vec<(TermId, TermId)>,
    /// The variable with each local name, if there is just one.
    variables: HashMap<String, Option<TermId>>,
    /// That of the schema, and that of the individuals.
    indexes: [OnceLock<Index>; 2],
}

impl<'a> Names<'a> {
    /// Takes time for the axioms outside the tables and for the classes and properties, but none for each assertion.
    pub fn new(ontology: &'a Ontology, factory: &Factory) -> Self {
        let (mut schema, mut variables) = (HashMap::<TermId, Kinds>::new(), HashMap::new());
        let mut note = |leaf: Node| match (leaf.tag(), leaf.term()) {
            (Tag::Variable, Some(term)) => {
                let known = variables.entry_ref(local_name(term, factory)).or_insert(Some(term));
                *known = known.filter(|&known| known == term);
            }
            (tag, Some(term)) if tag.is_entity() && tag != Tag::NamedIndividual => {
                let kinds = schema.entry(term).or_default();
                *kinds = kinds.with(Kinds::of(tag));
            }
            _ => {}
        };
        for (tag, class) in Tag::ENTITIES.into_iter().filter(|&(_, class)| class != NAMED_INDIVIDUAL) {
            ontology.declarations.members(class).for_each(|term| note(Node::leaf(tag, term)));
        }
        ontology.assertions.classes.keys().for_each(|&class| note(Node::leaf(Tag::Class, class)));
        for (&property, pairs) in &ontology.assertions.properties {
            for &(_, value) in pairs.first().into_iter().chain(pairs.last()) {
                let is_data = factory.dictionary.literals().contains(value.0);
                note(Node::leaf(if is_data { Tag::DataProperty } else { Tag::ObjectProperty }, property));
            }
        }
        for &property in ontology.annotation_assertions.properties.keys() {
            note(Node::leaf(Tag::AnnotationProperty, property));
        }
        let mut annotated_labels = Vec::new();
        for axiom in &ontology.axioms {
            factory.for_each_leaf(axiom.body, &mut note);
            factory.for_each_leaf(axiom.annotations, &mut note);
            if let (Tag::AnnotationAssertion, &[property, subject, value]) = factory.open(axiom.body)
                && property.term() == Some(LABEL)
            {
                annotated_labels.extend(subject.term().zip(value.term()));
            }
        }
        annotated_labels.sort_unstable();
        let prefixes = Prefixes::new(&ontology.prefixes);
        Self { ontology, prefixes, schema, annotated_labels, variables, indexes: Default::default() }
    }

    pub(crate) fn variable(&self, name: &str) -> Option<TermId> {
        self.variables.get(name).copied().flatten()
    }

    /// Whether the prefix `swrlb:` has its usual meaning.
    pub(crate) fn has_usual_swrlb(&self) -> bool {
        self.ontology.prefixes.get("swrlb").is_none_or(|namespace| namespace == SWRLB)
    }

    /// Whether a term is more than one kind of entity, individuals aside.
    pub(crate) fn is_punned(&self, term: TermId) -> bool {
        self.schema.get(&term).is_some_and(|kinds| kinds.count() > 1)
    }

    fn labels<'f>(&'f self, term: TermId, factory: &'f Factory) -> impl Iterator<Item = text::LiteralParts<'f>> {
        let tables = [self.ontology.annotation_assertions.pairs(LABEL), &self.annotated_labels];
        let labels = tables.into_iter().flat_map(move |table| pairs::starting_with(table, term));
        labels.filter_map(|&(_, label)| text::literal(factory.dictionary.text(label)))
    }

    /// Appends the shortest name that means a leaf and nothing else: a label, a local name, a prefixed name or the IRI.
    pub(crate) fn push_name(&self, out: &mut String, leaf: Node, factory: &Factory) {
        let (Some(term), Some(iri)) = (leaf.term(), factory.iri_of(leaf)) else { return };
        if !surnia_tables::vocabulary::is_reserved(iri) {
            let is_individual = match leaf.tag() {
                Tag::Iri => !self.schema.contains_key(&term),
                tag => tag == Tag::NamedIndividual,
            };
            // A place that takes any entity looks at the schema first.
            let is_hidden = |name: &str| {
                is_individual
                    && leaf.tag() == Tag::Iri
                    && [Key::Label, Key::Local]
                        .iter()
                        .any(|&key| self.named(false, key, name, factory).next().is_some())
            };
            let is_own = |key: Key, name: &str| {
                let mut named = self.named(is_individual, key, name, factory);
                named.next() == Some(term) && named.next().is_none() && !is_hidden(name)
            };
            if let Some(label) = self.best_label(term, factory).filter(|label| is_own(Key::Label, label)) {
                return push_quoted(out, &label, '\'', true);
            }
            let local = local_name(term, factory);
            if is_plain_word(local) && is_own(Key::Local, local) {
                return out.push_str(local);
            }
        }
        out.extend(self.prefixes.shorten(iri).map_or(["<", iri, ">"], |(prefix, local)| [prefix, ":", local]));
    }

    /// The label in English, or else that without a language, or else any.
    pub fn best_label<'f>(&'f self, term: TermId, factory: &'f Factory) -> Option<std::borrow::Cow<'f, str>> {
        let rank = |language: Option<&str>| match language {
            Some("en") => 0,
            None => 1,
            Some(tag) if tag.starts_with("en-") => 2,
            Some(_) => 3,
        };
        let labels = self.labels(term, factory).filter(|label| !label.lexical.trim().is_empty());
        labels.map(|label| (rank(label.language), label.lexical)).min().map(|(_, label)| label)
    }
}

/// What follows the last `#`, `/` or `:` of an IRI.
pub(crate) fn local_name(term: TermId, factory: &Factory) -> &str {
    let iri = text::iri(factory.dictionary.text(term)).unwrap_or_default();
    &iri[iri.bytes().rposition(|byte| matches!(byte, b'#' | b'/' | b':')).map_or(0, |at| at + 1)..]
}

/// Whether a name can stand without quotes, and be taken for nothing else.
pub(crate) fn is_plain_word(name: &str) -> bool {
    name.starts_with(|char: char| char.is_alphanumeric() || char == '_')
        && name.chars().all(|char| char.is_alphanumeric() || "_-.%".contains(char))
        && !is_operator(name)
        && Keyword::from_name(name).is_none()
        && look_up(CHARACTERISTICS, name).is_none()
        && unprefixed(name).is_none()
        && bare(name, None).is_none()
}
