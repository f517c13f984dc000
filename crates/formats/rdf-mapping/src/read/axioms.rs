//! The axiom of a main triple, and the axioms that have a node of their own.

use oxrdf::LiteralRef;
use oxrdf::vocab::xsd;
use surnia_owl::{Axiom, Node, Side, Sort, Tag};
use surnia_tables::vocabulary::DEPRECATED;
use surnia_tables::{TermId, Triple};

use super::kinds::{ANNOTATION, CLASS, DATA, DATATYPE, OBJECT, PROPERTY};
use super::untyped::LOGICAL;
use super::{Purpose, Reader, remarks};
use crate::words::{CHARACTERISTICS, Word};

/// A key with more properties that are used both ways would need too many axioms.
const MOST_TWO_SIDED_IN_KEY: usize = 6;

impl Reader<'_> {
    /// Adds an axiom. The main triple of an annotated one does not also give a plain one.
    pub(super) fn add(&mut self, tag: Tag, arguments: &[Node], annotations: &[Node], at: TermId) -> Option<()> {
        use Tag::*;
        if let Some(search) = &mut self.search
            && let Ok(body) = self.builder.factory.make(tag, arguments)
            && search.sought.contains(&body)
        {
            search.is_found = true;
            search.found.push(body);
        }
        let may_be_row = matches!(
            tag,
            Declaration | ClassAssertion | ObjectPropertyAssertion | DataPropertyAssertion | AnnotationAssertion
        );
        if may_be_row && annotations.is_empty() && arguments.iter().all(|argument| argument.tag().is_leaf()) {
            return self.builder.add(tag, arguments, &[]).ok();
        }
        let body = self.make(tag, arguments, at)?;
        if !annotations.is_empty() {
            let annotations = self.make(Annotations, annotations, at)?;
            self.builder.ontology.axioms.insert(Axiom { body, annotations });
        } else if !self.annotated.contains(&body) {
            self.builder.ontology.axioms.insert(Axiom { body, annotations: Node::UNANNOTATED });
        }
        Some(())
    }

    fn state(&mut self, tag: Tag, terms: &[TermId], annotations: &[Node]) -> Option<()> {
        let arguments = self.arguments(tag, terms)?;
        self.add(tag, &arguments, annotations, *terms.first()?)
    }

    /// Adds the axiom of a main triple, if it is one.
    pub(super) fn axiom(&mut self, triple @ [s, p, o]: Triple, annotations: &[Node]) -> Option<()> {
        let Some(word) = self.words.predicate(p) else { return self.assertion(triple, annotations) };
        let tag = match word {
            Word::Type => return self.typing(s, o, annotations),
            Word::SubClassOf => Tag::SubClassOf,
            Word::DisjointWith => Tag::DisjointClasses,
            Word::SameAs => Tag::SameIndividual,
            Word::DifferentFrom => Tag::DifferentIndividuals,
            Word::EquivalentClass => match (self.range_kind(s), self.range_kind(o)) {
                (CLASS, _) | (_, CLASS) | (0, 0) => Tag::EquivalentClasses,
                _ if self.is_blank(s) => return self.state(Tag::DatatypeDefinition, &[o, s], annotations),
                _ => Tag::DatatypeDefinition,
            },
            Word::InverseOf if self.is_blank(s) && self.inverted(s) == Some(o) => return None,
            Word::InverseOf => Tag::InverseObjectProperties,
            Word::SubPropertyOf => {
                let tags = self.tags_for(&[s, o], [Tag::SubObjectPropertyOf, Tag::SubDataPropertyOf]);
                let tags = if tags.is_empty() { vec![Tag::SubAnnotationPropertyOf] } else { tags };
                return self.state_each(&tags, &[s, o], annotations);
            }
            Word::EquivalentProperty => return self.equivalent_properties(s, o, annotations),
            Word::PropertyDisjointWith => {
                let tags = self.tags_for(&[s, o], [Tag::DisjointObjectProperties, Tag::DisjointDataProperties]);
                return self.state_each(&tags, &[s, o], annotations);
            }
            Word::Domain => {
                let tags = self.tags_for(&[s], [Tag::ObjectPropertyDomain, Tag::DataPropertyDomain]);
                let tags = if tags.is_empty() { vec![Tag::AnnotationPropertyDomain] } else { tags };
                return self.state_each(&tags, &[s, o], annotations);
            }
            Word::Range if self.property_kinds(s) == ANNOTATION => Tag::AnnotationPropertyRange,
            Word::Range if self.takes_data(s, o) => Tag::DataPropertyRange,
            Word::Range => Tag::ObjectPropertyRange,
            Word::PropertyChainAxiom | Word::HasKey | Word::DisjointUnionOf => {
                return self.axiom_with_list(word, s, o, annotations);
            }
            _ if self.is_iri(s) => return self.definition(word, s, o, annotations),
            _ => return None,
        };
        self.state(tag, &[s, o], annotations)
    }

    /// States an axiom of each of some kinds, and fails if there is none.
    fn state_each(&mut self, tags: &[Tag], terms: &[TermId], annotations: &[Node]) -> Option<()> {
        if tags.is_empty() {
            return None;
        }
        tags.iter().try_for_each(|&tag| self.state(tag, terms, annotations))
    }

    /// Of an axiom's tags for object and for data properties, those that fit. Both do for properties used both ways.
    fn tags_for(&self, properties: &[TermId], tags: [Tag; 2]) -> Vec<Tag> {
        let common = properties.iter().fold(LOGICAL, |common, &property| common & self.property_kinds(property));
        if common == 0 || !properties.iter().any(|property| self.two_sided.contains(property)) {
            return Vec::from_iter(self.by_kind(properties, tags));
        }
        [OBJECT, DATA].into_iter().zip(tags).filter(|(kind, _)| common & kind != 0).map(|(_, tag)| tag).collect()
    }

    /// OWL has no equivalence of annotation properties. To reasoning, each is below the other.
    fn equivalent_properties(&mut self, first: TermId, second: TermId, annotations: &[Node]) -> Option<()> {
        let tags = self.tags_for(&[first, second], [Tag::EquivalentObjectProperties, Tag::EquivalentDataProperties]);
        let has_annotation = (self.property_kinds(first) | self.property_kinds(second)) & ANNOTATION != 0;
        if tags.is_empty() && has_annotation && self.purpose == Purpose::Reasoning {
            self.state(Tag::SubAnnotationPropertyOf, &[first, second], annotations)?;
            return self.state(Tag::SubAnnotationPropertyOf, &[second, first], annotations);
        }
        self.state_each(&tags, &[first, second], annotations)
    }

    /// The first tag if all are object properties, or the second if all are data properties. A guess counts only if none
    /// is declared.
    fn by_kind(&self, properties: &[TermId], [object, data]: [Tag; 2]) -> Option<Tag> {
        let common = |kinds: &dyn Fn(TermId) -> u8| {
            let all = properties.iter().map(|&term| if self.is_blank(term) { OBJECT } else { kinds(term) & PROPERTY });
            all.filter(|&kinds| kinds != 0).reduce(|common, kinds| common & kinds)
        };
        let common = common(&|term| self.declared[term.index()]).or_else(|| common(&|term| self.kinds(term)))?;
        if common & OBJECT != 0 {
            Some(object)
        } else if common & DATA != 0 {
            Some(data)
        } else {
            None
        }
    }

    fn axiom_with_list(&mut self, word: Word, subject: TermId, list: TermId, annotations: &[Node]) -> Option<()> {
        let items = self.list(subject, word, list)?;
        if word != Word::HasKey && items.len() == 1 {
            self.repair(remarks::FEW_OPERANDS, subject);
        }
        match (word, &items[..]) {
            (Word::PropertyChainAxiom, &[only]) => self.state(Tag::SubObjectPropertyOf, &[only, subject], annotations),
            (Word::PropertyChainAxiom, _) => {
                let chain = self.apply(Tag::ObjectPropertyChain, &items, list)?;
                let property = self.node(Sort::ObjectPropertyExpression, subject)?;
                self.add(Tag::SubObjectPropertyOf, &[chain, property], annotations, subject)
            }
            (Word::DisjointUnionOf, &[only]) => self.state(Tag::EquivalentClasses, &[subject, only], annotations),
            (Word::DisjointUnionOf, _) => self.state(Tag::DisjointUnion, &[vec![subject], items].concat(), annotations),
            _ => self.keys(subject, &items, annotations),
        }
    }

    /// A key, or one for each choice among the sides of its properties that are used both ways.
    fn keys(&mut self, class: TermId, properties: &[TermId], annotations: &[Node]) -> Option<()> {
        if properties.iter().filter(|property| self.two_sided.contains(*property)).count() > MOST_TWO_SIDED_IN_KEY {
            return self.lose(remarks::TOO_DEEP, class);
        }
        let mut keys = vec![self.arguments(Tag::HasKey, &[&[class], properties].concat())?];
        for (position, &property) in (1..).zip(properties) {
            if self.two_sided.contains(&property) {
                let data = self.entity(Tag::DataProperty, property)?;
                let mut others = keys.clone();
                for key in others.iter_mut() {
                    key[position] = data;
                }
                keys.extend(others);
            }
        }
        keys.iter().try_for_each(|key| self.add(Tag::HasKey, key, annotations, class))
    }

    /// A name with the triples of an expression is equivalent to that expression.
    fn definition(&mut self, word: Word, name: TermId, value: TermId, annotations: &[Node]) -> Option<()> {
        let is_data =
            self.range_kind(name) == DATATYPE || matches!(word, Word::OnDatatype | Word::DatatypeComplementOf);
        let expression = match word {
            Word::IntersectionOf | Word::UnionOf | Word::ComplementOf | Word::OneOf | Word::DatatypeComplementOf => {
                self.connective(name, word, value, Side::data_if(is_data))?
            }
            Word::OnDatatype if self.value(name, word) == Some(value) => self.data_range(name)?,
            Word::OnProperty if self.value(name, word) == Some(value) => {
                self.take_type(name, Word::Restriction);
                self.restriction(name)?
            }
            _ => return None,
        };
        if is_data || word == Word::OnProperty {
            self.repair(remarks::NAMED_NODE, name);
        } else {
            self.remark(remarks::OWL_1, name);
        }
        let tag = if is_data { Tag::DatatypeDefinition } else { Tag::EquivalentClasses };
        let named = self.node(tag.signature().sort_at(0)?, name)?;
        self.add(tag, &[named, expression], annotations, name)
    }

    fn declare(&mut self, tag: Tag, term: TermId, annotations: &[Node]) -> Option<()> {
        if !self.is_iri(term) {
            return None;
        }
        self.add(Tag::Declaration, &[Node::leaf(tag, term)], annotations, term)
    }

    fn typing(&mut self, subject: TermId, class: TermId, annotations: &[Node]) -> Option<()> {
        let Some(word) = self.words.class(class) else {
            return self.state(Tag::ClassAssertion, &[class, subject], annotations);
        };
        if let Some((tag, _)) = Tag::ENTITIES.into_iter().find(|entity| entity.1 == class) {
            return self.declare(tag, subject, annotations);
        }
        match word {
            Word::FunctionalProperty if self.two_sided.contains(&subject) => {
                self.state_each(&[Tag::FunctionalObjectProperty, Tag::FunctionalDataProperty], &[subject], annotations)
            }
            Word::FunctionalProperty if self.is_data_property(subject) => {
                self.state(Tag::FunctionalDataProperty, &[subject], annotations)
            }
            Word::DeprecatedClass | Word::DeprecatedProperty => {
                self.remark(remarks::OWL_1, class);
                let truth = self.builder.factory.literal(LiteralRef::new_typed_literal("true", xsd::BOOLEAN));
                let subject_node = self.node(Sort::AnnotationSubject, subject)?;
                let arguments = [Node::leaf(Tag::AnnotationProperty, DEPRECATED), subject_node, truth];
                self.add(Tag::AnnotationAssertion, &arguments, annotations, subject)
            }
            Word::OntologyProperty | Word::DataRange => {
                let tag = if word == Word::DataRange { Tag::Datatype } else { Tag::AnnotationProperty };
                self.declare(tag, subject, annotations).inspect(|()| self.remark(remarks::OWL_1, class))
            }
            Word::RdfsClass | Word::Property => self.rdfs_typing(subject, word, annotations),
            Word::Variable | Word::Builtin if annotations.is_empty() => Some(()),
            Word::Variable | Word::Builtin => None,
            _ => {
                let (_, tag) = CHARACTERISTICS.into_iter().find(|entry| entry.0 == word)?;
                // In OWL 1 three of the characteristics declare the property.
                let declares = matches!(
                    word,
                    Word::InverseFunctionalProperty | Word::SymmetricProperty | Word::TransitiveProperty
                );
                if declares && self.declared[subject.index()] & OBJECT != 0 && !self.is_a(subject, Word::ObjectProperty)
                {
                    self.declare(Tag::ObjectProperty, subject, &[]);
                }
                self.state(tag, &[subject], annotations)
            }
        }
    }

    /// `rdfs:Class` and `rdf:Property` say nothing beside a type of OWL, and are declarations without one.
    fn rdfs_typing(&mut self, subject: TermId, word: Word, annotations: &[Node]) -> Option<()> {
        let (is_typed, tag) = if word == Word::RdfsClass {
            let types = [Word::Class, Word::Datatype, Word::DataRange, Word::Restriction];
            let tag = if self.range_kind(subject) == DATATYPE { Tag::Datatype } else { Tag::Class };
            (types.into_iter().any(|class| self.is_a(subject, class)), tag)
        } else {
            let tag = self.by_kind(&[subject], [Tag::ObjectProperty, Tag::DataProperty]);
            let is_typed = self.declared[subject.index()] & PROPERTY != 0;
            (is_typed, tag.unwrap_or(Tag::AnnotationProperty))
        };
        if is_typed {
            self.remark(remarks::OWL_1, self.words.term(word));
        } else {
            self.repair(remarks::RDFS, subject);
        }
        if annotations.is_empty() && (is_typed || self.is_blank(subject)) {
            return Some(());
        }
        self.declare(tag, subject, annotations)
    }

    /// What a triple with an ordinary predicate is. The OWL API resolves punning in the same way.
    pub(super) fn assertion_tag(&self, [_, predicate, object]: Triple) -> Tag {
        let kinds = self.assertion_kinds(predicate);
        match self.literals.contains(object) {
            true if kinds & (DATA | ANNOTATION) == DATA => Tag::DataPropertyAssertion,
            false if kinds & OBJECT != 0 => Tag::ObjectPropertyAssertion,
            _ => Tag::AnnotationAssertion,
        }
    }

    fn assertion(&mut self, triple @ [s, p, o]: Triple, annotations: &[Node]) -> Option<()> {
        if !self.is_ordinary_property(p) {
            return None;
        }
        let tag = self.assertion_tag(triple);
        if tag == Tag::AnnotationAssertion && self.property_kinds(p) & ANNOTATION == 0 {
            self.repair(remarks::WRONG_VALUE, p);
        }
        self.state(tag, &[p, s, o], annotations)
    }

    pub(super) fn axioms_with_nodes(&mut self) {
        use Word::*;
        for class in [AllDisjointClasses, AllDisjointProperties, AllDifferent, NegativePropertyAssertion] {
            for node in self.members(class) {
                self.statement(None, Some(node), |reader| reader.axiom_with_node(node, class));
            }
        }
        // The RL rules take a negative assertion by its parts, so files that were written for them may lack its type.
        if self.purpose == Purpose::Reasoning {
            for &(node, _) in self.pairs(SourceIndividual) {
                if !self.is_a(node, NegativePropertyAssertion) {
                    self.repair(remarks::WRONG_TYPE, node);
                    self.statement(None, Some(node), |reader| reader.axiom_with_node(node, NegativePropertyAssertion));
                }
            }
        }
    }

    fn axiom_with_node(&mut self, node: TermId, class: Word) -> Option<()> {
        self.take_type(node, class);
        let terms = if class == Word::NegativePropertyAssertion {
            let target = self.take(node, Word::TargetIndividual).or_else(|| self.take(node, Word::TargetValue))?;
            vec![self.take(node, Word::AssertionProperty)?, self.take(node, Word::SourceIndividual)?, target]
        } else {
            let mut words = [Word::Members, Word::DistinctMembers].into_iter();
            let (word, list) = words.find_map(|word| Some((word, self.take(node, word)?)))?;
            self.list(node, word, list)?
        };
        if !self.is_blank(node) {
            self.repair(remarks::NAMED_NODE, node);
        }
        if class == Word::AllDisjointProperties && terms.len() > 1 && terms.iter().any(|it| self.two_sided.contains(it))
        {
            let tags = self.tags_for(&terms, [Tag::DisjointObjectProperties, Tag::DisjointDataProperties]);
            let annotations = self.annotations(node);
            return self.state_each(&tags, &terms, &annotations);
        }
        let tag = match class {
            Word::AllDisjointClasses => Tag::DisjointClasses,
            Word::AllDifferent => Tag::DifferentIndividuals,
            Word::AllDisjointProperties if terms.iter().any(|&term| self.is_data_property(term)) => {
                self.by_kind(&terms, [Tag::DisjointObjectProperties, Tag::DisjointDataProperties])?
            }
            Word::AllDisjointProperties => Tag::DisjointObjectProperties,
            _ if self.literals.contains(terms[2]) => Tag::NegativeDataPropertyAssertion,
            _ => Tag::NegativeObjectPropertyAssertion,
        };
        if terms.len() < 2 {
            self.repair(remarks::FEW_OPERANDS, self.words.term(class));
            return Some(());
        }
        let annotations = self.annotations(node);
        self.state(tag, &terms, &annotations)
    }
}
