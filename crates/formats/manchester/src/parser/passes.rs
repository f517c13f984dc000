//! The passes over a document. The syntax does not say what kind of entity a name is, so a first pass collects the
//! frames, and the document is read again while its uses show more. What is still open must come from other documents.

use std::collections::BTreeMap;

use surnia_diagnostic::Fault;
use surnia_owl::{Builder, Factory, Node, Notes, Ontology, Tag};
use surnia_tables::TermId;

use super::{Parsed, Parser};
use crate::kinds::{Declarations, Kinds};

/// A kind that one pass infers from a use can decide an earlier use in the next. The limit keeps the time linear.
const MAX_READINGS: usize = 4;

/// Reads a document by itself, and guesses the kinds that it leaves open.
pub fn read(text: &str, base: Option<&str>, factory: &mut Factory, notes: &mut Notes) -> Result<Ontology, Fault> {
    read_with(text, base, factory, notes, &Declarations::default())
}

/// Reads a document with the kinds that other documents give, and guesses those that are still open.
pub fn read_with(
    text: &str,
    base: Option<&str>,
    factory: &mut Factory,
    notes: &mut Notes,
    elsewhere: &Declarations,
) -> Result<Ontology, Fault> {
    let reading = last_reading(text, base, factory, notes, Some(elsewhere));
    *notes = reading.notes;
    reading.ontology.map_err(|error| *error)
}

/// Reads a document that needs no guess and has no fault. Other documents could then only contradict it.
pub fn read_alone(text: &str, base: Option<&str>, factory: &mut Factory, notes: &mut Notes) -> Option<Ontology> {
    let reading = last_reading(text, base, factory, notes, None);
    if reading.has_guesses {
        return None;
    }
    let ontology = reading.ontology.ok()?;
    *notes = reading.notes;
    Some(ontology)
}

/// What a document shows before the kinds of all its entities are known.
#[derive(Clone)]
pub struct Survey {
    /// Its ontology IRI and its version IRI.
    pub names: Vec<String>,
    /// The IRIs that it imports.
    pub imports: Vec<String>,
    /// The namespace of each of its prefixes.
    pub prefixes: BTreeMap<String, String>,
    /// The kinds that its frames and uses show.
    pub declarations: Declarations,
}

/// Surveys a document, as far as its first fault.
pub fn survey(text: &str, base: Option<&str>) -> Survey {
    let mut factory = Factory::default();
    let (Ontology { header, prefixes, .. }, _) = first_pass(text, base, &mut factory);
    let kinds = last_reading(text, base, &mut factory, &Notes::default(), None).kinds;
    let iri = |term: TermId| factory.iri_of(Node::leaf(Tag::Iri, term));
    let mut declarations = Declarations::default();
    for (term, kinds) in (0..).map(TermId).zip(kinds) {
        let Some(iri) = iri(term) else { continue };
        for kind in kinds.iter() {
            declarations.insert(iri, kind);
        }
    }
    Survey {
        names: [header.iri, header.version].into_iter().flatten().filter_map(iri).map(str::to_owned).collect(),
        imports: header.imports.into_iter().filter_map(iri).map(str::to_owned).collect(),
        prefixes,
        declarations,
    }
}

struct Reading {
    ontology: Parsed<Ontology>,
    notes: Notes,
    kinds: Vec<Kinds>,
    has_guesses: bool,
}

/// The header, and the kinds that the frames give.
fn first_pass(text: &str, base: Option<&str>, factory: &mut Factory) -> (Ontology, Vec<Kinds>) {
    let mut ignored = Notes::default();
    let mut parser = Parser::new(text, Builder::new(text, base, factory, &mut ignored), None);
    // The reading meets the same fault, or an earlier one.
    parser.survey().ok();
    (parser.builder.ontology, parser.kinds)
}

fn last_reading(
    text: &str,
    base: Option<&str>,
    factory: &mut Factory,
    earlier_notes: &Notes,
    elsewhere: Option<&Declarations>,
) -> Reading {
    let (_, mut kinds) = first_pass(text, base, factory);
    let mut lacks_frames = false;
    let mut readings = 1;
    loop {
        let mut notes = earlier_notes.clone();
        let mut parser = Parser::new(text, Builder::new(text, base, factory, &mut notes), None);
        parser.kinds.clone_from(&kinds);
        parser.lacks_frames = lacks_frames;
        parser.elsewhere = elsewhere;
        let outcome = parser.document();
        let has_guesses = parser.guesses > 0;
        if outcome.is_err() || !has_guesses || parser.kinds == kinds || readings == MAX_READINGS {
            let Parser { builder, kinds, .. } = parser;
            let ontology = outcome.map(|()| builder.finish());
            return Reading { ontology, notes, kinds, has_guesses };
        }
        kinds = parser.kinds;
        lacks_frames = parser.lacks_frames;
        readings += 1;
    }
}
