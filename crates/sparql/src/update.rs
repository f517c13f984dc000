//! The operations of an update, and SPARQL 1.1 Update as such operations.

use hashbrown::HashMap;
use oxigraph::model::{BlankNode, GraphName, NamedNode, NamedOrBlankNode, Quad, Term};
use oxiri::Iri;
use spareval::QueryEvaluationError;
use spargebra::GraphUpdateOperation;
use spargebra::algebra::{GraphPattern, GraphTarget, QueryDataset};
use spargebra::term::{self, GroundQuad, GroundQuadPattern, QuadPattern};
use surnia_diagnostic::Fault;
use surnia_tables::Dataset;

use crate::options::TextKind;
use crate::workarounds::split_update::{self, Statement};
use crate::{Options, Visibility};

/// One step of an update.
pub enum Operation {
    /// Asserts the quads of some documents. Those of their default graph go to the given one.
    Insert(Box<Dataset>, GraphName),
    /// Retracts the quads of some documents.
    Remove(Box<Dataset>),
    /// `INSERT DATA`.
    InsertData(Vec<Quad>),
    /// `DELETE DATA`.
    DeleteData(Vec<Quad>),
    /// `DELETE` and `INSERT` with a pattern.
    Modify(Box<Modify>),
    /// `LOAD`. Whoever allows it puts an [`Insert`](Self::Insert) in its stead.
    Load(Load),
    /// Empties a graph. A graph exists while it has a triple, so this is also `DROP`.
    Clear(GraphName),
    /// Empties all named graphs.
    ClearNamed,
    /// `CREATE`, which can only fail.
    Create {
        /// The graph.
        graph: NamedNode,
        /// Whether it is `SILENT`.
        is_silent: bool,
    },
    /// Adds the asserted triples of the default graph to a named one.
    CopyDefault(NamedNode),
}

/// `DELETE` and `INSERT` with a pattern.
#[derive(Clone)]
pub struct Modify {
    pub(crate) delete: Vec<GroundQuadPattern>,
    pub(crate) insert: Vec<QuadPattern>,
    pub(crate) using: Option<QueryDataset>,
    pub(crate) pattern: GraphPattern,
    pub(crate) base: Option<Iri<String>>,
    pub(crate) options: Options,
}

/// `LOAD`.
pub struct Load {
    /// The document's URL.
    pub source: NamedNode,
    /// Where the triples of its default graph go.
    pub destination: GraphName,
    /// Whether a failure is ignored.
    pub is_silent: bool,
}

/// Why an operation cannot be applied.
#[derive(Debug, thiserror::Error)]
pub enum UpdateError {
    /// It writes to one of Surnia's own graphs.
    #[error("the graph {0} is derived, and cannot be changed")]
    Reserved(NamedNode),
    /// It creates a graph that has triples.
    #[error("the graph {0} exists")]
    Exists(NamedNode),
    /// It is a `LOAD` that nobody has fetched.
    #[error("LOAD {0} is not allowed")]
    Load(NamedNode),
    /// Its pattern cannot be evaluated.
    #[error(transparent)]
    Evaluation(#[from] QueryEvaluationError),
}

impl Operation {
    /// Whether it needs the inferred triples to be current.
    pub fn reads_inferred(&self) -> bool {
        matches!(self, Self::Modify(modify) if modify.options.visibility == Visibility::All)
    }
}

/// Parses a SPARQL 1.1 update. It may use `rdf:`, `rdfs:`, `owl:` and `xsd:` undeclared.
pub fn parse_update(text: &str, options: &Options) -> Result<Vec<Operation>, Fault> {
    let mut blank_nodes = FreshBlankNodes::default();
    let mut operations = Vec::new();
    for Statement { update, is_copy } in split_update::parse(text, options)? {
        for operation in update.operations {
            match operation {
                GraphUpdateOperation::InsertData { data } => {
                    let quads = data.into_iter().map(|quad| blank_nodes.rename(quad));
                    operations.push(Operation::InsertData(quads.collect()));
                }
                GraphUpdateOperation::DeleteData { data } => {
                    operations.push(Operation::DeleteData(data.into_iter().map(ground_quad).collect()));
                }
                GraphUpdateOperation::DeleteInsert { delete, insert, mut using, mut pattern } => {
                    if is_copy && let Some(target) = split_update::copy_of_default(&insert, &pattern) {
                        operations.push(Operation::CopyDefault(target));
                        continue;
                    }
                    if !is_copy && options.graphs.is_some() {
                        if using.is_some() {
                            let cause = "the graphs are given both as parameters and with USING or WITH";
                            return Err(TextKind::Update.fault(cause));
                        }
                        using.clone_from(&options.graphs);
                    }
                    options.check_joins(&mut pattern, TextKind::Update)?;
                    let base = update.base_iri.clone();
                    let modify = Modify { delete, insert, using, pattern: *pattern, base, options: options.clone() };
                    operations.push(Operation::Modify(Box::new(modify)));
                }
                GraphUpdateOperation::Load { silent, source, destination } => {
                    let destination = graph_name(destination);
                    operations.push(Operation::Load(Load { source, destination, is_silent: silent }));
                }
                GraphUpdateOperation::Clear { graph, .. } | GraphUpdateOperation::Drop { graph, .. } => {
                    operations.extend(clearing(graph));
                }
                GraphUpdateOperation::Create { silent, graph } => {
                    operations.push(Operation::Create { graph, is_silent: silent });
                }
            }
        }
    }
    Ok(operations)
}

fn clearing(target: GraphTarget) -> Vec<Operation> {
    match target {
        GraphTarget::NamedNode(name) => vec![Operation::Clear(name.into())],
        GraphTarget::DefaultGraph => vec![Operation::Clear(GraphName::DefaultGraph)],
        GraphTarget::NamedGraphs => vec![Operation::ClearNamed],
        GraphTarget::AllGraphs => vec![Operation::ClearNamed, Operation::Clear(GraphName::DefaultGraph)],
    }
}

fn graph_name(name: term::GraphName) -> GraphName {
    match name {
        term::GraphName::NamedNode(name) => name.into(),
        term::GraphName::DefaultGraph => GraphName::DefaultGraph,
    }
}

fn ground_quad(quad: GroundQuad) -> Quad {
    Quad::new(quad.subject, quad.predicate, Term::from(quad.object), graph_name(quad.graph_name))
}

/// The blank nodes of `INSERT DATA` are new, whatever their labels.
#[derive(Default)]
struct FreshBlankNodes(HashMap<BlankNode, BlankNode>);

impl FreshBlankNodes {
    fn rename(&mut self, mut quad: term::Quad) -> Quad {
        if let NamedOrBlankNode::BlankNode(node) = &mut quad.subject {
            *node = self.0.entry(node.clone()).or_default().clone();
        }
        if let Term::BlankNode(node) = &mut quad.object {
            *node = self.0.entry(node.clone()).or_default().clone();
        }
        Quad::new(quad.subject, quad.predicate, quad.object, graph_name(quad.graph_name))
    }
}
