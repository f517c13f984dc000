//! The effect of an operation on the asserted triples.

use std::sync::Arc;

use oxigraph::model::{GraphName, NamedNodeRef, Quad};
use spareval::DeleteInsertQuad;
use spargebra::term::GraphNamePattern;
use surnia_tables::{Cancellation, Dataset, TermId, Triple, text};

use super::MemoryDataset;
use crate::workarounds::spelling;
use crate::{INFERRED_GRAPH, Load, META_GRAPH, Modify, Operation, UpdateError};

impl MemoryDataset {
    /// Changes the asserted triples. Gives the number of listed quads that were to be removed and were not there.
    ///
    /// The inferred triples are stale until they are [marked](Self::mark_inferred). After an error, a part of the
    /// operation may have been applied.
    pub fn apply(&mut self, operation: Operation, cancellation: Option<&Cancellation>) -> Result<u64, UpdateError> {
        let mut absent = 0;
        match operation {
            Operation::Insert(dataset, target) => self.insert_dataset(&dataset, &target)?,
            Operation::Remove(dataset) => {
                let text = |term| dataset.dictionary.text(term);
                for (graph, triple) in dataset.placement.quads() {
                    if !self.remove_texts(graph.map(text), triple.map(text)) {
                        absent += 1;
                    }
                }
            }
            Operation::InsertData(quads) => {
                for quad in quads {
                    let (graph, triple) = self.intern_quad(&quad)?;
                    self.insert(graph, triple);
                }
            }
            Operation::DeleteData(quads) => {
                for quad in quads {
                    check_writable(&quad.graph_name)?;
                    if !self.remove_quad(&quad) {
                        absent += 1;
                    }
                }
            }
            Operation::Modify(modify) => self.modify(*modify, cancellation)?,
            Operation::Clear(graph) => self.clear(&graph)?,
            Operation::ClearNamed => {
                for (graph, triple) in Vec::from_iter(self.named.by_graph.iter()) {
                    self.remove(Some(graph), triple);
                }
            }
            Operation::CopyDefault(target) => {
                let target = self.intern_graph(&target.into())?;
                for triple in self.default.clone().matching([None; 3]) {
                    self.insert(target, triple);
                }
            }
            Operation::Create { graph, is_silent: false } => {
                check_not_reserved(graph.as_ref())?;
                if self.find(&text::of(&graph)).is_some_and(|name| self.has_graph(name)) {
                    return Err(UpdateError::Exists(graph));
                }
            }
            Operation::Load(Load { source, is_silent: false, .. }) => return Err(UpdateError::Load(source)),
            Operation::Create { .. } | Operation::Load(_) => {}
        }
        Ok(absent)
    }

    fn insert_dataset(&mut self, dataset: &Dataset, target: &GraphName) -> Result<(), UpdateError> {
        let target = self.intern_graph(target)?;
        for (graph, triple) in dataset.placement.quads() {
            let graph = graph.map(|name| dataset.dictionary.text(name));
            if let Some(iri) = graph.and_then(text::iri) {
                check_not_reserved(NamedNodeRef::new_unchecked(iri))?;
            }
            let graph = graph.map(|name| self.intern(name)).or(target);
            let triple = triple.map(|term| self.intern(dataset.dictionary.text(term)));
            self.insert(graph, triple);
        }
        Ok(())
    }

    /// The pattern sees the state before, and removals go before additions.
    fn modify(&mut self, modify: Modify, cancellation: Option<&Cancellation>) -> Result<(), UpdateError> {
        for template in &modify.delete {
            if let GraphNamePattern::NamedNode(name) = &template.graph_name {
                check_not_reserved(name.into())?;
            }
        }
        let before = self.clone();
        let mut additions = Vec::new();
        for change in before.changes(modify, cancellation)? {
            match change? {
                DeleteInsertQuad::Delete(quad) => {
                    self.remove_quad(&quad);
                }
                DeleteInsertQuad::Insert(quad) => additions.push(self.intern_quad(&quad)?),
            }
        }
        for (graph, triple) in additions {
            self.insert(graph, triple);
        }
        Ok(())
    }

    fn clear(&mut self, graph: &GraphName) -> Result<(), UpdateError> {
        check_writable(graph)?;
        let Some(name) = graph_text(graph) else {
            for triple in self.default.clone().matching([None; 3]) {
                self.remove(None, triple);
            }
            return Ok(());
        };
        if let Some(name) = self.find(&name) {
            for (_, triple) in Vec::from_iter(self.named.in_graph(name, None)) {
                self.remove(Some(name), triple);
            }
        }
        Ok(())
    }

    pub(super) fn intern(&mut self, text: &str) -> TermId {
        let id = self.terms.intern(text);
        self.term_count = self.term_count.max(id.index() + 1);
        id
    }

    /// The id of a graph that is to be written to, or `None` for the default graph.
    fn intern_graph(&mut self, graph: &GraphName) -> Result<Option<TermId>, UpdateError> {
        check_writable(graph)?;
        Ok(graph_text(graph).map(|name| self.intern(&name)))
    }

    fn intern_quad(&mut self, quad: &Quad) -> Result<(Option<TermId>, Triple), UpdateError> {
        let graph = self.intern_graph(&quad.graph_name)?;
        Ok((graph, triple_texts(quad).map(|term| self.intern(&term))))
    }

    pub(super) fn insert(&mut self, graph: Option<TermId>, triple: Triple) {
        if let Some(graph) = graph {
            Arc::make_mut(&mut self.named).insert(graph, triple);
        } else {
            self.default.insert(triple);
        }
        self.asserted.insert(triple);
    }

    /// Takes a triple out of a graph, and tells whether it was there.
    pub(super) fn remove(&mut self, graph: Option<TermId>, triple: Triple) -> bool {
        let was_there = match graph {
            Some(graph) => Arc::make_mut(&mut self.named).remove(graph, triple),
            None => self.default.remove(triple),
        };
        if was_there && !self.default.contains(triple) && self.named.holding(triple).next().is_none() {
            self.asserted.remove(triple);
        }
        was_there
    }

    fn remove_quad(&mut self, quad: &Quad) -> bool {
        let triple = triple_texts(quad);
        self.remove_texts(graph_text(&quad.graph_name).as_deref(), triple.each_ref().map(String::as_str))
    }

    /// An ill-typed literal is looked for as it is written, and then as a store has respelled it.
    fn remove_texts(&mut self, graph: Option<&str>, [subject, predicate, object]: [&str; 3]) -> bool {
        let graph = match graph.map(|name| self.find(name)) {
            Some(None) => return false,
            found => found.flatten(),
        };
        let Some(subject) = self.find(subject) else { return false };
        let Some(predicate) = self.find(predicate) else { return false };
        let mut remove =
            |object: &str| self.find(object).is_some_and(|object| self.remove(graph, [subject, predicate, object]));
        remove(object) || spelling::stored(object).is_some_and(|stored| remove(&stored))
    }
}

fn check_not_reserved(graph: NamedNodeRef<'_>) -> Result<(), UpdateError> {
    if graph == INFERRED_GRAPH || graph == META_GRAPH {
        return Err(UpdateError::Reserved(graph.into()));
    }
    Ok(())
}

fn check_writable(graph: &GraphName) -> Result<(), UpdateError> {
    match graph {
        GraphName::NamedNode(name) => check_not_reserved(name.into()),
        _ => Ok(()),
    }
}

fn graph_text(graph: &GraphName) -> Option<String> {
    match graph {
        GraphName::NamedNode(name) => Some(text::of(name)),
        GraphName::BlankNode(name) => Some(text::of(name)),
        GraphName::DefaultGraph => None,
    }
}

fn triple_texts(quad: &Quad) -> [String; 3] {
    [(&quad.subject).into(), (&quad.predicate).into(), (&quad.object).into()].map(spelling::mirrored)
}
