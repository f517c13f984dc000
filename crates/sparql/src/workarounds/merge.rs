//! The default graph of a query with several `FROM` clauses, or of an update with several `USING`. The evaluator
//! would give a row for each graph that holds a triple, where SPARQL merges the graphs.

use std::rc::Rc;

use hashbrown::HashSet;
use oxigraph::model::{GraphName, Term};
use rayon::iter::Either;
use spareval::{InternalQuad, QueryDatasetSpecification, QueryEvaluationError, QueryableDataset};

/// A dataset whose default graph may be the RDF merge of some named graphs.
pub(crate) struct Merge<'a, D: QueryableDataset<'a>> {
    dataset: Rc<D>,
    /// Without these, the default graph is the dataset's own.
    graphs: Option<Rc<[D::InternalTerm]>>,
}

impl<'a, D: QueryableDataset<'a>> Merge<'a, D> {
    /// Takes over the default graph of `clauses` if that is made of several, and lists each named graph there once.
    pub fn new(dataset: D, clauses: &mut QueryDatasetSpecification) -> Result<Self, QueryEvaluationError> {
        if let Some(named) = clauses.available_named_graphs() {
            let mut seen = HashSet::new();
            let distinct = named.iter().filter(|&name| seen.insert(name.clone())).cloned().collect();
            clauses.set_available_named_graphs(distinct);
        }
        let Some(names @ [_, _, ..]) = clauses.default_graph_graphs() else {
            return Ok(Self { dataset: Rc::new(dataset), graphs: None });
        };
        let mut graphs = Vec::new();
        for name in names {
            if let GraphName::NamedNode(name) = name {
                let graph = dataset.internalize_term(name.clone().into());
                graphs.push(graph.map_err(|error| QueryEvaluationError::Dataset(Box::new(error)))?);
            }
        }
        clauses.set_default_graph(vec![GraphName::DefaultGraph]);
        Ok(Self { dataset: Rc::new(dataset), graphs: Some(graphs.into()) })
    }
}

fn is_in_any<'a, D: QueryableDataset<'a>>(
    dataset: &D,
    graphs: &[D::InternalTerm],
    InternalQuad { subject, predicate, object, .. }: &InternalQuad<D::InternalTerm>,
) -> bool {
    graphs.iter().any(|graph| {
        let mut copies =
            dataset.internal_quads_for_pattern(Some(subject), Some(predicate), Some(object), Some(Some(graph)));
        matches!(copies.next(), Some(Ok(_)))
    })
}

impl<'a, D: QueryableDataset<'a>> QueryableDataset<'a> for Merge<'a, D> {
    type InternalTerm = D::InternalTerm;
    type Error = D::Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&D::InternalTerm>,
        predicate: Option<&D::InternalTerm>,
        object: Option<&D::InternalTerm>,
        graph: Option<Option<&D::InternalTerm>>,
    ) -> impl Iterator<Item = Result<InternalQuad<D::InternalTerm>, D::Error>> + use<'a, D> {
        let (Some(None), Some(graphs)) = (graph, &self.graphs) else {
            return Either::Left(self.dataset.internal_quads_for_pattern(subject, predicate, object, graph));
        };
        // A triple is taken from the first graph that holds it.
        let mut scans = Vec::new();
        for (index, graph) in graphs.iter().enumerate() {
            let dataset = self.dataset.clone();
            let graphs = graphs.clone();
            let quads = dataset.internal_quads_for_pattern(subject, predicate, object, Some(Some(graph)));
            scans.push(
                quads.filter(move |quad| !quad.as_ref().is_ok_and(|quad| is_in_any(&*dataset, &graphs[..index], quad))),
            );
        }
        Either::Right(Box::new(scans.into_iter().flatten()))
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<D::InternalTerm, D::Error>> + use<'a, D> {
        self.dataset.internal_named_graphs()
    }

    fn internalize_term(&self, term: Term) -> Result<D::InternalTerm, D::Error> {
        self.dataset.internalize_term(term)
    }

    fn externalize_term(&self, term: D::InternalTerm) -> Result<Term, D::Error> {
        self.dataset.externalize_term(term)
    }
}
