//! What is amiss with an input, in words: as an error, as a gap in the result, or as a warning.

use std::cell::LazyCell;

use surnia_manchester::{Names, render_node};
use surnia_model::{TermId, vocabulary};
use surnia_owl::{Factory, Note, Notes, Ontology, Tag};
use surnia_profile::{Profile, Violation};
use surnia_router::{BrokenList, Gap, ListFault, Outcome};
use surnia_store::Record;
use surnia_syntax::{Document, Import, Loaded};

use crate::{Engine, Error, Fault, Reasoner, account, gaps};

const RULES_ONLY: &str = "only the OWL 2 RL rules were applied, so other entailments may be missing";
const HIERARCHIES: &str = "the rules can miss subclasses and subproperties, even in OWL 2 RL";
const DIFFERENCES: &str = "the rules can miss owl:differentFrom, even in OWL 2 RL";
const OUTSIDE_DL: &str = "the triples are not an ontology in OWL 2 DL, so other entailments may be missing";
const TOO_MANY: &str = "the ontology is in neither OWL 2 RL nor EL and has over 5 million assertions that cannot be taken \
    in groups, so only the RL rules were applied to them; --engine tableau is complete, but slower";
const WITHOUT_ASSERTIONS: &str = "the ontology has nominals and over 5 million assertions, which were left out of the \
    hierarchies; --engine tableau is complete, but slower";
pub(crate) const BROKEN_LIST: &str = "an axiom was skipped: ";
const _: () = assert!(surnia_router::MOST_ASSERTIONS == 5_000_000);

/// Enough violations to find one among the SWRL rules of an ontology.
const LISTED: usize = 1000;

/// The gaps that come from the engine, and not from a fault of the input.
pub(crate) const ROUTINE_GAPS: [&str; 6] =
    [RULES_ONLY, OUTSIDE_DL, HIERARCHIES, DIFFERENCES, TOO_MANY, WITHOUT_ASSERTIONS];

/// Whether a run skipped a broken list. A store keeps only the words of a gap, so these are part of its format.
pub(crate) fn has_broken_list(record: &Record) -> bool {
    record.gaps.iter().any(|gap| gap.starts_with(BROKEN_LIST))
}

pub(crate) struct Findings<'a> {
    reasoner: &'a Reasoner,
    pub gaps: Vec<String>,
    /// The gaps for what a reader passed over. Unlike the others, the triples do not show them.
    pub unread: Vec<String>,
    pub warnings: Vec<String>,
    /// The warnings of triples that map to no axiom. They are gaps to an engine for axioms.
    pub losses: Vec<String>,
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
            unread: Vec::new(),
            warnings: warnings.to_vec(),
            losses: Vec::new(),
            open_questions: Vec::new(),
            sees_all: true,
            is_for_store: false,
        };
        for Import { iri, document, failure } in missing {
            // An import that a store lacked before was allowed then.
            if let Some(document) = document.as_ref().filter(|_| !reasoner.allows_missing_imports) {
                let hint = "give it as an input or in a --catalog, allow --fetch-imports, or go on with --missing-imports warn";
                let cause =
                    format!("it imports <{iri}>, and {}", failure.as_deref().unwrap_or("no file is that ontology"));
                return Err(Error::Input(Fault::new(document, cause, Some(hint))));
            }
            let failure = failure.as_ref().map(|failure| format!(": {failure}"));
            findings.gaps.push(format!("the import <{iri}> is missing{}", failure.unwrap_or_default()));
        }
        let mut kinds: Vec<(&str, Note)> = Vec::new();
        for (document, note) in documents.iter().flat_map(|it| it.notes.0.iter().map(move |note| (it, note))) {
            match kinds.iter_mut().find(|(_, known)| known.kind == note.kind) {
                Some((_, known)) => known.count += note.count,
                None => kinds.push((&document.name, note.clone())),
            }
        }
        for (place, note) in kinds {
            let text = findings.told(place, &note)?;
            (if note.is_loss { &mut findings.unread } else { &mut findings.warnings }).push(text);
        }
        findings.gaps.extend_from_slice(&findings.unread);
        Ok(findings)
    }

    /// Triples that map to no axiom are no gap by themselves: the rules see them, and RDF output keeps them.
    pub fn note_mapping(&mut self, notes: &Notes, documents: &[Document]) -> Result<(), Error> {
        let place = if let [only] = documents { &only.name } else { "the ontology" };
        for note in &notes.0 {
            self.warnings.push(self.told(place, note)?);
            self.losses.extend(self.warnings.last().filter(|_| note.is_loss).cloned());
        }
        Ok(())
    }

    /// Whether a clash that is there may have been missed.
    pub fn may_hide_a_clash(&self) -> bool {
        self.gaps.iter().any(|gap| ![HIERARCHIES, DIFFERENCES, WITHOUT_ASSERTIONS].contains(&&**gap))
    }

    fn bound(&self) -> &str {
        if self.sees_all { "" } else { "at least " }
    }

    fn told(&self, place: &str, Note { kind, count, line, example, .. }: &Note) -> Result<String, Error> {
        let example: String = example.chars().take(300).collect();
        let cause = if *count == 1 {
            format!("{kind}: {example}")
        } else {
            format!("{kind} ({}{count} times), first: {example}", self.bound())
        };
        let fault = Fault { line: *line, ..Fault::new(place, cause, Some("mend that, or leave out --strict")) };
        if self.reasoner.is_strict { Err(Error::Input(fault)) } else { Ok(fault.to_string()) }
    }

    /// Names the axioms that an engine left out, or that kept the ontology from all engines but the rules.
    pub fn note_axioms(&mut self, outcome: &Outcome, ontology: &Ontology, factory: &Factory) {
        let names = LazyCell::new(|| Names::new(ontology, factory));
        let name = &|node| render_node(node, &names, factory);
        let of_axioms = |gap: &Gap| if let Gap::Axiom(gap) = gap { Some(gap.clone()) } else { None };
        self.gaps.extend(gaps::told(&Vec::from_iter(outcome.gaps.iter().filter_map(of_axioms)), name));
        self.open_questions = account::open_questions(&outcome.open, factory, name);
        let is_chosen = self.reasoner.engine == Some(Engine::Rl);
        if is_chosen || !outcome.gaps.iter().any(|gap| matches!(gap, Gap::RulesOnly | Gap::OutsideDl)) {
            return;
        }
        let mut warnings = gaps::breaches(&surnia_task::logical_axioms(ontology), factory, name);
        if warnings.is_empty() {
            let violations = surnia_profile::check(ontology, factory, LISTED).violations;
            let is_rule = |it: &Violation| it.axiom.as_ref().is_some_and(|(tag, _)| *tag == Tag::DLSafeRule);
            let first = violations.iter().find(|it| it.profile == Profile::Dl && !it.is_formal && !is_rule(it));
            let culprit =
                |it: &Violation| it.culprit.map(|node| format!(": {}", gaps::quoted(name(node)))).unwrap_or_default();
            let hint = "`surnia profile` lists all such places";
            warnings.extend(
                first.map(|it| format!("the ontology is outside OWL 2 DL: {}{}; {hint}", it.reason, culprit(it))),
            );
        }
        self.warnings.extend(warnings);
    }

    pub fn note_outcome(&mut self, outcome: &Outcome, loaded: &Loaded) -> Result<(), Error> {
        for gap in &outcome.gaps {
            self.gaps.push(match gap {
                Gap::RulesOnly => RULES_ONLY.into(),
                Gap::Hierarchies => HIERARCHIES.into(),
                Gap::Differences => DIFFERENCES.into(),
                Gap::OutsideDl => OUTSIDE_DL.into(),
                Gap::TooManyAssertions => TOO_MANY.into(),
                Gap::HierarchiesWithoutAssertions => WITHOUT_ASSERTIONS.into(),
                Gap::Axiom(_) => continue,
                Gap::DifferencesCutShort => "an axiom reads owl:differentFrom between too many literals to pair".into(),
                Gap::BrokenList(list) if self.reasoner.allows_broken_lists => {
                    format!("{BROKEN_LIST}{}", list_fault(list, loaded))
                }
                Gap::BrokenList(list) => {
                    let hint = "mend the list, or go on without its axiom with --broken-lists warn";
                    let place = first_place(list.axiom[2], loaded);
                    return Err(Error::Input(Fault::new(place, list_fault(list, loaded), Some(hint))));
                }
            });
        }
        if let Some(first) = outcome.ill_typed.min().map(TermId) {
            let (count, place, first) = (outcome.ill_typed.len(), first_place(first, loaded), name(first, loaded));
            let bound = self.bound();
            self.warnings
                .push(format!("{bound}{count} literal(s) do not fit their datatype, such as {first} in {place}"));
        }
        if let Some(pair) = outcome.uncompared.first() {
            let [a, b] = pair.map(|literal| name(literal, loaded));
            self.gaps.push(format!(
                "the rules equate literals whose values are unknown, such as {a} and {b}, so a clash may be missed"
            ));
        }
        Ok(())
    }
}

fn name(term: TermId, loaded: &Loaded) -> String {
    vocabulary::abbreviate(loaded.dataset.dictionary.text(term))
}

/// The first document that has a term.
fn first_place(term: TermId, loaded: &Loaded) -> &str {
    let document = loaded.documents.iter().find(|document| document.new_terms.contains(&term.0));
    document.map_or("the ontology", |document| &document.name)
}

fn list_fault(list: &BrokenList, loaded: &Loaded) -> String {
    let [subject, predicate, _] = list.axiom.map(|term| name(term, loaded));
    let fault = match list.fault {
        ListFault::Cycle => "is cyclic".to_owned(),
        ListFault::Lacks(part) => {
            format!("is broken: its cell {} has no {}", name(list.cell, loaded), name(part, loaded))
        }
        ListFault::Forks(part) => {
            format!("is broken: its cell {} has more than one {}", name(list.cell, loaded), name(part, loaded))
        }
    };
    let after = list.after.map(|element| format!(" after the element {}", name(element, loaded)));
    format!("the {predicate} list of {subject} {fault}{}", after.unwrap_or_default())
}
