//! The reserved terms that the page knows, and lookups by them.

use surnia::{InternedTerm, Scope, Snapshot};

const PREFIXES: [(&str, &str); 4] = [
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

/// The prefix and the local name of an IRI of RDF, RDFS, OWL or XML Schema.
pub(super) fn reserved(iri: &str) -> Option<(&'static str, &str)> {
    PREFIXES.iter().find_map(|(prefix, namespace)| Some((*prefix, iri.strip_prefix(namespace)?)))
}

/// The term with a name such as `owl:Class`, if the snapshot has it.
pub(super) fn find<'a>(snapshot: &'a Snapshot, name: &str) -> Option<InternedTerm<'a>> {
    let (prefix, local) = name.split_once(':')?;
    let (_, namespace) = PREFIXES.iter().find(|(known, _)| *known == prefix)?;
    snapshot.find(&format!("<{namespace}{local}>"))
}

/// The triples with one predicate. There are none if the snapshot lacks it.
#[derive(Clone, Copy)]
pub(super) struct Property<'a> {
    snapshot: &'a Snapshot,
    predicate: Option<InternedTerm<'a>>,
    scope: Scope<'a>,
}

impl<'a> Property<'a> {
    pub fn new(snapshot: &'a Snapshot, predicate: Option<InternedTerm<'a>>, scope: Scope<'a>) -> Self {
        Self { snapshot, predicate, scope }
    }

    /// For a name such as `rdf:type`.
    pub fn named(snapshot: &'a Snapshot, name: &str, scope: Scope<'a>) -> Self {
        Self::new(snapshot, find(snapshot, name), scope)
    }

    /// Subject and object of each triple.
    pub fn pairs(self) -> impl Iterator<Item = (InternedTerm<'a>, InternedTerm<'a>)> {
        self.matching(None, None).map(|[subject, _, object]| (subject, object))
    }

    pub fn objects(self, subject: InternedTerm<'a>) -> impl Iterator<Item = InternedTerm<'a>> {
        self.matching(Some(subject), None).map(|[.., object]| object)
    }

    pub fn subjects(self, object: InternedTerm<'a>) -> impl Iterator<Item = InternedTerm<'a>> {
        self.matching(None, Some(object)).map(|[subject, ..]| subject)
    }

    pub fn holds(self, subject: InternedTerm<'a>, object: InternedTerm<'a>) -> bool {
        self.matching(Some(subject), Some(object)).next().is_some()
    }

    fn matching(
        self,
        subject: Option<InternedTerm<'a>>,
        object: Option<InternedTerm<'a>>,
    ) -> impl Iterator<Item = [InternedTerm<'a>; 3]> {
        let triples = move |predicate| self.snapshot.triples([subject, Some(predicate), object], self.scope);
        self.predicate.into_iter().flat_map(triples)
    }
}
