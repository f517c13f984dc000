//! Documents in Manchester syntax that leave the kind of an entity open. Each is parsed after all others are read, with
//! the kinds that those give. Its header is known before, so imports are followed as ever, in cycles too.

use surnia_diagnostic::Fault;
use surnia_manchester::{Declarations, Survey};
use surnia_owl::{Factory, Notes, Ontology, Tag};
use surnia_tables::{Graph, TermId, text};

use super::{Closure, Reader, Role};
use crate::read::Unparsed;
use crate::{Document, Input, OpenKinds, ReadOptions, Syntax};

/// A document that waits for the others.
#[derive(Clone)]
pub struct Deferred {
    /// Its index among the documents.
    document: usize,
    /// If it is kept as axioms, the index of the empty ontology that holds its place.
    ontology: Option<usize>,
    unparsed: Unparsed,
    pub(super) survey: Survey,
}

/// The documents of a closure, after the deferred ones were parsed again.
pub struct Reread {
    /// All documents, with their new notes.
    pub documents: Vec<Document>,
    /// What takes the place of each ontology of the inputs and then of the imports, if anything does.
    pub ontologies: Vec<Option<Ontology>>,
}

/// The kinds of the properties and datatypes in a store. `members` gives the texts of the instances of a class.
pub fn declarations_in<'a>(members: impl Fn(TermId) -> Vec<&'a str>) -> Declarations {
    let mut declarations = Declarations::default();
    for (kind, class) in Tag::ENTITIES {
        if !matches!(kind, Tag::Class | Tag::NamedIndividual) {
            for iri in members(class).into_iter().filter_map(text::iri) {
                declarations.insert(iri, kind);
            }
        }
    }
    declarations
}

impl Deferred {
    fn parse(&self, document: &mut Document, factory: &mut Factory, known: &Declarations) -> Result<Ontology, Fault> {
        document.notes = Notes::default();
        let parsed = self.unparsed.parse(factory, &mut document.notes, OpenKinds::LookUp(known));
        let parsed = parsed.map_err(|fault| fault.in_place(&document.name))?;
        Ok(parsed.expect("a document is deferred only on request"))
    }
}

impl Closure {
    /// Defers the document that comes next.
    pub(super) fn defer(&mut self, document: &mut Document, unparsed: Unparsed) {
        tracing::info!(document = document.name, reason = "undeclared entities", "parsing after all other documents");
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
    ) -> Result<(), Fault> {
        if self.deferred.is_empty() {
            return Ok(());
        }
        let declarations = self.declarations(present);
        let all = std::mem::take(&mut self.deferred);
        for deferred in &all {
            let document = &mut self.documents[deferred.document];
            let role = document.role;
            if let Some(index) = deferred.ontology {
                let ontology = deferred.parse(document, &mut self.factory, &declarations)?;
                self.content_mut(role).ontologies[index] = ontology;
                continue;
            }
            // A file gives its blank nodes their lasting labels.
            let input = match &document.file {
                Some((path, _)) => Input::path(path),
                None => Input::named_text(document.name.clone(), document.url.clone(), deferred.unparsed.text.clone()),
            };
            let open_kinds = OpenKinds::LookUp(&declarations);
            self.read(
                reader,
                vec![input],
                role,
                ReadOptions { syntax: Some(Syntax::Manchester), open_kinds, ..options },
            )?;
        }
        self.deferred = all;
        Ok(())
    }

    /// Parses the deferred documents of a conclusion again: with the kinds that a premise gives, and in its nodes.
    pub fn reread_beside(&self, premise: &mut Self) -> Result<Reread, Fault> {
        let mut documents = self.documents.clone();
        let mut ontologies = vec![None; self.inputs.ontologies.len() + self.imports.ontologies.len()];
        if self.deferred.is_empty() {
            return Ok(Reread { documents, ontologies });
        }
        let mut declarations = self.declarations(&Graph::default());
        declarations.add(&premise.declarations(&Graph::default()));
        for deferred in &self.deferred {
            let Some(index) = deferred.ontology else { continue };
            let document = &mut documents[deferred.document];
            let before = if document.role == Role::Input { 0 } else { self.inputs.ontologies.len() };
            ontologies[before + index] = Some(deferred.parse(document, &mut premise.factory, &declarations)?);
        }
        Ok(Reread { documents, ontologies })
    }

    /// The kinds that all documents give. In a syntax for axioms a use tells as much as a declaration.
    fn declarations(&self, present: &Graph) -> Declarations {
        let mut declarations = Declarations::default();
        for graph in [present, &self.inputs.triples, &self.imports.triples] {
            for (kind, class) in Tag::ENTITIES.into_iter().filter(|&(kind, _)| kind != Tag::NamedIndividual) {
                for term in graph.members(class) {
                    declarations.insert(self.iri(term), kind);
                }
            }
        }
        // A deferred document counts by its survey, which rests on no guess.
        let is_deferred = |role: Role, index: usize| {
            self.deferred.iter().any(|it| it.ontology == Some(index) && self.documents[it.document].role == role)
        };
        let inputs = self.inputs.ontologies.iter().enumerate().filter(|&(index, _)| !is_deferred(Role::Input, index));
        let imports =
            self.imports.ontologies.iter().enumerate().filter(|&(index, _)| !is_deferred(Role::Import, index));
        for (_, ontology) in inputs.chain(imports) {
            let used = ontology.undeclared(&Graph::default(), &self.factory);
            for entity in ontology.declared(&self.factory).into_iter().chain(used) {
                if entity.tag() != Tag::NamedIndividual
                    && let Some(iri) = self.factory.iri_of(entity)
                {
                    declarations.insert(iri, entity.tag());
                }
            }
        }
        for deferred in &self.deferred {
            declarations.add(&deferred.survey.declarations);
        }
        declarations
    }
}
