//! What the writer must know of an entity before it comes to the entity's axioms.

use std::borrow::Cow;

use hashbrown::HashMap;
use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_tables::pairs::starting_with;
use surnia_tables::{TermId, text};

use crate::ids::Kinds;
use crate::vocabulary::BUILT_INS;

pub(super) struct Facts<'a> {
    ontology: &'a Ontology,
    factory: &'a Factory,
    /// What each term is declared or used as.
    kinds: Vec<Kinds>,
    tags: HashMap<TermId, &'static str>,
    properties: HashMap<&'static str, TermId>,
    /// The values in annotated assertions about properties, by subject and annotation property.
    annotated: HashMap<(TermId, TermId), Vec<TermId>>,
}

impl<'a> Facts<'a> {
    pub fn new(ontology: &'a Ontology, factory: &'a Factory) -> Self {
        let mut kinds = vec![Kinds::default(); factory.dictionary.len()];
        ontology.for_each(factory, |axiom| {
            for &node in axiom.arguments.iter().chain([&axiom.annotations]) {
                note_kinds(&mut kinds, node, factory);
            }
        });
        for &annotation in &ontology.header.annotations {
            note_kinds(&mut kinds, annotation, factory);
        }
        let mut properties = HashMap::new();
        for built_in in BUILT_INS {
            if let Some(term) = factory.dictionary.find(&format!("<{}>", built_in.iri)) {
                properties.insert(built_in.tag, term);
            }
        }
        let tags = properties.iter().map(|(&tag, &term)| (term, tag)).collect();
        let mut facts = Self { ontology, factory, kinds, tags, properties, annotated: HashMap::new() };
        for axiom in &ontology.axioms {
            if let (Tag::AnnotationAssertion, &[property, subject, value]) = factory.open(axiom.body)
                && let [Some(property), Some(subject), Some(value)] = [property, subject, value].map(Node::term)
                && facts.is_property(subject)
            {
                facts.annotated.entry((subject, property)).or_default().push(value);
            }
        }
        facts
    }

    pub fn is(&self, kind: Tag, term: TermId) -> bool {
        self.kinds[term.index()].contains(kind)
    }

    fn is_property(&self, term: TermId) -> bool {
        self.is(Tag::ObjectProperty, term) || self.is(Tag::AnnotationProperty, term)
    }

    /// Whether it is a class or an object property.
    pub fn is_logical(&self, term: TermId) -> bool {
        self.is(Tag::Class, term) || self.is(Tag::ObjectProperty, term)
    }

    /// Whether it is an annotation property with a typedef.
    pub fn is_metadata_tag(&self, term: TermId) -> bool {
        self.is(Tag::AnnotationProperty, term) && !self.is_logical(term) && self.is_set(term, "is_metadata_tag")
    }

    pub fn is_set(&self, subject: TermId, flag: &str) -> bool {
        self.texts(subject, flag).any(|text| text == "true")
    }

    pub fn classes_and_properties(&self) -> Vec<TermId> {
        let terms = (0..self.kinds.len() as u32).map(TermId);
        terms.filter(|&term| self.is(Tag::Class, term) || self.is_property(term)).collect()
    }

    /// The tag of a built-in property.
    pub fn tag(&self, property: Node) -> Option<&'static str> {
        self.tags.get(&property.term()?).copied()
    }

    /// The property of a built-in tag, if the dictionary has it.
    pub fn property(&self, tag: &str) -> Option<TermId> {
        self.properties.get(tag).copied()
    }

    /// A subject's values for a tag. Annotated assertions count only if the subject is a property.
    pub fn values(&self, subject: TermId, tag: &str) -> impl Iterator<Item = TermId> {
        let property = self.property(tag);
        let pairs = property.map_or(&[][..], |property| self.ontology.annotation_assertions.pairs(property));
        let plain = starting_with(pairs, subject).iter().map(|pair| pair.1);
        let annotated = property.and_then(|property| self.annotated.get(&(subject, property)));
        plain.chain(annotated.into_iter().flatten().copied())
    }

    /// The texts of the literals among the [`values`](Self::values).
    pub fn texts(&self, subject: TermId, tag: &str) -> impl Iterator<Item = Cow<'a, str>> {
        let factory = self.factory;
        let literals = self.values(subject, tag).filter_map(move |value| text::literal(factory.dictionary.text(value)));
        literals.map(|literal| literal.lexical)
    }
}

/// Records the kind of each entity in a node, in a table by term.
pub(super) fn note_kinds(kinds: &mut [Kinds], node: Node, factory: &Factory) {
    factory.for_each_leaf(node, &mut |leaf| {
        if leaf.tag().is_entity()
            && let Some(term) = leaf.term()
        {
            kinds[term.index()].insert(leaf.tag());
        }
    });
}
