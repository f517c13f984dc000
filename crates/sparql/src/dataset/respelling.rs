//! Ill-typed literals that a store cannot hold, because oxigraph reads a value into them.
//!
//! `"300"^^xsd:byte` comes back as `300`. If memory kept the two apart, removing one would take both from the store.

use std::sync::Arc;

use surnia_tables::TermId;

use super::MemoryDataset;
use crate::workarounds::spelling;

impl MemoryDataset {
    /// Gives the literals that came after `before` their spelling in a store. Gives the texts that changed, each with
    /// the new one.
    pub fn respell_since(&mut self, before: &Self) -> Vec<[String; 2]> {
        let mut objects: Vec<TermId> = if Arc::ptr_eq(&self.terms, &before.terms) {
            self.asserted.without(&before.asserted).into_iter().map(|[.., object]| object).collect()
        } else {
            (0..self.term_count as u32).map(TermId).collect()
        };
        objects.sort_unstable();
        objects.dedup();
        let mut changed = Vec::new();
        for old in objects {
            let Some(stored) = spelling::stored(self.terms.text(old)) else { continue };
            let triples = Vec::from_iter(self.asserted.matching([None, None, Some(old)]));
            if triples.is_empty() {
                continue;
            }
            let new = self.intern(&stored);
            for triple @ [subject, predicate, _] in triples {
                for graph in Vec::from_iter(self.named.holding(triple).map(Some).chain([None])) {
                    if self.remove(graph, triple) {
                        self.insert(graph, [subject, predicate, new]);
                    }
                }
            }
            changed.push([self.terms.text(old).to_owned(), stored]);
        }
        changed
    }
}
