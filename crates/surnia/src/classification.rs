//! The hierarchies, the types of individuals, and queries for a class expression.

use std::fmt;
use std::io::{BufWriter, Write};
use std::marker::PhantomData;

use oxigraph::model::{NamedNode, Triple};
use surnia_reasoner::knowledge_base::Sources;
use surnia_syntax::Section;
use surnia_tables::Graph;

use crate::job::Pool;
use crate::{Error, Extent, Ontology, Relatives, Summary, Syntax, tree};

/// Triples that an ontology entails. Some may be asserted too.
///
/// It owns its data, and the lifetime is `'static`.
pub struct Inferences<'a> {
    pub(crate) sources: Sources,
    pub(crate) triples: Graph,
    /// The kinds of the entities, which a syntax for axioms needs.
    declarations: Graph,
    summary: Summary,
    pool: Pool,
    lifetime: PhantomData<&'a ()>,
}

/// The hierarchies of an ontology's classes, object properties and data properties, as triples or as trees. To walk
/// them, take [`Ontology::taxonomy`].
pub struct Classification<'a> {
    inferences: Inferences<'a>,
    hierarchies: surnia_reasoner::Classification,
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
    pub fn classify(&mut self, extent: Extent) -> Result<Classification<'static>, Error> {
        let ((hierarchies, triples), summary) = self.ask_if_consistent(|solver| {
            let hierarchies = solver.classify()?;
            let mut triples = Graph::default();
            for hierarchy in hierarchies.hierarchies() {
                triples.add(&hierarchy.triples(extent));
            }
            Ok((hierarchies, triples))
        })?;
        Ok(Classification { inferences: Inferences::new(self, triples, summary), hierarchies })
    }

    /// Computes the `rdf:type` triples of the named individuals, without `owl:Thing`.
    pub fn realize(&mut self, extent: Extent) -> Result<Inferences<'static>, Error> {
        let (triples, summary) = self.ask_if_consistent(|solver| solver.realize(extent))?;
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
        let (terms, summary) = self.ask_if_consistent(|solver| solver.relatives(class, which, extent))?;
        let named = |term| NamedNode::try_from(self.base.factory().dictionary.term(term)).ok();
        let mut entities: Vec<_> = terms.into_iter().filter_map(named).collect();
        entities.sort_unstable();
        Ok(Matches { entities, summary })
    }
}

impl Inferences<'_> {
    pub(crate) fn new(ontology: &Ontology, triples: Graph, summary: Summary) -> Self {
        Self {
            sources: ontology.base.sources().clone(),
            declarations: ontology.base.prepared_premise().declarations(),
            summary: Summary { inferred_triples: triples.len(), ..summary },
            triples,
            pool: ontology.pool.clone(),
            lifetime: PhantomData,
        }
    }

    /// What was done, and whether the result is complete.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The triples.
    pub fn triples(&self) -> impl Iterator<Item = Triple> {
        self.triples.triples().map(|triple| {
            let [subject, predicate, object] = triple.map(|id| self.sources.factory().dictionary.term(id));
            Triple::from_terms(subject, predicate, object).expect("they are between entities")
        })
    }

    /// Writes the triples, or the axioms that they map to. Returns what the syntax cannot hold.
    pub fn write(&self, mut out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        let dictionary = &self.sources.factory().dictionary;
        let prefixes = &self.sources.closure().prefixes;
        let write = || {
            if !syntax.is_rdf() {
                let graphs = [&self.triples, &self.declarations];
                return surnia_syntax::write_as_axioms(&mut out, syntax, graphs, dictionary, prefixes);
            }
            surnia_syntax::write(
                &mut out,
                syntax,
                &[Section::Graph(None, &self.triples)],
                dictionary,
                prefixes,
                &|_| {},
            )?;
            Ok(Vec::new())
        };
        self.pool.run(write).map_err(Error::Output)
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
        let written = tree::write(&self.hierarchies, &|node| self.inferences.sources.render(node), &mut out);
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
