//! The asserted triples of a run, with their terms and the graphs that they came in.

use rayon::prelude::*;

use crate::graph::GraphBuilder;
use crate::{Dictionary, DictionaryFull, Graph, TermId, TermList, Triple};

/// Asserted triples.
#[derive(Default)]
pub struct Dataset {
    /// Their terms.
    pub dictionary: Dictionary,
    /// The triples of all graphs together, which is what reasoning sees.
    pub triples: Graph,
    /// Which graph holds which.
    pub placement: Placement,
}

/// Triples by graph.
#[derive(Clone, Default)]
pub struct Placement {
    /// The triples of the default graph.
    pub default: Graph,
    /// The other triples, each after the name of its graph, in order and each once.
    pub named: Vec<(TermId, Triple)>,
}

impl Placement {
    /// The triples of all graphs together.
    pub fn union(&self) -> Graph {
        let mut all: Graph = self.named.iter().map(|&(_, triple)| triple).collect();
        all.add(&self.default);
        all
    }

    /// Every triple, after the name of its graph if that has one.
    pub fn quads(&self) -> impl Iterator<Item = (Option<TermId>, Triple)> + Send {
        let named = self.named.iter().map(|&(graph, triple)| (Some(graph), triple));
        self.default.triples().map(|triple| (None, triple)).chain(named)
    }
}

/// A piece of input, with terms numbered by its own list.
#[derive(Default)]
pub struct Statements {
    /// Its terms.
    pub terms: TermList,
    /// Subject, predicate and object of each triple in the default graph.
    pub triples: Vec<[u32; 3]>,
    /// The graph's name and the triple, for the other graphs.
    pub quads: Vec<(u32, [u32; 3])>,
}

/// Collects pieces of input into tables.
#[derive(Default)]
pub struct DatasetBuilder {
    dictionary: Dictionary,
    default: GraphBuilder,
    named: Vec<(TermId, Triple)>,
}

impl DatasetBuilder {
    /// A builder that goes on numbering terms where an earlier dataset stopped.
    pub fn with_dictionary(dictionary: Dictionary) -> Self {
        Self { dictionary, default: GraphBuilder::default(), named: Vec::new() }
    }

    /// Adds pieces on all cores, and returns the ids that the terms of each got.
    pub fn add(&mut self, pieces: &[&Statements]) -> Result<Vec<Vec<TermId>>, DictionaryFull> {
        let ids = self.dictionary.intern_all(&pieces.iter().map(|piece| &piece.terms).collect::<Vec<_>>())?;
        let tables = pieces.par_iter().zip(&ids).fold(GraphBuilder::default, |mut tables, (piece, ids)| {
            for triple in &piece.triples {
                tables.push(triple.map(|local| ids[local as usize]));
            }
            tables
        });
        for tables in tables.collect::<Vec<_>>() {
            self.default.append(tables);
        }
        for (piece, ids) in pieces.iter().zip(&ids) {
            let global = |local: u32| ids[local as usize];
            self.named.extend(piece.quads.iter().map(|&(graph, triple)| (global(graph), triple.map(global))));
        }
        Ok(ids)
    }

    /// Sorts the tables.
    pub fn finish(mut self) -> Dataset {
        self.named.par_sort_unstable();
        self.named.dedup();
        let placement = Placement { default: self.default.finish(), named: self.named };
        Dataset { dictionary: self.dictionary, triples: placement.union(), placement }
    }
}
