//! Reading an ontology, with each of its imports kept apart.

use std::path::PathBuf;
use std::time::Instant;

use surnia_owl::task::GapKind;
use surnia_owl::{Note, Ontology};
use surnia_rdf_mapping::from_rdf;
use surnia_syntax::{
    Closure, Encoding, FileCheck, Import, ImportOptions, Input, ReadOptions, RepeatedEntries, Syntax, read_closure_into,
};
use surnia_tables::Graph;

use crate::{Error, ImportClosure, Session};

/// Where an ontology comes from.
#[derive(Clone, Debug)]
pub enum Source {
    /// A file.
    File(PathBuf),
    /// Wherever an import of this IRI would.
    Iri(String),
}

/// How to read.
#[derive(Clone, Debug, Default)]
pub struct Loading {
    /// Catalogs, which go before the one beside the input.
    pub catalogs: Vec<PathBuf>,
    /// The syntax of the input, in place of detection.
    pub syntax: Option<Syntax>,
    /// The encoding of the documents that do not state one.
    pub encoding: Encoding,
    /// Whether the network may be used.
    pub fetches: bool,
    /// Whether it is an error that content is passed over.
    pub is_strict: bool,
    /// Is shown each file that is read.
    pub check: Option<FileCheck>,
}

impl Session {
    /// Reads an ontology and its imports.
    pub fn load(&mut self, source: &Source, options: &Loading) -> Result<ImportClosure, Error> {
        let started = Instant::now();
        let (input, syntax) = match source {
            Source::File(path) if path.is_dir() => {
                return Err(Error::refused(format_args!("{}: it is a folder", path.display()), None));
            }
            Source::File(path) => (Input::path(path), options.syntax),
            Source::Iri(iri) => (Input::text(format!("Ontology(Import(<{iri}>))")), Some(Syntax::Functional)),
        };
        let reading = ReadOptions {
            syntax,
            encoding: options.encoding,
            keeps_axioms: true,
            keeps_origins: true,
            ..ReadOptions::default()
        };
        let importing = ImportOptions {
            catalogs: options.catalogs.clone(),
            fetches: options.fetches,
            repeated_entries: RepeatedEntries::LastWins,
            check: options.check.clone(),
        };
        let factory = std::mem::take(self.factory_mut());
        let Closure { factory, inputs, imports, documents, prefixes, warnings, missing, .. } =
            read_closure_into(vec![input], (factory, &Graph::default()), reading, &importing)?;
        *self.factory_mut() = factory;
        if let Some(Import { iri, document, failure }) = missing.first() {
            let is_input_itself = documents.len() == 1 && matches!(source, Source::Iri(_));
            let wanted = match document {
                Some(importer) if !is_input_itself => format!("{importer}: it imports <{iri}>"),
                _ => format!("the input is <{iri}>"),
            };
            let message = format!("{wanted}, and {}", failure.as_deref().unwrap_or("no file is that ontology"));
            return Err(Error::refused(message, Some("map it to a file in a --catalog, or allow --fetch-imports")));
        }
        for warning in warnings {
            self.log.warn(warning);
        }

        let mut kinds = self.declarations(inputs.ontologies.iter().chain(&imports.ontologies));
        for triples in [&inputs.triples, &imports.triples] {
            kinds.add(&Graph { classes: triples.classes.clone(), ..Graph::default() });
        }
        let mut parsed = inputs.ontologies.into_iter().chain(imports.ontologies);
        let mut ontologies = Vec::new();
        let mut notes: Vec<(String, Note)> = Vec::new();
        for mut document in documents {
            if document.is_axioms {
                ontologies.extend(parsed.next());
            } else {
                let triples = std::mem::take(&mut document.triples).into_iter().collect();
                let mapped = from_rdf(&triples, &kinds, self.factory_mut(), &mut document.notes);
                ontologies.push(Ontology { prefixes: prefixes.clone(), ..mapped.ontology });
            }
            for note in document.notes.0 {
                match notes.iter_mut().find(|(_, known)| known.kind == note.kind) {
                    Some((_, known)) => known.count += note.count,
                    None => notes.push((document.name.clone(), note)),
                }
            }
        }
        notes.into_iter().try_for_each(|(place, note)| self.log_note(&place, note, options.is_strict))?;
        let mut ontologies = ontologies.into_iter().skip(usize::from(matches!(source, Source::Iri(_))));
        self.log.load_time += started.elapsed();
        Ok(ImportClosure { root: ontologies.next().unwrap_or_default(), imports: ontologies.collect() })
    }

    pub(crate) fn log_note(&mut self, place: &str, note: Note, is_strict: bool) -> Result<(), Error> {
        let Note { kind, is_loss, count, line, example } = note;
        let line = line.map_or(String::new(), |line| format!(":{line}"));
        let times = if count > 1 { format!(" ({count} times), first") } else { String::new() };
        let text = format!("{place}{line}: {kind}{times}: {example:.300}");
        match (is_loss, is_strict) {
            (true, true) => return Err(Error::refused(text, Some("mend that, or leave out --strict"))),
            (true, false) => self.log.gap(GapKind::Unread, text),
            (false, _) => self.log.warn(text),
        }
        Ok(())
    }
}
