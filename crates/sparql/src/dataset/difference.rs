//! The quads that one snapshot has and another lacks.

use std::sync::Arc;

use oxigraph::model::Quad;
use rayon::prelude::*;
use surnia_tables::{Index, TermId, Triple};

use super::MemoryDataset;

/// Some quads of a snapshot.
pub struct Part<'a> {
    content: &'a MemoryDataset,
    /// The graph and the triple of each.
    pub quads: Vec<(Option<TermId>, Triple)>,
}

impl Part<'_> {
    /// The quads as terms.
    pub fn iter(&self) -> impl Iterator<Item = Quad> {
        self.quads.iter().map(|&(graph, triple)| self.content.quad(graph, triple))
    }
}

impl MemoryDataset {
    /// The numbers of asserted and of inferred quads that `other` lacks.
    pub fn count_beyond(&self, other: &Self) -> [u64; 2] {
        self.beyond(other).map(|part| part.quads.len() as u64)
    }

    /// The asserted and the inferred quads that `other` lacks. Without a full run between the two, it is quick.
    pub fn beyond(&self, other: &Self) -> [Part<'_>; 2] {
        let (default, named, inferred) = if Arc::ptr_eq(&self.terms, &other.terms) {
            let named = self.named.without(&other.named);
            (self.default.without(&other.default), named, self.inferred.without(&other.inferred))
        } else {
            // No triple has the highest id, so one with a term that `other` lacks is not found there.
            let find = |id| other.find(self.terms.text(TermId(id as u32))).unwrap_or(super::LAST);
            let ids: Vec<TermId> = (0..self.known).into_par_iter().map(find).collect();
            let rename = |term: TermId| ids[term.index()];
            let beyond = |own: &Index, others: &Index| own.select(|triple| !others.contains(triple.map(rename)));
            let named =
                self.named.iter().filter(|&(graph, it)| !other.named.contains(&(rename(graph), it.map(rename))));
            (beyond(&self.default, &other.default), named.collect(), beyond(&self.inferred, &other.inferred))
        };
        let named = named.into_iter().map(|(graph, triple)| (Some(graph), triple));
        let asserted = default.into_iter().map(|triple| (None, triple)).chain(named).collect();
        let inferred = inferred.into_iter().map(|triple| (Some(self.inferred_name), triple)).collect();
        [asserted, inferred].map(|quads| Part { content: self, quads })
    }
}
