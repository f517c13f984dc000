//! The triples of expressions and atoms.

use oxrdf::LiteralRef;
use oxrdf::vocab::xsd;
use surnia_owl::{Node, Sort, Tag};
use surnia_tables::TermId;

use super::Writer;
use crate::words::{ATOMS, CARDINALITIES, Word};

impl Writer<'_> {
    /// Writes the triples of a node, and gives the term that stands for it.
    pub(super) fn term(&mut self, node: Node) -> TermId {
        if let Some(term) = node.term() {
            if node.tag() == Tag::Variable {
                self.put(term, Word::Type, self.words.term(Word::Variable));
            }
            return term;
        }
        if let Some(&known) = self.shared.as_ref().and_then(|shared| shared.get(&node)) {
            return known;
        }
        let term = self.expression(node);
        if let Some(shared) = &mut self.shared {
            shared.insert(node, term);
        }
        term
    }

    fn expression(&mut self, node: Node) -> TermId {
        use Tag::*;
        let tag = node.tag();
        let arguments = self.factory.arguments(node).to_vec();
        let class = if tag.signature().sort == Sort::DataRange { Word::Datatype } else { Word::Class };
        match tag {
            ObjectPropertyChain => self.list(&arguments, None),
            Body | Head => self.list(&arguments, Some(Word::AtomList)),
            ObjectIntersectionOf | DataIntersectionOf => self.with_list(class, Word::IntersectionOf, &arguments),
            ObjectUnionOf | DataUnionOf => self.with_list(class, Word::UnionOf, &arguments),
            ObjectOneOf | DataOneOf => self.with_list(class, Word::OneOf, &arguments),
            ObjectComplementOf => self.with_links(class, &[Word::ComplementOf], &arguments),
            DataComplementOf => self.with_links(class, &[Word::DatatypeComplementOf], &arguments),
            DatatypeRestriction => {
                let blank = self.with_list(class, Word::WithRestrictions, &arguments[1..]);
                self.link(blank, Word::OnDatatype, arguments[0]);
                blank
            }
            ObjectInverseOf => {
                let blank = self.factory.fresh_blank();
                self.link(blank, Word::InverseOf, arguments[0]);
                blank
            }
            FacetRestriction => {
                let triple = [self.factory.fresh_blank(), self.term(arguments[0]), self.term(arguments[1])];
                self.triples.push(triple);
                triple[0]
            }
            BuiltInAtom => {
                let blank = self.with_links(Word::BuiltinAtom, &[Word::BuiltinPredicate], &arguments);
                let list = self.list(&arguments[1..], Some(Word::List));
                self.put(blank, Word::Arguments, list);
                blank
            }
            _ => match ATOMS.into_iter().find(|atom| atom.1 == tag) {
                Some((class, _, words)) => self.with_links(class, words, &arguments),
                None => self.restriction(tag, &arguments),
            },
        }
    }

    fn restriction(&mut self, tag: Tag, arguments: &[Node]) -> TermId {
        use Tag::*;
        let (word, property, value) = match tag {
            ObjectSomeValuesFrom | DataSomeValuesFrom => (Word::SomeValuesFrom, arguments[0], arguments[1]),
            ObjectAllValuesFrom | DataAllValuesFrom => (Word::AllValuesFrom, arguments[0], arguments[1]),
            ObjectHasValue | DataHasValue => (Word::HasValue, arguments[0], arguments[1]),
            ObjectHasSelf => {
                (Word::HasSelf, arguments[0], self.factory.literal(LiteralRef::new_typed_literal("true", xsd::BOOLEAN)))
            }
            _ => {
                let (words, tags) = CARDINALITIES
                    .into_iter()
                    .find(|entry| entry.1.contains(&tag))
                    .expect("no other expression is left");
                let number = arguments[0].as_number().unwrap_or_default().to_string();
                let number = self.factory.literal(LiteralRef::new_typed_literal(&number, xsd::NON_NEGATIVE_INTEGER));
                let filler = if tag == tags[0] { Word::OnClass } else { Word::OnDataRange };
                let words = [words[arguments.len() - 2], Word::OnProperty, filler];
                return self.with_links(Word::Restriction, &words, &[&[number], &arguments[1..]].concat());
            }
        };
        self.with_links(Word::Restriction, &[Word::OnProperty, word], &[property, value])
    }

    /// A blank node of a class, with each predicate that has an argument.
    pub(super) fn with_links(&mut self, class: Word, predicates: &[Word], arguments: &[Node]) -> TermId {
        let blank = self.blank(class);
        for (&predicate, &argument) in predicates.iter().zip(arguments) {
            self.link(blank, predicate, argument);
        }
        blank
    }

    /// A blank node of a class, with a list.
    pub(super) fn with_list(&mut self, class: Word, predicate: Word, items: &[Node]) -> TermId {
        let blank = self.blank(class);
        let list = self.list(items, None);
        self.put(blank, predicate, list);
        blank
    }
}
