//! The hierarchies, the types of individuals, and queries for a class expression.

use std::fmt;
use std::io::{BufWriter, Write};

use oxigraph::model::{NamedNode, Triple};
use surnia_reasoner::Hierarchy;
use surnia_syntax::{Closure, Section};
use surnia_tables::Graph;

use crate::{Error, Extent, Ontology, Relatives, Summary, Syntax, tree};

/// Triples that an ontology entails. Some may be asserted too.
pub struct Inferences<'a> {
    pub(crate) ontology: &'a Ontology,
    pub(crate) triples: Graph,
    summary: Summary,
}

/// The hierarchies of an ontology's classes, object properties and data properties.
pub struct Classification<'a> {
    inferences: Inferences<'a>,
    hierarchies: Vec<Hierarchy>,
}

/// The answer to a query for a class expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Matches {
    /// The individuals or the classes, in the order of their IRIs.
    pub entities: Vec<NamedNode>,
    /// What was done, and whether they are all.
    pub summary: Summary,
}

impl Ontology {
    /// Computes the hierarchies of the classes and of the properties.
    ///
    /// ```
    /// use surnia::{Extent, Input, Reasoner};
    ///
    /// let text = "Ontology(SubClassOf(<e:Owl> ObjectSomeValuesFrom(<e:hunts> <e:Vole>))
    ///     ObjectPropertyDomain(<e:hunts> <e:Predator>))";
    /// let mut ontology = Reasoner::new().load([Input::text(text)])?;
    /// let classification = ontology.classify(Extent::Direct)?;
    /// let triples: Vec<_> = classification.inferences().triples().map(|triple| triple.to_string()).collect();
    /// assert_eq!(triples, ["<e:Owl> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <e:Predator>"]);
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn classify(&mut self, extent: Extent) -> Result<Classification<'_>, Error> {
        let ((hierarchies, triples), summary) = self.inquire_if_consistent(|solver| {
            let found = solver.classify()?;
            let hierarchies: Vec<_> = [found.classes].into_iter().chain(found.properties).collect();
            let mut triples = Graph::default();
            hierarchies.iter().for_each(|hierarchy| triples.add(&hierarchy.triples(extent)));
            Ok((hierarchies, triples))
        })?;
        Ok(Classification { inferences: Inferences::new(self, triples, summary), hierarchies })
    }

    /// Computes the `rdf:type` triples of the named individuals, without `owl:Thing`.
    pub fn realize(&mut self, extent: Extent) -> Result<Inferences<'_>, Error> {
        let (triples, summary) = self.inquire_if_consistent(|solver| solver.realize(extent))?;
        Ok(Inferences::new(self, triples, summary))
    }

    /// Finds the instances or the related classes of a class expression in Manchester syntax.
    ///
    /// ```
    /// use surnia::{Extent, Input, Reasoner, Relatives};
    ///
    /// let text = "Ontology(SubClassOf(<e:Owl> ObjectSomeValuesFrom(<e:hunts> <e:Vole>)) ClassAssertion(<e:Owl> <e:hedda>))";
    /// let mut ontology = Reasoner::new().load([Input::text(text)])?;
    /// let hunters = ontology.query_class("hunts some Vole", Relatives::Instances, Extent::Indirect)?;
    /// assert_eq!(hunters.entities[0].as_str(), "e:hedda");
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn query_class(&mut self, class: &str, which: Relatives, extent: Extent) -> Result<Matches, Error> {
        let class = self.parse_class(class)?;
        let (terms, summary) = self.inquire_if_consistent(|solver| solver.relatives(class, which, extent))?;
        let named = |term| NamedNode::try_from(self.factory().dictionary.term(term)).ok();
        let mut entities: Vec<_> = terms.into_iter().filter_map(named).collect();
        entities.sort_unstable();
        Ok(Matches { entities, summary })
    }
}

impl<'a> Inferences<'a> {
    pub(crate) fn new(ontology: &'a Ontology, triples: Graph, summary: Summary) -> Self {
        Self { ontology, summary: Summary { inferred_triples: triples.len(), ..summary }, triples }
    }

    /// What was done, and whether the result is complete.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The triples.
    pub fn triples(&self) -> impl Iterator<Item = Triple> {
        self.triples.triples().map(|triple| {
            let [subject, predicate, object] = triple.map(|id| self.ontology.factory().dictionary.term(id));
            Triple::from_terms(subject, predicate, object).expect("they are between entities")
        })
    }

    /// Writes the triples, or the axioms that they map to. Returns what the syntax cannot hold.
    pub fn write(&self, mut out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        let Closure { factory, prefixes, .. } = &self.ontology.closure;
        let write = || {
            if syntax.is_rdf() {
                let sections = [Section::Graph(None, &self.triples)];
                surnia_syntax::write(&mut out, syntax, &sections, &factory.dictionary, prefixes, &|_| {})?;
                return Ok(Vec::new());
            }
            let kinds = self.ontology.premise.as_ref().map(|premise| premise.declarations()).unwrap_or_default();
            surnia_syntax::write_as_axioms(&mut out, syntax, [&self.triples, &kinds], &factory.dictionary, prefixes)
        };
        self.ontology.pool.run(write).map_err(Error::Output)
    }
}

impl<'a> Classification<'a> {
    /// The inclusions and the equivalences as triples, with the summary.
    pub fn inferences(&self) -> &Inferences<'a> {
        &self.inferences
    }

    /// Writes the direct hierarchies as indented trees, with labels.
    pub fn write_tree(&self, out: impl Write) -> Result<(), Error> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let written = self.inferences.ontology.with_names(|name| tree::write(&self.hierarchies, name, &mut out));
        written.and_then(|()| out.flush()).map_err(Error::Output)
    }
}

impl fmt::Debug for Inferences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inferences").field("summary", &self.summary).finish_non_exhaustive()
    }
}

impl fmt::Debug for Classification<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Classification").field("inferences", &self.inferences).finish_non_exhaustive()
    }
}
