//! Looking triples up, and taking them for a pattern.

use surnia_tables::text::Kind;
use surnia_tables::vocabulary::{self, NIL, TYPE};
use surnia_tables::{Pair, TermId, pairs, read_list, text};

use super::{Purpose, Reader, remarks};
use crate::words::{RDF, Word};

impl<'a> Reader<'a> {
    pub(super) fn text(&self, term: TermId) -> &str {
        self.builder.factory.dictionary.text(term)
    }

    pub(super) fn is_blank(&self, term: TermId) -> bool {
        self.builder.factory.dictionary.kind(term) == Kind::Blank
    }

    pub(super) fn is_iri(&self, term: TermId) -> bool {
        self.builder.factory.dictionary.kind(term) == Kind::Iri
    }

    pub(super) fn is_reserved(&self, term: TermId) -> bool {
        text::iri(self.text(term)).is_some_and(vocabulary::is_reserved)
    }

    pub(super) fn is_of_rdf(&self, term: TermId) -> bool {
        text::iri(self.text(term)).is_some_and(|iri| iri.starts_with(RDF))
    }

    pub(super) fn pairs(&self, predicate: Word) -> &'a [Pair] {
        self.graph.pairs(self.words.term(predicate))
    }

    pub(super) fn members(&self, class: Word) -> impl Iterator<Item = TermId> + use<'a> {
        self.graph.members(self.words.term(class))
    }

    pub(super) fn is_a(&self, node: TermId, class: Word) -> bool {
        self.graph.contains([node, TYPE, self.words.term(class)])
    }

    /// The first value. Any other is left, and so ends as unmapped.
    pub(super) fn value(&self, node: TermId, predicate: Word) -> Option<TermId> {
        pairs::starting_with(self.pairs(predicate), node).first().map(|pair| pair.1)
    }

    pub(super) fn take(&mut self, node: TermId, predicate: Word) -> Option<TermId> {
        let value = self.value(node, predicate)?;
        self.trail.push([node, self.words.term(predicate), value]);
        Some(value)
    }

    /// Takes a type, and tells whether the node has it.
    pub(super) fn take_type(&mut self, node: TermId, class: Word) -> bool {
        let has = self.is_a(node, class);
        if has {
            self.trail.push([node, TYPE, self.words.term(class)]);
        }
        has
    }

    /// Matches a pattern. What it took is used if it succeeds.
    pub(super) fn attempt<T>(&mut self, pattern: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.trail.len();
        let result = pattern(self);
        if result.is_none() {
            self.trail.truncate(start);
        }
        if let Some(search) = &mut self.search {
            search.taken.extend(&self.trail[start..]);
        }
        for triple in self.trail.drain(start..) {
            self.used.push(triple);
        }
        result
    }

    /// Takes the list that is the object of a triple, and gives its items.
    pub(super) fn list(&mut self, subject: TermId, predicate: Word, head: TermId) -> Option<Vec<TermId>> {
        let loss = match self.walk(head) {
            Ok(items) => return Some(items),
            Err(loss) => loss,
        };
        if loss == remarks::BROKEN_LIST && self.purpose == Purpose::Reasoning {
            let objects = |cell, part| pairs::starting_with(self.graph.pairs(part), cell).iter().map(|pair| pair.1);
            let broken = read_list([subject, self.words.term(predicate), head], NIL, objects).err();
            self.broken_lists.extend(broken);
            self.is_dl = false;
            return None;
        }
        self.lose(loss, head)
    }

    /// Whether a cell has several elements or several rests. The OWL API reads one, which a reasoner must not guess.
    fn forks(&self, cell: TermId) -> bool {
        [Word::First, Word::Rest].into_iter().any(|word| pairs::starting_with(self.pairs(word), cell).len() > 1)
    }

    fn walk(&mut self, head: TermId) -> Result<Vec<TermId>, &'static str> {
        let mut items = Vec::new();
        let mut cell = head;
        let mut landmark = head;
        while cell != NIL {
            self.cells_left = self.cells_left.checked_sub(1).ok_or(remarks::SHARED_LISTS)?;
            if !items.is_empty() && self.is_of_rdf(cell) {
                self.repair(remarks::LIST_END, cell);
                break;
            } else if !self.is_blank(cell) {
                self.repair(remarks::NAMED_NODE, cell);
            }
            if self.purpose == Purpose::Reasoning && self.forks(cell) {
                return Err(remarks::BROKEN_LIST);
            }
            match (self.take(cell, Word::First), self.take(cell, Word::Rest)) {
                (Some(item), Some(next)) if next != landmark => {
                    items.push(item);
                    cell = next;
                }
                _ => return Err(remarks::BROKEN_LIST),
            }
            // Brent's cycle detection: the walk returns to the landmark once the stretch is as long as the cycle.
            if items.len().is_power_of_two() {
                landmark = cell;
            }
        }
        Ok(items)
    }

    /// The items of a list, whose triples are not taken.
    pub(super) fn peek_list(&mut self, head: TermId) -> Vec<TermId> {
        let start = self.trail.len();
        let notes = std::mem::take(self.builder.notes);
        let items = self.walk(head);
        self.trail.truncate(start);
        *self.builder.notes = notes;
        items.unwrap_or_default()
    }
}
