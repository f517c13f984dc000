//! The steps of an update, and SPARQL 1.1 Update as such steps.

use hashbrown::HashMap;
use oxigraph::model::{BlankNode, GraphName, NamedNode, NamedOrBlankNode, Term};
use spargebra::GraphUpdateOperation as Sparql;
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::term::{GraphNamePattern, QuadPattern};
use surnia_model::Dataset;

use super::interrupt;
use crate::query::{self, QueryError, limits};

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
    },
}

/// Operations that take effect together or not at all.
#[derive(Default)]
pub struct Update(pub Vec<Operation>);

impl Update {
    /// Parses a SPARQL 1.1 update. It may use `rdf:`, `rdfs:`, `owl:` and `xsd:` undeclared.
    pub fn parse(text: &str, base: Option<&str>) -> Result<Self, QueryError> {
        let mut update = query::parse_with(text, base, "update", |parser, text| parser.parse_update(text))?;
        let (copies, mut fresh) = (limits::has_keyword(text, &["add", "copy", "move"]), HashMap::new());
        let mut renew = |node: &mut BlankNode| *node = BlankNode::clone(fresh.entry(node.clone()).or_default());
        let operation = |mut operation: Sparql| {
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
                Sparql::DeleteInsert { delete, insert, pattern, .. } => {
                    if let Some(target) = copy_of_default(insert, pattern).filter(|_| copies && delete.is_empty()) {
                        return Operation::CopyDefault(target);
                    }
                    interrupt::with_terms(pattern);
                }
                _ => {}
            }
            Operation::Sparql { operation: Box::new(operation), base: update.base_iri.clone(), infers: true }
        };
        Ok(Self(std::mem::take(&mut update.operations).into_iter().map(operation).collect()))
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
            Operation::Sparql { operation, .. } => match &mut **operation {
                Sparql::DeleteInsert { using, .. } => using.replace(graphs.clone()).is_none(),
                _ => true,
            },
            _ => true,
        })
    }
}

/// The parser turns `ADD DEFAULT TO <g>` into a pattern, which here would match the triples of all graphs.
fn copy_of_default(insert: &[QuadPattern], pattern: &GraphPattern) -> Option<NamedNode> {
    let ([QuadPattern { graph_name: GraphNamePattern::NamedNode(target), .. }], GraphPattern::Bgp { patterns }) =
        (insert, pattern)
    else {
        return None;
    };
    let is_copy =
        insert[0].to_string().contains("?s ?p ?o") && patterns.iter().map(ToString::to_string).eq(["?s ?p ?o"]);
    is_copy.then(|| target.clone())
}

impl Operation {
    /// Whether it matches a pattern, and so needs the inferred triples to be current.
    pub fn reads(&self) -> bool {
        matches!(self, Self::Sparql { operation, infers: true, .. } if matches!(**operation, Sparql::DeleteInsert { .. }))
    }
}
