//! What all questions share: they go to the knowledge base, and its work is put into words.

use std::time::Instant;

use surnia_manchester::Names;
use surnia_owl::task::Open;
use surnia_owl::{Factory, Node};
use surnia_reasoner::knowledge_base::{CLASHES_SHOWN, Conclusions};
use surnia_reasoner::literals::{ill_typed_warning, unknown_datatypes_warning};
use surnia_reasoner::{Inconsistent, KnowledgeBase, Solver, Work};
use surnia_tables::Graph;

use crate::conclusions::{self, Remarks};
use crate::findings::Findings;
use crate::{Clash, Error, Fault, Gap, GapKind, Ontology, Reasoner, Summary, clash, gaps, settled};

/// What is amiss with the ontology as reasoning reads it. The summary of each question starts from it.
pub(crate) struct Preamble {
    summary: Summary,
    /// The revision of the knowledge base that it is about.
    revision: u64,
    /// The number of literals that were looked at. A question can bring an ill-typed one.
    literals: u64,
}

impl Ontology {
    /// Puts a question to the engines, and sums their work up. There is no answer if the ontology is inconsistent.
    pub(crate) fn ask<T: Send>(
        &mut self,
        question: impl FnOnce(&mut Solver<'_>) -> Result<T, Inconsistent> + Send,
    ) -> (Option<T>, Summary) {
        let started = Instant::now();
        let mut summary = self.preamble().clone();
        let (answer, work) =
            self.run(|base| base.ask(|solver| question(solver).map_err(|inconsistent| clashes(inconsistent, solver))));
        self.add_work(&mut summary, work);
        summary.reason_time = started.elapsed();
        match answer {
            Ok(answer) => (Some(answer), summary),
            Err(clashes) => {
                summary.clear_gaps();
                summary.open_questions.clear();
                summary.consistent = Some(false);
                summary.clashes = self.violations().unwrap_or(clashes);
                (None, summary)
            }
        }
    }

    /// As [`ask`](Self::ask), where an inconsistency is an error.
    pub(crate) fn ask_if_consistent<T: Send>(
        &mut self,
        question: impl FnOnce(&mut Solver<'_>) -> Result<T, Inconsistent> + Send,
    ) -> Result<(T, Summary), Error> {
        match self.ask(question) {
            (Some(answer), summary) => Ok((answer, summary)),
            (None, summary) => Err(Error::Inconsistent(Box::new(summary))),
        }
    }

    /// What is amiss with the ontology as reasoning reads it.
    pub(crate) fn preamble(&mut self) -> &Summary {
        let Self { base, preamble, reasoner, pool, .. } = self;
        pool.run(|| {
            base.premise();
            let literals = base.factory().dictionary.literals().len();
            preamble.take_if(|kept| kept.revision != base.revision() || kept.literals != literals);
            preamble.get_or_insert_with(|| Preamble {
                summary: survey(base, reasoner),
                revision: base.revision(),
                literals,
            });
        });
        let Summary { input_triples, load_time, .. } = *self.summary();
        let summary = &mut self.preamble.as_mut().expect("it was just made").summary;
        summary.input_triples = input_triples;
        summary.load_time = load_time;
        summary
    }

    fn add_work(&self, summary: &mut Summary, mut work: Work) {
        let sources = self.base.sources();
        let name = &|node| sources.render(node);
        work.gaps.extend(&self.base.prepared_premise().gaps);
        let uses_all = summary.is_complete() && work.gaps.iter().all(|gap| gap.kind == GapKind::GivenUp);
        if uses_all && !work.open.contains(&Open::Consistency) && !work.leaves_consistency_open {
            summary.consistent = Some(true);
        }
        summary.add_gaps(gaps::rendered(&work.gaps, name));
        summary.open_questions.extend(settled::open_questions(&work.open, sources.factory(), name));
        summary.settled = settled::settled(&work.settled);
        summary.engines = work.engines.into_iter().collect();
        summary.tableau_tests = work.tests;
    }

    /// The matches of the user's rules that conclude false, if there are any.
    fn violations(&self) -> Option<Vec<Clash>> {
        let Conclusions { violations, asserted, .. } = self.base.conclusions()?;
        if violations.is_empty() {
            return None;
        }
        Some(clash::of_rules(violations, &self.base.factory().dictionary, [asserted, &Graph::default()]))
    }

    /// Parses a line of Manchester syntax, with the names of this ontology.
    pub(crate) fn parse<T: Send>(
        &mut self,
        place: &str,
        parse: impl FnOnce(&Names, &mut Factory) -> Result<T, Fault> + Send,
    ) -> Result<T, Error> {
        self.run(|base| base.parse(parse)).map_err(|fault| Error::Query(fault.in_place(place)))
    }

    pub(crate) fn parse_class(&mut self, text: &str) -> Result<Node, Error> {
        self.parse("the class expression", |names, factory| surnia_manchester::parse_class(text, names, factory))
    }

    pub(crate) fn parse_one_axiom(&mut self, text: &str) -> Result<surnia_owl::Axiom, Error> {
        self.parse("the axiom", |names, factory| surnia_manchester::parse_axiom(text, names, factory))
    }
}

/// The gaps and warnings that come from reading, from the user's rules and from the readings of axioms.
fn survey(base: &mut KnowledgeBase, reasoner: &Reasoner) -> Summary {
    let reading = base.sources_mut().read();
    let sources = base.sources();
    let closure = sources.closure();
    let factory = sources.factory();
    let lenient = reasoner.clone().strict(false).allow_missing_imports(true).allow_broken_lists(true);
    let findings = || {
        let mut findings = Findings::of_reading(&lenient, &closure.documents, &closure.warnings, &closure.missing)?;
        findings.note_broken_lists(reading.broken_lists(), &factory.dictionary, &closure.documents)?;
        findings.note_mapping(reading.notes(), &closure.documents)?;
        Ok::<_, Error>(findings)
    };
    let mut summary = findings().expect("a lenient reasoner refuses nothing").into_summary();
    add_remarks_on_rules(&mut summary, base);
    let premise = base.prepared_premise();
    summary.warnings.extend(gaps::warnings_about(premise, factory, &|node| sources.render(node)));
    summary.warnings.extend(unknown_datatypes_warning(premise, factory));
    summary.warnings.extend(ill_typed_warning(&factory.dictionary));
    summary
}

fn add_remarks_on_rules(summary: &mut Summary, base: &KnowledgeBase) {
    let (Some(rules), Some(found)) = (&base.settings().rules, base.conclusions()) else { return };
    let dictionary = &base.factory().dictionary;
    let Remarks { gaps, warnings, open_questions, .. } = Remarks::new(rules, &found.remarks, dictionary);
    summary.add_gaps(gaps);
    let mut add_gap = |text: &str| summary.add_gap(Gap::new(GapKind::UserRules, text));
    if let Some(unordered) = &found.unordered {
        add_gap(&format!("the rules were not applied: {}", conclusions::unordered(rules, unordered, dictionary)));
    }
    if found.has_unmapped {
        add_gap("some conclusions of the rules are no axioms of OWL 2");
    }
    if found.has_read_gaps {
        add_gap("the rules have read a result that may be incomplete");
    }
    summary.warnings.extend(warnings);
    summary.open_questions = open_questions;
}

/// The rules name the facts that clash, so they are asked first.
fn clashes(inconsistent: Inconsistent, solver: &mut Solver<'_>) -> Vec<Clash> {
    let outcome = solver.clashes(CLASHES_SHOWN);
    if outcome.clashes.is_empty() {
        return vec![clash::of_engine(inconsistent, &solver.factory.dictionary)];
    }
    clash::of_rules(&outcome.clashes, &solver.factory.dictionary, [&solver.premise.assertions, &outcome.stated])
}
