//! Documents in Manchester syntax that leave the kind of an entity open. Each is parsed after all others are read, with
//! the kinds that those give. Its header is known before, so imports are followed as ever, in cycles too.

use surnia_manchester::{Declarations, Survey};
use surnia_model::Graph;
use surnia_owl::{Ontology, Tag};

use super::{Closure, Reader};
use crate::read::Unparsed;
use crate::{Document, Input, OpenKinds, ReadError, ReadOptions, Syntax};

/// A document that waits for the others.
pub struct Deferred {
    /// Its index among the documents.
    document: usize,
    /// If it is kept as axioms, the index of the empty ontology that holds its place.
    ontology: Option<usize>,
    unparsed: Unparsed,
    pub(super) survey: Survey,
}

impl Closure {
    /// Defers the document that comes next.
    pub(super) fn defer(&mut self, document: &mut Document, unparsed: Unparsed) {
        let survey = unparsed.survey();
        document.imports = survey.imports.iter().map(|iri| self.factory.iri(iri)).collect();
        self.add_prefixes(survey.prefixes.clone());
        let mut ontology = None;
        if document.is_axioms {
            let ontologies = &mut self.content_mut(document.role).ontologies;
            ontology = Some(ontologies.len());
            ontologies.push(Ontology::default());
        }
        self.deferred.push(Deferred { document: self.documents.len(), ontology, unparsed, survey });
    }

    /// Parses the deferred documents. One that is to become triples goes to the reader again, as a further document.
    pub(super) fn parse_deferred(
        &mut self,
        reader: Reader<'_>,
        present: &Graph,
        options: ReadOptions<'_>,
    ) -> Result<(), ReadError> {
        if self.deferred.is_empty() {
            return Ok(());
        }
        let declarations = self.declarations(present);
        let open_kinds = OpenKinds::LookUp(&declarations);
        for Deferred { document, ontology, unparsed, .. } in std::mem::take(&mut self.deferred) {
            let document = &mut self.documents[document];
            let role = document.role;
            if let Some(index) = ontology {
                let parsed = unparsed.parse(&mut self.factory, &mut document.notes, open_kinds);
                let parsed = parsed.map_err(|fault| fault.in_document(&document.name, 0))?;
                self.content_mut(role).ontologies[index] = parsed.expect("a document is deferred only on request");
                continue;
            }
            // A file gives its blank nodes their lasting labels.
            let input = match &document.file {
                Some((path, _)) => Input::path(path),
                None => Input::named_text(document.name.clone(), document.url.clone(), unparsed.text),
            };
            self.read(
                reader,
                vec![input],
                role,
                ReadOptions { syntax: Some(Syntax::Manchester), open_kinds, ..options },
            )?;
        }
        Ok(())
    }

    /// The kinds that all documents give. In a syntax for axioms a use tells as much as a declaration.
    fn declarations(&self, present: &Graph) -> Declarations {
        let mut declarations = Declarations::default();
        for graph in [present, &self.inputs.triples, &self.imports.triples] {
            for (kind, class) in Tag::ENTITIES.into_iter().filter(|&(kind, _)| kind != Tag::NamedIndividual) {
                graph.members(class).for_each(|term| declarations.insert(self.iri(term), kind));
            }
        }
        for ontology in self.inputs.ontologies.iter().chain(&self.imports.ontologies) {
            let used = ontology.undeclared(&Graph::default(), &self.factory);
            for entity in ontology.declared(&self.factory).into_iter().chain(used) {
                if let Some(iri) = self.factory.iri_of(entity).filter(|_| entity.tag() != Tag::NamedIndividual) {
                    declarations.insert(iri, entity.tag());
                }
            }
        }
        self.deferred.iter().for_each(|deferred| declarations.add(&deferred.survey.declarations));
        declarations
    }
}
