//! Annotations that tell which ontology an entity or an axiom is from.

use hashbrown::HashSet;
use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_tables::TermId;

use crate::axioms;

pub(crate) const DEFINED_BY: &str = "http://www.w3.org/2000/01/rdf-schema#isDefinedBy";
const DERIVED_FROM: &str = "http://www.w3.org/ns/prov#wasDerivedFrom";

/// Which of them to add. What has such an annotation keeps it, and gets no second.
#[derive(Clone, Copy, Debug, Default)]
pub struct Provenance {
    /// `rdfs:isDefinedBy` on each entity, with the ontology IRI.
    pub of_entities: bool,
    /// `prov:wasDerivedFrom` on each axiom, with the version IRI or else the ontology IRI.
    pub of_axioms: bool,
}

impl Provenance {
    /// Marks some ontologies. An entity is defined by the first that has it.
    pub(crate) fn mark(self, mut ontologies: Vec<&mut Ontology>, factory: &mut Factory) {
        if self.of_entities {
            let mut defined = HashSet::new();
            for ontology in &ontologies {
                defined.extend(with_source(ontology, factory));
            }
            let property = factory.iri(DEFINED_BY);
            for ontology in &mut ontologies {
                let Some(source) = ontology.header.iri else { continue };
                let entities = axioms::entities(ontology, factory).into_iter().filter_map(Node::term);
                let new = entities.filter(|&entity| defined.insert(entity)).map(|entity| [entity, property, source]);
                ontology.annotation_assertions.add(&new.collect());
            }
        }
        if !self.of_axioms {
            return;
        }
        for ontology in ontologies {
            let Some(source) = ontology.header.version.or(ontology.header.iri) else { continue };
            let mark = axioms::annotation(DERIVED_FROM, Node::leaf(Tag::Iri, source), factory);
            let property = factory.arguments(mark)[0];
            let mut all = ontology.all_axioms(factory);
            for axiom in &mut all {
                if !factory.arguments(axiom.annotations).iter().any(|&it| factory.arguments(it)[0] == property) {
                    *axiom = axioms::annotated(*axiom, mark, factory);
                }
            }
            ontology.replace_axioms(Ontology::of(all, factory));
        }
    }
}

/// The subjects of `rdfs:isDefinedBy`.
pub(crate) fn with_source(ontology: &Ontology, factory: &mut Factory) -> HashSet<TermId> {
    let property = factory.iri(DEFINED_BY);
    let annotated = ontology.axioms.iter().filter_map(|axiom| match factory.open(axiom.body) {
        (Tag::AnnotationAssertion, [own, subject, _]) if own.term() == Some(property) => subject.term(),
        _ => None,
    });
    ontology.annotation_assertions.pairs(property).iter().map(|pair| pair.0).chain(annotated).collect()
}
