//! Reading inputs with all that they import.
//!
//! An import is met, in this order, by an ontology that was read, by a catalog, by a file that its IRI names, by a
//! file beside the importing one, or by the network. Each IRI is looked for once, so cycles end.

mod catalog;
mod deferred;
#[cfg(feature = "fetch")]
mod fetch;
mod files;
mod locate;
mod neighbours;
mod puns;

use std::collections::BTreeMap;
use std::path::PathBuf;

use deferred::Deferred;
pub use deferred::{Reread, declarations_in};
pub use files::{FileCheck, FileRead, Role};
use hashbrown::HashSet;
use locate::Locator;
use surnia_diagnostic::Fault;
use surnia_owl::{Factory, Ontology};
use surnia_tables::vocabulary::{IMPORTS, ONTOLOGY, PREFIXES, VERSION_IRI};
use surnia_tables::{Dictionary, Graph, Placement, TermId, text};

use crate::read::Unparsed;
use crate::{Document, Input, Loaded, OpenKinds, ReadOptions, read};

/// Where else imports may come from.
#[derive(Clone, Debug, Default)]
pub struct ImportOptions {
    /// Catalogs, which go before the `catalog-v001.xml` beside an input.
    pub catalogs: Vec<PathBuf>,
    /// Whether the network may be used.
    pub fetches: bool,
    /// Which of a catalog's entries for one IRI is tried first.
    pub repeated_entries: RepeatedEntries,
    /// Is called with each file, once all are read.
    pub check: Option<FileCheck>,
}

/// The order of a catalog's `uri` entries for one IRI.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RepeatedEntries {
    /// As in the OASIS standard.
    #[default]
    FirstWins,
    /// As in ROBOT.
    LastWins,
}

/// An import that nothing meets.
#[derive(Clone, Debug)]
pub struct Import {
    /// The imported IRI.
    pub iri: String,
    /// The first document that imports it, or `None` if the import was there before.
    pub document: Option<String>,
    /// Why a source that should have had it did not.
    pub failure: Option<String>,
}

/// The content of some documents.
#[derive(Clone, Default)]
pub struct Content {
    /// Their triples by graph.
    pub placement: Placement,
    /// The triples of all graphs.
    pub triples: Graph,
    /// The documents that were [kept as axioms](ReadOptions::keeps_axioms).
    pub ontologies: Vec<Ontology>,
}

/// Inputs with all that they import.
#[derive(Clone, Default)]
pub struct Closure {
    /// The terms and nodes.
    pub factory: Factory,
    /// What the inputs hold.
    pub inputs: Content,
    /// What the further documents hold.
    pub imports: Content,
    /// All documents, in the order of reading.
    pub documents: Vec<Document>,
    /// A namespace for each prefix, from the first document that declares it.
    pub prefixes: BTreeMap<String, String>,
    /// What the user should know, besides the notes of each document.
    pub warnings: Vec<String>,
    /// The imports that nothing meets.
    pub missing: Vec<Import>,
    /// The documents that had to wait for the others.
    pub deferred: Vec<Deferred>,
}

/// Reads the inputs and their imports. `present` has triples that were read before, in terms of `dictionary`.
pub fn read_closure(
    inputs: Vec<Input>,
    (dictionary, present): (Dictionary, &Graph),
    options: ReadOptions<'_>,
    import_options: &ImportOptions,
) -> Result<Closure, Fault> {
    read_closure_into(inputs, (Factory::new(dictionary), present), options, import_options)
}

/// As [`read_closure`], with a factory that has nodes already.
pub fn read_closure_into(
    inputs: Vec<Input>,
    before: (Factory, &Graph),
    options: ReadOptions<'_>,
    import_options: &ImportOptions,
) -> Result<Closure, Fault> {
    read_closure_by(&mut read, inputs, before, options, import_options)
}

/// A function with the signature of [`read`].
pub type Reader<'a> = &'a mut dyn FnMut(Vec<Input>, Dictionary, ReadOptions<'_>) -> Result<Loaded, Fault>;

/// As [`read_closure_into`], with a reader that need keep no triples but those of the ontologies' headers.
pub fn read_closure_by(
    reader: Reader<'_>,
    inputs: Vec<Input>,
    (factory, present): (Factory, &Graph),
    options: ReadOptions<'_>,
    import_options: &ImportOptions,
) -> Result<Closure, Fault> {
    let _span = tracing::info_span!("read", inputs = inputs.len()).entered();
    let mut locator = Locator::new(import_options, options.encoding)?;
    let mut closure = Closure { factory, ..Closure::default() };
    let options = ReadOptions { open_kinds: OpenKinds::Defer, ..options };
    closure.read(reader, inputs, Role::Input, options)?;
    let input_count = closure.documents.len();
    // The vocabularies of RDF, RDFS and OWL are built in.
    let mut seen: HashSet<String> = PREFIXES.iter().map(|(_, namespace)| bare(namespace).to_owned()).collect();
    loop {
        seen.extend(closure.names(present).map(|name| bare(name).to_owned()));
        let mut found = Vec::new();
        let mut missing = Vec::new();
        for (import, importer) in closure.imported(present) {
            let iri = closure.iri(import);
            if !seen.insert(bare(iri).to_owned()) {
                continue;
            }
            // One that was missing before stays so, until an input or one of its imports meets it.
            let located = importer.map(|importer| locator.locate(iri, importer, &closure.documents[..input_count]));
            match located.transpose()?.unwrap_or(Err(None)) {
                Ok(input)
                    if input
                        .url()
                        .is_some_and(|url| closure.documents.iter().any(|it| it.url.as_ref() == Some(&url))) => {}
                Ok(input) => found.push(input),
                Err(failure) => {
                    missing.push(Import { iri: iri.to_owned(), document: importer.map(|it| it.name.clone()), failure });
                }
            }
        }
        closure.missing.extend(missing);
        if found.is_empty() {
            break;
        }
        tracing::info!(documents = found.len(), "following imports");
        closure.read(reader, found, Role::Import, options)?;
    }
    closure.parse_deferred(reader, present, options)?;
    closure.keep_annotations_apart(present);
    if let Some(check) = &import_options.check {
        check.run(&closure.documents, locator.catalogs.paths())?;
    }
    closure.warnings.append(&mut locator.catalogs.warnings);
    // A document that was read for one import may have met another.
    let names: HashSet<String> = closure.names(present).map(|name| bare(name).to_owned()).collect();
    closure.missing.retain(|import| !names.contains(bare(&import.iri)));
    Ok(closure)
}

impl Closure {
    /// Reads documents, without their imports.
    fn read(
        &mut self,
        reader: Reader<'_>,
        inputs: Vec<Input>,
        role: Role,
        options: ReadOptions<'_>,
    ) -> Result<(), Fault> {
        let options = if role == Role::Import { ReadOptions { syntax: None, base: None, ..options } } else { options };
        let Loaded { dataset, documents, prefixes, warnings } =
            reader(inputs, std::mem::take(&mut self.factory.dictionary), options)?;
        self.factory.dictionary = dataset.dictionary;
        self.add_prefixes(prefixes);
        self.warnings.extend(warnings);
        let content = Content { placement: dataset.placement, triples: dataset.triples, ontologies: Vec::new() };
        if self.documents.is_empty() {
            *self.content_mut(role) = content;
        } else {
            self.content_mut(role).add(content);
        }
        for mut document in documents {
            document.role = role;
            document.is_axioms &= options.keeps_axioms;
            if let Some(unparsed) = document.unparsed.take() {
                self.parse(&mut document, unparsed, options.open_kinds)?;
            }
            self.documents.push(document);
        }
        Ok(())
    }

    /// Parses or defers the document that comes next.
    fn parse(&mut self, document: &mut Document, unparsed: Unparsed, kinds: OpenKinds<'_>) -> Result<(), Fault> {
        // Only a deferred document is left unparsed without being kept as axioms.
        if document.is_axioms {
            let parsed = unparsed.parse(&mut self.factory, &mut document.notes, kinds);
            if let Some(ontology) = parsed.map_err(|fault| fault.in_place(&document.name))? {
                document.imports.clone_from(&ontology.header.imports);
                self.add_prefixes(ontology.prefixes.clone());
                self.content_mut(document.role).ontologies.push(ontology);
                return Ok(());
            }
        }
        self.defer(document, unparsed);
        Ok(())
    }

    fn add_prefixes(&mut self, prefixes: BTreeMap<String, String>) {
        for (prefix, namespace) in prefixes {
            self.prefixes.entry(prefix).or_insert(namespace);
        }
    }

    fn content_mut(&mut self, role: Role) -> &mut Content {
        if role == Role::Input { &mut self.inputs } else { &mut self.imports }
    }

    fn iri(&self, term: TermId) -> &str {
        let text = self.factory.dictionary.text(term);
        text::iri(text).unwrap_or(text)
    }

    /// The ontology IRIs, the version IRIs and the URLs of all that is there.
    fn names<'a>(&'a self, present: &'a Graph) -> impl Iterator<Item = &'a str> {
        let of_graph =
            |graph: &'a Graph| graph.members(ONTOLOGY).chain(graph.pairs(VERSION_IRI).iter().map(|pair| pair.1));
        let in_triples = [present, &self.inputs.triples, &self.imports.triples].into_iter().flat_map(of_graph);
        let headers = self.inputs.ontologies.iter().chain(&self.imports.ontologies).map(|ontology| &ontology.header);
        let terms = in_triples.chain(headers.flat_map(|header| [header.iri, header.version]).flatten());
        let deferred = self.deferred.iter().flat_map(|deferred| &deferred.survey.names).map(String::as_str);
        terms
            .map(|term| self.iri(term))
            .chain(deferred)
            .chain(self.documents.iter().filter_map(|document| document.url.as_deref()))
    }

    /// Each import, with the document that has it.
    fn imported<'a>(&'a self, present: &'a Graph) -> impl Iterator<Item = (TermId, Option<&'a Document>)> {
        let new = self
            .documents
            .iter()
            .flat_map(|document| document.imports.iter().map(move |&import| (import, Some(document))));
        new.chain(present.pairs(IMPORTS).iter().map(|&(_, import)| (import, None)))
    }
}

impl Content {
    /// Adds the content of further documents.
    pub fn add(&mut self, other: Self) {
        self.triples.add(&other.triples);
        self.ontologies.extend(other.ontologies);
        let Placement { default, named } = &mut self.placement;
        if !other.placement.named.is_empty() {
            named.extend(other.placement.named);
            named.sort();
            named.dedup();
        }
        // Without named graphs the two are one set of tables.
        if named.is_empty() { default.clone_from(&self.triples) } else { default.add(&other.placement.default) }
    }
}

/// Authors write an ontology's IRI both with and without the separator of its namespace.
fn bare(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/'])
}
