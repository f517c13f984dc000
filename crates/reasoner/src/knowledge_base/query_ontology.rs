//! The axioms of another ontology whose entailment is asked, in the nodes of this one.

use hashbrown::HashSet;
use surnia_diagnostic::Fault;
use surnia_owl::{Copier, Factory, Node, Notes, Ontology, Tag};
use surnia_rdf_mapping::from_rdf_for_reasoning;
use surnia_syntax::Document;
use surnia_tables::vocabulary::{
    ANNOTATION_PROPERTIES, ANNOTATION_PROPERTY, CLASS, DATATYPE, DATATYPE_PROPERTY, OBJECT_PROPERTY, TYPE,
};
use surnia_tables::{Graph, TermId, Triple};

use super::{KnowledgeBase, Sources};
use crate::Expressions;

/// What is to be entailed.
pub struct QueryOntology {
    /// The logical axioms and the SWRL rules.
    pub axioms: Vec<Node>,
    /// The documents, with the notes of this reading.
    pub documents: Vec<Document>,
    /// What the mapping of the triples repaired or lost.
    pub notes: Notes,
    /// Whether a triple with a blank node and a property without an OWL type had to be left out.
    pub has_unasked_triple: bool,
}

impl KnowledgeBase {
    /// Reads another ontology as a question. Triples are mapped and Manchester syntax is parsed anew, so that what they
    /// leave undeclared has the kind that it has here.
    pub fn query_ontology(&mut self, other: &Sources) -> Result<QueryOntology, Fault> {
        let mut kinds = self.kinds();
        let reread = other.closure().reread_beside(self.sources.closure_mut())?;
        let mut copier = Copier::new(other.factory(), self.factory_mut());
        let mut axioms = Vec::new();
        for (index, document) in other.documents_of_axioms().enumerate() {
            if reread.ontologies.get(index).is_none_or(Option::is_none) {
                for_each_asked(document, other.factory(), |tag, arguments| axioms.push(copier.made(tag, arguments)));
            }
        }
        kinds.add(&copier.graph(&other.declarations()));
        let triples = copier.graph(&other.rdf());

        let mut notes = Notes::default();
        let mut mapped = from_rdf_for_reasoning(&triples, &kinds, self.factory_mut(), &mut notes).ontology;
        self.leave_out_misread_triples(&mut mapped, &triples, &kinds);
        let has_unasked_triple = self.ask_untyped_triples(&mut mapped, &kinds);
        let factory = self.factory_mut();
        let mut rows = Vec::new();
        for ontology in reread.ontologies.iter().flatten().chain([&mapped]) {
            for_each_asked(ontology, factory, |tag, arguments| rows.push((tag, arguments.to_vec())));
        }
        axioms.extend(rows.iter().map(|(tag, arguments)| factory.flat(*tag, arguments)));
        Ok(QueryOntology { axioms, documents: reread.documents, notes, has_unasked_triple })
    }

    /// A triple that this ontology states is entailed, even if a doubtful kind makes it another axiom in the question.
    fn leave_out_misread_triples(&mut self, question: &mut Ontology, triples: &Graph, kinds: &Graph) {
        if triples.is_empty() {
            return;
        }
        let stated = triples.without(&triples.without(&self.sources.triples()));
        let restated = from_rdf_for_reasoning(&stated, kinds, self.factory_mut(), &mut Notes::default()).ontology;
        let premise = self.premise();
        question.assertions = question.assertions.without(&stated.without(&premise.assertions));
        let bodies = restated.axioms.iter().map(|axiom| axiom.body);
        let misread: HashSet<Node> = bodies.filter(|&body| !premise.states(body)).collect();
        question.axioms.retain(|axiom| !misread.contains(&axiom.body));
    }

    /// Asks a triple about individuals that only a missing declaration makes an annotation. It becomes an assertion,
    /// unless it is entailed as an annotation. Tells whether one had to be left out.
    fn ask_untyped_triples(&mut self, question: &mut Ontology, kinds: &Graph) -> bool {
        let is_a = |term: TermId, class: TermId| kinds.contains([term, TYPE, class]);
        let is_in_schema = |term: TermId| {
            [CLASS, DATATYPE, OBJECT_PROPERTY, DATATYPE_PROPERTY, ANNOTATION_PROPERTY].iter().any(|&it| is_a(term, it))
        };
        let is_untyped = |&[subject, property, _]: &Triple| {
            !is_a(property, ANNOTATION_PROPERTY) && !ANNOTATION_PROPERTIES.contains(&property) && !is_in_schema(subject)
        };
        let blanks = self.factory().dictionary.blanks();
        let untyped = question.annotation_assertions.triples().filter(is_untyped);
        let (anonymous, named): (Vec<Triple>, Vec<Triple>) =
            untyped.partition(|triple| triple.iter().any(|term| blanks.contains(term.0)));
        if !named.is_empty() {
            question.assertions.add(&Graph::from_iter(named).without(&self.entailed_triples().inferred));
        }
        !anonymous.is_empty()
    }
}

fn for_each_asked(ontology: &Ontology, factory: &Factory, mut visit: impl FnMut(Tag, &[Node])) {
    ontology.for_each(factory, |axiom| {
        if axiom.tag.is_logical_axiom() || axiom.tag == Tag::DLSafeRule {
            visit(axiom.tag, axiom.arguments);
        }
    });
}
