//! A change to the asserted triples, and the reading of its files.

use std::fmt;
use std::sync::Arc;

use oxigraph::model::GraphName;
use surnia_reasoner::incremental::Fallback;
use surnia_sparql::{Load, MemoryDataset, Operation, UpdateError};
use surnia_tables::vocabulary::{DATATYPE, DATATYPE_PROPERTY, OBJECT_PROPERTY, ONTOLOGY, TYPE, VERSION_IRI};
use surnia_tables::{Dictionary, Graph};

use super::Context;
use super::version::Version;
use crate::store::drop_reserved_graphs;
use crate::{Cancellation, Document, Error, Fault, FaultKind, Input, Network, Reasoner, SparqlOptions, Summary};

/// Changes to the asserted triples. They take effect in their order, and together or not at all.
#[derive(Default)]
#[must_use]
pub struct Update {
    steps: Vec<Step>,
    pub(super) cancellation: Option<Cancellation>,
}

enum Step {
    Insert(Vec<Input>),
    Remove(Vec<Input>),
    Fetch(Load, Arc<Network>),
    Ready(Operation),
}

/// What an update did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Updated {
    /// The asserted triples that came, once for each graph.
    pub added: u64,
    /// Those that went.
    pub removed: u64,
    /// The triples that came to the inferred graph.
    pub inferred_added: u64,
    /// Those that left it.
    pub inferred_removed: u64,
    /// Whether the inferred triples followed the change without a full run.
    pub is_incremental: bool,
    /// Why they did not, as a sentence for people. Its words may change between releases.
    pub full_run_reason: Option<String>,
    /// The state afterwards, with this update's times and warnings.
    pub summary: Summary,
}

impl Update {
    /// An update that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the triples of some inputs and of their imports, each to the graph that it is in.
    pub fn insert(mut self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Self {
        self.steps.push(Step::Insert(inputs.into_iter().map(Into::into).collect()));
        self
    }

    /// Removes the triples of some inputs, each from the graph that it is in. Imports are not followed.
    ///
    /// A blank node matches only if it came from the same file, with the same content and the same URL.
    pub fn remove(mut self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Self {
        self.steps.push(Step::Remove(inputs.into_iter().map(Into::into).collect()));
        self
    }

    /// Adds the triples of a [document](Reasoner::read_document). Those of its default graph go to `graph`.
    pub fn insert_document(mut self, document: Document, graph: impl Into<GraphName>) -> Self {
        self.steps.push(Step::Ready(Operation::Insert(document.0, graph.into())));
        self
    }

    /// Removes all triples that were put into a graph.
    pub fn clear(mut self, graph: impl Into<GraphName>) -> Self {
        self.steps.push(Step::Ready(Operation::Clear(graph.into())));
        self
    }

    /// Applies a SPARQL 1.1 update. Its patterns see what a [`Query`](crate::Query) does, and it cannot `LOAD`.
    pub fn sparql(self, text: &str) -> Result<Self, Error> {
        self.sparql_with(text, &SparqlOptions::new())
    }

    /// As [`sparql`](Self::sparql), where relative IRIs resolve against `base`.
    pub fn sparql_with_base(self, text: &str, base: &str) -> Result<Self, Error> {
        self.sparql_with(text, &SparqlOptions::new().base(base))
    }

    /// As [`sparql`](Self::sparql), with options.
    pub fn sparql_with(mut self, text: &str, options: &SparqlOptions) -> Result<Self, Error> {
        for operation in surnia_sparql::parse_update(text, &options.inner).map_err(Error::Query)? {
            self.steps.push(match (operation, &options.network) {
                (Operation::Load(load), Some(network)) => Step::Fetch(load, network.clone()),
                (operation, _) => Step::Ready(operation),
            });
        }
        Ok(self)
    }

    /// Lets a token stop the update's patterns, as it stops a [query](crate::Query::cancellation), and its reasoning,
    /// in place of the reasoner's own token. The result is then [`Error::Cancelled`], and nothing has changed.
    ///
    /// An update whose inferred triples are complete all the same is applied.
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.cancellation = Some(cancellation);
        self
    }
}

impl Context {
    /// Reads all files and URLs of an update before any of it is applied.
    pub(super) fn read(
        &self,
        update: Update,
        version: &mut Version,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Operation>, Error> {
        let mut operations = Vec::new();
        for step in update.steps {
            operations.push(match step {
                Step::Insert(inputs) => self.pool.run(|| self.read_insertion(inputs, version, warnings))?,
                Step::Remove(inputs) => self.pool.run(|| self.read_removal(inputs, &version.content, warnings))?,
                Step::Fetch(load, network) => fetch(load, &network, &version.content)?,
                Step::Ready(operation) => operation,
            });
        }
        Ok(operations)
    }

    fn read_insertion(
        &self,
        inputs: Vec<Input>,
        version: &mut Version,
        warnings: &mut Vec<String>,
    ) -> Result<Operation, Error> {
        let (dictionary, present) = ontologies(&version.content);
        let (mut loaded, mut findings) = self.reasoner.read(inputs, Some((dictionary, &present)))?;
        drop_reserved_graphs(&mut loaded.dataset, &mut findings.warnings);
        for loss in findings.unread() {
            Arc::make_mut(&mut version.losses).push(loss);
            version.maintenance.invalidate(Fallback::UnreadInput);
        }
        warnings.append(&mut findings.warnings);
        Ok(Operation::Insert(Box::new(loaded.dataset), GraphName::DefaultGraph))
    }

    fn read_removal(
        &self,
        inputs: Vec<Input>,
        context: &MemoryDataset,
        warnings: &mut Vec<String>,
    ) -> Result<Operation, Error> {
        let mut loaded = self.reasoner.read_without_imports(inputs, context).map_err(Error::Input)?;
        warnings.append(&mut loaded.warnings);
        drop_reserved_graphs(&mut loaded.dataset, warnings);
        Ok(Operation::Remove(Box::new(loaded.dataset)))
    }
}

fn fetch(load: Load, network: &Network, context: &MemoryDataset) -> Result<Operation, Error> {
    let reader = Reasoner::new().base(load.source.as_str());
    let document = network.load(&load.source).and_then(|(url, bytes)| reader.read_bytes(url.as_str(), bytes, context));
    let document = if load.is_silent { document.unwrap_or_default() } else { document.map_err(Error::Query)? };
    Ok(Operation::Insert(document.0, load.destination))
}

/// The triples that name the ontologies which are there, and so meet imports, and the declarations that Manchester
/// syntax takes from those.
fn ontologies(dataset: &MemoryDataset) -> (Dictionary, Graph) {
    let mut dictionary = Dictionary::default();
    let typed = [ONTOLOGY, OBJECT_PROPERTY, DATATYPE_PROPERTY, DATATYPE].map(|class| [None, Some(TYPE), Some(class)]);
    let patterns = typed.into_iter().chain([[None, Some(VERSION_IRI), None]]);
    let triples = patterns.flat_map(|pattern| dataset.asserted.matching(pattern));
    let graph = triples.map(|triple| triple.map(|term| dictionary.intern_text(dataset.terms.text(term)))).collect();
    (dictionary, graph)
}

pub(super) fn refused(error: UpdateError) -> Error {
    let fault = Fault::new("the update", &error);
    Error::Query(match error {
        UpdateError::Evaluation(error) => return error.into(),
        UpdateError::Load(_) => fault
            .of_kind(FaultKind::LoadNotAllowed)
            .with_hint("updates never use the network; add that document as a file"),
        UpdateError::Reserved(_) => fault.with_hint("change the asserted triples, and the inferred ones follow"),
        UpdateError::Exists(_) => fault,
    })
}

impl fmt::Debug for Update {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Update").field("steps", &self.steps.len()).finish_non_exhaustive()
    }
}
