//! Listing and editing the axioms and the triples of an ontology.

use oxigraph::model::{NamedNodeRef, TripleRef};
use surnia_tables::{Graph, text};

use crate::{Axiom, Error, Ontology};

impl Ontology {
    /// Reads one axiom in Manchester syntax, with the names and labels of this ontology. To name a new entity, first
    /// [`add`](Self::add) its declaration.
    pub fn parse_axiom(&mut self, text: &str) -> Result<Axiom, Error> {
        let axiom = self.parse_one_axiom(text)?;
        Ok(Axiom::of(axiom, self.base.factory()))
    }

    /// The axioms of the inputs and of the edits, as [`write`](Self::write) has them. Those of the imports are left out.
    pub fn axioms(&mut self) -> Vec<Axiom> {
        let all = self.run(|base| base.axioms());
        all.into_iter().map(|axiom| Axiom::of(axiom, self.base.factory())).collect()
    }

    /// Those of the [`axioms`](Self::axioms) that mention an IRI, outside their annotations.
    pub fn axioms_about(&mut self, iri: NamedNodeRef<'_>) -> Vec<Axiom> {
        let Some(term) = self.base.factory().dictionary.find(&text::of(iri)) else { return Vec::new() };
        let found = self.run(|base| base.entity_index().axioms_of(term).to_vec());
        found.into_iter().map(|axiom| Axiom::of(axiom, self.base.factory())).collect()
    }

    /// Adds some axioms. Nothing is computed until the next question.
    ///
    /// ```
    /// use surnia::{Input, Reasoner};
    ///
    /// let mut ontology = Reasoner::new().load([Input::text("Ontology(SubClassOf(<e:Bird> <e:Animal>))")])?;
    /// let axiom = "SubClassOf(<e:Owl> <e:Bird>)".parse()?;
    /// ontology.add([&axiom]);
    /// assert_eq!(ontology.entails("Owl SubClassOf Animal")?.answer, Some(true));
    ///
    /// let other = ontology.parse_axiom("Bird SubClassOf Animal")?;
    /// assert_eq!(ontology.remove([&other]), 1);
    /// assert_eq!(ontology.axioms(), [axiom]);
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn add<'a>(&mut self, axioms: impl IntoIterator<Item = &'a Axiom>) {
        let factory = self.base.factory_mut();
        let axioms = Vec::from_iter(axioms.into_iter().map(|axiom| axiom.interned(factory)));
        self.run(|base| base.add_axioms(axioms));
    }

    /// Removes some axioms, whatever annotations they have here. Returns how many of them were there. An axiom of an
    /// import stays, and does not count.
    ///
    /// An input in RDF loses the triples of those axioms and no others. It is read again to find them, so remove many
    /// in one call.
    pub fn remove<'a>(&mut self, axioms: impl IntoIterator<Item = &'a Axiom>) -> usize {
        let factory = self.base.factory_mut();
        let bodies = Vec::from_iter(axioms.into_iter().map(|axiom| axiom.interned(factory).body));
        self.run(|base| base.remove_axioms(&bodies))
    }

    /// Adds some triples to the default graph. A blank node is the one that has its label here, or else a new one.
    pub fn add_triples<'a>(&mut self, triples: impl IntoIterator<Item = impl Into<TripleRef<'a>>>) {
        let triples = self.interned(triples);
        self.run(|base| base.add_triples(&triples));
    }

    /// Removes some triples from every graph. An input that is not RDF loses the axioms that they map to. Returns how
    /// many triples and axioms went. A triple of an import stays.
    pub fn remove_triples<'a>(&mut self, triples: impl IntoIterator<Item = impl Into<TripleRef<'a>>>) -> u64 {
        let triples = self.interned(triples);
        self.run(|base| base.remove_triples(&triples))
    }

    fn interned<'a>(&mut self, triples: impl IntoIterator<Item = impl Into<TripleRef<'a>>>) -> Graph {
        let dictionary = &mut self.base.factory_mut().dictionary;
        let intern = |triple: TripleRef<'_>| {
            [dictionary.intern(triple.subject), dictionary.intern(triple.predicate), dictionary.intern(triple.object)]
        };
        triples.into_iter().map(Into::into).map(intern).collect()
    }
}
