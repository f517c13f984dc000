//! Reading a store's asserted triples into tables.

use oxigraph::model::{GraphName, NamedNode, NamedOrBlankNode, TermRef};
use oxigraph::store::{StorageError, Store};
use rayon::prelude::*;
use surnia_model::{Dataset, DatasetBuilder, Dictionary, Graph, Statements, TermSet, text};

use crate::{INFERRED_GRAPH, META_GRAPH, StoreError, scan};

const PIECE_TRIPLES: usize = 1 << 16;
/// The parts of a batch are in memory together, each with its own copy of its terms.
const PARTS_PER_THREAD: usize = 8;

/// What one thread reads.
enum Part {
    /// The triples of a graph with one predicate. They go to the default graph.
    Predicate(GraphName, NamedNode),
    Graph(NamedOrBlankNode),
}

/// The triples of all graphs but Surnia's own two.
pub fn load(store: &Store) -> Result<Dataset, StoreError> {
    let mut parts = by_predicate(store, GraphName::DefaultGraph)?;
    for graph in store.named_graphs() {
        parts.extend(
            Some(graph?)
                .filter(|graph| *graph != INFERRED_GRAPH.into() && *graph != META_GRAPH.into())
                .map(Part::Graph),
        );
    }
    read_all(store, &parts, DatasetBuilder::default())
}

/// The triples of the inferred graph. Their terms are added to the dictionary.
pub(crate) fn inferred(store: &Store, dictionary: &mut Dictionary) -> Result<Graph, StoreError> {
    let builder = DatasetBuilder::with_dictionary(std::mem::take(dictionary));
    let dataset = read_all(store, &by_predicate(store, INFERRED_GRAPH.into())?, builder)?;
    *dictionary = dataset.dictionary;
    Ok(dataset.triples)
}

fn by_predicate(store: &Store, graph: GraphName) -> Result<Vec<Part>, StorageError> {
    Ok(scan::predicates(store, &graph)?
        .into_iter()
        .map(|predicate| Part::Predicate(graph.clone(), predicate))
        .collect())
}

fn read_all(store: &Store, parts: &[Part], mut builder: DatasetBuilder) -> Result<Dataset, StoreError> {
    for batch in parts.chunks(PARTS_PER_THREAD * rayon::current_num_threads()) {
        let pieces: Vec<_> =
            batch.par_iter().with_max_len(1).map(|part| read(store, part)).collect::<Result<_, _>>()?;
        builder.add(&pieces.iter().flatten().collect::<Vec<_>>())?;
    }
    Ok(builder.finish())
}

fn read(store: &Store, part: &Part) -> Result<Vec<Statements>, StorageError> {
    let mut pieces = Pieces::default();
    match part {
        Part::Predicate(graph, predicate) => {
            scan::pairs(store, graph, predicate, |subject, object| {
                pieces.push(None, [subject.into(), predicate.into(), object.into()]);
            })?;
        }
        Part::Graph(name) => {
            for quad in store.quads_for_pattern(None, None, None, Some(name.into())) {
                let quad = &quad?;
                pieces
                    .push(Some(name.into()), [(&quad.subject).into(), (&quad.predicate).into(), (&quad.object).into()]);
            }
        }
    }
    pieces.cut();
    Ok(pieces.done)
}

#[derive(Default)]
struct Pieces {
    done: Vec<Statements>,
    open: Statements,
    terms: TermSet,
    scratch: String,
}

impl Pieces {
    fn push(&mut self, graph: Option<TermRef<'_>>, triple: [TermRef<'_>; 3]) {
        let mut intern = |term: TermRef<'_>| {
            self.scratch.clear();
            text::push(&mut self.scratch, term);
            self.terms.intern(&self.scratch)
        };
        let triple = triple.map(&mut intern);
        match graph {
            None => self.open.triples.push(triple),
            Some(name) => self.open.quads.push((intern(name), triple)),
        }
        if self.open.triples.len() + self.open.quads.len() == PIECE_TRIPLES {
            self.cut();
        }
    }

    fn cut(&mut self) {
        self.done
            .push(Statements { terms: std::mem::take(&mut self.terms).into_list(), ..std::mem::take(&mut self.open) });
    }
}
