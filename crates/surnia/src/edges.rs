//! The existential restrictions between named classes, as a graph.

use std::collections::BTreeMap;
use std::fmt;

use oxigraph::model::NamedNodeRef;
use surnia_diagnostic::Fault;
use surnia_owl::taxonomy::BOTTOM;
use surnia_owl::{Node, Tag};
use surnia_tables::{TermId, text};

use crate::{Error, Extent, Inferences, Ontology};

/// A triple `A r B` for each entailed `A SubClassOf r some B`.
pub struct Edges<'a> {
    inferences: Inferences<'a>,
    labels: BTreeMap<TermId, String>,
}

impl Ontology {
    /// Computes the edges between the satisfiable named classes, for some object properties or with none for all.
    /// A property is named as in Manchester syntax.
    ///
    /// ```
    /// use surnia::{Extent, Input, Reasoner};
    ///
    /// let text = "Ontology(SubClassOf(<e:Claw> ObjectSomeValuesFrom(<e:partOf> <e:Toe>))
    ///     SubClassOf(<e:Toe> ObjectSomeValuesFrom(<e:partOf> <e:Foot>)) TransitiveObjectProperty(<e:partOf>))";
    /// let mut ontology = Reasoner::new().load([Input::text(text)])?;
    /// assert_eq!(ontology.edges(&["partOf"], Extent::Direct)?.inferences().triples().count(), 2);
    /// assert_eq!(ontology.edges(&[], Extent::Indirect)?.inferences().triples().count(), 3);
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn edges(&mut self, properties: &[&str], extent: Extent) -> Result<Edges<'static>, Error> {
        let all = self.run(|base| base.premise().signature.object_properties.clone());
        let mut chosen = Vec::from_iter(all.iter().map(|name| Node::leaf(Tag::ObjectProperty, TermId(name))));
        if !properties.is_empty() {
            chosen = self.parse("the property", |names, factory| {
                let parse = |name: &&str| surnia_manchester::parse_object_property(name, names, factory);
                properties.iter().map(parse).collect::<Result<_, Fault>>()
            })?;
        }
        let (surnia_reasoner::Edges { triples, classification }, mut summary) =
            self.ask_if_consistent(|solver| solver.edges(&chosen, extent))?;
        if let count @ 1.. = classification.classes.taxonomy.members[BOTTOM].len() - 1 {
            summary.warnings.push(format!("{count} unsatisfiable class(es) were left out; `surnia check` lists them"));
        }
        let factory = self.base.factory();
        let names = self.base.sources().names();
        let signature = &self.base.prepared_premise().signature;
        let entities = signature.classes.iter().chain(&signature.object_properties).map(TermId);
        let labels = entities.filter_map(|term| Some((term, names.best_label(term, factory)?.into_owned()))).collect();
        Ok(Edges { inferences: Inferences::new(self, triples, summary), labels })
    }
}

impl<'a> Edges<'a> {
    /// The edges as triples, with the summary.
    pub fn inferences(&self) -> &Inferences<'a> {
        &self.inferences
    }

    /// The subject, the property and the object of each edge, each with its label if it has one.
    pub fn labelled(&self) -> impl Iterator<Item = [(NamedNodeRef<'_>, Option<&str>); 3]> {
        let dictionary = &self.inferences.sources.factory().dictionary;
        self.inferences.triples.triples().map(|triple| {
            triple.map(|term| {
                let iri = NamedNodeRef::new_unchecked(text::iri(dictionary.text(term)).unwrap_or_default());
                (iri, self.labels.get(&term).map(String::as_str))
            })
        })
    }
}

impl fmt::Debug for Edges<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edges").field("inferences", &self.inferences).finish_non_exhaustive()
    }
}
