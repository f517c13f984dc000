//! The store's layout, format 1. It is a promise: every later release must open what this one writes.
//!
//! Asserted triples stay in the graphs that they came in. [`INFERRED_GRAPH`](crate::INFERRED_GRAPH) holds what is inferred and not
//! asserted. [`META_GRAPH`] holds the format and a record of each run, of which the one with the highest number
//! counts:
//!
//! ```turtle
//! @prefix : <urn:surnia:> .
//! :store :format 1 .
//! <urn:surnia:run:7> :goal "ruleset rdfs" ; :clashes false ; :decided true ; :asserted 12 ; :inferred 30 ;
//!     :meaning 2 ; :gap "…" ; <urn:surnia:gap:missing-import> "…" ; :current true .
//! ```
//!
//! A run is `:current` once the inferred graph is exactly its result. The text of each gap stands a second time, under
//! its code. Release 0.1.0 wrote neither codes nor `:meaning`.

use oxigraph::model::{Literal, NamedNode, NamedOrBlankNode, Quad, Term};
use oxigraph::store::Store;

use crate::{META_GRAPH, StoreError};

const FORMAT: u8 = 1;

const GAP_CODE: &str = "urn:surnia:gap:";

/// What a store remembers of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// What was to be inferred, in the reasoner's words.
    pub goal: String,
    /// The version of the reasoner's semantics, unless release 0.1.0 wrote it.
    pub meaning: Option<i64>,
    /// Whether a clash was found.
    pub has_clashes: bool,
    /// Whether the search for one was complete.
    pub is_decided: bool,
    /// The number of asserted triples.
    pub asserted: u64,
    /// The number of inferred triples.
    pub inferred: u64,
    /// Why the result may be incomplete.
    pub gaps: Vec<RecordedGap>,
}

/// A reason why the result of a run may be incomplete.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RecordedGap {
    /// The reason, for people.
    pub text: String,
    /// The code of its kind, unless release 0.1.0 wrote it.
    pub code: Option<String>,
}

/// What a store's meta graph says.
#[derive(Default)]
pub struct State {
    /// The last run, unless Surnia has never written to the store.
    pub record: Option<Record>,
    /// Whether the inferred graph is the result of that run.
    pub is_current: bool,
    run: u64,
    /// The quads about runs.
    pub(crate) history: Vec<Quad>,
}

fn name(local: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("urn:surnia:{local}"))
}

fn quad(subject: &str, predicate: &str, object: impl Into<Literal>) -> Quad {
    Quad::new(name(subject), name(predicate), object.into(), META_GRAPH)
}

fn run_of(quad: &Quad) -> Option<u64> {
    let NamedOrBlankNode::NamedNode(subject) = &quad.subject else { return None };
    subject.as_str().strip_prefix("urn:surnia:run:")?.parse().ok()
}

fn values<'a>(quads: &'a [Quad], subject: &str, predicate: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let subject = NamedOrBlankNode::from(name(subject));
    let predicate = name(predicate);
    let matching = quads.iter().filter(move |quad| quad.subject == subject && quad.predicate == predicate);
    matching.filter_map(|quad| if let Term::Literal(literal) = &quad.object { Some(literal.value()) } else { None })
}

fn code_of(gap: &str, run: u64, quads: &[Quad]) -> Option<String> {
    let has_text = |quad: &&Quad| matches!(&quad.object, Term::Literal(text) if text.value() == gap);
    let mut own = quads.iter().filter(|quad| run_of(quad) == Some(run)).filter(has_text);
    own.find_map(|quad| quad.predicate.as_str().strip_prefix(GAP_CODE)).map(str::to_owned)
}

impl State {
    /// Reads the meta graph, and refuses a format that this release does not know.
    pub fn of(store: &Store) -> Result<Self, StoreError> {
        let quads: Vec<Quad> =
            store.quads_for_pattern(None, None, None, Some(META_GRAPH.into())).collect::<Result<_, _>>()?;
        if quads.is_empty() {
            return Ok(Self::default());
        }
        if let Some(unknown) = values(&quads, "store", "format").find(|format| *format != FORMAT.to_string()) {
            return Err(StoreError::UnknownFormat(unknown.to_owned()));
        }
        if values(&quads, "store", "format").next().is_none() {
            return Err(StoreError::BadRecord("format"));
        }
        let run = quads.iter().filter_map(run_of).max().ok_or(StoreError::BadRecord("run:N"))?;
        let subject = format!("run:{run}");
        let field = |predicate: &'static str| {
            values(&quads, &subject, predicate).next().ok_or(StoreError::BadRecord(predicate))
        };
        let count = |predicate: &'static str| field(predicate)?.parse().map_err(|_| StoreError::BadRecord(predicate));
        let gap = |text: &str| RecordedGap { text: text.to_owned(), code: code_of(text, run, &quads) };
        let mut gaps: Vec<RecordedGap> = values(&quads, &subject, "gap").map(gap).collect();
        gaps.sort_unstable();
        let record = Record {
            goal: field("goal")?.to_owned(),
            meaning: field("meaning").ok().and_then(|meaning| meaning.parse().ok()),
            has_clashes: field("clashes")? == "true",
            is_decided: field("decided").is_ok_and(|decided| decided == "true"),
            asserted: count("asserted")?,
            inferred: count("inferred")?,
            gaps,
        };
        let is_current = field("current").is_ok_and(|current| current == "true");
        let history = quads.into_iter().filter(|quad| run_of(quad).is_some()).collect();
        Ok(Self { record: Some(record), is_current, run, history })
    }

    /// Whether the last run is current and has this record.
    pub(crate) fn is_current_with(&self, record: &Record) -> bool {
        self.is_current && self.record.as_ref() == Some(record)
    }

    /// The state once the next run is current, and the earlier ones are removed.
    pub(crate) fn after(&self, record: &Record) -> Self {
        let (quads, current) = self.next_run(record);
        let history = quads.into_iter().chain([current]).filter(|quad| run_of(quad).is_some()).collect();
        Self { record: Some(record.clone()), is_current: true, run: self.run.saturating_add(1), history }
    }

    pub(crate) fn is_later_than(&self, other: &Self) -> bool {
        self.run > other.run
    }

    /// The quads that record the next run, and the one that makes it current.
    pub(crate) fn next_run(&self, record: &Record) -> (Vec<Quad>, Quad) {
        let run = format!("run:{}", self.run.saturating_add(1));
        let mut quads = vec![
            quad("store", "format", i64::from(FORMAT)),
            quad(&run, "goal", &*record.goal),
            quad(&run, "clashes", record.has_clashes),
            quad(&run, "decided", record.is_decided),
            quad(&run, "asserted", record.asserted),
            quad(&run, "inferred", record.inferred),
        ];
        if let Some(meaning) = record.meaning {
            quads.push(quad(&run, "meaning", meaning));
        }
        for RecordedGap { text, code } in &record.gaps {
            quads.push(quad(&run, "gap", &**text));
            if let Some(code) = code {
                quads.push(quad(&run, &format!("gap:{code}"), &**text));
            }
        }
        (quads, quad(&run, "current", true))
    }
}
