//! The hierarchies of an ontology, to walk.

use std::fmt;
use std::sync::Arc;

use oxigraph::model::NamedNodeRef;
use surnia_owl::Node;
use surnia_owl::taxonomy::BOTTOM;
use surnia_reasoner::knowledge_base::Sources;
use surnia_tables::{TermId, text};

use crate::{Error, Extent, Ontology, Summary};

/// The entailed hierarchies of an ontology at one moment. No later edit changes them, and a clone is cheap.
#[derive(Clone, Debug)]
pub struct Taxonomy {
    classes: Hierarchy,
    object_properties: Hierarchy,
    data_properties: Hierarchy,
    summary: Summary,
}

/// The entailed hierarchy of the classes, of the object properties or of the data properties.
///
/// Each list is in the order of its IRIs. A method gives `None` for an IRI that is no entity of this kind.
#[derive(Clone)]
pub struct Hierarchy {
    order: Arc<surnia_reasoner::Hierarchy>,
    sources: Sources,
}

impl Ontology {
    /// The hierarchies of the classes and of the properties. They are computed once, until an edit outdates them.
    ///
    /// ```
    /// use surnia::oxigraph::model::NamedNodeRef;
    /// use surnia::{Input, Reasoner};
    ///
    /// let text = "Ontology(SubClassOf(<e:Owl> ObjectSomeValuesFrom(<e:hunts> <e:Vole>))
    ///     ObjectPropertyDomain(<e:hunts> <e:Predator>))";
    /// let taxonomy = Reasoner::new().load([Input::text(text)])?.taxonomy()?;
    /// let parents = taxonomy.classes().parents(NamedNodeRef::new("e:Owl")?).unwrap();
    /// assert_eq!(parents, [NamedNodeRef::new("e:Predator")?]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn taxonomy(&mut self) -> Result<Taxonomy, Error> {
        let (found, summary) = self.ask_if_consistent(|solver| solver.classify())?;
        let hierarchy = |order: &Arc<_>| Hierarchy { order: Arc::clone(order), sources: self.base.sources().clone() };
        Ok(Taxonomy {
            classes: hierarchy(&found.classes),
            object_properties: hierarchy(&found.properties[0]),
            data_properties: hierarchy(&found.properties[1]),
            summary,
        })
    }
}

impl Taxonomy {
    /// The hierarchy of the classes.
    pub fn classes(&self) -> &Hierarchy {
        &self.classes
    }

    /// That of the named object properties.
    pub fn object_properties(&self) -> &Hierarchy {
        &self.object_properties
    }

    /// That of the data properties.
    pub fn data_properties(&self) -> &Hierarchy {
        &self.data_properties
    }

    /// The `rdfs:label` of anything in the ontology: in English, or else without a language, or else in any.
    pub fn label(&self, iri: NamedNodeRef<'_>) -> Option<String> {
        let sources = &self.classes.sources;
        Some(sources.names().best_label(term_of(iri, sources)?, sources.factory())?.into_owned())
    }

    /// What was done. With a gap, an inclusion that is not here may be entailed.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

impl Hierarchy {
    /// `owl:Thing`, or the top property.
    pub fn top(&self) -> NamedNodeRef<'_> {
        iri_of(self.order.entities[0], &self.sources)
    }

    /// `owl:Nothing`, or the bottom property.
    pub fn bottom(&self) -> NamedNodeRef<'_> {
        iri_of(self.order.entities[1], &self.sources)
    }

    /// All entities, without the top and the bottom.
    pub fn entities(&self) -> Vec<NamedNodeRef<'_>> {
        sorted_iris(self.order.entities[2..].iter().copied(), &self.sources)
    }

    /// The entities that are equivalent to the bottom.
    pub fn unsatisfiable(&self) -> Vec<NamedNodeRef<'_>> {
        sorted_iris(self.order.members(BOTTOM).skip(1), &self.sources)
    }

    /// The entities directly above one, which may be the top.
    pub fn parents(&self, entity: NamedNodeRef<'_>) -> Option<Vec<NamedNodeRef<'_>>> {
        Some(self.members(self.order.above(self.node(entity)?, Extent::Direct)))
    }

    /// The entities strictly above one, with the top.
    pub fn ancestors(&self, entity: NamedNodeRef<'_>) -> Option<Vec<NamedNodeRef<'_>>> {
        Some(self.members(self.order.above(self.node(entity)?, Extent::Indirect)))
    }

    /// The satisfiable entities directly below one.
    pub fn children(&self, entity: NamedNodeRef<'_>) -> Option<Vec<NamedNodeRef<'_>>> {
        Some(self.members(self.order.below(self.node(entity)?, Extent::Direct)))
    }

    /// The satisfiable entities strictly below one.
    pub fn descendants(&self, entity: NamedNodeRef<'_>) -> Option<Vec<NamedNodeRef<'_>>> {
        Some(self.members(self.order.below(self.node(entity)?, Extent::Indirect)))
    }

    /// The other entities that are equivalent to one.
    pub fn equivalents(&self, entity: NamedNodeRef<'_>) -> Option<Vec<NamedNodeRef<'_>>> {
        let mut all = self.members(vec![self.node(entity)?]);
        all.retain(|&other| other != entity);
        Some(all)
    }

    fn node(&self, entity: NamedNodeRef<'_>) -> Option<u32> {
        self.order.find(Node::leaf(self.order.entities[0].tag(), term_of(entity, &self.sources)?))
    }

    fn members(&self, nodes: Vec<u32>) -> Vec<NamedNodeRef<'_>> {
        sorted_iris(nodes.into_iter().flat_map(|node| self.order.members(node)), &self.sources)
    }
}

impl fmt::Debug for Hierarchy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hierarchy").field("entities", &(self.order.entities.len() - 2)).finish_non_exhaustive()
    }
}

pub(crate) fn term_of(iri: NamedNodeRef<'_>, sources: &Sources) -> Option<TermId> {
    sources.factory().dictionary.find(&text::of(iri))
}

fn iri_of(entity: Node, sources: &Sources) -> NamedNodeRef<'_> {
    NamedNodeRef::new_unchecked(sources.factory().iri_of(entity).expect("an entity has an IRI"))
}

/// Anonymous individuals are left out.
pub(crate) fn sorted_iris(entities: impl Iterator<Item = Node>, sources: &Sources) -> Vec<NamedNodeRef<'_>> {
    let iris = entities.filter_map(|entity| sources.factory().iri_of(entity));
    let mut all = Vec::from_iter(iris.map(NamedNodeRef::new_unchecked));
    all.sort_unstable();
    all
}
