//! The axioms of one ontology, in the nodes of another.

use surnia_owl::{Copier, Factory, Node, Notes, Tag};

use crate::error::unreadable;
use crate::findings::Findings;
use crate::ontology::declarations;
use crate::{Error, Gap, Ontology};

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
        let mut kinds = self.gather().declarations();
        kinds.add(&declarations(&self.closure));
        let reread = other.closure.reread_beside(&mut self.closure).map_err(unreadable)?;
        let mut copy = Copier::new(other.factory(), &mut self.closure.factory);
        let mut axioms = Vec::new();
        for (document, _) in other.documents_of_axioms().zip(&reread.ontologies).filter(|(_, anew)| anew.is_none()) {
            asked(document, other.factory(), |tag, arguments| axioms.push(copy.made(tag, arguments)));
        }
        kinds.add(&copy.graph(&declarations(&other.closure)));
        let mut triples = copy.graph(&other.closure.inputs.triples);
        triples.add(&copy.graph(&other.closure.imports.triples));

        let (factory, mut notes, mut rows) = (&mut self.closure.factory, Notes::default(), Vec::new());
        let mapped = surnia_rdf_mapping::from_rdf_for_reasoning(&triples, &kinds, factory, &mut notes);
        for ontology in reread.ontologies.iter().flatten().chain([&mapped.ontology]) {
            asked(ontology, factory, |tag, arguments| rows.push((tag, arguments.to_vec())));
        }
        axioms.extend(rows.iter().map(|(tag, arguments)| factory.make(*tag, arguments).expect("it was an axiom")));

        let closure = &other.closure;
        let reasoner = other.reasoner.clone().strict(self.reasoner.is_strict);
        let mut findings = Findings::of_reading(&reasoner, &reread.documents, &closure.warnings, &closure.missing)?;
        findings.note_mapping(&notes, &closure.documents)?;
        let summary = findings.into_summary();
        Ok(Conclusion { axioms, gaps: summary.typed_gaps, warnings: summary.warnings })
    }
}

fn asked(ontology: &surnia_owl::Ontology, factory: &Factory, mut visit: impl FnMut(Tag, &[Node])) {
    ontology.for_each(factory, |axiom| {
        if axiom.tag.is_logical_axiom() || axiom.tag == Tag::DLSafeRule {
            visit(axiom.tag, axiom.arguments);
        }
    });
}
