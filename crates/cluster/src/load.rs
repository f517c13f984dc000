//! Reads a share of the input in rounds. In each, terms go to their processes and come back as ids, and triples go to
//! the processes of their subjects. So only a round's worth of text is ever under way.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;
use rayon::prelude::*;
use surnia_datalog::Program;
use surnia_diagnostic::Fault;
use surnia_owl::{Factory, Note};
use surnia_syntax::{Import, ImportOptions, Input, Loaded, Outline, ReadOptions, Share};
use surnia_tables::{Dataset, Dictionary, Graph, Statements};
use tracing::info_span;
use xxhash_rust::xxh3::xxh3_64;

use crate::bridge::Bridge;
use crate::id::{Fact, Id};
use crate::net::{Net, Parcel};
use crate::sketch::SchemaTables;
use crate::terms::{Position, Terms};

/// What becomes of the input's named graphs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Graphs {
    /// Only their triples are kept.
    Merged,
    /// They are kept to be written.
    Kept,
}

/// One process's part of the input.
pub struct Part {
    /// The statements that this process has parsed.
    pub triples_read: u64,
    pub(crate) terms: Terms,
    pub(crate) tables: SchemaTables,
    pub(crate) bridge: Bridge,
    /// The asserted facts about this process's terms, in order, but for the `copied` ones.
    pub(crate) asserted: Arc<Vec<Fact>>,
    /// Those that every process has a copy of.
    pub(crate) copied: Vec<Fact>,
    /// All of both before the names of their graphs, if those are to be written.
    pub(crate) quads: Option<Vec<[Id; 4]>>,
}

impl Part {
    /// Reads the inputs and their imports for a program. The triples that it gives are the sketch.
    pub fn read(
        net: &Net,
        inputs: Vec<Input>,
        options: ReadOptions<'_>,
        imports: &ImportOptions,
        program: &Program,
        graphs: Graphs,
    ) -> Result<(Self, Loaded, Vec<Import>), Fault> {
        let _span = info_span!("distribute the input").entered();
        let mut loader = Loader {
            net,
            terms: Terms::new(net, program),
            facts: Vec::new(),
            quads: (graphs == Graphs::Kept).then(Vec::new),
            examples: HashMap::new(),
            documents: 0,
            numbers: BTreeMap::new(),
            triples_read: 0,
        };
        let reader = &mut |inputs, dictionary, options: ReadOptions<'_>| loader.read(inputs, dictionary, options);
        let before = (Factory::default(), &Graph::default());
        let closure = surnia_syntax::read_closure_by(reader, inputs, before, options, imports)?;
        let Loader { mut terms, mut facts, mut quads, examples, triples_read, .. } = loader;
        terms.label_blank_nodes(net);
        sort_and_dedup(&mut facts);
        if let Some(quads) = &mut quads {
            sort_and_dedup(quads);
        }

        let tables = SchemaTables::of(program);
        let (copied, sketch) = tables.split(net, &mut terms, &mut facts, examples.into_values());
        let mut bridge = Bridge::default();
        let mut dictionary = Dictionary::default();
        let mut documents = closure.documents;
        let vocabulary = dictionary.len() as u32;
        let triples = bridge.fetch(net, &terms, &sketch, &mut dictionary, |term, position| {
            if term.0 >= vocabulary
                && let Some(document) = documents.get_mut(position.document())
            {
                let start = if document.new_terms.is_empty() { term.0 } else { document.new_terms.start };
                document.new_terms = start..term.0 + 1;
            }
        });
        let dataset = Dataset { dictionary, triples, ..Dataset::default() };
        let loaded = Loaded { dataset, documents, prefixes: closure.prefixes, warnings: closure.warnings };
        let part = Self { triples_read, terms, tables, bridge, asserted: Arc::new(facts), copied, quads };
        Ok((part, loaded, closure.missing))
    }

    /// The number of distinct asserted triples in all processes.
    pub fn count(&self, net: &Net) -> u64 {
        net.gather(&((self.asserted.len() + self.copied.len()) as u64)).iter().sum()
    }
}

pub(crate) fn sort_and_dedup<T: Ord + Send>(items: &mut Vec<T>) {
    items.par_sort_unstable();
    items.dedup();
}

struct Loader<'a> {
    net: &'a Net,
    terms: Terms,
    facts: Vec<Fact>,
    quads: Option<Vec<[Id; 4]>>,
    /// A fact for each predicate and each form of literal, which only the reader of a literal sees.
    examples: HashMap<(Id, Id, u64), Fact>,
    /// The documents of earlier readings.
    documents: usize,
    /// The terms that were sent for each document.
    numbers: BTreeMap<usize, u32>,
    triples_read: u64,
}

impl Loader<'_> {
    fn read(&mut self, inputs: Vec<Input>, headers: Dictionary, options: ReadOptions<'_>) -> Result<Loaded, Fault> {
        let net = self.net;
        let of_first = |urls| net.gather(&urls).swap_remove(0);
        let mut share = Share::new(inputs, [net.process(), net.addresses().len()], options, of_first)?;
        net.agree(&share.fingerprints);
        let count = share.fingerprints.len();
        if self.documents + count > Position::MOST_DOCUMENTS {
            net.fail(&format!("a cluster reads at most {} documents", Position::MOST_DOCUMENTS));
        }
        let mut batch = share.next_batch()?;
        while net.any(!batch.is_empty()) {
            batch = rayon::join(|| self.distribute(batch), || share.next_batch()).1?;
        }
        self.documents += count;
        let outlines = net.gather(&Vec::from_iter(share.outlines().into_iter().map(packed)));
        let mut outlines: Vec<Outline> = outlines.into_iter().flatten().map(unpacked).collect();
        outlines.sort_by_key(|outline| outline.document);
        Ok(share.finish(outlines, headers))
    }

    fn distribute(&mut self, batch: Vec<(usize, Statements)>) {
        let net = self.net;
        let mut requests = self.terms.requests(net);
        for (document, Statements { terms, .. }) in &batch {
            let document = self.documents + document;
            let number = self.numbers.entry(document).or_default();
            for text in (0..terms.len() as u32).map(|local| terms.text(local)) {
                let position = Position::new(document, net.process(), *number);
                *number = number.saturating_add(1);
                match text.strip_prefix("_:") {
                    Some(label) => requests.push(&format!("_:{document}.{label}"), position),
                    None => requests.push(text, position),
                }
            }
        }
        let all_ids = self.terms.intern(net, requests);

        let mut parcels = net.parcels();
        let mut rest = &all_ids[..];
        for (_, Statements { terms, triples, quads }) in batch {
            let ids;
            (ids, rest) = rest.split_at(terms.len());
            self.triples_read += (triples.len() + quads.len()) as u64;
            let named = quads.into_iter().map(|(graph, triple)| (ids[graph as usize], triple));
            for (graph, triple) in triples.into_iter().map(|triple| (Id::ANY, triple)).chain(named) {
                let fact @ [subject, predicate, object] = triple.map(|local| ids[local as usize]);
                if object.is_literal() {
                    self.examples.entry((predicate, object.shape(), datatype(terms.text(triple[2])))).or_insert(fact);
                }
                parcels[subject.process()].push_ids(&fact);
                if self.quads.is_some() {
                    parcels[subject.process()].push_ids(&[graph]);
                }
            }
        }
        for parcel in net.exchange(parcels) {
            match &mut self.quads {
                None => self.facts.extend(Parcel::ids::<3>(&parcel)),
                Some(quads) => {
                    quads.extend(parcel.ids::<4>());
                    self.facts.extend(parcel.ids().map(|[subject, predicate, object, _]| [subject, predicate, object]));
                }
            }
        }
    }
}

/// A number for the datatype of a literal.
fn datatype(text: &str) -> u64 {
    match &text[text.rfind('"').unwrap_or(0)..] {
        suffix if suffix.ends_with('>') => xxh3_64(suffix.as_bytes()),
        suffix => u64::from(suffix.len() > 1),
    }
}

type Packed = (
    usize,
    usize,
    Vec<[String; 3]>,
    Vec<(String, String)>,
    Vec<(String, bool, u64, Option<u64>, String)>,
    Option<(String, Option<String>)>,
);

fn packed(Outline { document, statements, headers, prefixes, notes, deferred }: Outline) -> Packed {
    let notes = notes.into_iter().map(|note| (note.kind.to_owned(), note.is_loss, note.count, note.line, note.example));
    (document, statements, headers, prefixes, notes.collect(), deferred)
}

fn unpacked((document, statements, headers, prefixes, notes, deferred): Packed) -> Outline {
    let note = |(kind, is_loss, count, line, example)| Note { kind: String::leak(kind), is_loss, count, line, example };
    Outline { document, statements, headers, prefixes, notes: notes.into_iter().map(note).collect(), deferred }
}
