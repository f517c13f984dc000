//! What an ontology entails about its individuals, to look up.

use std::fmt;
use std::sync::Arc;

use oxigraph::model::{NamedNodeRef, Term};
use roaring::RoaringBitmap;
use surnia_owl::task::Signature;
use surnia_owl::taxonomy::TOP;
use surnia_owl::{Node, Tag};
use surnia_reasoner::Hierarchy;
use surnia_reasoner::knowledge_base::Sources;
use surnia_tables::vocabulary::SAME_AS;
use surnia_tables::{Graph, TermId, pairs};

use crate::taxonomy::{sorted_iris, term_of};
use crate::{Error, Extent, Ontology, Summary};

/// The types, the property values and the equalities of an ontology's named individuals at one moment, stated or
/// entailed. No later edit changes them, and a clone is cheap.
///
/// Each list is sorted. A method gives `None` for an IRI that is no entity of the kind that it takes.
#[derive(Clone)]
pub struct Individuals {
    facts: Arc<Graph>,
    classes: Arc<Hierarchy>,
    signature: Arc<Signature>,
    sources: Sources,
    summary: Summary,
}

impl Ontology {
    /// All that is entailed about the individuals. It is computed once, until an edit outdates it.
    ///
    /// ```
    /// use surnia::oxigraph::model::NamedNodeRef;
    /// use surnia::{Extent, Input, Reasoner};
    ///
    /// let text = "Ontology(ObjectPropertyRange(<e:hunts> <e:Prey>) InverseObjectProperties(<e:hunts> <e:fears>)
    ///     ObjectPropertyAssertion(<e:hunts> <e:hedda> <e:max>))";
    /// let individuals = Reasoner::new().load([Input::text(text)])?.individuals()?;
    /// let [prey, max, fears] = ["e:Prey", "e:max", "e:fears"].map(NamedNodeRef::new_unchecked);
    /// assert_eq!(individuals.instances(prey, Extent::Indirect).unwrap(), [max]);
    /// assert_eq!(individuals.values(max, fears).unwrap()[0].to_string(), "<e:hedda>");
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn individuals(&mut self) -> Result<Individuals, Error> {
        let ((facts, classes), summary) =
            self.ask_if_consistent(|solver| Ok((solver.facts()?, solver.class_hierarchy()?)))?;
        let signature = Arc::new(self.base.prepared_premise().signature.clone());
        Ok(Individuals { facts, classes, signature, sources: self.base.sources().clone(), summary })
    }
}

impl Individuals {
    /// All named individuals.
    pub fn all(&self) -> Vec<NamedNodeRef<'_>> {
        self.named(self.signature.individuals.iter().map(TermId))
    }

    /// The instances of a class. A direct one is in no class strictly below it.
    pub fn instances(&self, class: NamedNodeRef<'_>, extent: Extent) -> Option<Vec<NamedNodeRef<'_>>> {
        let node = self.classes.find(Node::leaf(Tag::Class, term_of(class, &self.sources)?))?;
        let mut members = self.members(node).cloned().unwrap_or_default();
        if extent == Extent::Direct {
            for lower in self.classes.children(node).iter().filter_map(|&child| self.members(child)) {
                members -= lower;
            }
        }
        Some(self.named(members.into_iter().map(TermId)))
    }

    /// The classes of an individual, which may be just `owl:Thing`. A direct one has no other strictly below it.
    pub fn types(&self, individual: NamedNodeRef<'_>, extent: Extent) -> Option<Vec<NamedNodeRef<'_>>> {
        let individual = self.individual(individual)?;
        let own = self.facts.classes.iter().filter(|(_, members)| members.contains(individual.0));
        let own = own.filter_map(|(&class, _)| self.classes.find(Node::leaf(Tag::Class, class)));
        let mut nodes = Vec::from_iter(own.chain([TOP]));
        nodes.sort_unstable();
        nodes.dedup();
        if extent == Extent::Direct {
            let higher = self.classes.ancestors(nodes.iter().copied(), TOP);
            nodes.retain(|node| !higher.contains(node));
        }
        Some(sorted_iris(nodes.into_iter().flat_map(|node| self.classes.members(node)), &self.sources))
    }

    /// The named individuals or the literals that an object property or a data property gives an individual.
    pub fn values(&self, individual: NamedNodeRef<'_>, property: NamedNodeRef<'_>) -> Option<Vec<Term>> {
        let individual = self.individual(individual)?;
        let property = term_of(property, &self.sources)?;
        if !self.signature.object_properties.contains(property.0)
            && !self.signature.data_properties.contains(property.0)
        {
            return None;
        }
        let dictionary = &self.sources.factory().dictionary;
        let mut values = Vec::from_iter(self.objects(individual, property));
        values.retain(|value| !dictionary.blanks().contains(value.0));
        values.sort_unstable_by_key(|&value| dictionary.text(value));
        Some(values.into_iter().map(|value| dictionary.term(value)).collect())
    }

    /// The other names of an individual.
    pub fn same_as(&self, individual: NamedNodeRef<'_>) -> Option<Vec<NamedNodeRef<'_>>> {
        let individual = self.individual(individual)?;
        Some(self.named(self.objects(individual, SAME_AS).filter(|&other| other != individual)))
    }

    /// What was done. With a gap, a fact that is not here may be entailed.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    fn individual(&self, iri: NamedNodeRef<'_>) -> Option<TermId> {
        term_of(iri, &self.sources).filter(|term| self.signature.individuals.contains(term.0))
    }

    /// The individuals in a node of the hierarchy.
    fn members(&self, node: u32) -> Option<&RoaringBitmap> {
        if node == TOP {
            return Some(&self.signature.individuals);
        }
        self.classes.members(node).find_map(|class| self.facts.classes.get(&class.term()?)).map(|members| &**members)
    }

    fn objects(&self, subject: TermId, property: TermId) -> impl Iterator<Item = TermId> {
        pairs::starting_with(self.facts.pairs(property), subject).iter().map(|&(_, object)| object)
    }

    fn named(&self, individuals: impl Iterator<Item = TermId>) -> Vec<NamedNodeRef<'_>> {
        sorted_iris(individuals.map(|term| Node::leaf(Tag::NamedIndividual, term)), &self.sources)
    }
}

impl fmt::Debug for Individuals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Individuals").field("summary", &self.summary).finish_non_exhaustive()
    }
}
