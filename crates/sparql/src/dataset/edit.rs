//! The effect of an operation on the asserted triples.

use oxigraph::model::{GraphName, NamedNode, Quad, Term, TermRef};
use spareval::{DeleteInsertQuad, QueryEvaluationError, QueryEvaluator};
use spargebra::GraphUpdateOperation as Sparql;
use spargebra::algebra::GraphTarget;
use spargebra::term::{self, GraphNamePattern, GroundQuad, GroundQuadPattern};
use surnia_tables::{TermId, Triple, text};

use super::MemoryDataset;
use super::evaluate::Seen;
use crate::plan;
use crate::workarounds::merge::{self, Merge};
use crate::workarounds::{checkpoints, spelling};
use crate::{INFERRED_GRAPH, META_GRAPH, Operation};

/// Why an update cannot be applied.
#[derive(Debug, thiserror::Error)]
pub enum UpdateError {
    /// It writes to one of Surnia's own graphs.
    #[error("the graph {0} is derived, and cannot be changed")]
    Reserved(String),
    /// It creates a graph that has triples.
    #[error("the graph {0} exists")]
    Exists(NamedNode),
    /// It has a `LOAD` that nobody has fetched.
    #[error("LOAD {0} is not allowed")]
    Load(NamedNode),
    /// Its pattern cannot be evaluated.
    #[error(transparent)]
    Evaluation(#[from] QueryEvaluationError),
}

fn graph_name(name: term::GraphName) -> GraphName {
    if let term::GraphName::NamedNode(name) = name { name.into() } else { GraphName::DefaultGraph }
}

fn graph_term(name: &GraphName) -> Option<TermRef<'_>> {
    match name {
        GraphName::NamedNode(name) => Some(name.into()),
        GraphName::BlankNode(name) => Some(name.into()),
        GraphName::DefaultGraph => None,
    }
}

fn writable(name: Option<TermRef<'_>>) -> Result<(), UpdateError> {
    let reserved = name.filter(|&name| name == INFERRED_GRAPH.into() || name == META_GRAPH.into());
    reserved.map_or(Ok(()), |name| Err(UpdateError::Reserved(name.to_string())))
}

impl MemoryDataset {
    /// Changes the asserted triples. Gives the number of listed quads that were to be removed and were not there.
    pub fn apply(&mut self, operation: Operation, evaluator: &QueryEvaluator) -> Result<u64, UpdateError> {
        match operation {
            Operation::Insert(dataset, target) => {
                writable(graph_term(&target))?;
                let target = graph_term(&target).map(|name| self.intern(&text::of(name)));
                for (graph, triple) in dataset.placement.quads() {
                    writable(graph.map(|name| dataset.dictionary.term(name)).as_ref().map(Term::as_ref))?;
                    let mut id = |term: TermId| self.intern(dataset.dictionary.text(term));
                    let (graph, triple) = (graph.map(&mut id).or(target), triple.map(id));
                    self.insert(graph, triple);
                }
            }
            Operation::Remove(dataset) => {
                let text = |term: TermId| dataset.dictionary.text(term);
                let quads = dataset.placement.quads();
                return Ok(
                    quads.filter(|(graph, triple)| !self.remove_texts(graph.map(text), triple.map(text))).count()
                        as u64,
                );
            }
            Operation::Clear(name) => {
                writable(graph_term(&name))?;
                match graph_term(&name).map(|name| self.find(&text::of(name))) {
                    Some(None) => {}
                    graph => self.clear(graph.flatten()),
                }
            }
            Operation::CopyDefault(target) => {
                writable(Some(target.as_ref().into()))?;
                let target = Some(self.intern(&text::of(&target)));
                self.default.clone().matching([None; 3]).for_each(|triple| self.insert(target, triple));
            }
            Operation::Sparql { operation, base, infers, .. } => {
                return self.apply_sparql(*operation, base, infers, evaluator);
            }
        }
        Ok(0)
    }

    fn apply_sparql(
        &mut self,
        operation: Sparql,
        base: Option<oxiri::Iri<String>>,
        shows_inferred: bool,
        evaluator: &QueryEvaluator,
    ) -> Result<u64, UpdateError> {
        let mut absent = 0;
        match operation {
            Sparql::InsertData { data } => {
                for term::Quad { subject, predicate, object, graph_name: graph } in data {
                    self.insert_quad(&Quad::new(subject, predicate, object, graph_name(graph)))?;
                }
            }
            Sparql::DeleteData { data } => {
                for GroundQuad { subject, predicate, object, graph_name: graph } in data {
                    let quad = Quad::new(subject, predicate, Term::from(object), graph_name(graph));
                    writable(graph_term(&quad.graph_name))?;
                    absent += u64::from(!self.remove_quad(&quad));
                }
            }
            Sparql::DeleteInsert { delete, insert, using, mut pattern } => {
                for GroundQuadPattern { graph_name, .. } in &delete {
                    if let GraphNamePattern::NamedNode(name) = graph_name {
                        writable(Some(name.into()))?;
                    }
                }
                // The pattern sees the state before, and removals go before additions.
                let (before, mut additions) = (self.clone(), Vec::new());
                let seen = Seen { content: &before, shows_inferred };
                let evaluator = checkpoints::add(&mut pattern, evaluator);
                if using.is_none() {
                    plan::order_joins(&mut pattern, false, &seen, None);
                }
                let mut prepared = evaluator.prepare_delete_insert(delete, insert, base, using, &pattern);
                let changes = match merge::graphs(prepared.dataset_mut()) {
                    Some(graphs) => prepared.execute(Merge::new(seen, graphs)?),
                    None => prepared.execute(seen),
                };
                for change in changes? {
                    match change? {
                        DeleteInsertQuad::Delete(quad) => _ = self.remove_quad(&quad),
                        DeleteInsertQuad::Insert(quad) => additions.push(self.ids(&quad)?),
                    }
                }
                additions.into_iter().for_each(|(graph, triple)| self.insert(graph, triple));
            }
            // A graph exists while it has a triple, so dropping one is clearing it.
            Sparql::Clear { graph, .. } | Sparql::Drop { graph, .. } => match graph {
                GraphTarget::NamedNode(name) => return self.apply(Operation::Clear(name.into()), evaluator),
                GraphTarget::DefaultGraph => self.clear(None),
                GraphTarget::NamedGraphs | GraphTarget::AllGraphs => {
                    let graphs = self.graphs().map(Some).chain((graph == GraphTarget::AllGraphs).then_some(None));
                    graphs.collect::<Vec<_>>().into_iter().for_each(|graph| self.clear(graph));
                }
            },
            Sparql::Create { graph, silent: false } => {
                writable(Some(graph.as_ref().into()))?;
                if self.find(&text::of(&graph)).is_some_and(|name| self.triples_of(Some(name)).next().is_some()) {
                    return Err(UpdateError::Exists(graph));
                }
            }
            Sparql::Load { source, silent: false, .. } => return Err(UpdateError::Load(source)),
            Sparql::Create { .. } | Sparql::Load { .. } => {}
        }
        Ok(absent)
    }

    fn clear(&mut self, graph: Option<TermId>) {
        self.triples_of(graph).collect::<Vec<_>>().into_iter().for_each(|triple| _ = self.remove(graph, triple));
    }

    fn ids(&mut self, quad: &Quad) -> Result<(Option<TermId>, Triple), UpdateError> {
        writable(graph_term(&quad.graph_name))?;
        let (graph, triple) = texts(quad);
        Ok((graph.map(|name| self.intern(&name)), triple.map(|term| self.intern(&term))))
    }

    fn insert_quad(&mut self, quad: &Quad) -> Result<(), UpdateError> {
        self.ids(quad).map(|(graph, triple)| self.insert(graph, triple))
    }

    fn remove_quad(&mut self, quad: &Quad) -> bool {
        let (graph, triple) = texts(quad);
        self.remove_texts(graph.as_deref(), triple.each_ref().map(String::as_str))
    }

    fn remove_texts(&mut self, graph: Option<&str>, [subject, predicate, object]: [&str; 3]) -> bool {
        let (graph @ (None | Some(Some(_))), Some(s), Some(p)) =
            (graph.map(|name| self.find(name)), self.find(subject), self.find(predicate))
        else {
            return false;
        };
        let mut remove = |object: &str| self.find(object).is_some_and(|o| self.remove(graph.flatten(), [s, p, o]));
        remove(object) || spelling::stored(object).is_some_and(|stored| remove(&stored))
    }
}

fn texts(quad: &Quad) -> (Option<String>, [String; 3]) {
    let triple = [(&quad.subject).into(), (&quad.predicate).into(), (&quad.object).into()];
    (graph_term(&quad.graph_name).map(text::of), triple.map(spelling::kept))
}
