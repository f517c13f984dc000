//! Reading one process's share of the inputs, batch by batch, without a dictionary.

use std::path::PathBuf;
use std::sync::Mutex;

use surnia_diagnostic::Fault;
use surnia_owl::Note;
use surnia_tables::vocabulary::{
    ANNOTATION_PROPERTY, DATATYPE, DATATYPE_PROPERTY, IMPORTS, OBJECT_PROPERTY, ONTOLOGY, TYPE, VERSION_IRI,
};
use surnia_tables::{Dataset, Dictionary, GraphBuilder, Statements, TermId};

use super::blank_nodes::BlankNodes;
use super::feed::Feed;
use super::piece::Piece;
use super::{Document, Input, Loaded, ReadOptions, Unparsed, cuts, empty_documents, input, parse_batch};
use crate::fault;

/// The pieces in a batch. It does not depend on the threads, so neither do the batches.
const PIECES: usize = 8;

/// The classes whose members every process must know. A deferred document looks its kinds up in the declarations.
const HEADER_TYPES: [TermId; 5] = [ONTOLOGY, OBJECT_PROPERTY, DATATYPE_PROPERTY, ANNOTATION_PROPERTY, DATATYPE];

/// What every process must know of a part of a document, wherever that was read.
#[derive(Default)]
pub struct Outline {
    /// The position of the document.
    pub document: usize,
    /// The number of its statements.
    pub statements: usize,
    /// The texts of the triples that name an ontology, import one, or declare a property or a datatype.
    pub headers: Vec<[String; 3]>,
    /// The prefixes that it declares.
    pub prefixes: Vec<(String, String)>,
    /// What was repaired or passed over.
    pub notes: Vec<Note>,
    /// Its text and its base, if it is [deferred](super::OpenKinds::Defer).
    pub deferred: Option<(String, Option<String>)>,
}

/// A document, or some lines of one.
struct Part {
    outline: Outline,
    /// The file and the offset, if the document is cut.
    start: Option<(PathBuf, u64)>,
    lines: u64,
}

/// One process's share of some inputs.
pub struct Share<'a> {
    /// The name of each document, and what tells its content from another's.
    pub fingerprints: Vec<(String, String)>,
    documents: Vec<Document>,
    warnings: Vec<String>,
    parts: Vec<Part>,
    feed: Mutex<Feed<'a>>,
    blank_nodes: BlankNodes,
    /// The terms that tell the triples of [`Outline::headers`], with their texts.
    words: Vec<(TermId, String)>,
}

impl<'a> Share<'a> {
    /// The share of one of so many processes.
    ///
    /// Copies of a file can have different paths, and its relative IRIs must mean the same in all. So `common` gives the
    /// URLs that the first process has for the documents, in place of this one's.
    pub fn new(
        inputs: Vec<Input>,
        [process, of]: [usize; 2],
        options: ReadOptions<'a>,
        common: impl FnOnce(Vec<Option<String>>) -> Vec<Option<String>>,
    ) -> Result<Self, Fault> {
        let mut warnings = Vec::new();
        let mut sources = input::sources(inputs, &mut warnings)?;
        let documents = sources.iter().map(|source| Document::of(source, 0)).collect();
        let urls = common(sources.iter().map(|source| source.url.clone()).collect());
        for (source, url) in sources.iter_mut().zip(urls) {
            source.url = url;
        }
        let total: i128 = sources.iter().map(|source| i128::from(cuts::weight(source))).sum();
        let mut stretch = [process, process + 1].map(|cut| total * cut as i128 / of as i128);
        let mut fingerprints = Vec::new();
        let mut parts = Vec::new();
        let mut own = Vec::new();
        for (document, source) in sources.into_iter().enumerate() {
            let name = source.name.clone();
            let weight = cuts::weight(&source);
            let named = |fault: Fault| fault.in_place(&name);
            let fingerprint = match &source.file {
                Some((path, size)) => cuts::fingerprint(path, *size).map_err(fault::of_io),
                None if source.is_fetched() => Ok(name.clone()),
                None => {
                    Err(fault::new("a stream cannot be shared among processes").with_hint("save it to a file first"))
                }
            };
            fingerprints.push((name.clone(), fingerprint.map_err(named)?));
            if let Some(source) = cuts::part(source, stretch, options).map_err(named)? {
                let start = source.file.clone().zip(source.range.clone()).map(|(file, range)| (file.0, range.start));
                parts.push(Part { outline: Outline { document, ..Outline::default() }, start, lines: 0 });
                own.push(source);
            }
            stretch = stretch.map(|offset| offset - i128::from(weight));
        }
        let vocabulary = Dictionary::default();
        let words = [IMPORTS, VERSION_IRI, TYPE].into_iter().chain(HEADER_TYPES);
        let words = words.map(|word| (word, vocabulary.text(word).to_owned())).collect();
        let blank_nodes = BlankNodes::new(&own, &vocabulary, &options)?;
        let feed = Mutex::new(Feed::new(own, options));
        Ok(Self { fingerprints, documents, warnings, parts, feed, blank_nodes, words })
    }

    /// The next pieces, each after the position of its document. There are none at the end.
    ///
    /// Within a document, a blank node has one label in every process and in every run.
    pub fn next_batch(&mut self) -> Result<Vec<(usize, Statements)>, Fault> {
        let mut batch = Vec::new();
        for parsed in parse_batch(&self.feed, PIECES) {
            let mut piece = parsed.piece.map_err(|fault| self.in_document(fault, parsed.document))?;
            let headers = self.headers(&piece);
            let Part { outline, start, lines } = &mut self.parts[parsed.document];
            // The parsers of other syntaxes make labels up at random.
            if start.is_none() {
                self.blank_nodes.relabel(parsed.document, &mut piece);
            }
            *lines += piece.lines;
            outline.statements += piece.statements.triples.len() + piece.statements.quads.len();
            outline.headers.extend(headers);
            outline.notes.extend(piece.notes.0);
            outline.deferred = piece.unparsed.map(|unparsed| (unparsed.text, unparsed.base));
            let is_new = |prefix: &(String, String)| outline.prefixes.iter().all(|known| known.0 != prefix.0);
            let prefixes: Vec<_> = piece.prefixes.into_iter().filter(is_new).collect();
            outline.prefixes.extend(prefixes);
            batch.push((outline.document, piece.statements));
        }
        Ok(batch)
    }

    fn headers(&self, Piece { statements: Statements { terms, triples, quads }, .. }: &Piece) -> Vec<[String; 3]> {
        let word_of = |text: &str| self.words.iter().find(|(_, word)| word == text).map(|&(id, _)| id);
        let words = Vec::from_iter((0..terms.len() as u32).map(|local| word_of(terms.text(local))));
        let is_header = |&&[_, predicate, object]: &&[u32; 3]| match words[predicate as usize] {
            Some(IMPORTS | VERSION_IRI) => true,
            Some(TYPE) => words[object as usize].is_some_and(|class| HEADER_TYPES.contains(&class)),
            _ => false,
        };
        let all = triples.iter().chain(quads.iter().map(|(_, triple)| triple));
        all.filter(is_header).map(|triple| triple.map(|local| terms.text(local).to_owned())).collect()
    }

    /// The lines before a part are counted only when a message needs them.
    fn in_document(&self, fault: Fault, part: usize) -> Fault {
        let Part { outline, start, lines } = &self.parts[part];
        let mut fault = fault::in_document(fault, &self.documents[outline.document].name, *lines);
        match start.as_ref().map_or(Ok(0), |(path, offset)| cuts::lines_before(path, *offset)) {
            Ok(before) => fault.line = fault.line.map(|line| before + line),
            Err(_) => fault = fault.at(None, None),
        }
        fault
    }

    /// The outlines of this share, once all is read.
    pub fn outlines(&mut self) -> Vec<Outline> {
        self.parts.drain(..).map(|part| part.outline).collect()
    }

    /// The documents as the outlines of all shares describe them. The only triples are those of the headers.
    pub fn finish(self, outlines: Vec<Outline>, mut dictionary: Dictionary) -> Loaded {
        let Self { mut documents, mut warnings, .. } = self;
        let mut triples = GraphBuilder::default();
        let mut prefixes = std::collections::BTreeMap::new();
        for outline in outlines {
            let document = &mut documents[outline.document];
            document.statements += outline.statements;
            document.notes.0.extend(outline.notes);
            document.unparsed = outline.deferred.map(|(text, base)| Unparsed::deferred(text, base));
            for header in outline.headers {
                let triple = header.map(|text| dictionary.intern_text(&text));
                if triple[1] == IMPORTS {
                    document.imports.push(triple[2]);
                }
                triples.push(triple);
            }
            for (prefix, namespace) in outline.prefixes {
                prefixes.entry(prefix).or_insert(namespace);
            }
        }
        warnings.extend(empty_documents(&documents));
        let dataset = Dataset { dictionary, triples: triples.finish(), ..Dataset::default() };
        Loaded { dataset, documents, prefixes, warnings }
    }
}
