//! A change to the asserted triples, and the reading of its files.

use std::fmt;
use std::sync::Arc;

use oxigraph::model::GraphName;
use spareval::QueryEvaluator;
use surnia_reasoner::incremental::Fallback;
use surnia_sparql::{Operation, UpdateError};
use surnia_syntax::{OpenKinds, ReadOptions, declarations_in};
use surnia_tables::vocabulary::{DATATYPE, DATATYPE_PROPERTY, OBJECT_PROPERTY, ONTOLOGY, TYPE, VERSION_IRI};
use surnia_tables::{Dictionary, Graph};

use super::Context;
use super::version::Version;
use crate::query::unparsed;
use crate::store::drop_reserved_graphs;
use crate::{Error, Fault, Input, Summary};

/// Changes to the asserted triples. They take effect in their order, and together or not at all.
#[derive(Default)]
#[must_use]
pub struct Update {
    steps: Vec<Step>,
    evaluator: QueryEvaluator,
}

enum Step {
    Add(Vec<Input>),
    Remove(Vec<Input>),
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
        self.steps.push(Step::Add(inputs.into_iter().map(Into::into).collect()));
        self
    }

    /// Removes the triples of some inputs, each from the graph that it is in. Imports are not followed.
    ///
    /// A blank node matches only if it came from the same file, with the same content and in the same place.
    pub fn remove(mut self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Self {
        self.steps.push(Step::Remove(inputs.into_iter().map(Into::into).collect()));
        self
    }

    /// Applies a SPARQL 1.1 update. Its patterns see what a [`Query`](crate::Query) does, and it cannot `LOAD`.
    pub fn sparql(self, text: &str) -> Result<Self, Error> {
        self.parsed(text, None)
    }

    /// As [`sparql`](Self::sparql), where relative IRIs resolve against `base`.
    pub fn sparql_with_base(self, text: &str, base: &str) -> Result<Self, Error> {
        self.parsed(text, Some(base))
    }

    fn parsed(mut self, text: &str, base: Option<&str>) -> Result<Self, Error> {
        let update = surnia_sparql::Update::parse(text, base).map_err(unparsed("the update"))?;
        self.steps.extend(update.0.into_iter().map(Step::Ready));
        Ok(self)
    }

    /// For the server. It is no part of the public interface.
    #[doc(hidden)]
    pub fn of_operations(operations: Vec<Operation>, evaluator: QueryEvaluator) -> Self {
        Self { steps: operations.into_iter().map(Step::Ready).collect(), evaluator }
    }
}

impl Context {
    /// Reads all files of an update before any of it is applied.
    pub(super) fn read(
        &self,
        Update { steps, evaluator }: Update,
        version: &mut Version,
        warnings: &mut Vec<String>,
    ) -> Result<(Vec<Operation>, QueryEvaluator), Error> {
        let reasoner = &self.reasoner;
        let operation = |step| match step {
            Step::Ready(operation) => Ok(operation),
            Step::Add(inputs) => self.pool.run(|| {
                let (dictionary, present) = ontologies(version);
                let (mut loaded, mut findings) = reasoner.read(inputs, Some((dictionary, &present)))?;
                drop_reserved_graphs(&mut loaded.dataset, &mut findings.warnings);
                for loss in findings.unread() {
                    Arc::make_mut(&mut version.losses).push(loss);
                    version.maintenance.invalidate(Fallback::UnreadInput);
                }
                warnings.append(&mut findings.warnings);
                Ok(Operation::Insert(Box::new(loaded.dataset), GraphName::DefaultGraph))
            }),
            Step::Remove(inputs) => self.pool.run(|| {
                let (syntax, base) = (reasoner.syntax, reasoner.base.as_deref());
                let respell = Some(surnia_store::respell as fn(&str) -> _);
                let declarations = declarations_in(|class| version.content.asserted_members(class));
                let options = ReadOptions {
                    open_kinds: OpenKinds::LookUp(&declarations),
                    syntax,
                    encoding: reasoner.encoding,
                    base,
                    lasting_labels: true,
                    respell,
                    ..ReadOptions::default()
                };
                let mut loaded = surnia_syntax::read(inputs, Dictionary::default(), options).map_err(Error::Input)?;
                warnings.append(&mut loaded.warnings);
                drop_reserved_graphs(&mut loaded.dataset, warnings);
                Ok(Operation::Remove(Box::new(loaded.dataset)))
            }),
        };
        Ok((steps.into_iter().map(operation).collect::<Result<_, Error>>()?, evaluator))
    }
}

/// The triples that name the ontologies which are there, and so meet imports, and the declarations that Manchester
/// syntax takes from those.
fn ontologies(Version { content, .. }: &Version) -> (Dictionary, Graph) {
    let mut dictionary = Dictionary::default();
    let typed = [ONTOLOGY, OBJECT_PROPERTY, DATATYPE_PROPERTY, DATATYPE].map(|class| [None, Some(TYPE), Some(class)]);
    let patterns = typed.into_iter().chain([[None, Some(VERSION_IRI), None]]);
    let triples = patterns.flat_map(|pattern| content.asserted.matching(pattern));
    let graph = triples.map(|triple| triple.map(|term| dictionary.intern_text(content.terms.text(term)))).collect();
    (dictionary, graph)
}

pub(super) fn refused(error: UpdateError) -> Error {
    let hint = match error {
        UpdateError::Evaluation(error) => return error.into(),
        UpdateError::Load(_) => Some("updates never use the network; add that document as a file"),
        UpdateError::Reserved(_) => Some("change the asserted triples, and the inferred ones follow"),
        UpdateError::Exists(_) => None,
    };
    let mut fault = Fault::new("the update", error);
    fault.hint = hint.map(str::to_owned);
    Error::Query(fault)
}

impl fmt::Debug for Update {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Update").field("steps", &self.steps.len()).finish_non_exhaustive()
    }
}
