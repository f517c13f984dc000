//! The steps of an update, and SPARQL 1.1 Update as such steps.

use hashbrown::HashMap;
use oxigraph::model::{BlankNode, GraphName, NamedNode, NamedOrBlankNode, Term};
use spargebra::GraphUpdateOperation as Sparql;
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::term::{GraphNamePattern, QuadPattern};
use surnia_tables::Dataset;

use crate::QueryError;
use crate::workarounds::{joins, operations};

/// One step of an update.
pub enum Operation {
    /// Asserts quads. Those of the default graph go to the given one.
    Insert(Box<Dataset>, GraphName),
    /// Retracts quads.
    Remove(Box<Dataset>),
    /// Empties a graph.
    Clear(GraphName),
    /// Adds the asserted triples of the default graph to a named one.
    CopyDefault(NamedNode),
    /// An operation of SPARQL.
    Sparql {
        /// What it says.
        operation: Box<Sparql>,
        /// The base for relative IRIs.
        base: Option<oxiri::Iri<String>>,
        /// Whether its pattern sees the inferred triples.
        infers: bool,
        /// Whether it is part of an `ADD`, a `COPY` or a `MOVE`, which name their own graphs.
        is_copy: bool,
    },
}

/// Operations that take effect together or not at all.
#[derive(Default)]
pub struct Update(pub Vec<Operation>);

impl Update {
    /// Parses a SPARQL 1.1 update. It may use `rdf:`, `rdfs:`, `owl:` and `xsd:` undeclared.
    pub fn parse(text: &str, base: Option<&str>) -> Result<Self, QueryError> {
        let mut fresh = HashMap::new();
        let mut renew = |node: &mut BlankNode| *node = BlankNode::clone(fresh.entry(node.clone()).or_default());
        let mut convert = |mut operation: Sparql, base, is_copy: bool| {
            match &mut operation {
                Sparql::InsertData { data } => {
                    for quad in data {
                        if let NamedOrBlankNode::BlankNode(node) = &mut quad.subject {
                            renew(node);
                        }
                        if let Term::BlankNode(node) = &mut quad.object {
                            renew(node);
                        }
                    }
                }
                Sparql::DeleteInsert { insert, pattern, .. } => {
                    if let Some(target) = copy_of_default(insert, pattern).filter(|_| is_copy) {
                        return Operation::CopyDefault(target);
                    }
                }
                _ => {}
            }
            Operation::Sparql { operation: Box::new(operation), base, infers: true, is_copy }
        };
        let mut all = Vec::new();
        for (spargebra::Update { base_iri, operations }, is_copy) in operations::parse(text, base)? {
            all.extend(operations.into_iter().map(|operation| convert(operation, base_iri.clone(), is_copy)));
        }
        Ok(Self(all))
    }

    /// The most patterns that one of its groups joins.
    pub fn largest_join(&self) -> usize {
        self.0.iter().filter_map(Operation::pattern).map(joins::largest).max().unwrap_or(0)
    }

    /// Lets its patterns see the asserted triples only.
    pub fn hide_inferred(&mut self) {
        for operation in &mut self.0 {
            if let Operation::Sparql { infers, .. } = operation {
                *infers = false;
            }
        }
    }

    /// Gives each pattern these graphs, and tells whether none had its own.
    pub fn set_graphs(&mut self, graphs: &QueryDataset) -> bool {
        self.0.iter_mut().all(|operation| match operation {
            Operation::Sparql { operation, is_copy: false, .. } => match &mut **operation {
                Sparql::DeleteInsert { using, .. } => using.replace(graphs.clone()).is_none(),
                _ => true,
            },
            _ => true,
        })
    }
}

/// The parser turns `ADD DEFAULT TO <g>` into a pattern, which here would match the triples of all graphs.
fn copy_of_default(insert: &[QuadPattern], pattern: &GraphPattern) -> Option<NamedNode> {
    match (insert, pattern) {
        ([QuadPattern { graph_name: GraphNamePattern::NamedNode(target), .. }], GraphPattern::Bgp { .. }) => {
            Some(target.clone())
        }
        _ => None,
    }
}

impl Operation {
    fn pattern(&self) -> Option<&GraphPattern> {
        let Self::Sparql { operation, .. } = self else { return None };
        if let Sparql::DeleteInsert { pattern, .. } = &**operation { Some(pattern) } else { None }
    }

    /// Whether it needs the inferred triples to be current.
    pub fn reads(&self) -> bool {
        matches!(self, Self::Sparql { infers: true, .. }) && self.pattern().is_some()
    }
}
