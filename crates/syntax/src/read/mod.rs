//! Reading inputs on all cores.
//!
//! Threads take turns to cut the next piece off the input, and parse it with terms numbered locally. Batches of
//! parsed pieces go into the dictionary in input order while the next batch is parsed. So ids, blank node labels
//! and the first error are the same for any number of threads.

mod axioms;
mod blank_nodes;
mod cuts;
mod detect;
mod feed;
mod input;
mod json_ld;
mod piece;
mod plain_line;
mod rdf_xml;
mod share;
mod split;
#[cfg(test)]
mod tests;
mod unpacking;
mod uses;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Mutex;

pub use axioms::OpenKinds;
pub(crate) use axioms::Unparsed;
use blank_nodes::BlankNodes;
use feed::{Feed, Parsed};
pub use input::Input;
use rayon::prelude::*;
pub use share::{Outline, Share};
use surnia_diagnostic::Fault;
use surnia_owl::Notes;
use surnia_tables::vocabulary::IMPORTS;
use surnia_tables::{Dataset, DatasetBuilder, Dictionary, Statements, TermId, Triple};
pub(crate) use unpacking::text_of;

use crate::fault;
use crate::symlinks::locations;
use crate::{Encoding, Role, Syntax};

/// Pieces in a batch, for each thread: enough to even out their sizes, few enough to stay in the cache.
const PIECES_PER_THREAD: usize = 8;

/// How to read.
#[derive(Clone, Copy, Default)]
pub struct ReadOptions<'a> {
    /// The syntax of every input, in place of detection.
    pub syntax: Option<Syntax>,
    /// The encoding of the documents that do not state one.
    pub encoding: Encoding,
    /// The base for relative IRIs, in place of each file's URL.
    pub base: Option<&'a str>,
    /// Labels blank nodes after their document's content, so that they can join a store. The same document gets
    /// the same labels each time, and no other gets them.
    pub lasting_labels: bool,
    /// Gives the text to use for a typed literal's text, if that differs.
    pub respell: Option<fn(&str) -> Option<String>>,
    /// Keeps a document in a syntax for axioms as those, in place of mapping it to triples.
    pub keeps_axioms: bool,
    /// What to do about the kinds of entity that a document in Manchester syntax leaves open.
    pub open_kinds: OpenKinds<'a>,
    /// Keeps a list of each document's triples.
    pub keeps_origins: bool,
    /// Is called with the bytes read so far, and the total where that is known.
    pub progress: Option<&'a (dyn Fn(u64, Option<u64>) + Sync)>,
}

/// A document that was read.
#[derive(Clone, Debug)]
pub struct Document {
    /// Its path or name.
    pub name: String,
    /// Its URL, if it is a file or was fetched.
    pub url: Option<String>,
    /// If it is a file, its absolute path, and for a symbolic link also the path that this leads to.
    pub(crate) locations: Vec<PathBuf>,
    /// The path and size of a regular file, which can be read again.
    pub(crate) file: Option<(PathBuf, u64)>,
    pub(crate) role: Role,
    pub(crate) has_named_graphs: bool,
    /// The objects of its `owl:imports` triples.
    pub imports: Vec<TermId>,
    /// The ids of the terms that no earlier document has.
    pub new_terms: std::ops::Range<u32>,
    /// What was repaired or passed over.
    pub notes: Notes,
    /// Its triples, if [origins are kept](ReadOptions::keeps_origins).
    pub triples: Vec<Triple>,
    /// Whether it was [kept as axioms](ReadOptions::keeps_axioms).
    pub is_axioms: bool,
    pub(crate) unparsed: Option<Unparsed>,
    pub(crate) uses: uses::Uses,
    lines: u64,
    statements: usize,
}

impl Document {
    fn of(source: &input::Source, first_term: u32) -> Self {
        Self {
            name: source.name.clone(),
            url: source.url.clone(),
            locations: source.path().map(locations).unwrap_or_default(),
            file: source.file.clone(),
            role: Role::Input,
            has_named_graphs: false,
            imports: Vec::new(),
            new_terms: first_term..first_term,
            notes: Notes::default(),
            triples: Vec::new(),
            is_axioms: false,
            unparsed: None,
            uses: uses::Uses::default(),
            lines: 0,
            statements: 0,
        }
    }
}

/// All that was read.
pub struct Loaded {
    /// The triples.
    pub dataset: Dataset,
    /// The documents, in order.
    pub documents: Vec<Document>,
    /// A namespace for each prefix, from the first document that declares it.
    pub prefixes: BTreeMap<String, String>,
    /// What the user should know.
    pub warnings: Vec<String>,
}

/// Reads the inputs as one dataset, whose terms join those of `dictionary`.
pub fn read(inputs: Vec<Input>, dictionary: Dictionary, options: ReadOptions<'_>) -> Result<Loaded, Fault> {
    let mut warnings = Vec::new();
    let sources = input::sources(inputs, &mut warnings)?;
    let first_term = dictionary.len() as u32;
    let documents = sources.iter().map(|source| Document::of(source, first_term));
    let blank_nodes = BlankNodes::new(&sources, &dictionary, &options)?;
    let mut collector = Collector {
        builder: DatasetBuilder::with_dictionary(dictionary),
        documents: documents.collect(),
        blank_nodes,
        prefixes: BTreeMap::new(),
        next_term: first_term,
        keeps_origins: options.keeps_origins,
    };

    let feed = Mutex::new(Feed::new(sources, options));
    let pieces = PIECES_PER_THREAD * rayon::current_num_threads();
    let mut batch = parse_batch(&feed, pieces);
    while !batch.is_empty() {
        collector.check(&batch)?;
        let (collected, next) = rayon::join(|| collector.add(batch), || parse_batch(&feed, pieces));
        collected?;
        batch = next;
    }

    let Collector { builder, documents, prefixes, .. } = collector;
    for Document { name, lines, statements, .. } in &documents {
        tracing::debug!(document = name, lines, statements, "parsed");
    }
    warnings.extend(empty_documents(&documents));
    Ok(Loaded { dataset: builder.finish(), documents, prefixes, warnings })
}

fn empty_documents(documents: &[Document]) -> impl Iterator<Item = String> {
    let empty = documents.iter().filter(|document| document.statements == 0 && document.unparsed.is_none());
    empty.map(|document| format!("{} is empty: it holds no triples", document.name))
}

fn parse_batch(feed: &Mutex<Feed<'_>>, pieces: usize) -> Vec<Parsed> {
    let turns = (0..pieces).into_par_iter().with_max_len(1);
    let mut batch: Vec<Parsed> = turns.filter_map(|_| Feed::parse_next(feed)).collect();
    batch.sort_unstable_by_key(|parsed| parsed.sequence);
    batch
}

/// Takes the parsed pieces in input order.
struct Collector {
    builder: DatasetBuilder,
    documents: Vec<Document>,
    blank_nodes: BlankNodes,
    prefixes: BTreeMap<String, String>,
    next_term: u32,
    keeps_origins: bool,
}

impl Collector {
    /// Counts lines, and returns the first fault with its line in the document.
    fn check(&mut self, batch: &[Parsed]) -> Result<(), Fault> {
        for parsed in batch {
            let document = &mut self.documents[parsed.document];
            match &parsed.piece {
                Ok(piece) => document.lines += piece.lines,
                Err(fault) => return Err(fault::in_document(fault.clone(), &document.name, document.lines)),
            }
        }
        Ok(())
    }

    fn add(&mut self, batch: Vec<Parsed>) -> Result<(), Fault> {
        let mut pieces: Vec<_> =
            batch.into_iter().filter_map(|parsed| Some((parsed.document, parsed.piece.ok()?))).collect();
        for (document, piece) in &mut pieces {
            self.blank_nodes.relabel(*document, piece);
        }
        let statements: Vec<&Statements> = pieces.iter().map(|(_, piece)| &piece.statements).collect();
        let ids = self.builder.add(&statements);
        let ids = ids.map_err(|full| fault::new(full).in_place(&self.documents[pieces[0].0].name))?;

        for ((document, piece), ids) in pieces.into_iter().zip(ids) {
            let document = &mut self.documents[document];
            let Statements { triples, quads, .. } = piece.statements;
            if document.statements == 0 {
                document.new_terms.start = self.next_term;
            }
            self.next_term = ids.iter().fold(self.next_term, |next, id| next.max(id.0 + 1));
            document.new_terms.end = self.next_term;
            document.has_named_graphs |= !quads.is_empty();
            document.statements += triples.len() + quads.len();
            let all = triples.iter().chain(quads.iter().map(|(_, triple)| triple));
            if self.keeps_origins {
                document.triples.extend(all.clone().map(|triple| triple.map(|local| ids[local as usize])));
            }
            if ids.contains(&IMPORTS) {
                let imports = all.filter(|triple| ids[triple[1] as usize] == IMPORTS);
                document.imports.extend(imports.map(|triple| ids[triple[2] as usize]));
            }
            document.notes.0.extend(piece.notes.0);
            document.is_axioms = piece.unparsed.is_some();
            document.unparsed = piece.unparsed;
            document.uses = piece.uses.renumbered(|local| ids[local.index()]);
            for (prefix, namespace) in piece.prefixes {
                self.prefixes.entry(prefix).or_insert(namespace);
            }
        }
        Ok(())
    }
}
