//! Edits. They change the inputs, and leave the imports as they are.
//!
//! A document keeps its form: RDF loses only the triples of a removed axiom, and a removed triple takes the axiom that
//! it maps to out of the other documents. So the edited knowledge base means what the written one does.

use hashbrown::HashSet;
use surnia_owl::{Axiom, EntityIndex, Node, Notes, Ontology};
use surnia_rdf_mapping::{Context, Statements, find_axioms, from_rdf_for_reasoning};
use surnia_tables::Graph;

use super::{KnowledgeBase, Scope};

impl KnowledgeBase {
    /// The axioms of the inputs and of the edits, as the OWL API reads them.
    pub fn axioms(&mut self) -> Vec<Axiom> {
        self.sources.merged(Scope::Inputs).all_axioms(self.factory_mut())
    }

    /// Those axioms by the IRIs that they mention.
    pub fn entity_index(&mut self) -> &EntityIndex {
        if self.entity_index.is_none() {
            self.entity_index = Some(EntityIndex::new(self.axioms(), self.factory()));
        }
        self.entity_index.as_ref().expect("it was just built")
    }

    /// Takes these ontologies, in the nodes of its factory, in place of the inputs that are not RDF.
    pub fn replace_ontologies(&mut self, ontologies: Vec<Ontology>) {
        self.outdate();
        self.sources.edit().0.inputs.ontologies = ontologies;
    }

    /// Adds some axioms.
    pub fn add_axioms(&mut self, axioms: impl IntoIterator<Item = Axiom>) {
        let new = Ontology::of(axioms, self.factory());
        if !new.is_empty() {
            self.outdate();
            self.sources.edit().1.merge(&new);
        }
    }

    /// Removes the axioms with these bodies, whatever their annotations. Gives the number of bodies that were stated.
    pub fn remove_axioms(&mut self, bodies: &[Node]) -> usize {
        let triples = self.sources.closure().inputs.triples.clone();
        let mut statements = Statements::default();
        if !triples.is_empty() {
            let context = Context { declared: &self.sources.declarations(), for_reasoning: &self.kinds_in_documents() };
            statements = find_axioms(bodies, &triples, context, self.factory_mut());
        }
        self.remove_from_rdf(&statements.triples);
        statements.found.extend(self.remove_from_documents_of_axioms(bodies));
        statements.found.len()
    }

    /// Adds some triples to the default graph.
    pub fn add_triples(&mut self, triples: &Graph) {
        if triples.is_empty() {
            return;
        }
        self.outdate();
        let inputs = &mut self.sources.edit().0.inputs;
        self.added_triples.add(&triples.without(&inputs.triples));
        inputs.triples.add(triples);
        inputs.placement.default.add(triples);
    }

    /// Removes some triples from every graph, and the axioms that they map to from the documents that are not RDF.
    /// Gives the number of triples and axioms that went.
    pub fn remove_triples(&mut self, triples: &Graph) -> u64 {
        let stated = triples.without(&triples.without(&self.sources.closure().inputs.triples));
        let mut removed_axioms = 0;
        if !self.sources.is_only_rdf() {
            let kinds = self.kinds_in_documents();
            let factory = self.factory_mut();
            let mapped = from_rdf_for_reasoning(triples, &kinds, factory, &mut Notes::default()).ontology;
            let bodies = Vec::from_iter(mapped.all_axioms(factory).into_iter().map(|axiom| axiom.body));
            removed_axioms = self.remove_from_documents_of_axioms(&bodies).len() as u64;
        }
        self.remove_from_rdf(&stated);
        stated.len() + removed_axioms
    }

    /// The kinds of the entities, by declaration or by their use in any document.
    fn kinds_in_documents(&mut self) -> Graph {
        self.sources.read();
        let mut kinds = self.sources.declarations();
        for ontology in self.sources.ontologies() {
            let undeclared = ontology.undeclared(&kinds, self.factory());
            kinds.add(&undeclared.into_iter().filter_map(Node::declaration).collect());
        }
        kinds
    }

    fn remove_from_rdf(&mut self, triples: &Graph) {
        if triples.is_empty() {
            return;
        }
        self.outdate();
        let inputs = &mut self.sources.edit().0.inputs;
        self.added_triples = self.added_triples.without(triples);
        inputs.triples = inputs.triples.without(triples);
        inputs.placement.default = inputs.placement.default.without(triples);
        inputs.placement.named.retain(|&(_, triple)| !triples.contains(triple));
    }

    /// Gives the bodies that were there.
    fn remove_from_documents_of_axioms(&mut self, bodies: &[Node]) -> HashSet<Node> {
        let sought: HashSet<Node> = bodies.iter().copied().collect();
        let mut found = HashSet::new();
        for ontology in self.sources.closure().inputs.ontologies.iter().chain([self.sources.added()]) {
            found.extend(bodies.iter().filter(|&&body| ontology.contains(Axiom::plain(body), self.factory())));
            found.extend(ontology.axioms.iter().map(|axiom| axiom.body).filter(|body| sought.contains(body)));
        }
        if !found.is_empty() {
            self.outdate();
            let (closure, added) = self.sources.edit();
            for ontology in closure.inputs.ontologies.iter_mut().chain([added]) {
                ontology.remove_bodies(bodies, &closure.factory);
            }
        }
        found
    }
}
