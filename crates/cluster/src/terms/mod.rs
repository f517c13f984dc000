//! One process's part of the dictionary.
//!
//! A hash only picks the process that a term belongs to. That process compares whole texts, so terms are never
//! confused. All spellings of a value belong to one process.

mod labels;

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use hashbrown::HashMap;
use surnia_datalog::Program;
use surnia_datatypes::{DatatypeMap, Reading, Value};
use surnia_tables::values::{ValueIndex, plain_spelling, with_reading};
use surnia_tables::{Dictionary, TermId, text, vocabulary};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::id::{Id, Kind, MOST_SPELLINGS};
use crate::net::{Net, Parcel};
use crate::sketch::SchemaTables;

const MOST_TERMS: usize = 4_000_000_000;

/// Where a term stands in the input. The order is that in which a single process meets the terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position(pub u64);

impl Position {
    /// That of a literal which only the user's rules have.
    pub const IN_RULES: Self = Self(u64::MAX - 1);
    /// That of any other term outside the input.
    pub const NOWHERE: Self = Self(u64::MAX);
    pub const MOST_DOCUMENTS: usize = (1 << 20) - 1;

    /// `number` counts terms in the lines of the document that the process has read.
    pub fn new(document: usize, process: usize, number: u32) -> Self {
        Self((document as u64) << 44 | (process as u64) << 32 | u64::from(number))
    }

    pub fn document(self) -> usize {
        (self.0 >> 44) as usize
    }

    fn process(self) -> usize {
        (self.0 >> 32) as usize & 0xFFF
    }

    /// The document and the process.
    fn part(self) -> u64 {
        self.0 >> 32
    }
}

/// Texts that wait for their ids.
pub(crate) struct Requests {
    parcels: Vec<Parcel>,
    owners: Vec<u16>,
    by_value: bool,
    map: DatatypeMap,
}

impl Requests {
    pub fn push(&mut self, text: &str, position: Position) {
        let of_value = |reading: Reading<'_>| match reading {
            Reading::Value(value) => {
                Some(plain_spelling(&value).map(text::of).map_or_else(|| hash(&value), |text| xxh3_64(text.as_bytes())))
            }
            _ => None,
        };
        let of_value = (self.by_value && text::is_typed_literal(text)).then(|| with_reading(self.map, text, of_value));
        let owner =
            (of_value.flatten().unwrap_or_else(|| xxh3_64(text.as_bytes())) % self.parcels.len() as u64) as usize;
        self.parcels[owner].push_line(&[text]);
        self.parcels[owner].numbers.push(position.0);
        self.owners.push(owner as u16);
    }
}

pub(crate) struct Terms {
    process: usize,
    /// Whether literals with one value are one term to the rules.
    by_value: bool,
    pub map: DatatypeMap,
    dictionary: Dictionary,
    /// For each term of the dictionary, its id and its first position. One that nobody has asked for has no id.
    entries: Vec<(Id, Position)>,
    /// The first literal with each value that is no string.
    values: ValueIndex,
    /// The further spellings of those and of plain strings.
    spellings: HashMap<TermId, Vec<TermId>>,
    /// The number in the label of each blank node.
    labels: HashMap<TermId, u64>,
    /// The terms of RDF and OWL that name a table of the schema.
    pub words: Vec<Id>,
}

impl Terms {
    pub fn new(net: &Net, program: &Program) -> Self {
        let by_value = !program.equality_axioms.is_empty();
        let (dictionary, entries, spellings, labels, words) = Default::default();
        Self {
            process: net.process(),
            by_value,
            map: program.datatype_map,
            dictionary,
            entries,
            values: ValueIndex::new(program.datatype_map),
            spellings,
            labels,
            words,
        }
    }

    pub fn requests(&self, net: &Net) -> Requests {
        Requests { parcels: net.parcels(), owners: Vec::new(), by_value: self.by_value, map: self.map }
    }

    /// The ids for the requests, in their order. Requests are served in the order of the processes, so a term has the
    /// same id in every run.
    pub fn intern(&mut self, net: &Net, Requests { parcels, owners, .. }: Requests) -> Vec<Id> {
        let serve = |asked: Parcel| {
            let ids =
                asked.lines().zip(&asked.numbers).map(|(text, &position)| self.add(net, text, Position(position)).0);
            Parcel { numbers: ids.collect(), ..Parcel::default() }
        };
        let answers = net.exchange(net.exchange(parcels).into_iter().map(serve).collect());
        let mut answers: Vec<_> = answers.into_iter().map(|answer| answer.numbers.into_iter()).collect();
        owners.iter().filter_map(|&owner| answers[usize::from(owner)].next().map(Id)).collect()
    }

    /// The ids of some texts that need not be in the input.
    pub fn ids_of<'a>(&mut self, net: &Net, texts: impl IntoIterator<Item = &'a str>) -> Vec<Id> {
        let mut requests = self.requests(net);
        for text in texts {
            requests.push(text, Position::NOWHERE);
        }
        self.intern(net, requests)
    }

    fn add(&mut self, net: &Net, text: &str, position: Position) -> Id {
        let term = self.dictionary.intern_text(text);
        if self.entries.len() <= term.index() {
            if term.index() >= MOST_TERMS {
                net.fail(&format!("process {} has more than {MOST_TERMS} terms; use more processes", self.process));
            }
            self.entries.resize(term.index() + 1, (Id::ANY, Position::NOWHERE));
        }
        if self.entries[term.index()].0 == Id::ANY {
            self.entries[term.index()].0 = self.new_id(net, text, term);
        }
        let (id, first) = &mut self.entries[term.index()];
        *first = position.min(*first);
        *id
    }

    fn new_id(&mut self, net: &Net, text: &str, term: TermId) -> Id {
        let process = self.process;
        let own = |kind| Id::new(process, term.0, kind);
        match text::Kind::of(text) {
            text::Kind::Blank => own(Kind::Blank),
            text::Kind::Iri => {
                let id =
                    own(if text::iri(text).is_some_and(vocabulary::is_reserved) { Kind::Reserved } else { Kind::Iri });
                if SchemaTables::is_word(text) {
                    self.words.push(id);
                }
                id
            }
            text::Kind::Literal if !self.by_value => own(Kind::Opaque),
            text::Kind::Literal => with_reading(self.map, text, |reading| match reading {
                Reading::Value(_) if reading.is_ill_typed() => own(Kind::IllTyped),
                Reading::Value(value) if text::is_typed_literal(text) => self.spelling_of(net, &value, term),
                Reading::Value(_) => own(Kind::Valued),
                _ => own(Kind::Opaque),
            }),
        }
    }

    fn spelling_of(&mut self, net: &Net, value: &Value<'_>, term: TermId) -> Id {
        let first = match plain_spelling(value).map(text::of) {
            Some(plain) => TermId(self.add(net, &plain, Position::NOWHERE).index()),
            None => self.values.first_with(value, term, &self.dictionary),
        };
        let id = Id::new(self.process, first.0, Kind::Valued);
        if first == term {
            return id;
        }
        let others = self.spellings.entry(first).or_default();
        others.push(term);
        if others.len() == MOST_SPELLINGS {
            net.fail(&format!("the value {} has more than {MOST_SPELLINGS} spellings", self.dictionary.text(first)));
        }
        id.spelled(others.len())
    }

    fn term(&self, id: Id) -> TermId {
        let first = TermId(id.index());
        id.spelling().checked_sub(1).map_or(first, |later| self.spellings[&first][later])
    }

    /// The text of a term of this process.
    pub fn text(&self, id: Id) -> Cow<'_, str> {
        let term = self.term(id);
        if id.is(Kind::Blank)
            && let Some(number) = self.labels.get(&term)
        {
            return format!("_:b{number}").into();
        }
        self.dictionary.text(term).into()
    }

    /// The first position of a term of this process.
    pub fn position(&self, id: Id) -> Position {
        self.entries[self.term(id).index()].1
    }

    /// The spellings that the input has for a value of this process, from the first.
    pub fn spellings(&self, value: Id) -> Vec<Id> {
        let count = 1 + self.spellings.get(&TermId(value.index())).map_or(0, Vec::len);
        let mut all: Vec<Id> = (0..count).map(|spelling| value.spelled(spelling)).collect();
        all.retain(|&id| self.position(id) != Position::NOWHERE);
        all.sort_by_key(|&id| self.position(id));
        all
    }

    /// The values of this process.
    pub fn values(&self) -> impl Iterator<Item = Id> {
        self.entries.iter().map(|entry| entry.0).filter(|id| id.has_value() && id.spelling() == 0)
    }

    /// Lets the process of each id add to the answer about it. For sorted ids the answers are in their order.
    pub fn ask(&self, net: &Net, ids: &[Id], answer: impl Fn(Id, &mut Parcel)) -> Vec<Parcel> {
        let mut questions = net.parcels();
        for id in ids {
            questions[id.process()].numbers.push(id.0);
        }
        let serve = |asked: Parcel| {
            let mut answers = Parcel::default();
            for [id] in asked.ids() {
                answer(id, &mut answers);
            }
            answers
        };
        net.exchange(net.exchange(questions).into_iter().map(serve).collect())
    }
}

fn hash(value: &Value<'_>) -> u64 {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    hasher.finish()
}
