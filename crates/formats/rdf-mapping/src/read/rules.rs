//! SWRL rules.

use surnia_owl::{Node, Sort, Tag};
use surnia_tables::TermId;
use surnia_tables::vocabulary::NIL;

use super::Reader;
use crate::words::{ATOMS, Word};

impl Reader<'_> {
    pub(super) fn rules(&mut self) {
        for rule in self.members(Word::Imp) {
            self.statement(None, Some(rule), |reader| {
                reader.take_type(rule, Word::Imp);
                let parts = [reader.atoms(rule, Word::Body, Tag::Body)?, reader.atoms(rule, Word::Head, Tag::Head)?];
                let annotations = reader.annotations(rule);
                reader.add(Tag::DLSafeRule, &parts, &annotations, rule)
            });
        }
    }

    fn atoms(&mut self, rule: TermId, part: Word, tag: Tag) -> Option<Node> {
        let list = self.take(rule, part)?;
        let atoms = self.typed_list(rule, part, list, Word::AtomList)?;
        self.apply(tag, &atoms, rule)
    }

    /// Takes a list with the type that SWRL gives its cells.
    fn typed_list(&mut self, subject: TermId, predicate: Word, head: TermId, class: Word) -> Option<Vec<TermId>> {
        let items = self.list(subject, predicate, head)?;
        let mut cell = head;
        while cell != NIL {
            self.take_type(cell, class);
            cell = self.value(cell, Word::Rest)?;
        }
        Some(items)
    }

    pub(super) fn atom(&mut self, node: TermId) -> Option<Node> {
        if self.take_type(node, Word::BuiltinAtom) {
            let builtin = self.take(node, Word::BuiltinPredicate)?;
            let list = self.take(node, Word::Arguments)?;
            let terms = [vec![builtin], self.typed_list(node, Word::Arguments, list, Word::List)?].concat();
            return self.apply(Tag::BuiltInAtom, &terms, node);
        }
        let (_, tag, words) = ATOMS.into_iter().find(|&(class, ..)| self.take_type(node, class))?;
        let terms = words.iter().map(|&word| self.take(node, word)).collect::<Option<Vec<_>>>()?;
        self.apply(tag, &terms, node)
    }

    pub(super) fn argument(&mut self, sort: Sort, term: TermId) -> Option<Node> {
        let is_data = sort == Sort::DataArgument;
        // As a data argument, an IRI can only be a variable.
        if !(self.is_a(term, Word::Variable) || is_data && self.is_iri(term)) {
            return self.node(if is_data { Sort::Literal } else { Sort::Individual }, term);
        } else if self.is_blank(term) {
            let iri = format!("urn:swrl:var#blank{}", term.0);
            return Some(Node::leaf(Tag::Variable, self.builder.factory.iri(&iri)));
        }
        self.is_iri(term).then_some(Node::leaf(Tag::Variable, term))
    }
}
