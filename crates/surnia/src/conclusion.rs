//! The axioms of one ontology, in the nodes of another.

use std::collections::HashSet;

use surnia_owl::{Copier, Factory, Node, Notes, Tag};
use surnia_rdf_mapping::from_rdf_for_reasoning;
use surnia_tables::vocabulary::*;
use surnia_tables::{Graph, TermId, Triple};

use crate::findings::Findings;
use crate::ontology::declarations;
use crate::{Error, Gap, GapKind, Ontology};

const UNASKED: &str =
    "the conclusion has a blank node in a triple whose property has no OWL type, which cannot be asked";

/// What is to be entailed.
pub(crate) struct Conclusion {
    /// The logical axioms and the rules.
    pub axioms: Vec<Node>,
    /// Why there may be more.
    pub gaps: Vec<Gap>,
    pub warnings: Vec<String>,
}

impl Ontology {
    /// Triples are mapped and Manchester syntax is parsed anew, so that what they leave undeclared has the kind that it
    /// has in this ontology.
    pub(crate) fn adopt(&mut self, other: &Self) -> Result<Conclusion, Error> {
        let mut kinds = self.kinds_for_reasoning();
        let reread = other.closure.reread_beside(&mut self.closure).map_err(Error::Input)?;
        let mut copy = Copier::new(other.factory(), &mut self.closure.factory);
        let mut axioms = Vec::new();
        for (document, _) in other.documents_of_axioms().zip(&reread.ontologies).filter(|(_, anew)| anew.is_none()) {
            asked(document, other.factory(), |tag, arguments| axioms.push(copy.made(tag, arguments)));
        }
        kinds.add(&copy.graph(&declarations(&other.closure)));
        let mut triples = copy.graph(&other.closure.inputs.triples);
        triples.add(&copy.graph(&other.closure.imports.triples));

        let (factory, mut notes, mut rows) = (&mut self.closure.factory, Notes::default(), Vec::new());
        let mut mapped = from_rdf_for_reasoning(&triples, &kinds, factory, &mut notes);
        self.leave_out_misread_triples(&mut mapped.ontology, &triples, &kinds);
        let has_unasked = self.settle_untyped_triples(&mut mapped.ontology, &kinds);
        let factory = &mut self.closure.factory;
        for ontology in reread.ontologies.iter().flatten().chain([&mapped.ontology]) {
            asked(ontology, factory, |tag, arguments| rows.push((tag, arguments.to_vec())));
        }
        axioms.extend(rows.iter().map(|(tag, arguments)| factory.make(*tag, arguments).expect("it was an axiom")));

        let closure = &other.closure;
        let reasoner = other.reasoner.clone().strict(self.reasoner.is_strict);
        let mut findings = Findings::of_reading(&reasoner, &reread.documents, &closure.warnings, &closure.missing)?;
        findings.note_mapping(&notes, &closure.documents)?;
        let mut summary = findings.into_summary();
        if has_unasked {
            summary.add_gap(Gap::new(GapKind::Question, UNASKED));
        }
        Ok(Conclusion { axioms, gaps: summary.typed_gaps, warnings: summary.warnings })
    }

    /// A triple that this ontology states is entailed, even if a doubtful kind makes it another axiom in a conclusion.
    fn leave_out_misread_triples(&mut self, conclusion: &mut surnia_owl::Ontology, triples: &Graph, kinds: &Graph) {
        if triples.is_empty() {
            return;
        }
        let stated = triples.without(&triples.without(&self.triples()));
        let restated =
            from_rdf_for_reasoning(&stated, kinds, &mut self.closure.factory, &mut Notes::default()).ontology;
        let premise = self.gather();
        conclusion.assertions = conclusion.assertions.without(&stated.without(&premise.assertions));
        let mut misread: HashSet<Node> = restated.axioms.iter().map(|axiom| axiom.body).collect();
        premise.axioms.iter().for_each(|axiom| _ = misread.remove(axiom));
        conclusion.axioms.retain(|axiom| !misread.contains(&axiom.body));
    }

    /// Asks a triple about individuals that only a missing declaration makes an annotation. It becomes an assertion,
    /// unless it is entailed as an annotation. Tells whether one had to be left open.
    fn settle_untyped_triples(&mut self, conclusion: &mut surnia_owl::Ontology, kinds: &Graph) -> bool {
        let is_a = |term: TermId, class: TermId| kinds.contains([term, TYPE, class]);
        let is_in_schema = |term: TermId| {
            [CLASS, DATATYPE, OBJECT_PROPERTY, DATATYPE_PROPERTY, ANNOTATION_PROPERTY].iter().any(|&it| is_a(term, it))
        };
        let is_untyped = |&[subject, property, _]: &Triple| {
            !is_a(property, ANNOTATION_PROPERTY) && !ANNOTATION_PROPERTIES.contains(&property) && !is_in_schema(subject)
        };
        let blanks = self.factory().dictionary.blanks();
        let untyped = conclusion.annotation_assertions.triples().filter(is_untyped);
        let (anonymous, named): (Vec<Triple>, Vec<Triple>) =
            untyped.partition(|triple| triple.iter().any(|term| blanks.contains(term.0)));
        if !named.is_empty() {
            let entailed = self.materialized().inferred;
            conclusion.assertions.add(&Graph::from_iter(named).without(&entailed));
        }
        !anonymous.is_empty()
    }
}

fn asked(ontology: &surnia_owl::Ontology, factory: &Factory, mut visit: impl FnMut(Tag, &[Node])) {
    ontology.for_each(factory, |axiom| {
        if axiom.tag.is_logical_axiom() || axiom.tag == Tag::DLSafeRule {
            visit(axiom.tag, axiom.arguments);
        }
    });
}
