//! The entities of an ontology, under the names that people use for them.
//!
//! The grammar shows whether a name is an individual or another entity, so the two have an index each. Neither is built
//! before it is needed: a question about classes never pays for a large ABox.

mod find;
mod index;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;
use surnia_owl::{Factory, Node, Ontology, Prefixes, Tag};
use surnia_tables::vocabulary::LABEL;
use surnia_tables::{Graph, Pairs, TermId, pairs, text};

pub(crate) use find::Found;
use index::{Index, Key, Part};

use crate::keyword::{CHARACTERISTICS, Keyword, is_operator, look_up};
use crate::kinds::{Kinds, SWRLB, unprefixed};
use crate::lexer::{Layout, push_quoted};
use crate::literal::bare;

/// The entities, the prefixes and the `rdfs:label`s of an ontology. They keep no reference to it.
pub struct Names {
    /// The prefixes as the documents declare them.
    declared_prefixes: BTreeMap<String, String>,
    pub(crate) prefixes: Prefixes,
    /// Every entity but the individuals.
    schema: HashMap<TermId, Kinds>,
    /// Entities with their labels, as tables of sorted pairs.
    labels: Vec<Arc<Pairs>>,
    /// The plain assertions of each ontology, which share its tables.
    assertions: Vec<Graph>,
    /// The individuals that are declared, or that an axiom outside the tables names.
    other_individuals: Vec<TermId>,
    /// The variable with each local name, if there is just one.
    variables: HashMap<String, Option<TermId>>,
    /// That of the schema, and that of the individuals.
    indexes: [OnceLock<Index>; 2],
}

impl Names {
    /// The names in one ontology.
    pub fn new(ontology: &Ontology, factory: &Factory) -> Self {
        Self::of(&[ontology], factory)
    }

    /// The names in some ontologies together. The first to declare a prefix has it.
    ///
    /// Takes time for the axioms outside the tables and for the declarations, but none for each assertion.
    pub fn of(ontologies: &[&Ontology], factory: &Factory) -> Self {
        let mut declared_prefixes = BTreeMap::new();
        for ontology in ontologies.iter().rev() {
            declared_prefixes.extend(ontology.prefixes.clone());
        }
        let mut names = Self {
            prefixes: Prefixes::new(&declared_prefixes),
            declared_prefixes,
            schema: HashMap::new(),
            labels: Vec::new(),
            assertions: Vec::new(),
            other_individuals: Vec::new(),
            variables: HashMap::new(),
            indexes: Default::default(),
        };
        for ontology in ontologies {
            names.add_tables(ontology, factory);
            names.add_axioms(ontology, factory);
        }
        names
    }

    fn add_tables(&mut self, ontology: &Ontology, factory: &Factory) {
        for (tag, class) in Tag::ENTITIES {
            for term in ontology.declarations.members(class) {
                self.add_leaf(Node::leaf(tag, term), factory);
            }
        }
        for &class in ontology.assertions.classes.keys() {
            self.add_leaf(Node::leaf(Tag::Class, class), factory);
        }
        for (&property, pairs) in &ontology.assertions.properties {
            for &(_, value) in pairs.first().into_iter().chain(pairs.last()) {
                let is_data = factory.dictionary.literals().contains(value.0);
                let tag = if is_data { Tag::DataProperty } else { Tag::ObjectProperty };
                self.add_leaf(Node::leaf(tag, property), factory);
            }
        }
        for &property in ontology.annotation_assertions.properties.keys() {
            self.add_leaf(Node::leaf(Tag::AnnotationProperty, property), factory);
        }
        self.labels.extend(ontology.annotation_assertions.properties.get(&LABEL).cloned());
        self.assertions.push(ontology.assertions.clone());
    }

    fn add_axioms(&mut self, ontology: &Ontology, factory: &Factory) {
        let mut labels = Vec::new();
        for axiom in &ontology.axioms {
            for node in [axiom.body, axiom.annotations] {
                factory.for_each_leaf(node, &mut |leaf| self.add_leaf(leaf, factory));
            }
            if let (Tag::AnnotationAssertion, &[property, subject, value]) = factory.open(axiom.body)
                && property.term() == Some(LABEL)
            {
                labels.extend(subject.term().zip(value.term()));
            }
        }
        if !labels.is_empty() {
            self.labels.push(Arc::new(pairs::sorted(labels)));
        }
    }

    fn add_leaf(&mut self, leaf: Node, factory: &Factory) {
        let Some(term) = leaf.term() else { return };
        match leaf.tag() {
            Tag::Variable => {
                let known = self.variables.entry_ref(local_name(term, factory)).or_insert(Some(term));
                if *known != Some(term) {
                    *known = None;
                }
            }
            Tag::NamedIndividual => self.other_individuals.push(term),
            tag if tag.is_entity() => {
                let kinds = self.schema.entry(term).or_default();
                *kinds = kinds.with(Kinds::of(tag));
            }
            _ => {}
        }
    }

    pub(crate) fn variable(&self, name: &str) -> Option<TermId> {
        self.variables.get(name).copied().flatten()
    }

    /// Whether the prefix `swrlb:` has its usual meaning.
    pub(crate) fn has_usual_swrlb(&self) -> bool {
        self.declared_prefixes.get("swrlb").is_none_or(|namespace| namespace == SWRLB)
    }

    /// Whether a term is more than one kind of entity, individuals aside.
    pub(crate) fn is_punned(&self, term: TermId) -> bool {
        self.schema.get(&term).is_some_and(|kinds| kinds.count() > 1)
    }

    fn labels<'f>(&'f self, term: TermId, factory: &'f Factory) -> impl Iterator<Item = text::LiteralParts<'f>> {
        let labels = self.labels.iter().flat_map(move |table| pairs::starting_with(table, term));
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
            // Where any entity may stand, a name is looked up in the schema first.
            let is_hidden = |name: &str| {
                is_individual
                    && leaf.tag() == Tag::Iri
                    && [Key::Label, Key::Local]
                        .iter()
                        .any(|&key| self.named(Part::Schema, key, name, factory).next().is_some())
            };
            let is_own = |key: Key, name: &str| {
                let mut named =
                    self.named(if is_individual { Part::Individuals } else { Part::Schema }, key, name, factory);
                named.next() == Some(term) && named.next().is_none() && !is_hidden(name)
            };
            if let Some(label) = self.best_label(term, factory).filter(|label| is_own(Key::Label, label)) {
                return push_quoted(out, &label, '\'', Layout::Line);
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
