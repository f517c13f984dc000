//! The default graph of a query with several `FROM` clauses, or of an update with several `USING`. The evaluator
//! would give a row for each graph that holds a triple, where SPARQL merges the graphs.

use std::rc::Rc;

use hashbrown::HashSet;
use oxigraph::model::{GraphName, Term};
use spareval::{ExpressionTerm, InternalQuad, QueryDatasetSpecification, QueryEvaluationError, QueryableDataset};

pub(crate) type Quads<'a, T, E> = Box<dyn Iterator<Item = Result<InternalQuad<T>, E>> + 'a>;

/// Names each named graph once. Takes the graphs of the default graph out, if they need a [`Merge`].
pub(crate) fn graphs(clauses: &mut QueryDatasetSpecification) -> Option<Vec<Term>> {
    if let Some(named) = clauses.available_named_graphs() {
        let mut seen = HashSet::new();
        clauses.set_available_named_graphs(named.iter().filter(|&name| seen.insert(name.clone())).cloned().collect());
    }
    let name =
        |graph: &GraphName| if let GraphName::NamedNode(name) = graph { Some(name.clone().into()) } else { None };
    let graphs = clauses.default_graph_graphs().filter(|graphs| graphs.len() > 1)?.iter().filter_map(name).collect();
    clauses.set_default_graph(vec![GraphName::DefaultGraph]);
    Some(graphs)
}

pub(crate) struct Merge<'a, D: QueryableDataset<'a>> {
    dataset: Rc<D>,
    graphs: Rc<[D::InternalTerm]>,
}

impl<'a, D: QueryableDataset<'a>> Merge<'a, D> {
    pub fn new(dataset: D, graphs: Vec<Term>) -> Result<Self, QueryEvaluationError> {
        let graphs = graphs.into_iter().map(|graph| dataset.internalize_term(graph)).collect::<Result<_, _>>();
        let graphs = graphs.map_err(|error| QueryEvaluationError::Dataset(Box::new(error)))?;
        Ok(Self { dataset: Rc::new(dataset), graphs })
    }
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
        if !matches!(graph, Some(None)) {
            return Box::new(self.dataset.internal_quads_for_pattern(subject, predicate, object, graph))
                as Quads<'a, _, _>;
        }
        let of_graph = |(position, graph)| {
            let (dataset, graphs) = (self.dataset.clone(), self.graphs.clone());
            let is_first = move |InternalQuad { subject: s, predicate: p, object: o, .. }: &InternalQuad<_>| {
                let holds = |graph| dataset.internal_quads_for_pattern(Some(s), Some(p), Some(o), Some(Some(graph)));
                !graphs[..position].iter().any(|earlier| matches!(holds(earlier).next(), Some(Ok(_))))
            };
            let quads = self.dataset.internal_quads_for_pattern(subject, predicate, object, Some(Some(graph)));
            quads.filter(move |quad| quad.as_ref().map_or(true, &is_first))
        };
        Box::new(self.graphs.iter().enumerate().map(of_graph).collect::<Vec<_>>().into_iter().flatten())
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

    fn externalize_expression_term(&self, term: D::InternalTerm) -> Result<ExpressionTerm, D::Error> {
        self.dataset.externalize_expression_term(term)
    }
}
