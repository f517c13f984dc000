//! The triples of axioms.

use surnia_owl::{Axiom, Node, Tag};
use surnia_tables::vocabulary::TYPE;

use super::Writer;
use crate::words::{CHARACTERISTICS, Word};

impl Writer<'_> {
    pub(super) fn axiom(&mut self, Axiom { body, annotations }: Axiom, is_reified: bool) {
        use Tag::*;
        let tag = body.tag();
        let arguments = self.factory.arguments(body).to_vec();
        let negative = |target| [Word::AssertionProperty, Word::SourceIndividual, target];
        let node = match (tag, arguments.len()) {
            (DisjointClasses, 3..) => self.with_list(Word::AllDisjointClasses, Word::Members, &arguments),
            (DisjointObjectProperties | DisjointDataProperties, 3..) => {
                self.with_list(Word::AllDisjointProperties, Word::Members, &arguments)
            }
            (DifferentIndividuals, 3..) => self.with_list(Word::AllDifferent, Word::Members, &arguments),
            (NegativeObjectPropertyAssertion, _) => {
                self.with_links(Word::NegativePropertyAssertion, &negative(Word::TargetIndividual), &arguments)
            }
            (NegativeDataPropertyAssertion, _) => {
                self.with_links(Word::NegativePropertyAssertion, &negative(Word::TargetValue), &arguments)
            }
            (DLSafeRule, _) => self.with_links(Word::Imp, &[Word::Body, Word::Head], &arguments),
            _ => return self.main_triples(tag, arguments, is_reified.then_some(annotations)),
        };
        self.annotate_with_set(node, annotations);
    }

    fn main_triples(&mut self, tag: Tag, mut arguments: Vec<Node>, annotations: Option<Node>) {
        use Tag::*;
        let word = match tag {
            SubObjectPropertyOf if arguments[0].tag() == ObjectPropertyChain => {
                arguments.reverse();
                Word::PropertyChainAxiom
            }
            InverseObjectProperties => {
                // A blank node with two named inverses would not tell which of them defines it.
                arguments.sort_by_key(|property| property.tag());
                Word::InverseOf
            }
            SubClassOf => Word::SubClassOf,
            EquivalentClasses | DatatypeDefinition => Word::EquivalentClass,
            DisjointClasses => Word::DisjointWith,
            SubObjectPropertyOf | SubDataPropertyOf | SubAnnotationPropertyOf => Word::SubPropertyOf,
            EquivalentObjectProperties | EquivalentDataProperties => Word::EquivalentProperty,
            DisjointObjectProperties | DisjointDataProperties => Word::PropertyDisjointWith,
            ObjectPropertyDomain | DataPropertyDomain | AnnotationPropertyDomain => Word::Domain,
            ObjectPropertyRange | DataPropertyRange | AnnotationPropertyRange => Word::Range,
            SameIndividual => Word::SameAs,
            DifferentIndividuals => Word::DifferentFrom,
            _ => return self.single_triple(tag, &arguments, annotations),
        };
        let terms: Vec<_> = arguments.into_iter().map(|argument| self.term(argument)).collect();
        for pair in terms.windows(2) {
            self.main_triple([pair[0], self.words.term(word), pair[1]], Word::Axiom, annotations);
        }
    }

    fn single_triple(&mut self, tag: Tag, arguments: &[Node], annotations: Option<Node>) {
        use Tag::*;
        let triple = match (tag, arguments) {
            (HasKey | DisjointUnion, [class, items @ ..]) => {
                let word = if tag == HasKey { Word::HasKey } else { Word::DisjointUnionOf };
                [self.term(*class), self.words.term(word), self.list(items, None)]
            }
            (Declaration, &[entity]) => {
                let (_, class) =
                    Tag::ENTITIES.into_iter().find(|kind| kind.0 == entity.tag()).expect("it is an entity");
                [self.term(entity), TYPE, class]
            }
            (ClassAssertion, &[class, member]) => [self.term(member), TYPE, self.term(class)],
            (_, &[property, subject, object]) => match *self.factory.arguments(property) {
                [inverted] => [object, inverted, subject].map(|node| self.term(node)),
                _ => [subject, property, object].map(|node| self.term(node)),
            },
            _ => {
                let characteristic = CHARACTERISTICS.into_iter().find(|entry| entry.1 == tag);
                // `FunctionalDataProperty` is the one axiom left.
                let class = characteristic.map_or(Word::FunctionalProperty, |entry| entry.0);
                [self.term(arguments[0]), TYPE, self.words.term(class)]
            }
        };
        let table = match tag {
            Declaration => &self.ontology.declarations,
            ClassAssertion | ObjectPropertyAssertion | DataPropertyAssertion => &self.ontology.assertions,
            AnnotationAssertion => &self.ontology.annotation_assertions,
            _ => return self.main_triple(triple, Word::Axiom, annotations),
        };
        if tag == Declaration || self.can_hold(triple, tag == ClassAssertion) {
            self.main_triple(triple, Word::Axiom, annotations);
            if annotations.is_some() && table.contains(triple) && self.twins.insert(triple) {
                self.main_triple(triple, Word::Axiom, Some(Node::UNANNOTATED));
            }
        }
    }
}
