//! `query` and `verify`: SPARQL on the asserted triples of an ontology.

use hashbrown::HashMap;
use oxrdf::{Quad, Term};
use spareval::DeleteInsertQuad;
use surnia_owl::{Notes, Ontology};
use surnia_rdf_mapping::from_rdf;
use surnia_sparql::{MemoryDataset, Operation, Options, parse_update};
use surnia_tables::{Dataset, Graph, GraphBuilder, Placement, TermId};

use crate::{Error, ImportClosure, Session};

/// A parsed SPARQL update, with the name of its file.
pub struct Update(String, Vec<Operation>);

/// The triples that an operation deletes, and those that it inserts.
#[derive(Default)]
struct Change {
    deleted: Vec<Quad>,
    inserted: Vec<Quad>,
}

impl Update {
    /// Parses an update. It may use `rdf:`, `rdfs:`, `owl:` and `xsd:` undeclared.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let operations = parse_update(text, &Options::default());
        Ok(Self(name.to_owned(), operations.map_err(|fault| Error::refused(fault.in_place(name), None))?))
    }
}

impl Session {
    /// Lets `ask` query the triples of the root. With `has_graphs` it and each import is a graph with the name of its
    /// ontology, and the default graph is their union.
    pub fn query<T>(&mut self, closure: &ImportClosure, has_graphs: bool, ask: impl FnOnce(&MemoryDataset) -> T) -> T {
        let mut all = Graph::default();
        let mut named = Vec::new();
        for (part, number) in closure.ontologies().zip(0..).take(if has_graphs { usize::MAX } else { 1 }) {
            let (triples, lost) = self.triples(part, closure);
            self.log_lost("RDF", &lost);
            if has_graphs {
                let name =
                    part.header.iri.unwrap_or_else(|| self.factory_mut().iri(&format!("urn:surnia:ontology:{number}")));
                named.extend(triples.triples().map(|triple| (name, triple)));
            }
            all.add(&triples);
        }
        named.sort_unstable();
        named.dedup();
        self.with_tables(all, named, ask)
    }

    fn with_tables<T>(
        &mut self,
        triples: Graph,
        named: Vec<(TermId, [TermId; 3])>,
        ask: impl FnOnce(&MemoryDataset) -> T,
    ) -> T {
        let dictionary = std::mem::take(&mut self.factory_mut().dictionary);
        let placement = Placement { default: triples.clone(), named };
        let tables = MemoryDataset::read_only(Dataset { dictionary, triples, placement }, &Graph::default());
        let answer = ask(&tables);
        self.factory_mut().dictionary = tables.into_dictionary();
        answer
    }

    /// Applies updates to the triples of the root, and reads those as an ontology again.
    pub fn update(&mut self, closure: &mut ImportClosure, updates: &[Update]) -> Result<(), Error> {
        let (mut triples, lost) = self.triples(&closure.root, closure);
        self.log_lost("RDF", &lost);
        for Update(place, operations) in updates {
            for operation in operations {
                let change = self.with_tables(triples.clone(), Vec::new(), |tables| change(operation, tables));
                let Change { deleted, inserted } =
                    change.map_err(|cause| Error::refused(format_args!("{place}: {cause}"), None))?;
                triples = triples.without(&self.interned(deleted));
                triples.add(&self.interned(inserted));
            }
        }
        let kinds = self.declarations(closure.ontologies());
        let mut notes = Notes::default();
        let updated = from_rdf(&triples, &kinds, self.factory_mut(), &mut notes).ontology;
        if updated.header.imports.is_empty() {
            closure.imports.clear();
        } else if !updated.header.imports.iter().eq(sorted(&closure.root.header.imports).iter()) {
            self.log.gap(
                surnia_owl::task::GapKind::MissingImport,
                "an update changed the imports, and the commands after it still see the old ones".to_owned(),
            );
        }
        closure.root = Ontology { prefixes: std::mem::take(&mut closure.root.prefixes), ..updated };
        notes.0.into_iter().try_for_each(|note| self.log_note("the updated ontology", note, false))
    }

    /// The evaluator gives new blank nodes random labels, which are replaced here.
    fn interned(&mut self, quads: Vec<Quad>) -> Graph {
        let factory = self.factory_mut();
        let mut blanks = HashMap::new();
        let mut graph = GraphBuilder::default();
        let mut id = |term: Term| match term {
            Term::BlankNode(node) => {
                let known = factory.dictionary.find(&node.to_string());
                known.unwrap_or_else(|| *blanks.entry(node).or_insert_with(|| factory.fresh_blank()))
            }
            term => factory.dictionary.intern(&term),
        };
        for quad in quads {
            graph.push([quad.subject.into(), quad.predicate.into(), quad.object].map(&mut id));
        }
        graph.finish()
    }
}

fn sorted(terms: &[TermId]) -> Vec<TermId> {
    Vec::from_iter(std::collections::BTreeSet::from_iter(terms.iter().copied()))
}

fn change(operation: &Operation, dataset: &MemoryDataset) -> Result<Change, String> {
    const ONE_GRAPH: &str = "an update of an ontology can only insert and delete triples of the default graph";
    let mut change = Change::default();
    match operation {
        Operation::InsertData(quads) => change.inserted.clone_from(quads),
        Operation::DeleteData(quads) => change.deleted.clone_from(quads),
        Operation::Modify(modify) => {
            for step in dataset.changes((**modify).clone(), None).map_err(|error| error.to_string())? {
                match step.map_err(|error| error.to_string())? {
                    DeleteInsertQuad::Delete(quad) => change.deleted.push(quad),
                    DeleteInsertQuad::Insert(quad) => change.inserted.push(quad),
                }
            }
        }
        _ => return Err(ONE_GRAPH.to_owned()),
    }
    if !change.deleted.iter().chain(&change.inserted).all(|quad| quad.graph_name.is_default_graph()) {
        return Err(ONE_GRAPH.to_owned());
    }
    Ok(change)
}
