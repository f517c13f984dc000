//! Triple patterns on a snapshot, without SPARQL and without copying a term.

use std::fmt;

use oxigraph::model::Term;
use surnia_tables::join::UNBOUND;
use surnia_tables::{TermId, Terms, Triples, text};

use crate::Snapshot;

/// A term of a [`Snapshot`], which costs nothing to copy or to compare. It displays in N-Triples form.
#[derive(Clone, Copy)]
pub struct InternedTerm<'a> {
    terms: &'a Terms,
    id: TermId,
}

impl<'a> InternedTerm<'a> {
    /// Its N-Triples form, as oxigraph displays it.
    pub fn as_str(self) -> &'a str {
        self.terms.text(self.id)
    }

    /// The IRI without its brackets, if it is one.
    pub fn iri(self) -> Option<&'a str> {
        text::iri(self.as_str())
    }

    /// A copy of it.
    pub fn to_term(self) -> Term {
        text::term(self.as_str())
    }

    /// A small number that no other term of its snapshot has, as a key for sets and maps.
    pub fn number(self) -> u32 {
        self.id.0
    }
}

impl PartialEq for InternedTerm<'_> {
    fn eq(&self, other: &Self) -> bool {
        if std::ptr::eq(self.terms, other.terms) { self.id == other.id } else { self.as_str() == other.as_str() }
    }
}

impl Eq for InternedTerm<'_> {}

impl fmt::Display for InternedTerm<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for InternedTerm<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// The triples of a [`Snapshot`] that a pattern is matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope<'a> {
    /// The asserted and the inferred ones, each once, as in the default graph of a query.
    All,
    /// The asserted ones of all graphs, each once.
    Asserted,
    /// Those that are inferred and not asserted.
    Inferred,
    /// Those that were put into the default graph.
    DefaultGraph,
    /// Those of a named graph, which may be [`INFERRED_GRAPH`](crate::INFERRED_GRAPH).
    NamedGraph(InternedTerm<'a>),
}

impl Snapshot {
    /// The term with this [N-Triples form](InternedTerm::as_str). It is `None` only if no triple has that term.
    pub fn find(&self, text: &str) -> Option<InternedTerm<'_>> {
        self.dataset().find(text).map(|id| self.interned(id))
    }

    /// The triples that fit a pattern of subject, predicate and object, in which `None` fits any term.
    ///
    /// Outside a named graph, those with one predicate come together. The terms may be of another snapshot.
    ///
    /// ```
    /// use surnia::{Input, Reasoner, Scope};
    ///
    /// let ontology = "<urn:near> a <http://www.w3.org/2002/07/owl#SymmetricProperty> . <urn:a> <urn:near> <urn:b> .";
    /// let snapshot = Reasoner::new().snapshot([Input::text(ontology)])?;
    /// let near = snapshot.find("<urn:near>").unwrap();
    /// let subjects = snapshot.triples([None, Some(near), None], Scope::Inferred).map(|[subject, ..]| subject.iri());
    /// assert!(subjects.eq([Some("urn:b")]));
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn triples<'a>(
        &'a self,
        pattern: [Option<InternedTerm<'_>>; 3],
        scope: Scope<'_>,
    ) -> impl Iterator<Item = [InternedTerm<'a>; 3]> + use<'a> {
        let dataset = self.dataset();
        let pattern = pattern.map(|term| term.map(|term| self.id_of(term)));
        let triples: Triples<'a> = match scope {
            Scope::All => dataset.all().matching(pattern),
            Scope::Asserted => dataset.asserted.matching(pattern),
            Scope::Inferred => dataset.inferred.matching(pattern),
            Scope::DefaultGraph => dataset.default.matching(pattern),
            Scope::NamedGraph(name) if self.id_of(name) == dataset.inferred_name() => {
                dataset.inferred.matching(pattern)
            }
            Scope::NamedGraph(name) => {
                Box::new(dataset.in_named_graphs(pattern, Some(self.id_of(name))).map(|(_, triple)| triple))
            }
        };
        triples.map(|triple| triple.map(|id| self.interned(id)))
    }

    /// The names of the graphs that have an asserted triple.
    pub fn graph_names(&self) -> impl Iterator<Item = InternedTerm<'_>> {
        self.dataset().graph_names().map(|id| self.interned(id))
    }

    fn interned(&self, id: TermId) -> InternedTerm<'_> {
        InternedTerm { terms: &self.dataset().terms, id }
    }

    /// A term that this snapshot lacks gets an id that no triple has.
    fn id_of(&self, term: InternedTerm<'_>) -> TermId {
        if std::ptr::eq(term.terms, &*self.dataset().terms) {
            return term.id;
        }
        self.dataset().find(term.as_str()).unwrap_or(UNBOUND)
    }
}
