//! What a document of axioms says about its properties, and its triples do not.

use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_tables::{TermId, Triple};

/// The statements that would read back as others, if their property were an annotation property and a logical one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Uses {
    /// The annotation assertions whose value is no literal.
    pub links: Vec<Triple>,
    /// The data properties with an assertion, and the annotation properties with a domain, a range or a superproperty.
    pub others: Vec<TermId>,
}

impl Uses {
    pub fn of(ontology: &Ontology, factory: &Factory) -> Self {
        let is_literal = |term: TermId| factory.dictionary.literals().contains(term.0);
        let mut links = Vec::from_iter(ontology.annotation_assertions.triples().filter(|row| !is_literal(row[2])));
        let tables = ontology.assertions.properties.iter();
        let with_values = tables.filter(|(_, pairs)| pairs.iter().any(|pair| is_literal(pair.1)));
        let mut others = Vec::from_iter(with_values.map(|(&property, _)| property));
        for axiom in &ontology.axioms {
            match factory.open(axiom.body) {
                (Tag::AnnotationAssertion, &[property, subject, value]) if value.tag() != Tag::Literal => {
                    links.push([subject, property, value].map(name));
                }
                (
                    Tag::DataPropertyAssertion
                    | Tag::AnnotationPropertyDomain
                    | Tag::AnnotationPropertyRange
                    | Tag::SubAnnotationPropertyOf,
                    &[property, ..],
                ) => others.push(name(property)),
                _ => {}
            }
        }
        others.sort_unstable();
        others.dedup();
        Self { links, others }
    }

    /// The same in another numbering of the terms.
    pub fn renumbered(self, mut number: impl FnMut(TermId) -> TermId) -> Self {
        Self {
            links: self.links.into_iter().map(|link| link.map(&mut number)).collect(),
            others: self.others.into_iter().map(number).collect(),
        }
    }
}

fn name(leaf: Node) -> TermId {
    leaf.term().expect("the argument is a leaf")
}
