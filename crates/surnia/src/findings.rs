//! What is amiss with an input, in words: as an error, as a gap in the result, or as a warning.

use surnia_owl::{Note, Notes};
use surnia_reasoner::Outcome;
use surnia_reasoner::knowledge_base::Sources;
use surnia_syntax::{Document, Import};
use surnia_tables::{BrokenList, Dictionary, ListFault, TermId, vocabulary};

use crate::{Error, Fault, Gap, GapKind, Reasoner, Summary, gaps, settled};

pub(crate) struct Findings<'a> {
    reasoner: &'a Reasoner,
    pub gaps: Vec<Gap>,
    pub warnings: Vec<String>,
    pub open_questions: Vec<String>,
    /// Whether the triples are all there are. A cluster counts faults in only some.
    pub sees_all: bool,
    /// Whether the literals were spelled as a store does.
    pub is_for_store: bool,
}

impl<'a> Findings<'a> {
    pub fn of_reading(
        reasoner: &'a Reasoner,
        documents: &[Document],
        warnings: &[String],
        missing: &[Import],
    ) -> Result<Self, Error> {
        let mut findings = Self {
            reasoner,
            gaps: Vec::new(),
            warnings: warnings.to_vec(),
            open_questions: Vec::new(),
            sees_all: true,
            is_for_store: false,
        };
        for Import { iri, document, failure } in missing {
            // An import that a store lacked before was allowed then.
            if let Some(document) = document
                && !reasoner.allows_missing_imports
            {
                let hint = "give it as an input or in a --catalog, allow --fetch-imports, or go on with --missing-imports warn";
                let cause =
                    format!("it imports <{iri}>, and {}", failure.as_deref().unwrap_or("no file is that ontology"));
                return Err(Error::Input(Fault::new(document, cause).with_hint(hint)));
            }
            let failure = failure.as_ref().map(|failure| format!(": {failure}"));
            let text = format!("the import <{iri}> is missing{}", failure.unwrap_or_default());
            findings.gaps.push(Gap::new(GapKind::MissingImport, text));
        }
        let mut kinds: Vec<(&str, Note)> = Vec::new();
        for (document, note) in documents.iter().flat_map(|it| it.notes.0.iter().map(move |note| (it, note))) {
            match kinds.iter_mut().find(|(_, known)| known.kind == note.kind) {
                Some((_, known)) => known.count += note.count,
                None => kinds.push((&document.name, note.clone())),
            }
        }
        for (place, note) in kinds {
            findings.note(place, &note, GapKind::Unread)?;
        }
        Ok(findings)
    }

    /// What a reader passed over. Unlike the other gaps, the triples do not show it.
    pub fn unread(&self) -> Vec<Gap> {
        self.gaps.iter().filter(|gap| gap.kind == GapKind::Unread).cloned().collect()
    }

    /// Notes what the mapping to axioms repaired, and what it lost.
    pub fn note_mapping(&mut self, notes: &Notes, documents: &[Document]) -> Result<(), Error> {
        let place = if let [only] = documents { &only.name } else { "the ontology" };
        notes.0.iter().try_for_each(|note| self.note(place, note, GapKind::Unmapped))
    }

    /// Makes the losses of the mapping mere warnings, for a job that keeps the triples as they are.
    pub fn keep_unmapped(&mut self) {
        let unmapped = self.gaps.extract_if(.., |gap| gap.kind == GapKind::Unmapped);
        self.warnings.extend(unmapped.map(|gap| gap.text));
    }

    fn note(&mut self, place: &str, note: &Note, kind_of_loss: GapKind) -> Result<(), Error> {
        let text = self.render_note(place, note)?;
        if note.is_loss {
            self.gaps.push(Gap::new(kind_of_loss, text));
        } else {
            self.warnings.push(text);
        }
        Ok(())
    }

    pub fn into_summary(self) -> Summary {
        let mut summary = Summary { open_questions: self.open_questions, ..Summary::default() };
        summary.add_gaps(self.gaps);
        summary.warnings.extend(self.warnings);
        summary
    }

    fn bound(&self) -> &str {
        if self.sees_all { "" } else { "at least " }
    }

    fn render_note(&self, place: &str, Note { kind, count, line, example, .. }: &Note) -> Result<String, Error> {
        let example: String = example.chars().take(300).collect();
        let cause = if *count == 1 {
            format!("{kind}: {example}")
        } else {
            format!("{kind} ({}{count} times), first: {example}", self.bound())
        };
        let fault = Fault::new(place, cause).at(*line, None).with_hint("mend that, or leave out --strict");
        if self.reasoner.is_strict { Err(Error::Input(fault)) } else { Ok(fault.to_string()) }
    }

    /// Notes the gaps and the open questions of the engines.
    pub fn note_engines(&mut self, outcome: &Outcome, sources: &Sources) {
        let name = &|node| sources.render(node);
        // The mapping's own notes say more about the triples that it lost.
        let has_unmapped = self.gaps.iter().any(|gap| gap.kind == GapKind::Unmapped);
        let rendered = gaps::rendered(&outcome.gaps, name).into_iter();
        self.gaps.extend(rendered.filter(|gap| !(has_unmapped && gap.kind == GapKind::Unmapped)));
        self.open_questions = settled::open_questions(&outcome.open, sources.factory(), name);
    }

    /// A broken list is an error, unless the reasoner allows it to be a gap.
    pub fn note_broken_lists(
        &mut self,
        lists: &[BrokenList],
        dictionary: &Dictionary,
        documents: &[Document],
    ) -> Result<(), Error> {
        for list in lists {
            let fault = list_fault(list, dictionary);
            if !self.reasoner.allows_broken_lists {
                let hint = "mend the list, or go on without its axiom with --broken-lists warn";
                return Err(Error::Input(Fault::new(first_place(list.axiom[2], documents), fault).with_hint(hint)));
            }
            self.gaps.push(Gap::new(GapKind::BrokenList, format!("an axiom was skipped: {fault}")));
        }
        Ok(())
    }

    /// Notes what the rules found to be amiss with lists and literals.
    pub fn note_outcome(
        &mut self,
        outcome: &Outcome,
        dictionary: &Dictionary,
        documents: &[Document],
    ) -> Result<(), Error> {
        self.note_broken_lists(&outcome.broken_lists, dictionary, documents)?;
        if let Some(first) = outcome.ill_typed.min().map(TermId) {
            let count = outcome.ill_typed.len();
            let place = first_place(first, documents);
            let first = name(first, dictionary);
            let bound = self.bound();
            self.warnings
                .push(format!("{bound}{count} literal(s) do not fit their datatype, such as {first} in {place}"));
        }
        if let Some(pair) = outcome.uncompared.first() {
            let [a, b] = pair.map(|literal| name(literal, dictionary));
            let text = format!(
                "the rules equate literals whose values are unknown, such as {a} and {b}, so a clash may be missed"
            );
            self.gaps.push(Gap::new(GapKind::Literals, text));
        }
        Ok(())
    }
}

fn name(term: TermId, dictionary: &Dictionary) -> String {
    vocabulary::abbreviate(dictionary.text(term))
}

/// The first document that has a term.
fn first_place(term: TermId, documents: &[Document]) -> &str {
    let document = documents.iter().find(|document| document.new_terms.contains(&term.0));
    document.map_or("the ontology", |document| &document.name)
}

fn list_fault(list: &BrokenList, dictionary: &Dictionary) -> String {
    let name = |term| name(term, dictionary);
    let fault = match list.fault {
        ListFault::Cycle => "is cyclic".to_owned(),
        ListFault::Lacks(part) => format!("is broken: its cell {} has no {}", name(list.cell), name(part)),
        ListFault::Forks(part) => format!("is broken: its cell {} has more than one {}", name(list.cell), name(part)),
    };
    let after = list.after.map(|element| format!(" after the element {}", name(element)));
    format!("the {} list of {} {fault}{}", name(list.axiom[1]), name(list.axiom[0]), after.unwrap_or_default())
}
