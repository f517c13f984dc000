//! The quads that one snapshot has and another lacks.

use std::sync::Arc;

use oxigraph::model::Quad;
use rayon::prelude::*;
use surnia_tables::join::UNBOUND;
use surnia_tables::{Index, TermId, Terms, Triple};

use super::named::NamedTriple;
use super::{MemoryDataset, quad};

/// The quads that one snapshot has and another lacks.
pub struct Difference {
    /// Those of the default graph and of the input's named graphs.
    pub asserted: Quads,
    /// Those of the inferred graph.
    pub inferred: Quads,
}

impl Difference {
    /// The numbers of asserted and of inferred quads.
    pub fn counts(&self) -> [u64; 2] {
        [self.asserted.len() as u64, self.inferred.len() as u64]
    }
}

/// Some quads of a snapshot.
pub struct Quads {
    terms: Arc<Terms>,
    ids: Vec<(Option<TermId>, Triple)>,
}

impl Quads {
    /// Their number.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// The quads as terms.
    pub fn iter(&self) -> impl Iterator<Item = Quad> {
        self.ids.iter().map(|&(graph, triple)| quad(&|id| self.terms.text(id), graph, triple))
    }

    /// The texts of the names of their graphs, each once.
    pub fn graph_names(&self) -> impl Iterator<Item = &str> {
        let mut names: Vec<TermId> = self.ids.iter().filter_map(|&(graph, _)| graph).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(|name| self.terms.text(name))
    }
}

impl MemoryDataset {
    /// The quads that `other` lacks. It is quick if the two share their terms.
    pub fn without(&self, other: &Self) -> Difference {
        let own = &self.named.by_graph;
        let others = &other.named.by_graph;
        if Arc::ptr_eq(&self.terms, &other.terms) {
            let default = self.default.without(&other.default);
            return self.difference(default, own.without(others), self.inferred.without(&other.inferred));
        }
        // No triple has `UNBOUND`, so one with a term that `other` lacks is not found there.
        let find = |id| other.find(self.terms.text(TermId(id as u32))).unwrap_or(UNBOUND);
        let ids: Vec<TermId> = (0..self.term_count).into_par_iter().map(find).collect();
        let rename = |term: TermId| ids[term.index()];
        let without = |own: &Index, others: &Index| own.select(|triple| !others.contains(triple.map(rename)));
        let named = own.iter().filter(|&(graph, triple)| !others.contains(&(rename(graph), triple.map(rename))));
        self.difference(
            without(&self.default, &other.default),
            named.collect(),
            without(&self.inferred, &other.inferred),
        )
    }

    fn difference(&self, default: Vec<Triple>, named: Vec<NamedTriple>, inferred: Vec<Triple>) -> Difference {
        let default = default.into_iter().map(|triple| (None, triple));
        let named = named.into_iter().map(|(graph, triple)| (Some(graph), triple));
        let inferred = inferred.into_iter().map(|triple| (Some(self.inferred_name), triple));
        Difference {
            asserted: Quads { terms: self.terms.clone(), ids: default.chain(named).collect() },
            inferred: Quads { terms: self.terms.clone(), ids: inferred.collect() },
        }
    }
}
