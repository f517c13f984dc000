//! The logical content of an ontology.

use std::sync::OnceLock;

use surnia_model::vocabulary::{CLASS, DATATYPE_PROPERTY, OBJECT_PROPERTY};
use surnia_model::{Graph, TermId};
use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_task::{Gap, Signature, logical_axioms};

use crate::swrl::Applied;
use crate::usage::Usage;

/// The logical content of an ontology and its imports.
#[derive(Default)]
pub struct Premise {
    /// The logical axioms outside the tables.
    pub axioms: Vec<Node>,
    /// The plain assertions.
    pub assertions: Graph,
    /// The entities.
    pub signature: Signature,
    /// The SWRL rules.
    pub rules: Vec<Node>,
    pub(crate) applied: OnceLock<Box<Applied>>,
    usage: OnceLock<Usage>,
}

impl Premise {
    /// The content of some ontologies together.
    pub fn of<'a>(ontologies: impl IntoIterator<Item = &'a Ontology>, factory: &Factory) -> Self {
        let mut premise = Self::default();
        for ontology in ontologies {
            let (all, own) = (&mut premise.signature, Signature::of(ontology, factory));
            all.classes |= own.classes;
            all.object_properties |= own.object_properties;
            all.data_properties |= own.data_properties;
            all.individuals |= own.individuals;
            premise.axioms.extend(logical_axioms(ontology));
            premise.assertions.add(&ontology.assertions);
            premise.rules.extend(ontology.axioms.iter().map(|it| it.body).filter(|it| it.tag() == Tag::DLSafeRule));
        }
        premise.signature.add(premise.rules.iter().copied(), factory);
        premise
    }

    /// The same signature and plain assertions, with other axioms.
    pub fn with_axioms(&self, axioms: Vec<Node>) -> Self {
        Self { axioms, assertions: self.assertions.clone(), signature: self.signature.clone(), ..Self::default() }
    }

    /// Whether there is a SWRL rule.
    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    /// A gap for each SWRL rule, for a result that did not come from a [`Solver`](crate::Solver) on this premise.
    pub fn unapplied(&self) -> impl Iterator<Item = Gap> {
        self.rules.iter().map(|&rule| Gap { node: Some(rule), reason: "SWRL rules are not applied" })
    }

    /// The number of assertions, in the tables or not.
    pub fn assertion_count(&self) -> u64 {
        self.assertions.len() + self.axioms.iter().filter(|axiom| is_assertion(**axiom)).count() as u64
    }

    /// An `rdf:type` triple for each class and property, declared or not.
    pub fn declarations(&self) -> Graph {
        let Signature { classes, object_properties, data_properties, .. } = self.signature.clone();
        let mut triples = Graph::default();
        for (kind, all) in
            [(CLASS, classes), (OBJECT_PROPERTY, object_properties), (DATATYPE_PROPERTY, data_properties)]
        {
            triples.add_members(kind, all.into());
        }
        triples
    }

    /// The same without its assertions.
    pub(crate) fn terminology(&self, factory: &Factory) -> Self {
        let axioms: Vec<_> = self.axioms.iter().copied().filter(|&axiom| !is_assertion(axiom)).collect();
        let mut signature = Signature { individuals: Default::default(), ..self.signature.clone() };
        signature.add(axioms.iter().copied(), factory);
        Self { axioms, signature, ..Self::default() }
    }

    pub(crate) fn usage(&self, factory: &Factory) -> &Usage {
        self.usage.get_or_init(|| Usage::of(&self.axioms, factory))
    }

    /// `owl:Thing`, `owl:Nothing` and the named classes.
    pub(crate) fn classes(&self) -> Vec<Node> {
        let named = self.signature.classes.iter().map(|class| Node::leaf(Tag::Class, TermId(class)));
        [Node::THING, Node::NOTHING].into_iter().chain(named).collect()
    }

    /// An ontology of the logical axioms and some others.
    pub(crate) fn ontology(&self, others: &[Node]) -> Ontology {
        let plain = |&body| surnia_owl::Axiom { body, annotations: Node::UNANNOTATED };
        let axioms = self.axioms.iter().chain(others).map(plain).collect();
        Ontology { axioms, assertions: self.assertions.clone(), ..Ontology::default() }
    }
}

pub(crate) fn is_assertion(axiom: Node) -> bool {
    (Tag::SameIndividual..=Tag::NegativeDataPropertyAssertion).contains(&axiom.tag())
}
